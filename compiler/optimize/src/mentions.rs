//! Which definitions mention which, kept up to date while they are optimized.
//!
//! A function that has been inlined into all its callers is dead. Counting mentions finds that at once, so its memory is freed
//! while it is still in the cache, and serves for the next definition. Dead cycles stay until the end.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Definition, Expr, GlobalName, Program, strongly_connected};

/// Definitions go by their index in the program. A definition's mentions of itself are left out.
pub(crate) struct Mentions {
    indices: FxHashMap<GlobalName, usize>,
    /// What the program needs whether or not anything mentions it.
    pub roots: Vec<usize>,
    /// For each definition, those that it mentions.
    mentioned: Vec<Vec<usize>>,
    /// How often each definition is in those lists.
    counts: Vec<usize>,
}

impl Mentions {
    pub fn new(program: &Program) -> Mentions {
        let names = program.definitions.iter().map(|definition| definition.global.name);
        let indices: FxHashMap<GlobalName, usize> = names.zip(0..).collect();
        let hooks = program.hook_support.iter().flat_map(|hooks| [hooks.leave, hooks.protect, hooks.interrupt]);
        let setup = program.foreign.iter().filter_map(|foreign| foreign.setup);
        let roots = hooks.chain(setup).chain([program.main]).map(|name| indices[&name]).collect();
        let count = program.definitions.len();
        let mut mentions = Mentions { indices, roots, mentioned: vec![Vec::new(); count], counts: vec![0; count] };
        mentions.update(&Vec::from_iter(0..count), &program.definitions);
        mentions
    }

    /// The mentions in the body of the definition `owner`.
    pub fn in_term(&self, body: &Expr, owner: usize) -> Vec<usize> {
        let mut found = Vec::new();
        body.for_each(&mut |expr| {
            if let Expr::Global(global) = expr {
                found.extend(self.indices.get(&global.name).filter(|index| **index != owner));
            }
        });
        found
    }

    /// The definitions that mention each other, each group after those that it mentions.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        strongly_connected(&self.mentioned)
    }

    pub fn used_once(&self) -> FxHashSet<GlobalName> {
        self.indices.iter().filter(|(_, index)| self.counts[**index] == 1).map(|(name, _)| *name).collect()
    }

    /// Reads the `changed` definitions again. Gives those that have lost their last mention.
    pub fn update(&mut self, changed: &[usize], definitions: &[Definition]) -> Vec<usize> {
        let (mut gone, mut dead) = (Vec::new(), Vec::new());
        for &index in changed {
            let found = self.in_term(&definitions[index].body, index);
            found.iter().for_each(|other| self.counts[*other] += 1);
            gone.extend(std::mem::replace(&mut self.mentioned[index], found));
        }
        while let Some(index) = gone.pop() {
            self.counts[index] -= 1;
            if self.counts[index] == 0 && !self.roots.contains(&index) {
                gone.append(&mut self.mentioned[index]);
                dead.push(index);
            }
        }
        dead
    }
}
