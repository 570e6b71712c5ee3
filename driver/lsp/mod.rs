//! The language server.
//!
//! | File | Job |
//! |---|---|
//! | `transport` | Frames on standard input and output |
//! | `uri` | The editor's spellings of URIs |
//! | `inbox` | The messages that are waiting |
//! | `server` | The loop that takes each message to its handler |
//! | `client`, `capabilities` | What the editor, and the server, announce at the start |
//! | `text` | An open file's text, and the protocol's positions in it |
//! | `document` | An open file, with the compilation that follows its text |
//! | `cursor` | The token and the procedure at a place |
//! | `symbols` | What each name in a file stands for |
//! | The rest | One feature each |

mod actions;
mod capabilities;
mod client;
mod completion;
mod cursor;
mod diagnostics;
mod document;
mod fields;
mod highlight;
mod hover;
mod inbox;
mod legend;
mod navigate;
mod outline;
mod rename;
mod server;
mod show_ir;
mod symbols;
mod text;
mod transport;
mod uri;

use lsp_server::{ErrorCode, ResponseError};

pub(crate) use server::serve;

use crate::library::options::Options;
use crate::library::report::Report;

/// What the command line asks of every document.
pub(crate) struct Settings<'a> {
    pub options: Options,
    /// Silences warnings, or makes them errors.
    pub adjust: &'a dyn Fn(Report) -> Report,
}

/// The result of a request, or the reason for the user that there is none.
type Answer<T> = Result<T, ResponseError>;

fn refusal(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}
