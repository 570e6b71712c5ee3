//! PLS: its twelve rules from both sides, its input and output, and its run-time errors.

use crate::support::Sandbox;
use crate::verdicts::{findings, prints, reports, stops};

/// A program whose statements are on line 2. The usual variables that they use are declared.
fn program(body: &str) -> String {
    let usual = ["i: integer;", "j: integer;", "x: real;", "c: char;", "a: array [3] of integer;"];
    let is_used = |name| body.split(|it: char| !it.is_alphanumeric()).any(|it| it == name);
    let declared: String = usual.into_iter().filter(|it| is_used(&it[..1])).collect();
    let var = if declared.is_empty() { "" } else { "var" };
    format!("program p; {var} {declared} begin\n{body}\nend.")
}

#[track_caller]
fn gives(body: &str, input: &str, output: &str) {
    prints("pls", &program(body), input, output);
}

#[track_caller]
fn refused(body: &str, codes: &str) {
    reports("pls", &program(body), codes);
}

#[test]
fn rule_1_blanks_line_ends_and_symbols_separate_words() {
    prints("pls", "program\np;var\ti:integer;begin i:=1;if(i=1)then write(i)end.", "", "1");
    refused("i := 1 2", "E0201");
    refused("i := 1; if i = 1 thenwrite(i)", "E0201");
}

#[test]
fn rule_2_a_real_has_digits_on_both_sides() {
    gives("write(0.5); write(5.0)", "", " 5.000000000000000e-01 5.000000000000000e+00");
    for real in [".5", "5.", "1e3", "1.5E-3"] {
        refused(&format!("x := {real}"), "E0106");
    }
}

