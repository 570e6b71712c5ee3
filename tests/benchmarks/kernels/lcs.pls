program lcs;
var
  a, b: array [2000] of char;
  best: array [2001, 2001] of integer;
  n, rounds, i, state, total: integer;

procedure letter(var c: char);
var q: integer;
begin
  state := state * 75 + 74;
  q := state / 65537;
  state := state - q * 65537;
  if state < 16000 then c := 'a'
  else if state < 32000 then c := 'c'
  else if state < 48000 then c := 'g'
  else c := 't'
end;

procedure longest(var length: integer);
var i, j: integer;
begin
  i := 1;
  while i <= n do
  begin
    j := 1;
    while j <= n do
    begin
      if a[i] = b[j] then best[i + 1, j + 1] := best[i, j] + 1
      else if best[i, j + 1] > best[i + 1, j] then best[i + 1, j + 1] := best[i, j + 1]
      else best[i + 1, j + 1] := best[i + 1, j];
      j := j + 1
    end;
    i := i + 1
  end;
  length := length + best[n + 1, n + 1]
end;

begin
  read(n); read(rounds);
  state := 1; total := 0;
  while rounds > 0 do
  begin
    i := 1;
    while i <= n do begin letter(a[i]); letter(b[i]); i := i + 1 end;
    longest(total);
    rounds := rounds - 1
  end;
  writeln(total)
end.
