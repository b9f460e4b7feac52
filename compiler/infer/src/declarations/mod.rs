//! The data types, aliases and effects of a module. A first pass finds their kinds, and a second builds them.

mod order;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::{Parameter, Role, Shape, Sort, Type, TypeName, TypeVar, builtin};
use tancho_core::{Constructor, ConstructorInfo, Effect, EffectInfo, OperationInfo, Position};
use tancho_syntax::ast::{self, DataSort, TYPES_MODULE, TypeBody, TypeDeclaration, Visibility};
use tancho_syntax::lazy::is_hidden_constructor;
use tancho_syntax::{Diagnostic, Name, Span, Symbol};

use self::order::{duplicates, in_dependency_order, is_extension};
use crate::convert::{Converter, Somes, Unbound};
use crate::generated::{self, Generated};
use crate::kinds::{Kind, KindSolver};
use crate::lost::{Lost, unparsed};
use crate::module::{Excerpt, Module, reachable, type_excerpt};
use crate::scope::{TypeScope, Types};
use crate::{Db, Outcome, counted, fail};
use tancho_core::strongly_connected;

/// The tag of an object has 16 bits.
const MOST_CONSTRUCTORS: usize = 1 << 16;
/// Generated code must be able to make an object at once.
const MOST_FIELDS: usize = 10_000;

#[derive(Debug)]
pub struct TypeInfo {
    pub name: TypeName,
    pub is_public: bool,
    pub(crate) kind: Kind,
    pub form: TypeForm,
}

#[derive(Debug)]
pub enum TypeForm {
    Data {
        is_open: bool,
        is_abstract: bool,
        constructors: Vec<Constructor>,
    },
    /// `inferred` has the variables of its `some`s.
    Alias {
        parameters: Vec<TypeVar>,
        inferred: Vec<TypeVar>,
        meaning: Type,
    },
    Effect(Effect),
}

pub struct Declarations {
    pub types: Types,
    pub generated: Vec<Arc<Generated>>,
    pub errors: Vec<Diagnostic>,
    pub(crate) lost: Lost,
    pub excerpt: Excerpt,
}

/// The module of a type that is known in `from`.
pub fn type_module(db: &Db, from: Module, name: TypeName) -> Option<Module> {
    reachable(db, from).get(&name.module).copied()
}

pub fn type_info(db: &Db, from: Module, name: TypeName) -> Option<&TypeInfo> {
    declarations(db, type_module(db, from, name)?).types.get(&name.name).map(Arc::as_ref)
}

#[salsa::tracked(no_eq)]
pub fn declarations(db: &dyn salsa::Database, module: Module) -> Declarations {
    let excerpt = type_excerpt(db, module).clone();
    let syntax = excerpt.syntax();
    let exn = reachable(db, module).get(&Symbol::new("std/core/exn")).map(|exn| TypeName {
        module: exn.name(db),
        name: Symbol::new("exn"),
        role: Role::Handled,
    });
    let mut declarer = Declarer {
        module: module.name(db),
        scope: TypeScope::unfinished(db, module, unparsed(db, module).clone()),
        has_creator: &|name| syntax.definition(ast::creator_name(name)).is_some(),
        exn: exn.map(|name| Type::named(name, Vec::new())),
        kinds: KindSolver::default(),
        types: Types::default(),
        generated: Vec::new(),
        mentions: Vec::new(),
    };
    let errors = declarer.all(&syntax.types);
    let Declarer { types, generated, scope, .. } = declarer;
    Declarations { types, generated, errors, lost: scope.own_lost, excerpt: excerpt.clone() }
}

struct Declarer<'a> {
    module: Symbol,
    scope: TypeScope<'a>,
    has_creator: &'a dyn Fn(Name) -> bool,
    exn: Option<Type>,
    kinds: KindSolver,
    types: Types,
    generated: Vec<Arc<Generated>>,
    /// For each data type and effect, the types of its fields or operations.
    mentions: Vec<(Symbol, Span, Vec<Type>, bool)>,
}

