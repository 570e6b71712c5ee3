//! The language server, through a real process and the real protocol.

mod clients;
mod features;
mod protocol;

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
