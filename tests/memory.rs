//! Every command under a cap on its address space.
#![cfg(target_os = "linux")]

use crate::support::{Ran, Sandbox, run};

const RUNS: [&str; 4] = ["run", "run --engine=vm", "run --after=coerce", "run --after=cfg"];

fn capped(sandbox: &Sandbox, mebibytes: usize, arguments: &str) -> Ran {
    run(&mut sandbox.capped(&format!("ulimit -v {}", mebibytes << 10), arguments), b"")
}

#[test]
fn a_small_program_works_under_any_cap_with_any_threads() {
    let procedures: String = (0..12).map(|n| format!("procedure p{n}; n := n + {n};")).collect();
    let sandbox = Sandbox::with("a.pl0", format!("var n; {procedures} begin call p7; ! n end."));
    for cap in [512, 1100, 2100, 3100] {
        for command in RUNS {
            assert_eq!(capped(&sandbox, cap, &format!("{command} -j200 a.pl0")).ok(), "7\n");
        }
        for command in ["verify", "explore -o a.html", "--dump-after=all"] {
            capped(&sandbox, cap, &format!("{command} -j16 a.pl0")).ok();
        }
    }
}

#[test]
fn recursion_goes_deep_and_then_is_runaway() {
    let sandbox = Sandbox::with(
        "deep.pl0",
        "var s; procedure p(n); if n > 0 then begin call p(n - 1); s += 1 end;
         begin call p(100000); ! s end.",
    );
    let nest = "if 0 = 0 then begin ".repeat(20);
    let endless = format!("procedure p; {nest} call p; ! 1 {}; call p.", "end ".repeat(20));
    sandbox.write("nested.pl0", endless);
    sandbox.write(
        "frames.pls",
        "program p; procedure q(n: integer); var a: array [900] of integer;
         begin a[n] := n; q(a[1]); write(a[n]) end; begin q(1) end.",
    );
    for command in RUNS {
        assert_eq!(capped(&sandbox, 512, &format!("{command} deep.pl0")).ok(), "100000\n");
        for name in ["nested.pl0", "frames.pls"] {
            capped(&sandbox, 512, &format!("{command} {name}")).says(3, "runaway recursion");
        }
    }
}

#[test]
fn an_array_gets_the_memory_that_there_is() {
    let with_cells = |cells: usize| {
        let text = format!(
            "program p; procedure q(n: integer); var a: array [{cells}] of integer;
             begin a[n] := 1; write(a[n]); if n > 5 then q(1) end; begin q(5) end."
        );
        Sandbox::with("a.pls", text)
    };
    for command in RUNS.map(|it| format!("{it} a.pls")) {
        assert_eq!(capped(&with_cells(40_000_000), 512, &command).ok(), "1");
        capped(&with_cells(100_000_000), 512, &command).says(3, "out of memory");
    }
}

#[test]
fn a_line_without_end_is_a_run_time_error() {
    let sandbox = Sandbox::with("a.pl22", "PROGRAM p; VAR s: STRING; BEGIN READLN(s) END.");
    capped(&sandbox, 512, "run a.pl22 --input=/dev/zero").says(3, "out of memory");
}

#[test]
fn a_compiler_out_of_memory_says_so_plainly() {
    let sandbox = Sandbox::with("a.pl0", format!("var n; ! n{}.", "+n".repeat(30_000_000)));
    let ran = capped(&sandbox, 512, "a.pl0");
    assert_eq!((ran.status, &*ran.err), (2, "error: cannot go on: out of memory\n"));
}
