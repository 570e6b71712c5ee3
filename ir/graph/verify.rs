//! Checks that a flow graph is well formed:
//!
//! - each block is listed once, and jumps only to listed blocks other than the entry;
//! - its instructions are well typed, and it holds only the forms that its stage allows;
//! - a phi has one input for each predecessor.
//!
//! The rest of SSA form takes dominators to check, so `plsc_passes::verify` does that.

use super::{Block, BlockId, Exit, Flow, Graph};
use crate::code::Operand;
use crate::common::arena::IdMap;
use crate::common::form::{Form, Forms};
use crate::common::listing::Anchor;
use crate::common::violation::{Validity, ensure, entry};

/// One line of a block.
enum BlockLine<'a> {
    Phi(&'a super::Phi),
    Operation(&'a crate::code::Operation),
    Exit(&'a Exit),
}

impl Graph {
    pub(crate) fn verify(&self, allowed: Forms) -> Validity {
        self.frame.verify(allowed)?;
        ensure!(!self.order.is_empty(), "there are no blocks");
        let mut listed = self.blocks.table(false);
        for &id in self.order.iter() {
            entry(&self.blocks, id, "block")?;
            ensure!(!std::mem::replace(&mut listed[id], true), "block L{id:?} is listed twice");
        }
        self.each_part(|_, part| self.verify_part(part, &listed, allowed))?;
        let flow = Flow::new(self);
        self.each_part(|at, _| match flow.reaches(BlockId::new(at.block)) {
            true => Ok(()),
            false => Form::UnreachableBlock.must_be_in(allowed),
        })?;
        self.each_part(|at, part| {
            let BlockLine::Phi(phi) = part else { return Ok(()) };
            let mut given: Vec<_> = phi.inputs.iter().map(|&(from, _)| from).collect();
            let mut needed: Vec<_> = flow.predecessors(BlockId::new(at.block)).collect();
            given.sort_unstable();
            needed.sort_unstable();
            ensure!(
                given == needed && !given.is_empty(),
                "a phi has one input for each predecessor"
            );
            Ok(())
        })
    }

    fn each_part(&self, mut check: impl FnMut(Anchor, BlockLine<'_>) -> Validity) -> Validity {
        self.iter().try_for_each(|(id, block)| {
            let parts = (block.phis.iter().map(BlockLine::Phi))
                .chain(block.instructions.iter().map(|it| BlockLine::Operation(&it.operation)))
                .chain([BlockLine::Exit(&block.exit)]);
            parts.enumerate().try_for_each(|(index, part)| {
                let anchor = Anchor { block: id.index(), index };
                check(anchor, part).map_err(|violation| violation.at(anchor))
            })
        })
    }

    fn verify_part(
        &self,
        part: BlockLine<'_>,
        listed: &IdMap<Block, bool>,
        allowed: Forms,
    ) -> Validity {
        let frame = &self.frame;
        match part {
            BlockLine::Phi(phi) => {
                Form::Phi.must_be_in(allowed)?;
                let ty = frame.scalar(Operand::Temp(phi.to), allowed)?;
                phi.inputs.iter().try_for_each(|input| frame.expect(input.1, ty, allowed))
            }
            BlockLine::Operation(operation) => frame.verify_operation(operation, allowed),
            BlockLine::Exit(exit) => {
                for target in exit.successors() {
                    ensure!(listed.get(target) == Some(&true), "there is no block L{target:?}");
                    ensure!(target != self.entry(), "no jump may go to the entry block");
                }
                match exit {
                    Exit::Branch { test, .. } => frame.verify_test(test, allowed),
                    Exit::Return(value) => frame.verify_return(*value, allowed),
                    Exit::Goto(_) | Exit::NoResult => Ok(()),
                }
            }
        }
    }
}
