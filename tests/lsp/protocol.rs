//! Keeping texts and diagnostics in step with the editor, whatever it sends.

use super::*;

#[test]
fn diagnostics_follow_each_edit_and_go_with_the_file() {
    let mut session = Session::new("a.pl0", "var total;\r\nbegin\rtotal := 1; ! total end.");
    assert_eq!(session.capabilities["textDocumentSync"]["change"], 2);
    assert!(session.diagnostics.is_empty());
    let editor = &mut session.editor;
    let broken = editor.edit(&range(2, 3, 4), "");
    assert_eq!((codes(&broken), &broken[0]["range"]), (vec!["E0301"], &range(2, 0, 4)));
    assert_eq!(editor.edit(&range(0, 0, 0), "\n")[0]["range"], range(3, 0, 4));
    assert!(editor.edit(&range(3, 3, 3), "a").is_empty());
    assert_eq!(codes(&editor.edit(&Value::Null, "x := 1.")), ["E0301"]);
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri } }));
    assert_eq!(editor.until(|_| true)["params"]["diagnostics"], json!([]));
}

#[test]
fn columns_count_as_the_editor_asks() {
    for (offered, column) in [(json!([]), 14), (json!(["utf-8"]), 17), (json!(["x", "utf-32"]), 13)]
    {
        let capabilities = json!({ "general": { "positionEncodings": offered } });
        let mut session = Session::with(&[], capabilities, "a.pl0", "var x; { é😀} y := 1.");
        assert_eq!(session.diagnostics[0]["range"], range(0, column, column + 1));
        assert!(session.editor.edit(&range(0, column, column + 1), "x").is_empty());
    }
}

#[test]
fn the_command_line_and_the_text_choose_the_language_and_the_warnings() {
    let codes_of = |arguments, name, text| {
        codes(&Session::with(arguments, json!({}), name, text).diagnostics).join(" ")
    };
    assert_eq!(codes_of(&[], "lab.txt", "int x; x := 1."), "");
    assert_eq!(codes_of(&["--strict"], "lab.txt", "int x; x := 1."), "E0213");
    assert_eq!(codes_of(&["--lang=pl0"], "a.pls", "var x;."), "W0502");
    assert_eq!(codes_of(&["-A", "W0502"], "a.pl0", "var x;."), "");
}

#[test]
fn stale_versions_and_cancelled_requests_are_dropped() {
    let can = json!({ "textDocument": { "publishDiagnostics": { "versionSupport": true } } });
    let mut session = Session::with(&[], can, "a.pl0", ".");
    // The server is busy with this long sum while the rest arrives.
    let mut burst = session.editor.change(&Value::Null, &format!("! 1{}.", " + 1".repeat(100_000)));
    burst +=
        &frame(json!({ "id": "a", "method": "textDocument/hover", "params": session.cursor("") }));
    burst +=
        &frame(json!({ "id": "b", "method": "textDocument/hover", "params": session.cursor("") }));
    burst.extend((0..20).map(|_| session.editor.change(&range(0, 0, 0), " ")));
    burst += &frame(json!({ "method": "$/cancelRequest", "params": { "id": "b" } }));
    session.editor.write(burst + &frame(json!({ "id": "c", "method": "shutdown" })));
    let mut seen = Vec::new();
    session.editor.until(|message| {
        seen.push(message.clone());
        message["id"] == "c"
    });
    let versions: Vec<_> = seen.iter().filter_map(|it| it["params"]["version"].as_u64()).collect();
    assert_eq!(versions, [23]);
    assert!(seen.iter().any(|it| it["id"] == "b" && it["error"]["code"] == -32800));
}

#[test]
fn malformed_messages_get_an_error_and_the_server_goes_on() {
    let mut session = Session::new("a.pls", PLS);
    let cases: [(Vec<u8>, i32); 12] = [
        (frame("{ not json").into(), -32700),
        (frame("").into(), -32700),
        (frame("[".repeat(100_000)).into(), -32700),
        (b"Content-Length: 2\r\n\r\n\xff\xfe".into(), -32700),
        (b"Content-Length: 3\r\n\r\n{\"id\": 1}".into(), -32700),
        (b"Content-Length: -1\r\n\r\n{}".into(), -32700),
        (b"Content-Length: 999999999999999\r\n\r\n{}".into(), -32700),
        (b"\xff junk\n\n".into(), -32700),
        (frame("[1, 2]").into(), -32600),
        (frame(r#"{"id": 1.5, "method": "shutdown"}"#).into(), -32600),
        (frame(r#"{"id": "a", "method": "nothing"}"#).into(), -32601),
        (frame(r#"{"id": "a", "method": "textDocument/hover", "params": 7}"#).into(), -32602),
    ];
    for (bytes, code) in cases {
        session.editor.write(&bytes);
        assert_eq!(
            session.editor.until(|_| true)["error"]["code"],
            code,
            "{}",
            bytes.escape_ascii()
        );
        assert!(session.hover("prices").contains("real"));
    }
    session.editor.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    assert_eq!(session.editor.until(|_| true)["method"], "window/logMessage");
    assert!(session.hover("prices").contains("real"));
}

#[test]
fn the_limits_hold_as_on_the_command_line() {
    let mistakes: String = (0..150).map(|n| format!("x{n} := 1;\n")).collect();
    let mut session = Session::new("a.pl0", &format!("begin {mistakes} end."));
    assert_eq!(codes(&session.diagnostics).len(), 100);
    assert_eq!(session.diagnostics[100]["message"], "50 more not shown, of 150 in all");
    for text in ["! ".to_owned() + &"(".repeat(50_000), "procedure p;".repeat(5_000)] {
        assert_eq!(codes(&session.editor.edit(&Value::Null, &text)), ["E0002"]);
        assert!(session.ask("documentSymbol", "").is_array());
    }
    assert_eq!(codes(&session.editor.edit(&Value::Null, &" ".repeat((64 << 20) + 1))), ["E0002"]);
    assert_eq!(session.ask("completion", ""), Value::Null);
    assert!(session.editor.edit(&Value::Null, "! 1.").is_empty());
}

#[test]
fn the_server_keeps_to_the_life_cycle() {
    let mut editor = Editor::start(&[]);
    assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], -32002);
    editor.initialize(json!({}));
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], -32600);
    for (mut editor, status) in [(editor, 0), (Editor::start(&[]), 1)] {
        editor.notify("exit", Value::Null);
        assert_eq!(editor.server.wait().unwrap().code(), Some(status));
    }
}
