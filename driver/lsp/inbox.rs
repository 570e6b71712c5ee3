//! The messages that have come and are not handled yet. They tell which work is already stale.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver};

use lsp_server::{Message, Notification, RequestId};
use lsp_types::notification::{Cancel, DidChangeTextDocument, Notification as _};
use serde_json::json;

use super::transport::{self, Incoming};

pub(super) struct Inbox {
    receiver: Receiver<Incoming>,
    waiting: VecDeque<Incoming>,
}

impl Inbox {
    /// Reads standard input on a thread of its own.
    pub fn open() -> Self {
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            let mut input = std::io::stdin().lock();
            std::iter::from_fn(|| transport::read(&mut input))
                .try_for_each(|it| sender.send(it).ok())
        });
        Self { receiver, waiting: VecDeque::new() }
    }

    /// Waits for a message. Gives `None` at the end of the input.
    pub fn take(&mut self) -> Option<Incoming> {
        self.waiting.pop_front().or_else(|| self.receiver.recv().ok())
    }

    pub fn cancels(&mut self, id: &RequestId) -> bool {
        let id = json!(id);
        self.holds(|it| it.method == Cancel::METHOD && it.params["id"] == id)
    }

    pub fn changes(&mut self, uri: &str) -> bool {
        self.holds(|it| {
            it.method == DidChangeTextDocument::METHOD && it.params["textDocument"]["uri"] == uri
        })
    }

    fn holds(&mut self, is_wanted: impl Fn(&Notification) -> bool) -> bool {
        self.waiting.extend(self.receiver.try_iter());
        self.waiting.iter().any(|it| matches!(it, Ok(Message::Notification(it)) if is_wanted(it)))
    }
}
