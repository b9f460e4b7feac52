//! Which definitions mention which, kept up to date while they are optimized.
//!
//! A function that has been inlined into all its callers is dead. Counting mentions finds that at once, so its memory is freed
//! while it is still in the cache, and serves for the next definition. Dead cycles are left for [`Mentions::reached`].

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Definition, Expr, GlobalName, Program, strongly_connected};

use crate::library::Library;

/// Definitions go by their index in the program. A definition's mentions of itself are left out.
pub(crate) struct Mentions {
    indices: FxHashMap<GlobalName, usize>,
    /// What the program needs whether or not anything mentions it.
    roots: Vec<usize>,
    /// For each definition, those that its body mentions.
    in_bodies: Vec<Vec<usize>>,
    /// The same for its copy in the library, from which inlining may bring a mention back.
    in_templates: Vec<Vec<usize>>,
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
        let (in_bodies, in_templates) = (Vec::new(), vec![Vec::new(); count]);
        let mut mentions = Mentions { indices, roots, in_bodies, in_templates, counts: vec![0; count] };
        for (index, definition) in program.definitions.iter().enumerate() {
            let found = mentions.count_in(&definition.body, index);
            mentions.in_bodies.push(found);
        }
        mentions
    }

    /// Adds the mentions in a term of the definition `owner` to the counts, and gives them.
    fn count_in(&mut self, body: &Expr, owner: usize) -> Vec<usize> {
        let mut found = Vec::new();
        body.for_each(&mut |expr| {
            if let Expr::Global(global) = expr {
                found.extend(self.indices.get(&global.name).filter(|index| **index != owner));
            }
        });
        found.iter().for_each(|index: &usize| self.counts[*index] += 1);
        found
    }

    /// The definitions that mention each other, each group after those that it mentions.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        strongly_connected(&self.in_bodies)
    }

    pub fn used_once(&self) -> FxHashSet<GlobalName> {
        self.indices.iter().filter(|(_, index)| self.counts[**index] == 1).map(|(name, _)| *name).collect()
    }

    /// Takes note of a group that has been optimized. Gives the definitions that nothing can use any more.
    pub fn update(&mut self, group: &[usize], definitions: &[Definition], library: &Library) -> Vec<usize> {
        let (mut gone, mut dead) = (Vec::new(), Vec::new());
        for &index in group {
            let found = self.count_in(&definitions[index].body, index);
            gone.extend(std::mem::replace(&mut self.in_bodies[index], found));
            if let Some(template) = library.get(definitions[index].global.name) {
                self.in_templates[index] = self.count_in(&template.body, index);
            }
        }
        while let Some(index) = gone.pop() {
            self.counts[index] -= 1;
            if self.counts[index] == 0 && !self.roots.contains(&index) {
                gone.extend(self.in_bodies[index].drain(..).chain(self.in_templates[index].drain(..)));
                dead.push(index);
            }
        }
        dead
    }

    /// For each definition, whether the roots lead to it.
    pub fn reached(self) -> Vec<bool> {
        let (mut pending, mut is_reached) = (self.roots, vec![false; self.counts.len()]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_reached[index], true) {
                pending.extend(&self.in_bodies[index]);
            }
        }
        is_reached
    }
}
