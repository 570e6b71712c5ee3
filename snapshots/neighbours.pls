program demo;
var m: array [30, 30] of real; bias: array [20] of real; n, row, j: integer;
begin
  read(n);
  read(row);
  m[4, 2] := 1; bias[20] := 9;
  j := 1;
  while j <= n do
  begin
    m[row, j] := m[row - 1, j] + m[row - 1, j + 1] + bias[n];
    j := j + 1
  end;
  writeln(m[5, 1] + m[5, 2])
end.
