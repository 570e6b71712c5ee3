program demo;
var n: integer; x: real;
begin
  read(n);
  x := 0;
  while x < 5 do x := x + n;
  writeln(x)
end.
