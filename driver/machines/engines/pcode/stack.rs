//! The stack of the P-code machine, which holds the activation records and the operands alike.

use std::fmt;

use plsc_ir::pcode::{LINK_CELLS, StackMachine};
use plsc_runtime::Fault;
use plsc_runtime::memory::fallibly;

use super::broken;
use crate::Outcome;
use crate::memory::reserve_call;

/// 256 MiB.
const MAX_CELLS: usize = 1 << 25;
const MAX_FRAMES: usize = 2_000_000;
/// How many cells a line of the trace shows.
const SHOWN_CELLS: usize = 100;

pub(super) struct Stack {
    /// Cells count from 1. Those above the top keep their values, as links wait there for an `INT`.
    cells: Vec<i64>,
    /// Wirth's `T`.
    pub top: usize,
    /// Wirth's `B`: the first cell of the running procedure's frame.
    pub base: usize,
    /// The offset of the static link, which the dynamic link and the return address follow.
    first_link: usize,
    /// What each call wrote into the last two, to tell whether they have been damaged since.
    calls: Vec<WayBack>,
}

#[derive(Clone, Copy)]
struct WayBack {
    base: usize,
    address: u32,
}

impl Stack {
    pub fn new(machine: StackMachine) -> Self {
        Self {
            cells: vec![0; 16],
            top: 0,
            base: 1,
            first_link: machine.first_link(),
            calls: Vec::new(),
        }
    }

    /// With the links of a frame that has had no `INT` yet.
    pub fn in_use(&self) -> &[i64] {
        &self.cells[1..=self.top.max(self.base + self.first_link + LINK_CELLS as usize - 1)]
    }

    pub fn bases(&self) -> Vec<usize> {
        self.calls.iter().map(|call| call.base).chain([self.base]).collect()
    }

    pub fn push(&mut self, value: i64) -> Outcome {
        self.reserve(self.top + 1)?;
        self.top += 1;
        self.cells[self.top] = value;
        Ok(())
    }

    pub fn pop(&mut self) -> Outcome<i64> {
        if self.top < self.base {
            return broken("this pops a cell from below its frame".into());
        }
        self.top -= 1;
        Ok(self.cells[self.top + 1])
    }

    /// New cells are zero, but for the links.
    pub fn move_top(&mut self, distance: i64) -> Outcome {
        let top = (self.top as i64).saturating_add(distance);
        if top < self.base as i64 - 1 {
            return broken(format!(
                "this takes the top of the stack to {top}, below its frame at {}",
                self.base
            ));
        }
        let top = usize::try_from(top).unwrap_or(usize::MAX);
        self.reserve(top)?;
        let links = self.base + self.first_link..self.base + self.first_link + LINK_CELLS as usize;
        for new in (self.top + 1..=top).filter(|new| !links.contains(new)) {
            self.cells[new] = 0;
        }
        self.top = top;
        Ok(())
    }

    pub fn cell(&mut self, level: u32, offset: i64) -> Outcome<&mut i64> {
        let number = (self.outer_base(level)? as i64).saturating_add(offset);
        if !(1..=self.top as i64).contains(&number) {
            return broken(format!(
                "there is no cell {number}: the top of the stack is at {}",
                self.top
            ));
        }
        Ok(&mut self.cells[number as usize])
    }

    /// Wirth's `base(L)`: follows that many static links.
    fn outer_base(&self, level: u32) -> Outcome<usize> {
        let mut base = self.base;
        for followed in 0..level as usize {
            let link = self.cells[base + self.first_link];
            if followed == self.calls.len() || !(1..=base as i64).contains(&link) {
                return broken(format!("level {level} is beyond the outermost frame"));
            }
            base = link as usize;
        }
        Ok(base)
    }

    /// Writes the links of a new frame above the top.
    pub fn call(&mut self, level: u32, return_address: u32) -> Outcome {
        if self.calls.len() == MAX_FRAMES {
            return Err(Fault::RunawayRecursion.into());
        }
        let links = [self.outer_base(level)? as i64, self.base as i64, return_address.into()];
        let (base, first) = (self.top + 1, self.top + 1 + self.first_link);
        self.reserve(first + links.len())?;
        reserve_call(&mut self.calls)?;
        self.cells[base..first].fill(0);
        self.cells[first..first + links.len()].copy_from_slice(&links);
        self.calls.push(WayBack { base: self.base, address: return_address });
        self.base = base;
        Ok(())
    }

    /// Drops the frame. Gives the return address, unless it was the outermost.
    pub fn leave(&mut self) -> Outcome<Option<u32>> {
        let Some(back) = self.calls.pop() else {
            (self.base, self.top) = (0, 0);
            return Ok(None);
        };
        let found = [1, 2].map(|link| self.cells[self.base + self.first_link + link]);
        if found != [back.base as i64, back.address.into()] {
            return broken(format!(
                "this returns through a damaged link: the dynamic link and the return address are {} and {}, \
                 but the call wrote {} and {}",
                found[0], found[1], back.base, back.address
            ));
        }
        (self.top, self.base) = (self.base - 1, back.base);
        Ok(Some(back.address))
    }

    fn reserve(&mut self, last: usize) -> Outcome {
        if last < self.cells.len() {
            return Ok(());
        }
        let length = last.saturating_mul(2).min(MAX_CELLS);
        if last >= length
            || fallibly(|| self.cells.try_reserve_exact(length - self.cells.len())).is_err()
        {
            return Err(Fault::no_room(last - (self.base - 1), last).into());
        }
        self.cells.resize(length, 0);
        Ok(())
    }
}

/// The cells up to the top, with a bar before each frame but the first.
impl fmt::Display for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hidden = self.top.saturating_sub(SHOWN_CELLS);
        let mut words: Vec<String> = (hidden > 0).then(|| "...".into()).into_iter().collect();
        for number in hidden + 1..=self.top {
            let starts_frame = number == self.base
                || self.calls.binary_search_by_key(&number, |call| call.base).is_ok();
            if starts_frame && number > 1 {
                words.push("|".into());
            }
            words.push(self.cells[number].to_string());
        }
        f.write_str(&words.join(" "))
    }
}
