//! Warns where the grammar finds an empty statement, but the author likely meant a body.
//!
//! ```text
//! while i < 5 do;             the `;` ends the loop
//! while i < 5 do { i := 9 }   the braces make a comment
//! ```

use plsc_ir::tokens::TokenKind::*;
use plsc_ir::{Code, Diagnostic, Language};

use super::Parser;
use super::statement::ASSIGNMENTS;
use crate::syntax::lex;

impl Parser<'_> {
    /// Checks the body of a loop or a branch, which comes next.
    pub(super) fn check_body(&mut self) {
        let keyword = self.tokens.list[self.last].kind;
        let is_empty = self.is_at(Semicolon | End | Else | Until | Dot) && !self.is_at_assignment();
        // A comment in PLS is an error already, and so is an empty statement in PL22.
        let is_error = match self.language() {
            Language::Pls => self.at > self.last + 1,
            Language::Pl22 => is_empty,
            Language::Pl0 | Language::Oberon0 => false,
        };
        if is_error {
            return;
        }
        let is_suspect = match keyword {
            // `then else` negates the condition, and `else else` closes an inner `if`.
            Then => is_empty && !self.is_at(Else) && !self.is_at_semicolon_before_else(),
            Else => self.is_at(Semicolon),
            Repeat => is_empty && self.is_at(Until),
            Do => is_empty,
            _ => false,
        };
        // Before a `begin` or a list of statements, code in a comment was put there on purpose.
        let has_body = self.is_at(Begin) || keyword == Repeat && !is_suspect;
        let comment = self.braced_code().filter(|_| !has_body);
        if let Some(comment) = comment.or(self.last_comment().filter(|_| is_suspect)) {
            self.report(|parser| parser.comment_for_body(comment));
        } else if is_suspect {
            self.report(Self::empty_body);
        }
    }

    /// Checks the body of a PL/0 block, which may well be empty while a program is being written.
    pub(super) fn check_block_body(&mut self) {
        if self.is_at(Semicolon | Dot | EndOfFile)
            && let Some(comment) = self.braced_code()
        {
            self.report(|parser| parser.comment_for_body(comment));
        }
    }

    fn empty_body(&self) -> Diagnostic {
        let message = format!("no statement follows this `{}`", self.tokens.text(self.last));
        let warning = Diagnostic::new(Code::EmptyBody, self.last_span(), message);
        if self.is_at(Semicolon) {
            let warning = warning.related(self.span(), "this `;` ends the whole statement");
            return warning.fix("remove the `;`", self.span(), "");
        }
        warning.help("if nothing is to be done, write `begin end`")
    }

    fn comment_for_body(&self, comment: usize) -> Diagnostic {
        let span = self.tokens.list[comment].span;
        let message = "a comment stands where the body belongs";
        let warning = Diagnostic::new(Code::CommentForBody, span, message);
        let (begin, end) = (self.spelling(Begin), self.spelling(End));
        if self.between_braces(comment).is_none() {
            return warning.help(format!("if nothing is to be done, write `{begin} {end}`"));
        }
        warning.help(format!("braces make a comment; group statements with `{begin}` and `{end}`"))
    }

    /// The indices of the comments between the last token and the next.
    fn comments(&self) -> impl Iterator<Item = usize> {
        (self.last..self.at).filter(|&index| self.tokens.list[index].kind == Comment)
    }

    fn last_comment(&self) -> Option<usize> {
        self.comments().last()
    }

    /// A comment before the next token that reads as a block of C.
    pub(super) fn braced_code(&self) -> Option<usize> {
        self.comments().find(|&it| self.between_braces(it).is_some_and(|it| self.is_code(it)))
    }

    fn between_braces(&self, comment: usize) -> Option<&str> {
        self.tokens.text(comment).strip_prefix('{')?.strip_suffix('}')
    }

    /// Whether a text starts as a statement does, and has the punctuation of one.
    fn is_code(&self, text: &str) -> bool {
        let kinds: Vec<_> = lex::kinds(text, self.language()).collect();
        match kinds[..] {
            [Name, next, ..] => (ASSIGNMENTS | LeftBracket).contains(next) && text.contains('='),
            [Call, Name, EndOfFile] => true,
            [first, ..] if self.grammar.statement_starts.contains(first) => {
                kinds.iter().any(|&it| (ASSIGNMENTS | Semicolon | LeftParen).contains(it))
                    && !kinds.windows(2).any(|pair| pair == [Name, Name])
            }
            _ => false,
        }
    }
}
