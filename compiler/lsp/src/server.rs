//! The loop over an editor's messages.

use std::error::Error;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::notification::{self, Notification};
use lsp_types::request::{self, Request};
use lsp_types::{MessageType, PublishDiagnosticsParams, Uri};
use serde_json::{Value, json};
use tancho_infer::Sources;

use crate::client::Client;
use crate::documents::{Documents, Interruption};
use crate::inbox::{self, Inbox, Task};
use crate::transport::{ErrorCode, Message, Outbox, Refusal};
use crate::{diagnostics, edits, requests, uris};

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Uninitialized,
    Running,
    ShutDown,
}

pub struct Server<W> {
    inbox: Arc<Inbox>,
    outbox: Outbox<W>,
    documents: Documents,
    phase: Phase,
    /// Whether something has changed since errors were last published.
    is_stale: bool,
    /// Whether that may have changed the hints of a document other than the one that was edited.
    are_hints_stale: bool,
    /// The files that the editor now shows errors for.
    marked: Vec<Uri>,
    is_traced: bool,
}

fn asks_for_trace(setting: &Value) -> bool {
    setting == "messages" || setting == "verbose"
}

fn parsed<N: Notification>(parameters: Value) -> serde_json::Result<N::Params> {
    serde_json::from_value(parameters)
}

/// The paths in a list of workspace folders.
fn folders(list: &Value) -> Vec<PathBuf> {
    list.as_array().into_iter().flatten().filter_map(|folder| uris::folder(&folder["uri"])).collect()
}

impl<W: Write> Server<W> {
    pub fn new(inbox: Arc<Inbox>, output: W, disk: Box<dyn Sources>, include: Vec<PathBuf>) -> Self {
        Server {
            documents: Documents::new(disk, include, inbox.clone()),
            inbox,
            outbox: Outbox::new(output),
            phase: Phase::Uninitialized,
            is_stale: false,
            are_hints_stale: false,
            marked: Vec::new(),
            is_traced: false,
        }
    }

    pub fn run(mut self) -> io::Result<()> {
        loop {
            match self.inbox.next(self.is_stale && self.phase == Phase::Running) {
                Task::Check => self.publish()?,
                Task::End(end) => break end?,
                Task::Handle(Message::Notification { method, .. }) if method == notification::Exit::METHOD => break,
                Task::Handle(Message::Notification { method, parameters }) if self.phase == Phase::Running => {
                    if let Err(error) = self.take_note(&method, parameters) {
                        self.log(format!("{method} has bad parameters: {error}"))?;
                    }
                }
                Task::Handle(Message::Request { id, method, parameters }) => {
                    if self.is_stale && self.phase == Phase::Running && method == request::Shutdown::METHOD {
                        self.publish()?;
                    }
                    let answer = self.answer(&method, parameters);
                    self.outbox.respond(id, answer)?;
                }
                Task::Handle(Message::Refused { id, refusal }) => self.outbox.respond(id, Err(refusal))?,
                Task::Handle(Message::Notification { .. } | Message::Response) => {}
            }
        }
        match self.phase {
            Phase::ShutDown => Ok(()),
            _ => Err(io::Error::other("the editor left without a `shutdown` request")),
        }
    }

    fn log(&mut self, message: String) -> io::Result<()> {
        self.outbox.notify(notification::LogMessage::METHOD, json!({ "type": MessageType::ERROR, "message": message }))
    }

