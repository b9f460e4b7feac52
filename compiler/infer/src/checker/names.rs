//! What a name in an expression may mean, and the use of the meaning that is chosen.

use tancho_core::types::{Parameter, Shape, Type, TypeName, TypeVar, builtin};
use tancho_core::{Constructor, Control, Expr, Global, GlobalName, Literal, Primitive, Var};
use tancho_syntax::ast::{DefinitionBody, ExprKind, TYPES_MODULE, creator_name};
use tancho_syntax::lazy::{LAZY_MODULE, SUPPORT};
use tancho_syntax::{Diagnostic, Name, Span, Symbol};

use super::derive::Operation;
use super::locals::Local;
use super::{Checker, Typed, signature};
use crate::declarations::type_module;
use crate::generated::Form;
use crate::groups::precedes;
use crate::module::{self, Module, Origin, visible};
use crate::releases::{Release, narrowed, narrowing, present_name};
use crate::scope::{self, Item, ItemSource, qualifies};
use crate::suggest::{exports, habit, modules_for_types, suggestion};
use crate::trace::{Cause, Site, Target, Value};
use crate::{Failure, Fault, Outcome};

/// Of the library's names that start with `@`, a program sees only these, which the language calls.
const HOOKS: [&str; 3] = ["@index", "@assign", "@default-"];

#[derive(Clone)]
pub(super) struct Candidate<'db> {
    pub name: Name,
    /// The type of the value that the name gives.
    pub ty: Type,
    pub item: Option<&'db Item>,
    /// A local variable, or the stand-in for a definition of the group.
    pub var: Option<Var>,
    /// Whether the qualifier that was written, if any, is the end of its own.
    pub is_exact: bool,
}

impl Candidate<'_> {
    pub fn is_local(&self) -> bool {
        self.item.is_none() && self.var.is_some()
    }

    /// A derived function has neither an item nor a variable.
    pub fn derived(&self) -> Option<Operation> {
        (self.item.is_none() && self.var.is_none()).then(|| Operation::named(self.name)).flatten()
    }

    pub fn has_implicits(&self) -> bool {
        self.ty
            .as_forall()
            .1
            .as_function()
            .is_some_and(|function| function.parameters.iter().any(Parameter::is_implicit))
    }

    pub fn target(&self) -> Target {
        match (self.item, &self.var) {
            (Some(item), None) => Target::Item(item.module, item.name),
            (Some(item), Some(_)) => Target::Member(item.name),
            (None, var) => Target::Local(var.as_ref().map_or(0, |var| var.id)),
        }
    }

    pub fn constructor(&self) -> Option<&Constructor> {
        match &self.item?.generated()?.form {
            Form::Constructor(constructor) => Some(constructor),
            _ => None,
        }
    }
}

impl<'db> Checker<'db> {
    pub(super) fn bind_new(&mut self, name: Name, ty: Type, span: Span) -> Var {
        let var = Var::new(name.stem, ty);
        self.note_binder(name, &var, span);
        self.locals.bind(name, var.clone());
        var
    }

    /// The scope and the content of a `var`.
    pub(super) fn as_mutable(&mut self, var: &Var) -> Option<(Type, Type)> {
        let ty = self.solver.resolve(&var.ty);
        builtin::is(&ty, "local-var").then(|| (ty.arguments()[0].clone(), ty.arguments()[1].clone()))
    }

