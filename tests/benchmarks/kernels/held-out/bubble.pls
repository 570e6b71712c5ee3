program bubble;
var
  a: array [5000] of integer;
  n, rounds, seed, i, total: integer;
procedure random(var value: integer);
var q: integer;
begin
  seed := seed * 75 + 74;
  q := seed / 65537;
  seed := seed - q * 65537;
  value := seed
end;
procedure sort;
var last, j, held: integer;
begin
  last := n;
  while last > 1 do
  begin
    j := 1;
    while j < last do
    begin
      if a[j] > a[j + 1] then begin held := a[j]; a[j] := a[j + 1]; a[j + 1] := held end;
      j := j + 1
    end;
    last := last - 1
  end
end;
begin
  read(n); read(rounds);
  seed := 1; total := 0;
  while rounds > 0 do
  begin
    i := 1;
    while i <= n do begin random(a[i]); i := i + 1 end;
    sort;
    total := total + a[1] + a[100] + a[n];
    rounds := rounds - 1
  end;
  writeln(total)
end.
