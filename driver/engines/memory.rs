//! The stack of frames. Addresses count bytes, since an array packs its chars eight to a word.

use plsc_ir::Type;
use plsc_runtime::{FRAME_BUDGET, Fault};

use crate::Outcome;

#[derive(Default)]
pub(crate) struct Memory {
    pub words: Vec<u64>,
    /// The first word that no frame uses.
    pub top: usize,
    /// The first word that no frame has ever used. From there on, all is zero already.
    clean: usize,
    /// The size of the main program's frame.
    globals: usize,
}

impl Memory {
    /// Adds a frame of zeros, and gives the index of its first word.
    #[inline]
    pub fn push(&mut self, words: usize) -> Outcome<usize> {
        let (base, top) = (self.top, self.top + words);
        if top > self.words.len() {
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
        let grown =
            bytemuck::try_zeroed_vec(roomy).or_else(|()| bytemuck::try_zeroed_vec(top + stack / 4));
        let mut grown = grown.map_err(|()| Fault::OutOfMemory)?;
        grown[..self.top].copy_from_slice(&self.words[..self.top]);
        (self.words, self.clean) = (grown, self.top);
        Ok(())
    }

    pub fn get(&self, address: usize, ty: Type) -> u64 {
        if ty.bytes() == 1 { get_byte(&self.words, address) } else { self.words[address / 8] }
    }

    pub fn set(&mut self, address: usize, ty: Type, bits: u64) {
        if ty.bytes() == 1 {
            set_byte(&mut self.words, address, bits)
        } else {
            self.words[address / 8] = bits
        }
    }
}

#[inline]
pub(crate) fn get_byte(words: &[u64], address: usize) -> u64 {
    words[address / 8].to_le_bytes()[address % 8].into()
}

#[inline]
pub(crate) fn set_byte(words: &mut [u64], address: usize, bits: u64) {
    let shift = address % 8 * 8;
    words[address / 8] = words[address / 8] & !(0xff << shift) | (bits & 0xff) << shift;
}

/// Copies bytes between ranges that may overlap.
pub(crate) fn copy(words: &mut [u64], to: usize, from: usize, length: usize) {
    if (to | from | length).is_multiple_of(8) {
        return words.copy_within(from / 8..(from + length) / 8, to / 8);
    }
    for step in 0..length {
        let index = if to < from { step } else { length - 1 - step };
        set_byte(words, to + index, get_byte(words, from + index));
    }
}

/// Checks an offset against the last that its array allows.
#[inline]
pub(crate) fn within(offset: i64, last: u32) -> Outcome<usize> {
    if offset as u64 <= last.into() {
        Ok(offset as usize)
    } else {
        Err(Fault::Offset { offset, last }.into())
    }
}

#[inline]
pub(crate) fn check_subscript(index: i64, low: u32, high: u32) -> Outcome {
    if (low.into()..=high.into()).contains(&index) {
        Ok(())
    } else {
        Err(Fault::Subscript { index, low, high }.into())
    }
}
