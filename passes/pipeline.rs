//! The pipeline. Running, dumping, help, timings, verifying and the explorer all read this table.
//!
//! To add a pass, write its file and give it a row.

use enumset::enum_set as forms;
use plsc_ir::Form::*;
use plsc_ir::{Forms, Style};

use crate::pass::Run::*;
use crate::pass::Stage::*;
use crate::pass::{Need, Pass, When};
use crate::{analyse, desugar, emit, flow, optimise};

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
);

#[rustfmt::skip]
pub static PASSES: &[Pass] = &[
    row!("lex", Syntax, "syntax/lex/mod.rs", Lex),
    row!("parse", Syntax, "syntax/parse/mod.rs", Parse),

    row!("resolve", Analyse, "analyse/resolve/mod.rs", OnTree(analyse::resolve::run);
        removes: forms!(UnresolvedName), introduces: forms!(BoundName | ImplicitTracing),
        needs: Some(Need::Surroundings), style: Style::Bindings),
    row!("typecheck", Analyse, "analyse/typecheck/mod.rs", OnTree(analyse::typecheck::run);
        removes: forms!(UntypedExpression), style: Style::Types),
    row!("coerce", Analyse, "analyse/coerce.rs", OnTree(analyse::coerce::run);
        removes: forms!(ImplicitConversion), introduces: forms!(Conversion), style: Style::Types),

    row!("constants", Desugar, "desugar/constants.rs", OnTree(desugar::constants::run);
        removes: forms!(NamedConstant)),
    row!("foresee", Desugar, "desugar/foresee.rs", OnTree(desugar::foresee::run);
        when: When::Optional),
    row!("updates", Desugar, "desugar/updates.rs", OnTree(desugar::updates::run);
        removes: forms!(Update)),
    row!("for-loops", Desugar, "desugar/for_loops.rs", OnTree(desugar::for_loops::run);
        removes: forms!(For)),
    row!("repeat-loops", Desugar, "desugar/repeat_loops.rs", OnTree(desugar::repeat_loops::run);
        removes: forms!(Repeat)),
    row!("odd", Desugar, "desugar/odd.rs", OnTree(desugar::odd::run);
        removes: forms!(Odd)),
    row!("trace-stores", Desugar, "desugar/trace_stores.rs", OnTree(desugar::trace_stores::run);
        removes: forms!(ImplicitTracing), introduces: forms!(IoPrimitive)),
    row!("io", Desugar, "desugar/io.rs", OnTree(desugar::io::run);
        removes: forms!(IoStatement), introduces: forms!(IoPrimitive)),
    row!("short-circuit", Desugar, "desugar/short_circuit.rs", OnTree(desugar::short_circuit::run);
        removes: forms!(LogicalOperator), introduces: forms!(Conditional)),
    row!("array-copies", Desugar, "desugar/array_copies.rs", OnTree(desugar::array_copies::run);
        removes: forms!(ArrayByValue)),
    row!("bounds-checks", Desugar, "desugar/bounds_checks.rs", OnTree(desugar::bounds_checks::run);
        removes: forms!(ImplicitBoundsCheck), introduces: forms!(BoundsCheck)),
    row!("flatten", Desugar, "desugar/flatten.rs", OnTree(desugar::flatten::run);
        removes: forms!(Subscript), introduces: forms!(Offset)),

    row!("lower", Flow, "flow/lower/mod.rs", TreeToLinear(flow::lower::run);
        removes: forms!(Conditional), introduces: forms!(VariableOperand)),
    row!("cfg", Flow, "flow/cfg.rs", LinearToGraph(flow::cfg::run);
        introduces: forms!(UnreachableBlock)),
    row!("unused", Flow, "flow/unused.rs", OnGraph(flow::unused::run);
        when: When::Optional),
    row!("unreachable", Flow, "flow/unreachable.rs", OnGraph(flow::unreachable::run);
        removes: forms!(UnreachableBlock)),
    row!("unassigned", Flow, "flow/unassigned.rs", OnGraph(flow::unassigned::run);
        when: When::Optional),

    row!("inline", Optimise, "optimise/inline.rs", OnGraph(optimise::inline::run);
        when: When::Optional, needs: Some(Need::Bodies)),
    row!("promote", Optimise, "optimise/promote.rs", OnGraph(optimise::promote::run);
        when: When::Optional, needs: Some(Need::Effects)),
    row!("load-store", Optimise, "optimise/load_store.rs", OnGraph(optimise::load_store::run);
        when: When::Optimising, removes: forms!(VariableOperand)),
    row!("rotate", Optimise, "optimise/rotate.rs", OnGraph(optimise::rotate::run);
        when: When::Optional),
    row!("ssa", Optimise, "optimise/ssa.rs", OnGraph(optimise::ssa::run);
        when: When::Optional, introduces: forms!(Phi)),
    row!("propagate", Optimise, "optimise/propagate.rs", OnGraph(optimise::propagate::run);
        when: When::InSsa),
    row!("simplify", Optimise, "optimise/simplify.rs", OnGraph(optimise::simplify::run);
        when: When::InSsa),
    row!("copies", Optimise, "optimise/copies.rs", OnGraph(optimise::copies::run);
        when: When::InSsa),
    row!("value-numbers", Optimise, "optimise/value_numbers.rs", OnGraph(optimise::value_numbers::run);
        when: When::InSsa, needs: Some(Need::Effects)),
    row!("ranges", Optimise, "optimise/ranges.rs", OnGraph(optimise::ranges::run);
        when: When::InSsa),
    row!("hoist", Optimise, "optimise/hoist.rs", OnGraph(optimise::hoist::run);
        when: When::InSsa, needs: Some(Need::Effects)),
    row!("dead-code", Optimise, "optimise/dead_code.rs", OnGraph(optimise::dead_code::run);
        when: When::InSsa),
    row!("clean-cfg", Optimise, "optimise/clean_cfg.rs", OnGraph(optimise::clean_cfg::run);
        when: When::InSsa),
    row!("leave-ssa", Optimise, "optimise/leave_ssa.rs", OnGraph(optimise::leave_ssa::run);
        when: When::LeavingSsa, removes: forms!(Phi)),

    row!("layout", Emit, "emit/layout.rs", OnGraph(emit::layout::run);
        when: When::Optional),
    row!("designate", Emit, "emit/designate.rs", OnGraph(emit::designate::run);
        removes: forms!(Undesignated), needs: Some(Need::Numbers)),
    row!("tac", Emit, "emit/tac.rs", GraphToLinear(emit::tac::run);
        style: Style::ThreeAddress),
];

pub fn find(name: &str) -> Option<&'static Pass> {
    PASSES.iter().find(|pass| pass.name == name)
}
