program knapsack;
var
  weight, worth: array [500] of integer;
  best: array [30001] of integer;
  n, rounds, seed, i, room, with, total: integer;
procedure random(var value: integer);
var q: integer;
begin
  seed := seed * 75 + 74;
  q := seed / 65537;
  seed := seed - q * 65537;
  value := seed
end;
begin
  read(n); read(rounds);
  seed := 1; total := 0;
  while rounds > 0 do
  begin
    i := 1;
    while i <= 500 do
    begin
      random(with); weight[i] := with / 200 + 1;
      random(worth[i]);
      i := i + 1
    end;
    room := 0;
    while room <= n do begin best[room + 1] := 0; room := room + 1 end;
    i := 1;
    while i <= 500 do
    begin
      room := n;
      while room >= weight[i] do
      begin
        with := best[room - weight[i] + 1] + worth[i];
        if with > best[room + 1] then best[room + 1] := with;
        room := room - 1
      end;
      i := i + 1
    end;
    total := total + best[n + 1];
    rounds := rounds - 1
  end;
  writeln(total)
end.
