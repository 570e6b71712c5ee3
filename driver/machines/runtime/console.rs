//! A running program's input and output.

use std::io::{Read, Write};

use crate::fault::{Fault, Outcome};
use crate::format::{Scientific, Shortest, decimal};
use crate::input::{InputStream, decode_line};
use crate::memory::has_room;

const BUFFER: usize = 1 << 16;

pub struct Console<'a> {
    input: InputStream<'a>,
    output: &'a mut dyn Write,
    pending: Vec<u8>,
    /// Whether to pass each line on at once, as for a terminal.
    by_line: bool,
    /// The columns of [`write_field`](Self::write_field).
    width: i64,
}

impl<'a> Console<'a> {
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write, by_line: bool) -> Self {
        Self { input: InputStream::new(input), output, pending: Vec::new(), by_line, width: 0 }
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() < BUFFER { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Outcome {
        let written = self.output.write_all(&self.pending).and_then(|()| self.output.flush());
        self.pending.clear();
        written.map_err(|error| Fault::system("write the program's output", &error).into())
    }

    pub fn new_line(&mut self) -> Outcome {
        self.write(b"\n")?;
        if self.by_line { self.flush() } else { Ok(()) }
    }

    #[inline]
    pub fn write_integer(&mut self, value: i64) -> Outcome {
        self.write(decimal(value, &mut [0; 20]))
    }

    pub fn write_padded(&mut self, value: i64) -> Outcome {
        self.write(format!("{value:11}").as_bytes())
    }

    pub fn write_spaced(&mut self, value: i64) -> Outcome {
        self.write(b" ")?;
        self.write_integer(value)
    }

    pub fn write_hex(&mut self, value: i64) -> Outcome {
        let text = i32::try_from(value)
            .map_or_else(|_| format!(" {value:016X}"), |short| format!(" {short:08X}"));
        self.write(text.as_bytes())
    }

    pub fn write_ascii(&mut self, value: i64) -> Outcome {
        match value.rem_euclid(128) as u8 {
            b'\n' => self.new_line(),
            byte => self.write(&[byte]),
        }
    }

    pub fn set_width(&mut self, width: i64) -> Outcome {
        self.width = width;
        Ok(())
    }

    pub fn write_field(&mut self, value: i64) -> Outcome {
        for _ in decimal(value, &mut [0; 20]).len() as i64..self.width {
            self.write(b" ")?;
        }
        self.write_integer(value)
    }

    pub fn write_real(&mut self, value: f64) -> Outcome {
        self.write(Shortest(value).to_string().as_bytes())
    }

    pub fn write_scientific(&mut self, value: f64) -> Outcome {
        self.write(Scientific(value).to_string().as_bytes())
    }

    pub fn write_boolean(&mut self, value: bool) -> Outcome {
        self.write(if value { b"True" } else { b"False" })
    }

    pub fn eof(&mut self) -> Outcome<bool> {
        Ok(self.peek(0)?.is_none())
    }

    pub fn eoln(&mut self) -> Outcome<bool> {
        Ok(self.peek(0)?.is_none_or(|byte| byte == b'\n'))
    }

    /// Skips blanks, and holds unless an integer comes next.
    pub fn eot(&mut self) -> Outcome<bool> {
        self.skip_blanks()?;
        let sign = self.sign(0)?;
        Ok(!self.peek(sign)?.is_some_and(|byte| byte.is_ascii_digit()))
    }

    /// Skips blanks and one `~`, and says whether that was there.
    pub fn skip_mark(&mut self) -> Outcome<bool> {
        self.skip_blanks()?;
        Ok(self.peek(0)? == Some(b'~') && self.input.ready.pop_front().is_some())
    }

    fn skip_blanks(&mut self) -> Outcome {
        while self.peek(0)?.is_some_and(|byte| byte.is_ascii_whitespace()) {
            self.input.ready.pop_front();
        }
        Ok(())
    }

    pub fn skip_line(&mut self) -> Outcome {
        while self.peek(0)?.is_some() && self.input.ready.pop_front() != Some(b'\n') {}
        Ok(())
    }

    pub fn read_char(&mut self) -> Outcome<u8> {
        let byte = self.peek(0)?.ok_or(Fault::MissingInput { wanted: "a char" })?;
        self.input.ready.pop_front();
        Ok(if byte == b'\n' { b' ' } else { byte })
    }

    /// The rest of the line, without its end.
    pub fn read_string(&mut self) -> Outcome<String> {
        self.peek(0)?.ok_or(Fault::MissingInput { wanted: "a line" })?;
        let end = self.span(0, |byte| byte != b'\n')?;
        Ok(self.take(end))
    }

    pub fn read_integer(&mut self) -> Outcome<i64> {
        let sign = self.start_number("an integer")?;
        let end = self.digits(sign)?;
        self.finish_number(
            end,
            if end > sign { "an integer of at most 64 bits" } else { "an integer" },
        )
    }

    pub fn read_real(&mut self) -> Outcome<f64> {
        let sign = self.start_number("a real")?;
        let mut end = self.digits(sign)?;
        if self.peek(end)? == Some(b'.') {
            end = self.digits(end + 1)?;
        }
        if matches!(self.peek(end)?, Some(b'e' | b'E')) {
            let first = self.sign(end + 1)?;
            let last = self.digits(first)?;
            end = if last > first { last } else { end };
        }
        self.finish_number(end, "a real")
    }

    /// Skips blanks, and gives the length of the sign that follows them.
    fn start_number(&mut self, wanted: &'static str) -> Outcome<usize> {
        self.skip_blanks()?;
        self.peek(0)?.ok_or(Fault::MissingInput { wanted })?;
        self.sign(0)
    }

    fn finish_number<T: std::str::FromStr>(
        &mut self,
        end: usize,
        wanted: &'static str,
    ) -> Outcome<T> {
        let text = self.take(end);
        text.parse().map_err(|_| {
            let rest: Vec<u8> = self
                .input
                .ready
                .iter()
                .copied()
                .take_while(|it| !it.is_ascii_whitespace())
                .collect();
            let found = text.chars().chain(decode_line(rest).chars()).take(30).collect();
            Fault::BadInput { wanted, found }.into()
        })
    }

    fn sign(&mut self, at: usize) -> Outcome<usize> {
        Ok(at + usize::from(matches!(self.peek(at)?, Some(b'+' | b'-'))))
    }

    fn digits(&mut self, from: usize) -> Outcome<usize> {
        self.span(from, |byte| byte.is_ascii_digit())
    }

    /// Where a run of wanted bytes ends.
    fn span(&mut self, mut at: usize, wanted: impl Fn(u8) -> bool) -> Outcome<usize> {
        while self.peek(at)?.is_some_and(&wanted) {
            at += 1;
            // A line may have no end. It must fit at twice this length, with its copies.
            if at >= BUFFER && at.is_power_of_two() && !has_room(8 * at) {
                return Err(Fault::OutOfMemory.into());
            }
        }
        Ok(at)
    }

    fn take(&mut self, length: usize) -> String {
        decode_line(self.input.ready.drain(..length).collect())
    }

    /// Looks ahead. Before it waits, it shows the prompt that the program may have written.
    #[inline]
    fn peek(&mut self, ahead: usize) -> Outcome<Option<u8>> {
        while self.input.ready.len() <= ahead && !self.input.has_ended {
            self.flush()?;
            self.input.fill().map_err(|error| Fault::system("read the program's input", &error))?;
        }
        Ok(self.input.ready.get(ahead).copied())
    }
}
