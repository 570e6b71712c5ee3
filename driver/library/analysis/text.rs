//! An analysis as text, with each block's sets around its code.

use plsc_ir::Ir;
use plsc_passes::on_show::{
    ColouredValue, Shown, ShownDefinition, ShownFact, ShownLoop, ShownRound,
};

pub(super) fn of(ir: &Ir, shown: &Shown) -> String {
    let mut lines = vec![format!("{} {}", ir.scope().keyword(), shown.path)];
    for index in 0..shown.blocks.len() {
        lines.extend(block_lines(shown, index, None));
    }
    for natural in shown.loops.iter().flatten() {
        lines.extend(loop_lines(natural));
    }
    for blocks in shown.irreducible.iter().flatten() {
        lines.push(format!(
            "irreducible cycle {blocks}: it has several entries, so it is no natural loop"
        ));
    }
    lines.extend(value_lines(shown.values.as_deref().unwrap_or_default()));

    let width = shown.blocks.iter().map(|block| block.label.len() + 1).max().unwrap_or(0);
    for step in &shown.steps {
        lines.push(match step.round {
            0 => "at the start".into(),
            round if round + 1 == shown.steps.len() => {
                format!("round {round} changes nothing: this is the fixed point")
            }
            round => format!("round {round}"),
        });
        for block in &step.blocks {
            let facts: Vec<String> =
                block.facts.iter().map(|(name, fact)| format!("{name} = {fact}")).collect();
            lines.push(format!("  {:width$} {}", format!("{}:", block.label), facts.join("  ")));
        }
    }
    lines.join("\n") + "\nend\n"
}

/// A block's label and code, with its facts in the end or after one round. Its `out` goes below the
/// code, and the others above.
pub(crate) fn block_lines(shown: &Shown, index: usize, round: Option<&ShownRound>) -> Vec<String> {
    let (block, definitions) =
        (&shown.blocks[index], shown.definitions.as_deref().unwrap_or_default());
    let mut facts = block.facts.clone();
    for (name, fact) in &mut facts {
        if let Some((_, earlier)) =
            round.and_then(|round| round.blocks[index].facts.iter().find(|it| it.0 == *name))
        {
            *fact = earlier.clone();
        }
    }
    let width = facts.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let comment = |(name, fact): &(&str, ShownFact)| format!("  # {name:width$} = {fact}");
    let mut code: Vec<String> = block.code.iter().map(|line| format!("  {line}")).collect();
    let column = code.iter().map(|line| line.chars().count()).max().unwrap_or(0).min(40);
    let own: Vec<_> = definitions
        .iter()
        .skip_while(|it| it.block != block.label)
        .take_while(|it| it.block == block.label)
        .collect();
    for on_line in own.chunk_by(|a, b| a.line == b.line) {
        let name = |it: &&ShownDefinition| {
            if it.ambiguous {
                format!("{} (perhaps {})", it.name, it.variable)
            } else {
                it.name.clone()
            }
        };
        let line = &mut code[on_line[0].line];
        *line = format!(
            "{line:column$}  # {}",
            on_line.iter().map(name).collect::<Vec<_>>().join(", ")
        );
    }

    let mut lines = vec![format!("{}:", block.label)];
    lines.extend(facts.iter().filter(|(name, _)| *name != "out").map(comment));
    lines.append(&mut code);
    lines.extend(facts.iter().filter(|(name, _)| *name == "out").map(comment));
    lines
}

fn loop_lines(natural: &ShownLoop) -> [String; 5] {
    [
        format!("loop with header {}, at depth {}", natural.header, natural.depth),
        format!("  back edges = {}", natural.back_edges),
        format!("  blocks = {}", natural.blocks),
        format!("  basic induction variables = {}", natural.induction_variables),
        format!("  derived induction variables = {}", natural.derived_induction_variables),
    ]
}

fn value_lines(values: &[ColouredValue]) -> impl Iterator<Item = String> {
    let width = values.iter().map(|value| value.name.len()).max().unwrap_or(0);
    values.iter().map(move |value| {
        let home = value.register.unwrap_or("spilled");
        let mut line = format!(
            "  {:width$}  {home:7}  cost {}, interferes with {}",
            value.name, value.spill_cost, value.neighbours
        );
        if !value.moves.0.is_empty() {
            line += &format!(", moves with {}", value.moves);
        }
        line + if value.crosses_call { ", live across a call" } else { "" }
    })
}
