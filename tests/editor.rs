//! A client that talks to a real `plsc lsp`, for the tests and the keystroke benchmark.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    pub server: Child,
    /// Of the one open file.
    pub uri: String,
    messages: Receiver<Value>,
    /// The last number used for a request or a version.
    serial: i32,
}

impl Editor {
    pub fn start(arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_plsc"));
        command.arg("lsp").args(arguments);
        Self::connect(command)
    }

    pub fn connect(mut command: Command) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|message| sender.send(message))
        });
        Self { server, uri: String::new(), messages, serial: 0 }
    }

    /// Gives the server's capabilities.
    pub fn initialize(&mut self, capabilities: Value) -> Value {
        let mut reply = self.request("initialize", json!({ "capabilities": capabilities }));
        self.notify("initialized", json!({}));
        reply["result"]["capabilities"].take()
    }

    /// Gives the diagnostics.
    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.uri = format!("file:///course/{name}");
        self.serial += 1;
        let item =
            json!({ "uri": self.uri, "languageId": "", "version": self.serial, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.diagnostics()
    }

    /// Replaces a range, and gives the diagnostics.
    pub fn edit(&mut self, range: &Value, text: &str) -> Vec<Value> {
        let change = self.change(range, text);
        self.write(change.as_bytes());
        self.diagnostics()
    }

    /// The frame that replaces a range.
    pub fn change(&mut self, range: &Value, text: &str) -> String {
        self.serial += 1;
        let params = json!({
            "textDocument": { "uri": self.uri, "version": self.serial },
            "contentChanges": [{ "range": range, "text": text }],
        });
        frame(json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params }))
    }

    /// Gives the whole reply.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.serial += 1;
        let id = self.serial;
        self.write(frame(
            json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }),
        ));
        self.until(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(frame(json!({ "jsonrpc": "2.0", "method": method, "params": params })));
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    /// Passes over messages until one is wanted.
    pub fn until(&self, mut is_wanted: impl FnMut(&Value) -> bool) -> Value {
        let next = || self.messages.recv_timeout(PATIENCE).expect("the server should answer");
        std::iter::repeat_with(next).find(|message| is_wanted(message)).unwrap()
    }

    fn diagnostics(&self) -> Vec<Value> {
        let mut message = self.until(|message| {
            let version = &message["params"]["version"];
            message["method"] == "textDocument/publishDiagnostics"
                && (version.is_null() || *version == self.serial)
        });
        std::mem::take(message["params"]["diagnostics"].as_array_mut().unwrap())
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        _ = self.server.wait();
    }
}

/// A range within one line.
pub fn range(line: usize, start: usize, end: usize) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

pub fn frame(body: impl ToString) -> String {
    let body = body.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).and(output.read_line(&mut header)).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.trim().parse().ok()?;
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
