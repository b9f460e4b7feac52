//! The module line, imports and fixity declarations.

use super::{Parse, Parser};
use crate::ast::{Associativity, Fixity, Header, Import, Literal};
use crate::token::{Token, TokenKind};
use crate::{Span, Symbol};

pub(super) const FIXITY_WORDS: [&str; 3] = ["infix", "infixl", "infixr"];

impl Parser<'_> {
    pub(super) fn header(&mut self) -> Header {
        let mut header = Header::default();
        self.skip_semicolons();
        if self.keyword().is("module") {
            self.recovering(|parser| parser.module_line(&mut header));
        }
        loop {
            let keyword = self.keyword();
            if keyword.is("import") {
                self.recovering(|parser| parser.import(&mut header));
            } else if FIXITY_WORDS.iter().any(|word| keyword.is(word)) {
                self.recovering(|parser| parser.fixity(&mut header));
            } else if keyword.is("extern") && self.ahead(1).is("import") {
                self.position += 2;
                self.recovering(Self::foreign_import);
            } else {
                return header;
            }
        }
    }

    fn keyword(&self) -> Token {
        self.ahead(usize::from(self.at("pub")) + usize::from(self.at_open(0) || self.at_open(1))).clone()
    }

    fn at_open(&self, ahead: usize) -> bool {
        self.ahead(ahead).is_mark("@open") && self.ahead(ahead + 1).is("import")
    }

    fn module_line(&mut self, header: &mut Header) -> Parse<()> {
        self.position += usize::from(self.at("pub")) + 1;
        header.name = Some(self.module_name()?);
        if self.at("{") {
            // The declarations in braces are read like any others.
            self.remainder = Some(Token { kind: TokenKind::Reserved(";"), ..self.token().clone() });
        }
        Ok(())
    }

    fn module_name(&mut self) -> Parse<(Symbol, Span)> {
        match self.peek_name() {
            Some(name) => Ok((Symbol::new(&name.to_string()), self.advance())),
            None => self.unexpected("the name of a module"),
        }
    }

    fn import(&mut self, header: &mut Header) -> Parse<()> {
        let is_public = self.eat("pub");
        let is_open = self.at_open(0);
        self.position += 1 + usize::from(is_open);
        if self.eat("extern") {
            return self.foreign_import();
        }
        let alias = match self.token().kind {
            TokenKind::Wildcard(alias) if self.ahead(1).is("=") => {
                self.position += 2;
                Some(alias)
            }
            _ => self.label("=").map(|alias| Symbol::new(&alias.to_string())),
        };
        let (module, span) = self.module_name()?;
        if !self.at("{") {
            header.imports.push(Import { module, alias, is_public, is_open, span });
            return Ok(());
        }
        // `import io { js web/io; c native/io }` imports the first module whose guard holds, if any, as `io`.
        let choices = self.braced(|parser| Ok((parser.target_guard()?, parser.module_name()?)))?;
        let (alias, chosen) = (Some(module), choices.into_iter().find(|(holds, _)| *holds));
        header.imports.extend(chosen.map(|(_, (module, span))| Import { module, alias, is_public, is_open, span }));
        Ok(())
    }

    fn fixity(&mut self, header: &mut Header) -> Parse<()> {
        self.eat("pub");
        let associativity = match () {
            () if self.at("infixl") => Associativity::Left,
            () if self.at("infixr") => Associativity::Right,
            () => Associativity::None,
        };
        self.advance();
        let precedence = match &self.token().kind {
            TokenKind::Literal(literal) if let Literal::Int(number) = &**literal => u32::try_from(number).ok(),
            _ => None,
        };
        let Some(precedence) = precedence.filter(|precedence| *precedence <= 100) else {
            return self.unexpected("a precedence from 0 to 100");
        };
        self.advance();
        loop {
            header
                .fixities
                .push((self.identifier("an operator in parentheses")?.0.stem, Fixity { precedence, associativity }));
            if !self.eat(",") {
                return Ok(());
            }
        }
    }
}
