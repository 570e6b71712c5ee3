//! Brings the tokens up to date after an edit, by scanning only around it.

use std::sync::Arc;

use plsc_ir::tokens::{Token, TokenKind, Tokens};
use plsc_ir::{Source, Span};

use super::Lexer;
use crate::syntax::Damage;

/// A token depends on the two before it, so after three old ones the rest must be old too.
const TOKENS_TO_AGREE: usize = 3;

pub fn relex(tokens: &mut Tokens, source: Arc<Source>) -> Damage {
    let (old, new) = (tokens.source.text.as_bytes(), source.text.as_bytes());
    let prefix = common_length(old.chunks(64).zip(new.chunks(64)), old.iter().zip(new));
    let (old_rest, new_rest) = (&old[prefix..], &new[prefix..]);
    let backwards = old_rest.iter().rev().zip(new_rest.iter().rev());
    let suffix = common_length(old_rest.rchunks(64).zip(new_rest.rchunks(64)), backwards);
    let distance = new.len() as i32 - old.len() as i32;

    // No token looks more than three bytes past its end, as `1.E+x` does.
    let first = tokens.list.partition_point(|token| token.span.end as usize + 4 <= prefix);
    let offset = first.checked_sub(1).map_or(0, |before| tokens.list[before].span.end as usize);
    let (mut fresh, mut next_old, mut agreed) = (Vec::new(), first, 0);
    let moved = |token: Token| Token { span: token.span.moved(distance), ..token };
    for token in Lexer::new(&source.text, source.language, offset, &tokens.list[..first]) {
        fresh.push(token);
        let is_passed = |old: &Token| (old.span.start as i32 + distance) <= token.span.start as i32;
        next_old += tokens.list[next_old..].iter().take_while(|old| is_passed(old)).count();
        let is_old = token.span.start as usize >= new.len() - suffix
            && next_old > first
            && moved(tokens.list[next_old - 1]) == token;
        agreed = if is_old { agreed + usize::from(token.kind != TokenKind::Comment) } else { 0 };
        if agreed == TOKENS_TO_AGREE {
            break;
        }
    }
    let end = tokens.list.get(next_old).map_or(old.len(), |token| token.span.start as usize);
    tokens.list[next_old..].iter_mut().for_each(|token| *token = moved(*token));
    tokens.list.splice(first..next_old, fresh);
    tokens.source = source;
    Damage { span: Span::new(offset, end), distance }
}

/// How many pairs of bytes are equal before the first that is not. Whole chunks go faster.
fn common_length<'a>(
    chunks: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    bytes: impl Iterator<Item = (&'a u8, &'a u8)>,
) -> usize {
    let coarse: usize = chunks.take_while(|(a, b)| a == b).map(|(a, _)| a.len()).sum();
    coarse + bytes.skip(coarse).take_while(|(a, b)| a == b).count()
}
