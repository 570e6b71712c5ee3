program nested;
procedure total(n: integer);
  var sum: integer;
  procedure add(i: integer);
  begin
    sum := sum + i;
    if i < n then add(i + 1)
  end;
begin
  add(1);
  writeln(sum)
end;
begin
  total(4)
end.
