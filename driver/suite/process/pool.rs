//! The parent's side: shares jobs out among workers, and replaces those that end.

use std::io::{self, BufRead, BufReader, PipeReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Ending, REPLY, Reply, WORKER, descendants};

/// A job that took longer may have left much memory in use, so the next gets a fresh worker.
const LONG_JOB: Duration = Duration::from_millis(200);
/// The most bytes that are kept of what a worker writes besides its replies.
const MAX_LAST_WORDS: usize = 4096;

#[derive(Clone, Copy)]
pub(crate) struct Workers {
    /// The most processes at a time.
    pub count: usize,
    /// Whether they are out of reach of Ctrl-C, since they have processes of their own to clear away.
    pub is_detached: bool,
}

impl Workers {
    /// Does the jobs of each lane one after another, and several lanes at once. Gives what `finish`
    /// makes of each reply, in order.
    pub fn run_all<Job: Serialize + Sync, T: DeserializeOwned, Finished: Send>(
        self,
        lanes: &[&[Job]],
        finish: impl Fn(&Job, Reply<T>) -> Finished + Sync,
    ) -> Vec<Finished> {
        let next = AtomicUsize::new(0);
        let supervise = || {
            let (mut idle, mut finished) = (None, Vec::new());
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(&lane) = lanes.get(index) else { return finished };
                for job in lane {
                    finished.push((index, finish(job, self.run(job, &mut idle))));
                }
            }
        };
        let mut finished = std::thread::scope(|scope| {
            // This thread takes part, so it does no harm if others cannot be had.
            let others: Vec<_> = (1..self.count.min(lanes.len()))
                .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, supervise).ok())
                .collect();
            let mut finished = supervise();
            for thread in others {
                finished.extend(thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
            }
            finished
        });
        finished.sort_by_key(|(index, _)| *index);
        finished.into_iter().map(|(_, it)| it).collect()
    }

    /// Gives a job to the idle worker or to a new one, which is idle afterwards if it is still fit.
    fn run<T: DeserializeOwned>(self, job: &impl Serialize, idle: &mut Option<Worker>) -> Reply<T> {
        let mut worker = match idle.take().map_or_else(|| Worker::start(self.is_detached), Ok) {
            Ok(worker) => worker,
            Err(error) => {
                return Reply {
                    ending: Ending::NotStarted(error.to_string()),
                    time: Duration::ZERO,
                };
            }
        };
        let reply = worker.ask(job);
        if matches!(reply.ending, Ending::Done(_)) && reply.time < LONG_JOB {
            *idle = Some(worker);
        }
        reply
    }
}

struct Worker {
    child: Child,
    /// Both its standard output and its standard error.
    output: BufReader<PipeReader>,
}

impl Worker {
    fn start(is_detached: bool) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        let mut command = Command::new(std::env::current_exe()?);
        command.args(std::env::args_os().skip(1)).env(WORKER, "1");
        command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
        let child =
            if is_detached { descendants::spawn_apart(&mut command) } else { command.spawn() }?;
        Ok(Self { child, output: BufReader::new(reader) })
    }

    fn ask<T: DeserializeOwned>(&mut self, job: &impl Serialize) -> Reply<T> {
        let started = Instant::now();
        let request = serde_json::to_string(job).expect("a job is plain data") + "\n";
        if let Some(input) = &mut self.child.stdin {
            // If it has died, its output says why.
            _ = input.write_all(request.as_bytes());
        }
        let mut last_words = String::new();
        for line in (&mut self.output).split(b'\n').map_while(Result::ok) {
            match line.strip_prefix(REPLY.as_bytes()).map(serde_json::from_slice) {
                Some(Ok(reply)) => return reply,
                _ if last_words.len() + line.len() > MAX_LAST_WORDS => {}
                _ => last_words.extend([&String::from_utf8_lossy(&line), "\n"]),
            }
        }
        if last_words.is_empty()
            && let Ok(status) = self.child.wait()
        {
            last_words = format!("{status}\n");
        }
        Reply { ending: Ending::Died(last_words), time: started.elapsed() }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
