//! The files that plsc writes, as other programs and the system see them.

use std::process::Command;

use crate::support::{Sandbox, run};

#[cfg(unix)]
mod destinations {
    use std::fs;
    use std::os::unix::fs::{FileTypeExt, symlink};

    use super::*;

    /// Each command up to the path that it writes, and some of what it writes.
    const WRITERS: [(&str, &str); 3] = [
        ("a.pl0 -o ", "write 1"),
        ("explore a.pl0 -o ", "<html"),
        ("test a.pl0 --junit=", "<?xml"),
    ];

    fn sandbox() -> Sandbox {
        let sandbox = Sandbox::with("a.pl0", "! 1.");
        sandbox.write("a.out", "1");
        sandbox
    }

    #[test]
    fn a_link_is_written_through() {
        for (command, text) in WRITERS {
            let sandbox = sandbox();
            sandbox.write("old", "");
            symlink("new", sandbox.path("dangling")).unwrap();
            fs::hard_link(sandbox.path("old"), sandbox.path("twin")).unwrap();
            for (link, target) in [("dangling", "new"), ("twin", "old")] {
                sandbox.plsc(&format!("{command}{link}")).ok();
                assert!(sandbox.read(target).contains(text), "{command}{link}");
            }
        }
    }

    #[test]
    fn a_stream_or_a_device_is_not_replaced() {
        for (command, text) in WRITERS {
            let sandbox = sandbox();
            sandbox.write("log", "earlier\n");
            let log = fs::File::options().append(true).open(sandbox.path("log")).unwrap();
            let status = sandbox.command(&format!("{command}/dev/stdout")).stdout(log).status();
            assert!(status.unwrap().success());
            assert!(
                sandbox.read("log").starts_with("earlier\n") && sandbox.read("log").contains(text)
            );

            assert!(Command::new("mkfifo").arg(sandbox.path("pipe")).status().unwrap().success());
            let mut writer = sandbox.command(&format!("{command}pipe")).spawn().unwrap();
            assert!(sandbox.read("pipe").contains(text) && writer.wait().unwrap().success());
            assert!(sandbox.path("pipe").metadata().unwrap().file_type().is_fifo());
        }
    }

    #[test]
    fn a_read_only_file_and_an_input_by_another_name_are_kept() {
        for (command, _) in WRITERS {
            let sandbox = sandbox();
            sandbox.write("kept", "precious");
            let mut permissions = sandbox.path("kept").metadata().unwrap().permissions();
            permissions.set_readonly(true);
            fs::set_permissions(sandbox.path("kept"), permissions).unwrap();
            symlink("a.pl0", sandbox.path("alias")).unwrap();
            sandbox.plsc(&format!("{command}kept")).says(2, "cannot write `kept`");
            sandbox.plsc(&format!("{command}alias")).says(2, "will not overwrite");
            assert_eq!([sandbox.read("kept"), sandbox.read("a.pl0")], ["precious", "! 1."]);
        }
    }
}

/// Its `>` reads the output in an old code page, and saves it as UTF-16 with Windows line ends.
#[test]
fn a_dump_that_windows_powershell_saved_loads() {
    let sandbox = Sandbox::with("a.pl0", "{ Übung 你好 }\n! 'é'.\n");
    for options in ["--dump-after=lex --dump-format=ron", "--dump-after=cfg --dump-format=json"] {
        let dump = sandbox.plsc(&format!("{options} a.pl0")).ok();
        let misread: String = dump.bytes().map(char::from).collect();
        let saved = format!("\u{feff}{}", misread.replace('\n', "\r\n"));
        sandbox.write("dump", saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_eq!(sandbox.plsc("run dump").ok(), "é\n");
    }
}

#[test]
fn three_address_text_takes_every_real_that_plsc_prints() {
    for (written, printed) in [
        ("7.65E-11", "7.65E-11"),
        ("1e16", "1.0E16"),
        ("-5.000000000000000e-01", "-0.5"),
        ("1.000000000000000e+100", "1.0E100"),
        ("Inf", "Inf"),
        ("-inf", "-Inf"),
        ("NaN", "NaN"),
    ] {
        let code = format!(
            "# plsc three-address code, format version 1\nprogram P01\nwrite {written}\nend"
        );
        assert_eq!(Sandbox::new().fed("run", code).ok(), printed);
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_accepts_any_string() {
    for text in ["a\\", "\\N \\G &amp; <b> {|} '", "\u{1}\u{ffff}é", &"long\\".repeat(9000)] {
        let sandbox = Sandbox::with("a.pls", format!("program p; begin write(\"{text}\") end."));
        for pass in ["parse", "cfg"] {
            let picture =
                sandbox.plsc(&format!("--dump-after={pass} --dump-format=dot a.pls")).ok();
            let drawn = run(Command::new("dot").arg("-Tsvg"), picture.as_bytes());
            assert!(drawn.status == 0 && drawn.err.is_empty(), "{pass}: {}", drawn.err);
        }
    }
}
