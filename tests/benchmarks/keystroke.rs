//! How long a real `plsc lsp` takes from a keystroke to its diagnostics, on 100,000 lines, and
//! whether its memory grows. `docs/incremental.md` has the method and the figures.

mod big;
#[path = "../editor.rs"]
mod editor;

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::time::Instant;

use editor::{Editor, range};
use fastrand::Rng;
use serde_json::json;

const LINES: usize = 100_000;
const LOADS: usize = 7;
const EARLY_EDITS: usize = 100;
const EDITS: usize = 10_000;
const MAX_SHARE_OF_LOAD: f64 = 0.1;
const MAX_GROWTH: f64 = 1.2;

struct Typist {
    editor: Editor,
    lines: Vec<String>,
    rng: Rng,
    /// In milliseconds, by kind of keystroke.
    times: BTreeMap<&'static str, Vec<f64>>,
}

fn main() -> ExitCode {
    let text = big::program(LINES);
    let load = percentile(&mut (0..LOADS).map(|_| load(&text).1).collect::<Vec<_>>(), 50);
    let lines = text.lines().map(String::from).collect();
    let mut typist = Typist {
        editor: self::load(&text).0,
        lines,
        rng: Rng::with_seed(1),
        times: BTreeMap::new(),
    };
    let [early, late] = [EARLY_EDITS, EDITS].map(|edits| {
        while typist.times.values().map(Vec::len).sum::<usize>() < edits {
            typist.visit();
        }
        resident_megabytes(typist.editor.server.id())
    });

    println!("first load of {} lines: {load:.1} ms\n", typist.lines.len());
    println!(
        "{:24}{:>7}{:>8}{:>8}{:>8}{:>8}{:>9}",
        "ms", "count", "median", "90%", "99%", "most", "of load"
    );
    let mut is_met = true;
    typist.times.insert("all", typist.times.values().flatten().copied().collect());
    for (kind, times) in &mut typist.times {
        let [median, high, higher, most] = [50, 90, 99, 100].map(|rank| percentile(times, rank));
        let (count, share) = (times.len(), median / load);
        println!("{kind:24}{count:>7}{median:>8.1}{high:>8.1}{higher:>8.1}{most:>8.1}{share:>9.3}");
        is_met &= share <= MAX_SHARE_OF_LOAD;
    }
    if let Some((early, late)) = early.zip(late) {
        let growth = late / early;
        println!(
            "\nmemory: {early:.0} MB after {EARLY_EDITS} edits, {late:.0} MB after {EDITS}: {growth:.2} times"
        );
        is_met &= growth <= MAX_GROWTH;
    }
    if let Some(growth) = growth_from_new_names() {
        println!("memory over {EDITS} new names and strings: {growth:.2} times");
        is_met &= growth <= MAX_GROWTH;
    }
    if !is_met {
        println!(
            "missed: the targets are {MAX_SHARE_OF_LOAD} of the load and {MAX_GROWTH} times the memory"
        );
    }
    ExitCode::from(u8::from(!is_met))
}

/// A new server with the text open, and the milliseconds from opening it to its diagnostics.
fn load(text: &str) -> (Editor, f64) {
    let mut editor = Editor::start(&[]);
    editor.initialize(json!({}));
    let started = Instant::now();
    assert!(editor.open("big.pls", text).iter().all(|it| it["severity"] != 1));
    (editor, started.elapsed().as_secs_f64() * 1e3)
}

/// Edits a small program, each time to a long name and a long string that it has never had.
fn growth_from_new_names() -> Option<f64> {
    let line = |edit: usize| {
        let name = format!("v{edit:02000}");
        format!("program p; var {name}: char; begin read({name}); write(\"{name}\") end.")
    };
    let (mut editor, _) = load(&line(0));
    let mut early = None;
    for edit in 1..=EDITS {
        editor.edit(&range(0, 0, line(0).len()), &line(edit));
        if edit == EARLY_EDITS {
            early = resident_megabytes(editor.server.id());
        }
    }
    Some(resident_megabytes(editor.server.id())? / early?)
}

impl Typist {
    /// Edits at a random place, and leaves the program valid.
    fn visit(&mut self) {
        let line = self.rng.usize(..self.lines.len());
        let text = self.lines[line].clone();
        if text.is_empty() {
            return;
        }
        let column = self.rng.usize(..text.len());
        let is_declaration = text.contains(": ") || text.starts_with(['p', 'v']);
        let slip = if is_declaration { "a slip in a declaration" } else { "a slip in a body" };
        match self.rng.u8(..4) {
            0 => {
                // The last digit of a number that ends a statement.
                let Some(digit) = text.strip_suffix(';').filter(|it| it.contains(":=")) else {
                    return;
                };
                if digit.ends_with(|last: char| last.is_ascii_digit()) {
                    let key = self.rng.char('1'..='9').to_string();
                    assert!(self.press("a new digit", line, digit.len() - 1, 1, &key));
                }
            }
            1 => assert!(self.press("a blank", line, 0, 0, " ")),
            2 => {
                let key = self.rng.char('!'..='~').to_string();
                self.press(slip, line, column, 0, &key);
                assert!(self.press(slip, line, column, 1, ""));
            }
            _ => {
                self.press(slip, line, column, 1, "");
                assert!(self.press(slip, line, column, 0, &text[column..=column]));
            }
        }
    }

    /// Times one edit. Gives whether the program then has no errors.
    fn press(
        &mut self,
        kind: &'static str,
        line: usize,
        column: usize,
        deleted: usize,
        key: &str,
    ) -> bool {
        self.lines[line].replace_range(column..column + deleted, key);
        let started = Instant::now();
        let diagnostics = self.editor.edit(&range(line, column, column + deleted), key);
        self.times.entry(kind).or_default().push(started.elapsed().as_secs_f64() * 1e3);
        diagnostics.iter().all(|it| it["severity"] != 1)
    }
}

fn percentile(values: &mut [f64], rank: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) * rank / 100]
}

/// Only Linux tells.
fn resident_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<f64>().ok()? / 1024.0)
}
