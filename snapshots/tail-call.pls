program demo;
var n, total: integer;
procedure add(n: integer; var sum: integer);
begin
  if n > 0 then
  begin
    sum := sum + n;
    add(n - 1, sum)
  end
end;
begin
  read(n);
  total := 0;
  add(n, total);
  writeln(total)
end.
