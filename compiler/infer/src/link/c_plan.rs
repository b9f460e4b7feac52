//! Deciding how each `extern` of the user is done, and finding what its C needs of the Koka program in turn.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::foreign::{CType, Export, Extern, Foreign, MOST_CALLBACK_PARAMETERS, Signature, c_name, c_prefix};
use tancho_core::types::{Shape, Type, builtin};
use tancho_core::{Definition, Expr, Global, GlobalName, Inlining, Var};
use tancho_syntax::ast::{self, CCode, DefinitionBody};
use tancho_syntax::{Diagnostic, Name, Symbol};

use super::c_text::{self, Imported, Names, is_identifier_part};
use super::c_types::{Gathered, Types};
use super::{c_calls, c_setup};
use crate::generated::Form;
use crate::module::{Module, Origin, reachable, syntax};
use crate::report::Report;
use crate::{Db, Sources, checker, primitives, scope};

/// C may always use the types of these.
const CORE_MODULES: [&str; 2] = ["std/core/types", "std/core/exn"];
/// C makes a function with one of these.
const FUNCTION_MAKERS: [&str; 2] = ["kk_function_alloc_as", "kk_define_static_function"];

pub(super) struct Planner<'db> {
    db: &'db Db,
    sources: &'db dyn Sources,
    types: Types<'db>,
    /// C keeps its state between the entries of a REPL, so all the `extern`s of a module must share one library.
    pub takes_whole_modules: bool,
    /// Whether the program reaches any `extern` of the user.
    pub is_used: bool,
    imported: FxHashMap<Module, Imported>,
    /// By their keys, and each with its type.
    externs: BTreeMap<String, (Extern, Type)>,
    exports: BTreeMap<String, (Export, Global)>,
    closures: BTreeMap<String, Signature>,
    gathered: Gathered,
}

impl<'db> Planner<'db> {
    pub fn new(db: &'db Db, sources: &'db dyn Sources, root: Module) -> Self {
        let (imported, externs, exports, closures, gathered) = Default::default();
        let (types, takes_whole_modules, is_used) = (Types { db, root }, false, false);
        Planner { db, sources, types, takes_whole_modules, is_used, imported, externs, exports, closures, gathered }
    }

    fn module(&self, name: Symbol) -> Module {
        reachable(self.db, self.types.root)[&name]
    }

    /// These and the user's modules that they import, each after its imports, with their C read.
    fn read_with_imports(&mut self, roots: impl IntoIterator<Item = Module>) -> Vec<Module> {
        let modules = user_modules(self.db, roots);
        for module in &modules {
            self.imported.entry(*module).or_insert_with(|| c_text::read(self.db, self.sources, *module));
        }
        modules
    }

    /// The definition of an `extern` that has code for C.
    pub fn definition(&mut self, module: Module, written: &ast::Definition) -> Option<Definition> {
        let DefinitionBody::Extern { c: Some(c), borrowed, .. } = &written.body else { return None };
        let name = GlobalName { module: module.name(self.db), name: written.name };
        let ty = checker::signature(self.db, module, written.name)?.without_aliases();
        let signature = self.types.signature(&ty, borrowed);
        let is_call = !c.is_inline && ty.as_forall().1.as_function().is_some();
        let code = if is_call { spelled_call(&c.text, signature.parameters.len()) } else { c.text.clone() };
        self.is_used = true;
        let body = c_calls::without_c(self.types, &code, &signature, &ty).unwrap_or_else(|| {
            let is_wrapped = !(is_call && self.is_in_library(module, c, &signature));
            let (key, line) = (name.to_string(), syntax(self.db, module).position(c.span).0);
            let call = c_calls::foreign_call(&key, &signature, is_wrapped);
            let body = c_calls::abstracted(&ty, |arguments, result| c_calls::call(call, &signature, arguments, result));
            let (code, span) = (if is_wrapped { code } else { c.text.clone() }, written.span);
            let own = Extern { name: name.name, module: name.module, span, line, code, signature, call };
            self.externs.insert(key, (own, ty.clone()));
            body
        });
        let inlining = if written.inlining == Inlining::Never { Inlining::Never } else { Inlining::Always };
        Some(Definition { global: Global { name, ty }, inlining, body })
    }

