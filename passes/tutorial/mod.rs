//! The pass that docs/adding-a-pass.md builds. It is in no pipeline, so this test keeps it working.

mod flip;

use std::sync::Arc;

use plsc_ir::{Language, Source, Style};

use crate::{Compiler, Extras, Pass, Plan, Run, Stage, Start};

#[test]
fn flip_does_what_its_comment_shows() {
    let mut plan = Plan::new(Default::default());
    // The row that it takes is, like its own, for an optional pass that removes no form.
    let row = plan.position("foresee").unwrap();
    plan.passes[row] = Pass::new("flip", Stage::Desugar, "", Run::OnTree(flip::run));
    let text = "program p; var n: integer; begin if not (n = 0) then n := 1 else n := 2 end.";
    let start = Start::Text(Arc::new(Source::new("p.pls", text, Language::Pls)));
    let compiler = Compiler::new(start, plan, Extras { remarks: true, ..Extras::default() });

    let program = compiler.program(row);
    assert!(program.verify(compiler.plan().forms_after(row)).is_ok());
    let listing = program.procedures[0].ir.listing(Style::Plain).text;
    assert!(listing.contains("if n = 0 then\n    n := 2\n  else\n    n := 1\n"), "{listing}");
    assert_eq!(compiler.remarks(row, 0)[0].text, "testing `n = 0` needs no `not`");
}
