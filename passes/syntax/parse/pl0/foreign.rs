//! Names the constructs that other courses add to PL/0, and plsc does not.

use plsc_ir::tokens::TokenKind::*;
use plsc_ir::{Code, Diagnostic, Language, Span};

use crate::syntax::parse::Parser;

const INTEGERS_ONLY: &str = "the types are `integer` and arrays of it";

/// The words that start such constructs, and what to do without them.
const FOREIGN_WORDS: &[(&[&str], &str)] = &[
    (&["char", "real", "float", "double", "string", "boolean", "bool"], INTEGERS_ONLY),
    (&["type", "record", "struct"], INTEGERS_ONLY),
    (&["case", "switch"], "use `if` and `else if`"),
    (&["return"], "a function gives the value that was last assigned to its name"),
    (&["break", "continue", "exit", "goto"], "test a variable in the loop's condition"),
];

fn help_for(word: &str) -> Option<&'static str> {
    let has_word = |words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(word));
    FOREIGN_WORDS.iter().find(|(words, _)| has_word(words)).map(|&(_, help)| help)
}

fn lacks(construct: &str, at: Span, help: &str) -> Diagnostic {
    Diagnostic::new(Code::NotInPl0, at, format!("PL/0 has no `{construct}`")).help(help)
}

impl Parser<'_> {
    /// The error for a token that does not fit, if such a construct is why.
    pub(in crate::syntax::parse) fn beyond_pl0(
        &self,
        mut suspects: impl Iterator<Item = usize>,
        at: Span,
    ) -> Option<Diagnostic> {
        if let Some(step) = self.foreign_step() {
            return Some(lacks(step, at, &format!("write `n {}= 1`", &step[..1])));
        }
        let word =
            suspects.find_map(|it| Some((self.tokens.text(it), help_for(self.tokens.text(it))?)));
        word.filter(|_| self.language() == Language::Pl0).map(|(word, help)| lacks(word, at, help))
    }

    /// The `++` or `--` that starts at the next token, or ends just before it.
    pub(in crate::syntax::parse) fn foreign_step(&self) -> Option<&'static str> {
        let step_at = |first: usize| match self.tokens.list.get(first..first + 2)? {
            [a, b] if a.kind != b.kind || a.span.end != b.span.start => None,
            [a, _] if a.kind == Plus => Some("++"),
            [a, _] if a.kind == Minus => Some("--"),
            _ => None,
        };
        let step = step_at(self.at).or_else(|| step_at(self.at.checked_sub(2)?));
        step.filter(|_| self.language() == Language::Pl0)
    }

    /// Whether a statement such as `switch (n)` starts here. To the grammar it is a call.
    pub(super) fn is_at_foreign_statement(&mut self) -> bool {
        help_for(self.text()).is_some() && self.look_up().is_none()
    }

    /// Reports the name that stands where `integer` should.
    pub(super) fn foreign_type(&mut self) {
        self.error(|parser| match parser.unexpected("`integer`") {
            error if parser.is_at(Name) && error.help.is_none() => error.help(INTEGERS_ONLY),
            error => error,
        });
        self.eat(Name);
    }
}
