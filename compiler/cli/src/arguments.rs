//! The commands and their options.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use tancho_project::packages::manifest;

pub const DEFAULT_STACK: usize = 2 << 30;
/// Those that a stack or a heap may have.
pub const SIZES: RangeInclusive<usize> = 1 << 20..=128 << 30;
/// A script with one of these names ran before the command was there, and still does.
const LATER_COMMANDS: [&str; 7] = ["build", "new", "add", "fetch", "fmt", "doc", "profile"];

/// A compiler for the Koka language.
#[derive(Parser)]
#[command(name = "tancho", version, override_usage = "tancho <COMMAND>\n       tancho <FILE> [ARGS]...")]
#[command(after_help = "Examples:
  tancho main.kk               Run a program
  tancho run --watch main.kk   Run it again after each edit
  tancho types main.kk         See the inferred types and effects
  tancho why main.kk walk div  See why `walk` may diverge
  tancho repl                  Try things out
  tancho new shop              Start a project
  tancho build main.kk         Make an executable")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

impl Arguments {
    /// `tancho FILE ARGS` is short for `tancho run FILE -- ARGS`, as a `#!` line needs.
    pub fn of_process() -> Arguments {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        let is_source = |word: &OsString| Path::new(word).extension().is_some_and(|extension| extension == "kk");
        let is_file = |word: &OsString| {
            let is_command = || match word.to_str().filter(|word| LATER_COMMANDS.contains(word)) {
                Some(file) => !crate::files::is_program(file.as_ref()),
                None => word == "help" || Arguments::command().find_subcommand(word).is_some(),
            };
            is_source(word) || word.as_encoded_bytes().contains(&b'/') || (Path::new(word).is_file() && !is_command())
        };
        match words.get(1) {
            Some(first) if first.as_encoded_bytes().starts_with(b"-") && words.iter().any(is_source) => {
                words.insert(1, "run".into());
            }
            Some(first) if !first.as_encoded_bytes().starts_with(b"-") && is_file(first) => {
                if words.get(2).is_none_or(|word| word != "--") {
                    words.insert(2, "--".into());
                }
                words.insert(1, "run".into());
            }
            _ => {}
        }
        Arguments::parse_from(words)
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and run it
    #[command(after_help = "Examples:
  tancho run main.kk -- input.txt
  tancho run --watch -i lib main.kk")]
    Run(Run),
    /// Make a stand-alone executable
    #[command(after_help = "Examples:
  tancho build main.kk -o shop
  tancho build --native")]
    Build(Build),
    /// Report errors and warnings without running anything
    #[command(after_help = "Examples:
  tancho check --watch main.kk
  tancho check --format json main.kk")]
    Check {
        #[command(flatten)]
        entry: Entry,
        /// Check again whenever the file or one of its imports changes
        #[arg(long)]
        watch: bool,
        /// Fail if there are warnings
        #[arg(long)]
        deny_warnings: bool,
        #[arg(long, value_enum, default_value_t, help = FORMAT_HELP)]
        format: Format,
    },
    /// Print the type of each top-level definition of a file, or of a module such as std/core/list
    #[command(after_help = "Examples:
  tancho types main.kk
  tancho types --format json std/core/list")]
    Types {
        #[command(flatten)]
        input: Input,
        /// Also print constructors, accessors and operations
        #[arg(long)]
        all: bool,
        #[arg(long, value_enum, default_value_t, help = FORMAT_HELP)]
        format: Format,
    },
    /// Show the calls by which a function comes to have an effect
    #[command(after_help = "Examples:
  tancho why main.kk walk div
  tancho why main.kk main")]
    Why {
        #[command(flatten)]
        input: Input,
        /// A top-level function of the file, or one that it imports
        name: String,
        /// An effect such as div, or an alias such as io [default: each that the function has]
        effect: Option<String>,
    },
    /// Show which functions need CPS and why, and how each clause of a handler runs
    #[command(after_help = "Examples:
  tancho explain main.kk
  tancho explain std/core/list")]
    Explain {
        #[command(flatten)]
        input: Input,
    },
    /// Evaluate expressions and declarations as they are typed
    #[command(after_help = "Examples:
  tancho repl main.kk
  echo '[1,2,3].sum' | tancho repl")]
    Repl(Repl),
    /// Run the functions whose names start with test-
    #[command(after_help = "Examples:
  tancho test --timeout 10 tests
  tancho test --filter parse parser.kk")]
    Test(Test),
    /// Time the functions whose names start with bench-
    #[command(after_help = "Examples:
  tancho bench sorting.kk
  tancho bench --filter merge --time 5 sorting.kk")]
    Bench(Bench),
    /// Run a program, and show its time and allocation by function and the work of each handler
    #[command(after_help = "Examples:
  tancho profile main.kk -- input.txt
  tancho profile -o slow.svg")]
    Profile(Profile),
    /// Make a web site from the comments and types of a project, or of the library
    #[command(after_help = "Examples:
  tancho doc
  tancho doc --library -o site")]
    Doc(Doc),
    /// Lay out source files in the one style
    #[command(after_help = "Examples:
  tancho fmt src test
  tancho fmt --check .
  tancho fmt - < main.kk")]
    Fmt {
        /// Files, folders to search for them, or - to filter standard input [default: the project; outside one, piped input or
        /// else the current folder]
        #[arg(value_name = "FILE|DIR")]
        paths: Vec<PathBuf>,
        /// Change nothing, but list the files that would change, and fail if there are any
        #[arg(long)]
        check: bool,
    },
    /// Start a project, with a program and a test
    #[command(after_help = "Examples:
  tancho new shop
  tancho new tools/convert")]
    New {
        /// Its folder, which is new or empty
        name: PathBuf,
    },
    /// Add a package to the project, so that its modules can be imported
    #[command(after_help = "Examples:
  tancho add std --git https://example.org/std.git --rev v2
  tancho add prices --path ../prices")]
    Add(Add),
    /// Fetch the project's packages, which other commands do when they need them
    #[command(after_help = "Examples:
  tancho fetch
  tancho fetch --update")]
    Fetch {
        /// Move each package to the commit that its revision now means
        #[arg(long)]
        update: bool,
    },
    /// Print a script with which a shell completes these commands
    #[command(after_help = "Examples:
  source <(tancho completions bash)
  tancho completions fish > ~/.config/fish/completions/tancho.fish")]
    Completions { shell: clap_complete::Shell },
    /// Serve an editor over the Language Server Protocol, on standard input and output
    #[command(after_help = "Examples:
  tancho lsp
  tancho lsp -i lib")]
    Lsp {
        #[command(flatten)]
        search: Search,
        /// Changes nothing, but some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a program as one phase of the compiler leaves it
    #[command(after_help = "Examples:
  tancho dump core main.kk
  tancho dump cps -O0 main.kk")]
    Dump {
        phase: Phase,
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        options: CompileOptions,
    },
}

#[derive(Args, Clone)]
pub struct Run {
    #[command(flatten)]
    pub entry: Entry,
    #[command(flatten)]
    pub execution: Execution,
    /// Use the reference interpreter, which is slow
    #[arg(long)]
    pub interpret: bool,
    /// Print the time of each phase, and what the program allocated and captured, on standard error
    #[arg(long, conflicts_with = "interpret")]
    pub stats: bool,
    /// Run again whenever the file or one of its imports changes
    #[arg(long)]
    pub watch: bool,
    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    pub entry: Entry,
    /// Where the executable goes [default: the name of the file or of the project]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Use all that this processor can do, so that an older one may not run it
    #[arg(long)]
    pub native: bool,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Args)]
pub struct Profile {
    #[command(flatten)]
    pub entry: Entry,
    /// Where the flame graph goes
    #[arg(short, long, value_name = "FILE", default_value = "profile.svg")]
    pub output: PathBuf,
    #[command(flatten)]
    pub execution: Execution,
    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub struct Doc {
    /// Koka source files, and folders to search for them [default: the project; outside one, the library]
    #[arg(value_name = "FILE|DIR")]
    pub paths: Vec<PathBuf>,
    /// Describe the whole library
    #[arg(long, conflicts_with = "paths")]
    pub library: bool,
    /// The folder for the site [default: .tancho/doc]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Add {
    /// What the project calls it. Imports name its modules, and not this
    #[arg(value_parser = checked(manifest::check_name))]
    pub name: String,
    /// A git repository
    #[arg(long, value_name = "URL", value_parser = checked(manifest::check_url), required_unless_present = "path")]
    pub git: Option<String>,
    /// A commit, a tag or a branch [default: the default branch]
    #[arg(long, value_name = "REV", value_parser = checked(manifest::check_revision), conflicts_with = "path")]
    pub rev: Option<String>,
    /// A folder, which is used as it is
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    pub path: Option<PathBuf>,
}

fn checked(check: fn(&str) -> Result<(), String>) -> impl Fn(&str) -> Result<String, String> + Clone {
    move |text| check(text).map(|()| text.to_owned())
}

#[derive(Args)]
pub struct Repl {
    /// A file to load first
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Args)]
pub struct Test {
    /// Koka source files, and folders to search for them [default: the project, or the current folder]
    #[arg(value_name = "FILE|DIR")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
    /// Fail a test that takes longer, and kill all that it has started [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Args)]
pub struct Bench {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub selection: Selection,
    /// For how long to time each function, after its warm-up
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = parse_seconds)]
    pub time: Duration,
    #[command(flatten)]
    pub execution: Execution,
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| (0.001..=3600.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| "expected a number from 0.001 to 3600".to_owned())
}

