//! Reads and writes the protocol's frames.
//!
//! `lsp_server`'s own reader stops at the first fault, and believes any length. This one reports
//! the fault and finds the next frame.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, ResponseError};
use serde_json::{Value, json};

use super::refusal;
use crate::files::MAX_SOURCE;

/// Room for the largest source file, even if JSON escapes its every byte.
const MAX_FRAME: usize = 8 * MAX_SOURCE;

pub(super) type Incoming = Result<Message, Malformed>;

pub(super) struct Malformed {
    /// Null if the message has none that can be read.
    id: Value,
    error: ResponseError,
}

/// A failure is ignored: an editor that has gone closes the input too, which ends the server.
pub(super) fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

pub(super) fn notify<N: lsp_types::notification::Notification>(params: N::Params) {
    send(Notification::new(N::METHOD.into(), params));
}

/// A [`Message`] cannot hold the id that this reply may need.
pub(super) fn reject(Malformed { id, error }: Malformed) {
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = io::stdout().lock();
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and(output.flush());
}

/// Gives `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let Some(length) = headers(input)? else {
        let message = format!("a frame needs a `Content-Length` of at most {MAX_FRAME}");
        return Some(Err(unreadable(message)));
    };
    let mut body = Vec::new();
    input.take(length as u64).read_to_end(&mut body).ok().filter(|&read| read == length)?;
    Some(
        serde_json::from_str(&String::from_utf8_lossy(&body)).map_err(unreadable).and_then(message),
    )
}

/// Reads up to the blank line, and gives the length if a header had a sound one.
fn headers(input: &mut impl BufRead) -> Option<Option<usize>> {
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(MAX_FRAME as u64).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_headers {
            return Some(length);
        }
        has_headers |= !line.is_empty();
        // What is left of a damaged frame may stand before the header, on the same line.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok().filter(|&length| length <= MAX_FRAME);
        }
    }
}

fn message(json: Value) -> Incoming {
    let id = json.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(json) {
        // A request whose id cannot be read would pass for a notification, and get no reply.
        Ok(message) if id.is_null() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => Err(Malformed {
            id: if id.is_number() || id.is_string() { id } else { Value::Null },
            error: refusal(ErrorCode::InvalidRequest, "this is not a JSON-RPC message"),
        }),
    }
}

fn unreadable(reason: impl ToString) -> Malformed {
    Malformed { id: Value::Null, error: refusal(ErrorCode::ParseError, reason) }
}
