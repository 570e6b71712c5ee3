//! What goes wrong around plsc while it writes: none of it may lose a file, or leave half of one.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};

use crate::support::{Sandbox, run};

const AVERAGE: &str = include_str!("../examples/average.pls");

/// Each way to write, with a file that it replaces.
const WRITERS: [(&str, &str); 4] = [
    ("p.pls -o old.tac", "old.tac"),
    ("explore p.pls -o old.html", "old.html"),
    ("--dump-dir=. p.pls", "01-lex.txt"),
    ("test --bless p.pls", "p.pls.snap"),
];

fn contents(sandbox: &Sandbox) -> BTreeMap<String, String> {
    let names = fs::read_dir(sandbox.path("")).unwrap();
    let names = names.map(|it| it.unwrap().file_name().into_string().unwrap());
    names.map(|name| (name.clone(), sandbox.read(&name))).collect()
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::with("p.pl0", "while 0 = 0 do ! 1.");
    for arguments in ["run p.pl0 -A W0503", "--dump-after=all p.pl0"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = sandbox.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((ran.status.code(), &*ran.stderr), (Some(0), &b""[..]), "{arguments}");
    }
}

#[test]
fn a_full_disk_changes_nothing() {
    for (arguments, file) in WRITERS {
        let sandbox = Sandbox::with("p.pls", AVERAGE);
        sandbox.write(file, "precious");
        let before = contents(&sandbox);
        run(&mut sandbox.capped("ulimit -f 0", arguments), b"").says(2, "cannot write");
        assert_eq!(contents(&sandbox), before, "{arguments}");
    }
}

#[test]
fn a_read_only_folder_changes_nothing() {
    let set_mode = |sandbox: &Sandbox, mode| {
        fs::set_permissions(sandbox.path(""), Permissions::from_mode(mode)).unwrap()
    };
    // Root can write anywhere, so it runs a copy that anyone can reach, as the user `nobody`.
    let public = Sandbox::new();
    set_mode(&public, 0o755);
    let copy = Command::new("cp").arg(env!("CARGO_BIN_EXE_plsc")).arg(public.path("plsc")).status();
    assert!(copy.unwrap().success());
    for (arguments, file) in WRITERS {
        let sandbox = Sandbox::with("p.pls", AVERAGE);
        sandbox.write(file, "precious");
        set_mode(&sandbox, 0o555);
        let mut command = Command::new(public.path("plsc"));
        if tempfile::tempfile_in(sandbox.path("")).is_ok() {
            command.uid(65534).gid(65534);
        }
        let before = contents(&sandbox);
        let ran = run(command.args(arguments.split(' ')).current_dir(sandbox.path("")), b"");
        set_mode(&sandbox, 0o755);
        ran.says(2, "Permission denied");
        assert_eq!(contents(&sandbox), before, "{arguments}");
    }
}

#[test]
fn an_interrupt_leaves_only_whole_files() {
    let program = format!("var n; begin read n; {} ! n end.", "n := n / 2 + 1;".repeat(300));
    for arguments in
        ["test --bless .", "-O --dump-dir=. --dump-format=json 0.pl0", "0.pl0 -o 0.tac"]
    {
        let [finished, interrupted] = [(); 2].map(|()| {
            let sandbox = Sandbox::new();
            (0..8).for_each(|number| sandbox.write(&format!("{number}.pl0"), &program));
            sandbox
        });
        finished.plsc(arguments).ok();

        let mut child = interrupted.command(arguments).stdout(Stdio::null()).spawn().unwrap();
        // The first new file to appear is a draft, or has only just stopped being one.
        while fs::read_dir(interrupted.path("")).unwrap().count() == 8 {
            std::thread::yield_now();
        }
        let kill = Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status();
        let status = child.wait().unwrap();
        assert!(kill.unwrap().success() && (status.signal() == Some(2) || status.success()));

        let whole = contents(&finished);
        for (name, text) in contents(&interrupted) {
            assert!(whole.get(&name) == Some(&text), "`{arguments}` left `{name}` unfinished");
        }
    }
}
