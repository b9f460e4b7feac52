//! All the places that name one thing. A thing is known by the place that defines it.

use rustc_hash::FxHashMap;
use tancho_infer::Module;
use tancho_infer::module::{reachable, syntax, tokens};
use tancho_infer::notes::Referent;
use tancho_infer::scope;
use tancho_syntax::ast::{DefinitionBody, ExprKind, Field, Function, PatternKind, Statement, TypeBody};
use tancho_syntax::{Name, Span};

use crate::{Ide, Place};

/// The same for a name and for those that its declaration implies: `point` and `Point`, or `Red` and `is-red`.
fn family(name: Name) -> String {
    let lower = name.stem.to_ascii_lowercase();
    lower.strip_prefix("is-").map_or(lower.clone(), str::to_owned)
}

fn is_related(one: Name, other: Name) -> bool {
    one.stem == other.stem || family(one) == family(other)
}

impl Ide<'_> {
    /// The name in a pattern such as `Cons(x, _) as whole`, or all of the span.
    fn name_within(&self, (module, span): Place) -> Place {
        let tokens = tokens(self.db, module);
        let ends = [span.start, span.end].into_iter().filter_map(|offset| tokens.name_at(offset));
        let mut names = ends.filter(|(name, own)| span.covers(*own) && (*own == span || !name.is_constructor()));
        (module, names.next().map_or(span, |(_, own)| own))
    }

    pub(crate) fn place_of(&self, module: Module, referent: Referent, present: &dyn Fn(Span) -> Span) -> Option<Place> {
        match referent {
            Referent::Local(span) => Some(self.name_within((module, present(span)))),
            Referent::Item(home, name) => Some((home, self.declaration_of(scope::item(self.db, home, name)?)?.1)),
        }
    }

    /// Constructors that have a field of one name share its accessor, so the first stands for all.
    fn first_field(&self, (module, span): Place) -> Place {
        let syntax = syntax(self.db, module);
        let first = || {
            let declaration = syntax.types.iter().find(|each| each.extent.covers(span))?;
            let TypeBody::Data { constructors, .. } = &declaration.body else { return None };
            let field = constructors.iter().flat_map(|each| &each.fields).find(|field| field.span == span)?;
            syntax.member(Name { qualifier: Some(declaration.name.stem), ..field.name? })
        };
        (module, first().unwrap_or(span))
    }

    /// The parameter or the field with this label, of what is defined at a place.
    fn labelled(&self, (module, span): Place, label: Name) -> Option<Place> {
        let syntax = syntax(self.db, module);
        let field = |fields: &[Field]| {
            fields.iter().find(|each| each.name.is_some_and(|own| own.stem == label.stem)).map(|each| each.span)
        };
        let parameter = |function: &Function| {
            let is_it = |kind: &PatternKind| matches!(kind, PatternKind::Bind(own, _) if own.stem == label.stem);
            function.parameters.iter().find(|each| is_it(&each.pattern.kind)).map(|each| each.pattern.span)
        };
        let mut found = syntax.types.iter().find_map(|declaration| match &declaration.body {
            TypeBody::Data { constructors, .. } => field(&constructors.iter().find(|each| each.span == span)?.fields),
            TypeBody::Effect(effect) => field(&effect.operations.iter().find(|each| each.span == span)?.parameters),
            TypeBody::Alias(_) => None,
        });
        for written in syntax.definitions().filter(|written| written.extent.covers(span)) {
            match &written.body {
                DefinitionBody::Function(function) if written.span == span => found = found.or(parameter(function)),
                _ => written.for_each(&mut |expr| {
                    let ExprKind::Block(statements) = &expr.kind else { return };
                    found = found.or(statements.iter().find_map(|statement| match statement {
                        Statement::Fun { span: own, function, .. } if *own == span => parameter(function),
                        _ => None,
                    }));
                }),
            }
        }
        Some(self.first_field(self.name_within((module, found?))))
    }

    /// What the checker resolved in a module, by the offsets of the names. It leaves out types, and what has errors.
    pub(crate) fn resolved(&self, module: Module) -> FxHashMap<u32, Place> {
        let (tokens, mut resolved) = (tokens(self.db, module), FxHashMap::default());
        for written in syntax(self.db, module).definitions() {
            let (notes, present) = self.notes(module, written.name);
            // Syntax such as a tuple, and an implicit argument, mention a name where another is written.
            let is_written = |offset: u32, (home, span): Place| {
                let names = tokens.name_at(offset).zip(self::tokens(self.db, home).name_at(span.start));
                names.is_some_and(|((used, own), (defined, _))| own.start == offset && is_related(used, defined))
            };
            let binders = notes.binders.values().map(|binder| self.name_within((module, present(binder.span))));
            let binders = binders.map(|place| (place.1.start, place));
            let mentions = notes.mentions.iter().filter_map(|(span, referent)| {
                Some((present(*span).start, self.place_of(module, *referent, &present)?))
            });
            let labels = notes.labelled.iter().filter_map(|(value, taker)| {
                let (label, span) = tokens.label_before(present(*value).start)?;
                Some((span.start, self.labelled(self.place_of(module, *taker, &present)?, label)?))
            });
            for (offset, place) in
                mentions.chain(labels).chain(binders).filter(|(offset, place)| is_written(*offset, *place))
            {
                resolved.entry(offset).or_insert_with(|| self.first_field(place));
            }
        }
        resolved
    }

    fn definition_at(&self, module: Module, span: Span, resolved: &FxHashMap<u32, Place>) -> Option<Place> {
        resolved.get(&span.start).copied().or_else(|| match self.describe(module, span.start)?.1.as_slice() {
            [only] => only.place.map(|place| self.first_field(place)),
            _ => None,
        })
    }

    /// The name at `offset`, its span, and the place that defines it.
    pub fn referent(&self, module: Module, offset: u32) -> Option<(Name, Span, Place)> {
        let (name, span) = tokens(self.db, module).name_at(offset)?;
        Some((name, span, self.definition_at(module, span, &self.resolved(module))?))
    }

    /// The places in the user's loaded modules that name what is defined at `definition`, which is one of them.
    pub fn references(&self, name: Name, definition: Place) -> Vec<Place> {
        let mut found = Vec::new();
        for module in self.workspace.user_modules().filter(|module| self.reaches(*module, definition.0)) {
            let resolved = self.resolved(module);
            let related = tokens(self.db, module).names().filter(|(own, _)| is_related(*own, name));
            let spans = related
                .map(|(_, span)| span)
                .filter(|span| self.definition_at(module, *span, &resolved) == Some(definition));
            found.extend(spans.map(|span| (module, span)));
        }
        found
    }

    pub(crate) fn reaches(&self, module: Module, other: Module) -> bool {
        reachable(self.db, module).get(&other.name(self.db)) == Some(&other)
    }
}
