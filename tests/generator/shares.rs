//! Tests of the generator itself: that its programs stay varied, and that they shrink.

use std::collections::{BTreeMap, BTreeSet};

use plsc::{DumpFormat, Engine};
use proptest::prelude::*;
use rayon::prelude::*;

use super::model::{Argument, Expression, Routine, Statement};
use super::walk::Node;
use super::{Sample, dialect_of, generate, shrink};
use crate::generated::{behaviour, compile, compile_most};

const SEEDS: usize = 300;

/// The least share of programs, in percent, that has each trait.
const SHARES: [(&str, usize); 25] = [
    ("finishes", 50),
    ("stops with an error", 20),
    ("integer overflow", 4),
    ("division by zero", 1),
    ("subscript just below its range", 1),
    ("subscript just above its range", 2),
    ("three unequal dimensions", 5),
    ("loop limit from the input", 20),
    ("edge of 64 bits", 10),
    ("side effect in an operand", 3),
    ("aliased var arguments", 5),
    ("irreducible loop", 10),
    ("recursion", 20),
    ("nested routine", 20),
    ("real", 20),
    ("text", 15),
    ("whole array assigned", 15),
    // The passes of `-O2`, which count where they change something.
    ("value-result", 2),
    ("tail-calls", 2),
    ("version-loops", 10),
    ("reassociate", 10),
    ("if-convert", 5),
    ("vectorise", 2),
    ("strength-reduce", 2),
    ("unroll", 10),
];

#[test]
fn each_trait_has_its_share_of_the_programs() {
    let traits: Vec<_> = (0..SEEDS as u64).into_par_iter().map(traits_of).collect();
    let mut scarce = Vec::new();
    for (name, least) in SHARES {
        let share = 100 * traits.iter().filter(|it| it.contains(name)).count() / SEEDS;
        println!("{share:3}% {name}");
        if share < least {
            scarce.push(name);
        }
    }
    assert!(scarce.is_empty(), "too few programs have {scarce:?}");
}

#[test]
fn a_failure_shrinks_to_a_few_lines() {
    let never_overflows = |sample: &Sample| {
        let program = compile(sample.name, &sample.text(), false);
        let error = behaviour(&program, &sample.input, Engine::Vm).error;
        prop_assert!(!error.is_some_and(|it| it.contains("overflow")));
        Ok(())
    };
    let is_long = |sample: &Sample| sample.block.lines().count() > 100;
    let long = (0..).map(Sample::new).find(|it| is_long(it) && never_overflows(it).is_err());
    let seed = long.unwrap().seed;
    let (short, _) = shrink(seed, super::dialect_of(seed), never_overflows).unwrap();
    assert!(never_overflows(&short).is_err() && short.block.lines().count() < 20, "{short}");
}

fn traits_of(seed: u64) -> BTreeSet<&'static str> {
    let mut program = generate(seed, dialect_of(seed));
    let mut traits = traits_of_model(&mut program.main);
    let sample = Sample::of(seed, program, dialect_of(seed));
    let compiled = compile(sample.name, &sample.text(), false);
    let optimised = compile_most(sample.name, &sample.text());
    for pair in optimised.passes().windows(2) {
        let dump = |pass| optimised.dump(pass, DumpFormat::Text).unwrap();
        if SHARES.iter().any(|(name, _)| *name == pair[1]) && dump(pair[0]) != dump(pair[1]) {
            traits.insert(pair[1]);
        }
    }
    if is_irreducible(&compiled.dump("cfg", DumpFormat::Dot).unwrap()) {
        traits.insert("irreducible loop");
    }
    let Some(error) = behaviour(&compiled, &sample.input, Engine::Vm).error else {
        traits.insert("finishes");
        return traits;
    };
    traits.insert("stops with an error");
    traits.extend(["integer overflow", "division by zero"].iter().filter(|&it| error.contains(it)));
    if let Some((_, message)) = error.split_once("subscript ") {
        let numbers: Vec<i64> = message.split([' ', '.']).flat_map(str::parse).collect();
        match numbers[..] {
            [index, low, _] if index == low - 1 => traits.insert("subscript just below its range"),
            [index, _, high] if index == high + 1 => {
                traits.insert("subscript just above its range")
            }
            _ => false,
        };
    }
    traits
}

fn traits_of_model(main: &mut Routine) -> BTreeSet<&'static str> {
    let (mut traits, mut writers) = (BTreeSet::new(), BTreeSet::new());
    let mut note = |name, holds| _ = holds && traits.insert(name);
    note("nested routine", main.routines.iter().any(|it| !it.routines.is_empty()));
    for routine in &mut main.routines {
        let name = routine.heading.name.clone();
        note("recursion", routine.mentions(&name));
        if main.variables.iter().any(|global| assigns(&mut routine.body, &global.name)) {
            writers.insert(name);
        }
    }
    main.walk(&mut |node| match node {
        Node::Routine(routine) => {
            let unequal = routine.variables.iter().map(|it| BTreeSet::from_iter(it.ty.lengths()));
            note("three unequal dimensions", unequal.map(|it| it.len()).any(|it| it == 3));
        }
        Node::Statement(Statement::Loop(counted)) => note(
            "loop limit from the input",
            matches!(&counted.limit, Expression::Place(it) if it.name == "m" || it.name == "n"),
        ),
        Node::Statement(Statement::Assign(target, _)) => {
            note("whole array assigned", !target.ty.lengths().is_empty());
        }
        Node::Expression(Expression::Integer(value)) => {
            note("edge of 64 bits", matches!(*value, i64::MIN | i64::MAX));
        }
        Node::Expression(Expression::Real(_)) => note("real", true),
        Node::Expression(Expression::Text(_)) => note("text", true),
        Node::Expression(Expression::Binary(_, _, right)) => note(
            "side effect in an operand",
            matches!(&**right, Expression::Call(call, _) if writers.contains(&call.name)),
        ),
        Node::Call(call) => {
            for (index, argument) in call.arguments.iter().enumerate() {
                let is_repeated = call.arguments[..index].contains(argument);
                note("aliased var arguments", is_repeated && matches!(argument, Argument::Var(_)));
            }
        }
        _ => {}
    });
    traits
}

fn assigns(body: &mut Statement, name: &str) -> bool {
    let mut is_found = false;
    body.walk(&mut |node| {
        is_found |= matches!(node, Node::Statement(Statement::Assign(it, _)) if it.name == name);
    });
    is_found
}

/// Hecht and Ullman's test: drop self-loops (T1), and merge each node that has one predecessor
/// into it (T2). A reducible flow graph ends with no edges.
fn is_irreducible(dot: &str) -> bool {
    let mut predecessors: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for line in dot.lines() {
        if let [from, "->", to, ..] = line.split_whitespace().collect::<Vec<_>>()[..] {
            predecessors.entry(to.trim_end_matches(';')).or_default().insert(from);
        }
    }
    loop {
        for (node, from) in &mut predecessors {
            from.remove(node);
        }
        let Some((&node, _)) = predecessors.iter().find(|(_, from)| from.len() == 1) else {
            return predecessors.values().any(|from| !from.is_empty());
        };
        let only = predecessors.remove(node).unwrap();
        for from in predecessors.values_mut() {
            if from.remove(node) {
                from.extend(&only);
            }
        }
    }
}
