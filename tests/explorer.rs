//! `plsc explore`, as far as it can be seen without a browser. `tests/browser` drives the page.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::support::Sandbox;

#[path = "benchmarks/big.rs"]
mod big;

const AVERAGE: &str = include_str!("../examples/average.pls");

/// The data that a page holds.
fn data(page: &str) -> Value {
    let (_, rest) = page.split_once("<script id=data type=application/json>").unwrap();
    let mut data: Value = serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap();
    for table in ["lines", "listings"] {
        let packed = BASE64_STANDARD.decode(data["tables"][table].as_str().unwrap()).unwrap();
        let json = miniz_oxide::inflate::decompress_to_vec(&packed).unwrap();
        data["tables"][table] = serde_json::from_slice(&json).unwrap();
    }
    data
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

fn entry<'a>(data: &'a Value, table: &str, id: &Value) -> &'a Value {
    &data["tables"][table][id.as_u64().unwrap() as usize]
}

fn passes_that_ran(data: &Value) -> Vec<&str> {
    let ran = items(&data["passes"]).iter().filter(|pass| !items(&pass["results"]).is_empty());
    ran.map(|pass| pass["name"].as_str().unwrap()).collect()
}

fn recordings(data: &Value) -> &[Value] {
    items(&data["runs"]["recorded"])
}

#[test]
fn the_page_holds_the_dump_of_every_pass() {
    let sandbox = Sandbox::with("a.pls", AVERAGE);
    let data = data(&sandbox.plsc("explore -O2 a.pls --dump-proc=add").ok());
    assert_eq!(
        passes_that_ran(&data).join("\n"),
        sandbox.plsc("passes --names --emit=riscv").ok().trim()
    );
    for pass in &items(&data["passes"])[1..] {
        let lines = items(entry(&data, "listings", &pass["results"][0]["after"])).iter();
        let texts = lines.map(|id| entry(&data, "texts", &entry(&data, "lines", id)[0]));
        let listing: String = texts.map(|text| format!("{}\n", text.as_str().unwrap())).collect();
        let name = pass["name"].as_str().unwrap();
        let dump = sandbox.plsc(&format!("-O2 --dump-after={name} --dump-proc=add a.pls")).ok();
        assert!(listing.len() > 20 && dump.ends_with(&listing), "{name}:\n{listing}\n{dump}");
    }
}

#[test]
fn the_page_is_the_same_wherever_it_goes_and_on_any_number_of_threads() {
    let sandbox = Sandbox::with("a.pls", big::program(250));
    assert_eq!(sandbox.plsc("explore a.pls -j 1 -o a.html").ok(), "");
    assert!(sandbox.read("a.html") == sandbox.plsc("explore a.pls -j 4").ok());
}

#[test]
fn no_text_can_end_the_script_that_holds_it() {
    let sandbox = Sandbox::with("<!--<script>.pl0", r#"write("</script><b>")."#);
    let page = sandbox.plsc("explore <!--<script>.pl0").ok();
    assert!(!page.contains("<!--") && !page.contains("<b>"));
    assert_eq!(data(&page)["file"], "<!--<script>.pl0");
}

#[test]
fn a_program_with_errors_gets_a_page_and_status_1() {
    for (text, code) in [("var total; totl := 1.", "E0301"), ("var x; begin x = 1; ) ( .", "E0203")]
    {
        let ran = Sandbox::with("a.pl0", text).plsc("explore a.pl0");
        ran.says(1, code);
        let data = data(&ran.out);
        assert_eq!(data["diagnostics"][0]["code"], code);
        assert_eq!(passes_that_ran(&data), ["lex", "parse", "resolve", "typecheck", "coerce"]);
    }
}

#[test]
fn dumps_and_three_address_text_resume_where_they_were_made() {
    let sandbox = Sandbox::with("a.pls", AVERAGE);
    for (pass, format) in [("lex", "json"), ("coerce", "ron"), ("ssa", "json"), ("tac", "text")] {
        let dump = sandbox.plsc(&format!("--dump-after={pass} --dump-format={format} a.pls")).ok();
        sandbox.write("a.in", "1\n2\n");
        let data = data(&sandbox.fed("explore --input=a.in", dump).ok());
        assert_eq!(passes_that_ran(&data)[0], pass);
        assert_eq!(data["source"]["isCode"], format == "text");
        assert_eq!(recordings(&data).last().unwrap()["ending"]["kind"], "finished");
    }
}

#[test]
fn a_run_is_recorded_as_lowered_and_as_compiled() {
    let sandbox = Sandbox::with("a.pl0", "var n; begin ? n; ! n * 2; ! 1 / (n - 21) end.");
    assert!(data(&sandbox.plsc("explore a.pl0").ok())["runs"]["missing"].is_string());
    let data = data(&sandbox.fed("explore a.pl0 --input=-", "21").ok());
    assert_eq!(recordings(&data).len(), 3);
    for (run, pass) in recordings(&data).iter().zip(["lower", "tac", "pcode"]) {
        assert_eq!((&run["pass"], &run["output"]), (&json!(pass), &json!(b"42\n")));
        assert_eq!(run["ending"]["message"], "division by zero in 1 / 0");
    }
}

#[test]
fn a_recording_is_bounded() {
    let text = "program a; var a: array [9000000] of integer; begin while 1 = 1 do a[1] := 1 end.";
    let data = data(&Sandbox::with("a.pls", text).plsc("explore a.pls").ok());
    for run in recordings(&data) {
        assert_eq!((items(&run["steps"]).len(), &run["ending"]["kind"]), (10_000, &json!("cut")));
    }
}

#[test]
fn no_input_is_overwritten() {
    let sandbox = Sandbox::with("a.pls", AVERAGE);
    sandbox.write("a.in", "1");
    sandbox.plsc("explore a.pls -o ./a.pls").says(2, "is an input");
    sandbox.plsc("explore a.pls --input=a.in -o a.in").says(2, "is an input");
    sandbox.plsc("explore a.pls --input=none").says(2, "cannot read `none`");
    sandbox.plsc("explore a.pls --dump-proc=ad").says(2, "did you mean `add`");
    assert_eq!((sandbox.read("a.pls"), sandbox.read("a.in")), (AVERAGE.into(), "1".into()));
}

#[test]
fn two_thousand_lines_take_less_than_10_mb() {
    let page = Sandbox::with("a.pls", big::program(2000)).fed("explore a.pls --input=-", "5").ok();
    assert!(page.len() < 10_000_000, "{}", page.len());
}

#[test]
fn too_large_a_program_is_pointed_to_dump_proc() {
    let writes = (0..24).map(|it| format!("write(\"{it}{}\");\n", "x".repeat(1_000_000)));
    let text =
        format!("procedure small; ! 1;\nbegin\n{}call small end.", String::from_iter(writes));
    let sandbox = Sandbox::with("a.pl0", text);
    sandbox.plsc("explore a.pl0 -o a.html").says(1, "`--dump-proc=NAME`");
    assert!(!sandbox.path("a.html").exists());
    assert!(sandbox.plsc("explore a.pl0 --dump-proc=small").ok().len() < 500_000);
}
