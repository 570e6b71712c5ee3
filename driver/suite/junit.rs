//! The JUnit report, which CI systems and graders read.

use std::time::Duration;

pub(super) struct JunitSuite<'a> {
    pub name: &'a str,
    pub class: &'a str,
    pub cases: Vec<JunitCase<'a>>,
}

pub(super) struct JunitCase<'a> {
    pub name: String,
    pub time: Duration,
    pub fault: Option<JunitFault<'a>>,
}

pub(super) struct JunitFault<'a> {
    /// Whether the test could not be made, rather than failed.
    pub is_error: bool,
    pub kind: Option<&'a str>,
    pub message: String,
    /// It may be in colour.
    pub detail: &'a str,
}

pub(super) fn report(title: &str, suites: &[JunitSuite<'_>]) -> String {
    let [tests, failures, errors] = counts(suites.iter().flat_map(|suite| &suite.cases));
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <testsuites name=\"{title}\" tests=\"{tests}\" skipped=\"0\" failures=\"{failures}\" errors=\"{errors}\">\n"
    );
    for JunitSuite { name, class, cases } in suites {
        let (name, [tests, failures, errors]) = (attribute(name), counts(cases.iter()));
        out += &format!(
            "    <testsuite name=\"{name}\" tests=\"{tests}\" skipped=\"0\" errors=\"{errors}\" failures=\"{failures}\">\n"
        );
        out.extend(cases.iter().map(|it| case(it, class)));
        out += "    </testsuite>\n";
    }
    out + "</testsuites>\n"
}

/// The tests, the failures and the errors.
fn counts<'a>(cases: impl Iterator<Item = &'a JunitCase<'a>> + Clone) -> [usize; 3] {
    let faults = |is_error| {
        cases
            .clone()
            .filter(|case| case.fault.as_ref().is_some_and(|it| it.is_error == is_error))
            .count()
    };
    [cases.clone().count(), faults(false), faults(true)]
}

fn case(JunitCase { name, time, fault }: &JunitCase<'_>, class: &str) -> String {
    let (name, class, time) = (attribute(name), attribute(class), time.as_secs_f64());
    let mut out =
        format!("        <testcase name=\"{name}\" classname=\"{class}\" time=\"{time:.3}\">\n");
    if let Some(JunitFault { is_error, kind, message, detail }) = fault {
        let tag = if *is_error { "error" } else { "failure" };
        let kind = kind.map(|kind| format!(" type=\"{kind}\"")).unwrap_or_default();
        let (message, detail) =
            (attribute(message), text(&anstream::adapter::strip_str(detail).to_string()));
        out += &format!("            <{tag} message=\"{message}\"{kind}>{detail}</{tag}>\n");
    }
    out + "        </testcase>\n"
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
