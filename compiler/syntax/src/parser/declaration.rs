//! Top-level declarations.

use super::creator::creators;
use super::header::FIXITY_WORDS;
use super::lazy::{LazyConstructor, drop_redefined, suspend};
use super::{Parse, Parser};
use crate::ast::*;
use crate::diagnostic::MOST_SYNTAX_ERRORS;
use crate::token::TokenKind;
use crate::{Diagnostic, Name};

const LAYOUTS: [&str; 4] = ["value", "ref", "reference", "heap"];
const TYPE_MODIFIERS: [&str; 13] =
    ["value", "ref", "reference", "heap", "co", "rec", "div", "open", "extend", "named", "scoped", "linear", "lazy"];

impl Parser<'_> {
    pub(super) fn module(&mut self, default: Visibility) -> Module {
        let mut module = Module::default();
        while !self.at_end() && self.errors.len() < MOST_SYNTAX_ERRORS {
            // The brace that closes `module name {`.
            if self.eat("}") {
                self.skip_semicolons();
            } else {
                self.recovering(|parser| parser.declaration(&mut module, default));
            }
        }
        self.is_garbled |= !self.at_end();
        drop_redefined(&mut module);
        module
    }

    fn declaration(&mut self, module: &mut Module, default: Visibility) -> Parse<()> {
        if self.at("extern") && self.ahead(1).is("import") {
            self.position += 2;
            return self.foreign_import();
        }
        let start = self.span();
        let visibility = match () {
            () if self.eat("pub") || self.eat("public") => Visibility::Public,
            () if self.eat("abstract") => Visibility::Abstract,
            () if self.eat("private") => Visibility::Private,
            () => default,
        };
        let mut modifiers = Vec::new();
        while let Some(modifier) = TYPE_MODIFIERS.iter().find(|modifier| self.at(modifier)) {
            modifiers.push(*modifier);
            self.advance();
            if *modifier == "lazy" {
                self.function_modifiers()?;
            }
        }
        if self.at_any(&["effect", "type", "struct", "alias"]) {
            let mut lazy = Vec::new();
            let mut declaration = match self.eat("effect") {
                true => self.effect(visibility, &modifiers)?,
                false => self.type_declaration(visibility, &modifiers, &mut lazy)?,
            };
            declaration.extent = self.since(start);
            declaration.is_value = modifiers.iter().find(|each| LAYOUTS.contains(each)).map(|each| *each == "value");
            module.definitions.extend(suspend(&mut declaration, lazy));
            module.definitions.extend(creators(&mut declaration));
            module.types.push(declaration);
        } else if self.at("import") || self.at_any(&FIXITY_WORDS) {
            self.is_garbled = true;
            return Err(Diagnostic::new(self.span(), "imports and fixities must come before all other declarations"));
        } else if modifiers.is_empty() {
            let definitions = self.definition(visibility == Visibility::Public)?;
            module
                .definitions
                .extend(definitions.into_iter().map(|each| Definition { extent: self.since(start), ..each }));
        } else {
            return self.unexpected("`type`, `struct` or `effect`");
        }
        Ok(())
    }

    /// Reads the words before `fun`.
    pub(super) fn function_modifiers(&mut self) -> Parse<(Inlining, Vec<Mark>)> {
        let (mut inlining, mut marks) = (Inlining::Automatic, Vec::new());
        loop {
            let span = self.span();
            if self.eat("inline") {
                inlining = Inlining::Always;
            } else if self.eat("noinline") {
                inlining = Inlining::Never;
            } else if self.eat("tail") {
                marks.push(Mark { kind: MarkKind::Tail, allowance: usize::MAX, span });
            } else if self.at_any(&["fip", "fbip"]) {
                let kind = if self.at("fip") { MarkKind::Fip } else { MarkKind::Fbip };
                self.advance();
                marks.push(Mark { kind, allowance: self.allowance()?, span });
            } else {
                return Ok((inlining, marks));
            }
        }
    }

    /// The `(1)` or `(n)` that may follow `fip`.
    fn allowance(&mut self) -> Parse<usize> {
        if !self.eat("(") {
            return Ok(0);
        }
        let cells = match &self.token().kind {
            TokenKind::Literal(literal) if let Literal::Int(number) = &**literal => usize::try_from(number).ok(),
            _ => None,
        };
        self.advance();
        self.expect(")").map(|()| cells.unwrap_or(usize::MAX))
    }

    /// Only an `extern` can give more than one.
    fn definition(&mut self, is_public: bool) -> Parse<Vec<Definition>> {
        let is_added = self.token().is_mark("@added");
        self.position += usize::from(is_added);
        let (inlining, marks) = self.function_modifiers()?;
        let keyword = self.token().clone();
        if !self.eat("fun") && !self.eat("val") && !self.eat("extern") {
            return self.unexpected("a declaration");
        }
        let wildcards = self.some_binders()?;
        let (name, span) = if self.at("[") && self.ahead(1).is("]") {
            (Name::plain("@index"), self.advance().to(self.advance()))
        } else {
            self.defined_name("a name that starts with a lowercase letter")?
        };
        let define =
            |body: DefinitionBody| Definition { name, span, extent: span, is_public, is_added, inlining, body };
        if keyword.is("fun") {
            return Ok(vec![define(DefinitionBody::Function(Function { marks, ..self.function_with(wildcards)? }))]);
        }
        if keyword.is("extern") {
            return self.extern_definitions(define);
        }
        let ty = self.annotation()?;
        self.expect("=")?;
        Ok(vec![define(DefinitionBody::Value(ty, self.abbreviated(Self::block_or_expression)?))])
    }

    fn kind_annotation(&mut self) -> Parse<Option<Kind>> {
        if self.eat("::") { self.kind().map(Some) } else { Ok(None) }
    }

    fn type_declaration(
        &mut self,
        visibility: Visibility,
        modifiers: &[&str],
        lazy: &mut Vec<LazyConstructor>,
    ) -> Parse<TypeDeclaration> {
        let (is_alias, is_struct) = (self.at("alias"), self.at("struct"));
        self.advance();
        let (name, span) = self.identifier("a type name that starts with a lowercase letter")?;
        let (parameters, kind) = (self.type_binders()?, self.kind_annotation()?);
        let sort = match modifiers {
            _ if modifiers.contains(&"extend") => DataSort::Extension,
            _ if modifiers.contains(&"open") => DataSort::Open,
            _ if modifiers.contains(&"rec") || modifiers.contains(&"div") => DataSort::Recursive,
            _ if modifiers.contains(&"co") => DataSort::Coinductive,
            _ => DataSort::Inductive,
        };
        let body = if is_alias {
            self.expect("=")?;
            TypeBody::Alias(if self.at("{") { self.indented_type()? } else { self.ty()? })
        } else if is_struct {
            let (initial, rest) = name.stem.split_at(1 + usize::from(name.is_hidden()));
            let constructor = Name::plain(&(initial.to_ascii_uppercase() + rest));
            let constructor = Constructor { name: constructor, span, existentials: Vec::new(), fields: self.fields()? };
            TypeBody::Data { sort, constructors: vec![constructor] }
        } else {
            let mut constructors = Vec::new();
            if self.at("{") {
                self.braced(|parser| match parser.eat("lazy") {
                    true => parser.lazy_constructor().map(|constructor| lazy.push(constructor)),
                    false => parser.constructor().map(|constructor| constructors.push(constructor)),
                })?;
            }
            TypeBody::Data { sort, constructors }
        };
        Ok(TypeDeclaration { name, span, extent: span, visibility, parameters, kind, is_value: None, body })
    }

    fn indented_type(&mut self) -> Parse<Type> {
        self.expect("{")?;
        let ty = self.ty()?;
        self.expect("}").map(|()| ty)
    }

    pub(super) fn constructor(&mut self) -> Parse<Constructor> {
        self.eat("pub");
        self.eat("con");
        let Some(name) = self.peek_name().filter(|name| name.is_constructor() && !name.is_implicit) else {
            return self.unexpected("a constructor name that starts with a capital letter");
        };
        Ok(Constructor { name, span: self.advance(), existentials: self.type_binders()?, fields: self.fields()? })
    }

    fn fields(&mut self) -> Parse<Vec<Field>> {
        match () {
            () if self.eat("(") => self.separated(")", Self::field),
            () if self.at("{") => self.braced(Self::field),
            () => Ok(Vec::new()),
        }
    }

    pub(super) fn field(&mut self) -> Parse<Field> {
        let is_public = self.eat("pub");
        self.eat("^");
        let span = self.span();
        let name = self.label(":");
        if name.is_none() {
            self.position += usize::from(matches!(self.token().kind, TokenKind::Wildcard(_)) && self.ahead(1).is(":"));
            self.eat(":");
        }
        let ty = self.ty()?;
        let default = if self.eat("=") { Some(self.expression()?) } else { None };
        Ok(Field { name, span, is_public, ty, default })
    }

    fn effect(&mut self, visibility: Visibility, modifiers: &[&str]) -> Parse<TypeDeclaration> {
        let mut effect = Effect {
            is_named: modifiers.contains(&"named"),
            is_scoped: modifiers.contains(&"scoped"),
            is_linear: modifiers.contains(&"linear"),
            is_recursive: self.eat("rec") || modifiers.contains(&"rec") || modifiers.contains(&"div"),
            ..Effect::default()
        };
        let is_single_operation = self.at("<") || self.at_operation_sort();
        let named = if is_single_operation { None } else { Some(self.identifier("the name of an effect")?) };
        let (parameters, kind) = (self.type_binders()?, self.kind_annotation()?);
        if self.eat("in") {
            effect.umbrella = Some(self.atomic_type()?);
        }
        if is_single_operation {
            // As in Koka, a lone `val` is never named.
            effect.is_named &= !self.at("val");
            effect.operations.push(self.operation()?);
        } else if self.at("{") {
            effect.operations = self.braced(Self::operation)?;
        }
        let (name, span) = named.unwrap_or_else(|| (effect.operations[0].name.stem.into(), effect.operations[0].span));
        Ok(TypeDeclaration {
            name,
            span,
            extent: span,
            visibility,
            parameters,
            kind,
            is_value: None,
            body: TypeBody::Effect(effect),
        })
    }

    fn operation(&mut self) -> Parse<Operation> {
        self.eat("pub");
        let sort = self.operation_sort()?.unwrap_or(OperationSort::Control);
        let (name, span) = self.identifier("the name of an operation")?;
        let type_parameters = self.type_binders()?;
        let parameters = if self.eat("(") { self.separated(")", Self::field)? } else { Vec::new() };
        self.expect(":")?;
        Ok(Operation { name, span, sort, type_parameters, parameters, result: self.ty()? })
    }
}
