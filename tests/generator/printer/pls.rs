//! The spelling of PLS.

use super::{Syntax, Type};

pub struct Pls;

impl Syntax for Pls {
    fn type_name(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "integer".into(),
            Type::Real => "real".into(),
            Type::Text => "char".into(),
            Type::Array { length, element } => {
                format!("array [{length}] of {}", self.type_name(element))
            }
            Type::Boolean => unreachable!("PLS has no Boolean variables"),
        }
    }

    fn max_digits(&self) -> u32 {
        10
    }

    fn text(&self, text: &str) -> String {
        format!("'{}'", text.replace('\'', "''"))
    }
}
