//! Puts syntax errors into words, with a guess at what was meant.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::{Code, Diagnostic, Language, Span};

use super::Parser;
use super::expression::LITERALS;
use crate::syntax::lex;
use crate::wording::{nearest, quote, swapped};

/// The words of Pascal that are mere names in PLS, and what to do without them.
const PASCAL_WORDS: &[(&[&str], &str)] = &[
    (&["for", "repeat", "until", "to", "downto"], "use a `while` loop"),
    (&["div"], "store `a / b` into an integer, which truncates it toward zero"),
    (&["mod"], "with an integer `q`, write `q := a / b; r := a - q * b`"),
    (&["const"], "use a variable, or write the number out"),
    (&["function"], "use a procedure with a `var` parameter for the result"),
    (&["boolean"], "use an integer that is 0 or 1"),
    (&["case"], "use `if` and `else if`"),
    (&["type", "record", "string", "set"], "the types are `integer`, `real`, `char` and arrays"),
];

/// Words from other languages, and the keyword to use for each.
const FOREIGN_WORDS: &[(&str, TokenKind)] = &[
    ("while", DoWhile),
    ("goto", GoTo),
    ("real", Float),
    ("float", Real),
    ("double", Real),
    ("int", Integer),
    ("print", Write),
    ("elif", Elsif),
    ("elseif", Elsif),
    ("program", Module),
    ("elif", Else),
    ("elsif", Else),
];

