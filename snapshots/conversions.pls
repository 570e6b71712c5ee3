program demo;
var i: integer;
begin
  i := 7 / 2;
  writeln(i)
end.
