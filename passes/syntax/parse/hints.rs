//! Recognises the habits of other languages in a token that does not fit.

use plsc_ir::Language::{Oberon0, Pl0, Pl22, Pls};
use plsc_ir::tokens::TokenKind::*;

use super::Parser;
use super::expression::RELATIONS;
use crate::wording::{quote, swapped};

impl Parser<'_> {
    /// Help for the next token, which is not `what` the grammar wants.
    pub(super) fn hint(&self, what: &str) -> Option<std::string::String> {
        let (language, found) = (self.language(), quote(self.text()));
        let is = |word: &str| word.eq_ignore_ascii_case(self.text());
        Some(match (self.tokens.list[self.last].kind, self.kind(), language) {
            (Name, LeftParen, Pls) if what.starts_with('`') => {
                format!("an operator may be missing; {language} has no functions")
            }
            (last @ (Eof | Eoln), LeftParen, _) => {
                format!("`{}` takes no argument", last.spelling())
            }
            (LeftParen, RightParen, Pls | Pl22) if what.contains("name") => {
                "with no parameters, leave out the brackets".into()
            }
            (RightParen, Becomes, Pls | Pl22) => "a subscript takes square brackets: `a[i]`".into(),
            (Name | RightBracket, Becomes, _) if self.line_assigns_already() => {
                "assignments do not chain: give each variable a statement of its own".into()
            }
            (Less, Greater, Oberon0) => "\"not equal\" is `#`".into(),
            (_, Name, Oberon0) if is("and") => "\"and\" is `&`".into(),
            (_, Comma, Oberon0) if what == "`]`" => {
                "each subscript has its own brackets: `a[i][j]`".into()
            }
            (_, Elsif, Oberon0) => "only `IF` has `ELSIF`".into(),
            (RightParen | Name, Colon, Oberon0) if what == "`;`" => {
                "Oberon-0 has no functions; use a `VAR` parameter".into()
            }
            (_, Name, Oberon0) if ["IMPORT", "WITH", "RETURN"].contains(&self.text()) => {
                format!("Oberon-0 has no {found}")
            }
            (Greater, Less, _) => swapped("<>"),
            (_, _, Pl22) if what == "a statement" && self.braced_code().is_some() => {
                "braces make a comment; group statements with `BEGIN` and `END`".into()
            }
            (LeftBracket, RealLiteral, Pl22) => "give just the size: `ARRAY [5]`".into(),
            (_, Name, _) if is("and") || is("or") => {
                format!("{language} has no {found}; test one thing at a time")
            }
            (_, Name, Pl0) if is("mod") => "a remainder is `%`".into(),
            (_, Name, Pl0 | Pl22) if is("div") => "with two integers, `/` gives an integer".into(),
            (_, Bang, _) if self.second_is(Equal) => "\"not equal\" is `#`".into(),
            (_, kind, Pl0) if RELATIONS.contains(kind) && what == "`)`" => {
                "a comparison can only be a whole condition".into()
            }
            (IntegerLiteral, Dot, Pl0) if what == "`]`" => {
                "give just the last subscript: `a[10]`".into()
            }
            (_, kind, Pl22) if RELATIONS.contains(kind) && what == "`)`" => {
                "a comparison can only be a whole condition, with no brackets around it".into()
            }
            (_, NotEqual, Pl0) if is("#") => {
                "here `#` means \"not equal\"; start a comment with `//`".into()
            }
            (_, Slash, Pl22) if self.second_is(Slash | Star) => {
                "a comment is `{ … }` or `(* … *)`".into()
            }
            (_, Comma, Pl22) if what == "`)`" => "`PRINTLN` and `READLN` take one item each".into(),
            (_, kind, _) if kind.is_keyword() && what.contains("name") && !self.starts_line() => {
                format!("{found} is a keyword, so it cannot be a name")
            }
            _ => return None,
        })
    }

    /// Whether this statement has had a `:=` on this line.
    fn line_assigns_already(&self) -> bool {
        let kind = |token: usize| self.tokens.list[token].kind;
        let earlier = (0..self.at).rev().take(40);
        earlier
            .take_while(|&it| kind(it) != Semicolon && !kind(it).is_keyword())
            .any(|it| kind(it) == Becomes && self.line_of(it) == self.line_of(self.at))
    }

    /// Whether the next token is a name that other languages have as an operator.
    pub(super) fn is_foreign_operator(&self) -> bool {
        ["and", "or", "div", "mod"].iter().any(|it| it.eq_ignore_ascii_case(self.text()))
            && self.is_at(Name)
    }
}