impl Parser<'_> {
    /// A keyword or symbol as this language's programs usually write it.
    pub(super) fn spelling(&self, kind: TokenKind) -> std::string::String {
        match self.language() {
            Language::Pl22 | Language::Oberon0 => kind.spelling().to_uppercase(),
            _ => kind.spelling().into(),
        }
    }

    /// The error for a token that is not `what` the grammar wants.
    pub(super) fn unexpected(&self, what: &str) -> Diagnostic {
        // The end of the file is best shown just after the last token.
        let (at, found) = match self.kind() {
            EndOfFile => (self.last_span().after(), EndOfFile.spelling().into()),
            _ => (self.span(), quote(self.tokens.text(self.at))),
        };
        let message = format!("expected {what}, found {found}");
        let error =
            Diagnostic::new(Code::UnexpectedToken, at, message).label(format!("expected {what}"));
        if let Some(explained) = self.suspects().find_map(|word| self.pascal_word(word, at)) {
            return explained;
        }
        if let Some(explained) = self.beyond_pl0(self.suspects(), at) {
            return explained;
        }
        let mended = self.suspects().find_map(|word| self.respelled(word, error.clone()));
        mended.unwrap_or_else(|| Diagnostic { help: self.hint(what), ..error })
    }

    /// The error with a fix, if the token is a name that may have been meant as a keyword.
    pub(super) fn respelled(&self, word: usize, error: Diagnostic) -> Option<Diagnostic> {
        let (meant, text) = (self.meant_by(word)?, self.tokens.text(word));
        let mut keyword = self.spelling(meant);
        if meant == Else && text.to_ascii_lowercase().ends_with("if") {
            keyword = format!("{keyword} {}", self.spelling(If));
        }
        let help = format!("did you mean `{keyword}` for {}?", quote(text));
        Some(error.fix(help, self.tokens.list[word].span, &keyword))
    }

    /// The error for a keyword or symbol that must come next, and does not.
    pub(super) fn missing(&self, kind: TokenKind) -> Diagnostic {
        let (spelling, gap) = (self.spelling(kind), self.last_span().after());
        let error = self.unexpected(&format!("`{spelling}`"));
        if let Some(slip) = self.slip_for(kind) {
            let code = if kind.is_keyword() { Code::UnexpectedToken } else { Code::WrongEquals };
            let is_swapped = lex::is_swapped_becomes(self.tokens, self.at);
            let help = if is_swapped { swapped(&spelling) } else { format!("write `{spelling}`") };
            return Diagnostic { code, ..error }.fix(help, slip, &spelling);
        }
        let code = if kind == Semicolon { Code::MissingSemicolon } else { error.code };
        if error.help.is_some() {
            return error;
        } else if self.at == 0 || !self.may_follow(kind) {
            return Diagnostic { code, ..error };
        }
        let blank = if kind.is_keyword() || kind == Becomes { " " } else { "" };
        let help = format!("add `{spelling}`");
        let error = Diagnostic { code, ..error }.fix(help, gap, &format!("{blank}{spelling}"));
        match self.starts_line() && !self.is_at(EndOfFile) {
            true => error.related(gap, format!("`{spelling}` may belong here")),
            false => error,
        }
    }

    /// Whether the program would likely go on well from here, if only it had the missing token.
    fn may_follow(&self, missing: TokenKind) -> bool {
        let ends_expression = Semicolon | Then | Do | Else | End | Of | Becomes | RightParen;
        self.starts_line()
            || match missing {
                RightParen | RightBracket => self.is_at(ends_expression),
                Semicolon | Then | Do | Begin => self.is_at_plain_statement(),
                Becomes => self.is_at(LITERALS | Name) && !self.second_is(Becomes),
                _ => matches!(missing, Of | Dot),
            }
    }

    /// The text that comes next, if it is likely a slip for the wanted token.
    pub(super) fn slip_for(&self, wanted: TokenKind) -> Option<Span> {
        let is_slip = match (wanted, self.kind()) {
            (Becomes, Colon) if self.second_is(Equal) => {
                let equals = self.tokens.list[self.at..].iter().find(|it| it.kind == Equal)?;
                return Some(Span { end: equals.span.end.max(self.span().end), ..self.span() });
            }
            (Becomes, Equal) if lex::is_swapped_becomes(self.tokens, self.at) => {
                return Some(Span { end: self.span().end + 1, ..self.span() });
            }
            (Becomes, Equal) | (Equal, Becomes) | (Then, Do) | (Do, Then) => true,
            (_, Name) => wanted.is_keyword() && nearest(self.text(), [wanted.spelling()]).is_some(),
            _ => false,
        };
        is_slip.then(|| self.span())
    }

    /// The last token and the next, if they are names that may have been meant as something else.
    fn suspects(&self) -> impl Iterator<Item = usize> {
        let mut earlier = self.tokens.list[..self.last].iter().rev().map(|it| it.kind);
        let opens_statement = Semicolon | Begin | Then | Else | Do | Repeat | Colon;
        let last_is_first =
            earlier.find(|&it| it != Comment).is_none_or(|it| opens_statement.contains(it));
        let suspects = [(self.last, last_is_first), (self.at, !self.second_is(Becomes))];
        suspects
            .into_iter()
            .filter(|&(token, is_suspect)| is_suspect && self.tokens.list[token].kind == Name)
            .map(|it| it.0)
    }

    /// Whether a name may have been meant as a keyword, of this language or of Pascal.
    pub(super) fn is_like_keyword(&self, name: usize) -> bool {
        self.meant_by(name).is_some() || self.pascal_word(name, self.span()).is_some()
    }

    fn pascal_word(&self, suspect: usize, at: Span) -> Option<Diagnostic> {
        let word = self.tokens.text(suspect);
        let is_among = |words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(word));
        let (_, help) = PASCAL_WORDS.iter().find(|(words, _)| is_among(words))?;
        let message = format!("`{word}` is Pascal that PLS lacks");
        let error = Diagnostic::new(Code::NotInPls, at, message).help(*help);
        (self.language() == Language::Pls).then(|| match suspect == self.at {
            true => error,
            false => error.related(self.last_span(), "to PLS, this is only a name"),
        })
    }

    /// The keyword that a name may have been meant as.
    fn meant_by(&self, suspect: usize) -> Option<TokenKind> {
        let (word, keywords) = (self.tokens.text(suspect), lex::keywords(self.language()));
        let mut foreign = FOREIGN_WORDS.iter().filter(|it| it.0.eq_ignore_ascii_case(word));
        foreign.find(|it| keywords.contains(&it.1)).map(|it| it.1).or_else(|| {
            // Short keywords are one slip away from too many honest names.
            let near = nearest(word, keywords.iter().map(|it| it.spelling()))
                .filter(|it| word.len() > 3 || it.len() > 3)?;
            keywords.iter().copied().find(|it| it.spelling() == near)
        })
    }
}
