//! Finds the token and the procedure at a place in the text.

use plsc_ir::tokens::{Token, TokenKind, Tokens};
use plsc_ir::{Origin, Path, Procedure, Program};
use plsc_passes::Compiler;

pub(super) fn tokens(compiler: &Compiler) -> &Tokens {
    compiler.tokens().expect("the features work only on source programs")
}

/// The tokens that start at a cursor or before it, the nearest first.
pub(super) fn tokens_up_to(compiler: &Compiler, offset: usize) -> impl Iterator<Item = &Token> {
    let all = &tokens(compiler).list;
    let before = &all[..all.partition_point(|token| token.span.start as usize <= offset)];
    before.iter().rev().filter(|token| token.kind != TokenKind::EndOfFile)
}

/// The procedure that a cursor is in. The blanks after an unfinished one count as part of it.
pub(super) fn procedure_at(compiler: &Compiler, offset: usize) -> usize {
    let token = tokens_up_to(compiler, offset).find(|token| token.kind != TokenKind::Comment);
    token.map_or(0, |token| procedure_around(compiler.given(), token.span.start))
}

/// The innermost procedure whose text holds a byte.
pub(super) fn procedure_around(program: &Program, offset: u32) -> usize {
    let whole = |procedure: &Procedure| procedure.positions.span(Origin::WHOLE);
    let begun = program.procedures.partition_point(|it| whole(it).start <= offset);
    let mut candidates = outward(program, begun.saturating_sub(1));
    candidates.find(|&index| offset < whole(&program.procedures[index]).end).unwrap_or(0)
}

/// A procedure, and then those around it.
pub(super) fn outward(program: &Program, procedure: usize) -> impl Iterator<Item = usize> {
    let paths =
        std::iter::successors(Some(program.procedures[procedure].ir.path().clone()), Path::parent);
    paths.filter_map(|path| program.index_of(&path))
}

/// The index and kind of the last token, other than a comment, that starts before an offset.
pub(super) fn token_before(compiler: &Compiler, offset: u32) -> Option<(usize, TokenKind)> {
    let all = &tokens(compiler).list;
    let earlier = &all[..all.partition_point(|it| it.span.start < offset)];
    earlier.iter().map(|it| it.kind).enumerate().rfind(|&(_, kind)| kind != TokenKind::Comment)
}
