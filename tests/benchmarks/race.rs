//! Times plsc beside Free Pascal and gcc, in one run. See `docs/performance.md`.
//!
//! `cargo bench --bench race [-- compile|scale|run|vm|riscv|test]`

mod big;
mod respell;
mod shapes;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const PLSC: &str = env!("CARGO_BIN_EXE_plsc");
const TESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests");
const ROUNDS: usize = 3;

/// What a command must do for its time to count.
#[derive(Clone, Copy, PartialEq)]
enum Expect<'a> {
    Success,
    Errors,
    /// To print what its peers print for this input.
    Answer(&'a Path),
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    std::env::set_current_dir(&folder).unwrap();
    let chosen: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let all = [
        ("compile", compile as fn()),
        ("scale", scale),
        ("run", run),
        ("vm", vm),
        ("riscv", riscv),
        ("test", test),
    ];
    for (name, benchmark) in all {
        if chosen.is_empty() || chosen.iter().any(|it| it == name) {
            benchmark();
        }
    }
}

fn compile() {
    fs::write("big.pls", big::program(100_000)).unwrap();
    fs::write("huge.pls", big::program(1_000_000)).unwrap();
    fs::write("big.ob0", respell::in_oberon0(&big::program(100_000))).unwrap();
    respell("big.pls".as_ref(), "big.pas");
    let commands = [
        "fpc -O- -Cr -Co big.pas",
        "fpc -O2 -Cr -Co big.pas",
        "plsc big.pls -o big.tac",
        "plsc build big.pls -o built",
        "plsc huge.pls -o huge.tac",
        "plsc big.ob0 -o big.tac",
        "plsc --emit=riscv big.pls -o big.s",
        "plsc -O --emit=riscv big.pls -o big.s",
    ];
    let figures = race(&commands, Expect::Success);
    for (command, (seconds, megabytes)) in commands.iter().zip(&figures) {
        println!("{command:30}{seconds:7.3} s{megabytes:6.0} MB");
    }
    let ratio = |a: usize, b: usize| figures[a].0 / figures[b].0;
    println!(
        "three-address code: {:.2} of fpc -O-'s time, {:.2} of its memory",
        ratio(2, 0),
        figures[2].1 / figures[0].1
    );
    println!("RISC-V: {:.2} of fpc -O-'s time, or {:.2} with -O", ratio(6, 0), ratio(7, 0));
    println!("Oberon-0: {:.2} of PLS's time", ratio(5, 2));
    println!(
        "build: {:.2} of fpc -O2's time\nten times the lines: {:.1} times the time\n",
        ratio(3, 1),
        ratio(4, 2)
    );
}

/// Ten times the input should cost about ten times as much.
fn scale() {
    fs::write("input", "1").unwrap();
    for shapes::Shape { name, size, program, language, is_valid } in shapes::ALL {
        fs::write(format!("small.{language}"), program(size / 10)).unwrap();
        fs::write(format!("large.{language}"), program(size)).unwrap();
        let expect = if is_valid { Expect::Answer("input".as_ref()) } else { Expect::Errors };
        print!("{size:7} {name:22}");
        for command in ["plsc", "plsc --emit=riscv", "plsc run"] {
            let [small, large] = ["small", "large"]
                .map(|it| race(&[&format!("{command} {it}.{language}")], expect)[0]);
            let (time, memory) = (large.0 / small.0, large.1 / small.1);
            print!("  {command}:{:6.2} s x{time:4.1},{:5.0} MB x{memory:4.1}", large.0, large.1);
        }
        println!();
    }
    println!();
}

/// No pass is tuned on those that are held out.
const KERNEL_FOLDERS: [&str; 2] = ["kernels", "kernels/held-out"];

fn kernels(folder: &str) -> Vec<PathBuf> {
    let files =
        fs::read_dir(format!("{TESTS}/benchmarks/{folder}")).unwrap().map(|it| it.unwrap().path());
    let mut kernels: Vec<PathBuf> =
        files.filter(|it| it.extension() == Some("pls".as_ref())).collect();
    kernels.sort();
    kernels
}

fn mean(ratios: &[f64]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
}

fn run() {
    let commands = ["./twin", "plsc run k.pls", "plsc run -O k.pls", "./pascal"];
    for folder in KERNEL_FOLDERS {
        println!("{folder:18}{:>10}{:>10}{:>10}{:>10}", "gcc -O2", "plsc", "plsc -O", "fpc -O2");
        let mut ratios = [const { Vec::new() }; 3];
        for kernel in kernels(folder) {
            prepare(&kernel);
            respell(&kernel, "k.pas");
            once("fpc -O2 -Cr -Co k.pas -opascal", Expect::Success);
            let figures = race(&commands, Expect::Answer(&kernel.with_extension("in")));
            print!("{:18}{:8.3} s", name_of(&kernel), figures[0].0);
            for (column, (seconds, _)) in ratios.iter_mut().zip(&figures[1..]) {
                print!("{:10.2}", seconds / figures[0].0);
                column.push(seconds / figures[0].0);
            }
            println!();
        }
        let [most, some, pascal] = ratios.map(|column| mean(&column));
        println!("{:28}{most:10.2}{some:10.2}{pascal:10.2}\n", "geometric mean");
    }
}

