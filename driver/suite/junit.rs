//! The JUnit report, which CI systems and graders read.

use super::{TestResult, Verdict};

pub(crate) fn junit(outcomes: &[TestResult]) -> String {
    let (mut cases, mut failures, mut errors) = (String::new(), 0, 0);
    for TestResult { program, verdict, time } in outcomes {
        let (name, time) = (attribute(&program.to_string_lossy()), time.as_secs_f64());
        cases +=
            &format!("        <testcase name=\"{name}\" classname=\"plsc\" time=\"{time:.3}\">\n");
        let fault = match verdict {
            Verdict::Passed | Verdict::Blessed => None,
            Verdict::Failed(mismatch) => {
                failures += 1;
                Some(("failure", &mismatch.summary, &*mismatch.detail))
            }
            Verdict::Broken(reason) => {
                errors += 1;
                Some(("error", reason, ""))
            }
        };
        if let Some((tag, summary, detail)) = fault {
            let plain = anstream::adapter::strip_str(detail).to_string();
            let (message, detail) = (attribute(summary), text(&plain));
            cases += &format!("            <{tag} message=\"{message}\">{detail}</{tag}>\n");
        }
        cases += "        </testcase>\n";
    }
    let tests = outcomes.len();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="plsc test" tests="{tests}" skipped="0" failures="{failures}" errors="{errors}">
    <testsuite name="plsc test" tests="{tests}" skipped="0" errors="{errors}" failures="{failures}">
{cases}    </testsuite>
</testsuites>
"#
    )
}

/// A character that XML 1.0 cannot hold in any form is spelled out.
fn text(raw: &str) -> String {
    let mut escaped = String::new();
    for character in raw.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\t' | '\n' => escaped.push(character),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_default()),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// In an attribute, a parser turns a literal tab or line end into a space.
fn attribute(raw: &str) -> String {
    text(raw).replace('\t', "&#9;").replace('\n', "&#10;")
}
