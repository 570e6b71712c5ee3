//! Files as people save them: every form gives what a clean file gives, or a message that says why not.

use encoding_rs::{Encoding, GBK, WINDOWS_1252};

use crate::support::{Sandbox, run};
use crate::verdicts::findings;

/// Each writes `TEXT` and then `@`, which stands at line 4, column 12.
const PROGRAMS: [(&str, &str); 3] = [
    ("pls", "program p;\nbegin\n  writeln(\"TEXT\");\n   writeln(@)\nend.\n"),
    ("pl0", "program p;\nbegin // so\n  writeln(\"TEXT\");\n   writeln(@)\nend.\n"),
    ("pl22", "PROGRAM p;\nBEGIN\n  PRINTLN(\"TEXT\");\n   PRINTLN(@)\nEND.\n"),
];

#[track_caller]
fn reads_like_a_clean_file(text: &str, save: impl Fn(&str) -> Vec<u8>) {
    for (language, program) in PROGRAMS {
        let saved = |value| save(&program.replace("TEXT", text).replace('@', value));
        let name = format!("a.{language}");
        let ran = Sandbox::with(&name, saved("7")).plsc(&format!("run {name}"));
        assert_eq!((&*ran.out, &*ran.err), (&*format!("{text}\n7\n"), ""), "{language}");
        assert_eq!(findings(language, saved(";")), ["4:12 E0201"], "{language}");
    }
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
}

fn legacy(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

#[test]
fn unicode_with_a_byte_order_mark() {
    reads_like_a_clean_file("é和😀", |it| format!("\u{feff}{it}").into());
    reads_like_a_clean_file("é和😀", |it| utf16(it, u16::to_le_bytes));
    reads_like_a_clean_file("é和😀", |it| utf16(it, u16::to_be_bytes));
}

#[test]
fn legacy_encodings() {
    for text in ["café", "Größe", "años", "€5", "¿Número?", "ação", &"Größe, é, ñ, €, ".repeat(9)]
    {
        reads_like_a_clean_file(text, |it| legacy(it, WINDOWS_1252));
    }
    for text in ["和", "结果", "最大公约数", &"请输入两个整数，".repeat(5)] {
        reads_like_a_clean_file(text, |it| legacy(it, GBK));
    }
}

#[test]
fn line_ends_and_blanks() {
    for end in ["\r\n", "\r", " \t\x0c\n"] {
        reads_like_a_clean_file("so", |it| it.replace('\n', end).into());
    }
    for blank in ["\t", "\u{a0}", "\u{2003}", "\u{3000}"] {
        reads_like_a_clean_file("so", |it| it.replace(' ', blank).into());
    }
    let padded = format!("{}\n", "\u{a0}".repeat(8));
    reads_like_a_clean_file("so", |it| {
        legacy(&it.replace(' ', "\u{a0}").replace('\n', &padded), WINDOWS_1252)
    });
    reads_like_a_clean_file("so", |it| it.trim_end().into());
    reads_like_a_clean_file("so", |it| format!("{it}\x1a").into());
}

#[test]
fn columns_count_characters() {
    let text = "write(\"和é\", *).";
    for saved in [text.into(), utf16(text, u16::to_le_bytes)] {
        assert_eq!(findings("pl0", saved), ["1:13 E0201"]);
    }
}

#[test]
fn typographic_punctuation_is_an_error_that_names_the_plain_character() {
    for (language, program) in PROGRAMS {
        for (typed, plain) in [("“so”", "\""), ("–1", "-"), ("（1）", "("), ("2 × 3", "*")]
        {
            let text = program.replace('@', typed);
            let ran = Sandbox::new().fed(&format!("check --lang={language}"), text);
            ran.says(1, &format!("only looks like `{plain}`"));
            assert_eq!(ran.err.matches("error[").count(), 1, "{}", ran.err);
        }
    }
}

#[test]
fn program_input_may_have_a_mark_and_any_line_end() {
    let text =
        "program p; var n: integer; begin while not eof do begin readln(n); write(n) end end.";
    let sandbox = Sandbox::with("a.pls", text);
    let wide = utf16("1\r\n2\r\n", u16::to_le_bytes);
    for input in ["1\r\n2\r\n".as_bytes(), b"1\r2\r", "\u{feff}1\n2".as_bytes(), &wide] {
        assert_eq!(sandbox.fed("run a.pls", input).ok(), "12");
    }
}

#[test]
fn paths_may_have_blanks_accents_or_no_extension() {
    for name in ["my work/lab 1.pl0", "exercício 和.txt", "lab"] {
        let ran = run(Sandbox::with(name, "write 1 / 0.").command("run").arg(name), b"");
        ran.says(3, &format!("{name}:1:7: run-time error"));
    }
}

#[test]
fn what_is_no_program_gets_a_message_that_names_the_cause() {
    let files: [(&[u8], &str); 7] = [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"PK\x03\x04\x14\0", "word-processor"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "word-processor"),
        (b"%PDF-1.7", "PDF"),
        (b"\x01\x02\0\x03\xff", "binary"),
        (b"w\0r\0i\0t\0e\0", "UTF-16 without a byte-order mark"),
    ];
    for (bytes, cause) in files {
        Sandbox::with("a.pls", bytes).plsc("a.pls").says(1, cause);
    }
    Sandbox::with("work/a.pls", "").plsc("work").says(2, "folder");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let controls = "\x1b[2J\x07\x7f\u{9b}";
    let text =
        format!("program p; begin\nwrite('{controls}');\nx := \"{controls}\";\n{controls} end.");
    let commands = ["check", "check --message-format=short", "check --message-format=json"];
    for command in commands.into_iter().chain(["--dump-after=lex", "--dump-after=parse"]) {
        for language in ["pls", "pl0", "pl22"] {
            let ran = Sandbox::new().fed(&format!("{command} --lang={language}"), &text);
            let shown = ran.out + &ran.err;
            assert!(!shown.is_empty());
            assert!(
                !shown.contains(|it: char| it.is_control() && it != '\n'),
                "{command}: {shown:?}"
            );
        }
    }
}
