//! Oberon-0: its tokens, names, types, meaning and built-ins.

use plsc::{Compilation, DumpFormat, Options};

use crate::support::{Sandbox, run};
use crate::verdicts::{findings, prints, reports, stops};

fn module(declarations: &str, body: &str) -> String {
    format!("MODULE M; {declarations}\nBEGIN {body}\nEND M.")
}

/// Asserts what a program prints, that every stage agrees, and that its dumps resume.
#[track_caller]
fn gives(text: &str, input: &str, output: &str) {
    prints("ob0", text, input, output);
    let sandbox = Sandbox::with("a.ob0", text);
    sandbox.fed("verify a.ob0", input).says(0, "agree");
    for dump in
        ["lex --dump-format=ron", "parse --dump-format=json", "coerce --dump-format=ron", "tac"]
    {
        sandbox.plsc(&format!("a.ob0 -o dump --dump-after={dump}")).ok();
        assert_eq!(sandbox.fed("run --engine=vm dump", input).ok(), output, "{dump}");
    }
}

/// Asserts the codes of a program's errors.
#[track_caller]
fn refuses(declarations: &str, body: &str, codes: &str) {
    reports("ob0 -A W0501 -A W0502", &module(declarations, body), codes);
}

#[test]
fn the_example_builds() {
    let sandbox = Sandbox::with("Polygon.Mod", include_str!("../examples/polygon.ob0"));
    sandbox.plsc("build Polygon.Mod -o polygon").ok();
    assert_eq!(
        run(&mut std::process::Command::new(sandbox.path("polygon")), b"").ok(),
        "  16   1\n"
    );
}

#[test]
fn a_first_module_decides_under_any_name() {
    assert_eq!(Sandbox::with("a.txt", module("", "Write(1)")).plsc("run a.txt").ok(), " 1");
    Sandbox::new().fed("check", "(* a *) MODULE M; END N.").says(1, "assumed to be Oberon-0");
    Sandbox::new().fed("check", "module M; END M.").says(1, "E0216");
}

#[test]
fn letter_case_matters() {
    let text = module(
        "VAR n, N, while, Begin: INTEGER;",
        "n := 1; N := 2; while := n; Begin := N; Write(while); Write(Begin)",
    );
    gives(&text, "", " 1 2");
    assert!(Sandbox::with("a.ob0", text).plsc("a.ob0").ok().contains("P01while := P01n"));
    refuses("VAR n: INTEGER;", "while n < 1 DO n := n div 2 end", "E0216 E0216 E0216");
    refuses("var n: array 2 of INTEGER;", "n[0] := 1", "E0216 E0216 E0216");
    refuses("VAR n: integer;", "n := 1; writeln", "E0301 E0301");
}

#[test]
fn comments_nest_and_a_char_is_an_integer() {
    gives(&module("(* a (* b *) c *)", "Write(\"A\" + 1)"), "", " 66");
    assert_eq!(findings("ob0", "MODULE M;\n (* a (* b *) END M."), ["2:2 E0104"]);
    refuses("", "Write(\"ab\")", "E0109");
    reports("ob0", "MODULE M; END M. rest", "W0201");
}

#[test]
fn a_name_hides_its_namesakes_from_where_it_is_written() {
    let inner = "CONST n = 2; PROCEDURE P; CONST a = n; n = 5; BEGIN Write(a); Write(n) END P;";
    gives(&module(inner, "P"), "", " 2 5");
    gives(
        &module(
            "CONST TRUE = 7; TYPE BOOLEAN = INTEGER; VAR Read: BOOLEAN;",
            "Read := TRUE; Write(Read)",
        ),
        "",
        " 7",
    );
    refuses("CONST n = 2; PROCEDURE P; CONST n = n; END P;", "", "E0301");
    refuses("TYPE T = RECORD next: T END;", "", "E0301");
    refuses("VAR INTEGER: INTEGER;", "", "E0304");
    refuses("TYPE T = INTEGER; VAR T: BOOLEAN;", "", "E0302");
    refuses("TYPE T = RECORD a, a: INTEGER END;", "", "E0302");
    refuses("TYPE T = INTEGER;", "Write(T)", "E0304");
}

#[test]
fn a_call_may_come_first_unless_the_name_is_visible() {
    let mutual = "PROCEDURE A(n: INTEGER); BEGIN IF n > 0 THEN B(n) END END A;
        PROCEDURE B(n: INTEGER); BEGIN Write(n); A(n - 1) END B;";
    gives(&module(mutual, "A(3)"), "", " 3 2 1");
    let hidden = "PROCEDURE A; BEGIN Write(1) END A; PROCEDURE Write(n: INTEGER); BEGIN WriteInt(n) END Write;";
    gives(&module(hidden, "A; Write(2)"), "", " 1   2");
}

