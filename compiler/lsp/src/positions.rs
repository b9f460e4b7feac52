//! Between byte offsets and the protocol's positions, whose columns count UTF-16 units.

use line_index::{LineIndex, WideEncoding, WideLineCol};
use lsp_types::{Position, Range};
use tancho_syntax::Span;

pub struct Positions<'text> {
    text: &'text str,
    lines: LineIndex,
}

impl<'text> Positions<'text> {
    pub fn new(text: &'text str) -> Self {
        Positions { text, lines: LineIndex::new(text) }
    }

    pub fn position(&self, offset: u32) -> Position {
        let place = self.lines.line_col((self.text.floor_char_boundary(offset as usize) as u32).into());
        let wide = self.lines.to_wide(WideEncoding::Utf16, place);
        Position::new(place.line, wide.map_or(place.col, |wide| wide.col))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, Position { line, character }: Position) -> u32 {
        let Some(range) = self.lines.line(line) else { return self.text.len() as u32 };
        let content = self.text[range].trim_end_matches('\n');
        let place = self.lines.to_utf8(WideEncoding::Utf16, WideLineCol { line, col: character });
        u32::from(range.start())
            + content.floor_char_boundary(place.map_or(usize::MAX, |place| place.col as usize)) as u32
    }
}
