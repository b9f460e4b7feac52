//! Views: values whose types are known.
//!
//! Making a view is unsafe, and happens where a value comes in from generated code. Its methods are then safe, so a
//! primitive that takes a `Text` or a `Vector` needs no `unsafe` of its own.

use std::cmp::Ordering;

use super::{Value, WORD};

pub(crate) trait View: Copy {
    /// # Safety
    /// The value has the type that the view stands for.
    unsafe fn of(value: Value) -> Self;
    fn value(self) -> Value;
}

/// Declares a view.
macro_rules! view {
    ($(#[$documentation:meta])* $name:ident) => {
        $(#[$documentation])*
        #[derive(Clone, Copy, PartialEq)]
        #[repr(transparent)]
        pub(crate) struct $name($crate::value::Value);

        impl $crate::value::View for $name {
            unsafe fn of(value: $crate::value::Value) -> Self {
                $name(value)
            }

            fn value(self) -> $crate::value::Value {
                self.0
            }
        }
    };
}
pub(crate) use view;

view! {
    /// A string.
    Text
}

impl Text {
    /// Like the view itself, the text lasts until the next collection.
    pub fn as_str<'call>(self) -> &'call str {
        // SAFETY: strings are only made from `str`s.
        unsafe { std::str::from_utf8_unchecked(self.0.as_bytes()) }
    }

    /// The order of the bytes. Most strings differ within a word or two, where this is faster than a call of `memcmp`.
    #[inline]
    pub fn compare(self, other: Text) -> Ordering {
        const LAST_INDEX: usize = 4;
        let (x, y) = (self.as_str().as_bytes(), other.as_str().as_bytes());
        // SAFETY: a string is a raw object.
        let words = unsafe { self.0.words().iter().zip(other.0.words()) };
        for (index, (a, b)) in words.enumerate() {
            if a != b {
                // Past the end of a string, its last word may hold anything.
                let first = index * WORD + u64::from_le(a ^ b).trailing_zeros() as usize / 8;
                return x.get(first).zip(y.get(first)).map_or(x.len().cmp(&y.len()), |(a, b)| a.cmp(b));
            } else if index == LAST_INDEX {
                return x.cmp(y);
            }
        }
        x.len().cmp(&y.len())
    }
}