    pub(super) fn item_candidate(&self, item: &'db Item) -> Outcome<Option<Candidate<'db>>> {
        let candidate = |mut ty: Type, var: Option<Var>| {
            if let Some((variable, fixed)) = self.narrowing(item, &ty) {
                ty = narrowed(item.name, &ty, variable, fixed);
            }
            Ok(Some(Candidate { name: item.name, ty, item: Some(item), var, is_exact: true }))
        };
        let is_own = item.module == self.module;
        match &item.source {
            ItemSource::Kept(ty) => candidate(ty.clone(), None),
            ItemSource::Generated(generated) if generated.is_value_operation() => {
                let (variables, function) = generated.ty.as_forall();
                candidate(
                    Type::forall(
                        variables.to_vec(),
                        function.as_function().map_or(function, |each| &each.result).clone(),
                    ),
                    None,
                )
            }
            ItemSource::Generated(generated) => match generated.has_creator && self.name != creator_name(item.name) {
                true => scope::item(self.db, item.module, creator_name(item.name)).map_or(Ok(None), |creator| {
                    Ok(self.item_candidate(creator)?.map(|candidate| Candidate { name: item.name, ..candidate }))
                }),
                false => candidate(generated.ty.clone(), None),
            },
            _ if is_own && let Some(var) = self.members.get(&item.name) => candidate(var.ty.clone(), Some(var.clone())),
            ItemSource::Written { is_annotated: false }
                if is_own && !self.is_annotated && !precedes(self.db, self.module, item.name, self.name) =>
            {
                Ok(None)
            }
            ItemSource::Written { .. } => match signature(self.db, item.module, item.name) {
                Some(ty) => candidate(ty.clone(), None),
                None if module::is_wrong(item.name) => Ok(None),
                None => Err(Failure::Inherited),
            },
        }
    }

    fn narrowing(&self, item: &Item, ty: &Type) -> Option<(TypeVar, Type)> {
        narrowing(item.name.stem, ty).filter(|_| !item.is_added && self.is_narrowed && self.is_core(item))
    }

    /// The top-level definitions that a name may mean.
    pub(super) fn items(&self, name: Name) -> Vec<&'db Item> {
        if name.qualifier.is_some_and(|qualifier| qualifier == SUPPORT) {
            return scope::reachable_item(self.db, self.module, Symbol::new(LAZY_MODULE), name.stem.into())
                .into_iter()
                .collect();
        }
        let mut items = self.values.lookup(name);
        if let Some(present) = present_name(name).filter(|_| !items.iter().any(|item| self.is_core(item))) {
            items.extend(self.values.lookup(present).into_iter().filter(|item| self.is_core(item)));
        }
        let is_reserved = name.is_hidden() && !HOOKS.iter().any(|hook| name.stem.starts_with(hook));
        if is_reserved && self.module.origin(self.db) == Origin::User {
            items.retain(|item| item.module.origin(self.db) == Origin::User);
        }
        items
    }

    /// The line and the column, for the program to print.
    pub(super) fn position(&self, span: Span) -> (usize, usize) {
        self.syntax.name_before(span.start).inspect(|own| _ = module::definition_position(self.db, self.module, *own));
        self.syntax.position(span)
    }

    /// Whether this module may use the constructors of a type, even if that is private or abstract.
    pub(super) fn sees_inside(&self, ty: TypeName) -> bool {
        let home = type_module(self.db, self.module, ty);
        home.is_some_and(|home| scope::sees_private(self.db, self.module, home))
    }

    pub(super) fn is_core(&self, item: &Item) -> bool {
        item.module.origin(self.db) == Origin::Library && module::is_core(item.module.name(self.db))
    }

