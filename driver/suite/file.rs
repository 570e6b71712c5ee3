//! The `.snap` format, which `docs/formats.md` describes.

use std::fmt;

use plsc_ir::pcode::StackMachine;
use plsc_ir::stored::dump::{DumpOptions, FORMAT_VERSION, WriteStyle};
use plsc_ir::{Diagnostic, Span};

const HEADER: &str = "# plsc snapshot, format version ";

#[derive(Default, PartialEq)]
pub(super) struct Snapshot {
    pub options: DumpOptions,
    /// One a line, without positions. The last may be the error that the program's run stops with.
    pub diagnostics: String,
    /// Each pinned pass with its text dump, or with `None` if errors keep it from running.
    pub dumps: Vec<(String, Option<String>)>,
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADER}{FORMAT_VERSION}")?;
        let DumpOptions {
            optimise,
            optimise_more,
            skip,
            strict,
            trace_stores,
            write,
            machine,
            registers,
        } = &self.options;
        let options = [
            optimise.then(|| if *optimise_more { "-O2" } else { "-O" }.into()),
            (!skip.is_empty()).then(|| format!("--skip={}", skip.join(","))),
            strict.then(|| "--strict".into()),
            trace_stores.map(|on| format!("--trace-stores={}", if on { "on" } else { "off" })),
            write.map(|it| {
                format!("--write={}", if it == WriteStyle::Lines { "lines" } else { "pascal" })
            }),
            machine.map(|it| format!("--machine={}", it.name())),
            registers.map(|count| format!("--registers={count}")),
        ];
        for option in options.iter().flatten() {
            writeln!(f, "option {option}")?;
        }
        write!(f, "=== diagnostics ===\n{}", self.diagnostics)?;
        let mut previous = None;
        for (pass, dump) in &self.dumps {
            match dump {
                None => writeln!(f, "=== after {pass}: not reached ===")?,
                Some(_) if dump.as_ref() == previous => {
                    writeln!(f, "=== after {pass}: unchanged ===")?
                }
                Some(text) => write!(f, "=== after {pass} ===\n{text}")?,
            }
            previous = dump.as_ref();
        }
        Ok(())
    }
}

/// Why a stored snapshot cannot be used.
pub(super) enum Unreadable {
    /// Blessing may replace it.
    Damaged(String),
    Newer(String),
}

impl Snapshot {
    pub fn parse(text: &str) -> Result<Self, Unreadable> {
        let mut lines = text.lines().map(str::trim_end).zip(1..);
        let damaged =
            |number| Unreadable::Damaged(format!("the snapshot is damaged at line {number}"));
        let version = lines
            .next()
            .and_then(|(line, _)| line.strip_prefix(HEADER)?.parse().ok())
            .ok_or_else(|| damaged(1))?;
        Diagnostic::check_format_version(version, Span::default())
            .map_err(|error| Unreadable::Newer(error.message))?;
        let (mut snapshot, mut has_diagnostics) = (Self::default(), false);
        for (line, number) in lines {
            let heading =
                line.strip_prefix("=== after ").and_then(|rest| rest.strip_suffix(" ==="));
            match (heading, snapshot.dumps.last_mut()) {
                (Some(heading), previous) => {
                    let (pass, state) = heading.split_once(": ").unwrap_or((heading, ""));
                    let dump = match state {
                        "" => Some(String::new()),
                        "unchanged" => previous.ok_or_else(|| damaged(number))?.1.clone(),
                        "not reached" => None,
                        _ => return Err(damaged(number)),
                    };
                    snapshot.dumps.push((pass.into(), dump));
                }
                (None, Some((_, Some(dump)))) => dump.extend([line, "\n"]),
                (None, _) if line.is_empty() => {}
                (None, None) if has_diagnostics => snapshot.diagnostics.extend([line, "\n"]),
                (None, None) if line == "=== diagnostics ===" => has_diagnostics = true,
                (None, None) => {
                    set_option(&mut snapshot.options, line).ok_or_else(|| damaged(number))?
                }
                (None, Some(_)) => return Err(damaged(number)),
            }
        }
        if has_diagnostics { Ok(snapshot) } else { Err(damaged(2)) }
    }
}

fn set_option(options: &mut DumpOptions, line: &str) -> Option<()> {
    match line.strip_prefix("option ")? {
        "-O" => options.optimise = true,
        "-O2" => (options.optimise, options.optimise_more) = (true, true),
        "--strict" => options.strict = true,
        "--trace-stores=on" => options.trace_stores = Some(true),
        "--trace-stores=off" => options.trace_stores = Some(false),
        "--write=lines" => options.write = Some(WriteStyle::Lines),
        "--write=pascal" => options.write = Some(WriteStyle::Pascal),
        other if let Some(count) = other.strip_prefix("--registers=") => {
            options.registers = Some(count.parse().ok()?)
        }
        other if let Some(name) = other.strip_prefix("--machine=") => {
            options.machine = Some(StackMachine::named(name)?)
        }
        other => {
            options.skip = other.strip_prefix("--skip=")?.split(',').map(String::from).collect()
        }
    }
    Some(())
}
