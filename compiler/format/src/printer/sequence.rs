//! The lines of one item, or of one element in brackets.
//!
//! The author's breaks cut it into *segments*. Each is indented by what it starts with, and its block hangs from the last
//! segment that has a head of its own:
//!
//! ```text
//! val n = if a          xs                      while { a } &&
//!   then b                .foreach fn(x)            b
//!   else c                  println(x)            c
//! ```
//!
//! What follows a block must start to the left of it, or the layout rule would take it into the block.

use pretty::DocAllocator;
use tancho_syntax::Role;

use super::gaps::Gap;
use super::spacing::has_space;
use super::{Doc, Printer, STEP};
use crate::tree::{Extent, Form, HEADS, Node, extent};

/// The operators that stay on the line of their left side.
const UNBROKEN: [&str; 7] = [":=", "==", "!=", "<", "<=", ">", ">="];

/// Where a line that is too long may break, the best places first. Each is given a node and the one before it.
const BREAKS: [fn(&Node, &Node) -> bool; 6] = [
    |_, node| node.is_any(&["else", "elif"]),
    |_, node| node.is_any(&["then"]),
    |_, node| node.is_any(&["||"]),
    |_, node| node.is_any(&["&&"]),
    |_, node| node.first().role == Some(Role::Infix) && node.first().joins_previous && !node.is_any(&UNBROKEN),
    |before, node| node.is_any(&["."]) && matches!(before, Node::Brackets(_)),
];

/// The offsets from the start of the sequence that its next segment depends on.
#[derive(Default)]
struct Offsets {
    /// That of the last `then`, `else` or guard that started a segment.
    branch: isize,
    /// That of the segment from which a block hangs.
    head: isize,
    /// Where the `else` of each open `if` goes.
    alternatives: Vec<isize>,
}

impl Offsets {
    /// That of a segment after the first.
    fn continued(&mut self, nodes: &[Node], step: isize, follows_block: bool) -> isize {
        let at_most = |offset: isize| if follows_block { offset.min(self.head) } else { offset };
        let is_branch = nodes[0].is_any(&["then", "else", "elif", "|"]);
        let offset = at_most(match self.alternatives.last() {
            Some(_) if nodes[0].is_any(&["then"]) => self.head + STEP,
            Some(alternative) if nodes[0].is_any(&["else", "elif"]) => *alternative,
            _ if is_branch => STEP,
            _ => self.branch + step,
        });
        if is_branch {
            self.branch = offset;
            self.alternatives.last_mut().into_iter().for_each(|alternative| *alternative = offset);
        }
        if is_branch || follows_block || nodes[0].is_any(&["."]) || nodes.iter().any(|node| node.is_any(&HEADS)) {
            self.head = offset;
        } else if nodes.last().is_some_and(Node::is_indented) {
            return self.head + 2 * STEP;
        }
        offset
    }

    fn pass(&mut self, nodes: &[Node], offset: isize) {
        let mut closed = None;
        for (index, node) in nodes.iter().enumerate() {
            if node.is_any(&["if"]) {
                self.alternatives.push(closed.unwrap_or(if index == 0 { offset } else { offset + STEP }));
            }
            closed = node.is_any(&["else"]).then(|| self.alternatives.pop()).flatten();
        }
    }
}

impl<'a> Printer<'a> {
    /// `step` is how far a line is indented that only goes on with the one before.
    pub(super) fn sequence(&mut self, nodes: &[Node<'a>], step: isize) -> Doc<'a> {
        // The `else` before braces that have gone starts a line, as the `if` does.
        let last_else = match nodes {
            [.., word, Node::Block(block)]
                if block.form == Form::Indented && block.open.column > 0 && word.is_any(&["else"]) =>
            {
                Some(word)
            }
            _ => None,
        };
        let goes_on = |before: &Node<'a>, node: &Node<'a>| {
            // A brace goes to the line of its head.
            let is_joined = matches!(node, Node::Block(_)) && !before.last().joins_next;
            let is_parted =
                (before.is_indented() && !node.is_indented()) || last_else.is_some_and(|word| std::ptr::eq(word, node));
            !is_parted && (node.is_indented() || is_joined || !node.first().starts_line)
        };
        let (mut document, mut offsets, mut previous) = (self.arena.nil(), Offsets::default(), None::<&Node>);
        for segment in nodes.chunk_by(goes_on) {
            let offset = previous.map_or(0, |last| offsets.continued(segment, step, last.is_indented()));
            offsets.pass(segment, offset);
            let (line, blocks) = segment.split_at(segment.partition_point(|node| !node.is_indented()));
            let start = previous.map(|_| self.gap(Gap::Line, segment[0].first()));
            document += (self.arena.nil() + start + self.run(line, 0)).nest(offset);
            // Of two blocks in a row, the first must stand further right.
            for (later, block) in (0..blocks.len() as isize).rev().zip(blocks) {
                document += self.node(block).nest(offsets.head + later * STEP);
            }
            previous = segment.last();
        }
        document
    }

    /// Nodes that the author put on one line. It may break at the places of `BREAKS` from `level` on.
    fn run(&mut self, nodes: &[Node<'a>], level: usize) -> Doc<'a> {
        let (mut document, mut previous) = (self.arena.nil(), None::<&Node>);
        let breaks = BREAKS.get(level);
        // The branches of an `if` get a line each, or stay together. Anything else fills its lines.
        let breaks_together = level == 0 && extent(nodes) == Extent::OneLine;
        for part in nodes.chunk_by(|before, node| breaks.is_some_and(|breaks| !breaks(before, node))) {
            let is_soft = breaks.is_some() && previous.is_some() && extent(part) == Extent::OneLine;
            let gap = previous.map(|last| match (is_soft, has_space(last, &part[0])) {
                (true, true) => Gap::Soft,
                (true, false) => Gap::TightSoft,
                (false, true) => Gap::Space,
                (false, false) => Gap::Nothing,
            });
            let start = self.arena.nil() + gap.map(|gap| self.gap(gap, part[0].first()));
            let text = start + if let [node] = part { self.node(node) } else { self.run(part, level + 1) };
            document += match is_soft {
                true if breaks_together => text.nest(STEP),
                true => text.nest(STEP).group(),
                false => text,
            };
            previous = part.last();
        }
        if breaks_together { document.group() } else { document }
    }
}