impl Declarer<'_> {
    fn all(&mut self, declarations: &[TypeDeclaration]) -> Vec<Diagnostic> {
        let mut refused = duplicates(declarations);
        let mut ordered = in_dependency_order(declarations, &mut refused);
        let places: FxHashSet<Span> = refused.iter().map(|(declaration, _)| declaration.span).collect();
        ordered.retain(|declaration| !places.contains(&declaration.span));
        let (mut failed, mut errors): (Vec<&TypeDeclaration>, Vec<Diagnostic>) = refused.into_iter().unzip();
        failed.iter().for_each(|declaration| self.scope.own_lost.add(declaration));
        let steps: [fn(&mut Self, &TypeDeclaration) -> Outcome<()>; 3] = [Self::announce, Self::declare, Self::declare];
        for (index, step) in steps.into_iter().enumerate() {
            self.generated.clear();
            self.mentions.clear();
            ordered.retain(|declaration| {
                let Err(failure) = step(self, declaration) else { return true };
                errors.extend(failure.faults().into_iter().map(|fault| fault.diagnostic));
                self.scope.own_lost.add(declaration);
                // Other types may go on naming a data type that lacks its constructors.
                if matches!(declaration.body, TypeBody::Alias(_)) {
                    self.types.remove(&declaration.name.stem);
                } else if index == 1 {
                    // What was inferred of its kind may be wrong.
                    self.announce(declaration).ok();
                }
                failed.push(declaration);
                false
            });
            if index == 1 {
                self.kinds.settle();
            }
        }
        failed.iter().filter(|each| !is_extension(each)).for_each(|each| _ = self.types.remove(&each.name.stem));
        errors.extend(self.negative_recursion());
        errors
    }

    fn binder_kinds(&mut self, declaration: &TypeDeclaration) -> Outcome<Vec<Kind>> {
        let is_scoped = matches!(&declaration.body, TypeBody::Effect(effect) if effect.is_scoped);
        let kinds = declaration.parameters.iter().enumerate().map(|(index, binder)| match &binder.kind {
            Some(kind) => Kind::from_syntax(kind),
            None if is_scoped && index == 0 => Ok(Kind::Base(Sort::Scope)),
            None => Ok(self.kinds.fresh()),
        });
        kinds.collect()
    }

    /// Makes the name known, with a kind that may have unknowns.
    fn announce(&mut self, declaration: &TypeDeclaration) -> Outcome<()> {
        let stem = declaration.name.stem;
        let (role, result) = match &declaration.body {
            TypeBody::Data { sort: DataSort::Extension, .. } => return Ok(()),
            TypeBody::Alias(_) => (Role::Other, self.kinds.fresh()),
            TypeBody::Effect(effect) => (if effect.is_named { Role::Other } else { Role::Handled }, Kind::LABEL),
            TypeBody::Data { sort: DataSort::Open, .. } => (Role::Other, Kind::VALUE),
            TypeBody::Data { constructors, .. } if constructors.is_empty() => {
                (if self.module == TYPES_MODULE { builtin::primitive_role(&stem) } else { Role::Other }, Kind::VALUE)
            }
            TypeBody::Data { constructors, .. } => (
                if constructors.iter().all(|each| each.fields.is_empty()) { Role::Immediate } else { Role::Other },
                Kind::VALUE,
            ),
        };
        let annotated = declaration.kind.as_ref().filter(|_| !matches!(declaration.body, TypeBody::Effect(_)));
        let mut kind = annotated.map_or(Ok(result), Kind::from_syntax)?;
        // With parameters, an annotation may give the kind of the whole or of the result.
        if declaration.parameters.is_empty() || kind.split().0.len() != declaration.parameters.len() {
            kind = Kind::arrow(self.binder_kinds(declaration)?, kind);
        }
        let form = TypeForm::Data {
            is_open: matches!(declaration.body, TypeBody::Data { sort: DataSort::Open, .. }),
            is_abstract: true,
            constructors: Vec::new(),
        };
        let (name, is_public) =
            (TypeName { module: self.module, name: stem, role }, declaration.visibility != Visibility::Private);
        self.types.insert(stem, Arc::new(TypeInfo { name, is_public, kind, form }));
        Ok(())
    }

    fn declare(&mut self, declaration: &TypeDeclaration) -> Outcome<()> {
        let Some(info) = self.scope.lookup(&self.types, declaration.name, declaration.span)? else {
            return fail(declaration.span, format!("there is no type `{}` to extend", declaration.name));
        };
        let kind = self.kinds.resolve(&info.kind);
        self.kinds.require_small(declaration.span)?;
        let mut parameter_kinds = kind.split().0;
        if is_extension(declaration) {
            if !matches!(info.form, TypeForm::Data { is_open: true, .. }) {
                return fail(
                    declaration.span,
                    format!("`{}` cannot be extended: it is not an `open type`", declaration.name),
                );
            }
            if parameter_kinds.len() != declaration.parameters.len() {
                return fail(
                    declaration.span,
                    format!(
                        "`{}` has {}, which an extension must name",
                        declaration.name,
                        counted(parameter_kinds.len(), "type parameter")
                    ),
                );
            }
        }
        parameter_kinds.truncate(declaration.parameters.len());
        let mut converter = Converter {
            scope: &self.scope,
            own: &self.types,
            kinds: &mut self.kinds,
            variables: &mut Vec::new(),
            unbound: Unbound::Refuse,
            solver: None,
            nested: 0,
            somes: Somes::Polymorphic,
        };
        converter.bind(&declaration.parameters, &parameter_kinds, false)?;
        let is_public = declaration.visibility == Visibility::Public;
        let form = match &declaration.body {
            TypeBody::Alias(meaning) => {
                let result = (0..parameter_kinds.len()).fold(kind.clone(), |kind, _| match kind {
                    Kind::Arrow(arrow) => arrow.1.clone(),
                    other => other,
                });
                converter.somes = Somes::Collected(Vec::new());
                let meaning = converter.convert(meaning, &result)?;
                let parameters = converter.bound_since(0);
                let inferred = if let Somes::Collected(inferred) = converter.somes { inferred } else { Vec::new() };
                TypeForm::Alias { parameters, inferred, meaning }
            }
            TypeBody::Data { sort, constructors } => {
                if !constructors.is_empty()
                    && (kind.split().0.len(), kind.split().1) != (parameter_kinds.len(), Sort::Value)
                {
                    return fail(
                        declaration.span,
                        "a type with constructors must be a value type that names all its parameters",
                    );
                }
                let public_fields = constructors.iter().flat_map(|each| &each.fields).filter(|field| field.is_public);
                let public_fields: Vec<Name> =
                    public_fields.filter_map(|field| field.name).filter(|_| info.is_public).collect();
                let constructors = data_constructors(&mut converter, self.module, info.name, *sort, constructors)?;
                // Whatever runs a lazy constructor has `div`.
                let strict = constructors.iter().filter(|each| !is_hidden_constructor(each.name));
                let fields = strict.flat_map(|each| &each.fields).map(|field| field.ty.clone());
                self.mentions.push((info.name.name, declaration.span, fields.collect(), *sort == DataSort::Recursive));
                self.generated.extend(generated::for_data(&constructors, is_public, &public_fields, self.has_creator));
                if *sort == DataSort::Extension {
                    return Ok(());
                }
                TypeForm::Data { is_open: *sort == DataSort::Open, is_abstract: !is_public, constructors }
            }
            TypeBody::Effect(written) => {
                let effect = effect_info(&mut converter, info.name, written)?;
                let umbrella = converter.effect(written.umbrella.as_ref())?.without_aliases();
                let parts = effect
                    .operations
                    .iter()
                    .flat_map(|each| each.parameters.iter().map(|each| &each.ty).chain([&each.result]));
                self.mentions.push((info.name.name, declaration.span, parts.cloned().collect(), written.is_recursive));
                let mut extra = umbrella.as_row().0.to_vec();
                if effect.is_named && !effect.is_scoped {
                    extra.extend(self.exn.clone());
                }
                self.generated.extend(generated::for_effect(
                    &effect,
                    &extra,
                    written.is_recursive,
                    is_public,
                    self.has_creator,
                ));
                TypeForm::Effect(effect)
            }
        };
        let kind = self.kinds.resolve(&kind);
        self.kinds.require_small(declaration.span)?;
        self.types
            .insert(info.name.name, Arc::new(TypeInfo { name: info.name, is_public: info.is_public, kind, form }));
        Ok(())
    }

    /// A type that takes itself as an argument lets a program loop without recursion, so it must say so.
    fn negative_recursion(&self) -> Vec<Diagnostic> {
        let indices: FxHashMap<Symbol, usize> =
            self.mentions.iter().enumerate().map(|(index, each)| (each.0, index)).collect();
        let uses = self.mentions.iter().map(|(_, _, parts, _)| {
            let mut uses = Vec::new();
            parts.iter().for_each(|part| self.polarities(&part.without_aliases(), false, &indices, &mut uses));
            uses
        });
        let uses: Vec<Vec<(usize, bool)>> = uses.collect();
        let edges: Vec<Vec<usize>> = uses.iter().map(|uses| uses.iter().map(|(index, _)| *index).collect()).collect();
        let errors = strongly_connected(&edges).into_iter().filter_map(|cycle| {
            let members: FxHashSet<usize> = cycle.iter().copied().collect();
            let is_negative =
                |index: &&usize| uses[**index].iter().any(|(used, negative)| *negative && members.contains(used));
            let (name, span, ..) = self.mentions[*cycle.iter().find(is_negative)?];
            cycle.iter().all(|index| !self.mentions[*index].3).then(|| {
                Diagnostic::new(
                    span,
                    format!("`{name}` takes itself as an argument or an effect, so using it may never end"),
                )
                .with_note("declare it with `rec type` or `rec effect`")
            })
        });
        errors.collect()
    }

    fn polarities(&self, ty: &Type, negative: bool, indices: &FxHashMap<Symbol, usize>, uses: &mut Vec<(usize, bool)>) {
        match &**ty {
            Shape::Function(function) => {
                let inputs = function.parameters.iter().map(|parameter| &parameter.ty).chain([&function.effect]);
                inputs.for_each(|input| self.polarities(input, !negative, indices, uses));
                self.polarities(&function.result, negative, indices, uses);
            }
            _ => {
                let own = ty.name().filter(|name| name.module == self.module);
                uses.extend(own.and_then(|name| indices.get(&name.name)).map(|index| (*index, negative)));
                ty.for_each_part(|part| self.polarities(part, negative, indices, uses));
            }
        }
    }
}

