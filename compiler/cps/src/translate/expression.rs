//! Variables, binders and control flow.

use tancho_core::{Expr, Join, Literal, Operator, Primitive, Var};
use tancho_runtime::control::handlers::NodeKind;

use super::Mode;
use super::builder::{Builder, Destination, JoinPoint};
use super::call::Prepared;
use crate::analysis::{ByAddress, rep_of};
use tancho_flow::{Atom, Constant, Instruction, Op, Reg, Rep};

impl<'core> Builder<'_, 'core> {
    pub fn values(&mut self, exprs: &'core [Expr]) -> Vec<Atom> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    pub fn value(&mut self, expr: &'core Expr) -> Atom {
        let expr = self.leading_binders(expr, None);
        match expr {
            _ if let Some(index) = self.analysis.known(expr) => self.known_closure(index),
            Expr::Var(var) => self.vars[var],
            Expr::Global(global) => self.top_level(global.name),
            Expr::Literal(Literal::Int(number)) => self.integer(number),
            Expr::Literal(Literal::Float(number)) => Atom::Float(number.to_bits()),
            Expr::Literal(Literal::Char(character)) => Atom::small(*character as usize),
            Expr::Literal(Literal::String(text)) => self.translator.constant(Constant::String(text.clone())),
            Expr::Lambda(lambda) => {
                self.closure(&lambda.parameters, &lambda.body, self.analysis.row_may_capture(&lambda.effect))
            }
            Expr::Construct(construct) => {
                let fields = self.values(&construct.fields);
                match self.analysis.reuse.cell(self.version, expr) {
                    Some(cell) => self.overwrite(cell, construct, fields, None),
                    None if self.analysis.reuse.is_fresh(expr) => {
                        let tag = self.tag(&construct.constructor);
                        self.new_object(tag, fields)
                    }
                    None => self.construct(&construct.constructor, fields),
                }
            }
            Expr::Read(var) => {
                let content = self.read(var);
                if self.analysis.ownership.owners.contains(var) {
                    self.share_vector(content);
                }
                content
            }
            Expr::Write(var, value) => {
                let value = self.value(value);
                if self.analysis.ownership.writes.contains(&ByAddress(expr)) {
                    Atom::UNIT
                } else {
                    self.write(var, value)
                }
            }
            Expr::Primitive(Primitive::Cast, arguments, ty, _) => {
                let value = self.value(&arguments[0]);
                self.convert(value, rep_of(ty))
            }
            Expr::Primitive(Primitive::Runtime(name), arguments, _, position) => {
                let arguments = self.values(arguments);
                self.runtime_at(name, &arguments, position)
            }
            Expr::Primitive(Primitive::Foreign(call), arguments, _, position) => {
                let arguments = self.values(arguments);
                self.foreign(call, arguments, position)
            }
            Expr::Primitive(Primitive::Count(counter), ..) => {
                self.emit(Instruction::new(Op::Count(*counter), []));
                Atom::UNIT
            }
            Expr::Primitive(Primitive::Operator(operator), arguments, _, position) if !operator.is_test() => {
                let arguments = self.values(arguments);
                self.reach(position);
                self.operator(*operator, arguments)
            }
            Expr::Primitive(primitive @ Primitive::Storage(operation), arguments, _, position)
                if !primitive.is_test() =>
            {
                let arguments = self.values(arguments);
                self.reach(position);
                match self.analysis.ownership.updates.get(&ByAddress(expr)) {
                    Some(owner) => self.update_for_owner(owner, &arguments, position),
                    None => self.storage(*operation, arguments, position),
                }
            }
            Expr::Apply(callee, arguments, position) => {
                let call = self.application(callee, arguments);
                let result = self.call(call.at(position));
                if self.analysis.call_never_returns(callee) {
                    self.end_after_call();
                }
                result
            }
            Expr::Case(case) if let ([only], None) = (case.alternatives.as_slice(), &case.default) => {
                let scrutinee = self.value(&case.scrutinee);
                self.unpack(scrutinee, 0, &only.fields);
                self.value(&only.body)
            }
            _ => self.gathered(rep_of(&expr.ty()), |this, destination| this.deliver(expr, destination)),
        }
    }

    pub fn read(&mut self, var: &Var) -> Atom {
        let (place, rep) = (self.vars[var], rep_of(var.content_type()));
        let content = if self.analysis.cells.contains(var) { self.load(place, 0) } else { self.snapshot(place) };
        self.convert(content, rep)
    }

    pub fn write(&mut self, var: &Var, value: Atom) -> Atom {
        match self.vars[var] {
            Atom::Reg(reg) if !self.analysis.cells.contains(var) => self.assign(reg, value),
            cell => self.store(cell, Atom::small(0), value),
        }
        Atom::UNIT
    }

    /// The value of code that ends in several places.
    pub fn gathered(&mut self, rep: Rep, translate: impl FnOnce(&mut Self, Destination)) -> Atom {
        let (result, after) = (self.reg(rep), self.new_block());
        translate(self, Destination::Assign(result, after));
        self.current = after;
        result.into()
    }

    /// Translates the binders that a term starts with, and gives the rest.
    fn leading_binders(&mut self, mut expr: &'core Expr, destination: Option<Destination>) -> &'core Expr {
        loop {
            expr = match expr.erased() {
                Expr::LetRec(_, body) => body,
                Expr::Let(var, _, body) if self.analysis.local(var).is_some() => body,
                whole @ Expr::Let(..)
                    if destination == Some(Destination::Return) && self.modulo_cons(whole).is_some() =>
                {
                    return whole;
                }
                Expr::Let(vector, read, body)
                    if let (Expr::Read(var), true) = (&**read, self.analysis.ownership.borrows.contains(vector)) =>
                {
                    let content = self.read(var);
                    self.bind(vector, content);
                    body
                }
                Expr::Let(var, value, body) => {
                    let value = self.value(value);
                    self.bind(var, value);
                    body
                }
                Expr::Mutable(var, value, body) if !self.must_be_saved(var, body) => {
                    self.mutable(var, value);
                    body
                }
                rest => return rest,
            };
        }
    }

    /// A `var` in a register is part of each continuation. One in a cell needs a node, so that a capture finds it.
    fn must_be_saved(&self, var: &Var, scope: &Expr) -> bool {
        self.mode == Mode::Cps && self.analysis.cells.contains(var) && self.analysis.may_capture(scope)
    }

    fn mutable(&mut self, var: &Var, value: &'core Expr) -> Atom {
        let value = self.value(value);
        if self.analysis.ownership.makers.contains(var) {
            self.own_vector(value);
        }
        let place = if self.analysis.cells.contains(var) {
            self.allocate(0, [value])
        } else {
            let reg = self.reg(rep_of(var.content_type()));
            self.assign(reg, value);
            reg.into()
        };
        self.vars.insert(var.clone(), place);
        place
    }

    /// Translates a term, and ends every path through it.
    pub fn deliver(&mut self, expr: &'core Expr, destination: Destination) {
        let expr = self.leading_binders(expr, Some(destination));
        match expr {
            _ if destination == Destination::Return
                && let Some(cons) = self.modulo_cons(expr) =>
            {
                self.loop_modulo_cons(cons)
            }
            Expr::Case(case) => self.case(case, destination),
            Expr::Join(join) => self.join(join, destination),
            Expr::Jump(label, arguments, _) => self.jump(label, arguments),
            Expr::Mutable(var, value, body) => {
                let cell = self.mutable(var, value);
                let node = self.node(NodeKind::Variable, 0, cell, None);
                self.under(node, body, destination);
            }
            Expr::Primitive(test, arguments, _, position) if test.is_test() => {
                let arguments = self.values(arguments);
                self.reach(position);
                let targets = if let Destination::Branch(targets) = destination {
                    targets
                } else {
                    [self.new_block(), self.new_block()]
                };
                self.test(*test, arguments, targets);
                for (truth, block) in
                    [1, 0].into_iter().zip(targets).filter(|_| destination != Destination::Branch(targets))
                {
                    self.current = block;
                    self.give(Atom::small(truth), destination);
                }
            }
            Expr::Primitive(Primitive::Control(control), arguments, _, position) => {
                self.control(*control, arguments, position, destination)
            }
            Expr::Apply(callee, arguments, position)
                if destination == Destination::Return || !self.analysis.call_never_returns(callee) =>
            {
                let keeps_caller = destination == Destination::Return && self.may_fail_for_caller(callee, position);
                let call = Prepared { keeps_caller, ..self.application(callee, arguments).at(position) };
                if keeps_caller && self.analysis.call_never_returns(callee) {
                    return self.call_without_return(call);
                }
                self.call_to(call, destination);
            }
            Expr::Handle(handler) => self.handle(expr, handler, destination),
            Expr::Perform(perform) => self.perform(perform, destination),
            Expr::Mask(mask) => self.mask(mask, destination),
            Expr::Exit(value, _) => self.exit(value),
            _ => {
                let value = self.value(expr);
                self.give(value, destination);
            }
        }
    }

    pub fn give(&mut self, value: Atom, destination: Destination) {
        match (destination, value) {
            (Destination::Return, _) => self.return_value(value),
            (Destination::Assign(reg, block), _) => {
                self.assign(reg, value);
                self.jump_to(block);
            }
            (Destination::Branch([yes, no]), Atom::Word(word)) => self.jump_to(if word == 0 { no } else { yes }),
            (Destination::Branch([yes, no]), _) => {
                self.finish(Op::If(Operator::WordEqual), [value, Atom::UNIT], [no, yes])
            }
        }
    }

    fn join(&mut self, join: &'core Join, destination: Destination) {
        let parameters: Vec<Reg> = join.parameters.iter().map(|var| self.reg(rep_of(&var.ty))).collect();
        let forwards = join.forwards().then_some(destination);
        let point = JoinPoint { block: self.new_block(), parameters, pushed: self.pushed, forwards };
        self.joins.insert(join.label.clone(), point.clone());
        self.deliver(&join.scope, destination);
        self.current = point.block;
        self.vars.extend(join.parameters.iter().cloned().zip(point.parameters.into_iter().map(Atom::Reg)));
        self.deliver(&join.body, destination);
    }

    fn jump(&mut self, label: &Var, arguments: &'core [Expr]) {
        let point = self.joins[label].clone();
        if let Some(destination) = point.forwards.filter(|_| point.pushed == self.pushed) {
            return self.deliver(&arguments[0], destination);
        }
        let arguments = self.values(arguments);
        (point.pushed..self.pushed).for_each(|_| self.pop());
        self.assign_all(&point.parameters, arguments);
        self.jump_to(point.block);
    }
}
