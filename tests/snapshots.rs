//! `plsc test`, and our own suite in `snapshots/`.

use crate::support::{Sandbox, run};

const PROGRAM: &str = "var n; begin ? n; ! n * 2 end.\n";
const SUITE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots");

fn blessed(options: &str) -> Sandbox {
    let sandbox = Sandbox::with("t/a.pl0", PROGRAM);
    sandbox.write("t/a.in", "21");
    sandbox.write("t/a.out", "42\n");
    sandbox.plsc(&format!("test --bless {options} t")).says(0, "blessed");
    sandbox
}

#[test]
fn our_own_suite_passes() {
    run(Sandbox::new().command("test").arg(SUITE), b"").says(0, " passed, 0 failed");
}

#[test]
fn every_pass_changes_a_program_whose_snapshot_pins_it() {
    let files = std::fs::read_dir(SUITE).unwrap().map(|it| it.unwrap().path());
    let snapshots: Vec<_> = files
        .filter(|it| it.extension().unwrap() == "snap")
        .map(|it| (std::fs::read_to_string(&it).unwrap(), it))
        .collect();
    for pass in plsc_passes::all_passes().map(|pass| pass.name) {
        let mut pinning =
            snapshots.iter().filter(|it| it.0.contains(&format!("=== after {pass} ===")));
        let diff = |path: &std::path::Path| {
            run(
                Sandbox::new()
                    .command(&format!("--diff-after={pass}"))
                    .arg(path.with_extension("")),
                b"",
            )
            .out
        };
        assert!(pinning.any(|it| diff(&it.1).starts_with("---")), "{pass}");
    }
}

#[test]
fn only_the_first_pass_that_differs_is_reported() {
    let sandbox = blessed("--passes=parse,lower,tac");
    sandbox.write("t/a.pl0", PROGRAM.replace("n * 2", "n + n"));
    let ran = sandbox.plsc("test t --junit=report.xml");
    ran.says(1, "first differs after `parse`");
    assert!(ran.out.contains("+  writeln(n + n)") && !ran.out.contains("t1"));
    assert!(sandbox.read("report.xml").contains("<failure message="));
    sandbox.plsc("test --bless t").ok();
    assert_eq!(sandbox.read("t/a.pl0.snap").matches("=== after").count(), 3);
}

#[test]
fn reformatting_and_line_ends_fail_nothing() {
    let sandbox = blessed("-O");
    sandbox.write("t/a.pl0", "VAR n; { now with a comment }\r\nBEGIN\r\n\t?n;\r\n\t!n*2\r\nEND.");
    for file in ["t/a.pl0.snap", "t/a.out"] {
        sandbox.write(file, sandbox.read(file).replace('\n', "\r\n"));
    }
    sandbox.plsc("test t").says(0, "1 passed, 0 failed");
}

#[test]
fn blessing_cannot_mend_wrong_output() {
    let sandbox = blessed("");
    sandbox.write("t/a.out", "43\n");
    sandbox.plsc("test --bless t").says(1, "its output differs");
    sandbox.plsc("test t --junit=t/a.out").says(2, "will not overwrite");
    assert_eq!(sandbox.read("t/a.out"), "43\n");
}

#[test]
fn what_is_missing_or_endless_fails() {
    blessed("--passes=cfg").plsc("test t --passes=parse").says(1, "does not pin `parse`");
    let sandbox = blessed("");
    sandbox.write("t/a.pl0", "while 0 = 0 do.");
    sandbox.plsc("test t --timeout=0.1").says(1, "timed out");
    std::fs::rename(sandbox.path("t/a.pl0"), sandbox.path("t/b.pl0")).unwrap();
    let ran = sandbox.plsc("test t");
    ran.says(1, "has no program");
    ran.says(1, "has no snapshot");
    Sandbox::new().plsc("test .").says(1, "no tests were found");
}

#[test]
fn a_newer_snapshot_is_neither_read_nor_overwritten() {
    let sandbox = blessed("");
    let newer = sandbox.read("t/a.pl0.snap").replacen("version 1", "version 2", 1);
    sandbox.write("t/a.pl0.snap", &newer);
    sandbox.plsc("test --bless t").says(1, "newer");
    assert_eq!(sandbox.read("t/a.pl0.snap"), newer);
}
