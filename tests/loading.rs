//! Dumps and three-address text as input: edited or damaged.

use std::process::Command;
use std::time::Duration;

use plsc::{Compilation, DumpFormat, Engine, Options, RunOptions};
use rayon::prelude::*;

use crate::generated::compile;
use crate::generator::{Sample, seeds};
use crate::support::{Sandbox, run};

const SUBSCRIPT: &str = "program p;\nvar a: array [3] of integer; i: integer;\nbegin\n  read(i);\n  a[i] := i * 2;\n  write(a[i])\nend.";

fn dump(pass: &str, format: DumpFormat) -> String {
    compile("p.pls", SUBSCRIPT, false).dump(pass, format).unwrap()
}

#[test]
fn errors_point_at_the_source_for_a_dump_and_at_the_line_for_text() {
    let sandbox = Sandbox::with("in", "4");
    sandbox
        .fed("run --input=in", dump("cfg", DumpFormat::Json))
        .says(3, "p.pls:5:5: run-time error: subscript 4");
    sandbox
        .fed("run --input=in", dump("tac", DumpFormat::Text))
        .says(3, "<stdin>:7:3: run-time error: subscript 4");
}

#[test]
fn code_without_its_checks_stays_within_its_arrays() {
    let sandbox = Sandbox::with("p.tac", dump("tac", DumpFormat::Text).replace("check", "#"));
    sandbox.plsc("build p.tac -o p").ok();
    for input in ["0", "4", "99999999999"] {
        sandbox.fed("run p.tac", input).says(3, "is out of range 0..2");
        sandbox.fed("run --engine=vm p.tac", input).says(3, "is out of range 0..2");
        run(&mut Command::new(sandbox.path("p")), input.as_bytes()).says(3, "is out of range 0..2");
    }
}

#[test]
fn a_newer_format_is_refused_by_name() {
    for (format, key) in [
        (DumpFormat::Ron, "version: "),
        (DumpFormat::Json, "version\": "),
        (DumpFormat::Text, "version "),
    ] {
        let newer = dump("tac", format).replacen(&format!("{key}1"), &format!("{key}2"), 1);
        Sandbox::new().fed("check", newer).says(1, "format version 2, which is newer");
    }
}

#[test]
fn the_verifier_points_into_the_listing() {
    let ran =
        Sandbox::new().fed("check", dump("cfg", DumpFormat::Ron).replace("Integer(2)", "Char(65)"));
    ran.says(1, "char stands where integer is needed");
    assert!(
        ran.err.lines().any(|line| line.contains("-->") && line.ends_with("i * 'A'")),
        "{}",
        ran.err
    );
    let mislabelled = dump("coerce", DumpFormat::Ron).replace("\"coerce\"", "\"io\"");
    Sandbox::new().fed("check", mislabelled).says(1, "must not have `read` and `write` statements");
}

#[test]
#[ignore = "needs python3"]
fn a_pass_in_another_language_fits_in_a_pipe() {
    let pass = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/double_to_add.py");
    let rewritten =
        run(Command::new("python3").arg(pass), dump("cfg", DumpFormat::Json).as_bytes()).ok();
    let sandbox = Sandbox::with("in", "3");
    sandbox.fed("", &rewritten).says(0, "P01I + P01I");
    assert_eq!(sandbox.fed("run --input=in", &rewritten).ok(), "6");
}

#[test]
fn hand_written_code_runs() {
    assert_eq!(
        Sandbox::new().fed("run", include_str!("../examples/factorial.tac")).ok(),
        "3628800\n"
    );
}

#[test]
fn slips_in_hand_written_code_are_named() {
    for (lines, words) in [
        ("t1 := 1\nt2 := -t1", "`minus`"),
        ("t1 := 1\nparam &t1", "`t1` is a temporary"),
        ("var P01A: array [1..3] of integer", "where every array starts"),
    ] {
        let text =
            format!("# plsc three-address code, format version 1\nprogram P01\n{lines}\nend\n");
        Sandbox::new().fed("check", text).says(1, words);
    }
}

#[test]
fn a_text_dump_is_refused_as_one() {
    for pass in ["parse", "coerce", "lower", "cfg"] {
        Sandbox::new().fed("run", dump(pass, DumpFormat::Text)).says(1, "this is a text dump");
    }
}

/// Swaps a word or a number for another from the same text, which often leaves it readable.
fn damage(text: &str, rng: &mut fastrand::Rng) -> String {
    let (code, rest) = text.split_at(text.find("\n  positions").unwrap_or(text.len()));
    let mut pieces: Vec<&str> =
        code.split_inclusive(|it: char| !it.is_ascii_alphanumeric()).collect();
    let word = |piece: &str| piece.trim_end_matches(|it: char| !it.is_ascii_alphanumeric()).len();
    let is_number = rng.u8(..4) > 0;
    let alike: Vec<usize> = (0..pieces.len())
        .filter(|&it| {
            word(pieces[it]) > 0 && pieces[it].as_bytes()[0].is_ascii_digit() == is_number
        })
        .collect();
    let (victim, donor) =
        (alike[rng.usize(..alike.len())], pieces[alike[rng.usize(..alike.len())]]);
    let replacement =
        if is_number && rng.u8(..8) == 0 { "4294967295" } else { &donor[..word(donor)] };
    let changed = format!("{replacement}{}", &pieces[victim][word(pieces[victim])..]);
    pieces[victim] = &changed;
    pieces.concat() + rest
}

#[test]
fn no_damage_to_a_dump_panics() {
    let survivors = seeds(24).into_par_iter().map(|seed| {
        let program = (seed * 16..).map(Sample::new).find(|it| it.block.len() < 2500).unwrap();
        let (original, mut rng) =
            (compile(program.name, &program.text(), true), fastrand::Rng::with_seed(seed));
        let (mut options, mut limited) = (Options::default(), RunOptions::default());
        (options.optimise, limited.timeout) = (true, Some(Duration::from_millis(20)));
        let passes = original.passes();
        let survives = |_: &usize| {
            let (pass, format) = if rng.u8(..8) == 0 {
                ("tac", DumpFormat::Text)
            } else {
                (passes[rng.usize(..passes.len())], DumpFormat::Ron)
            };
            let damaged = damage(&original.dump(pass, format).unwrap(), &mut rng);
            let Ok(loaded) = Compilation::from_text("dump", &damaged, &options) else {
                return false;
            };
            limited.engine = if rng.bool() { Engine::Native } else { Engine::Vm };
            loaded.run(&mut program.input.as_bytes(), &mut std::io::sink(), &limited).is_ok()
        };
        (0..16).filter(survives).count()
    });
    assert!(survivors.sum::<usize>() > 0, "no damage was mild enough to reach the engines");
}
