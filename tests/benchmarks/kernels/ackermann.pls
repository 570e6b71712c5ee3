program ackermann;
var n, rounds, answer, total: integer;

procedure ack(m, n: integer; var result: integer);
var inner: integer;
begin
  if m = 0 then result := n + 1
  else if n = 0 then ack(m - 1, 1, result)
  else
  begin
    ack(m, n - 1, inner);
    ack(m - 1, inner, result)
  end
end;

begin
  read(n); read(rounds);
  total := 0;
  while rounds > 0 do begin ack(3, n, answer); total := total + answer; rounds := rounds - 1 end;
  writeln(total)
end.
