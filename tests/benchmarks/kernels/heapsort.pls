program heapsort;
var
  a: array [100000] of integer;
  n, rounds, seed, i, total: integer;
procedure random(var value: integer);
var q: integer;
begin
  seed := seed * 75 + 74;
  q := seed / 65537;
  seed := seed - q * 65537;
  value := seed
end;
procedure sift(root, last: integer);
var child, held: integer;
begin
  held := a[root];
  child := 2 * root;
  while child <= last do
  begin
    if child < last then
      if a[child + 1] > a[child] then child := child + 1;
    if a[child] > held then begin a[root] := a[child]; root := child; child := 2 * root end
    else child := last + 1
  end;
  a[root] := held
end;
procedure sort;
var i, held: integer;
begin
  i := n / 2;
  while i >= 1 do begin sift(i, n); i := i - 1 end;
  i := n;
  while i > 1 do begin held := a[1]; a[1] := a[i]; a[i] := held; sift(1, i - 1); i := i - 1 end
end;
begin
  read(n); read(rounds);
  seed := 1; total := 0;
  while rounds > 0 do
  begin
    i := 1;
    while i <= n do begin random(a[i]); i := i + 1 end;
    sort;
    total := total + a[1] + a[100] + a[n];
    rounds := rounds - 1
  end;
  writeln(total)
end.
