//! Compiles all the procedures of a program, in parallel, into a Cranelift module.

use cranelift_codegen::Context;
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{FuncId, Linkage, Module, ModuleReloc};
use plsc_ir::{PARALLEL_BATCH, PARALLEL_FROM};
use rayon::prelude::*;

use crate::machine_code::{CACHE_LINE, MachineCode};
use crate::support::ROUTINES;
use crate::translate::translate;
use crate::unit::{Unit, loop_depth};
use crate::x86;

/// Past this many instructions, a procedure goes without Cranelift's own optimiser.
///
/// The `single_pass` register allocator is no help here: it is quadratic in the number of checks.
const HUGE: usize = 10_000;

/// So does one whose loops nest deeper than this, for which that optimiser is cubic.
const MAX_LOOP_DEPTH: usize = 32;

impl Unit<'_> {
    /// Compiles the program into a module with no functions yet, and gives the main program's id.
    ///
    /// Procedures take the first ids in their order, and the library's routines the next.
    pub fn define(&self, module: &mut impl Module) -> FuncId {
        let fits = "the module is empty";
        for (index, scope) in self.bodies.iter().map(|body| &body.frame.scope).enumerate() {
            let (name, linkage) = if index == 0 {
                ("plsc_main", Linkage::Export)
            } else {
                (scope.path.as_str(), Linkage::Local)
            };
            module.declare_function(name, linkage, &self.signature(scope)).expect(fits);
        }
        for (name, _) in ROUTINES {
            module.declare_function(name, Linkage::Import, &self.routine_signature()).expect(fits);
        }
        for (index, code) in self.each(machine_code).into_iter().enumerate() {
            let id = FuncId::from_u32(index as u32);
            module
                .define_function_bytes(id, CACHE_LINE as u64, &code.bytes, &code.relocations)
                .expect("each procedure is defined once");
        }
        FuncId::from_u32(0)
    }

    /// Translates each procedure and hands it to `finish`.
    pub fn each<T: Send>(
        &self,
        finish: impl Fn(usize, &mut Context, &dyn TargetIsa) -> T + Sync,
    ) -> Vec<T> {
        let fresh = || (Context::new(), FunctionBuilderContext::new());
        let work = |(context, scratch): &mut (Context, FunctionBuilderContext), index: usize| {
            context.clear();
            translate(self, index, &mut context.func, scratch);
            let body = self.bodies[index];
            let is_hard = body.items.len() > HUGE || loop_depth(body) > MAX_LOOP_DEPTH;
            let isa = if is_hard { &self.hasty_isa } else { &self.isa };
            plsc_ir::recurse(|| finish(index, context, &**isa))
        };
        match self.bodies.len() {
            count @ ..PARALLEL_FROM => (0..count).map(|index| work(&mut fresh(), index)).collect(),
            count => (0..count)
                .into_par_iter()
                .with_max_len(PARALLEL_BATCH)
                .map_init(fresh, work)
                .collect(),
        }
    }
}

fn machine_code(index: usize, context: &mut Context, isa: &dyn TargetIsa) -> MachineCode {
    compile(context, isa);
    let buffer = &context.compiled_code().expect("it has just been compiled").buffer;
    let id = FuncId::from_u32(index as u32);
    let relocations =
        buffer.relocs().iter().map(|it| ModuleReloc::from_mach_reloc(it, &context.func, id));
    let code = MachineCode { bytes: buffer.data().to_vec(), relocations: relocations.collect() };
    if cfg!(target_arch = "x86_64") { x86::improve(code) } else { code }
}

pub(crate) fn compile(context: &mut Context, isa: &dyn TargetIsa) {
    if let Err(error) = context.compile(isa, &mut Default::default()) {
        panic!("Cranelift refuses a procedure: {error:?}");
    }
}
