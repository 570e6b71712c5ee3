//! Each limit on source text, from both sides.

use crate::support::Sandbox;
use crate::verdicts::{prints, reports};

/// Asserts that `text(limit)` prints 1, and that `text(limit + 1)` gets just one error, with these words.
#[track_caller]
fn holds(language: &str, limit: usize, words: &str, text: impl Fn(usize) -> String) {
    let flags = format!("--lang={language} --message-format=short");
    assert_eq!(
        Sandbox::new().fed(&format!("run -O0 --engine=vm {flags}"), text(limit)).ok().trim(),
        "1"
    );
    let ran = Sandbox::new().fed(&format!("check {flags}"), text(limit + 1));
    ran.says(1, words);
    assert_eq!(ran.err.matches("error[").count(), 1, "{}", ran.err);
}

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn a_source_file_has_64_mib() {
    let text = |size| format!("write 1.{{{}}}", " ".repeat(size - "write 1.{}".len()));
    holds("pl0", 64 << 20, "limit of 64 MiB", text);
}

#[test]
fn brackets_nest_1000_deep() {
    let words = "brackets are nested deeper than the limit of 1,000";
    holds("pl0", 1000, words, |depth| format!("! {}.", nest("(", "1", ")", depth)));
    holds("pl22", 1000, words, |depth| {
        let element = nest("a[", "0", "]", depth);
        format!("PROGRAM p; VAR a: ARRAY [1] OF INTEGER; BEGIN PRINTLN({element} + 1) END.")
    });
}

#[test]
fn prefix_operators_nest_1000_deep() {
    holds("pls", 1000, "prefix operators are nested", |depth| {
        format!("program p; begin if {} then write(1) end.", nest("not ", "eof", "", depth))
    });
}

#[test]
fn array_types_nest_1000_deep() {
    holds("pls", 1000, "array types are nested", |depth| {
        let shape = nest("array [1] of ", "integer", "", depth);
        format!("program p; var a: {shape}; begin write(a{} + 1) end.", "[1]".repeat(depth))
    });
}

#[test]
fn statements_nest_1000_deep() {
    let kinds = [("begin ", " end"), ("if n = 0 then ", ""), ("repeat ", " until n = 0")];
    for (open, close) in kinds {
        holds("pl0", 1000, "statements are nested", |depth| {
            format!("var n; begin {} end.", nest(open, "! 1", close, depth))
        });
    }
}

#[test]
fn procedures_nest_255_deep() {
    holds("pl0", 255, "limit of 255", |depth| {
        nest("procedure p; ", "! 1", "; call p", depth) + "."
    });
}

#[test]
fn the_variables_of_a_procedure_have_1_gib() {
    let text = |more: &str| {
        format!("program p; var a: array [1024, 131072] of real; {more} begin read(a[1, 1]) end.")
    };
    reports("pls", &text(""), "");
    reports("pls", &text("c: char;"), "E0002");
    reports("pls", &text("b: array [9999999999, 9999999999] of real;"), "E0002");
    reports("pls", &text("b: array [999999999, 999999999, 999999999] of real;"), "E0002");
}

#[test]
fn a_long_sum_is_not_nesting() {
    let text = format!("var n; begin read n; ! n{} end.", " + n".repeat(99_999));
    assert_eq!(Sandbox::with("a.pl0", text).fed("run -O0 --engine=vm a.pl0", "2").ok(), "200000\n");
}

#[test]
fn an_else_if_chain_is_not_nesting() {
    let arms: String = (0..10_000).map(|n| format!("if n = {n} then ! {n} else ")).collect();
    let sandbox = Sandbox::with("a.pl0", format!("var n; begin read n; {arms} end."));
    assert_eq!(sandbox.fed("run -O0 --engine=vm a.pl0", "9999").ok(), "9999\n");
}

#[test]
fn recursion_goes_100000_deep() {
    let text = "var sum; procedure p(n); if n > 0 then begin call p(n - 1); sum += n end;
        begin call p(100000); ! sum end.";
    prints("pl0", text, "", "5000050000\n");
}
