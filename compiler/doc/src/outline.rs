//! What a module offers to those that import it.

use tancho_core::types::Type;
use tancho_ide::{Category, Declared, Ide};
use tancho_infer::module::{header, syntax};
use tancho_infer::{Module, Workspace, scope};
use tancho_syntax::ast::{TypeBody, TypeDeclaration, Visibility};
use tancho_syntax::{Name, Symbol};

/// The groups of the index, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Own,
    Imported,
    Library,
}

pub(crate) struct Page {
    pub module: Module,
    pub name: Symbol,
    pub part: Part,
    pub comment: String,
    /// The modules that it imports with `pub`.
    pub exports: Vec<Module>,
    pub entries: Vec<Entry>,
}

pub(crate) struct Entry {
    pub name: Name,
    pub category: Category,
    /// What stands before its name, as `effect` does, and after it, as `<a>` or ` : int` do.
    pub keyword: &'static str,
    pub rest: String,
    /// That of a value.
    pub ty: Option<Type>,
    pub comment: String,
    /// The constructors and fields of a type, or the operations of an effect.
    pub members: Vec<Entry>,
}

impl Page {
    /// Its name as an import has it. The workspace adds primes to tell two of one name apart.
    pub fn title(&self) -> &'static str {
        self.name.as_str().trim_end_matches('\'')
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty() && self.exports.is_empty()
    }
}

/// `x[i]` and `x[i] := y` call these two.
fn is_offered(declared: &&Declared) -> bool {
    declared.is_public && (!declared.name.is_hidden() || ["@index", "@assign"].contains(&declared.name.stem.as_str()))
}

pub(crate) fn page(workspace: &Workspace, module: Module, is_own: bool) -> Page {
    let (ide, db) = (Ide::new(workspace), workspace.db());
    let entries = ide.symbols(module);
    let entries = entries.iter().filter(is_offered).filter_map(|declared| match declared.category {
        Category::Type | Category::Effect => {
            let written = syntax(db, module).types.iter().find(|written| written.span == declared.span)?;
            Some(of_type(workspace, module, declared, written))
        }
        _ => of_value(workspace, module, declared, declared.name),
    });
    let comment = header(db, module).name.map(|(_, span)| ide.documentation(module, span));
    Page {
        module,
        name: module.name(db),
        part: if is_own {
            Part::Own
        } else if workspace.is_library(module) {
            Part::Library
        } else {
            Part::Imported
        },
        // Many files open with a licence between two rules.
        comment: comment.filter(|comment| !comment.starts_with("---")).unwrap_or_default(),
        exports: module.imports(db).iter().filter(|import| import.is_public).map(|import| import.module).collect(),
        entries: entries.collect(),
    }
}

fn of_value(workspace: &Workspace, module: Module, declared: &Declared, name: Name) -> Option<Entry> {
    let ty = scope::item(workspace.db(), module, name)?.ty(workspace.db())?.clone();
    let keyword = match declared.category {
        Category::Function => "fun",
        Category::Value => "val",
        Category::Constructor => "con",
        Category::Field => "field",
        _ => "operation",
    };
    let comment = Ide::new(workspace).documentation(module, declared.span);
    Some(Entry {
        name,
        category: declared.category,
        keyword,
        rest: format!(" : {ty}"),
        ty: Some(ty),
        comment,
        members: Vec::new(),
    })
}

fn of_type(workspace: &Workspace, module: Module, declared: &Declared, written: &TypeDeclaration) -> Entry {
    let parameters: Vec<&str> = written.parameters.iter().map(|binder| binder.name.as_str()).collect();
    let mut rest = if parameters.is_empty() { String::new() } else { format!("<{}>", parameters.join(",")) };
    let keyword = match &written.body {
        TypeBody::Alias(_) => {
            rest = workspace.text(module)[written.span.end as usize..written.extent.end as usize].to_owned();
            "alias"
        }
        TypeBody::Effect(effect) if effect.is_named => "named effect",
        TypeBody::Effect(_) => "effect",
        TypeBody::Data { .. } if written.visibility == Visibility::Abstract => "abstract type",
        TypeBody::Data { .. } => "type",
    };
    let comment = Ide::new(workspace).documentation(module, declared.span);
    let mut members: Vec<Entry> = Vec::new();
    for member in declared.members.iter().filter(is_offered) {
        // A field's accessor is qualified by its type, and only there if every constructor has the field.
        let name = if member.category == Category::Field {
            Name::qualified(&declared.name.stem, &member.name.stem)
        } else {
            member.name
        };
        let entry =
            of_value(workspace, module, member, name).filter(|_| members.iter().all(|other| other.name != name));
        // What stands on the line of the type finds the type's comment.
        members.extend(
            entry.map(|entry| if entry.comment == comment { Entry { comment: String::new(), ..entry } } else { entry }),
        );
    }
    Entry { name: declared.name, category: declared.category, keyword, rest, ty: None, comment, members }
}
