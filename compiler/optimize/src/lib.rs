//! The passes from core to core. Each keeps the program well typed.
//!
//! Definitions are optimized one at a time, each after those that it uses, so a body is already small when it is
//! inlined. Those that the program still needs are then finished. [`optimize_definition`] and [`finish_definition`]
//! have the order of the passes.

mod callees;
mod clauses;
mod elimination;
mod exits;
mod handlers;
pub mod instrument;
mod library;
mod local_functions;
mod loops;
mod mentions;
mod occurrences;
mod recursion;
mod simplify;

use tancho_core::{Definition, HookSupport, Program};

use library::Library;
use mentions::Mentions;

/// How often passes that help each other may repeat.
const MOST_ROUNDS: usize = 12;

/// Called after each pass with its name and its result, to check them.
pub type Inspector<'a> = &'a mut dyn FnMut(&str, &Definition) -> Result<(), String>;

/// What every program gets: each clause is classified by its body.
pub fn prepare(program: &mut Program) {
    let hooks = program.hook_support.as_ref();
    program.definitions.iter_mut().for_each(|definition| _ = clauses::classify(&mut definition.body, hooks));
}

pub fn optimize(program: &mut Program, inspect: Inspector) -> Result<(), String> {
    let mut mentions = Mentions::new(program);
    let mut library = Library::new(mentions.used_once());
    let hooks = program.hook_support.as_ref();
    for group in mentions.groups() {
        for index in &group {
            optimize_definition(&mut Work::new(&mut program.definitions[*index], &library, hooks, inspect))?;
        }
        let dead = mentions.update(&group, &program.definitions);
        group.iter().for_each(|index| library.add(&mut program.definitions[*index], group.len() > 1));
        dead.into_iter().for_each(|index| library.remove(program.definitions[index].global.name));
    }
    let (mut pending, mut is_reached) = (mentions.roots.clone(), vec![false; program.definitions.len()]);
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_reached[index], true) {
            let definition = &mut program.definitions[index];
            library.restore(definition);
            finish_definition(&mut Work::new(definition, &library, hooks, inspect))?;
            pending.extend(mentions.in_term(&definition.body, index));
        }
    }
    let mut is_reached = is_reached.into_iter();
    program.definitions.retain(|_| is_reached.next() == Some(true));
    program.is_optimized = true;
    Ok(())
}

/// Leaves a definition in the form in which others may inline it.
fn optimize_definition(work: &mut Work) -> Result<(), String> {
    work.repeat(CLEAN_UP)?;
    // Only now are the handlers known that library functions install, and their clauses classified.
    if work.run(&SPECIALIZE_HANDLERS)? {
        work.repeat(CLEAN_UP)?;
    }
    work.drop_dead_code();
    Ok(())
}

/// What would only make a definition worse to inline. A copy gets the same as part of the definition where it lands.
fn finish_definition(work: &mut Work) -> Result<(), String> {
    while work.run(&ELIMINATE_HANDLERS)? {
        work.inlining = simplify::budget(&work.definition.body);
        work.repeat(CLEAN_UP)?;
        work.drop_dead_code();
    }
    if work.run(&UNFOLD_RECURSION)? {
        work.run(&SIMPLIFY)?;
        work.drop_dead_code();
    }
    Ok(())
}

/// These help each other: inlining shows that a call is the last step, and a function that became a loop can be inlined.
const CLEAN_UP: (Pass, &[Pass]) =
    (SIMPLIFY, &[MAKE_LOOPS, REMOVE_LOCAL_FUNCTIONS, CLASSIFY_CLAUSES, DISSOLVE_HANDLERS]);

/// Its function gives whether it changed anything.
struct Pass(&'static str, fn(&mut Work) -> bool);

const SIMPLIFY: Pass =
    Pass("simplification", |work| simplify::simplify(&mut work.definition.body, work.library, &mut work.inlining));
const MAKE_LOOPS: Pass = Pass("loop conversion", |work| loops::make_loops(work.definition));
const CLASSIFY_CLAUSES: Pass =
    Pass("clause classification", |work| clauses::classify(&mut work.definition.body, work.hooks));
const SPECIALIZE_HANDLERS: Pass = Pass("handler specialization", |work| {
    handlers::specialize(&mut work.definition.body, work.library, &mut work.copying)
});
const REMOVE_LOCAL_FUNCTIONS: Pass =
    Pass("removal of local functions", |work| local_functions::remove(&mut work.definition.body));
const DISSOLVE_HANDLERS: Pass =
    Pass("removal of local handlers", |work| exits::dissolve(&mut work.definition.body, work.library));
const ELIMINATE_HANDLERS: Pass = Pass("handler elimination", |work| {
    elimination::eliminate(&mut work.definition.body, work.library, &mut work.converting)
});
const UNFOLD_RECURSION: Pass = Pass("unfolding", |work| recursion::unfold(work.definition));

/// One definition on its way through the passes.
struct Work<'a> {
    definition: &'a mut Definition,
    library: &'a Library,
    hooks: Option<&'a HookSupport>,
    inspect: Inspector<'a>,
    /// How much inlining, specialization and elimination may each still add to it.
    inlining: usize,
    copying: usize,
    converting: usize,
}

impl<'a> Work<'a> {
    fn new(
        definition: &'a mut Definition,
        library: &'a Library,
        hooks: Option<&'a HookSupport>,
        inspect: Inspector<'a>,
    ) -> Self {
        let (inlining, copying) = (simplify::budget(&definition.body), handlers::BUDGET);
        Work { definition, library, hooks, inspect, inlining, copying, converting: elimination::BUDGET }
    }

    fn run(&mut self, Pass(name, run): &Pass) -> Result<bool, String> {
        let has_changed = run(self);
        (self.inspect)(name, self.definition).map(|()| has_changed)
    }

    /// Runs `first` and then the `others`, until all have seen the same term and left it alone.
    fn repeat(&mut self, (first, others): (Pass, &[Pass])) -> Result<(), String> {
        let mut have_settled = false;
        for _ in 0..MOST_ROUNDS {
            let has_changed = self.run(&first)?;
            // The others have already seen this very term.
            if have_settled && !has_changed {
                break;
            }
            have_settled = others.iter().try_fold(true, |is_same, pass| self.run(pass).map(|now| is_same && !now))?;
            if have_settled && !has_changed {
                break;
            }
        }
        Ok(())
    }

    fn drop_dead_code(&mut self) {
        occurrences::Occurrences::default().analyze(&mut self.definition.body);
    }
}
