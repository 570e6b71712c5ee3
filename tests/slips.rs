//! The slips that beginners make: each gets one message, which names it.

use plsc::{Compilation, Options};

use crate::support::Sandbox;
use crate::verdicts::reports;

type Program = (&'static str, String);

fn pls(body: &str) -> Program {
    let q = "procedure q(a, b: integer); begin writeln(a + b) end;";
    let variables = "var n: integer; m: array [2, 2] of integer;";
    (
        "pls",
        format!("program p; {variables} {q}\nbegin read(n); q(n, n); read(m[1, 1]);\n{body}\nend."),
    )
}

fn pl0(body: &str) -> Program {
    ("pl0", format!("var n; procedure q(a, b); ! a + b;\nbegin ? n; call q(n, n);\n{body}\nend."))
}

fn pl22(body: &str) -> Program {
    let q = "PROCEDURE q(a, b: INTEGER); BEGIN PRINTLN(a + b) END;";
    ("pl22", format!("PROGRAM p; VAR n: INTEGER; {q}\nBEGIN READLN(n); q(n, n);\n{body}\nEND."))
}

fn whole(language: &'static str, text: &str) -> Program {
    (language, text.into())
}

fn compile((language, text): &Program) -> Compilation {
    Compilation::from_text(&format!("a.{language}"), text, &Options::default()).unwrap()
}

/// Asserts that there is one diagnostic, and that `CODE: message; help` has these words.
#[track_caller]
fn says(program: Program, words: &str) -> plsc::Diagnostic {
    let found = compile(&program).diagnostics();
    let [only] = &found[..] else { panic!("{}: {found:#?}", program.1) };
    let said = format!("{}: {}; {}", only.code, only.message, only.help.as_deref().unwrap_or(""));
    assert!(said.contains(words), "{}: {said}", program.1);
    only.clone()
}

/// As `says`, and the fix leaves no error.
#[track_caller]
fn mends(program: Program, words: &str) {
    let (mut compilation, text) = (compile(&program), program.1.clone());
    let fix = says(program, words).fix.unwrap_or_else(|| panic!("no fix for {text}"));
    compilation.edit(fix.range, &fix.replacement).unwrap();
    let is_error = |it: &plsc::Diagnostic| it.severity == plsc::Severity::Error;
    assert!(!compilation.diagnostics().iter().any(is_error), "{}", compilation.text());
}

#[track_caller]
fn is_silent((language, text): Program) {
    reports(language, &text, "");
}

#[test]
fn an_empty_body_is_a_warning() {
    for language in [pls, pl0] {
        mends(language("while n < 5 do;\n n := n + 1"), "W0203: no statement follows this `do`");
        mends(language("if n < 5 then; n := 1"), "W0203: no statement follows this `then`");
        mends(language("if n < 5 then n := 1 else; n := 2"), "W0203");
        says(language("if n < 5 then"), "W0203");
        says(language("if n < 5 then; else n := 1"), "E0210");
        is_silent(language("if n < 5 then else n := 1"));
        is_silent(language("if n < 5 then if n < 2 then n := 1 else else n := 2"));
        is_silent(language("if n < 5 then begin end"));
    }
    says(pl0("for n := 1 step 1 until 3 do; ! n"), "W0203");
    says(pl0("repeat until n > 0"), "W0203");
    is_silent(whole("pl0", "var until; if odd 1 then until := 1."));
}

#[test]
fn a_comment_in_place_of_a_body_is_a_warning() {
    let programs = [
        pl0("while n > 0 do {\n write(n);\n n := n - 1\n}"),
        pl0("while n > 0 do { n -= 1 } ! n"),
        pl0("while n > 0 do /* later */;"),
        pl0("if n > 0 then { write(n) } else ! 0"),
        pl0("if n > 0 then ! 0 else { call q(1, 2) }"),
        pl0("repeat { n := n - 1 } until n < 0"),
        whole("pl0", "procedure p; { write(1) }; call p."),
        pl22("DOWHILE n > 0 DO { n := n - 1 } PRINTLN(n)"),
    ];
    for program in programs {
        says(program, "W0204: a comment stands where the body belongs");
    }
    says(pl22("DOWHILE n > 0 DO { n := n - 1 }"), "braces make a comment");
    is_silent(pl0("while n > 0 do { write the number (n); count down } n := n - 1"));
    is_silent(pl0("while n > 0 do { n := n - 2 } begin n := n - 1 end"));
    is_silent(pl0("if n > 0 then { nothing } else ! n"));
    is_silent(whole("pl0", "procedure p; { to do }; call p."));
}

#[test]
fn a_loop_that_counts_away_from_its_limit_is_a_warning() {
    for step in ["-1", "(-2)", "1 - 2"] {
        says(pl0(&format!("for n := 3 step {step} until 1 do ! n")), "tests with `<=`");
    }
    says(whole("pl0", "const by = 2; var i; for i := 3 step -by until 1 do ! i."), "W0403");
    says(pl0("for n := 3 step 1 until -1 do ! n"), "W0403: this loop never runs");
    says(pl22("FOR n := 3 TO 1 DO PRINTLN(n)"), "`downto`");
    says(pl22("FOR n := 1 DOWNTO 3 DO PRINTLN(n)"), "`to`");
    is_silent(pl0("for n := 1 step -(-1) until 1 do ! n"));
    is_silent(pl22("FOR n := 3 DOWNTO 3 DO PRINTLN(n)"));
    is_silent(whole("pl0", "const size = 0; var i; for i := 1 step 1 until size do ! i."));
}

#[test]
fn a_name_that_finds_an_inner_one_of_another_case_is_a_warning() {
    let programs = [
        ("pl0", "var N; procedure p; var n; begin n := 5; N := N + n end; begin ? N; call p end."),
        ("pl0", "const N = 1; procedure p(n); procedure q; ! N; call q; call p(N)."),
        (
            "pls",
            "program p; var N: real; procedure q(n: real); begin write(N) end; begin read(N); q(N) end.",
        ),
        (
            "pl22",
            "PROGRAM p; VAR N: FLOAT; PROCEDURE q(n: FLOAT); BEGIN PRINTLN(N) END; BEGIN READLN(N); q(N) END.",
        ),
    ];
    for (language, text) in programs {
        says(whole(language, text), "W0303: `N` means the inner `n`");
    }
    says(whole("pl0", "procedure P; procedure p; ! 1; call P; call P."), "W0303");
    is_silent(whole("pl0", "var n; procedure p(n); ! N; begin ? N; call p(n) end."));
    is_silent(whole("pl0", "var N; procedure p(n); ! n; begin ? N; call p(N) end."));
    is_silent(whole("pl0", "procedure p(n); ! N; procedure N; call p(1); call N."));
}

#[test]
fn an_error_that_comes_of_letter_case_says_so() {
    let hidden = "const STEP = 2; procedure p; procedure step; ! 1; ! STEP; call p.";
    says(whole("pl0", hidden), "`STEP` and `step` are one name");
    says(whole("pl0", "var n, N; ? n."), "`N` and `n` are one name");
    says(whole("pls", "program p; var Q: real; procedure q; begin end; begin end."), "one name");
    says(whole("pl22", "PROGRAM p; VAR L: FLOAT; BEGIN GO_TO l END."), "`l` and `L` are one name");
}

#[test]
fn no_suggestion_repeats_the_word() {
    for word in ["writeln", "WriteLn"] {
        assert_eq!(says(pl0(&format!("n := {word}")), "has no value").fix, None);
    }
}

#[test]
fn a_misspelled_end_is_blamed_and_not_its_begin() {
    for body in ["begin n := 1;\nedn", "begin n := 1\nedn; n := 2", "begin n := 1 endd"] {
        mends(pls(body), "did you mean `end`?");
        mends(pl0(body), "did you mean `end`?");
        mends(pl22(body), "did you mean `END`?");
    }
    mends(whole("pls", "program p; procedure q; begin ned; begin q end."), "did you mean `end`?");
    mends(whole("pl22", "PROGRAM p; BEGIN n := 1; EN."), "did you mean `END`?");
    says(pls("edn"), "`edn` is not declared");
    says(whole("pls", "program p; procedure send; begin end; begin send; begin end."), "found `.`");
}

#[test]
fn a_misspelled_end_follows_an_edit_elsewhere() {
    let text = "program p; procedure q; begin edn; begin end end;\nbegin q; q; q end.";
    let mut edited = compile(&whole("pls", text));
    let end = text.rfind("end").unwrap();
    edited.edit(end..end + 3, "").unwrap();
    assert_eq!(edited.diagnostics(), compile(&whole("pls", edited.text())).diagnostics());
}

#[test]
fn a_forgotten_becomes_is_expected() {
    for language in [pls, pl0, pl22] {
        mends(language("n 4"), "expected `:=`, found `4`");
        mends(language("n n + 1"), "expected `:=`");
        says(language("n - 1"), "expected `:=`");
    }
    says(pls("q 4"), "expected `;` or `end`");
}

#[test]
fn a_forgotten_comma_is_expected() {
    let programs = [
        pls("q(1 2)"),
        pls("q(n; n)"),
        pl0("call q(n n)"),
        pl0("write(1, \"a\" n)"),
        pl0("read(n n)"),
        pl22("q((1 + 2) 3)"),
        whole("pl0", "procedure q(a b); ! a + b; call q(1, 2)."),
        whole("pls", "program p(input output); begin end."),
    ];
    for program in programs {
        assert!(!is_called_open(program.clone()));
        mends(program, "expected `,` or `)`");
    }
    mends(pls("m[1 2] := 3"), "expected `,` or `]`");
    mends(whole("pls", "program p; var m: array [2 2] of real; begin end."), "`,` or `]`");
    mends(whole("pls", "program p; var a b: real; begin read(a); read(b) end."), "add `,`");
    mends(whole("pl0", "const a = 1 b = 2; ! a + b."), "add `,`");
}

fn is_called_open((language, text): Program) -> bool {
    let ran = Sandbox::new().fed(&format!("check --lang={language}"), text);
    ran.says(1, "`)`");
    ran.err.contains("still open")
}

#[test]
fn only_a_bracket_that_stays_open_is_called_open() {
    assert!(!is_called_open(pls("n := (1 2)")));
    assert!(is_called_open(pls("q(1, 2; n := 1")));
    assert!(is_called_open(pls("q((1 + 2, 3)")));
}

#[test]
fn a_quote_that_is_not_closed_is_called_so() {
    for program in
        [pls("writeln('hi there)"), pls("write('x)"), pl0("! 'hi"), pl22("PRINTLN(\"hi)")]
    {
        says(program, "is not closed");
    }
}

#[test]
fn chained_assignments_are_not_taken_for_a_comparison() {
    for program in
        [pls("n := n := 0"), pls("n := m[1, 1] := 0"), pl0("n := n := 0"), pl22("n := n := 0")]
    {
        assert_eq!(says(program, "assignments do not chain").fix, None);
    }
}

#[test]
fn swapped_characters_are_called_so() {
    for language in [pls, pl0, pl22] {
        mends(language("n =: 0"), "swapped: write `:=`");
        mends(language("if n =< 0 then n := 1"), "swapped: write `<=`");
        says(language("if n >< 0 then n := 1"), "swapped: write `<>`");
    }
}

#[test]
fn a_function_in_a_language_without_them_is_one_error() {
    let function =
        "function twice(a: integer): integer;\nvar t: integer;\nbegin t := a; twice := 2 * t end;";
    let calls = "begin\n n := twice(1);\n writeln(TWICE(n) + twice(2));\n if twice(n) > 1 then\n n := 0\nend.";
    for before in ["", "procedure q; begin end;"] {
        let text = format!("program p; var n: integer; {before}\n{function}\n{calls}");
        says(whole("pls", &text), "E0209: `function` is Pascal");
    }
}
