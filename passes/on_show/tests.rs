//! What is shown for random flow graphs, irreducible ones too, against a naive solver that works
//! from the text of the blocks and the textbook's equations.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;
use plsc_ir::stored::tac;
use plsc_ir::{Language, Source};

use super::*;
use crate::{Compiler, Extras, Plan, Start};

type Set = BTreeSet<String>;
type Sets = BTreeMap<String, Set>;

fn random_programs() -> impl Iterator<Item = Program> {
    (0..300).map(|seed| {
        let (mut rng, mut text) = (Rng::with_seed(seed), String::new());
        let lines = rng.usize(3..24);
        for line in 1..=lines {
            let [to, left, right] = [(); 3].map(|()| ["a", "b", "c", "t1"][rng.usize(..4)]);
            let target = rng.usize(1..=lines);
            text += &match rng.u8(..10) {
                0 => format!("{line}) goto ({target})\n"),
                1..=3 => format!("{line}) if {left} < {right} goto ({target})\n"),
                4 => format!("{line}) {to} = {left}\n"),
                _ => format!("{line}) {to} = {left} + {right}\n"),
            };
        }
        let program =
            tac::before_cfg(tac::read(Arc::new(Source::new("", text, Language::Pls))).unwrap());
        let plan = Plan::resumed("lower", &Default::default(), Default::default()).unwrap();
        let cfg = plan.position("cfg").unwrap();
        Compiler::new(Start::Program(program), plan, Extras::default()).program(cfg)
    })
}

fn show(program: &Program, analysis: Analysis) -> Shown {
    Analyser::new(program).show(analysis, 0, true).unwrap()
}

fn field(blocks: &[ShownBlock], name: &str) -> Sets {
    let set = |block: &ShownBlock| match &block.facts.iter().find(|it| it.0 == name).unwrap().1 {
        ShownFact::Set(set) => set.0.iter().cloned().collect(),
        ShownFact::Block(label) => label.iter().cloned().collect(),
        ShownFact::Number(number) => [number.to_string()].into(),
    };
    blocks.iter().map(|block| (block.label.clone(), set(block))).collect()
}

fn successors(block: &ShownBlock) -> Set {
    block
        .code
        .last()
        .unwrap()
        .split(' ')
        .filter(|word| word.starts_with('L'))
        .map(String::from)
        .collect()
}

fn predecessors(blocks: &[ShownBlock], of: &ShownBlock) -> Set {
    blocks
        .iter()
        .filter(|it| successors(it).contains(&of.label))
        .map(|it| it.label.clone())
        .collect()
}

fn variables(text: &str) -> Set {
    text.split(' ').filter(|word| ["a", "b", "c", "t1"].contains(word)).map(String::from).collect()
}

/// Applies the equations until nothing changes, and gives the sets on each side of each block.
/// With a universe the meet is intersection.
fn naive(
    blocks: &[ShownBlock],
    neighbours: impl Fn(&ShownBlock) -> Set,
    universe: Option<&Set>,
    transfer: impl Fn(&ShownBlock, Set) -> Set,
) -> (Sets, Sets) {
    let top = universe.cloned().unwrap_or_default();
    let mut before: Sets = blocks.iter().map(|it| (it.label.clone(), top.clone())).collect();
    let mut after = before.clone();
    loop {
        let old = (before.clone(), after.clone());
        for block in blocks {
            let mut set = if block.label == "L0" { Set::new() } else { top.clone() };
            for neighbour in neighbours(block) {
                set = if universe.is_some() {
                    &set & &after[&neighbour]
                } else {
                    &set | &after[&neighbour]
                };
            }
            before.insert(block.label.clone(), set.clone());
            after.insert(block.label.clone(), transfer(block, set));
        }
        if old == (before.clone(), after.clone()) {
            return old;
        }
    }
}

/// The answer, and the last two rounds, have these sets. They also follow from the local sets.
fn assert_sets(shown: &Shown, expected: [(&str, Sets); 2], [added, removed]: [&str; 2]) {
    let [.., before_last, last] = &shown.steps[..] else { panic!("there are no steps") };
    for blocks in [&shown.blocks, &before_last.blocks, &last.blocks] {
        for (name, sets) in &expected {
            assert_eq!(field(blocks, name), *sets, "`{name}`");
        }
    }
    let (added, removed) = (field(&shown.blocks, added), field(&shown.blocks, removed));
    for (label, input) in &expected[0].1 {
        assert_eq!(&added[label] | &(input - &removed[label]), expected[1].1[label]);
    }
}

#[test]
fn liveness_is_the_textbooks() {
    for program in random_programs() {
        let shown = show(&program, Analysis::Liveness);
        let (live_out, live_in) = naive(&shown.blocks, successors, None, |block, mut live| {
            for line in block.code.iter().rev() {
                let (to, from) = line.split_once(" := ").unwrap_or(("", line));
                live.remove(to);
                live.extend(variables(from));
            }
            live
        });
        assert_sets(&shown, [("out", live_out), ("in", live_in)], ["use", "def"]);
    }
}

