//! Runs a command that is not ours, within limits on its time and its output.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use super::WORKER;
use super::descendants::{self, ProcessGroup};

/// The environment variable that stands for `{}`, so that the shell takes no path for code.
const FILE: &str = "PLSC_FILE";
/// How much is kept of standard error.
const MAX_MESSAGES: u64 = 2 << 10;
/// How long to wait for a pipe that a process out of our reach still holds.
const LINGER: Duration = Duration::from_secs(1);

pub(crate) struct ShellCommand<'a> {
    pub line: &'a str,
    pub folder: &'a Path,
    /// What `{}` stands for.
    pub file: &'a Path,
    pub input: File,
    pub timeout: Duration,
    pub max_output: usize,
}

pub(crate) struct Transcript {
    pub end: CommandEnd,
    pub output: Vec<u8>,
    /// The start of standard error.
    pub messages: Vec<u8>,
}

#[derive(Clone, Copy)]
pub(crate) enum CommandEnd {
    Exited(ExitStatus),
    TimedOut,
    Flooded,
}

enum CommandEvent {
    Exit(io::Result<ExitStatus>),
    Output(Vec<u8>),
    Messages(Vec<u8>),
}

impl ShellCommand<'_> {
    /// Ends all that the command started, and any other child of this process.
    pub fn run(self) -> io::Result<Transcript> {
        let mut shell = shell(self.line);
        shell.current_dir(self.folder).env(FILE, self.file).env_remove(WORKER);
        let mut child = descendants::spawn_apart(
            shell.stdin(self.input).stdout(Stdio::piped()).stderr(Stdio::piped()),
        )?;
        let mut group = match ProcessGroup::of(&child) {
            Ok(group) => Some(group),
            // Windows takes no process into a job once it has ended.
            Err(_) if child.try_wait()?.is_some() => None,
            Err(error) => return child.kill().and(Err(error)),
        };
        let mut deadline = Instant::now().checked_add(self.timeout);
        let (sender, events) = mpsc::channel();
        let (output, mut messages) =
            child.stdout.take().zip(child.stderr.take()).expect("both are piped");
        let limit = self.max_output;
        let watching =
            watch(&sender, move || CommandEvent::Output(start_of(output, limit as u64 + 1)))
                .and_then(|()| {
                    watch(&sender, move || {
                        let start = start_of(&mut messages, MAX_MESSAGES);
                        _ = io::copy(&mut messages, &mut io::sink());
                        CommandEvent::Messages(start)
                    })
                })
                .and_then(|()| watch(&sender, move || CommandEvent::Exit(child.wait())));
        drop(sender);

        let (mut end, mut output, mut messages) = (None, Vec::new(), Vec::new());
        while watching.is_ok() {
            let wait = deadline.map_or(Duration::MAX, |deadline| {
                deadline.saturating_duration_since(Instant::now())
            });
            let cause = match events.recv_timeout(wait) {
                Ok(CommandEvent::Exit(status)) => Some(CommandEnd::Exited(status?)),
                Ok(CommandEvent::Output(bytes)) => {
                    output = bytes;
                    (output.len() > limit).then_some(CommandEnd::Flooded)
                }
                Ok(CommandEvent::Messages(bytes)) => {
                    messages = bytes;
                    None
                }
                Err(_) if end.is_some() => break,
                Err(_) => Some(CommandEnd::TimedOut),
            };
            if end.is_none() && cause.is_some() {
                (end, deadline) = (cause, Some(Instant::now() + LINGER));
                drop(group.take());
            }
            if matches!(cause, Some(CommandEnd::Exited(_))) {
                descendants::end_all();
            }
        }
        drop(group);
        descendants::end_all();
        watching?;
        let end = if output.len() > limit { Some(CommandEnd::Flooded) } else { end };
        Ok(Transcript { end: end.expect("the loop goes on until there is one"), output, messages })
    }
}

fn watch(
    sender: &Sender<CommandEvent>,
    wait: impl FnOnce() -> CommandEvent + Send + 'static,
) -> io::Result<()> {
    let sender = sender.clone();
    std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(move || _ = sender.send(wait()))
        .map(drop)
}

fn start_of(stream: impl Read, limit: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    _ = stream.take(limit).read_to_end(&mut bytes);
    bytes
}

#[cfg(unix)]
fn shell(line: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(with_variable(line));
    shell
}

#[cfg(windows)]
fn shell(line: &str) -> Command {
    let line = line.replace("\"{}\"", "{}").replace("{}", &format!("\"%{FILE}%\""));
    let mut shell = Command::new("cmd");
    std::os::windows::process::CommandExt::raw_arg(&mut shell, format!("/d /s /c \"{line}\""));
    shell
}

/// Puts the variable for each `{}`, so that it is one word whether or not the `{}` stands in quotes.
#[cfg(unix)]
fn with_variable(line: &str) -> String {
    let (mut out, mut quote, mut characters) = (String::new(), None, line.chars().peekable());
    while let Some(character) = characters.next() {
        match character {
            '{' if characters.next_if_eq(&'}').is_some() => {
                let close = quote.map(String::from).unwrap_or_default();
                out += &format!("{close}\"${FILE}\"{close}");
                continue;
            }
            '\\' if quote != Some('\'') => {
                out.push(character);
                out.extend(characters.next());
                continue;
            }
            '\'' | '"' if quote.is_none() => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
        out.push(character);
    }
    out
}
