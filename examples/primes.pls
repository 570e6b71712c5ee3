program primes(input, output);
var
  composite: array [50] of integer;
  n: integer;

procedure strike(step: integer);
var multiple: integer;
begin
  multiple := step * step;
  while multiple <= 50 do
  begin
    composite[multiple] := 1;
    multiple := multiple + step
  end
end;

begin
  write("Primes up to 50:");
  n := 2;
  while n <= 50 do
  begin
    if composite[n] = 0 then
    begin
      write(' ');
      write(n);
      strike(n)
    end;
    n := n + 1
  end;
  writeln
end.
