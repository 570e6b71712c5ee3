//! The language server, through a real process and the real protocol.

use serde_json::{Value, json};

use crate::editor::{Editor, frame, range};

const PLS: &str = "\
program shop;
var total, counter1: integer; prices: array [3] of real;
procedure add(amount: integer; var sum: integer);
  var total: real;
  procedure note;
  begin total := amount; writeln(total) end;
begin note; sum := sum + amount + counter1 end;
begin counter1 := 1; prices[1] := 2; total := 0; add(1, total); writeln(prices[1]) end.
";

const PL0: &str = "\
const top = 9;
var write, step, i;
procedure up; write := write + step;
begin step := 1; for i := 1 step step until top do call up; write write end.
";

const PL22: &str = "\
PROGRAM Demo;
LABEL Done;
FUNCTION Twice(n: INTEGER): INTEGER;
BEGIN RETURN n * 2 + extra END;
BEGIN extra := 1; GO_TO Done; Done: PRINTLN(Twice(EXTRA)) END.
";

/// An editor with one file open.
struct Session {
    editor: Editor,
    text: String,
    diagnostics: Vec<Value>,
    capabilities: Value,
}

impl Session {
    fn new(name: &str, text: &str) -> Self {
        Self::with(&[], json!({}), name, text)
    }

    fn with(arguments: &[&str], capabilities: Value, name: &str, text: &str) -> Self {
        let mut editor = Editor::start(arguments);
        let capabilities = editor.initialize(capabilities);
        Self { diagnostics: editor.open(name, text), editor, text: text.into(), capabilities }
    }

    /// The parameters for a cursor at the first place where the text has these words.
    fn cursor(&self, words: &str) -> Value {
        let before = &self.text[..self.text.find(words).unwrap()];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let range = range(before.matches('\n').count(), column, column);
        json!({
            "textDocument": { "uri": self.editor.uri },
            "position": range["start"],
            "range": range,
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        })
    }

    #[track_caller]
    fn ask(&mut self, method: &str, words: &str) -> Value {
        let mut reply = self.editor.request(&format!("textDocument/{method}"), self.cursor(words));
        assert!(reply["error"].is_null(), "{reply}");
        reply["result"].take()
    }

    fn hover(&mut self, words: &str) -> String {
        self.ask("hover", words)["contents"]["value"].as_str().unwrap().into()
    }

    fn references(&mut self, words: &str) -> Vec<(u64, u64)> {
        list(&self.ask("references", words)).iter().map(|it| start(&it["range"])).collect()
    }

    fn completions(&mut self, words: &str) -> Vec<String> {
        let items = self.ask("completion", words);
        let names = list(&items).iter().filter(|it| it["kind"] != 14);
        names.map(|it| it["label"].as_str().unwrap().into()).collect()
    }

    /// The text after the rename, or the reason against it.
    fn rename(&mut self, words: &str, name: &str) -> Result<String, String> {
        let mut params = self.cursor(words);
        params["newName"] = name.into();
        let reply = self.editor.request("textDocument/rename", params);
        match reply["error"]["message"].as_str() {
            Some(reason) => Err(reason.into()),
            None => Ok(self.applied(&reply["result"])),
        }
    }

    /// For a text in ASCII, and edits that each keep to one line.
    fn applied(&self, edit: &Value) -> String {
        let mut lines: Vec<String> = self.text.split('\n').map(String::from).collect();
        for edit in list(&edit["changes"][&self.editor.uri]).iter().rev() {
            let ((line, from), to) = (start(&edit["range"]), &edit["range"]["end"]["character"]);
            let columns = from as usize..to.as_u64().unwrap() as usize;
            lines[line as usize].replace_range(columns, edit["newText"].as_str().unwrap());
        }
        lines.join("\n")
    }

