//! Recognises a keyword that is written in small letters.

use plsc_ir::tokens::TokenKind::*;
use plsc_ir::{Code, Diagnostic};

use crate::syntax::lex;
use crate::syntax::parse::Parser;

impl Parser<'_> {
    /// `while` is a name. But if nothing declares it, it is reported and then taken for the keyword.
    pub(in crate::syntax::parse) fn notice_small_letters(&mut self) {
        let (word, keywords) = (self.text(), lex::keywords(self.language()));
        let Some(&keyword) = keywords.iter().find(|it| it.spelling().eq_ignore_ascii_case(word))
        else {
            return;
        };
        let is_name = match self.tokens.list[self.last].kind {
            Dot | Procedure | Module => true,
            End if self.second_is(Dot) => true,
            _ => self.second_is(Colon | Comma | Equal | Becomes | LeftBracket),
        };
        if is_name || self.look_up().is_some() || self.is_at_procedure_name() {
            return;
        }
        let (at, capitals) = (self.span(), self.spelling(keyword));
        let message = format!("the keyword `{capitals}` is written in capitals, not as `{word}`");
        let error = Diagnostic::new(Code::KeywordCase, at, message);
        self.diagnostics.push(error.fix(format!("write `{capitals}`"), at, &capitals));
        self.recovery.taken_for_keyword = Some((self.at, keyword));
    }
}
