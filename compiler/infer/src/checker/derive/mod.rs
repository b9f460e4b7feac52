//! `show`, `==` and `cmp` for the types that have none of their own.
//!
//! They are the last resort twice over. A definition is checked with them only after every way without has failed, so
//! they change no program that checks. And within such an attempt, a derived function is a meaning only where no other fits.
//!
//! Each is made where it is used, for one type at its present arguments, together with those that its fields need:
//!
//! ```text
//! type tree { Node(x : int, children : list<tree>) }
//! show(t)   =>   (letrec derived = fn(t) match t { Node(x, cs) -> "Node(" ++ int/show(x) ++ "," ++ list/show(cs, derived) ++ ")" }
//!                 in derived)(t)
//! ```
//!
//! The function for a field is an implicit argument like any other, so the program's own win there too. The linker makes
//! equal copies into one definition.

mod bodies;

use rustc_hash::FxHashSet;
use tancho_core::types::{Shape, Sort, Type, TypeName, TypeVar, builtin};
use tancho_core::{Constructor, Expr, Var};
use tancho_syntax::ast::{self, DefinitionBody};
use tancho_syntax::lazy::is_hidden_constructor;
use tancho_syntax::{Diagnostic, Name, Span, Symbol};

use super::call::{Argument, Operand};
use super::implicit::Search;
use super::names::Candidate;
use super::{Checker, Typed};
use crate::declarations::{TypeForm, type_info};
use crate::groups::precedes;
use crate::module::reachable;
use crate::scope::{self, Item, ItemSource};
use crate::trace::Cause;
use crate::{Failure, Outcome};

const PREFIX: &str = "@derived-";
/// A type that holds itself at ever larger arguments would need endless functions. Deriving gives up after so many steps.
const MOST_GROWING_STEPS: usize = 8;
/// An error has a note for each type between the use and the field at fault, up to this many notes in all.
const MOST_NOTES: usize = 5;

/// Whether a local function is a derived one.
pub(crate) fn is_derived(var: &Var) -> bool {
    var.name.starts_with(PREFIX)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Show,
    Equal,
    Compare,
}

impl Operation {
    pub fn named(name: Name) -> Option<Operation> {
        let all = [Operation::Show, Operation::Equal, Operation::Compare];
        all.into_iter().find(|each| name.qualifier.is_none() && name.stem == each.stem())
    }

