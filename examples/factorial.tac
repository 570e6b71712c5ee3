# plsc three-address code, format version 1
# Written by hand: `plsc run examples/factorial.tac` prints 10!.

program P01
  param 10
  t1 := call P01FACT, 1
  write t1
  new_line
end

function P01FACT as P02(P02N: integer): integer
  if P02N > 1 goto recur
  return 1
recur:
  t1 := P02N - 1
  param t1
  t2 := call P01FACT, 1
  t3 := P02N * t2
  return t3
end