#[test]
fn records_and_arrays_nest_and_pass_by_var() {
    let declarations = "TYPE P = RECORD on: BOOLEAN; v: ARRAY 2 OF INTEGER END;
        VAR g: RECORD n: INTEGER; e: RECORD END; m: ARRAY 2 OF ARRAY 3 OF P; f: ARRAY 3 OF BOOLEAN END; i: INTEGER;
        PROCEDURE Flip(VAR b: BOOLEAN); BEGIN b := ~b END Flip;
        PROCEDURE Set(VAR p: P; n: INTEGER); BEGIN p.v[1] := n; Flip(p.on) END Set;";
    let body = "Read(i); Set(g.m[1][i], 7); Flip(g.f[i]); g.n := 4;
        Write(g.m[1][2].v[1]); Write(g.m[1][2].v[0]); Write(ORD(g.m[1][2].on = g.f[2])); Write(ORD(g.f[1])); Write(g.n)";
    gives(&module(declarations, body), "2", " 7 0 1 0 4");
    stops("ob0", &module(declarations, body), "3", "", "5:27: subscript 3 is out of range 0..2");
}

#[test]
fn an_empty_array_has_no_subscript() {
    let text = module("VAR a: ARRAY 0 OF INTEGER; i: INTEGER;", "Read(i); a[i] := 1");
    for input in ["0", "1", "-1"] {
        stops(
            "ob0",
            &text,
            input,
            "",
            &format!("2:18: subscript {input} is out of range, as the array has no"),
        );
        Sandbox::with("a.ob0", &text).fed("verify a.ob0", input).says(0, "agree");
    }
}

#[test]
fn types_are_equal_by_name_except_in_a_parameter_list() {
    let types = "TYPE A = ARRAY 2 OF INTEGER; B = A; C = ARRAY 2 OF INTEGER; R = RECORD x: A; y: BOOLEAN END;
        VAR b: B; c: C; r: R;";
    for (parameter, argument, codes) in [
        ("A", "b", ""),
        ("A", "r.x", ""),
        ("A", "c", "E0407"),
        ("A", "(b)", "E0407"),
        ("ARRAY 2 OF INTEGER", "c", ""),
        ("ARRAY 3 OF INTEGER", "c", "E0407"),
        ("RECORD x: ARRAY 2 OF INTEGER; y: BOOLEAN END", "r", ""),
        ("RECORD x: C; y: BOOLEAN END", "r", "E0407"),
        ("RECORD y: BOOLEAN; x: A END", "r", "E0407"),
    ] {
        refuses(
            &format!("{types} PROCEDURE P(VAR p: {parameter}); END P;"),
            &format!("P({argument})"),
            codes,
        );
    }
    refuses(types, "b := r.x", "E0412");
    refuses(types, "IF r = r THEN END", "E0401");
    refuses(types, "r.z := 1; b.x := 1; r[0] := 1", "E0410 E0410 E0403");
    refuses(types, "r.y := 1; b[0] := TRUE; IF r.y < TRUE THEN END", "E0406 E0406 E0401");
    refuses(&format!("{types} PROCEDURE P(a: A); END P;"), "P(b)", "E0412");
}

#[test]
fn a_constant_expression_must_have_a_value() {
    gives(
        &module(
            "CONST a = -7 DIV 2; b = (a < 0) & ~FALSE; c = (-7) MOD 4;",
            "Write(a); Write(ORD(b)); Write(c)",
        ),
        "",
        " -3 1 1",
    );
    for wrong in ["1 DIV 0", "9223372036854775807 + 1", "ORD(TRUE)"] {
        refuses(&format!("CONST a = {wrong};"), "Write(a)", "E0411");
    }
    refuses("VAR n: INTEGER; a: ARRAY n OF INTEGER;", "", "E0411");
    refuses("VAR a: ARRAY -1 OF INTEGER;", "", "E0208");
    refuses("VAR i: INTEGER;", "FOR i := 1 TO 2 BY 0 DO END; CASE i OF i: END", "E0411 E0411");
    refuses("CONST n = 2; VAR a: ARRAY n OF INTEGER;", "a[n * 1] := 0", "E0413");
}

#[test]
fn a_remainder_is_never_negative() {
    let text = module(
        "VAR x, y: INTEGER;",
        "WHILE ~eot() DO Read(x); Read(y); Write(x MOD y); Write(x DIV y) END",
    );
    gives(&text, "7 2 -7 2 7 -2 -7 -2 -6 3", " 1 3 1 -4 1 -3 1 4 0 -2");
    gives(&text, "-1 -9223372036854775808", " 9223372036854775807 1");
    stops("ob0", &text, "-9223372036854775808 -1", " 0", "2:63: integer overflow");
    stops("ob0", &text, "7 0", "", "2:47: division by zero");
}

#[test]
fn for_stores_its_start_and_then_works_out_its_limit_once() {
    let body = "i := 9; FOR i := 1 TO i + 2 DO Write(i) END; Write(i); FOR i := 5 TO 1 BY -3 DO Write(i) END; Write(i)";
    gives(&module("VAR i: INTEGER;", body), "", " 1 2 3 4 5 2 -1");
}

