//! Slips that the grammar alone would blame on the wrong token, or more than once.
//!
//! Each is recognised by looking further than the grammar does, and only in a faulty program.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::tokens::Tokens;
use plsc_ir::{Diagnostic, Language};
use rustc_hash::FxHashSet;

use super::Parser;
use super::cursor::Nesting;
use super::expression::{ARITHMETIC, LITERALS};
use crate::wording::nearest;

/// What the tokens of the whole file show, without parsing them.
pub(super) struct Survey {
    /// By how many the `begin`s outnumber the `end`s.
    missing_ends: usize,
    /// The key of each name that follows `procedure` or `function`.
    procedures: FxHashSet<plsc_ir::Name>,
}

impl Survey {
    fn of(tokens: &Tokens) -> Self {
        let count = |kind| tokens.list.iter().filter(|it| it.kind == kind).count();
        let (mut procedures, mut last) = (FxHashSet::default(), EndOfFile);
        for (index, token) in tokens.list.iter().enumerate().filter(|(_, it)| it.kind != Comment) {
            if matches!(last, Procedure | Function) {
                procedures.insert(key(tokens, index));
            }
            last = token.kind;
        }
        Self { missing_ends: count(Begin).saturating_sub(count(End)), procedures }
    }
}

fn key(tokens: &Tokens, index: usize) -> plsc_ir::Name {
    tokens.source.language.rules().key(&plsc_ir::Name::new(tokens.lexeme(index)))
}

impl Parser<'_> {
    fn survey(&mut self) -> &mut Survey {
        self.recovery.surveys += 1;
        self.recovery.survey.get_or_insert_with(|| Survey::of(self.tokens))
    }

    pub(super) fn is_at_procedure_name(&mut self) -> bool {
        let name = key(self.tokens, self.at);
        self.survey().procedures.contains(&name)
    }

    /// Takes a word such as `edn` for `end`, if the file lacks one. To the grammar it is a call.
    pub(super) fn eat_misspelled_end(&mut self) -> bool {
        let is_like_end = self.is_at(Name)
            && self.second_is(Semicolon | Dot | End | Else | Until | Begin | Procedure | EndOfFile)
            && nearest(self.text(), [End.spelling()]).is_some();
        if !is_like_end || self.survey().missing_ends == 0 || self.is_at_procedure_name() {
            return false;
        }
        self.survey().missing_ends -= 1;
        self.error(|parser| {
            let end = parser.spelling(End);
            let error = parser.unexpected(&format!("`{end}`"));
            error.fix(format!("did you mean `{end}`?"), parser.span(), &end)
        });
        self.bump();
        true
    }

    /// Whether a name and a value come next, as in `n 4`. To the grammar that is a call, and junk.
    pub(super) fn is_at_assignment_without_becomes(&mut self) -> bool {
        let has_value = self.second_is(LITERALS | ARITHMETIC | Not)
            || self.second_is(Name)
                && self.ahead().nth(1) != Some(Becomes)
                && self.line_of(self.at) == self.line_of(self.second());
        has_value && !self.is_like_keyword(self.at) && !self.is_at_procedure_name()
    }

    /// Takes the `,` after the item that began at the token `item`, or reports that it was forgotten.
    pub(super) fn eat_comma(&mut self, item: usize, close: TokenKind) -> bool {
        if self.eat(Comma) {
            return true;
        }
        let is_bracket = matches!(close, RightParen | RightBracket);
        let item_follows = if is_bracket {
            self.is_at(LITERALS | Name | Not | Eof | Eoln | Semicolon)
                && self.is_closed_later(close)
        } else {
            self.is_at(Name) && self.second_is(close | Comma | Equal) && !self.starts_line()
        };
        if self.at == item
            || !item_follows
            || !self.has_recovered_at(self.at)
            || self.is_foreign_operator()
        {
            return false;
        }
        self.error(|parser| parser.missing_comma(close, is_bracket));
        // A declaration ends here all the same, since released snapshots pin the tree that gives.
        if is_bracket {
            self.eat(Semicolon);
        }
        is_bracket
    }

    fn missing_comma(&self, close: TokenKind, is_bracket: bool) -> Diagnostic {
        let error = if is_bracket {
            self.unexpected(&format!("`,` or `{}`", close.spelling()))
        } else {
            self.missing(close)
        };
        if self.is_at(Semicolon) {
            return error.fix("write `,`", self.span(), ",");
        }
        error.fix("add `,`", self.last_span().after(), ",")
    }

    /// Whether the rest of the statement closes each open bracket, the innermost with `close`.
    pub(super) fn is_closed_later(&self, close: TokenKind) -> bool {
        let (mut opened, mut closed) = (0, 0);
        // The bound keeps a file full of mistakes from taking quadratic time.
        for kind in std::iter::once(self.kind()).chain(self.ahead()).take(200) {
            match kind {
                LeftParen | LeftBracket => opened += 1,
                RightParen | RightBracket if opened > 0 => opened -= 1,
                RightParen | RightBracket if closed == 0 && kind != close => return false,
                RightParen | RightBracket => closed += 1,
                And | Or | Not | Eof | Eoln | Div | Mod => {}
                _ if kind == Becomes || kind.is_keyword() => return false,
                _ => {}
            }
            if closed >= self.depths[Nesting::Brackets as usize].max(1) {
                return true;
            }
        }
        false
    }

    /// Whether a function starts here, in a language to whose lexer `function` is only a name.
    pub(super) fn is_at_function_word(&self) -> bool {
        self.is_at_word("function")
            && self.language() != Language::Oberon0
            && self.second_is(self.grammar.names)
    }

    pub(super) fn is_at_foreign_function(&self) -> bool {
        self.language() == Language::Pls && self.is_at_function_word()
    }

    /// Reports a function once. It is then parsed as a procedure, and its calls pass in silence.
    pub(super) fn foreign_function(&mut self) {
        let (place, name) = ((self.last, self.at), key(self.tokens, self.second()));
        self.recovery.foreign_functions.insert(name);
        // Where the word could start a declaration, only the next one is wrong.
        if self.may_declare_variable() {
            self.bump();
        }
        self.report(|parser| parser.unexpected("`procedure`"));
        (self.last, self.at) = place;
        self.stumble();
    }

    pub(super) fn is_at_foreign_call(&self) -> bool {
        let functions = &self.recovery.foreign_functions;
        !functions.is_empty() && functions.contains(&key(self.tokens, self.at))
    }
}
