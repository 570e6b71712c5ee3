//! PL/0 programs that are large in just one way. Each reads `n`, so little can be folded away.

pub struct Shape {
    /// What there are `size` of.
    pub name: &'static str,
    pub size: usize,
    pub program: fn(usize) -> String,
    pub is_valid: bool,
}

pub const ALL: [Shape; 6] = [
    Shape { name: "terms in a sum", size: 100_000, program: sum, is_valid: true },
    Shape { name: "arms of `else if`", size: 10_000, program: arms, is_valid: true },
    Shape { name: "statements in a body", size: 50_000, program: body, is_valid: true },
    Shape { name: "variables", size: 50_000, program: variables, is_valid: true },
    Shape { name: "statements on a line", size: 50_000, program: line, is_valid: true },
    Shape { name: "errors", size: 100_000, program: errors, is_valid: false },
];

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
