//! Finding the code that exists twice because of rule LAM-DUP.

use rustc_hash::FxHashSet;
use tancho_core::Program;
use tancho_syntax::Symbol;

use super::{Job, Mode, Translator};
use crate::explain::Users;
use tancho_flow::{self as flow, FunctionId};

pub struct Duplication {
    pub program: flow::Program,
    /// The direct translations of code that has a CPS translation too.
    pub duplicates: FxHashSet<FunctionId>,
    /// The entries through which a known function is called as a closure.
    pub wrappers: FxHashSet<FunctionId>,
    /// The names of a function and of a constructor, for each place where a cell is reused.
    pub reused: Vec<(Symbol, Symbol)>,
}

pub fn duplication(program: &Program, users: Users) -> Result<Duplication, String> {
    let analysis = users.analysis(program);
    let mut translator = Translator::new(program, &analysis, false);
    let (program, mut duplicates, mut wrappers) = (translator.run()?, FxHashSet::default(), FxHashSet::default());
    for (job, (id, _)) in &translator.ids {
        let in_cps = match *job {
            Job::Known(index, Mode::Direct, version) => Job::Known(index, Mode::Cps, version),
            Job::Closure(parameters, body, Mode::Direct) => Job::Closure(parameters, body, Mode::Cps),
            Job::Handle(handler, Mode::Direct) => Job::Handle(handler, Mode::Cps),
            Job::Clause(handler, operation, Mode::Direct) => Job::Clause(handler, operation, Mode::Cps),
            Job::Wrapper(..) => {
                wrappers.insert(*id);
                continue;
            }
            _ => continue,
        };
        if translator.ids.get(&in_cps).is_some_and(|(_, is_made)| *is_made) {
            duplicates.insert(*id);
        }
    }
    Ok(Duplication { program, duplicates, wrappers, reused: translator.reused })
}
