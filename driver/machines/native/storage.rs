//! Decides where each variable lives.
//!
//! A scalar is left to Cranelift's registers unless it is lent as a `var` argument or a nested
//! procedure uses it. The rest lie in the procedure's *area*: static memory for the main program,
//! the stack for a small one, and the heap for a large one. Nested procedures find an area through
//! the *display*, which holds the address of each procedure's latest one.

use plsc_ir::code::Access;
use plsc_ir::linear::{ItemKind, Linear};
use plsc_ir::{IdMap, Program, Variable};

use crate::Trust;
use crate::support::Header;

/// The largest area that goes on the stack, which then has room for over 100,000 of them.
pub(crate) const MAX_ON_STACK: u64 = 2048;

pub(crate) struct Storage {
    pub procedures: Vec<Area>,
}

pub(crate) struct Area {
    pub homes: IdMap<Variable, Home>,
    pub bytes: u64,
    /// How many of them must start as zero. The rest hold what is assigned before it is read.
    pub cleared: u64,
    /// Whether a nested procedure needs to find it.
    pub is_displayed: bool,
}

/// For a `var` parameter, this is where its address is.
#[derive(Clone, Copy)]
pub(crate) enum Home {
    Register,
    Memory { procedure: usize, offset: u64 },
}

impl Storage {
    pub fn new(program: &Program, bodies: &[&Linear], trust: Trust) -> Self {
        let declared = program.declared_variables();
        let mut in_memory: Vec<_> =
            bodies.iter().map(|it| IdMap::filled(&it.frame.scope.variables, false)).collect();
        let mut is_displayed = vec![false; bodies.len()];
        for (index, body) in bodies.iter().enumerate() {
            let variables = &body.frame.scope.variables;
            for variable in variables.values().filter(|variable| variable.outer) {
                let (owner, id) = declared[&variable.identity()];
                (in_memory[owner][id], is_displayed[owner]) = (true, true);
            }
            for item in &body.items {
                if let ItemKind::Do(operation) = &item.kind {
                    operation.for_each_access(|id, access| {
                        in_memory[index][id] |= variables[id].is_local()
                            && (access == Access::Lend || variables[id].shape.is_array());
                    });
                }
            }
        }
        let mut procedures: Vec<Area> = Vec::new();
        for (procedure, body) in bodies.iter().enumerate() {
            let variables = &body.frame.scope.variables;
            let size = |it: &Variable| {
                if it.by_reference { 8 } else { it.shape.bytes().next_multiple_of(8) }
            };
            // Small ones first, as they have the shortest offsets to encode.
            let mut ids: Vec<_> = variables.ids().filter(|&id| in_memory[procedure][id]).collect();
            // `inline` starts its copies of variables with assignments of its own.
            let is_copy = |id| {
                let variable: &Variable = &variables[id];
                trust != Trust::Unknown
                    && !variable.name.is_hidden()
                    && declared.get(&variable.identity()) != Some(&(procedure, id))
            };
            ids.sort_by_key(|&id| (is_copy(id), size(&variables[id])));
            let cleared =
                ids.iter().filter(|&&id| !is_copy(id)).map(|&id| size(&variables[id])).sum();
            let (mut homes, mut bytes) = (IdMap::filled(variables, Home::Register), 0);
            for id in ids {
                homes[id] = Home::Memory { procedure, offset: bytes };
                bytes += size(&variables[id]);
            }
            for (id, variable) in variables.iter().filter(|(_, variable)| variable.outer) {
                let (owner, declaration) = declared[&variable.identity()];
                homes[id] = procedures[owner].homes[declaration];
            }
            procedures.push(Area { homes, bytes, cleared, is_displayed: is_displayed[procedure] });
        }
        Self { procedures }
    }

    /// The offset in static memory of a procedure's entry in the display.
    pub fn display(&self, procedure: usize) -> u64 {
        (size_of::<Header>() + 8 * procedure) as u64
    }

    /// The offset in static memory of the main program's area.
    pub fn main_area(&self) -> u64 {
        self.display(self.procedures.len())
    }

    /// The size of one of each area that goes on the heap.
    pub fn heap_bytes(&self) -> usize {
        let sizes = self.procedures[1..].iter().map(|area| area.bytes);
        sizes.filter(|&bytes| bytes > MAX_ON_STACK).sum::<u64>() as usize
    }

    pub fn static_bytes(&self) -> usize {
        (self.main_area() + self.procedures[0].bytes) as usize
    }
}
