//! The declarations of a module as they are written, with their comments.

use tancho_infer::module::{Module, syntax, tokens};
use tancho_syntax::ast::{self, DefinitionBody, TypeBody};
use tancho_syntax::{Name, Span};

use crate::Ide;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Category {
    Module,
    Function,
    Value,
    Local,
    Type,
    Effect,
    Constructor,
    Field,
    Operation,
}

/// A top-level declaration, or a constructor, field or operation of one.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: Name,
    pub category: Category,
    pub is_public: bool,
    /// Of its name.
    pub span: Span,
    /// All of its text.
    pub extent: Span,
    pub members: Vec<Declared>,
}

pub(crate) fn of_definition(written: &ast::Definition) -> Declared {
    let category = match &written.body {
        _ if written.name.is_constructor() => Category::Constructor,
        DefinitionBody::Value(..) => Category::Value,
        _ => Category::Function,
    };
    let extent = if category == Category::Constructor { written.span } else { written.extent };
    Declared {
        name: written.name,
        category,
        is_public: written.is_public,
        span: written.span,
        extent,
        members: Vec::new(),
    }
}

pub(crate) fn of_type(written: &ast::TypeDeclaration) -> Declared {
    let is_public = written.visibility == ast::Visibility::Public;
    let member = |name: Name, category: Category, span: Span, end: Span| Declared {
        name,
        category,
        is_public,
        span,
        extent: span.to(end),
        members: Vec::new(),
    };
    let (category, mut members) =
        (if let TypeBody::Effect(_) = written.body { Category::Effect } else { Category::Type }, Vec::new());
    match &written.body {
        TypeBody::Alias(_) => {}
        TypeBody::Effect(effect) => members.extend(
            effect.operations.iter().map(|each| member(each.name, Category::Operation, each.span, each.result.span)),
        ),
        TypeBody::Data { constructors, .. } => {
            for each in constructors.iter().filter(|each| !each.name.is_hidden()) {
                members.push(member(each.name, Category::Constructor, each.span, each.span));
                let fields = each.fields.iter();
                members.extend(
                    fields.filter_map(|field| Some(member(field.name?, Category::Field, field.span, field.ty.span))),
                );
            }
        }
    }
    let is_public = written.visibility != ast::Visibility::Private;
    Declared { name: written.name, category, is_public, span: written.span, extent: written.extent, members }
}

impl Ide<'_> {
    /// In the order of the file.
    pub fn symbols(&self, module: Module) -> Vec<Declared> {
        let tree = syntax(self.db, module);
        let definitions = tree
            .definitions()
            .filter(|each| !ast::is_creator(each.name) && !self.workspace.is_implied(module, each.is_added));
        let mut all: Vec<Declared> = tree.types.iter().map(of_type).chain(definitions.map(of_definition)).collect();
        all.sort_by_key(|declared| declared.span.start);
        all
    }

    pub fn documentation(&self, module: Module, span: Span) -> String {
        tokens(self.db, module).documentation(self.text(module), span)
    }
}
