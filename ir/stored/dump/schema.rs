//! The guard on the format: generates its JSON Schema, and holds that against the frozen ones.

use std::collections::BTreeSet;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde_json::Value;

use super::Dump;
use crate::graph::Graph;
use crate::linear::Linear;
use crate::pcode::Pcode;
use crate::quads::Quads;
use crate::riscv::Riscv;
use crate::tree::Tree;

/// One procedure. The pass that made the dump decides which of these it is.
#[derive(JsonSchema)]
#[serde(untagged, rename = "Procedure")]
#[expect(dead_code, reason = "only its schema is used")]
enum AnyProcedure {
    Tree(Tree),
    Linear(Linear),
    Graph(Graph),
    Pcode(Pcode),
    Quads(Quads),
    Riscv(Riscv),
}

fn generated() -> Value {
    let mut schema = schemars::schema_for!(Dump<AnyProcedure>);
    schema.insert("title".into(), "A dump of plsc".into());
    schema.to_value()
}

fn in_repository(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn read(path: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(in_repository(path)).unwrap()).unwrap()
}

/// Each thing that a schema says, with the path to it. Alternatives have no order, and tuples do.
fn statements(schema: &Value, path: &str, found: &mut BTreeSet<String>) {
    match schema {
        Value::Object(entries) => {
            for (key, value) in entries.iter().filter(|(key, _)| *key != "description") {
                // A variant moves between `enum` and `const` when it gains a comment.
                let key = if key == "const" { "enum" } else { key };
                statements(value, &format!("{path}/{key}"), found);
            }
        }
        Value::Array(items) if path.ends_with("prefixItems") => {
            for (index, item) in items.iter().enumerate() {
                statements(item, &format!("{path}/{index}"), found);
            }
        }
        Value::Array(items) => items.iter().for_each(|item| statements(item, path, found)),
        leaf => _ = found.insert(format!("{} = {leaf}", path.replace("/oneOf", ""))),
    }
}

#[test]
fn the_published_schema_is_the_generated_one() {
    let path = "docs/dump.schema.json";
    if std::env::var_os("BLESS").is_some() {
        std::fs::write(in_repository(path), format!("{:#}\n", generated())).unwrap();
    }
    assert!(read(path) == generated(), "{path} is out of date: run this test with BLESS=1");
}

#[test]
fn the_format_has_only_grown_since_version_1() {
    let mut current = BTreeSet::new();
    statements(&generated(), "", &mut current);
    for release in ["dump", "dump-with-oberon0", "dump-with-branches", "dump-with-riscv"] {
        let mut frozen = BTreeSet::new();
        statements(&read(&format!("tests/frozen/1/schema/{release}.json")), "", &mut frozen);
        assert!(frozen.len() > 500, "the frozen schema has been cut short");
        let lost: Vec<_> = frozen.difference(&current).collect();
        assert!(lost.is_empty(), "version 1 promises {lost:#?}");
    }
}
