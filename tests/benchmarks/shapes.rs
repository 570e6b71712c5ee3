//! Programs that are large in just one way. Each reads `n`, so little can be folded away.

pub struct Shape {
    /// What there are `size` of.
    pub name: &'static str,
    pub size: usize,
    pub program: fn(usize) -> String,
    pub language: &'static str,
    pub is_valid: bool,
}

pub const ALL: [Shape; 15] = [
    pl0("terms in a sum", 100_000, sum),
    pl0("arms of `else if`", 10_000, arms),
    pl0("statements in a body", 50_000, body),
    pl0("variables", 50_000, variables),
    pl0("statements on a line", 50_000, line),
    Shape { is_valid: false, ..pl0("errors", 100_000, errors) },
    pl0("nested `while` loops", 490, nested_whiles),
    pl0("nested `repeat` loops", 990, nested_repeats),
    pl0("nested `if`s", 490, nested_ifs),
    pl22("nested `FOR` loops", 990, nested_fors),
    pl22("backward jumps", 5_000, backward_jumps),
    pl22("chained jumps back", 2_000, chained_jumps),
    pl22("jumps to one header", 5_000, jumps_to_one_header),
    pl22("exits from one loop", 5_000, exits),
    pl22("crossing jumps", 5_000, crossing_jumps),
];

const fn pl0(name: &'static str, size: usize, program: fn(usize) -> String) -> Shape {
    Shape { name, size, program, language: "pl0", is_valid: true }
}

const fn pl22(name: &'static str, size: usize, program: fn(usize) -> String) -> Shape {
    Shape { language: "pl22", ..pl0(name, size, program) }
}

fn repeat(count: usize, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect()
}

fn main_program(variables: &str, statements: &str) -> String {
    format!("var n, a, b{variables}; begin read n; a := 0; b := 0; {statements} ! a + b end.")
}

fn sum(size: usize) -> String {
    main_program("", &format!("a := n{};", repeat(size, |_| "\n+ n".into())))
}

fn arms(size: usize) -> String {
    main_program("", &(repeat(size, |i| format!("if n = {i} then a := n * {i} else\n")) + ";"))
}

fn body(size: usize) -> String {
    let statement = |i: usize| match i % 4 {
        0 => format!("a := (a + n * {i}) % 1000;\n"),
        1 => format!("if a > b then b := b + {i};\n"),
        2 => "while b > 1000 do b := b / 2;\n".into(),
        _ => "n := (n + b) % 100;\n".into(),
    };
    main_program("", &repeat(size, statement))
}

/// They are all live at once.
fn variables(size: usize) -> String {
    let stores = repeat(size, |i| format!("v{i} := n * {i};\n"));
    let loads = repeat(size, |i| format!("a := a + v{i};\n"));
    main_program(&repeat(size, |i| format!(",\nv{i}")), &(stores + &loads))
}

fn line(size: usize) -> String {
    main_program("", &repeat(size, |i| format!("a := a + n * {i}; ")))
}

fn errors(size: usize) -> String {
    let mistake = |i: usize| match i % 2 {
        0 => format!("a := unknown{i};\n"),
        _ => format!("a = {i};\n"),
    };
    main_program("", &repeat(size, mistake))
}

fn nested_whiles(size: usize) -> String {
    let loops = repeat(size, |i| format!("while v{i} < n do begin v{i} := v{i} + 1;\n"));
    let nest = format!("{loops} a := a + n * 3 {};", "end\n".repeat(size));
    main_program(&repeat(size, |i| format!(", v{i}")), &nest)
}

fn nested_repeats(size: usize) -> String {
    let ends = repeat(size, |i| format!("; b := b + n until b > {i}\n"));
    main_program("", &format!("{} a := a + n * 3 {ends};", "repeat\n".repeat(size)))
}

fn nested_ifs(size: usize) -> String {
    let tests = repeat(size, |i| format!("if n < {i} + a then begin a := a + n;\n"));
    main_program("", &format!("{tests} b := a {};", "end\n".repeat(size)))
}

/// With the labels `L0` to `L{labels}`, of which the first stands before the statements.
fn pl22_program(labels: usize, statements: &str) -> String {
    let labels = repeat(labels, |i| format!(", L{i}"));
    format!(
        "PROGRAM p; LABEL L0{labels}; BEGIN READLN(n); L0: a := a + 1;\n{statements} PRINTLN(a) END."
    )
}

fn nested_fors(size: usize) -> String {
    pl22_program(0, &(repeat(size, |i| format!("FOR i{i} := 1 TO n DO\n")) + "a := a + n * 3;"))
}

/// Each goes back half of the way, so the loops overlap.
fn backward_jumps(size: usize) -> String {
    let jump = |i| format!("L{i}: a := a + n; IF a < {i} THEN GO_TO L{};\n", i / 2);
    pl22_program(size, &repeat(size, jump))
}

/// Each goes to the label before its own, so every loop holds all the later ones.
fn chained_jumps(size: usize) -> String {
    pl22_program(
        size,
        &repeat(size, |i| format!("L{i}: a := a + 1; IF a < n THEN GO_TO L{};\n", i - 1)),
    )
}

fn jumps_to_one_header(size: usize) -> String {
    pl22_program(0, &repeat(size, |i| format!("a := a + n; IF a < {i} THEN GO_TO L0;\n")))
}

fn exits(size: usize) -> String {
    let jumps = repeat(size, |i| format!("a := a + n; IF a > {} THEN GO_TO L1;\n", size + i));
    pl22_program(1, &(jumps + "GO_TO L0; L1: a := a + 1;"))
}

/// Jumps forward into the loops that the jumps back make, which are then irreducible.
fn crossing_jumps(size: usize) -> String {
    let jumps = |i: usize| {
        let (ahead, back) = ((i + 3).min(size), i.saturating_sub(5));
        format!("L{i}: a := a + n; IF n > a THEN GO_TO L{ahead}; IF a < {i} THEN GO_TO L{back};\n")
    };
    pl22_program(size, &repeat(size, jumps))
}