    /// Whether `c "name"` can do without a compiler. If the module has C of its own, that may declare the function, and
    /// C then converts the arguments; but it cannot convert an `int`.
    fn is_in_library(&mut self, module: Module, c: &CCode, signature: &Signature) -> bool {
        let is_name = !c.text.is_empty() && c.text.chars().all(is_identifier_part) && !c.text.starts_with("kk_");
        if !is_name || !c_calls::is_plain(signature) {
            return false;
        }
        let visible = self.read_with_imports([module]);
        let has_int =
            signature.parameters.iter().map(|each| each.0).chain([signature.result]).any(|ty| ty == CType::Integer);
        let own = &self.imported[&module];
        own.errors.is_empty()
            && (has_int || !own.has_text())
            && !visible.iter().any(|each| self.imported[each].names.has(&c.text))
    }

    fn wrapped(&self) -> impl Iterator<Item = &(Extern, Type)> {
        self.externs.values().filter(|(each, _)| each.call.is_wrapped)
    }

    /// Finds what the C of the `extern`s so far needs. Gives whether the program must be linked again with [`Self::setup`].
    pub fn grow(&mut self, has_setup: bool) -> Result<bool, Vec<Report>> {
        if self.externs.is_empty() {
            return Ok(false);
        }
        let owners: Vec<Module> = self.wrapped().map(|(each, _)| self.module(each.module)).collect();
        let (db, modules) = (self.db, self.read_with_imports(owners));
        if let Some(module) = modules.iter().find(|module| !self.imported[*module].errors.is_empty()) {
            return Err(Report::all(*module, self.imported[module].errors.clone()));
        }
        for module in &modules {
            if self.takes_whole_modules && self.imported[module].has_text() {
                syntax(db, *module).definitions().for_each(|written| _ = self.definition(*module, written));
            }
        }
        let mut inline = Names::default();
        self.wrapped().for_each(|(each, _)| inline.add(&each.code));
        let names: Vec<&Names> = modules.iter().map(|module| &self.imported[module].names).chain([&inline]).collect();
        let is_defined = |name: &str| names.iter().any(|each| each.defined.contains(name));
        let used = names.iter().flat_map(|each| &each.used).filter(|name| name.starts_with("kk_") && !is_defined(name));
        let used: FxHashSet<String> = used.cloned().collect();
        let before = (self.exports.len(), self.closures.len(), self.gathered.open_constructors.len());
        let mut all: Vec<Module> = reachable(db, self.types.root).values().copied().collect();
        all.sort_by_key(|module| module.name(db).as_str());
        for module in all {
            let prefix = c_prefix(module.name(db));
            let rests: FxHashSet<&str> = used.iter().filter_map(|name| name.strip_prefix(&prefix)).collect();
            let is_named = !rests.is_empty() && module.origin(db) != Origin::User;
            if is_named || modules.contains(&module) || CORE_MODULES.contains(&module.name(db).as_str()) {
                self.types.gather_module(module, &mut self.gathered);
                self.find_exports(module, &rests);
            }
        }
        let types = self.externs.values().map(|(_, ty)| ty).chain(self.exports.values().map(|(_, global)| &global.ty));
        for ty in types {
            // Its own type is not that of a closure.
            let ty = ty.as_forall().1;
            let mut gather = |part: &Type| self.types.gather(part, &mut self.gathered);
            if ty.as_function().is_some() { ty.for_each_part(gather) } else { gather(ty) }
        }
        if FUNCTION_MAKERS.iter().any(|maker| used.contains(*maker)) {
            self.add_closures();
        }
        let after = (self.exports.len(), self.closures.len(), self.gathered.open_constructors.len());
        Ok(!modules.is_empty() && (!has_setup || before != after))
    }

