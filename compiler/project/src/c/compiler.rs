//! Running the system's C compiler.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use tancho_runtime::platform::C_FLAGS;

use super::Flags;
use super::cache::{Input, Stamp};
use super::sources::{INCLUDE_FOLDER, MODULES_FOLDER, Sources, Unit};

/// The linker drops what no `extern` reaches, so that may name anything. Compilers of today refuse some things that
/// C for Koka has always had, unless they are told otherwise.
const COMPILING: [&str; 14] = [
    "-c",
    "-std=gnu11",
    "-O2",
    "-fPIC",
    "-fvisibility=hidden",
    "-ffunction-sections",
    "-fdata-sections",
    "-fno-strict-aliasing",
    "-Wno-error=implicit-function-declaration",
    "-Wno-incompatible-pointer-types",
    "-Wno-int-conversion",
    "-Wno-return-type",
    "-Wno-return-mismatch",
    "-MD",
];
const LINKING: [&str; 4] = ["-shared", "-Wl,--gc-sections", "-Wl,-z,defs", "-Wl,--as-needed"];
/// They change what the compiler finds.
const VARIABLES: [&str; 3] = ["CPATH", "C_INCLUDE_PATH", "LIBRARY_PATH"];

pub(super) enum Failure {
    /// With the name that was looked for.
    NoCompiler(String),
    /// With what the compiler wrote.
    Compiling {
        module: String,
        output: String,
    },
    Linking(String),
    Unloadable(String),
    Io(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Io(error)
    }
}

/// All that it has is part of the cache's key.
#[derive(Hash)]
pub(super) struct Compiler {
    program: PathBuf,
    stamp: Option<Stamp>,
    /// The further words of `$CC`. They come after the files, where the linker wants a library.
    options: Vec<String>,
    compile_options: Vec<String>,
    link_options: Vec<String>,
    variables: [Option<OsString>; VARIABLES.len()],
    flags: [&'static [&'static str]; 3],
}

