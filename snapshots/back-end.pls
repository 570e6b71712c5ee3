program backend;
procedure outer(n: integer);
  var sum: integer; far: array [300] of integer;
  procedure add(i: integer);
  begin
    far[300] := i;
    sum := sum + far[i]
  end;
  procedure twice(a, b: integer);
    var first: integer;
  begin
    first := a;
    add(a);
    add(b);
    writeln(first)
  end;
begin
  twice(n, 300);
  writeln(sum)
end;
begin
  outer(7)
end.
