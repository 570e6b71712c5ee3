program demo;
var n: integer;
procedure double(var x: integer);
begin x := x + x end;
begin
  read(n);
  double(n);
  writeln(n)
end.