fn vm() {
    let mut ratios = Vec::new();
    for kernel in kernels("kernels") {
        prepare(&kernel);
        let figures = race(
            &["plsc run --engine=vm k.pls", "./twin"],
            Expect::Answer(&kernel.with_extension("in")),
        );
        println!(
            "{:10}{:5.1} times gcc -O2 on the virtual machine",
            name_of(&kernel),
            figures[0].0 / figures[1].0
        );
        ratios.push(figures[0].0 / figures[1].0);
    }
    println!("geometric mean: {:.1}\n", mean(&ratios));
}

fn prepare(kernel: &Path) {
    fs::copy(kernel, "k.pls").unwrap();
    fs::copy(kernel.with_extension("c"), "k.c").unwrap();
    once("gcc -O2 k.c -o twin", Expect::Success);
}

fn name_of(kernel: &Path) -> &str {
    kernel.file_stem().unwrap().to_str().unwrap()
}

/// The kernels and their twins in C, both under qemu.
fn riscv() {
    once("plsc --emit=riscv-runtime -o runtime.c", Expect::Success);
    let mut ratios = Vec::new();
    for kernel in kernels("kernels") {
        prepare(&kernel);
        once("plsc -O2 --emit=riscv k.pls -o k.s", Expect::Success);
        once("riscv64-linux-gnu-gcc -O2 -static k.s runtime.c -o ours", Expect::Success);
        once("riscv64-linux-gnu-gcc -O2 -ffp-contract=off -static k.c -o twin", Expect::Success);
        let figures = race(
            &["qemu-riscv64 ours", "qemu-riscv64 twin"],
            Expect::Answer(&kernel.with_extension("in")),
        );
        let (name, ratio) = (name_of(&kernel), figures[0].0 / figures[1].0);
        println!("{name:10}{:8.3} s under qemu, {ratio:.2} of gcc -O2", figures[0].0);
        ratios.push(ratio);
    }
    println!("geometric mean: {:.2}\n", mean(&ratios));
}

fn test() {
    fs::create_dir("suite").unwrap();
    for number in 0..1000 {
        let loop_ = format!("while i < {number} do begin i := i + 1; sum := sum + i end");
        fs::write(format!("suite/{number}.pls"), format!("program p;\nvar i, sum: integer;\nbegin\nread(i); sum := 0;\n{loop_};\nwriteln(sum)\nend.\n")).unwrap();
        fs::write(format!("suite/{number}.in"), "0\n").unwrap();
        fs::write(format!("suite/{number}.out"), format!("{}\n", number * (number + 1) / 2))
            .unwrap();
    }
    once("plsc test --bless suite", Expect::Success);
    let compile = |number: usize| {
        respell(format!("suite/{number}.pls").as_ref(), "small.pas");
        once("fpc -O- small.pas", Expect::Success).0
    };
    let (fpc, plsc) =
        ((0..100).map(compile).sum::<f64>(), race(&["plsc test suite"], Expect::Success)[0].0);
    println!(
        "plsc tests 1,000 programs in {plsc:.2} s: {:.2} of the time that fpc takes to compile 100",
        plsc / fpc
    );
}

fn respell(program: &Path, pascal: &str) {
    let mut python = Command::new("python3");
    python
        .arg(format!("{TESTS}/fpc/pls2pas.py"))
        .arg(program)
        .stdout(File::create(pascal).unwrap());
    assert!(python.status().unwrap().success());
}

/// The median seconds and the peak megabytes of each command. They take turns, so that a drift in
/// the machine's speed hits all alike.
fn race(commands: &[&str], expect: Expect) -> Vec<(f64, f64)> {
    let mut expected = None;
    let mut run = |command: &&str| {
        let (figures, output) = (once(command, expect), fs::read("output").unwrap());
        assert!(
            !matches!(expect, Expect::Answer(_))
                || *expected.get_or_insert(output.clone()) == output,
            "`{command}` prints something else"
        );
        figures
    };
    let rounds: Vec<Vec<_>> =
        (0..ROUNDS).map(|_| commands.iter().map(&mut run).collect()).collect();
    let summary = |index: usize| {
        let mut runs: Vec<(f64, f64)> = rounds.iter().map(|round| round[index]).collect();
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        (runs[ROUNDS / 2].0, runs.iter().map(|run| run.1).fold(0.0, f64::max))
    };
    (0..commands.len()).map(summary).collect()
}

fn once(command: &str, expect: Expect) -> (f64, f64) {
    let mut timed = Command::new("time");
    timed
        .args(["-q", "-f", "%M", "-o", "peak"])
        .args(command.split(' ').map(|word| if word == "plsc" { PLSC } else { word }));
    timed.stdin(match expect {
        Expect::Answer(input) => File::open(input).unwrap().into(),
        _ => Stdio::null(),
    });
    timed.stdout(File::create("output").unwrap()).stderr(Stdio::null());
    let started = Instant::now();
    let status = timed.status().expect("GNU time is installed");
    assert_eq!(status.code(), Some(i32::from(expect == Expect::Errors)), "`{command}`");
    (
        started.elapsed().as_secs_f64(),
        fs::read_to_string("peak").unwrap().trim().parse::<f64>().unwrap() / 1024.0,
    )
}
