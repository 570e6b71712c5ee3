//! The pipeline. Running, dumping, help, timings, verifying and the explorer all read this table.
//!
//! To add a pass, write its file and give it a row. [`Pass`] says what a row can hold.

use enumset::enum_set as forms;
use plsc_ir::Form::*;
use plsc_ir::{Forms, Language, Style};

use crate::pass::Run::*;
use crate::pass::Stage::*;
use crate::pass::When::*;
use crate::pass::{Pass, ProgramFact};
use crate::{analyse, desugar, emit, flow, optimise, pcode, quads, riscv};

/// `row!(name, stage, file, function; what differs from the usual)`
macro_rules! row {
    ($name:literal, $stage:expr, $file:literal, $run:expr $(; $($field:ident: $value:expr),+)?) => {
        Pass { $($($field: $value,)+)? ..Pass::new($name, $stage, include_str!($file), $run) }
    };
}

/// What the parser may write.
pub(crate) const SOURCE_FORMS: Forms = forms!(
    UnresolvedName
        | UntypedExpression
        | ImplicitConversion
        | NamedConstant
        | Update
        | For
        | Repeat
        | Odd
        | IoStatement
        | LogicalOperator
        | ArrayByValue
        | ImplicitBoundsCheck
        | Subscript
        | Undesignated
        | DeclaredType
        | EuclideanDivision
        | Case
        | Elsif
);

