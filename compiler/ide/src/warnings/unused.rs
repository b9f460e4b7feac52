//! Locals, imports and private functions that nothing uses.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::builtin;
use tancho_infer::declarations::declarations;
use tancho_infer::module::{header, is_wrong, syntax, tokens};
use tancho_infer::notes::Referent;
use tancho_infer::{Module, checker, scope};
use tancho_syntax::ast::{Definition, DefinitionBody, ExprKind, Pattern, Statement, Visibility};
use tancho_syntax::{Diagnostic, Name, Span, Symbol};

use super::MOST_FINDINGS;
use crate::Ide;

/// A command or the language calls the functions whose names start so.
const CALLED_FROM_OUTSIDE: [&str; 5] = ["test-", "bench-", "default-", "@", "_"];

impl Ide<'_> {
    /// Parameters are left out: a function's type may need them.
    pub(super) fn unused_locals(&self, module: Module, written: &Definition) -> Vec<Diagnostic> {
        let (notes, present) = self.notes(module, written.name);
        let mut uses: FxHashMap<Span, Vec<Span>> = FxHashMap::default();
        for (span, referent) in &notes.mentions {
            if let Referent::Local(binder) = referent {
                uses.entry(present(*binder)).or_default().push(present(*span));
            }
        }
        let mut warnings = Vec::new();
        // A use within `own` does not count.
        let mut check = |name: Name, span: Span, own: Span, is_tested: bool| {
            let is_used = uses.get(&span).is_some_and(|uses| uses.iter().any(|each| !own.covers(*each)));
            if !is_used && !name.stem.starts_with(['_', '@']) {
                let may_be_slip = is_tested && warnings.len() < MOST_FINDINGS;
                let note = match may_be_slip.then(|| self.constructor_like(module, written, name, span)).flatten() {
                    Some(constructor) => format!("it matches every value: did you mean `{constructor}`?"),
                    None => format!("if that is meant, name it `_{}`", name.stem),
                };
                warnings.push(Diagnostic::new(span, format!("`{name}` is never used")).with_note(note));
            }
        };
        written.for_each(&mut |expr| match &expr.kind {
            ExprKind::Match(_, arms, _) => {
                let patterns = arms.iter().map(|arm| &arm.pattern);
                patterns.for_each(|pattern: &Pattern| {
                    pattern.for_each_name(&mut |name, span| check(name, span, span, true))
                })
            }
            ExprKind::Block(statements) => statements.iter().for_each(|statement| match statement {
                Statement::Val(pattern, _) => pattern.for_each_name(&mut |name, span| check(name, span, span, false)),
                Statement::Var { name, span, .. } => check(*name, *span, *span, false),
                Statement::Fun { name, span, function } => check(*name, *span, function.body.span, false),
                Statement::Expr(_) => {}
            }),
            _ => {}
        });
        warnings
    }

    /// The top-level names that a definition uses.
    fn items_used(&self, module: Module, name: Name) -> impl Iterator<Item = (Module, Name)> {
        let mentions = self.notes(module, name).0.mentions.iter();
        mentions.filter_map(
            |(_, referent)| if let Referent::Item(home, name) = referent { Some((*home, *name)) } else { None },
        )
    }

    /// C may name any Koka function, and is compiled with its module.
    fn has_c(&self, module: Module) -> bool {
        let syntax = syntax(self.db, module);
        let calls_c = |written: &Definition| matches!(written.body, DefinitionBody::Extern { c: Some(_), .. });
        !self.workspace.is_library(module) && (!syntax.c_imports.is_empty() || syntax.definitions().any(calls_c))
    }

    /// A type's own `show`, `==` or `cmp` wins over a derived one wherever its constructors are visible, even if it is private.
    fn serves_importers(&self, module: Module, name: Name) -> bool {
        let is_public = || {
            let function = checker::signature(self.db, module, name)?.as_forall().1.as_function()?;
            let ty = function
                .parameters
                .first()?
                .ty
                .without_aliases()
                .name()
                .filter(|ty| ty.module == module.name(self.db))?;
            Some(syntax(self.db, module).type_declaration(ty.name)?.visibility == Visibility::Public)
        };
        ["show", "==", "cmp"].contains(&name.stem.as_str()) && is_public() == Some(true)
    }

    pub(super) fn unused_functions(&self, module: Module) -> Vec<Diagnostic> {
        let is_private_function = |written: &&Definition| {
            let Definition { name, is_public, is_added, body, .. } = written;
            let is_entry =
                *name == Name::plain("main") || CALLED_FROM_OUTSIDE.iter().any(|start| name.stem.starts_with(start));
            let is_special =
                is_entry || is_wrong(*name) || name.is_constructor() || self.workspace.is_implied(module, *is_added);
            !is_public
                && !is_special
                && !self.serves_importers(module, *name)
                && !matches!(body, DefinitionBody::Value(..))
        };
        let (mut private, roots): (Vec<&Definition>, Vec<&Definition>) =
            syntax(self.db, module).definitions().partition(is_private_function);
        let mut pending: Vec<Name> = roots.iter().map(|written| written.name).collect();
        let mut reached: FxHashSet<Name> = pending.iter().copied().collect();
        while let Some(name) = pending.pop() {
            let own = self
                .items_used(module, name)
                .filter(|(home, used)| *home == module && syntax(self.db, module).definition(*used).is_some());
            pending.extend(own.map(|(_, used)| used).filter(|used| reached.insert(*used)));
        }
        private.retain(|written| {
            let shows_result = written.name.stem == "show" && self.prints_result(module);
            !reached.contains(&written.name) && !shows_result
        });
        let warning = |written: &Definition| {
            Diagnostic::new(written.span, format!("the private function `{}` is never used", written.name))
                .with_note("if that is meant, make it `pub`, or start its name with `_`")
        };
        if self.has_c(module) { Vec::new() } else { private.into_iter().map(warning).collect() }
    }

    /// Whether the module has a `main` whose result is shown.
    fn prints_result(&self, module: Module) -> bool {
        let main = self.workspace.has_main(module).then(|| checker::signature(self.db, module, Name::plain("main")));
        let function = main.flatten().and_then(|ty| ty.as_forall().1.as_function());
        function.is_some_and(|main| !builtin::is(&main.result.without_aliases(), "unit"))
    }

    /// An imported module, and those that it exports.
    fn exported_with(&self, imported: Module) -> Vec<Module> {
        let (mut all, mut next) = (vec![imported], 0);
        while let Some(module) = all.get(next).copied() {
            let exported = module.imports(self.db).iter().filter(|import| import.is_public).map(|import| import.module);
            all.extend(exported.filter(|inner| !all.contains(inner)).collect::<Vec<Module>>());
            next += 1;
        }
        all
    }

    pub(super) fn unused_imports(&self, module: Module) -> Vec<Diagnostic> {
        let definitions = syntax(self.db, module).definitions();
        let used: FxHashSet<Module> =
            definitions.flat_map(|written| self.items_used(module, written.name)).map(|(home, _)| home).collect();
        let imports = &header(self.db, module).imports;
        let names =
            tokens(self.db, module).names().filter(|(_, span)| imports.iter().all(|import| import.span != *span));
        let stems: FxHashSet<Symbol> = names.map(|(name, _)| name.stem).collect();
        // The checker notes no types or fixities, nor what the start of a program needs, so their names must do.
        let serves_start =
            |stem: &Symbol| stem.starts_with("default-") || (*stem == "show" && self.prints_result(module));
        let is_needed = |other: &Module| {
            used.contains(other)
                || self.has_c(*other)
                || declarations(self.db, *other).types.keys().any(|ty| stems.contains(ty))
                || header(self.db, *other).fixities.iter().any(|(operator, _)| stems.contains(operator))
                || scope::items(self.db, *other).keys().any(serves_start)
        };
        let unused = imports.iter().filter(|written| {
            let found = module.imports(self.db).iter().find(|import| import.names.contains(&written.module));
            let is_silenced =
                written.is_public || written.alias.is_some_and(|alias| alias.starts_with('_')) || self.has_c(module);
            !is_silenced && found.is_some_and(|import| !self.exported_with(import.module).iter().any(is_needed))
        });
        unused
            .map(|written| Diagnostic::new(written.span, format!("nothing from `{}` is used", written.module)))
            .collect()
    }
}
