//! Reports syntax errors and finds the way again, so that one mistake gives one message.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::{Code, Diagnostic, Language, Span};

use super::{Kinds, Parser};
use crate::syntax::lex;
use crate::wording::{nearest, quote};

#[derive(Default)]
pub(super) struct Recovery {
    /// How often the parser has stumbled. A construct is faulty if this grew while it was parsed.
    pub(super) stumbles: usize,
    /// The token at which it last did.
    last_stumble: Option<usize>,
    /// Whether `begin` and `end` have got out of step, so that scopes are not what was meant.
    pub(super) is_derailed: bool,
}

/// The words of Pascal that are mere names in PLS, and what to do without them.
const PASCAL_WORDS: &[(&[&str], &str)] = &[
    (&["for", "repeat", "until", "to", "downto"], "use a `while` loop"),
    (&["div"], "store `a / b` into an integer, which cuts it toward zero"),
    (&["mod"], "with an integer `q`, write `q := a / b; r := a - q * b`"),
    (&["const"], "use a variable, or write the number out"),
    (&["function"], "use a procedure with a `var` parameter for the result"),
    (&["boolean"], "use an integer that is 0 or 1"),
    (&["case"], "use `if` and `else if`"),
    (&["type", "record", "string", "set"], "the types are `integer`, `real`, `char` and arrays"),
];

