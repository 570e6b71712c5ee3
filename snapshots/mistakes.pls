program demo;
var total: integer;
begin
  totl := 1;
  total = 2
end.
