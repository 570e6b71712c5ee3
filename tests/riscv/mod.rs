//! The RISC-V branch: its passes, its simulator, and students' own allocators.

mod programs;
mod qemu;

use std::process::Command;

use plsc::{DumpFormat, Engine};
use proptest::prelude::*;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::generated::{behaviour, compile, reference};
use crate::generator::{check, seeds};
use crate::support::{Ran, Sandbox, run};

const OPTIONS: [&str; 3] = ["-O0", "-O2", "-O --registers=3"];
const PASSES: [&str; 8] =
    ["static-links", "select", "allocate", "convention", "spill-code", "frames", "relax", "riscv"];
const SUM: &str = "var a, b; begin ? a; ? b; ! a + b end.";

/// A run, with any warnings left out.
fn on_engine(engine: &str, sandbox: &Sandbox, name: &str, input: &[u8]) -> Ran {
    let ran = sandbox.fed(&format!("run --message-format=short --engine={engine} {name}"), input);
    Ran {
        err: ran
            .err
            .split_inclusive('\n')
            .filter(|line| line.contains("run-time error") || ran.status == 1)
            .collect(),
        ..ran
    }
}

#[test]
fn the_corner_cases_run_as_on_the_virtual_machine() {
    programs::all().par_iter().for_each(|case| {
        let sandbox = Sandbox::with(case.name, &case.text);
        for (input, options) in case.inputs.iter().zip(OPTIONS.iter().cycle()) {
            let expected = on_engine("vm -O0", &sandbox, case.name, input);
            assert!([0, 3].contains(&expected.status), "{}", expected.err);
            assert_eq!(
                on_engine(&format!("riscv {options}"), &sandbox, case.name, input),
                expected,
                "{} {options}",
                case.name
            );
        }
        sandbox
            .fed(&format!("verify -O0 --registers=3 {}", case.name), &case.inputs[0])
            .says(0, "`riscv`");
    });
}

#[test]
fn runaway_recursion_is_an_error_at_the_heading() {
    let case = programs::runaway_recursion();
    let sandbox = Sandbox::with(case.name, &case.text);
    for pass in ["select", "riscv"] {
        assert_eq!(sandbox.fed(&format!("run --after={pass} deep.pls"), "150000").ok(), "150000\n");
        sandbox
            .fed(&format!("run --after={pass} deep.pls"), "-1")
            .says(3, "deep.pls:2:19: run-time error: runaway recursion");
    }
}

#[test]
fn generated_programs_run_at_every_stage_with_three_registers() {
    check(seeds(40), |sample| {
        let level = ["-O2", "-O0"][sample.seed as usize / 4 % 2];
        let ran = Sandbox::with(sample.name, sample.text())
            .fed(&format!("verify {level} --registers=3 {}", sample.name), &sample.input);
        prop_assert!(ran.status == 0 && ran.out.contains("`riscv`"), "{}{}", ran.out, ran.err);
        Ok(())
    });
}

#[test]
fn every_dump_loads_back_and_resumes_to_the_same_code() {
    check(seeds(8), |sample| {
        let original = compile(sample.name, &sample.text(), sample.seed % 8 < 4);
        let last = original.dump("riscv", DumpFormat::Text).unwrap();
        for (pass, format) in PASSES.into_iter().zip(
            [DumpFormat::Ron, DumpFormat::Json].into_iter().cycle().skip(sample.seed as usize % 2),
        ) {
            let loaded = compile("dump", &original.dump(pass, format).unwrap(), false);
            prop_assert_eq!(
                &loaded.dump("riscv", DumpFormat::Text).unwrap(),
                &last,
                "after {}",
                pass
            );
        }
        prop_assert_eq!(behaviour(&original, &sample.input, Engine::Riscv), reference(sample));
        Ok(())
    });
}

#[test]
fn arguments_go_where_lp64d_puts_them() {
    let reals: String = (1..=9).map(|i| format!("r{i}: real; ")).collect();
    let text = format!(
        "program p; procedure q({reals}a, b, c, d, e, f, g, h: integer); begin end;
         begin q(1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 11, 12, 13, 14, 15, 16, 17, 18) end."
    );
    let code = Sandbox::with("p.pls", text).plsc("--dump-after=riscv --dump-proc=main p.pls").ok();
    for line in [
        "fld fa0, =1.0",
        "fld fa7, =8.0",
        "fmv.x.d a0, ",
        "li a1, 11",
        "li a7, 17",
        "li t4, 18\n  sd t4, 0(sp)",
    ] {
        assert!(code.contains(line), "{line} is not in\n{code}");
    }
}

