//! What programs look like inside plsc: one module a language, with its data, printer and verifier.
//!
//! | Language | Module | Given by |
//! |---|---|---|
//! | Tokens | [`tokens`] | `lex` |
//! | Syntax tree | [`tree`] | `parse` to the last desugaring |
//! | Linear code | [`linear`] | `lower` and `tac` |
//! | Flow graph | [`graph`] | `cfg` to `designate` |
//! | P-code | [`pcode`] | The branch `pcode` |
//! | Quads | [`quads`] | The branch `quads` |
//! | RISC-V | [`riscv`] | The branch `riscv`, from `select` on |
//!
//! Linear code and flow graphs are made of the same instructions, which are in [`code`].
//! `common` has what every language shares, and [`stored`] the formats on disk.
//!
//! This crate is internal to plsc and may change in any release.

pub mod code;
mod common;
pub mod graph;
pub mod linear;
pub mod pcode;
mod program;
pub mod quads;
pub mod riscv;
pub mod stored;
pub mod tokens;
pub mod tree;

pub use common::arena::{Arena, Id, IdMap};
pub use common::builtin::Builtin;
pub use common::diagnostic::{Diagnostic, Elsewhere, Fix, Site};
pub use common::diagnostic_code::{Code, Severity};
pub use common::dot;
pub use common::form::{Form, Forms};
pub use common::language::{Language, Rules};
pub use common::listing::{Anchor, Line, Listing, Style};
pub use common::name::{Name, Path};
pub use common::operator::{BinaryOp, Format, Input, Relation, Trap, UnaryOp};
pub use common::record::{Field, NamedType, Record, Records};
pub use common::scope::*;
pub use common::source::{Origin, Position, Positions, Source, Span};
pub use common::string::{Lease, StringId};
pub use common::value::{Constant, Quoted, Real, Shape, Type};
pub use common::violation::Violation;
pub use program::{Ir, Level, Procedure, Program};

/// With fewer procedures than this, starting threads would take longer than the work.
pub const PARALLEL_FROM: usize = 8;

/// The most procedures that a thread takes at once. A few large ones should not keep the others waiting.
pub const PARALLEL_BATCH: usize = 32;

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
