# plsc three-address code, format version 1

program P01
  var P01A: array [0..8] of integer
  var P01N: integer
  var P01LINE: string
  var P01I: integer
  var P02X: integer
  var P01N.1: integer
  var P01LINE.1: string
  var P01I.2: integer
  var P01I.6: integer
  P01N.1 := read_integer
  skip_line
  P01LINE.1 := read_string
  skip_line
  P01I.2 := 0
L7:
  t1 := P01I.2 *% 3
  t2 := P01I.2 + P01N.1
  P01A[t1] := t2
  P01I.2 := P01I.2 +% 1
  if P01I.2 <= 2 goto L7
  P01I.6 := 2
L8:
  P01I.6 := P01I.6 -% 1
  t4 := P01A[P01I.6]
  P01N.1 := P01N.1 + t4
  if P01I.6 >= 1 goto L8
  if P01N.1 = 0 goto L5
L6:
  P01N.1 := P01N.1 - 4
  if P01N.1 >= 9 goto L6
L5:
  write P01LINE.1
  new_line
  if P01N.1 > 0 goto L12
  no_result
L12:
  write 1
  new_line
  return
end

function P01SIGN as P02(P02X: integer): integer
  var P02X.1: integer
  P02X.1 := P02X
  if P02X.1 <= 0 goto L1
  return 1
L1:
  no_result
end
