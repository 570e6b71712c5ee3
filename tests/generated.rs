//! Properties that hold for every valid program, tried on generated ones.

use std::time::Duration;

use plsc::{Compilation, DumpFormat, Engine, Options, RunOptions};
use proptest::prelude::*;

use crate::generator::{PL0, PL22_FOR_QUADS, Sample, check, check_in, seeds};
use crate::support::{self, Sandbox};

pub fn compile(name: &str, text: &str, optimise: bool) -> Compilation {
    let mut options = Options::default();
    options.optimise = optimise;
    Compilation::from_text(name, text, &options).unwrap_or_else(|error| panic!("{error}"))
}

/// As `-O2` does.
pub fn compile_most(name: &str, text: &str) -> Compilation {
    let mut options = Options::default();
    (options.optimise, options.optimise_more) = (true, true);
    Compilation::from_text(name, text, &options).unwrap_or_else(|error| panic!("{error}"))
}

#[derive(Debug, PartialEq)]
pub struct Behaviour {
    pub output: String,
    /// The message of the run-time error, if there is one.
    pub error: Option<String>,
}

pub fn behaviour(program: &Compilation, input: &str, engine: Engine) -> Behaviour {
    let (mut output, mut options) = (Vec::new(), RunOptions::default());
    (options.engine, options.timeout) = (engine, Some(Duration::from_secs(60)));
    let error = program.run(&mut input.as_bytes(), &mut output, &options).err();
    if let Some(error) = &error {
        assert!(error.kind() == plsc::ErrorKind::RunTime, "{error}");
    }
    Behaviour { output: String::from_utf8(output).unwrap(), error: error.map(|it| it.to_string()) }
}

/// What a program does on the virtual machine, unoptimised.
pub fn reference(sample: &Sample) -> Behaviour {
    behaviour(&compile(sample.name, &sample.text(), false), &sample.input, Engine::Vm)
}

#[test]
fn every_engine_agrees_at_every_level() {
    let stops = check(seeds(150), |sample| {
        let (name, text) = (sample.name, sample.text());
        let plain = compile(name, &text, false);
        let expected = behaviour(&plain, &sample.input, Engine::Vm);
        let levels = [
            ("-O0", plain),
            ("-O", compile(name, &text, true)),
            ("-O2", compile_most(name, &text)),
        ];
        for (level, program) in &levels {
            // Native code goes last, since the others survive a check that was wrongly removed.
            for engine in [Engine::Vm, Engine::Riscv, Engine::Native] {
                let found = behaviour(program, &sample.input, engine);
                prop_assert_eq!(&found, &expected, "{:?} with {}", engine, level);
            }
        }
        Ok(expected.error.is_some())
    });
    let stopped = stops.iter().filter(|&&stops| stops).count();
    println!("{} programs agree, and {stopped} of them stop with a run-time error", stops.len());
}

