//! Offers the names in scope, the innermost first, and then the language's keywords.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse};
use plsc_ir::tokens::{Flaw, Token, TokenKind};
use plsc_ir::{Language, Name};
use rustc_hash::FxHashSet;

use super::document::Compiled;
use super::symbols::{Kind, Symbol};
use super::{Answer, cursor};

pub(super) fn complete(
    file: &Compiled<'_>,
    params: CompletionParams,
) -> Answer<Option<CompletionResponse>> {
    let offset = file.text.offset(params.text_document_position.position);
    let mut items = Vec::new();
    if let Some(record) = record_before(file, offset) {
        let is_member = |symbol: &&Symbol| matches!(&symbol.kind, Kind::Field { record: own, .. } if own == record);
        items.extend(file.symbols().all.iter().filter(is_member).map(|symbol| item(file, symbol)));
    } else if !is_in_prose(file, offset) {
        items.extend(in_scope(file, offset).map(|symbol| item(file, symbol)));
        let language = file.compilation.source().language;
        let predeclared =
            plsc_passes::predeclared_names().filter(|_| language.rules().has_universe);
        let is_free = |name: &&str| items.iter().all(|it| it.label != *name);
        let predeclared: Vec<_> = predeclared.filter(is_free).collect();
        items.extend(
            predeclared
                .into_iter()
                .map(|name| CompletionItem::new_simple(name.into(), "built in".into())),
        );
        items.extend(keywords(language));
    }
    for (rank, item) in items.iter_mut().enumerate() {
        item.sort_text = Some(format!("{rank:08}"));
    }
    Ok(Some(items.into()))
}

/// The type of the record, if a cursor is after its `.` or in the name that follows that.
fn record_before<'a>(file: &'a Compiled<'_>, offset: usize) -> Option<&'a Name> {
    let compiler = &file.compilation.compiler;
    let (mut index, kind) = cursor::token_before(compiler, offset as u32)?;
    let span = cursor::tokens(compiler).list[index].span;
    if kind == TokenKind::Name && span.touches(offset) {
        (index, _) = cursor::token_before(compiler, span.start)?;
    }
    file.symbols().selections.get(&index)
}

/// Whether a cursor is inside a comment or a string.
fn is_in_prose(file: &Compiled<'_>, offset: usize) -> bool {
    let mut before = cursor::tokens_up_to(&file.compilation.compiler, offset);
    let Some(&Token { kind, flaw, span }) = before.find(|it| (it.span.start as usize) < offset)
    else {
        return false;
    };
    let text = &file.text.as_str()[span.range()];
    let is_open =
        flaw == Some(Flaw::Unterminated) || text.starts_with('#') || text.starts_with("//");
    matches!(kind, TokenKind::Comment | TokenKind::StringLiteral | TokenKind::CharLiteral)
        && offset < span.end as usize + usize::from(is_open)
}

fn in_scope<'a>(file: &'a Compiled<'_>, offset: usize) -> impl Iterator<Item = &'a Symbol> {
    let (compiler, symbols) = (&file.compilation.compiler, file.symbols());
    // What is typed goes with the token before it, not with a `;` that ends the procedure.
    let from = cursor::procedure_at(compiler, offset.saturating_sub(1));
    let declared = compiler.outline().visible(compiler.given().procedures[from].ir.path());
    // The word being typed is itself an implicit variable, but no use to offer.
    let is_other =
        |symbol: &&Symbol| matches!(symbol.kind, Kind::Implicit) && !symbol.span.touches(offset);
    let implicit: Vec<_> = symbols.all.iter().filter(is_other).map(|it| it.name.clone()).collect();
    let names = declared.map(Name::new).chain(implicit);
    let mut seen = FxHashSet::default();
    let found = names.filter_map(move |name| symbols.find(compiler, from, name));
    let is_usable = move |it: &&Symbol| !matches!(it.kind, Kind::Label) || it.owner == from;
    found.filter(move |&id| seen.insert(id)).map(|id| &symbols.all[id]).filter(is_usable)
}

fn item(file: &Compiled<'_>, symbol: &Symbol) -> CompletionItem {
    CompletionItem {
        label: symbol.name.to_string(),
        detail: Some(symbol.describe(file.compilation.compiler.given())),
        kind: Some(match symbol.kind {
            Kind::Variable(_) | Kind::Parameter { .. } | Kind::Implicit => {
                CompletionItemKind::VARIABLE
            }
            Kind::Constant(_) if file.client.takes_constant_completions => {
                CompletionItemKind::CONSTANT
            }
            Kind::Constant(_) => CompletionItemKind::VALUE,
            Kind::Label => CompletionItemKind::REFERENCE,
            Kind::Type(_) => CompletionItemKind::CLASS,
            Kind::Field { .. } => CompletionItemKind::FIELD,
            Kind::Procedure(_) => CompletionItemKind::FUNCTION,
        }),
        ..Default::default()
    }
}

fn keywords(language: Language) -> impl Iterator<Item = CompletionItem> {
    plsc_passes::keywords(language).iter().map(move |keyword| CompletionItem {
        label: match language {
            Language::Pl22 | Language::Oberon0 => keyword.spelling().to_uppercase(),
            _ => keyword.spelling().into(),
        },
        kind: Some(CompletionItemKind::KEYWORD),
        ..Default::default()
    })
}
