program demo;
var x, y: integer;
procedure inner;
var x: integer;
begin x := 5; y := x end;
begin
  x := 1;
  inner;
  writeln(x + y)
end.