    fn stem(self) -> &'static str {
        ["show", "==", "cmp"][self as usize]
    }

    fn arity(self) -> usize {
        if self == Operation::Show { 1 } else { 2 }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Mode {
    #[default]
    Off,
    On,
    /// For the REPL: what cannot be shown is shown as `_`.
    Lenient,
}

#[derive(Default)]
pub(super) struct Deriving {
    pub mode: Mode,
    /// Whether any function was derived, or was meant to be.
    pub was_tried: bool,
    /// The uses for which one was made or refused.
    pub uses: Vec<Span>,
    /// The calls of the library's `==` that goes by `cmp`.
    equalities: FxHashSet<Span>,
    group: Option<Group>,
}

/// The functions that are being made for one use.
struct Group {
    /// The effect of all of them: that of the functions for their fields.
    row: Type,
    members: Vec<Member>,
    /// Whether an error already names the field at fault.
    has_blamed: bool,
}

struct Member {
    operation: Operation,
    subject: Type,
    var: Var,
    /// Absent while those for its fields are being made.
    function: Option<Expr>,
}

impl<'db> Checker<'db> {
    fn operation_type(&self, operation: Operation, subject: &Type, effect: Type) -> Type {
        let result = match operation {
            Operation::Show => builtin::string(),
            Operation::Equal => builtin::bool(),
            Operation::Compare => self.builtin_constructor("Eq").result.clone(),
        };
        Type::arrow(vec![subject.clone(); operation.arity()], effect, result)
    }

    /// The name of the type that a function takes first.
    fn subject_of(&mut self, function: &Type) -> Option<TypeName> {
        let function = self.solver.resolve(function.as_forall().1);
        self.solver.resolve(&function.as_function()?.parameters.first()?.ty).name()
    }

    /// Whether a definition of this module may be for the type, although its own type cannot be asked for yet.
    fn may_be_for(&self, item: &Item, ty: TypeName) -> bool {
        let is_pending = item.module == self.module
            && matches!(item.source, ItemSource::Written { is_annotated: false })
            && !self.is_annotated
            && !self.members.contains_key(&item.name)
            && !precedes(self.db, self.module, item.name, self.name);
        let first = match self.syntax.definition(item.name).map(|written| &written.body) {
            Some(DefinitionBody::Function(function)) => function.parameters.first().and_then(|each| each.ty.as_ref()),
            _ => None,
        };
        is_pending && first.is_none_or(|own| matches!(own.kind, ast::TypeKind::Named(name, _) if name.stem == ty.name))
    }

    /// Whether the library has added this function for the type. The view of Koka 3.1 hides it, but a later attempt finds it.
    fn is_added_for(&mut self, item: &'db Item, ty: TypeName) -> bool {
        let candidate = item.is_added.then(|| self.item_candidate(item).ok()?).flatten();
        candidate.is_some_and(|candidate| self.subject_of(&candidate.ty) == Some(ty))
    }

    /// The type's own function from the module that declares the type, which the present one need not have imported.
    fn own_at_home(&mut self, operation: Operation, ty: TypeName) -> Option<Candidate<'db>> {
        let (modules, stem) = (reachable(self.db, self.module), Symbol::new(operation.stem()));
        let numeric = || modules.get(&Symbol::new(&format!("std/num/{}", ty.name)));
        let home = *if ty.module == ast::TYPES_MODULE { numeric()? } else { modules.get(&ty.module)? };
        let may_look_inside = self.structure(ty).is_ok();
        let items = scope::items(self.db, home).get(&stem)?.iter().filter(|item| item.is_public || may_look_inside);
        let candidates: Vec<Candidate> = items.filter_map(|item| self.item_candidate(item).ok()?).collect();
        candidates.into_iter().find(|candidate| self.subject_of(&candidate.ty) == Some(ty))
    }

    /// The constructors of a type, or why nothing can be derived from them. The reason is empty if it has none.
    fn structure(&self, ty: TypeName) -> Result<&'db [Constructor], &'static str> {
        let info = type_info(self.db, self.module, ty);
        match info.map(|info| &info.form) {
            Some(TypeForm::Data { is_open: true, .. }) => Err("other modules can add constructors to it"),
            Some(TypeForm::Data { constructors, is_abstract, .. }) if !constructors.is_empty() => match constructors {
                _ if *is_abstract && !self.sees_inside(ty) => Err("its constructors are hidden outside its module"),
                all if all.iter().any(|each| is_hidden_constructor(each.name)) => Err("it has lazy constructors"),
                all if all.iter().any(|each| !each.existentials.is_empty()) => Err("a constructor hides a type"),
                all => Ok(all),
            },
            _ => Err(""),
        }
    }

    /// Whether a type is one for which a function may be derived, or refused with a reason.
    pub(super) fn has_structure(&self, ty: &Type) -> bool {
        builtin::is(ty, "vector") || ty.name().is_some_and(|name| self.structure(name) != Err(""))
    }

    /// Whether `_` may stand for what the function cannot be derived for.
    fn may_be_opaque(&self, operation: Operation) -> bool {
        self.deriving.mode == Mode::Lenient && operation == Operation::Show
    }

    /// What a name means at a type that none of the meanings in scope fits.
    pub(super) fn last_resort(&mut self, name: Name, wanted: &Type, search: &Search) -> Option<Candidate<'db>> {
        let operation = Operation::named(name).filter(|_| self.deriving.mode != Mode::Off)?;
        let subject = self.solver.resolve(wanted).as_function()?.parameters.first()?.ty.clone();
        let subject = self.solver.resolve(&subject);
        if let Some(ty) = subject.name() {
            let in_scope = self.meanings(name.stem.into(), true).ok()?;
            if in_scope.iter().any(|each| self.subject_of(&each.ty) == Some(ty))
                || self
                    .items(name.stem.into())
                    .iter()
                    .any(|item| self.may_be_for(item, ty) || self.is_added_for(item, ty))
            {
                return None;
            } else if let Some(own) = self.own_at_home(operation, ty) {
                self.deriving.was_tried = true;
                return Some(own);
            }
        }
        // `==` is derived from the fields' `==`, never through a derived `cmp`: a field's `cmp` may disagree, or not exist.
        let is_wanted = !(operation == Operation::Compare && search.is_for_equality());
        (is_wanted && (self.may_be_opaque(operation) || self.has_structure(&subject))).then(|| {
            self.deriving.was_tried = true;
            let variable = TypeVar::fresh(Sort::Value);
            let ty = Type::forall(vec![variable], self.operation_type(operation, &variable.into(), builtin::total()));
            Candidate { name: name.stem.into(), ty, item: None, var: None, is_exact: true }
        })
    }

    /// The same for a call, whose arguments have left these meanings.
    pub(super) fn last_resort_for_call(
        &mut self,
        name: Name,
        left: &[Candidate<'db>],
        arguments: &[Argument],
    ) -> Option<Candidate<'db>> {
        let operation = Operation::named(name).filter(|_| self.deriving.mode != Mode::Off)?;
        if arguments.len() != operation.arity() || arguments.iter().any(|argument| argument.name.is_some()) {
            return None;
        }
        let search = || Search::for_call_of(name);
        let fits = |this: &mut Self, candidate: &Candidate<'db>| {
            let lacking = this.accepts(candidate, arguments).map(|(_, lacking)| lacking);
            lacking.is_some_and(|lacking| this.plan(candidate.clone(), &lacking, &mut search()).is_ok())
        };
        if left.iter().any(|candidate| self.trial(|this| fits(this, candidate))) {
            return None;
        }
        let mut types = arguments.iter().filter_map(|each| {
            if let Operand::Checked(typed) = &each.operand { Some(typed.ty.as_forall().1) } else { None }
        });
        let subject = types.find(|ty| self.solver.resolve(ty).name().is_some())?;
        self.last_resort(name, &self.operation_type(operation, subject, builtin::total()), &search())
    }

    pub(super) fn note_if_equality(&mut self, candidate: &Candidate, span: Span) {
        self.deriving.equalities.extend(self.is_library(candidate, "std/core", "==").then_some(span));
    }

    /// Whether the implicit argument of this name and place serves only to tell if two values are equal.
    pub(super) fn is_for_equality(&self, name: Name, span: Span) -> bool {
        name.stem == "cmp" && self.deriving.equalities.contains(&span)
    }

    pub(super) fn derived_call(
        &mut self,
        operation: Operation,
        arguments: Vec<Argument>,
        expected: &Type,
        name_span: Span,
        span: Span,
    ) -> Outcome<Typed> {
        let subject = self.fresh();
        let checked = arguments.into_iter().map(|argument| {
            let span = argument.span;
            Ok(Argument::checked(Typed::new(self.argument(argument, &subject)?, subject.clone()), span))
        });
        let arguments = checked.collect::<Outcome<Vec<Argument>>>()?;
        let function = self.derived(operation, &subject, name_span)?;
        self.apply(function, Cause::Application, arguments, expected, span)
    }

    /// A derived function that is not called here.
    pub(super) fn derived_value(&mut self, operation: Operation, wanted: &Type, span: Span) -> Outcome<Typed> {
        let (subject, row) = (self.fresh(), self.solver.fresh(Sort::Row));
        self.unify(&self.operation_type(operation, &subject, row), wanted, span)?;
        self.derived(operation, &subject, span)
    }

    fn derived(&mut self, operation: Operation, subject: &Type, span: Span) -> Outcome<Typed> {
        if self.deriving.group.is_some() {
            return self.member(operation, subject, span).map(|var| Typed::new(Expr::from(&var), var.ty.clone()));
        }
        self.deriving.uses.push(span);
        let (outer, first) = (
            self.solver.level,
            self.deeper(|this| {
                let row = this.solver.fresh(Sort::Row);
                this.deriving.group = Some(Group { row, members: Vec::new(), has_blamed: false });
                this.member(operation, subject, span)
            }),
        );
        let (Group { row, members, .. }, first) = (self.deriving.group.take().expect("it was just set"), first?);
        // Rule CLOSE. With a closed effect, the copies for different uses are equal.
        if let Some(Shape::Unknown(tail)) = self.solver.flatten(&row).1.as_deref()
            && self.solver.level_of(*tail) > outer
        {
            self.solver.solve(*tail, builtin::total());
        }
        let functions = members.into_iter().filter_map(|member| Some((member.var, member.function?))).collect();
        Ok(Typed::new(Expr::LetRec(functions, Box::new(Expr::from(&first))), self.solver.zonk(&first.ty)))
    }

    fn group_in_progress(&mut self) -> &mut Group {
        self.deriving.group.as_mut().expect("a function is being derived")
    }

    fn member(&mut self, operation: Operation, subject: &Type, span: Span) -> Outcome<Var> {
        let subject = self.solver.zonk(subject).without_aliases();
        let Group { row, members, .. } = self.group_in_progress();
        if let Some(known) = members.iter().find(|each| each.operation == operation && each.subject == subject) {
            return Ok(known.var.clone());
        }
        let (row, place) = (row.clone(), members.len());
        let around = members.iter().filter(|each| each.function.is_none()).map(|each| &each.subject);
        let smaller: Vec<&Type> =
            around.filter(|other| other.name() == subject.name() && other.size() < subject.size()).collect();
        if let Some(first) =
            smaller.first().filter(|_| smaller.len() > MOST_GROWING_STEPS).map(|first| Type::clone(first))
        {
            self.group_in_progress().has_blamed = true;
            return Err(self.refusal(operation, &first, "it holds itself at ever larger types", span).into());
        }
        let name = format!("{PREFIX}{}", operation.stem());
        let var = Var::named(&name, self.operation_type(operation, &subject, row));
        let member = Member { operation, subject: subject.clone(), var: var.clone(), function: None };
        self.group_in_progress().members.push(member);
        let function = self.derived_function(operation, &subject, &var.ty, span);
        let members = &mut self.group_in_progress().members;
        members[place].function = Some(function.inspect_err(|_| members.truncate(place))?);
        Ok(var)
    }

    fn refusal(&mut self, operation: Operation, subject: &Type, reason: &str, span: Span) -> Diagnostic {
        let [shown] = self.show([subject]);
        Diagnostic::new(span, format!("`{shown}` has no `{}`, and none can be derived: {reason}", operation.stem()))
    }

    /// The function for one field of `whole`.
    fn for_field(
        &mut self,
        operation: Operation,
        whole: &Type,
        field: &dyn Fn() -> String,
        ty: &Type,
        span: Span,
    ) -> Outcome<Expr> {
        let row = self.group_in_progress().row.clone();
        let name = Name { is_implicit: true, ..Name::plain(operation.stem()) };
        let wanted = self.operation_type(operation, ty, row);
        let mut failure = match self.implicit_argument(name, &wanted, span) {
            Err(_) if self.may_be_opaque(operation) && !self.group_in_progress().has_blamed => {
                return Ok(bodies::opaque(&wanted));
            }
            Err(failure) => failure,
            found => return found,
        };
        let has_blamed = std::mem::replace(&mut self.group_in_progress().has_blamed, true);
        if let Failure::Errors(faults) = &mut failure
            && let Some(inner) = faults.first_mut().map(|fault| &mut fault.diagnostic)
        {
            let ([own, outer], verb) =
                (self.show([ty, whole]), if operation == Operation::Show { "shown" } else { "compared" });
            if !has_blamed {
                let error = self.refusal(operation, whole, &format!("the {} cannot be {verb}", field()), span);
                let notes = [format!("that has type `{own}`")].into_iter().chain(inner.notes.clone());
                *inner = Diagnostic { notes: notes.collect(), ..error };
            } else if inner.notes.len() < MOST_NOTES && whole.name() != ty.name() {
                inner.notes.push(format!("`{outer}` needs that for the {}", field()));
            }
        }
        Err(failure)
    }
}
