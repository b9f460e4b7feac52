//! The pages of the site, and the list of names that its search reads.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::json;
use tancho_core::types::{Type, TypeName};
use tancho_ide::Category;
use tancho_infer::Workspace;
use tancho_infer::scope::TypeScope;
use tancho_syntax::{Name, Symbol};

use crate::handlers;
use crate::outline::{Entry, Page, Part};
use crate::text::{comment, escaped, summary};

const PARTS: [(Part, &str); 3] =
    [(Part::Own, "Modules"), (Part::Imported, "Imported modules"), (Part::Library, "From the library")];
const SECTIONS: [(&str, &[Category]); 3] = [
    ("Effects", &[Category::Effect]),
    ("Types", &[Category::Type]),
    ("Functions and values", &[Category::Function, Category::Value, Category::Constructor]),
];

pub(crate) struct Site<'a> {
    workspace: &'a Workspace,
    title: &'a str,
    pages: &'a [Page],
    /// The types and effects that have an entry, each by its module and its name.
    types: FxHashSet<(Symbol, Symbol)>,
    handlers: FxHashMap<(Symbol, Symbol), Vec<(Symbol, Name)>>,
}

/// Text that is safe in a file's name and in a URL. No two texts give the same.
fn slug(text: &str) -> String {
    let each = text.bytes().map(|byte| match byte {
        b'/' => ".".to_owned(),
        _ if byte.is_ascii_alphanumeric() || byte == b'-' => char::from(byte).to_string(),
        _ => format!("_{byte:02x}"),
    });
    each.collect()
}

fn file(module: Symbol) -> String {
    format!("module-{}.html", slug(&module))
}

/// A type and a function may have one name.
fn anchor(name: Name, is_type: bool) -> String {
    format!("{}-{}", if is_type { "type" } else { "value" }, slug(&name.to_string()))
}

fn link(target: &str, text: &str) -> String {
    format!("<a href=\"{target}\">{}</a>", escaped(text))
}

impl Entry {
    fn anchor(&self) -> String {
        anchor(self.name, self.ty.is_none())
    }
}

