//! Turns a file's bytes into text, however an editor saved it, and text into what is safe to show.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

/// How some kinds of file begin that are handed in for programs by mistake.
const NOT_TEXT: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a ZIP archive or a word-processor document (.docx, .odt)"),
    (b"\xd0\xcf\x11\xe0", "a word-processor document (.doc)"),
    (b"{\\rtf", "a word-processor document in rich text (.rtf)"),
    (b"%PDF-", "a PDF document"),
    (b"\x7fELF", "a binary file (an executable)"),
    (b"\x89PNG", "a binary file (a picture)"),
    (b"\xff\xd8\xff", "a binary file (a picture)"),
    (b"\xff\xfe\0\0", "saved as UTF-32"),
    (b"\0\0\xfe\xff", "saved as UTF-32"),
];

/// Decodes a file, or says what it is instead of text.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, &'static str> {
    if let Some((_, kind)) = NOT_TEXT.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(kind);
    }
    let text = match Encoding::for_bom(&bytes) {
        Some((encoding, _)) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        None if looks_like_utf16(&bytes) => {
            return Err("UTF-16 without a byte-order mark, or a binary file");
        }
        None => String::from_utf8(bytes).unwrap_or_else(|error| legacy(error.as_bytes())),
    };
    let start = &text.as_bytes()[..text.len().min(4096)];
    let controls = start
        .iter()
        .filter(|byte| byte.is_ascii_control() && !b"\t\n\r\x0b\x0c\x1a".contains(byte))
        .count();
    if text.contains('\0') || controls > 16 + start.len() / 20 {
        Err("a binary file")
    } else {
        Ok(text)
    }
}

fn looks_like_utf16(bytes: &[u8]) -> bool {
    let is_wide =
        |parity: usize| bytes.iter().skip(parity).step_by(2).take(4).all(|&byte| byte == 0);
    bytes.len() >= 8 && is_wide(0) != is_wide(1)
}

fn legacy(bytes: &[u8]) -> String {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few characters are too little to tell code pages apart, so lean to the two that course
    // files have. Chinese has its high bytes in runs, and Western text has them one by one.
    let is_sparse = bytes.iter().filter(|byte| !byte.is_ascii()).count() < 24;
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    let is_chinese = runs().all(|run| run.len() % 2 == 0 && run.iter().all(|&byte| byte > 0xa0));
    let encoding = match guess {
        _ if !is_sparse || guess == encoding_rs::WINDOWS_1252 || guess == encoding_rs::GBK => guess,
        _ if is_chinese => encoding_rs::GBK,
        _ => encoding_rs::WINDOWS_1252,
    };
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

/// Escapes the control characters in a text, which a terminal would obey. Line ends and tabs stay.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |character: char| character.is_control() && !matches!(character, '\n' | '\t');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let escape = |character: char| {
        if is_unsafe(character) { character.escape_default().to_string() } else { character.into() }
    };
    text.chars().map(escape).collect::<String>().into()
}

/// Gives every line the ending `\n`.
pub(crate) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
