//! From the tree to a document: blocks and brackets.

mod gaps;
mod sequence;
mod spacing;

use gaps::Gap;
use pretty::{Arena, DocAllocator, DocBuilder};
use tancho_syntax::{Piece, Role, Span};

use crate::columns::{self, Mark};
use crate::tree::{Block, Brackets, Extent, Form, Node, extent};

pub(crate) type Doc<'a> = DocBuilder<'a, Arena<'a, Mark>, Mark>;

const STEP: isize = 2;
/// Elements line up after their bracket unless that stands so far to the right of its line's start.
const DEEPEST_ALIGNMENT: usize = 32;

/// It must be given the tokens in their order, since it puts the comments between them as it goes.
struct Printer<'a> {
    arena: &'a Arena<'a, Mark>,
    source: &'a str,
    /// Those that are still to come.
    comments: &'a [Span],
    /// Where the last token or comment ended, if there has been one.
    end: Option<u32>,
    /// Whether the next new line has a blank one before it, unless that is left to the source.
    wants_blank_line: Option<bool>,
    /// Whether the present item stands on one line, so that its arrow can be lined up.
    is_short_item: bool,
}

pub(crate) fn print(source: &str, comments: &[Span], items: &[Vec<Node>]) -> String {
    let arena = &Arena::new();
    let mut printer = Printer { arena, source, comments, end: None, wants_blank_line: None, is_short_item: false };
    let items = printer.lines(items, true);
    columns::render(items + printer.comments_before(u32::MAX, 0))
}

impl<'a> Printer<'a> {
    fn word(&mut self, piece: &Piece<'a>) -> Doc<'a> {
        self.end = if piece.column > 0 { Some(piece.span.end) } else { self.end };
        let text = self.verbatim(piece.text);
        if piece.role == Some(Role::Arm) && self.is_short_item { text.annotate(Mark::Arrow) } else { text }
    }

    fn node(&mut self, node: &Node<'a>) -> Doc<'a> {
        match node {
            Node::Word(word) => self.word(word.piece),
            Node::Brackets(brackets) => self.brackets(brackets),
            Node::Block(block) => self.block(block),
        }
    }

    /// Each item on a line of its own.
    fn lines(&mut self, items: &[Vec<Node<'a>>], is_file: bool) -> Doc<'a> {
        let (mut document, mut previous) = (self.arena.nil(), None::<&Node>);
        for item in items {
            let first = item[0].first();
            document += self.gap(Gap::Line, first);
            // As in `; -x`, only a semicolon keeps these two lines apart.
            if previous.is_some_and(|last| first.joins_previous || last.last().joins_next) {
                document += "; ";
            }
            self.is_short_item = extent(item) == Extent::OneLine;
            document += self.sequence(item, STEP);
            previous = item.last();
            self.wants_blank_line = (is_file && extent(item) == Extent::Blocks).then_some(true);
        }
        document
    }

    fn block(&mut self, block: &Block<'a>) -> Doc<'a> {
        let Block { open, items, close, limit, form } = block;
        self.is_short_item = false;
        let opening = if *form == Form::Indented { self.arena.nil() } else { self.word(open) };
        if *form == Form::Inline {
            let (mut inside, edge) = (self.arena.nil(), if items.is_empty() { Gap::Nothing } else { Gap::Soft });
            for (index, item) in items.iter().enumerate() {
                inside += self.arena.text(if index > 0 { ";" } else { "" }) + self.gap(Gap::Soft, item[0].first());
                inside += self.sequence(item, STEP);
            }
            return (opening + inside.nest(STEP) + self.gap(edge, close) + self.word(close)).group();
        }
        self.wants_blank_line = Some(false);
        // Without braces, the comments after the last item are the block's for as long as they are indented as it is.
        let column = if open.column == 0 { items.first().map_or(0, |item| item[0].first().column) } else { 0 };
        let inside = (self.lines(items, false) + self.comments_before(*limit, column)).nest(STEP);
        self.is_short_item = false;
        if *form == Form::Indented { inside } else { opening + inside + self.closing(close) }
    }

    /// A bracket or a brace at the start of a line.
    fn closing(&mut self, close: &Piece<'a>) -> Doc<'a> {
        self.wants_blank_line = Some(false);
        self.gap(Gap::Line, close) + self.word(close)
    }

    /// There are three shapes:
    ///
    /// ```text
    /// open(             lined-up(a, b,        hanging(a, fn()
    ///   a, b,                    c)             b
    ///   c                                     )
    /// )
    /// ```
    fn brackets(&mut self, brackets: &Brackets<'a>) -> Doc<'a> {
        let Brackets { open, elements, close, extent: spread } = brackets;
        let is_open =
            elements.first().and_then(|(nodes, _)| nodes.first()).is_some_and(|node| node.first().starts_line);
        let is_lined_up = !is_open && *spread < Extent::Blocks;
        let step = if is_lined_up && elements.len() == 1 { 0 } else { STEP };
        let (opening, mut inside) = (self.word(open), self.arena.nil());
        let (mut offset, mut comma_led, mut ends_indented) = (0, false, false);
        self.wants_blank_line = is_open.then_some(false);
        for (index, (nodes, comma)) in elements.iter().enumerate() {
            if let Some(first) = nodes.first().map(Node::first) {
                // A break before a comma moves behind it.
                let gap = match () {
                    () if first.starts_line || comma_led => Gap::Line,
                    () if index == 0 => Gap::Nothing,
                    () if ends_indented || extent(nodes) > Extent::OneLine => Gap::Space,
                    () => Gap::Soft,
                };
                offset = if gap == Gap::Line && !is_lined_up { STEP } else { offset };
                let element = self.gap(gap, first) + self.sequence(nodes, step);
                inside += match gap {
                    Gap::Soft if is_lined_up => element.group(),
                    Gap::Soft => element.group().nest(STEP),
                    _ => element.nest(offset),
                };
            }
            ends_indented = nodes.last().is_some_and(Node::is_indented);
            if let Some(comma) = comma {
                let leads = ends_indented || (comma.starts_line && self.has_comment_before(comma));
                inside +=
                    (self.gap(if leads { Gap::Line } else { Gap::Nothing }, comma) + self.word(comma)).nest(offset);
                comma_led = comma.starts_line && !leads;
            }
        }
        let Some(close) = close else { return opening + inside };
        let is_parted =
            is_open || ends_indented || (close.starts_line && (!is_lined_up || self.has_comment_before(close)));
        if is_parted {
            inside += self.comments_before(close.span.start, 0).nest(if is_lined_up { 0 } else { STEP });
        }
        let closing = if is_parted { self.closing(close) } else { self.gap(Gap::Nothing, close) + self.word(close) };
        opening + if is_lined_up { self.lined_up(inside) } else { inside } + closing
    }

    fn lined_up(&self, inside: Doc<'a>) -> Doc<'a> {
        let (arena, inside) = (self.arena, inside.into_doc());
        arena.column(move |column| {
            let nested = move |indentation: usize| {
                let depth = Some(column.saturating_sub(indentation)).filter(|depth| *depth <= DEEPEST_ALIGNMENT);
                DocBuilder(arena, inside.into()).nest(depth.map_or(2 * STEP, |depth| depth as isize)).into_doc()
            };
            arena.nesting(nested).into_doc()
        })
    }
}
