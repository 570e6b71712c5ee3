//! What the releases stored. Every later one must open these files, so never write them again.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Sandbox, run};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/1");

fn files(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let all = std::fs::read_dir(Path::new(FOLDER).join(folder)).unwrap();
    let is_wanted = |it: &PathBuf| extensions.iter().any(|&e| it.extension() == Some(e.as_ref()));
    all.map(|it| it.unwrap().path()).filter(is_wanted).collect()
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(FOLDER).join(path)).unwrap()
}

#[test]
fn what_format_version_1_stored_still_opens() {
    let files = files("", &["ron", "json", "tac"]);
    assert_eq!(files.len(), 10);
    for file in files {
        let ran = run(Sandbox::new().command("run").arg(&file), b"3\n");
        assert_eq!(ran.ok(), read("suite/sample.out"), "{file:?}");
    }
    run(Sandbox::new().command("test").arg(format!("{FOLDER}/suite")), b"").says(0, "1 passed");
}

/// A file such as `all.pls.ssa.ron`, as its program, its pass and its format.
fn parts(file: &Path) -> [&str; 3] {
    let (rest, format) = file.file_name().unwrap().to_str().unwrap().rsplit_once('.').unwrap();
    let (program, pass) = rest.rsplit_once('.').unwrap();
    [program, pass, format]
}

#[test]
fn a_dump_with_any_construct_resumes_to_the_released_output() {
    let mut files = files("complete", &["ron", "json", "tac"]);
    files.retain(|it| parts(it)[0].starts_with("all"));
    assert!(files.len() > 20);
    for file in files {
        let program = parts(&file)[0];
        for options in ["-O0", "-O", "-O --engine=vm"] {
            let input = read(format!("complete/{program}.in"));
            let mut command = Sandbox::new().command(&format!("run {options}"));
            let ran = run(command.current_dir(FOLDER).arg(&file), input.as_bytes());
            assert_eq!(ran.ok(), read(format!("complete/{program}.out")), "{file:?} {options}");
        }
    }
}

#[test]
fn a_dump_is_written_back_byte_for_byte() {
    use plsc_ir::stored::dump::{Loaded, Notation, load, read_header};
    let mut compared = 0;
    for file in files("complete", &["ron", "json"]) {
        let text = read(&file);
        let notation = Notation::of(&text).unwrap();
        let header = read_header(&text, notation).unwrap();
        let pass = plsc_passes::all_passes().find(|it| it.name == header.pass).unwrap();
        if let Loaded::Program(program) = load(&text, notation, pass.levels().1).unwrap() {
            let procedures: Vec<_> = program.procedures.iter().collect();
            let written = notation.write_procedures(header, &program.source, &procedures);
            assert!(written == text, "{file:?} comes back as\n{written}");
            compared += 1;
        }
    }
    assert!(compared > 20);
}

fn alternatives(schema: &Value) -> impl Iterator<Item = &Value> {
    ["oneOf", "anyOf"].into_iter().filter_map(|key| schema[key].as_array()).flatten()
}

fn words(schema: &Value) -> impl Iterator<Item = &str> {
    let listed = schema["enum"].as_array().into_iter().flatten();
    listed.chain([&schema["const"]]).filter_map(Value::as_str)
}

/// Every field and variant that a definition has, as `ExprKind.Index.array`.
fn defined(schema: &Value, name: &str, found: &mut BTreeSet<String>) {
    found.extend(words(schema).map(|word| format!("{name}.{word}")));
    alternatives(schema).for_each(|it| defined(it, name, found));
    for (key, inner) in schema["properties"].as_object().into_iter().flatten() {
        found.insert(format!("{name}.{key}"));
        defined(inner, &format!("{name}.{key}"), found);
    }
}

/// Takes the fields and variants that a value uses off the list.
fn tick(value: &Value, schema: &Value, name: &str, root: &Value, unseen: &mut BTreeSet<String>) {
    if let Some(name) = schema["$ref"].as_str().and_then(|it| it.strip_prefix("#/$defs/")) {
        return tick(value, &root["$defs"][name], name, root, unseen);
    }
    let mut required = schema["required"].as_array().into_iter().flatten();
    if required.any(|key| value.get(key.as_str().unwrap()).is_none()) {
        return;
    }
    alternatives(schema).for_each(|it| tick(value, it, name, root, unseen));
    if let Some(word) = value.as_str() {
        unseen.remove(&format!("{name}.{word}"));
    }
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        tick(
            item,
            schema["prefixItems"].get(index).unwrap_or(&schema["items"]),
            name,
            root,
            unseen,
        );
    }
    for (key, item) in value.as_object().into_iter().flatten() {
        match schema["properties"].get(key) {
            Some(field) => {
                unseen.remove(&format!("{name}.{key}"));
                tick(item, field, &format!("{name}.{key}"), root, unseen);
            }
            None if schema["additionalProperties"].is_object() => {
                tick(item, &schema["additionalProperties"], name, root, unseen);
            }
            None => {}
        }
    }
}

#[test]
fn every_variant_and_field_occurs_in_a_frozen_dump() {
    let root: Value = serde_json::from_str(&read("schema/dump.json")).unwrap();
    let mut unseen = BTreeSet::new();
    defined(&root, "Dump", &mut unseen);
    for (name, schema) in root["$defs"].as_object().unwrap() {
        defined(schema, name, &mut unseen);
    }
    assert!(unseen.len() > 300);
    for file in files("complete", &["json"]) {
        assert!(file.with_extension("ron").exists(), "{file:?} has no twin in RON");
        tick(&serde_json::from_str(&read(file)).unwrap(), &root, "Dump", &root, &mut unseen);
    }
    // It is the default, so it is written by leaving `ty` out.
    assert_eq!(Vec::from_iter(unseen), ["Type.Unknown"]);
}
