//! Buffers the program's input with `\n` for every line end, and UTF-16 turned into UTF-8.

use std::collections::VecDeque;
use std::io::{self, Read};

pub(crate) struct InputStream<'a> {
    source: &'a mut dyn Read,
    pub(crate) ready: VecDeque<u8>,
    pub(crate) has_ended: bool,
    /// Bytes that are only part of a byte-order mark or of a UTF-16 character.
    raw: Vec<u8>,
    encoding: Option<Encoding>,
    after_return: bool,
}

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xef\xbb\xbf", Encoding::Bytes),
    (b"\xff\xfe", Encoding::Utf16(u16::from_le_bytes)),
    (b"\xfe\xff", Encoding::Utf16(u16::from_be_bytes)),
];

/// The bytes from 0x80 to 0x9f in Windows-1252. Every other byte is its own code point.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// A line is UTF-8 if it is valid, and otherwise Windows-1252.
pub fn decode_line(bytes: Vec<u8>) -> String {
    let legacy = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    String::from_utf8(bytes).unwrap_or_else(|error| error.as_bytes().iter().map(legacy).collect())
}

impl<'a> InputStream<'a> {
    pub(crate) fn new(source: &'a mut dyn Read) -> Self {
        Self {
            source,
            ready: VecDeque::new(),
            has_ended: false,
            raw: Vec::new(),
            encoding: None,
            after_return: false,
        }
    }

    /// Waits for more input, which may not yet make any ready.
    pub(crate) fn fill(&mut self) -> io::Result<()> {
        let mut chunk = [0; 8192];
        let length = match self.source.read(&mut chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            other => other?,
        };
        self.has_ended = length == 0;
        self.raw.extend(&chunk[..length]);
        for byte in self.decode() {
            if !(std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n') {
                self.ready.push_back(if byte == b'\r' { b'\n' } else { byte });
            }
        }
        Ok(())
    }

    fn decode(&mut self) -> Vec<u8> {
        if self.encoding.is_none() {
            if let Some(&(mark, encoding)) = MARKS.iter().find(|it| self.raw.starts_with(it.0)) {
                self.raw.drain(..mark.len());
                self.encoding = Some(encoding);
            } else if self.has_ended || !MARKS.iter().any(|it| it.0.starts_with(&self.raw)) {
                self.encoding = Some(Encoding::Bytes);
            }
        }
        match self.encoding {
            None => Vec::new(),
            Some(Encoding::Bytes) => std::mem::take(&mut self.raw),
            Some(Encoding::Utf16(unit)) => {
                let mut units: Vec<u16> =
                    self.raw.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
                units.pop_if(|last| (0xd800..0xdc00).contains(last));
                self.raw.drain(..2 * units.len());
                String::from_utf16_lossy(&units).into_bytes()
            }
        }
    }
}
