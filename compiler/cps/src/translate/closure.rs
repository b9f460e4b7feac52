//! Closures. Each has a direct and a CPS entry (rule LAM-DUP), and its caller picks one.

use tancho_core::{Expr, Var};

use super::builder::{Builder, Destination};
use super::support::Support;
use super::{Demand, Job, Mode};
use crate::analysis::ByAddress;
use tancho_flow::{Atom, Rep};

const FIRST_CAPTURED: usize = 2;
/// The most values that a closure can keep.
pub const MOST_CAPTURED: usize = tancho_flow::passes::MOST_FIELDS - FIRST_CAPTURED;

impl<'core> Builder<'_, 'core> {
    /// The two entries. A function that cannot capture shares its CPS entry with all others of its arity.
    pub fn entries(&mut self, arity: usize, may_capture: bool, job: impl Fn(Mode) -> Job<'core>) -> Vec<Atom> {
        let cps = if may_capture { job(Mode::Cps) } else { Job::Support(Support::Adapter { arity }) };
        let entries = [(Mode::Direct, job(Mode::Direct)), (Mode::Cps, cps)].into_iter();
        entries
            .map(|(mode, job)| {
                Atom::Code(self.translator.require_on(Demand::Closure { arity, mode }, job, self.origin))
            })
            .collect()
    }

    fn closure_captures(&self, parameters: &[Var], body: &Expr) -> Vec<Var> {
        self.analysis.captured(Expr::free_vars([body], parameters))
    }

    pub fn closure(&mut self, parameters: &'core [Var], body: &'core Expr, row_may_capture: bool) -> Atom {
        let may_capture = row_may_capture && self.analysis.may_capture(body);
        let mut fields =
            self.entries(parameters.len(), may_capture, |mode| Job::Closure(parameters, ByAddress(body), mode));
        fields.extend(self.atoms_of(&self.closure_captures(parameters, body)));
        self.object(0, fields)
    }

    pub fn closure_body(&mut self, parameters: &'core [Var], body: &'core Expr, mode: Mode) -> String {
        let closure = self.parameter(Rep::Value);
        self.context_parameters(mode);
        self.uniform_parameters(parameters);
        self.unpack(closure, FIRST_CAPTURED, &self.closure_captures(parameters, body));
        self.deliver(body, Destination::Return);
        format!("{}.fn", self.origin)
    }

    pub fn known_closure(&mut self, index: usize) -> Atom {
        let known = &self.analysis.functions[index];
        let mut fields =
            self.entries(known.lambda.parameters.len(), known.may_capture, |mode| Job::Wrapper(index, mode));
        fields.extend(self.atoms_of(&known.free));
        self.object(0, fields)
    }

    pub fn wrapper(&mut self, index: usize, mode: Mode) -> String {
        let known = &self.analysis.functions[index];
        let closure = self.parameter(Rep::Value);
        self.context_parameters(mode);
        let arguments = known.lambda.parameters.iter().map(|_| self.parameter(Rep::Value)).collect();
        self.unpack(closure, FIRST_CAPTURED, &known.free);
        let call = self.known_call(index, arguments, mode, None);
        self.call_to(call, Destination::Return);
        format!("{}.closure", known.name)
    }
}
