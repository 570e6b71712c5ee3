//! `plsc grade`, and the counts that it marks by.
#![cfg(unix)]

use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, run};

const DOUBLE: &str = "var n; begin ? n; ! n * 2 end.";
/// Seven instructions, where the reference has five: the read, the product, the write, the line end and the return.
const RIGHT: &str =
    "printf 'INT 0 4\\nRED 0 3\\nLOD 0 3\\nLIT 0 2\\nOPR 0 4\\nWRT 0 0\\nOPR 0 0\\n'";

/// A suite of one valid program, and a student for each script.
fn class(students: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with("suite/double.pl0", DOUBLE);
    sandbox.write("suite/double.in", "21");
    for (name, script) in students {
        sandbox.write(&format!("class/{name}/compile"), script);
    }
    sandbox
}

fn grader(sandbox: &Sandbox, options: &str, command: &str) -> Command {
    let mut grader = sandbox.command(&format!("grade suite --csv=marks.csv {options}"));
    grader.arg(format!("--command={command}")).env("PLSC", env!("CARGO_BIN_EXE_plsc"));
    grader
}

fn grade(sandbox: &Sandbox, options: &str, command: &str) -> Ran {
    run(&mut grader(sandbox, options, command), b"")
}

/// The column of results.
fn results(sandbox: &Sandbox) -> Vec<String> {
    let rows = csv::Reader::from_path(sandbox.path("marks.csv")).unwrap().into_records();
    rows.map(|row| row.unwrap()[2].to_owned()).collect()
}

fn is_alive(process: &str) -> bool {
    run(Command::new("sh").args(["-c", &format!("kill -0 {process}")]), b"").status == 0
}

#[test]
fn a_class_with_each_result_is_in_all_three_reports() {
    let careful = |rest: &str| format!("grep -q oops && exit 1; {rest}");
    let sandbox = class(&[
        ("=1+1", &careful(RIGHT)),
        ("b <wrong>", &careful(&RIGHT.replace("LIT 0 2", "LIT 0 3"))),
        ("c,invalid", &careful("printf '\\377\\000'")),
        ("d-lax", &format!("cat >/dev/null; {RIGHT}")),
        ("e-crash", &careful("kill -9 $$")),
        ("f-slow", &careful("sleep 60")),
    ]);
    sandbox.write("suite/faulty.pl0", "oops := 1.");
    let ran = grade(&sandbox, "--each=class --timeout=1 --junit=marks.xml", "sh compile");
    ran.says(1, "=1+1       2/2 passed, 1.40 of the reference's instructions\n");
    ran.says(1, "    -42\n    +63\n");
    let expected = "\
student,program,result,instructions,reference_instructions
'=1+1,double.pl0,passed,7,5\n'=1+1,faulty.pl0,passed,,
b <wrong>,double.pl0,wrong-output,7,5\nb <wrong>,faulty.pl0,passed,,
\"c,invalid\",double.pl0,invalid-code,,5\n\"c,invalid\",faulty.pl0,passed,,
d-lax,double.pl0,passed,7,5\nd-lax,faulty.pl0,accepted-invalid,,
e-crash,double.pl0,crashed,,5\ne-crash,faulty.pl0,passed,,
f-slow,double.pl0,timeout,,5\nf-slow,faulty.pl0,passed,,\n";
    assert_eq!(sandbox.read("marks.csv"), expected);

    let junit = sandbox.read("marks.xml");
    assert_eq!(
        (junit.matches("<testsuite ").count(), junit.matches("<testcase ").count()),
        (6, 12)
    );
    assert!(
        junit.contains("tests=\"12\" skipped=\"0\" failures=\"5\"")
            && junit.contains("name=\"b &lt;wrong&gt;\"")
    );
    for result in ["wrong-output", "invalid-code", "accepted-invalid", "crashed", "timeout"] {
        assert_eq!(junit.matches(&format!("type=\"{result}\"")).count(), 1);
    }

    grade(&sandbox, "--each=class --gradescope=results.json", "true").says(2, "for one student");
    grade(&sandbox, "--gradescope=results.json", "sh class/d-lax/compile").says(1, "1/2 passed");
    let report: Value = serde_json::from_str(&sandbox.read("results.json")).unwrap();
    let test = |index: usize| {
        ["name", "score", "max_score", "status"].map(|key| report["tests"][index][key].clone())
    };
    let expected = json!([1, ["double.pl0", 1, 1, "passed"], ["faulty.pl0", 0, 1, "failed"]]);
    assert_eq!(json!([report["score"], test(0), test(1)]), expected);
}

