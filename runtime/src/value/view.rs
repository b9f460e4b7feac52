//! Views: values whose types are known.
//!
//! Making a view is unsafe, and happens where a value comes in from generated code. Its methods are then safe, so a
//! primitive that takes a `Text` or a `Vector` needs no `unsafe` of its own.

use super::Value;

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
}