impl Compiler {
    pub fn find(given: &Flags) -> Result<Compiler, Failure> {
        let command = given.compiler.clone().or_else(|| env::var("CC").ok()).unwrap_or_default();
        let mut words = command.split_whitespace();
        let name = words.next().unwrap_or("cc");
        let is_program =
            |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0);
        let candidates: Vec<PathBuf> = match name.contains('/') {
            true => vec![name.into()],
            false => {
                env::split_paths(&env::var_os("PATH").unwrap_or_default()).map(|folder| folder.join(name)).collect()
            }
        };
        let program = candidates.into_iter().find(is_program).ok_or_else(|| Failure::NoCompiler(name.to_owned()))?;
        let (stamp, options) = (Stamp::of(&program), words.map(str::to_owned).collect());
        Ok(Compiler {
            program,
            stamp,
            options,
            compile_options: given.compile_options.clone(),
            link_options: given.link_options.clone(),
            variables: VARIABLES.map(env::var_os),
            flags: [&COMPILING, C_FLAGS, &LINKING],
        })
    }

    /// Gives what it wrote, if it fails.
    fn run(&self, arguments: Vec<OsString>) -> io::Result<Result<(), String>> {
        // A word that is no option is the compiler, as in `ccache cc`.
        let (first, last) =
            self.options.split_at(self.options.iter().take_while(|word| !word.starts_with('-')).count());
        let mut command = Command::new(&self.program);
        let output = command.args(first).args(arguments).args(last).env("LC_ALL", "C").stdin(Stdio::null()).output()?;
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        Ok(match output.status.success() {
            true => Ok(()),
            false if text.is_empty() => Err(format!("{} ended with {}", self.program.display(), output.status)),
            false => Err(text),
        })
    }

    /// Makes `stem.o`, and gives the files that were included.
    fn compile(&self, unit: &Unit, folder: &Path, stem: &Path) -> Result<Vec<PathBuf>, Failure> {
        fs::write(stem.with_extension("c"), &unit.text)?;
        let mut arguments: Vec<OsString> = COMPILING.iter().chain(C_FLAGS).map(OsString::from).collect();
        let mut add = |flag: &str, path: PathBuf| arguments.extend([flag.into(), path.into()]);
        add("-I", folder.join(INCLUDE_FOLDER));
        unit.include_folders.iter().for_each(|named| add("-I", named.clone()));
        // A file beside a module must not hide a header of the system.
        for own in &unit.own_folders {
            add("-iquote", own.clone());
            add("-idirafter", own.clone());
        }
        add("-idirafter", folder.join(MODULES_FOLDER));
        add("-MF", stem.with_extension("d"));
        add("-o", stem.with_extension("o"));
        arguments.push(stem.with_extension("c").into());
        arguments.extend(self.compile_options.iter().map(OsString::from));
        let shown = |output: String| output.replace(&format!("{}/", folder.join(INCLUDE_FOLDER).display()), "");
        self.run(arguments)?
            .map_err(|output| Failure::Compiling { module: unit.module.clone(), output: shown(output) })?;
        Ok(prerequisites(&fs::read(stem.with_extension("d"))?))
    }

    fn link(&self, sources: &Sources, stems: &[PathBuf], output: &Path) -> Result<(), Failure> {
        let attempt = |libraries: &[String]| {
            let mut arguments: Vec<OsString> = LINKING.map(OsString::from).into();
            arguments.extend([OsStr::new("-o"), output.as_ref()].map(OsString::from));
            arguments.extend(stems.iter().map(|stem| stem.with_extension("o").into()));
            for folder in &sources.library_folders {
                let words = [
                    "-L".as_ref(),
                    folder.as_os_str(),
                    "-Xlinker".as_ref(),
                    "-rpath".as_ref(),
                    "-Xlinker".as_ref(),
                    folder.as_ref(),
                ];
                arguments.extend(words.map(OsString::from));
            }
            arguments.extend(self.link_options.iter().map(OsString::from));
            arguments.extend(
                libraries.iter().map(String::as_str).chain(["m", "pthread"]).map(|name| format!("-l{name}").into()),
            );
            self.run(arguments)
        };
        // A module may count on a library that another names, but one that nothing needs may be missing.
        let [own, others] = &sources.libraries;
        match attempt(own)? {
            Err(output) if others.is_empty() || attempt(&sources.libraries.concat())?.is_err() => {
                Err(Failure::Linking(output))
            }
            _ => Ok(()),
        }
    }

    /// Gives a shared library, and the files other than `sources` that it was made from.
    pub fn build(&self, sources: &Sources) -> Result<(Vec<u8>, Vec<Input>), Failure> {
        let started = std::time::SystemTime::now();
        let scratch = tempfile::Builder::new().prefix("tancho-c-").tempdir()?;
        let folder = scratch.path();
        for (name, text) in &sources.headers {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(path, text)?;
        }
        let stems: Vec<PathBuf> =
            (0..sources.units.len()).map(|index| folder.join(format!("module-{index}"))).collect();
        let jobs: Vec<(&Unit, &PathBuf)> = sources.units.iter().zip(&stems).collect();
        let mut included = Vec::new();
        for batch in jobs.chunks(tancho_runtime::platform::cores()) {
            let outcomes: Vec<_> = std::thread::scope(|scope| {
                let running: Vec<_> =
                    batch.iter().map(|(unit, stem)| scope.spawn(|| self.compile(unit, folder, stem))).collect();
                running
                    .into_iter()
                    .map(|job| job.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                    .collect()
            });
            outcomes.into_iter().try_for_each(|outcome| outcome.map(|files| included.extend(files)))?;
        }
        let output = folder.join("library.so");
        self.link(sources, &stems, &output).map_err(|failure| match failure {
            Failure::Linking(text) => Failure::Linking(text.replace(&format!("{}/", folder.display()), "")),
            other => other,
        })?;
        included.retain(|path| !path.starts_with(folder));
        included.sort();
        included.dedup();
        let archives = sources
            .libraries
            .iter()
            .flatten()
            .flat_map(|name| sources.library_folders.iter().map(move |folder| folder.join(format!("lib{name}.a"))));
        let linked_files = self.link_options.iter().filter(|word| !word.starts_with('-')).map(PathBuf::from);
        let archives = archives.chain(linked_files);
        let inputs = included.into_iter().map(|path| Input::read(path, started));
        Ok((fs::read(output)?, inputs.chain(archives.map(|path| Input::sought(path, started))).collect()))
    }
}

/// The files after the colon of a rule for `make`. Before a space, a backslash of the name is doubled.
fn prerequisites(rule: &[u8]) -> Vec<PathBuf> {
    let (mut words, mut word, mut backslashes) = (Vec::new(), Vec::new(), 0);
    let mut bytes = rule.iter().copied().chain([b'\n']).peekable();
    while let Some(byte) = bytes.next() {
        let (kept, ends) = match byte {
            b'\\' => {
                backslashes += 1;
                continue;
            }
            b' ' => (backslashes / 2, backslashes % 2 == 0),
            b'\n' => (0, true),
            b'#' => (backslashes.max(1) - 1, false),
            _ => (backslashes, false),
        };
        word.extend(std::iter::repeat_n(b'\\', kept));
        backslashes = 0;
        bytes.next_if(|next| [byte, *next] == *b"$$");
        if ends { words.push(std::mem::take(&mut word)) } else { word.push(byte) }
    }
    let files = words.into_iter().filter(|word| !word.is_empty()).skip(1);
    files.map(|word| OsString::from_vec(word).into()).collect()
}

#[test]
fn a_rule_may_escape_spaces_and_go_on_over_lines() {
    let found = prerequisites(b"a\\ b.o: x\\y.c my\\\\\\ dir/y.h \\\n /usr/$$z\\#.h");
    assert_eq!(found, ["x\\y.c", "my\\ dir/y.h", "/usr/$z#.h"].map(PathBuf::from));
}
