//! Functions (rule LAM): their annotations, parameters and bodies.

use rustc_hash::FxHashSet;
use tancho_core::types::{FunctionType, Parameter, Shape, Sort, Type, TypeVar, builtin};
use tancho_core::{Alternative, Expr, Var};
use tancho_syntax::ast::{self, PatternKind};
use tancho_syntax::{Diagnostic, Name, Span, Symbol};

use super::block::Binder;
use super::termination::Callee;
use super::{Checker, Strategy, Typed};
use crate::convert::{Unbound, Variable, quantified};
use crate::declarations::{TypeForm, type_info};
use crate::generated::unpack;
use crate::module::{inferring_aliases, is_fully_annotated};
use crate::trace::Supplier;
use crate::{Outcome, fail};

/// A function's type as far as its annotations give it.
pub(super) struct Header {
    pub ty: FunctionType,
    /// The type variables that the annotations bring into scope.
    pub rigid: Vec<TypeVar>,
}

impl Header {
    pub fn monotype(&self) -> Type {
        Shape::Function(self.ty.clone()).into()
    }

    pub fn scheme(&self) -> Type {
        quantified(self.rigid.clone(), self.monotype())
    }
}

impl Checker<'_> {
    /// Leaves the function's type variables in scope.
    pub(super) fn header(&mut self, function: &ast::Function, unbound: Unbound) -> Outcome<Header> {
        let outer = self.type_variables.len();
        self.converter(unbound).bind(&function.type_parameters, &[], unbound == Unbound::Flexible)?;
        let mut parameters = Vec::new();
        for parameter in &function.parameters {
            let ty = match &parameter.ty {
                Some(ty) => self.converter(unbound).value(ty)?,
                None if let Some(name) = parameter.name().filter(|_| parameter.unpacks) => {
                    let named = self.converter(unbound).with_unknown_arguments(
                        name.stem.into(),
                        Sort::Value,
                        parameter.pattern.span,
                    )?;
                    named.unwrap_or_else(|| self.fresh())
                }
                None => self.fresh(),
            };
            let is_optional = parameter.default.is_some() && !builtin::is(&ty, "@optional");
            parameters
                .push(Parameter { name: parameter.name(), ty: if is_optional { builtin::optional(ty) } else { ty } });
        }
        let (effect, result) = match &function.result {
            Some(result) => {
                let is_data =
                    |ty: &&ast::Type| matches!(ty.kind, ast::TypeKind::Named(name, _) if self.is_data_type(name));
                if let Some(effect) = result.effect.as_ref().filter(is_data) {
                    let error = Diagnostic::new(effect.span, "this is a value type, but an effect must stand here");
                    return Err(error.with_note(ast::RESULT_TYPE_ADVICE).into());
                }
                (self.converter(unbound).effect(result.effect.as_ref())?, self.converter(unbound).value(&result.value)?)
            }
            None => (self.solver.fresh(Sort::Row), self.fresh()),
        };
        let rigid = self.type_variables[outer..].iter().filter_map(Variable::rigid).collect();
        Ok(Header { ty: FunctionType { parameters, effect, result }, rigid })
    }

    fn is_data_type(&self, name: Name) -> bool {
        let info = self.types.lookup(self.own_types, name, Span::default()).ok().flatten();
        info.is_some_and(|info| info.kind.split().1 == Sort::Value)
            && self.type_variables.iter().all(|variable| variable.name != name.stem)
    }

    /// The type at which a function that is not fully annotated may use itself.
    pub(super) fn recursive_type(&mut self, header: &Header) -> Type {
        self.has_partial_annotation |= !header.rigid.is_empty();
        if self.strategy == Strategy::PolymorphicRecursion { header.scheme() } else { header.monotype() }
    }

    pub(super) fn lambda(&mut self, function: &ast::Function, hint: &Type, span: Span) -> Outcome<Typed> {
        self.scoped(|this| {
            let header = this.header(function, Unbound::Flexible)?;
            if let Some(wanted) = this
                .solver
                .resolve(hint)
                .as_function()
                .filter(|wanted| wanted.parameters.len() == function.parameters.len())
            {
                let own = header.ty.parameters.iter().map(|parameter| &parameter.ty).chain([&header.ty.result]);
                for (own, wanted) in
                    own.zip(wanted.parameters.iter().map(|parameter| &parameter.ty).chain([&wanted.result]))
                {
                    this.solver.attempt(own, wanted).ok();
                }
                if function.result.is_none() {
                    this.unify(&header.ty.effect, &wanted.effect, span)?;
                }
            }
            let head =
                Span { end: function.body.span.start.clamp(span.start + 1, span.end.max(span.start + 1)), ..span };
            Ok(Typed::new(this.function(function, &header, None, head)?, header.monotype()))
        })
    }

    /// `span` is the function's name or head.
    pub(super) fn function(
        &mut self,
        function: &ast::Function,
        header: &Header,
        callee: Option<(Name, Callee)>,
        span: Span,
    ) -> Outcome<Expr> {
        let FunctionType { parameters: types, effect, result } = &header.ty;
        let limit =
            function.result.as_ref().map_or(span, |result| result.effect.as_ref().unwrap_or(&result.value).span);
        let guessed = function
            .parameters
            .iter()
            .zip(types)
            .filter(|(written, _)| written.ty.is_none() && written.default.is_none());
        let guessed: Vec<_> =
            guessed.filter(|(_, parameter)| matches!(*self.solver.resolve(&parameter.ty), Shape::Unknown(_))).collect();
        let mut parameters = Vec::new();
        let name = callee.as_ref().map(|(name, _)| *name);
        let body = self.in_body(name, span, |this| {
            this.with_effect(effect, result, limit, |this| {
                let body;
                (parameters, body) = this.watching_recursion(
                    callee,
                    &function.parameters,
                    |this| this.parameters(&function.parameters, types.iter().map(|each| each.ty.clone()), result),
                    |this| this.check(&function.body, result),
                )?;
                Ok(body)
            })
        })?;
        if name.is_none() {
            let supplier = Supplier::CallAround(self.trace.current, span);
            self.trace.suppliers.extend(parameters.iter().map(|parameter| (parameter.id, supplier)));
        }
        let last = match &function.body.kind {
            ast::ExprKind::Block(statements) if let Some(ast::Statement::Expr(last)) = statements.last() => last,
            _ => &function.body,
        };
        if name.is_some() && matches!(last.without_parentheses().kind, ast::ExprKind::Return(_)) {
            self.pending.open_results.push(result.clone());
        }
        for (written, parameter) in guessed {
            if self.solver.zonk(&parameter.ty).any(&mut |part| matches!(**part, Shape::Forall(..))) {
                return fail(
                    written.pattern.span,
                    "this parameter is used polymorphically, so it needs a type annotation",
                );
            }
        }
        Ok(Expr::lambda(parameters, effect.clone(), result.clone(), body))
    }

    /// Brings parameters into scope. Gives the variables that receive the arguments, and what must come before the body.
    pub(super) fn parameters(
        &mut self,
        written: &[ast::Parameter],
        types: impl Iterator<Item = Type>,
        result: &Type,
    ) -> Outcome<(Vec<Var>, Vec<Binder>)> {
        let (mut vars, mut binders, mut names) = (Vec::new(), Vec::new(), FxHashSet::default());
        self.locals.depth += 1;
        for (parameter, ty) in written.iter().zip(types) {
            let span = parameter.pattern.span;
            if let Some(name) = parameter.name().filter(|name| !names.insert(*name)) {
                return fail(span, format!("the parameter `{name}` is declared twice"));
            }
            if let (PatternKind::Bind(name, None), None) = (&parameter.pattern.kind, &parameter.default) {
                let var = self.bind_new(*name, ty, span);
                if parameter.unpacks {
                    self.unpack_implicit(*name, &var, &mut binders, span)?;
                }
                vars.push(var);
                continue;
            }
            let var = Var::temporary(ty.clone());
            let mut value = Typed::new(Expr::from(&var), ty.clone());
            if let (Some(default), [content]) = (&parameter.default, ty.arguments()) {
                let given = Var::temporary(content.clone());
                let given = Alternative::new(self.builtin_constructor("@Given"), vec![given.clone()], Expr::Var(given));
                let default = self.check(default, content)?;
                value =
                    Typed::new(Expr::case(value.expr, vec![given], Some(default), content.clone()), content.clone());
            }
            binders.push(self.bind_pattern(&parameter.pattern, value, result)?);
            vars.push(var);
        }
        Ok((vars, binders))
    }

    /// `.?name` makes each field of the struct an implicit name, and likewise those of any field called `base`.
    fn unpack_implicit(&mut self, name: Name, whole: &Var, binders: &mut Vec<Binder>, span: Span) -> Outcome<()> {
        let ty = self.solver.resolve(&whole.ty);
        let constructor = match ty.name().and_then(|name| type_info(self.db, self.module, name)).map(|info| &info.form)
        {
            Some(TypeForm::Data { constructors, .. })
                if constructors.len() == 1 && constructors[0].existentials.is_empty() =>
            {
                &constructors[0]
            }
            _ => return fail(span, "only a parameter that is annotated with a struct type can be unpacked"),
        };
        for (index, (field, field_type)) in constructor.fields.iter().zip(constructor.field_types(&ty, &[])).enumerate()
        {
            let Some(field) = field.name else { continue };
            let qualifier = Some(Symbol::new(&Name { is_implicit: false, ..name }.to_string()));
            let var = self.bind_new(Name { qualifier, is_implicit: true, ..field }, field_type.clone(), span);
            let select = unpack(constructor, &ty, |fields| Expr::from(&fields[index]));
            binders.push(Binder::Let(var.clone(), Expr::case(whole.into(), vec![select], None, field_type.clone())));
            if field.stem.starts_with("base") && field_type.name() != ty.name() {
                self.unpack_implicit(field, &var, binders, span).ok();
            }
        }
        Ok(())
    }

    /// Koka reads each type variable in a local function's annotation as a new one, and people often mean the outer
    /// one. So such a name stands for whatever fits, and is generalized if it can be.
    fn shadow_type_variables(&mut self, function: &ast::Function) -> bool {
        let result = function.result.iter().flat_map(|result| result.effect.iter().chain([&result.value]));
        let mut namesakes: Vec<Variable> = Vec::new();
        for ty in function.parameters.iter().flat_map(|parameter| &parameter.ty).chain(result) {
            ty.for_each(&mut |part| {
                if let ast::TypeKind::Named(name, _) = part.kind
                    && function.type_parameters.iter().all(|binder| binder.name != name.stem)
                    && namesakes.iter().all(|namesake| namesake.name != name.stem)
                {
                    namesakes.extend(
                        self.type_variables
                            .iter()
                            .rev()
                            .find(|outer| name == outer.name.into())
                            .map(Variable::flexible_namesake),
                    );
                }
            });
        }
        let shadows = !namesakes.is_empty();
        self.type_variables.extend(namesakes);
        shadows
    }

    pub(super) fn local_function(&mut self, name: Name, span: Span, function: &ast::Function) -> Outcome<Binder> {
        let (lambda, header, inner, is_complete) = self.deeper(|this| {
            let (mark, inferring) = (this.mark(), inferring_aliases(this.db, this.module));
            let is_complete = !this.shadow_type_variables(function) && is_fully_annotated(function, inferring);
            let header = this.header(function, Unbound::Rigid)?;
            let own_type = if is_complete { header.scheme() } else { this.recursive_type(&header) };
            let inner = this.bind_new(name, own_type, span);
            this.trace.bind(&inner, span);
            let lambda = this.function(function, &header, Some((name, Callee::Local(inner.clone()))), span)?;
            this.settle(mark)?;
            Ok((lambda, header, inner, is_complete))
        })?;
        let is_recursive = self.was_recursive(&inner);
        let mut variables = header.rigid.clone();
        if !is_complete {
            variables.extend(self.generalize(&[header.monotype()]));
        }
        let Typed { expr, ty, .. } = self.quantify(&variables, lambda, &header.monotype());
        if function.result.is_none() {
            self.local_functions.entry(self.name).or_default().push((function.head, ty.clone()));
        }
        let var = self.bind_new(name, ty, span);
        self.trace.bind(&var, span);
        if is_complete {
            self.pending.stand_ins.insert(inner, Expr::from(&var));
        } else {
            self.replace_stand_in(inner, Expr::from(&var), &var.ty)?;
        }
        Ok(if is_recursive { Binder::Recursive(var, expr) } else { Binder::Let(var, expr) })
    }
}
