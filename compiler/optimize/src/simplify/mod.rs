//! The simplifier: one pass that inlines, resolves known matches, folds constants and flattens bindings, after
//! "Secrets of the Glasgow Haskell Compiler Inliner" (Peyton Jones and Marlow, 2002).
//!
//! ```text
//! match (if n > 0 then Just(n) else Nothing) { Just(x) -> inc(x); Nothing -> 0 }   =>   if n > 0 then n + 1 else 0
//! ```
//!
//! Its output names every argument that is not an atom, but for that of a `return`. A rule gives the last part of a term, and
//! pushes what must come before it. So effects keep their order: only atoms and function literals, which have none, move to
//! where they are used.

mod call;
mod case;
mod fold;

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::same_type;
use tancho_core::{Case, Constructor, Expr, Primitive, Var};

use crate::library::Library;
use crate::occurrences::Occurrences;
use call::Operand;

/// How much inlining may add to a definition.
pub(crate) fn budget(body: &Expr) -> usize {
    2000 + 8 * body.size()
}

/// Gives whether another pass may gain more.
pub(crate) fn simplify(body: &mut Expr, library: &Library, budget: &mut usize) -> bool {
    let mut occurrences = Occurrences::default();
    occurrences.analyze(body);
    let (known, pending, learned, forwarding) = Default::default();
    let mut simplifier =
        Simplifier { library, budget, occurrences, known, pending, learned, forwarding, has_changed: false };
    *body = simplifier.block(std::mem::take(body));
    simplifier.has_changed
}

enum Known {
    /// The variable is gone, and this stands for it.
    Atom(Expr),
    Object(Constructor, Vec<Expr>),
    /// A function that is used once, and is simplified there.
    Postponed(Expr),
    /// A function, with its body if that is small enough to copy.
    Function(Option<Expr>),
    /// A join point that is gone. Its body takes the place of its one jump, or is copied if `is_shared`.
    Join {
        parameters: Vec<Var>,
        body: Expr,
        is_shared: bool,
    },
}

/// Something that waits for the rest of its block.
enum Pending {
    Let(Var, Expr),
    LetRec(Vec<(Var, Expr)>),
    /// A match of which only the branch at this index goes on.
    Case(Box<Case>, usize),
}

struct Simplifier<'a> {
    library: &'a Library,
    budget: &'a mut usize,
    occurrences: Occurrences,
    known: FxHashMap<Var, Known>,
    pending: Vec<Pending>,
    /// The variables whose constructor a match has shown, which holds only to the end of the block.
    learned: Vec<Var>,
    /// The join points whose body only passes its argument on.
    forwarding: FxHashSet<Var>,
    has_changed: bool,
}

