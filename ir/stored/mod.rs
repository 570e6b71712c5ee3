//! The formats on disk, which `docs/formats.md` describes. What a release wrote must always load.
//!
//! A dump is the IR's own types, through serde. So that no change to those can alter the format
//! unseen, `dump/schema.rs` compares their JSON Schema with the one that each release froze.

pub mod dump;
pub mod pcode;
pub mod quads;
pub mod tac;

/// What was read from a stored file, or the error that points into it.
type ReadResult<T> = Result<T, Box<crate::Diagnostic>>;

/// In a file of P-code or quads, the origins from this one on are its rows.
const FIRST_ROW: usize = crate::common::source::Origin::END.0 as usize + 1;

/// Digits, of any length, and perhaps a sign.
fn is_whole_number(word: &str) -> bool {
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}
