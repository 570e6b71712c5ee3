# plsc three-address code, format version 1

program P01
  var P01I: integer
  var P01S: integer
  var P01S.1: integer
  var P01I.2: integer
  P01S.1 := read_integer
  write_padded 1
  new_line
  P01I.2 := 1
L4:
  t1 := P01I.2 % 2
  t2 := P01I.2 *% 4
  t3 := t1 +% t2
  t4 := P01I.2 -% 1
  t5 := t3 -% t4
  P01S.1 := P01S.1 + t5
  write_padded P01S.1
  new_line
  P01I.2 := P01I.2 +% 2
  write_padded P01I.2
  new_line
  if P01I.2 <= 3 goto L4
  t6 := P01S.1 % 2
  if t6 = 0 goto L3
  write_padded 0
  new_line
L3:
  return
end
