//! Advice for a name that is not defined: near names, or the library module that has it.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use tancho_syntax::ast::{TypeBody, Visibility};
use tancho_syntax::{Fixities, Name, Symbol};

const MOST_MODULES: usize = 4;
const MOST_NEAR_NAMES: usize = 3;
/// With more names in scope, a search for each of many errors would take minutes.
const MOST_NAMES_COMPARED: usize = 10_000;

/// For each public name of the library, and whether it is that of a type, the modules that have it.
static EXPORTS: LazyLock<FxHashMap<(Symbol, bool), Vec<&str>>> = LazyLock::new(|| {
    let mut exports: FxHashMap<(Symbol, bool), Vec<&str>> = FxHashMap::default();
    for (module, text) in tancho_stdlib::MODULES {
        let tree = tancho_syntax::parse(&tancho_syntax::tokenize(text), &Fixities::default()).module;
        let mut names: Vec<(Name, bool)> =
            tree.definitions.iter().filter(|each| each.is_public).map(|each| (each.name, false)).collect();
        for declaration in tree.types.iter().filter(|each| each.visibility != Visibility::Private) {
            names.push((declaration.name, true));
            match &declaration.body {
                _ if declaration.visibility == Visibility::Abstract => {}
                TypeBody::Alias(_) => {}
                TypeBody::Data { constructors, .. } => names.extend(constructors.iter().map(|each| (each.name, false))),
                TypeBody::Effect(effect) => names.extend(effect.operations.iter().map(|each| (each.name, false))),
            }
        }
        for (name, is_type) in names {
            let modules = exports.entry((name.stem, is_type)).or_default();
            modules.extend(Some(*module).filter(|module| modules.last() != Some(module)));
        }
    }
    exports
});

/// The nearest first.
fn near<'text>(wanted: &str, known: impl Iterator<Item = &'text str>) -> Vec<&'text str> {
    let most = wanted.len() / 3;
    let known =
        known.filter(|other| *other != wanted && !other.starts_with('@') && other.len().abs_diff(wanted.len()) <= most);
    let near = known.map(|other| (strsim::osa_distance(other, wanted), other));
    let mut near: Vec<(usize, &str)> = near.filter(|(distance, _)| *distance <= most).collect();
    near.sort_unstable();
    near.dedup();
    near.into_iter().take(MOST_NEAR_NAMES).map(|(_, other)| other).collect()
}

/// The constructor that a variable in a pattern may be a slip for: `DarkRed` for `dark-red`, or `Green` for `gren`.
pub fn constructor_spelled_like(variable: Name, constructors: &[Name]) -> Option<Name> {
    let letters = |name: &Name| name.stem.replace(['-', '_'], "").to_ascii_lowercase();
    let (wanted, known): (String, Vec<String>) = (letters(&variable), constructors.iter().map(letters).collect());
    let nearest = if known.contains(&wanted) {
        wanted.as_str()
    } else {
        *near(&wanted, known.iter().map(String::as_str)).first()?
    };
    known.iter().position(|each| each == nearest).map(|index| constructors[index])
}

fn advice(name: Name, is_type: bool, known: impl Iterator<Item = Symbol>) -> Option<String> {
    let known: Vec<&str> = known.map(Symbol::as_str).collect();
    let is_known = known.contains(&name.stem.as_str());
    let mut modules = EXPORTS.get(&(name.stem, is_type)).cloned().unwrap_or_default();
    if let Some(qualifier) = name.qualifier
        && (is_known || modules.iter().any(|module| module.ends_with(&*qualifier)))
    {
        modules.retain(|module| module.ends_with(&*qualifier));
    }
    let modules: Vec<String> = modules.iter().take(MOST_MODULES).map(|module| format!("`import {module}`")).collect();
    let near: Vec<String> = near(&name.stem, known.iter().copied().filter(|_| known.len() <= MOST_NAMES_COMPARED))
        .iter()
        .map(|other| format!("`{other}`"))
        .collect();
    let near = (!near.is_empty()).then(|| format!("did you mean {}?", near.join(" or ")));
    let import = (!modules.is_empty()).then(|| format!("the library has it: add {}", modules.join(" or ")));
    import.or(near).or_else(|| {
        let stem = Name::from(name.stem);
        (name.qualifier.is_some() && is_known).then(|| format!("did you mean `{stem}`?"))
    })
}

pub(crate) fn suggestion(name: Name, known: impl Iterator<Item = Symbol>) -> Option<String> {
    advice(name, false, known)
}

pub(crate) fn type_suggestion(name: Name, known: impl Iterator<Item = Symbol>) -> Option<String> {
    advice(name, true, known)
}

/// The library's modules that are named after one of these types, as that of `float64` is.
pub(crate) fn modules_for_types(types: &str) -> impl Iterator<Item = &'static str> {
    let words = || types.split(|character: char| !character.is_alphanumeric() && character != '-');
    let modules = tancho_stdlib::MODULES.iter().map(|(module, _)| *module);
    modules.filter(move |module| words().any(|word| module.rsplit('/').next() == Some(word)))
}

pub(crate) fn exports(module: &str, name: Name) -> bool {
    EXPORTS.get(&(name.stem, false)).is_some_and(|modules| modules.contains(&module))
}

/// The library's module of almost this name, or with the same last part.
pub(crate) fn near_module(name: Symbol) -> Option<&'static str> {
    let modules = || tancho_stdlib::MODULES.iter().map(|(module, _)| *module);
    let is_close = |module: &&str| strsim::osa_distance(module, &name) <= 2;
    let same_end = || modules().find(|module| module.rsplit('/').next() == name.rsplit('/').next());
    near(&name, modules()).into_iter().find(is_close).or_else(same_end)
}

/// How Koka says what other languages use this name for.
pub(crate) fn habit(name: Name) -> Option<String> {
    let instead = match name.stem.as_str() {
        "true" => "`True`",
        "false" => "`False`",
        "None" | "null" | "nil" => "`Nothing`, or `[]` for the empty list",
        "Some" => "`Just`",
        "+=" | "-=" | "*=" | "/=" => return Some(format!("write `x := x {} ..`", &name.stem[..1])),
        "=>" => "`->`, or `fn(x) ..` for a function",
        ".." => "`list(1, 10)` for the numbers from 1 to 10",
        "break" | "continue" => {
            return Some("to leave a loop early, use `for-while`, or an effect of your own".to_owned());
        }
        _ => return None,
    };
    Some(format!("write {instead}"))
}
