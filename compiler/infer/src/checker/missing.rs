//! The cases that a match lacks.
//!
//! Each way through the decision tree to a failure is such a case. The tests on the way tell the constructor of each part
//! of the value, and a part that no test looked at is `_`. A default branch stands for each constructor that it passes over.
//!
//! ```text
//! match m                        m is Just(c)?  yes: c is Red?  no: fail      Just(Green), Just(Blue)
//!   Just(Red) -> ..                             no: fail                      Nothing
//! ```

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::builtin;
use tancho_core::{Constructor, Test, Var};
use tancho_syntax::Symbol;
use tancho_syntax::ast::TYPES_MODULE;
use tancho_syntax::lazy::is_hidden_constructor;

use super::Checker;
use super::decision::Tree;
use crate::declarations::{TypeForm, type_info};
use crate::notes::MissingCase;

const MOST_CASES: usize = 100;
/// Past this depth, a case has `_`.
const DEEPEST_CASE: usize = 100;

/// What the tests so far have told of a part of the value.
enum Known<'tree> {
    /// With the variables of its fields, or none if no arm names this constructor.
    Built(&'tree Constructor, &'tree [Var]),
    Literal(String),
    /// It is none of the literals in the arms, and may be this.
    Other(String),
}

struct Search<'tree, 'db> {
    family: &'tree dyn Fn(&Constructor) -> &'db [Constructor],
    is_char: &'tree dyn Fn(&Var) -> bool,
    root: &'tree Var,
    known: FxHashMap<&'tree Var, Known<'tree>>,
    found: Vec<MissingCase>,
}

fn scalar(number: i64, is_char: bool) -> String {
    let character = u32::try_from(number).ok().and_then(char::from_u32).filter(|_| is_char);
    match character {
        Some(plain) if plain.is_ascii_graphic() && !"'\\".contains(plain) || plain == ' ' => format!("'{plain}'"),
        Some(_) => format!("'\\U{number:06X}'"),
        None => number.to_string(),
    }
}

impl<'tree, 'db: 'tree> Search<'tree, 'db> {
    fn text(&self, part: Option<&Var>, is_example: bool, depth: usize) -> String {
        match part.and_then(|var| self.known.get(var)).filter(|_| depth < DEEPEST_CASE) {
            Some(Known::Literal(text)) => text.clone(),
            Some(Known::Other(text)) if is_example => text.clone(),
            Some(Known::Built(constructor, vars)) => {
                let fields =
                    (0..constructor.fields.len()).map(|index| self.text(vars.get(index), is_example, depth + 1));
                let fields = fields.collect::<Vec<String>>().join(", ");
                match constructor.name.as_str() {
                    name if constructor.module == TYPES_MODULE && name.starts_with("Tuple") => format!("({fields})"),
                    name if fields.is_empty() => name.to_owned(),
                    name => format!("{name}({fields})"),
                }
            }
            _ => "_".to_owned(),
        }
    }

    fn assuming(&mut self, part: &'tree Var, fact: Known<'tree>, tree: &'tree Tree) {
        self.known.insert(part, fact);
        self.walk(tree);
        self.known.remove(part);
    }

    fn walk(&mut self, tree: &'tree Tree) {
        match tree {
            _ if self.found.len() >= MOST_CASES => {}
            Tree::Fail => {
                let [pattern, example] = [false, true].map(|is_example| self.text(Some(self.root), is_example, 0));
                if self.found.iter().all(|case| case.pattern != pattern) {
                    self.found.push(MissingCase { pattern, example });
                }
            }
            Tree::Arm { otherwise, .. } => otherwise.iter().for_each(|tree| self.walk(tree)),
            // A string or a float is shown as `_`. The unequal branch goes first, because its cases are the more general.
            Tree::Compare { different, equal, .. } => [different, equal].into_iter().for_each(|tree| self.walk(tree)),
            Tree::Switch { value, cases, default, .. } => {
                for (test, _, fields, tree) in cases {
                    let fact = match test {
                        Test::Constructor(constructor) => Known::Built(constructor, fields),
                        Test::Scalar(number) => Known::Literal(scalar(*number, (self.is_char)(value))),
                    };
                    self.assuming(value, fact, tree);
                }
                let tests: Vec<&Test> = cases.iter().map(|(test, ..)| test).collect();
                // It is walked once for each constructor, so only finding cases bounds the time.
                if let Some(tree) = default.as_ref().filter(|tree| tree.failures() > 0) {
                    self.others(value, &tests).into_iter().for_each(|fact| self.assuming(value, fact, tree));
                }
            }
        }
    }

    /// What a value may be that passes none of these tests.
    fn others(&self, value: &Var, tests: &[&Test]) -> Vec<Known<'tree>> {
        let Test::Constructor(first) = tests[0] else {
            let taken: FxHashSet<i64> =
                tests.iter().filter_map(|test| if let Test::Scalar(own) = test { Some(*own) } else { None }).collect();
            let is_char = (self.is_char)(value);
            let free = (if is_char { 'a' as i64 } else { 0 }..).find(|number| !taken.contains(number));
            return vec![Known::Other(scalar(free.unwrap_or_default(), is_char))];
        };
        if first.family_size().is_none() {
            return vec![Known::Other("_".to_owned())];
        }
        let taken: FxHashSet<Symbol> = tests
            .iter()
            .filter_map(|test| if let Test::Constructor(own) = test { Some(own.name) } else { None })
            .collect();
        let others =
            (self.family)(first).iter().filter(|each| !taken.contains(&each.name) && !is_hidden_constructor(each.name));
        others.take(MOST_CASES).map(|constructor| Known::Built(constructor, &[])).collect()
    }
}

impl Checker<'_> {
    /// In the order of the arms, and then in that of the constructors.
    pub(super) fn missing_cases(&mut self, tree: &Tree, value: &Var) -> Vec<MissingCase> {
        let (db, module, solver) = (self.db, self.module, RefCell::new(&mut self.solver));
        let family = |constructor: &Constructor| match constructor
            .result
            .name()
            .and_then(|name| type_info(db, module, name))
            .map(|info| &info.form)
        {
            Some(TypeForm::Data { constructors, .. }) => constructors.as_slice(),
            _ => &[],
        };
        let is_char = |var: &Var| builtin::is(&solver.borrow_mut().resolve(&var.ty), "char");
        let mut search =
            Search { family: &family, is_char: &is_char, root: value, known: FxHashMap::default(), found: Vec::new() };
        search.walk(tree);
        search.found
    }
}
