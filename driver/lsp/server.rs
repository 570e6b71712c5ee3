//! Takes each message to its handler, in order, and skips the work that later ones make stale.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, LogMessage,
    Notification as _, PublishDiagnostics,
};
use lsp_types::request::{self, Request as Question};
use lsp_types::{
    ExecuteCommandParams, LogMessageParams, MessageType, PublishDiagnosticsParams,
    TextDocumentIdentifier,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::capabilities;
use super::client::Client;
use super::document::{Compiled, Document};
use super::inbox::Inbox;
use super::show_ir::{self, Viewer};
use super::transport::{self, notify};
use super::{Answer, Settings, refusal, uri};
use super::{actions, completion, diagnostics, highlight, hover, navigate, outline, rename};

struct Server<'a> {
    settings: Settings<'a>,
    phase: Lifecycle,
    client: Client,
    /// By [key](uri::key).
    documents: BTreeMap<Vec<u8>, Document>,
    inbox: Inbox,
    viewer: Viewer,
}

#[derive(Clone, Copy, PartialEq)]
enum Lifecycle {
    Starting,
    Serving,
    ShutDown,
}

/// Serves on standard input and output. Gives false if told to exit without a shutdown.
pub(crate) fn serve(settings: Settings<'_>) -> bool {
    let mut server = Server {
        settings,
        phase: Lifecycle::Starting,
        client: Client::default(),
        documents: BTreeMap::new(),
        inbox: Inbox::open(),
        viewer: Viewer::default(),
    };
    while let Some(incoming) = server.inbox.take() {
        match incoming {
            Ok(Message::Notification(it)) if it.method == Exit::METHOD => {
                return server.phase == Lifecycle::ShutDown;
            }
            Ok(Message::Notification(notification)) => server.take_notice(notification),
            Ok(Message::Request(request)) => server.respond(request),
            Ok(Message::Response(_)) => {}
            Err(malformed) => transport::reject(malformed),
        }
        _ = server.guarded(|server| {
            server.publish();
            Ok(())
        });
    }
    true
}

