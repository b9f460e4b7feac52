//! Tokens, nested by their brackets and blocks.
//!
//! An *item* is what stands between two semicolons of a block, written or inserted: a declaration, a statement, an arm.

use std::iter::Peekable;
use std::slice;

use tancho_syntax::{Piece, Role};

/// The words that start an expression with a block of its own.
pub(crate) const HEADS: [&str; 6] = ["fn", "match", "if", "handler", "handle", "with"];

pub(crate) enum Node<'a> {
    Word(Word<'a>),
    Brackets(Brackets<'a>),
    Block(Block<'a>),
}

pub(crate) struct Word<'a> {
    pub piece: &'a Piece<'a>,
    /// Whether it stands directly between the `<` and `>` of a type, or is one of those.
    pub is_in_angles: bool,
}

/// In `(..)` or `[..]`.
pub(crate) struct Brackets<'a> {
    pub open: &'a Piece<'a>,
    /// Each with the comma after it.
    pub elements: Vec<(Vec<Node<'a>>, Option<&'a Piece<'a>>)>,
    /// Only the code of an `extern` may lack it.
    pub close: Option<&'a Piece<'a>>,
    pub extent: Extent,
}

pub(crate) struct Block<'a> {
    pub open: &'a Piece<'a>,
    pub items: Vec<Vec<Node<'a>>>,
    pub close: &'a Piece<'a>,
    /// Where the first written token after its items starts.
    pub limit: u32,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// `{ a; b }`.
    Inline,
    /// An item on each line, in braces.
    Braced,
    /// An item on each line, without braces.
    Indented,
}

/// How much a node spreads.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    #[default]
    OneLine,
    Lines,
    /// It has a block with an item on each line.
    Blocks,
}

impl<'a> Node<'a> {
    pub fn first(&self) -> &'a Piece<'a> {
        match self {
            Node::Word(word) => word.piece,
            Node::Brackets(Brackets { open, .. }) | Node::Block(Block { open, .. }) => open,
        }
    }

    pub fn last(&self) -> &'a Piece<'a> {
        match self {
            Node::Word(word) => word.piece,
            Node::Brackets(brackets) => brackets.close.unwrap_or(brackets.open),
            Node::Block(block) => block.close,
        }
    }

    pub fn is_any(&self, words: &[&str]) -> bool {
        matches!(self, Node::Word(word) if words.contains(&word.piece.text))
    }

    pub fn is_indented(&self) -> bool {
        matches!(self, Node::Block(Block { form: Form::Indented, .. }))
    }

    /// A break before the node does not count.
    pub fn extent(&self) -> Extent {
        match self {
            Node::Word(_) | Node::Block(Block { form: Form::Inline, .. }) => Extent::OneLine,
            Node::Brackets(brackets) => brackets.extent,
            Node::Block(_) => Extent::Blocks,
        }
    }
}

/// A break before the first does not count.
pub(crate) fn extent(nodes: &[Node]) -> Extent {
    let has_break = nodes.iter().skip(1).any(|node| node.first().starts_line);
    nodes.iter().map(Node::extent).chain(has_break.then_some(Extent::Lines)).max().unwrap_or_default()
}

struct Reader<'a>(Peekable<slice::Iter<'a, Piece<'a>>>);

