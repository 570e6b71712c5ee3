program distance;
var
  a, b: array [1500] of integer;
  above, row: array [1501] of integer;
  n, rounds, seed, i, j, least, total: integer;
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
    while i <= n do
    begin
      random(least); a[i] := least / 4000;
      random(least); b[i] := least / 4000;
      above[i + 1] := i;
      i := i + 1
    end;
    above[1] := 0;
    i := 1;
    while i <= n do
    begin
      row[1] := i;
      j := 1;
      while j <= n do
      begin
        least := above[j];
        if a[i] <> b[j] then least := least + 1;
        if above[j + 1] + 1 < least then least := above[j + 1] + 1;
        if row[j] + 1 < least then least := row[j] + 1;
        row[j + 1] := least;
        j := j + 1
      end;
      above := row;
      i := i + 1
    end;
    total := total + above[n + 1];
    rounds := rounds - 1
  end;
  writeln(total)
end.
