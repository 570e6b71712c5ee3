//! Tells a name's type, its owner, and how three-address code spells it.

use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};
use plsc_ir::Program;
use plsc_ir::code::Designators;

use plsc_passes::count;

use super::Answer;
use super::document::Compiled;
use super::symbols::{Kind, Symbol};

pub(super) fn hover(file: &Compiled<'_>, params: HoverParams) -> Answer<Option<Hover>> {
    let Some(name) = file.name_at(&params.text_document_position_params) else { return Ok(None) };
    let (symbol, program) = (&file.symbols().all[name.symbol], file.compilation.compiler.given());
    let (declaration, facts) = (symbol.describe(program), facts(symbol, program));
    let contents = match file.client.prefers_markdown {
        true => MarkupContent {
            kind: MarkupKind::Markdown,
            value: format!("```pascal\n{declaration}\n```\n{facts}"),
        },
        false => {
            MarkupContent { kind: MarkupKind::PlainText, value: format!("{declaration}\n{facts}") }
        }
    };
    let range = Some(file.text.range(name.span));
    Ok(Some(Hover { contents: HoverContents::Markup(contents), range }))
}

fn facts(symbol: &Symbol, program: &Program) -> String {
    let owner = program.procedures[symbol.owner].ir.path();
    let designators = Designators {
        numbers: [(owner.clone(), symbol.owner as u32 + 1)].into(),
        significant: program.source.language.rules().significant,
        keeps_case: program.source.language.rules().is_case_sensitive,
    };
    let what = match symbol.kind {
        Kind::Constant(plsc_ir::Constant::Boolean(_)) => {
            return format!("A Boolean constant of `{owner}`.");
        }
        Kind::Constant(_) => return format!("An integer constant of `{owner}`."),
        Kind::Type(ref shape) => {
            return format!(
                "A type of `{owner}`, which takes {}.",
                count(shape.cells() as usize, "cell")
            );
        }
        Kind::Field { offset, .. } => return format!("A field, at offset {offset} in its record."),
        Kind::Label => return format!("A label of `{owner}`."),
        Kind::Variable(_) => "A variable of",
        Kind::Parameter { .. } => "A parameter of",
        Kind::Implicit => "Not declared, so a variable of",
        Kind::Procedure(_) => "Declared in",
    };
    let spelling = designators.spell(owner, &symbol.name);
    format!("{what} `{owner}`. In three-address code it is `{spelling}`.")
}
