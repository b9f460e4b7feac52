//! The rules for how the runtime's source is laid out.

use std::fs;
use std::path::{Path, PathBuf};

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The modules in the order of the table in `lib.rs`.
fn layers() -> Vec<String> {
    let text = fs::read_to_string(source_folder().join("lib.rs")).unwrap();
    let rows = text.lines().filter(|line| line.starts_with("//! | "));
    rows.filter_map(|row| row.split('`').nth(1)).map(str::to_owned).collect()
}

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// For each file: its top-level module, its path there, and its code without comments and unit tests.
fn sources() -> Vec<(String, PathBuf, String)> {
    let described = files(&source_folder()).into_iter().map(|file| {
        let text = fs::read_to_string(&file).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        let path = file.strip_prefix(source_folder()).unwrap().to_owned();
        let module = path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs").to_owned();
        (module, path, code.join("\n"))
    });
    described.filter(|(module, ..)| module != "lib").collect()
}

/// The top-level modules that code names by paths that start with `root`.
fn modules_named<'code>(code: &'code str, root: &str) -> Vec<&'code str> {
    let first_word =
        |path: &'code str| path.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    let paths = code.split(root).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.map(first_word).collect()
}

#[test]
fn each_module_uses_only_those_before_it() {
    let layers = layers();
    let place =
        |module: &str| layers.iter().position(|each| each == module).unwrap_or_else(|| panic!("no row for `{module}`"));
    for (module, path, code) in sources() {
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        let by_parents = modules_named(&code, &"super::".repeat(depth));
        for used in modules_named(&code, "crate::").into_iter().chain(by_parents) {
            assert!(place(used) <= place(&module), "{} uses `{used}`", path.display());
        }
    }
}

#[test]
fn only_the_platform_module_knows_the_platform() {
    const ISO_C: [&str; 4] = ["malloc", "free", "memchr", "strtod"];
    for (_, path, code) in sources().into_iter().filter(|(module, ..)| module != "platform") {
        for sign in ["target_arch", "target_os", "target_feature", "std::arch", "\"/proc"] {
            assert!(!code.contains(sign), "{} has {sign}", path.display());
        }
        for name in modules_named(&code, "libc::") {
            let is_error_number = name.starts_with('E');
            assert!(is_error_number || ISO_C.contains(&name), "{} has libc::{name}", path.display());
        }
    }
}
