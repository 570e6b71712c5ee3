# plsc three-address code, format version 1

program P01
  var P01pairs: array [0..3] of integer
  var P01none: array [0..0] of integer
  var P01i: integer
  var P01I: integer
  var P01$q: integer
  var P01$r: integer
  var P01$case: integer
  var P01$marks: integer
  var P01I.1: integer
  var P01$q.1: integer
  var P01$marks.1: integer
  var P01i.2: integer
  P01$marks.1 := skip_mark
  P01I.1 := read_integer
  t1 := read_integer
  P01pairs[2] := t1
  t3 := eot
  if t3 <> true goto L1
  t19 := 1
  goto L2
L1:
  t19 := 0
L2:
  P01pairs[1] := t19
  P01i.2 := 1
L15:
  t4 := P01i.2 *% 2
  set_width 3
  t10 := t4 +% 0
  t7 := P01pairs[t10]
  write_field t7
  t11 := t4 +% 1
  t9 := P01pairs[t11]
  if t9 = 0 goto L24
  t22 := 1
  goto L25
L24:
  t22 := 0
L25:
  write_hex t22
  write_ascii 33
  new_line
  P01i.2 := P01i.2 +% -1
  if P01i.2 >= 0 goto L15
  P01$q.1 := P01I.1 / 2
  t5 := P01I.1 % 2
  if t5 >= 0 goto L6
  P01$q.1 := P01$q.1 -% 1
L6:
  if P01$q.1 < -4 goto L7
  if P01$q.1 > -3 goto L7
  if t5 >= 0 goto L9
  t5 := t5 +% 2
L9:
  write_spaced t5
  goto L10
L7:
  check P01I.1 in 1..0
  P01none[P01I.1] := 0
L10:
  if P01I.1 <= 0 goto L11
  write_spaced 1
  goto L12
L11:
  if P01I.1 >= 0 goto L12
  write_spaced 2
L12:
  return
end

procedure P01Show as P02(var P02p: array [0..1] of integer)
  set_width 3
  t1 := P02p[0]
  write_field t1
  t3 := P02p[1]
  if t3 = 0 goto L1
  t5 := 1
  goto L2
L1:
  t5 := 0
L2:
  write_hex t5
  write_ascii 33
  new_line
  return
end
