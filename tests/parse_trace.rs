//! The parse trace, and the grammar files that it is derived from.

use std::sync::Arc;

use plsc_ir::{Language, Source};
use plsc_passes::Derivation;
use proptest::prelude::*;

use crate::generator::{check, seeds};
use crate::support::Sandbox;

/// The status, and the trace with each nonterminal as `Name( … )`.
fn trace(name: &str, program: &str) -> (i32, String) {
    let ran = Sandbox::with(name, program).plsc(&format!("--emit=parse-trace {name}"));
    let short = |line: &str| match line.trim().strip_prefix("--> Entering ") {
        Some(name) => format!("{name}("),
        None if line.contains("<-- Exiting") => ")".into(),
        None => format!("{} ", line.trim()),
    };
    (ran.status, ran.out.lines().map(short).collect())
}

#[test]
fn pl22_has_the_courses_nonterminals() {
    let number = "Term(Factor(UnsignedConstant(UnsignedNumber())))";
    let expected = format!(
        "Program(Block(VariableDecSec(VariableDeclaration(SimpleType()))BlockBody(\
         Statement(handleAssignment(Variable()SimpleExpression(Sign(){number}Addop()Term(Factor(Variable())))))\
         Statement(handlePrintln(StringConst())))))"
    );
    assert_eq!(
        trace("a.txt", "PROGRAM p; VAR s: STRING; BEGIN s := -1 + x; PRINTLN(\"a\") END."),
        (0, expected)
    );
}

#[test]
fn at_a_syntax_error_the_open_nonterminals_exit() {
    let expected =
        "Program(Block(Statement(handleAssignment(Variable()SimpleExpression(Term(Factor()))))))";
    assert_eq!(trace("a.txt", "PROGRAM p; BEGIN x := ; y := 1 END."), (1, expected.into()));
}

#[test]
fn other_languages_have_their_tokens_too() {
    let expected = "program(block(statement(if condition(odd sum(term(factor(x ))))then )). )";
    assert_eq!(trace("a.pl0", "if odd x then { nothing }."), (0, expected.into()));
    let picture =
        Sandbox::with("a.pl0", "! 1.").plsc("--emit=parse-trace --dump-format=dot a.pl0").ok();
    assert_eq!((picture.matches("label=\"'").count(), picture.matches("->").count()), (3, 8));
}

/// Whether the grammar derives every token of a valid program.
fn is_derived(name: &str, text: &str) -> bool {
    let language = Language::from_extension(name.rsplit('.').next().unwrap()).unwrap();
    let tokens = plsc_passes::lex(Arc::new(Source::new(name, text, language)));
    let steps = plsc_passes::derive(&tokens, u32::MAX);
    steps.iter().filter(|step| matches!(step, Derivation::Leaf(_))).count()
        == tokens.significant().count()
}

#[test]
fn the_grammars_derive_what_the_parsers_accept() {
    check(seeds(100), |sample| {
        prop_assert!(is_derived(sample.name, &sample.text()));
        Ok(())
    });
    for program in [
        "program p const a := -1; int x; array m[a, 2][3]; var b, c: array [2] of integer; d: integer; skip",
        "var write, until; procedure p; var a; writeln; begin write := 1; repeat until (until) > 0 end.",
        "function f(var a; b: integer): integer; f := b; if (1 < 2) then writeln else write (1 + 2) * f(1, 2).",
        "procedure p(); begin end begin p(); call print('a', 1); call read(x, y[1]); for x := 1 to 2 do x += 1 % -2 end.",
    ] {
        assert!(is_derived("a.pl0", program), "{program}");
    }
}
