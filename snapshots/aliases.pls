program demo;
var n: integer;
procedure add(var a, b: integer);
var i: integer;
begin
  i := 0;
  while i < 2 do begin a := a + b; i := i + 1 end
end;
begin
  n := 1;
  add(n, n);
  writeln(n)
end.
