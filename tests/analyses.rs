//! `plsc analyse`, and three-address code as input. The sets here were worked out from the equations.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::generated::reference;
use crate::generator::{check, seeds};
use crate::support::Sandbox;

const EUCLID: &str = include_str!("../examples/exercise.tac");

fn analysed(arguments: &str, name: &str, text: &str) -> Value {
    let json = Sandbox::with(name, text)
        .plsc(&format!("analyse {arguments} --dump-format=json {name}"))
        .ok();
    serde_json::from_str(&json).unwrap()
}

/// One field of each block of a procedure.
fn column(file: &Value, procedure: usize, field: &str) -> Value {
    file["procedures"][procedure]["blocks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|block| block[field].clone())
        .collect()
}

#[test]
fn euclids_algorithm_has_the_sets_of_the_equations() {
    let live = analysed("liveness", "a.tac", EUCLID);
    assert_eq!(
        [&live["plsc_format_version"], &live["analysis"], &live["pass"]],
        [&json!(1), &json!("liveness"), &json!("cfg")]
    );
    assert_eq!(column(&live, 0, "label"), json!(["L0", "L3", "L4", "L8"]));
    assert_eq!(column(&live, 0, "code")[2], json!(["t := a % b", "a := b", "b := t", "goto L3"]));
    assert_eq!(column(&live, 0, "in"), json!([[], ["a", "b"], ["a", "b"], ["a"]]));
    assert_eq!(column(&live, 0, "def"), json!([["a", "b"], [], ["a", "b", "t"], []]));

    let reaching = analysed("reaching-definitions", "a.tac", EUCLID);
    assert_eq!(column(&reaching, 0, "kill"), json!([["d4", "d5"], [], ["d1", "d2"], []]));
    assert_eq!(column(&reaching, 0, "in")[3], json!(["d1", "d2", "d3", "d4", "d5"]));
    assert_eq!(
        column(&analysed("available-expressions", "a.tac", EUCLID), 0, "kill")[2],
        json!(["a % b"])
    );

    let dominators = analysed("dominators", "a.tac", EUCLID);
    assert_eq!(column(&dominators, 0, "idom"), json!([null, "L0", "L3", "L3"]));
    assert_eq!(column(&dominators, 0, "frontier"), json!([[], ["L3"], ["L3"], []]));
    assert_eq!(
        column(&analysed("loops", "a.tac", EUCLID), 0, "header"),
        json!([null, "L3", "L3", null])
    );
}

#[test]
fn calls_and_aliases_may_read_and_write() {
    let text = "program p; var g, h, k: integer;
        procedure q(var v: integer); begin k := g + 1; v := 2 end;
        begin g := 1; h := 2; k := h * 2; q(g) end.";
    let live = analysed("liveness", "a.pls", text);
    assert_eq!(column(&live, 0, "out"), json!([[]]));
    assert_eq!(column(&live, 1, "use"), json!([["g", "v"]]));
    assert_eq!(column(&live, 1, "out"), json!([["g", "k", "v"]]));
    let available = analysed("available-expressions", "a.pls", text);
    assert_eq!(
        [column(&available, 0, "out"), column(&available, 1, "out")],
        [json!([["h * 2"]]), json!([[]])]
    );
    // The call only may assign `g` and `k`, so it kills nothing.
    assert_eq!(
        column(&analysed("reaching-definitions", "a.pls", text), 0, "out"),
        json!([["d1", "d2", "d3", "d4", "d5"]])
    );
}

#[test]
fn loops_have_their_induction_variables_in_and_out_of_ssa_form() {
    let text = "n = read_integer\nL1: t1 = n * 2\nt2 = 8 * i\nt3 = t1 + t2\ns = s + t3\ni = i + n\nif i < 99 goto L1\nreturn s";
    let natural = &analysed("loops", "a.tac", text)["procedures"][0]["loops"][0];
    assert_eq!(natural["back_edges"], json!(["L1 -> L1"]));
    assert_eq!(
        [&natural["induction_variables"], &natural["derived_induction_variables"]],
        [&json!(["i"]), &json!(["t2", "t3"])]
    );
    let in_ssa = analysed("loops --after=copies", "a.tac", text);
    assert_eq!(
        in_ssa["procedures"][0]["loops"][0]["induction_variables"].as_array().unwrap().len(),
        1
    );

    let sandbox = Sandbox::with("a.tac", "if x > 0 goto L2\nL1: x = x - 1\nL2: if x > 5 goto L1\n");
    sandbox.plsc("analyze loops a.tac").says(0, "irreducible cycle {L1, L2}");
}

#[test]
fn neighbours_in_the_interference_graph_have_other_colours() {
    let file =
        analysed("interference -O --registers=3", "a.pls", include_str!("../examples/average.pls"));
    let values = file["procedures"][0]["values"].as_array().unwrap();
    let mut edges = 0;
    for value in values.iter().filter(|value| value["spilled"] == false) {
        for other in values
            .iter()
            .filter(|other| value["neighbours"].as_array().unwrap().contains(&other["name"]))
        {
            assert_ne!(value["register"], other["register"]);
            edges += 1;
        }
    }
    assert!(edges > 10 && values.iter().any(|value| value["spilled"] == true));
}

#[test]
fn what_cannot_be_analysed_says_why() {
    let sandbox = Sandbox::with("a.pl0", "var n; begin ? n; ! n end.");
    sandbox.plsc("analyse liveness --after=parse a.pl0").says(2, "needs a flow graph");
    sandbox.plsc("analyse loops --steps a.pl0").says(0, "`--steps` has no effect");
    sandbox.plsc("analyse liveness a.pl0 -o a.pl0").says(2, "will not overwrite");
    sandbox.write("big.tac", "if x > 0 goto L1\n".repeat(5000) + "L1: return x");
    sandbox.plsc("analyse dominators big.tac").says(1, "limit of 20 million");
    sandbox.write("ssa.json", sandbox.plsc("--dump-after=ssa --dump-format=json a.pl0").ok());
    sandbox.plsc("analyse liveness --dump-format=json ssa.json").says(0, "\"pass\": \"ssa\"");
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_takes_every_picture() {
    let sandbox = Sandbox::with("a.tac", EUCLID.to_owned() + "write \"\\\"<&\\\\\"\n");
    for name in [
        "liveness",
        "reaching-definitions",
        "available-expressions",
        "dominators",
        "loops",
        "interference",
    ] {
        let dot = sandbox.plsc(&format!("analyse {name} --steps --dump-format=dot a.tac")).ok();
        let drawn =
            crate::support::run(std::process::Command::new("dot").arg("-Tsvg"), dot.as_bytes());
        assert!(drawn.err.is_empty() && drawn.ok().contains("class=\"edge\""), "{name}");
    }
}

#[test]
fn bare_code_runs_in_a_books_spellings() {
    for (text, output) in [
        (EUCLID, "12\n"),
        ("x := 1.5\ny = x * 2\nif y != 3 goto no\nreturn y\nno: return 0", "3.0\n"),
        (
            "(1) i = i + 1\n(2) a[i] = 0.5\n(3) if i >= 3 goto (5)\n(4) goto (1)\n(5) s = s + a[3]",
            "error",
        ),
        ("(1) i = i + 1\n(2) write i\n(3) if i == 3 goto (5)\n(4) goto (1)", "123"),
        ("100: t1 = a[65535]\n101: ifFalse t1 goto 103\n102: return 1\n103: return t1", "0\n"),
        ("call = 2\nwrite = -call\nA = write*call\na = 1\ninf = A - a\nreturn inf", "-5\n"),
        ("s = s + 0.25\nv[2] = s\nw = v[2]\nreturn w", "0.25\n"),
    ] {
        for options in ["-O0", "-O"] {
            let ran = Sandbox::with("a.tac", text).plsc(&format!("run {options} a.tac"));
            if output == "error" {
                ran.says(1, "a.tac:5:");
            } else {
                assert_eq!((ran.out.as_str(), ran.err.as_str()), (output, ""), "{text}");
            }
        }
    }
    Sandbox::with("a.tac", "a[65536] = 1")
        .plsc("run -O a.tac")
        .says(3, "offset 65536 is out of range");
    Sandbox::with("a.tac", "1) goto (7)").plsc("a.tac").says(1, "the label `7` is never placed");
}

#[test]
fn three_address_text_goes_back_in_at_cfg() {
    let sandbox = Sandbox::with("a.tac", "Sum = 2 + 3\nreturn Sum");
    sandbox.plsc("a.tac").says(0, "P01Sum := 2 + 3");
    sandbox.plsc("--dump-after=cfg a.tac").says(0, "  Sum := 2 + 3");
    sandbox.plsc("-O a.tac").says(0, "write 5");

    check(seeds(30), |sample| {
        let sandbox = Sandbox::with(sample.name, sample.text());
        sandbox
            .plsc(&format!(
                "{} {} -o once.tac",
                ["-O", "-O0"][sample.seed as usize / 4 % 2],
                sample.name
            ))
            .ok();
        sandbox.plsc("-O once.tac -o twice.tac").ok();
        let (ran, expected) = (sandbox.fed("run twice.tac", &sample.input), reference(sample));
        let message = |error: &str| error.trim_end().split_once(": ").map(|it| it.1.to_owned());
        prop_assert_eq!(
            (ran.out, message(&ran.err)),
            (expected.output, expected.error.and_then(|it| message(&it)))
        );
        Ok(())
    });
}