    fn show_ir(&mut self, words: &str, pass: &str) -> Value {
        let mut wish = self.cursor(words);
        wish["pass"] = pass.into();
        let params = json!({ "command": "plsc.showIr", "arguments": [wish] });
        self.editor.request("workspace/executeCommand", params)
    }

    /// Each highlighted word with its class, for a text in ASCII.
    fn highlights(&mut self) -> Vec<String> {
        let data = self.ask("semanticTokens/full", "")["data"].take();
        let classes = &self.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
        let (lines, mut line, mut column) = (Vec::from_iter(self.text.lines()), 0, 0);
        let numbers: Vec<usize> = serde_json::from_value(data).unwrap();
        let words = numbers.chunks(5).map(|token| {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            let class = classes[token[3]].as_str().unwrap();
            format!("{}={class}", &lines[line][column..column + token[2]])
        });
        words.collect()
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn start(range: &Value) -> (u64, u64) {
    (range["start"]["line"].as_u64().unwrap(), range["start"]["character"].as_u64().unwrap())
}

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().filter_map(|it| it["code"].as_str()).collect()
}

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
fn a_suggestion_is_a_quick_fix() {
    let mut session = Session::new("a.pl0", "var total;\ntotl := 1.");
    let actions = session.ask("codeAction", "totl");
    assert_eq!((list(&actions).len(), &actions[0]["kind"]), (1, &json!("quickfix")));
    assert_eq!(session.applied(&actions[0]["edit"]), "var total;\ntotal := 1.");
}

#[test]
fn hover_gives_the_type_and_the_three_address_name() {
    let cases = [
        ("a.pls", PLS, "counter1 end", "counter1: integer", "`P01COUNTER`"),
        ("a.pls", PLS, "total := amount", "total: real", "`P02TOTAL`"),
        ("a.pls", PLS, "prices[1]", "array [1..3] of real", "`P01PRICES`"),
        ("a.pls", PLS, "add(1", "procedure add(amount: integer, var sum: integer)", "`P01ADD`"),
        ("a.pl0", PL0, "top do", "const top = 9", "constant of `main`"),
        ("a.pl22", PL22, "EXTRA", "extra: integer", "`P01EXTRA`"),
        ("a.pl22", PL22, "Twice(E", "function Twice(n: integer): integer", "`P01TWICE`"),
    ];
    for (name, text, words, declaration, spelling) in cases {
        let hover = Session::new(name, text).hover(words);
        assert!(hover.contains(declaration) && hover.contains(spelling), "{hover}");
    }
    assert_eq!(Session::new("a.pls", PLS).ask("hover", "begin"), Value::Null);
}

#[test]
fn definitions_and_references_respect_scopes() {
    let mut pls = Session::new("a.pls", PLS);
    assert_eq!(pls.ask("definition", "total := amount")["range"], range(3, 6, 11));
    assert_eq!(pls.ask("definition", "note; sum")["range"], range(4, 12, 16));
    assert_eq!(pls.references("total := 0"), [(1, 4), (7, 37), (7, 56)]);
    let mut pl22 = Session::new("a.pl22", PL22);
    assert_eq!(pl22.references("Done:"), [(1, 6), (4, 24), (4, 30)]);
    assert_eq!(pl22.ask("definition", "EXTRA")["range"], range(3, 21, 26));
    // The `p` that is declared further down does not hide the outer one.
    let text = "procedure p;;\nprocedure q;\nprocedure r; call p;\nprocedure p;;;\ncall q.";
    assert_eq!(Session::new("a.pl0", text).references("p;;"), [(0, 10), (2, 18)]);
}

#[test]
fn rename_changes_one_symbol_in_all_its_spellings() {
    let renamed = Session::new("a.pls", PLS).rename("total: real", "part").unwrap();
    let expected = PLS.replace("total: real", "part: real").replace("total := a", "part := a");
    assert_eq!(renamed, expected.replace("writeln(total)", "writeln(part)"));
    let text = "program n; var counter1: integer; begin COUNTER2 := counter end.";
    let renamed = Session::new("a.pls", text).rename("counter1", "n");
    assert_eq!(renamed.unwrap(), "program n; var n: integer; begin n := n end.");

    let mut pl0 = Session::new("a.pl0", PL0);
    let renamed = pl0.rename("step,", "by").unwrap();
    assert_eq!(renamed, PL0.replace("step", "by").replace("by by", "step by"));
    let renamed = pl0.rename("write,", "w").unwrap();
    assert_eq!(renamed, PL0.replace("write", "w").replace("w w", "write w"));
    let renamed = Session::new("a.pl22", PL22).rename("extra", "more").unwrap();
    assert_eq!(renamed, PL22.replace("extra", "more").replace("EXTRA", "more"));
}

#[test]
fn rename_refuses_what_would_change_the_meaning() {
    let mut session = Session::new("a.pls", PLS);
    for (words, name, reason) in [
        ("prices", "TOTAL", "this scope has `total` already, on line 2"),
        ("prices", "counter2", "only the first 7 characters"),
        ("counter1", "amount", "on line 7, `amount` would mean the `amount` of line 3"),
        ("sum", "counter9", "the `counter1` on line 7 would change its meaning: only the first 7"),
        ("prices", "While", "keyword"),
        ("prices", "a_b", "not a name"),
        ("prices", "", "not a name"),
        ("begin", "x", "no declared name"),
    ] {
        let refusal = session.rename(words, name).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }
    assert!(session.rename("prices", "amount").is_ok());
    assert!(Session::new("a.pl22", PL22).rename("n: ", "extra").is_err());
}

#[test]
fn rename_cures_a_clash_of_prefixes() {
    let text = "program p; var counter1, counter2: real; begin counter1 := counter2 end.";
    let renamed = Session::new("a.pls", text).rename("counter2", "other");
    assert_eq!(renamed.unwrap(), text.replace("counter2", "other"));
}

#[test]
fn symbols_nest_if_the_editor_can_take_that() {
    let names =
        |symbols: &Value| Value::from_iter(list(symbols).iter().map(|it| it["name"].clone()));
    let nests = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let symbols = Session::with(&[], nests, "a.pls", PLS).ask("documentSymbol", "");
    assert_eq!(names(&symbols), json!(["total", "counter1", "prices", "add"]));
    assert_eq!(names(&symbols[3]["children"]), json!(["amount", "sum", "total", "note"]));
    assert_eq!(symbols[3]["range"]["end"]["line"], 6);
    let symbols = Session::new("a.pl22", PL22).ask("documentSymbol", "");
    assert_eq!(names(&symbols), json!(["Done", "Twice", "n"]));
    assert_eq!(symbols[2]["containerName"], "Twice");
}

#[test]
fn completion_offers_just_the_names_in_scope() {
    let mut session = Session::new("a.pls", PLS);
    assert_eq!(session.completions("total := 0"), ["total", "counter1", "prices", "add"]);
    let inner = ["amount", "sum", "total", "note", "counter1", "prices", "add"];
    assert_eq!(session.completions("total := amount"), inner);
    assert_eq!(Session::new("a.pl22", PL22).completions("RETURN"), ["n", "Twice", "extra"]);
    let unfinished = "procedure p; var own; own := o;.";
    assert_eq!(Session::new("a.pl0", unfinished).completions(";."), ["own", "p"]);
    assert_eq!(Session::new("a.pl0", "var x; { note } .").ask("completion", "te }"), json!([]));
}

#[test]
fn highlighting_tells_names_apart_and_cuts_comments_at_line_ends() {
    let text = "var write; { a\n\nb } procedure p(n); write write + n + 1; call p(2).";
    let expected = "var=keyword write=variable { a=comment b }=comment procedure=keyword \
        p=function n=parameter write=keyword write=variable n=parameter 1=number call=keyword \
        p=function 2=number";
    assert_eq!(Session::new("a.pl0", text).highlights().join(" "), expected);
}

#[test]
fn the_ir_of_the_procedure_under_the_cursor_is_shown_after_any_pass() {
    let mut session = Session::new("a.pls", PLS);
    let actions = session.ask("codeAction", "total := amount");
    assert!(list(&actions).len() > 20);
    for action in list(&actions) {
        let reply = session.editor.request("workspace/executeCommand", action["command"].clone());
        let text = reply["result"].as_str().unwrap_or_else(|| panic!("{reply}")).to_lowercase();
        assert!(text.contains("note") && !text.contains("prices"), "{text}");
    }
    assert!(session.show_ir("sum + ", "tac")["result"].to_string().contains("P02SUM := "));
    assert!(session.show_ir("sum + ", "tak")["error"].to_string().contains("did you mean `tac`"));
}

#[test]
fn an_editor_that_can_open_files_is_asked_to_open_the_ir() {
    let can = json!({ "window": { "showDocument": { "support": true } } });
    let mut session = Session::with(&[], can, "a.pl0", "! 1 + 2 * 3.");
    let command = session.ask("codeAction", "1")[1]["command"].take();
    session.editor.write(frame(
        json!({ "id": "a", "method": "workspace/executeCommand", "params": command }),
    ));
    let request = session.editor.until(|it| it["method"] == "window/showDocument");
    let path = request["params"]["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
    assert!(std::fs::read_to_string(path).unwrap().contains("1 + (2 * 3)"));
    drop(session);
    assert!(!std::path::Path::new(path).exists());
}

#[test]
fn broken_code_still_has_its_names() {
    let text = "program p;\nvar total: integer;\nprocedure q(n: intger);\nvar m: real;\n\
        begin m := ) total n;\nq(total + ";
    let mut session = Session::new("a.pls", text);
    assert_eq!(session.references("total"), [(1, 4), (4, 13), (5, 2)]);
    assert_eq!(session.ask("definition", "q(total")["range"], range(2, 10, 11));
    assert!(session.hover("m :=").contains("`P02M`"));
    assert_eq!(session.completions("+ "), ["n", "m", "total", "q"]);
    assert_eq!(session.rename("total", "sum").unwrap(), text.replace("total", "sum"));
    assert!(session.show_ir("m :=", "resolve")["result"].to_string().contains("<error>"));
    assert!(session.show_ir("m :=", "cfg")["error"].to_string().contains("error[E02"));
}

#[test]
fn no_request_fails_anywhere_in_a_damaged_program() {
    let mut rng = fastrand::Rng::with_seed(5);
    for (name, text) in [("a.pls", PLS), ("a.pl0", PL0), ("a.pl22", PL22)] {
        let mut session = Session::new(name, text);
        for _ in 0..60 {
            let (line, column) = (rng.usize(..9), rng.usize(..40));
            let key = *rng.choice(&["", "procedure ", "😀", "{", "\"", "end", ";\n", "."]).unwrap();
            session.editor.edit(&Value::Null, text);
            session.editor.edit(&range(line, column, column + rng.usize(..9)), key);
            let mut params = session.cursor("");
            params["position"] = range(line, rng.usize(..40), 0)["start"].take();
            params["newName"] = "total".into();
            let methods = "hover definition references prepareRename rename documentSymbol \
                completion codeAction semanticTokens/full semanticTokens/range";
            for method in methods.split(' ') {
                let reply =
                    session.editor.request(&format!("textDocument/{method}"), params.clone());
                let is_refused_rename = method == "rename" && reply["error"]["code"] == -32803;
                assert!(reply["error"].is_null() || is_refused_rename, "{method}: {reply}");
            }
        }
    }
}

#[test]
fn stale_versions_and_cancelled_requests_are_dropped() {
    let mut session = Session::new("a.pl0", ".");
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
