//! Makes valid programs from a seed.
//!
//! They have aliased `var` parameters, nested and recursive procedures, jumps into loops, and now
//! and then a run-time error. All end, since every loop, call and jump spends some of `fuel`.

mod expression;
mod statement;

use fastrand::Rng;
use plsc::Language::{self, Pl0, Pl22, Pls};

pub struct Program {
    pub name: &'static str,
    /// All but the heading and the final dot.
    pub block: String,
}

/// The input that every generated program is given.
pub const INPUT: &str = "3\n-4\n17\n0\n250\n1\n9\n2\n";

impl Program {
    /// The languages take turns, with PLS twice as often.
    pub fn new(seed: u64) -> Self {
        Self::in_language(seed, [Pls, Pl22, Pls, Pl0][seed as usize % 4])
    }

    pub fn in_language(seed: u64, language: Language) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (is_risky, variables, routines, labels) = (rng.u8(..4) == 0, vec![], vec![], vec![]);
        let mut generator = Generator {
            rng,
            language,
            is_risky,
            variables,
            routines,
            labels,
            open: vec![],
            names: 0,
            result: None,
        };
        let name = [(Pls, "a.pls"), (Pl0, "a.pl0"), (Pl22, "a.pl22")]
            .iter()
            .find(|it| it.0 == language)
            .unwrap()
            .1;
        Self { name, block: generator.block(0, &[]) }
    }

    pub fn text(&self) -> String {
        format!("program a;\n{}.\n", self.block)
    }
}

