//! Where a call stands in the source.

use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub module: &'static str,
    /// Both count from 1, and a column counts bytes.
    pub line: u32,
    pub column: u32,
}

/// The place of a call, and of the inlined calls that brought it into its present function.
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
    pub fn chain(&self) -> Vec<Location> {
        let (mut chain, mut pending) = (Vec::new(), vec![self]);
        while let Some(position) = pending.pop() {
            match position {
                SourcePosition::Unknown | SourcePosition::Offset(_) => {}
                SourcePosition::At(location) => chain.push(**location),
                SourcePosition::Inlined(parts) => pending.extend(parts.iter().rev()),
            }
        }
        chain
    }
}
