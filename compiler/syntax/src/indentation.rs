//! Indentation that mixes tabs and spaces, so that its meaning depends on the width of a tab.

use crate::layout::{continues_on_next_line, continues_previous_line};
use crate::token::{Token, TokenKind};
use crate::{Diagnostic, Span};

pub(crate) const TAB_WIDTH: u32 = 8;

/// An error for the first line of each declaration whose indentation neither extends nor shortens that of the line
/// before, each with the extent of that declaration.
pub(crate) fn mixtures(text: &str, tokens: &[Token]) -> Vec<(Span, Diagnostic)> {
    let mut found: Vec<(Span, Diagnostic)> = Vec::new();
    if !text.contains('\t') {
        return found;
    }
    let (mut previous, mut declaration) = (Span::default(), 0);
    for (index, token) in tokens.iter().enumerate().filter(|(_, token)| token.starts_line) {
        let is_continuation = continues_previous_line(token)
            || tokens[..index].last().is_some_and(|last| !last.is("{") && continues_on_next_line(last));
        if is_continuation || token.kind == TokenKind::End {
            continue;
        }
        let line = text[..token.span.start as usize].rfind('\n').map_or(0, |newline| newline + 1);
        let own = Span::new(line, text.len() - text[line..].trim_start_matches([' ', '\t']).len());
        let (before, now) = (&text[previous.range()], &text[own.range()]);
        let open = found.last_mut().filter(|(extent, _)| extent.start == declaration);
        if now.is_empty() {
            open.into_iter().for_each(|(extent, _)| extent.end = own.start);
            declaration = own.start;
        } else if open.is_none() && !before.starts_with(now) && !now.starts_with(before) {
            let error =
                Diagnostic::new(own, "this indentation mixes tabs and spaces, so it depends on the width of a tab")
                    .with_related(previous, "this line is indented otherwise")
                    .with_note(format!(
                        "a tab counts up to the next of every {TAB_WIDTH} columns: use only spaces, or only tabs"
                    ));
            found.push((Span { start: declaration, end: text.len() as u32 }, error));
        }
        previous = own;
    }
    found
}

/// Whether a tab must stand for some other width than ours, because the file also spells that out in spaces.
pub(crate) fn contradicts_tab_width(text: &str) -> bool {
    let spaces = " ".repeat(TAB_WIDTH as usize);
    text.lines().any(|line| line.trim_start_matches('\t').starts_with(&spaces) && !line.trim().is_empty())
}
