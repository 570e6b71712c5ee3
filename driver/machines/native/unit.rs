//! What the translation of every procedure shares: the program, its storage, and the processor.

use std::collections::BTreeMap;

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, AbiParam, Signature};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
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
    /// Whether the code is for a listing, which shows source lines and labels.
    pub leaves_marks: bool,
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
            leaves_marks: false,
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

    /// For a routine that never returns. What it does to registers then does not matter, and the
    /// allocator is much quicker if told that it keeps them all.
    pub fn failure_signature(&self) -> Signature {
        let mut signature = self.signature_of([I64; 4], None);
        // On Windows alone, that convention has its arguments in other registers than C's.
        if signature.call_conv != CallConv::WindowsFastcall {
            signature.call_conv = CallConv::PreserveAll;
        }
        signature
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

/// How deep loops may nest. A loop holds every other that starts before its last jump back.
pub(crate) fn loop_depth(body: &Linear) -> usize {
    let labels = body.label_positions();
    let mut last_jump = BTreeMap::new();
    for (index, item) in body.items.iter().enumerate() {
        if let Some(top) = item.kind.target().map(|label| labels[&label]).filter(|&top| top < index)
        {
            last_jump.insert(top, index);
        }
    }
    // From the last loop to the first, with the outermost ones so far on a stack.
    let mut outermost: Vec<LoopExtent> = Vec::new();
    for (top, end) in last_jump.into_iter().rev() {
        let mut this = LoopExtent { top, end, depth: 1 };
        while let Some(inner) = outermost.pop_if(|inner| inner.top <= this.end) {
            this.end = this.end.max(inner.end);
            this.depth = this.depth.max(inner.depth + 1);
        }
        outermost.push(this);
    }
    outermost.iter().map(|it| it.depth).max().unwrap_or(0)
}

struct LoopExtent {
    top: usize,
    end: usize,
    depth: usize,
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

#[cfg(test)]
mod tests {
    use plsc_ir::code::Frame;
    use plsc_ir::linear::{Item, ItemKind, Label};
    use plsc_ir::{Origin, Path};

    use super::*;

    /// A positive number places that label, and a negative one jumps to it.
    fn depth(code: &[i32]) -> usize {
        let item = |&number: &i32| {
            let kind = if number > 0 { ItemKind::Label } else { ItemKind::Goto };
            Item { kind: kind(Label(number.unsigned_abs())), origin: Origin::NAME }
        };
        let frame = Frame::new(Scope::new(Path::main()));
        loop_depth(&Linear { frame, items: code.iter().map(item).collect() })
    }

    #[test]
    fn loops_that_overlap_count_as_nested() {
        assert_eq!(depth(&[-1, 1]), 0);
        assert_eq!(depth(&[1, -1, 2, -2]), 1);
        assert_eq!(depth(&[1, 2, -2, 3, -3, -1]), 2);
        assert_eq!(depth(&[1, 2, -1, 3, -2, 4, -3, -4]), 4);
    }
}
