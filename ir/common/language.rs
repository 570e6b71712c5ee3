//! The source languages, and the little that sets them apart once they are parsed.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::name::Name;
use crate::common::operator::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Pls,
    Pl0,
    Pl22,
    Oberon0,
}

/// What a pass may ask about the source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rules {
    /// How many characters of a name identify it, if not all.
    pub significant: Option<u8>,
    pub is_case_sensitive: bool,
    /// Whether `INTEGER`, `TRUE` and the built-in procedures stand in a scope around the program.
    pub has_universe: bool,
    /// Whether a call may come before its procedure, if nothing else has the name.
    pub calls_ahead: bool,
    /// Whether `--strict` lets a procedure use only its own variables and the main program's.
    pub strictly_two_levels: bool,
    /// Whether `<` and its like take two Booleans.
    pub orders_booleans: bool,
    /// Whether `/` gives a real even for two integers.
    pub real_division: bool,
    /// Whether a real subscript is truncated to an integer, rather than refused.
    pub truncates_subscripts: bool,
    /// Whether `--strict` refuses to store a real into an integer.
    pub strictly_one_way: bool,
    /// Whether a variable that is not declared is an integer of the main program.
    pub implicit_variables: bool,
    /// Whether `--trace-stores` can have a program print each value that it stores.
    pub traces_stores: bool,
    /// Whether a program that writes nothing does so unasked.
    pub traces_if_silent: bool,
    pub real_format: Format,
    /// The word that prints a line, for messages.
    pub print: &'static str,
    /// How a function gives its value, for messages.
    pub result: &'static str,
    /// More spellings for messages.
    pub and: &'static str,
    pub or: &'static str,
    pub not: &'static str,
    pub not_equal: &'static str,
}

impl Language {
    /// In the order in which a text of unknown language is tried.
    pub const ALL: [Self; 4] = [Self::Pls, Self::Pl22, Self::Pl0, Self::Oberon0];

    pub fn rules(self) -> Rules {
        let is_oberon = self == Self::Oberon0;
        let [and, or, not, not_equal] =
            if is_oberon { ["&", "OR", "~", "#"] } else { ["and", "or", "not", "<>"] };
        Rules {
            is_case_sensitive: is_oberon,
            has_universe: is_oberon,
            calls_ahead: is_oberon,
            strictly_two_levels: is_oberon,
            orders_booleans: !is_oberon,
            and,
            or,
            not,
            not_equal,
            significant: (self == Self::Pls).then_some(7),
            real_division: self == Self::Pls,
            truncates_subscripts: self == Self::Pl22,
            strictly_one_way: self == Self::Pls,
            implicit_variables: self == Self::Pl22,
            traces_stores: self == Self::Pl0 || is_oberon,
            traces_if_silent: self == Self::Pl0,
            real_format: if self == Self::Pls { Format::Scientific } else { Format::Plain },
            print: match self {
                Self::Pls | Self::Pl0 => "writeln",
                Self::Pl22 => "PRINTLN",
                Self::Oberon0 => "WriteLn",
            },
            result: if self == Self::Pl22 {
                "with `RETURN`"
            } else {
                "by an assignment in its own body"
            },
        }
    }

    /// The extensions of its files.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Pls => &["pls"],
            Self::Pl0 => &["pl0"],
            Self::Pl22 => &["pl22"],
            Self::Oberon0 => &["ob0", "ob", "oberon0", "o0", "mod"],
        }
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        let has_it = |language: &Self| {
            language.extensions().iter().any(|it| it.eq_ignore_ascii_case(extension))
        };
        Self::ALL.into_iter().find(has_it)
    }
}

impl Rules {
    /// What two spellings must share to be the same name.
    pub fn key(&self, name: &Name) -> Name {
        let part = significant_part(name, self.significant);
        if self.is_case_sensitive
            || part.len() == name.len() && !part.bytes().any(|byte| byte.is_ascii_uppercase())
        {
            return name.clone();
        }
        Name::new(&part.to_ascii_lowercase())
    }
}

pub(crate) fn significant_part(name: &str, significant: Option<u8>) -> &str {
    significant.and_then(|length| name.get(..length.into())).unwrap_or(name)
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pls => "PLS",
            Self::Pl0 => "PL/0",
            Self::Pl22 => "PL22",
            Self::Oberon0 => "Oberon-0",
        })
    }
}
