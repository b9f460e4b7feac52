//! The loop over an editor's messages.

use std::error::Error;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{LogMessageParams, LogTraceParams, MessageType, PublishDiagnosticsParams, Uri};
use serde_json::Value;

use crate::documents::Documents;
use crate::{diagnostics, requests};

type Outcome = Result<(), Box<dyn Error>>;

pub struct Server<'connection> {
    connection: &'connection Connection,
    documents: Documents,
    /// Whether something has changed since errors were last published.
    is_stale: bool,
    /// The files that the editor now shows errors for.
    marked: Vec<Uri>,
    is_traced: bool,
}

fn asks_for_trace(setting: &Value) -> bool {
    setting == "messages" || setting == "verbose"
}

fn parameters<N: notification::Notification>(notification: Notification) -> serde_json::Result<N::Params> {
    serde_json::from_value(notification.params)
}

impl<'connection> Server<'connection> {
    pub fn new(connection: &'connection Connection, documents: Documents, trace: &Value) -> Self {
        Server { connection, documents, is_stale: false, marked: Vec::new(), is_traced: asks_for_trace(trace) }
    }

    pub fn run(mut self) -> Outcome {
        let mut is_shut_down = false;
        loop {
            // While edits keep coming, checking each would only fall behind.
            let message = match self.connection.receiver.try_recv() {
                Ok(message) => Some(message),
                Err(_) if self.is_stale && !is_shut_down => {
                    self.publish()?;
                    continue;
                }
                Err(_) => self.connection.receiver.recv().ok(),
            };
            match message {
                Some(Message::Request(request)) => {
                    let is_last = request.method == request::Shutdown::METHOD;
                    if self.is_stale && is_last {
                        self.publish()?;
                    }
                    let response = match is_shut_down {
                        true => refusal(request, ErrorCode::InvalidRequest, "the server has been shut down".to_owned()),
                        false => self.answer(request),
                    };
                    is_shut_down |= is_last;
                    self.connection.sender.send(response.into())?;
                }
                Some(Message::Notification(notification)) if notification.method != notification::Exit::METHOD => {
                    let method = notification.method.clone();
                    if let Err(error) = self.take_note(notification) {
                        let message = format!("{method} has bad parameters: {error}");
                        self.notify::<notification::LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })?;
                    }
                }
                Some(Message::Response(_)) => {}
                _ if is_shut_down => return Ok(()),
                _ => return Err("the editor left without a `shutdown` request".into()),
            }
        }
    }

    fn notify<N: notification::Notification>(&self, parameters: N::Params) -> Outcome {
        Ok(self.connection.sender.send(Notification::new(N::METHOD.to_owned(), parameters).into())?)
    }

    fn answer(&mut self, request: Request) -> Response {
        match request.method.as_str() {
            request::HoverRequest::METHOD => self.call::<request::HoverRequest>(request, requests::hover),
            request::GotoDefinition::METHOD => self.call::<request::GotoDefinition>(request, requests::definition),
            request::Completion::METHOD => self.call::<request::Completion>(request, requests::completion),
            request::DocumentSymbolRequest::METHOD => {
                self.call::<request::DocumentSymbolRequest>(request, requests::symbols)
            }
            request::InlayHintRequest::METHOD => self.call::<request::InlayHintRequest>(request, requests::inlay_hints),
            request::Shutdown::METHOD => Response::new_ok(request.id, ()),
            method => {
                let message = format!("the server has no method `{method}`");
                refusal(request, ErrorCode::MethodNotFound, message)
            }
        }
    }

    fn call<R: request::Request>(
        &mut self,
        mut request: Request,
        answer: fn(&mut Documents, R::Params) -> R::Result,
    ) -> Response {
        match serde_json::from_value(request.params.take()) {
            Ok(parameters) => Response::new_ok(request.id, answer(&mut self.documents, parameters)),
            Err(error) => refusal(request, ErrorCode::InvalidParams, error.to_string()),
        }
    }

    fn take_note(&mut self, notification: Notification) -> Outcome {
        match notification.method.as_str() {
            notification::DidOpenTextDocument::METHOD => {
                let document = parameters::<notification::DidOpenTextDocument>(notification)?.text_document;
                self.documents.set(document.uri, document.version, document.text);
            }
            notification::DidChangeTextDocument::METHOD => {
                let mut change = parameters::<notification::DidChangeTextDocument>(notification)?;
                let whole = change.content_changes.pop().filter(|last| last.range.is_none());
                let text = whole.ok_or("the server takes only the whole text of a document")?.text;
                self.documents.set(change.text_document.uri, change.text_document.version, text);
            }
            notification::DidCloseTextDocument::METHOD => {
                self.documents
                    .close(&parameters::<notification::DidCloseTextDocument>(notification)?.text_document.uri);
            }
            notification::DidSaveTextDocument::METHOD | notification::DidChangeWatchedFiles::METHOD => {
                self.documents.invalidate()
            }
            notification::SetTrace::METHOD => {
                self.is_traced = asks_for_trace(&notification.params["value"]);
                return Ok(());
            }
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    fn publish(&mut self) -> Outcome {
        self.is_stale = false;
        let mut lists = diagnostics::of_all(&mut self.documents);
        let marked = lists.iter().filter(|list| !list.diagnostics.is_empty()).map(|list| list.uri.clone()).collect();
        for uri in std::mem::replace(&mut self.marked, marked) {
            if lists.iter().all(|list| list.uri != uri) {
                lists.push(PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
        }
        let counts = self.documents.workspace.take_query_counts();
        if self.is_traced {
            let counts: Vec<String> = counts.iter().map(|(query, count)| format!("{query} {count}")).collect();
            let message = format!("queries run: {}", counts.join(", "));
            self.notify::<notification::LogTrace>(LogTraceParams { message, verbose: None })?;
        }
        lists.into_iter().try_for_each(|list| self.notify::<notification::PublishDiagnostics>(list))
    }
}

fn refusal(request: Request, code: ErrorCode, message: String) -> Response {
    Response::new_err(request.id, code as i32, message)
}
