//! Times `plsc grade` on a class of 100 students and 100 programs, beside their commands alone.
//!
//! ```sh
//! cargo bench --bench class
//! ```

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const PLSC: &str = env!("CARGO_BIN_EXE_plsc");
const SIZE: usize = 100;
const PROGRAM: &str = "var n, steps;
begin
  ? n;
  while n # 1 do begin if odd n then n := 3 * n + 1; n := n / 2; steps := steps + 1 end;
  ! steps
end.";

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    fs::create_dir(root.join("suite")).unwrap();
    for number in 0..SIZE {
        let program = root.join(format!("suite/{number}.pl0"));
        fs::write(&program, PROGRAM).unwrap();
        fs::write(program.with_extension("in"), format!("{}\n", number + 1)).unwrap();
        let code = Command::new(PLSC).arg("--emit=pcode").arg(&program).output().unwrap();
        assert!(code.status.success());
        fs::write(program.with_added_extension("code"), code.stdout).unwrap();
        fs::create_dir_all(root.join(format!("class/{number}"))).unwrap();
    }
    // No compiler is quicker than `cat`, so that row shows all that grading costs.
    let compiler = format!("'{PLSC}' {{}}");
    for (name, command) in
        [("plsc as the students' compiler", &*compiler), ("cat of ready code", "cat {}.code")]
    {
        let (alone, graded) =
            (seconds(|| run_alone(root, command)), seconds(|| grade(root, command)));
        println!(
            "{name:32} alone {alone:5.1} s, graded {graded:5.1} s, ratio {:.2}",
            graded / alone
        );
    }
}

fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

/// As many students at a time as the grader takes.
fn run_alone(root: &Path, command: &str) {
    let cores = std::thread::available_parallelism().unwrap().get();
    let run = |student: usize, number: usize| {
        let program = root.join(format!("suite/{number}.pl0"));
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(command.replace("{}", &format!("'{}'", program.display())));
        shell
            .current_dir(root.join(format!("class/{student}")))
            .stdin(File::open(&program).unwrap());
        assert!(shell.output().unwrap().status.success());
    };
    std::thread::scope(|scope| {
        for first in 0..cores {
            scope.spawn(move || {
                for student in (first..SIZE).step_by(cores) {
                    (0..SIZE).for_each(|number| run(student, number));
                }
            });
        }
    });
}

fn grade(root: &Path, command: &str) {
    let mut grader = Command::new(PLSC);
    grader.args(["grade", "suite", "--each=class", "--csv=marks.csv", "--command", command]);
    assert!(grader.current_dir(root).stdout(Stdio::null()).status().unwrap().success());
}
