//! PL/0: its tokens, its extensions, its meaning and its run-time errors.

use crate::verdicts::{findings, prints, reports, stops};

/// Each extension in a program that prints 1.
const EXTENSIONS: &[&str] = &[
    "program p; write 1.",
    "program p write 1",
    "const a := 1; write a.",
    "const a = 1; const b = 0; write a + b.",
    "var a; var b; write a + b + 1.",
    "int a; write a + 1.",
    "procedure p(); write 1; call p.",
    "procedure p; write 1; call p().",
    "procedure p(a, b); write a - b; call p(3, 2).",
    "var a; begin a += 5; a -= 2; a *= 3; a /= 9; write a end.",
    "if 1 = 2 then write 2 else write 1.",
    "if 1 <> 2 then write 1.",
    "repeat write 1; until 1 = 1.",
    "var i; for i := 1 step 1 until 1 do write i.",
    "var a; begin readln a; write a end.",
    "var a, b; begin read(a, b); write a end.",
    "writeln 1.",
    "write \"1\".",
    "! '1'.",
    "write 7 % 2.",
    "/* { */ write 1.",
    "(* } *) write 1.",
    "{ (* } write 1.",
    "write 1. // done",
    "# first\nwrite 1.",
];

#[test]
fn extensions_work_and_strict_refuses_each() {
    for text in EXTENSIONS {
        prints("pl0", text, "1 2", "1\n");
        assert!(findings("pl0 --strict", text).iter().any(|it| it.ends_with("E0213")), "{text}");
    }
    reports("pl0 --strict", "write(1, 2).", "E0213");
}

#[test]
fn strict_accepts_all_of_wirths_grammar() {
    let text = "const one = 1, two = 2; var a, b;
        procedure p; procedure q; ; begin call q; if odd a then ! -a; end;
        begin ? a; read b; while b # a do b := b - (+one * two / 2); call p; write (b) end.";
    prints("pl0 --strict", text, "3 5", "-3\n3\n");
}

#[test]
fn only_the_base_words_are_reserved() {
    for word in "program int else repeat until for step read readln write writeln _x1".split(' ') {
        let text =
            format!("var {word}; begin {word} := 2; if {word} # 1 then ! {word}; {word} := 0 end.");
        prints("pl0 --strict", &text, "", "2\n");
    }
    for word in "const var procedure call begin end if then while do odd".split(' ') {
        assert_eq!(findings("pl0", format!("var {word}; ."))[0], "1:5 E0201", "{word}");
    }
}

#[test]
fn every_character_of_a_name_counts_but_not_its_case() {
    let name = "n".repeat(300);
    prints("pl0", &format!("CONST {name}a = 1, {name}b = 2; Write {name}B."), "", "2\n");
}

#[test]
fn a_hash_compares_only_after_an_operand() {
    prints("pl0", "if (1) # 2 then # so\n if 1 # 2 then write 3.", "", "3\n");
    reports("pl0", "write 1 # so\n.", "E0201");
}

#[test]
fn a_bracket_after_write_is_a_list_unless_an_operator_follows() {
    prints(
        "pl0",
        "begin write (1 + 2) * 3 - 1; writeln; write (4, \"a b\") end.",
        "",
        "8\n\n4\na b\n",
    );
    reports("pl0", "write (1, 2) * 3.", "E0201");
}

#[test]
fn what_is_refused() {
    reports("pl0", "begin if 1 = 1 then write 1; else write 2 end.", "E0210");
    reports("pl0", "write 1. write 2.", "E0211");
    reports("pl0", "write 1", "E0201");
    reports("pl0", "{ { } } write 1.", "E0101");
    reports("pl0", "write 1. { open", "E0104");
    reports("pl0", "write 'open\n.", "E0103");
    reports("pl0", "var a; const b = 1; a := b.", "E0201");
    reports("pl0", "const a = - -1; write a.", "E0201");
    reports("pl0", "if 1 then write 1.", "E0201");
    reports("pl0", "procedure p; call q; procedure q; ; call p.", "E0301");
    reports("pl0", "procedure p; ; write p.", "E0304");
    reports("pl0", "var a; call a.", "E0304");
}

#[test]
fn division_cuts_toward_zero() {
    let text = "begin write((-7) / 2, (-7) % 2, 7 % (-2)); if odd -3 then write 9 end.";
    prints("pl0", text, "", "-3\n-1\n1\n9\n");
}

#[test]
fn parameters_pass_by_value() {
    prints("pl0", "var a; procedure p(b); b := 2; begin a := 1; call p(a); ! a end.", "", "1\n");
}

#[test]
fn for_works_out_its_step_and_limit_on_every_round() {
    let text =
        "var i, n; begin n := 9; for i := 1 step i until n do begin ! i; n -= 1 end; ! i end.";
    prints("pl0", text, "", "1\n2\n4\n8\n");
}

#[test]
fn a_program_without_output_prints_what_it_stores() {
    let text = "var i, n; procedure p(a); n := -a;
        begin read n; for i := 1 step 1 until 1 do call p(n) end.";
    prints("pl0", text, "5", "          1\n         -5\n          2\n");
    prints("pl0 --trace-stores=off", text, "5", "");
    prints("pl0 --trace-stores=on", "var n; begin n := 3; ! n end.", "", "          3\n3\n");
    prints("pls --trace-stores=on", "program p; var n: integer; begin n := 3 end.", "", "");
}

#[test]
fn run_time_errors() {
    let text = "var a, b; begin read(a, b); ! 1;\n! a / b;\n! a % b;\n! a - b end.";
    stops("pl0", text, "7 0", "1\n", "2:3: division by zero in 7 / 0");
    stops("pl0", text, "-9223372036854775808 -1", "1\n", "2:3: integer overflow");
    stops(
        "pl0",
        text,
        "-9223372036854775808 2",
        "1\n-4611686018427387904\n0\n",
        "4:3: integer overflow",
    );
    stops("pl0", text, "7", "", "1:17: missing input");
    stops("pl0", text, "7 x", "", "1:17: bad input");
    stops("pl0", "! 7 % 0.", "", "", "1:3: division by zero in 7 % 0");
    reports("pl0", "const none = 0; ! 7 % none.", "W0402");
}