fn fields(converter: &mut Converter, written: &[ast::Field]) -> Outcome<Vec<Parameter>> {
    if let Some(excess) = written.get(MOST_FIELDS) {
        return fail(excess.span, format!("there may be at most {MOST_FIELDS} fields"));
    }
    written.iter().map(|field| Ok(Parameter { name: field.name, ty: converter.value(&field.ty)? })).collect()
}

fn data_constructors(
    converter: &mut Converter,
    module: Symbol,
    name: TypeName,
    sort: DataSort,
    written: &[ast::Constructor],
) -> Outcome<Vec<Constructor>> {
    if let Some(excess) = written.get(MOST_CONSTRUCTORS) {
        return fail(excess.span, format!("a type may have at most {MOST_CONSTRUCTORS} constructors"));
    }
    let outer = converter.variables.len();
    let without_fields = written.iter().filter(|each| each.fields.is_empty()).count();
    let constructors = written.iter().enumerate().map(|(index, each)| {
        converter.bind(&each.existentials, &[], false)?;
        // A lazy constructor is also a function, whose type variables need no binder.
        converter.unbound = if is_hidden_constructor(each.name.stem) { Unbound::Rigid } else { Unbound::Refuse };
        let fields = fields(converter, &each.fields)?;
        let existentials = converter.bound_since(outer);
        converter.variables.truncate(outer);
        let type_parameters = converter.bound_since(0);
        let position = match sort {
            DataSort::Open | DataSort::Extension => Position::Open,
            _ => Position::Closed { index, without_fields, with_fields: written.len() - without_fields },
        };
        let result = Type::named(name, Type::variables(&type_parameters));
        let is_inductive = matches!(sort, DataSort::Inductive | DataSort::Open | DataSort::Extension);
        let info = ConstructorInfo {
            module,
            name: Symbol::new(&each.name.to_string()),
            position,
            type_parameters,
            existentials,
            fields,
            result,
            is_inductive,
        };
        Ok(Constructor(Arc::new(info)))
    });
    constructors.collect()
}

fn effect_info(converter: &mut Converter, name: TypeName, written: &ast::Effect) -> Outcome<Effect> {
    let outer = converter.variables.len();
    converter.unbound = Unbound::Rigid;
    let operations = written.operations.iter().map(|each| {
        if written.is_linear && !matches!(each.sort, ast::OperationSort::Value | ast::OperationSort::Function) {
            return fail(each.span, "an operation of a linear effect must be a `fun` or a `val`");
        }
        converter.bind(&each.type_parameters, &[], false)?;
        let (parameters, result) = (fields(converter, &each.parameters)?, converter.value(&each.result)?);
        let type_parameters = converter.bound_since(outer);
        converter.variables.truncate(outer);
        Ok(OperationInfo { name: each.name, sort: each.sort, type_parameters, parameters, result })
    });
    let operations = operations.collect::<Outcome<Vec<OperationInfo>>>()?;
    converter.unbound = Unbound::Refuse;
    let type_parameters = converter.bound_since(0);
    let is_scoped = written.is_scoped && !type_parameters.is_empty();
    Ok(Arc::new(EffectInfo {
        name,
        type_parameters,
        is_named: written.is_named,
        is_scoped,
        is_linear: written.is_linear,
        operations,
    }))
}
