//! What a name is: its type, its comment and its place.

use std::sync::Arc;

use tancho_core::types::Type;
use tancho_infer::Db;
use tancho_infer::checker::{self, Inspection, Meaning};
use tancho_infer::declarations::type_module;
use tancho_infer::generated::Form;
use tancho_infer::module::{Module, Syntax, header, reachable, syntax, tokens};
use tancho_infer::scope::{self, Item, TypeScope, ValueScope};
use tancho_syntax::ast::{Field, TypeBody};
use tancho_syntax::{Name, Span, Symbol};

use crate::symbols::{self, Category, Declared};
use crate::{Ide, Place};

/// Of a longer type declaration, the rest is left out.
const MOST_LINES: usize = 20;

#[derive(Clone, Debug)]
pub struct Description {
    pub name: Name,
    pub category: Category,
    /// `name : type`, or the declaration of a type.
    pub signature: String,
    /// That of a value.
    pub ty: Option<Type>,
    pub documentation: String,
    /// Where it is defined.
    pub place: Option<Place>,
}

/// What the checker finds at a position of `syntax`, which may be a later text of the module.
pub(crate) fn inspect(db: &Db, module: Module, syntax: &Arc<Syntax>, position: u32) -> Inspection {
    let is_around = |extent: Span| (extent.start..=extent.end).contains(&position);
    let around = syntax.definitions().filter(|written| is_around(written.extent));
    let mut inspections = around.map(|written| checker::inspect(db, module, syntax, written, position));
    let first = inspections.next().unwrap_or_default();
    // The defaults of several constructors share the extent of their type.
    inspections.find(|inspection| inspection.is_expression).unwrap_or(first)
}

