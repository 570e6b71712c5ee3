//! Which queries an edit runs again, and that the results are those of a fresh compile.

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;
use plsc::{Compilation, DumpFormat, Options};

use crate::support::Sandbox;

const PLS: &str = "\
program shop;
var total: integer; rate: real;
procedure add(amount: integer);
  procedure twice;
  begin amount := amount * 2 end;
begin twice; total := total + amount end;
procedure tax;
begin rate := 0.5; total := total * rate end;
procedure buy;
begin add(3); writeln(\"bought\") end;
begin buy; tax; writeln(total) end.
";

const PL0: &str = "\
const top = 9;
var x, y; # the state
procedure up; x := x + 1;
procedure down(by);
  procedure half; if by # 0 then y := y / 2 else y := 0;
begin { twice } call half; y -= by end;
begin repeat call up until x > top; call down(x) end.
";

const PL22: &str = "\
PROGRAM Demo;
LABEL Done;
VAR sum: FLOAT;
PROCEDURE Up; BEGIN count := count + 1 END;
FUNCTION Half(n: INTEGER): FLOAT;
BEGIN (* exact *) RETURN n * 5.E-1 END;
PROCEDURE Show; BEGIN PRINTLN(sum) END;
BEGIN Up; sum := Half(count); IF sum > 1 THEN GO_TO Done; Show; Done: PRINTLN(\"end\") END.
";

/// The passes that an edit runs again after parsing, by procedure.
struct Reruns(BTreeMap<String, Vec<String>>);

impl Reruns {
    fn of(extension: &str, options: &str, text: &str, from: &str, to: &str) -> Self {
        assert!(text.contains(from));
        let sandbox = Sandbox::with(&format!("old.{extension}"), text);
        sandbox.write(&format!("new.{extension}"), text.replacen(from, to, 1));
        let ran =
            sandbox.plsc(&format!("diff old.{extension} new.{extension} --queries {options}"));
        assert!(!ran.err.contains("error"), "{}", ran.err);
        let mut reruns = BTreeMap::<_, Vec<_>>::new();
        for line in ran.err.lines().filter_map(|line| line.strip_prefix("ran ")) {
            let (pass, procedure) = line.split_once(' ').unwrap();
            reruns.entry(procedure.to_owned()).or_default().push(pass.to_owned());
        }
        assert_eq!(reruns.remove("-").unwrap(), ["lex", "parse"]);
        Self(reruns)
    }

    fn procedures(&self) -> Vec<&str> {
        self.0.keys().map(String::as_str).collect()
    }
}

#[test]
fn a_body_edit_reruns_that_procedures_passes_and_no_others() {
    let passes = Compilation::from_text("a.pls", PLS, &Options::default()).unwrap().passes();
    for (extension, text, from, to, procedure) in [
        ("pls", PLS, "* 2", "* 3 + total", "main.add.twice"),
        ("pls", PLS, "total + amount", "amount", "main.add"),
        ("pls", PLS, "buy; tax", "tax; buy", "main"),
        ("pl0", PL0, "x + 1", "x + y", "main.up"),
        ("pl22", PL22, "5.E-1", "count", "main.Half"),
    ] {
        let reruns = Reruns::of(extension, "", text, from, to);
        assert_eq!(reruns.procedures(), [procedure]);
        assert_eq!(reruns.0[procedure], passes[2..]);
    }
}

#[test]
fn an_unchanged_result_stops_an_edit() {
    let renamed = PL0.replace("top", "most");
    let reruns = Reruns::of("pl0", "-O", PL0, PL0, &renamed);
    assert_eq!(reruns.procedures(), ["main"]);
    assert_eq!(reruns.0["main"], ["resolve", "typecheck", "coerce", "constants"]);
}

#[test]
fn the_first_output_statement_of_a_pl0_program_reruns_every_procedure() {
    let reruns = Reruns::of("pl0", "", PL0, "x := x + 1", "! x");
    assert_eq!(reruns.procedures(), ["main", "main.down", "main.down.half", "main.up"]);
    let writing = PL0.replace("y -= by", "! by");
    assert_eq!(Reruns::of("pl0", "", &writing, "x := x + 1", "! x").procedures(), ["main.up"]);
}

#[test]
fn a_new_undeclared_pl22_variable_reruns_the_main_program_too() {
    let reruns = Reruns::of("pl22", "", PL22, "PRINTLN(sum)", "PRINTLN(fresh)");
    assert_eq!(reruns.procedures(), ["main", "main.Show"]);
}

#[test]
fn blanks_and_comments_rerun_nothing_after_parsing() {
    for options in ["", "-O"] {
        for (extension, text, from, to) in [
            ("pls", PLS, "begin twice;", "\n\nbegin\n\ttwice ;"),
            ("pl0", PL0, "{ twice }", "// once\n"),
            ("pl22", PL22, "LABEL", "{ a\nb } LABEL"),
        ] {
            assert!(Reruns::of(extension, options, text, from, to).0.is_empty());
        }
    }
}

#[test]
fn blanks_move_the_messages_all_the_same() {
    let mut program = Compilation::from_text("a.pls", PLS, &Options::default()).unwrap();
    let place = |program: &Compilation| {
        let warning = program.diagnostics().into_iter().find(|it| it.code == "W0401").unwrap();
        (warning.location.line, warning.location.column)
    };
    let ((line, column), inside) = (place(&program), PLS.find("rate :=").unwrap());
    program.edit(inside..inside, "   ").unwrap();
    program.edit(0..0, "\n\n").unwrap();
    assert_eq!((line, place(&program)), (8, (10, column + 3)));
}

#[test]
fn a_changed_signature_reruns_only_the_procedures_that_use_it() {
    let reruns = Reruns::of("pls", "", PLS, "amount: integer", "amount: real");
    assert_eq!(reruns.procedures(), ["main.add", "main.add.twice", "main.buy"]);
    let reruns = Reruns::of("pls", "", PLS, "rate: real", "rate: integer");
    assert_eq!(reruns.procedures(), ["main", "main.tax"]);
}

#[test]
fn a_new_procedure_reruns_only_itself_and_the_designator_stage() {
    for options in ["", "-O"] {
        let added = "procedure fresh; begin end;\nprocedure tax";
        let mut reruns = Reruns::of("pls", options, PLS, "procedure tax", added);
        assert_eq!(reruns.0.remove("main.fresh").unwrap()[0], "resolve");
        assert!(reruns.0.values().all(|passes| passes == &["designate", "tac"]), "{:?}", reruns.0);
        assert!(reruns.0.contains_key("main.tax") && !reruns.0.contains_key("main.add"));
    }
}

#[test]
fn optimised_callers_rerun_only_if_they_depend_on_what_changed() {
    // The callers of a procedure that is too large to inline know only what it may touch.
    let text = "var x, y, z;
        procedure small; y := y + 1;
        procedure large; begin x := x - 1; BULK end;
        procedure a; begin call small; BULK end;
        procedure b; begin z := 5; call large; ! z; BULK end;
        begin ? x; call a; call b end."
        .replace("BULK", &"! x; ".repeat(200));
    let reruns = |from, to| Reruns::of("pl0", "-O", &text, from, to);
    assert_eq!(reruns("x - 1", "x - 2").procedures(), ["main.large"]);

    let inlined = reruns("y + 1", "y + 2");
    assert_eq!(inlined.procedures(), ["main.a", "main.small"]);
    assert_eq!(inlined.0["main.a"][0], "inline");

    let touches_more = reruns("x := x - 1", "x := x - 1; z := 0");
    assert!(!touches_more.0["main.b"].contains(&"resolve".into()));
    assert!(!touches_more.0.contains_key("main.a") && !touches_more.0.contains_key("main.small"));
}

#[test]
fn the_trace_in_the_manual_is_real() {
    let manual = include_str!("../docs/incremental.md");
    let block = |language: &str| {
        manual.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let sandbox = Sandbox::with("old.pls", block("pascal"));
    let sessions =
        manual.split("```shell-session\n").skip(1).map(|it| it.split("```").next().unwrap());
    let mut count = 0;
    for session in sessions {
        let [edit, command, trace] = session.splitn(3, '\n').collect::<Vec<_>>()[..] else {
            panic!()
        };
        let [_, from, to, _] = edit.split('/').collect::<Vec<_>>()[..] else { panic!("{edit}") };
        sandbox.write("new.pls", block("pascal").replace(from, to));
        let arguments = command.strip_prefix("$ plsc ").unwrap().strip_suffix(" >/dev/null");
        assert_eq!(sandbox.plsc(arguments.unwrap()).err, trace, "{edit}");
        count += 1;
    }
    assert!(count >= 4);
}

/// Pieces that change how much else is lexed or parsed.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    " ", "\n", "\r", ";", ".", "..", ",", ":", "=", "(", ")", "{", "}", "(*", "*)", "//", "#", "\"",
    "'", "1", "e", "E+", "é", "\u{a0}", "“", " begin ", " end ", " end; ", " else ", " var ",
    "procedure ", "procedure p; ", "procedure tax; begin end; ", "; ! 1", "; write(1)", " fresh ",
];

fn random_edit(text: &str, rng: &mut Rng) -> (Range<usize>, String) {
    let mut span = |longest: usize| {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        start..text.floor_char_boundary(start + rng.usize(..=longest))
    };
    let (place, short, long) = (span(0), span(3), span(60));
    let next =
        |wanted: fn(char) -> bool| text[place.start..].find(wanted).map(|it| place.start + it);
    match (rng.u8(..8), next(|it| it.is_ascii_digit()), next(|it| it == ' ')) {
        (0, ..) => (short, String::new()),
        (1, ..) => (long, String::new()),
        (2, ..) => (place, text[long].into()),
        // These two mostly keep a program valid, which lets the later passes run.
        (3 | 4, Some(digit), _) => (digit..digit + 1, rng.u8(..20).to_string()),
        (5, _, Some(blank)) => (blank..blank, "\n".into()),
        _ => (short, PIECES[rng.usize(..PIECES.len())].into()),
    }
}

/// Makes random edits, and takes back the last few now and then, so that the text often recovers.
fn edits_agree_with_fresh_compiles(name: &str, text: &str) {
    let seeds = std::env::var("PLSC_TEST_SEEDS").map_or(24, |count| count.parse().unwrap());
    let mut compiled = 0;
    for seed in 0..seeds {
        let (mut rng, mut options) = (Rng::with_seed(seed), Options::default());
        (options.optimise, options.strict) = (seed % 2 == 1, seed % 8 == 2);
        let (mut edited, mut undo) =
            (Compilation::from_text(name, text, &options).unwrap(), Vec::new());
        for _ in 0..30 {
            let undone = undo.pop_if(|_| rng.bool());
            let (range, piece) =
                undone.clone().unwrap_or_else(|| random_edit(edited.text(), &mut rng));
            if undone.is_none() {
                undo.push((
                    range.start..range.start + piece.len(),
                    edited.text()[range.clone()].into(),
                ));
            }
            let context = format!("seed {seed}, {range:?} to {piece:?} in:\n{}", edited.text());
            edited.edit(range, &piece).unwrap();
            let fresh = Compilation::from_text(name, edited.text(), &options).unwrap();
            assert_eq!(edited.diagnostics(), fresh.diagnostics(), "{context}");

            // RON has the positions too.
            let any = *rng.choice(&fresh.passes()).unwrap();
            for (pass, format) in [
                (any, DumpFormat::Text),
                ("lex", DumpFormat::Ron),
                ("coerce", DumpFormat::Ron),
                ("tac", DumpFormat::Ron),
            ] {
                let dump =
                    |program: &Compilation| program.dump(pass, format).map_err(|it| it.to_string());
                assert_eq!(dump(&edited), dump(&fresh), "after {pass}, {context}");
            }
            compiled += u64::from(edited.dump("tac", DumpFormat::Text).is_ok());
        }
    }
    assert!(compiled > seeds * 3, "too few of the edits left a valid program: {compiled}");
}

#[test]
fn random_edits_of_pls_agree_with_fresh_compiles() {
    edits_agree_with_fresh_compiles("a.pls", PLS);
}

#[test]
fn random_edits_of_pl0_agree_with_fresh_compiles() {
    edits_agree_with_fresh_compiles("a.pl0", PL0);
}

#[test]
fn random_edits_of_pl22_agree_with_fresh_compiles() {
    edits_agree_with_fresh_compiles("a.pl22", PL22);
}

#[test]
fn random_edits_of_a_text_that_decides_its_language_agree_with_fresh_compiles() {
    edits_agree_with_fresh_compiles("a.txt", "program p;\nvar x: integer;\nbegin x := 1 end.");
}

#[test]
fn random_edits_of_oberon0_agree_with_fresh_compiles() {
    edits_agree_with_fresh_compiles("a.ob0", include_str!("programs/stock.ob0"));
}
