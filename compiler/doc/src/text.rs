//! Users' text as HTML. Nothing in it becomes markup but what Markdown makes, less images and links that are not to the web.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

/// It may also stand in an attribute.
pub(crate) fn escaped(text: &str) -> String {
    let mut html = String::new();
    pulldown_cmark_escape::escape_html(pulldown_cmark_escape::FmtWriter(&mut html), text)
        .expect("a string takes any text");
    html
}

pub(crate) fn comment(markdown: &str) -> String {
    let mut is_linking = false;
    let events = Parser::new(markdown).filter_map(|event| match event {
        Event::Html(text) | Event::InlineHtml(text) => Some(Event::Text(text)),
        Event::Start(Tag::HtmlBlock | Tag::Heading { .. }) => Some(Event::Start(Tag::Paragraph)),
        Event::End(TagEnd::HtmlBlock | TagEnd::Heading(_)) => Some(Event::End(TagEnd::Paragraph)),
        Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => None,
        Event::Start(Tag::Link { ref dest_url, .. }) => {
            is_linking = dest_url.starts_with("https://") || dest_url.starts_with("http://");
            is_linking.then_some(event)
        }
        Event::End(TagEnd::Link) => is_linking.then_some(event),
        _ => Some(event),
    });
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events);
    html
}

/// The first paragraph.
pub(crate) fn summary(markdown: &str) -> &str {
    markdown.split("\n\n").next().unwrap_or_default()
}
