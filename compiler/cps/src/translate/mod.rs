//! The translation proper. Each piece of code is a [`Job`], translated when something first needs it.
//!
//! | Code | Parameters, with `k` only in CPS |
//! |---|---|
//! | Known function | handler stack if needed, `k`, arguments, free variables |
//! | Closure `[direct, cps, captured..]` | the closure, handler stack, `k`, arguments |
//! | Continuation `[code, saved..]` | the continuation, handler stack, result |
//! | Clause | handler stack, `k`, the handler's node, arguments |

mod backtraces;
mod builder;
mod call;
mod clause;
mod closure;
mod data;
mod duplication;
mod expression;
mod foreign;
mod handler;
mod perform;
mod primitive;
mod series;
mod stack;
mod support;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Expr, GlobalName, Handler, Program, Var};
use tancho_runtime::control::handlers::{self, NodeKind};
use tancho_syntax::Symbol;

use crate::analysis::{Analysis, ByAddress, Version};
use builder::Builder;
pub use closure::MOST_CAPTURED;
pub use duplication::{Duplication, duplication};
pub use series::Series;
use support::Support;
use tancho_flow::parallel::share_out;
use tancho_flow::{self as flow, Atom, Constant, Function, FunctionId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Mode {
    Direct,
    Cps,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Job<'core> {
    Start,
    Known(usize, Mode, Option<Version>),
    /// The closure entry of a known function.
    Wrapper(usize, Mode),
    Closure(&'core [Var], ByAddress<'core, Expr>, Mode),
    /// Installs a handler and runs its action, directly above a base.
    Handle(ByAddress<'core, Handler>, Mode),
    Return(ByAddress<'core, Handler>),
    Clause(ByAddress<'core, Handler>, usize, Mode),
    Support(Support),
}

const BLOCKS_PER_THREAD: usize = 2000;

/// A kind of indirect call. Code that only such a call can reach waits until the program has one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Demand {
    Closure { arity: usize, mode: Mode },
    Operation { effect: usize, operation: usize, mode: Mode },
}

struct Translator<'core> {
    program: &'core Program,
    analysis: &'core Analysis<'core>,
    functions: Vec<Option<Function>>,
    constants: Vec<Constant>,
    /// Each job's function, and whether it has been queued.
    ids: FxHashMap<Job<'core>, (FunctionId, bool)>,
    /// Each with the name of the definition that it comes from.
    queue: Vec<(Job<'core>, Symbol)>,
    demands: FxHashSet<Demand>,
    waiting: FxHashMap<Demand, Vec<(Job<'core>, Symbol)>>,
    values: FxHashMap<GlobalName, data::TopLevel>,
    clause_captures: FxHashMap<ByAddress<'core, Handler>, Rc<[Var]>>,
    /// The constructors that are made in place, each with the function that does so.
    reused: Vec<(Symbol, Symbol)>,
    global_count: usize,
    counts_captures: bool,
    open_tags: FxHashMap<(Symbol, Symbol), usize>,
    halt: Atom,
    return_frame: Atom,
}

/// Fails if the program passes a limit of the runtime.
pub fn translate(program: &Program, counts_captures: bool) -> Result<flow::Program, String> {
    Translator::new(program, &Analysis::of(program), counts_captures).run()
}

impl<'core> Translator<'core> {
    fn new(program: &'core Program, analysis: &'core Analysis<'core>, counts_captures: bool) -> Self {
        Translator {
            program,
            analysis,
            functions: Vec::new(),
            constants: Vec::new(),
            ids: FxHashMap::default(),
            queue: Vec::new(),
            demands: FxHashSet::default(),
            waiting: FxHashMap::default(),
            values: FxHashMap::default(),
            clause_captures: FxHashMap::default(),
            reused: Vec::new(),
            global_count: 0,
            counts_captures,
            open_tags: FxHashMap::default(),
            halt: Atom::UNIT,
            return_frame: Atom::UNIT,
        }
    }

    fn run(&mut self) -> Result<flow::Program, String> {
        if self.analysis.effects.len() > handlers::MOST_EFFECTS {
            return Err(format!("the program uses more than {} effects, which is the limit", handlers::MOST_EFFECTS));
        }
        let start = self.require(Job::Start, Symbol::new("start"));
        while let Some((job, origin)) = self.queue.pop() {
            let id = self.ids[&job].0;
            self.functions[id.0] = Some(Builder::run(self, id, job, origin));
        }
        share_out(self.functions.iter_mut().flatten().collect(), BLOCKS_PER_THREAD, |functions| {
            functions.for_each(flow::construct_ssa)
        });
        Ok(flow::Program {
            functions: std::mem::take(&mut self.functions),
            constants: std::mem::take(&mut self.constants),
            globals: self.global_count,
            start,
            is_profiled: self.program.is_profiled,
        })
    }

    /// The id of a job's function, which may never be made, and whether it has been queued.
    fn id(&mut self, job: Job<'core>) -> &mut (FunctionId, bool) {
        self.ids.entry(job).or_insert_with(|| {
            self.functions.push(None);
            (FunctionId(self.functions.len() - 1), false)
        })
    }

    fn require(&mut self, job: Job<'core>, origin: Symbol) -> FunctionId {
        let (id, is_queued) = self.id(job);
        let id = *id;
        if !std::mem::replace(is_queued, true) {
            self.queue.push((job, origin));
        }
        id
    }

    /// Like [`Translator::require`], but the function is made only if the program has such a call.
    fn require_on(&mut self, demand: Demand, job: Job<'core>, origin: Symbol) -> FunctionId {
        if self.analysis.has_other_callers || self.demands.contains(&demand) {
            return self.require(job, origin);
        }
        self.waiting.entry(demand).or_default().push((job, origin));
        self.id(job).0
    }

    fn demand(&mut self, demand: Demand) {
        if self.demands.insert(demand) {
            self.waiting.remove(&demand).into_iter().flatten().for_each(|(job, origin)| _ = self.require(job, origin));
        }
    }

    fn constant(&mut self, constant: Constant) -> Atom {
        self.constants.push(constant);
        Atom::Constant(self.constants.len() - 1)
    }

    /// The node below all handlers.
    fn bottom(&mut self) -> Atom {
        let mut fields = vec![Atom::Itself; handlers::EVIDENCE + self.analysis.effects.len()];
        fields[handlers::CONTINUATION..handlers::EVIDENCE].fill(Atom::UNIT);
        self.constant(Constant::Object { tag: NodeKind::Spent.tag(0), fields })
    }
}
