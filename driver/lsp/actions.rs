//! The menu of actions at the cursor: quick fixes, or else the IRs that can be shown.

use lsp_types::request::{ApplyWorkspaceEdit, Request as _};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CodeActionResponse,
    CodeActionTriggerKind, Command, TextDocumentPositionParams, WorkspaceEdit,
};
use serde_json::json;

use super::document::Compiled;
use super::{Answer, diagnostics, show_ir, transport};

/// The command that stands for a quick fix, in an editor whose actions are only commands.
pub(super) const APPLY_FIX: &str = "plsc.applyFix";

pub(super) fn offer(
    file: &Compiled<'_>,
    params: CodeActionParams,
) -> Answer<Option<CodeActionResponse>> {
    let CodeActionParams { text_document, range, context, .. } = params;
    let is_wanted = |kind| {
        // Kinds form a hierarchy, with the empty one at its root.
        let only = context.only.as_ref();
        only.is_none_or(|kinds| kinds.contains(&kind) || kinds.contains(&CodeActionKind::EMPTY))
    };
    let mut actions = Vec::new();
    let can_edit = file.client.takes_action_literals || file.client.applies_edits;
    if can_edit && is_wanted(CodeActionKind::QUICKFIX) {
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
    let form = if file.client.takes_action_literals { Into::into } else { as_command };
    Ok(Some(actions.into_iter().map(form).collect()))
}

fn as_command(CodeAction { title, edit, command, .. }: CodeAction) -> CodeActionOrCommand {
    command.unwrap_or_else(|| Command::new(title, APPLY_FIX.into(), Some(vec![json!(edit)]))).into()
}

pub(super) fn apply_fix(edit: WorkspaceEdit) {
    transport::request(ApplyWorkspaceEdit::METHOD, json!({ "edit": edit }));
}

/// The suggestions whose diagnostic or whose edit is on one of these lines.
fn fixes(file: &Compiled<'_>, lines: std::ops::RangeInclusive<u32>) -> Vec<CodeAction> {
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
            diagnostics: Some(vec![diagnostics::convert(
                diagnostic,
                file.uri,
                file.text,
                file.client,
            )]),
            edit: Some(file.edit([fix.at], &fix.replacement)),
            is_preferred: file.client.takes_preferred_actions.then_some(true),
            ..Default::default()
        })
    };
    file.report().shown().filter_map(action).collect()
}
