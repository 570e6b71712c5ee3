program demo;
var abcdefgh: integer;
procedure show(abcdefgh: integer);
begin writeln(abcdefgh) end;
begin
  abcdefgh := 1;
  show(abcdefgh)
end.