impl Server<'_> {
    fn respond(&mut self, Request { id, method, params }: Request) {
        let response_result = match self.inbox.cancels(&id) {
            true => Err(refusal(ErrorCode::RequestCanceled, "the request was cancelled")),
            false => self.guarded(|server| server.answer(&method, params)),
        };
        transport::send(Response { id, response_result });
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer<Value> {
        use request::*;
        match (self.phase, method) {
            (Lifecycle::Starting, Initialize::METHOD) => {
                (self.phase, self.client) =
                    (Lifecycle::Serving, Client::new(&params["capabilities"]));
                Ok(json!(capabilities::of_server(&self.client)))
            }
            (Lifecycle::Starting, _) => {
                Err(refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Lifecycle::ShutDown, _) | (_, Initialize::METHOD) => {
                Err(refusal(ErrorCode::InvalidRequest, format!("it is too late for `{method}`")))
            }
            (_, Shutdown::METHOD) => {
                self.phase = Lifecycle::ShutDown;
                Ok(Value::Null)
            }
            (_, HoverRequest::METHOD) => self.ask::<HoverRequest>(params, hover::hover),
            (_, GotoDefinition::METHOD) => self.ask::<GotoDefinition>(params, navigate::definition),
            (_, References::METHOD) => self.ask::<References>(params, navigate::references),
            (_, PrepareRenameRequest::METHOD) => {
                self.ask::<PrepareRenameRequest>(params, rename::prepare)
            }
            (_, Rename::METHOD) => self.ask::<Rename>(params, rename::rename),
            (_, DocumentSymbolRequest::METHOD) => {
                self.ask::<DocumentSymbolRequest>(params, outline::symbols)
            }
            (_, Completion::METHOD) => self.ask::<Completion>(params, completion::complete),
            (_, CodeActionRequest::METHOD) => self.ask::<CodeActionRequest>(params, actions::offer),
            (_, SemanticTokensFullRequest::METHOD) => {
                self.ask::<SemanticTokensFullRequest>(params, highlight::whole)
            }
            (_, SemanticTokensRangeRequest::METHOD) => {
                self.ask::<SemanticTokensRangeRequest>(params, highlight::part)
            }
            (_, ExecuteCommand::METHOD) => self.execute(parse(params)?),
            _ => Err(refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    /// Puts a question about one document. One that is no source program has no answers.
    fn ask<Q: Question>(
        &mut self,
        params: Value,
        handler: fn(&Compiled<'_>, Q::Params) -> Answer<Q::Result>,
    ) -> Answer<Value> {
        let (document, params) = (parse(params["textDocument"].clone())?, parse(params)?);
        match open(&mut self.documents, &document)?.snapshot(&self.settings, &self.client) {
            Some(snapshot) => Ok(json!(handler(&snapshot, params)?)),
            None => Ok(Value::Null),
        }
    }

    fn execute(&mut self, params: ExecuteCommandParams) -> Answer<Value> {
        let ExecuteCommandParams { command, arguments, .. } = params;
        let argument = arguments.into_iter().next().unwrap_or_default();
        if command == actions::APPLY_FIX && self.client.applies_edits {
            actions::apply_fix(parse(argument)?);
            return Ok(Value::Null);
        }
        if command != show_ir::COMMAND {
            return Err(refusal(
                ErrorCode::InvalidParams,
                format!("there is no command `{command}`"),
            ));
        }
        let wish: show_ir::Wish = parse(argument)?;
        let document = open(&mut self.documents, &wish.at.text_document)?;
        let snapshot = document
            .snapshot(&self.settings, &self.client)
            .ok_or_else(|| refusal(ErrorCode::RequestFailed, "this is no source program"))?;
        show_ir::show(&snapshot, &wish, &mut self.viewer).map(Value::String)
    }

    /// A notification has no reply, so what is wrong with one goes to the editor's log.
    fn take_notice(&mut self, Notification { method, params }: Notification) {
        if self.phase == Lifecycle::Serving
            && let Err(error) = self.guarded(|server| server.synchronise(&method, params))
        {
            let message = format!("`{method}` was ignored: {}", error.message);
            notify::<LogMessage>(LogMessageParams { typ: MessageType::WARNING, message });
        }
    }

    fn synchronise(&mut self, method: &str, params: Value) -> Answer<()> {
        match method {
            DidOpenTextDocument::METHOD => {
                let item = parse::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                self.documents.insert(uri::key(&item.uri), Document::new(item, &self.client));
            }
            DidChangeTextDocument::METHOD => {
                let params: lsp_types::DidChangeTextDocumentParams = parse(params)?;
                let (uri, version) = (params.text_document.uri, params.text_document.version);
                open(&mut self.documents, &TextDocumentIdentifier { uri })?
                    .change(version, params.content_changes);
            }
            DidCloseTextDocument::METHOD => {
                let uri = parse::<lsp_types::DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.documents.remove(&uri::key(&uri));
                notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
            _ => {}
        }
        Ok(())
    }

    /// Sends the diagnostics of each changed document, unless it is about to change again.
    fn publish(&mut self) {
        for document in self.documents.values_mut() {
            if document.is_published || self.inbox.changes(document.uri.as_str()) {
                continue;
            }
            // Marked first, so that a bug which this text brings out is not met again and again.
            document.is_published = true;
            let diagnostics = diagnostics::of(document, &self.settings, &self.client);
            document.is_published = !self.inbox.changes(document.uri.as_str());
            if document.is_published {
                notify::<PublishDiagnostics>(diagnostics);
            }
        }
    }

    /// Outlives a bug in plsc. The texts are sound, and all else is made again from them.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Answer<T>) -> Answer<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|_| {
            self.documents.values_mut().for_each(Document::forget);
            Err(refusal(ErrorCode::InternalError, "this is a bug in plsc; its log has the details"))
        })
    }
}

fn open<'a>(
    documents: &'a mut BTreeMap<Vec<u8>, Document>,
    TextDocumentIdentifier { uri }: &TextDocumentIdentifier,
) -> Answer<&'a mut Document> {
    let missing = || refusal(ErrorCode::InvalidParams, format!("`{}` is not open", uri::name(uri)));
    documents.get_mut(&uri::key(uri)).ok_or_else(missing)
}

fn parse<T: DeserializeOwned>(params: Value) -> Answer<T> {
    serde_json::from_value(params).map_err(|error| refusal(ErrorCode::InvalidParams, error))
}
