program floyd;
var
  far: array [400] of array [400] of integer;
  n, rounds, i, j, k, total: integer;
begin
  read(n); read(rounds);
  total := 0;
  while rounds > 0 do
  begin
    i := 1;
    while i <= n do
    begin
      j := 1;
      while j <= n do begin far[i][j] := (i - j) * (i - j) + rounds; j := j + 1 end;
      i := i + 1
    end;
    k := 1;
    while k <= n do
    begin
      i := 1;
      while i <= n do
      begin
        j := 1;
        while j <= n do
        begin
          if far[i][k] + far[k][j] < far[i][j] then far[i][j] := far[i][k] + far[k][j];
          j := j + 1
        end;
        i := i + 1
      end;
      k := k + 1
    end;
    total := total + far[1][n];
    rounds := rounds - 1
  end;
  writeln(total)
end.
