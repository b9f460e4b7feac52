//! Numbers, characters and strings.

use dashu_int::IBig;

use super::Lexer;
use crate::ast::Literal;

impl Lexer<'_> {
    pub(super) fn literal(&mut self) -> Option<Literal> {
        match (self.peek(0), self.peek(1)) {
            (b'0'..=b'9', _) | (b'-', b'0'..=b'9') => Some(self.number()),
            (b'"', _) => Some(Literal::String(self.quoted(b'"').into())),
            (b'\'', _) => Some(self.character()),
            (b'r', _) if self.rest()[1..].trim_start_matches('#').starts_with('"') => Some(self.raw_string()),
            _ => None,
        }
    }

    fn digits(&mut self, radix: u32) -> String {
        let is_digit = |byte: u8| char::from(byte).is_digit(radix);
        let mut digits = String::new();
        while is_digit(self.peek(0)) || (self.peek(0) == b'_' && is_digit(self.peek(1))) {
            digits.extend((self.peek(0) != b'_').then_some(char::from(self.peek(0))));
            self.position += 1;
        }
        digits
    }

    fn exponent(&mut self, marker: u8) -> Option<i32> {
        let sign_length = usize::from(matches!(self.peek(1), b'+' | b'-'));
        if self.peek(0).to_ascii_lowercase() != marker || !self.peek(1 + sign_length).is_ascii_digit() {
            return None;
        }
        let sign = if self.peek(1) == b'-' { -1 } else { 1 };
        self.position += 1 + sign_length;
        Some(sign * self.digits(10).parse::<i32>().unwrap_or(i32::MAX))
    }

    fn number(&mut self) -> Literal {
        let is_negative = self.peek(0) == b'-';
        self.position += usize::from(is_negative);
        let radix = match (self.peek(0), self.peek(1), self.peek(2)) {
            (b'0', b'x' | b'X', digit) if digit.is_ascii_hexdigit() => 16,
            (b'0', b'b' | b'B', b'0' | b'1') => 2,
            _ => 10,
        };
        self.position += if radix == 10 { 0 } else { 2 };
        let whole = self.digits(radix);
        let mut fraction = String::new();
        if radix != 2 && self.peek(0) == b'.' && char::from(self.peek(1)).is_digit(radix) {
            let point = self.position;
            self.position += 1;
            fraction = self.digits(radix);
            // In `0xFF.add(1)` the dot starts a call.
            if radix == 16
                && (self.peek(0) == b'(' || self.peek(0).is_ascii_alphabetic() && self.peek(0) | 0x20 != b'p')
            {
                (self.position, fraction) = (point, String::new());
            }
        }
        let exponent = self.exponent(if radix == 16 { b'p' } else { b'e' });
        if fraction.is_empty() && exponent.is_none() {
            let magnitude = IBig::from_str_radix(&whole, radix).unwrap_or_default();
            return Literal::Int(if is_negative { -magnitude } else { magnitude });
        }
        let exponent = exponent.unwrap_or(0);
        let magnitude = match radix {
            16 => hexadecimal_float(&whole, &fraction, exponent),
            _ => format!("{whole}.{fraction}e{exponent}").parse().unwrap_or_default(),
        };
        Literal::Float(if is_negative { -magnitude } else { magnitude })
    }

    fn character(&mut self) -> Literal {
        let (start, errors) = (self.position, self.output.errors.len());
        let text = self.quoted(b'\'');
        if text.chars().count() != 1 && self.output.errors.len() == errors {
            self.error(start, "a character literal holds exactly one character: use `\"` for a string");
        }
        Literal::Char(text.chars().next().unwrap_or_default())
    }

    fn quoted(&mut self, quote: u8) -> String {
        let start = self.position;
        self.position += 1;
        let mut text = String::new();
        loop {
            let plain = self.position;
            self.skip_while(|byte| byte != quote && byte != b'\\' && byte != b'\n');
            text.push_str(&self.text[plain..self.position]);
            match self.peek(0) {
                b'\\' => text.extend(self.escape()),
                byte if byte == quote => {
                    self.position += 1;
                    return text;
                }
                _ => {
                    self.error(start, "this quote is not closed on its line");
                    return text;
                }
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        let start = self.position;
        self.position += 1;
        let letter = self.rest().chars().next().filter(|letter| *letter != '\n')?;
        self.position += letter.len_utf8();
        let length = match letter {
            'n' => return Some('\n'),
            'r' => return Some('\r'),
            't' => return Some('\t'),
            '\\' | '"' | '\'' => return Some(letter),
            'x' => 2,
            'u' => 4,
            'U' => 6,
            _ => {
                self.error(start, format!("unknown escape `\\{letter}`"));
                return None;
            }
        };
        let digits = self.rest().get(..length).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let character = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).and_then(char::from_u32);
        match character {
            Some(_) => self.position += length,
            None => self.error(start, format!("`\\{letter}` needs {length} hexadecimal digits that name a character")),
        }
        character
    }

    fn raw_string(&mut self) -> Literal {
        let start = self.position;
        self.position += 1;
        self.skip_while(|byte| byte == b'#');
        let closing = format!("\"{}", &self.text[start + 1..self.position]);
        self.position += 1;
        let Some(length) = self.rest().find(&closing) else {
            self.error(start, "this raw string is never closed");
            (self.position, self.output.is_garbled) = (self.text.len(), true);
            return Literal::String("".into());
        };
        let text = self.rest()[..length].replace("\r\n", "\n");
        self.position += length + closing.len();
        Literal::String(text.into())
    }
}

fn hexadecimal_float(whole: &str, fraction: &str, exponent: i32) -> f64 {
    let mantissa = IBig::from_str_radix(&format!("{whole}{fraction}"), 16).unwrap_or_default().to_f64().value();
    let exponent = exponent.saturating_sub(4 * fraction.len() as i32).clamp(-3000, 3000);
    // In three steps, so that no factor overflows before the product does.
    let third = exponent / 3;
    mantissa * 2f64.powi(third) * 2f64.powi(third) * 2f64.powi(exponent - 2 * third)
}
