//! The three source languages, and the little that sets them apart once they are parsed.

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
}

/// What a pass may ask about the source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rules {
    /// How many characters of a name identify it, if not all.
    pub significant: Option<u8>,
    /// Whether `/` gives a real even for two integers.
    pub real_division: bool,
    /// Whether a real subscript is truncated to an integer, rather than refused.
    pub truncates_subscripts: bool,
    /// Whether `--strict` refuses to store a real into an integer.
    pub strictly_one_way: bool,
    /// Whether a variable that is not declared is an integer of the main program.
    pub implicit_variables: bool,
    /// Whether a program that writes nothing prints each value that it stores.
    pub traces_stores: bool,
    pub real_format: Format,
    /// The word that prints a line, for messages.
    pub print: &'static str,
    /// How a function gives its value, for messages.
    pub result: &'static str,
}

impl Language {
    /// In the order in which a text of unknown language is tried.
    pub const ALL: [Self; 3] = [Self::Pls, Self::Pl22, Self::Pl0];

    pub fn rules(self) -> Rules {
        Rules {
            significant: (self == Self::Pls).then_some(7),
            real_division: self == Self::Pls,
            truncates_subscripts: self == Self::Pl22,
            strictly_one_way: self == Self::Pls,
            implicit_variables: self == Self::Pl22,
            traces_stores: self == Self::Pl0,
            real_format: if self == Self::Pls { Format::Scientific } else { Format::Plain },
            print: if self == Self::Pl22 { "PRINTLN" } else { "writeln" },
            result: if self == Self::Pl22 {
                "with `RETURN`"
            } else {
                "by an assignment in its own body"
            },
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Pls => "pls",
            Self::Pl0 => "pl0",
            Self::Pl22 => "pl22",
        }
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|language| language.extension().eq_ignore_ascii_case(extension))
    }
}

impl Rules {
    /// What two spellings must share to be the same name.
    pub fn key(&self, name: &Name) -> Name {
        let part = significant_part(name, self.significant);
        if part.len() == name.len() && !part.bytes().any(|byte| byte.is_ascii_uppercase()) {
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
        })
    }
}