/// The main line, from text to three-address code.
#[rustfmt::skip]
pub static PASSES: &[Pass] = &[
    row!("lex", Syntax, "syntax/lex/mod.rs", Lex),
    row!("parse", Syntax, "syntax/parse/mod.rs", Parse),

    row!("resolve", Analyse, "analyse/resolve/mod.rs", OnTree(analyse::resolve::run);
        removes: forms!(UnresolvedName), introduces: forms!(BoundName | ImplicitTracing | Builtin),
        reads: Some(ProgramFact::Surroundings), style: Style::Bindings),
    row!("typecheck", Analyse, "analyse/typecheck/mod.rs", OnTree(analyse::typecheck::run);
        needs: &["resolve"], removes: forms!(UntypedExpression), style: Style::Types),
    row!("coerce", Analyse, "analyse/coerce.rs", OnTree(analyse::coerce::run);
        needs: &["typecheck"], removes: forms!(ImplicitConversion), introduces: forms!(Conversion),
        style: Style::Types),

    row!("constants", Desugar, "desugar/constants.rs", OnTree(desugar::constants::run);
        removes: forms!(NamedConstant)),
    row!("foresee", Desugar, "desugar/foresee.rs", OnTree(desugar::foresee::run);
        when: Optional, needs: &["constants"]),
    // Afterwards `foresee` would see a division twice.
    row!("div-mod", Desugar, "desugar/div_mod.rs", OnTree(desugar::div_mod::run);
        after: &["foresee"], removes: forms!(EuclideanDivision), introduces: forms!(Let | Conditional)),
    row!("case", Desugar, "desugar/case.rs", OnTree(desugar::case::run);
        removes: forms!(Case)),
    row!("elsif", Desugar, "desugar/elsif.rs", OnTree(desugar::elsif::run);
        needs: &["case"], removes: forms!(Elsif)),
    row!("updates", Desugar, "desugar/updates.rs", OnTree(desugar::updates::run);
        removes: forms!(Update)),
    // It copies the counter, which `foresee` would then warn of four times.
    row!("for-loops", Desugar, "desugar/for_loops.rs", OnTree(desugar::for_loops::run);
        needs: &["constants"], after: &["foresee"], removes: forms!(For)),
    row!("repeat-loops", Desugar, "desugar/repeat_loops.rs", OnTree(desugar::repeat_loops::run);
        removes: forms!(Repeat)),
    row!("odd", Desugar, "desugar/odd.rs", OnTree(desugar::odd::run);
        removes: forms!(Odd)),
    // The assignments that `updates` and `for-loops` make are traced, and those of `io` are not.
    row!("trace-stores", Desugar, "desugar/trace_stores.rs", OnTree(desugar::trace_stores::run);
        needs: &["updates", "for-loops"], removes: forms!(ImplicitTracing),
        introduces: forms!(IoPrimitive)),
    row!("io", Desugar, "desugar/io.rs", OnTree(desugar::io::run);
        after: &["trace-stores"], removes: forms!(IoStatement), introduces: forms!(IoPrimitive)),
    row!("built-ins", Desugar, "desugar/built_ins.rs", OnTree(desugar::built_ins::run);
        after: &["trace-stores"], removes: forms!(Builtin), introduces: forms!(IoPrimitive | Conditional)),
    // `repeat-loops` writes a `not`, and `case` an `or`.
    row!("short-circuit", Desugar, "desugar/short_circuit.rs", OnTree(desugar::short_circuit::run);
        needs: &["repeat-loops", "case"], removes: forms!(LogicalOperator), introduces: forms!(Conditional)),
    // Stores of Booleans are not traced.
    row!("booleans", Desugar, "desugar/booleans.rs", OnTree(desugar::booleans::run);
        needs: &["built-ins"], after: &["trace-stores"], introduces: forms!(Conditional)),
    row!("array-copies", Desugar, "desugar/array_copies.rs", OnTree(desugar::array_copies::run);
        removes: forms!(ArrayByValue)),
    row!("bounds-checks", Desugar, "desugar/bounds_checks.rs", OnTree(desugar::bounds_checks::run);
        needs: &["constants", "for-loops"], removes: forms!(ImplicitBoundsCheck),
        introduces: forms!(BoundsCheck)),
    row!("records", Desugar, "desugar/records.rs", OnTree(desugar::records::run);
        needs: &["booleans", "bounds-checks"], removes: forms!(DeclaredType), introduces: forms!(Offset)),
    row!("flatten", Desugar, "desugar/flatten.rs", OnTree(desugar::flatten::run);
        needs: &["bounds-checks", "records"], removes: forms!(Subscript), introduces: forms!(Offset)),

    row!("lower", Flow, "flow/lower/mod.rs", TreeToLinear(flow::lower::run);
        needs: &["div-mod", "elsif", "odd", "io", "built-ins", "short-circuit", "array-copies", "flatten"],
        removes: forms!(Conditional | Let), introduces: forms!(VariableOperand)),
    row!("cfg", Flow, "flow/cfg.rs", LinearToGraph(flow::cfg::run);
        introduces: forms!(UnreachableBlock)),
    row!("unused", Flow, "flow/unused.rs", OnGraph(flow::unused::run);
        when: Optional),
    // To `unused`, a use in unreachable code counts.
    row!("unreachable", Flow, "flow/unreachable.rs", OnGraph(flow::unreachable::run);
        after: &["unused"], removes: forms!(UnreachableBlock)),
    row!("unassigned", Flow, "flow/unassigned.rs", OnGraph(flow::unassigned::run);
        when: Optional, needs: &["unreachable"]),

    row!("value-result", Optimise, "optimise/value_result.rs", OnGraph(optimise::value_result::run);
        when: OptimisingMore, needs: &["unreachable"], reads: Some(ProgramFact::ValueResults)),
    row!("inline", Optimise, "optimise/inline/mod.rs", OnGraph(optimise::inline::run);
        when: Optional, needs: &["unreachable"], reads: Some(ProgramFact::Bodies)),
    // A procedure with a loop would not be inlined into itself.
    row!("tail-calls", Optimise, "optimise/tail_calls.rs", OnGraph(optimise::tail_calls::run);
        when: OptimisingMore, needs: &["unreachable"], after: &["value-result", "inline"]),
    row!("promote", Optimise, "optimise/promote/mod.rs", OnGraph(optimise::promote::run);
        when: Optional, after: &["inline"], reads: Some(ProgramFact::Effects)),
    row!("load-store", Optimise, "optimise/load_store.rs", OnGraph(optimise::load_store::run);
        when: Optimising, after: &["promote"], removes: forms!(VariableOperand)),
    row!("rotate", Optimise, "optimise/rotate.rs", OnGraph(optimise::rotate::run);
        when: Optional),
    // `inline`, `promote` and `rotate` all assign temporaries more than once.
    row!("ssa", Optimise, "optimise/ssa.rs", OnGraph(optimise::ssa::run);
        when: Optional, needs: &["unreachable", "load-store"], helped_by: &["promote"],
        after: &["inline", "rotate"], introduces: forms!(Phi)),
    row!("propagate", Optimise, "optimise/propagate.rs", OnGraph(optimise::propagate::run);
        when: Optional, needs: &["ssa"]),
    row!("simplify", Optimise, "optimise/simplify.rs", OnGraph(optimise::simplify::run);
        when: Optional, needs: &["ssa"], after: &["propagate"]),
    row!("copies", Optimise, "optimise/copies.rs", OnGraph(optimise::copies::run);
        when: Optional, needs: &["ssa"], after: &["simplify"]),
    row!("value-numbers", Optimise, "optimise/value_numbers/mod.rs", OnGraph(optimise::value_numbers::run);
        when: Optional, needs: &["ssa"], after: &["copies"], reads: Some(ProgramFact::Effects)),
    // Two inputs of a phi may now be one value.
    row!("copies-2", Optimise, "optimise/copies.rs", OnGraph(optimise::copies::run);
        when: Optional, needs: &["ssa"], after: &["value-numbers"]),
    row!("ranges", Optimise, "optimise/ranges.rs", OnGraph(optimise::ranges::run);
        when: Optional, needs: &["ssa"], after: &["value-numbers"]),
    // What has lost its check can leave the loop.
    row!("hoist", Optimise, "optimise/hoist.rs", OnGraph(optimise::hoist::run);
        when: Optional, needs: &["ssa"], helped_by: &["rotate"], after: &["ranges"],
        reads: Some(ProgramFact::Effects)),
    row!("dead-code", Optimise, "optimise/dead_code.rs", OnGraph(optimise::dead_code::run);
        when: Optional, needs: &["ssa"], after: &["ranges"]),
    // It removes the preheaders that are still empty.
    row!("clean-cfg", Optimise, "optimise/clean_cfg.rs", OnGraph(optimise::clean_cfg::run);
        when: Optional, needs: &["ssa"], after: &["hoist", "dead-code"]),
    // A branch that has become a jump no longer needs its operands.
    row!("dead-code-2", Optimise, "optimise/dead_code.rs", OnGraph(optimise::dead_code::run);
        when: Optional, needs: &["ssa"], after: &["clean-cfg"]),
    row!("version-loops", Optimise, "optimise/version_loops/mod.rs", OnGraph(optimise::version_loops::run);
        when: OptimisingMore, needs: &["ssa"], helped_by: &["rotate", "copies", "hoist"], after: &["ranges", "clean-cfg"]),
    row!("reassociate", Optimise, "optimise/reassociate.rs", OnGraph(optimise::reassociate::run);
        when: OptimisingMore, needs: &["ssa"], helped_by: &["ranges", "version-loops"]),
    // More has lost its check, and more is alike.
    row!("hoist-2", Optimise, "optimise/hoist.rs", OnGraph(optimise::hoist::run);
        when: OptimisingMore, needs: &["ssa"], after: &["reassociate"], reads: Some(ProgramFact::Effects)),
    row!("value-numbers-2", Optimise, "optimise/value_numbers/mod.rs", OnGraph(optimise::value_numbers::run);
        when: OptimisingMore, needs: &["ssa"], after: &["hoist-2"], reads: Some(ProgramFact::Effects)),
    // The passes below count instructions.
    row!("dead-code-3", Optimise, "optimise/dead_code.rs", OnGraph(optimise::dead_code::run);
        when: OptimisingMore, needs: &["ssa"], after: &["value-numbers-2"]),
    row!("if-convert", Optimise, "optimise/if_convert/mod.rs", OnGraph(optimise::if_convert::run);
        when: OptimisingMore, needs: &["ssa"], helped_by: &["copies", "value-numbers"], after: &["version-loops"]),
    row!("vectorise", Optimise, "optimise/vectorise/mod.rs", OnGraph(optimise::vectorise::run);
        when: OptimisingMore, needs: &["ssa"], helped_by: &["version-loops"], after: &["hoist-2"],
        reads: Some(ProgramFact::Effects)),
    row!("strength-reduce", Optimise, "optimise/strength_reduce.rs", OnGraph(optimise::strength_reduce::run);
        when: OptimisingMore, needs: &["ssa"], helped_by: &["version-loops"]),
    row!("unroll", Optimise, "optimise/unroll.rs", OnGraph(optimise::unroll::run);
        when: OptimisingMore, needs: &["ssa"], helped_by: &["version-loops"], after: &["if-convert", "vectorise"]),
    row!("copies-3", Optimise, "optimise/copies.rs", OnGraph(optimise::copies::run);
        when: OptimisingMore, needs: &["ssa"], after: &["unroll"]),
    row!("dead-code-4", Optimise, "optimise/dead_code.rs", OnGraph(optimise::dead_code::run);
        when: OptimisingMore, needs: &["ssa"], after: &["strength-reduce", "copies-3"]),
    row!("leave-ssa", Optimise, "optimise/leave_ssa/mod.rs", OnGraph(optimise::leave_ssa::run);
        needs: &["ssa"], removes: forms!(Phi)),

    row!("layout", Emit, "emit/layout.rs", OnGraph(emit::layout::run);
        when: Optional, after: &["leave-ssa"]),
    row!("designate", Emit, "emit/designate.rs", OnGraph(emit::designate::run);
        after: &["inline"], removes: forms!(Undesignated), reads: Some(ProgramFact::Numbers)),
    row!("tac", Emit, "emit/tac.rs", GraphToLinear(emit::tac::run);
        needs: &["designate"], after: &["leave-ssa", "layout"], style: Style::ThreeAddress),
];