    /// The local meanings of a name, and then the global ones if `past_locals` or if no local hides them.
    pub(super) fn meanings(&mut self, name: Name, past_locals: bool) -> Outcome<Vec<Candidate<'db>>> {
        let mut locals: Vec<Local> = self.locals.matching(name).cloned().collect();
        if !name.is_plain() && locals.iter().any(|local| local.name == name) {
            locals.retain(|local| local.name == name);
        }
        let is_hidden = !past_locals && locals.iter().any(|local| local.name == name);
        let mut found = Vec::new();
        for Local { name, var, has_failed, .. } in locals {
            if has_failed {
                return Err(Failure::Inherited);
            }
            let ty = self.as_mutable(&var).map_or_else(|| var.ty.clone(), |(_, content)| content);
            found.push(Candidate { name, ty, item: None, var: Some(var), is_exact: true });
        }
        if !is_hidden && !name.is_implicit {
            self.values.require_intact(name)?;
            let mut items = self.items(name);
            if self.release == Release::Koka31 && (!found.is_empty() || items.iter().any(|item| !item.is_added)) {
                items.retain(|item| !item.is_added);
            }
            // A value cannot depend on itself, so in `val my/limit = limit` the name means another.
            if name.stem == self.name.stem && items.len() > 1 && self.is_value() {
                items.retain(|item| item.module != self.module || item.name != self.name);
            }
            for item in items {
                let is_exact = qualifies(name.qualifier, &[], item.name.qualifier);
                found.extend(self.item_candidate(item)?.map(|candidate| Candidate { is_exact, ..candidate }));
            }
        }
        Ok(found)
    }

    /// Whether the definition being checked is a `val` that is no function literal.
    fn is_value(&self) -> bool {
        let body = self.syntax.definition(self.name).map(|definition| &definition.body);
        matches!(body, Some(DefinitionBody::Value(_, value)) if !matches!(value.kind, ExprKind::Lambda(_)))
    }

    /// Not empty.
    pub(super) fn candidates(&mut self, name: Name, span: Span) -> Outcome<Vec<Candidate<'db>>> {
        self.note_scope(span);
        let mut found = self.meanings(name, false)?;
        if found.is_empty() {
            // Koka ignores the case of all letters but the first.
            let is_variant = |stem: &Symbol| stem.eq_ignore_ascii_case(&name.stem) && stem[..1] == name.stem[..1];
            let variant =
                self.locals.stems().chain(self.values.names()).filter(is_variant).min_by_key(|stem| stem.as_str());
            found = variant.map_or(Ok(found), |stem| self.meanings(Name { stem, ..name }, false))?;
        }
        if found.is_empty() { Err(self.undefined(name, span)) } else { Ok(found) }
    }

    pub(super) fn undefined(&self, name: Name, span: Span) -> Failure {
        let mut error = Diagnostic::new(span, format!("`{name}` is not defined"));
        error.notes.extend(match name.stem.as_str() {
            "resume" => Some("only a `ctl` clause has `resume`".to_owned()),
            _ if let Some((left, right)) = name.stem.split_once('-')
                && [left, right].iter().all(|part| self.locals.plain(Name::plain(part)).is_some()) =>
            {
                Some(format!("a dash is part of a name: to subtract, write `{left} - {right}`"))
            }
            _ if let Some(hint) = habit(name) => Some(hint),
            _ if let Some(owner) = self.private_owner(name) => Some(format!("it is private to `{owner}`")),
            _ if name.is_hidden() => None,
            _ => suggestion(name, self.values.names().chain(self.locals.stems())),
        });
        Fault::unconditional(error).into()
    }

    /// Advice for a name that has no meaning for these types, as a message shows them.
    pub(super) fn missing_import(&self, name: Name, types: &str) -> Option<String> {
        let is_imported =
            |wanted: &str| visible(self.db, self.module).iter().any(|(each, _)| each.name(self.db) == wanted);
        let module = modules_for_types(types).find(|module| !is_imported(module) && exports(module, name))?;
        Some(format!("the library has another `{name}`: add `import {module}`"))
    }

    /// Adds that advice to the errors of the arguments themselves.
    pub(super) fn with_missing_import(&self, mut failure: Failure, name: Name, arguments: &[Span]) -> Failure {
        if let Failure::Errors(faults) = &mut failure {
            for error in faults.iter_mut().map(|fault| &mut fault.diagnostic) {
                if error.notes.is_empty() && arguments.contains(&error.span) {
                    error.notes.extend(self.missing_import(name, &error.message));
                }
            }
        }
        failure
    }

    fn private_owner(&self, name: Name) -> Option<Symbol> {
        let mut imported = visible(self.db, self.module)[1..].iter().map(|(module, _)| *module);
        let is_private = |module: &Module| scope::item(self.db, *module, name).is_some_and(|item| !item.is_public);
        imported
            .find(|module| module.origin(self.db) == Origin::User && is_private(module))
            .map(|module| module.name(self.db))
    }

    /// A definition of any module that this one reaches, whatever the user has imported or hidden.
    pub(super) fn reachable(&self, module: &str, name: Name) -> Option<Candidate<'db>> {
        let item = scope::reachable_item(self.db, self.module, Symbol::new(module), name)?;
        self.item_candidate(item).ok()?
    }

    /// A definition that the language relies on. The prelude reaches them all.
    pub(super) fn library(&self, module: &str, name: &str) -> Candidate<'db> {
        self.reachable(module, Name::plain(name))
            .unwrap_or_else(|| panic!("the library's `{module}/{name}` is out of reach"))
    }

    pub(super) fn builtin_constructor(&self, name: &str) -> Constructor {
        self.library(TYPES_MODULE, name).constructor().expect("the name is a constructor's").clone()
    }

    pub(super) fn is_library(&self, candidate: &Candidate, module: &str, stem: &str) -> bool {
        candidate.name.stem == stem && candidate.item.is_some_and(|item| item.module.name(self.db) == module)
    }

    /// A use other than a call.
    pub(super) fn refer(&mut self, candidate: &Candidate<'db>, span: Span) -> Outcome<Typed> {
        self.note_recursion(candidate, &[], span);
        let ty = self.solver.resolve(&candidate.ty);
        if let Shape::Function(function) = &*self.solver.resolve(ty.as_forall().1) {
            let site = Site::new(span, Cause::Passed(candidate.name, candidate.target()), function.effect.clone());
            self.trace.body().values.push((span, Value::Named(site)));
        }
        self.value_of(candidate, span)
    }

    pub(super) fn value_of(&mut self, candidate: &Candidate<'db>, span: Span) -> Outcome<Typed> {
        let ty = candidate.ty.clone();
        if candidate.item.is_none_or(|item| item.generated().is_none() && item.module.origin(self.db) == Origin::User) {
            self.trace.body().uses.push((span, candidate.name, candidate.target()));
        }
        if let Some(item) = candidate.item.filter(|item| item.module == self.module && item.generated().is_none()) {
            self.uses.push(item.name);
        }
        if let Some(var) = &candidate.var {
            let Some((heap, content)) = self.as_mutable(var) else { return Ok(Typed::new(var.into(), ty)) };
            self.read_variable(heap, content, span);
            return Ok(Typed::new(Expr::Read(var.clone()), ty));
        }
        let item = candidate.item.ok_or(Failure::Inherited)?;
        let name = GlobalName { module: item.module.name(self.db), name: item.name };
        if let Some(generated) = item.generated().filter(|generated| generated.is_value_operation()) {
            let operation =
                Typed::new(Expr::Global(Global { name, ty: generated.ty.without_aliases() }), generated.ty.clone());
            let expected = self.fresh();
            return self.apply(operation, Cause::Call(item.name, candidate.target()), Vec::new(), &expected, span);
        }
        if let Some(constructor) =
            candidate.constructor().filter(|each| each.fields.is_empty() && each.existentials.is_empty())
        {
            let ty = ty.instantiate(&self.solver.instantiate(ty.as_forall().0));
            return Ok(Typed::new(Expr::construct(constructor.clone(), Vec::new(), ty.clone()), ty));
        }
        if let Some(whole) = item.ty(self.db).filter(|_| self.is_narrowed && self.is_core(item))
            && let Some((variable, fixed)) = self.narrowing(item, whole)
        {
            let mut arguments = self.solver.instantiate(ty.as_forall().0);
            let ty = ty.instantiate(&arguments);
            arguments.insert(whole.as_forall().0.iter().position(|each| *each == variable).unwrap_or_default(), fixed);
            return Ok(Typed::new(
                Expr::Global(Global { name, ty: whole.without_aliases() }).type_apply(arguments),
                ty,
            ));
        }
        let global = Typed::new(Expr::Global(Global { name, ty: ty.without_aliases() }), ty);
        Ok(if self.is_core(item) { self.supplied(item.name.stem, global, span) } else { global })
    }

    /// Some values of `std/core` depend on the place where they are used.
    fn supplied(&mut self, stem: Symbol, global: Typed, span: Span) -> Typed {
        let expr = match stem.as_str() {
            "kk-line" if global.ty == builtin::int() => Expr::Literal(Literal::Int(self.position(span).0.into())),
            "kk-line" => Expr::string(&self.position(span).0.to_string()),
            "kk-file" => Expr::string(&self.file_name()),
            "kk-module" => Expr::string(&self.module.name(self.db)),
            "@callers" => Expr::primitive(Primitive::Control(Control::Callers), Vec::new(), global.ty.clone()),
            "hdiv" => {
                let evidence = self.instantiate(global);
                if let [heap, content, row] = evidence.ty.arguments() {
                    self.note_heap_read(builtin::opaque("ref", vec![heap.clone(), content.clone()]), row.clone(), span);
                }
                return evidence;
            }
            _ => return global,
        };
        Typed::new(expr, global.ty)
    }

    pub(super) fn file_name(&self) -> String {
        self.module.path(self.db).rsplit('/').next().unwrap_or_default().to_owned()
    }
}
