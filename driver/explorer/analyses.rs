//! Each analysis as pictures of the flow graph: one for each round, or else just the answer.

use std::collections::BTreeMap;

use plsc_ir::Span;
use plsc_ir::dot::Picture;
use plsc_passes::on_show::{Analyser, Analysis, Shown};

use super::tables::{SpannedText, TableIndex, Tables, TooLarge};
use crate::library::analysis::block_lines;

/// A set is wrapped to fit a box.
const COLUMNS: usize = 48;

/// `blocks` has the lines of each block in the picture of the flow graph, its label first.
pub(super) fn of_procedure(
    analyser: &Analyser<'_>,
    procedure: usize,
    picture: &Picture,
    blocks: &[Vec<Span>],
    tables: &mut Tables,
) -> Result<BTreeMap<&'static str, Vec<TableIndex>>, TooLarge> {
    let mut all = BTreeMap::new();
    for &(name, analysis) in Analysis::NAMES.iter().filter(|it| it.1 != Analysis::Interference) {
        let Ok(shown) = analyser.show(analysis, procedure, true) else { continue };
        let mut rounds = vec![Vec::new(); shown.steps.len().max(1)];
        for (index, spans) in blocks.iter().enumerate() {
            for (round, lines) in rounds.iter_mut().zip(boxes(&shown, index, spans, tables)?) {
                round.push(lines);
            }
        }
        all.insert(
            name,
            rounds
                .into_iter()
                .map(|boxes| tables.picture(picture, boxes))
                .collect::<Result<_, _>>()?,
        );
    }
    Ok(all)
}

/// One block in every round. Each line is padded to its largest size, so that nothing moves.
fn boxes(
    shown: &Shown,
    index: usize,
    spans: &[Span],
    tables: &mut Tables,
) -> Result<Vec<Vec<SpannedText>>, TooLarge> {
    let rounds: Vec<Vec<Vec<String>>> = (0..shown.steps.len().max(1))
        .map(|round| {
            block_lines(shown, index, shown.steps.get(round))
                .iter()
                .map(|line| wrapped(line))
                .collect()
        })
        .collect();
    let width =
        rounds.iter().flatten().flatten().map(|piece| piece.chars().count()).max().unwrap_or(0);
    let mut boxes = vec![Vec::new(); rounds.len()];
    let mut spans = spans.iter().copied();
    for line in 0..rounds[0].len() {
        let span = if is_comment(&rounds[0][line][0]) { None } else { spans.next() };
        let height = rounds.iter().map(|lines| lines[line].len()).max().unwrap_or(1);
        for (lines, out) in rounds.iter().zip(&mut boxes) {
            for row in 0..height {
                let piece = lines[line].get(row).map_or("", String::as_str);
                out.push(tables.line(&format!("{piece:width$}"), span.unwrap_or_default())?);
            }
        }
    }
    Ok(boxes)
}

fn is_comment(line: &str) -> bool {
    line.starts_with("  #")
}

fn wrapped(line: &str) -> Vec<String> {
    let mut rows = vec![String::new()];
    for member in line.split_inclusive(", ") {
        match rows.last_mut() {
            Some(row)
                if row.is_empty() || row.len() + member.len() <= COLUMNS || !is_comment(line) =>
            {
                *row += member
            }
            _ => rows.push(format!("  #     {member}")),
        }
    }
    rows
}
