//! Editors differ in how they start the server, what they announce, and how they spell things.

use super::*;

/// Has a warning with a second label, an unused name, a label and a quick fix.
const SAMPLE: &str = "\
PROGRAM p; LABEL l; VAR N, spare: INTEGER;
PROCEDURE q(n: INTEGER); BEGIN PRINTLN(N) END;
BEGIN l: N := 1; q(N); IF N = 2 THEN GO_TO l; END.";

fn modern() -> Value {
    let all: Vec<_> = (1..=25).collect();
    json!({ "textDocument": {
        "publishDiagnostics":
            { "relatedInformation": true, "versionSupport": true, "tagSupport": { "valueSet": [1] } },
        "codeAction": {
            "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } },
            "isPreferredSupport": true,
        },
        "rename": { "prepareSupport": true },
        "documentSymbol": { "symbolKind": { "valueSet": all } },
        "completion": { "completionItemKind": { "valueSet": all } },
        "hover": { "contentFormat": ["markdown", "plaintext"] },
    } })
}

/// Whatever the server says about the samples, as one text.
fn transcript(capabilities: Value) -> String {
    let mut session = Session::with(&[], capabilities.clone(), "a.pl22", SAMPLE);
    let change = session.editor.change(&Value::Null, SAMPLE);
    session.editor.write(change);
    let said = [
        session.editor.until(|_| true)["params"].take(),
        session.capabilities.clone(),
        session.ask("codeAction", "END."),
        session.ask("documentSymbol", ""),
        session.ask("hover", "spare"),
        Session::with(&[], capabilities, "a.pl0", PL0).ask("completion", "top do"),
    ];
    json!(said).to_string()
}

#[test]
fn only_what_the_editor_announces_is_used() {
    let (to_modern, to_plain) = (transcript(modern()), transcript(json!({})));
    for feature in [
        r#""relatedInformation":"#,
        r#""tags":"#,
        r#""version":"#,
        r#""kind":"quickfix""#,
        r#""isPreferred":"#,
        r#""codeActionKinds":"#,
        r#""prepareProvider":"#,
        r#""kind":20"#,
        r#""kind":21"#,
        r#""kind":"markdown""#,
    ] {
        assert!(to_modern.contains(feature) && !to_plain.contains(feature), "{feature}");
    }
}

#[test]
fn hover_takes_the_format_that_the_editor_prefers() {
    let can =
        json!({ "textDocument": { "hover": { "contentFormat": ["plaintext", "markdown"] } } });
    let hover = Session::with(&[], can, "a.pl0", PL0).ask("hover", "top");
    assert_eq!(hover["contents"]["kind"], "plaintext");
}

#[test]
fn highlighting_keeps_to_the_types_and_modifiers_of_the_editor() {
    let tokens = json!({ "tokenTypes": ["variable", "number"], "tokenModifiers": ["readonly"] });
    let can = json!({ "textDocument": { "semanticTokens": tokens } });
    let mut session = Session::with(&[], can, "a.pl0", "const a = 1; ! a.");
    assert_eq!(session.highlights(), ["a=variable", "1=number", "a=variable"]);
    let legend = &session.capabilities["semanticTokensProvider"]["legend"];
    assert_eq!(legend["tokenModifiers"], json!(["readonly"]));
    let data = session.ask("semanticTokens/full", "")["data"].take();
    assert_eq!([&data[4], &data[9], &data[14]], [1, 0, 1]);
}

#[test]
fn without_action_literals_a_quick_fix_is_a_command() {
    let (can, text) = (json!({ "workspace": { "applyEdit": true } }), "var total;\ntotl := 1.");
    let mut session = Session::with(&[], can, "lab[1]/a.pl0", text);
    let command = session.ask("codeAction", "totl")[0].take();
    let commands = &session.capabilities["executeCommandProvider"]["commands"];
    assert!(list(commands).contains(&command["command"]), "{command}");
    session.editor.write(frame(
        json!({ "id": "a", "method": "workspace/executeCommand", "params": command }),
    ));
    let request = session.editor.until(|it| it["method"] == "workspace/applyEdit");
    assert_eq!(session.applied(&request["params"]["edit"]), "var total;\ntotal := 1.");

    // This one has no way to take the edit.
    let actions = Session::new("a.pl0", text).ask("codeAction", "totl");
    assert_eq!(actions[0]["command"], "plsc.showIr");
}

