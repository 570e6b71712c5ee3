//! Compares plsc with Free Pascal. These need `fpc` and `python3`, so only `--ignored` runs them.

use std::process::Command;

use plsc::{Compilation, Engine};
use rayon::prelude::*;

use crate::generated::{Behaviour, behaviour, compile};
use crate::generator::{PLS, Sample, seeds};
use crate::support::{Ran, Sandbox, run};

/// Compiles a PLS program with fpc, with its checks on, and gives a way to run it.
fn with_fpc(text: &str) -> impl Fn(&[u8]) -> Ran + use<> {
    let sandbox = Sandbox::with("a.pls", text);
    let respell = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fpc/pls2pas.py");
    let pascal = run(Command::new("python3").arg(respell).arg(sandbox.path("a.pls")), b"").ok();
    // A real that overflows is infinite in PLS, where fpc would trap.
    let untrapped = "SetExceptionMask([Low(TFPUException)..High(TFPUException)]); SetTextBuf";
    sandbox.write("a.pas", pascal.replacen("SetTextBuf", untrapped, 1));
    run(Command::new("fpc").args(["-O-", "-Cr", "-Co", "-Famath"]).arg(sandbox.path("a.pas")), b"")
        .ok();
    move |input| run(&mut Command::new(sandbox.path("a")), input)
}

/// The status with which fpc's code should end, unless the program is one that it cannot judge.
fn status_in_fpc(program: &Compilation, behaviour: &Behaviour) -> Option<i32> {
    const EXCEPTION: i32 = 217;
    // fpc refuses at compile time what it can see will fail, and spells Inf and NaN in its own way.
    let is_foreseen = program.diagnostics().iter().any(|it| it.code == "W0402");
    if is_foreseen || behaviour.output.contains(['I', 'N']) {
        return None;
    }
    match &behaviour.error {
        None => Some(0),
        Some(error) if error.contains("subscript") => Some(EXCEPTION),
        // It regroups sums, so it may overflow elsewhere, and its reals do not trap.
        Some(_) => None,
    }
}

/// Compares the programs that fpc can judge, and counts them. Linking takes fpc longer than
/// compiling, so one executable holds them all.
fn compare_with_fpc(seeds: &[u64]) -> usize {
    let (mut cases, mut procedures, mut calls) = (Vec::new(), String::new(), String::new());
    for &seed in seeds {
        let sample = Sample::in_dialect(seed, &PLS);
        let program = compile(sample.name, &sample.text(), true);
        let behaviour = behaviour(&program, &sample.input, Engine::Native);
        if let Some(status) = status_in_fpc(&program, &behaviour) {
            let number = cases.len();
            procedures += &format!("procedure case{number};\n{};\n", sample.block);
            calls += &format!("if chosen = {number} then case{number};\n");
            cases.push((sample, status, behaviour.output));
        }
    }
    let fpc = with_fpc(&format!(
        "program all;\nvar chosen: integer;\n{procedures}begin\nreadln(chosen);\n{calls}end."
    ));
    for (number, (sample, status, output)) in cases.iter().enumerate() {
        let ran = fpc(format!("{number}\n{}", sample.input).as_bytes());
        assert_eq!((ran.status, &ran.out), (*status, output), "{sample}");
        assert_eq!(ran.err.contains("ERangeError"), *status != 0, "{sample}{}", ran.err);
    }
    cases.len()
}

#[test]
#[ignore = "needs fpc"]
fn generated_programs_print_what_fpc_prints() {
    let seeds: Vec<_> = seeds(200).collect();
    let compared: usize = seeds.par_chunks(50).map(compare_with_fpc).sum();
    println!("compared {compared} of {} programs", seeds.len());
    assert!(3 * compared >= 2 * seeds.len(), "fewer than two thirds were compared");
}

#[test]
#[ignore = "needs fpc"]
fn the_kernels_print_what_fpc_prints() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/benchmarks/kernels"))
        .unwrap();
    let kernels: Vec<_> = files
        .map(|it| it.unwrap().path())
        .filter(|it| it.extension() == Some("pls".as_ref()))
        .collect();
    assert!(!kernels.is_empty());
    kernels.par_iter().for_each(|kernel| {
        let (text, input) = (
            std::fs::read_to_string(kernel).unwrap(),
            std::fs::read(kernel.with_extension("in")).unwrap(),
        );
        assert!(
            Sandbox::with("a.pls", &text).fed("run a.pls", &input).ok()
                == with_fpc(&text)(&input).ok(),
            "{kernel:?}"
        );
    });
}
