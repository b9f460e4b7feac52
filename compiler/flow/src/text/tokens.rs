//! The words, strings and signs of one line of text.

use std::str::FromStr;

pub(super) type Parsed<T> = Result<T, String>;

pub(super) fn is_in_word(character: char) -> bool {
    !character.is_whitespace() && !"(),:;=@\"".contains(character)
}

/// What is left of a line.
pub(super) struct Line<'text>(pub &'text str);

impl<'text> Line<'text> {
    pub fn is_empty(&self) -> bool {
        matches!(self.0.trim_start().chars().next(), None | Some(';'))
    }

    /// The next word, or else the next sign.
    pub fn peek(&self) -> &'text str {
        let rest = self.0.trim_start();
        let length = rest.find(|each| !is_in_word(each)).unwrap_or(rest.len());
        &rest[..length.max(rest.len().min(1))]
    }

    pub fn next(&mut self) -> &'text str {
        let token = self.peek();
        self.0 = &self.0.trim_start()[token.len()..];
        token
    }

    /// Skips the token if it comes next, and gives whether it did.
    pub fn accept(&mut self, token: &str) -> bool {
        self.peek() == token && !self.next().is_empty()
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.accept(token) { Ok(()) } else { Err(format!("expected `{token}`, found `{}`", self.peek())) }
    }

    /// A number directly after `prefix`, as in `b3`.
    pub fn number<T: FromStr>(&mut self, prefix: &str) -> Parsed<T> {
        let token = self.next();
        let number = token.strip_prefix(prefix).and_then(|digits| digits.parse().ok());
        number.ok_or_else(|| format!("expected a number, as in `{prefix}1`, found `{token}`"))
    }

    /// A word, or a string as in JSON.
    pub fn name(&mut self) -> Parsed<String> {
        if self.peek() != "\"" {
            return Ok(self.next().to_owned());
        }
        let mut strings = serde_json::Deserializer::from_str(self.0).into_iter::<String>();
        let text = strings.next().and_then(Result::ok).ok_or("this string is not well formed")?;
        self.0 = &self.0[strings.byte_offset()..];
        Ok(text)
    }

    /// One or more items, with commas between them.
    pub fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Items in parentheses. Without any, the parentheses may be left out.
    pub fn parenthesized<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if !self.accept("(") || self.accept(")") {
            return Ok(Vec::new());
        }
        let items = self.separated(item)?;
        self.expect(")").map(|()| items)
    }
}
