//! `plsc watch`, with the ways in which editors save.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::support::Sandbox;

const PROGRAM: &str = "var x;\nprocedure p; x := 1;\nbegin call p; ! x end.\n";

/// A running `plsc watch`, with both its streams as one.
struct Watch(Child, Receiver<String>);

impl Watch {
    fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), mpsc::channel());
        let mut command = sandbox.command(&format!("watch {arguments}"));
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Self(child, lines)
    }

    /// All that it prints, up to a line with these words.
    #[track_caller]
    fn until(&self, words: &str) -> String {
        let mut printed = String::new();
        while !printed.contains(words) {
            let Ok(line) = self.1.recv_timeout(Duration::from_secs(30)) else {
                panic!("wanted {words:?}, got:\n{printed}");
            };
            printed += &(line + "\n");
        }
        printed
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn each_save_shows_the_diagnostics_the_change_and_the_queries() {
    let sandbox = Sandbox::with("a.pl0", PROGRAM);
    let watch = Watch::start(&sandbox, "a.pl0 --dump-after=typecheck --message-format=short");
    // `lex` and `parse`, then `resolve` and `typecheck` for each of two procedures.
    let dump = sandbox.plsc("a.pl0 --dump-after=typecheck").ok();
    assert_eq!(
        watch.until(" ran"),
        dump + "a.pl0: 6 queries ran, 0 reused (compiled main, main.p)\n"
    );

    sandbox.write("a.pl0", PROGRAM.replace('1', "22"));
    let printed = watch.until(" ran");
    assert!(printed.lines().any(|line| line.starts_with('+') && line.contains("22")), "{printed}");
    assert!(printed.ends_with("a.pl0: 4 queries ran, 2 reused (compiled main.p)\n"), "{printed}");

    sandbox.write("a.pl0", PROGRAM.replace('1', "{ two } 22"));
    assert_eq!(watch.until(" ran"), "typecheck: as before\na.pl0: 2 queries ran, 4 reused\n");
    sandbox.write("a.pl0", PROGRAM.replace('1', "y"));
    assert!(watch.until(" ran").starts_with("a.pl0:2:19: error[E0301]"));
}

#[test]
fn a_blank_line_reruns_nothing_while_there_is_an_error() {
    let faulty = PROGRAM.replace('1', "y");
    let sandbox = Sandbox::with("a.pl0", &faulty);
    let watch = Watch::start(&sandbox, "a.pl0");
    watch.until(" ran");
    sandbox.write("a.pl0", format!("\n{faulty}"));
    assert!(watch.until(" ran").contains("a.pl0: 2 queries ran"));
}

#[test]
fn it_survives_renames_and_a_file_that_is_missing_or_half_written() {
    let sandbox = Sandbox::with("src/a.pl0", PROGRAM);
    let (watch, path) = (Watch::start(&sandbox, "src/a.pl0"), sandbox.path("src/a.pl0"));
    watch.until(" ran");
    for value in ["2", "3"] {
        sandbox.write("src/draft", PROGRAM.replace('1', value));
        fs::rename(&path, sandbox.path("src/a.pl0~")).unwrap();
        fs::rename(sandbox.path("src/draft"), &path).unwrap();
        watch.until(&format!("+  P01X := {value}"));
    }

    fs::remove_dir_all(sandbox.path("src")).unwrap();
    watch.until("cannot read `src/a.pl0`");
    sandbox.write("src/a.pl0", "");
    watch.until("this file is empty");
    let (mut file, text) = (fs::File::create(&path).unwrap(), PROGRAM.replace('1', "4"));
    file.write_all(&text.as_bytes()[..24]).unwrap();
    watch.until("error[E0201]");
    file.write_all(&text.as_bytes()[24..]).unwrap();
    // The comparison is with the last save that compiled.
    watch.until("-  P01X := 3\n+  P01X := 4");
}

#[test]
fn it_takes_the_dump_and_diff_options() {
    let sandbox = Sandbox::with("a.pl0", PROGRAM);
    let files = Watch::start(&sandbox, "a.pl0 --dump-after=parse --dump-dir=out --dump-proc=p");
    let diffs = Watch::start(&sandbox, "a.pl0 --diff-after=resolve");
    assert!(files.until(" ran").starts_with("a.pl0: 2 queries ran"));
    diffs.until(" ran");
    sandbox.write("a.pl0", PROGRAM.replace('1', "22"));
    files.until("+  x := 22");
    diffs.until("+++ after resolve");
    let dump = sandbox.read("out/02-parse.txt");
    assert!(dump.contains("x := 22") && !dump.contains("write"), "{dump}");
}

#[test]
fn a_wrong_command_ends_at_once() {
    let sandbox = Sandbox::with("a.pl0", PROGRAM);
    sandbox.plsc("watch b.pl0").says(2, "cannot read `b.pl0`");
    sandbox.plsc("watch -").says(2, "only an ordinary file");
    sandbox.plsc("watch .").says(2, "only an ordinary file");
    sandbox.plsc("watch a.pl0 --dump-after=pars").says(2, "did you mean `parse`?");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let (sandbox, (reader, writer)) = (Sandbox::with("a.pl0", PROGRAM), std::io::pipe().unwrap());
    drop(reader);
    assert!(sandbox.command("watch a.pl0").stdout(writer).status().unwrap().success());
}
