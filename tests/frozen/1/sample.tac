# plsc three-address code, format version 1

program P01
  var P01SQUARES: array [0..3] of integer
  var P01SAVED: array [0..3] of integer
  var P01N: integer
  var P01HALF: real
  var P01I: integer
  var P01$LIMIT: integer
  var P02X: integer
  var P01N.1: integer
  var P01HALF.1: real
  var P01I.2: integer
  var P01N.3: integer
  P01N.1 := read_integer
  skip_line
  if 0 > P01N.1 goto L2
  P01I.2 := 0
L5:
  check P01I.2 in 0..3
  t6 := P01I.2 *% P01I.2
  P01SQUARES[P01I.2] := t6
  P01I.2 := P01I.2 +% 1
  if P01I.2 <= P01N.1 goto L5
L2:
  param &P01SAVED
  param &P01SQUARES
  copy 4
  check P01N.1 in 0..3
  P01N := P01N.1
  param &P01SAVED[P01N.1]
  call P01SHOW, 1
  t3 := widen P01N.1
  t4 := t3 * 0.5
  P01HALF.1 := minus t4
  if P01HALF.1 < 0.0 goto L3
L4:
  P01N.3 := cut P01HALF.1
  if P01N.3 <= 0 goto L4
L3:
  write "half:"
  new_line
  write P01HALF.1
  new_line
  return
end

function P01SQUARE as P02(P02X: integer): integer
  var P02X.1: integer
  P02X.1 := P02X
  t1 := P02X.1 * P02X.1
  return t1
end

procedure P01SHOW as P03(var P03CELL: integer)
  var P03CELL.1: integer
  var P01N.1: integer
  P03CELL.1 := P03CELL
  P01N.1 := P01N
  if P03CELL.1 <= P01N.1 goto L2
L3:
  P03CELL.1 := P03CELL.1 - 4
  if P03CELL.1 > P01N.1 goto L3
L2:
  write P03CELL.1
  new_line
  P03CELL := P03CELL.1
  return
end
