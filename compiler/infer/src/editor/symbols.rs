//! The declarations of a module as they are written, with their comments.

use tancho_syntax::ast::{self, DefinitionBody, TypeBody};
use tancho_syntax::{Name, Span};

use crate::Workspace;
use crate::module::{Module, syntax, tokens};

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

pub(super) fn of_definition(written: &ast::Definition) -> Declared {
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

pub(super) fn of_type(written: &ast::TypeDeclaration) -> Declared {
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

fn without_markers(comment: &str) -> String {
    let inside = comment.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/"));
    let text = inside.map_or_else(|| comment.trim_start_matches(['/', '#']), str::trim);
    text.strip_prefix(' ').unwrap_or(text).trim_end().to_owned()
}

impl Workspace {
    /// In the order of the file.
    pub fn symbols(&self, module: Module) -> Vec<Declared> {
        let tree = &syntax(&self.db, module).tree;
        let definitions = tree.definitions.iter().filter(|each| !ast::is_creator(each.name));
        let mut all: Vec<Declared> = tree.types.iter().map(of_type).chain(definitions.map(of_definition)).collect();
        all.sort_by_key(|declared| declared.span.start);
        all
    }

    /// The comments that stand right above the line of `span`, or else one that follows `span` on its line.
    pub fn documentation(&self, module: Module, span: Span) -> String {
        let (text, comments) = (self.text(module), &tokens(&self.db, module).comments);
        let line_start = |offset: u32| text[..offset as usize].rfind('\n').map_or(0, |newline| newline + 1);
        let mut start = line_start(span.start);
        let mut above = Vec::new();
        for comment in comments[..comments.partition_point(|each| each.end as usize <= start)].iter().rev() {
            let (own_line, gap) = (line_start(comment.start), &text[comment.end as usize..start]);
            let is_alone = text[own_line..comment.start as usize].trim().is_empty();
            if !is_alone || gap.trim_start_matches([' ', '\t']) != "\n" || text[comment.range()].starts_with('#') {
                break;
            }
            above.push(without_markers(&text[comment.range()]));
            start = own_line;
        }
        above.reverse();
        let next = comments.get(comments.partition_point(|each| each.start < span.end));
        match next.filter(|next| above.is_empty() && !text[span.start as usize..next.start as usize].contains('\n')) {
            Some(after) => without_markers(&text[after.range()]),
            None => above.join("\n"),
        }
    }
}
