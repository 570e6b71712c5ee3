program demo;
var n: integer;
begin
  read(n);
  writeln((n * 1) / 4)
end.