#[test]
fn case_and_elsif_take_the_first_that_matches() {
    let body = "FOR i := 0 TO 5 DO
        CASE i OF 5..1: Write(9) | 1, 3..4: Write(1) | 3, 2: Write(2) END;
        IF i < 1 THEN WriteChar(\"a\") ELSIF i < 3 THEN WriteChar(\"b\") ELSIF i < 5 THEN ELSE WriteChar(\"c\") END END";
    gives(&module("VAR i: INTEGER;", body), "", "a 1b 2b 1 1c");
}

#[test]
fn a_module_without_begin_calls_its_commands() {
    let text = |mark: &str, body: &str| {
        format!(
            "MODULE M; PROCEDURE A; BEGIN Write(1) END A; PROCEDURE B(n: INTEGER); END B;
            PROCEDURE C{mark}; BEGIN Write(3) END C; {body} END M."
        )
    };
    gives(&text("", ""), "", " 1 3");
    gives(&text("*", ""), "", " 3");
    gives(&text("*", "BEGIN"), "", "");
    refuses("PROCEDURE P*(n: INTEGER); END P;", "", "E0217");
}

#[test]
fn the_built_ins_of_each_generation() {
    let body = "WriteHex(-1); WriteHex(4294967296); WriteInt(7); WriteInt(123, 2); WriteInt(-5, 1 + 2); WriteChar(-63); WriteLn";
    gives(&module("", body), "", " FFFFFFFF 0000000100000000   7123 -5A\n");
    let body = "OpenInput; WHILE ~eot() DO ReadInt(n); Write(n) END; OpenInput; Read(n); Write(n)";
    gives(&module("VAR n: INTEGER;", body), "2 -3 +4 ~ 5", " 2 -3 4 5");
    refuses(
        "",
        "Read(1); Write(TRUE); WriteLn(1); ORD(1); Write(WriteLn)",
        "E0407 E0401 E0405 E0304 E0304",
    );
    prints("ob0 --trace-stores=on", &module("VAR n: INTEGER;", "n := 3"), "", "          3\n");
}

#[test]
fn strict_names_what_wirth_does_not_have() {
    for (declarations, body, name) in [
        ("VAR i: INTEGER;", "FOR i := 1 TO 2 DO END", "`FOR`"),
        ("", "CASE 1 OF 1: END", "`CASE`"),
        (
            "PROCEDURE P(n: INTEGER); PROCEDURE Q; BEGIN n := 1 END Q; END P;",
            "",
            "a variable of an enclosing procedure",
        ),
        ("PROCEDURE P; BEGIN Q END P; PROCEDURE Q; END Q;", "", "a call before the declaration"),
        (
            "PROCEDURE P(VAR a: ARRAY 2 OF INTEGER); END P;",
            "",
            "a type written out in a parameter list",
        ),
        ("VAR a_b: INTEGER;", "", "`_` in a name"),
    ] {
        let sandbox = Sandbox::with("a.ob0", module(declarations, body));
        sandbox.plsc("check a.ob0").ok();
        sandbox
            .plsc("check --strict a.ob0")
            .says(1, &format!("{name} is an extension of Oberon-0"));
    }
}

#[test]
fn types_keep_to_the_limits() {
    let chain = |depth: usize| -> String {
        let types: String =
            (1..=depth).map(|it| format!("T{it} = RECORD f: T{} END; ", it - 1)).collect();
        module(
            &format!("TYPE T0 = INTEGER; {types} VAR v: T{depth};"),
            &format!("Write(v{})", ".f".repeat(depth)),
        )
    };
    prints("ob0", &chain(1000), "", " 0");
    reports("ob0", &chain(1001), "E0002");
    let written = |depth: usize| {
        format!("VAR v: {}INTEGER{};", "RECORD f: ".repeat(depth), " END".repeat(depth))
    };
    refuses(&written(1000), "", "");
    refuses(&written(1001), "", "E0002");
    let doubling: String =
        (1..=70).map(|it| format!("T{it} = RECORD a, b: T{} END; ", it - 1)).collect();
    refuses(&format!("TYPE T0 = RECORD END; {doubling}"), "", "E0002");
    refuses("VAR a, b: ARRAY 100000000 OF BOOLEAN;", "", "E0002");
}

#[test]
fn an_edit_of_a_type_reaches_the_procedures_that_use_it() {
    let text = module(
        "CONST n = 2; TYPE R = RECORD a: ARRAY n OF INTEGER; b: INTEGER END;
        PROCEDURE P; VAR r: R; BEGIN r.b := 1; CASE r.b OF n: END END P;",
        "P",
    );
    for (from, to) in [("n = 2", "n = 3"), ("RECORD a", "RECORD c, a")] {
        let fresh =
            |text: &str| Compilation::from_text("a.ob0", text, &Options::default()).unwrap();
        let (mut edited, at) = (fresh(&text), text.find(from).unwrap());
        let before = edited.dump("tac", DumpFormat::Text).unwrap();
        edited.edit(at..at + from.len(), to).unwrap();
        let after = edited.dump("tac", DumpFormat::Text).unwrap();
        assert_ne!(after, before);
        assert_eq!(after, fresh(&text.replace(from, to)).dump("tac", DumpFormat::Text).unwrap());
    }
}
