//! The type checker of the core (figure 6 of the paper). The effect is inherited: a term is checked under the effect
//! of the function that holds it. A call may have a smaller closed effect, so that inlining needs no new `open`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::{Shape, Sort, Type, TypePrinter, TypeVar, builtin, includes, same_type};
use crate::*;

type Checked<T> = Result<T, String>;

/// The types of a program's definitions, against which each can be checked. An error is a fault of the compiler.
pub struct Signatures(FxHashMap<GlobalName, Type>);

impl Signatures {
    pub fn of(program: &Program) -> Signatures {
        Signatures(
            program
                .definitions
                .iter()
                .map(|definition| (definition.global.name, definition.global.ty.clone()))
                .collect(),
        )
    }

    pub fn check(&self, definition: &Definition) -> Checked<()> {
        let (scope, ever_bound, type_scope) = Default::default();
        let mut checker =
            Checker { globals: &self.0, scope, ever_bound, type_scope, context: Context::function(builtin::total()) };
        checker
            .expect(&definition.body, &definition.global.ty)
            .map_err(|problem| format!("in {}: {problem}", definition.global.name))
    }
}

struct Checker<'program> {
    globals: &'program FxHashMap<GlobalName, Type>,
    scope: FxHashMap<Var, Type>,
    ever_bound: FxHashSet<Var>,
    type_scope: Vec<TypeVar>,
    context: Context,
}

/// What does not reach into a nested function.
struct Context {
    effect: Type,
    joins: FxHashMap<Var, Vec<Type>>,
    /// The handler's result, in a clause that runs in place.
    exit: Option<Type>,
}

impl Context {
    fn function(effect: Type) -> Context {
        Context { effect, joins: FxHashMap::default(), exit: None }
    }
}

fn require(holds: bool, problem: impl FnOnce() -> String) -> Checked<()> {
    if holds { Ok(()) } else { Err(problem()) }
}

fn require_same(found: &Type, expected: &Type, what: impl std::fmt::Display) -> Checked<()> {
    require(same_type(found, expected), || {
        let mut printer = TypePrinter::default();
        format!("{what} has type {}, not {}", printer.print(found), printer.print(expected))
    })
}

