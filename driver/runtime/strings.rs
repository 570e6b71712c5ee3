//! PL22's strings. A variable holds only the number of its text, so it fits one cell.

use std::collections::HashMap;
use std::rc::Rc;

/// Number 0 is the empty string, which every variable starts as.
pub struct Strings {
    texts: Vec<Rc<str>>,
    numbers: HashMap<Rc<str>, u64>,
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

    pub fn text(&self, number: u64) -> &str {
        self.texts.get(number as usize).map_or("", |text| text)
    }

    /// All the texts, in the order of their numbers.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(|text| &**text)
    }
}

impl Default for Strings {
    fn default() -> Self {
        let mut strings = Self { texts: Vec::new(), numbers: HashMap::new() };
        strings.number("");
        strings
    }
}
