//! Small helps for writing messages.

use std::fmt::Display;

/// The user's text in backticks, cut short if it is long, with control characters escaped.
pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::from("`");
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == 60 => return quoted + "…`",
            _ if character.is_control() => quoted.extend(character.escape_default()),
            _ => quoted.push(character),
        }
    }
    quoted + "`"
}

/// "an integer", "a real".
pub(crate) fn a(shape: &impl Display) -> String {
    let name = shape.to_string();
    format!(
        "{} {name}",
        if name.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) { "an" } else { "a" }
    )
}

/// "1 argument", "2 arguments".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The help for a symbol of two characters that was typed backwards.
pub(crate) fn swapped(meant: &str) -> String {
    format!("the two characters are swapped: write `{meant}`")
}

/// The candidate that `word` is most likely a slip for, if any is close. It is never `word` itself.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = (word.len() / 3).clamp(1, 3);
    // Any short name is one slip away from any other, and very long ones are slow to compare.
    let lower = Some(word).filter(|word| (2..100).contains(&word.len()))?.to_ascii_lowercase();
    let plausible = candidates.into_iter().filter(|it| it.len().abs_diff(word.len()) <= tolerance);
    let scored = plausible.map(|it| (strsim::osa_distance(&lower, &it.to_ascii_lowercase()), it));
    let (distance, best) = scored.min_by_key(|&(distance, _)| distance)?;
    (distance <= tolerance && best != word).then_some(best)
}
