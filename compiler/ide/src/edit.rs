//! Changes to the text of a module.

use tancho_syntax::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub(crate) fn insertion(offset: u32, text: String) -> Edit {
        Edit { span: Span { start: offset, end: offset }, text }
    }
}

/// The edits are in order, and do not overlap.
pub(crate) fn applied(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut start) = (String::new(), 0);
    for edit in edits {
        result.extend([&text[start..edit.span.start as usize], &edit.text]);
        start = edit.span.end as usize;
    }
    result + &text[start..]
}

/// Where an offset is after the edits.
pub(crate) fn moved(offset: u32, edits: &[Edit]) -> u32 {
    let earlier = &edits[..edits.partition_point(|edit| edit.span.start < offset)];
    earlier.iter().fold(offset, |offset, edit| offset + edit.text.len() as u32 - edit.span.range().len() as u32)
}

/// The part of its line that comes before an offset.
pub(crate) fn line_before(text: &str, offset: u32) -> &str {
    text[..offset as usize].rsplit('\n').next().unwrap_or_default()
}

/// The part of its line from an offset on.
pub(crate) fn line_after(text: &str, offset: u32) -> &str {
    text[offset as usize..].split('\n').next().unwrap_or_default()
}
