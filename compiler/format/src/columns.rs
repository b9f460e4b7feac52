//! Rendering a document, and lining up what neighbouring lines have in common.
//!
//! ```text
//! Nil         -> 0 // none
//! Cons(x, xx) -> x // the first
//! ```

use pretty::{Render, RenderAnnotated};
use unicode_width::UnicodeWidthStr;

use crate::WIDTH;
use crate::printer::Doc;

/// More spaces than this would part things more than they show a column.
const MOST_PADDING: usize = 24;

/// What the text after a mark is. The arrows are lined up first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Arrow,
    Comment,
}

#[derive(Default)]
struct Line {
    text: String,
    /// The offset of each mark.
    marks: [Option<usize>; 2],
}

struct Lines(Vec<Line>);

impl Lines {
    fn last(&mut self) -> &mut Line {
        self.0.last_mut().expect("there is a first line")
    }
}

impl Render for Lines {
    type Error = ();

    fn write_str(&mut self, text: &str) -> Result<usize, ()> {
        for (index, part) in text.split('\n').enumerate() {
            self.0.extend((index > 0).then(Line::default));
            self.last().text.push_str(part);
        }
        Ok(text.len())
    }

    fn fail_doc(&self) {}
}

impl RenderAnnotated<'_, Mark> for Lines {
    fn push_annotation(&mut self, mark: &Mark) -> Result<(), ()> {
        let line = self.last();
        line.marks[*mark as usize].get_or_insert(line.text.len());
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), ()> {
        Ok(())
    }
}

impl Line {
    fn column(&self, mark: Mark) -> Option<usize> {
        self.marks[mark as usize].map(|offset| self.text[..offset].width())
    }

    fn indentation(&self) -> usize {
        self.text.len() - self.text.trim_start().len()
    }
}

fn line_up(lines: &mut [Line], mark: Mark) {
    let columns: Vec<usize> = lines.iter().filter_map(|line| line.column(mark)).collect();
    let widest = columns.iter().copied().max().unwrap_or(0);
    let fits =
        |(line, column): (&Line, &usize)| widest - column <= MOST_PADDING.min(WIDTH.saturating_sub(line.text.width()));
    if lines.iter().zip(&columns).all(fits) {
        for (line, column) in lines.iter_mut().zip(columns) {
            line.text.insert_str(line.marks[mark as usize].unwrap_or(0), &" ".repeat(widest - column));
            line.marks.iter_mut().flatten().for_each(|offset| *offset += widest - column);
        }
    }
}

pub(crate) fn render(document: Doc) -> String {
    let mut lines = Lines(vec![Line::default()]);
    document.render_raw(WIDTH, &mut lines).expect("nothing in it can fail");
    for mark in [Mark::Arrow, Mark::Comment] {
        let belong_together = |line: &Line, next: &Line| {
            [line, next].iter().all(|each| each.marks[mark as usize].is_some())
                && line.indentation() == next.indentation()
        };
        lines.0.chunk_by_mut(belong_together).for_each(|run| line_up(run, mark));
    }
    lines.0.iter().skip_while(|line| line.text.is_empty()).flat_map(|line| [&line.text, "\n"]).collect()
}
