//! The catalogue of diagnostics, and the ways in which they are shown.

use plsc::{Compilation, Options};
use plsc_ir::Code;
use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::verdicts::findings;

const CATALOGUE: &str = include_str!("../docs/diagnostics.md");

/// Each section's code, and its examples as what follows the fence and the text.
fn sections() -> impl Iterator<Item = (&'static str, Vec<(&'static str, &'static str)>)> {
    CATALOGUE.split("\n### ").skip(1).map(|section| {
        let examples = section.split("```").skip(1).step_by(2);
        (&section[..5], examples.map(|it| it.split_once('\n').unwrap()).collect())
    })
}

#[test]
fn every_code_has_a_section() {
    let documented: Vec<_> = sections().map(|(code, _)| code).collect();
    assert_eq!(documented, Code::ALL.iter().map(|it| it.id()).collect::<Vec<_>>());
}

#[test]
fn each_faulty_example_gives_just_its_code_and_its_twin_nothing() {
    for (code, examples) in sections() {
        let codes = |&(fence, text): &(&str, &str)| -> Vec<String> {
            let found = findings(fence, text);
            found.iter().map(|it| it.split_once(' ').unwrap().1.into()).collect()
        };
        assert_eq!(examples.iter().map(codes).collect::<Vec<_>>(), [vec![code], vec![]], "{code}");
    }
}

#[test]
fn explain_prints_the_rule_and_both_examples() {
    let sandbox = Sandbox::new();
    let text = sandbox.plsc("explain e0204").ok();
    for part in ["E0204: two operators", "rule 11", "4 + -3", "4 + (-3)"] {
        assert!(text.contains(part), "{text}");
    }
    assert!(!text.contains("```") && !text.contains("E0205"), "{text}");
    sandbox.plsc("explain E0002").says(0, "255 deep");
    sandbox.plsc("explain E9999").says(2, "no diagnostic `E9999`");
}

const MISSPELLED: &str = "var total;\nbegin\n  totl := 1\nend.\n";

#[test]
fn the_human_format_has_the_line_the_rule_and_the_suggestion() {
    let expected = "\
error[E0301]: `totl` is not declared
 --> a.pl0:3:3
  |
3 |   totl := 1
  |   ^^^^ not found in this scope
  |
  = rule: a name is declared before it is used
help: did you mean `total`?
  |
3 |   total := 1
  |      +

note: `plsc explain E0301` has an example
";
    let ran = Sandbox::with("a.pl0", MISSPELLED).plsc("check a.pl0");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (1, "", expected));
}

#[test]
fn the_short_format_is_one_line() {
    let ran = Sandbox::with("a.pl0", MISSPELLED).plsc("check a.pl0 --message-format=short");
    assert_eq!(ran.err, "a.pl0:3:3: error[E0301]: `totl` is not declared\n");
}

#[test]
fn the_json_format_has_every_part() {
    let ran = Sandbox::with("a.pl0", MISSPELLED).plsc("check a.pl0 --message-format=json");
    let expected = json!({
        "file": "a.pl0", "line": 3, "column": 3, "end_line": 3, "end_column": 7,
        "severity": "error", "code": "E0301", "message": "`totl` is not declared",
        "label": "not found in this scope", "rule": "a name is declared before it is used",
        "help": "did you mean `total`?", "related": [], "notes": [],
        "fix": { "line": 3, "column": 3, "end_line": 3, "end_column": 7, "replacement": "total" },
    });
    assert_eq!(serde_json::from_str::<Value>(&ran.err).unwrap(), expected);
}

#[test]
fn warnings_can_be_silenced_or_denied() {
    let sandbox = Sandbox::with("a.pl0", "var spare, n; write n.");
    sandbox.plsc("check a.pl0").says(0, "warning[W0502]");
    sandbox.plsc("check a.pl0 --deny-warnings").says(1, "error[W0502]");
    let ran = sandbox.plsc("check a.pl0 -A W0502");
    assert!(ran.err.contains("W0501") && !ran.err.contains("W0502"), "{ran:?}");
    let ran = sandbox.plsc("run a.pl0 -A W0501 -A W0502 --deny-warnings");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (0, "0\n", ""));
    assert_eq!(sandbox.plsc("run a.pl0 --deny-warnings").out, "");
    assert_eq!(sandbox.plsc("check a.pl0 -A E0301").status, 2);
}

#[test]
fn a_hundred_are_shown_and_the_rest_counted() {
    let check = |count: usize| {
        let body: String = (0..count).map(|n| format!("v{n} := 1;\n")).collect();
        let sandbox = Sandbox::with("a.pl0", format!("begin {body} end."));
        sandbox.plsc("check a.pl0 --message-format=short").err
    };
    assert_eq!(check(100).lines().count(), 100);
    let capped = check(130);
    assert_eq!(capped.matches("error[").count(), 100);
    assert!(capped.ends_with("note: 30 more not shown, of 130 in all\n"), "{capped}");
}

#[test]
fn warnings_do_not_crowd_out_an_error() {
    let text =
        format!("program p; var i: integer; begin\n{}i := j end.", "i := 0.5;\n".repeat(120));
    Sandbox::with("a.pls", text).plsc("check a.pls --message-format=short").says(1, "E0301");
}