impl Checker<'_> {
    fn expect(&mut self, expr: &Expr, expected: &Type) -> Checked<()> {
        let found = self.infer(expr)?;
        require_same(&found, expected, crate::print::Excerpt(expr))
    }

    fn expect_all(&mut self, exprs: &[Expr], expected: &[Type]) -> Checked<()> {
        require(exprs.len() == expected.len(), || format!("{} arguments for {} places", exprs.len(), expected.len()))?;
        exprs.iter().zip(expected).try_for_each(|(expr, ty)| self.expect(expr, ty))
    }

    fn allows(&self, effect: &Type) -> Checked<()> {
        require(includes(&self.context.effect, effect), || {
            let mut printer = TypePrinter::default();
            format!("effect {} occurs under {}", printer.print(effect), printer.print(&self.context.effect))
        })
    }

    fn well_formed(&mut self, ty: &Type) -> Checked<()> {
        match &**ty {
            Shape::Unknown(_) | Shape::Alias(..) => Err(format!("the type {ty} is left over from inference")),
            Shape::Var(variable) => {
                let is_erased = matches!(variable.sort, Sort::Heap | Sort::Scope);
                require(is_erased || self.type_scope.contains(variable), || {
                    "a type variable is not in scope".to_owned()
                })
            }
            Shape::Forall(variables, body) => self.with_types(variables, |checker| checker.well_formed(body)),
            _ => {
                let mut outcome = Ok(());
                ty.for_each_part(|part| outcome = outcome.clone().and_then(|()| self.well_formed(part)));
                outcome
            }
        }
    }

    fn with_types<T>(&mut self, variables: &[TypeVar], check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.type_scope.extend(variables);
        let outcome = check(self);
        self.type_scope.truncate(self.type_scope.len() - variables.len());
        outcome
    }

    fn with_vars<T>(&mut self, vars: &[Var], check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        for var in vars {
            self.well_formed(&var.ty)?;
            require(self.ever_bound.insert(var.clone()), || format!("{} is bound twice", var.name))?;
            self.scope.insert(var.clone(), var.ty.clone());
        }
        let outcome = check(self);
        vars.iter().for_each(|var| drop(self.scope.remove(var)));
        outcome
    }

    fn within<T>(&mut self, context: Context, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outer = std::mem::replace(&mut self.context, context);
        let outcome = check(self);
        self.context = outer;
        outcome
    }

    fn var(&self, var: &Var) -> Checked<Type> {
        let bound = self.scope.get(var).ok_or_else(|| format!("{} is not in scope", var.name))?;
        require_same(&var.ty, bound, var.name).map(|()| bound.clone())
    }

    fn infer(&mut self, expr: &Expr) -> Checked<Type> {
        match expr {
            Expr::Var(var) => return self.var(var),
            Expr::Global(global) => {
                let defined =
                    self.globals.get(&global.name).ok_or_else(|| format!("{} is not defined", global.name))?;
                require_same(&global.ty, defined, global.name)?;
            }
            Expr::Literal(_) => {}
            Expr::Lambda(lambda) => self.with_vars(&lambda.parameters, |checker| {
                checker.well_formed(&lambda.effect)?;
                checker
                    .within(Context::function(lambda.effect.clone()), |body| body.expect(&lambda.body, &lambda.result))
            })?,
            Expr::Apply(function, arguments, _) => return self.application(function, arguments),
            Expr::TypeLambda(variables, body) => {
                return Ok(Type::forall(variables.clone(), self.with_types(variables, |checker| checker.infer(body))?));
            }
            Expr::TypeApply(function, arguments) => {
                let ty = self.infer(function)?;
                require(ty.as_forall().0.len() == arguments.len(), || format!("wrong number of types for {ty}"))?;
                arguments.iter().try_for_each(|argument| self.well_formed(argument))?;
                return Ok(ty.instantiate(arguments));
            }
            Expr::Open(function, effect) => {
                let ty = self.infer(function)?;
                let can_open = ty.as_function().is_some_and(|function| includes(effect, &function.effect));
                require(can_open, || format!("{ty} cannot be opened to {effect}"))?;
                return Ok(ty.with_effect(effect.clone()));
            }
            Expr::Let(var, value, body) | Expr::Mutable(var, value, body) => {
                self.expect(value, if matches!(expr, Expr::Let(..)) { &var.ty } else { var.content_type() })?;
                return self.with_vars(std::slice::from_ref(var), |checker| checker.infer(body));
            }
            Expr::LetRec(functions, body) => {
                let vars: Vec<Var> = functions.iter().map(|(var, _)| var.clone()).collect();
                return self.with_vars(&vars, |checker| {
                    for (var, function) in functions {
                        require(function.as_lambda().is_some(), || format!("{} is a recursive value", var.name))?;
                        checker.expect(function, &var.ty)?;
                    }
                    checker.infer(body)
                });
            }
            Expr::Construct(construct) => {
                self.well_formed(&construct.ty)?;
                let fields = field_types(&construct.constructor, &construct.ty, &construct.existentials)?;
                self.expect_all(&construct.fields, &fields)?;
            }
            Expr::Case(case) => self.case(case)?,
            Expr::Join(join) => {
                let types = join.parameters.iter().map(|parameter| parameter.ty.clone()).collect();
                self.context.joins.insert(join.label.clone(), types);
                self.expect(&join.scope, &join.label.ty)?;
                self.with_vars(&join.parameters, |checker| checker.expect(&join.body, &join.label.ty))?;
                self.context.joins.remove(&join.label);
            }
            Expr::Jump(label, arguments, _) => {
                let types = self.context.joins.get(label).ok_or_else(|| format!("{} is out of reach", label.name))?;
                self.expect_all(arguments, &types.clone())?;
            }
            Expr::Primitive(_, arguments, ty, _) => {
                self.well_formed(ty)?;
                arguments.iter().try_for_each(|argument| self.infer(argument).map(drop))?;
            }
            Expr::Read(var) => drop(self.var(var)?),
            Expr::Write(var, value) => self.var(var).and_then(|_| self.expect(value, var.content_type()))?,
            Expr::Handle(handler) => self.handler(handler)?,
            Expr::Perform(perform) => self.perform(perform)?,
            Expr::Mask(mask) => {
                let (labels, tail) = mask.row.as_row();
                let first = labels.iter().position(|label| label.name() == mask.label.name());
                let mut labels = labels.to_vec();
                labels.insert(first.filter(|_| mask.behind).map_or(0, |index| index + 1), mask.label.clone());
                self.allows(&Type::row(labels, tail.cloned()))?;
                return self.within(Context::function(mask.row.clone()), |checker| checker.infer(&mask.body));
            }
            Expr::Exit(value, _) => {
                let result = self.context.exit.clone().ok_or("an exit is outside a clause")?;
                self.within(Context::function(self.context.effect.clone()), |checker| checker.expect(value, &result))?;
            }
        }
        Ok(expr.ty())
    }

    fn application(&mut self, function: &Expr, arguments: &[Expr]) -> Checked<Type> {
        let ty = self.infer(function)?;
        let function = ty.as_function().ok_or_else(|| format!("a value of type {ty} is called"))?;
        let parameters: Vec<Type> = function.parameters.iter().map(|parameter| parameter.ty.clone()).collect();
        self.expect_all(arguments, &parameters)?;
        self.allows(&function.effect).map(|()| function.result.clone())
    }

    fn case(&mut self, case: &Case) -> Checked<()> {
        let scrutinee = self.infer(&case.scrutinee)?;
        for alternative in &case.alternatives {
            let existentials = Type::variables(&alternative.existentials);
            let fields = match &alternative.test {
                Test::Constructor(constructor) => field_types(constructor, &scrutinee, &existentials)?,
                Test::Scalar(_) if builtin::is(&scrutinee, "int") || builtin::is(&scrutinee, "char") => Vec::new(),
                Test::Scalar(_) => return Err(format!("a number is matched against {scrutinee}")),
            };
            require(fields.len() == alternative.fields.len(), || {
                "a pattern has the wrong number of fields".to_owned()
            })?;
            alternative.fields.iter().zip(&fields).try_for_each(|(var, ty)| require_same(&var.ty, ty, var.name))?;
            self.with_types(&alternative.existentials, |checker| {
                checker.with_vars(&alternative.fields, |checker| checker.expect(&alternative.body, &case.ty))
            })?;
        }
        case.default.iter().try_for_each(|default| self.expect(default, &case.ty))
    }

    fn handler(&mut self, handler: &Handler) -> Checked<()> {
        self.allows(&handler.row)?;
        let action = self.with_vars(handler.instance.as_slice(), |checker| {
            checker.within(Context::function(handler.action_row()), |checker| checker.infer(&handler.action))
        })?;
        match &handler.on_return {
            None => require_same(&action, &handler.result, "a handled action")?,
            Some((var, body)) => {
                require_same(&action, &var.ty, "a handled action")?;
                self.with_vars(std::slice::from_ref(var), |checker| {
                    checker.within(Context::function(handler.row.clone()), |body_checker| {
                        body_checker.expect(body, &handler.result)
                    })
                })?;
            }
        }
        require(handler.is_vacant || handler.clauses.len() == handler.effect.operations.len(), || {
            "a handler lacks a clause".to_owned()
        })?;
        handler.clauses.iter().enumerate().try_for_each(|(operation, clause)| {
            self.with_types(&clause.type_parameters, |checker| checker.clause(handler, operation, clause))
        })
    }

    fn clause(&mut self, handler: &Handler, operation: usize, clause: &Clause) -> Checked<()> {
        let type_arguments = Type::variables(&clause.type_parameters);
        let (parameters, result) = handler.effect.operation_type(operation, &handler.label, &type_arguments);
        require(parameters.len() == clause.parameters.len(), || {
            "a clause has the wrong number of parameters".to_owned()
        })?;
        clause.parameters.iter().zip(&parameters).try_for_each(|(var, ty)| require_same(&var.ty, ty, var.name))?;
        let mut vars = clause.parameters.clone();
        let mut context = Context::function(handler.row.clone());
        let expected = match &clause.kind {
            ClauseKind::InPlace => {
                context.exit = Some(handler.result.clone());
                result
            }
            ClauseKind::Capturing { resume, .. } => {
                if let Some(function) = resume.ty.as_function() {
                    require_same(&function.parameters[0].ty, &result, "the argument of resume")?;
                }
                vars.push(resume.clone());
                handler.result.clone()
            }
        };
        self.with_vars(&vars, |checker| checker.within(context, |checker| checker.expect(&clause.body, &expected)))
    }

    fn perform(&mut self, perform: &Perform) -> Checked<()> {
        let (parameters, result) =
            perform.effect.operation_type(perform.operation, &perform.label, &perform.type_arguments);
        self.expect_all(&perform.arguments, &parameters)?;
        if let Some((name, escaped)) = &perform.instance {
            self.expect(name, &builtin::opaque("ev", vec![perform.label.clone()]))?;
            self.expect(escaped, &result)?;
        }
        if perform.effect.is_in_rows() {
            self.allows(&Type::row(vec![perform.label.clone()], None))?;
        }
        require_same(&perform.ty, &result, "an operation")
    }
}

fn field_types(constructor: &Constructor, whole: &Type, existentials: &[Type]) -> Checked<Vec<Type>> {
    let fits = whole.name() == constructor.result.name() && existentials.len() == constructor.existentials.len();
    require(fits, || format!("{} is not a constructor of {whole}", constructor.name))?;
    Ok(constructor.field_types(whole, existentials))
}