impl Ide<'_> {
    /// The name at `offset`, and what it means. Where the code around has an error, that may be several things.
    pub fn describe(&self, module: Module, offset: u32) -> Option<(Span, Vec<Description>)> {
        let (name, span) = tokens(self.db, module).name_at(offset)?;
        if let Some(import) = header(self.db, module).imports.iter().find(|import| import.span == span) {
            let found = module.imports(self.db).iter().find(|each| each.names.contains(&import.module))?;
            return Some((span, vec![self.describe_module(name, found.module)]));
        }
        let syntax = syntax(self.db, module);
        let meaning = syntax.definitions().find(|written| {
            written.span == span && !written.name.is_hidden() && !self.workspace.is_implied(module, written.is_added)
        });
        let meaning = meaning.map(|written| Meaning::Item(module, written.name));
        if let Some(meaning) = meaning.or_else(|| inspect(self.db, module, syntax, span.start).meaning) {
            return Some((span, self.describe_meaning(module, meaning).into_iter().collect()));
        }
        let text = self.text(module);
        let (before, after) = (text[..span.start as usize].trim_end(), text[span.end as usize..].trim_start());
        if before.ends_with(['(', ',']) && after.starts_with('=') && !after.starts_with("==") {
            // The label of an argument is no use of a name.
            return None;
        }
        if let Some(field) = self.describe_field(module, span) {
            return Some((span, vec![field]));
        }
        let mut values: Vec<Description> =
            ValueScope::new(self.db, module).lookup(name).into_iter().map(|item| self.describe_item(item)).collect();
        let ty = self.describe_type_named(module, name);
        let is_defined_here = |description: &Description| description.place == Some((module, span));
        if !ty.as_ref().is_some_and(is_defined_here) && values.iter().any(is_defined_here) {
            values.retain(is_defined_here);
            return Some((span, values));
        }
        Some((span, ty.map_or(values, |ty| vec![ty])))
    }

    /// All that a name may mean at the top level of a module: a type, values and a module of the library.
    pub fn look_up(&self, module: Module, name: Name) -> Vec<Description> {
        let values = ValueScope::new(self.db, module).lookup(name).into_iter().map(|item| self.describe_item(item));
        let imported = reachable(self.db, module)
            .get(&Symbol::new(&name.to_string()))
            .map(|each| self.describe_module(name, *each));
        self.describe_type_named(module, name).into_iter().chain(values).chain(imported).collect()
    }

    fn describe_type_named(&self, module: Module, name: Name) -> Option<Description> {
        let name = TypeScope::meaning(self.db, module, name)?.name;
        self.describe_type(type_module(self.db, module, name)?, name.name.into())
    }

    /// A field of a constructor or a parameter of an operation, where it is declared.
    fn describe_field(&self, module: Module, span: Span) -> Option<Description> {
        let declaration = syntax(self.db, module).types.iter().find(|each| each.extent.covers(span))?;
        let fields: Vec<&Field> = match &declaration.body {
            TypeBody::Alias(_) => Vec::new(),
            TypeBody::Data { constructors, .. } => constructors.iter().flat_map(|each| &each.fields).collect(),
            TypeBody::Effect(effect) => effect.operations.iter().flat_map(|each| &each.parameters).collect(),
        };
        let field = fields.into_iter().find(|field| field.span == span)?;
        let signature = format!("{} : {}", field.name?, &self.text(module)[field.ty.span.range()]);
        let (documentation, place) = (self.documentation(module, span), Some((module, span)));
        Some(Description { name: field.name?, category: Category::Field, signature, ty: None, documentation, place })
    }

    fn describe_module(&self, name: Name, module: Module) -> Description {
        let span = header(self.db, module).name.map(|(_, span)| span);
        let documentation = span.map(|span| self.documentation(module, span)).unwrap_or_default();
        let place = Some((module, span.unwrap_or_default()));
        Description {
            name,
            category: Category::Module,
            signature: format!("module {name}"),
            ty: None,
            documentation,
            place,
        }
    }

    pub(crate) fn describe_meaning(&self, module: Module, meaning: Meaning) -> Option<Description> {
        match meaning {
            Meaning::Item(module, name) => scope::item(self.db, module, name).map(|item| self.describe_item(item)),
            Meaning::Local(name, ty, binder) => Some(Description {
                name,
                category: Category::Local,
                signature: format!("{name} : {ty}"),
                ty: Some(ty),
                documentation: String::new(),
                place: binder.map(|span| (module, span)),
            }),
        }
    }

    pub(crate) fn describe_type(&self, module: Module, name: Name) -> Option<Description> {
        let written = syntax(self.db, module).type_declaration(name.stem)?;
        let Declared { category, span, extent, .. } = symbols::of_type(written);
        let mut lines: Vec<&str> = self.text(module)[extent.range()].lines().take(MOST_LINES + 1).collect();
        lines.iter_mut().skip(MOST_LINES).for_each(|line| *line = "  ...");
        let (signature, documentation) = (lines.join("\n"), self.documentation(module, span));
        Some(Description { name, category, signature, ty: None, documentation, place: Some((module, span)) })
    }

    /// The declaration that an item is, or that implies it.
    pub(crate) fn declaration_of(&self, item: &Item) -> Option<(Category, Span)> {
        let syntax = syntax(self.db, item.module);
        let Some(generated) = item.generated() else {
            return syntax.definition(item.name).map(symbols::of_definition).map(|each| (each.category, each.span));
        };
        let (category, stem) = match &generated.form {
            Form::Constructor(_) => (Category::Constructor, item.name),
            Form::Tester(constructor) => (Category::Function, Name::parse(&constructor.name)),
            Form::Accessor(_) => (Category::Field, item.name),
            Form::Operation(..) => (Category::Operation, item.name),
        };
        Some((category, syntax.member(stem)?))
    }

    pub(crate) fn describe_item(&self, item: &Item) -> Description {
        let (name, declared) = (item.name, self.declaration_of(item));
        Description {
            name,
            category: declared.map_or(Category::Function, |(category, _)| category),
            signature: item.ty(self.db).map_or_else(|| name.to_string(), |ty| format!("{name} : {ty}")),
            ty: item.ty(self.db).cloned(),
            documentation: declared.map(|(_, span)| self.documentation(item.module, span)).unwrap_or_default(),
            place: declared.map(|(_, span)| (item.module, span)),
        }
    }
}
