//! The whole file that the GNU assembler takes, and the run-time library that goes with it.

use plsc_ir::riscv::{counted_string, stack_bytes};
use plsc_ir::{Listing, PARALLEL_FROM, Program};
use rayon::prelude::*;

use crate::library::compilation::Selection;
use crate::library::text::printable;

pub(crate) const RUNTIME: &str = include_str!("riscv_runtime.c");

pub(super) fn assembly(program: &Program, selection: &Selection) -> String {
    let text = |&index: &usize| procedure_assembly(program, index).text;
    let mut parts: Vec<String> = match selection.0.len() {
        ..PARALLEL_FROM => selection.0.iter().map(text).collect(),
        _ => selection.0.par_iter().map(text).collect(),
    };
    parts.insert(0, "  .text\n  .globl plsc_main\n".into());

    let records = program.procedures.iter().filter_map(|it| it.ir.as_riscv()?.frame_bytes);
    let (stack, name) = (stack_bytes(records), counted_string(&printable(&program.source.name)));
    parts.push(format!(
        "  # For the run-time library.
  .section .rodata
  .globl plsc_stack_bytes, plsc_file_name
  .balign 8
plsc_stack_bytes: .dword {stack}
plsc_file_name: {name}
  .section .note.GNU-stack, \"\", @progbits
"
    ));
    parts.join("\n")
}

pub(crate) fn procedure_assembly(program: &Program, index: usize) -> Listing {
    let riscv =
        program.procedures[index].ir.as_riscv().expect("this is the end of the branch `riscv`");
    riscv.assembly(index, &program.source, |origin| {
        program.source.position(program.span(index, origin).start)
    })
}
