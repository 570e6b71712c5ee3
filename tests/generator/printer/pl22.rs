//! The spelling of PL22.

use super::{Syntax, Type};

pub struct Pl22;

impl Syntax for Pl22 {
    fn type_name(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "integer".into(),
            Type::Real => "float".into(),
            Type::Text => "string".into(),
            Type::Array { length, element } => {
                format!("array [{length}] of {}", self.type_name(element))
            }
            Type::Boolean => unreachable!("PL22 has no Boolean variables"),
        }
    }

    fn max_digits(&self) -> u32 {
        15
    }

    fn write(&self, value: &str) -> String {
        format!("println({value})")
    }

    fn while_do(&self, condition: &str) -> String {
        format!("dowhile {condition} do")
    }
}
