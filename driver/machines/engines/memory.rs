//! The stack of frames. Addresses count bytes, since an array packs its chars eight to a word.

use plsc_ir::Type;
use plsc_runtime::memory::fallibly;
use plsc_runtime::{FRAME_BUDGET, Fault};

use crate::{Outcome, stop};

#[derive(Default)]
pub(crate) struct Memory {
    pub words: Vec<u64>,
    /// The first word that no frame uses.
    pub top: usize,
    /// The first word that no frame has ever used. From there on, all is zero already.
    clean: usize,
    /// The size of the main program's frame.
    globals: usize,
    /// How many words there always are past the top.
    margin: usize,
}

impl Memory {
    pub fn with_margin(margin: usize) -> Self {
        Self { margin, ..Self::default() }
    }

    /// Adds a frame of zeros, and gives the index of its first word.
    #[inline]
    pub fn push(&mut self, words: usize) -> Outcome<usize> {
        let (base, top) = (self.top, self.top + words);
        if top + self.margin > self.words.len() {
            self.grow(top)?;
        }
        self.words[base..top.min(self.clean)].fill(0);
        (self.top, self.clean) = (top, top.max(self.clean));
        Ok(base)
    }

    #[cold]
    fn grow(&mut self, top: usize) -> Outcome {
        if self.words.is_empty() {
            self.globals = top;
        }
        let stack = top - self.globals;
        if stack > FRAME_BUDGET / 8 {
            return Err(Fault::RunawayRecursion.into());
        }
        // Memory that is asked for as zeros costs nothing until it is touched.
        let roomy = self.globals + (4 * stack).clamp(1 << 12, FRAME_BUDGET / 8);
        if let Ok(mut grown) = fallibly(|| bytemuck::try_zeroed_vec(roomy + self.margin)) {
            grown[..self.top].copy_from_slice(&self.words[..self.top]);
            (self.words, self.clean) = (grown, self.top);
            return Ok(());
        }
        // There is no room for a second block, but this one may still grow a little.
        let frame = top - self.top;
        let length = top + (stack - frame.min(stack)) / 8 + self.margin;
        fallibly(|| self.words.try_reserve_exact(length - self.words.len()))
            .map_err(|_| Fault::no_room(frame, stack))?;
        self.words.resize(length, 0);
        Ok(())
    }

    pub fn get(&self, address: usize, ty: Type) -> u64 {
        let word = self.words[address / 8];
        if ty.bytes() == 1 { byte_of(word, address) } else { word }
    }

    pub fn set(&mut self, address: usize, ty: Type, bits: u64) {
        let word = &mut self.words[address / 8];
        *word = if ty.bytes() == 1 { with_byte(*word, address, bits) } else { bits };
    }

    /// Copies bytes between ranges that may overlap.
    pub fn copy(&mut self, to: usize, from: usize, length: usize) {
        if (to | from | length).is_multiple_of(8) {
            return self.words.copy_within(from / 8..(from + length) / 8, to / 8);
        }
        for step in 0..length {
            let index = if to < from { step } else { length - 1 - step };
            self.set(to + index, Type::Char, self.get(from + index, Type::Char));
        }
    }
}

/// Makes room for one more call on a stack of calls.
#[inline]
pub(crate) fn reserve_call<T>(calls: &mut Vec<T>) -> Outcome {
    if calls.len() == calls.capacity() && fallibly(|| calls.try_reserve(1)).is_err() {
        return stop(Fault::RunawayRecursion);
    }
    Ok(())
}

/// The byte at an address, given the word that holds it.
#[inline]
pub(crate) fn byte_of(word: u64, address: usize) -> u64 {
    word >> (address % 8 * 8) & 0xff
}

#[inline]
pub(crate) fn with_byte(word: u64, address: usize, bits: u64) -> u64 {
    let shift = address % 8 * 8;
    word & !(0xff << shift) | (bits & 0xff) << shift
}

/// Checks an offset against the last that its array allows.
#[inline]
pub(crate) fn within(offset: i64, last: u32) -> Outcome<usize> {
    if offset as u64 <= last.into() {
        Ok(offset as usize)
    } else {
        stop(Fault::Offset { offset, last })
    }
}

#[inline]
pub(crate) fn check_subscript(index: i64, low: u32, high: u32) -> Outcome {
    if index.wrapping_sub(low.into()) as u64 <= u64::from(high.wrapping_sub(low)) && low <= high {
        Ok(())
    } else {
        stop(Fault::Subscript { index, low, high })
    }
}
