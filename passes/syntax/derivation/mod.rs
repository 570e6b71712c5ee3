//! Shows how a language's grammar derives a program: the parse trace, and the parse tree.
//!
//! The parser builds an abstract tree, and has no use for most nonterminals. So this reads the
//! grammar itself, from the files beside it that the manual prints, and the parser pays nothing for it.

mod ebnf;

use plsc_ir::Language;
use plsc_ir::tokens::{TokenKind, Tokens};

use super::lex::SOFT_KEYWORDS;
use ebnf::{Pattern, Productions};

/// One step of a walk through the parse tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivation {
    Enter(&'static str),
    /// The index of a token.
    Leaf(usize),
    Exit(&'static str),
}

/// Derives the tokens that start before the offset `end`. Whatever is still open there exits.
pub fn derive(tokens: &Tokens, end: u32) -> Vec<Derivation> {
    let productions = Productions::read(match tokens.source.language {
        Language::Pls => include_str!("pls.ebnf"),
        Language::Pl0 => include_str!("pl0.ebnf"),
        Language::Pl22 => include_str!("pl22.ebnf"),
        Language::Oberon0 => include_str!("oberon0.ebnf"),
    });
    let is_wanted = |&index: &usize| {
        let token = tokens.list[index];
        token.span.start < end && !(TokenKind::Comment | TokenKind::EndOfFile).contains(token.kind)
    };
    let input = (0..tokens.list.len()).filter(is_wanted).collect();
    let mut deriver =
        Deriver { productions: &productions, tokens, input, at: 0, furthest: 0, steps: Vec::new() };
    // The parser may blame a later token than the first that does not fit.
    while deriver.nonterminal(productions.start) == Attempt::Failed {
        deriver.input.truncate(deriver.furthest);
        (deriver.at, deriver.furthest, deriver.steps) = (0, 0, Vec::new());
    }
    deriver.steps
}

struct Deriver<'a> {
    productions: &'a Productions,
    tokens: &'a Tokens,
    /// The indices of the tokens to derive.
    input: Vec<usize>,
    at: usize,
    furthest: usize,
    steps: Vec<Derivation>,
}

#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    Matched,
    Failed,
    /// A token was needed, and there are no more.
    RanOut,
}

impl Deriver<'_> {
    /// Tries alternatives in their order, and goes back if one fails.
    fn pattern(&mut self, pattern: &Pattern) -> Attempt {
        let (at, steps) = (self.at, self.steps.len());
        let has_ended = at == self.input.len();
        let attempt = match pattern {
            Pattern::Nonterminal(name) => plsc_ir::recurse(|| self.nonterminal(name)),
            Pattern::Sequence(parts) => {
                let mut attempts = parts.iter().map(|part| self.pattern(part));
                attempts.find(|&it| it != Attempt::Matched).unwrap_or(Attempt::Matched)
            }
            Pattern::Optional(_) | Pattern::Repeated(_) | Pattern::Not(_) if has_ended => {
                Attempt::Matched
            }
            // With no token to choose by, a parser still takes the alternative that needs none.
            Pattern::Choice(alternatives) if has_ended && alternatives[0].starts_with_not() => {
                self.pattern(&alternatives[0])
            }
            _ if has_ended => Attempt::RanOut,
            Pattern::Word(word) => self.take_if(self.is_word(word)),
            Pattern::Class(class) => self.take_if(self.is_of_class(*class)),
            Pattern::Choice(alternatives) => {
                let mut attempts = alternatives.iter().map(|alternative| self.pattern(alternative));
                attempts.find(|&it| it != Attempt::Failed).unwrap_or(Attempt::Failed)
            }
            Pattern::Optional(inside) => match self.pattern(inside) {
                Attempt::Failed => Attempt::Matched,
                attempt => attempt,
            },
            Pattern::Repeated(inside) => loop {
                match if self.at < self.input.len() {
                    self.pattern(inside)
                } else {
                    Attempt::Failed
                } {
                    Attempt::Matched => {}
                    Attempt::Failed => break Attempt::Matched,
                    Attempt::RanOut => break Attempt::RanOut,
                }
            },
            Pattern::Not(inside) => {
                let is_there = self.pattern(inside) == Attempt::Matched;
                self.go_back(at, steps);
                if is_there { Attempt::Failed } else { Attempt::Matched }
            }
        };
        if attempt == Attempt::Failed {
            self.go_back(at, steps);
        }
        attempt
    }

    /// One whose name starts with `_` is not shown.
    fn nonterminal(&mut self, name: &'static str) -> Attempt {
        let is_shown = !name.starts_with('_');
        self.steps.extend(is_shown.then_some(Derivation::Enter(name)));
        let attempt = self.pattern(&self.productions.rules[name]);
        self.steps.extend(is_shown.then_some(Derivation::Exit(name)));
        attempt
    }

    fn go_back(&mut self, at: usize, steps: usize) {
        self.at = at;
        self.steps.truncate(steps);
    }

    fn take_if(&mut self, fits: bool) -> Attempt {
        self.furthest = self.furthest.max(self.at);
        if !fits {
            return Attempt::Failed;
        }
        self.steps.push(Derivation::Leaf(self.input[self.at]));
        self.at += 1;
        Attempt::Matched
    }

    fn is_word(&self, word: &str) -> bool {
        let (index, language) = (self.input[self.at], self.tokens.source.language);
        let (kind, text) = (self.tokens.list[index].kind, self.tokens.text(index));
        match kind {
            // Some of PL/0's words are not reserved.
            TokenKind::Name => language == Language::Pl0 && text.eq_ignore_ascii_case(word),
            TokenKind::IntegerLiteral => {
                text.parse::<u64>().is_ok_and(|value| word.parse() == Ok(value))
            }
            TokenKind::RealLiteral
            | TokenKind::CharLiteral
            | TokenKind::StringLiteral
            | TokenKind::Stray => false,
            _ => text == word || kind.spelling().eq_ignore_ascii_case(word),
        }
    }

    fn is_of_class(&self, class: TokenKind) -> bool {
        let kind = self.tokens.list[self.input[self.at]].kind;
        let is_soft_keyword =
            self.tokens.source.language == Language::Pl0 && SOFT_KEYWORDS.contains(kind);
        kind == class || class == TokenKind::Name && is_soft_keyword
    }
}
