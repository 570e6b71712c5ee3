//! From text to trees. These two passes see the whole file; every later one sees one procedure.

pub mod derivation;
pub mod lex;
pub mod parse;

use plsc_ir::Span;

/// The part of a file whose tokens an edit may have changed.
#[derive(Clone, Copy, Debug)]
pub struct Damage {
    /// In the text before the edit.
    pub span: Span,
    /// How far the text after it moved.
    pub distance: i32,
}
