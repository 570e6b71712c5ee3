program demo;
var n: integer;
begin
  read(n);
  while n > 0 do
    if n > 1 then n := n - 2 else n := 0;
  writeln(n)
end.
