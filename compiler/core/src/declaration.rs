//! What the core knows of data types and effects.

use std::ops::Deref;
use std::sync::{Arc, LazyLock};

use tancho_syntax::ast::{OperationSort, TYPES_MODULE};
use tancho_syntax::{Name, Symbol};

use crate::types::{Parameter, Type, TypeName, TypeVar, builtin};

#[derive(Clone, Debug)]
pub struct Constructor(pub Arc<ConstructorInfo>);

#[derive(Debug)]
pub struct ConstructorInfo {
    pub module: Symbol,
    pub name: Symbol,
    pub position: Position,
    /// Those of the data type.
    pub type_parameters: Vec<TypeVar>,
    pub existentials: Vec<TypeVar>,
    pub fields: Vec<Parameter>,
    pub result: Type,
    /// Whether its fields are smaller than the whole, so that recursion on them ends.
    pub is_inductive: bool,
}

/// A constructor's place among those of its type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    Closed {
        index: usize,
        without_fields: usize,
        with_fields: usize,
    },
    /// Other modules may add constructors.
    Open,
}

impl Deref for Constructor {
    type Target = ConstructorInfo;

    fn deref(&self) -> &ConstructorInfo {
        &self.0
    }
}

impl PartialEq for Constructor {
    fn eq(&self, other: &Constructor) -> bool {
        self.name == other.name && self.module == other.module
    }
}

impl Constructor {
    /// The number of constructors of its type, unless that is open.
    pub fn family_size(&self) -> Option<usize> {
        match self.position {
            Position::Closed { without_fields, with_fields, .. } => Some(without_fields + with_fields),
            Position::Open => None,
        }
    }

    /// The types of the fields in a value of type `whole`.
    pub fn field_types(&self, whole: &Type, existentials: &[Type]) -> Vec<Type> {
        self.written_field_types(whole, existentials).iter().map(Type::without_aliases).collect()
    }

    /// The same with their aliases.
    pub fn written_field_types(&self, whole: &Type, existentials: &[Type]) -> Vec<Type> {
        let variables = [self.type_parameters.as_slice(), &self.existentials].concat();
        let types = [whole.arguments(), existentials].concat();
        self.fields.iter().map(|field| field.ty.substitute(&variables, &types)).collect()
    }

    fn builtin(name: &str, index: usize, count: usize, result: Type) -> Constructor {
        Constructor(Arc::new(ConstructorInfo {
            module: Symbol::new(TYPES_MODULE),
            name: Symbol::new(name),
            position: Position::Closed { index, without_fields: count, with_fields: 0 },
            type_parameters: Vec::new(),
            existentials: Vec::new(),
            fields: Vec::new(),
            result,
            is_inductive: true,
        }))
    }

    pub fn unit() -> Constructor {
        static UNIT: LazyLock<Constructor> = LazyLock::new(|| Constructor::builtin("Unit", 0, 1, builtin::unit()));
        UNIT.clone()
    }

    pub fn bool(truth: bool) -> Constructor {
        static BOTH: LazyLock<[Constructor; 2]> = LazyLock::new(|| {
            [Constructor::builtin("False", 0, 2, builtin::bool()), Constructor::builtin("True", 1, 2, builtin::bool())]
        });
        BOTH[usize::from(truth)].clone()
    }
}

pub type Effect = Arc<EffectInfo>;

#[derive(Debug, PartialEq)]
pub struct EffectInfo {
    pub name: TypeName,
    pub type_parameters: Vec<TypeVar>,
    pub is_named: bool,
    /// Each handler has a scope of its own, the first type parameter.
    pub is_scoped: bool,
    pub is_linear: bool,
    pub operations: Vec<OperationInfo>,
}

impl EffectInfo {
    /// Whether its label stands in rows. An instance without a scope is not tracked.
    pub fn is_in_rows(&self) -> bool {
        !self.is_named || self.is_scoped
    }

    /// The parameters and the result of an operation, under `label` and at its own type arguments.
    pub fn operation_type(&self, operation: usize, label: &Type, type_arguments: &[Type]) -> (Vec<Type>, Type) {
        let operation = &self.operations[operation];
        let variables = [self.type_parameters.as_slice(), &operation.type_parameters].concat();
        let types = [label.arguments(), type_arguments].concat();
        let instantiate = |ty: &Type| ty.substitute(&variables, &types).without_aliases();
        (
            operation.parameters.iter().map(|parameter| instantiate(&parameter.ty)).collect(),
            instantiate(&operation.result),
        )
    }
}

/// The types may mention the type parameters of the effect and of the operation.
#[derive(Debug, PartialEq)]
pub struct OperationInfo {
    pub name: Name,
    pub sort: OperationSort,
    pub type_parameters: Vec<TypeVar>,
    pub parameters: Vec<Parameter>,
    pub result: Type,
}
