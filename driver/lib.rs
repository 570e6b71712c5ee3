//! A nanopass compiler for the course languages PLS, PL/0, PL22 and Oberon-0.
//!
//! The `plsc` command is built on this library. Everything starts from a [`Compilation`]:
//!
//! ```
//! use plsc::{Compilation, DumpFormat, Options, RunOptions};
//!
//! let text = "program double; var n: integer; begin read(n); writeln(n * 2) end.";
//! let mut program = Compilation::from_text("double.pls", text, &Options::default())?;
//! assert!(program.diagnostics().is_empty());
//! assert!(program.dump("tac", DumpFormat::Text)?.contains("t1 := P01N * 2"));
//!
//! // An edit reruns only the passes of the procedure that it touches.
//! let two = text.find('2').unwrap();
//! program.edit(two..two + 1, "3")?;
//!
//! let mut output = Vec::new();
//! program.run(&mut "14".as_bytes(), &mut output, &RunOptions::default())?;
//! assert_eq!(output, b"42\n");
//! # Ok::<(), plsc::Error>(())
//! ```

#![warn(missing_docs)]

#[cfg(not(target_family = "wasm"))]
mod cli;
// The playground has no command line, so it uses only part of these two.
#[cfg_attr(target_family = "wasm", allow(dead_code))]
mod explorer;
#[cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]
mod library;
#[cfg(not(target_family = "wasm"))]
mod lsp;
#[cfg(not(target_family = "wasm"))]
mod suite;

pub use library::compilation::Compilation;
pub use library::error::{Error, ErrorKind};
pub use library::options::{DumpFormat, Engine, Language, Options, RunOptions, WriteStyle};
pub use library::report::{Diagnostic, Fix, Location, Severity};

/// The command line, for `main.rs` alone.
#[doc(hidden)]
#[cfg(not(target_family = "wasm"))]
pub use cli::main;
#[doc(hidden)]
#[cfg(target_family = "wasm")]
pub use explorer::playground::main;
