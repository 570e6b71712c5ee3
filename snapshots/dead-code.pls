program demo;
var n: integer; x: real;
begin
  read(n);
  x := n * 0.5;
  writeln(n)
end.
