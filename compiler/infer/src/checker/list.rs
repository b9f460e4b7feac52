//! List literals.

use tancho_core::types::{Type, builtin};
use tancho_core::{Expr, Var};
use tancho_syntax::{Span, ast};

use super::call::Argument;
use super::{Checker, Typed};
use crate::Outcome;

const LIST_MODULE: &str = "std/core/list";
/// All elements are computed before the first cell is made, and each call saves those before it. So a literal with
/// more computed elements than this is made in parts, which keeps its code linear in its length.
const MOST_COMPUTED: usize = 64;
const PART_LENGTH: usize = 8;

fn is_computed(expr: &Expr) -> bool {
    match expr.erased() {
        Expr::Construct(construct) => construct.fields.iter().any(is_computed),
        other => !other.is_atom(),
    }
}

impl Checker<'_> {
    pub(super) fn list(&mut self, elements: &[ast::Expr], hint: &Type, span: Span) -> Outcome<Typed> {
        let (nil, cons) = (self.builtin_constructor("Nil"), self.builtin_constructor("Cons"));
        let element = self.fresh();
        let ty = builtin::opaque("list", vec![element.clone()]);
        self.solver.attempt(&ty, hint).ok();
        let mut rest = elements.iter();
        let elements = rest.by_ref().map(|each| self.check(each, &element)).collect::<Outcome<Vec<Expr>>>();
        let mut elements = elements.map_err(|failure| self.salvage(failure, rest))?;
        let cells = |elements: Vec<Expr>| {
            let empty = Expr::construct(nil.clone(), Vec::new(), ty.clone());
            let prepend = |rest: Expr, first: Expr| Expr::construct(cons.clone(), vec![first, rest], ty.clone());
            Typed::new(elements.into_iter().rfold(empty, prepend), ty.clone())
        };
        // The hole of a context must stay among constructors.
        if elements.len() <= MOST_COMPUTED
            || self.hole.is_some()
            || elements.iter().filter(|each| is_computed(each)).count() <= MOST_COMPUTED
        {
            return Ok(cells(elements));
        }
        let (gather, reverse) = (self.library(LIST_MODULE, "@gather"), self.library(LIST_MODULE, "reverse"));
        let (mut gathered, mut bindings) = (cells(Vec::new()), Vec::new());
        for part in elements.chunks_mut(PART_LENGTH) {
            let arguments = [cells(part.iter_mut().map(std::mem::take).collect()), gathered];
            let longer = self.call(&gather, arguments.map(|each| Argument::checked(each, span)).into(), &ty, span)?;
            let var = Var::temporary(ty.clone());
            gathered = Typed::new(Expr::from(&var), ty.clone());
            bindings.push((var, longer.expr));
        }
        let whole = self.call(&reverse, vec![Argument::checked(gathered, span)], &ty, span)?;
        Ok(Typed::new(Expr::bind_all(bindings, whole.expr), ty))
    }
}