#[test]
fn reaching_definitions_are_the_textbooks() {
    for program in random_programs() {
        let shown = show(&program, Analysis::ReachingDefinitions);
        let lines = shown
            .blocks
            .iter()
            .flat_map(|block| block.code.iter().map(move |line| (&block.label, line)));
        let assignments =
            lines.filter_map(|(label, line)| Some((label, line.split_once(" := ")?.0)));
        let all: Vec<_> = assignments
            .zip(1..)
            .map(|((label, to), number)| (label, to, format!("d{number}")))
            .collect();
        let (input, output) = naive(
            &shown.blocks,
            |it| predecessors(&shown.blocks, it),
            None,
            |block, mut set| {
                for (_, variable, name) in all.iter().filter(|it| *it.0 == block.label) {
                    set.retain(|other| !all.iter().any(|it| it.1 == *variable && it.2 == *other));
                    set.insert(name.clone());
                }
                set
            },
        );
        assert_sets(&shown, [("in", input), ("out", output)], ["gen", "kill"]);
    }
}

#[test]
fn available_expressions_are_the_textbooks() {
    for program in random_programs() {
        let shown = show(&program, Analysis::AvailableExpressions);
        let lines = shown.blocks.iter().flat_map(|block| &block.code);
        let universe: Set = lines
            .filter_map(|it| Some(it.split_once(" := ")?.1.into()))
            .filter(|it: &String| it.contains('+'))
            .collect();
        let (input, output) = naive(
            &shown.blocks,
            |it| predecessors(&shown.blocks, it),
            Some(&universe),
            |block, mut set| {
                for (to, from) in block.code.iter().filter_map(|line| line.split_once(" := ")) {
                    set.extend(universe.get(from).cloned());
                    set.retain(|expression| !variables(expression).contains(to));
                }
                set
            },
        );
        assert_sets(&shown, [("in", input), ("out", output)], ["gen", "kill"]);
    }
}

#[test]
fn dominators_and_loops_are_the_textbooks() {
    let (mut loop_count, mut irreducible_count) = (0, 0);
    for program in random_programs() {
        let (shown, loops) =
            (show(&program, Analysis::Dominators), show(&program, Analysis::Loops));
        let with_own = |block: &ShownBlock, set: Set| &set | &[block.label.clone()].into();
        let (_, ancestors) =
            naive(&shown.blocks, |it| predecessors(&shown.blocks, it), None, with_own);
        let blocks: Vec<ShownBlock> =
            shown.blocks.iter().filter(|it| ancestors[&it.label].contains("L0")).cloned().collect();
        let all: Set = blocks.iter().map(|it| it.label.clone()).collect();
        let (_, dominators) = naive(&blocks, |it| predecessors(&blocks, it), Some(&all), with_own);
        assert_eq!(field(&blocks, "dominators"), dominators);
        assert_eq!(
            field(&shown.steps.last().unwrap().blocks, "dominators"),
            field(&shown.blocks, "dominators")
        );

        let (mut bodies, is_back) =
            (Sets::new(), |from: &String, to: &String| dominators[from].contains(to));
        for block in &blocks {
            let label = &block.label;
            let is_immediate = |it: &&String| dominators[*it].len() + 1 == dominators[label].len();
            assert_eq!(
                field(&blocks, "idom")[label],
                dominators[label].iter().filter(is_immediate).cloned().collect()
            );
            let is_in_frontier = |it: &&ShownBlock| {
                predecessors(&blocks, it).iter().any(|from| dominators[from].contains(label))
                    && (it.label == *label || !dominators[&it.label].contains(label))
            };
            assert_eq!(
                field(&blocks, "frontier")[label],
                blocks.iter().filter(is_in_frontier).map(|it| it.label.clone()).collect()
            );

            let mut worklist: Vec<String> = predecessors(&blocks, block)
                .into_iter()
                .filter(|from| is_back(from, label))
                .collect();
            while let Some(member) = worklist.pop() {
                if bodies
                    .entry(label.clone())
                    .or_insert([label.clone()].into())
                    .insert(member.clone())
                {
                    worklist.extend(predecessors(
                        &blocks,
                        blocks.iter().find(|it| it.label == member).unwrap(),
                    ));
                }
            }
        }
        let listed = loops
            .loops
            .iter()
            .flatten()
            .map(|it| (it.header.clone(), it.blocks.0.iter().cloned().collect()));
        assert_eq!(listed.collect::<Sets>(), bodies);
        for label in &all {
            let around: Vec<_> = bodies.iter().filter(|it| it.1.contains(label)).collect();
            assert_eq!(field(&loops.blocks, "depth")[label], [around.len().to_string()].into());
            let innermost = around.iter().min_by_key(|it| it.1.len()).map(|it| it.0.clone());
            assert_eq!(field(&loops.blocks, "header")[label], innermost.into_iter().collect());
        }

        let forward = |block: &ShownBlock| {
            predecessors(&blocks, block)
                .into_iter()
                .filter(|from| !is_back(from, &block.label))
                .collect()
        };
        let (earlier, _) = naive(&blocks, forward, None, with_own);
        let in_cycles: Set = all.iter().filter(|&it| earlier[it].contains(it)).cloned().collect();
        assert_eq!(
            loops.irreducible.iter().flatten().flat_map(|it| it.0.clone()).collect::<Set>(),
            in_cycles
        );
        loop_count += bodies.len();
        irreducible_count += usize::from(!in_cycles.is_empty());
    }
    assert!(
        loop_count > 200 && irreducible_count > 20,
        "{loop_count} loops, {irreducible_count} irreducible"
    );
}