    /// Does work that may be interrupted, or may panic.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Documents) -> T) -> Result<T, Refusal> {
        catch_unwind(AssertUnwindSafe(|| work(&mut self.documents))).map_err(|cause| {
            if cause.is::<Interruption>() {
                return inbox::cancelled();
            }
            // The panic may have left the workspace half changed.
            self.documents.start_afresh();
            let text = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
            let message = format!("this is a fault in Tancho, not in your program: {}", text.unwrap_or("a panic"));
            Refusal(ErrorCode::InternalError, message)
        })
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Result<Value, Refusal> {
        let refusal = |code: ErrorCode, reason: &str| Err(Refusal(code, reason.to_owned()));
        match (self.phase, method) {
            (Phase::Uninitialized, request::Initialize::METHOD) => Ok(self.initialize(&parameters)),
            (Phase::Uninitialized, _) => refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            (Phase::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server has been shut down"),
            (_, request::Initialize::METHOD) => refusal(ErrorCode::InvalidRequest, "the server has been initialized"),
            (_, request::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, request::HoverRequest::METHOD) => self.call::<request::HoverRequest>(parameters, requests::hover),
            (_, request::GotoDefinition::METHOD) => {
                self.call::<request::GotoDefinition>(parameters, requests::definition)
            }
            (_, request::Completion::METHOD) => self.call::<request::Completion>(parameters, requests::completion),
            (_, request::DocumentSymbolRequest::METHOD) => {
                self.call::<request::DocumentSymbolRequest>(parameters, requests::symbols)
            }
            (_, request::InlayHintRequest::METHOD) => {
                self.call::<request::InlayHintRequest>(parameters, requests::inlay_hints)
            }
            (_, request::References::METHOD) => self.call::<request::References>(parameters, requests::references),
            (_, request::SignatureHelpRequest::METHOD) => {
                self.call::<request::SignatureHelpRequest>(parameters, requests::signature_help)
            }
            (_, request::CodeActionRequest::METHOD) => {
                self.call::<request::CodeActionRequest>(parameters, edits::code_actions)
            }
            (_, request::PrepareRenameRequest::METHOD) => {
                self.call_or_refuse::<request::PrepareRenameRequest>(parameters, edits::prepare_rename)
            }
            (_, request::Rename::METHOD) => self.call_or_refuse::<request::Rename>(parameters, edits::rename),
            (_, request::Formatting::METHOD) => {
                self.call_or_refuse::<request::Formatting>(parameters, edits::formatting)
            }
            _ => refusal(ErrorCode::MethodNotFound, &format!("the server has no method `{method}`")),
        }
    }

    fn initialize(&mut self, parameters: &Value) -> Value {
        (self.phase, self.is_traced) = (Phase::Running, asks_for_trace(&parameters["trace"]));
        self.documents.client = Client::new(&parameters["capabilities"]);
        self.documents.folders = folders(&parameters["workspaceFolders"]);
        if self.documents.folders.is_empty() {
            let root = uris::folder(&parameters["rootUri"]).or(parameters["rootPath"].as_str().map(PathBuf::from));
            self.documents.folders.extend(root);
        }
        let about = json!({ "name": "tancho", "version": env!("CARGO_PKG_VERSION") });
        json!({ "capabilities": requests::capabilities(&self.documents.client), "serverInfo": about })
    }

    fn call<R: Request>(
        &mut self,
        parameters: Value,
        answer: fn(&mut Documents, R::Params) -> R::Result,
    ) -> Result<Value, Refusal> {
        self.call_or_refuse::<R>(parameters, |documents, parameters| Ok(answer(documents, parameters)))
    }

    /// The editor shows the reason of a refusal to its user.
    fn call_or_refuse<R: Request>(
        &mut self,
        parameters: Value,
        answer: impl FnOnce(&mut Documents, R::Params) -> Result<R::Result, String>,
    ) -> Result<Value, Refusal> {
        let parameters =
            serde_json::from_value(parameters).map_err(|error| Refusal(ErrorCode::InvalidParams, error.to_string()))?;
        let answer = self.attempt(|documents| answer(documents, parameters))?;
        answer.map(|result| json!(result)).map_err(|reason| Refusal(ErrorCode::RequestFailed, reason))
    }

    fn take_note(&mut self, method: &str, parameters: Value) -> Result<(), Box<dyn Error>> {
        match method {
            notification::DidOpenTextDocument::METHOD => {
                let document = parsed::<notification::DidOpenTextDocument>(parameters)?.text_document;
                self.documents.set(document.uri, document.version, document.text);
            }
            notification::DidChangeTextDocument::METHOD => {
                let mut change = parsed::<notification::DidChangeTextDocument>(parameters)?;
                let whole = change.content_changes.pop().filter(|last| last.range.is_none());
                let text = whole.ok_or("the server takes only the whole text of a document")?.text;
                self.documents.set(change.text_document.uri, change.text_document.version, text);
            }
            notification::DidCloseTextDocument::METHOD => {
                self.documents.close(&parsed::<notification::DidCloseTextDocument>(parameters)?.text_document.uri);
            }
            notification::DidSaveTextDocument::METHOD | notification::DidChangeWatchedFiles::METHOD => {
                self.documents.invalidate()
            }
            notification::DidChangeWorkspaceFolders::METHOD => {
                let removed = folders(&parameters["event"]["removed"]);
                self.documents.folders.retain(|folder| !removed.contains(folder));
                self.documents.folders.extend(folders(&parameters["event"]["added"]));
                self.documents.invalidate();
            }
            notification::Initialized::METHOD if self.documents.client.can_watch_files => {
                return Ok(self.watch_files()?);
            }
            notification::SetTrace::METHOD => {
                self.is_traced = asks_for_trace(&parameters["value"]);
                return Ok(());
            }
            _ => return Ok(()),
        }
        self.is_stale = true;
        self.are_hints_stale |= method != notification::DidChangeTextDocument::METHOD || self.documents.count() > 1;
        Ok(())
    }

    /// Asks the editor to tell when a module that is not open changes, or a project's settings.
    fn watch_files(&mut self) -> io::Result<()> {
        let names = ["*.kk"].into_iter().chain(crate::documents::PROJECT_FILES);
        let watchers: Vec<_> = names.map(|name| json!({ "globPattern": format!("**/{name}") })).collect();
        let method = notification::DidChangeWatchedFiles::METHOD;
        let watch = json!({ "id": "files", "method": method, "registerOptions": { "watchers": watchers } });
        self.outbox.request(request::RegisterCapability::METHOD, Some(json!({ "registrations": [watch] })))
    }

    fn publish(&mut self) -> io::Result<()> {
        let checked = self.attempt(diagnostics::of_all);
        self.is_stale = matches!(checked, Err(Refusal(ErrorCode::RequestCancelled, _)));
        let mut lists = match checked {
            Ok(lists) => lists,
            Err(_) if self.is_stale => return Ok(()),
            Err(Refusal(_, reason)) => return self.log(format!("the documents could not be checked: {reason}")),
        };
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
            self.outbox.notify(notification::LogTrace::METHOD, json!({ "message": message }))?;
        }
        for list in lists {
            self.outbox.notify(notification::PublishDiagnostics::METHOD, json!(list))?;
        }
        if std::mem::take(&mut self.are_hints_stale) && self.documents.client.can_refresh_hints {
            self.outbox.request(request::InlayHintRefreshRequest::METHOD, None)?;
        }
        Ok(())
    }
}
