//! Checks that procedures on the RISC-V branch agree about where their shared variables lie.

use rustc_hash::FxHashSet;

use super::Program;
use crate::code::{AccessPath, Frame, Links, STATIC_LINK};
use crate::common::listing::Anchor;
use crate::common::scope::Scope;
use crate::common::violation::{Validity, Violation, ensure, entry};
use crate::riscv::Detail;

pub(super) fn verify(program: &Program) -> Result<(), (usize, Violation)> {
    verify_access_paths(program)?;
    verify_symbols(program)
}

fn verify_access_paths(program: &Program) -> Result<(), (usize, Violation)> {
    let frames: Vec<&Frame> = program.procedures.iter().filter_map(|it| it.ir.frame()).collect();
    let all: Vec<&Links> = frames.iter().filter_map(|frame| frame.links.as_deref()).collect();
    if all.is_empty() {
        return Ok(());
    }
    let declared = program.declared_variables();
    for (index, (Frame { scope, .. }, links)) in frames.iter().zip(&all).enumerate() {
        verify_own(scope, links).map_err(|violation| (index, violation))?;
        for (id, variable) in scope.variables.iter().filter(|(_, variable)| variable.outer) {
            let (owner, declaration) = declared[&variable.identity()];
            let hops = (scope.path.depth() - variable.owner.depth()) as u32;
            let expected = all[owner].get(&declaration).map(|&path| match path {
                AccessPath::Global => AccessPath::Global,
                AccessPath::InFrame { offset, .. } => AccessPath::InFrame { hops, offset },
            });
            if expected.is_none() || expected.as_ref() != links.get(&id) {
                let message = format!(
                    "the links do not lead to where `{}` keeps `{}`",
                    variable.owner, variable.name
                );
                return Err((index, message.into()));
            }
        }
    }
    Ok(())
}

/// A procedure's own shared variables lie apart, below its static link.
fn verify_own(scope: &Scope, links: &Links) -> Validity {
    let mut placed = Vec::new();
    for (&id, &path) in links {
        let variable = entry(&scope.variables, id, "variable")?;
        match path {
            _ if variable.outer => {}
            AccessPath::Global if scope.path.is_main() => {}
            AccessPath::InFrame { hops: 0, offset } if !scope.path.is_main() => {
                placed.push((offset, variable))
            }
            _ => {
                return Err(
                    format!("`{}` is not in its own procedure's storage", variable.name).into()
                );
            }
        }
    }
    placed.sort_by_key(|&(offset, _)| std::cmp::Reverse(offset));
    let mut taken_from = STATIC_LINK;
    for (offset, variable) in placed {
        let free = -64 * Scope::MAX_BYTES as i64..=taken_from - variable.slot_bytes() as i64;
        ensure!(
            offset % 8 == 0 && free.contains(&offset),
            "there is no room for `{}` at {offset}",
            variable.name
        );
        taken_from = offset;
    }
    Ok(())
}

fn verify_symbols(program: &Program) -> Result<(), (usize, Violation)> {
    let Some(main) = program.procedures[0].ir.as_riscv() else { return Ok(()) };
    let symbols: FxHashSet<_> = main.globals.iter().map(|global| &global.symbol).collect();
    for (procedure, riscv) in
        program.procedures.iter().filter_map(|it| it.ir.as_riscv()).enumerate()
    {
        for (index, instruction) in riscv.code.iter().enumerate() {
            if let Detail::Global { symbol, .. } = &instruction.with
                && !symbols.contains(symbol)
            {
                let message = format!("there is no static data `{}`", symbol.escape_debug());
                return Err((procedure, Violation::from(message).at(Anchor::item(index))));
            }
        }
    }
    Ok(())
}
