//! Snapshot and output tests, for `plsc test`, and what `plsc grade` shares with them.

mod case;
mod file;
mod find;
pub(crate) mod grade;
mod junit;
mod output;
pub(crate) mod process;

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use find::{Found, TestFiles, find, find_for_grading};

use crate::library::brief_diff::clip;
use crate::library::error::{Error, ErrorKind};
use crate::library::files;
use crate::library::options::Options;
use junit::{JunitCase, JunitFault, JunitSuite};
use process::{Ending, Reply, Workers};

/// How to run a suite.
pub(crate) struct Suite {
    pub options: Options,
    /// Whether an `-O` option was given. Otherwise each snapshot says which it was made with.
    pub has_level: bool,
    pub bless: bool,
    /// The passes to pin, or without `bless` to compare.
    pub passes: Option<Vec<&'static str>>,
    /// For each program, to be compiled and run.
    pub timeout: Duration,
    /// Whether a failure quotes the messages about its program as JSON.
    pub is_json: bool,
}

pub(crate) struct TestResult {
    pub program: PathBuf,
    pub verdict: Verdict,
    pub time: Duration,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Verdict {
    Passed,
    /// Passed, and its snapshot was written.
    Blessed,
    Failed(Mismatch),
    /// The system kept it from being tested or blessed, for this reason.
    Broken(String),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Mismatch {
    pub summary: String,
    /// A diff or some diagnostics, in colour.
    pub detail: String,
}

/// What a worker makes of a test. It writes no file, since it may be stopped at any moment.
#[derive(Serialize, Deserialize)]
struct Judgement {
    verdict: Verdict,
    new_snapshot: Option<String>,
}

impl From<Error> for Verdict {
    fn from(error: Error) -> Self {
        if error.kind() == ErrorKind::System {
            Self::Broken(error.to_string())
        } else {
            failed(error.to_string(), "")
        }
    }
}

/// Even a diagnostic can be any length, as it quotes the program.
fn failed(summary: impl AsRef<str>, detail: &str) -> Verdict {
    let (summary, detail) = (clip(summary.as_ref(), 1 << 10), clip(detail, 48 << 10));
    Verdict::Failed(Mismatch { summary, detail })
}

pub(crate) fn junit(outcomes: &[TestResult]) -> String {
    let mut cases = Vec::new();
    for TestResult { program, verdict, time } in outcomes {
        let fault = match verdict {
            Verdict::Passed | Verdict::Blessed => None,
            Verdict::Failed(Mismatch { summary, detail }) => {
                Some(JunitFault { is_error: false, kind: None, message: summary.clone(), detail })
            }
            Verdict::Broken(reason) => {
                Some(JunitFault { is_error: true, kind: None, message: reason.clone(), detail: "" })
            }
        };
        cases.push(JunitCase { name: program.to_string_lossy().into(), time: *time, fault });
    }
    junit::report("plsc test", &[JunitSuite { name: "plsc test", class: "plsc", cases }])
}

impl Suite {
    /// Runs the tests in worker processes, which must call [`serve`](Self::serve).
    pub fn run(
        &self,
        tests: &[TestFiles],
        workers: usize,
        on_each: impl Fn() + Sync,
    ) -> Vec<TestResult> {
        Workers { count: workers, is_detached: false }.run_all(
            &Vec::from_iter(tests.chunks(1)),
            |test, Reply { ending, time }| {
                let verdict = self.conclude(test, ending, time);
                on_each();
                TestResult { program: test.program.clone().into(), verdict, time }
            },
        )
    }

    /// The work of a worker process.
    pub fn serve(&self) -> io::Result<()> {
        process::serve(self.timeout, |test: TestFiles, timer| self.test(&test, timer.alarm.clone()))
    }

    fn conclude(&self, test: &TestFiles, ending: Ending<Judgement>, time: Duration) -> Verdict {
        match ending {
            Ending::Done(Judgement { verdict, new_snapshot }) => {
                if let Some(text) = new_snapshot
                    && let Err(error) = files::write(Path::new(&test.snapshot), text.as_bytes())
                {
                    return error.into();
                }
                match verdict {
                    Verdict::Passed | Verdict::Blessed if time > self.timeout => self.late(""),
                    verdict => verdict,
                }
            }
            Ending::Late => self.late("it was still being compiled, or waiting for a file\n"),
            Ending::Died(words) if words.contains("out of memory") => {
                failed("it ran out of memory", "")
            }
            Ending::Died(words) => failed("the process that tested it died", &words),
            Ending::NotStarted(reason) => {
                Verdict::Broken(format!("cannot start a process to test it: {reason}"))
            }
        }
    }

    fn late(&self, detail: &str) -> Verdict {
        failed(format!("it timed out after {:?}", self.timeout), detail)
    }

    /// The lines for an error of a program.
    fn quote(&self, error: &Error) -> String {
        if self.is_json { error.json() } else { format!("{error}\n") }
    }
}
