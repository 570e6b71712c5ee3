//! Checks a program at any stage. Each IR checks itself, but for the rules that take an analysis:
//!
//! - In SSA form a temporary is assigned once, and that assignment dominates all its uses.
//! - After `allocate`, nothing overwrites the register of a value that is still live.

use plsc_ir::code::{Operand, TempId};
use plsc_ir::graph::{BlockId, Flow, Graph};
use plsc_ir::riscv::{Mnemonic, Riscv, ValueHome, ValueId};
use plsc_ir::{Anchor, Form, Forms, Program, Violation};

use crate::analyses::Dominators;
use crate::analyses::machine_blocks::MachineBlocks;

/// Checks that a program is well formed, and holds only the forms that are allowed.
///
/// # Errors
/// The index of the first procedure at fault, with the rule that it breaks.
pub fn verify(program: &Program, allowed: Forms) -> Result<(), (usize, Violation)> {
    program.verify(allowed)?;
    for (index, procedure) in program.procedures.iter().enumerate() {
        if let Some(graph) = procedure.ir.as_graph()
            && allowed.contains(Form::Phi)
        {
            verify_ssa(graph).map_err(|violation| (index, violation))?;
        }
        if let Some(riscv) = procedure.ir.as_riscv()
            && allowed & (Form::WholeCall | Form::UnallocatedValue) == Form::WholeCall
        {
            verify_allocation(riscv).map_err(|violation| (index, violation))?;
        }
    }
    Ok(())
}

fn verify_allocation(riscv: &Riscv) -> Result<(), Violation> {
    let register_of = |value: ValueId| match riscv.values[value].home {
        Some(ValueHome::Register(register)) => Some(register),
        _ => None,
    };
    let in_register = |value| register_of(value).is_some();
    MachineBlocks::new(&riscv.code).for_each_live_out(riscv, in_register, |index, live| {
        let instruction = &riscv.code[index];
        let broken = |message| Err(Violation { message, anchor: Some(Anchor::item(index)) });
        for &value in live.iter().filter(|&&value| Some(value) != instruction.defined()) {
            let (name, Some(register)) = (riscv.value_name(value), register_of(value)) else {
                continue;
            };
            if instruction.op == Mnemonic::Invoke && register.is_caller_saved() {
                return broken(format!(
                    "`{name}` is live across a call, which may change its register {register}"
                ));
            }
            // The two sides of a move hold the same thing.
            if let Some(defined) = instruction.defined()
                && register_of(defined) == Some(register)
                && instruction.copied() != Some(value)
            {
                let defined = riscv.value_name(defined);
                return broken(format!(
                    "`{defined}` and `{name}` are live together, and both are in {register}"
                ));
            }
        }
        Ok(())
    })
}

fn verify_ssa(graph: &Graph) -> Result<(), Violation> {
    let broken = |rule: &str, line| Err(Violation { message: rule.into(), anchor: Some(line) });
    let mut definitions = graph.frame.temps.table(None);
    let mut uses = Vec::new();
    for (id, block) in graph.iter() {
        let mut defined: Vec<(TempId, Anchor)> = Vec::new();
        for (index, phi) in block.phis.iter().enumerate() {
            defined.push((phi.to, line(id, index)));
            // A phi reads its input at the end of the predecessor.
            for &(from, operand) in &phi.inputs {
                uses.push(Use { operand, at: line(from, usize::MAX), line: line(id, index) });
            }
        }
        for (index, instruction) in (block.phis.len()..).zip(&block.instructions) {
            let at = line(id, index);
            instruction
                .operation
                .for_each_operand(|operand| uses.push(Use { operand, at, line: at }));
            defined.extend(instruction.operation.defined().map(|temp| (temp, at)));
        }
        let at = line(id, block.phis.len() + block.instructions.len());
        uses.extend(block.exit.operands().into_iter().map(|operand| Use { operand, at, line: at }));
        for (temp, at) in defined {
            if definitions[temp].replace(at).is_some() {
                return broken("in SSA form, a temporary is assigned only once", at);
            }
        }
    }
    let dominators = Dominators::new(&Flow::new(graph));
    let dominates = |a: Anchor, b: Anchor| {
        if a.block == b.block {
            a.index < b.index
        } else {
            dominators.dominates(BlockId::new(a.block), BlockId::new(b.block))
        }
    };
    for Use { operand, at, line } in uses {
        if let Operand::Temp(temp) = operand
            && !definitions[temp].is_some_and(|definition| dominates(definition, at))
        {
            return broken("this reads a temporary that not every path has assigned", line);
        }
    }
    Ok(())
}

struct Use {
    operand: Operand,
    /// Where it is read.
    at: Anchor,
    /// Where it stands in the listing.
    line: Anchor,
}

fn line(block: BlockId, index: usize) -> Anchor {
    Anchor { block: block.index(), index }
}
