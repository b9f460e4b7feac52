//! The library reference, docs/library, is made from the library's comments. `BLESS=1` writes it again.

use std::collections::BTreeMap;
use std::path::PathBuf;

use tancho_stdlib::MODULES;
use tancho_syntax::ast::{DefinitionBody, TypeBody, Visibility};
use tancho_syntax::{Fixities, Span, parse, parse_header, tokenize};

use crate::common::{files, root};

const NOTICE: &str = "<!-- Made from the comments in stdlib/ by `BLESS=1 cargo test --test tools reference`. -->";

struct Declaration {
    signature: String,
    comment: String,
}

struct Page {
    module: &'static str,
    comment: String,
    exports: Vec<String>,
    declarations: Vec<Declaration>,
}

fn signature(source: &str) -> String {
    let is_of_the_body = |line: &str| ["prim ", "//"].iter().any(|start| line.trim_start().starts_with(start));
    let lines = source.lines().filter(|line| !is_of_the_body(line));
    let text = lines.collect::<Vec<&str>>().join("\n");
    let text = ["pub ", "@added ", "inline ", "noinline "]
        .iter()
        .fold(text.as_str(), |text, mark| text.trim_start_matches(mark));
    // How a function is implemented does not concern its user.
    text.strip_prefix("extern ").map_or(text.to_owned(), |rest| format!("fun {rest}")).trim_end().to_owned()
}

fn page(module: &'static str, text: &str) -> Page {
    let tokens = tokenize(text);
    let headers = MODULES.iter().map(|(_, text)| parse_header(&tokenize(text)));
    let fixities: Fixities = headers.flat_map(|header| header.fixities).collect();
    let (header, parsed) = (parse_header(&tokens), parse(&tokens, &fixities));
    assert_eq!(parsed.errors, [], "{module}");
    let mut spans: Vec<Span> = Vec::new();
    for each in
        parsed.module.types.iter().filter(|each| each.visibility != Visibility::Private && !each.name.is_hidden())
    {
        let source = &text[each.extent.range()];
        let has_hidden_parts = each.visibility == Visibility::Abstract
            || (!matches!(each.body, TypeBody::Alias(_)) && source.contains('@'));
        let length = source.find(['(', '\n']).filter(|_| has_hidden_parts).unwrap_or(source.len());
        spans.push(Span { end: each.extent.start + length as u32, ..each.extent });
    }
    let is_offered = |stem: &str| !stem.starts_with('@') || stem == "@index" || stem == "@assign";
    for each in parsed.module.definitions.iter().filter(|each| each.is_public && is_offered(&each.name.stem)) {
        let end = match &each.body {
            DefinitionBody::Function(function) => function.body.span.start,
            DefinitionBody::Value(_, value) => text[..value.span.start as usize].rfind('=').unwrap() as u32,
            DefinitionBody::Extern { .. } => each.extent.end,
        };
        spans.push(Span { end, ..each.extent });
    }
    spans.sort_by_key(|span| span.start);
    let declarations = spans.iter().map(|span| Declaration {
        signature: signature(&text[span.range()]),
        comment: tokens.documentation(text, *span),
    });
    Page {
        module,
        comment: tokens.documentation(text, header.name.unwrap().1),
        exports: header.imports.iter().filter(|each| each.is_public).map(|each| each.module.to_string()).collect(),
        declarations: declarations.collect(),
    }
}

fn pages() -> Vec<Page> {
    let mut pages: Vec<Page> = MODULES.iter().map(|(module, text)| page(module, text)).collect();
    pages.retain(|page| !page.declarations.is_empty() || !page.exports.is_empty());
    let kept: Vec<&str> = pages.iter().map(|page| page.module).collect();
    pages.iter_mut().for_each(|page| page.exports.retain(|each| kept.contains(&each.as_str())));
    pages.sort_by_key(|page| page.module);
    pages
}

fn file_name(module: &str) -> String {
    format!("{}.md", module.trim_start_matches("std/").replace('/', "-"))
}

fn link(module: &str) -> String {
    format!("[{module}]({})", file_name(module))
}

fn render(Page { module, comment, exports, declarations }: &Page) -> String {
    let mut text = format!("{NOTICE}\n# {module}\n\n{comment}\n");
    if !exports.is_empty() {
        text +=
            &format!("\nIt exports {}.\n", exports.iter().map(|each| link(each)).collect::<Vec<String>>().join(", "));
    }
    // Declarations of one line are the rows of a table.
    let mut is_in_table = false;
    for Declaration { signature, comment } in declarations {
        let is_row = !signature.contains('\n') && !comment.contains("\n\n");
        text += if is_row && !is_in_table { "\n| Declaration | Meaning |\n|---|---|\n" } else { "" };
        let cell = |content: &str| content.replace('|', "\\|").replace('\n', " ");
        text += &match is_row {
            true => format!("| `{}` | {} |\n", cell(signature), cell(comment)),
            false => format!("\n```koka\n{signature}\n```\n{comment}\n"),
        };
        is_in_table = is_row;
    }
    text
}

fn index(pages: &[Page]) -> String {
    let summary = |page: &Page| page.comment.split("\n\n").next().unwrap().replace('\n', " ");
    let rows: String = pages.iter().map(|page| format!("| {} | {} |\n", link(page.module), summary(page))).collect();
    let introduction =
        "Every file imports `std/core`, and so the modules that it exports. The others need an `import`.";
    format!("{NOTICE}\n# The library\n\n{introduction}\n\n| Module | Subject |\n|---|---|\n{rows}")
}

#[test]
fn everything_public_has_a_comment() {
    for page in pages() {
        assert_ne!(page.comment, "", "{}", page.module);
        for Declaration { signature, comment } in page.declarations {
            assert_ne!(comment, "", "{signature} in {}", page.module);
        }
    }
}

#[test]
fn the_reference_is_current() {
    let (folder, pages) = (root().join("docs/library"), pages());
    let mut wanted: BTreeMap<PathBuf, String> =
        pages.iter().map(|page| (folder.join(file_name(page.module)), render(page))).collect();
    wanted.insert(folder.join("README.md"), index(&pages));
    if std::env::var_os("BLESS").is_some() {
        std::fs::create_dir_all(&folder).unwrap();
        files(&folder, "md").iter().for_each(|path| std::fs::remove_file(path).unwrap());
        wanted.iter().for_each(|(path, text)| std::fs::write(path, text).unwrap());
    }
    let found = files(&folder, "md");
    let is_stale = |path: &&PathBuf| std::fs::read_to_string(path).ok().as_ref() != wanted.get(*path);
    let stale: Vec<&PathBuf> = found.iter().chain(wanted.keys()).filter(is_stale).collect();
    assert!(stale.is_empty(), "run `BLESS=1 cargo test --test tools reference` to renew {stale:?}");
}