#[test]
fn few_registers_make_spills_and_remarks_say_why() {
    let sandbox = Sandbox::with("a.pl0", "var a, b, c; begin ? a; ? b; ? c; ! a + b + c end.");
    assert!(!sandbox.plsc("--diff-after=allocate a.pl0").ok().contains("spilled"));
    sandbox
        .plsc("--diff-after=allocate --registers=3 a.pl0")
        .says(0, "it is live across a call and has");
    sandbox.plsc("--emit=riscv --registers=2 a.pl0").says(2, "3 or more");
    sandbox.plsc("--registers=3 a.pl0").says(0, "`--registers` has no effect");
}

/// Runs the dump after a pass, once its main program has been edited.
fn run_edited(pass: &str, edit: impl FnOnce(&mut Value)) -> Ran {
    let sandbox = Sandbox::with("a.pl0", SUM);
    let mut dump: Value = serde_json::from_str(
        &sandbox.plsc(&format!("--dump-after={pass} --dump-format=json a.pl0")).ok(),
    )
    .unwrap();
    edit(&mut dump["procedures"][0]);
    sandbox.write("a.json", dump.to_string());
    sandbox.fed("run a.json", "1 2")
}

#[test]
fn the_verifier_names_what_is_wrong_with_an_allocation() {
    let with_homes = |a: Value, b: Value| {
        run_edited("allocate", |main| {
            (main["values"]["0"]["home"], main["values"]["1"]["home"]) = (a, b)
        })
    };
    let register = |name| json!({ "Register": name });
    assert_eq!(with_homes(json!("Stack"), register("s7")).ok(), "3\n");
    with_homes(register("s2"), register("s2"))
        .says(1, "`%b` and `%a` are live together, and both are in s2");
    with_homes(register("t3"), register("s2"))
        .says(1, "`%a` is live across a call, which may change its register t3");
    with_homes(register("sp"), register("s2")).says(1, "`%a` is in sp, which is reserved");
    with_homes(register("fs1"), register("s2")).says(1, "which is no integer register");
    with_homes(Value::Null, register("s2")).says(1, "`%a` has no home");
}

#[test]
fn the_simulator_checks_every_address() {
    let with_first = |instruction: Value| {
        run_edited("riscv", |main| main["code"].as_array_mut().unwrap().insert(0, instruction))
    };
    let load = |base, offset| json!({ "op": "ld", "to": { "Register": "a0" }, "from": [{ "Register": base }], "with": { "Immediate": offset } });
    with_first(load("zero", 8)).says(3, "the address 0x8 is in neither");
    with_first(load("sp", -8)).says(3, "is in neither the static data nor the stack");
    with_first(load("sp", 4096)).says(1, "`ld` cannot take this");
    with_first(json!({ "op": "li", "to": { "Register": "ra" }, "with": { "Immediate": 6 } }))
        .says(3, "return address 0x6");
}

#[test]
fn a_wrong_static_link_is_refused() {
    let sandbox = Sandbox::with("a.pls", include_str!("../../examples/nested.pls"));
    let dump = sandbox.plsc("--dump-after=static-links --dump-format=json a.pls").ok();
    sandbox.write("a.json", dump.replacen("\"hops\": 1", "\"hops\": 2", 1));
    sandbox.plsc("run a.json").says(1, "the links do not lead to where `main.total` keeps");
}

#[test]
#[ignore = "needs Python"]
fn a_students_allocator_is_accepted_and_a_broken_copy_is_not() {
    let script = include_str!("../../examples/linear_scan.py");
    for name in ["primes.pls", "nested.pls", "squares.pls"] {
        let sandbox = Sandbox::with(
            name,
            std::fs::read(format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap(),
        );
        let dump = sandbox.plsc(&format!("-O --dump-after=select --dump-format=json {name}")).ok();
        let verify_with = |script: &str| {
            sandbox.write(
                "a.json",
                run(Command::new("python3").args(["-c", script]), dump.as_bytes()).ok(),
            );
            sandbox.plsc("verify a.json")
        };
        verify_with(script).says(0, "ok: ");
        verify_with(&script.replace("busy_until[free[0]] = end", "busy_until[free[0]] = start"))
            .says(1, "are live together");
    }
}

#[test]
fn both_assembly_listings_have_source_lines_and_readable_labels() {
    let sandbox = Sandbox::with("a.pls", include_str!("../../examples/squares.pls"));
    let riscv = sandbox.plsc("--emit=riscv a.pls").ok();
    assert!(
        riscv.contains("  # line 10: i := i + 1\n") && riscv.contains("call plsc_bad_subscript"),
        "{riscv}"
    );
    let native = sandbox.plsc("--emit=asm a.pls").ok();
    for part in
        ["  ; line 10: i := i + 1\n", "\nL1:\n", "\nbad_subscript:\n", "plsc_write_scientific"]
    {
        assert!(native.contains(part), "{part} is not in\n{native}");
    }
    assert!(!native.contains("userextname") && !native.contains("label"), "{native}");
}
