//! `plsc grade`: judges each student's command on each program, with plsc as the reference.
//!
//! All the work is done in worker processes: first the [`reference`] for each program, and then
//! the [`judge`]ment of each pair.

mod judge;
mod reference;
pub(crate) mod reports;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::TestFiles;
use super::process::{self, Ending, Reply, Workers, descendants};
use crate::library::brief_diff::clip;
use crate::library::emit::Emit;
use crate::library::error::Error;
use crate::library::options::Options;
use reference::Reference;

/// What the students are to do.
pub(crate) struct Assignment {
    pub command: String,
    /// The pass whose dump the command takes in place of the program.
    pub given: Option<&'static str>,
    /// The listing that it must print in place of code.
    pub expected: Option<Emit>,
    pub options: Options,
    pub timeout: Duration,
}

/// A student's folder, or a program, under the name that reports give it.
pub(crate) struct Named<T> {
    pub name: String,
    pub item: T,
}

pub(crate) struct Gradebook {
    /// Each with the instructions that the reference's unoptimised code executes, if it runs.
    pub programs: Vec<Named<Option<u64>>>,
    /// Each with one mark for each program.
    pub students: Vec<Named<Vec<Mark>>>,
    /// The programs whose errors leave no dump to give.
    pub left_out: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Mark {
    pub grade: Grade,
    /// Why it did not pass: a line, and a diff or some messages.
    pub reason: String,
    pub detail: String,
    /// How many the student's code executed.
    pub instructions: Option<u64>,
    /// For the command, and for running its code.
    pub time: Duration,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Grade {
    Passed,
    WrongOutput,
    InvalidCode,
    AcceptedInvalid,
    Crashed,
    Timeout,
}

#[derive(Serialize, Deserialize)]
enum GradingJob {
    /// Works out a reference, and leaves its files in a folder.
    Refer {
        test: TestFiles,
        folder: OsString,
    },
    Judge {
        student: OsString,
        reference: Reference,
    },
}

impl Grade {
    pub fn name(self) -> &'static str {
        ["passed", "wrong-output", "invalid-code", "accepted-invalid", "crashed", "timeout"]
            [self as usize]
    }

    fn because(self, reason: impl AsRef<str>, detail: &str) -> Mark {
        let (reason, detail) = (clip(reason.as_ref(), 400), clip(detail, 4 << 10));
        Mark { grade: self, reason, detail, instructions: None, time: Duration::ZERO }
    }
}

impl Assignment {
    /// Grades a class in worker processes, which must call [`serve`](Self::serve).
    pub fn grade(
        &self,
        programs: Vec<Named<TestFiles>>,
        students: &[Named<PathBuf>],
        workers: usize,
        on_each: impl Fn() + Sync,
    ) -> Result<Gradebook, Error> {
        let refused = |error| Error::system("prepare for grading", error);
        let scratch = tempfile::TempDir::with_prefix("plsc-").map_err(refused)?;
        let (pool, tidy) = (Workers { count: workers, is_detached: true }, || {
            _ = std::fs::remove_dir_all(scratch.path())
        });
        let work = || {
            let (mut book, mut references) = (
                Gradebook { programs: Vec::new(), students: Vec::new(), left_out: Vec::new() },
                Vec::new(),
            );
            for Named { name, item } in self.references(programs, scratch.path(), pool)? {
                match &item {
                    Some(reference) => {
                        book.programs.push(Named { name, item: reference.instructions })
                    }
                    None => book.left_out.push(name),
                }
                references.extend(item);
            }
            book.students = self.marks(students, &references, pool, on_each)?;
            Ok(book)
        };
        descendants::ending_with_us(tidy, work).map_err(refused)?
    }

    /// The work of a worker process.
    pub fn serve(&self) -> io::Result<()> {
        descendants::adopt_orphans();
        process::serve(self.timeout, |job, timer| match job {
            GradingJob::Refer { test, folder } => {
                serde_json::json!(
                    self.refer(&test, folder.as_ref(), timer).map_err(|error| error.to_string())
                )
            }
            GradingJob::Judge { student, reference } => {
                serde_json::json!(
                    self.judge(student.as_ref(), &reference, timer)
                        .map_err(|error| error.to_string())
                )
            }
        })
    }

