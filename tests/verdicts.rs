//! What plsc makes of a text. `how` is a file's extension and then any flags: `pl0 --strict`.

use crate::support::{Ran, Sandbox};

fn plsc(command: &str, how: &str, text: impl AsRef<[u8]>, input: &str) -> Ran {
    let name = format!("a.{}", how.split(' ').next().unwrap());
    Sandbox::with(&name, text).fed(&format!("{command} --message-format=short a.{how}"), input)
}

/// Each diagnostic as `line:column CODE`.
#[track_caller]
pub fn findings(how: &str, text: impl AsRef<[u8]>) -> Vec<String> {
    let ran = plsc("check", how, text, "");
    assert_eq!(ran.status, i32::from(ran.err.contains(": error[")), "{ran:?}");
    let finding = |line: &str| {
        let (place, rest) = line.split_once(':')?.1.split_once(": ")?;
        Some(format!("{place} {}", rest.split(['[', ']']).nth(1)?))
    };
    ran.err.lines().filter_map(finding).collect()
}
