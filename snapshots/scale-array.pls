program demo;
var a: array [100] of real; n, i: integer;
begin
  read(n);
  a[1] := 3;
  i := 1;
  while i <= n do
  begin
    a[i] := a[i] * 2 + 1;
    i := i + 1
  end;
  writeln(a[1] + a[n])
end.