/// The ways to other machines.
#[rustfmt::skip]
pub static BRANCHES: &[Branch] = &[
    Branch { name: "pcode", leaves_after: "coerce", language: Some(Language::Pl0), passes: &[
        row!("postfix", Emit, "pcode/postfix.rs", TreeToPcode(pcode::postfix::run);
            introduces: forms!(NamedCell | CodeLabel)),
        row!("addressing", Emit, "pcode/addressing.rs", OnPcode(pcode::addressing::run);
            removes: forms!(NamedCell), reads: Some(ProgramFact::OuterOffsets)),
        row!("pcode", Emit, "pcode/assemble.rs", OnPcode(pcode::assemble::run);
            removes: forms!(CodeLabel), reads: Some(ProgramFact::BlockAddresses)),
    ]},
    Branch { name: "quads", leaves_after: "coerce", language: Some(Language::Pl22), passes: &[
        row!("quadruples", Emit, "quads/quadruples/mod.rs", TreeToQuads(quads::quadruples::run);
            introduces: forms!(CodeLabel)),
        row!("symbol-order", Emit, "quads/symbol_order.rs", OnQuads(quads::symbol_order::run);
            reads: Some(ProgramFact::Sightings)),
        row!("quads", Emit, "quads/backpatch.rs", OnQuads(quads::backpatch::run);
            removes: forms!(CodeLabel)),
    ]},
    Branch { name: "riscv", leaves_after: "tac", language: None, passes: &[
        row!("static-links", Emit, "riscv/static_links.rs", OnLinear(riscv::static_links::run);
            introduces: forms!(StaticLink), reads: Some(ProgramFact::SharedOffsets)),
        row!("select", Emit, "riscv/select/mod.rs", LinearToRiscv(riscv::select::run);
            removes: forms!(StaticLink),
            introduces: forms!(VirtualRegister | UnallocatedValue | WholeCall | NamedSlot | FarOffset)),
        row!("allocate", Emit, "riscv/allocate/mod.rs", OnRiscv(riscv::allocate::run);
            removes: forms!(UnallocatedValue)),
        row!("convention", Emit, "riscv/convention.rs", OnRiscv(riscv::convention::run);
            removes: forms!(WholeCall)),
        row!("spill-code", Emit, "riscv/spill_code.rs", OnRiscv(riscv::spill_code::run);
            removes: forms!(VirtualRegister)),
        row!("frames", Emit, "riscv/frames.rs", OnRiscv(riscv::frames::run);
            removes: forms!(NamedSlot)),
        row!("relax", Emit, "riscv/relax.rs", OnRiscv(riscv::relax::run);
            removes: forms!(FarOffset)),
        row!("riscv", Emit, "riscv/peephole.rs", OnRiscv(riscv::peephole::run)),
    ]},
];

