//! The marks for the terminal, for a spreadsheet, for a CI system and for Gradescope.

use std::fmt::Write;

use anstream::adapter::strip_str;
use serde_json::json;

use super::{Grade, Gradebook, Mark, Named};
use crate::library::diff::{GREEN, RED};
use crate::library::text::printable;
use crate::suite::junit::{self, JunitCase, JunitFault, JunitSuite};

impl Gradebook {
    pub fn has_all_passed(&self) -> bool {
        self.students.iter().all(|student| passed(&student.item) == student.item.len())
    }

    /// Each failure, and then a line for each student.
    pub fn summary(&self) -> String {
        let (mut failures, mut table) = (String::new(), String::new());
        let shown = |name: &str| printable(name).replace('\n', "\\n");
        let width =
            self.students.iter().map(|it| shown(&it.name).chars().count()).max().unwrap_or(0);
        // Writing to a string cannot fail.
        for Named { name, item: marks } in &self.students {
            let name = shown(name);
            for (program, mark) in
                self.programs.iter().zip(marks).filter(|(_, mark)| mark.grade != Grade::Passed)
            {
                let (grade, reason) = (mark.grade.name(), printable(&mark.reason));
                _ = writeln!(
                    failures,
                    "{RED}{grade}{RED:#} {name}, {}: {reason}",
                    shown(&program.name)
                );
                failures.extend(mark.detail.lines().flat_map(|line| ["    ", line, "\n"]));
            }
            let colour = if passed(marks) == marks.len() { GREEN } else { RED };
            _ = writeln!(table, "{name:width$}  {colour}{}{colour:#}", self.standing(marks));
        }
        if failures.is_empty() { table } else { failures + "\n" + &table }
    }

    /// How many passed, and how much work the code of those took.
    fn standing(&self, marks: &[Mark]) -> String {
        let (mut own, mut reference) = (0, 0);
        for (program, mark) in
            self.programs.iter().zip(marks).filter(|(_, mark)| mark.grade == Grade::Passed)
        {
            if let (Some(executed), Some(expected)) = (mark.instructions, program.item) {
                (own, reference) = (own + executed, reference + expected);
            }
        }
        let ratio = (reference > 0).then(|| {
            format!(", {:.2} of the reference's instructions", own as f64 / reference as f64)
        });
        format!("{}/{} passed{}", passed(marks), marks.len(), ratio.unwrap_or_default())
    }

    pub fn csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let mut row =
            |cells: [&str; 5]| writer.write_record(cells).expect("writing to memory cannot fail");
        row(["student", "program", "result", "instructions", "reference_instructions"]);
        let count = |count: Option<u64>| count.map(|it| it.to_string()).unwrap_or_default();
        for student in &self.students {
            for (program, mark) in self.programs.iter().zip(&student.item) {
                row([
                    &no_formula(&student.name),
                    &no_formula(&program.name),
                    mark.grade.name(),
                    &count(mark.instructions),
                    &count(program.item),
                ]);
            }
        }
        writer.into_inner().expect("writing to memory cannot fail")
    }

    pub fn junit(&self) -> String {
        let mut suites = Vec::new();
        for student in &self.students {
            let mut cases = Vec::new();
            for (program, mark) in self.programs.iter().zip(&student.item) {
                let fault = (mark.grade != Grade::Passed).then(|| JunitFault {
                    is_error: false,
                    kind: Some(mark.grade.name()),
                    message: format!("{}: {}", mark.grade.name(), mark.reason),
                    detail: &mark.detail,
                });
                cases.push(JunitCase { name: program.name.clone(), time: mark.time, fault });
            }
            suites.push(JunitSuite { name: &student.name, class: &student.name, cases });
        }
        junit::report("plsc grade", &suites)
    }

    /// Gradescope's `results.json`, which is for one student. Each program is worth a point.
    pub fn gradescope(&self) -> String {
        let marks = &self.students[0].item;
        let test = |(program, mark): (&Named<_>, &Mark)| {
            let has_passed = mark.grade == Grade::Passed;
            let output = if has_passed {
                "passed".into()
            } else {
                format!("{}: {}\n{}", mark.grade.name(), mark.reason, strip_str(&mark.detail))
            };
            json!({
                "name": program.name,
                "name_format": "text",
                "score": u8::from(has_passed),
                "max_score": 1,
                "status": if has_passed { "passed" } else { "failed" },
                "output": output,
                "output_format": "text",
            })
        };
        let results = json!({
            "score": passed(marks),
            "output": self.standing(marks),
            "output_format": "text",
            "tests": self.programs.iter().zip(marks).map(test).collect::<Vec<_>>(),
        });
        format!("{results:#}\n")
    }
}

fn passed(marks: &[Mark]) -> usize {
    marks.iter().filter(|mark| mark.grade == Grade::Passed).count()
}

/// A spreadsheet evaluates a cell that starts as a formula does, unless an apostrophe comes first.
fn no_formula(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.into() }
}
