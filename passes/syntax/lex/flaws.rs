//! Puts the flaws of tokens into words.

use plsc_ir::tokens::{Flaw, Token, TokenKind, Tokens};
use plsc_ir::{Code, Diagnostic, Language, Span};

use super::scanner::lookalike;
use crate::wording::quote;

/// The diagnostics of the tokens that start before `end`.
pub fn diagnostics(tokens: &Tokens, end: u32) -> Vec<Diagnostic> {
    let (mut found, mut garbled_line) = (Vec::new(), 0);
    for (index, token) in tokens.list.iter().enumerate() {
        let Some(flaw) = token.flaw.filter(|_| token.span.start < end) else { continue };
        let line = tokens.source.position(token.span.start).line;
        // After a stray quote, the rest of the line is noise.
        if line != garbled_line {
            found.push(describe(tokens, index, flaw));
        }
        if token.kind == TokenKind::Stray {
            garbled_line = line;
        }
    }
    found
}

/// Whether `=:` starts at this token.
pub fn is_swapped_becomes(tokens: &Tokens, index: usize) -> bool {
    let Token { kind, span, .. } = tokens.list[index];
    kind == TokenKind::Equal
        && tokens.list[index + 1].span.start == span.end
        && tokens.text(index + 1) == ":"
}

fn describe(tokens: &Tokens, index: usize, flaw: Flaw) -> Diagnostic {
    let (Token { kind, span, .. }, language) = (tokens.list[index], tokens.source.language);
    let (text, lexeme) = (tokens.text(index), tokens.lexeme(index));
    let new = |code, message: String| Diagnostic::new(code, span, message);
    let opening =
        Span { end: tokens.source.text.ceil_char_boundary(span.start as usize + 1) as u32, ..span };
    match (flaw, kind) {
        (Flaw::Stray, _) => stray(text, span, language),
        (Flaw::Lookalike, _) => typographic(tokens, index),
        (Flaw::Forbidden, _) => {
            let error = new(Code::Comment, "PLS has no comments".into());
            // It may be code, in braces or after `//`, which a quick fix must not delete.
            match text.contains(":=") || text.contains(';') || text[1..].contains('(') {
                true => error.help("remove it, or if it is code, put it between `begin` and `end`"),
                false => error.fix("remove it", span, ""),
            }
        }
        (Flaw::Unterminated, TokenKind::Comment) => {
            let code = if language == Language::Pl22 {
                Code::CommentToEnd
            } else {
                Code::UnterminatedComment
            };
            Diagnostic::new(code, opening, "this comment is never closed").label("it starts here")
        }
        (Flaw::Unterminated, TokenKind::StringLiteral) => {
            let error =
                new(Code::UnterminatedString, "this string is not closed on its line".into());
            match lexeme.contains(['”', '“', '’']) {
                true => error
                    .help(format!("a typographic quote does not close it: type `{}`", &text[..1])),
                false => error.help(format!("close it with `{}`", &text[..1])),
            }
        }
        (_, TokenKind::CharLiteral) if language == Language::Oberon0 => {
            new(Code::MalformedChar, format!("{} is not a char constant", quote(text))).help(
                "Oberon-0 has no strings; write one ASCII character, as in `WriteChar(\"x\")`",
            )
        }
        (Flaw::Unterminated, TokenKind::CharLiteral) => {
            let error =
                new(Code::UnterminatedString, "this quote is not closed on its line".into());
            if lexeme.contains(['’', '‘']) {
                return error.help("a typographic quote does not close it: type `'`");
            }
            error.help("a char is written `'x'`, the quote itself `''''`, and a string `\"text\"`")
        }
        (Flaw::Malformed, TokenKind::CharLiteral) if lexeme.chars().count() > 1 => {
            let message =
                format!("{} is a Pascal string, which PLS writes in double quotes", quote(text));
            let respelled = format!("\"{}\"", lexeme.replace("''", "'"));
            new(Code::MalformedChar, message).fix("use double quotes", span, &respelled)
        }
        (_, TokenKind::CharLiteral) => {
            new(Code::MalformedChar, format!("{} is not a char constant", quote(text)))
                .help("write one ASCII character, as in `'x'`; the quote itself is `''''`")
        }
        (Flaw::Malformed, _) => {
            let error = new(Code::MalformedReal, format!("{} is not a real constant", quote(text)));
            let plain = text.parse::<f64>().map(|value| format!("{value:?}")).unwrap_or_default();
            match (1..=10).contains(&plain.len()) && !plain.contains(['e', 'i']) {
                true => error.fix(format!("write `{plain}`"), span, &plain),
                false => error,
            }
        }
        (Flaw::TooLong, _) if language == Language::Pls => new(
            Code::LongNumber,
            format!("this number has {} characters, more than 10", text.len()),
        ),
        (Flaw::TooLong, TokenKind::Name) => {
            new(Code::NameCut, format!("this name is cut to `{lexeme}`"))
        }
        (Flaw::TooLong, _) => new(Code::NumberCut, format!("this number is cut to `{lexeme}`")),
        (Flaw::TooLarge, _) => new(Code::LargeNumber, "this number is too large".into()),
        (Flaw::Backslash | Flaw::Unterminated, _) => {
            new(Code::Backslash, "this string has a backslash".into())
                .help("there are no escapes; `writeln` ends a line")
        }
    }
}

