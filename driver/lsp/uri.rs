//! Takes URIs as editors spell them, and gives them back unchanged.
//!
//! Editors leave brackets, blanks and other characters unescaped, which `lsp_types` refuses. So
//! inside the server a URI is a stand-in, `plsc:` and then the editor's spelling, all escaped.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

const STAND_IN: &str = "plsc:";

/// Puts a stand-in for each URI of a message from the editor.
pub(super) fn wrap_all(message: &mut Value) {
    replace_all(message, &|uri| {
        format!("{STAND_IN}{}", utf8_percent_encode(uri, NON_ALPHANUMERIC))
    });
}

/// Puts the editor's spelling back, in a message to it.
pub(super) fn unwrap_all(message: &mut Value) {
    replace_all(message, &unwrap);
}

fn unwrap(uri: &str) -> String {
    uri.strip_prefix(STAND_IN).map_or_else(|| uri.into(), decode)
}

fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

fn replace_all(json: &mut Value, replace: &impl Fn(&str) -> String) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(|item| replace_all(item, replace)),
        Value::Object(fields) => {
            for (name, value) in fields {
                match (name.as_str(), value) {
                    ("uri" | "href", Value::String(uri)) => *uri = replace(uri),
                    // The edits of a `WorkspaceEdit`, by URI.
                    ("changes", Value::Object(edits)) => {
                        let old = std::mem::take(edits).into_iter();
                        edits.extend(old.map(|(uri, list)| (replace(&uri), list)));
                    }
                    (_, value) => replace_all(value, replace),
                }
            }
        }
        _ => {}
    }
}

/// The editor's URI without escapes, for messages.
pub(super) fn name(uri: &Uri) -> String {
    decode(&unwrap(uri.as_str()))
}

/// What the spellings of one URI share, however much of it each escapes.
pub(super) fn key(uri: &Uri) -> Vec<u8> {
    percent_decode_str(&unwrap(uri.as_str())).collect()
}

/// What may be the file's extension. A `?` or a `#` may end the path, or be part of it.
pub(super) fn extensions(uri: &Uri) -> [String; 2] {
    let whole = unwrap(uri.as_str());
    let path = whole.split(['?', '#']).next().unwrap_or_default();
    [&whole, path].map(|it| decode(it).rsplit('.').next().unwrap_or_default().into())
}

pub(super) fn of_file(path: &str) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b':');
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
}
