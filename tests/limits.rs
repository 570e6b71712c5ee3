//! Each limit on source text, from both sides, through every command.

use serde_json::json;

use crate::editor::Editor;
use crate::support::{Ran, Sandbox, run};
use crate::verdicts::{prints, reports};

/// 4 GiB of address space, and two minutes of processor time. Threads take address space too.
const CAPS: &str = "ulimit -v 4194304; ulimit -t 120; export RAYON_NUM_THREADS=2";

const RUNS: [&str; 4] = ["run", "run -O0 --engine=vm", "run --after=coerce", "run --after=cfg"];
const OTHER_COMMANDS: [&str; 10] = [
    "",
    "check",
    "--dump-after=all",
    "--diff-after=all",
    "--dump-after=coerce --dump-format=dot",
    "--emit=clif",
    "build -o built",
    "verify",
    "diff FILE",
    "explore -o page.html",
];

fn capped(sandbox: &Sandbox, command: &str, name: &str) -> Ran {
    let arguments = format!("{} {name} --message-format=short", command.replace("FILE", name));
    run(&mut sandbox.capped(CAPS, &arguments), b"")
}

/// The codes of the errors that the language server finds.
fn served(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let mut editor = Editor::connect(sandbox.capped(CAPS, "lsp"));
    editor.initialize(json!({}));
    let errors =
        editor.open(name, &sandbox.read(name)).into_iter().filter(|it| it["severity"] == 1);
    errors.map(|it| it["code"].as_str().unwrap().to_owned()).collect()
}

/// Asserts that every command takes a program that prints 1, and that its dumps load and do too.
#[track_caller]
fn is_within(language: &str, text: &str) {
    let name = &format!("a.{language}");
    let sandbox = &Sandbox::with(name, text);
    for command in RUNS {
        assert_eq!(capped(sandbox, command, name).ok().trim(), "1", "{command}");
    }
    for command in
        OTHER_COMMANDS.into_iter().chain(["test --timeout=120 --bless", "test --timeout=120"])
    {
        let ran = capped(sandbox, command, name);
        let is_too_large = ran.status == 1 && ran.err.contains("--dump-proc");
        assert!(
            ran.status == 0 || command.starts_with("explore") && is_too_large,
            "{command}: {}",
            ran.err
        );
    }
    for (pass, format) in [("lex", "ron"), ("parse", "json"), ("cfg", "ron"), ("tac", "text")] {
        capped(sandbox, &format!("--dump-after={pass} --dump-format={format} -o dump"), name).ok();
        assert_eq!(capped(sandbox, "run -O0 --engine=vm", "dump").ok().trim(), "1", "{pass}");
    }
    assert_eq!(served(sandbox, name), [""; 0]);
}

/// Asserts that every command refuses a program with just one error, which has these words.
#[track_caller]
fn is_past(language: &str, words: &str, text: &str) {
    let name = &format!("a.{language}");
    let sandbox = &Sandbox::with(name, text);
    for command in RUNS.into_iter().chain(OTHER_COMMANDS) {
        let ran = capped(sandbox, command, name);
        ran.says(1, words);
        assert!(
            command.starts_with("diff") || ran.err.matches("error[").count() == 1,
            "{command}: {}",
            ran.err
        );
    }
    assert_eq!(served(sandbox, name), ["E0002"]);
}

#[track_caller]
fn holds(language: &str, limit: usize, words: &str, text: impl Fn(usize) -> String) {
    is_within(language, &text(limit));
    is_past(language, words, &text(limit + 1));
}

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
#[ignore = "takes a minute"]
fn a_source_file_has_64_mib() {
    let text = |size| format!("write 1.{{{}}}", " ".repeat(size - "write 1.{}".len()));
    holds("pl0", 64 << 20, "limit of 64 MiB", text);
}

#[test]
fn brackets_nest_1000_deep() {
    let words = "brackets are nested deeper than the limit of 1,000";
    holds("pl0", 1000, words, |depth| format!("! {}.", nest("(", "1", ")", depth)));
    holds("pl22", 1000, words, |depth| {
        let element = nest("a[", "0", "]", depth);
        format!("PROGRAM p; VAR a: ARRAY [1] OF INTEGER; BEGIN PRINTLN({element} + 1) END.")
    });
}

#[test]
fn prefix_operators_nest_1000_deep() {
    holds("pls", 1000, "prefix operators are nested", |depth| {
        format!("program p; begin if {} then write(1) end.", nest("not ", "eof", "", depth))
    });
}

#[test]
fn array_types_nest_1000_deep() {
    holds("pls", 1000, "array types are nested", |depth| {
        let shape = nest("array [1] of ", "integer", "", depth);
        format!("program p; var a: {shape}; begin write(a{} + 1) end.", "[1]".repeat(depth))
    });
}

