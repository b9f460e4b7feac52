//! Tokens to a syntax tree, by recursive descent.

mod creator;
mod declaration;
mod expression;
mod foreign;
mod habits;
mod handler;
mod header;
mod lazy;
mod operator;
mod pattern;
mod placeholder;
pub mod prompt;
mod recovery;
mod statement;
mod target;
mod types;

use rustc_hash::FxHashMap;

use crate::ast::{CImport, Fixity, Header, Module, Visibility};
use crate::pieces::{Notes, Piece, Role};
use crate::token::{Token, TokenKind, reserved};
use crate::{Diagnostic, Name, Span, Symbol, Tokens};

/// How deep expressions, patterns and types may nest.
const MOST_NESTING: usize = 20_000;
/// In the core, each element of a list nests in the one before, and later passes recur over that.
const MOST_ELEMENTS: usize = 1_000_000;
/// So does each statement, arm and element of a list pattern, which takes them as much stack as this many elements.
const ELEMENTS_PER_STATEMENT: usize = 5;

pub type Fixities = FxHashMap<Symbol, Fixity>;

#[derive(Debug)]
pub struct Parsed {
    pub module: Module,
    pub errors: Vec<Diagnostic>,
    /// The top-level declarations that have an error, in order.
    pub damaged: Vec<Span>,
    /// The names that those which were skipped may have been meant to define.
    pub lost: Vec<Symbol>,
    /// Whether an error leaves in doubt what the file imports or declares.
    pub is_garbled: bool,
}

/// Reads the module line, the imports and the fixities. [`parse`] reports any errors in them.
pub fn parse_header(tokens: &Tokens) -> Header {
    Parser::new(tokens, &Fixities::default()).header()
}

/// `fixities` has those of the file and of its imports.
pub fn parse(tokens: &Tokens, fixities: &Fixities) -> Parsed {
    let mut parser = Parser::new(tokens, fixities);
    let module = parser.file();
    parser.finish(module, tokens)
}

/// The tree without any fixities, and the pieces that it was read from.
pub fn parse_pieces<'text>(text: &'text str, tokens: &Tokens) -> (Parsed, Vec<Piece<'text>>) {
    let fixities = Fixities::default();
    let mut parser = Parser { notes: Some(Notes::default()), ..Parser::new(tokens, &fixities) };
    let module = parser.file();
    let pieces = parser.notes.take().unwrap_or_default().pieces(text, tokens);
    (parser.finish(module, tokens), pieces)
}

type Parse<T> = Result<T, Diagnostic>;

struct Parser<'source> {
    tokens: &'source [Token],
    fixities: &'source Fixities,
    position: usize,
    /// What is left of the current token, after a type took the `>` from something like `>=`.
    remainder: Option<Token>,
    depth: usize,
    /// The elements before this point, in all the lists and blocks around it.
    length: usize,
    /// False in the head of an `if` or a `match`, where a block is not an argument.
    takes_trailing_lambdas: bool,
    /// The `_`s that no function has claimed yet.
    placeholders: usize,
    /// Within `ctx`, where `_` is the hole.
    in_context: bool,
    /// The type variables of each `fun some<a>` around, which stand for whatever fits.
    wildcards: Vec<Symbol>,
    errors: Vec<Diagnostic>,
    /// The errors of the lexer, in order.
    bad_tokens: &'source [Diagnostic],
    damaged: Vec<Span>,
    lost: Vec<Symbol>,
    is_garbled: bool,
    /// The offset at which the previous declaration starts.
    previous_declaration: u32,
    c_imports: Vec<CImport>,
    /// Only for [`parse_pieces`].
    notes: Option<Notes>,
}

impl<'source> Parser<'source> {
    fn new(tokens: &'source Tokens, fixities: &'source Fixities) -> Self {
        Parser {
            tokens: &tokens.tokens,
            fixities,
            position: 0,
            remainder: None,
            depth: 0,
            length: 0,
            takes_trailing_lambdas: true,
            placeholders: 0,
            in_context: false,
            wildcards: Vec::new(),
            errors: Vec::new(),
            bad_tokens: &tokens.errors,
            damaged: Vec::new(),
            lost: Vec::new(),
            is_garbled: false,
            previous_declaration: 0,
            c_imports: Vec::new(),
            notes: None,
        }
    }

    fn file(&mut self) -> Module {
        // A file without a module line exports everything.
        let default = if self.header().name.is_some() { Visibility::Private } else { Visibility::Public };
        let has_bad_header = !self.damaged.is_empty();
        let module = self.module(default);
        self.is_garbled |= has_bad_header;
        module
    }

    /// Notes the role of the token that starts there.
    fn note(&mut self, span: Span, role: Role) {
        self.notes.iter_mut().for_each(|notes| _ = notes.roles.insert(span.start, role));
    }

    /// Goes on with the rest of the current token.
    fn cut(&mut self, rest: Token) {
        self.notes.iter_mut().for_each(|notes| notes.cuts.push(rest.span.start));
        self.remainder = Some(rest);
    }

    fn finish(self, module: Module, tokens: &Tokens) -> Parsed {
        let module = Module { c_imports: self.c_imports, ..module };
        let own_errors = if tokens.is_garbled { Vec::new() } else { self.errors };
        let (errors, is_garbled) = ([tokens.errors.clone(), own_errors].concat(), tokens.is_garbled || self.is_garbled);
        Parsed { module, errors, damaged: self.damaged, lost: self.lost, is_garbled }
    }

