//! PL22: its six token rules from both sides, its extensions, its meaning and its run-time errors.

use crate::support::Sandbox;
use crate::verdicts::{findings, prints, reports, stops};

/// Asserts the token listing, given with `=` for each tab and `|` after each line.
#[track_caller]
fn lists(text: &str, expected: &str) {
    let listing = Sandbox::new().fed("--emit=tokens", text).ok();
    assert_eq!(listing.replace('\t', "=").replace('\n', "|"), expected);
}

/// A program whose statements are on line 2.
fn program(head: &str, body: &str) -> String {
    format!("PROGRAM p; {head} BEGIN\n{body}\nEND.")
}

#[track_caller]
fn gives(head: &str, body: &str, output: &str) {
    prints("pl22", &program(head, body), "", &(output.replace(' ', "\n") + "\n"));
}

#[track_caller]
fn refused(head: &str, body: &str, codes: &str) {
    reports("pl22", &program(head, body), codes);
}

#[test]
fn rule_1_names() {
    lists("a_B|9 _a 9a\nb", "50=a_B|9|99=_|50=a|51=9|50=a|50=b|");
    let twenty = "abcdefghijklmnopqrst";
    lists(&format!("{twenty} {twenty}uv w"), &format!("50={twenty}|50={twenty}|50=w|"));
    refused("", &format!("{twenty} := 1"), "");
    refused("", &format!("{twenty}u := 1"), "W0101");
    gives("", &format!("{twenty}u := 1; PRINTLN({})", twenty.to_uppercase()), "1");
}

#[test]
fn rule_2_numbers() {
    lists("12 12. 1.5 109.E+10 2.5e-3", "51=12|52=12.|52=1.5|52=109.E+10|52=2.5e-3|");
    lists("12E5 12.E 1.E+ .5", "51=12|50=E5|52=12.|50=E|52=1.|50=E|32=+|48=.|51=5|");
    lists("1234567890123456 1234567890123456.5", "51=123456789012345|52=123456789012345|");
    refused("", "PRINTLN(123456789012345)", "");
    refused("", "PRINTLN(1234567890123456)", "W0102");
    gives("", "PRINTLN(1234567890123456.5); PRINTLN(1.50000000000E+12)", "123456789012345.0 1.5");
}

#[test]
fn rule_3_strings() {
    lists("\"a {b} 'c'\" \"\" \"open;\nx", "53=a {b} 'c'|53=|99=open;|50=x|");
    refused("", "PRINTLN(\"open)", "E0103");
}

#[test]
fn rule_4_comments() {
    lists("a { *) \n } b (* } { *) c (*) *) d } { e", "50=a|50=b|50=c|50=d|99=}|");
    refused("", "n { so } := (* and\nso *) 1", "");
    reports("pl22", "PROGRAM p; BEGIN n := 1 { END.", "E0201 W0103");
}

#[test]
fn rules_5_and_6_words_and_symbols_have_their_codes() {
    let words = "GO_TO integer To DO IF THEN ELSE FOR OF PRINTLN READLN BEGIN END VAR DOWHILE \
        PROGRAM LABEL REPEAT UNTIL PROCEDURE DOWNTO FUNCTION RETURN FLOAT STRING ARRAY";
    for (text, first) in [(words, 0), ("/ * + - ( ) ; := > < >= <= = <> , [ ] : .", 30)] {
        let tokens = text.split(' ').zip(first..).map(|(it, code)| format!("{code}={it}|"));
        lists(text, &tokens.collect::<String>());
    }
    lists("DOWNTTO GOTO WHILE ENDS", "20=DOWNTTO|50=GOTO|50=WHILE|50=ENDS|");
    lists("<>= : = $#é", "43=<>|42==|47=:|42==|99=$|99=#|99=é|");
    refused("", "n := 1 $", "E0101");
}

#[test]
fn extensions_work_and_strict_refuses_each() {
    let extensions = [
        ("VAR a: ARRAY [2] OF STRING;", "a[1] := \"1\"; PRINTLN(a[1])"),
        ("VAR a: ARRAY [2] OF FLOAT;", "a[1] := 1.5; n := a[1]; PRINTLN(n)"),
        ("PROCEDURE q(VAR a: INTEGER; b: INTEGER); BEGIN a := b END;", "q(n, 1); PRINTLN(n)"),
        ("FUNCTION f: INTEGER; BEGIN RETURN 1.5 END;", "PRINTLN(f)"),
        ("", "REPEAT n := 1; PRINTLN(n) UNTIL n = 1"),
        ("", "FOR n := 1 DOWNTO 1 DO PRINTLN(n)"),
        ("", "PRINTLN(1); RETURN; PRINTLN(2)"),
        ("", "PRINTLN(1);"),
    ];
    for (head, body) in extensions {
        gives(head, body, "1");
        let found = findings("pl22 --strict", program(head, body));
        assert!(found.iter().any(|it| it.ends_with("E0213")), "{head} {body}");
    }
}

