//! What the Unicode standard says of text.

use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::properties::PURE;
use super::{Primitive, primitive};

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("unicode/is-combining", PURE, unicode_normalization::char::is_combining_mark),
        primitive("unicode/graphemes", PURE.allocating(), |text: &str| {
            text.graphemes(true).map(str::to_owned).collect::<Vec<String>>()
        }),
        primitive("unicode/char-width", PURE, |character: char| character.width().unwrap_or(0)),
        primitive("unicode/width", PURE, |text: &str| text.split(char::is_control).map(str::width).sum::<usize>()),
        primitive("unicode/nfc", PURE.allocating(), |text: &str| text.nfc().collect::<String>()),
        primitive("unicode/nfd", PURE.allocating(), |text: &str| text.nfd().collect::<String>()),
        primitive("unicode/nfkc", PURE.allocating(), |text: &str| text.nfkc().collect::<String>()),
        primitive("unicode/nfkd", PURE.allocating(), |text: &str| text.nfkd().collect::<String>()),
    ]
}
