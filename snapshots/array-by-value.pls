program demo;
var a: array [2] of integer;
procedure spoil(b: array [2] of integer);
begin b[1] := 9 end;
begin
  a[1] := 1;
  spoil(a);
  writeln(a[1])
end.