#[test]
fn strict_accepts_all_of_the_courses_grammar() {
    let head = "LABEL k, l; VAR a: ARRAY [2] OF INTEGER; VAR s: STRING; x: FLOAT;";
    let body = "k: l: READLN(s); FOR a[0] := 1 TO 2 DO REPEAT x := x + 1 UNTIL x > 0;
        DOWHILE x < 3 x := x + 1; DOWHILE x < 4 DO BEGIN x := x + 1 END;
        IF s = \"again\" THEN GO_TO l ELSE PRINTLN(x)";
    prints("pl22 --strict", &program(head, body), "again\nstop\n", "6.0\n");
}

#[test]
fn an_undeclared_variable_is_an_integer_of_the_main_program() {
    let head = "PROCEDURE q; BEGIN n := 7 / 2 END;";
    gives(head, "q; PRINTLN(n)", "3");
    refused(head, "q; PRINTLN(n)", "");
    refused(&format!("VAR m: INTEGER; {head}"), "q; m := n + N", "W0302");
    refused("", "a[0] := 1", "E0301");
}

#[test]
fn there_is_no_empty_statement() {
    refused("", "", "E0201");
    refused("", "n := 1;; n := 2", "E0201");
    reports("pl22", "PROGRAM p; BEGIN n := 1 END. $", "W0201");
}

#[test]
fn for_works_out_both_bounds_once_and_first() {
    gives("", "n := 2; FOR i := 1 TO n DO n := 9; PRINTLN(i)", "3");
    gives("", "i := 2; FOR i := 1 TO i DO PRINTLN(i)", "1 2");
    gives("", "FOR i := 2.9 DOWNTO 1.9 DO PRINTLN(i); PRINTLN(i)", "2 1 0");
    gives("", "FOR i := 5 TO 1 DO n := 1; PRINTLN(i)", "5");
}

#[test]
fn a_jump_into_a_for_that_never_started_sees_only_a_literal_limit() {
    gives("LABEL l;", "GO_TO l; FOR i := 1 TO 2 DO l: PRINTLN(i)", "0 1 2");
    gives("LABEL l;", "n := 2; GO_TO l; FOR i := 1 TO n DO l: PRINTLN(i)", "0");
}

#[test]
fn labels_are_declared_and_reached_from_their_own_routine() {
    let body = "IF n = 0 THEN GO_TO b; a: PRINTLN(n); b: n := n + 1; IF n < 3 THEN GO_TO a";
    gives("LABEL a, b;", body, "1 2");
    refused("", "l: n := 1", "E0301");
    refused("LABEL l;", "l: n := 1", "W0502");
}

#[test]
fn operands_go_left_to_right_after_the_target() {
    let head = "VAR n: INTEGER; a: ARRAY [2] OF INTEGER;
        FUNCTION next: INTEGER; BEGIN n := n + 1; RETURN n END;";
    gives(head, "PRINTLN(n + next * 10 + n)", "11");
    gives(head, "a[n] := next; PRINTLN(a[0]); PRINTLN(a[1.9])", "1 0");
    refused(head, "next", "E0304");
}

#[test]
fn strings_compare_but_have_no_arithmetic() {
    gives("VAR s, t: STRING;", "s := \"b\"; IF t < s THEN IF s > \"ab\" THEN PRINTLN(s)", "b");
    refused("", "PRINTLN(\"a\" + \"b\")", "E0401");
    refused("", "n := \"1\"", "E0406");
}

#[test]
fn a_float_prints_as_its_shortest_decimal() {
    let values = ["16.375", "0.", "0.1 + 0.2", "1.E15", "1.E16", "0.00001", "7.65E-11", "-1.E999"];
    let expected = "16.375 0.0 0.30000000000000004 1000000000000000.0 1.0E16 0.00001 7.65E-11 -Inf";
    gives("", &values.map(|it| format!("PRINTLN({it})")).join(";"), expected);
}

#[test]
fn readln_reads_one_value_and_skips_the_rest() {
    let text = program("VAR s: STRING;", "READLN(n); READLN(s); PRINTLN(n); PRINTLN(s)");
    prints("pl22", &text, "1 2\r\n two words\r\n", "1\n two words\n");
}

#[test]
fn run_time_errors() {
    let text = program("VAR a: ARRAY [2] OF INTEGER;", "READLN(n); a[n] := 1 / n");
    stops("pl22", &text, "2", "", "2:14: subscript 2 is out of range 0..1");
    stops("pl22", &text, "0", "", "2:20: division by zero in 1 / 0");
    stops("pl22", &program("VAR s: STRING;", "READLN(s)"), "", "", "2:1: missing input");
    let text = program("FUNCTION f: FLOAT; BEGIN PRINTLN(1)\nEND;", "PRINTLN(f)");
    stops("pl22", &text, "", "1\n", "2:1: the function reached its end without RETURN");
}
