//! The spelling of PL/0.

use super::{Syntax, Type, Variable};

pub struct Pl0;

impl Syntax for Pl0 {
    fn declaration(&self, variable: &Variable) -> String {
        variable.name.clone()
    }

    fn type_name(&self, _: &Type) -> String {
        "integer".into()
    }

    fn separator(&self) -> &'static str {
        ", "
    }

    fn max_digits(&self) -> u32 {
        19
    }

    fn call(&self, call: String) -> String {
        format!("call {call}")
    }

    fn for_range(&self, step: i64, limit: &str) -> String {
        format!("step {step} until {limit}")
    }
}
