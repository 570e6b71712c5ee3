//! The queries give the same results at every grain, for the table as it is and as a student extends it.

use std::sync::Arc;

use plsc_ir::graph::{Exit, Graph};
use plsc_ir::stored::dump::DumpOptions;
use plsc_ir::{Code, Diagnostic, Language, Origin, Source};

use crate::{Compiler, Context, Extras, Grain, Pass, Plan, Run, Stage, Start};

const GRAINS: [Grain; 3] = [Grain::Pass, Grain::Checkpoint, Grain::OneShot];

fn compiler(plan: &Plan, grain: Grain) -> Compiler {
    let text = "var n; procedure halve; n := n / 2; begin ? n; while n > 1 do begin call halve; ! n end end.";
    let start = Start::Text(Arc::new(Source::new("a.pl0", text, Language::Pl0)));
    Compiler::new(start, plan.clone(), Extras { grain, ..Extras::default() })
}

fn optimising() -> Plan {
    Plan::new(DumpOptions { optimise: true, ..DumpOptions::default() })
}

fn with_pass(above: &str, run: fn(&mut Graph, &mut Context<'_>)) -> (Plan, usize) {
    let mut plan = optimising();
    let row = plan.position(above).unwrap();
    plan.passes.insert(row, Pass::new("mine", plan.passes[row].stage, "", Run::OnGraph(run)));
    (plan, row)
}

#[test]
fn every_stage_is_the_same_at_every_grain() {
    let plan = optimising();
    let [fine, coarse, once] = GRAINS.map(|grain| compiler(&plan, grain));
    for pass in (Plan::PARSE..plan.passes.len()).rev() {
        assert_eq!(coarse.program(pass).procedures, fine.program(pass).procedures);
        assert_eq!(once.program(pass).procedures, fine.program(pass).procedures);
    }
}

#[test]
fn the_table_takes_any_number_of_rows() {
    let mut plan = optimising();
    let (row, idle) = (plan.position("tac").unwrap(), Run::OnGraph(|_, _| {}));
    plan.passes.splice(row..row, [Pass::new("idle", Stage::Emit, "", idle); 500]);
    let expected = compiler(&optimising(), Grain::Pass).program(optimising().last());
    assert_eq!(compiler(&plan, Grain::Pass).program(plan.last()).procedures, expected.procedures);
}

#[test]
fn a_warning_from_any_pass_is_given() {
    for above in ["unused", "promote", "ranges", "layout", "tac"] {
        let (plan, row) = with_pass(above, |_, cx| {
            cx.report(Diagnostic::new(Code::Unreachable, Origin::NAME, "mine"));
        });
        for grain in GRAINS {
            let compiler = compiler(&plan, grain);
            assert_eq!(compiler.diagnostics(row - 1), [], "above {above}");
            assert_eq!(compiler.diagnostics(plan.last()).len(), 2, "above {above}");
        }
    }
}

#[test]
fn an_error_from_a_late_pass_stops_the_pipeline_there() {
    for above in ["unused", "promote", "ranges", "tac"] {
        let (plan, row) = with_pass(above, |graph, cx| {
            if graph.frame.scope.path.is_main() {
                cx.report(Diagnostic::new(Code::Limit, Origin::NAME, "mine"));
                // Any later pass would trip over this.
                let entry = graph.entry();
                graph[entry].exit = Exit::Goto(plsc_ir::Id::new(999));
            }
        });
        for grain in GRAINS {
            let compiler = compiler(&plan, grain);
            assert_eq!(compiler.diagnostics(plan.last())[0].message, "mine");
            assert_eq!(compiler.reach(), row);
            assert_eq!(compiler.program(row).procedures.len(), 2);
        }
    }
}
