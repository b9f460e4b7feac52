//! The functions that a declaration implies: constructors, accessors, testers and operations.

use std::sync::Arc;

use tancho_core::types::{Parameter, Shape, Type, TypeVar, builtin};
use tancho_core::{
    Alternative, Construct, Constructor, Effect, Expr, OperationSort, Perform, Position, Rewrite, SourcePosition,
    Substitution, Test, Var,
};
use tancho_syntax::lazy::is_hidden_constructor;
use tancho_syntax::{Name, Symbol};

#[derive(Debug)]
pub struct Generated {
    pub name: Name,
    pub is_public: bool,
    pub ty: Type,
    pub form: Form,
    /// Whether a function that fills in defaults stands for it in expressions.
    pub has_creator: bool,
}

#[derive(Debug)]
pub enum Form {
    Constructor(Constructor),
    /// Each constructor of the type, with the place of the field in it.
    Accessor(Vec<(Constructor, usize)>),
    Tester(Constructor),
    Operation(Effect, usize),
}

/// `public_fields` have a public accessor even if the constructors are private.
pub(crate) fn for_data(
    constructors: &[Constructor],
    is_public: bool,
    public_fields: &[Name],
    has_creator: &dyn Fn(Name) -> bool,
) -> Vec<Arc<Generated>> {
    let Some(first) = constructors.first() else { return Vec::new() };
    let type_name = first.result.name().map(|name| name.name);
    let mut all = Vec::new();
    let mut add = |name: Name, ty: Type, form: Form| {
        let is_exposed = !is_public && matches!(form, Form::Accessor(_)) && public_fields.contains(&name.stem.into());
        all.push(Arc::new(Generated {
            name,
            is_public: is_public || is_exposed,
            ty,
            form,
            has_creator: name.is_constructor() && has_creator(name),
        }))
    };
    let inspector = |result: Type| {
        let whole = Parameter { name: type_name.map(Name::from), ty: first.result.clone() };
        Type::forall(first.type_parameters.clone(), Type::function(vec![whole], builtin::total(), result))
    };
    let has_testers =
        first.family_size() != Some(1) && !constructors.iter().any(|each| is_hidden_constructor(each.name));
    for constructor in constructors {
        let ty = match constructor.fields.as_slice() {
            [] => constructor.result.clone(),
            fields => Type::function(fields.to_vec(), builtin::total(), constructor.result.clone()),
        };
        let variables = [constructor.type_parameters.as_slice(), &constructor.existentials].concat();
        let name = match constructor.name.rsplit_once('/') {
            Some((qualifier, stem)) => Name::qualified(qualifier, stem),
            None => constructor.name.into(),
        };
        add(name, Type::forall(variables, ty), Form::Constructor(constructor.clone()));
        if has_testers {
            let (capitals, rest) = name.stem.split_at(name.stem.bytes().take_while(u8::is_ascii_uppercase).count());
            let stem = Symbol::new(&format!("is-{}{rest}", capitals.to_ascii_lowercase()));
            add(Name { stem, ..name }, inspector(builtin::bool()), Form::Tester(constructor.clone()));
        }
    }
    for field in first.fields.iter().filter(|_| first.position != Position::Open) {
        let Some(name) = field.name else { continue };
        let places = constructors.iter().map(|constructor| {
            let index = constructor.fields.iter().position(|other| other.name == field.name)?;
            let ty = constructor.fields[index].ty.without_aliases();
            let is_hidden = ty.any(
                &mut |part| matches!(**part, Shape::Var(variable) if constructor.existentials.contains(&variable)),
            );
            (!is_hidden && tancho_core::types::same_type(&ty, &field.ty.without_aliases()))
                .then(|| (constructor.clone(), index))
        });
        if let Some(places) = places.collect() {
            add(Name { qualifier: type_name, ..name }, inspector(field.ty.clone()), Form::Accessor(places));
        }
    }
    all
}

