//! Whether a polymorphic value may hide state whose type has a given type variable.
//!
//! Only code that runs at a type can make state of that type. So the search follows the variable through type
//! applications: from `a` in `make<list<a>>()` to the parameter of `make`, and on through its body.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::{Shape, Type, TypeVar, builtin};
use tancho_core::{Definition, Expr, GlobalName, Var};
use tancho_syntax::lazy::{Helper, LAZY_MODULE};

use crate::escape::outlives_scope;

pub(super) struct StateSearch<'a> {
    definitions: &'a [Definition],
    globals: FxHashMap<GlobalName, &'a Expr>,
    /// The polymorphic local values.
    locals: FxHashMap<&'a Var, &'a Expr>,
    /// Whether any code of the program may hide state of a polymorphic type.
    is_anywhere: OnceCell<bool>,
}

/// What the code does at the types that the search follows.
#[derive(Default)]
struct Findings<'a> {
    /// Code, each with a variable to follow in it.
    pending: Vec<(&'a Expr, TypeVar)>,
    has_escaping_var: bool,
    has_delay: bool,
    has_lazy_constructor: bool,
    /// It makes a reference or performs an operation, as a `delay` may.
    has_state: bool,
    /// It does so with no effect but `exn` and `div`, as even a lazy constructor may.
    has_pure_state: bool,
    /// It runs code that the search cannot name, such as a polymorphic parameter.
    is_incomplete: bool,
}

impl<'a> Findings<'a> {
    fn hides_state(&self) -> bool {
        self.has_escaping_var
            || (self.has_delay && self.has_state)
            || (self.has_lazy_constructor && self.has_pure_state)
    }

    /// Goes on in a polymorphic value, with each variable whose argument is followed.
    fn enter(&mut self, value: Option<&'a Expr>, arguments: &[Type], is_followed: &dyn Fn(&Type) -> bool) {
        let Some(Expr::TypeLambda(variables, body)) = value else {
            self.is_incomplete = true;
            return;
        };
        let followed = variables.iter().zip(arguments).filter(|(_, argument)| is_followed(argument));
        self.pending.extend(followed.map(|(variable, _)| (&**body, *variable)));
    }
}

impl<'a> StateSearch<'a> {
    pub fn new(definitions: &'a [Definition]) -> Self {
        let mut locals = FxHashMap::default();
        let mut bind = |var: &'a Var, value: &'a Expr| {
            if matches!(*var.ty, Shape::Forall(..)) {
                locals.insert(var, value);
            }
        };
        for definition in definitions {
            definition.body.for_each(&mut |expr| match expr {
                Expr::Let(var, value, _) => bind(var, value),
                Expr::LetRec(functions, _) => functions.iter().for_each(|(var, function)| bind(var, function)),
                _ => {}
            });
        }
        let globals = definitions.iter().map(|each| (each.global.name, &each.body)).collect();
        StateSearch { definitions, globals, locals, is_anywhere: OnceCell::new() }
    }

    pub fn may_hide_state(&self, value: &'a Expr, variable: TypeVar) -> bool {
        let (mut found, mut seen) = (Findings::default(), FxHashSet::default());
        found.pending.push((value, variable));
        while let Some((code, variable)) = found.pending.pop() {
            if seen.insert((std::ptr::from_ref(code), variable)) {
                let wanted = Type::from(variable);
                code.for_each(&mut |expr| self.visit(expr, &|ty| ty.any(&mut |part| *part == wanted), &mut found));
            }
        }
        // The unknown code may also be the one that makes the state of a `delay` in sight.
        found.hides_state() || (found.is_incomplete && *self.is_anywhere.get_or_init(|| self.search_everywhere()))
    }

    fn search_everywhere(&self) -> bool {
        let mut found = Findings::default();
        for definition in self.definitions.iter().filter(|each| each.global.name.module != "std/core/delayed") {
            definition.body.for_each(&mut |expr| self.visit(expr, &Type::has_variables, &mut found));
        }
        found.hides_state()
    }

    fn visit(&self, expr: &'a Expr, is_followed: &dyn Fn(&Type) -> bool, found: &mut Findings<'a>) {
        match expr {
            Expr::TypeApply(function, types) if types.iter().any(is_followed) => match &**function {
                Expr::Global(global) => self.visit_global(global.name, types, is_followed, found),
                other => found.enter(other.as_var().and_then(|var| self.locals.get(var).copied()), types, is_followed),
            },
            Expr::Mutable(var, _, scope) if is_followed(var.content_type()) => {
                found.has_escaping_var |= outlives_scope(var, scope)
            }
            // A `var` that is lent, as `modify` lends a reference.
            Expr::Lambda(lambda) => {
                let mut lent = lambda.parameters.iter().filter(|var| builtin::is(&var.ty, "local-var"));
                found.has_escaping_var |=
                    lent.any(|var| is_followed(var.content_type()) && outlives_scope(var, &lambda.body));
            }
            Expr::Perform(perform) if perform.effect.name.module != "std/core/exn" => {
                let is_polymorphic = perform.type_arguments.iter().any(is_followed);
                let gives_state = is_polymorphic || is_followed(&perform.label);
                found.has_state |= gives_state;
                found.has_pure_state |= gives_state && !perform.effect.is_in_rows();
                found.is_incomplete |= is_polymorphic;
            }
            Expr::Construct(construct) => found.is_incomplete |= construct.existentials.iter().any(is_followed),
            _ => {}
        }
    }

    fn visit_global(
        &self,
        name: GlobalName,
        types: &[Type],
        is_followed: &dyn Fn(&Type) -> bool,
        found: &mut Findings<'a>,
    ) {
        match (&*name.module, &*name.name.stem) {
            // The computation of `once` is total, and `memo` has none.
            ("std/core/delayed", stem) => found.has_delay |= stem == "delay",
            ("std/core/types", "ref") | ("std/async/task", "@new") => found.has_state = true,
            ("std/os/task", "lvar") => (found.has_state, found.has_pure_state) = (true, true),
            // The bodies of the lazy constructors run at this type too, though only a `match` names them.
            (LAZY_MODULE, "@suspend") => {
                found.has_lazy_constructor = true;
                let run = types[0].name().map(|ty| GlobalName { module: ty.module, name: Helper::Run.name(ty.name) });
                if let Some(Expr::TypeLambda(variables, body)) = run.and_then(|run| self.globals.get(&run)) {
                    found.pending.extend(variables.iter().map(|variable| (&**body, *variable)));
                }
            }
            _ => found.enter(self.globals.get(&name).copied(), types, is_followed),
        }
    }
}
