//! One mistake should give one error, near it. This tries that on programs with one token changed.

use plsc::{Compilation, Options, Severity};

const PROGRAMS: [(&str, &str); 4] = [
    ("stock.ob0", include_str!("programs/stock.ob0")),
    ("marks.pls", include_str!("programs/marks.pls")),
    ("divisors.pl0", include_str!("programs/divisors.pl0")),
    ("savings.pl22", include_str!("programs/savings.pl22")),
];

const MUTANTS_EACH: usize = 600;

/// A token and its line.
type Token = (&'static str, usize);

/// Enough of a lexer for these programs, which have no comments.
fn tokens(text: &'static str) -> Vec<Token> {
    let mut tokens = Vec::new();
    for (mut rest, line) in text.lines().map(str::trim).zip(1..) {
        while let Some(first) = rest.chars().next() {
            let is_real = first.is_ascii_digit() && !rest.contains("..");
            let is_word = |it: char| it.is_alphanumeric() || it == '_' || it == '.' && is_real;
            let length = match first {
                '"' | '\'' => rest[1..].find(first).unwrap() + 2,
                _ if is_word(first) => rest.find(|it| !is_word(it)).unwrap_or(rest.len()),
                _ if [":=", "+=", "<=", ">=", ".."].iter().any(|it| rest.starts_with(it)) => 2,
                _ => 1,
            };
            tokens.push((&rest[..length], line));
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

fn error_lines(name: &str, tokens: &[Token]) -> Vec<usize> {
    let mut lines = vec![String::new(); tokens.last().unwrap().1];
    tokens.iter().for_each(|(text, line)| lines[line - 1] += &format!(" {text}"));
    let program = Compilation::from_text(name, &lines.join("\n"), &Options::default()).unwrap();
    let errors = program.diagnostics().into_iter().filter(|it| it.severity == Severity::Error);
    errors.map(|it| it.location.line).collect()
}

/// Deletes, inserts or swaps a token, and gives the first and last line of the change.
fn mutate(tokens: &mut Vec<Token>, random: &mut fastrand::Rng) -> (usize, usize) {
    let at = random.usize(..tokens.len() - 1);
    let [(this, line), (next, next_line)] = [tokens[at], tokens[at + 1]];
    match random.u8(..3) {
        0 => _ = tokens.remove(at),
        1 => tokens.insert(at, (tokens[random.usize(..tokens.len())].0, line)),
        _ => {
            (tokens[at].0, tokens[at + 1].0) = (next, this);
            return (line, next_line);
        }
    }
    (line, line)
}

#[test]
fn nine_in_ten_rejected_mutants_get_one_error_within_a_line() {
    for (name, text) in PROGRAMS {
        let (original, mut random) = (tokens(text), fastrand::Rng::with_seed(7));
        assert!(error_lines(name, &original).is_empty(), "{name}");
        let (mut rejected, mut precise) = (0, 0);
        for _ in 0..MUTANTS_EACH {
            let mut mutant = original.clone();
            let (first, last) = mutate(&mut mutant, &mut random);
            let lines = error_lines(name, &mutant);
            rejected += usize::from(!lines.is_empty());
            precise +=
                usize::from(matches!(lines[..], [it] if (first - 1..=last + 1).contains(&it)));
        }
        println!("{name}: {precise} of {rejected} rejected mutants");
        assert!(rejected > MUTANTS_EACH / 2 && precise * 10 >= rejected * 9, "{name}");
    }
}
