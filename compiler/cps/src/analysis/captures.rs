//! Which calls may capture their continuation: the paper's `H`, sharpened by a view of the whole program.
//!
//! A call may capture only if its row says so and, for a known function, its body does. A label says so only if some
//! reachable clause of one of its operations captures. These facts depend on each other, so they grow to a fixed point.

use tancho_core::types::Type;
use tancho_core::{ClauseKind, Control, Expr, Perform, Primitive};

use super::Analysis;

impl Analysis<'_> {
    pub(super) fn find_captures(&mut self) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for index in 0..self.handlers.len() {
                let handler = self.handlers[index];
                for (operation, clause) in handler.clauses.iter().enumerate() {
                    let is_capturing = matches!(clause.kind, ClauseKind::Capturing { .. });
                    if !self.effects[&handler.effect.name].captures[operation]
                        && (is_capturing || self.may_capture(&clause.body))
                    {
                        self.effect_use(&handler.effect).captures[operation] = true;
                        self.instances_capture |= handler.effect.is_named;
                        (self.anything_captures, has_changed) = (true, true);
                    }
                }
            }
            for index in 0..self.functions.len() {
                let function = &self.functions[index];
                let may_capture = function.may_capture
                    || (self.row_may_capture(&function.lambda.effect) && self.may_capture(&function.lambda.body));
                let needs_stack = function.needs_stack || self.needs_stack(&function.lambda.body);
                has_changed |= (may_capture, needs_stack) != (function.may_capture, function.needs_stack);
                (self.functions[index].may_capture, self.functions[index].needs_stack) = (may_capture, needs_stack);
            }
        }
    }

    /// Only for a whole program.
    pub(super) fn find_exiting(&mut self) {
        let clauses = || {
            let numbered =
                self.handlers.iter().map(|handler| (handler.effect.name, handler.clauses.iter().enumerate()));
            numbered.flat_map(|(effect, clauses)| clauses.map(move |(index, clause)| ((effect, index), clause)))
        };
        self.exiting = clauses().map(|(operation, _)| operation).collect();
        clauses()
            .filter(|(_, clause)| !clause.always_exits())
            .for_each(|(operation, _)| _ = self.exiting.remove(&operation));
        // Callees mostly come first, and to miss a function only costs speed.
        for index in (0..self.functions.len()).chain(0..self.functions.len()) {
            let (body, mut exits) = (&self.functions[index].lambda.body, true);
            body.for_each_tail(&mut |tail| {
                exits &= match tail {
                    Expr::Perform(perform) => perform.instance.is_none() && self.never_returns(perform),
                    Expr::Apply(callee, ..) => self.call_never_returns(callee),
                    _ => false,
                }
            });
            self.functions[index].never_returns = exits && !body.any(&mut |part| matches!(part, Expr::Jump(..)));
        }
    }

    pub fn call_never_returns(&self, callee: &Expr) -> bool {
        self.known(callee)
            .is_some_and(|index| self.functions[index].never_returns && !self.functions[index].may_capture)
    }

    pub fn never_returns(&self, perform: &Perform) -> bool {
        self.exiting.contains(&(perform.effect.name, perform.operation))
    }

    /// The paper's `H`. A row variable may stand for any effect.
    pub fn row_may_capture(&self, row: &Type) -> bool {
        let (labels, tail) = row.as_row();
        let captures = |label: &Type| match label.name() {
            Some(name) => self.effects.get(&name).is_some_and(|effect| effect.captures.contains(&true)),
            None => true,
        };
        self.anything_captures && (self.instances_capture || tail.is_some() || labels.iter().any(captures))
    }

    /// Rule OPEN-CPS: a function that was opened is called as its own, smaller effect asks.
    pub fn call_may_capture(&self, callee: &Expr) -> bool {
        if !self.anything_captures || self.known(callee).is_some_and(|index| !self.functions[index].may_capture) {
            return false;
        }
        callee.own_effect().is_none_or(|effect| self.row_may_capture(&effect))
    }

    pub fn operation_may_capture(&self, perform: &Perform) -> bool {
        self.effects[&perform.effect.name].captures[perform.operation]
    }

    pub fn control_may_capture(&self, control: Control, arguments: &[Expr]) -> bool {
        match control {
            Control::CurrentStack | Control::Callers | Control::Escape => false,
            Control::WithFinalizer | Control::WithInitializer | Control::CallBelow => {
                self.call_may_capture(&arguments[1])
            }
            Control::ResumeWith | Control::ResumeWithoutHandler => self.anything_captures,
        }
    }

    /// Whether evaluating a term may capture the continuation of that term.
    pub fn may_capture(&self, expr: &Expr) -> bool {
        let mut found = match expr {
            _ if !self.anything_captures => return false,
            // What an exit evaluates runs in the place of its handler.
            Expr::Lambda(_) | Expr::Exit(..) => return false,
            Expr::Handle(handler) if !handler.is_vacant && !self.row_may_capture(&handler.row) => return false,
            Expr::Handle(handler) => handler.clauses.iter().any(|clause| {
                clause.body.any(&mut |part| matches!(part, Expr::Exit(value, _) if self.may_capture(value)))
            }),
            Expr::Apply(callee, ..) => self.call_may_capture(callee),
            Expr::Perform(perform) => self.operation_may_capture(perform),
            Expr::Primitive(Primitive::Control(control), arguments, ..) => {
                self.control_may_capture(*control, arguments)
            }
            _ => false,
        };
        expr.for_each_child(|child| found = found || self.may_capture(child));
        found
    }

    /// Whether evaluating a term may look at the handler stack.
    pub fn needs_stack(&self, expr: &Expr) -> bool {
        let mut found = match expr {
            Expr::Lambda(_) => return false,
            Expr::Apply(callee, ..) => self.known(callee).is_none_or(|index| self.functions[index].needs_stack),
            Expr::Handle(handler) => !handler.is_vacant,
            Expr::Primitive(primitive, ..) => primitive.sees_handlers(),
            _ => matches!(expr, Expr::Perform(_) | Expr::Mask(_)),
        };
        expr.for_each_child(|child| found = found || self.needs_stack(child));
        found
    }
}