#[test]
fn the_stdio_flag_is_taken() {
    assert!(Session::with(&["--stdio"], json!({}), "a.pl0", PL0).hover("top").contains("const"));
}

#[test]
fn any_uri_is_taken_and_given_back_as_the_editor_spelled_it() {
    // Without its extension, this would be taken for PL22, and `n` for an implicit variable.
    let text = "program p; begin n := 1 end.";
    let names = [
        "lab[1]/a.pl0",
        "lab%5b1%5D/a.PL0",
        "my lab/{a}|^`\\\".pl0",
        "año 2/作业😀.pl0",
        "100%/%zz%ff.pl0",
        "c%3A/lab#1/a.pl0",
        "a.pl0?{\"ref\":\"v1.0\"}",
        "a%2Epl0",
    ];
    for name in names {
        let mut session = Session::with(&[], modern(), name, text);
        assert_eq!(codes(&session.diagnostics), ["E0301"], "{name}");
        session.text = "var n, N; n := 1.".into();
        let change = session.editor.change(&Value::Null, &session.text);
        session.editor.write(change);
        let (published, uri) = (session.editor.until(|_| true), json!(session.editor.uri));
        let diagnostics = &published["params"]["diagnostics"];
        assert_eq!(published["params"]["uri"], uri);
        assert_eq!(diagnostics[0]["relatedInformation"][0]["location"]["uri"], uri);
        assert_eq!(session.ask("definition", "n :=")["uri"], uri);
        assert_eq!(session.rename("N;", "m").unwrap(), "var n, m; n := 1.");

        let mut params = session.cursor("n :=");
        params["context"]["diagnostics"] = diagnostics.clone();
        let actions = session.editor.request("textDocument/codeAction", params);
        let command = actions["result"][0]["command"].clone();
        assert_eq!(command["arguments"][0]["textDocument"]["uri"], uri);
        assert!(session.editor.request("workspace/executeCommand", command)["result"].is_string());
    }
}

#[test]
fn two_spellings_of_a_uri_are_one_document() {
    let mut session = Session::new("lab[1]/a.pl0", PL0);
    session.editor.uri = "file:///course/lab%5B1%5D/a.pl0".into();
    assert!(session.hover("top").contains("const"));
}

#[test]
fn half_a_surrogate_pair_takes_one_column() {
    let mut session = Session::new("a.pl0", ".");
    let halves =
        [(r"\ud83d", 1), (r"\uDE00\uD83D", 2), (r"\ud83d\ud83d\ude00", 3), (r"\\ud83d", 6)];
    for (escapes, width) in halves {
        // The stand-in is as long as the escapes, so the frame's length holds.
        let stand_in = "@".repeat(escapes.len());
        let change = session.editor.change(&Value::Null, &format!("{{{stand_in}}}x := 1."));
        session.editor.write(change.replace(&stand_in, escapes));
        let published = session.editor.until(|_| true);
        assert_eq!(published["params"]["diagnostics"][0]["range"], range(0, width + 2, width + 3));
    }
    for half in [range(0, 1, 2), range(0, 2, 3)] {
        session.editor.edit(&Value::Null, "{😀}x := 1.");
        assert_eq!(session.editor.edit(&half, "")[0]["range"], range(0, 3, 4));
    }
}

#[test]
fn any_character_may_stand_in_a_text() {
    let mut session = Session::new("a.pl0", ".");
    for odd in ["\0", "\u{feff}", "\u{1b}", "\u{85}", "\u{2028}", "\u{ffff}", "\u{10ffff}"] {
        assert!(!session.editor.edit(&Value::Null, &format!("{odd}x := '{odd}")).is_empty());
        session.ask("semanticTokens/full", "");
        assert!(session.editor.edit(&Value::Null, "! 1.").is_empty());
    }
    assert_eq!(session.editor.edit(&Value::Null, "\u{feff}x := 1.")[0]["range"], range(0, 1, 2));
}
