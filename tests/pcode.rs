//! P-code: what plsc prints, and the files that it runs. The expected code follows Wirth's compiler.

use crate::support::{Ran, Sandbox};

const STEP: &str = include_str!("../examples/step.pl0");

/// The listing, without addresses and with commas between its lines.
fn code(options: &str, program: &str) -> String {
    let listing =
        Sandbox::with("a.pl0", program).plsc(&format!("--emit=pcode {options} a.pl0")).ok();
    listing.lines().map(|line| line.split_once(' ').unwrap().1).collect::<Vec<_>>().join(", ")
}

/// Runs a file whose lines are given with commas between them.
fn run(options: &str, file: &str, input: &str) -> Ran {
    Sandbox::with("a.txt", file.replace(", ", "\n"))
        .fed(&format!("run --message-format=short {options} a.txt"), input)
}

#[test]
fn a_block_jumps_over_its_procedures() {
    let expected = "JMP 0 8, JMP 0 2, INT 0 3, LOD 1 3, LIT 0 1, OPR 0 2, STO 1 3, OPR 0 0, \
                    INT 0 4, OPR 0 14, STO 0 3, CAL 0 2, LOD 0 3, OPR 0 15, OPR 0 0";
    assert_eq!(code("", STEP), expected);
    assert_eq!(code("-O", STEP), expected);
}

#[test]
fn a_call_from_inside_goes_to_the_jump_and_parameters_lie_below() {
    let program = "procedure p(a, b); procedure q; call p(a, -1); call q; call p(1, 2).";
    let expected = "JMP 0 13, JMP 0 10, JMP 0 3, INT 0 3, LOD 1 -2, LIT 0 1, OPR 0 1, CAL 2 1, INT 0 -2, OPR 0 0, \
                    INT 0 3, CAL 0 3, OPR 0 0, INT 0 3, LIT 0 1, LIT 0 2, CAL 0 10, INT 0 -2, OPR 0 0";
    assert_eq!(code("", program), expected);
}

#[test]
fn a_for_loop_keeps_its_limit_in_a_cell_that_is_not_traced() {
    let program = "var i; for i := 2 downto 1 do.";
    let expected = "JMP 0 1, INT 0 5, LIT 0 2, LIT 0 1, STO 0 4, STO 0 3, LOD 0 3, LOD 0 4, OPR 0 11, JPC 0 15, \
                    LOD 0 3, LIT 0 1, OPR 0 3, STO 0 3, JMP 0 6, OPR 0 0";
    assert_eq!(code("", program), expected);
    assert_eq!(run("", expected, "").ok(), format!("{:11}\n{:11}\n{:11}\n", 2, 1, 0));
}

#[test]
fn tsinghua_ends_each_write_with_a_newline() {
    let expected =
        "JMP 0 1, INT 0 3, LIT 0 1, OPR 0 14, LIT 0 2, OPR 0 14, OPR 0 15, OPR 0 15, OPR 0 0";
    assert_eq!(code("--machine=tsinghua", "begin write(1, 2); writeln end."), expected);
    assert_eq!(run("", expected, "").ok(), "1\n2\n\n");
}

#[test]
fn what_the_machine_lacks_is_refused_at_its_place() {
    for (program, error) in [
        ("write 'a'.", "1:7: error[E0007]: P-code has no strings"),
        ("var a[3]; a[0] := 1.", "1:5: error[E0007]: P-code has no arrays"),
        ("procedure p(var a);;.", "1:17: error[E0007]: P-code has no `var` parameters"),
        ("function f; f := 1; ! f().", "1:10: error[E0007]: P-code has no functions"),
        ("writeln.", "1:1: error[E0007]: `wirth` has no instruction"),
    ] {
        let ran = Sandbox::with("a.pl0", program).plsc("--emit=pcode --message-format=short a.pl0");
        ran.says(1, error);
        assert_eq!((&*ran.out, ran.err.lines().count()), ("", 1));
    }
    let sandbox = Sandbox::with("a.pl0", STEP);
    sandbox.plsc("--emit=pcode --machine=pm0-2023 a.pl0").says(2, "only runs");
    sandbox.plsc("--emit=pcode --write=pascal a.pl0").says(2, "--write=pascal");
    Sandbox::with("a.pls", "program p; begin end.")
        .plsc("--emit=pcode a.pls")
        .says(1, "is for PL/0");
}

#[test]
fn the_trace_shows_the_registers_and_the_frames() {
    let ran = Sandbox::with("a.pl0", STEP).fed("run --trace --count a.pl0", "4");
    assert!(
        ran.err.contains("11 CAL 0 2\t2 5 4\t0 0 0 4\n2 INT 0 3\t3 5 7\t0 0 0 4 | 1 1 12\n"),
        "{ran:?}"
    );
    assert!(ran.err.ends_with("14 OPR 0 0\t0 0 0\t\nexecuted 14 instructions\n"), "{ran:?}");
    assert_eq!(ran.out, "5\n");
    let long = run("--trace", "INT 0 101, OPR 0 0", "").err;
    assert!(
        long.starts_with(&format!("0 INT 0 101\t1 1 101\t...{}\n", " 0".repeat(100))),
        "{long}"
    );
}

