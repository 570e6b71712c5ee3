program demo;
var n: integer;
begin
  read(n);
  writeln((n <> 0) and (1 / n > 0))
end.
