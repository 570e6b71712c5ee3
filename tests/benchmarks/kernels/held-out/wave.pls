program wave;
var
  height, speed: array [2000] of real;
  n, rounds, i: integer;
begin
  read(n); read(rounds);
  i := 1;
  while i <= n do begin height[i] := 1 / i; i := i + 1 end;
  while rounds > 0 do
  begin
    i := 2;
    while i < n do
    begin
      speed[i] := speed[i] + 0.1 * (height[i - 1] - 2 * height[i] + height[i + 1]);
      i := i + 1
    end;
    i := 2;
    while i < n do begin height[i] := height[i] + speed[i]; i := i + 1 end;
    rounds := rounds - 1
  end;
  writeln(height[100])
end.
