//! Where a call stands in the source.

use std::sync::Arc;

/// A top-level definition, and its file.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Origin {
    pub module: &'static str,
    pub definition: String,
    /// As messages show it.
    pub path: String,
    pub text: Arc<str>,
    pub is_library: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub origin: Arc<Origin>,
    /// Both count from 1, and a column counts bytes.
    pub line: u32,
    pub column: u32,
    /// If a handler stands here and not a call, its effect.
    pub handled: Option<&'static str>,
    /// It is a recursive call that leaves no frame to count, so a chain passes it any number of times, or never.
    pub is_uncounted: bool,
}

impl Location {
    pub fn new(origin: Arc<Origin>, line: u32, column: u32) -> Location {
        Location { origin, line, column, handled: None, is_uncounted: false }
    }
}

/// The place of a call, and of the inlined calls and handlers that lie between it and its present function.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum SourcePosition {
    /// In code that has no text, such as the accessor of a field.
    #[default]
    Unknown,
    /// In bytes, into the text that inference saw. An edit may have moved the definition since, so it is the linker that
    /// finds the line.
    Offset(u32),
    At(Arc<Location>),
    /// The first is in the body that was inlined at the second.
    Inlined(Arc<[SourcePosition; 2]>),
}

impl From<Location> for SourcePosition {
    fn from(location: Location) -> SourcePosition {
        SourcePosition::At(Arc::new(location))
    }
}

impl SourcePosition {
    /// This position, once its function has been inlined at `call`.
    pub fn inlined_at(self, call: &SourcePosition) -> SourcePosition {
        match (self, call) {
            (own, SourcePosition::Unknown) => own,
            (SourcePosition::Unknown, _) => call.clone(),
            (own, _) => SourcePosition::Inlined(Arc::new([own, call.clone()])),
        }
    }

    /// The innermost call comes first, as in a backtrace.
    pub fn chain(&self) -> Vec<&Arc<Location>> {
        let (mut chain, mut pending) = (Vec::new(), vec![self]);
        while let Some(position) = pending.pop() {
            match position {
                SourcePosition::Unknown | SourcePosition::Offset(_) => {}
                SourcePosition::At(location) => chain.push(location),
                SourcePosition::Inlined(parts) => pending.extend(parts.iter().rev()),
            }
        }
        chain
    }

    /// The outer part that two chains have in common.
    pub fn shared_with(&self, other: &SourcePosition) -> SourcePosition {
        let pairs = self.chain().into_iter().rev().zip(other.chain().into_iter().rev());
        let shared = pairs.take_while(|(own, other)| own == other).map(|(own, _)| SourcePosition::At(own.clone()));
        shared.fold(SourcePosition::Unknown, |outer, inner| inner.inlined_at(&outer))
    }

    /// The same chain, with each place marked as [uncounted](Location::is_uncounted).
    pub fn uncounted(&self) -> SourcePosition {
        let marked =
            self.chain().into_iter().rev().map(|location| Location { is_uncounted: true, ..Location::clone(location) });
        marked.fold(SourcePosition::Unknown, |outer, inner| SourcePosition::from(inner).inlined_at(&outer))
    }

    /// Whether any part of it is outside the library.
    pub fn is_users(&self) -> bool {
        self.chain().iter().any(|location| !location.origin.is_library)
    }
}
