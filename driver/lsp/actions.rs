//! The menu of actions at the cursor: quick fixes, or else the IRs that can be shown.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, CodeActionTriggerKind,
    TextDocumentPositionParams,
};

use super::document::Snapshot;
use super::{Answer, diagnostics, show_ir};

pub(super) fn offer(
    file: &Snapshot<'_>,
    params: CodeActionParams,
) -> Answer<Option<CodeActionResponse>> {
    let CodeActionParams { text_document, range, context, .. } = params;
    let is_wanted = |kind| context.only.as_ref().is_none_or(|kinds| kinds.contains(&kind));
    let mut actions = Vec::new();
    if is_wanted(CodeActionKind::QUICKFIX) {
        actions = fixes(file, range.start.line..=range.end.line);
    }
    // An editor that asks by itself would show a light bulb on every line.
    let is_asked = context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
    if actions.is_empty() && is_asked && is_wanted(CodeActionKind::SOURCE) {
        let commands =
            show_ir::commands(file, TextDocumentPositionParams::new(text_document, range.start));
        actions.extend(commands.into_iter().map(|command| CodeAction {
            title: command.title.clone(),
            kind: Some(CodeActionKind::SOURCE),
            command: Some(command),
            ..Default::default()
        }));
    }
    Ok(Some(actions.into_iter().map(Into::into).collect()))
}

/// The suggestions whose diagnostic or whose edit is on one of these lines.
fn fixes(file: &Snapshot<'_>, lines: std::ops::RangeInclusive<u32>) -> Vec<CodeAction> {
    let is_near = |span| {
        let range = file.text.range(span);
        range.start.line <= *lines.end() && *lines.start() <= range.end.line
    };
    let action = |diagnostic: &plsc_ir::Diagnostic| {
        let fix =
            diagnostic.fix.as_ref().filter(|fix| is_near(diagnostic.at) || is_near(fix.at))?;
        Some(CodeAction {
            title: diagnostic.help.clone()?,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostics::convert(diagnostic, file.uri, file.text)]),
            edit: Some(file.edit([fix.at], &fix.replacement)),
            is_preferred: Some(true),
            ..Default::default()
        })
    };
    file.report().shown().filter_map(action).collect()
}
