//! The small functions that continuations and resumptions are made of.

use tancho_core::Operator;
use tancho_runtime::control::handlers::{BASE, CONTINUATION, NodeKind, PARENT, PAYLOAD, resumption};

use super::builder::{Builder, Destination};
use super::call::{Convention, Prepared};
use super::{Job, Mode};
use tancho_flow::{Atom, Op, Rep};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Support {
    /// The continuation that returns to the native caller.
    Halt,
    /// The continuation of every handled action: it runs the return clause of the top node.
    Return,
    /// The return clause that changes nothing.
    Pop,
    /// The same for a finalizer or an initializer.
    PopHook,
    /// The CPS entry of a closure that never captures.
    Adapter {
        arity: usize,
    },
    /// Runs the return clause of a handler that `resume-shallow` has left out, behind the handler of this effect that
    /// took its place.
    ReturnBehind(Option<usize>),
    /// Gives a value to the continuation of a node.
    Deliver,
    /// Calls a closure in the place of a node.
    Escape,
    /// The CPS entry of a resumption, with the effect of its handler unless that was shallow.
    Resume(Option<usize>),
    ResumeFromDirect(Option<usize>),
    /// Calls a closure in the place of the operation.
    ResumeWith {
        keeps_handler: bool,
    },
    WithHook(NodeKind),
    /// Gives the chain of its callers.
    Callers,
    /// Where a signal goes on, with the node of the innermost finalizer.
    Interrupt,
}

impl Builder<'_, '_> {
    pub fn halt(&mut self) -> Atom {
        if self.translator.halt == Atom::UNIT {
            let code = self.code(Job::Support(Support::Halt));
            self.translator.halt = self.object(0, vec![code]);
        }
        self.translator.halt
    }

    pub fn return_frame(&mut self) -> Atom {
        if self.translator.return_frame == Atom::UNIT {
            let code = self.code(Job::Support(Support::Return));
            self.translator.return_frame = self.object(0, vec![code]);
        }
        self.translator.return_frame
    }

    fn value_parameters<const N: usize>(&mut self) -> [Atom; N] {
        [(); N].map(|()| self.parameter(Rep::Value))
    }

    fn call_thunk(&mut self, thunk: Atom) {
        let call = self.closure_call(thunk, Vec::new(), Mode::Cps);
        self.call_to(call, Destination::Return);
    }

    /// Pushes a node that keeps the continuation. A result then goes to the code that starts its payload.
    fn enter(&mut self, kind: NodeKind, effect: usize, payload: Atom) {
        let base = self.base();
        let node = self.node(kind, effect, payload, Some([self.continuation, base]));
        self.set_stack(node);
        self.continuation = self.return_frame();
    }

    pub fn support(&mut self, support: Support) -> String {
        match support {
            Support::Halt => {
                let [_, _, result] = self.value_parameters();
                self.return_value(result);
            }
            Support::Return => {
                let arguments = self.value_parameters::<3>();
                let payload = self.load(arguments[1], PAYLOAD);
                let callee = self.load_word(payload, 0);
                self.finish(Op::TailCall, [callee].into_iter().chain(arguments), []);
            }
            Support::Pop | Support::PopHook => {
                let [_, node, result] = self.value_parameters();
                self.replace_handler(node);
                if support == Support::PopHook {
                    self.note_finalizers();
                }
                self.return_value(result);
            }
            Support::ReturnBehind(effect) => {
                let [_, node, result] = self.value_parameters();
                let returning = self.load(node, PAYLOAD);
                let (clauses, pop) = (self.load(returning, 1), self.code(Job::Support(Support::Pop)));
                self.replace_handler(node);
                if let Some(effect) = effect {
                    let payload = self.object(0, vec![pop]);
                    self.enter(NodeKind::Mask, effect, payload);
                }
                self.enter(NodeKind::Spent, 0, clauses);
                self.return_value(result);
            }
            Support::Adapter { arity } => {
                let [closure] = self.value_parameters();
                self.context_parameters(Mode::Cps);
                let arguments = (0..arity).map(|_| self.parameter(Rep::Value)).collect();
                let call = self.closure_call(closure, arguments, Mode::Direct);
                self.call_to(call, Destination::Return);
            }
            Support::Deliver | Support::Escape => {
                let [node, argument] = self.value_parameters();
                self.replace_handler(node);
                if support == Support::Deliver {
                    self.return_value(argument);
                } else {
                    self.note_finalizers();
                    self.call_thunk(argument);
                }
            }
            Support::Resume(effect) => {
                let [resumed] = self.value_parameters();
                self.context_parameters(Mode::Cps);
                let [answer] = self.value_parameters();
                self.reenter(resumed, effect.map(Some));
                self.return_value(answer);
            }
            Support::ResumeFromDirect(effect) => {
                let [resumed] = self.value_parameters();
                self.context_parameters(Mode::Direct);
                let arguments = self.value_parameters::<1>().to_vec();
                let call = Prepared::new(
                    self.code(Job::Support(Support::Resume(effect))),
                    Some(resumed),
                    arguments,
                    Convention::CpsAboveBase,
                );
                self.call_to(call, Destination::Return);
            }
            Support::ResumeWith { keeps_handler } => {
                self.context_parameters(Mode::Cps);
                let [resumed, action] = self.value_parameters();
                self.reenter(resumed, keeps_handler.then_some(None));
                self.call_thunk(action);
            }
            Support::WithHook(kind) => {
                self.context_parameters(Mode::Cps);
                let ([hook, action], pop) = (self.value_parameters(), self.code(Job::Support(Support::PopHook)));
                let payload = self.allocate(0, [pop, hook]);
                self.enter(kind, 0, payload);
                self.note_finalizers();
                self.call_thunk(action);
            }
            Support::Callers => {
                let [top] = self.value_parameters();
                self.walk_callers(top);
            }
            Support::Interrupt => {
                self.context_parameters(Mode::Direct);
                let hooks = self.hooks().expect("only a program with finalizers asks for it");
                let call = self.library_call(hooks.interrupt, Vec::new(), Mode::Direct);
                self.call_to(call, Destination::Return);
            }
        }
        format!("support/{}", format!("{support:?}").to_lowercase().replace(|each: char| !each.is_alphanumeric(), ""))
    }

