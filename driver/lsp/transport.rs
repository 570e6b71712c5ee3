//! Reads and writes the protocol's frames.
//!
//! `lsp_server`'s own reader stops at the first fault, and believes any length. This one reports
//! the fault and finds the next frame.

use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicI32, Ordering};

use lsp_server::{ErrorCode, Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

use super::{refusal, uri};
use crate::library::files::MAX_SOURCE;

/// Room for the largest source file, even if JSON escapes its every byte.
const MAX_FRAME: usize = 8 * MAX_SOURCE;

pub(super) type Incoming = Result<Message, Malformed>;

pub(super) struct Malformed {
    /// Null if the message has none that can be read.
    id: Value,
    error: ResponseError,
}

pub(super) fn send(message: impl Into<Message>) {
    write(json!(message.into()));
}

pub(super) fn notify<N: lsp_types::notification::Notification>(params: N::Params) {
    send(Notification::new(N::METHOD.into(), params));
}

/// Asks the editor to do something. Nothing waits for its reply.
pub(super) fn request(method: &str, params: Value) {
    static NEXT_ID: AtomicI32 = AtomicI32::new(1);
    send(Request::new(NEXT_ID.fetch_add(1, Ordering::Relaxed).into(), method.into(), params));
}

/// A [`Message`] cannot hold the id that this reply may need.
pub(super) fn reject(Malformed { id, error }: Malformed) {
    write(json!({ "id": id, "error": error }));
}

/// A failure is ignored: an editor that has gone closes the input too, which ends the server.
fn write(mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    uri::unwrap_all(&mut message);
    let (body, mut output) = (message.to_string(), io::stdout().lock());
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
    replace_lone_surrogates(&mut body);
    Some(
        serde_json::from_str(&String::from_utf8_lossy(&body)).map_err(unreadable).and_then(message),
    )
}

/// A JSON string may hold half of a UTF-16 pair, but a Rust string may not. U+FFFD is as wide as
/// the half in every encoding, so the editor's columns still hold.
fn replace_lone_surrogates(json: &mut [u8]) {
    const ESCAPE: usize = r"\uFFFD".len();
    let unit_at = |json: &[u8], at: usize| {
        let digits = json.get(at..at + ESCAPE)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(distance) = json.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += distance;
        match (unit_at(json, at), unit_at(json, at + ESCAPE)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => at += ESCAPE,
            (Some(0xD800..=0xDFFF), _) => json[at..at + ESCAPE].copy_from_slice(br"\uFFFD"),
            _ => {}
        }
        // The character after a backslash starts no escape, even if it is another.
        at += 2;
    }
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

fn message(mut json: Value) -> Incoming {
    uri::wrap_all(&mut json);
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
