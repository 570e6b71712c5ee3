//! The RON and JSON dumps, which hold a whole program and load back. See `docs/formats.md`.

mod json;
mod load;
#[cfg(test)]
mod schema;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use load::{Loaded, load, read_header};

use crate::common::language::Language;
use crate::common::name::Path;
use crate::common::source::{Positions, Source, Span};
use crate::pcode::StackMachine;
use crate::program::{Ir, Procedure};
use crate::tokens::{TokenKind, Tokens};

/// The version of every stored format: dumps, three-address text and snapshots.
pub const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Ron,
    Json,
}

/// The options that shaped a dump.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DumpOptions {
    pub optimise: bool,
    /// `-O2`.
    #[serde(skip_serializing_if = "crate::common::is_default")]
    pub optimise_more: bool,
    pub skip: Vec<String>,
    pub strict: bool,
    pub trace_stores: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub write: Option<WriteStyle>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine: Option<StackMachine>,
    /// How many registers of each class `allocate` may use, if not all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub registers: Option<u8>,
}

/// Whether PL/0's `write` puts each item on a line of its own, or stays on its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum WriteStyle {
    Lines,
    Pascal,
}

/// What a dump says about itself.
#[derive(Clone, Debug, Deserialize)]
pub struct Header {
    pub pass: String,
    pub options: DumpOptions,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Dump<T> {
    plsc_format_version: u32,
    pass: String,
    language: Language,
    name: String,
    options: DumpOptions,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tokens: Vec<DumpedToken>,
    #[serde(default = "Vec::<T>::new", skip_serializing_if = "Vec::is_empty")]
    procedures: Vec<T>,
    /// For each procedure, the span of each origin: `"8..11 0..96"`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    positions: BTreeMap<Path, String>,
    source: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DumpedToken {
    pub kind: TokenKind,
    pub text: String,
    #[serde(default)]
    pub span: Span,
}

/// Writes whichever IR a procedure is in, with no wrapper: the pass says which it is.
struct Bare<'a>(&'a Ir);

impl Serialize for Bare<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Ir::Tree(tree) => tree.serialize(serializer),
            Ir::Linear(linear) => linear.serialize(serializer),
            Ir::Graph(graph) => graph.serialize(serializer),
            Ir::Pcode(pcode) => pcode.serialize(serializer),
            Ir::Quads(quads) => quads.serialize(serializer),
            Ir::Riscv(riscv) => riscv.serialize(serializer),
        }
    }
}

impl Notation {
    /// The notation of a text, if it is a dump. A tool may have sorted a JSON dump's keys.
    pub fn of(text: &str) -> Option<Self> {
        let inside = |bracket| Some(text.trim_start().strip_prefix(bracket)?.trim_start());
        if inside('(').is_some_and(|rest| rest.starts_with("plsc_format_version")) {
            return Some(Self::Ron);
        }
        let is_json =
            |rest: &str| rest.starts_with('"') && rest.contains("\"plsc_format_version\"");
        inside('{').is_some_and(is_json).then_some(Self::Json)
    }

    pub fn write_tokens(self, header: Header, tokens: &Tokens) -> String {
        let dumped = tokens.list.iter().enumerate().map(|(index, token)| DumpedToken {
            kind: token.kind,
            text: tokens.text(index).into(),
            span: token.span,
        });
        self.write(&Dump { tokens: dumped.collect(), ..Dump::new(header, &tokens.source) }, 2)
    }

    pub fn write_procedures(self, header: Header, source: &Source, all: &[&Procedure]) -> String {
        let dump = Dump {
            procedures: all.iter().map(|it| Bare(&it.ir)).collect(),
            positions: all
                .iter()
                .map(|it| (it.ir.path().clone(), spans_as_text(&it.positions)))
                .collect(),
            ..Dump::new(header, source)
        };
        // What lies deeper goes on one line, which gives each node a line of its own.
        self.write(&dump, if all.iter().any(|it| it.ir.as_graph().is_some()) { 6 } else { 4 })
    }

    fn write(self, dump: &Dump<Bare<'_>>, depth: usize) -> String {
        let text = match self {
            Self::Json => json::to_string(dump, depth),
            Self::Ron => {
                let layout =
                    ron::ser::PrettyConfig::new().depth_limit(depth).indentor("  ").new_line("\n");
                ron::ser::to_string_pretty(dump, layout).expect("every IR can be written as RON")
            }
        };
        self.in_ascii(text) + "\n"
    }

    /// Escapes all but printable ASCII, so that a dump survives any shell's idea of its encoding, and
    /// holds nothing that a terminal would obey. Only strings hold such characters.
    fn in_ascii(self, text: String) -> String {
        let is_plain = |character: char| matches!(character, ' '..='~' | '\n');
        if text.chars().all(is_plain) {
            return text;
        }
        let mut out = String::with_capacity(text.len());
        for character in text.chars() {
            match self {
                _ if is_plain(character) => out.push(character),
                Self::Ron => out.extend(character.escape_unicode()),
                Self::Json => {
                    for unit in character.encode_utf16(&mut [0; 2]) {
                        out.push_str(&format!("\\u{unit:04x}"));
                    }
                }
            }
        }
        out
    }
}

impl<T> Dump<T> {
    fn new(Header { pass, options }: Header, source: &Source) -> Self {
        Self {
            plsc_format_version: FORMAT_VERSION,
            pass,
            language: source.language,
            name: source.name.clone(),
            options,
            tokens: Vec::new(),
            procedures: Vec::new(),
            positions: BTreeMap::new(),
            source: source.text.clone(),
        }
    }
}

/// JSON in the layout of a dump: indented down to `depth` levels, and in ASCII.
pub fn json_text(value: &impl Serialize, depth: usize) -> String {
    Notation::Json.in_ascii(json::to_string(value, depth)) + "\n"
}

fn spans_as_text(positions: &Positions) -> String {
    positions.spans().map(|span| format!("{:?}", span.range())).collect::<Vec<_>>().join(" ")
}
