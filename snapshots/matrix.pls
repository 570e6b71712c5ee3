program demo;
var m: array [3, 4] of integer; i: integer;
begin
  read(i);
  m[i, 2] := 5;
  writeln(m[3][2])
end.
