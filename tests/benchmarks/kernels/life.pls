program life;
var
  cell, fresh: array [202, 202] of integer;
  n, rounds, seed, i, j, around, alive: integer;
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
  seed := 1;
  i := 2;
  while i <= n + 1 do
  begin
    j := 2;
    while j <= n + 1 do begin random(around); if around < 25000 then cell[i, j] := 1; j := j + 1 end;
    i := i + 1
  end;
  alive := 0;
  while rounds > 0 do
  begin
    i := 2;
    while i <= n + 1 do
    begin
      j := 2;
      while j <= n + 1 do
      begin
        around := cell[i - 1, j - 1] + cell[i - 1, j] + cell[i - 1, j + 1] + cell[i, j - 1]
          + cell[i, j + 1] + cell[i + 1, j - 1] + cell[i + 1, j] + cell[i + 1, j + 1];
        if (around = 3) or ((around = 2) and (cell[i, j] = 1)) then fresh[i, j] := 1 else fresh[i, j] := 0;
        alive := alive + fresh[i, j];
        j := j + 1
      end;
      i := i + 1
    end;
    cell := fresh;
    rounds := rounds - 1
  end;
  writeln(alive)
end.
