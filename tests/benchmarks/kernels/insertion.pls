program insertion;
var
  a: array [20000] of integer;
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
var i, j, held: integer;
begin
  i := 2;
  while i <= n do
  begin
    held := a[i];
    j := i - 1;
    while (j >= 1) and (a[j] > held) do begin a[j + 1] := a[j]; j := j - 1 end;
    a[j + 1] := held;
    i := i + 1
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
