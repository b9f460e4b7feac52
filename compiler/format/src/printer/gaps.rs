//! What stands between two tokens: spaces, line breaks, blank lines and comments.

use pretty::{Doc as Part, DocAllocator, DocBuilder};
use tancho_syntax::{Piece, Span};
use unicode_width::UnicodeWidthStr;

use super::{Doc, Printer};
use crate::columns::Mark;

const TAB_WIDTH: u32 = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gap {
    Nothing,
    Space,
    /// A space if the group around it fits, and else a break.
    Soft,
    /// The same, with nothing for the space.
    TightSoft,
    Line,
}

impl<'a> Printer<'a> {
    /// Text that counts as so many columns, whatever it is.
    fn of_width(&self, text: &'a str, width: usize) -> Doc<'a> {
        DocBuilder(self.arena, Part::RenderLen(width, self.arena.alloc(Part::BorrowedText(text))).into())
    }

    /// A raw string or a comment may have several lines, which stay as they are.
    pub(super) fn verbatim(&self, text: &'a str) -> Doc<'a> {
        self.of_width(text, text.lines().next().unwrap_or_default().width())
    }

    fn since_end(&self, start: u32) -> &'a str {
        &self.source[self.end.unwrap_or(start).min(start) as usize..start as usize]
    }

    pub(super) fn has_comment_before(&self, next: &Piece) -> bool {
        self.comments.first().is_some_and(|comment| comment.start < next.span.start)
    }

    /// Ends the line. What starts at `start` in the source comes next.
    fn new_line(&mut self, start: u32, is_indented: bool) -> Doc<'a> {
        let lines: Vec<&str> = self.since_end(start).split('\n').collect();
        let had_blank_line = lines.len() > 2 && lines[1..lines.len() - 1].iter().any(|line| line.trim().is_empty());
        // These two are text, so that they get no indentation.
        let has_blank_line = self.wants_blank_line.take().unwrap_or(had_blank_line);
        let blank = self.of_width(if has_blank_line { "\n" } else { "" }, 0);
        blank + if is_indented { self.arena.hardline() } else { self.of_width("\n", 0) }
    }

    fn column(&self, offset: u32) -> u32 {
        let before = self.source[..offset as usize].rsplit('\n').next().unwrap_or_default();
        before
            .chars()
            .fold(1, |column, each| if each == '\t' { column.next_multiple_of(TAB_WIDTH) } else { column } + 1)
    }

    /// The comments before `limit`, up to the first that starts a line to the left of `column`.
    pub(super) fn comments_before(&mut self, limit: u32, column: u32) -> Doc<'a> {
        let mut document = self.arena.nil();
        while let [comment @ Span { start, end }, rest @ ..] = self.comments
            && *start < limit
        {
            let text = self.source[comment.range()].trim_end();
            if self.end.is_some() && !self.since_end(*start).contains('\n') {
                document += if text.starts_with("//") {
                    self.of_width(" ", 0) + self.of_width(text, 0).annotate(Mark::Comment)
                } else {
                    self.arena.text(" ") + self.verbatim(text)
                };
            } else if self.column(*start) >= column {
                // A `#` starts a comment only in the first column.
                document += self.new_line(*start, !text.starts_with('#')) + self.of_width(text, 0);
            } else {
                break;
            }
            (self.comments, self.end) = (rest, Some(*end));
        }
        document
    }

    /// The comments before a token, and then what is wanted there, if they allow it.
    pub(super) fn gap(&mut self, wanted: Gap, next: &Piece) -> Doc<'a> {
        let has_comment = self.has_comment_before(next);
        let comments = self.comments_before(next.span.start, 0);
        comments
            + match wanted {
                _ if wanted == Gap::Line
                    || (has_comment && (next.starts_line || self.since_end(next.span.start).contains('\n'))) =>
                {
                    self.new_line(next.span.start, true)
                }
                Gap::Soft => self.arena.line(),
                Gap::Nothing if !has_comment => self.arena.nil(),
                Gap::TightSoft if !has_comment => self.arena.line_(),
                _ => self.arena.text(" "),
            }
    }
}