#[test]
fn a_fix_makes_the_program_right() {
    let pls = |body| ("a.pls", format!("program p;\nvar total: real;\nbegin\n{body}\nend."));
    let pl0 = |text: &str| ("a.pl0", text.to_owned());
    let pl22 = |body| ("a.pl22", format!("PROGRAM p;\nLABEL l;\nBEGIN\nl: {body}\nEND."));
    let programs = [
        pls("total = 1"),
        pls("totl := 1"),
        pls("total := .5"),
        pls("total := 5."),
        pls("total := 1e3"),
        pls("total := 1\ntotal := 2"),
        pls("total := (1 + 2"),
        pls("total := 1 – 2"),
        pls("total := 1；total := 2"),
        pls("read(total) { in metres }"),
        pls("read(total); write('it''s')"),
        pls("read(total); if total == 1 then writeln"),
        pls("read(total); if total := 1 then writeln"),
        pls("read(total); if total = 1 writeln"),
        pls("read(total); if total = 1 do writeln"),
        pls("read(total); if total = 1 thn writeln"),
        pls("read(total); whille total > 1 do read(total)"),
        pls("read(total); if eof then writeln; else writeln"),
        pl0("procedure p; write 1; begin p end."),
        pl0("write 1"),
        pl0("write 1;"),
        pl0("write “two words”."),
        pls("read(total); if 'y' = \"y\" then writeln"),
        pls("total : = 1"),
        pls("total =: 1"),
        pls("read(total); if total => 1 then writeln"),
        pls("read(total); if eof then writeln elseif eoln then writeln"),
        pls("read(total); writln(\"hello\")"),
        pls("read(total); print(total)"),
        pl22("WRITELN(1); GO_TO l"),
        pl22("GO_TO l;"),
        pl22("GOTO l"),
        pl22("WHILE 1 < 2 DO GO_TO l"),
    ];
    for (name, text) in programs {
        let mut program = Compilation::from_text(name, &text, &Options::default()).unwrap();
        let [only] = &program.diagnostics()[..] else {
            panic!("{text}: {:#?}", program.diagnostics())
        };
        let fix = only.fix.clone().unwrap_or_else(|| panic!("{text}: {only:#?}"));
        program.edit(fix.range, &fix.replacement).unwrap();
        assert_eq!(program.diagnostics(), [], "{text} became {}", program.text());
    }
}

#[test]
fn the_habits_of_other_languages_get_help() {
    let pls = |body| ("a.pls", format!("program p; var n: integer; begin {body} end."));
    let pl0 = |body| ("a.pl0", format!("var n; begin {body}\nend."));
    let pl22 = |body| ("a.pl22", format!("PROGRAM p; BEGIN {body} END."));
    for ((name, text), words) in [
        (pls("while not eof(input) do read(n)"), "`eof` takes no argument"),
        (pls("if eof then { n := 1 }"), "between `begin` and `end`"),
        (
            ("a.pls", "program p; procedure q(); begin end; begin q end.".into()),
            "leave out the brackets",
        ),
        (pl0("n := (n > 0)"), "a whole condition"),
        (pl22("IF (n < 3) THEN n := 1"), "no brackets"),
        (pl0("n := n mod 2"), "`%`"),
        (pl0("n := 2 # two"), "start a comment with `//`"),
        (pl22("n := 7 DIV 2"), "`/` gives an integer"),
        (pl22("/* one */ n := 1"), "a comment is"),
        (pl22("PRINTLN(1, 2)"), "one item"),
        (
            ("a.pl22", "PROGRAM p; VAR a: ARRAY [1..5] OF INTEGER; BEGIN a[1] := 1 END.".into()),
            "just the size",
        ),
    ] {
        let found = Compilation::from_text(name, &text, &Options::default()).unwrap().diagnostics();
        let [only] = &found[..] else { panic!("{text}: {found:#?}") };
        assert!(
            only.fix.is_none() && only.help.as_ref().is_some_and(|it| it.contains(words)),
            "{text}: {only:#?}"
        );
    }
}

#[test]
fn independent_mistakes_are_all_reported() {
    let text = "program p;
var n: integer; c: char;
procedure q(var x: real);
begin
  x = 1.0;
  x := missing
end;
begin
  n := 4 + * 3;
  c := n;
  q(n);
  n := .5;
  if n then writeln
end.";
    let expected = [
        "5:5 E0203",
        "6:8 E0301",
        "9:12 E0204",
        "10:8 E0406",
        "11:5 E0407",
        "12:8 E0106",
        "13:6 E0402",
    ];
    assert_eq!(findings("pls", text), expected);
}

#[test]
fn forgotten_semicolons_hide_nothing() {
    let text = "program p;\nvar n: integer\nbegin\n n := 1\n n := m\n n := 'c'\nend;";
    let expected = ["3:1 E0202", "5:2 E0202", "5:7 E0301", "6:2 E0202", "6:7 E0406", "7:4 E0201"];
    assert_eq!(findings("pls", text), expected);
}

#[test]
fn one_mistake_gives_one_message() {
    let cases = [
        ("var n: integer; begin n := m; n := m + 1; writeln(m) end.", "E0301"),
        ("var n: intger; begin n := 'c'; n[1] := 2; writeln(n + 1) end.", "E0201"),
        ("var a b: integer; begin a := 1; b := 2 end.", "E0201"),
        ("var n: integer; n: char; begin n := 1; n := 'c' end.", "E0302"),
        ("var n: integer; begin n := ('a' + 1) * 2 - 3 end.", "E0401"),
        ("procedure q(a: integer b: real); begin a := b end; begin q(1, 2.0) end.", "E0201"),
        ("begin\n var n: integer;\n n := 1\nend.", "E0201"),
        ("var n: integer;\n n := 1;\n writeln(n)\nend.", "E0201"),
        ("var n: ; integer\n x: real;\n c: char;\nbegin n := 1; x := n end.", "E0201"),
        ("begin writeln { never closed\nend.", "E0105"),
        ("begin if eof then begin writeln; writeln end.", "E0201"),
    ];
    for (rest, code) in cases {
        let found = findings("pls", format!("program p; {rest}"));
        assert!(found.len() == 1 && found[0].ends_with(code), "{rest}: {found:?}");
    }
}
