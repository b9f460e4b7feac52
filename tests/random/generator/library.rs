//! Calls of the library's higher-order functions beside their models, and calls of C.

use super::carriers::Carrier;
use super::{Generator, Scope};

/// The names of the functions of `models.kk` that start so.
fn models(prefix: &str) -> Vec<&'static str> {
    let heads = include_str!("../models.kk").lines().filter_map(|line| line.strip_prefix("pub fun "));
    heads.filter_map(|head| head.split('(').next()).filter(|name| name.starts_with(prefix)).collect()
}

impl Generator<'_> {
    /// The callback performs an operation, whose clause may resume any number of times.
    pub fn modelled_call(&mut self, scope: &Scope) -> String {
        let (function, x) = (self.choices.pick(&models("with-")).unwrap_or_default(), self.name("x"));
        if self.choices.below(2) == 0 {
            let inside = scope.with(&x);
            let operation = self.operation(&inside).unwrap_or_default();
            return format!("{function}(fn({x} : int) ({operation}) + {})", self.leaf(&inside));
        }
        let (clauses, result) = self.hostile_clauses("ask", scope);
        result.unwrap(&format!("(handler {{ {clauses} }})(fn() {function}(fn({x} : int) ask({x})))"))
    }

    /// A named operation hides in a callback that the library takes to be total.
    pub fn modelled_total_call(&mut self, scope: &Scope) -> String {
        let (function, name) = (self.choices.pick(&models("in-")).unwrap_or_default(), self.name("h"));
        let (clauses, result) = self.hostile_clauses("bump", scope);
        let action = format!("{function}(fn(n : int) catch(fn() {name}.bump(n), fn(_) 0))");
        result.unwrap(&format!("(named handler {{ {clauses} }})(fn({name}) {action})"))
    }

    /// Half of them resume twice.
    fn hostile_clauses(&mut self, operation: &str, scope: &Scope) -> (String, Carrier) {
        if self.choices.below(2) == 0 {
            let clause = format!("ctl {operation}(n) {{ (resume(#) : int) + resume(n + 7) }}");
            return (self.fill(&clause, scope), Carrier::INT);
        }
        let result = self.carrier();
        (self.clauses(operation, result, scope), result)
    }

    pub fn c_call(&mut self, scope: &Scope) -> String {
        let carrier = self.carrier();
        let (carried, x) = (carrier.wrap("#"), self.name("x"));
        let template = match self.choices.below(7) {
            0 => "c-add(#, #)".to_owned(),
            1 => "of-float(c-mix(to-float(#), to-short(#)))".to_owned(),
            2 => "of-text(c-append(to-text(#), to-text(#)))".to_owned(),
            3 => carrier.unwrap(&format!("c-second([{carried}, {carried}].vector)")),
            4 => carrier.unwrap(&format!("c-pick(# < 3, {carried}, {carried})")),
            // No continuation can hold a frame of C, so the callback sees only clauses that take none.
            _ => {
                let inside = scope.with(&x).changed(|inside| {
                    (inside.instances, inside.functions, inside.resumptions) = Default::default();
                    inside.row = vec![("exn", 0)];
                });
                let inside = self.handled(&inside, "ask");
                let (call, text, first) = (self.fill("ask(#) + #", &inside), self.leaf(scope), self.leaf(scope));
                let around = format!("c-around(to-text({text}), fn({x} : int) {call}, {first})");
                return format!("(handler {{ fun ask(n) {{ say(n) + 1 }} }})(fn() {around})");
            }
        };
        self.fill(&template, scope)
    }
}
