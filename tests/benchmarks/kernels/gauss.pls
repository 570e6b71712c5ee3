program gauss;
var
  a: array [300, 300] of real;
  n, rounds, i, j, k: integer;
  factor, trace: real;
begin
  read(n); read(rounds);
  trace := 0;
  while rounds > 0 do
  begin
    i := 1;
    while i <= n do
    begin
      j := 1;
      while j <= n do begin a[i, j] := 1 / (i + j); j := j + 1 end;
      a[i, i] := a[i, i] + rounds;
      i := i + 1
    end;
    k := 1;
    while k < n do
    begin
      i := k + 1;
      while i <= n do
      begin
        factor := a[i, k] / a[k, k];
        j := k;
        while j <= n do begin a[i, j] := a[i, j] - factor * a[k, j]; j := j + 1 end;
        i := i + 1
      end;
      k := k + 1
    end;
    trace := trace + a[n, n];
    rounds := rounds - 1
  end;
  writeln(trace)
end.
