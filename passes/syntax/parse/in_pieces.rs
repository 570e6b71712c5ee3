//! Lets all cores parse a long file.
//!
//! Each takes a piece, and parses the procedures that start there as if the main program declared
//! them. The real parse then reuses those, just as after an edit, and does again what was guessed wrong.

use plsc_ir::Span;
use plsc_ir::stored::dump::DumpOptions;
use plsc_ir::tokens::{TokenKind, Tokens};
use rayon::prelude::*;

use super::{Parsed, Parser, grammar_of};
use crate::syntax::Damage;

const MIN_TOKENS: usize = 40_000;
const NO_DAMAGE: Damage = Damage { span: Span { start: 0, end: 0 }, distance: 0 };

pub fn run_in_parallel(tokens: &Tokens, options: &DumpOptions) -> Parsed {
    let (count, threads) = (tokens.list.len(), rayon::current_num_threads);
    // A piece does not know the declarations before it.
    if grammar_of(tokens.source.language).looks_up_names || count < MIN_TOKENS || threads() == 1 {
        return super::run(tokens, options, None);
    }
    in_pieces(tokens, options, count.div_ceil(4 * threads()))
}

fn in_pieces(tokens: &Tokens, options: &DumpOptions, length: usize) -> Parsed {
    let count = tokens.list.len();
    let pieces = (0..count).into_par_iter().step_by(length).flat_map_iter(|start| {
        let mut parser = Parser::new(tokens, options, None);
        parser.procedures_in(start, count.min(start + length));
        parser.procedures.into_iter().flatten()
    });
    let (procedures, extents) = pieces.unzip();
    let mut guessed = Parsed { procedures, extents, ..Parsed::default() };
    guessed.drop_overlaps();
    super::run(tokens, options, Some((&guessed, NO_DAMAGE)))
}

impl Parser<'_> {
    /// Stops at the first mistake, from which only the real parse can recover.
    fn procedures_in(&mut self, start: usize, end: usize) {
        self.at = start;
        while self.at < end && self.recovery.stumbles == 0 && self.diagnostics.is_empty() {
            if self.is_at(TokenKind::Procedure | TokenKind::Function) {
                self.procedure();
            } else {
                self.at += 1;
            }
        }
    }
}

impl Parsed {
    /// The last procedure of a piece may have others inside that the next piece has found too.
    fn drop_overlaps(&mut self) {
        let mut last_start = None;
        let all =
            std::mem::take(&mut self.procedures).into_iter().zip(std::mem::take(&mut self.extents));
        for (procedure, extent) in all {
            if Some(extent.start()) > last_start {
                last_start = Some(extent.start());
                self.procedures.push(procedure);
                self.extents.push(extent);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use plsc_ir::{Language, Source};

    use super::*;
    use crate::syntax::lex;

    #[test]
    fn pieces_of_any_length_give_what_one_parse_does() {
        let nest = |name| {
            format!(
                "procedure {name}; var i: integer;\nprocedure q; procedure r; begin i := 1 end; begin r end;\nprocedure s; begin q end;\nbegin s end;\n"
            )
        };
        let text = format!(
            "program a; var i: integer;\n{}begin p end.",
            ["p", "q", "p", "t"].map(nest).concat()
        );
        let words: Vec<&str> = text.split_inclusive([' ', '\n']).collect();
        // The last has no word missing.
        for missing in 0..=words.len() {
            let text: String =
                words.iter().enumerate().filter(|it| it.0 != missing).map(|it| *it.1).collect();
            let (tokens, options) = (
                lex::run(Arc::new(Source::new("a.pls", text.clone(), Language::Pls))),
                DumpOptions::default(),
            );
            let whole = super::super::run(&tokens, &options, None);
            for length in [1, 7, 30, 70] {
                let found = in_pieces(&tokens, &options, length);
                assert!(
                    found.procedures == whole.procedures && found.diagnostics == whole.diagnostics,
                    "{length}: {text}"
                );
            }
        }
    }
}
