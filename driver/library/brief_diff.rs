//! A diff of bounded size and cost, for texts that a faulty program may have made any length.

use crate::library::diff::unified;
use crate::library::text::printable;

/// The most lines that are shown.
const MAX_LINES: usize = 60;
/// The most bytes that are shown of a line.
const MAX_WIDTH: usize = 240;
/// How many lines are compared on each side of the first that differs.
const WINDOW: usize = 2000;

/// The start of the difference between two named texts, which is empty if they are equal.
pub(crate) fn brief_diff((old_name, old): (&str, &str), (new_name, new): (&str, &str)) -> String {
    if old == new {
        return String::new();
    }
    let same = old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count();
    let same = &old[..old.floor_char_boundary(same)];
    let same_lines = same.matches('\n').count();
    let skipped = same_lines.saturating_sub(WINDOW);
    let from = if skipped == 0 { String::new() } else { format!(", from line {}", skipped + 1) };
    let (start, length) = (length_of_lines(same, skipped), same_lines - skipped + WINDOW);
    let (old_rest, new_rest) = (&old[start..], &new[start..]);
    let [old_part, new_part] = [old_rest, new_rest].map(|it| &it[..length_of_lines(it, length)]);
    let diff =
        unified((&format!("{old_name}{from}"), old_part), (&format!("{new_name}{from}"), new_part));

    // Where the window cuts a text short, a later hunk might show only that cut.
    let is_whole = old_part.len() == old_rest.len() && new_part.len() == new_rest.len();
    let (mut out, mut hunks) = (String::new(), 0);
    for (index, line) in diff.lines().enumerate() {
        hunks += usize::from(line.starts_with(&format!("{}@@", crate::library::diff::CYAN)));
        if index == MAX_LINES || (hunks > 1 && !is_whole) {
            break;
        }
        out += &clip(line, MAX_WIDTH);
        out += "\n";
    }
    if !is_whole || diff.lines().nth(MAX_LINES).is_some() {
        out += "(any further differences are not shown)\n";
    }
    let same_start = same.rsplit('\n').next().unwrap_or_default();
    if same_start.len() > MAX_WIDTH / 2 {
        let [old, new] = [old, new].map(|text| {
            let rest = text[same.len()..].lines().next().unwrap_or_default();
            printable(&rest[..rest.floor_char_boundary(40)]).into_owned()
        });
        let (line, column) = (same_lines + 1, same_start.chars().count() + 1);
        out += &format!("line {line} differs from column {column}: `{old}` against `{new}`\n");
    }
    out
}

/// How many bytes the first lines of a text take.
fn length_of_lines(text: &str, lines: usize) -> usize {
    text.split_inclusive('\n').take(lines).map(str::len).sum()
}

/// At most `width` bytes of a text, which may be in colour.
pub(crate) fn clip(text: &str, width: usize) -> String {
    if text.len() <= width {
        return text.into();
    }
    let kept = &text[..text.floor_char_boundary(width)];
    match kept.rfind('\x1b') {
        None => format!("{kept}…"),
        Some(escape) if kept[escape..].contains('m') => format!("{kept}…{}", anstyle::Reset),
        Some(escape) => format!("{}…{}", &kept[..escape], anstyle::Reset),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(old: &str, new: &str) -> String {
        anstream::adapter::strip_str(&brief_diff(("old", old), ("new", new))).to_string()
    }

    #[test]
    fn a_late_difference_is_found_and_none_is_invented() {
        let old: String = (1..=100_000).map(|line| format!("{line}\n")).collect();
        let diff = plain(&old, &old.replace("\n50000\n", "\n"));
        let changes: Vec<_> =
            diff.lines().skip(2).filter(|it| it.starts_with(['-', '+'])).collect();
        assert_eq!(changes, ["-50000"]);
        assert!(diff.starts_with("--- old, from line 48000\n"), "{diff}");
    }

    #[test]
    fn a_long_line_is_clipped_and_its_difference_shown() {
        let start = "é".repeat(100_000);
        let diff = plain(&format!("{start}a\n"), &format!("{start}b\n"));
        assert!(diff.len() < 1000 && diff.contains("column 100001: `a` against `b`"), "{diff}");
    }
}
