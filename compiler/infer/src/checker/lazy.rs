//! Matching a value whose type has lazy constructors.

use tancho_core::types::{Type, builtin};
use tancho_core::{Constructor, Expr, Var};
use tancho_syntax::Span;
use tancho_syntax::ast::{DELAYED_MODULE, suspension_name};

use super::Checker;
use crate::Outcome;
use crate::declarations::{TypeForm, type_info};
use crate::generated::unpack;
use crate::trace::Cause;

#[derive(Clone)]
pub(super) struct Laziness {
    suspension: Constructor,
    /// The library's `force`.
    force: Expr,
    ty: Type,
}

impl Checker<'_> {
    /// What a pattern of this constructor must do first, if its type is lazy.
    pub(super) fn laziness(&mut self, constructor: &Constructor, ty: &Type, span: Span) -> Outcome<Option<Laziness>> {
        let Some(info) = constructor.result.name().and_then(|name| type_info(self.db, self.module, name)) else {
            return Ok(None);
        };
        let TypeForm::Data { constructors, .. } = &info.form else { return Ok(None) };
        let is_suspension =
            |last: &&Constructor| last.name.starts_with('@') && last.name == suspension_name(info.name.name).stem;
        let Some(suspension) = constructors.last().filter(is_suspension).cloned() else { return Ok(None) };
        self.diverge(Cause::Laziness, span)?;
        let force = self.library(DELAYED_MODULE, "force");
        let force = self.value_of(&force, span)?.expr;
        Ok(Some(Laziness { suspension, force, ty: self.solver.resolve(ty) }))
    }
}

impl Laziness {
    /// Forces `value` until it has a constructor that is not lazy.
    pub fn evaluate(&self, value: &Var) -> Expr {
        let (again, current) = (Var::named("force", self.ty.clone()), Var::temporary(self.ty.clone()));
        let step = unpack(&self.suspension, &self.ty, |fields| {
            let force = self.force.clone().type_apply(vec![Type::row(vec![builtin::div()], None), self.ty.clone()]);
            Expr::Jump(again.clone(), vec![force.apply(vec![Expr::from(&fields[0])])], self.ty.clone())
        });
        let body = Expr::case(Expr::from(&current), vec![step], Some(Expr::from(&current)), self.ty.clone());
        Expr::join(again.clone(), vec![current], body, Expr::Jump(again, vec![value.into()], self.ty.clone()))
    }
}
