//! Handlers of every kind, and their clauses.

use super::{EFFECTS, Generator, Scope};

impl Generator<'_> {
    /// The body of a `ctl` clause. `resume` is a call of the resumption.
    fn resuming(&mut self, resume: &str, scope: &Scope) -> String {
        let shapes = [
            "#",
            "@",
            "@",
            "# + @",
            "@ + @",
            "say(@); @",
            "if # < 3 then @ else #",
            "say(@) - #",
            "val later = fn() @; later()",
        ];
        let template = self.choices.pick(&shapes).unwrap_or_default().replace('@', resume);
        let own = self.name("k");
        let inner = scope.changed(|inner| inner.resumptions.push((format!("{own}(#)"), scope.row.clone())));
        let (call, body) = (resume.replace('#', "n"), self.fill(&template, &inner));
        if body.contains(&format!("{own}(")) {
            format!("{{ fun {own}(n : int) {{ {call} }}; {body} }}")
        } else {
            format!("{{ {body} }}")
        }
    }

    /// `answer` is a template for the operation's result.
    fn clause(&mut self, head: &str, answer: &str, scope: &Scope) -> String {
        match self.choices.below(8) {
            0 | 1 => format!("fun {head} {{ {} }}", self.fill(answer, scope)),
            2 => {
                let operation = self.operation(scope).unwrap_or_default();
                format!("fun {head} {{ say({operation}); {} }}", self.fill(answer, scope))
            }
            3 => format!("final ctl {head} {{ {} }}", self.expr(scope)),
            4 => format!(
                "raw ctl {head} {{ {} }}",
                self.one_of(&[&format!("rcontext.hnd/resume({answer})"), "rcontext.finalize(#) + 1", "#"], scope)
            ),
            _ => format!("ctl {head} {}", self.resuming(&format!("(resume({answer}) : int)"), scope)),
        }
    }

    fn clauses(&mut self, effect: &str, scope: &Scope) -> String {
        let x = self.name("x");
        let clauses = match effect {
            "ask" => self.clause(&format!("ask({x})"), "#", &scope.with(&x)),
            "counter" => self.clause(&format!("bump({x})"), "#", &scope.with(&x)),
            "pick" => self.clause("pick()", "# < 3", scope),
            "same" => self.clause(&format!("same({x})"), &x, scope),
            "level" => self.fill("val level = #", scope),
            "cell" => {
                self.clause("get()", "#", scope)
                    + "; "
                    + &self.clause(&format!("put({x})"), "#.ignore", &scope.with(&x))
            }
            "stop" => self
                .one_of(&[&format!("final ctl stop({x}) {{ # }}"), &format!("ctl stop({x}) {{ # }}")], &scope.with(&x)),
            _ => self.fill("final ctl throw-exn(_) { # }", scope),
        };
        if self.choices.below(3) == 2 {
            format!("{clauses}; return({x} : int) {{ {} }}", self.expr(&scope.with(&x)))
        } else {
            clauses
        }
    }

    /// Often it has a `var` that a closure shares, and that changes after an operation.
    fn action(&mut self, scope: &Scope) -> String {
        if self.choices.below(4) < 3 {
            return self.fill("(# + # + #)", scope);
        }
        let (total, operation) = (self.name("s"), self.operation(scope).unwrap_or_default());
        let rest = self.expr(&scope.changed(|scope| scope.variables.push(total.clone())));
        format!(
            "({{ var {total} := 1; val n = ({operation}); twice(fn(i) {{ {total} := {total} + i; i }}, n + 1) + {total} + {rest} }}())"
        )
    }

    pub fn under_handlers(&mut self, scope: &Scope, count: usize) -> String {
        if count == 0 {
            return self.action(scope);
        }
        let repeated = self.choices.pick(&scope.row[1..]).filter(|_| self.choices.below(3) == 2);
        let effect = repeated.map(|(effect, _)| effect).or_else(|| self.choices.pick(&EFFECTS)).unwrap_or_default();
        let is_override = effect != "exn" && scope.count(effect) > 0 && self.choices.below(4) == 3;
        let inner = self.handled(&if is_override { scope.masked(effect, 0) } else { scope.clone() }, effect);
        if effect == "cell" && !is_override && self.choices.below(2) == 0 {
            let state = self.name("s");
            let action = self.under_handlers(&inner.changed(|scope| scope.variables.push(state.clone())), count - 1);
            return format!(
                "({{ var {state} := 1; with handler {{ fun get() {{ {state} }}; fun put(n) {{ {state} := n }} }}; {action} }}())"
            );
        }
        let (action, clauses) = (self.under_handlers(&inner, count - 1), self.clauses(effect, scope));
        format!("(({}handler {{ {clauses} }})(fn() {action}))", if is_override { "override " } else { "" })
    }

    pub fn special_handler(&mut self, scope: &Scope) -> String {
        let (name, x, asked) = (self.name("h"), self.name("x"), self.handled(scope, "ask"));
        let named = scope.changed(|scope| scope.instances.push(name.clone()));
        match self.choices.below(6) {
            0 | 1 => format!(
                "(named handler {{ {} }})(fn({name}) {})",
                self.clauses("counter", scope),
                self.fill(&format!("{name}.bump(#) + #"), &named)
            ),
            2 => format!("{{ val {name} = (named handler {{ fun bump(n) {{ n }} }})(id); {} }}()", self.expr(&named)),
            3 => {
                let inside = scope.with(&x).with(&name);
                let clause = self.resuming(&format!("(resume(#, {name} + {x}) : int)"), &inside);
                format!(
                    "(handler({name} : int) {{ return {x} -> {name} + {x}; ask({x}) -> {clause} }})({}, fn() {})",
                    self.expr(scope),
                    self.fill("ask(#) + #", &asked)
                )
            }
            4 => {
                let answer = self.expr(&scope.with(&x));
                let clause = self.one_of(
                    &[
                        &format!("{name}(fn() resume(answer))"),
                        &format!("{name}(fn() (resume(answer) : int) + resume(1))"),
                        "answer + #",
                    ],
                    scope,
                );
                let action = self.fill("ask(#) + ask(#)", &asked);
                format!(
                    "{{ fun {name}(action) {{ (shallow handler {{ ctl ask({x}) {{ val answer = {answer}; {clause} }} }})(action) }}; {name}(fn() {action}) }}()"
                )
            }
            // The resumption escapes both its own handler and another, and is called under a new one.
            _ => {
                let (leveled, again) =
                    (self.handled(scope, "level"), self.choices.pick(&["False", "True"]).unwrap_or_default());
                let inner = self.handled(&leveled, "ask");
                let made = format!(
                    "(handler {{ return(r) {{ Done(r) }}; ctl ask(n) {{ More(n, resume) }} }})(fn() {})",
                    self.fill("ask(#) + level + #", &inner)
                );
                format!(
                    "{{ val {name} = (handler {{ val level = 10 }})(fn() {made}); with val level = 20; drive({name}, {again}) }}()"
                )
            }
        }
    }
}