/// `extra` has the effects that every operation has beside its own.
pub(crate) fn for_effect(
    effect: &Effect,
    extra: &[Type],
    is_recursive: bool,
    is_public: bool,
    has_creator: &dyn Fn(Name) -> bool,
) -> Vec<Arc<Generated>> {
    let label = Type::named(effect.name, Type::variables(&effect.type_parameters));
    let operations = effect.operations.iter().enumerate().map(|(index, operation)| {
        let variables = [effect.type_parameters.as_slice(), &operation.type_parameters].concat();
        let mut labels = extra.to_vec();
        let mut parameters = operation.parameters.clone();
        if effect.is_in_rows() {
            labels.push(label.clone());
        }
        if effect.is_named {
            parameters.insert(0, Parameter { name: None, ty: builtin::opaque("ev", vec![label.clone()]) });
        }
        // An instance can hold a function that uses that same instance.
        if is_recursive || (!effect.is_in_rows() && !variables.is_empty()) {
            labels.push(builtin::div());
        }
        let ty = Type::forall(variables, Type::function(parameters, Type::row(labels, None), operation.result.clone()));
        Arc::new(Generated {
            name: operation.name,
            is_public,
            ty,
            form: Form::Operation(effect.clone(), index),
            has_creator: has_creator(operation.name),
        })
    });
    operations.collect()
}

impl Generated {
    /// Whether naming it is enough to perform it.
    pub fn is_value_operation(&self) -> bool {
        matches!(&self.form, Form::Operation(effect, index) if effect.operations[*index].sort == OperationSort::Value && !effect.is_named)
    }

    /// `escaped` gives a term of any type that reports the use of an instance outside its handler.
    pub fn body(&self, escaped: impl FnOnce(&Effect, &Type) -> Expr) -> Expr {
        let ty = self.ty.without_aliases();
        let (variables, ty) = ty.as_forall();
        let parameters = ty.as_function().map_or(&[][..], |function| &function.parameters).iter();
        let parameters = parameters
            .map(|each| Var::new(each.name.map_or_else(|| Symbol::new("x"), |name| name.stem), each.ty.clone()));
        let parameters: Vec<Var> = parameters.collect();
        let mut arguments: Vec<Expr> = parameters.iter().map(Expr::from).collect();
        let result = ty.as_function().map_or(ty, |function| &function.result).clone();
        let mut body = match &self.form {
            Form::Constructor(constructor) => {
                let existentials = Type::variables(&constructor.existentials);
                Expr::Construct(Box::new(Construct {
                    constructor: constructor.clone(),
                    existentials,
                    fields: arguments,
                    ty: result,
                }))
            }
            Form::Accessor(places) => {
                let alternatives = places.iter().map(|(constructor, index)| {
                    unpack(constructor, &parameters[0].ty, |fields| Expr::from(&fields[*index]))
                });
                Expr::case(arguments.remove(0), alternatives.collect(), None, result)
            }
            Form::Tester(constructor) => {
                let alternative = unpack(constructor, &parameters[0].ty, |_| Expr::bool(true));
                Expr::case(arguments.remove(0), vec![alternative], Some(Expr::bool(false)), result)
            }
            Form::Operation(effect, operation) => Expr::Perform(Box::new(Perform {
                effect: effect.clone(),
                label: Type::named(effect.name, Type::variables(&effect.type_parameters)),
                operation: *operation,
                type_arguments: Type::variables(&effect.operations[*operation].type_parameters),
                instance: effect.is_named.then(|| (arguments.remove(0), escaped(effect, &result))),
                arguments,
                ty: result,
                position: SourcePosition::Unknown,
            })),
        };
        if let Some(function) = ty.as_function() {
            body = Expr::lambda(parameters, function.effect.clone(), function.result.clone(), body);
        }
        body = Expr::type_lambda(variables.to_vec(), body);
        Substitution::default().expr(&mut body);
        body
    }
}

/// An alternative that binds all the fields of a value of type `whole`.
pub(crate) fn unpack(constructor: &Constructor, whole: &Type, body: impl FnOnce(&[Var]) -> Expr) -> Alternative {
    let existentials: Vec<TypeVar> =
        constructor.existentials.iter().map(|variable| TypeVar::fresh(variable.sort)).collect();
    let fields: Vec<Var> =
        constructor.field_types(whole, &Type::variables(&existentials)).into_iter().map(Var::temporary).collect();
    Alternative { test: Test::Constructor(constructor.clone()), existentials, body: body(&fields), fields }
}
