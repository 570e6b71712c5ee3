//! The frame of a program: its heading, its blocks and its final dot.

use plsc_ir::tokens::TokenKind::*;
use plsc_ir::tree::{StmtId, StmtKind};
use plsc_ir::{Code, Diagnostic, Language, Origin};

use super::Parser;

impl Parser<'_> {
    /// `heading block "."`. Gives the body of the main program.
    pub(super) fn main_block(&mut self) -> StmtId {
        let may_lack_dot = self.language() == Language::Pl0
            && self.is_at(Program)
            && self.second_is(self.grammar.names);
        (self.grammar.program)(self);
        let mut body = (self.grammar.block)(self);
        // An `end` too many leaves the rest of the file outside the program. It is still parsed.
        while !self.is_at_final_dot() && !self.is_at(EndOfFile) {
            if self.is_at(Semicolon) && self.second_is(EndOfFile) && !self.recovery.is_derailed {
                self.error(|it| {
                    it.unexpected("`.`").fix("a program ends with a dot", it.span(), ".")
                });
                return body;
            }
            self.derail(Self::early_end);
            let start = if self.is_at_procedure() { self.span() } else { self.bump() };
            let rest = (self.grammar.block)(self);
            body = self.stmt(start, StmtKind::Sequence([body, rest].into()));
        }
        if !self.is_at(EndOfFile) {
            self.final_dot();
        } else if !may_lack_dot && !self.recovery.is_derailed {
            self.error(|parser| parser.missing(Dot));
        }
        self.draft.scope.incomplete |= self.recovery.is_derailed;
        body
    }

    fn early_end(&self) -> Diagnostic {
        let error = self.unexpected("`.`");
        if error.help.is_some() || self.at == 0 {
            return error;
        }
        let help = format!("if it should go on, a `{}` is missing above", self.spelling(Begin));
        error.related(self.last_span(), "the main program ends here").help(help)
    }

    /// `"program" ident`
    pub(super) fn program_name(&mut self) {
        self.expect(Program);
        if let Some((_, span)) = self.name("the name of the program") {
            self.draft.spans[Origin::NAME.0 as usize] = span;
        }
    }

    /// `sections { procedure ";" } body`
    pub(super) fn block(&mut self) -> StmtId {
        (self.grammar.sections)(self);
        loop {
            if self.is_at_procedure() {
                if self.is_at_foreign_function() {
                    self.foreign_function();
                }
                self.procedure();
                self.end_procedure();
            } else if self.is_at(Var | Const | Label) {
                self.misplaced_sections(&format!("`{}`", self.spelling(Begin)));
            } else if self.language() == Language::Pl0 || self.is_at_body() {
                return (self.grammar.body)(self);
            } else {
                self.resume_declarations();
            }
        }
    }

    /// Whether a body starts here, be it without its `begin`.
    fn is_at_body(&self) -> bool {
        self.is_at_plain_statement() || self.is_at(End | EndOfFile) || self.is_at_final_dot()
    }

    pub(super) fn end_procedure(&mut self) {
        if self.eat(Semicolon) {
            return;
        }
        let follows_end = self.tokens.list[self.last].kind == End;
        if self.language() == Language::Pl0 && follows_end && self.is_at_plain_statement() {
            return self.extension(self.span(), "a procedure without its `;`");
        }
        match self.kind() {
            Procedure | Function | Begin => self.error(|parser| parser.missing(Semicolon)),
            Dot | EndOfFile => self.derail(|parser| {
                let error = parser.unexpected("`;`").help("the main program has no body yet");
                error.related(parser.last_span(), "this ends a procedure")
            }),
            _ => self.derail(|parser| parser.missing(Semicolon)),
        }
    }

    /// Declarations that come too late are an error, but still declare their names.
    pub(super) fn misplaced_sections(&mut self, wanted: &str) {
        self.error(|parser| parser.unexpected(wanted).help(parser.grammar.order));
        (self.grammar.sections)(self);
    }

    fn is_at_final_dot(&self) -> bool {
        // After a mistake, a dot in the middle of the text is more likely part of it.
        self.is_at(Dot | DotDot) && (self.recovery.stumbles == 0 || self.second_is(EndOfFile))
    }

    fn final_dot(&mut self) {
        let allows_comments = self.language() != Language::Pls;
        let mut after = self.tokens.list[self.at + 1..].iter();
        let text =
            after.find(|it| it.kind != EndOfFile && !(allows_comments && it.kind == Comment));
        let Some(first) = text.map(|it| it.span).or(self.is_at(DotDot).then(|| self.span())) else {
            self.bump();
            return;
        };
        (self.end, self.last) = (first.start, self.at);
        let (code, message) = match self.language() {
            Language::Pl0 => (Code::TextAfterProgram, "there is text after the final dot"),
            _ => (Code::IgnoredText, "the text after the final dot is ignored"),
        };
        self.diagnostics.push(Diagnostic::new(code, first, message));
    }
}
