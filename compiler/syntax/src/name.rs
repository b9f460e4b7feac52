//! Interned text, and the names made of it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// Text that is compared by address. It lives as long as the process.
#[derive(Clone, Copy)]
pub struct Symbol(&'static &'static str);

impl Symbol {
    pub fn new(text: &str) -> Symbol {
        static SYMBOLS: Mutex<FxHashMap<&str, Symbol>> = Mutex::new(FxHashMap::with_hasher(FxBuildHasher));
        let mut symbols = SYMBOLS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(symbol) = symbols.get(text) {
            return *symbol;
        }
        let symbol = Symbol(Box::leak(Box::new(&*text.to_owned().leak())));
        symbols.insert(symbol.as_str(), symbol);
        symbol
    }

    pub fn as_str(self) -> &'static str {
        self.0
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Symbol) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl PartialEq<&str> for Symbol {
    fn eq(&self, other: &&str) -> bool {
        self.0 == other
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Deref for Symbol {
    type Target = str;

    fn deref(&self) -> &str {
        self.0
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.0)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// A name as it is written: `map`, `list/map`, `std/core/list/(++)` or `?fst/show`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    /// Everything before the last slash.
    pub qualifier: Option<Symbol>,
    /// The last part. An operator is kept without its parentheses.
    pub stem: Symbol,
    /// Whether it starts with `?`.
    pub is_implicit: bool,
}

impl Name {
    pub fn plain(stem: &str) -> Name {
        Name::from(Symbol::new(stem))
    }

    pub fn qualified(qualifier: &str, stem: &str) -> Name {
        Name { qualifier: Some(Symbol::new(qualifier)), ..Name::plain(stem) }
    }

    /// A name as a command takes it: `map`, `list/map`, `(++)` or `++`.
    pub fn parse(text: &str) -> Name {
        let end = text.find('(').unwrap_or(text.len().saturating_sub(1));
        let slash = text.bytes().take(end).rposition(|byte| byte == b'/');
        let stem = &text[slash.map_or(0, |slash| slash + 1)..];
        let stem = stem.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(stem);
        Name { qualifier: slash.map(|slash| Symbol::new(&text[..slash])), ..Name::plain(stem) }
    }

    pub fn is_plain(self) -> bool {
        self.qualifier.is_none() && !self.is_implicit
    }

    pub fn is_constructor(self) -> bool {
        self.stem.trim_start_matches('@').starts_with(|first: char| first.is_ascii_uppercase())
    }

    /// Whether it starts with a letter, unlike an operator or a hidden name.
    pub fn is_word(self) -> bool {
        self.stem.starts_with(|first: char| first.is_ascii_alphabetic())
    }

    /// Whether it starts with `@`, as the names that the compiler makes do. Listings leave these out.
    pub fn is_hidden(self) -> bool {
        self.stem.starts_with('@')
    }
}

impl From<Symbol> for Name {
    fn from(stem: Symbol) -> Name {
        Name { qualifier: None, stem, is_implicit: false }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.is_implicit {
            formatter.write_str("?")?;
        }
        if let Some(qualifier) = self.qualifier {
            write!(formatter, "{qualifier}/")?;
        }
        if self.stem.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_' || first == '@') {
            write!(formatter, "{}", self.stem)
        } else {
            write!(formatter, "({})", self.stem)
        }
    }
}
