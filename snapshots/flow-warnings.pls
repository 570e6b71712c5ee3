program demo;
var spare, n: integer;
begin
  writeln(n)
end.