#[test]
fn every_stage_is_valid_and_prints_the_same() {
    check(seeds(60), |sample| {
        let ran = Sandbox::with(sample.name, sample.text())
            .fed(&format!("verify {} -A W0401", sample.name), &sample.input);
        prop_assert_eq!(ran.status, 0, "{}{}", ran.out, ran.err);
        Ok(())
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
    check(seeds(40), |sample| {
        let (mut rng, mut options) = (fastrand::Rng::with_seed(sample.seed), Options::default());
        (options.optimise, options.skip) =
            (true, optional.iter().filter(|_| rng.u8(..4) == 0).map(|it| it.to_string()).collect());
        options.optimise_more = true;
        let partly = Compilation::from_text(sample.name, &sample.text(), &options).unwrap();
        let found = behaviour(&partly, &sample.input, Engine::Native);
        prop_assert_eq!(found, reference(sample), "without {:?}", options.skip);
        Ok(())
    });
}

#[test]
fn every_dump_loads_back_equal_and_resumes_to_the_same_code() {
    check(seeds(8), |sample| {
        let optimise = sample.seed % 8 < 5;
        let original = compile(sample.name, &sample.text(), optimise);
        let code = original.dump("tac", DumpFormat::Text).unwrap();
        for (index, pass) in original.passes().into_iter().enumerate() {
            let format = [DumpFormat::Ron, DumpFormat::Json][(index + sample.seed as usize) % 2];
            let dump = original.dump(pass, format).unwrap();
            let loaded = compile("dump", &dump, optimise);
            prop_assert!(loaded.dump(pass, format).unwrap() == dump, "after {}", pass);
            let resumed = loaded.dump("tac", DumpFormat::Text).unwrap();
            prop_assert_eq!(&resumed, &code, "after {}", pass);
        }
        Ok(())
    });
}

#[test]
fn the_courses_machines_agree_at_every_stage() {
    let dialect_of = |seed| if seed % 2 == 0 { &PL0 } else { &PL22_FOR_QUADS };
    let is_whole = check_in(dialect_of, seeds(50), |sample| {
        let passes = match sample.name {
            "a.pl0" => ["postfix", "addressing", "pcode"],
            _ => ["quadruples", "symbol-order", "quads"],
        };
        let original = compile(sample.name, &sample.text(), false);
        let last = original.dump(passes[2], DumpFormat::Text).unwrap();
        for pass in passes {
            let loaded = compile("dump", &original.dump(pass, DumpFormat::Json).unwrap(), false);
            prop_assert_eq!(
                &loaded.dump(passes[2], DumpFormat::Text).unwrap(),
                &last,
                "after {}",
                pass
            );
        }
        let ran = Sandbox::with(sample.name, sample.text())
            .fed(&format!("verify -O0 {}", sample.name), &sample.input);
        prop_assert!(ran.status == 0 && ran.out.contains(passes[2]), "{}{}", ran.out, ran.err);
        Ok(!ran.err.contains("only in part"))
    });
    let partial = is_whole.iter().filter(|&&it| !it).count();
    println!(
        "{} programs agree, {partial} of them only as far as their quads can follow",
        is_whole.len()
    );
    assert!(partial <= is_whole.len() / 5);
}

#[test]
fn three_address_text_reads_back_as_it_was_written() {
    check(seeds(40), |sample| {
        let original = match sample.seed % 8 {
            0..4 => compile_most(sample.name, &sample.text()),
            level => compile(sample.name, &sample.text(), level == 4),
        };
        let code = original.dump("tac", DumpFormat::Text).unwrap();
        let loaded = compile("a.tac", &code, false);
        prop_assert_eq!(loaded.dump("tac", DumpFormat::Text).unwrap(), code);
        // The errors differ only in where they point.
        let unplaced = |program, engine| {
            let Behaviour { output, error } = behaviour(program, &sample.input, engine);
            (output, error.map(|it| it.split_once(' ').unwrap().1.to_owned()))
        };
        prop_assert_eq!(unplaced(&loaded, Engine::Native), unplaced(&original, Engine::Vm));
        Ok(())
    });
}

#[test]
fn an_executable_does_what_run_does() {
    check(seeds(8), |sample| {
        let sandbox = Sandbox::with(sample.name, sample.text());
        let level = ["-O2", "-O0"][sample.seed as usize / 4 % 2];
        sandbox.plsc(&format!("build {} -o built {level}", sample.name)).ok();
        let mut built = std::process::Command::new(sandbox.path("built"));
        let ran = support::run(&mut built, sample.input.as_bytes());
        let Behaviour { output, error } = reference(sample);
        let (status, message) = error.map_or((0, String::new()), |error| (3, error + "\n"));
        prop_assert_eq!((ran.status, ran.out, ran.err), (status, output, message));
        Ok(())
    });
}

#[test]
fn dumps_are_the_same_for_any_number_of_threads() {
    let program =
        (0..).map(Sample::new).find(|it| it.block.matches("procedure").count() > 8).unwrap();
    let sandbox = Sandbox::with(program.name, program.text());
    for options in ["-O --dump-after=all", "-O --dump-format=json", "-O --emit=asm"] {
        let [one, four] =
            [1, 4].map(|threads| sandbox.plsc(&format!("{options} -j{threads} {}", program.name)));
        assert!(one.status == 0 && one == four, "{options}");
    }
}
