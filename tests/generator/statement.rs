//! Random statements.

use plsc::Language::{Pl0, Pl22, Pls};

use super::{Generator, Scalar, Type};

const INTEGER: Type = Type(Scalar::Integer, 0);

impl Generator {
    pub(super) fn statement(&mut self, depth: usize) -> String {
        let unplaced = self.labels.iter().position(|label| !label.1).filter(|_| self.one_in(5));
        let label = unplaced.map(|index| {
            self.labels[index].1 = true;
            format!("{}: ", self.labels[index].0)
        });
        let statement = match self.rng.u8(..if depth < 3 { 17 } else { 11 }) {
            0..5 => self.assignment(),
            5 | 6 => self.input_or_output(),
            7..10 => self.guarded_call(),
            10 => self.jump(),
            11 => format!("if {} then {}", self.condition(2), self.compound(depth)),
            12 | 13 => format!(
                "if {} then {} else {}",
                self.condition(2),
                self.compound(depth),
                self.statement(depth + 1)
            ),
            14 => self.counted_loop(depth),
            _ => self.array_loop(depth),
        };
        label.unwrap_or_default() + &statement
    }

    fn compound(&mut self, depth: usize) -> String {
        let parts: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.statement(depth + 1)).collect();
        format!("begin\n{}\nend", parts.join(";\n"))
    }

    fn assignment(&mut self) -> String {
        let ty = self.pick(&self.types());
        let converts = self.language != Pl0 && ty.0 != Scalar::Text && self.one_in(6);
        let value = match ty {
            Type(_, 1..) => self.place(ty),
            Type(Scalar::Integer, _) if converts => self.place(Type(Scalar::Real, 0)),
            Type(scalar, _) => self.expression(if converts { Scalar::Integer } else { scalar }, 3),
        };
        let operator =
            if self.language == Pl0 { self.pick(&[":=", ":=", "+=", "-="]) } else { ":=" };
        format!("{} {operator} {value}", self.place(ty))
    }

    fn input_or_output(&mut self) -> String {
        if self.one_in(8) {
            let read = format!("readln({})", self.place(INTEGER));
            return if self.language == Pls {
                format!("begin if not eof then {read} end")
            } else {
                read
            };
        }
        let scalar = self.pick(&self.types()).0;
        let value = if self.language == Pls && self.one_in(6) {
            self.condition(2)
        } else {
            self.expression(scalar, 2)
        };
        self.print(&value)
    }

    pub(super) fn print(&self, value: &str) -> String {
        format!("{}({value})", if self.language == Pl22 { "println" } else { "writeln" })
    }

    fn guarded_call(&mut self) -> String {
        if self.routines.is_empty() {
            return self.assignment();
        }
        let routine = self.pick(&self.routines.clone());
        let call = self.call(&routine, 2);
        fuelled(&match routine.result {
            Some(scalar) => format!("{} := {call}", self.place(Type(scalar, 0))),
            None if self.language == Pl0 => format!("call {call}"),
            None => call,
        })
    }

    fn jump(&mut self) -> String {
        match self.result.filter(|_| self.one_in(3)) {
            Some(scalar) => format!("return {}", self.expression(scalar, 1)),
            _ if self.labels.is_empty() => self.assignment(),
            _ => fuelled(&format!("go_to {}", self.pick(&self.labels.clone()).0)),
        }
    }

    /// When fuel runs out, the counter is pushed past any limit.
    fn counted_loop(&mut self, depth: usize) -> String {
        let (counter, start, limit) = (self.integer_variable(), self.rng.u8(..3), self.rng.u8(..6));
        let body = self.compound(depth);
        let round =
            |past: &str| format!("fuel := fuel - 1; {body}; if fuel < 0 then {counter} := {past}");
        match (self.language, self.rng.u8(..4)) {
            (Pl0, 0 | 1) => format!(
                "for {counter} := {start} step 2 until {limit} do begin {} end",
                round("99")
            ),
            (Pl22, 0) => {
                format!("for {counter} := {start} + 0 to {limit} + 0 do begin {} end", round("99"))
            }
            (Pl22, 1) => {
                format!("for {counter} := {limit} downto {start} do begin {} end", round("-9"))
            }
            (Pl0 | Pl22, 2) => format!(
                "repeat {counter} := {counter} + 1; {} until {counter} > {limit}",
                round("99")
            ),
            _ => format!(
                "{} {counter} < {limit} do begin {counter} := {counter} + 1; {} end",
                self.while_word(),
                round("99")
            ),
        }
    }

    /// A loop over an array, which in a risky program may go one too far.
    fn array_loop(&mut self, depth: usize) -> String {
        if self.language == Pl0 {
            return self.counted_loop(depth);
        }
        let (counter, array, range) =
            (self.integer_variable(), self.place(Type(Scalar::Integer, 1)), self.subscripts());
        let (end, value) = (
            range.end + i64::from(self.is_risky && self.one_in(4)),
            self.expression(Scalar::Integer, 2),
        );
        let (rest, word, start) = (self.statement(depth + 1), self.while_word(), range.start);
        let floor = if self.is_risky {
            String::new()
        } else {
            format!("if {counter} < {start} then {counter} := {start}; ")
        };
        format!(
            "begin {counter} := {start}; {word} {counter} < {end} do begin\n{array}[{counter}] := {array}[{counter}] + {value};\n{rest};\n\
             {floor}{counter} := {counter} + 1; fuel := fuel - 1; if fuel < 0 then {counter} := 99 end end"
        )
    }

    fn while_word(&self) -> &'static str {
        if self.language == Pl22 { "dowhile" } else { "while" }
    }
}

fn fuelled(statement: &str) -> String {
    format!("begin if fuel > 0 then begin fuel := fuel - 1; {statement} end end")
}
