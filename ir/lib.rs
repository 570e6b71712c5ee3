//! What programs look like inside plsc: one module a language, with its data, printer and verifier.
//!
//! | Language | Module | Given by |
//! |---|---|---|
//! | Tokens | [`tokens`] | `lex` |
//! | Syntax tree | [`tree`] | `parse` to the last desugaring |
//! | Linear code | [`linear`] | `lower` and `tac` |
//! | Flow graph | [`graph`] | `cfg` to `designate` |
//!
//! Linear code and flow graphs are made of the same instructions, which are in [`code`].
//!
//! This crate is internal to plsc and may change in any release.

mod arena;
pub mod code;
mod diagnostic;
mod diagnostic_code;
pub mod dot;
pub mod dump;
mod form;
pub mod graph;
mod language;
pub mod linear;
mod link;
mod listing;
mod name;
mod operator;
mod program;
mod scope;
mod source;
pub mod tac;
pub mod tokens;
pub mod tree;
mod value;
mod violation;

pub use arena::{Arena, Id, IdMap};
pub use diagnostic::{Diagnostic, Elsewhere, Fix, Severity, Site};
pub use diagnostic_code::Code;
pub use form::{Form, Forms};
pub use language::{Language, Rules};
pub use listing::{Anchor, Line, Listing, Style};
pub use name::{Name, Path};
pub use operator::{BinaryOp, Format, Input, Relation, Trap, UnaryOp};
pub use program::{Ir, Level, Procedure, Program};
pub use scope::*;
pub use source::{Origin, Position, Positions, Source, Span};
pub use value::{Constant, Quoted, Real, Shape, Type};
pub use violation::Violation;

/// With fewer procedures than this, starting threads would take longer than the work.
pub const PARALLEL_FROM: usize = 8;

/// The size of each stack that [`recurse`] adds.
pub const STACK_SEGMENT: usize = 4 << 20;

/// Runs one level of a recursion, on a fresh stack if this one is nearly full.
///
/// A sum of 100,000 terms is a tree 100,000 deep.
#[inline]
pub fn recurse<T>(level: impl FnOnce() -> T) -> T {
    if is_stack_low() { stacker::grow(STACK_SEGMENT, level) } else { level() }
}

/// Whether [`recurse`] would take a fresh stack.
#[inline]
pub fn is_stack_low() -> bool {
    stacker::remaining_stack().is_none_or(|bytes| bytes < 128 << 10)
}
