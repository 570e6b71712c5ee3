program demo;
var a: array [5] of integer; i: integer;
begin
  i := 1;
  while i <= 5 do begin a[i] := i * i; i := i + 1 end;
  writeln(a[5])
end.
