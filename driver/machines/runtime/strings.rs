//! PL22's strings. A variable holds only the number of its text, so it fits one cell.

use std::collections::HashMap;
use std::rc::Rc;

use crate::fault::Fault;
use crate::memory::{fallibly, has_room};

/// How many bytes of input to take between two looks at the memory that is left.
const STRIDE: usize = 256 << 10;

/// Number 0 is the empty string, which every variable starts as.
pub struct Strings {
    texts: Vec<Rc<str>>,
    numbers: HashMap<Rc<str>, u64>,
    /// The bytes of input since the last such look.
    unchecked: usize,
}

impl Strings {
    pub fn number(&mut self, text: &str) -> u64 {
        if let Some(&number) = self.numbers.get(text) {
            return number;
        }
        let (text, number) = (Rc::<str>::from(text), self.texts.len() as u64);
        self.texts.push(text.clone());
        self.numbers.insert(text, number);
        number
    }

    /// As [`number`](Self::number), for a line of input, of which there may be more than fit.
    pub fn admit(&mut self, line: &str) -> Result<u64, Box<Fault>> {
        let mut fits =
            fallibly(|| self.texts.try_reserve(1).is_ok() && self.numbers.try_reserve(1).is_ok());
        self.unchecked += line.len();
        if self.unchecked > STRIDE {
            self.unchecked = 0;
            fits &= has_room(line.len());
        }
        if fits { Ok(self.number(line)) } else { Err(Fault::OutOfMemory.into()) }
    }

    pub fn text(&self, number: u64) -> &str {
        self.texts.get(number as usize).map_or("", |text| text)
    }

    /// All the texts, in the order of their numbers.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = &str> {
        self.texts.iter().map(|text| &**text)
    }
}

impl Default for Strings {
    fn default() -> Self {
        let mut strings = Self { texts: Vec::new(), numbers: HashMap::new(), unchecked: 0 };
        strings.number("");
        strings
    }
}
