//! Lists a file's declarations, each under its procedure.

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, SymbolInformation, SymbolKind,
};
use plsc_ir::Origin;

use super::Answer;
use super::document::Compiled;
use super::symbols::{Kind, Symbol};

pub(super) fn symbols(
    file: &Compiled<'_>,
    _: DocumentSymbolParams,
) -> Answer<Option<DocumentSymbolResponse>> {
    let declared = file.symbols().all.iter().filter(|it| !matches!(it.kind, Kind::Implicit));
    if !file.client.nests_symbols {
        return Ok(Some(declared.map(|symbol| flat(file, symbol)).collect::<Vec<_>>().into()));
    }
    // Going backwards, all that a procedure declares is met before its own name.
    let mut members = vec![Vec::new(); file.compilation.compiler.given().procedures.len()];
    let take = |list: &mut Vec<_>| list.drain(..).rev().collect::<Vec<_>>();
    for symbol in declared.rev() {
        let children = match symbol.kind {
            Kind::Procedure(index) => Some(take(&mut members[index])),
            _ => None,
        };
        members[symbol.owner].push(nested(file, symbol, children));
    }
    Ok(Some(take(&mut members[0]).into()))
}

#[expect(deprecated, reason = "the field must be given a value")]
fn nested(
    file: &Compiled<'_>,
    symbol: &Symbol,
    children: Option<Vec<DocumentSymbol>>,
) -> DocumentSymbol {
    DocumentSymbol {
        name: symbol.name.to_string(),
        detail: Some(symbol.describe(file.compilation.compiler.given())),
        kind: kind(file, symbol),
        range: file.text.range(extent(file, symbol)),
        selection_range: file.text.range(symbol.span),
        children,
        tags: None,
        deprecated: None,
    }
}

#[expect(deprecated, reason = "the field must be given a value")]
fn flat(file: &Compiled<'_>, symbol: &Symbol) -> SymbolInformation {
    let owner = file.compilation.compiler.given().procedures[symbol.owner].ir.path();
    SymbolInformation {
        name: symbol.name.to_string(),
        kind: kind(file, symbol),
        location: file.location(extent(file, symbol)),
        container_name: (!owner.is_main()).then(|| owner.name().into()),
        tags: None,
        deprecated: None,
    }
}

fn extent(file: &Compiled<'_>, symbol: &Symbol) -> plsc_ir::Span {
    match symbol.kind {
        Kind::Procedure(index) => file.compilation.compiler.given().span(index, Origin::WHOLE),
        _ => symbol.span,
    }
}

fn kind(file: &Compiled<'_>, symbol: &Symbol) -> SymbolKind {
    match symbol.kind {
        Kind::Variable(_) | Kind::Parameter { .. } | Kind::Implicit => SymbolKind::VARIABLE,
        Kind::Label if file.client.takes_key_symbols => SymbolKind::KEY,
        Kind::Constant(_) | Kind::Label => SymbolKind::CONSTANT,
        Kind::Procedure(_) => SymbolKind::FUNCTION,
        Kind::Type(_) => SymbolKind::CLASS,
        Kind::Field { .. } => SymbolKind::FIELD,
    }
}