/// The seeds to try: `default` many, or those that `PLSC_SEEDS=FROM..TO` names.
pub fn seeds(default: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("PLSC_SEEDS") else { return 0..default };
    let (from, to) = range.split_once("..").expect("PLSC_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

#[derive(Clone, Copy, PartialEq)]
enum Scalar {
    Integer,
    Real,
    /// A char in PLS, and a string in PL22.
    Text,
}

/// A scalar with so many dimensions, each of [`LENGTH`] elements.
#[derive(Clone, Copy, PartialEq)]
struct Type(Scalar, usize);

const LENGTH: i64 = 3;

#[derive(Clone)]
struct Routine {
    name: String,
    /// Each with whether it is a `var` parameter.
    parameters: Vec<(Type, bool)>,
    result: Option<Scalar>,
}

struct Generator {
    rng: Rng,
    language: Language,
    /// Whether to court run-time errors.
    is_risky: bool,
    variables: Vec<(String, Type)>,
    routines: Vec<Routine>,
    /// The labels of the routine at hand, each with whether it is placed yet.
    labels: Vec<(String, bool)>,
    /// The routines that the code at hand is inside.
    open: Vec<String>,
    names: usize,
    result: Option<Scalar>,
}

impl Generator {
    fn one_in(&mut self, odds: u32) -> bool {
        self.rng.u32(..odds) == 0
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    fn name(&mut self, letter: char) -> String {
        self.names += 1;
        format!("{letter}{}", self.names)
    }

    /// Every type that the language has, with integers the most likely.
    fn types(&self) -> Vec<Type> {
        let integers = [Type(Scalar::Integer, 0); 5];
        let others = [
            (Scalar::Real, 0),
            (Scalar::Text, 0),
            (Scalar::Integer, 1),
            (Scalar::Real, 1),
            (Scalar::Text, 1),
            (Scalar::Integer, 2),
        ];
        let count =
            [(Pls, 6), (Pl22, 5), (Pl0, 0)].iter().find(|it| it.0 == self.language).unwrap().1;
        integers
            .into_iter()
            .chain(others[..count].iter().map(|&(scalar, rank)| Type(scalar, rank)))
            .collect()
    }

    fn declaration(&self, name: &str, ty: Type) -> String {
        if self.language == Pl0 { name.into() } else { format!("{name}: {}", self.spelling(ty)) }
    }

    fn spelling(&self, Type(scalar, rank): Type) -> String {
        let names = if self.language == Pls {
            ["integer", "real", "char"]
        } else {
            ["integer", "float", "string"]
        };
        format!("array [{LENGTH}] of ").repeat(rank) + names[scalar as usize]
    }

    /// The main program has a variable of every type, so that there is always one to use.
    fn block(&mut self, depth: usize, parameters: &[(String, Type)]) -> String {
        let (visible, callable, types) = (self.variables.len(), self.routines.len(), self.types());
        let types = if depth == 0 {
            types
        } else {
            (0..self.rng.usize(1..4)).map(|_| self.pick(&types)).collect()
        };
        let locals: Vec<_> = types.into_iter().map(|ty| (self.name('v'), ty)).collect();
        self.variables.extend(parameters.iter().chain(&locals).cloned());
        let count = if self.language == Pl22 { self.rng.usize(..3) } else { 0 };
        let labels: Vec<String> = (0..count).map(|_| self.name('l')).collect();

        let mut text = if labels.is_empty() {
            String::new()
        } else {
            format!("label {};\n", labels.join(", "))
        };
        let fuel = (depth == 0).then(|| ("fuel".into(), Type(Scalar::Integer, 0)));
        let declarations: Vec<_> =
            locals.iter().chain(&fuel).map(|(name, ty)| self.declaration(name, *ty)).collect();
        text += &format!(
            "var {};\n",
            declarations.join(if self.language == Pl0 { ", " } else { "; " })
        );
        let result = self.result;
        for _ in 0..self.rng.usize(..[5, 3, 2, 2, 2, 1][depth]) {
            text += &self.routine(depth + 1);
        }

        (self.result, self.labels) =
            (result, labels.into_iter().map(|label| (label, false)).collect());
        let mut body: Vec<String> = fuel.iter().map(|_| "fuel := 150".into()).collect();
        // fpc does not clear its locals.
        for (cell, scalar) in self.cells(&locals) {
            if self.language == Pls || self.one_in(2) {
                body.push(format!("{cell} := {}", self.literal(scalar)));
            }
        }
        body.extend(
            (0..self.rng.usize(1..if depth == 0 { 12 } else { 5 })).map(|_| self.statement(0)),
        );
        body.extend(
            self.labels
                .iter()
                .filter(|label| !label.1)
                .map(|label| format!("{}: fuel := fuel - 1", label.0)),
        );
        let shown = if depth == 0 { self.cells(&locals) } else { Vec::new() };
        body.extend(shown.iter().map(|(cell, _)| self.print(cell)));
        body.extend(
            result
                .filter(|_| !self.is_risky || !self.one_in(8))
                .map(|it| format!("return {}", self.expression(it, 2))),
        );
        self.variables.truncate(visible);
        self.routines.truncate(callable);
        format!("{text}begin\n{}\nend", body.join(";\n"))
    }

    fn routine(&mut self, depth: usize) -> String {
        let (name, types) = (self.name('p'), self.types());
        let parameters: Vec<_> = (0..self.rng.usize(..4))
            .map(|_| (self.pick(&types), self.language != Pl0 && self.one_in(2)))
            .collect();
        self.result = (self.language == Pl22 && self.one_in(2)).then(|| self.pick(&types).0);
        let named: Vec<_> = parameters.iter().map(|it| (self.name('a'), it.0)).collect();
        let list = named.iter().zip(&parameters).map(|((name, ty), it)| {
            format!("{}{}", if it.1 { "var " } else { "" }, self.declaration(name, *ty))
        });
        let list = bracketed(list.collect(), if self.language == Pl0 { ", " } else { "; " });
        let heading = match self.result {
            Some(result) => format!("function {name}{list}: {}", self.spelling(Type(result, 0))),
            None => format!("procedure {name}{list}"),
        };
        self.open.push(name.clone());
        self.routines.push(Routine { name, parameters, result: self.result });
        let block = self.block(depth, &named);
        self.open.pop();
        format!("{heading};\n{block};\n")
    }

    /// Every scalar in some variables.
    fn cells(&self, variables: &[(String, Type)]) -> Vec<(String, Scalar)> {
        let cells_of = |(name, Type(scalar, rank)): (String, Type)| {
            let deeper = |cells: Vec<String>, _| {
                cells
                    .iter()
                    .flat_map(|cell| self.subscripts().map(move |it| format!("{cell}[{it}]")))
                    .collect()
            };
            (0..rank).fold(vec![name], deeper).into_iter().map(move |cell| (cell, scalar))
        };
        variables.iter().cloned().flat_map(cells_of).collect()
    }

    fn subscripts(&self) -> std::ops::Range<i64> {
        let first = i64::from(self.language == Pls);
        first..first + LENGTH
    }
}

fn bracketed(items: Vec<String>, separator: &str) -> String {
    if items.is_empty() { String::new() } else { format!("({})", items.join(separator)) }
}
