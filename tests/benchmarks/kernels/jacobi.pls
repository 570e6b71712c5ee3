program jacobi;
var
  grid, spare: array [160, 160] of real;
  n, rounds, i: integer;
procedure relax(var old, new: array [160, 160] of real);
var i, j: integer;
begin
  i := 2;
  while i < n do
  begin
    j := 2;
    while j < n do
    begin
      new[i, j] := (old[i - 1, j] + old[i + 1, j] + old[i, j - 1] + old[i, j + 1]) * 0.25;
      j := j + 1
    end;
    i := i + 1
  end
end;
begin
  read(n); read(rounds);
  i := 1;
  while i <= n do begin grid[1, i] := i; spare[1, i] := i; i := i + 1 end;
  while rounds > 0 do begin relax(grid, spare); relax(spare, grid); rounds := rounds - 1 end;
  writeln(grid[20, 20])
end.
