//! A running program's input, and the messages about how it ends.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Sandbox, run};

fn objects(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}

#[test]
fn a_time_limit_stops_a_wait_for_input_in_the_chosen_format() {
    let sandbox = Sandbox::with("a.pl0", "var n; begin ? n; ! n end.");
    for command in ["run", "verify", "explore --input=-"] {
        let (reader, _writer) = std::io::pipe().unwrap();
        let arguments = format!("{command} a.pl0 --timeout=0.1 --message-format=json");
        let ran = sandbox.command(&arguments).stdin(reader).stdout(Stdio::null()).output().unwrap();
        assert_eq!(ran.status.code(), Some(3), "{command}");
        let message = &objects(&String::from_utf8_lossy(&ran.stderr))[0];
        assert_eq!(message["file"], "a.pl0");
        assert!(message["message"].as_str().unwrap().starts_with("timeout"));
    }
}

#[test]
fn every_message_is_json_if_that_is_asked() {
    let sandbox = Sandbox::with("a.pl0", "var n; begin ? n; ! n end.");
    sandbox.write("loop.pl0", "while 0 = 0 do ! 1 - 1.");
    for (arguments, severity) in [
        ("run a.pl0", "run-time error"),
        ("run loop.pl0 --after=cfg --timeout=0.05", "run-time error"),
        ("verify a.pl0", "note"),
        ("check missing.pl0", "error"),
    ] {
        let ran = sandbox.plsc(&format!("{arguments} --message-format=json"));
        assert_eq!(objects(&ran.err).last().unwrap()["severity"], severity, "{arguments}");
    }
    sandbox.plsc("verify a.pl0 --message-format=short").says(0, "a.pl0: note: every run");
}

#[test]
fn each_line_of_input_is_utf8_or_else_windows_1252() {
    let sandbox = Sandbox::with(
        "a.pl22",
        "PROGRAM p; VAR s: STRING; BEGIN READLN(s); PRINTLN(s); READLN(s); PRINTLN(s) END.",
    );
    let (input, output) = (b"Jos\xe9 \x80\x9f\r\nJos\xc3\xa9\n", "José €Ÿ\nJosé\n");
    for runner in ["", "--engine=vm", "--after=coerce", "--after=cfg"] {
        assert_eq!(sandbox.fed(&format!("run {runner} a.pl22"), input).ok(), output);
    }
    sandbox.plsc("build a.pl22 -o a.exe").ok();
    assert_eq!(run(&mut Command::new(sandbox.path("a.exe")), input).ok(), output);
}

#[test]
fn a_legacy_byte_means_what_the_encoding_standard_says() {
    for byte in 0x80..=0xff {
        let expected = encoding_rs::WINDOWS_1252.decode(&[byte]).0.into_owned();
        assert_eq!(plsc_runtime::decode_line(vec![byte]), expected);
    }
}
