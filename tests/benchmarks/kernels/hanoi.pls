program hanoi;
var
  height: array [3] of integer;
  n, rounds, moves: integer;
procedure move(disks, source, target, spare: integer);
begin
  if disks > 0 then
  begin
    move(disks - 1, source, spare, target);
    height[source] := height[source] - 1;
    height[target] := height[target] + 1;
    moves := moves + 1;
    move(disks - 1, spare, target, source)
  end
end;
begin
  read(n); read(rounds);
  moves := 0;
  while rounds > 0 do begin height[1] := n; move(n, 1, 3, 2); rounds := rounds - 1 end;
  writeln(moves + height[3])
end.
