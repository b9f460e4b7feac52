//! The code of derived functions: what one would write by hand.

use tancho_core::types::{Type, builtin};
use tancho_core::{Alternative, Constructor, Expr, Literal, Primitive, Var};
use tancho_syntax::{Span, Symbol};

use super::{Checker, Operation};
use crate::Outcome;
use crate::generated::unpack;
use crate::primitives::runtime;

/// A constructor, and the function for each of its fields.
type Shape<'db> = (&'db Constructor, Vec<Expr>);

fn function_of(ty: &Type, body: impl FnOnce(&[Var]) -> Expr) -> Expr {
    let function = ty.as_function().expect("an operation is a function");
    let parameters: Vec<Var> = function.parameters.iter().map(|each| Var::temporary(each.ty.clone())).collect();
    let body = body(&parameters);
    Expr::lambda(parameters, function.effect.clone(), function.result.clone(), body)
}

/// A `show` of this type that tells nothing.
pub(super) fn opaque(ty: &Type) -> Expr {
    function_of(ty, |_| Expr::string("_"))
}

fn append(left: Expr, right: Expr) -> Expr {
    runtime("string/append", vec![left, right], builtin::string())
}

fn test(primitive: &str, operands: [Expr; 2]) -> Expr {
    Expr::primitive(Primitive::named(Symbol::new(primitive)), operands.into(), builtin::bool())
}

/// `Box(1,"a")`, as the library shows `Just(1)`.
fn show(value: &Var, shapes: Vec<Shape>) -> Expr {
    let alternatives = shapes.into_iter().map(|(constructor, functions)| {
        let name = constructor.name.rsplit('/').next().unwrap_or_default();
        unpack(constructor, &value.ty, |fields| {
            let shown = functions.into_iter().zip(fields).map(|(function, field)| function.apply(vec![field.into()]));
            match shown.reduce(|earlier, next| append(append(earlier, Expr::string(",")), next)) {
                Some(all) => append(append(Expr::string(&format!("{name}(")), all), Expr::string(")")),
                None => Expr::string(name),
            }
        })
    });
    Expr::case(value.into(), alternatives.collect(), None, builtin::string())
}

/// Matches both values. `alike` gets the results for their fields if they have one constructor, and `unlike` is the result
/// if not.
fn pairwise(
    [x, y]: [&Var; 2],
    shapes: Vec<Shape>,
    result: &Type,
    alike: impl Fn(Vec<Expr>) -> Expr,
    unlike: Expr,
) -> Expr {
    let unlike = Some(unlike).filter(|_| shapes.len() > 1);
    let alternatives = shapes.into_iter().map(|(constructor, functions)| {
        unpack(constructor, &x.ty, |left| {
            let same = unpack(constructor, &y.ty, |right| {
                let operands = left.iter().zip(right).map(|(left, right)| vec![left.into(), right.into()]);
                alike(functions.into_iter().zip(operands).map(|(function, pair)| function.apply(pair)).collect())
            });
            Expr::case(y.into(), vec![same], unlike.clone(), result.clone())
        })
    });
    Expr::case(x.into(), alternatives.collect(), None, result.clone())
}

/// The values of a type without fields are the numbers of their constructors.
fn is_enumeration(shapes: &[Shape]) -> bool {
    shapes.iter().all(|(constructor, _)| constructor.fields.is_empty())
}

fn equal(values: [&Var; 2], shapes: Vec<Shape>) -> Expr {
    if is_enumeration(&shapes) {
        return test("word/equal", values.map(Expr::from));
    }
    let all = |tests: Vec<Expr>| {
        let and = |rest, first| Expr::conditional(first, rest, Expr::bool(false), builtin::bool());
        tests.into_iter().rev().reduce(and).unwrap_or_else(|| Expr::bool(true))
    };
    pairwise(values, shapes, &builtin::bool(), all, Expr::bool(false))
}

