# plsc three-address code, format version 1

program P01
  var P01GRID: array [0..5] of real
  var P01ROW: array [0..2] of real
  var P01N: integer
  var P01SPARE: integer
  var P01EARLY: integer
  var P01R: real
  var P01C: char
  var P01N.1: integer
  var P01R.1: real
  var P01C.1: char
  var P01R.2: real
  var P01N.2: integer
  write 0
  P01N.1 := read_integer
  P01R.1 := read_real
  P01R := P01R.1
  P01C.1 := read_char
  skip_line
  t2 := widen P01N.1
  t3 := P01R.1 * t2
  t5 := t3 * 0.5
  t6 := minus t5
  P01GRID[3] := t6
  param &P01ROW
  param &P01GRID[3]
  copy 3
  param &P01GRID[3]
  param &P01R
  call P01SHOW, 2
  P01R.2 := P01R
  check P01N.1 in 1..3
  t7 := P01N.1 -% 1
  param &P01ROW
  param &P01GRID[t7]
  call P01SHOW, 2
  P01N.2 := cut P01R.2
  t9 := eof
  if t9 = true goto L3
  t10 := eoln
  if t10 = true goto L2
L3:
  if P01C.1 > 'x' goto L1
L2:
  write "yes"
  goto L4
L1:
  t11 := P01N.2 <> 1
  write t11
  new_line
L4:
  t12 := P01N.2 >= 1
  write t12
  new_line
  return
end

procedure P01SHOW as P02(var P02$CELLS: array [0..2] of real, var P02SUM: real)
  var P02CELLS: array [0..2] of real
  param &P02CELLS
  param &P02$CELLS
  copy 3
  t1 := P02CELLS[0]
  t2 := P02SUM
  t3 := t2 + t1
  P02SUM := t3
  write_scientific t3
  new_line
  return
end
