//! The names that stand in a scope around an Oberon-0 module. A program may declare them anew.

use plsc_ir::{Builtin, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Predeclared {
    Type(Type),
    Truth(bool),
    Builtin(Builtin),
}

fn all() -> impl Iterator<Item = (&'static str, Predeclared)> {
    let names = [
        ("INTEGER", Predeclared::Type(Type::Integer)),
        ("BOOLEAN", Predeclared::Type(Type::Boolean)),
        ("TRUE", Predeclared::Truth(true)),
        ("FALSE", Predeclared::Truth(false)),
    ];
    names.into_iter().chain(Builtin::ALL.map(|it| (it.name(), Predeclared::Builtin(it))))
}

pub fn find(name: &str) -> Option<Predeclared> {
    all().find(|&(spelling, _)| spelling == name).map(|(_, meaning)| meaning)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    all().map(|(name, _)| name)
}
