//! The expected bytes are those of the GNU assembler.

use cranelift_codegen::binemit::Reloc;
use cranelift_module::{ModuleReloc, ModuleRelocTarget};

use super::*;

fn code(hex: &str) -> MachineCode {
    let bytes = hex.split_whitespace().map(|it| u8::from_str_radix(it, 16).unwrap());
    MachineCode { bytes: bytes.collect(), relocations: Vec::new() }
}

#[test]
fn an_overflow_check_becomes_one_jump() {
    for (jump, on_flag) in [("85", "80"), ("84", "81")] {
        // add rax, rdx; seto cl; test cl, cl; jne or je over the ret; ret; ud2
        let before = code(&format!("48 01 d0  0f 90 c1  84 c9  0f {jump} 01 00 00 00  c3  0f 0b"));
        let after = code(&format!("48 01 d0  0f {on_flag} 01 00 00 00  c3  0f 0b"));
        assert!(improve(before).bytes.starts_with(&after.bytes));
    }
}

#[test]
fn a_test_of_another_register_stays() {
    // seto cl; test dl, dl; jne over the ret; ret; ud2
    let hex = "0f 90 c1  84 d2  0f 85 01 00 00 00  c3  0f 0b";
    assert!(improve(code(hex)).bytes.starts_with(&code(hex).bytes));
}

#[test]
fn a_loop_across_two_lines_moves_to_the_second() {
    // dec rax; jne to that; ret
    let tight_loop = "48 ff c8  0f 85 f7 ff ff ff  c3";
    for (pushes, padding) in [(55, ""), (60, "0f 1f 40 00")] {
        let start = "50 ".repeat(pushes);
        let after = code(&format!("{start} {padding} {tight_loop}"));
        assert!(improve(code(&format!("{start} {tight_loop}"))).bytes.starts_with(&after.bytes));
    }
}

#[test]
fn constants_and_relocations_follow_the_code() {
    // seto cl; test cl, cl; jne over the call; call; add rax, [constant]; ret; a gap; the constant
    let mut before = code(
        "0f 90 c1  84 c9  0f 85 05 00 00 00  e8 00 00 00 00  48 03 05 09 00 00 00  c3
         00 00 00 00 00 00 00 00  0f 90 c1 84 c9 0f 85 ff",
    );
    let name = ModuleRelocTarget::user(0, 0);
    before.relocations =
        vec![ModuleReloc { offset: 12, kind: Reloc::X86CallPCRel4, name, addend: -4 }];
    let after = code(
        "0f 80 05 00 00 00  e8 00 00 00 00  48 03 05 0e 00 00 00  c3
         00 00 00 00 00 00 00 00 00 00 00 00 00  0f 90 c1 84 c9 0f 85 ff",
    );
    let improved = improve(before);
    assert_eq!(improved.bytes, after.bytes);
    assert_eq!(improved.relocations[0].offset, 7);
}
