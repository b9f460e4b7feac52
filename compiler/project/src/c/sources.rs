//! The C files of a program. As in Koka each module is compiled by itself, and sees the headers of its imports.
//!
//! For `extern size(^s : string) : int32` with `c "kk_size"`, the module's file ends in:
//!
//! ```c
//! static int32_t tancho_code_0(kk_string_t _arg1, kk_context_t* _ctx) { return kk_size(_arg1, kk_context()); }
//! uintptr_t tancho_extern_0(uintptr_t handlers, uintptr_t w1) { /* makes handles, calls that, gives a word */ }
//! ```

use std::fmt::Write;
use std::path::PathBuf;

use tancho_core::foreign::{CModule, CText, CType, Extern, Foreign, Passing, c_module};
use tancho_syntax::Symbol;

use super::types::{boxed, program_header, unboxed};
use super::{Flags, absolute, library_folders};

macro_rules! headers {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("include/", $name)))),*] };
}

const KKLIB: [(&str, &str); 11] = headers!(
    "kklib.h",
    "kklib/base.h",
    "kklib/bits.h",
    "kklib/box.h",
    "kklib/bytes.h",
    "kklib/core.h",
    "kklib/function.h",
    "kklib/integer.h",
    "kklib/os.h",
    "kklib/string.h",
    "kklib/vector.h"
);
/// C may include the header of a module of the library, which has nothing that `kklib.h` lacks.
const LIBRARY_HEADERS: [&str; 3] = ["std_core", "std_core_types", "std_core_exn"];
/// Searched first, and last: the header of a module `zlib` must not hide the system's.
pub(super) const INCLUDE_FOLDER: &str = "include";
pub(super) const MODULES_FOLDER: &str = "modules";

/// All that goes into a library, but for the files that the C includes.
#[derive(Hash)]
pub(super) struct Sources {
    /// Each with its path in the folder of the build.
    pub headers: Vec<(String, String)>,
    pub units: Vec<Unit>,
    /// Those that the compiled modules name, and then those that others do.
    pub libraries: [Vec<String>; 2],
    pub library_folders: Vec<PathBuf>,
}

#[derive(Hash)]
pub(super) struct Unit {
    pub module: String,
    pub text: String,
    pub own_folders: Vec<PathBuf>,
    pub include_folders: Vec<PathBuf>,
}

/// The symbol of the function that generated code calls for an `extern`, by its place among those compiled.
pub(super) fn entry(index: usize) -> String {
    format!("tancho_extern_{index}")
}

/// A C literal, whatever the text.
pub(super) fn quoted(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// The blank line ends a last line that has a backslash.
fn located(texts: &[CText]) -> String {
    let each = texts.iter().map(|CText { path, line, text }| {
        format!("#line {line} {}\n{}\n\n", quoted(path), text.trim_start_matches('\u{FEFF}'))
    });
    each.collect()
}

impl Sources {
    pub fn new(foreign: &Foreign, flags: &Flags, externs: &[&Extern]) -> Sources {
        let modules = foreign.with_imports(externs.iter().map(|each| each.module));
        let include = |name: Symbol| {
            let index = modules.iter().position(|module| module.name == name).unwrap_or_default();
            format!("#include <tancho-module-{index}.h>\n")
        };
        let own = KKLIB.iter().map(|(name, text)| (format!("{INCLUDE_FOLDER}/{name}"), (*text).to_owned()));
        let empty = LIBRARY_HEADERS.iter().map(|name| (format!("{MODULES_FOLDER}/{name}.h"), String::new()));
        let mut headers: Vec<(String, String)> = own.chain(empty).collect();
        headers.push((format!("{INCLUDE_FOLDER}/tancho-program.h"), program_header(foreign)));
        let mut units = Vec::new();
        for (index, module) in modules.iter().enumerate() {
            let imports: String = module.imports.iter().map(|name| include(*name)).collect();
            // With `#pragma once`, a compiler would take two headers of the same text for one.
            let guard = format!("#ifndef TANCHO_MODULE_{index}\n#define TANCHO_MODULE_{index}\n");
            let header = format!("{guard}{imports}{}#endif\n", located(&module.header));
            headers.push((format!("{INCLUDE_FOLDER}/tancho-module-{index}.h"), header));
            headers.push((format!("{MODULES_FOLDER}/{}.h", c_module(module.name)), include(module.name)));
            let own = externs.iter().enumerate().filter(|(_, each)| each.module == module.name);
            let code =
                located(&module.source) + &own.map(|(index, each)| function(index, each, module)).collect::<String>();
            if !code.is_empty() {
                let visible = foreign.with_imports([module.name]);
                let folders = |of: fn(&CModule) -> &Vec<PathBuf>| {
                    visible.iter().rev().flat_map(|each| of(each)).map(|folder| absolute(folder)).collect()
                };
                let (own_folders, mut include_folders): (_, Vec<PathBuf>) =
                    (folders(|each| &each.own_folders), folders(|each| &each.include_folders));
                include_folders.extend(flags.include_folders.iter().map(|folder| absolute(folder)));
                let text = format!("#include <kklib.h>\n{}{code}", include(module.name));
                units.push(Unit { module: module.name.to_string(), text, own_folders, include_folders });
            }
        }
        let mut libraries: [Vec<String>; 2] = [true, false].map(|is_compiled| {
            let chosen = foreign.modules.iter().rev();
            let chosen = chosen.filter(|each| modules.iter().any(|module| module.name == each.name) == is_compiled);
            chosen.flat_map(|module| module.libraries.clone()).collect()
        });
        libraries[0].extend_from_slice(&flags.libraries);
        Sources { headers, units, libraries, library_folders: library_folders(foreign, flags) }
    }
}

fn passed_as(passing: Passing) -> &'static str {
    match passing {
        Passing::Value => "uintptr_t",
        Passing::Int64 => "int64_t",
        Passing::Float32 => "float",
        Passing::Float64 => "double",
        Passing::Truth => "bool",
    }
}

