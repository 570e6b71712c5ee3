//! Random expressions of a given type.

use plsc::Language::{Pl0, Pl22, Pls};

use super::{Generator, Routine, Scalar, Type, bracketed};

impl Generator {
    pub(super) fn literal(&mut self, scalar: Scalar) -> String {
        match scalar {
            Scalar::Integer if self.is_risky && self.one_in(8) => {
                self.pick(&["2147483647", "3037000500", "9999999999"]).into()
            }
            Scalar::Integer if self.one_in(8) => format!("(-{})", self.rng.u8(1..9)),
            Scalar::Integer => self.pick(&[0, 1, 1, 2, 2, 3, 3, 4, 7, 10, 100]).to_string(),
            Scalar::Real => self.pick(&["0.0", "0.5", "1.0", "2.0", "4.0", "3.25", "0.1"]).into(),
            Scalar::Text if self.language == Pls => {
                self.pick(&["'a'", "'z'", "' '", "''''"]).into()
            }
            Scalar::Text => self.pick(&["\"\"", "\"ab\"", "\"b\\\"", "\"é'\""]).into(),
        }
    }

    /// A variable, an element or a row of this type. Recent ones are likelier, which makes aliases.
    pub(super) fn place(&mut self, Type(scalar, rank): Type) -> String {
        let fitting: Vec<_> = self
            .variables
            .iter()
            .filter(|(_, it)| it.0 == scalar && it.1 >= rank)
            .cloned()
            .collect();
        let from = if self.one_in(2) { fitting.len().saturating_sub(3) } else { 0 };
        let (name, ty) = self.pick(&fitting[from..]);
        (rank..ty.1).fold(name, |place, _| format!("{place}[{}]", self.subscript()))
    }

    fn subscript(&mut self) -> String {
        if self.is_risky && self.one_in(6) {
            self.integer_variable()
        } else {
            self.rng.i64(self.subscripts()).to_string()
        }
    }

    pub(super) fn integer_variable(&mut self) -> String {
        let integers: Vec<_> =
            self.variables.iter().filter(|it| it.1 == Type(Scalar::Integer, 0)).cloned().collect();
        self.pick(&integers).0
    }

    pub(super) fn expression(&mut self, scalar: Scalar, depth: usize) -> String {
        // A call here spends no fuel, so it must not lead back to itself.
        let functions: Vec<_> = self
            .routines
            .iter()
            .filter(|it| it.result == Some(scalar) && !self.open.contains(&it.name))
            .cloned()
            .collect();
        match self.rng.u8(..10) {
            0 if depth > 0 && !functions.is_empty() => {
                let function = self.pick(&functions);
                self.call(&function, depth - 1)
            }
            1 | 2 => self.literal(scalar),
            choice if depth == 0 || choice < 5 || scalar == Scalar::Text => {
                self.place(Type(scalar, 0))
            }
            _ if scalar == Scalar::Real => self.real_operation(depth - 1),
            _ => self.integer_operation(depth - 1),
        }
    }

    fn integer_operation(&mut self, depth: usize) -> String {
        let operators = [
            (Pls, &["+", "-", "*", "+"][..]),
            (Pl22, &["+", "-", "*", "/"]),
            (Pl0, &["+", "-", "*", "/", "%"]),
        ];
        let operator = self.pick(operators.iter().find(|it| it.0 == self.language).unwrap().1);
        let left = self.expression(Scalar::Integer, depth);
        let right = match operator {
            "*" | "/" | "%" if !self.is_risky => {
                self.pick(&["1", "2", "3", "(-1)", "(-2)", "7"]).into()
            }
            _ => self.expression(Scalar::Integer, depth),
        };
        format!("({}{left} {operator} {right})", if self.one_in(10) { "-" } else { "" })
    }

    /// One operand is a real variable, since fpc folds constants in another precision.
    fn real_operation(&mut self, depth: usize) -> String {
        let (variable, operator) =
            (self.place(Type(Scalar::Real, 0)), self.pick(&["+", "-", "*", "/"]));
        if operator == "/" && !self.is_risky {
            return format!("({variable} / {})", self.pick(&["2", "4.0", "3", "0.5"]));
        }
        let scalar = self.pick(&[Scalar::Real, Scalar::Integer]);
        let other = self.expression(scalar, depth);
        if self.one_in(2) {
            format!("({variable} {operator} {other})")
        } else {
            format!("({other} {operator} {variable})")
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> String {
        match self.rng.u8(..8) {
            0 if self.language == Pl0 => format!("odd {}", self.expression(Scalar::Integer, 1)),
            0 if self.language == Pls => {
                format!("not ({})", self.condition(depth.saturating_sub(1)))
            }
            1..4 if self.language == Pls && depth > 0 => {
                format!(
                    "({}) {} ({})",
                    self.condition(depth - 1),
                    self.pick(&["and", "or", "and", "or", "="]),
                    self.condition(depth - 1)
                )
            }
            _ => {
                let (scalar, relation) =
                    (self.pick(&self.types()).0, self.pick(&["=", "<>", "<", "<=", ">", ">="]));
                format!("{} {relation} {}", self.expression(scalar, 1), self.expression(scalar, 1))
            }
        }
    }

    pub(super) fn call(&mut self, routine: &Routine, depth: usize) -> String {
        let arguments =
            routine.parameters.iter().map(|&(ty, by_reference)| match by_reference || ty.1 > 0 {
                true => self.place(ty),
                false => self.expression(ty.0, depth),
            });
        routine.name.clone() + &bracketed(arguments.collect(), ", ")
    }
}
