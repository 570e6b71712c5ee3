//! Makes valid programs that terminate, and shrinks one that fails a test to a small one.
//!
//! `strategies` make a `model` of what a `dialect` can say, `fuel` makes it terminate, and a
//! `printer` spells it. Another language needs a dialect, a `Syntax`, and a turn in [`dialect_of`].

mod dialect;
mod fuel;
mod model;
mod printer;
mod shares;
mod shrink;
mod strategies;
mod walk;

use std::fmt;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dialect::{Dialect, OBERON0, PL22};
pub use dialect::{PL0, PL22_FOR_QUADS, PLS};
use model::Program;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestError, TestRng, TestRunner};
use rayon::prelude::*;
use shrink::Shrinker;

/// Shrinking is slow, and later failures mostly have the same cause.
const MAX_SHRUNK: usize = 3;

/// A program as a test sees it.
pub struct Sample {
    pub seed: u64,
    pub name: &'static str,
    heading: &'static str,
    /// All but the heading and the final dot.
    pub block: String,
    pub input: String,
}

impl Sample {
    pub fn new(seed: u64) -> Self {
        Self::in_dialect(seed, dialect_of(seed))
    }

    pub fn in_dialect(seed: u64, dialect: &'static Dialect) -> Self {
        Self::of(seed, generate(seed, dialect), dialect)
    }

    fn of(seed: u64, mut program: Program, dialect: &Dialect) -> Self {
        fuel::add(&mut program.main, dialect);
        Self {
            seed,
            name: dialect.file_name,
            heading: dialect.heading,
            block: (dialect.print)(&program.main),
            input: program.input.iter().map(|number| format!("{number}\n")).collect(),
        }
    }

    pub fn text(&self) -> String {
        format!("{}\n{}.\n", self.heading, self.block)
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, name, input, .. } = self;
        write!(f, "seed {seed}, {name}, with the input {input:?}:\n{}", self.text())
    }
}

/// The seeds to try: `default` many, or those that `PLSC_SEEDS=FROM..TO` names.
pub fn seeds(default: u64) -> Range<u64> {
    let Ok(range) = std::env::var("PLSC_SEEDS") else { return 0..default };
    let (from, to) = range.split_once("..").expect("PLSC_SEEDS is FROM..TO");
    let seeds = from.parse().unwrap()..to.parse().unwrap();
    assert!(!seeds.is_empty(), "PLSC_SEEDS names no seed");
    seeds
}

/// Tries a property on the program of every seed, and gives what it gave.
///
/// # Panics
/// If it fails on any, with all the failing seeds and the first few programs, shrunk.
pub fn check<T: Send>(
    seeds: Range<u64>,
    property: impl Fn(&Sample) -> Result<T, TestCaseError> + Sync,
) -> Vec<T> {
    check_in(dialect_of, seeds, property)
}

/// As [`check`], with another choice of each seed's dialect.
pub fn check_in<T: Send>(
    dialect_of: fn(u64) -> &'static Dialect,
    seeds: Range<u64>,
    property: impl Fn(&Sample) -> Result<T, TestCaseError> + Sync,
) -> Vec<T> {
    let sample = |seed| Sample::in_dialect(seed, dialect_of(seed));
    let attempt = |seed| {
        let result = catch_unwind(AssertUnwindSafe(|| property(&sample(seed))));
        let result = result.ok().and_then(Result::ok);
        if result.is_none() {
            eprintln!("seed {seed} fails");
        }
        result
    };
    let results: Vec<_> = seeds.clone().into_par_iter().map(attempt).collect();
    let failing: Vec<_> =
        seeds.zip(&results).filter(|(_, it)| it.is_none()).map(|(seed, _)| seed).collect();
    let report = |&seed: &u64| match shrink(seed, dialect_of(seed), &property) {
        Some((sample, reason)) => format!("{sample}{reason}\n\n"),
        None => format!("{}It passed when tried again.\n\n", sample(seed)),
    };
    let reports: String = failing.par_iter().take(MAX_SHRUNK).map(report).collect();
    let (failed, all) = (failing.len(), results.len());
    assert!(failed == 0, "{reports}{failed} of {all} seeds fail: {failing:?}");
    results.into_iter().flatten().collect()
}

/// The simplest form of a seed's program that still fails, and why it does.
fn shrink<T>(
    seed: u64,
    dialect: &'static Dialect,
    property: impl Fn(&Sample) -> Result<T, TestCaseError>,
) -> Option<(Sample, String)> {
    let sample = |program| Sample::of(seed, program, dialect);
    let shrinker = Shrinker::new(generate(seed, dialect));
    match runner(seed).run_one(shrinker, |program| property(&sample(program)).map(drop)) {
        Err(TestError::Fail(reason, program)) => Some((sample(program), reason.to_string())),
        _ => None,
    }
}

fn dialect_of(seed: u64) -> &'static Dialect {
    let turns = [&PLS, &PL22, &PL0, &PL22, &PLS, &OBERON0];
    turns[seed as usize % turns.len()]
}

fn generate(seed: u64, dialect: &'static Dialect) -> Program {
    let is_sweep = seed % 5 == 4 && dialect.max_dimensions > 0;
    let strategy = if is_sweep {
        strategies::sweeps::program(dialect).boxed()
    } else {
        strategies::program(dialect).boxed()
    };
    strategy.new_tree(&mut runner(seed)).unwrap().current()
}

fn runner(seed: u64) -> TestRunner {
    let config =
        Config { failure_persistence: None, max_shrink_iters: 20_000, ..Config::default() };
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &key))
}