#[test]
fn statements_nest_1000_deep() {
    let kinds = [("begin ", " end"), ("if n = 0 then ", ""), ("repeat ", " until n = 0")];
    for (open, close) in kinds {
        holds("pl0", 1000, "statements are nested", |depth| {
            format!("var n; begin {} end.", nest(open, "! 1", close, depth))
        });
    }
}

#[test]
fn oberon_statements_nest_1000_deep() {
    holds("ob0", 1000, "statements are nested", |depth| {
        format!("MODULE M; BEGIN {} END M.", nest("IF ~FALSE THEN ", "Write(1)", " END", depth))
    });
}

#[test]
fn procedures_nest_255_deep() {
    holds("pl0", 255, "limit of 255", |depth| {
        nest("procedure p; ", "! 1", "; call p", depth) + "."
    });
}

#[test]
fn the_variables_of_a_procedure_have_1_gib() {
    let text = |more: &str| {
        let body = "a[1, 1] := 1; if a[1, 1] = 1 then write(1)";
        format!("program p; var a: array [1024, 131072] of real; {more} begin {body} end.")
    };
    is_within("pls", &text(""));
    is_past("pls", "limit of 1 GiB", &text("c: char;"));
    for shape in ["9999999999, 9999999999", "999999999, 999999999, 999999999"] {
        reports("pls", &text(&format!("b: array [{shape}] of real;")), "E0002");
    }
}

#[test]
#[ignore = "takes a minute"]
fn a_long_sum_is_not_nesting() {
    is_within("pl0", &format!("var n; begin n := 1; ! n{} end.", " + n - n".repeat(50_000)));
}

#[test]
#[ignore = "takes a minute"]
fn an_else_if_chain_is_not_nesting() {
    let arms: String = (1..=10_000).rev().map(|n| format!("if n = {n} then ! {n} else ")).collect();
    is_within("pl0", &format!("var n; begin n := 1; {arms} end."));
}

#[test]
fn loaded_code_has_the_limits_too() {
    let refuses = |text: String, words: &str| {
        let sandbox = &Sandbox::with("a.tac", text);
        for command in ["", "check", "run", "build -o built", "verify"] {
            capped(sandbox, command, "a.tac").says(1, words);
        }
    };
    let dump = |name, text: &str, options: &str| {
        Sandbox::with(name, text).plsc(&format!("{name} {options}")).ok()
    };
    let brackets = format!("! {}.", nest("(", "1", ")", 1001));
    let tokens = dump("a.pl0", &brackets, "--dump-after=lex --dump-format=json");
    refuses(tokens, "limit of 1,000");

    let array = "program p; var a: array [7777] of real; begin read(a[1]) end.";
    for options in
        ["", "--dump-after=cfg --dump-format=ron", "--dump-after=coerce --dump-format=json"]
    {
        refuses(dump("a.pls", array, options).replace("777", "77777777"), "limit of 1 GiB");
    }
    refuses(dump("a.pls", array, "").replace("777", "777777777"), "below 4,294,967,296");
}

/// The virtual machine has a second inner loop for frames this large.
#[test]
fn a_procedure_may_have_70000_variables() {
    let names: Vec<String> = (0..70_000).map(|n| format!("v{n}")).collect();
    let stores: String = names.iter().map(|name| format!("{name} := n; n += 1;")).collect();
    let text = format!(
        "var n, {}; procedure p(k); n := n + v69999 - k;
        begin read n; {stores} call p(v4464); ! n - v65536 end.",
        names.join(",")
    );
    let ran = Sandbox::with("a.pl0", text).fed("run -O0 --engine=vm a.pl0", "1");
    assert_eq!(ran.ok(), format!("{}\n", 70_001 + 70_000 - 4465 - 65_537));
}

/// Native code keeps most of these in memory.
#[test]
fn thousands_of_values_may_be_live_at_once() {
    let each = |text: fn(u32) -> String| (1..=2500).map(text).collect::<String>();
    let (names, stores) = (each(|i| format!(", v{i}")), each(|i| format!("v{i} := n / {i};")));
    let text =
        format!("var n{names}; begin read n; {stores} ! 0{} end.", each(|i| format!("+ v{i}")));
    let sum: u32 = (1..=2500).map(|i| 100_000 / i).sum();
    prints("pl0", &text, "100000", &format!("{sum}\n"));
}

#[test]
fn recursion_goes_100000_deep() {
    let text = "var sum; procedure p(n); if n > 0 then begin call p(n - 1); sum += n end;
        begin call p(100000); ! sum end.";
    prints("pl0", text, "", "5000050000\n");
}
