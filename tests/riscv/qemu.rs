//! The assembly on a real machine. These need `riscv64-linux-gnu-gcc` and `qemu-riscv64`.

use std::process::Command;
use std::sync::LazyLock;

use proptest::prelude::*;
use rayon::prelude::*;

use super::{OPTIONS, programs};
use crate::generator::{check, seeds};
use crate::support::{Ran, Sandbox, run};

fn gcc(sandbox: &Sandbox, arguments: &str) {
    let ran = run(
        Command::new("riscv64-linux-gnu-gcc")
            .args(arguments.split(' '))
            .current_dir(sandbox.path("")),
        b"",
    );
    assert_eq!((ran.status, ran.err), (0, String::new()));
}

static RUNTIME: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let sandbox = Sandbox::new();
    sandbox.plsc("--emit=riscv-runtime -o runtime.c").ok();
    gcc(&sandbox, "-c runtime.c");
    std::fs::read(sandbox.path("runtime.o")).unwrap()
});

/// Builds a program, and gives a way to run it.
fn built(sandbox: &Sandbox, name: &str, options: &str) -> impl Fn(&[u8]) -> Ran {
    sandbox.plsc(&format!("--emit=riscv {options} {name} -o p.s")).ok();
    sandbox.write("runtime.o", &*RUNTIME);
    gcc(sandbox, "-static p.s runtime.o -o p");
    |input| run(Command::new("qemu-riscv64").arg(sandbox.path("p")), input)
}

#[test]
#[ignore = "needs qemu"]
fn the_corner_cases_run_as_on_the_virtual_machine() {
    let mut cases = programs::all();
    cases.extend([programs::far_branches(), programs::runaway_recursion()]);
    cases.par_iter().for_each(|case| {
        let sandbox = Sandbox::with(case.name, &case.text);
        let expected: Vec<Ran> = case
            .inputs
            .iter()
            .map(|input| super::on_engine("vm -O0", &sandbox, case.name, input))
            .collect();
        for options in OPTIONS {
            let program = built(&sandbox, case.name, options);
            assert_eq!(sandbox.read("p.s").contains("  jump "), case.name == "far.pl0");
            for (input, expected) in case.inputs.iter().zip(&expected) {
                assert_eq!(
                    program(input),
                    *expected,
                    "{} {options} on {:.40}",
                    case.name,
                    String::from_utf8_lossy(input)
                );
            }
        }
    });
}

#[test]
#[ignore = "needs qemu"]
fn generated_programs_run_as_on_the_virtual_machine() {
    check(seeds(80), |sample| {
        let (sandbox, input) = (Sandbox::with(sample.name, sample.text()), sample.input.as_bytes());
        let expected = super::on_engine("vm -O0", &sandbox, sample.name, input);
        for options in OPTIONS {
            prop_assert_eq!(
                &built(&sandbox, sample.name, options)(input),
                &expected,
                "{}",
                options
            );
        }
        Ok(())
    });
}

#[test]
#[ignore = "needs qemu"]
fn loaded_code_is_guarded_and_a_file_name_stays_text() {
    let name = "a\"b\\;#.tac";
    let sandbox = Sandbox::with(name, "i = read_integer\na[i] = 1\n");
    built(&sandbox, name, "-O0")(b"-1")
        .says(3, &format!("{name}:2:1: run-time error: offset -1 is out of range 0..65535"));
}
