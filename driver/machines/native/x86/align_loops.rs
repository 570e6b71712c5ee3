//! Loop alignment: pads the code before a short inner loop, so that it spans fewer cache lines.
//!
//! A processor fetches from one line in a cycle, so a loop across two takes at least two cycles.

use rustc_hash::FxHashMap;

use super::X86Instruction;
use crate::machine_code::CACHE_LINE;

/// A longer loop hardly notices one more line.
const MAX_LOOP_BYTES: usize = 3 * CACHE_LINE;

pub(super) fn run(code: &mut [X86Instruction<'_>]) {
    let last_jumps = last_jumps_of_inner_loops(code);
    let mut address = 0;
    for top in 0..code.len() {
        if let Some(&last) = last_jumps.get(&top) {
            let length: usize = code[top..=last].iter().map(|it| it.bytes.len()).sum();
            let lines = (address % CACHE_LINE + length).div_ceil(CACHE_LINE);
            if length <= MAX_LOOP_BYTES && lines > length.div_ceil(CACHE_LINE) {
                code[top].padding = CACHE_LINE - address % CACHE_LINE;
            }
        }
        address += code[top].padding + code[top].bytes.len();
    }
}

/// For the index of each inner loop's first instruction, that of its last jump back.
fn last_jumps_of_inner_loops(code: &[X86Instruction<'_>]) -> FxHashMap<usize, usize> {
    let mut last_jumps = FxHashMap::default();
    let mut latest_top = 0;
    for (index, instruction) in code.iter().enumerate() {
        if let Some(jump) = instruction.displacement.filter(|it| it.target <= instruction.offset) {
            let top = code.partition_point(|it| it.offset < jump.target);
            // An outer loop starts before the loop that it holds.
            if top >= latest_top {
                last_jumps.insert(top, index);
                latest_top = top;
            }
        }
    }
    last_jumps
}
