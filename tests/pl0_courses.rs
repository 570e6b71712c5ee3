//! What other courses add to PL/0: arrays, types, functions, `var` parameters and Pascal's `write`.

use plsc::{Compilation, DumpFormat, Options};

use crate::support::Sandbox;
use crate::verdicts::{findings, prints, reports, stops};

/// Each extension in a program that prints 1, with the words in which `--strict` refuses it.
const EXTENSIONS: &[(&str, &str)] = &[
    ("write 43 + 6 * -7.", "a sign on a factor"),
    ("const low = -4; write 5 + low.", "a sign in a constant"),
    ("if (2 > 1) then write 1.", "a condition in brackets"),
    ("if ((odd (1 + 2) * 3)) then write 1.", "a condition in brackets"),
    ("var i; for i := 1 to 1 do write i.", "`for`"),
    ("var i; for i := 1 downto 1 do write i.", "`for`"),
    ("var n; procedure p(var a; b); a := b; begin call p(n, 1); write n end.", "a `var` parameter"),
    ("var a[1]; begin a[1] := 1; write a[1] end.", "an array"),
    ("array a[1]; begin read a[0]; write a[0] end.", "`array`"),
    ("var a, b: integer; c: integer; write a + b + c + 1.", "a type in a declaration"),
    ("function f(n: integer): integer; f := n - 1; write f(2).", "a function"),
    ("procedure p; write 1; p().", "a call without `call`"),
    ("print 1.", "`print`"),
    ("call write(1).", "`call write`"),
    ("call writeln(1).", "`call writeln`"),
    ("var n; begin call read(n); write n end.", "`call read`"),
    ("begin skip; write 1 end.", "`skip`"),
    ("procedure p; begin write 1 end begin call p end.", "a procedure without its `;`"),
];

/// Asserts what a program prints, and that every stage agrees.
#[track_caller]
fn verified(flags: &str, text: &str, output: &str) {
    prints(&format!("pl0 {flags}"), text, "1", output);
    Sandbox::with("a.pl0", text).fed(&format!("verify a.pl0 {flags}"), "1").says(0, "agree");
}

#[test]
fn each_extension_works_and_strict_names_it() {
    for (text, name) in EXTENSIONS {
        verified("", text, "1\n");
        let refusal = format!("{name} is an extension of PL/0");
        Sandbox::with("a.pl0", text).plsc("check --strict a.pl0").says(1, &refusal);
    }
}

#[test]
fn a_declared_name_wins_over_a_new_word() {
    for word in "print skip to downto array of integer function".split(' ') {
        let text = format!("var {word}; begin {word} := 2; if {word} # 1 then ! {word} end.");
        prints("pl0 --strict", &text, "", "2\n");
    }
    for word in ["print", "write", "writeln", "read", "skip", "switch"] {
        prints("pl0", &format!("procedure {word}(n); ! n + 1; call {word}(1)."), "", "2\n");
    }
    prints("pl0", "procedure print(n); ! n + 1; print(1).", "", "2\n");
    prints("pl0", "procedure write(n); ! n + 1; write(1).", "", "1\n");
    reports("pl0", "procedure skip; ! 1; skip.", "E0201");
}

#[test]
fn a_bracket_that_starts_a_condition_may_hold_only_a_factor() {
    prints("pl0 --strict", "if ((1 + 2) * 3) - 1 = (8) then ! 1.", "", "1\n");
    reports("pl0", "if (1 + 2) then ! 1.", "E0201");
    reports("pl0", "if (1 < 2) + 1 = 2 then ! 1.", "E0201");
}

#[test]
fn to_works_its_limit_out_once() {
    let text = "var i, n; begin n := 2; for i := 1 to n do begin n := 9; ! i end;
        for i := i downto 2 do ! i; ! i end.";
    verified("", text, "1\n2\n3\n2\n1\n");
}

#[test]
fn var_holds_up_to_the_next_semicolon() {
    let text = "var x, y, z; procedure p(var a, b: integer; c); begin a := 1; b := 2; c := 3 end;
        begin p(x, y, z); write(x, y, z) end.";
    verified("", text, "1\n2\n0\n");
}

#[test]
fn an_array_runs_from_zero_to_its_size() {
    for declaration in
        ["m[n][3]", "m[2, 3]", "m: array [n] of array [3] of integer", "k: integer; m[2][3]"]
    {
        let text = format!(
            "const n = 2; var {declaration}; procedure p(var a); a := 7;
begin m[0][0] := 1; call p(m[2, 3]); read m[1][0];
! m[0, 0] + m[2][3]; ! m[m[1, 0]][0] end."
        );
        verified("", &text, "8\n1\n");
        stops("pl0", &text, "3", "8\n", "3:26: subscript 3 is out of range 0..2");
    }
    reports("pl0", "const n = -1; var a[n]; ! 1.", "E0208");
    reports("pl0", "var n, a[n]; ! 1.", "E0201");
    reports("pl0", "var a[9223372036854775807]; ! 1.", "E0002");
    reports("pl0", &format!("var a{}; ! 1.", "[0]".repeat(1001)), "E0002");
}

