//! Keeps the listings in README.md and docs/ true. `BLESS=1 cargo test guide` rewrites them.
//!
//! In a `console` block, each line that starts with `$ ` and calls `plsc` is run by the shell, and is
//! followed by what it prints. In a `console tools` block every such line is run, but only by a test
//! that CI asks for, as it needs more than Rust.
//! A block whose fence ends with `file=PATH` holds that file.

#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Sandbox, run};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// Looks like the repository's root, but keeps the new files that commands write.
fn stand_in_for_root() -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in entries(root()).filter(|it| it.is_dir()) {
        let name = folder.file_name().unwrap().to_string_lossy();
        std::os::unix::fs::symlink(&folder, sandbox.path(&name)).unwrap();
    }
    sandbox
}

fn printed_by(command: &str, sandbox: &Sandbox) -> String {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1; plsc() {{ \"$PLSC\" \"$@\"; }}; {command}"));
    shell.env("PLSC", env!("CARGO_BIN_EXE_plsc")).env("NO_COLOR", "1");
    let printed = run(shell.current_dir(sandbox.path("")), b"").out;
    printed.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn regenerated(page: &str, console: &str) -> String {
    let (sandbox, mut out) = (stand_in_for_root(), String::new());
    let (mut fence, mut is_stale) = (None, false);
    for line in page.lines() {
        let is_command = fence == Some(console) && line.starts_with("$ ");
        let info = line.strip_prefix("```");
        if is_stale && !is_command && info.is_none() {
            continue;
        }
        out += &format!("{line}\n");
        if let Some(info) = info {
            fence = fence.is_none().then_some(info);
        }
        let file = info.and_then(|info| info.split_once(" file="));
        let fresh = match (file, line.strip_prefix("$ ")) {
            (Some((_, path)), _) => Some(fs::read_to_string(root().join(path)).expect(path)),
            (_, Some(command))
                if is_command
                    && (console != "console"
                        || command.starts_with("plsc")
                        || command.contains("| plsc ")) =>
            {
                Some(printed_by(command, &sandbox))
            }
            _ => None,
        };
        is_stale = fresh.is_some();
        out.extend(fresh);
    }
    out
}

#[test]
fn the_listings_in_the_docs_are_what_plsc_prints() {
    check_listings("console");
}

#[test]
#[ignore = "needs Python"]
fn so_are_those_that_need_other_tools() {
    check_listings("console tools");
}

fn check_listings(console: &str) {
    let pages = walkdir::WalkDir::new(root().join("docs")).into_iter();
    let pages = pages.map(|entry| entry.unwrap().into_path()).chain([root().join("README.md")]);
    let mut differences = String::new();
    for path in pages.filter(|path| path.extension().is_some_and(|it| it == "md")) {
        let old = fs::read_to_string(&path).unwrap();
        let (new, name) = (regenerated(&old, console), path.to_string_lossy());
        if std::env::var_os("BLESS").is_none() {
            let diff = similar::TextDiff::from_lines(&old, &new);
            differences += &diff.unified_diff().header(&name, "what plsc prints").to_string();
        } else if new != old {
            fs::write(&path, new).unwrap();
        }
    }
    assert!(differences.is_empty(), "`BLESS=1 cargo test guide` accepts these:\n{differences}");
}

#[test]
fn only_the_output_of_plsc_and_the_text_of_files_are_replaced() {
    let page = |output: &str, file: &str| {
        format!(
            "$ plsc no\n```console\n$ plsc passes --names | head -n 2\n{output}$ ls\nkept\n```\n\
             ```sh\n$ plsc no\nkept\n```\n```toml file=rustfmt.toml\n{file}```\nkept\n"
        )
    };
    let fresh = page("lex\nparse\n", include_str!("../rustfmt.toml"));
    assert_eq!(regenerated(&page("stale\n\nstale\n", "stale\n"), "console"), fresh);
}

#[test]
fn the_guide_visits_every_stage() {
    let guide = fs::read_to_string(root().join("docs/guide.md")).unwrap();
    for stage in plsc_passes::PASSES.chunk_by(|a, b| a.stage == b.stage) {
        let is_shown = |name| guide.contains(&format!("-after={name} "));
        assert!(stage.iter().any(|pass| is_shown(pass.name)), "{}", stage[0].stage.name());
    }
}

#[test]
fn every_lecture_has_a_command_that_shows_something() {
    let (page, sandbox) =
        (fs::read_to_string(root().join("docs/course.md")).unwrap(), stand_in_for_root());
    let commands: Vec<&str> =
        page.split('`').filter_map(|code| code.strip_prefix("plsc ")).collect();
    assert!(commands.len() > 25);
    for command in commands {
        let shown = sandbox.plsc(command).ok();
        assert!(!shown.is_empty() && !shown.contains(": no change"), "{command}: {shown}");
    }
}
