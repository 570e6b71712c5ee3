//! The optimisers keep every check that can fail, and say only what is true.

use plsc::DumpFormat;

use crate::generated::compile;
use crate::generator::{check, seeds};
use crate::support::Sandbox;
use crate::verdicts::{prints, stops};

/// The loop at `x` can be entered there or at `w`, so it is irreducible.
fn irreducible_loop(body: &str) -> String {
    format!(
        "PROGRAM r; LABEL w, x; VAR n, i: INTEGER; a: ARRAY[3] OF INTEGER;
BEGIN READLN(n); IF n <= 0 THEN GO_TO w; IF n >= 0 THEN GO_TO w; i := n; GO_TO x;
w: PRINTLN(100);
x: {body};
i := i + 1; IF i < 5 THEN GO_TO x; i := 0; IF n = 77 THEN GO_TO w END."
    )
}

#[test]
fn a_check_in_an_irreducible_loop_stays() {
    stops("pl22", &irreducible_loop("a[i] := 7"), "1", "100\n", "4:6: subscript 3 is out of range");
    let overflows = irreducible_loop("PRINTLN(i * 100000000000000 * 90000)");
    stops("pl22", &overflows, "1", "100\n0\n9000000000000000000\n", "4:12: integer overflow");
}

#[test]
fn the_subscript_of_a_counter_is_worked_out_once() {
    let calls = "PROGRAM p; VAR a: ARRAY [9] OF INTEGER; n: INTEGER;
        FUNCTION f: INTEGER; BEGIN n := n + 1; RETURN 0 END;
        BEGIN n := 0; FOR a[f] := 1 TO 3 DO PRINTLN(a[0]); PRINTLN(n) END.";
    let assigns = "PROGRAM p; VAR a: ARRAY [9] OF INTEGER; n: INTEGER;
        BEGIN n := 0; FOR a[n] := 1 TO 3 DO BEGIN PRINTLN(a[0]); n := 1 END; PRINTLN(n) END.";
    for text in [calls, assigns] {
        prints("pl22", text, "", "1\n2\n3\n1\n");
        let ran = Sandbox::with("a.pl22", text).plsc("run --after=coerce a.pl22");
        assert_eq!(ran.ok(), "1\n2\n3\n1\n");
    }
}

#[test]
fn ssa_leaves_no_dead_phis() {
    let phis = check(seeds(40), |sample| {
        let dump =
            compile(sample.name, &sample.text(), true).dump("ssa", DumpFormat::Text).unwrap();
        for procedure in dump.split("\nend\n") {
            let words: Vec<&str> = procedure.split([' ', '\n', ',', '(', ')', '[', ']']).collect();
            for (phi, _) in procedure.lines().filter_map(|line| line.split_once(" := phi(")) {
                let mentions = words.iter().filter(|&&word| word == phi.trim()).count();
                proptest::prop_assert!(mentions > 1, "nothing reads {} in {}", phi, procedure);
            }
        }
        Ok(dump.matches(" := phi(").count())
    });
    assert!(phis.iter().sum::<usize>() > 100);
}

#[test]
fn a_pass_that_changes_nothing_claims_nothing() {
    let text = "var x, y; begin ? x; ? y; if x < y then ! x end.";
    let diff = Sandbox::with("a.pl0", text).plsc("-O --diff-after=all a.pl0").ok();
    for pass in ["inline", "rotate", "propagate", "simplify", "ranges", "hoist", "dead-code"] {
        assert!(diff.contains(&format!("\n{pass}: no change\n")), "{pass}: {diff}");
    }
}

#[test]
fn what_hoist_remarks_on_has_left_its_loop() {
    let text = "program p; var i, n: integer; x: real;
        begin read(n); i := 0; x := 0.0;
        while i < n do begin write(i); x := x + n; i := i + n * n end; write(x) end.";
    let diff = Sandbox::with("a.pls", text).plsc("--diff-after=hoist a.pls").ok();
    let remarks: Vec<&str> = diff.lines().filter(|line| line.starts_with("remark")).collect();
    // The product can overflow, and must not do so before the first `write`.
    assert!(remarks.len() == 1 && remarks[0].contains("widen n.1"), "{diff}");
}

#[test]
fn a_quotient_is_cut_as_a_real_is_at_any_size() {
    let text = "program p; var a, q: integer; begin read(a); q := a / 3; writeln(q); q := a / 2; writeln(q) end.";
    let sandbox = Sandbox::with("a.pls", text);
    for a in [0, 8, -7, (1 << 53) - 1, (1 << 53) + 1, (1 << 60) + 7, i64::MAX] {
        let [third, half] = [3.0, 2.0].map(|divisor| (a as f64 / divisor) as i64);
        assert_eq!(sandbox.fed("run a.pls", a.to_string()).ok(), format!("{third}\n{half}\n"));
    }
}

#[test]
fn endless_tail_calls_are_still_runaway_recursion() {
    let text = "program p; procedure f(n: integer); begin f(n + 1) end; begin f(1) end.";
    let sandbox = Sandbox::with("a.pls", text);
    sandbox.plsc("--diff-after=tail-calls a.pls").says(0, "becomes a jump");
    sandbox.plsc("run a.pls").says(3, "runaway recursion");
}

#[test]
fn var_arrays_are_told_apart_unless_a_call_passes_one_twice() {
    let program = |second: &str| {
        format!(
            "program p; var a, b: array [21] of real; i: integer;
            procedure shift(var from, onto: array [21] of real); var k: integer;
            begin k := 1; while k <= 20 do begin onto[k + 1] := from[k] + 1.0; k := k + 1 end end;
            begin shift(a, b); shift(a, {second}); i := {second}[21]; writeln(i) end."
        )
    };
    let cases = [("b", "is vectorised", "1\n"), ("a", "is not vectorised", "20\n")];
    for (second, remark, last) in cases {
        let sandbox = Sandbox::with("a.pls", program(second));
        sandbox.plsc("--skip=inline --diff-after=vectorise a.pls").says(0, remark);
        assert_eq!(sandbox.plsc("run --skip=inline a.pls").ok(), last);
    }
}

#[test]
fn a_pass_that_changes_no_loop_says_why() {
    let text = "program p; var n: integer;
begin read(n); while n < 99 do begin n := n + n; writeln(n) end end.";
    let sandbox = Sandbox::with("a.pls", text);
    for pass in ["version-loops", "vectorise", "unroll"] {
        let diff = sandbox.plsc(&format!("--diff-after={pass} a.pls")).ok();
        assert!(diff.starts_with(&format!("{pass}: no change\nremark at 2:")), "{diff}");
        assert!(diff.ends_with(": its test is not of an induction variable\n"), "{diff}");
    }
}
