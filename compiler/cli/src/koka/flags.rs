//! Koka's flags. As there, a long one may be cut short, and an optional value must be attached: `-O2`, `-isrc`.

use std::ffi::OsString;
use std::path::PathBuf;

use lexopt::{Arg, Parser, ValueExt};
use tancho_project::c;

#[derive(Default)]
pub struct Flags {
    pub mode: Mode,
    pub files: Vec<PathBuf>,
    /// Those after `--`, for the program.
    pub arguments: Vec<OsString>,
    pub executes: bool,
    pub is_library: bool,
    pub is_unoptimized: bool,
    pub is_quiet: bool,
    pub shows_time: bool,
    pub shows_types: bool,
    pub uses_stdio: bool,
    pub include: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    pub build_folder: Option<PathBuf>,
    pub output_folder: Option<PathBuf>,
    pub build_name: Option<PathBuf>,
    pub stack: Option<usize>,
    pub c: c::Flags,
}

/// Of several, the last in this order wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    #[default]
    Compiler,
    LanguageServer,
    Prompt,
    Version,
    Help,
}

/// What follows a flag. One that takes nothing or a number also has a form with `no-`.
#[derive(Clone, Copy, PartialEq)]
enum Takes {
    Nothing,
    /// A number, which may be left out.
    Number,
    Optional,
    Value,
}

const SHORT: [(char, &str); 13] = [
    ('?', "help"),
    ('h', "help"),
    ('p', "prompt"),
    ('e', "execute"),
    ('c', "compile"),
    ('j', "jobs"),
    ('i', "include"),
    ('o', "output"),
    ('O', "optimize"),
    ('g', "debug"),
    ('v', "verbose"),
    ('r', "rebuild"),
    ('l', "library"),
];

/// All of Koka's long flags, by what they take. One that [`Flags::set`] does not name is accepted and ignored.
const LONG: [(Takes, &str); 4] = [
    (
        Takes::Nothing,
        "help version prompt language-server lsstdio execute compile library debug rebuild buildhash autoinstall semi \
         showtime showspan showsynonyms showtypesigs showcoretypes showtypeids checkcore html core showkindsigs \
         showhiddentypesigs showcore showicore showfcore showcs showjs showc fasan fstdalloc fallocstats fmonadic \
         fbinference freuse fdropspec freusespec ftrmc ftrmcctx fspecialize funroll feagerpatbind",
    ),
    (Takes::Number, "optimize verbose jobs lsport fsimplify fmaxdup finline"),
    (Takes::Optional, "include ccincdir cclibdir ccopts cclinkopts cclibpath"),
    (
        Takes::Value,
        "output target target-arch builddir buildname buildtag outputdir libdir sharedir cc cclib stack heap mainentry \
         vcpkg vcpkgtriplet conan csc node wasmrun editor color console redirect htmlbases htmlcss cmake cmakeopts",
    ),
];

/// The whole name of a flag, what it takes, and whether it is on: `--no-debug` gives `debug`, turned off.
fn look_up(written: &str) -> Result<(&'static str, Takes, bool), String> {
    let mut forms = Vec::new();
    for (takes, name) in LONG.iter().flat_map(|(takes, names)| names.split(' ').map(|name| (*takes, name))) {
        forms.push((name.to_owned(), (name, takes, true)));
        let negated = name.strip_prefix('f').map_or_else(|| format!("no-{name}"), |feature| format!("fno-{feature}"));
        forms.extend(
            matches!(takes, Takes::Nothing | Takes::Number).then_some((negated, (name, Takes::Nothing, false))),
        );
    }
    forms.retain(|(form, _)| form.starts_with(written));
    match (forms.iter().find(|(form, _)| form == written), forms.as_slice()) {
        (Some((_, flag)), _) | (None, [(_, flag)]) => Ok(*flag),
        (None, []) => Err(format!("there is no flag `--{written}`")),
        (None, [(first, _), (second, _), ..]) => Err(format!("`--{written}` may be `--{first}` or `--{second}`")),
    }
}

/// Adds the items between semicolons or colons. An empty value clears the list.
fn extend<T: for<'a> From<&'a str>>(list: &mut Vec<T>, value: &str) {
    list.retain(|_| !value.is_empty());
    list.extend(value.split([';', ':']).map(str::trim_start).filter(|item| !item.is_empty()).map(T::from));
}

/// The same for words, which may be quoted as for a shell.
fn extend_words(list: &mut Vec<String>, value: &str) -> Result<(), String> {
    list.retain(|_| !value.is_empty());
    shlex::split(value).map(|words| list.extend(words)).ok_or_else(|| format!("a quote in `{value}` is never closed"))
}

