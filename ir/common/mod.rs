//! What every IR shares: names, types, scopes, operators, source text and diagnostics.

pub mod arena;
pub mod builtin;
pub mod diagnostic;
pub mod diagnostic_code;
pub mod dot;
pub mod form;
pub mod language;
pub mod listing;
pub mod name;
pub mod operator;
pub mod record;
pub mod scope;
pub mod source;
pub mod string;
pub mod value;
pub mod violation;

/// A dump leaves out a field for which this holds.
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