impl Parser<'_> {
    pub(super) fn stumble(&mut self) {
        self.recovery.stumbles += 1;
        self.recovery.last_stumble = Some(self.at);
    }

    /// Whether an error at a token is unlikely to be an echo of the last. It takes two signs of three.
    pub(super) fn has_recovered_at(&self, token: usize) -> bool {
        let Some(last) = self.recovery.last_stumble else { return true };
        let since = self.tokens.list.get(last..token).unwrap_or_default();
        let signs = [
            self.line_of(last) < self.line_of(token),
            since.iter().take(100).any(|it| it.kind == Semicolon),
            since.len() > 3,
        ];
        signs.into_iter().filter(|&sign| sign).count() >= 2
    }

    pub(super) fn error(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.has_recovered_at(self.at) {
            self.diagnostics.push(error(self));
        }
        self.stumble();
    }

    /// Reports a mistake that leaves the parser in no doubt about what was meant.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        if self.has_recovered_at(self.at) {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Under `--strict`, refuses what is not in the published language.
    pub(super) fn extension(&mut self, at: Span, what: &str) {
        if self.strict {
            let message = format!("{what} is an extension of {}", self.language());
            self.diagnostics.push(Diagnostic::new(Code::Extension, at, message));
        }
    }

    pub(super) fn expected(&mut self, what: &str) {
        self.error(|parser| parser.unexpected(what));
    }

    /// Reports that a block does not close as it should, unless any earlier mistake may be why.
    pub(super) fn derail(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.recovery.stumbles == 0 {
            self.error(error);
        }
        self.stumble();
        self.recovery.is_derailed = true;
    }

    /// Takes a token of this kind. If there is none, goes on as if there were.
    pub(super) fn expect(&mut self, kind: TokenKind) {
        if self.eat(kind) {
            return;
        }
        self.error(|parser| parser.missing(kind));
        if self.second_is(kind) && !self.is_at(Semicolon | End | Begin) {
            self.bump();
            self.bump();
        } else if self.is_mistyped(kind) {
            self.bump();
        }
    }

    fn is_mistyped(&self, kind: TokenKind) -> bool {
        let is_near = || nearest(self.text(), [kind.spelling()]).is_some();
        matches!((kind, self.kind()), (Becomes, Equal) | (Equal, Becomes) | (Then, Do) | (Do, Then))
            || kind.is_keyword() && self.is_at(Name) && is_near()
    }

    /// Passes over tokens until one of these comes, or a token that gives the file its structure.
    pub(super) fn skip_to(&mut self, kinds: impl Into<Kinds>) {
        let stops = kinds.into() | Begin | End | Procedure | Function | EndOfFile;
        while !self.is_at(stops) {
            self.bump();
            self.stumble();
        }
    }

    /// A keyword or symbol as this language's programs usually write it.
    pub(super) fn spelling(&self, kind: TokenKind) -> std::string::String {
        match self.language() {
            Language::Pl22 => kind.spelling().to_uppercase(),
            _ => kind.spelling().into(),
        }
    }

    pub(super) fn missing(&self, kind: TokenKind) -> Diagnostic {
        let (spelling, gap) = (self.spelling(kind), self.last_span().after());
        let error = self.unexpected(&format!("`{spelling}`"));
        if self.is_mistyped(kind) {
            let code = if kind.is_keyword() { Code::UnexpectedToken } else { Code::WrongEquals };
            return Diagnostic { code, ..error }.fix(
                format!("write `{spelling}`"),
                self.span(),
                &spelling,
            );
        }
        let is_likely =
            self.starts_line() || (RightParen | RightBracket | Then | Do | Of).contains(kind);
        if error.help.is_some() || self.at == 0 || !is_likely && kind != Semicolon {
            return error;
        }
        let code = if kind == Semicolon { Code::MissingSemicolon } else { error.code };
        let insertion = if kind.is_keyword() { format!(" {spelling}") } else { spelling.clone() };
        Diagnostic { code, ..error }.related(gap, format!("`{spelling}` may belong here")).fix(
            format!("add `{spelling}`"),
            gap,
            &insertion,
        )
    }

    pub(super) fn unexpected(&self, what: &str) -> Diagnostic {
        // The end of the file is best shown just after the last token.
        let (at, found) = match self.kind() {
            EndOfFile => (self.last_span().after(), EndOfFile.spelling().into()),
            _ => (self.span(), quote(self.tokens.text(self.at))),
        };
        let error =
            Diagnostic::new(Code::UnexpectedToken, at, format!("expected {what}, found {found}"))
                .label(format!("expected {what}"));
        let mut suspects =
            [self.last, self.at].into_iter().filter(|&it| self.tokens.list[it].kind == Name);
        let explained = suspects.clone().find_map(|suspect| self.pascal_word(suspect, at));
        let explained =
            explained.or_else(|| suspects.find_map(|it| self.mistyped_keyword(it, &error)));
        explained.unwrap_or_else(|| match self.kind().is_keyword() && what.contains("name") {
            true => error.help(format!("{found} is a keyword, so it cannot be a name")),
            false => error,
        })
    }

    fn pascal_word(&self, suspect: usize, at: Span) -> Option<Diagnostic> {
        let word = self.tokens.text(suspect).to_ascii_lowercase();
        let (_, help) = PASCAL_WORDS.iter().find(|(words, _)| words.contains(&&*word))?;
        let error =
            Diagnostic::new(Code::NotInPls, at, format!("`{word}` is Pascal that PLS lacks"));
        let error = match suspect == self.at {
            true => error,
            false => error.related(self.last_span(), "to PLS, this is only a name"),
        };
        (self.language() == Language::Pls).then(|| error.help(*help))
    }

    fn mistyped_keyword(&self, suspect: usize, error: &Diagnostic) -> Option<Diagnostic> {
        let (word, span) = (self.tokens.text(suspect), self.tokens.list[suspect].span);
        let keywords = lex::keywords(self.language());
        let meant = match &*word.to_ascii_lowercase() {
            "while" => DoWhile.spelling(),
            "goto" => GoTo.spelling(),
            _ => nearest(word, keywords.iter().map(|it| it.spelling()))
                .filter(|it| word.len() > 3 || it.len() > 3)?,
        };
        let keyword = self.spelling(*keywords.iter().find(|it| it.spelling() == meant)?);
        Some(error.clone().fix(
            format!("did you mean `{keyword}` for {}?", quote(word)),
            span,
            &keyword,
        ))
    }
}
