program squares;
var square: array [4] of integer; i: integer; sum: real;
begin
  i := 1;
  sum := 0.0;
  while i <= 4 do
  begin
    square[i] := i * i;
    sum := sum + square[i];
    i := i + 1
  end;
  writeln(sum)
end.
