//! What the parser knows of the names in scope. An array's size may be a constant, and a declared
//! name wins over a word such as `print`, so some grammars cannot do without it.

use plsc_ir::{Constant, Name, Shape, Type};

use super::Parser;

#[derive(Clone, PartialEq)]
pub(super) enum Known {
    Constant(Constant),
    /// A function, from inside: the name of the variable that holds its value.
    Result(Name),
    Type(KnownType),
    /// Its declaration is being read.
    Unfinished,
    /// Its declaration has a mistake, which has been reported.
    Damaged,
    Other,
}

#[derive(Clone, PartialEq)]
pub(super) struct KnownType {
    pub shape: Shape,
    /// How deep its arrays and records nest.
    pub depth: usize,
}

impl From<Type> for KnownType {
    fn from(scalar: Type) -> Self {
        Self { shape: Shape::scalar(scalar), depth: 0 }
    }
}

/// An answer that the parse depended on. A procedure can be reused only while its answers stand.
#[derive(Clone)]
pub(super) struct Assumption {
    key: Name,
    known: Option<Known>,
    /// How deep the procedure that declares the name is.
    depth: Option<usize>,
}

impl Parser<'_> {
    /// Enters a name into the scope of the innermost procedure.
    pub(super) fn learn(&mut self, name: &Name, known: Known) {
        if self.grammar.looks_up_names {
            self.draft.known.insert(self.language().rules().key(name), known);
        }
    }

    /// What the next token is declared as, so far.
    pub(super) fn look_up(&mut self) -> Option<Known> {
        let name = self.draft.name(self.text());
        self.look_up_name(&name)
    }

    pub(super) fn look_up_name(&mut self, name: &Name) -> Option<Known> {
        let answer = self.answer(self.language().rules().key(name));
        self.answers.push(answer.clone());
        answer.known
    }

    fn answer(&self, key: Name) -> Assumption {
        for draft in std::iter::once(&self.draft).chain(self.enclosing.iter().rev()) {
            if let Some(known) = draft.known.get(&key) {
                return Assumption { key, known: Some(known.clone()), depth: Some(draft.depth) };
            }
        }
        Assumption { key, known: None, depth: None }
    }

    /// The answers from `first` on that came from outside the procedure that has just ended.
    pub(super) fn outside_answers(&mut self, first: usize) -> Vec<Assumption> {
        let mut answers = self.answers.split_off(first);
        answers.retain(|answer| answer.depth <= Some(self.draft.depth));
        self.answers.extend_from_slice(&answers);
        answers
    }

    /// Asks a reused procedure's questions again, and says whether the answers are the same.
    pub(super) fn confirm(&mut self, earlier: &[Assumption]) -> bool {
        let answers: Vec<_> = earlier.iter().map(|it| self.answer(it.key.clone())).collect();
        let is_same = |(now, then): (&Assumption, &Assumption)| now.known == then.known;
        let stand = answers.iter().zip(earlier).all(is_same);
        self.answers.extend(answers);
        stand
    }

    /// Whether the next token is this word, in any letter case. To the lexer it is a name.
    pub(super) fn is_at_word(&self, word: &str) -> bool {
        self.is_at_name() && self.text().eq_ignore_ascii_case(word)
    }

    pub(super) fn is_at_undeclared_word(&mut self, word: &str) -> bool {
        self.is_at_word(word) && self.look_up().is_none()
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        let found = self.is_at_word(word);
        if found {
            self.bump();
        }
        found
    }
}
