//! Which functions are known, what they capture, and which `var`s need a cell.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Expr, Lambda, Program, Var};

use super::{Analysis, Known, Returns, is_inline};
use tancho_flow::Rep;

impl<'core> Analysis<'core> {
    pub(super) fn find_functions(&mut self, program: &'core Program) {
        for definition in &program.definitions {
            let name = definition.global.name;
            if let Some(lambda) = definition.body.as_lambda() {
                let index = self.add_function(name.to_string(), lambda);
                self.globals.insert(name, index);
            }
            let mut called = FxHashSet::default();
            definition.body.for_each(&mut |expr| match expr {
                Expr::Apply(callee, ..) => called.extend(callee.as_var()),
                Expr::Mask(mask) if mask.behind => {
                    mask.label
                        .name()
                        .and_then(|name| self.effects.get_mut(&name))
                        .into_iter()
                        .for_each(|each| each.has_mask_behind = true);
                }
                _ => {}
            });
            let first = self.functions.len();
            definition.body.for_each(&mut |expr| {
                let mut add = |var: &Var, function: &'core Expr| {
                    let index =
                        function.as_lambda().map(|lambda| self.add_function(format!("{name}.{}", var.name), lambda));
                    self.locals.extend(index.map(|index| (var.clone(), index)));
                };
                match expr {
                    Expr::Let(var, value, _) if called.contains(var) => add(var, value),
                    Expr::LetRec(functions, _) => functions.iter().for_each(|(var, function)| add(var, function)),
                    _ => {}
                }
            });
            self.find_free_variables(first);
            self.find_cells(&definition.body, 0, &mut FxHashMap::default());
        }
    }

    fn add_function(&mut self, name: String, lambda: &'core Lambda) -> usize {
        let returns = Returns::One(Rep::Value);
        self.functions.push(Known {
            name,
            lambda,
            free: Vec::new(),
            may_capture: false,
            needs_stack: false,
            never_returns: false,
            returns,
        });
        self.functions.len() - 1
    }

    /// A function also needs the free variables of the known functions that it uses.
    fn find_free_variables(&mut self, first: usize) {
        let own = self.functions[first..]
            .iter()
            .map(|function| Expr::free_vars([&function.lambda.body], &function.lambda.parameters));
        let own: Vec<Vec<Var>> = own.collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, own) in (first..).zip(&own) {
                let free = self.captured(own.clone());
                has_changed |= free.len() > self.functions[index].free.len();
                self.functions[index].free = free;
            }
        }
    }

    /// The variables to keep for a term that has these free ones.
    pub fn captured(&self, free: Vec<Var>) -> Vec<Var> {
        let mut seen = FxHashSet::default();
        let needed = free
            .iter()
            .flat_map(|var| self.local(var).map_or(std::slice::from_ref(var), |index| &self.functions[index].free));
        needed.filter(|var| seen.insert(var.id)).cloned().collect()
    }

    /// `depth` counts the functions around `expr`, and `depths` has that count for each `var`.
    fn find_cells(&mut self, expr: &Expr, depth: usize, depths: &mut FxHashMap<Var, usize>) {
        match expr {
            Expr::Mutable(var, ..) => _ = depths.insert(var.clone(), depth),
            Expr::Var(var) if depths.contains_key(var) => _ = self.cells.insert(var.clone()),
            Expr::Read(var) | Expr::Write(var, _) if depths.get(var) != Some(&depth) => {
                _ = self.cells.insert(var.clone())
            }
            Expr::Handle(handler) if is_inline(handler) => {
                let own = handler.on_return.iter().map(|(_, body)| body).chain([&handler.action]);
                own.for_each(|part| self.find_cells(part, depth, depths));
                return handler.clauses.iter().for_each(|clause| self.find_cells(&clause.body, depth + 1, depths));
            }
            _ => {}
        }
        let inner = depth + usize::from(matches!(expr, Expr::Lambda(_) | Expr::Handle(_) | Expr::Exit(..)));
        expr.for_each_child(|child| self.find_cells(child, inner, depths));
    }
}
