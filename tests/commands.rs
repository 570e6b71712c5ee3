//! The command line: dumps, diffs, streams and statuses.

use crate::support::Sandbox;

const AVERAGE: &str = include_str!("../examples/average.pls");

fn sandbox() -> Sandbox {
    Sandbox::with("p.pls", AVERAGE)
}

#[test]
fn the_fixed_passes_come_in_their_order() {
    let fixed = ["lex", "parse", "resolve", "typecheck", "coerce", "lower", "cfg", "ssa", "tac"];
    let names = sandbox().plsc("passes --names").ok();
    assert_eq!(names.lines().filter(|name| fixed.contains(name)).collect::<Vec<_>>(), fixed);
    for name in names.lines() {
        sandbox().plsc(&format!("explain {name}")).says(0, "⇒");
    }
}

#[test]
fn each_analysis_shows_its_work() {
    let sandbox = sandbox();
    sandbox
        .plsc("--dump-after=resolve p.pls")
        .says(0, "total@main := total@main + amount@main.add");
    sandbox.plsc("--dump-after=typecheck p.pls").says(0, "(total:real + amount:integer):real");
    sandbox.plsc("--dump-after=coerce p.pls").says(0, "widen(amount:integer):real");
    sandbox.plsc("--dump-after=ssa p.pls").says(0, "phi(");
}

#[test]
fn wrong_usage_has_status_two() {
    for (arguments, words) in [
        ("--dump-after=reslove p.pls", "did you mean `resolve`?"),
        ("--dump-after=parse,cfg --dump-format=json p.pls", "--dump-dir"),
        ("--dump-after=lower --dump-format=dot p.pls", "trees and flow graphs"),
        ("--dump-after=cfg --dump-proc=ad p.pls", "did you mean `add`?"),
        ("--skip=lower p.pls", "cannot be skipped"),
        ("run --after=parse p.pls", "only after `coerce`"),
        ("p.pls -o ./p.pls", "will not overwrite"),
        ("build p.pls -o p.pls", "will not overwrite"),
        ("missing.pls", "cannot read `missing.pls`"),
        ("p.pls -o no/p.tac", "its folder does not exist"),
        ("chek p.pls", "did you mean `check`?"),
        ("-j0 p.pls", "1 or more"),
    ] {
        let sandbox = sandbox();
        sandbox.plsc(arguments).says(2, words);
        assert_eq!(sandbox.read("p.pls"), AVERAGE);
    }
}

#[test]
fn all_includes_the_optimisers_only_when_optimising() {
    let sandbox = sandbox();
    assert!(!sandbox.plsc("--dump-after=all p.pls").ok().contains("after ssa"));
    assert!(!sandbox.plsc("-O -O0 --dump-after=all p.pls").ok().contains("after ssa"));
    sandbox.plsc("-O --dump-after=all p.pls").says(0, "=== after ssa ===");
    sandbox.plsc("--dump-dir=out --dump-format=dot --dump-proc=add p.pls").ok();
    assert!(
        sandbox.read("out/02-parse.dot").starts_with("digraph")
            && !sandbox.path("out/01-lex.dot").exists()
    );
    sandbox.plsc("--timings p.pls").says(0, "resolve                  2");
}

#[test]
fn a_dump_stops_before_later_errors_and_marks_its_own() {
    let sandbox = Sandbox::with("p.pls", "program p; begin x := 1 end.");
    sandbox.plsc("--dump-after=parse p.pls").says(0, "x := 1");
    sandbox.plsc("--dump-after=resolve p.pls").says(1, "<error> := 1");
    assert_eq!(sandbox.plsc("p.pls -o p.tac").status, 1);
    assert!(!sandbox.path("p.tac").exists());
}

#[test]
fn a_diff_shows_only_the_change_with_its_remarks() {
    let diff = sandbox().plsc("--diff-after=coerce,odd --dump-proc=add p.pls").ok();
    assert_eq!(diff.lines().filter(|line| line.starts_with("+ ")).count(), 1);
    assert!(
        diff.contains("`amount` is an integer here, widened to real")
            && diff.ends_with("odd: no change\n")
    );
    sandbox().plsc("--diff-after=coerce --color=always p.pls").says(0, "\x1b[32m+");
}

