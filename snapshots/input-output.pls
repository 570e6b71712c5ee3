program demo;
var x: real;
begin
  readln(x);
  writeln(x)
end.
