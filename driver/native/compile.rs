//! Compiles all the procedures of a program, in parallel, into a Cranelift module.

use cranelift_codegen::Context;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, AbiParam, Signature};
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{FuncId, Linkage, Module, ModuleReloc};
use plsc_ir::linear::Linear;
use plsc_ir::{Constant, Name, PARALLEL_FROM, Program, Scope, Span, Type};
use plsc_runtime::Strings;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Trust;
use crate::storage::Storage;
use crate::support::ROUTINES;
use crate::translate::translate;

/// Past this many instructions, a procedure goes without Cranelift's own optimiser.
///
/// The `single_pass` register allocator is no help here: it is quadratic in the number of checks.
const HUGE: usize = 10_000;

/// So does one with more loops open at once than this, for which that optimiser is cubic.
const MAX_LOOP_DEPTH: usize = 32;

/// Where the code will run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    /// In this process. With `timed`, it watches the alarm.
    Process { timed: bool },
    /// As an executable, on any processor of this one's family.
    Executable,
}

/// All that the translation of one procedure knows about the program.
pub(crate) struct Unit<'a> {
    pub program: &'a Program,
    pub bodies: Vec<&'a Linear>,
    pub storage: Storage,
    /// The number of each string constant.
    pub strings: FxHashMap<Name, u64>,
    pub trust: Trust,
    pub target: Target,
    pub isa: OwnedTargetIsa,
    hasty_isa: OwnedTargetIsa,
}

/// Whether Cranelift can generate code for this processor.
pub fn is_supported() -> bool {
    cranelift_native::builder().is_ok() && usize::BITS == 64
}

impl<'a> Unit<'a> {
    /// Adds the program's string constants to `texts`.
    pub fn new(program: &'a Program, trust: Trust, target: Target, texts: &mut Strings) -> Self {
        let bodies: Vec<&Linear> = program.linear_bodies();
        let mut strings = FxHashMap::default();
        for item in bodies.iter().flat_map(|body| &body.items) {
            item.kind.for_each_operand(|operand| {
                if let Some(Constant::String(text)) = operand.as_constant() {
                    strings.insert(text, texts.number(&text));
                }
            });
        }
        let (isa, hasty_isa) = (isa(target, "speed"), isa(target, "none"));
        Self {
            program,
            storage: Storage::new(program, &bodies, trust),
            bodies,
            strings,
            trust,
            target,
            isa,
            hasty_isa,
        }
    }

    /// What a run-time error is told about where it happened.
    pub fn place(&self, span: Span) -> i64 {
        if self.target != Target::Executable {
            return span.start.into();
        }
        let position = self.program.source.position(span.start);
        i64::from(position.line) << 32 | i64::from(position.column)
    }

    pub fn signature(&self, scope: &Scope) -> Signature {
        let parameters = scope.parameters.iter().map(|&id| &scope.variables[id]);
        let types =
            parameters.map(|it| if it.by_reference { I64 } else { machine_type(it.shape.element) });
        self.signature_of(types, scope.result.map(machine_type))
    }

    pub fn routine_signature(&self) -> Signature {
        self.signature_of([I64; 4], Some(I64))
    }

    fn signature_of(
        &self,
        parameters: impl IntoIterator<Item = ir::Type>,
        result: Option<ir::Type>,
    ) -> Signature {
        let (params, returns) = (
            parameters.into_iter().map(AbiParam::new).collect(),
            result.into_iter().map(AbiParam::new).collect(),
        );
        Signature { params, returns, call_conv: self.isa.default_call_conv() }
    }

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
        let compiled = self.each(|index, context, isa| {
            compile(context, isa);
            let (code, id) = (
                context.compiled_code().expect("it has just been compiled"),
                FuncId::from_u32(index as u32),
            );
            let relocations = code
                .buffer
                .relocs()
                .iter()
                .map(|it| ModuleReloc::from_mach_reloc(it, &context.func, id));
            (id, code.code_buffer().to_vec(), relocations.collect::<Vec<_>>())
        });
        for (id, bytes, relocations) in compiled {
            module
                .define_function_bytes(id, 64, &bytes, &relocations)
                .expect("each procedure is defined once");
        }
        FuncId::from_u32(0)
    }

    /// Translates each procedure and hands it to `finish`.
    fn each<T: Send>(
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
            count => (0..count).into_par_iter().map_init(fresh, work).collect(),
        }
    }
}

/// The most labels that are jumped back to from beyond any one item.
pub(crate) fn loop_depth(body: &Linear) -> usize {
    let labels = body.label_positions();
    let mut last_jump = FxHashMap::default();
    for (index, item) in body.items.iter().enumerate() {
        if let Some(top) = item.kind.target().map(|label| labels[&label]).filter(|&top| top < index)
        {
            last_jump.insert(top, index);
        }
    }
    let mut events: Vec<_> =
        last_jump.into_iter().flat_map(|(top, end)| [(top, 1), (end, -1)]).collect();
    events.sort_unstable();
    let (mut depth, mut deepest) = (0_usize, 0);
    for (_, change) in events {
        depth = depth.saturating_add_signed(change);
        deepest = deepest.max(depth);
    }
    deepest
}

/// The two last stages, as text.
#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    Clif,
    Assembly,
}

/// The listing of each procedure, as it would be in an executable.
pub fn listing(program: &Program, trust: Trust, kind: Listing) -> Vec<String> {
    let unit = Unit::new(program, trust, Target::Executable, &mut Strings::default());
    unit.each(|index, context, isa| {
        let name_of = |number: usize| {
            unit.bodies.get(number).map_or_else(
                || ROUTINES[number - unit.bodies.len()].0,
                |it| it.frame.scope.path.as_str(),
            )
        };
        let names = context.func.params.user_named_funcs().iter().map(|(reference, name)| {
            let meaning =
                if name.namespace == 0 { name_of(name.index as usize) } else { "plsc_memory" };
            format!(";   {reference} and {name} are {meaning}\n")
        });
        let heading = format!("; {}\n{}", name_of(index), names.collect::<String>());
        if kind == Listing::Clif {
            return heading + &context.func.display().to_string();
        }
        context.set_disasm(true);
        compile(context, isa);
        heading + context.compiled_code().and_then(|code| code.vcode.as_deref()).unwrap_or_default()
    })
}

fn compile(context: &mut Context, isa: &dyn TargetIsa) {
    if let Err(error) = context.compile(isa, &mut Default::default()) {
        panic!("Cranelift refuses a procedure: {error:?}");
    }
}

pub(crate) fn machine_type(ty: Type) -> ir::Type {
    if ty == Type::Real { F64 } else { I64 }
}

fn isa(target: Target, effort: &str) -> OwnedTargetIsa {
    let (mut flags, is_executable) = (settings::builder(), target == Target::Executable);
    for (name, value) in [
        ("opt_level", effort),
        ("is_pic", &is_executable.to_string()),
        ("enable_verifier", &cfg!(debug_assertions).to_string()),
        ("unwind_info", "false"),
        // So that a frame larger than the spare end of the stack cannot step over its guard page.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ] {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    let builder = cranelift_native::builder_with_options(!is_executable)
        .expect("`is_supported` was asked first");
    builder.finish(settings::Flags::new(flags)).expect("these settings go together")
}