#[derive(Args)]
pub struct Selection {
    /// Only the functions whose names contain TEXT
    #[arg(long, value_name = "TEXT")]
    pub filter: Option<String>,
}

const FORMAT_HELP: &str = "With json, results and errors go to standard output, as one line";

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

// What every command that runs code takes.
#[derive(Args, Clone, Copy)]
pub struct Execution {
    #[command(flatten)]
    pub options: CompileOptions,
    /// The size of the stack, such as 64M [default: 2G]
    #[arg(long, value_name = "SIZE", default_value_t = DEFAULT_STACK, hide_default_value = true, value_parser = parse_size)]
    pub max_stack: usize,
    /// The size of the heap, of which half can be live [default: 8G, or half of the machine's memory]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_heap: Option<usize>,
}

/// A size such as `64M`.
pub fn bytes(text: &str) -> Option<usize> {
    let (digits, unit) = text.split_at(text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim().to_ascii_uppercase();
    let power =
        ["", "K", "M", "G"].iter().position(|prefix| *prefix == unit.trim_end_matches('B').trim_end_matches('I'));
    digits.parse::<usize>().ok()?.checked_mul(1 << (10 * power?))
}

fn parse_size(text: &str) -> Result<usize, String> {
    bytes(text).filter(|size| SIZES.contains(size)).ok_or_else(|| "expected a size from 1M to 128G".to_owned())
}

#[derive(Args, Clone)]
pub struct Search {
    /// Also look for imported modules under DIR
    #[arg(short, long, value_name = "DIR")]
    pub include: Vec<PathBuf>,
}

#[derive(Args, Clone)]
pub struct Input {
    #[command(flatten)]
    pub search: Search,
    /// A Koka source file
    pub file: PathBuf,
}

// An input that a project makes needless.
#[derive(Args, Clone)]
pub struct Entry {
    #[command(flatten)]
    pub search: Search,
    /// A Koka source file [default: the project's program]
    pub file: Option<PathBuf>,
}

#[derive(Args, Clone, Copy)]
pub struct CompileOptions {
    /// 0 turns the optimizer off
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(0..=3))]
    pub optimize: u8,
    /// Check the compiler's own work after each pass
    #[arg(long)]
    pub verify: bool,
    /// Collect garbage at every opportunity, and verify the heap
    #[arg(long)]
    pub stress_collector: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Phase {
    /// The typed core, after the optimizer
    Core,
    /// The direct and CPS translations of each function
    Cps,
    /// The SSA form, after all of its passes
    Flow,
    /// Cranelift's intermediate form
    Clif,
    /// Machine instructions
    Asm,
}