impl Simplifier<'_> {
    /// Simplifies a term out of which nothing may move.
    fn block(&mut self, expr: Expr) -> Expr {
        self.enclosed(|this| this.term(expr))
    }

    fn enclosed(&mut self, simplify: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (first, learned) = (self.pending.len(), self.learned.len());
        let last = simplify(self);
        self.learned.drain(learned..).for_each(|var| _ = self.known.remove(&var));
        let ty = self.pending[first..].iter().any(|each| matches!(each, Pending::Case(..))).then(|| last.ty());
        self.pending.drain(first..).rfold(last, |rest, pending| match pending {
            Pending::Let(var, value) if matches!(&rest, Expr::Var(result) if *result == var) => value,
            Pending::Let(var, value) => Expr::bind(var, value, rest),
            Pending::LetRec(functions) => Expr::LetRec(functions, Box::new(rest)),
            Pending::Case(mut case, onward) => {
                case.ty = ty.clone().expect("the block has a match");
                let (ty, mut rest) = (case.ty.clone(), Some(rest));
                for (index, branch) in case.branches_mut().enumerate() {
                    if index == onward {
                        *branch = rest.take().unwrap_or_default()
                    } else {
                        branch.retype(&ty, &mut |_| {})
                    }
                }
                Expr::Case(case)
            }
        })
    }

    /// Binds a simplified term.
    fn name(&mut self, var: Var, value: Expr) {
        match &value {
            _ if value.is_atom() => return drop(self.known.insert(var, Known::Atom(value))),
            Expr::Construct(construct) if construct.existentials.is_empty() => {
                self.known.insert(var.clone(), Known::Object(construct.constructor.clone(), construct.fields.clone()));
            }
            _ if value.as_lambda().is_some() => {
                _ = self.known.insert(var.clone(), Known::Function(call::is_small_local(&value).then(|| value.clone())))
            }
            _ => {}
        }
        self.pending.push(Pending::Let(var, value));
    }

    fn named(&mut self, value: Expr) -> Expr {
        if value.is_atom() {
            return value;
        }
        let var = Var::temporary(value.ty());
        self.name(var.clone(), value);
        Expr::Var(var)
    }

    fn atom(&mut self, expr: Expr) -> Expr {
        let value = self.term(expr);
        self.named(value)
    }

    fn atoms(&mut self, exprs: &mut [Expr]) {
        exprs.iter_mut().for_each(|expr| *expr = self.atom(std::mem::take(expr)));
    }

    fn in_place(&mut self, expr: &mut Expr) {
        *expr = self.block(std::mem::take(expr));
    }

    fn place(&self, var: Var) -> Var {
        match self.known.get(&var) {
            Some(Known::Atom(atom)) => atom.as_var().cloned().unwrap_or(var),
            _ => var,
        }
    }

    /// Takes in the bindings that a term starts with, and gives the rest, not yet simplified.
    fn past_bindings(&mut self, mut expr: Expr) -> Result<Expr, Expr> {
        loop {
            expr = match expr {
                Expr::Let(var, value, mut body) => match &mut *body {
                    Expr::Case(case)
                        if matches!(&case.scrutinee, Expr::Var(used) if *used == var)
                            && self.occurrences.of(&var).count == 1 =>
                    {
                        case.scrutinee = *value;
                        *body
                    }
                    _ => {
                        let (first, was_case) = (self.pending.len(), matches!(*value, Expr::Case(_)));
                        match self.operand(*value) {
                            Operand::Simplified(mut left @ (Expr::Jump(..) | Expr::Exit(..))) => {
                                left.retype(&body.ty(), &mut |_| {});
                                self.has_changed = true;
                                return Err(left);
                            }
                            operand => self.bind(var, operand),
                        }
                        self.has_changed |= was_case && matches!(self.pending.get(first), Some(Pending::Case(..)));
                        *body
                    }
                },
                Expr::LetRec(mut functions, body) => {
                    functions.iter().for_each(|(var, _)| _ = self.known.insert(var.clone(), Known::Function(None)));
                    functions.iter_mut().for_each(|(_, function)| self.in_place(function));
                    self.pending.push(Pending::LetRec(functions));
                    *body
                }
                rest => return Ok(rest),
            };
        }
    }

    fn term(&mut self, expr: Expr) -> Expr {
        match self.operand(expr) {
            Operand::Function(function) => self.function(function),
            Operand::Simplified(value) => value,
        }
    }

    fn function(&mut self, mut function: Expr) -> Expr {
        function.for_each_child_mut(|inner| self.in_place(inner));
        function
    }

    /// The rules for terms that are neither bindings nor functions.
    fn other(&mut self, mut expr: Expr) -> Expr {
        match expr {
            Expr::Apply(callee, arguments, position) => return self.application(*callee, arguments, position),
            Expr::Case(case) => return self.case(case),
            Expr::Join(join) => return self.join(*join),
            Expr::Jump(label, arguments, ty) => return self.jump(label, arguments, ty),
            Expr::Global(ref global) => {
                let value = self.library.get(global.name).filter(|template| template.body.as_lambda().is_none());
                return value.map_or(expr, |template| self.term(template.body.duplicate()));
            }
            Expr::Read(var) => return Expr::Read(self.place(var)),
            Expr::Write(var, value) => return Expr::Write(self.place(var), Box::new(self.atom(*value))),
            Expr::Primitive(Primitive::Cast, ref mut arguments, ref ty, _)
                if arguments.len() == 1 && same_type(&arguments[0].ty(), ty) =>
            {
                return self.term(arguments.remove(0));
            }
            Expr::Primitive(primitive, ref mut arguments, ..) => {
                self.atoms(arguments);
                return fold::fold(primitive, arguments).unwrap_or(expr);
            }
            Expr::Construct(ref mut construct) => {
                self.atoms(&mut construct.fields);
                return self.matched_copy(construct).unwrap_or(expr);
            }
            Expr::Mutable(_, ref mut value, ref mut body) => {
                **value = self.atom(std::mem::take(value));
                self.in_place(body);
            }
            Expr::Perform(ref mut perform) => {
                perform.instance.iter_mut().for_each(|(name, _)| *name = self.atom(std::mem::take(name)));
                self.atoms(&mut perform.arguments);
                perform.instance.iter_mut().for_each(|(_, escaped)| self.in_place(escaped));
            }
            _ => expr.for_each_child_mut(|child| self.in_place(child)),
        }
        expr
    }
}
