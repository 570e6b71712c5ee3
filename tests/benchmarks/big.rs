//! A large, valid PLS program for the benchmarks.

use fastrand::Rng;

const LINES_PER_PROCEDURE: usize = 26;
const CALLS_PER_GROUP: usize = 50;

/// A program of about this many lines, always the same one.
///
/// Every procedure is different, is called, and feeds the one number that the program prints. The
/// program reads one integer.
pub fn program(lines: usize) -> String {
    let mut rng = Rng::with_seed(lines as u64);
    let workers: Vec<usize> = (0..(lines / LINES_PER_PROCEDURE).max(1)).collect();
    let mut text = String::from(
        "program big;\nvar\n  total, seed: integer;\n  cells: array [64] of integer;\n\n",
    );
    text.extend(workers.iter().map(|&number| worker(number, &mut rng)));
    let mut main = String::new();
    for group in workers.chunks(CALLS_PER_GROUP) {
        let call = |number: &usize| format!("  w{number}(seed + {}, total);\n", number % 17);
        let calls: String = group.iter().map(call).collect();
        text += &format!("procedure g{};\nbegin\n{calls}end;\n\n", group[0]);
        main += &format!("  g{};\n", group[0]);
    }
    text + &format!("begin\n  read(seed);\n{main}  writeln(total)\nend.\n")
}

fn worker(number: usize, rng: &mut Rng) -> String {
    let [k1, k2, k3, k4, k5, k6, k7, k8, k9] = std::array::from_fn(|_| rng.u32(1..=30));
    let mut pick = |choices: &[&'static str]| choices[rng.u32(..choices.len() as u32) as usize];
    let [op1, op2, op3] = std::array::from_fn(|_| pick(&["+", "-"]));
    let [rel1, rel2, rel3] = std::array::from_fn(|_| pick(&["<", "<=", ">", ">=", "=", "<>"]));
    let logic = pick(&["and", "or"]);
    format!(
        "\
procedure w{number}(a: integer; var sum: integer);
var
  i, b, c: integer;
  x: real;
begin
  b := a {op1} {k1};
  c := {k2};
  x := {k3}.5;
  i := 1;
  while i <= {k4} do
  begin
    if (b {rel1} c) {logic} (cells[i] {rel2} {k5}) then
      b := b {op2} i * {k6}
    else
    begin
      c := c {op3} (b - {k7});
      cells[i + {k8}] := i * {k9} + a
    end;
    x := x * 0.5 + c;
    i := i + 1
  end;
  if x {rel3} b then sum := sum + b - c
  else sum := sum + {k1}
end;

"
    )
}
