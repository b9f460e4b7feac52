//! From the syntax of modules to the typed core: names, kinds, and the inference of types and effects.
//!
//! The rules are those of section 3 of "Type Directed Compilation of Row-Typed Algebraic Effects" (Leijen, 2017).
//! Work is split into salsa queries, so a run checks only the part of the library that it reaches. The public modules
//! have the queries whose results `tancho-ide` reads.

pub mod checker;
mod convert;
mod database;
pub mod declarations;
mod escape;
pub mod generated;
mod groups;
mod kinds;
mod link;
mod lost;
pub mod module;
pub mod notes;
mod primitives;
mod recursion;
mod releases;
mod report;
pub mod scope;
mod suggest;
mod trace;
mod unify;
mod variance;
mod why;
mod workspace;

pub use checker::Purpose;
pub use module::Module;
pub use report::Report;
pub use suggest::constructor_spelled_like;
pub use why::{Explanation, Labels, Step};
pub use workspace::{
    Entry, LoadError, Project, Prompt, Sources, Survey, Workspace, link_text, normalized, workspace_of,
};

use tancho_syntax::{Diagnostic, Span};

pub type Db = dyn salsa::Database;

/// An error. One about an effect may know where that comes from.
#[derive(Clone, Debug)]
struct Fault {
    diagnostic: Diagnostic,
    lead: Option<why::Lead>,
    /// Whether it holds whatever the types around it are, as for a name that is not defined.
    is_unconditional: bool,
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Fault {
        Fault { diagnostic, lead: None, is_unconditional: false }
    }
}

impl Fault {
    fn unconditional(diagnostic: Diagnostic) -> Fault {
        Fault { is_unconditional: true, ..diagnostic.into() }
    }
}

/// Why a definition could not be checked.
#[derive(Clone, Debug)]
enum Failure {
    Errors(Vec<Fault>),
    /// It uses something whose own error is reported elsewhere.
    Inherited,
}

type Outcome<T> = Result<T, Failure>;

impl<T: Into<Fault>> From<T> for Failure {
    fn from(fault: T) -> Failure {
        Failure::Errors(vec![fault.into()])
    }
}

impl Failure {
    fn joined(failures: impl IntoIterator<Item = Failure>) -> Failure {
        Failure::Errors(failures.into_iter().flat_map(Failure::faults).collect())
    }

    fn faults(self) -> Vec<Fault> {
        match self {
            Failure::Errors(faults) => faults,
            Failure::Inherited => Vec::new(),
        }
    }
}

fn fail<T>(span: Span, message: impl Into<String>) -> Outcome<T> {
    Err(Diagnostic::new(span, message).into())
}

/// `1 argument`, `2 arguments`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