/// Puts the arguments in the places of `#1`, `#2` and so on. `\#` stands for `#`.
fn substituted(code: &str, arity: usize) -> String {
    let (mut output, mut rest) = (String::new(), code);
    while let Some((before, after)) = rest.split_once('#') {
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let is_argument = after[..digits].parse().is_ok_and(|number: usize| (1..=arity).contains(&number));
        output.extend(match before.strip_suffix('\\') {
            Some(unescaped) => [unescaped, "#"],
            None => [before, if is_argument { "_arg" } else { "#" }],
        });
        rest = after;
    }
    output + rest
}

fn function(index: usize, function: &Extern, module: &CModule) -> String {
    let Extern { signature, call, line, .. } = function;
    let place = format!("#line {line} {}\n", quoted(&module.path));
    let words = call.parameters.iter().enumerate().map(|(index, each)| format!("{} w{index}", passed_as(*each)));
    let words: Vec<String> =
        call.is_wrapped.then(|| "uintptr_t handlers".to_owned()).into_iter().chain(words).collect();
    let exported = "__attribute__((visibility(\"default\")))";
    let head = format!("{exported} {} {}({})", passed_as(call.result), entry(index), words.join(", "));
    if !call.is_wrapped {
        let arguments: Vec<String> = (0..words.len()).map(|index| format!("w{index}")).collect();
        let call = format!("{}({})", function.code, arguments.join(", "));
        let body = if signature.result == CType::Unit { format!("{call}; return 0") } else { format!("return {call}") };
        return format!("{place}{head} {{ {body}; }}\n");
    }
    let (code, result) = (substituted(&function.code, signature.parameters.len()), signature.result);
    let code = code.trim_end().trim_end_matches(';');
    let (before, after) = if result == CType::Unit { ("", "; return kk_Unit;") } else { ("return ({", "; });") };
    let [mut parameters, mut handles, mut arguments] = [const { String::new() }; 3];
    for (index, ((ty, is_borrowed), passing)) in signature.parameters.iter().zip(&call.parameters).enumerate() {
        _ = write!(parameters, "{ty} _arg{}, ", index + 1);
        if *passing == Passing::Value {
            let (count, borrow) = if *is_borrowed { ("", "KK_BORROWED") } else { ("tancho_dup", "KK_OWNED") };
            _ = write!(handles, "kk_box_t h{index} = {count}(tancho_borrow(w{index})); ");
            _ = write!(arguments, "{}, ", unboxed(*ty, &format!("h{index}"), borrow));
        } else {
            _ = write!(arguments, "w{index}, ");
        }
    }
    let leave = match call.result {
        Passing::Value => format!("return tancho.leave({});", boxed(result, "result")),
        _ => "tancho.leave(tancho_small(0)); return result;".to_owned(),
    };
    let name = quoted(&function.name.to_string());
    // The collector reads and changes the wrapper's frame record, so that must be a plain one, whatever the code does.
    format!(
        "{place}static kk_decl_noinline {result} tancho_code_{index}({parameters}kk_context_t* _ctx) {{ {before}\n\
         {place}{code}\n{place}{after} }}\n\
         {place}{head} {{ kk_context_t* _ctx = kk_context(); {handles}\
         tancho.enter(__builtin_frame_address(0), handlers, {name}); \
         {result} result = tancho_code_{index}({arguments}_ctx); {leave} }}\n"
    )
}
