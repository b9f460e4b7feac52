//! Whether two neighbours on a line have a space between them.

use tancho_syntax::Role;

use crate::tree::{Node, Word};

fn is_symbol(character: char) -> bool {
    "!#$%&*+-./:<=>?\\^|~".contains(character)
}

/// Whether the lexer would read the two otherwise if they touched.
fn would_merge(left: &str, right: &str) -> bool {
    let stays_apart =
        (["<", ">", "|"].contains(&left) && ["<", ">", "|"].contains(&right) && [left, right] != ["|", "|"])
            || (["^", "."].contains(&left) && right.starts_with(['.', '?']))
            || [left, right] == ["!", "!"];
    let is_number = right.starts_with(|first: char| first.is_ascii_digit());
    (left.ends_with(is_symbol) && right.starts_with(is_symbol) && !stays_apart)
        || (["-", "."].contains(&left) && is_number)
}

fn binds_to_next(node: &Node) -> bool {
    let Node::Word(Word { piece, is_in_angles }) = node else { return false };
    match (piece.text, piece.role) {
        (_, Some(Role::Infix)) => false,
        (_, Some(Role::Prefix)) | ("." | "^" | "?" | "<", _) => true,
        (text, _) => *is_in_angles && [",", "|"].contains(&text),
    }
}

fn binds_to_previous(node: &Node) -> bool {
    match (node, node.first().text, node.first().role) {
        (_, _, Some(Role::Infix | Role::Opening)) => false,
        (Node::Brackets(_), ..) | (_, "," | "." | "<" | ">", _) => true,
        (Node::Word(word), "|", _) => word.is_in_angles,
        _ => false,
    }
}

pub(super) fn has_space(left: &Node, right: &Node) -> bool {
    let (last, first) = (left.last(), right.first());
    // `0xF .add` must not become a number with a fraction.
    let is_parted_number =
        last.text.trim_start_matches('-').starts_with("0x") && first.text == "." && last.span.end < first.span.start;
    let is_bound =
        binds_to_next(left) || (binds_to_previous(right) && !left.is_any(&["fun", "with", "extern", "effect"]));
    !is_bound || is_parted_number || would_merge(last.text, first.text)
}