    /// `rests` are the names in the C that start with the module's prefix, without that.
    fn find_exports(&mut self, module: Module, rests: &FxHashSet<&str>) {
        let items = scope::items(self.db, module).values().flatten().filter(|_| !rests.is_empty());
        for item in items.filter(|item| rests.contains(c_name(item.name).as_str())) {
            let name = GlobalName { module: module.name(self.db), name: item.name };
            let own_name = c_prefix(name.module) + &c_name(name.name);
            let (borrowed, code) = written_marks(self.db, module, item.name);
            let is_constructor = item.generated().is_some_and(|each| matches!(each.form, Form::Constructor(_)));
            // An `extern` that calls a C function of its own name does not mean itself.
            let Some(ty) = item.ty(self.db).filter(|_| !is_constructor && code.as_ref() != Some(&own_name)) else {
                continue;
            };
            let ty = ty.without_aliases();
            let (signature, is_value) =
                (self.types.signature(&ty, &borrowed), ty.as_forall().1.as_function().is_none());
            if signature.parameters.len() <= MOST_CALLBACK_PARAMETERS {
                self.exports.insert(own_name, (Export { name, signature, is_value }, Global { name, ty }));
            }
        }
    }

    /// For each function type at which a closure may cross, an `extern` that calls one made in C. Where the type is a
    /// variable on the way, Koka's convention is to box the arguments and the result.
    fn add_closures(&mut self) {
        let Some((first, _)) = self.wrapped().next() else { return };
        let (module, span, line) = (first.module, first.span, first.line);
        for function in std::mem::take(&mut self.gathered.functions) {
            let exact = self.types.signature(&Shape::Function(function).into(), &[]);
            let boxed = Signature { parameters: vec![(CType::Box, false); exact.parameters.len()], result: CType::Box };
            for closure in [exact, boxed].into_iter().filter(|each| each.parameters.len() <= MOST_CALLBACK_PARAMETERS) {
                let key = closure.template_key();
                let parameters = [&[(CType::Function, false)], closure.parameters.as_slice()].concat();
                let operands: String = (1..=parameters.len()).map(|number| format!("#{number}, ")).collect();
                let (result, types) = (closure.result, closure.closure_parameters());
                let code = format!("kk_function_call({result}, {types}, #1, ({operands}_ctx), _ctx)");
                let (name, signature) = (Name::plain("a function made in C"), Signature { parameters, result });
                let call = c_calls::foreign_call(&key, &signature, true);
                let own = Extern { name, module, span, line, code, signature, call };
                self.externs.entry(key.clone()).or_insert((own, builtin::unit()));
                self.closures.insert(key, closure);
            }
        }
    }

    /// Koka keeps the argument for a `^` parameter until the function returns, and a raw pointer may point into it. So
    /// a function that has such pointers gets a last use of those parameters, unless that would spoil a loop.
    pub fn keep_borrowed(&self, definition: &mut Definition) {
        let (name, mut body) = (definition.global.name, &mut definition.body);
        while let Expr::TypeLambda(_, inner) = body {
            body = inner;
        }
        let (Expr::Lambda(lambda), module) = (body, self.module(name.module)) else { return };
        if module.origin(self.db) != Origin::User {
            return;
        }
        let marked = lambda.parameters.iter().zip(written_marks(self.db, module, name.name).0);
        let uses: Vec<Expr> = marked.filter(|each| each.1).map(|(var, _)| primitives::used(var.into())).collect();
        let gives_pointer = &mut |expr: &Expr| matches!(expr, Expr::Apply(..)) && self.types.is_pointer(&expr.ty());
        let is_recursive = &mut |expr: &Expr| matches!(expr, Expr::Global(global) if global.name == name);
        if !uses.is_empty() && lambda.body.any(gives_pointer) && !lambda.body.any(is_recursive) {
            let result = Var::temporary(lambda.result.clone());
            let rest = primitives::sequence(uses.into_iter(), Expr::from(&result));
            lambda.body = Expr::bind(result, std::mem::take(&mut lambda.body), rest);
        }
    }

