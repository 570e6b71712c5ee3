# plsc three-address code, format version 1

program P01
  var P01A: array [0..19] of real
  var P01N: integer
  var P01I: integer
  var P01MOST: integer
  var P01N.1: integer
  var P01I.2: integer
  var P01I.5: integer
  var P01MOST.2: integer
  var P01I.6: integer
  var P01I.7: integer
  var P01I.9: integer
  var P01I.19: integer
  var P01I.21: integer
  P01N.1 := read_integer
  param P01N.1
  call P01OUTER, 1
  if 1 > P01N.1 goto L3
  if 1 > P01N.1 goto L11
  if P01N.1 > 20 goto L11
  t31 := P01N.1 -% 2
  if t31 > P01N.1 goto L15
  if 1 > t31 goto L15
  t38 := t31 -% 4
  if t38 > t31 goto L19
  if 1 > t38 goto L19
  P01I.2 := 1
L22:
  t1 := P01I.2 -% 1
  t27 := t1 +% 1
  vector
  t3 := P01A[t1]
  t28 := P01A[t27]
  vector
  t4 := t3 + 0.5
  t29 := t28 + 0.5
  t30 := t1 +% 1
  vector
  P01A[t1] := t4
  P01A[t30] := t29
  P01I.9 := P01I.2 +% 2
  t41 := P01I.9 -% 1
  t42 := t41 +% 1
  vector
  t43 := P01A[t41]
  t44 := P01A[t42]
  vector
  t45 := t43 + 0.5
  t46 := t44 + 0.5
  t47 := t41 +% 1
  vector
  P01A[t41] := t45
  P01A[t47] := t46
  P01I.2 := P01I.9 +% 2
  if P01I.2 <= t38 goto L22
  goto L18
L19:
  P01I.2 := 1
L18:
  t51 := P01I.2 -% 1
  t52 := t51 +% 1
  vector
  t53 := P01A[t51]
  t54 := P01A[t52]
  vector
  t55 := t53 + 0.5
  t56 := t54 + 0.5
  t57 := t51 +% 1
  vector
  P01A[t51] := t55
  P01A[t57] := t56
  P01I.2 := P01I.2 +% 2
  if P01I.2 <= t31 goto L18
  goto L14
L15:
  P01I.2 := 1
L14:
  t34 := P01I.2 -% 1
  t35 := P01A[t34]
  t36 := t35 + 0.5
  P01A[t34] := t36
  P01I.2 := P01I.2 +% 1
  if P01I.2 <= P01N.1 goto L14
  goto L3
L11:
  P01I.7 := 1
L6:
  check P01I.7 in 1..20
  t22 := P01I.7 -% 1
  t23 := P01A[t22]
  t24 := t23 + 0.5
  P01A[t22] := t24
  P01I.7 := P01I.7 +% 1
  if P01I.7 <= P01N.1 goto L6
L3:
  if 1 <= P01N.1 goto L9
  P01MOST.2 := 0
  goto L4
L9:
  t39 := P01N.1 -% 4
  if t39 > P01N.1 goto L23
  if 1 > t39 goto L23
  P01I.5 := 1
  P01MOST.2 := 0
L26:
  t5 := P01N.1 -% P01I.5
  t6 := P01I.5 * t5
  t26 := select t6 > P01MOST.2, t6, P01MOST.2
  P01I.6 := P01I.5 + 1
  t62 := P01N.1 -% P01I.6
  t63 := P01I.6 * t62
  t64 := select t63 > t26, t63, t26
  P01I.19 := P01I.6 + 1
  t69 := P01N.1 -% P01I.19
  t70 := P01I.19 * t69
  t71 := select t70 > t64, t70, t64
  P01I.21 := P01I.19 + 1
  t76 := P01N.1 -% P01I.21
  t77 := P01I.21 * t76
  P01MOST.2 := select t77 > t71, t77, t71
  P01I.5 := P01I.21 + 1
  if P01I.5 <= t39 goto L26
  goto L7
L23:
  P01I.5 := 1
  P01MOST.2 := 0
L7:
  t83 := P01N.1 -% P01I.5
  t84 := P01I.5 * t83
  P01MOST.2 := select t84 > P01MOST.2, t84, P01MOST.2
  P01I.5 := P01I.5 + 1
  if P01I.5 <= P01N.1 goto L7
L4:
  write P01MOST.2
  new_line
  t8 := P01A[1]
  write_scientific t8
  new_line
  return
end

procedure P01OUTER as P02(P02K: integer)
  var P03X: real
  var P03X.1: real
  var P03X.2: real
  var P02K.1: integer
  var P03X.6: real
  var P02K.2: integer
  var P02K.3: integer
  P02K.1 := P02K
  P03X.6 := P01A[1]
  if P02K.1 <= 0 goto L3
  t3 := widen P02K.1
  P03X.6 := P03X.6 + t3
  P02K.2 := P02K.1 -% 1
  if P02K.2 <= 0 goto L3
  t4 := widen P02K.2
  P03X.6 := P03X.6 + t4
  P02K.3 := P02K.1 -% 2
  if P02K.3 <= 0 goto L3
  P02K := P02K.3
  param P03X.6
  P03X.6 := call P02INNER, 1
L3:
  P01A[1] := P03X.6
  return
end

function P02INNER as P03(P03X: real): real
  var P03X.1: real
  var P03X.2: real
  var P03X.3: real
  var P03X.4: real
  var P02K.1: integer
  var P02K.2: integer
  P03X.4 := P03X
  P02K.1 := P02K
  if P02K.1 <= 0 goto L1
  t6 := 0
  P02K.2 := P02K.1
L2:
  t1 := widen P02K.2
  P03X.4 := P03X.4 + t1
  P02K.1 := P02K.2 -% 1
  if P02K.1 <= 0 goto L1
  t2 := widen P02K.1
  P03X.4 := P03X.4 + t2
  P02K.1 := P02K.2 -% 2
  if P02K.1 <= 0 goto L1
  t3 := widen P02K.1
  P03X.4 := P03X.4 + t3
  P02K.2 := P02K.2 -% 3
  if P02K.2 <= 0 goto L14
  if t6 >= 16 goto L17
  t6 := t6 +% 1
  if P02K.2 > 0 goto L2
  P02K.1 := P02K.2
  goto L1
L17:
  P02K := P02K.2
  param P03X.4
  P03X.4 := call P02INNER, 1
  P02K.2 := P02K
L14:
  P02K.1 := P02K.2
L1:
  P02K := P02K.1
  return P03X.4
end
