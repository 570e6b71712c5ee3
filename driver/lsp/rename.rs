//! Renames a symbol, unless that would change what any name in the program means.
//!
//! Rather than foresee each way in which it could, this makes the edit on a copy and compares.

use std::sync::Arc;

use lsp_server::ErrorCode;
use lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, WorkspaceEdit};
use plsc_ir::tokens::{Flaw, Token, TokenKind, Tokens};
use plsc_ir::{Language, Name, Source, Span};
use plsc_passes::{Compiler, Extras, Start};
use rustc_hash::FxHashMap;

use super::document::Compiled;
use super::symbols::{Kind, Symbol, SymbolId, Symbols};
use super::{Answer, cursor, refusal};

pub(super) fn prepare(
    file: &Compiled<'_>,
    params: TextDocumentPositionParams,
) -> Answer<Option<PrepareRenameResponse>> {
    Ok(file.name_at(&params).map(|name| PrepareRenameResponse::Range(file.text.range(name.span))))
}

pub(super) fn rename(file: &Compiled<'_>, params: RenameParams) -> Answer<Option<WorkspaceEdit>> {
    let refuse = |reason| refusal(ErrorCode::RequestFailed, reason);
    let name = file.name_at(&params.text_document_position);
    let symbol = name.ok_or_else(|| refuse("there is no declared name here".into()))?.symbol;
    let new_name =
        spelling(&params.new_name, file.compilation.source().language).map_err(refuse)?;
    let objection = doubt(file, symbol)
        .or_else(|| clash(file, symbol, &new_name))
        .or_else(|| capture(file, symbol, &new_name));
    match objection {
        Some(reason) => Err(refuse(reason)),
        None => Ok(Some(file.edit(file.symbols().spans_of(symbol), &new_name))),
    }
}

/// The text as a name, if the language's lexer takes it for one.
fn spelling(text: &str, language: Language) -> Result<Name, String> {
    let Token { kind, flaw, span } =
        plsc_passes::lex(Arc::new(Source::new("", text, language))).list[0];
    match (kind, flaw) {
        _ if span != Span::new(0, text.len()) => {}
        (TokenKind::Name, None) => return Ok(Name::new(text)),
        (TokenKind::Name, Some(Flaw::TooLong)) => {
            return Err(format!("a name has at most {} characters", Tokens::NAME_LENGTH));
        }
        _ if kind.is_keyword() => return Err(format!("`{text}` is a keyword of {language}")),
        _ => {}
    }
    Err(format!("`{text}` is not a name in {language}"))
}

/// Objects if the name stands in a broken declaration, which may be that of a namesake.
fn doubt(file: &Compiled<'_>, symbol: SymbolId) -> Option<String> {
    let (program, declared) = (file.compilation.compiler.given(), &file.symbols().all[symbol]);
    let is_doubtful = |span: &Span| {
        let index = cursor::procedure_around(program, span.start);
        let tree = program.procedures[index].ir.as_tree().filter(|tree| tree.scope.incomplete);
        *span != declared.span
            && tree
                .is_some_and(|tree| span.start < program.span(index, tree[tree.body].origin).start)
    };
    let line = line_of(file, file.symbols().spans_of(symbol).find(is_doubtful)?);
    Some(format!(
        "line {line} may declare another `{}`; mend the syntax error there first",
        declared.name
    ))
}

/// Objects if the symbol's own scope has the new name already.
fn clash(file: &Compiled<'_>, symbol: SymbolId, new_name: &Name) -> Option<String> {
    let (all, rules) = (&file.symbols().all, file.compilation.source().language.rules());
    let is_namesake = |&(id, other): &(SymbolId, &Symbol)| {
        id != symbol
            && other.owner == all[symbol].owner
            && record_of(other) == record_of(&all[symbol])
            && rules.key(&other.name) == rules.key(new_name)
    };
    let (_, other) = all.iter().enumerate().find(is_namesake)?;
    let (name, line) = (other.name.clone(), line_of(file, other.span));
    Some(format!("this scope has `{name}` already, on line {line}{}", prefix_rule(&name, new_name)))
}

/// Each record's fields have a scope of their own.
fn record_of(symbol: &Symbol) -> Option<&Name> {
    if let Kind::Field { record, .. } = &symbol.kind { Some(record) } else { None }
}

/// Objects if some name would come to mean another symbol.
fn capture(file: &Compiled<'_>, symbol: SymbolId, new_name: &Name) -> Option<String> {
    let (before, old) = (file.symbols(), &file.compilation.compiler);
    let source = Source::new("", renamed(file, symbol, new_name), old.source().language);
    let new = Compiler::new(Start::Text(Arc::new(source)), old.plan().clone(), Extras::default());
    let (old_bindings, new_bindings) = (bindings(old, before), bindings(&new, &Symbols::new(&new)));
    let is_changed = |token: &usize| old_bindings.get(token) != new_bindings.get(token);
    let tokens = cursor::tokens(old);
    let token = (0..tokens.list.len()).find(is_changed)?;

    let (line, written) = (line_of(file, tokens.list[token].span), Name::new(tokens.lexeme(token)));
    let is_renamed = before.spans_of(symbol).any(|span| span == tokens.list[token].span);
    Some(
        match new_bindings.get(&token).and_then(|&it| tokens.list.get(it)).filter(|_| is_renamed) {
            Some(&Token { span, .. }) => {
                let other = Name::new(&file.text.as_str()[span.range()]);
                let (declared, rule) = (line_of(file, span), prefix_rule(&other, new_name));
                format!(
                    "on line {line}, `{new_name}` would mean the `{other}` of line {declared}{rule}"
                )
            }
            None => {
                let rule = prefix_rule(&written, new_name);
                format!("the `{written}` on line {line} would change its meaning{rule}")
            }
        },
    )
}

fn renamed(file: &Compiled<'_>, symbol: SymbolId, new_name: &Name) -> String {
    let (text, mut kept, mut from) = (file.text.as_str(), Vec::new(), 0);
    for span in file.symbols().spans_of(symbol) {
        kept.push(&text[from..span.start as usize]);
        from = span.end as usize;
    }
    kept.push(&text[from..]);
    kept.join(new_name)
}

/// For each name, where it is declared. Places are counted in tokens, which a rename does not move.
fn bindings(compiler: &Compiler, symbols: &Symbols) -> FxHashMap<usize, usize> {
    let token = |span| cursor::tokens(compiler).list.partition_point(|it| it.span < span);
    symbols
        .occurrences
        .iter()
        .map(|it| (token(it.span), token(symbols.all[it.symbol].span)))
        .collect()
}

fn line_of(file: &Compiled<'_>, span: Span) -> u32 {
    file.text.position(span.start).line + 1
}

/// Explains why two names that look different are the same.
fn prefix_rule(one: &Name, other: &Name) -> &'static str {
    let rules = Language::Pls.rules();
    match !one.eq_ignore_ascii_case(other) && rules.key(one) == rules.key(other) {
        true => ": only the first 7 characters of a name identify it",
        false => "",
    }
}
