program chain;
var
  size: array [301] of integer;
  cost: array [300, 300] of integer;
  n, rounds, seed, i, j, k, span, trial, total: integer;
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
    while i <= n + 1 do begin random(trial); size[i] := trial / 700 + 1; i := i + 1 end;
    span := 1;
    while span < n do
    begin
      i := 1;
      while i + span <= n do
      begin
        j := i + span;
        cost[i, j] := 1000000000;
        k := i;
        while k < j do
        begin
          trial := cost[i, k] + cost[k + 1, j] + size[i] * size[k + 1] * size[j + 1];
          if trial < cost[i, j] then cost[i, j] := trial;
          k := k + 1
        end;
        i := i + 1
      end;
      span := span + 1
    end;
    total := total + cost[1, n];
    rounds := rounds - 1
  end;
  writeln(total)
end.
