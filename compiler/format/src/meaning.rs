//! All that formatting must leave as it is.

use tancho_syntax::ast::Module;
use tancho_syntax::{Piece, Tokens};

pub(crate) struct Meaning {
    tree: String,
    /// Without braces and semicolons. The tree lacks some, such as the imports and the code for other targets.
    words: Vec<String>,
    comments: Vec<String>,
}

/// The text of a tree without its positions.
fn without_spans(tree: &Module) -> String {
    let text = format!("{tree:?}");
    let mut parts = text.split("Span { start: ");
    let first = parts.next();
    first.into_iter().chain(parts.map(|part| part.split_once('}').map_or(part, |(_, rest)| rest))).collect()
}

impl Meaning {
    pub fn of(text: &str, tokens: &Tokens, tree: &Module, pieces: &[Piece]) -> Meaning {
        let words = pieces.iter().map(|piece| piece.text).filter(|word| !["{", "}", ";"].contains(word));
        Meaning {
            tree: without_spans(tree),
            words: words.map(str::to_owned).collect(),
            comments: tokens.comments.iter().map(|span| text[span.range()].trim_end().to_owned()).collect(),
        }
    }

    pub fn require_same(&self, other: &Meaning) -> Result<(), &'static str> {
        match () {
            () if self.tree != other.tree => Err("the result has another syntax tree"),
            () if self.words != other.words => Err("the result has other tokens"),
            () if self.comments != other.comments => Err("the result has other comments"),
            () => Ok(()),
        }
    }
}

#[test]
fn any_change_but_one_of_layout_is_noticed() {
    let meaning = |text: &str| crate::round(text).unwrap().0;
    let first = meaning("import a // one\nfun f()\n  g()\n    x\n");
    let compared = |text: &str| first.require_same(&meaning(text)).err().and_then(|fault| fault.rsplit(' ').next());
    assert_eq!(compared("import a // one\nfun f() { g() { x } }"), None);
    assert_eq!(compared("import a // one\nfun f()\n  g()\n  x\n"), Some("tree"));
    assert_eq!(compared("import b // one\nfun f() { g() { x } }"), Some("tokens"));
    assert_eq!(compared("import a\nfun f() { g() { x } }"), Some("comments"));
}
