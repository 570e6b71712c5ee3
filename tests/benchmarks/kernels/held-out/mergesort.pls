program mergesort;
var
  a, merged: array [100000] of integer;
  n, rounds, seed, i, total: integer;
procedure random(var value: integer);
var q: integer;
begin
  seed := seed * 75 + 74;
  q := seed / 65537;
  seed := seed - q * 65537;
  value := seed
end;
procedure sort(low, high: integer);
var middle, i, j, k: integer;
begin
  if low < high then
  begin
    middle := (low + high) / 2;
    sort(low, middle); sort(middle + 1, high);
    i := low; j := middle + 1; k := low;
    while (i <= middle) and (j <= high) do
    begin
      if a[i] <= a[j] then begin merged[k] := a[i]; i := i + 1 end
      else begin merged[k] := a[j]; j := j + 1 end;
      k := k + 1
    end;
    while i <= middle do begin merged[k] := a[i]; i := i + 1; k := k + 1 end;
    i := low;
    while i < k do begin a[i] := merged[i]; i := i + 1 end
  end
end;
begin
  read(n); read(rounds);
  seed := 1; total := 0;
  while rounds > 0 do
  begin
    i := 1;
    while i <= n do begin random(a[i]); i := i + 1 end;
    sort(1, n);
    total := total + a[1] + a[100] + a[n];
    rounds := rounds - 1
  end;
  writeln(total)
end.
