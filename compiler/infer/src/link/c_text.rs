//! The C that a module imports, and the names in it.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use tancho_core::foreign::{CModule, CText};
use tancho_syntax::Diagnostic;
use tancho_syntax::ast::CImport;

use crate::module::{Module, Origin, syntax};
use crate::{Db, Sources};

/// The identifiers of some C, outside its comments and strings.
#[derive(Default)]
pub(super) struct Names {
    pub used: FxHashSet<String>,
    /// Functions with a body, and macros.
    pub defined: FxHashSet<String>,
}

pub(super) struct Imported {
    pub module: CModule,
    pub names: Names,
    /// For each file that cannot be read.
    pub errors: Vec<Diagnostic>,
}

impl Imported {
    pub fn has_text(&self) -> bool {
        !(self.module.header.is_empty() && self.module.source.is_empty() && self.errors.is_empty())
    }
}

fn folder_of(path: &str) -> PathBuf {
    Path::new(path).parent().unwrap_or(Path::new("")).to_owned()
}

/// What a module asks of the C compiler and the linker, without any C text.
pub(super) fn settings(db: &Db, module: Module) -> CModule {
    let (folder, imports) = (folder_of(module.path(db)), &syntax(db, module).c_imports);
    let values = |keys: &'static [&str]| {
        let lists = imports.iter().filter(move |import| keys.contains(&import.key.as_str()));
        lists.flat_map(|import| import.value.split([';', ','])).map(str::trim).filter(|value| !value.is_empty())
    };
    let users = module.imports(db).iter().filter(|import| import.module.origin(db) == Origin::User);
    CModule {
        name: module.name(db),
        path: module.path(db).clone(),
        imports: users.map(|import| import.module.name(db)).collect(),
        header: Vec::new(),
        source: Vec::new(),
        libraries: values(&["library", "syslib"]).map(str::to_owned).collect(),
        include_folders: values(&["include-dir"]).map(|value| folder.join(value)).collect(),
        own_folders: vec![folder.clone()],
        library_folders: values(&["library-dir"]).map(|value| folder.join(value)).collect(),
    }
}

pub(super) fn read(db: &Db, sources: &dyn Sources, module: Module) -> Imported {
    let (syntax, folder) = (syntax(db, module), folder_of(module.path(db)));
    let (mut own, mut header_end, mut errors) = (settings(db, module), Vec::new(), Vec::new());
    for CImport { key, value, span } in &syntax.c_imports {
        let inline = |text: String| CText { path: module.path(db).clone(), line: syntax.position(*span).0, text };
        let mut file = |name: &str, is_required: bool| {
            let path = folder.join(name);
            match sources.read(&path) {
                Ok(text) => return Some(CText { path: path.display().to_string(), line: 1, text }),
                Err(error) if error.kind() == io::ErrorKind::NotFound && !is_required => {}
                Err(error) => errors.push(Diagnostic::new(*span, format!("cannot read {}: {error}", path.display()))),
            }
            None
        };
        match key.as_str() {
            "file" if Path::new(value).extension().is_none() => {
                let header = file(&format!("{value}.h"), false);
                own.source.extend(file(&format!("{value}.c"), header.is_none()));
                own.header.extend(header);
            }
            "file" => own.source.extend(file(value, true)),
            "header-file" => own.header.extend(file(value, true)),
            "header-end-file" => header_end.extend(file(value, true)),
            "include-inline" | "inline" => own.source.push(inline(value.clone())),
            "header-include-inline" => own.header.push(inline(value.clone())),
            "header-end-include-inline" => header_end.push(inline(value.clone())),
            "include" if value.starts_with(['<', '"']) => own.source.push(inline(format!("#include {value}"))),
            "include" => own.source.push(inline(format!("#include \"{value}\""))),
            _ => {}
        }
    }
    own.header.append(&mut header_end);
    let mut pending: Vec<CText> = own.header.iter().chain(&own.source).cloned().collect();
    own.own_folders.extend(pending.iter().map(|text| folder_of(&text.path)));
    let (mut names, mut seen) = (Names::default(), FxHashSet::default());
    while let Some(CText { path, text, .. }) = pending.pop() {
        names.add(&text);
        for included in text.lines().filter_map(quoted_include) {
            let folders =
                [folder_of(&path)].into_iter().chain(own.own_folders.iter().chain(&own.include_folders).cloned());
            let mut paths = folders.map(|folder| folder.join(included));
            let Some((text, path)) = paths.find_map(|path| Some((sources.read(&path).ok()?, path))) else { continue };
            if seen.insert(sources.identity(&path)) {
                pending.push(CText { path: path.display().to_string(), line: 1, text });
            }
        }
    }
    Imported { module: own, names, errors }
}

fn quoted_include(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
    rest.trim_start().strip_prefix('"')?.split('"').next()
}

pub(super) fn is_identifier_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Words and single characters, without comments, literals and space.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            text = text.trim_start();
            let first = text.chars().next()?;
            let past = |end: &str| text[2..].find(end).map_or(text.len(), |place| 2 + place + end.len());
            let (length, is_token) = match first {
                '/' if text.starts_with("//") => (past("\n"), false),
                '/' if text.starts_with("/*") => (past("*/"), false),
                '"' | '\'' => {
                    let mut is_escaped = false;
                    let is_end = |character: char| {
                        let was_escaped = std::mem::replace(&mut is_escaped, false);
                        is_escaped = character == '\\' && !was_escaped;
                        !was_escaped && (character == first || character == '\n')
                    };
                    (text[1..].find(is_end).map_or(text.len(), |place| place + 2), false)
                }
                _ => (text.find(|each| !is_identifier_part(each)).unwrap_or(text.len()).max(first.len_utf8()), true),
            };
            let token;
            (token, text) = text.split_at(length);
            if is_token {
                return Some(token);
            }
        }
    })
}

impl Names {
    pub fn add(&mut self, text: &str) {
        // The token before each open parenthesis, and that of the one just closed.
        let (mut callees, mut closed, mut previous) = (Vec::new(), None, "");
        for token in tokens(text) {
            let just_closed = closed.take();
            match token {
                "(" => callees.push(previous),
                ")" => closed = callees.pop(),
                "{" => self.defined.extend(just_closed.map(str::to_owned)),
                _ if previous == "define" => _ = self.defined.insert(token.to_owned()),
                _ if token.starts_with(|first: char| first.is_ascii_digit()) || self.used.contains(token) => {}
                _ => _ = self.used.insert(token.to_owned()),
            }
            previous = token;
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.used.contains(name) || self.defined.contains(name)
    }
}