    pub fn setup(&self) -> Definition {
        let exports = self.exports.values().map(|(export, global)| c_setup::export(global.clone(), export.is_value));
        let samples = self.gathered.open_constructors.iter().map(c_setup::sample);
        let templates = self.closures.iter().map(|(key, closure)| c_setup::template(closure, self.externs[key].0.call));
        let steps = exports.chain(samples).chain(templates).chain([c_setup::invoker()]);
        let name = GlobalName { module: self.types.root.name(self.db), name: Name::plain("@c-setup") };
        let (global, body) = (Global { name, ty: builtin::unit() }, primitives::sequence(steps, Expr::unit()));
        Definition { global, inlining: Inlining::Never, body }
    }

    pub fn finish(mut self, setup: Option<GlobalName>) -> Foreign {
        let modules = user_modules(self.db, [self.types.root]).into_iter().map(|module| {
            self.imported.remove(&module).map_or_else(|| c_text::settings(self.db, module), |imported| imported.module)
        });
        Foreign {
            modules: modules.collect(),
            externs: self.externs.into_values().map(|(each, _)| each).collect(),
            types: self.gathered.types,
            exports: self.exports.into_values().map(|(each, _)| each).collect(),
            closures: self.closures.into_values().collect(),
            setup,
        }
    }
}

/// As in Koka, a function whose name starts with `kk_` also gets the context.
fn spelled_call(function: &str, arity: usize) -> String {
    let context = function.starts_with("kk_").then(|| "kk_context()".to_owned());
    let arguments: Vec<String> = (1..=arity).map(|number| format!("#{number}")).chain(context).collect();
    format!("{function}({})", arguments.join(", "))
}

/// Which parameters of a definition have a `^`, and its C if it is an `extern`.
fn written_marks(db: &Db, module: Module, name: Name) -> (Vec<bool>, Option<String>) {
    let syntax = syntax(db, module);
    match syntax.definition(name).map(|written| &written.body) {
        Some(DefinitionBody::Extern { borrowed, c, .. }) => (borrowed.clone(), c.as_ref().map(|c| c.text.clone())),
        Some(DefinitionBody::Function(function)) => {
            (function.parameters.iter().map(|parameter| parameter.is_borrowed).collect(), None)
        }
        Some(DefinitionBody::Value(..)) => (Vec::new(), None),
        // Koka's accessors and testers borrow the value that they look at.
        None => {
            let generated = scope::item(db, module, name).and_then(scope::Item::generated);
            (vec![generated.is_some_and(|each| matches!(each.form, Form::Accessor(_) | Form::Tester(_)))], None)
        }
    }
}

/// Those of the user among these and their imports, each after its imports.
pub(super) fn user_modules(db: &Db, roots: impl IntoIterator<Item = Module>) -> Vec<Module> {
    fn visit(db: &Db, module: Module, seen: &mut FxHashSet<Module>, order: &mut Vec<Module>) {
        if module.origin(db) == Origin::User && seen.insert(module) {
            module.imports(db).iter().for_each(|import| visit(db, import.module, seen, order));
            order.push(module);
        }
    }
    let (mut seen, mut order) = Default::default();
    roots.into_iter().for_each(|root| visit(db, root, &mut seen, &mut order));
    order
}

/// The error for an `extern` that cannot run.
pub(super) fn without_code(subject: Name, written: &ast::Definition) -> Diagnostic {
    Diagnostic::new(written.span, format!("`{subject}` reaches `{}`, which has no code for C", written.name))
        .with_note("Tancho runs no JavaScript or C#")
}
