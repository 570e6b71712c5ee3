//! The moves that all the lexers make.

use plsc_ir::tokens::{Flaw, TokenKind};

/// A token, less its span.
pub(super) type Scanned = (TokenKind, Option<Flaw>);

pub(super) struct Scanner<'a> {
    text: &'a str,
    /// Where the current token starts.
    pub(super) start: usize,
    pub(super) at: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str, at: usize) -> Self {
        Self { text, start: at, at }
    }

    pub(super) fn start_token(&mut self) {
        self.skip(|byte| byte == b' ' || byte == b'\n');
        if self.peek(0).is_some_and(|byte| !byte.is_ascii_graphic()) {
            self.at = self.text.len() - self.rest().trim_start_matches(is_blank).len();
        }
        self.start = self.at;
    }

    pub(super) fn peek(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.at + ahead).copied()
    }

    pub(super) fn digit_at(&self, ahead: usize) -> bool {
        self.peek(ahead).is_some_and(|byte| byte.is_ascii_digit())
    }

    pub(super) fn follows_letter(&self) -> bool {
        self.text[..self.at].ends_with(|last: char| last.is_ascii_alphabetic())
    }

    /// The current token so far.
    pub(super) fn taken(&self) -> &'a str {
        &self.text[self.start..self.at]
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = text.bytes().enumerate().all(|(ahead, byte)| self.peek(ahead) == Some(byte));
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub(super) fn skip(&mut self, wanted: impl Fn(u8) -> bool) {
        while self.peek(0).is_some_and(&wanted) {
            self.at += 1;
        }
    }

    pub(super) fn digits(&mut self) {
        self.skip(|byte| byte.is_ascii_digit());
    }

    /// Takes an exponent such as `E+10`, if a whole one comes next.
    pub(super) fn exponent(&mut self) -> bool {
        let length = 1 + usize::from(matches!(self.peek(1), Some(b'+' | b'-')));
        let found = matches!(self.peek(0), Some(b'e' | b'E')) && self.digit_at(length);
        if found {
            self.at += length;
            self.digits();
        }
        found
    }

    /// Takes a keyword or a name. `others` are what a name may hold besides letters and digits.
    #[inline]
    pub(super) fn word(&mut self, others: &[u8], keywords: &[TokenKind]) -> TokenKind {
        self.skip(|byte| byte.is_ascii_alphanumeric() || others.contains(&byte));
        let word = self.taken();
        let mut keywords = keywords.iter().copied();
        keywords.find(|it| it.spelling().eq_ignore_ascii_case(word)).unwrap_or(TokenKind::Name)
    }

    /// Takes a string, from its opening quote to the closing one or to the end of the line.
    pub(super) fn string(&mut self, quote: u8) -> Scanned {
        self.at += 1;
        self.skip(|byte| byte != quote && !ends_line(byte));
        let is_closed = self.peek(0) == Some(quote);
        self.at += usize::from(is_closed);
        (TokenKind::StringLiteral, (!is_closed).then_some(Flaw::Unterminated))
    }

    /// Takes a comment, if one with these brackets comes next.
    pub(super) fn block_comment(&mut self, brackets: &[(&str, &str)]) -> Option<Scanned> {
        let (_, close) = brackets.iter().find(|(open, _)| self.eat(open))?;
        let length = self.rest().find(close);
        self.at = length.map_or(self.text.len(), |length| self.at + length + close.len());
        Some((TokenKind::Comment, length.is_none().then_some(Flaw::Unterminated)))
    }

    pub(super) fn line_comment(&mut self) -> Scanned {
        self.skip(|byte| !ends_line(byte));
        (TokenKind::Comment, None)
    }

    /// Takes the first of these symbols that comes next, or else one stray character.
    #[inline]
    pub(super) fn symbol(&mut self, symbols: &[TokenKind]) -> Scanned {
        if let Some(&kind) = symbols.iter().find(|kind| self.eat(kind.spelling())) {
            return (kind, None);
        }
        let character = self.rest().chars().next().unwrap_or_default();
        self.at += character.len_utf8();
        (TokenKind::Stray, Some(lookalike(character).map_or(Flaw::Stray, |_| Flaw::Lookalike)))
    }
}

pub(super) fn ends_line(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Besides the usual: Ctrl-Z, which ends DOS files, and the spaces of no width in web pages.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\x1a' | '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// The plain text that a typographic or full-width character stands for.
pub(super) fn lookalike(character: char) -> Option<String> {
    let plain = match character {
        '“' | '”' | '„' | '‟' | '″' | '«' | '»' => "\"",
        '‘' | '’' | '‚' | '‛' | '′' | '´' => "'",
        '‐'..='―' | '−' => "-",
        '×' | '∗' => "*",
        '÷' => "/",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "<>",
        '≔' => ":=",
        '…' => "..",
        '。' => ".",
        '、' => ",",
        '【' => "[",
        '】' => "]",
        '\u{37e}' => ";",
        '！'..='～' => {
            return char::from_u32(character as u32 - '！' as u32 + '!' as u32).map(String::from);
        }
        _ => return None,
    };
    Some(plain.into())
}