impl Flags {
    pub fn parse(mut words: Vec<OsString>) -> Result<Flags, String> {
        let mut flags = Flags::default();
        if let Some(end) = words.iter().position(|word| word == "--") {
            flags.arguments = words.drain(end..).skip(1).collect();
        }
        let mut parser = Parser::from_args(words);
        while let Some(argument) = parser.next().map_err(|error| error.to_string())? {
            let (name, takes, is_on) = match argument {
                Arg::Value(file) => {
                    flags.files.push(file.into());
                    continue;
                }
                Arg::Long(written) => look_up(written)?,
                Arg::Short(letter) => {
                    let known = SHORT.iter().find(|(own, _)| *own == letter);
                    look_up(known.ok_or_else(|| format!("there is no flag `-{letter}`"))?.1)?
                }
            };
            let value = match takes {
                Takes::Nothing => Ok(OsString::new()),
                Takes::Number | Takes::Optional => Ok(parser.optional_value().unwrap_or_default()),
                Takes::Value => parser.value(),
            };
            flags.set(name, is_on, &value.and_then(ValueExt::string).map_err(|error| error.to_string())?)?;
        }
        Ok(flags)
    }

    fn set(&mut self, name: &str, is_on: bool, value: &str) -> Result<(), String> {
        let number = |default: i64| if is_on { value.parse().unwrap_or(default) } else { -1 };
        let own_architecture = if std::env::consts::ARCH == "aarch64" { "arm64" } else { "x64" };
        let refuse = |reason: &str| {
            let (no, equals) = (if is_on { "" } else { "no-" }, if value.is_empty() { "" } else { "=" });
            Err(format!("Tancho cannot honour `--{no}{name}{equals}{value}`: {reason}"))
        };
        match (name, is_on) {
            ("help", true) => self.mode = Mode::Help,
            ("version", true) => self.mode = self.mode.max(Mode::Version),
            ("prompt", true) => self.mode = self.mode.max(Mode::Prompt),
            ("language-server", true) => self.mode = self.mode.max(Mode::LanguageServer),
            ("lsstdio", _) => self.uses_stdio = is_on,
            ("execute", _) => self.executes = is_on,
            ("compile", _) => self.executes = !is_on,
            ("library", _) => (self.is_library, self.executes) = (is_on, self.executes && !is_on),
            // Koka's level 0 is its default, and still optimizes.
            ("optimize", _) => self.is_unoptimized = number(0) < 0,
            ("verbose", _) => self.is_quiet = number(1) <= 0,
            ("showtime", _) => self.shows_time = is_on,
            ("showtypesigs", _) => self.shows_types = is_on,
            ("include", _) => extend(&mut self.include, value),
            ("output", _) => self.output = Some(value.into()),
            ("builddir", _) => self.build_folder = Some(value.into()),
            ("outputdir", _) => self.output_folder = Some(value.into()),
            ("buildname", _) => self.build_name = Some(value.into()),
            ("stack", _) => {
                let size =
                    crate::arguments::bytes(value).ok_or_else(|| format!("`--stack={value}` is no size, as 8M is"))?;
                self.stack = Some(size).filter(|size| *size > 0);
            }
            ("cc", _) => self.c.compiler = Some(value.to_owned()),
            ("ccincdir", _) => extend(&mut self.c.include_folders, value),
            ("cclibdir", _) => extend(&mut self.c.library_folders, value),
            ("cclib", _) if !value.is_empty() => extend(&mut self.c.libraries, value),
            ("cclibpath", _) if !value.is_empty() => extend(&mut self.c.link_options, value),
            ("ccopts", _) => extend_words(&mut self.c.compile_options, value)?,
            ("cclinkopts", _) => extend_words(&mut self.c.link_options, value)?,
            ("target", _) if !["c", "c64"].contains(&value) => return refuse("it has only the targets `c` and `c64`"),
            ("target-arch", _) if value != own_architecture => return refuse("it compiles only for this machine"),
            ("lsport", true) => return refuse("its language server needs `--lsstdio`"),
            ("html", true) => return refuse("`tancho doc` makes documentation"),
            ("core" | "showcore" | "showicore" | "showfcore" | "showc" | "showcs" | "showjs", true) => {
                return refuse("`tancho dump` shows its own intermediate forms");
            }
            ("showkindsigs" | "showhiddentypesigs", true) => return refuse("it has only `--showtypesigs`"),
            ("semi", false) => return refuse("it always applies the layout rule"),
            ("redirect" | "mainentry" | "fasan" | "fallocstats", true) => return refuse("it has nothing of the kind"),
            _ => {}
        }
        Ok(())
    }
}
