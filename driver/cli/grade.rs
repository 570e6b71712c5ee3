//! `plsc grade`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::common::one_of;
use super::shell::{Needs, Shell};
use super::{Success, resources};
use crate::library::emit::Emit;
use crate::library::error::Error;
use crate::library::files;
use crate::library::options::pass_named;
use crate::suite::grade::{Assignment, Named};
use crate::suite::{self, Found, TestFiles, process};

#[derive(Args)]
pub(super) struct GradeArguments {
    /// A program or a folder of them, each perhaps with NAME.in and NAME.out
    suite: PathBuf,
    /// What the shell runs, with the program on standard input and its path for each {}
    #[arg(long, value_name = "CMD")]
    command: String,
    /// Run it in each subfolder of this one, as one student each [default: only in the current folder]
    #[arg(long, value_name = "FOLDER")]
    each: Option<PathBuf>,
    /// Give it the JSON dump after this pass in place of the program
    #[arg(long, value_name = "PASS")]
    given: Option<String>,
    /// Compare what it prints with this --emit, rather than run it
    #[arg(long, value_name = "LISTING", value_parser = one_of(Emit::NAMES))]
    expect: Option<Emit>,
    /// Write a row for each student and program
    #[arg(long, value_name = "PATH")]
    csv: Option<PathBuf>,
    /// Write a JUnit report, with a suite for each student
    #[arg(long, value_name = "PATH")]
    junit: Option<PathBuf>,
    /// Write Gradescope's results.json, for one student
    #[arg(long, value_name = "PATH")]
    gradescope: Option<PathBuf>,
}

pub(super) fn main(arguments: &GradeArguments, shell: &Shell) -> Success {
    let GradeArguments { suite, command, each, given, expect, csv, junit, gradescope } = arguments;
    let assignment = Assignment {
        command: command.clone(),
        given: given.as_deref().map(pass_named).transpose()?.map(|pass| pass.name),
        expected: *expect,
        options: shell.options(&Needs { passes: given.as_slice(), ..Needs::default() })?,
        timeout: shell.common.job_timeout(),
    };
    if process::is_worker() {
        resources::start_pool(1)?;
        return assignment.serve().map(|()| true).map_err(|error| Error::system("grade", error));
    }
    let (programs, students) = (programs(suite, shell)?, students(each.as_deref())?);
    if gradescope.is_some() && students.len() > 1 {
        return Err(Error::usage(format!(
            "`--gradescope` is for one student, and there are {}",
            students.len()
        )));
    }
    if each.is_some() && shell.common.symbols.as_deref().is_some_and(Path::is_absolute) {
        return Err(Error::usage(
            "each student writes a table of their own, so `--symbols` must be relative to their folder",
        ));
    }
    check_reports(&[csv, junit, gradescope].into_iter().flatten().collect::<Vec<_>>(), &programs)?;

    let progress = shell.progress(programs.len() * students.len());
    let book = assignment.grade(programs, &students, resources::workers(shell), || progress.inc(1));
    progress.finish_and_clear();
    let book = book?;
    for name in &book.left_out {
        shell.remark(name, &format!("`{name}` is not graded: it has no dump to give"));
    }
    if book.programs.is_empty() {
        return Err(Error::usage("no program of the suite has a dump after that pass"));
    }
    // Each of these is tried, even if one before it fails.
    let delivered = [
        csv.as_ref().map_or(Ok(()), |path| files::write(path, &book.csv())),
        junit.as_ref().map_or(Ok(()), |path| files::write(path, book.junit().as_bytes())),
        gradescope.as_ref().map_or(Ok(()), |path| files::write(path, book.gradescope().as_bytes())),
        shell.print_styled(&book.summary()),
    ];
    delivered.into_iter().collect::<Result<(), _>>().map(|()| book.has_all_passed())
}

/// Each is named by its path within the suite.
fn programs(root: &Path, shell: &Shell) -> Result<Vec<Named<TestFiles>>, Error> {
    let Found { tests, unreadable, unused } = suite::find_for_grading(root)?;
    if let Some((_, error)) = unreadable.into_iter().next() {
        return Err(error);
    }
    if tests.is_empty() {
        return Err(Error::usage(format!("there are no programs in `{}`", root.display())));
    }
    for (path, reason) in unused {
        let name = path.to_string_lossy();
        shell.remark(&name, &format!("`{name}` is not graded: it {reason}"));
    }
    let folder = if root.is_dir() { root } else { root.parent().unwrap_or(root) };
    let named = |test: TestFiles| {
        let path = Path::new(&test.program);
        Named {
            name: path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into(),
            item: test,
        }
    };
    Ok(tests.into_iter().map(named).collect())
}

/// Each is named by their folder.
fn students(each: Option<&Path>) -> Result<Vec<Named<PathBuf>>, Error> {
    let named = |folder: PathBuf| Named {
        name: folder.file_name().unwrap_or(".".as_ref()).to_string_lossy().into(),
        item: folder,
    };
    let Some(class) = each else {
        let here = std::env::current_dir()
            .map_err(|error| Error::system("find the current folder", error))?;
        return Ok(vec![named(here)]);
    };
    let entries = class.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries =
        entries.map_err(|error| Error::system(format!("list `{}`", class.display()), error))?;
    // A broken link is a student whose work is missing.
    let folders =
        entries.iter().map(|entry| entry.path()).filter(|path| path.is_dir() || !path.exists());
    let mut students: Vec<_> =
        folders.map(named).filter(|student| !student.name.starts_with('.')).collect();
    students.sort_by(|a, b| a.item.cmp(&b.item));
    if students.is_empty() {
        return Err(Error::usage(format!(
            "there are no students: `{}` has no subfolders",
            class.display()
        )));
    }
    Ok(students)
}

/// A night's marks must not be lost to a slip in a path.
fn check_reports(reports: &[&PathBuf], programs: &[Named<TestFiles>]) -> Result<(), Error> {
    let inputs: Vec<_> =
        programs.iter().flat_map(|program| program.item.paths()).map(Some).collect();
    for (index, report) in reports.iter().enumerate() {
        let is_same =
            |other: &&PathBuf| std::path::absolute(other).ok() == std::path::absolute(report).ok();
        if reports[..index].iter().any(is_same) {
            return Err(Error::usage(format!(
                "two reports cannot both go to `{}`",
                report.display()
            )));
        }
        files::protect(report, &inputs)?;
        files::probe(report)?;
    }
    Ok(())
}
