//! The options that choose passes, and the notes on those that have no effect.

use crate::support::Sandbox;

fn sandbox() -> Sandbox {
    Sandbox::with("p.pls", include_str!("../examples/primes.pls"))
}

/// The passes that run with some options.
fn passes(options: &str) -> Vec<String> {
    let dumps = sandbox().plsc(&format!("{options} --dump-after=all p.pls")).ok();
    let headings = dumps.lines().filter_map(|line| line.strip_prefix("=== after "));
    headings.map(|rest| rest.trim_end_matches(" ===").to_owned()).collect()
}

fn optimisers(options: &str) -> String {
    let plain = passes("");
    let mut all = passes(options);
    all.retain(|pass| !plain.contains(pass));
    all.join(" ")
}

#[test]
fn only_brings_along_what_a_pass_cannot_do_without() {
    assert_eq!(optimisers("--only=inline"), "inline load-store");
    assert_eq!(optimisers("--only=hoist"), "promote load-store rotate ssa hoist leave-ssa");
    assert_eq!(optimisers("--only=dce"), "promote load-store ssa dead-code dead-code-2 leave-ssa");
    sandbox().plsc("--only=lower p.pls").says(2, "chooses among the optimisers");
}

#[test]
fn a_plain_name_is_the_first_row_but_skips_them_all() {
    let dump =
        |pass: &str| sandbox().plsc(&format!("--dump-after={pass} --dump-format=json p.pls"));
    dump("dead-code").says(0, "\"pass\": \"dead-code\"");
    dump("dead-code-2").says(0, "\"pass\": \"dead-code-2\"");
    assert!(!optimisers("-O --skip=dead-code").contains("dead-code"));
    assert!(optimisers("-O --skip=dead-code-2").ends_with("dead-code clean-cfg leave-ssa"));
}

#[test]
fn the_last_level_counts() {
    assert!(optimisers("-O2").contains("hoist") && optimisers("-O0 -O2").contains("hoist"));
    assert_eq!(optimisers("-O2 -O0"), "");
}

#[test]
fn textbook_names_work_wherever_a_pass_is_named() {
    let sandbox = sandbox();
    for (textbook, ours) in [
        ("licm", "hoist"),
        ("cse", "value-numbers"),
        ("gvn", "value-numbers"),
        ("dce", "dead-code"),
        ("sccp", "propagate"),
        ("constant-folding", "propagate"),
        ("constant-propagation", "propagate"),
        ("copy-propagation", "copies"),
        ("mem2reg", "ssa"),
    ] {
        for command in ["p.pls --dump-after=", "p.pls -O --skip=", "explain "] {
            let [one, other] = [textbook, ours].map(|it| sandbox.plsc(&format!("{command}{it}")));
            assert_eq!(one.ok(), other.ok(), "{command}{textbook}");
        }
    }
    sandbox.plsc("test --bless --passes=licm p.pls").ok();
    assert!(sandbox.read("p.pls.snap").contains("=== after hoist ==="));
}

#[test]
fn a_released_pass_keeps_its_file_name() {
    let sandbox = sandbox();
    sandbox.plsc("-O --dump-dir=out p.pls").ok();
    for name in ["01-lex", "05-coerce", "34-dead-code", "35a-dead-code-2", "39-tac"] {
        assert!(sandbox.path(&format!("out/{name}.txt")).exists(), "{name}");
    }
}

#[test]
fn an_option_with_no_effect_gets_a_note() {
    let sandbox = sandbox();
    sandbox.plsc("p.pls -o p.tac").ok();
    sandbox.plsc("p.pls --dump-format=json -o p.json").ok();
    for (arguments, option) in [
        ("run --after=cfg --engine=vm p.pls", "--engine"),
        ("-O p.json", "-O"),
        ("--strict p.tac", "--strict"),
        ("--trace-stores=on p.pls", "--trace-stores"),
        ("check --timeout=1 p.pls", "--timeout"),
        ("--skip=hoist p.pls", "--skip=hoist"),
        ("passes --lang=pl0", "--lang"),
    ] {
        sandbox.plsc(arguments).says(0, &format!("note: `{option}` has no effect"));
    }
    assert_eq!(sandbox.plsc("run -O --skip=hoist --strict --timeout=60 p.pls").err, "");
}