/// The items of a file that has no errors.
pub(crate) fn items<'a>(pieces: &'a [Piece<'a>]) -> Vec<Vec<Node<'a>>> {
    let mut items = Reader(pieces.iter().peekable()).items();
    items.iter_mut().for_each(|item| choose_forms(item, Place::Declaration));
    items
}

impl<'a> Reader<'a> {
    fn items(&mut self) -> Vec<Vec<Node<'a>>> {
        let mut items = vec![self.nodes(&[])];
        while self.0.next_if(|piece| piece.text == ";").is_some() {
            items.push(self.nodes(&[]));
        }
        items.retain(|item| !item.is_empty());
        items
    }

    /// Reads to the end of the item, or to one of `ends` that is not within the angles of a type.
    fn nodes(&mut self, ends: &[&str]) -> Vec<Node<'a>> {
        let (mut nodes, mut angles) = (Vec::new(), 0_usize);
        while let Some(piece) =
            self.0.next_if(|next| ![";", "}"].contains(&next.text) && (angles > 0 || !ends.contains(&next.text)))
        {
            nodes.push(match piece.text {
                "(" | "[" => Node::Brackets(self.brackets(piece)),
                "{" => Node::Block(self.block(piece)),
                text => {
                    let is_angle = |angle: &str| usize::from(text == angle && piece.role != Some(Role::Infix));
                    angles += is_angle("<");
                    let word = Word { piece, is_in_angles: angles > 0 };
                    angles = angles.saturating_sub(is_angle(">"));
                    Node::Word(word)
                }
            });
        }
        nodes
    }

    fn brackets(&mut self, open: &'a Piece<'a>) -> Brackets<'a> {
        let mut elements = Vec::new();
        while elements.last().is_none_or(|(_, comma): &(_, Option<_>)| comma.is_some()) {
            elements.push((self.nodes(&[",", ")", "]"]), self.0.next_if(|piece| piece.text == ",")));
        }
        elements.pop_if(|(nodes, _)| nodes.is_empty());
        let close = self.0.next_if(|piece| [")", "]"].contains(&piece.text));
        let firsts =
            elements.iter().flat_map(|(nodes, comma)| nodes.first().map(Node::first).into_iter().chain(*comma));
        let has_break = firsts.chain(close).any(|piece| piece.starts_line);
        let extents = elements.iter().map(|(nodes, _)| extent(nodes)).chain(has_break.then_some(Extent::Lines));
        Brackets { open, close, extent: extents.max().unwrap_or_default(), elements }
    }

    /// Its form is that of the source.
    fn block(&mut self, open: &'a Piece<'a>) -> Block<'a> {
        let items = self.items();
        let limit = self.0.clone().find(|piece| piece.column > 0).map_or(u32::MAX, |piece| piece.span.start);
        let close = self.0.next().expect("the layout rule closes each block");
        let is_spread = |item: &Vec<Node>| item[0].first().starts_line || extent(item) > Extent::OneLine;
        let form = match open.column {
            0 => Form::Indented,
            _ if close.starts_line || items.iter().any(is_spread) => Form::Braced,
            _ => Form::Inline,
        };
        Block { open, items, close, limit, form }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Declaration,
    Statement,
    /// In brackets, as the last element or another.
    LastElement,
    Element,
}

/// Drops each pair of braces that indentation can stand for. Those on one line stay in brackets, and around a single item, unless
/// that is the body of a declaration, or a branch beside one that has several lines.
fn choose_forms(nodes: &mut [Node], place: Place) {
    let is_item = matches!(place, Place::Declaration | Place::Statement);
    let has_body = match place {
        Place::Declaration => !nodes.iter().any(|node| node.is_any(&["val"])),
        _ => nodes.len() > 1 && nodes[0].is_any(&["fun"]),
    };
    // In `f(lock { .. })`, the bracket would be left alone on a line, with nothing to say what it closes.
    let has_head = nodes.iter().any(|node| node.is_any(&HEADS));
    let is_module = nodes.iter().take(2).any(|node| node.is_any(&["module"]));
    let is_spread =
        |node: &Node| matches!(node, Node::Block(block) if block.form != Form::Inline || block.items.len() > 1);
    let has_spread_branch = nodes.iter().any(|node| node.is_any(&["else"])) && nodes.iter().any(is_spread);
    for index in 0..nodes.len() {
        let follows_head = index > 0 && !nodes[index - 1].last().joins_next && !nodes[index - 1].is_indented();
        let may_end = nodes
            .get(index + 1)
            .map_or(is_item || (place == Place::LastElement && has_head), |next| next.is_any(&["else", "elif", "|"]));
        match &mut nodes[index] {
            Node::Word(_) => {}
            Node::Brackets(Brackets { elements, .. }) => {
                for (element, comma) in elements {
                    choose_forms(element, if comma.is_some() { Place::Element } else { Place::LastElement });
                }
            }
            Node::Block(block) => {
                let has_first = block.items.first().is_some_and(|item| !item[0].first().joins_previous);
                let wants_lines =
                    block.form != Form::Inline || (is_item && (has_body || has_spread_branch || block.items.len() > 1));
                if follows_head
                    && may_end
                    && has_first
                    && wants_lines
                    && !is_module
                    && block.open.role != Some(Role::Arm)
                {
                    block.form = Form::Indented;
                } else if block.form == Form::Indented && (index == 0 || !has_first) {
                    // Only a semicolon, which is dropped, has let indentation start this one.
                    block.form = Form::Braced;
                }
                if block.form != Form::Inline {
                    let inner = if is_module { Place::Declaration } else { Place::Statement };
                    block.items.iter_mut().for_each(|item| choose_forms(item, inner));
                }
            }
        }
    }
}