    fn references(
        &self,
        programs: Vec<Named<TestFiles>>,
        scratch: &Path,
        pool: Workers,
    ) -> Result<Vec<Named<Option<Reference>>>, Error> {
        let (names, tests): (Vec<_>, Vec<_>) =
            programs.into_iter().map(|it| (it.name, it.item)).unzip();
        let job = |(index, test): (usize, _)| GradingJob::Refer {
            test,
            folder: scratch.join(index.to_string()).into(),
        };
        let jobs: Vec<_> = tests.into_iter().enumerate().map(job).collect();
        let found = pool.run_all(&Vec::from_iter(jobs.chunks(1)), |_, reply| match reply.ending {
            Ending::Done(reference) => reference,
            Ending::Late => Err(reference::TOO_SLOW.into()),
            Ending::Died(reason) | Ending::NotStarted(reason) => Err(reason),
        });
        let named = |(name, found): (String, Result<_, String>)| match found {
            Ok(item) => Ok(Named { name, item }),
            Err(reason) => Err(Error::system(
                format!("be the reference for `{name}`"),
                io::Error::other(reason),
            )),
        };
        names.into_iter().zip(found).map(named).collect()
    }

    fn marks(
        &self,
        students: &[Named<PathBuf>],
        references: &[Reference],
        pool: Workers,
        on_each: impl Fn() + Sync,
    ) -> Result<Vec<Named<Vec<Mark>>>, Error> {
        // A compiler may write files in its folder, so each student's programs take turns.
        let lane = |student: &Named<PathBuf>| {
            let job = |reference: &Reference| GradingJob::Judge {
                student: student.item.clone().into(),
                reference: reference.clone(),
            };
            references.iter().map(job).collect::<Vec<_>>()
        };
        let lanes: Vec<_> = students.iter().map(lane).collect();
        let mut all = pool
            .run_all(&Vec::from_iter(lanes.iter().map(Vec::as_slice)), |_, reply| {
                on_each();
                self.mark(reply)
            })
            .into_iter();
        let mut marked = Vec::new();
        for (student, jobs) in students.iter().zip(&lanes) {
            let mut marks = all.by_ref().take(jobs.len()).collect::<Result<Vec<_>, _>>()?;
            if pool.count > 1 && students.len() > 1 {
                self.retry_alone(jobs, &mut marks, pool)?;
            }
            marked.push(Named { name: student.name.clone(), item: marks });
        }
        Ok(marked)
    }

    /// Another student may have taken the processor. So each timeout is tried again with nothing
    /// beside it, until one shows that the fault is this student's own.
    fn retry_alone(
        &self,
        jobs: &[GradingJob],
        marks: &mut [Mark],
        pool: Workers,
    ) -> Result<(), Error> {
        for (job, mark) in
            jobs.chunks(1).zip(marks).filter(|(_, mark)| mark.grade == Grade::Timeout)
        {
            *mark = pool.run_all(&[job], |_, reply| self.mark(reply)).remove(0)?;
            if mark.grade == Grade::Timeout {
                break;
            }
        }
        Ok(())
    }

    fn mark(&self, Reply { ending, time }: Reply<Result<Mark, String>>) -> Result<Mark, Error> {
        let mark = match ending {
            Ending::Done(Ok(mark)) => mark,
            Ending::Late => Grade::Timeout
                .because(format!("its code was still being loaded after {:?}", self.timeout), ""),
            Ending::Died(words) => {
                Grade::Crashed.because("the process that judged it died", &words)
            }
            Ending::Done(Err(reason)) | Ending::NotStarted(reason) => {
                return Err(Error::system("go on grading", io::Error::other(reason)));
            }
        };
        Ok(Mark { time: mark.time + time, ..mark })
    }
}
