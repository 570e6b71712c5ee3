//! Buffers the program's input as UTF-8 with `\n` for every line end, however it was saved.

use std::collections::VecDeque;
use std::io::{self, Read};

pub(crate) struct Input<'a> {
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

impl<'a> Input<'a> {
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
