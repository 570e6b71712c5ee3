//! What plsc makes of a text. `how` is a file's extension and then any flags: `pl0 --strict`.

use crate::support::{Ran, Sandbox};

fn plsc(command: &str, how: &str, text: impl AsRef<[u8]>, input: &str) -> Ran {
    let name = format!("a.{}", how.split(' ').next().unwrap());
    Sandbox::with(&name, text).fed(&format!("{command} --message-format=short a.{how}"), input)
}

/// Each diagnostic as `line:column CODE`.
#[track_caller]
pub fn findings(how: &str, text: impl AsRef<[u8]>) -> Vec<String> {
    let ran = plsc(if how.contains("--emit") { "" } else { "check" }, how, text, "");
    assert_eq!(ran.status, i32::from(ran.err.contains(": error[")), "{ran:?}");
    let finding = |line: &str| {
        let (place, rest) = line.split_once(':')?.1.split_once(": ")?;
        Some(format!("{place} {}", rest.split(['[', ']']).nth(1)?))
    };
    ran.err.lines().filter_map(finding).collect()
}

/// Asserts the codes of a program's diagnostics, in order and separated by blanks.
#[track_caller]
pub fn reports(how: &str, text: &str, codes: &str) {
    let found = findings(how, text);
    let found: Vec<_> = found.iter().filter_map(|it| it.split(' ').nth(1)).collect();
    assert_eq!(found.join(" "), codes, "{text}");
}

/// Asserts what a program prints, optimised and not.
#[track_caller]
pub fn prints(how: &str, text: &str, input: &str, output: &str) {
    for command in RUNS {
        assert_eq!(plsc(command, how, text, input).ok(), output, "{command}: {text}");
    }
}

/// Asserts that a program prints `output` and then stops with `line:column: message`.
#[track_caller]
pub fn stops(how: &str, text: &str, input: &str, output: &str, error: &str) {
    for command in RUNS {
        let ran = plsc(command, how, text, input);
        assert_eq!((ran.status, &*ran.out), (3, output), "{command}: {text}: {}", ran.err);
        let last = ran.err.lines().last().unwrap().replace("run-time error: ", "");
        assert!(last.split_once(':').unwrap().1.starts_with(error), "{command}: {text}: {last}");
    }
}

const RUNS: [&str; 2] = ["run -O0 --engine=vm", "run -O"];
