//! The warnings of flow analysis are true, whichever passes run.

use crate::support::Sandbox;
use crate::verdicts::{findings, reports};

/// Each is right as written, but only its nested procedure shows that.
const INNOCENT: [&str; 3] = [
    "var x; procedure p; x := 1; begin call p; ! x end.",
    "var x; procedure p; ! x; begin x := 1; call p end.",
    "var x; procedure p; ? x; procedure q; begin call p; ! x end; call q.",
];

#[test]
fn skipping_a_pass_makes_no_other_warn() {
    for text in INNOCENT {
        for skipped in ["foresee", "unused", "unassigned"] {
            reports(&format!("pl0 --skip={skipped}"), text, "");
        }
    }
}

#[test]
fn resuming_after_a_pass_makes_no_other_warn() {
    for text in INNOCENT {
        let sandbox = Sandbox::with("a.pl0", text);
        sandbox.plsc("-O --dump-dir=dumps --dump-format=json a.pl0").ok();
        let dumps: Vec<_> = std::fs::read_dir(sandbox.path("dumps")).unwrap().collect();
        assert!(dumps.len() > 30);
        let names = dumps.into_iter().map(|it| it.unwrap().file_name().into_string().unwrap());
        let files: String = names.map(|name| format!(" dumps/{name}")).collect();
        assert_eq!(sandbox.plsc(&format!("check{files}")).err, "", "{text}");
    }
}

#[test]
fn any_number_of_variables_is_analysed_exactly() {
    let each = |part: fn(usize) -> String| (0..3000).map(part).collect::<String>();
    let text = format!(
        "var n{}; begin ? n; if n > 0 then begin {} end;\n{} end.",
        each(|i| format!(", v{i}")),
        each(|i| if i == 2999 { String::new() } else { format!("v{i} := 1;") }),
        each(|i| format!("! v{i};\n")),
    );
    assert_eq!(findings("pl0", text), ["3001:1 W0501"]);
}
