//! Lets the text decide the language: PLS if it is valid PLS, else PL22, else PL/0, else Oberon-0.

use std::sync::Arc;

use plsc_ir::tokens::TokenKind;
use plsc_ir::{Code, Language, Source};
use plsc_passes::{Compiler, Extras, Plan, Stage, Start};

/// The first language in which the text is valid, or else the likeliest.
pub(super) fn choose(name: &str, text: &str, plan: &Plan, extras: Extras) -> Compiler {
    let mut invalid = Vec::new();
    for language in Language::ALL {
        let compiler = Compiler::new(
            Start::Text(Arc::new(Source::new(name, text, language))),
            plan.clone(),
            extras,
        );
        match likelihood(&compiler) {
            None => return compiler,
            Some(likelihood) => invalid.push((likelihood, compiler)),
        }
    }
    // Only Oberon-0 starts with `MODULE`, and only PL/0 can do without a heading.
    let module = invalid.pop().map(|(_, compiler)| compiler);
    if let Some(module) = module.filter(starts_as_module) {
        return module;
    }
    if let Some(index) = invalid.iter().position(|(_, compiler)| is_headless_pl0(compiler)) {
        return invalid.swap_remove(index).1;
    }
    invalid.into_iter().rev().max_by_key(|it| it.0).expect("there are other languages").1
}

/// After an edit, a compiler for the language that the text now has, if that is another.
pub(super) fn reconsider(current: &Compiler, extras: Extras) -> Option<Compiler> {
    let source = current.source();
    if source.language == Language::ALL[0] && likelihood(current).is_none() {
        return None;
    }
    Some(choose(&source.name, &source.text, current.plan(), extras))
        .filter(|it| it.source().language != source.language)
}

/// How well an invalid text fits a language, or `None` if it is valid.
///
/// What `--strict` refuses does not count, since it must not change what a program means.
fn likelihood(compiler: &Compiler) -> Option<i64> {
    let errors = |last| {
        let diagnostics = compiler.diagnostics(last);
        diagnostics.iter().filter(|it| it.is_error() && it.code != Code::Extension).count() as i64
    };
    // Wrong names and types tell little of the language, and are slower to find.
    let syntax_errors = errors(Plan::PARSE);
    if syntax_errors == 0 && errors(compiler.plan().end_of(Stage::Analyse)) == 0 {
        return None;
    }
    // A language's keywords are only names to the others, and its symbols are strays.
    let tokens = compiler.tokens().map_or(&[][..], |tokens| &tokens.list);
    let evidence = tokens.iter().map(|token| match token.kind {
        TokenKind::Stray => -2,
        // Those who learn PLS bring these from Pascal.
        TokenKind::For | TokenKind::To | TokenKind::DownTo | TokenKind::Function => 0,
        TokenKind::Repeat | TokenKind::Until => 0,
        kind => 2 * i64::from(kind.is_keyword()),
    });
    Some(evidence.sum::<i64>() - syntax_errors)
}

/// Whether the text starts with `MODULE` and a name, be it in small letters.
fn starts_as_module(compiler: &Compiler) -> bool {
    let Some(tokens) = compiler.tokens() else { return false };
    let mut words = (0..tokens.list.len()).filter(|&it| tokens.list[it].kind != TokenKind::Comment);
    words.next().is_some_and(|first| {
        tokens.list[first].kind == TokenKind::Module
            || tokens.text(first).eq_ignore_ascii_case("module")
                && words.next().is_some_and(|it| tokens.list[it].kind == TokenKind::Name)
    })
}

fn is_headless_pl0(compiler: &Compiler) -> bool {
    let mut kinds = compiler.tokens().into_iter().flat_map(|it| &it.list).map(|it| it.kind);
    let first = kinds.find(|kind| !matches!(kind, TokenKind::Comment | TokenKind::Stray));
    compiler.source().language == Language::Pl0 && first != Some(TokenKind::Program)
}