/// Passes that leave the main line.
pub struct Branch {
    /// Its last pass has this name too.
    pub name: &'static str,
    pub leaves_after: &'static str,
    /// The source language that it is for, if only one.
    pub language: Option<Language>,
    pub passes: &'static [Pass],
}

impl Branch {
    /// The branch that a row is on, unless it is on the main line.
    pub fn of(row: &str) -> Option<&'static Self> {
        BRANCHES.iter().find(|branch| branch.passes.iter().any(|pass| pass.name == row))
    }
    /// All the rows from text to the end of this branch.
    pub fn route(&self) -> Vec<Pass> {
        let shared = PASSES.iter().position(|pass| pass.name == self.leaves_after);
        [&PASSES[..=shared.expect("a branch leaves after a row of the main line")], self.passes]
            .concat()
    }
}

/// The route that has a row: the main line, unless the row is on a branch.
pub fn route_to(name: &str) -> Vec<Pass> {
    Branch::of(name).map_or_else(|| PASSES.to_vec(), Branch::route)
}

/// The main line, and then each branch.
pub fn all_passes() -> impl Iterator<Item = &'static Pass> + Clone {
    PASSES.iter().chain(BRANCHES.iter().flat_map(|branch| branch.passes))
}

/// The row with a name, or else the first whose pass has it as a textbook name.
pub fn find(name: &str) -> Option<&'static Pass> {
    let exact = all_passes().find(|pass| pass.name == name);
    exact.or_else(|| all_passes().find(|pass| pass.is_called(name)))
}

impl Pass {
    /// Whether this pass's row is above another's.
    pub fn precedes(&self, other: &Self) -> bool {
        let row = |pass: &Self| all_passes().position(|it| it.name == pass.name);
        row(self) < row(other)
    }
}

#[cfg(test)]
mod tests;
