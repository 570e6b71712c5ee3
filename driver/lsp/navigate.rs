//! Goes from a name to its declaration, or to its uses.

use lsp_types::{GotoDefinitionParams, GotoDefinitionResponse, Location, ReferenceParams};

use super::Answer;
use super::document::Compiled;
use super::symbols::Kind;

pub(super) fn definition(
    file: &Compiled<'_>,
    params: GotoDefinitionParams,
) -> Answer<Option<GotoDefinitionResponse>> {
    let name = file.name_at(&params.text_document_position_params);
    Ok(name.map(|name| file.location(file.symbols().all[name.symbol].span).into()))
}

pub(super) fn references(
    file: &Compiled<'_>,
    params: ReferenceParams,
) -> Answer<Option<Vec<Location>>> {
    let Some(name) = file.name_at(&params.text_document_position) else { return Ok(None) };
    let symbol = &file.symbols().all[name.symbol];
    let wants_all = params.context.include_declaration || matches!(symbol.kind, Kind::Implicit);
    let spans = file.symbols().spans_of(name.symbol).filter(|&it| wants_all || it != symbol.span);
    Ok(Some(spans.map(|span| file.location(span)).collect()))
}