#[test]
fn files_are_read_as_students_write_them() {
    for (options, file) in [
        ("", "Code:, int 0 4 ; frame, lit(0|7) // seven, opr 0 15, opr 0 0, Done."),
        ("", "1: JMP 0 2, 2: INT 0 3, 3: LIT 0 9, 3: LIT 0 7, 4: WRT 0 0, 5: JMP 0 0"),
        (
            "",
            "0 procedure p;, 2 INT 0 3, 3 LIT 0 7, 4 OPR 0 15, 5 OPR 0 0, 6 call p., 6 INT 0 3, 7 CAL 0 1, 8 OPR 0 0",
        ),
        ("--opr=20:even,sub", "INT 0 3, LIT 0 9, LIT 0 2, OPR 0 21, OPR 0 15, OPR 0 0"),
        ("", "6 0 4, 1 0 7, 9 0 0, 9 0 2"),
        ("", "6 0 4, 1 0 7, 9 0 1, 11 0 3"),
        ("", "7 0 13, 6 0 3, 1 0 3, 1 0 4, 2 0 1, 9 0 1, 9 0 3"),
        ("--machine=pm0-2026", "7 0 3, 6 0 3, 1 0 -7, 2 0 1, 9 0 1, 9 0 3"),
    ] {
        assert_eq!(run(options, file, "").ok(), "7\n", "{file}");
    }
    run("", "6 0 4, 9 0 3", "").says(0, "taken as code for `pm0-2023`");
    run("", "INT 0 3, LIT 0 1", "").says(0, "a.txt:2:1: warning: the run went past");
}

#[test]
fn a_damaged_file_is_refused_at_its_first_fault() {
    for (file, error) in [
        ("INT 0 3, JMP 0 9, POP 0 0", "2:1: error[E0006]: there is no instruction at 9"),
        ("INT 0 3, POP 0 0, OPR 0 0", "2:1: error[E0006]: there is no instruction `POP`"),
        ("INT 0 3, OPR 0 17", "2:1: error[E0006]: `wirth` has no operation 17"),
        ("INT 0 3, LOD -1 3", "2:1: error[E0006]: a level cannot be negative"),
        ("INT 0 3, LIT 0 99999999999999999999", "2:1: error[E0006]: this number needs"),
        ("INT 0 3, LIT 0, OPR 0 0", "2:1: error[E0006]: this line stands among"),
        ("0 JMP 0 1, 1 INT 0 3, 4000000000 OPR 0 0", "3:1: error[E0006]: the address 2 is missing"),
        ("7 0 2, 6 0 3, 9 0 3", "targets go in threes"),
        ("6 0 0 3, 9 0 0 3", "`--symbols=TABLE`, or code for the register PM/0"),
        ("0 JMP 0 3, 3 INC 0 3", "file of numbers"),
    ] {
        run("", file, "").says(1, error);
    }
}

#[test]
fn faulty_code_stops_at_its_instruction() {
    for (file, error) in [
        (
            "INT 0 3, LIT 0 1, LIT 0 0, OPR 0 5",
            "a.txt:4:1: run-time error: division by zero in 1 / 0, at `3 OPR 0 5`",
        ),
        ("INT 0 3, LOD 0 3", "there is no cell 4"),
        ("INT 0 3, LOD 1 0", "level 1 is beyond"),
        ("INT 0 3, INT 0 -4", "below its frame"),
        ("LIT 0 1, OPR 0 2", "pops a cell from below"),
        ("INT 0 3, CAL 0 2, INT 0 3, LIT 0 9, STO 0 2, OPR 0 0", "damaged link"),
        ("INT 0 3, INT 0 9223372036854775807", "out of memory"),
        ("INT 0 3, CAL 0 1", "runaway recursion"),
        ("INT 0 3, INT 0 1000000, JMP 0 1", "out of memory"),
    ] {
        run("", file, "").says(3, error);
    }
    run("--timeout=0.1", "INT 0 3, JMP 0 1", "").says(3, "timeout");
}

#[test]
fn diff_compares_listings() {
    let sandbox = Sandbox::with("a.pl0", "! 7.");
    sandbox.write("same.txt", "1 jmp 0 2\n2 int 0 3\n3 lit 1 7\n4 opr 0 15\n5 opr 0 0\n");
    sandbox.write("other.pcode", sandbox.read("same.txt").replace('7', "8"));
    assert_eq!(sandbox.plsc("diff same.txt a.pl0").ok(), "");
    sandbox.plsc("diff a.pl0 other.pcode").says(1, "-2 LIT 0 7\n+2 LIT 0 8");
}

#[test]
fn a_branch_is_a_route_like_any_other() {
    let sandbox = Sandbox::with("a.pl0", STEP);
    let route = "lex\nparse\nresolve\ntypecheck\ncoerce\npostfix\naddressing\npcode\n";
    assert_eq!(sandbox.plsc("passes --names --emit=pcode").ok(), route);
    assert_eq!(
        sandbox.plsc("--emit=pcode --dump-after=all a.pl0").ok().matches("=== after").count(),
        8
    );
    sandbox.plsc("--dump-after=pcode,cfg a.pl0").says(2, "not on the way to `pcode`");
    sandbox.fed("verify a.pl0", "1").says(0, "so does the branch `pcode`");

    let dump = sandbox.plsc("--dump-after=postfix --dump-format=json a.pl0").ok();
    sandbox.write("edited.json", dump.replace("\"Add\"", "\"Sub\""));
    assert_eq!(sandbox.fed("run edited.json", "4").ok(), "3\n");
    sandbox.fed("verify edited.json", "4").says(1, "the dump after `postfix` changes");
    sandbox.plsc("build edited.json -o a").says(2, "no way leads to machine code");
    sandbox.write("edited.json", dump.replace("{\"Procedure\": 0}", "{\"Label\": 7}"));
    sandbox.plsc("check edited.json").says(1, "there is no label L7");
}
