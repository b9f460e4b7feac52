//! The comments that describe a declaration.

use crate::{Span, Tokens};

fn without_markers(comment: &str) -> String {
    let inside = comment.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/"));
    let text = inside.map_or_else(|| comment.trim_start_matches(['/', '#']), str::trim);
    text.strip_prefix(' ').unwrap_or(text).trim_end().to_owned()
}

impl Tokens {
    /// The comments that stand right above the line of `span`, or else one that follows `span` on its line.
    pub fn documentation(&self, text: &str, span: Span) -> String {
        let comments = &self.comments;
        let line_start = |offset: u32| text[..offset as usize].rfind('\n').map_or(0, |newline| newline + 1);
        let mut start = line_start(span.start);
        let mut above = Vec::new();
        for comment in comments[..comments.partition_point(|each| each.end as usize <= start)].iter().rev() {
            let (own_line, gap) = (line_start(comment.start), &text[comment.end as usize..start]);
            let is_alone = text[own_line..comment.start as usize].trim().is_empty();
            if !is_alone || gap.trim_start_matches([' ', '\t']) != "\n" || text[comment.range()].starts_with('#') {
                break;
            }
            above.push(without_markers(&text[comment.range()]));
            start = own_line;
        }
        above.reverse();
        let next = comments.get(comments.partition_point(|each| each.start < span.end));
        match next.filter(|next| above.is_empty() && !text[span.start as usize..next.start as usize].contains('\n')) {
            Some(after) => without_markers(&text[after.range()]),
            None => above.join("\n"),
        }
    }
}
