program demo;
var m: array [30, 30] of integer; n, i, most: integer;
begin
  read(n);
  m[n - 1, 2] := 7;
  most := 0;
  i := 2;
  while i <= n do
  begin
    if m[i, 2] > most then most := m[i, 2];
    m[i, 3] := m[i, 1];
    i := i + 1
  end;
  writeln(most)
end.