fn typographic(tokens: &Tokens, index: usize) -> Diagnostic {
    let (text, span) = (tokens.text(index), tokens.list[index].span);
    let meant = text.chars().next().and_then(lookalike).unwrap_or_default();
    let message = format!("{} only looks like `{meant}`", spelled_out(text));
    let error = Diagnostic::new(Code::Lookalike, span, message);
    // Quotes come in pairs, and one fix mends both.
    let line = tokens.source.line(tokens.source.position(span.start).line);
    let rest = tokens.source.text.get(span.end as usize..line.end as usize).unwrap_or_default();
    let mut characters = rest.char_indices();
    let partner = characters.find(|it| lookalike(it.1).is_some_and(|it| it == meant));
    match partner.filter(|_| meant == "\"" || meant == "'") {
        Some((length, last)) => {
            let both = Span { end: span.end + (length + last.len_utf8()) as u32, ..span };
            let mended = format!("{meant}{}{meant}", &rest[..length]);
            error.fix(format!("type `{meant}` at both ends"), both, &mended)
        }
        None => error.fix(format!("type `{meant}`"), span, &meant),
    }
}

/// A character, with its number if it is not plain to see.
fn spelled_out(text: &str) -> String {
    match text.chars().next().filter(|it| !it.is_ascii_graphic()) {
        Some(character) => format!("{} (U+{:04X})", quote(text), character as u32),
        None => quote(text),
    }
}

fn stray(text: &str, span: Span, language: Language) -> Diagnostic {
    let (character, shown) = (text.chars().next().unwrap_or_default(), spelled_out(text));
    let error = Diagnostic::new(
        Code::StrayCharacter,
        span,
        format!("{shown} has no meaning in {language}"),
    );
    match (character, language) {
        ('_', Language::Pls) => error.help("a name has only letters and digits"),
        ('%', Language::Pls | Language::Pl22) => {
            error.help("for a remainder, store `a / b` into an integer `q` and take `a - q * b`")
        }
        ('&' | '|', Language::Pls) => error.help("conditions are joined by `and` and `or`"),
        ('&' | '|', Language::Pl0) => {
            error.help("PL/0 has no `&&` or `||`; test one thing at a time")
        }
        ('/', Language::Oberon0) => {
            error.help("integers are divided with `DIV`, and a comment is `(* … *)`")
        }
        ('%', Language::Oberon0) => error.help("a remainder is `MOD`"),
        ('{', Language::Oberon0) => error.help("a comment is `(* … *)`"),
        ('\'', Language::Oberon0) => error.help("a char takes double quotes"),
        ('!', Language::Oberon0) => error.help("\"not\" is `~`, and \"not equal\" is `#`"),
        ('!', _) => error.help("\"not equal\" is `<>`"),
        ('#', Language::Pl22) => error.help("a comment is `{ … }` or `(* … *)`"),
        ('\'', Language::Pl22) => error.help("a string takes double quotes"),

        _ if character.is_alphabetic() => {
            error.help("a name has only the letters A to Z, without accents")
        }
        _ => error,
    }
}