impl<'a> Site<'a> {
    pub fn new(workspace: &'a Workspace, title: &'a str, pages: &'a [Page]) -> Site<'a> {
        let mut site = Site { workspace, title, pages, types: FxHashSet::default(), handlers: FxHashMap::default() };
        for page in pages {
            site.types.extend(
                page.entries.iter().filter(|entry| entry.ty.is_none()).map(|entry| (page.name, entry.name.stem)),
            );
            for (function, effect) in handlers::of_page(workspace, page) {
                let known = site.handlers.entry((effect.module, effect.name)).or_default();
                if page.entries.iter().any(|entry| entry.name == function) && !known.contains(&(page.name, function)) {
                    known.push((page.name, function));
                }
            }
        }
        site
    }

    pub fn files(&self) -> Vec<(String, String)> {
        let pages = self.pages.iter().map(|page| (file(page.name), self.framed(page.title(), &self.page(page))));
        pages
            .chain([
                ("index.html".to_owned(), self.framed(self.title, &self.index())),
                ("names.js".to_owned(), self.names()),
            ])
            .collect()
    }

    fn framed(&self, heading: &str, content: &str) -> String {
        format!(
            include_str!("assets/frame.html"),
            heading = escaped(heading),
            site = escaped(self.title),
            content = content
        )
    }

    fn index(&self) -> String {
        let parts = PARTS.iter().map(|(part, heading)| {
            let pages = self.pages.iter().filter(|page| page.part == *part);
            let item = |page: &Page| {
                format!(
                    "<dt>{}</dt><dd>{}</dd>\n",
                    link(&file(page.name), page.title()),
                    comment(summary(&page.comment))
                )
            };
            match pages.map(item).collect::<String>() {
                items if items.is_empty() => items,
                items => format!("<h2>{heading}</h2>\n<dl class=\"modules\">\n{items}</dl>\n"),
            }
        });
        parts.collect()
    }

    fn page(&self, page: &Page) -> String {
        let exported = self.pages.iter().filter(|other| page.exports.contains(&other.module));
        let exports: Vec<String> = exported.map(|other| link(&file(other.name), other.title())).collect();
        let mut html = comment(&page.comment);
        html.extend((!exports.is_empty()).then(|| format!("<p>It also exports {}.</p>\n", exports.join(", "))));
        for (heading, categories) in SECTIONS {
            let entries = page.entries.iter().filter(|entry| categories.contains(&entry.category));
            let entries: String = entries.map(|entry| self.entry(page, entry)).collect();
            html.extend((!entries.is_empty()).then(|| format!("<h2>{heading}</h2>\n{entries}")));
        }
        html
    }

    fn entry(&self, page: &Page, entry: &Entry) -> String {
        let (id, rest) = (entry.anchor(), self.with_links(page, &entry.rest, entry.ty.as_ref()));
        let name = format!("<a class=\"name\" href=\"#{id}\">{}</a>", escaped(&entry.name.to_string()));
        let mut html = format!(
            "<section id=\"{id}\">\n<pre><span class=\"keyword\">{}</span> {name}{rest}</pre>\n",
            entry.keyword
        );
        html += &comment(&entry.comment);
        html.extend(entry.members.iter().map(|member| self.entry(page, member)));
        if entry.category == Category::Effect {
            let handlers =
                self.handlers.get(&(page.name, entry.name.stem)).into_iter().flatten().map(|(module, name)| {
                    let text = if *module == page.name { name.to_string() } else { format!("{module}/{name}") };
                    link(&format!("{}#{}", file(*module), anchor(*name, false)), &text)
                });
            let handlers = Some(handlers.collect::<Vec<String>>().join(", ")).filter(|links| !links.is_empty());
            html += &format!(
                "<p class=\"handlers\">Handlers: {}</p>\n",
                handlers.as_deref().unwrap_or("none in these modules")
            );
        }
        html + "</section>\n"
    }

    /// The text of a type, in which each name is a link. `ty` knows those that the module cannot name.
    fn with_links(&self, page: &Page, text: &str, ty: Option<&Type>) -> String {
        let mut named: Vec<TypeName> = Vec::new();
        ty.map(|ty| ty.any(&mut |part| (named.extend(part.name()), false).1));
        let is_of_name = |character: char| character.is_ascii_alphanumeric() || "-_/".contains(character);
        let (mut html, mut rest) = (String::new(), text);
        while let Some(start) = rest.find(|character: char| character.is_ascii_alphabetic()) {
            let end =
                rest[start..].find(|character| !is_of_name(character)).map_or(rest.len(), |length| start + length);
            let (word, is_label) = (&rest[start..end], rest[end..].starts_with(" : "));
            let in_scope =
                || TypeScope::meaning(self.workspace.db(), page.module, Name::parse(word)).map(|info| info.name);
            let meaning = named.iter().copied().find(|name| name.name == word).or_else(in_scope);
            html += &escaped(&rest[..start]);
            html += &match meaning.filter(|name| !is_label && self.types.contains(&(name.module, name.name))) {
                Some(name) => link(&format!("{}#{}", file(name.module), anchor(name.name.into(), true)), word),
                None => escaped(word),
            };
            rest = &rest[end..];
        }
        html + &escaped(rest)
    }

    /// A script, since a page on a disk may not fetch data. Each name has its kind, module, place and type.
    fn names(&self) -> String {
        let names = self.pages.iter().flat_map(|page| {
            let (module, file) = (page.title(), file(page.name));
            let own = json!([module, "module", "", file, ""]);
            let entries = page.entries.iter().flat_map(|entry| [entry].into_iter().chain(&entry.members));
            let entries = entries.map(move |entry| {
                json!([entry.name.to_string(), entry.keyword, module, format!("{file}#{}", entry.anchor()), entry.rest])
            });
            [own].into_iter().chain(entries)
        });
        format!("const NAMES = {};\n", serde_json::Value::from_iter(names))
    }
}