    /// Takes on the stack and the continuation of a resumption. `handler` says whether its handler is put back, and
    /// then has its effect if that is known here.
    fn reenter(&mut self, resumed: Atom, handler: Option<Option<usize>>) {
        let (old, top, base) =
            (self.load(resumed, resumption::HANDLER), self.load(resumed, resumption::TOP), self.base());
        let (stack, continuation, done) = (self.stack.into(), self.continuation, self.new_block());
        let new = match handler {
            Some(effect) => {
                // Resumed in the place of its own handler, the old nodes still serve.
                let moved = self.new_block();
                for (field, now) in [(BASE, base), (CONTINUATION, continuation), (PARENT, stack)] {
                    let (then, next) = (self.load(old, field), self.new_block());
                    self.finish(Op::If(Operator::WordEqual), [then, now], [next, moved]);
                    self.current = next;
                }
                let variables = self.load(resumed, resumption::VARIABLES);
                self.choose(
                    Operator::WordIsImmediate,
                    &[variables],
                    |_| Atom::UNIT,
                    |this| this.runtime("control/restore-variables", &[resumed]),
                );
                self.set_stack(top);
                self.jump_to(done);
                self.current = moved;
                let payload = self.load(old, PAYLOAD);
                match effect {
                    Some(effect) => self.node(NodeKind::Handler, effect, payload, Some([continuation, base])),
                    None => {
                        let tag = self.define(Rep::Immediate, Op::Tag, [old]);
                        self.runtime("control/push", &[stack, tag, continuation, base, payload])
                    }
                }
            }
            None => {
                let (returning, return_frame) = (self.load(resumed, resumption::RETURNING), self.return_frame());
                let spent =
                    |this: &mut Self, payload| this.node(NodeKind::Spent, 0, payload, Some([continuation, base]));
                let without_return = |this: &mut Self| {
                    // As the last step of another action it needs no node, so a chain of shallow handlers stays flat.
                    this.choose(
                        Operator::WordEqual,
                        &[continuation, return_frame],
                        |_| stack,
                        |this| {
                            let pop = this.code(Job::Support(Support::Pop));
                            let payload = this.object(0, vec![pop]);
                            spent(this, payload)
                        },
                    )
                };
                self.choose(Operator::WordIsImmediate, &[returning], without_return, |this| spent(this, returning))
            }
        };
        let relinked = self.choose(
            Operator::WordEqual,
            &[top, old],
            |_| new,
            |this| this.runtime("control/relink", &[resumed, new, base]),
        );
        self.set_stack(relinked);
        self.fall_into(done);
        self.note_moved_finalizers(top, old);
        self.continuation = self.load(resumed, resumption::CONTINUATION);
    }
}
