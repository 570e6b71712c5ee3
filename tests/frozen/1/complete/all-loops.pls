program p;
var a: array [20] of real; n, i, most: integer;
procedure outer(k: integer);
  procedure inner(var x: real);
  begin if k > 0 then begin x := x + k; k := k - 1; inner(x) end end;
begin inner(a[2]) end;
begin
  read(n); outer(n); most := 0;
  i := 1;
  while i <= n do begin a[i] := a[i] + 0.5; i := i + 1 end;
  i := 1;
  while i <= n do begin if i * (n - i) > most then most := i * (n - i); i := i + 1 end;
  writeln(most); writeln(a[2])
end.
