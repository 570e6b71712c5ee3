//! Quads and symbol tables: what plsc prints, and the tables that it runs.

use crate::support::{Ran, Sandbox};

/// The rows of a listing, without indices or bars, and with commas between them.
fn rows(listing: &str) -> String {
    let row = |line: &str| line.split_once(" | ").unwrap().1.replace(" | ", " ");
    listing.lines().skip(1).map(row).collect::<Vec<_>>().join(", ")
}

fn tables(body: &str) -> [String; 2] {
    let sandbox = Sandbox::with("a.txt", format!("PROGRAM p; {body} END."));
    ["quads", "symbols"].map(|listing| rows(&sandbox.plsc(&format!("--emit={listing} a.txt")).ok()))
}

fn run(options: &str, quads: &str, symbols: &str, input: &str) -> Ran {
    let sandbox = Sandbox::with("a.txt", quads);
    sandbox.write("a.st", symbols);
    sandbox.fed(&format!("run --message-format=short --symbols=a.st {options} a.txt"), input)
}

#[test]
fn a_condition_is_a_subtraction_and_a_jump() {
    let [quads, symbols] = tables("BEGIN READLN(n); IF n > 1 THEN PRINTLN(\"big\")");
    assert_eq!(quads, "7 0 0 3, 3 3 1 4, 13 4 0 4, 6 0 0 5, 0 0 0 0");
    assert_eq!(symbols, "-1 c i -1, 1 c i 1, p p i 0, n v i 0, @0 v i 0, \"big\" c s \"big\"");
}

#[test]
fn symbols_come_as_a_one_pass_compiler_meets_them() {
    let [_, symbols] = tables("BEGIN DOWHILE P < 02 Next := -2 * 2.50 + p + 2");
    let expected = "P v i 0, 02 c i 2, Next v i 0, @0 v i 0, 2 c i 2, 2.50 c f 2.5, \
                    @1 v f 0.0, @2 v f 0.0, @3 v f 0.0, @4 v f 0.0";
    assert_eq!(symbols, format!("-1 c i -1, 1 c i 1, p p i 0, {expected}"));
}

#[test]
fn loops_and_labels() {
    let [quads, symbols] =
        tables("LABEL l; VAR i, n: INTEGER; BEGIN n := 1; l: FOR i := 1 DOWNTO n DO GO_TO l");
    assert_eq!(
        quads,
        "5 1 0 5, 5 5 0 6, 5 1 0 4, 3 4 6 7, 11 7 0 8, 15 0 0 3, 4 4 0 4, 8 0 0 3, 0 0 0 0"
    );
    assert!(symbols.ends_with("l l i 1, i v i 0, n v i 0, @0 v i 0, @1 v i 0"), "{symbols}");
}

#[test]
fn a_refused_or_faulty_text_gets_the_scanners_table() {
    let sandbox =
        Sandbox::with("a.pl22", "PROGRAM p; VAR a: ARRAY [3] OF INTEGER; BEGIN A[1] := 3 END.");
    let ran = sandbox.plsc("--emit=symbols --message-format=short a.pl22");
    ran.says(1, "1:16: error[E0007]: the quad machine has no arrays");
    assert_eq!(rows(&ran.out), "p v i 0, a v i 0, 3 c i 3, 1 c i 1");
    let ran = Sandbox::with("a.txt", "x 1.5 \"s\" $ X").plsc("--emit=symbols a.txt");
    assert_eq!((ran.status, &*rows(&ran.out)), (1, "x v i 0, 1.5 c f 1.5, \"s\" c s \"s\""));
}

#[test]
fn our_own_tables_run_whatever_their_names_and_strings_hold() {
    let program =
        "PROGRAM p; BEGIN a|c|s|b := 7 / 2.; PRINTLN(a|c|s|b); PRINTLN(\" | v | i | 1|\") END.";
    let sandbox = Sandbox::with("a.pl22", program);
    let [quads, symbols] =
        ["quads", "symbols"].map(|it| sandbox.plsc(&format!("--emit={it} a.pl22")).ok());
    assert_eq!(run("", &quads, &symbols, "").ok(), "3\n | v | i | 1|\n");
}

