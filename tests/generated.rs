//! Properties that hold for every valid program, tried on generated ones.

use std::time::Duration;

use plsc::{Compilation, DumpFormat, Engine, Options, RunOptions};
use rayon::prelude::*;

use crate::generator::{INPUT, Program, seeds};
use crate::support::{self, Sandbox};

pub fn compile(name: &str, text: &str, optimise: bool) -> Compilation {
    let mut options = Options::default();
    options.optimise = optimise;
    Compilation::from_text(name, text, &options).unwrap_or_else(|error| panic!("{error}"))
}

/// The output, and the error if there is one.
pub fn behaviour(program: &Compilation, engine: Engine) -> (String, Option<String>) {
    let (mut output, mut options) = (Vec::new(), RunOptions::default());
    (options.engine, options.timeout) = (engine, Some(Duration::from_secs(60)));
    let error = program.run(&mut INPUT.as_bytes(), &mut output, &options).err();
    assert!(
        error.as_ref().is_none_or(|it| it.kind() == plsc::ErrorKind::RunTime),
        "{}",
        error.unwrap()
    );
    (String::from_utf8(output).unwrap(), error.map(|error| error.to_string()))
}

#[test]
fn both_engines_agree_with_and_without_optimising() {
    let stops = |seed| {
        let program = Program::new(seed);
        let [plain, optimised] = [false, true].map(|it| compile(program.name, &program.text(), it));
        let expected = behaviour(&plain, Engine::Vm);
        for (compiled, engine) in
            [(&plain, Engine::Native), (&optimised, Engine::Vm), (&optimised, Engine::Native)]
        {
            assert_eq!(
                behaviour(compiled, engine),
                expected,
                "seed {seed} on {engine:?}:\n{}",
                program.text()
            );
        }
        expected.1.is_some()
    };
    let (all, stopped) =
        (seeds(120).count(), seeds(120).into_par_iter().filter(|&seed| stops(seed)).count());
    println!("{stopped} of {all} programs stop with a run-time error");
    assert!((all / 20..all * 2 / 3).contains(&stopped), "the generator has lost its balance");
}

#[test]
fn every_stage_is_valid_and_prints_the_same() {
    seeds(60).into_par_iter().for_each(|seed| {
        let program = Program::new(seed);
        let ran = Sandbox::with(program.name, program.text())
            .fed(&format!("verify {} -A W0401", program.name), INPUT);
        assert_eq!(ran.status, 0, "seed {seed}: {}{}\n{}", ran.out, ran.err, program.text());
    });
}

#[test]
fn skipping_optional_passes_changes_nothing() {
    let listing = Sandbox::new().plsc("passes").ok();
    let optional: Vec<&str> = listing
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split_once(" * "))
        .map(|it| it.0)
        .collect();
    assert!(optional.contains(&"ssa"));
    seeds(40).into_par_iter().for_each(|seed| {
        let (program, mut rng, mut options) =
            (Program::new(seed), fastrand::Rng::with_seed(seed), Options::default());
        (options.optimise, options.skip) =
            (true, optional.iter().filter(|_| rng.u8(..4) == 0).map(|it| it.to_string()).collect());
        let partly = Compilation::from_text(program.name, &program.text(), &options).unwrap();
        let expected = behaviour(&compile(program.name, &program.text(), false), Engine::Vm);
        assert_eq!(
            behaviour(&partly, Engine::Native),
            expected,
            "seed {seed} without {:?}",
            options.skip
        );
    });
}

#[test]
fn every_dump_loads_back_equal_and_resumes_to_the_same_code() {
    seeds(8).into_par_iter().for_each(|seed| {
        let (program, optimise) = (Program::new(seed), seed % 8 < 5);
        let original = compile(program.name, &program.text(), optimise);
        let code = original.dump("tac", DumpFormat::Text).unwrap();
        for (index, pass) in original.passes().into_iter().enumerate() {
            let format = [DumpFormat::Ron, DumpFormat::Json][(index + seed as usize) % 2];
            let dump = original.dump(pass, format).unwrap();
            let loaded = compile("dump", &dump, optimise);
            assert!(loaded.dump(pass, format).unwrap() == dump, "seed {seed} after {pass}");
            assert_eq!(
                loaded.dump("tac", DumpFormat::Text).unwrap(),
                code,
                "seed {seed} after {pass}"
            );
        }
    });
}

#[test]
fn three_address_text_reads_back_as_it_was_written() {
    seeds(40).into_par_iter().for_each(|seed| {
        let program = Program::new(seed);
        let original = compile(program.name, &program.text(), seed % 8 < 4);
        let code = original.dump("tac", DumpFormat::Text).unwrap();
        let loaded = compile("a.tac", &code, false);
        assert_eq!(loaded.dump("tac", DumpFormat::Text).unwrap(), code, "seed {seed}");
        // The errors differ only in where they point.
        let unplaced = |(output, error): (String, Option<String>)| {
            (output, error.map(|it| it.split_once(' ').unwrap().1.to_owned()))
        };
        assert_eq!(
            unplaced(behaviour(&loaded, Engine::Native)),
            unplaced(behaviour(&original, Engine::Vm)),
            "seed {seed}"
        );
    });
}

#[test]
fn an_executable_does_what_run_does() {
    seeds(8).into_par_iter().for_each(|seed| {
        let program = Program::new(seed);
        let sandbox = Sandbox::with(program.name, program.text());
        sandbox
            .plsc(&format!(
                "build {} -o built {}",
                program.name,
                ["-O", "-O0"][seed as usize / 4 % 2]
            ))
            .ok();
        let ran =
            support::run(&mut std::process::Command::new(sandbox.path("built")), INPUT.as_bytes());
        let (output, error) = behaviour(&compile(program.name, &program.text(), false), Engine::Vm);
        let expected = (
            if error.is_some() { 3 } else { 0 },
            output,
            error.map(|it| it + "\n").unwrap_or_default(),
        );
        assert_eq!((ran.status, ran.out, ran.err), expected, "seed {seed}");
    });
}

#[test]
fn dumps_are_the_same_for_any_number_of_threads() {
    let program =
        (0..).map(Program::new).find(|it| it.block.matches("procedure").count() > 8).unwrap();
    let sandbox = Sandbox::with(program.name, program.text());
    for options in ["-O --dump-after=all", "-O --dump-format=json", "-O --emit=asm"] {
        let [one, four] =
            [1, 4].map(|threads| sandbox.plsc(&format!("{options} -j{threads} {}", program.name)));
        assert!(one.status == 0 && one == four, "{options}");
    }
}
