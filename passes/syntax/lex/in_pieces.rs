//! Lets all cores scan a long file, each from the start of some line.

use plsc_ir::tokens::Token;
use plsc_ir::{Language, Source};
use rayon::prelude::*;

use super::Lexer;

const MIN_BYTES: usize = 100_000;

/// The tokens of as much of the text as can be scanned in parallel.
pub(super) fn first_tokens(source: &Source) -> Vec<Token> {
    // A token of PL/0 depends on those before it.
    if source.text.len() < MIN_BYTES || source.language == Language::Pl0 {
        return Vec::new();
    }
    in_pieces(source, rayon::current_num_threads())
}

fn in_pieces(source: &Source, count: usize) -> Vec<Token> {
    let text = &source.text;
    let start_of = |piece: usize| {
        let before = &text.as_bytes()[..text.len() * piece / count];
        before.iter().rposition(|&byte| byte == b'\n').unwrap_or(0)
    };
    let scan = |piece: usize| {
        let (start, end) = (start_of(piece), start_of(piece + 1));
        let mut tokens = Vec::with_capacity((text.len() - start) / 2);
        tokens.extend(
            Lexer::new(text, source.language, start, &[])
                .take_while(|token| (token.span.start as usize) < end),
        );
        (start, tokens)
    };
    let mut pieces = (0..count).into_par_iter().map(scan).collect::<Vec<_>>().into_iter();
    let (_, mut tokens) = pieces.next().unwrap_or_default();
    for (start, more) in pieces {
        let started_in_comment = tokens.last().is_some_and(|last| last.span.end as usize > start);
        if started_in_comment {
            break;
        }
        tokens.extend(more);
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_pieces_gives_the_tokens_of_one_scan() {
        let text = "a := 1;\r\n{ b\n'c\n} d :=\n\n\"é\n2.5 (* e\n*) f\n".repeat(3);
        let source = Source::new("a.pls", text, Language::Pls);
        let whole: Vec<Token> = Lexer::new(&source.text, Language::Pls, 0, &[]).collect();
        for count in 1..40 {
            let found = in_pieces(&source, count);
            assert!(found.len() >= 5 && whole.starts_with(&found), "{count}");
        }
    }
}
