//! What an editor wants to know of one definition. It is checked again for that, with an inspector at one position.

use rustc_hash::FxHashMap;
use tancho_core::Var;
use tancho_core::types::{Type, TypeName};
use tancho_syntax::ast::ExprKind;
use tancho_syntax::{Name, Span};

use super::Checker;
use super::call::{Argument, Operand};
use super::locals::Locals;
use super::names::Candidate;
use crate::module::Module;
use crate::notes::{Binder, Referent};

#[derive(Clone)]
pub enum Meaning {
    Item(Module, Name),
    /// With the place that binds it, unless the language does.
    Local(Name, Type, Option<Span>),
}

/// What was found at a position.
#[derive(Default)]
pub struct Inspection {
    /// Of the name that starts there.
    pub meaning: Option<Meaning>,
    /// The local names in scope.
    pub locals: Vec<Meaning>,
    /// Whether an expression starts there.
    pub is_expression: bool,
    /// The type of what stands before the dot, if a dot comes before.
    pub receiver: Option<TypeName>,
}

enum Found {
    Item(Module, Name),
    /// Its type is not final yet.
    Local(Name, Var),
}

pub(super) struct Inspector {
    position: u32,
    /// Those of the whole group of definitions.
    binders: FxHashMap<Var, Span>,
    found: Option<Found>,
    /// The scope of the last expression that starts no later than the position.
    scope: (u32, Locals),
    receiver: Option<Type>,
}

impl Inspector {
    pub fn new(position: u32) -> Inspector {
        Inspector { position, binders: Default::default(), found: None, scope: Default::default(), receiver: None }
    }
}

impl Checker<'_> {
    /// Syntax that stands for a call, such as a tuple, has names that nobody wrote.
    fn inspector_at(&mut self, name: Name, span: Span) -> Option<&mut Inspector> {
        let inspector = self.inspector.as_mut().filter(|inspector| inspector.position == span.start)?;
        let written = self.syntax.text()[span.range()].split([' ', '\n']).next().unwrap_or_default();
        written.to_ascii_lowercase().contains(&name.stem.to_ascii_lowercase()).then_some(inspector)
    }

    pub(super) fn note_binder(&mut self, name: Name, var: &Var, span: Span) {
        self.inspector.iter_mut().for_each(|inspector| _ = inspector.binders.insert(var.clone(), span));
        self.notes.binders.insert(var.id, Binder { span, ty: self.solver.resolve(&var.ty) });
        self.inspect_local(name, var, span);
    }

    pub(super) fn note_local(&mut self, name: Name, var: &Var, span: Span) {
        self.mention_local(var, span);
        self.inspect_local(name, var, span);
    }

    fn inspect_local(&mut self, name: Name, var: &Var, span: Span) {
        self.inspector_at(name, span)
            .into_iter()
            .for_each(|inspector| inspector.found = Some(Found::Local(name, var.clone())));
    }

    pub(super) fn note_item(&mut self, module: Module, name: Name, span: Span) {
        self.notes.mentions.push((span, Referent::Item(module, name)));
        self.inspector_at(name, span)
            .into_iter()
            .for_each(|inspector| inspector.found = Some(Found::Item(module, name)));
    }

    pub(super) fn note_use(&mut self, candidate: &Candidate, span: Span) {
        match (candidate.item, &candidate.var) {
            (Some(item), _) => self.note_item(item.module, candidate.name, span),
            (None, Some(var)) => self.note_local(candidate.name, var, span),
            (None, None) => {}
        }
    }

    pub(super) fn note_scope(&mut self, span: Span) {
        if let Some(inspector) = &mut self.inspector
            && (inspector.scope.0..=inspector.position).contains(&span.start)
        {
            inspector.scope = (span.start, self.locals.clone());
        }
    }

    /// For a call of the name at `span`.
    pub(super) fn note_receiver(&mut self, arguments: &[Argument], span: Span) {
        if self.inspector.as_ref().is_some_and(|inspector| inspector.position == span.start)
            && let Some(Argument { operand: Operand::Syntax(first), .. }) = arguments.first()
            && first.span.end < span.start
            && !matches!(first.kind, ExprKind::Lambda(_))
        {
            let receiver = self.infer(first).ok().map(|typed| self.instantiate(typed).ty);
            let receiver = receiver.map(|ty| self.solver.zonk(&ty));
            self.inspector.iter_mut().for_each(|inspector| inspector.receiver = receiver.clone());
        }
    }

    pub(super) fn finish_inspection(&mut self) -> Inspection {
        let Some(Inspector { position, binders, found, scope: (start, locals), receiver }) = self.inspector.take()
        else {
            return Inspection::default();
        };
        let mut local = |name: Name, var: &Var| {
            let ty = self.as_mutable(var).map_or_else(|| var.ty.clone(), |(_, content)| content);
            Meaning::Local(name, self.solver.zonk(&ty), binders.get(var).copied())
        };
        Inspection {
            meaning: found.map(|found| match found {
                Found::Item(module, name) => Meaning::Item(module, name),
                Found::Local(name, var) => local(name, &var),
            }),
            locals: locals.all().filter(|each| !each.has_failed).map(|each| local(each.name, &each.var)).collect(),
            is_expression: start == position,
            receiver: receiver.and_then(|ty| ty.without_aliases().name()),
        }
    }
}
