program demo;
begin
  writeln(1 + 2 * 3 - 4)
end.
