//! Inference for one group of definitions. Each rule checks a piece of syntax against an expected type, which may be
//! unknown, and gives its core. The effect is that of the innermost [`effect::Frame`].

mod assignment;
mod attempts;
mod block;
mod call;
mod coerce;
mod decision;
mod deferred;
mod definition;
mod derive;
mod effect;
mod entry;
mod errors;
mod expression;
mod finish;
mod function;
mod handler;
mod harness;
mod implicit;
mod inspection;
mod lazy;
mod list;
mod locals;
mod missing;
mod names;
mod noting;
mod overload;
mod parameterized;
mod pattern;
mod rank;
mod recovery;
mod statements;
mod termination;
mod widening;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tancho_core::types::{Sort, Type};
use tancho_core::{Expr, Var};
use tancho_syntax::{Name, Span, ast};

pub(crate) use definition::is_annotated;
pub use definition::{Checked, definition, inspect, signature};
pub(crate) use derive::is_derived;
pub(crate) use entry::entry;
pub use harness::Purpose;
pub(crate) use harness::harness;
pub use inspection::{Inspection, Meaning};
pub(crate) use statements::{checked_statements, kept_items};

use self::attempts::Strategy;
use crate::convert::{Converter, Somes, Unbound, Variable};
use crate::declarations::declarations;
use crate::kinds::KindSolver;
use crate::module::{Module, Origin, Syntax};
use crate::notes::Notes;
use crate::releases::Release;
use crate::scope::{TypeScope, Types, ValueScope};
use crate::trace::Trace;
use crate::unify::Solver;
use crate::{Db, Outcome};

#[derive(Clone)]
struct Typed {
    expr: Expr,
    ty: Type,
    /// An annotation gave the type, so a `forall` in it stays where nothing asks for an instance.
    is_rigid: bool,
}

impl Typed {
    fn new(expr: Expr, ty: Type) -> Typed {
        Typed { expr, ty, is_rigid: false }
    }
}

struct Checker<'db> {
    db: &'db Db,
    module: Module,
    /// The definition being checked.
    name: Name,
    is_annotated: bool,
    release: Release,
    /// Whether the library's types are those of Koka 3.1.
    is_narrowed: bool,
    strategy: Strategy,
    /// Whether [`Strategy::PolymorphicRecursion`] would have made a difference so far.
    has_partial_annotation: bool,
    /// Whether checking has gone on after an error, so that some types lack what that code would have told.
    has_failed: bool,
    syntax: Arc<Syntax>,
    values: ValueScope<'db>,
    types: TypeScope<'db>,
    own_types: &'db Types,
    solver: Solver,
    kinds: KindSolver,
    type_variables: Vec<Variable>,
    locals: locals::Locals,
    /// What stands for each definition of the group until it is generalized.
    members: FxHashMap<Name, Var>,
    /// The definitions of this module that the present one uses.
    uses: Vec<Name>,
    frames: Vec<effect::Frame>,
    trace: Trace,
    notes: Notes,
    deriving: derive::Deriving,
    deferred: deferred::Queue,
    heap_reads: Vec<effect::HeapRead>,
    isolated_heaps: Vec<Type>,
    /// Those that a `mask` names.
    masked_heaps: Vec<Type>,
    /// The `rcontext`s of shallow handlers, each with the type at which `finalize` takes it.
    finalized_contexts: FxHashMap<Var, Type>,
    termination: termination::Termination,
    pending: finish::Pending,
    /// The hole of the innermost `ctx`.
    hole: Option<Var>,
    /// For each definition, the head and the type of each local function that has no result annotation.
    local_functions: FxHashMap<Name, Vec<(Span, Type)>>,
    inspector: Option<inspection::Inspector>,
}

impl<'db> Checker<'db> {
    fn new(db: &'db Db, module: Module, name: Name, syntax: Arc<Syntax>) -> Self {
        Checker {
            db,
            module,
            name,
            is_annotated: false,
            release: Release::Koka31,
            is_narrowed: module.origin(db) == Origin::User,
            strategy: Strategy::Usual,
            has_partial_annotation: false,
            has_failed: false,
            syntax,
            values: ValueScope::new(db, module),
            types: TypeScope::new(db, module),
            own_types: &declarations(db, module).types,
            solver: Solver::default(),
            kinds: KindSolver::default(),
            type_variables: Vec::new(),
            locals: locals::Locals::default(),
            members: FxHashMap::default(),
            uses: Vec::new(),
            frames: Vec::new(),
            trace: Trace::default(),
            notes: Notes::default(),
            deriving: derive::Deriving::default(),
            deferred: deferred::Queue::default(),
            heap_reads: Vec::new(),
            isolated_heaps: Vec::new(),
            masked_heaps: Vec::new(),
            finalized_contexts: FxHashMap::default(),
            termination: termination::Termination::default(),
            pending: finish::Pending::default(),
            hole: None,
            local_functions: FxHashMap::default(),
            inspector: None,
        }
    }

    fn read_as_koka32(&mut self) {
        (self.release, self.is_narrowed) = (Release::Koka32, false);
    }

    fn converter(&mut self, unbound: Unbound) -> Converter<'_> {
        let (kinds, variables, solver) = (&mut self.kinds, &mut self.type_variables, Some(&mut self.solver));
        let somes = if self.strategy == Strategy::PolymorphicAliases { Somes::Polymorphic } else { Somes::Unknown };
        Converter { scope: &self.types, own: self.own_types, kinds, variables, unbound, solver, nested: 0, somes }
    }

    /// The type in an annotation inside a function. Variables that are not in scope stand for whatever fits.
    fn annotation(&mut self, ty: &ast::Type) -> Outcome<Type> {
        let outer = self.type_variables.len();
        let converted = self.converter(Unbound::Flexible).value(ty);
        self.type_variables.truncate(outer);
        converted
    }

    fn fresh(&mut self) -> Type {
        self.solver.fresh(Sort::Value)
    }

    fn unify(&mut self, found: &Type, expected: &Type, span: Span) -> Outcome<()> {
        self.solver.attempt(found, expected).map_err(|mismatch| self.mismatch(mismatch, found, expected, span))
    }

    /// Runs `check` in a scope of its own: the names and the levels that it adds end with it.
    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let (locals, level, type_variables) = (self.locals.clone(), self.solver.level, self.type_variables.len());
        let outcome = check(self);
        (self.locals, self.solver.level) = (locals, level);
        self.type_variables.truncate(type_variables);
        outcome
    }

    /// Runs `check` one level deeper, so that what it leaves unknown can be generalized.
    fn deeper<T>(&mut self, check: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.scoped(|this| {
            this.solver.level += 1;
            check(this)
        })
    }

    /// Runs `check` on the code of a function or a handler that stands at `span`.
    fn in_body<T>(&mut self, name: Option<Name>, span: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.trace.enter(name, span);
        let outcome = check(self);
        self.trace.current = outer;
        outcome
    }

    /// Runs `check`, and undoes its unifications.
    fn trial<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let snapshot = self.solver.snapshot();
        let outcome = check(self);
        self.solver.rollback(snapshot);
        outcome
    }
}
