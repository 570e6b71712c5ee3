//! What `plsc verify` says is true.

use crate::support::Sandbox;

fn with_dump(text: &str, options: &str) -> Sandbox {
    let sandbox = Sandbox::with("a.pl0", text);
    sandbox.plsc(&format!("a.pl0 --dump-format=json -o a.json {options}")).ok();
    sandbox
}

fn edit(sandbox: &Sandbox, from: &str, to: &str) {
    let dump = sandbox.read("a.json");
    assert!(dump.contains(from), "{dump}");
    sandbox.write("a.json", dump.replace(from, to));
}

#[test]
fn an_edited_dump_is_held_to_its_source() {
    for pass in ["parse", "coerce", "cfg", "ssa", "tac"] {
        let sandbox = with_dump("var x; begin ? x; ! x * 2 end.", &format!("--dump-after={pass}"));
        sandbox.fed("verify a.json", "21").says(0, "agree with the source");
        edit(&sandbox, "Multiply", "Add");
        let ran = sandbox.fed("verify a.json", "21");
        ran.says(1, &format!("the dump after `{pass}` changes what the program does"));
        ran.says(1, "-42\n+23");
    }
}

#[test]
fn a_source_that_cannot_be_compared_is_mentioned() {
    let sandbox = with_dump("! 1 * 2.", "--dump-after=cfg");
    edit(&sandbox, "! 1 * 2.", "! x * 2.");
    let ran = sandbox.plsc("verify a.json");
    ran.says(0, "were not compared");
    assert!(!ran.out.contains("with the source"));
}

const COUNTDOWN: &str = "var s, k; procedure p(n); if n > 0 then begin call p(n - 1); s += 1 end;
    begin ? k; call p(k); ! s end.";

#[test]
fn runs_that_exhaust_their_stack_are_counted() {
    let sandbox = with_dump(COUNTDOWN, "--dump-after=cfg");
    let ran = sandbox.fed("verify -O0 a.json", "300000");
    ran.says(0, "ran out of stack");
    ran.says(0, "12 of the 18 runs");
    assert!(!ran.err.contains("every run"));
}

#[test]
fn an_edit_that_makes_recursion_endless_is_no_matter_of_depth() {
    let sandbox = with_dump(COUNTDOWN, "--dump-after=cfg");
    edit(&sandbox, "Subtract", "Add");
    sandbox.fed("verify -O0 a.json", "3").says(1, "the dump after `cfg` changes");
}