/// `orders` has `Lt`, `Eq` and `Gt`.
fn compare(values: [&Var; 2], shapes: Vec<Shape>, orders: [Constructor; 3]) -> Expr {
    let (ty, eq) = (orders[1].result.clone(), orders[1].clone());
    let [less, same, greater] = orders.map(|order| Expr::construct(order, Vec::new(), ty.clone()));
    let by = |operands: [Expr; 2], otherwise: Expr| {
        Expr::conditional(test("word/less", operands), less.clone(), otherwise, ty.clone())
    };
    if is_enumeration(&shapes) {
        let rest = Expr::conditional(test("word/equal", values.map(Expr::from)), same, greater, ty.clone());
        return by(values.map(Expr::from), rest);
    }
    let number = |value: &Var| {
        let alternatives = shapes.iter().enumerate().map(|(index, (constructor, _))| {
            unpack(constructor, &value.ty, |_| Expr::Literal(Literal::Int(index.into())))
        });
        Expr::case(value.into(), alternatives.collect(), None, builtin::int())
    };
    let (label, by_constructor) = (Var::named("unlike", ty.clone()), by(values.map(number), greater));
    let first_difference = |results: Vec<Expr>| {
        let then = |rest: Expr, first: Expr| {
            let order = Var::temporary(ty.clone());
            let tie = Alternative::new(eq.clone(), Vec::new(), rest);
            Expr::bind(
                order.clone(),
                first,
                Expr::case(Expr::from(&order), vec![tie], Some(Expr::from(&order)), ty.clone()),
            )
        };
        results.into_iter().rev().reduce(then).unwrap_or_else(|| same.clone())
    };
    let by_fields = pairwise(values, shapes, &ty, first_difference, Expr::Jump(label.clone(), Vec::new(), ty.clone()));
    Expr::join(label, Vec::new(), by_constructor, by_fields)
}

impl<'db> Checker<'db> {
    /// `ty` is the type of the function.
    pub(super) fn derived_function(
        &mut self,
        operation: Operation,
        subject: &Type,
        ty: &Type,
        span: Span,
    ) -> Outcome<Expr> {
        if builtin::is(subject, "vector") {
            return self.through_list(operation, subject, ty, span);
        }
        let constructors = match subject.name().map_or(Err(""), |name| self.structure(name)) {
            Ok(constructors) => constructors,
            Err(_) if self.may_be_opaque(operation) => return Ok(opaque(ty)),
            Err(reason) => return Err(self.refusal(operation, subject, reason, span).into()),
        };
        let shapes = constructors.iter().map(|constructor| {
            let functions = constructor.field_types(subject, &[]).into_iter().enumerate().map(|(index, field_type)| {
                let field = || match constructor.fields[index].name {
                    Some(name) => format!("field `{name}` of `{}`", constructor.name),
                    None => format!("field {} of `{}`", index + 1, constructor.name),
                };
                self.for_field(operation, subject, &field, &field_type, span)
            });
            Ok((constructor, functions.collect::<Outcome<Vec<Expr>>>()?))
        });
        let shapes = shapes.collect::<Outcome<Vec<Shape>>>()?;
        Ok(function_of(ty, |values| match operation {
            Operation::Show => show(&values[0], shapes),
            Operation::Equal => equal([&values[0], &values[1]], shapes),
            Operation::Compare => {
                compare([&values[0], &values[1]], shapes, ["Lt", "Eq", "Gt"].map(|name| self.builtin_constructor(name)))
            }
        }))
    }

    /// A vector compares as the list of its elements, and shows as `[1,2].vector`.
    fn through_list(&mut self, operation: Operation, vector: &Type, ty: &Type, span: Span) -> Outcome<Expr> {
        let nil = self.builtin_constructor("Nil");
        let list = nil.result.substitute(&nil.type_parameters, vector.arguments());
        let function = self.for_field(operation, vector, &|| "elements".to_owned(), &list, span)?;
        let elements = |value: &Var| {
            runtime(
                "vector/to-list",
                vec![value.into(), Expr::construct(nil.clone(), Vec::new(), list.clone())],
                list.clone(),
            )
        };
        Ok(function_of(ty, |values| {
            let result = function.apply(values.iter().map(elements).collect());
            if operation == Operation::Show { append(result, Expr::string(".vector")) } else { result }
        }))
    }
}
