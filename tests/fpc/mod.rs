//! Compares plsc with Free Pascal. These need `fpc` and `python3`, so only `--ignored` runs them.

use std::process::Command;

use plsc::{Engine, Language};
use rayon::prelude::*;

use crate::generated::{behaviour, compile};
use crate::generator::{INPUT, Program, seeds};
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

#[test]
#[ignore = "needs fpc"]
fn generated_programs_print_what_fpc_prints() {
    // Linking takes fpc longer than compiling, so each executable holds many programs.
    seeds(200).collect::<Vec<_>>().par_chunks(50).for_each(|batch| {
        let programs = batch.iter().map(|&seed| (seed, Program::in_language(seed, Language::Pls)));
        let results = programs.map(|(seed, it)| {
            (seed, behaviour(&compile(it.name, &it.text(), true), Engine::Native), it)
        });
        // fpc orders operands in its own way, and refuses at compile time what it can see will fail.
        let finished: Vec<_> =
            results.filter(|it| it.1.1.is_none() && !it.1.0.contains(['I', 'N'])).collect();
        let is_foreseen = |program: &Program| {
            compile(program.name, &program.text(), false)
                .diagnostics()
                .iter()
                .any(|it| it.code == "W0402")
        };
        let compared: Vec<_> = finished.into_iter().filter(|it| !is_foreseen(&it.2)).collect();
        let procedures: String = compared
            .iter()
            .map(|(seed, _, it)| format!("procedure s{seed};\n{};\n", it.block))
            .collect();
        let calls: String =
            compared.iter().map(|(seed, ..)| format!("if seed = {seed} then s{seed};\n")).collect();
        let fpc = with_fpc(&format!(
            "program all;\nvar seed: integer;\n{procedures}begin\nreadln(seed);\n{calls}end."
        ));
        for (seed, (output, _), program) in &compared {
            let ran = fpc(format!("{seed}\n{INPUT}").as_bytes());
            assert_eq!((ran.status, &ran.out), (0, output), "seed {seed}:\n{}", program.text());
        }
        println!("compared {}", compared.len());
    });
}

#[test]
#[ignore = "needs fpc"]
fn the_kernels_print_what_fpc_prints() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/benchmarks/kernels"))
        .unwrap();
    let kernels: Vec<_> =
        files.map(|it| it.unwrap().path()).filter(|it| it.extension().unwrap() == "pls").collect();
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
