//! Giving a thing another name everywhere.
//!
//! Overloading, shadowing and implicit parameters all let a new name change what other code means. So the edits are tried
//! first, and refused unless all modules still check and each name, written or implicit, keeps its definition.

use rustc_hash::FxHashMap;
use tancho_infer::module::{header, syntax, tokens};
use tancho_infer::{Module, Report, Workspace};
use tancho_syntax::{Name, Span, tokenize};

use crate::edit::{Edit, applied, moved};
use crate::{Ide, Place};

type Edits = Vec<(Module, Vec<Edit>)>;

/// A module and an offset in it.
type Point = (Module, u32);

/// Each use with its definition, and the line of the use.
type Meanings = FxHashMap<(Point, Point), usize>;

fn with_initial(name: &str, change: fn(&char) -> char) -> String {
    name.chars().take(1).map(|first| change(&first)).chain(name.chars().skip(1)).collect()
}

/// The new spelling of `written`, which is `defined` or a name that its declaration implies.
fn respelled(written: Name, defined: Name, new: &str) -> String {
    if written.stem.len() > defined.stem.len() {
        let (capitals, rest) = new.split_at(new.bytes().take_while(u8::is_ascii_uppercase).count());
        return format!("is-{}{rest}", capitals.to_ascii_lowercase());
    }
    with_initial(new, if written.is_constructor() { char::to_ascii_uppercase } else { char::to_ascii_lowercase })
}

impl Ide<'_> {
    /// The part of the name at `offset` that a rename replaces, or why there can be none.
    pub fn renameable(&self, module: Module, offset: u32) -> Result<Span, String> {
        self.subject(module, offset).map(|(name, span, _)| stem_of(name, span))
    }

    fn subject(&self, module: Module, offset: u32) -> Result<(Name, Span, Place), String> {
        let (name, span, (home, place)) = self.referent(module, offset).ok_or("there is nothing to rename here")?;
        match () {
            () if self.workspace.is_library(home) => Err(format!("`{name}` belongs to the library")),
            () if !name.is_word() => Err("an operator cannot be renamed".to_owned()),
            () if place == header(self.db, home).name.map_or_else(Span::default, |(_, own)| own) => {
                Err("a module has the name of its file".to_owned())
            }
            () => Ok((name, span, (home, place))),
        }
    }

    fn edits(&self, name: Name, definition: Place, new: &str) -> Result<Edits, String> {
        let name_at = |(module, span): Place| tokens(self.db, module).name_at(span.start).map_or(name, |(own, _)| own);
        let is_one_word =
            |(own, span): (Name, Span)| own.is_plain() && own.is_word() && span == Span::new(0, new.len());
        let Some((wanted, _)) = tokenize(new).name_at(0).filter(|found| is_one_word(*found)) else {
            return Err(format!("`{new}` is not a name"));
        };
        if wanted.is_constructor() != name.is_constructor() {
            let case = if name.is_constructor() { "a capital" } else { "a small" };
            return Err(format!("`{new}` must start with {case} letter, as `{}` does", name.stem));
        }
        let (defined, references) = (name_at(definition), self.references(name, definition));
        if name.stem.len() > defined.stem.len() {
            return Err(format!("`{name}` is named after `{defined}`: rename that"));
        }
        let edit = |place: &Place| Edit {
            span: stem_of(name_at(*place), place.1),
            text: respelled(name_at(*place), defined, new),
        };
        Ok(references
            .chunk_by(|a, b| a.0 == b.0)
            .map(|places| (places[0].0, places.iter().map(edit).collect()))
            .collect())
    }

    /// The first error in these modules, or else what their names and implicit arguments mean.
    fn meanings(&self, modules: &[Module]) -> Result<Meanings, String> {
        let mut reports = modules.iter().flat_map(|module| self.workspace.check(*module));
        if let Some(Report { module, diagnostic, .. }) = reports.next() {
            let line = syntax(self.db, module).position(diagnostic.span).0;
            return Err(format!("{}:{line}: {}", self.workspace.path(module), diagnostic.message));
        }
        let mut meanings = Meanings::default();
        for module in modules.iter().copied() {
            let (syntax, mut uses) = (syntax(self.db, module), Vec::from_iter(self.resolved(module)));
            for written in syntax.definitions() {
                let (notes, present) = self.notes(module, written.name);
                uses.extend(notes.mentions.iter().filter_map(|(span, referent)| {
                    Some((present(*span).start, self.place_of(module, *referent, &present)?))
                }));
            }
            for (offset, (home, span)) in uses {
                meanings.insert(((module, offset), (home, span.start)), syntax.line_of(offset).0);
            }
        }
        Ok(meanings)
    }
}

/// The last part of a name, without its qualifier.
fn stem_of(name: Name, span: Span) -> Span {
    Span { start: span.end - name.stem.len() as u32, ..span }
}

/// The edits to the loaded modules that rename what is at `offset`, or why that is refused.
pub fn rename(workspace: &mut Workspace, module: Module, offset: u32, new: &str) -> Result<Edits, String> {
    let ide = Ide::new(workspace);
    let (name, _, definition) = ide.subject(module, offset)?;
    let edits = ide.edits(name, definition, new)?;
    // A module that neither has the name nor can meet it keeps its meaning.
    let may_change = |other: &Module| edits.iter().any(|(edited, _)| ide.reaches(*other, *edited));
    let modules: Vec<Module> = workspace.user_modules().filter(may_change).collect();
    let before = ide.meanings(&modules).map_err(|error| format!("a use may be hidden behind an error: {error}"))?;
    let texts = edits.iter().map(|(module, edits)| (*module, applied(workspace.text(*module), edits))).collect();
    let after = workspace.supposing(texts, |workspace| Ide::new(workspace).meanings(&modules));
    let after = after.map_err(|error| format!("the new name would cause an error: {error}"))?;
    let shift = |(module, offset): Point| {
        (module, edits.iter().find(|(edited, _)| *edited == module).map_or(offset, |(_, edits)| moved(offset, edits)))
    };
    let before: Meanings =
        before.into_iter().map(|((used, defined), line)| ((shift(used), shift(defined)), line)).collect();
    // A use may also be gained, as where a function that is renamed to `show` replaces a derived one.
    let lost = before.iter().filter(|(meaning, _)| !after.contains_key(meaning));
    let gained = after.iter().filter(|(meaning, _)| !before.contains_key(meaning));
    match lost.chain(gained).map(|(((module, _), _), line)| (workspace.path(*module), line)).min() {
        None => Ok(edits),
        Some((path, line)) => Err(format!("the new name would change what a name means at {path}:{line}")),
    }
}