#[test]
fn rule_3_strings_are_only_written() {
    gives(r#"write("it's {so} é"); writeln(""); write('''')"#, "", "it's {so} é\n'");
    refused(r#"c := "z""#, "E0205");
    refused(r#"write("y" + "z")"#, "E0205");
    refused(r#"write("say ""yes""")"#, "E0201");
    refused("write(\"two\nlines\")", "E0103 E0103");
    refused("write('é')", "E0109");
}

#[test]
fn rule_4_seven_characters_identify_a_name() {
    let text = "program p; var abcdefgh: integer; begin ABCDEFGX := 4; write(abcdefgh) end.";
    prints("pls", text, "", "4");
    reports("pls", text, "W0301");
    reports("pls", "program p; var abcdefg1, abcdefg2: real; begin end.", "E0303");
    reports("pls", "program p; var abcdef1, abcdef2: real; begin end.", "W0502 W0502");
}

#[test]
fn rule_4_a_name_carries_its_declarers_designator() {
    let text = "program p; var abcdefgh: integer;
        procedure q; var abcdefgh: integer;
          procedure r; begin abcdefgh := 2 end;
        begin r end;
        begin abcdefgh := 1; q end.";
    let code = Sandbox::with("a.pls", text).plsc("a.pls").ok();
    assert!(code.contains("P01ABCDEFG := 1") && code.contains("P02ABCDEFG := 2"), "{code}");
    assert!(!code.contains("P03ABCDEFG") && !code.contains("ABCDEFGH"), "{code}");
}

#[test]
fn rule_5_eof_and_eoln() {
    let body = "write(eoln); write(eof); readln; write(eoln); write(eof)";
    gives(body, "z\n\n", "FalseFalseTrueFalse");
    gives(body, "z", "FalseFalseTrueTrue");
    gives(body, "", "TrueTrueTrueTrue");
    refused("if eof(input) then", "E0201");
}

#[test]
fn rule_6_input_and_output_take_one_argument() {
    gives("readln(i); readln; read(j); writeln(i); writeln; write(j)", "1 2\n3\n4", "1\n\n4");
    for body in ["read", "write", "write()", "read(i, j)", "readln(i, j)", "writeln(1, 2)"] {
        refused(body, "E0206");
    }
    refused("read(1)", "E0201");
}

#[test]
fn rule_7_expressions_are_pascals() {
    gives("write(10 - 3 - 2); write(-2 * 3 + 1); write(2 + 3 * 4)", "", "5-514");
    gives("write('y' < 'z'); write((1 < 2) = (2 < 1)); write(not (1 = 1.0))", "", "TrueFalseFalse");
    gives("if 1 = 2 then if 2 = 2 then write(1) else write(2); write(3)", "", "3");
    gives("write((i <> 0) and (1 / i > 0)); write((i = 0) or (1 / i > 0))", "", "FalseTrue");
    refused("if 1 < 2 and 3 < 4 then", "E0212");
    refused("write('z' < 1)", "E0401");
    refused("i := 1 < 2", "E0406");
    refused("a[4 / 2] := 1", "E0404");
}

#[test]
fn rule_7_scopes_are_pascals() {
    let text = "program p; var p: integer;
        procedure show; begin write(p) end;
        procedure down(p: integer); var fresh: integer;
          procedure inner; begin write(p + fresh); fresh := 9 end;
        begin inner; if p > 1 then down(p - 1); show end;
        begin p := 7; down(2) end.";
    prints("pls", text, "", "2177");
    let later = "program p; procedure q; begin r end; procedure r; begin end; begin q end.";
    reports("pls", later, "E0301");
    reports("pls", "program p; procedure q(n: real); var n: real; begin end; begin end.", "E0302");
}

#[test]
fn rule_7_arrays_and_parameters_are_pascals() {
    let head = "program p; var m: array [2, 3] of integer; n: array [2] of array [1..3] of integer;
        procedure q(copy: array [3] of integer; var same, alias: array [3] of integer);
        begin same[1] := 5; copy[2] := 6; write(copy[1]); write(alias[1]) end;";
    let body =
        "m[1, 1] := 4; n := m; q(m[1], m[1], m[1]); m[2] := n[1]; write(m[1][2]); write(m[2, 1])";
    prints("pls", &format!("{head} begin {body} end."), "", "4504");
    reports("pls", &format!("{head} begin m := n[1] end."), "E0406");
    reports("pls", &format!("{head} begin q(m[1], (m[1]), n) end."), "E0407 E0407");
}

#[test]
fn rule_8_no_comments_and_no_files() {
    for comment in ["{ so }", "(* so *)", "/* so */", "// so"] {
        refused(comment, "E0105");
    }
    reports("pls", "program p(Output, input); begin end.", "");
    reports("pls", "program p(data); begin end.", "E0207");
}

#[test]
fn rule_8_integers_and_reals_convert() {
    gives("x := 3; write(x); i := -7 / 2; write(i)", "", " 3.000000000000000e+00-3");
    let passed = "program p; procedure q(n: integer); begin write(n) end; begin q(2.9) end.";
    prints("pls", passed, "", "2");
    for text in [passed, &program("i := 4 / 2")] {
        reports("pls", text, "W0401");
        reports("pls --strict", text, "E0213");
    }
    reports("pls --strict", &program("x := 1"), "");
}

#[test]
fn rule_9_keywords_are_reserved_and_whole_words() {
    let keywords = "program procedure var integer real char array of begin end if then else \
        while do read readln write writeln and or eoln eof not";
    for keyword in keywords.split(' ') {
        let found = findings("pls", format!("program {}; begin end.", keyword.to_uppercase()));
        assert_eq!(found, ["1:9 E0201"], "{keyword}");
    }
    for name in ["integers", "programs", "procedur", "for", "div", "const", "boolean"] {
        let text = format!("program p; var {name}: integer; begin {name} := 1; write({name}) end.");
        reports("pls", &text, "");
    }
}

#[test]
fn rule_9_what_only_pascal_has_is_named() {
    let bodies = [
        "for i := 1 to 2 do",
        "repeat i := 1 until eof",
        "i := 7 div 2",
        "i := 7 mod 2",
        "write(1:5)",
    ];
    bodies.into_iter().for_each(|body| refused(body, "E0209"));
    for head in ["const n = 1;", "var b: boolean;", "function f: real; begin f := 1 end;"] {
        reports("pls", &format!("program p; {head} begin end."), "E0209");
    }
}

#[test]
fn rule_10_subscripts_start_at_one() {
    gives("a[1] := 1; a[3] := 3; write(a[1] + a[2] + a[3])", "", "4");
    let text = program("read(i); a[i] := 1");
    stops("pls", &text, "0", "", "2:12: subscript 0 is out of range 1..3");
    stops("pls", &text, "4", "", "2:12: subscript 4 is out of range 1..3");
    for size in ["0..3", "2..3", "-1..3", "0"] {
        reports("pls", &format!("program p; var a: array [{size}] of real; begin end."), "E0208");
    }
}

#[test]
fn rule_11_operators_do_not_follow_each_other() {
    gives("write(4 + (-3)); write(1 > -1)", "", "1True");
    for sum in ["4+-3", "4 * -3", "- -3", "4 ** 3"] {
        refused(&format!("i := {sum}"), "E0204");
    }
}

#[test]
fn rule_12_a_number_has_ten_characters() {
    gives("write(9999999999); write(1234567.25)", "", "9999999999 1.234567250000000e+06");
    refused("i := 10000000000", "E0107");
    refused("x := 1234567.125", "E0107");
}

#[test]
fn text_after_the_final_dot_is_ignored() {
    for rest in [" \"junk { $", "."] {
        reports("pls", &format!("program p; begin end.{rest}"), "W0201");
    }
}

#[test]
fn reals_are_written_as_in_gnu_pascal() {
    gives("writeln(-0.5); writeln(-0.0)", "", "-5.000000000000000e-01\n 0.000000000000000e+00\n");
    gives("read(x); x := x * x; write(x); write(-x); write(x - x)", "1e200", " Inf-Inf NaN");
}

#[test]
fn reading_takes_the_longest_number_and_leaves_the_rest() {
    gives("read(i); read(c); read(j); write(i); write(c); write(j)", " \n-12z\n+7", "-12z7");
    gives("read(i); read(c); write(i); write(c)", "3.5", "3.");
    gives(
        "while not eof do begin readln(x); i := x * 10; write(i) end",
        "5\n5.\n.5\n1e3",
        "5050510000",
    );
}

#[test]
fn a_line_end_reads_as_one_blank() {
    gives("while not eof do begin read(c); write(c) end; readln", "y\r\nz\n", "y z ");
}

#[test]
fn run_time_errors_name_the_cause_the_values_and_the_place() {
    let stop = |body: &str, input, error| {
        stops("pls", &program(&format!("write(1); {body}")), input, "1", error);
    };
    let largest = "9223372036854775807";
    stop("read(i); j := i + 1", largest, "2:25: integer overflow in 9223372036854775807 + 1");
    stop("read(i); j := i * 2", largest, "2:25: integer overflow in 9223372036854775807 * 2");
    stop("read(i); j := -i", "-9223372036854775808", "2:25: integer overflow in -(");
    stop("x := 1 / 0", "", "2:16: division by zero in 1.0 / 0.0");
    stop("read(x); i := x", "1e19", "2:25: the real 1.0E19 is too large for an integer");
    stop("read(x); x := x * x; i := x - x", "1e200", "2:37: the real is not a number (NaN)");
    stop("read(i)", "ten", "2:11: bad input: expected an integer, found \"ten\"");
    stop("read(i)", "9223372036854775808", "2:11: bad input");
    stop("read(x)", " \n", "2:11: missing input");
    stop("read(c)", "", "2:11: missing input");
    let endless = "program p; procedure q; begin\nq; write(1) end; begin q end.";
    stops("pls", endless, "", "", "1:22: runaway recursion");
}

#[test]
fn only_a_read_that_no_path_has_assigned_is_a_warning() {
    refused("if eof then i := 1; write(i)", "");
    refused("while eof do begin write(i); i := 1 end", "");
    refused("if eof then i := 1 else write(i)", "W0501");
    refused("i := i + 1", "W0501");
}

#[test]
fn hundreds_of_variables_bring_no_false_warning() {
    let each = |pattern: &str| -> String {
        (0..300).map(|n| pattern.replace('#', &n.to_string())).collect()
    };
    let [names, stores, loads] = ["v#, ", "if eof then v# := 1;", "write(v#);"].map(each);
    let text =
        format!("program p; var {names} last: real; begin {stores} {loads}\nwrite(last) end.");
    assert_eq!(findings("pls", text), ["2:1 W0501"]);
}
