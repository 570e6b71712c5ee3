program all;
var grid: array [2, 3] of real; row: array [3] of real;
    n, spare, early: integer; r: real; c: char;
procedure show(cells: array [3] of real; var sum: real);
begin sum := sum + cells[1]; writeln(sum) end;
begin
  write(early);
  read(n); read(r); read(c); readln;
  grid[2, 1] := -r * n / 2;
  row := grid[2];
  show(grid[2], r);
  show((row), grid[1, n]);
  n := +r;
  if not eof and eoln or (c <= 'x') then write("yes") else writeln(n <> 1);
  writeln(n >= 1)
end.