#[test]
fn no_submission_harms_another_or_leaves_a_process() {
    let escape = if cfg!(target_os = "linux") { "setsid" } else { "" };
    let sandbox = class(&[
        ("a-daemon", &format!("{escape} sleep 60 & echo $! >child; {RIGHT}")),
        ("b-flood", "yes"),
        ("c-loop", "printf 'INT 0 3\\nJMP 0 1\\n'"),
        ("d-chatter", "printf 'INT 0 3\\nLIT 0 1\\nOPR 0 15\\nJMP 0 1\\n'"),
        ("e-vandal", "echo 0 | tee ../../suite/double.in >../../suite/double.out; cat"),
        ("f-right", RIGHT),
    ]);
    std::fs::create_dir(sandbox.path("class/g-missing")).unwrap();
    grade(&sandbox, "--each=class --timeout=2", "exec sh compile").says(1, "f-right    1/1 passed");
    let expected =
        ["passed", "invalid-code", "timeout", "wrong-output", "invalid-code", "passed", "crashed"];
    assert_eq!(results(&sandbox), expected);
    assert!(!is_alive(&sandbox.read("class/a-daemon/child")));
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupt_ends_everything_and_keeps_the_old_report() {
    let sandbox = class(&[("a", "setsid sleep 60 & echo $! >new; mv new child; wait")]);
    sandbox.write("marks.csv", "old");
    let mut running = grader(&sandbox, "--each=class --timeout=60", "sh compile")
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while !sandbox.path("class/a/child").exists() {
        assert!(running.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    run(Command::new("sh").args(["-c", &format!("kill -INT {}", running.id())]), b"").ok();
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&running.wait().unwrap()), Some(2));
    assert!(!is_alive(&sandbox.read("class/a/child")));
    assert_eq!(sandbox.read("marks.csv"), "old");
}

#[test]
fn a_path_is_one_word_wherever_it_stands() {
    let sandbox = Sandbox::with("suite/it's $(exit 1) \"a\".pl0", "! 1.");
    for command in ["\"$PLSC\" {}", "\"$PLSC\" \"{}\"", "\"$PLSC\" '{}'"] {
        grade(&sandbox, "", command).says(0, "1/1 passed, 1.00 of");
    }
}

#[test]
fn a_pass_a_listing_or_quads_can_be_graded() {
    let sandbox = class(&[]);
    grade(&sandbox, "--given=ssa", "cat {}").says(0, "1/1 passed");
    grade(&sandbox, "--given=coerce", "sed s/Multiply/Add/").says(1, "+23");
    grade(&sandbox, "--expect=pcode", "\"$PLSC\" --emit=pcode | sed 's/$/  /'")
        .says(0, "1/1 passed\n");
    grade(&sandbox, "--expect=pcode", RIGHT).says(1, "its listing differs");
    let quads = "echo 'n|v|i|0' >table; printf '7 0 0 0\\n4 0 0 0\\n6 0 0 0\\n'";
    grade(&sandbox, "--symbols=table", quads).says(0, "1/1 passed, 0.60 of");
    sandbox.write("suite/double.out", "43\r\n");
    grade(&sandbox, "", RIGHT).says(1, "-43");
}

#[test]
fn code_must_end_as_the_reference_does() {
    let sandbox = Sandbox::with("suite/a.pl0", "! 1 / 0.");
    grade(&sandbox, "", "\"$PLSC\" --emit=pcode").says(0, "1/1 passed");
    grade(&sandbox, "", "printf 'INT 0 3\\nOPR 0 0\\n'")
        .says(1, "ends normally, and the reference with a division by zero");
}

#[test]
fn slips_are_found_before_any_command_runs() {
    let sandbox = class(&[]);
    grade(&sandbox, "--junit=no/such.xml", "touch ran").says(2, "its folder does not exist");
    grade(&sandbox, "--junit=suite/double.in", "touch ran").says(2, "will not overwrite");
    grade(&sandbox, "--junit=marks.csv", "touch ran").says(2, "two reports");
    grade(&sandbox, "--each=suite", "touch ran").says(2, "no students");
    sandbox.write("suite/endless.pl0", "while 0 = 0 do.");
    grade(&sandbox, "--timeout=0.2", "touch ran").says(2, "reference for `endless.pl0`");
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn a_count_is_of_the_lines_that_run() {
    let sandbox =
        Sandbox::with("a.pl0", "procedure p(a, b); ! a / b; begin call p(1, 1); call p(1, 0) end.");
    // Twice two `param`s, a call and the division; once the write, the line end and the return.
    for options in ["", "--after=tac"] {
        let ran = sandbox.plsc(&format!("run -O0 --count {options} a.pl0"));
        assert!(
            ran.status == 3 && ran.err.ends_with("1 / 0\nexecuted 11 instructions\n"),
            "{ran:?}"
        );
    }
}
