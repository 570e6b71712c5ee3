program average;
var count, n: integer; total: real;

procedure add(amount: integer);
begin
  total := total + amount;
  count := count + 1
end;

begin
  while not eof do
  begin
    readln(n);
    add(n)
  end;
  writeln(total / count)
end.
