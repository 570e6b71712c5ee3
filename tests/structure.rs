//! What a reader of the source is promised: arrows point one way, and a type name has one meaning.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each crate's folder. The driver's leaves out `machines`, which holds crates of its own.
const CRATES: [&str; 6] = [
    "ir",
    "passes",
    "driver",
    "driver/machines/engines",
    "driver/machines/native",
    "driver/machines/runtime",
];

/// A crate's files without their tests, each with the path of its module.
fn modules(folder: &str) -> Vec<(Vec<String>, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let files = walkdir::WalkDir::new(&root).into_iter();
    let mut modules = Vec::new();
    for file in files.filter_entry(|it| it.file_name() != "machines") {
        let file = file.unwrap().into_path();
        if file.extension() == Some("rs".as_ref()) && !file.ends_with("tests.rs") {
            let inside = file.strip_prefix(&root).unwrap().with_extension("");
            let parts = inside.iter().map(|part| part.to_str().unwrap().to_owned());
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
            modules.push((parts.filter(|part| part != "mod" && part != "lib").collect(), code));
        }
    }
    modules
}

/// The modules of its own crate that a file's `use` lines name.
fn imports(module: &[String], code: &str) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    for line in code.lines().filter_map(|line| line.strip_prefix("use ")) {
        let (prefix, group) = line.split_once('{').unwrap_or((line, ""));
        for item in group.split(',') {
            let mut path = module.to_vec();
            for part in format!("{prefix}{}", item.trim()).trim_end_matches(['}', ';']).split("::")
            {
                match part {
                    "crate" => path.clear(),
                    "super" => _ = path.pop(),
                    _ => path.push(part.to_owned()),
                }
            }
            found.push(path);
        }
    }
    found
}

#[test]
fn no_modules_use_each_other_in_a_circle() {
    let mut circles = Vec::new();
    for folder in CRATES {
        let modules = modules(folder);
        let exists = |path: &[String]| modules.iter().any(|(module, _)| module == path);
        // An import counts between the two siblings at which the paths part.
        let mut arrows = BTreeSet::new();
        for (from, code) in &modules {
            for to in imports(from, code) {
                let parting = from.iter().zip(&to).position(|(a, b)| a != b);
                if let Some(depth) = parting.filter(|&depth| exists(&to[..=depth])) {
                    arrows.insert((from[..=depth].join("/"), to[..=depth].join("/")));
                }
            }
        }
        assert!(!arrows.is_empty());
        // An arrow to a module that uses no other is on no circle.
        while let Some(arrow) =
            arrows.iter().find(|(_, to)| arrows.iter().all(|(from, _)| from != to)).cloned()
        {
            arrows.remove(&arrow);
        }
        circles.extend(arrows.into_iter().map(|(from, to)| format!("{folder}: {from} -> {to}")));
    }
    assert!(circles.is_empty(), "these lead to a circle: {circles:#?}");
}

#[test]
fn a_type_name_has_one_meaning() {
    let mut counts = BTreeMap::<String, usize>::new();
    for (_, code) in CRATES.into_iter().flat_map(modules) {
        for line in code.lines().filter(|line| !line.starts_with([' ', '/'])) {
            let mut words = line.split([' ', '<', '(', ';', ':']);
            if words.any(|word| ["struct", "enum", "type", "trait"].contains(&word)) {
                *counts.entry(words.next().unwrap().to_owned()).or_default() += 1;
            }
        }
    }
    counts.retain(|_, count| *count > 1);
    // The library has its own copies of these, so that the internal ones stay free to change.
    assert_eq!(
        Vec::from_iter(counts.keys()),
        ["Diagnostic", "Fix", "Language", "Severity", "WriteStyle"]
    );
}
