program marks(input, output);
var
  score: array [1..40] of integer;
  tally: array [5, 2] of integer;
  count, index: integer;
  mean: real;
  grade: char;

procedure sort(var list: array [40] of integer; size: integer);
var next, hole: integer;

  procedure swap(var left, right: integer);
  var kept: integer;
  begin
    kept := left;
    left := right;
    right := kept
  end;

begin
  next := 2;
  while next <= size do
  begin
    hole := next;
    while (hole > 1) and (list[hole - 1] > list[hole]) do
    begin
      swap(list[hole - 1], list[hole]);
      hole := hole - 1
    end;
    next := next + 1
  end
end;

procedure classify(mark: integer; var letter: char);
begin
  if mark >= 90 then
    letter := 'A'
  else if mark >= 60 then
    letter := 'B'
  else
    letter := 'F'
end;

begin
  count := 0;
  mean := 0.0;
  while not eof and (count < 40) do
  begin
    count := count + 1;
    readln(score[count]);
    mean := mean + (score[count] - mean) / count
  end;
  sort(score, count);
  index := 1;
  while index <= count do
  begin
    classify(score[index], grade);
    write(score[index]);
    write(" is ");
    writeln(grade);
    if (grade = 'F') or (score[index] < -1 * mean) then
      tally[1, 2] := tally[1][2] + 1;
    index := index + 1
  end;
  write("Mean:");
  writeln(mean);
  writeln
end.
