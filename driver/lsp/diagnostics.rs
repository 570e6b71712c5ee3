//! Errors and warnings, as the protocol has them.

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location,
    NumberOrString, PublishDiagnosticsParams, Uri,
};
use plsc_ir::{Code, Span};

use super::Settings;
use super::client::Client;
use super::document::Document;
use super::text::Text;

/// The ones that `plsc check` would show, and then its notes.
pub(super) fn of(
    document: &mut Document,
    settings: &Settings<'_>,
    client: &Client,
) -> PublishDiagnosticsParams {
    let report = document.report(settings);
    let Document { uri, text, version, .. } = &*document;
    // Those of a dump point into the source that it holds, which the editor does not have.
    let is_of_text = report.source.text.len() == text.as_str().len();
    let shown = report.shown().map(|it| match is_of_text {
        true => convert(it, uri, text, client),
        false => convert(&it.clone().located(|_| Span::default()), uri, text, client),
    });
    let notes = report.notes().into_iter().map(|message| Diagnostic {
        severity: Some(DiagnosticSeverity::INFORMATION),
        source: Some("plsc".into()),
        message,
        ..Default::default()
    });
    let version = client.takes_diagnostic_versions.then_some(*version);
    PublishDiagnosticsParams::new(uri.clone(), shown.chain(notes).collect(), version)
}

pub(super) fn convert(
    diagnostic: &plsc_ir::Diagnostic,
    uri: &Uri,
    text: &Text,
    client: &Client,
) -> Diagnostic {
    let plsc_ir::Diagnostic { code, message, at, related, help, .. } = diagnostic;
    let has_related = client.takes_related_information && !related.is_empty();
    let is_unnecessary = matches!(code, Code::Unused | Code::Unreachable);
    let related = related.iter().map(|(at, label)| DiagnosticRelatedInformation {
        location: Location::new(uri.clone(), text.range(*at)),
        message: label.clone(),
    });
    Diagnostic {
        range: text.range(*at),
        severity: Some(match diagnostic.is_error() {
            true => DiagnosticSeverity::ERROR,
            false => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(code.id().into())),
        source: Some("plsc".into()),
        message: help.as_ref().map_or(message.clone(), |help| format!("{message}\nhelp: {help}")),
        related_information: has_related.then(|| related.collect()),
        tags: (is_unnecessary && client.takes_unnecessary_tag)
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}
