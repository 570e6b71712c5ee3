program subsets;
var
  item: array [40] of integer;
  n, rounds, seed, i, ways, total: integer;
procedure random(var value: integer);
var q: integer;
begin
  seed := seed * 75 + 74;
  q := seed / 65537;
  seed := seed - q * 65537;
  value := seed
end;
procedure count(first, room: integer; var ways: integer);
var taken, passed: integer;
begin
  if room < 0 then ways := 0
  else if first > n then ways := 1
  else
  begin
    count(first + 1, room - item[first], taken);
    count(first + 1, room, passed);
    ways := taken + passed
  end
end;
begin
  read(n); read(rounds);
  seed := 1; total := 0;
  while rounds > 0 do
  begin
    i := 1;
    while i <= n do begin random(item[i]); i := i + 1 end;
    count(1, n * 16000, ways);
    total := total + ways;
    rounds := rounds - 1
  end;
  writeln(total)
end.
