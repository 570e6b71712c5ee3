//! `plsc test` on a class's programs, with nobody watching.

use crate::support::{Ran, Sandbox, run};

const CAP: &str = "ulimit -v 524288";

/// Programs that should all print 1.
fn class(programs: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in programs {
        sandbox.write(name, text);
        sandbox.write(&format!("{}.out", name.split('.').next().unwrap()), "1\n");
    }
    sandbox
}

fn graded(sandbox: &Sandbox, options: &str) -> Ran {
    run(&mut sandbox.capped(CAP, &format!("test . --junit=report.xml {options}")), b"")
}

#[test]
fn each_endless_program_fails_alone_and_briefly() {
    let sandbox = class(&[
        ("good.pl0", "! 1."),
        ("prints.pl0", "while 0 = 0 do ! 1."),
        ("one-line.pls", "program p; begin while 1 = 1 do write(1) end."),
        ("loops.pl0", "begin ! 1; while 0 = 0 do end."),
        ("recurses.pl0", "procedure p; begin call p; ! 2 end; begin ! 1; call p end."),
        (
            "allocates.pls",
            "program p; procedure q(n: integer); var a: array [9000] of integer;
             begin a[n] := n; q(a[1]); write(a[n]) end; begin q(1) end.",
        ),
        ("zealous.pl0", "! 1."),
    ]);
    for jobs in [1, 16] {
        let ran = graded(&sandbox, &format!("-j{jobs} --timeout=2"));
        ran.says(1, "2 passed, 5 failed");
        ran.says(1, "prints.pl0: its output is far too long");
        ran.says(1, "loops.pl0: it timed out");
        ran.says(1, "recurses.pl0: it stops with a run-time error");
        let report = sandbox.read("report.xml");
        assert_eq!(report.matches("<failure ").count(), 5);
        assert!(ran.out.len() < 10_000 && report.len() < 10_000);
    }
}

#[test]
fn the_time_limit_covers_compiling() {
    let slow = format!("var n; begin n := 1; {} ! n end.", "n := n * n;".repeat(200_000));
    let sandbox = class(&[("slow.pl0", &slow)]);
    sandbox.plsc("test . -O --timeout=0.01").says(1, "timed out");
}

#[cfg(unix)]
#[test]
fn a_program_that_waits_for_input_fails_alone() {
    let sandbox = class(&[("a.pl0", "var n; begin ? n; ! n end."), ("b.pl0", "! 1.")]);
    let made = std::process::Command::new("mkfifo").arg(sandbox.path("a.in")).status();
    assert!(made.unwrap().success());
    let ran = graded(&sandbox, "-j1 --timeout=1");
    ran.says(1, "a.pl0: it timed out");
    ran.says(1, "1 passed, 1 failed");
}

#[cfg(target_os = "linux")]
#[test]
fn a_program_too_large_to_compile_fails_alone() {
    let huge = format!("var n; begin {} end.", "n:=1;".repeat(12_000_000));
    let ran = graded(&class(&[("a.pl0", &huge), ("b.pl0", "! 1.")]), "-j1 --timeout=100");
    ran.says(1, "a.pl0: it ran out of memory");
    ran.says(1, "1 passed, 1 failed");
}

#[test]
fn a_program_is_not_charged_for_its_neighbours() {
    let procedures: String = (0..12).map(|n| format!("procedure p{n}; n := n + {n};")).collect();
    let sandbox = Sandbox::new();
    for number in 0..4 {
        sandbox.write(&format!("{number}a.pl0"), "while 0 = 0 do.");
        sandbox.write(&format!("{number}b.pl0"), format!("var n; {procedures} ! 1."));
        sandbox.write(&format!("{number}a.out"), "1");
        sandbox.write(&format!("{number}b.out"), "1");
    }
    let ran = graded(&sandbox, "-j8 --timeout=0.5");
    ran.says(1, "4 passed, 4 failed");
    assert!(!ran.out.contains("b.pl0"), "{ran:?}");
}

#[test]
fn the_report_holds_any_output() {
    let sandbox = class(&[(
        "a&b.pls",
        "program p; var c: char; begin write(\"a\tb\u{ffff}]]><\"); write(c) end.",
    )]);
    sandbox.write("tab.pls", "program p; begin write(\"a\tb\u{ffff}<\") end.");
    sandbox.write("tab.out", "");
    graded(&sandbox, "").says(1, "2 failed");
    let report = sandbox.read("report.xml");
    assert!(report.contains("+a\tb\\u{ffff}&lt;") && report.contains("a&amp;b.pls"), "{report}");
    assert!(!report.contains(['\0', '\x1b', '\u{ffff}']) && !report.contains("]]>"));
}

#[test]
fn no_test_is_left_out_in_silence() {
    let sandbox = class(&[("a.pl0", "! 1."), ("damaged.tac", "not code"), ("lab.txt", "! 1.")]);
    sandbox.plsc("a.pl0 -o b.tac").ok();
    sandbox.plsc("a.pl0 -o spare.tac").ok();
    for (name, text) in [
        ("b.out", "1"),
        ("a.txt", "Notes on a.pl0"),
        ("orphan.out", "1"),
        ("C.PL0", "var n; begin ? n; ! n end."),
        ("C.IN", "5"),
        ("C.OUT", "6"),
    ] {
        sandbox.write(name, text);
    }
    let ran = sandbox.plsc("test .");
    for words in [
        "3 passed, 2 failed",
        "damaged.tac: it cannot be loaded",
        "C.OUT",
        "-6\n+5",
        "orphan.out` is not tested",
        "spare.tac` is not tested",
    ] {
        ran.says(1, words);
    }
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_a_broken_one_is_reported() {
    let sandbox = class(&[("class/a.pl0", "! 1."), ("alice/a.pl0", "! 2.")]);
    for (target, link) in [("../alice", "class/alice"), (".", "class/again")] {
        std::os::unix::fs::symlink(target, sandbox.path(link)).unwrap();
    }
    sandbox.plsc("test class").says(1, "1 passed, 1 failed");
    std::os::unix::fs::symlink("../bob", sandbox.path("class/bob")).unwrap();
    sandbox.plsc("test class --junit=report.xml").says(2, "1 passed, 2 failed");
    assert!(sandbox.read("report.xml").contains("<error message=\"cannot read `class/bob`"));
}

#[test]
fn only_line_ends_at_the_end_do_not_count() {
    let sandbox = class(&[("a.pl0", "! 1.")]);
    for text in ["1", "1\n\n", "1\r\n\r\n"] {
        sandbox.write("a.out", text);
        sandbox.plsc("test .").ok();
    }
    for text in ["1 \n", "\n1\n"] {
        sandbox.write("a.out", text);
        sandbox.plsc("test .").says(1, "only in blanks");
    }
}