#[test]
fn an_element_is_found_once_when_it_is_updated_or_traced() {
    let text = "var a[2], calls; function next; begin calls += 1; next := calls end;
        begin a[next()] += 5; write(calls, a[1]) end.";
    verified("", text, "1\n5\n");
    verified("", "var a[2]; a[a[0]] := 2.", "          2\n");
}

#[test]
fn a_function_gives_what_was_last_assigned_to_its_name() {
    let text = "function fact(n: integer): integer;
        begin fact := 1; if n > 1 then fact := n * fact(n - 1) end;
        function inner: integer; procedure set; inner := 7; call set;
        function never(); skip;
        write(fact(5), inner(), never()).";
    verified("", text, "120\n7\n0\n");
    reports("pl0", "function f; f := 1; f := 2.", "E0304");
    reports("pl0", "function f; f := 1; call f.", "E0304");
}

#[test]
fn pascals_write_stays_on_its_line() {
    let text = "begin write('#', 1); print 2; writeln; writeln('a', 3); write 4; ! 5 end.";
    verified("--write=pascal", text, "#12\na3\n45\n");
    prints("pl0 --write=lines", text, "", "#\n1\n2\n\na\n3\n4\n5\n");
    assert_eq!(findings("pl0", text), ["1:13 W0205"]);
    reports("pl0 --write=lines", text, "");
    reports("pl0", "begin write 'a'; write 1 end.", "");
    reports("pl0", "begin write 1; writeln end.", "");
}

#[test]
fn dumps_and_snapshots_remember_the_way_of_writing() {
    let sandbox = Sandbox::with("a.pl0", "begin write 1; write 2 end.");
    sandbox.write("a.out", "12");
    for pass in ["lex", "cfg"] {
        sandbox
            .plsc(&format!("--write=pascal --dump-after={pass} --dump-format=json a.pl0 -o d"))
            .ok();
        assert_eq!(sandbox.plsc("run d").ok(), "12");
        sandbox.plsc("verify d").says(0, "agree");
    }
    sandbox.plsc("test --bless --write=pascal a.pl0").ok();
    sandbox.plsc("test a.pl0").says(0, "1 passed");
}

#[test]
fn what_is_still_refused_is_named() {
    for (text, construct) in [
        ("var c: char; ! 1.", "char"),
        ("var n: integer; x: real; ! n.", "real"),
        ("char c; ! 1.", "char"),
        ("function f: real; f := 1; ! f().", "real"),
        ("var n; case n of 1: ! 1.", "case"),
        ("var n; begin switch (n); ! n end.", "switch"),
        ("var n; begin n++; ! n end.", "++"),
        ("var n; begin --n; ! n end.", "--"),
        ("var n; begin n := n++; ! n end.", "++"),
        ("var n; while n < 1 do begin n += 1; break end.", "break"),
        ("function f; return 1; ! f().", "return"),
    ] {
        let ran = Sandbox::with("a.pl0", text).plsc("check --message-format=short a.pl0");
        let first = ran.err.lines().next().unwrap_or_default();
        assert!(first.ends_with(&format!("PL/0 has no `{construct}`")), "{text}: {}", ran.err);
    }
    reports("pl0", "procedure p; ! 1; p.", "E0201");
    reports("pl0", "procedure p; ! 1 begin call p end.", "E0202");
}

#[test]
fn an_edit_outside_a_procedure_can_change_how_it_parses() {
    let text = "const n = 2; var spare; procedure f; procedure g; f := 1; ; \
        procedure p; var a[n]; print(a[0]); call p.";
    for (from, to) in [("n = 2", "n = 3"), ("spare", "print"), ("procedure f", "function f")] {
        let fresh =
            |text: &str| Compilation::from_text("a.pl0", text, &Options::default()).unwrap();
        let (mut edited, at) = (fresh(text), text.find(from).unwrap());
        let before = edited.dump("parse", DumpFormat::Text).unwrap();
        edited.edit(at..at + from.len(), to).unwrap();
        let after = edited.dump("parse", DumpFormat::Text).unwrap();
        assert_ne!(after, before);
        assert_eq!(after, fresh(&text.replace(from, to)).dump("parse", DumpFormat::Text).unwrap());
    }
}
