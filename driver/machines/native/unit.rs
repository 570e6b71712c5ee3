//! What the translation of every procedure shares: the program, its storage, and the processor.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, AbiParam, Signature};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use plsc_ir::linear::Linear;
use plsc_ir::{Constant, Program, Scope, Span, StringId, Type};
use plsc_runtime::Strings;
use rustc_hash::FxHashMap;

use crate::Trust;
use crate::storage::Storage;

/// Where the code will run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Deployment {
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
    pub strings: FxHashMap<StringId, u64>,
    pub trust: Trust,
    pub target: Deployment,
    pub isa: OwnedTargetIsa,
    /// Without Cranelift's own optimiser.
    pub hasty_isa: OwnedTargetIsa,
}

/// Whether Cranelift can generate code for this processor.
pub fn is_supported() -> bool {
    cranelift_native::builder().is_ok() && usize::BITS == 64
}

impl<'a> Unit<'a> {
    /// Adds the program's string constants to `texts`.
    pub fn new(
        program: &'a Program,
        trust: Trust,
        target: Deployment,
        texts: &mut Strings,
    ) -> Self {
        let bodies: Vec<&Linear> = program.linear_bodies();
        let mut strings = FxHashMap::default();
        for item in bodies.iter().flat_map(|body| &body.items) {
            item.kind.for_each_operand(|operand| {
                if let Some(Constant::String(id)) = operand.as_constant() {
                    strings.insert(id, texts.number(&id.text()));
                }
            });
        }
        let (isa, hasty_isa) = (isa(target, "speed"), isa(target, "none"));
        Self {
            program,
            storage: Storage::new(program, trust),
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
        if self.target != Deployment::Executable {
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

pub(crate) fn machine_type(ty: Type) -> ir::Type {
    if ty == Type::Real { F64 } else { I64 }
}

fn isa(target: Deployment, effort: &str) -> OwnedTargetIsa {
    let (mut flags, is_executable) = (settings::builder(), target == Deployment::Executable);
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
