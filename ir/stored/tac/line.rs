//! Reads the pieces of one line of three-address text.

use super::{ReadResult, damaged};
use crate::common::name::Name;
use crate::common::source::Span;
use crate::common::string::StringId;
use crate::common::value::{Constant, Shape, Type};

#[derive(Clone, Copy)]
pub(super) struct TacLine<'a> {
    /// What is left of the line, with no blank in front.
    rest: &'a str,
    /// The offset in the file at which the line ends.
    end: usize,
    /// Whether the spellings of [bare code](super::bare) count too.
    pub(super) is_bare: bool,
}

impl<'a> TacLine<'a> {
    pub(super) fn new(text: &'a str, span: Span) -> Self {
        let content =
            text[span.range()].trim_end_matches(|c: char| c.is_whitespace() || c == '\x1a');
        Self {
            rest: content.trim_start(),
            end: span.start as usize + content.len(),
            is_bare: false,
        }
    }

    pub(super) fn as_bare(self) -> Self {
        Self { is_bare: true, ..self }
    }

    /// The part that was read on the way to a later state of this line.
    pub(super) fn up_to(self, later: &Self) -> Self {
        let rest = self.rest[..self.rest.len() - later.rest.len()].trim_end();
        Self { rest, end: self.span().start as usize + rest.len(), ..self }
    }

    pub(super) fn skip_character(&mut self) {
        self.take(self.rest.chars().next().map_or(0, char::len_utf8));
    }

    pub(super) fn span(&self) -> Span {
        Span::new(self.end - self.rest.len(), self.end)
    }

    /// Whether at most a comment is left.
    pub(super) fn is_done(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('#')
    }

    pub(super) fn expected<T>(&self, what: &str) -> ReadResult<T> {
        Err(damaged(self.span(), format!("expected {what} in this three-address code")))
    }

    pub(super) fn finish(&self) -> ReadResult<()> {
        if self.is_done() { Ok(()) } else { self.expected("the end of the line") }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    /// The name or keyword that comes next, which is empty if none does.
    pub(super) fn peek_word(&self) -> &'a str {
        &self.rest[..self.rest.bytes().take_while(|&byte| Name::may_hold(byte)).count()]
    }

    pub(super) fn word(&mut self) -> ReadResult<&'a str> {
        match self.peek_word() {
            "" => self.expected("a name"),
            word => Ok(self.take(word.len())),
        }
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = match text.starts_with(|c: char| c.is_ascii_alphabetic()) {
            true => self.peek_word() == text,
            false => self.rest.starts_with(text),
        };
        self.take(if found { text.len() } else { 0 });
        found
    }

    pub(super) fn expect(&mut self, text: &str) -> ReadResult<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    /// Takes the option with the longest spelling that comes next.
    pub(super) fn choose<T: Copy>(
        &mut self,
        options: impl IntoIterator<Item = T>,
        spelling: fn(T) -> &'static str,
    ) -> Option<T> {
        let present = options.into_iter().filter(|&option| { *self }.eat(spelling(option)));
        present.max_by_key(|&option| spelling(option).len()).filter(|&it| self.eat(spelling(it)))
    }

    pub(super) fn count(&mut self) -> ReadResult<u32> {
        let digits = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let wanted = if digits == 0 { "a whole number" } else { "a number below 4,294,967,296" };
        let count = self.rest[..digits].parse().or_else(|_| self.expected(wanted))?;
        self.take(digits);
        Ok(count)
    }

    pub(super) fn scalar_type(&mut self) -> ReadResult<Type> {
        self.choose(Type::SCALARS, Type::name).map_or_else(|| self.expected("a type"), Ok)
    }

    pub(super) fn shape(&mut self) -> ReadResult<Shape> {
        if !self.eat("array") {
            return self.scalar_type().map(Shape::scalar);
        }
        self.expect("[")?;
        if !self.eat("0") {
            return self.expected("`0`, where every array starts,");
        }
        self.expect("..")?;
        let length = self.count()?.saturating_add(1);
        ["]", "of"].into_iter().try_for_each(|text| self.expect(text))?;
        Ok(Shape::flat(self.scalar_type()?, length))
    }

    /// A constant, if one comes next.
    pub(super) fn constant(&mut self) -> ReadResult<Option<Constant>> {
        if self.rest.starts_with('"') {
            return Ok(Some(Constant::String(StringId::permanent(&self.quoted('"')?))));
        }
        if self.rest.starts_with('\'') {
            let start = *self;
            let character =
                self.quoted('\'')?.parse::<char>().ok().and_then(|c| u8::try_from(c).ok());
            return character
                .map_or_else(|| start.expected("one character"), |c| Ok(Some(Constant::Char(c))));
        }
        let word = self.peek_word();
        if let Ok(truth) = word.parse() {
            self.take(word.len());
            return Ok(Some(Constant::Boolean(truth)));
        }
        let is_named_real = ["inf", "nan"].iter().any(|name| name.eq_ignore_ascii_case(word));
        if !is_named_real
            && !self.rest.starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c))
        {
            return Ok(None);
        }
        let bytes = self.rest.as_bytes();
        let is_sign =
            |at: usize| b"+-".contains(&bytes[at]) && (at == 0 || b"eE".contains(&bytes[at - 1]));
        let length =
            (0..bytes.len()).take_while(|&at| Name::may_hold(bytes[at]) || is_sign(at)).count();
        let text = &self.rest[..length];
        let number = match text.contains(['.', 'e', 'E', 'n', 'N']) {
            true => text.parse().ok().map(Constant::real),
            false => text.parse().ok().map(Constant::Integer),
        };
        let Some(number) = number else {
            let is_name =
                text.trim_start_matches(['+', '-']).starts_with(|c: char| !c.is_ascii_digit());
            return self.expected(if is_name {
                "a number, or `minus` before a name,"
            } else {
                "a number of at most 64 bits"
            });
        };
        self.take(length);
        Ok(Some(number))
    }

    fn quoted(&mut self, quote: char) -> ReadResult<String> {
        let (mut text, mut rest) = (String::new(), &self.rest[1..]);
        loop {
            let Some(at) = rest.find([quote, '\\']) else {
                return self.expected("a closing quote");
            };
            text.push_str(&rest[..at]);
            if rest[at..].starts_with(quote) {
                self.rest = rest[at + 1..].trim_start();
                return Ok(text);
            }
            let Some((character, after)) = unescape(&rest[at + 1..]) else {
                return self.expected("a known escape, such as `\\n`,");
            };
            text.push(character);
            rest = after;
        }
    }
}

/// The character that an escape stands for, and what follows it. The backslash is already gone.
fn unescape(text: &str) -> Option<(char, &str)> {
    let (kind, rest) = text.split_at_checked(1)?;
    let (digits, rest) = match kind {
        "n" => return Some(('\n', rest)),
        "r" => return Some(('\r', rest)),
        "t" => return Some(('\t', rest)),
        "\\" | "'" | "\"" => return Some((kind.parse().ok()?, rest)),
        "x" => rest.split_at_checked(2)?,
        "u" => rest.strip_prefix('{')?.split_once('}')?,
        _ => return None,
    };
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}
