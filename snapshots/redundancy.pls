program demo;
var a: array [5] of integer; i: integer;
begin
  read(i);
  a[i] := i;
  writeln(a[i])
end.
