//! Which language a file is taken to be in.

use crate::support::Sandbox;

/// Valid in PL22, where it prints nothing, and in PL/0, where it prints what it stores.
const AMBIGUOUS: &str = "program p; begin n := 1 end.";

#[test]
fn the_text_decides_without_a_known_extension() {
    let programs = [
        ("program p; begin write(7 / 2) end.", " 3.500000000000000e+00"),
        ("program p; begin println(7 / 2) end.", "3\n"),
        ("program p; begin write 7 / 2 end.", "3\n"),
        ("var n; n := 3.", "          3\n"),
        (AMBIGUOUS, ""),
    ];
    for (text, output) in programs {
        assert_eq!(Sandbox::with("a.txt", text).plsc("run a.txt").ok(), output, "{text}");
        assert_eq!(Sandbox::new().fed("run", text).ok(), output, "{text}");
    }
}

#[test]
fn the_extension_overrides_the_text_and_the_flag_overrides_both() {
    let sandbox = Sandbox::with("a.PL0", "program p; begin write(7 / 2) end.");
    assert_eq!(sandbox.plsc("run a.PL0").ok(), "3\n");
    assert_eq!(sandbox.plsc("run a.PL0 --lang=pls").ok(), " 3.500000000000000e+00");
    let ran = Sandbox::with("a.pls", AMBIGUOUS).plsc("check a.pls");
    assert!(ran.status == 1 && !ran.err.contains("assumed"), "{ran:?}");
}

#[test]
fn a_faulty_text_gets_the_errors_of_the_likeliest_language() {
    let programs = [
        ("program p; var n: real; { count } begin read(n); writeln(n) end.", "PLS;", "E0105"),
        ("program p; var n: integer; begin n = 1; writeln(n) end.", "PLS;", "E0203"),
        ("program p; var n: integer; begin writeln(m) end.", "PLS;", "E0301"),
        ("program p; var n: real; begin for n := 1 to 3 do writeln(n) end.", "PLS;", "E0209"),
        ("PROGRAM p; BEGIN FOR i := 1 TO 3 DO n = i; PRINTLN(n) END.", "PL22;", "E0203"),
        ("PROGRAM p; BEGIN n = 1; PRINTLN(n) END.", "PL22;", "E0203"),
        ("var n: real; begin n := 1; write(n) end.", "PL/0;", "E0214"),
        ("{ marks } var a: array [3] of char; begin readln(a[1]) end.", "PL/0;", "E0214"),
        ("BEGIN PRINTLN(1); PRINTLN(2) END.", "PL/0;", "E0301"),
        ("var n; begin n = 1 end.", "PL/0;", "E0203"),
        ("var n; begin read(n); write(m) end.", "PL/0;", "E0301"),
    ];
    for (text, language, code) in programs {
        let ran = Sandbox::new().fed("check", text);
        ran.says(1, &format!("assumed to be {language}"));
        ran.says(1, code);
    }
}

#[test]
fn strict_does_not_change_the_language() {
    let text = "program p; var n: integer; begin n := 7 / 2 end.";
    Sandbox::new().fed("check --strict", text).says(1, "extension of PLS");
}
