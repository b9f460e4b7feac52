//! What the translation must know of the whole program.

mod by_address;
mod captures;
mod closures;
mod open;
mod results;
mod reuse;
mod vectors;

pub(crate) use by_address::ByAddress;
pub(crate) use reuse::{Cell, Version};

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::{Role, Type, TypeName};
use tancho_core::{ClauseKind, Constructor, Effect, Expr, GlobalName, Handler, Lambda, Program, Var};

use tancho_flow::Rep;

pub(crate) fn rep_of(ty: &Type) -> Rep {
    match ty.as_forall().1.name().map(|name| name.role) {
        Some(Role::Immediate) => Rep::Immediate,
        Some(Role::Int64) => Rep::Int64,
        Some(Role::Float64) => Rep::Float64,
        _ => Rep::Value,
    }
}

/// How the direct translation of a function gives its result.
#[derive(Clone, PartialEq)]
pub(crate) enum Returns {
    One(Rep),
    /// The fields of a tuple or a small struct, in registers.
    Fields(Constructor, Vec<Rep>),
}

/// A function that calls can name. It takes its free variables as parameters.
pub(crate) struct Known<'core> {
    pub name: String,
    pub lambda: &'core Lambda,
    pub free: Vec<Var>,
    pub may_capture: bool,
    pub needs_stack: bool,
    /// It always ends in an operation that exits, as `throw` does.
    pub never_returns: bool,
    pub returns: Returns,
}

pub(crate) struct EffectUse {
    /// Its place in the evidence of a node.
    pub index: usize,
    /// For each operation, whether any of its clauses may capture.
    pub captures: Vec<bool>,
    pub has_mask_behind: bool,
}

#[derive(Default)]
pub(crate) struct Analysis<'core> {
    pub functions: Vec<Known<'core>>,
    globals: FxHashMap<GlobalName, usize>,
    locals: FxHashMap<Var, usize>,
    /// The `var`s that live on the heap, because a function other than their own uses them.
    pub cells: FxHashSet<Var>,
    pub ownership: vectors::Ownership<'core>,
    pub reuse: reuse::Reuse<'core>,
    pub effects: FxHashMap<TypeName, EffectUse>,
    handlers: Vec<&'core Handler>,
    /// The resumptions that are known to be plain ones, each with its handler.
    pub resumptions: FxHashMap<Var, &'core Handler>,
    /// The operations of which every clause exits.
    exiting: FxHashSet<(TypeName, usize)>,
    /// For an effect that has just one handler, that one.
    pub sole_handlers: FxHashMap<TypeName, &'core Handler>,
    anything_captures: bool,
    /// A named effect shows in no row, so if one captures then any call may.
    instances_capture: bool,
    /// Code outside the program may call its closures and clauses, so each needs all its entries.
    pub has_other_callers: bool,
    /// Its code may run on a handler stack that has evidence for more effects than these.
    pub has_other_effects: bool,
    /// C may call its closures, as direct code whatever their effects.
    pub has_callbacks: bool,
}

impl<'core> Analysis<'core> {
    pub fn of(program: &'core Program) -> Self {
        let mut analysis = Analysis::extending(Analysis::default(), program);
        analysis.find_exiting();
        analysis.find_sole_handlers();
        analysis
    }

    /// Adds what the program shows to what is assumed of the code outside it.
    fn extending(mut analysis: Self, program: &'core Program) -> Self {
        for definition in &program.definitions {
            definition.body.for_each(&mut |expr| analysis.note_effects(expr, program.hook_support.is_some()));
        }
        analysis.has_callbacks |= program.foreign.as_ref().is_some_and(|foreign| foreign.calls_back());
        analysis.find_functions(program);
        analysis.find_captures();
        analysis.choose_results();
        program.definitions.iter().for_each(|definition| analysis.find_owners(&definition.body));
        if program.is_optimized {
            analysis.reuse = reuse::Reuse::of(&analysis, program);
        }
        analysis
    }

    fn effect_use(&mut self, effect: &Effect) -> &mut EffectUse {
        let index = self.effects.len();
        let first_use = || EffectUse { index, captures: vec![false; effect.operations.len()], has_mask_behind: false };
        self.effects.entry(effect.name).or_insert_with(first_use)
    }

    fn note_effects(&mut self, expr: &'core Expr, has_hooks: bool) {
        match expr {
            Expr::Perform(perform) => _ = self.effect_use(&perform.effect),
            Expr::Handle(handler) if !handler.is_vacant => {
                self.effect_use(&handler.effect);
                self.handlers.push(handler);
                for clause in &handler.clauses {
                    if let ClauseKind::Capturing { resume, is_raw } = &clause.kind
                        && (*is_raw || !has_hooks)
                    {
                        self.resumptions.insert(resume.clone(), handler);
                    }
                }
            }
            _ => {}
        }
    }

    /// Only for a whole program.
    fn find_sole_handlers(&mut self) {
        let mut shared = Vec::new();
        for handler in &self.handlers {
            shared.extend(self.sole_handlers.insert(handler.effect.name, handler).map(|other| other.effect.name));
        }
        shared.iter().for_each(|effect| _ = self.sole_handlers.remove(effect));
    }

    /// The known function that a term names.
    pub fn known(&self, function: &Expr) -> Option<usize> {
        match function.erased() {
            Expr::Global(global) => self.global(global.name),
            Expr::Var(var) => self.local(var),
            _ => None,
        }
    }

    pub fn global(&self, name: GlobalName) -> Option<usize> {
        self.globals.get(&name).copied()
    }

    pub fn local(&self, var: &Var) -> Option<usize> {
        self.locals.get(var).copied()
    }
}

pub(crate) fn has_capturing_clause(handler: &Handler) -> bool {
    handler.clauses.iter().any(|clause| matches!(clause.kind, ClauseKind::Capturing { .. }))
}

/// Whether the action always ends by returning, so that it can be part of the function around it.
pub(crate) fn is_inline(handler: &Handler) -> bool {
    fn exits(expr: &Expr) -> bool {
        let mut found = matches!(expr, Expr::Exit(..));
        if !matches!(expr, Expr::Lambda(_) | Expr::Handle(_)) {
            expr.for_each_child(|child| found = found || exits(child));
        }
        found
    }
    !has_capturing_clause(handler) && !handler.clauses.iter().any(|clause| exits(&clause.body))
}
