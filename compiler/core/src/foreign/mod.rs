//! What a program needs of C: the `extern`s that it reaches, the C text of their modules, and the Koka types and
//! functions that this text may name. The linker gathers it, and nothing is compiled until the program is to run.

mod names;

use std::path::PathBuf;

use tancho_syntax::{Name, Span, Symbol};

use crate::GlobalName;
use crate::types::TypeName;
pub use names::{c_field, c_module, c_name, c_prefix};
pub use tancho_common::{ForeignCall, Passing};

/// The most parameters of a Koka function that C calls.
pub const MOST_CALLBACK_PARAMETERS: usize = 8;
/// The integer that has the bits of `kk_box_null()`.
pub const NULL_BOX: i64 = 1 - (1 << 62);

#[derive(Debug, Default)]
pub struct Foreign {
    /// Those that call C. One that is only a cast, or that the compiler can do itself, is not among them.
    pub externs: Vec<Extern>,
    /// The user's modules, each after those that it imports.
    pub modules: Vec<CModule>,
    pub types: Vec<DataType>,
    pub exports: Vec<Export>,
    /// The types at which C may make functions.
    pub closures: Vec<Signature>,
    /// A top-level value, computed first, that has the runtime keep all that C looks up by key.
    pub setup: Option<GlobalName>,
}

#[derive(Debug)]
pub struct Extern {
    pub name: Name,
    pub module: Symbol,
    pub span: Span,
    /// That of its code.
    pub line: usize,
    /// For a wrapper, statements and a last expression, with `#1` for the first argument. Else the function's name.
    pub code: String,
    pub signature: Signature,
    pub call: &'static ForeignCall,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    /// Each with whether it is borrowed, so that the callee does not drop it.
    pub parameters: Vec<(CType, bool)>,
    pub result: CType,
}

/// How C sees a Koka type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CType {
    Unit,
    Bool,
    Char,
    Int8,
    Uint8,
    Int16,
    Int32,
    Int64,
    Size,
    Pointer,
    Float32,
    Float64,
    Integer,
    String,
    Vector,
    Function,
    /// A type variable, or a type without constructors.
    Box,
    Data(TypeName),
}

#[derive(Debug)]
pub struct CModule {
    pub name: Symbol,
    pub path: String,
    pub imports: Vec<Symbol>,
    /// What the modules that import it see too.
    pub header: Vec<CText>,
    pub source: Vec<CText>,
    pub libraries: Vec<String>,
    /// Those of the module and of its C files.
    pub own_folders: Vec<PathBuf>,
    pub include_folders: Vec<PathBuf>,
    pub library_folders: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub struct CText {
    pub path: String,
    pub line: usize,
    pub text: String,
}

#[derive(Debug)]
pub struct DataType {
    pub name: TypeName,
    pub layout: Layout,
    pub constructors: Vec<DataConstructor>,
}

/// What Koka's C back end makes of a data type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// A number, since no constructor has fields.
    Enumeration,
    /// A struct, passed by value.
    Value,
    Reference,
}

#[derive(Debug)]
pub struct DataConstructor {
    pub name: GlobalName,
    /// Absent in an open type. The runtime then keeps a sample of the constructor, which has the tag.
    pub tag: Option<usize>,
    pub fields: Vec<(Option<Name>, CType)>,
}

/// A Koka definition that C uses by name.
#[derive(Debug)]
pub struct Export {
    pub name: GlobalName,
    pub signature: Signature,
    /// The runtime then keeps a function that gives it.
    pub is_value: bool,
}

/// The key under which the runtime keeps an export, or the sample of a constructor.
pub fn export_key(name: GlobalName) -> String {
    format!("c/export {name}")
}

impl Signature {
    /// The C types of a closure's parameters, with the closure first and the context last.
    pub fn closure_parameters(&self) -> String {
        let own: String = self.parameters.iter().map(|(ty, _)| format!("{ty}, ")).collect();
        format!("(kk_function_t, {own}kk_context_t*)")
    }

    /// The key under which the runtime keeps a closure that calls a C function of this type.
    pub fn template_key(&self) -> String {
        format!("c/template {} {}", self.result, self.closure_parameters())
    }
}

impl Foreign {
    /// Whether C may call Koka.
    pub fn calls_back(&self) -> bool {
        self.setup.is_some()
    }

    /// These modules and all that they import, in order.
    pub fn with_imports(&self, roots: impl IntoIterator<Item = Symbol>) -> Vec<&CModule> {
        let (mut wanted, mut found): (Vec<Symbol>, _) = (roots.into_iter().collect(), Vec::new());
        for module in self.modules.iter().rev() {
            if wanted.contains(&module.name) {
                wanted.extend(&module.imports);
                found.push(module);
            }
        }
        found.reverse();
        found
    }
}
