//! The base protocol: JSON-RPC messages, each after a header that gives its length.
//!
//! A broken header leaves no way to find the next message. Anything wrong after it concerns only one.

use std::io::{self, BufRead, Read, Write};

use serde_json::{Value, json};

const LONGEST_HEADER_LINE: u64 = 4096;
/// Room for the largest source file, with its escapes.
const LONGEST_MESSAGE: u64 = 256 << 20;

#[derive(Clone, Copy)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    RequestFailed = -32803,
}

/// The answer to a request that fails.
pub struct Refusal(pub ErrorCode, pub String);

pub enum Message {
    Request {
        id: Value,
        method: String,
        parameters: Value,
    },
    Notification {
        method: String,
        parameters: Value,
    },
    /// The server needs nothing from the answers to its own requests.
    Response,
    /// One whose answer is already known. Its `id` is null if it could not be read.
    Refused {
        id: Value,
        refusal: Refusal,
    },
}

/// Gives nothing at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let Some(length) = read_header(input)? else { return Ok(None) };
    let (mut content, mut rest) = (Vec::new(), input.take(length));
    match length <= LONGEST_MESSAGE {
        true => rest.read_to_end(&mut content).map(drop)?,
        false => io::copy(&mut rest, &mut io::sink()).map(drop)?,
    }
    if rest.limit() > 0 {
        return Err(io::Error::other("the input ended within a message"));
    }
    let refused =
        |reason: String| Message::Refused { id: Value::Null, refusal: Refusal(ErrorCode::ParseError, reason) };
    if length > LONGEST_MESSAGE {
        return Ok(Some(refused(format!("a message is larger than the limit of {} MiB", LONGEST_MESSAGE >> 20))));
    }
    replace_lone_surrogates(&mut content);
    let parsed = serde_json::from_str(&String::from_utf8_lossy(&content));
    Ok(Some(parsed.map_or_else(|error| refused(format!("a message is not JSON: {error}")), classify)))
}

/// Gives the length of the content.
fn read_header(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER_LINE).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line);
        let malformed = || io::Error::other(format!("malformed header: {line:?}"));
        match line.split_once(':') {
            _ if !line.ends_with('\n') => return Err(malformed()),
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = Some(value.trim().parse().map_err(|_| malformed())?);
            }
            Some(_) => {}
            None if !line.trim().is_empty() => return Err(malformed()),
            None if has_begun => return length.map(Some).ok_or(io::Error::other("a header has no Content-Length")),
            None => continue,
        }
        has_begun = true;
    }
}

/// An editor's text may hold half of a surrogate pair, which no Rust string can. U+FFFD takes its place, and is as
/// wide in every encoding. JSON has it as `\ud83d`, or else as the three bytes that UTF-8 would give it.
fn replace_lone_surrogates(json: &mut [u8]) {
    let unit = |text: &[u8]| u16::from_str_radix(str::from_utf8(text.strip_prefix(br"\u")?.get(..4)?).ok()?, 16).ok();
    let mut place = 0;
    while let Some(rest @ [_, ..]) = json.get_mut(place..) {
        let (replacement, length): (&[u8], usize) = match (&*rest, unit(rest)) {
            (_, Some(0xD800..=0xDBFF)) if matches!(unit(&rest[6..]), Some(0xDC00..=0xDFFF)) => (b"", 12),
            (_, Some(0xD800..=0xDFFF)) => (br"\ufffd", 6),
            ([0xED, 0xA0..=0xBF, 0x80..=0xBF, ..], _) => ("\u{FFFD}".as_bytes(), 3),
            ([b'\\', ..], _) => (b"", 2),
            _ => (b"", 1),
        };
        rest[..replacement.len()].copy_from_slice(replacement);
        place += length;
    }
}

fn classify(json: Value) -> Message {
    let invalid =
        |id: Value, reason: &str| Message::Refused { id, refusal: Refusal(ErrorCode::InvalidRequest, reason.into()) };
    let Value::Object(mut fields) = json else { return invalid(Value::Null, "a message must be an object") };
    let parameters = fields.remove("params").unwrap_or_default();
    match (fields.remove("method"), fields.remove("id")) {
        (None, _) if fields.contains_key("result") || fields.contains_key("error") => Message::Response,
        (_, Some(id)) if !id.is_number() && !id.is_string() => {
            invalid(Value::Null, "an id must be a number or a string")
        }
        (Some(Value::String(method)), Some(id)) => Message::Request { id, method, parameters },
        (Some(Value::String(method)), None) => Message::Notification { method, parameters },
        (_, id) => invalid(id.unwrap_or_default(), "a message must name its method"),
    }
}

pub struct Outbox<W> {
    output: W,
    requests: u64,
}

impl<W: Write> Outbox<W> {
    pub fn new(output: W) -> Self {
        Outbox { output, requests: 0 }
    }

    fn send(&mut self, mut message: Value) -> io::Result<()> {
        message["jsonrpc"] = "2.0".into();
        let content = message.to_string();
        self.output.write_all(format!("Content-Length: {}\r\n\r\n{content}", content.len()).as_bytes())?;
        self.output.flush()
    }

    pub fn respond(&mut self, id: Value, answer: Result<Value, Refusal>) -> io::Result<()> {
        let mut message = json!({ "id": id });
        match answer {
            Ok(result) => message["result"] = result,
            Err(Refusal(code, reason)) => message["error"] = json!({ "code": code as i32, "message": reason }),
        }
        self.send(message)
    }

    pub fn notify(&mut self, method: &str, parameters: Value) -> io::Result<()> {
        self.send(json!({ "method": method, "params": parameters }))
    }

    pub fn request(&mut self, method: &str, parameters: Option<Value>) -> io::Result<()> {
        self.requests += 1;
        let mut message = json!({ "id": self.requests, "method": method });
        if let Some(parameters) = parameters {
            message["params"] = parameters;
        }
        self.send(message)
    }
}