#[test]
fn diff_names_the_first_pass_that_differs() {
    let sandbox = sandbox();
    sandbox.write("same.pls", AVERAGE.replace('\n', "\r\n  "));
    sandbox.write("other.pls", AVERAGE.replace("count + 1", "(count + 1)"));
    sandbox.plsc("--dump-after=cfg --dump-format=ron p.pls -o p.ron").ok();
    assert_eq!(sandbox.plsc("diff p.pls same.pls").ok(), "");
    sandbox.plsc("diff p.pls other.pls").says(1, "the first pass that differs is `lex`");
    assert_eq!(sandbox.plsc("diff p.pls other.pls --after=tac").ok(), "");
    assert_eq!(sandbox.plsc("diff p.ron other.pls").ok(), "");
}

#[test]
fn diff_takes_loaded_code_on_either_side() {
    let sandbox = sandbox();
    sandbox.plsc("p.pls -o p.tac").ok();
    sandbox.plsc("diff p.tac p.pls --queries").says(0, "ran resolve main.add");
    sandbox.plsc("diff p.pls p.tac --queries").ok();
    sandbox.plsc("--dump-after=ssa --dump-format=json p.pls -o p.json").ok();
    let ran = sandbox.plsc("diff p.pls p.json");
    ran.says(1, "+++ p.json");
    ran.says(1, "only one of the two is optimised");
    assert_eq!(sandbox.plsc("diff -O p.pls p.json").ok(), "");
}

#[test]
fn verify_says_if_the_runs_stopped_early() {
    let sandbox = Sandbox::with("a.pl0", "var n; begin ? n; ! n end.");
    sandbox.plsc("verify a.pl0").says(0, "every run stopped early");
    assert_eq!(sandbox.fed("verify a.pl0", "1").err, "");
}

#[test]
fn any_stage_from_coerce_on_runs() {
    for pass in ["coerce", "flatten", "lower", "cfg", "ssa", "tac"] {
        assert_eq!(
            sandbox().fed(&format!("run --after={pass} p.pls"), "1\n2\n").ok(),
            " 1.500000000000000e+00\n"
        );
    }
}

const RUNNERS: [&str; 5] = ["-O", "-O0", "--engine=vm", "--after=coerce", "--after=cfg"];

#[test]
fn no_engine_outlasts_its_time_limit_or_its_stack() {
    for runner in RUNNERS {
        let endless = Sandbox::with("p.pl0", "begin ! 1; while 0 = 0 do end.")
            .plsc(&format!("run {runner} --timeout=0.2 p.pl0"));
        assert_eq!((endless.status, &*endless.out), (3, "1\n"), "{runner}");
        endless.says(3, "time limit");
        let runaway = Sandbox::with("p.pl0", "procedure p; begin call p; ! 1 end; call p.");
        runaway
            .plsc(&format!("run {runner} p.pl0"))
            .says(3, "p.pl0:1:11: run-time error: runaway recursion");
    }
}

#[test]
fn large_local_arrays_start_as_zero_on_every_call() {
    let sandbox = Sandbox::with(
        "p.pls",
        "program p;
         procedure q(n: integer); var a: array [3000000] of integer;
         begin write(a[3000000]); a[3000000] := n; if n > 0 then q(n - 1); write(a[3000000]) end;
         begin q(2); q(1) end.",
    );
    for runner in RUNNERS {
        assert_eq!(sandbox.plsc(&format!("run {runner} p.pls")).ok(), "0000120001", "{runner}");
    }
}

#[test]
fn build_says_so_if_there_is_no_linker() {
    let sandbox = sandbox();
    crate::support::run(sandbox.command("build p.pls -o p").env("PATH", ""), b"")
        .says(2, "no linker `cc`");
    sandbox.plsc("--emit=clif p.pls").says(0, "fcvt_from_sint");
    sandbox.plsc("--emit=asm p.pls").says(0, "; main.add");
    sandbox.plsc("completions bash").says(0, "--dump-after");
}

#[test]
fn every_term_of_the_glossary_is_explained() {
    let headings =
        include_str!("../docs/glossary.md").lines().filter_map(|it| it.strip_prefix("### "));
    let sandbox = Sandbox::new();
    for heading in headings {
        for term in heading.split(", ") {
            let text = sandbox.plsc(&format!("explain {}", term.replace(' ', "-"))).ok();
            assert!(text.starts_with(heading), "{term}: {text}");
        }
    }
    sandbox.plsc("explain phis").says(0, "predecessor");
    sandbox.plsc("explain static-link").says(0, "encloses");
    sandbox.plsc("explain prehedaer").says(2, "did you mean `preheader`?");
}