#[test]
fn tables_are_read_in_many_layouts() {
    let quads = [
        "4|0|1|0|\n6|0|0|0|\n6|1|0|0|",
        "CS4100, 2022\n0: Op:4 Op1:0 Op2:1 Op3:0\n1. 6 0 0 0\n2. 6 0 0 1",
    ];
    let symbols = [
        "0: n|v|i|3\r\n1: 4|c|i|4\r\n",
        "Index Name Use Typ Value\n0 n V I 3\n1 4 C I 4",
        "| n | variable | string | 3 |\n| 4 | constant | integer | 4 |",
        "Index Data\n0 3\n1 4",
    ];
    for (quads, symbols) in quads.iter().flat_map(|it| symbols.map(|other| (it, other))) {
        assert_eq!(run("", quads, symbols, "").ok(), "7\n4\n", "{quads}\n{symbols}");
    }
    assert_eq!(run("", "6 0 0 0", "5\" disk|c|s|5\" disk", "").ok(), "5\" disk\n");
}

#[test]
fn the_trace_and_the_final_table_are_the_courses() {
    let ran = run(
        "--trace --emit=symbols",
        "7 0 0 1\n6 0 0 1\n6 0 0 0\n0 0 0 0",
        "hi|c|s|hi\nx|v|f|0",
        "2.5",
    );
    let trace = "PC = 0000: READ  00, 00, 01\nPC = 0001: PRINT 00, 00, 01\nx = 2.5\nPC = 0002: PRINT 00, 00, 00\nhi\n\
                 PC = 0003: STOP  00, 00, 00\nExecution terminated by program STOP.\n";
    let output =
        "2.5\nhi\nIndex Name Use Type Value\n0 | hi | c | s | \"hi\"\n1 | x | v | f | 2.5\n";
    assert_eq!((&*ran.out, &*ran.err), (output, trace));
}

#[test]
fn faults_name_their_line() {
    let symbols = "n|v|i|9\ns|v|s|a";
    run("", "0 0 0 0\n16 0 0 0", symbols, "")
        .says(1, "a.txt:2:1: error[E0006]: there is no opcode 16");
    run("", "5 2 0 0", symbols, "").says(1, "uses entry 2");
    run("", "8 0 0 2", symbols, "").says(1, "goes to quad 2");
    run("", "none", symbols, "").says(1, "has no quads");
    run("", "0 0 0 0", "n|v|i|9\nm|v|i|x", "")
        .says(1, "a.st:2:1: error[E0006]: the value `x` is not an integer");
    run("", "5 0 0 0\n5 1 0 0", symbols, "").says(3, "a.txt:2:1: run-time error: entry 1 is a string, where a number is needed, at `1: MOV 1, 0, 0`");
    run("", "5 0 0 1", symbols, "").says(3, "where a string is needed");
    run("", "15 0 0 0", symbols, "").says(3, "the index of no quad");
    run("--timeout=0.1", "8 0 0 0", symbols, "").says(3, "timeout");
    Sandbox::with("a.txt", "Index Opcode Op1 Op2 Op3\n0 | 0 | 0 | 0 | 0\n")
        .plsc("run a.txt")
        .says(1, "--symbols");
}

#[test]
fn other_languages_list_each_scope() {
    let program = "const k = 2; var a[3], x; procedure p(m; var n); var y;;.";
    let listing = Sandbox::with("a.pl0", program).plsc("--emit=symbols a.pl0").ok();
    let expected = "k constant integer = 2 0 -, a variable array [0..3] of integer 0 3, x variable integer 0 7, \
                    p procedure (integer, var integer) 0 -, \
                    m parameter integer 1 -2, n var parameter integer 1 -1, y variable integer 1 3";
    assert_eq!(rows(&listing), expected);
}

#[test]
fn verify_says_where_quads_cannot_follow() {
    let program = "PROGRAM p; BEGIN n := 3037000499 * 3037000499; IF n > -n THEN PRINTLN(1) END.";
    Sandbox::with("a.pl22", program)
        .plsc("verify a.pl22")
        .says(0, "the quads are compared only in part");
}