    fn ahead(&self, count: usize) -> &'source Token {
        &self.tokens[(self.position + count).min(self.tokens.len() - 1)]
    }

    fn token(&self) -> &Token {
        self.remainder.as_ref().unwrap_or_else(|| self.ahead(0))
    }

    fn span(&self) -> Span {
        self.token().span
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        self.remainder = None;
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        span
    }

    #[inline(always)]
    fn at(&self, text: &str) -> bool {
        self.token().is(text)
    }

    fn at_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.at(text))
    }

    fn at_end(&self) -> bool {
        self.token().kind == TokenKind::End
    }

    #[inline(always)]
    fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    /// Like `eat`, but also takes `prefix` from the front of a longer operator.
    fn eat_prefix(&mut self, prefix: &str) -> bool {
        let Token { kind: TokenKind::Operator(operator), span, column, .. } = *self.token() else {
            return self.eat(prefix);
        };
        let Some(rest) = operator.strip_prefix(prefix).filter(|rest| !rest.is_empty()) else { return self.eat(prefix) };
        let kind = reserved(rest).map_or_else(|| TokenKind::Operator(Symbol::new(rest)), TokenKind::Reserved);
        let span = Span { start: span.start + prefix.len() as u32, ..span };
        self.cut(Token { kind, span, column, starts_line: false, has_sign: false });
        true
    }

    fn unexpected<T>(&self, wanted: &str) -> Parse<T> {
        Err(Diagnostic::new(self.span(), format!("expected {wanted}, found {}", self.token())))
    }

    fn expect(&mut self, text: &str) -> Parse<()> {
        if self.eat_prefix(text) { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    fn skip_semicolons(&mut self) {
        while self.eat(";") {}
    }

    fn peek_name(&self) -> Option<Name> {
        match self.token().kind {
            TokenKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// A name that is not a constructor.
    fn identifier(&mut self, wanted: &str) -> Parse<(Name, Span)> {
        match self.peek_name() {
            Some(name) if !name.is_constructor() => Ok((name, self.advance())),
            _ => self.unexpected(wanted),
        }
    }

    /// The name that a `fun` or a `var` defines. One like `_spare` says that it is not used, and no expression can name it.
    fn defined_name(&mut self, wanted: &str) -> Parse<(Name, Span)> {
        match self.token().kind {
            TokenKind::Wildcard(text) if text != "_" => Ok((text.into(), self.advance())),
            _ => self.identifier(wanted),
        }
    }

    /// Takes `name` and `separator` where they come next.
    fn label(&mut self, separator: &str) -> Option<Name> {
        let name = self.peek_name().filter(|name| !name.is_constructor() && self.ahead(1).is(separator))?;
        self.position += 2;
        Some(name)
    }

    /// Items between commas, up to and including `closer`.
    fn separated<T>(&mut self, closer: &str, mut item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        self.with_trailing_lambdas(true, |parser| {
            let mut items = Vec::new();
            while !parser.eat_prefix(closer) {
                items.push(item(parser)?);
                if parser.eat_prefix(closer) {
                    break;
                }
                if !parser.eat(",") {
                    return parser.unexpected(&format!("`,` or `{closer}`"));
                }
            }
            Ok(items)
        })
    }

    /// Items between semicolons, in braces.
    fn braced<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        self.expect("{")?;
        self.with_trailing_lambdas(true, |parser| {
            let mut items = Vec::new();
            parser.skip_semicolons();
            while !parser.eat("}") {
                items.push(item(parser)?);
                parser.end_of_item()?;
            }
            Ok(items)
        })
    }

    fn require_end_of_item(&self) -> Parse<()> {
        if self.at_any(&[";", "}"]) || self.at_end() { Ok(()) } else { self.unexpected("the end of the line") }
    }

    fn end_of_item(&mut self) -> Parse<()> {
        self.require_end_of_item().map(|()| self.skip_semicolons())
    }

    fn with_trailing_lambdas<T>(&mut self, allowed: bool, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let outer = std::mem::replace(&mut self.takes_trailing_lambdas, allowed);
        let result = parse(self);
        self.takes_trailing_lambdas = outer;
        result
    }

    /// Counts one more level of the tree. `nested` takes it back.
    fn deepen(&mut self) -> Parse<()> {
        self.depth += 1;
        if self.depth > MOST_NESTING {
            return Err(Diagnostic::new(self.span(), format!("this is nested more than {MOST_NESTING} levels deep")));
        }
        Ok(())
    }

    /// Counts one more item of a list or a block, which weighs as much as `elements`. `nested` takes it back.
    fn lengthen(&mut self, elements: usize) -> Parse<()> {
        self.length += elements;
        if self.length <= MOST_ELEMENTS {
            return Ok(());
        }
        let statements = MOST_ELEMENTS / ELEMENTS_PER_STATEMENT;
        Err(Diagnostic::new(self.span(), "this list, block or match is too long")
            .with_note(format!("the limit is {MOST_ELEMENTS} elements, or {statements} statements or patterns")))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let outer = (self.depth, self.length);
        let result = self.deepen().and_then(|()| parse(self));
        (self.depth, self.length) = outer;
        result
    }
}
