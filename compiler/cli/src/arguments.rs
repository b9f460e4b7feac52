//! The commands and their options.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

/// A just-in-time compiler for the Koka language.
#[derive(Parser)]
#[command(name = "tancho", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and run it
    Run(Run),
    /// Report errors without running anything
    Check {
        #[command(flatten)]
        input: Input,
    },
    /// Print the type of each top-level definition of a file, or of a module such as std/core/list
    Types {
        #[command(flatten)]
        input: Input,
        /// Also print constructors, accessors and operations
        #[arg(long)]
        all: bool,
    },
    /// Show the calls by which a function comes to have an effect
    Why {
        #[command(flatten)]
        input: Input,
        /// A top-level function of the file, or one that it imports
        name: String,
        /// An effect such as div, or an alias such as io [default: each that the function has]
        effect: Option<String>,
    },
    /// Print a program as one phase of the compiler leaves it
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
    pub input: Input,
    #[command(flatten)]
    pub options: CompileOptions,
    #[command(flatten)]
    pub limits: Limits,
    /// Use the reference interpreter, which is slow
    #[arg(long)]
    pub interpret: bool,
    /// Print the time of each phase, and what the program allocated and captured, on standard error
    #[arg(long, conflicts_with = "interpret")]
    pub stats: bool,
    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<String>,
}

#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// The size of the stack, such as 64M
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = parse_size)]
    pub max_stack: usize,
    /// The size of the heap, of which half can be live [default: 8G, or half of the machine's memory]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_heap: Option<usize>,
}

fn parse_size(text: &str) -> Result<usize, String> {
    const SMALLEST: usize = 1 << 20;
    const LARGEST: usize = 128 << 30;
    let (digits, unit) = text.split_at(text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim().to_ascii_uppercase();
    let power =
        ["", "K", "M", "G"].iter().position(|prefix| *prefix == unit.trim_end_matches('B').trim_end_matches('I'));
    let size = power.and_then(|power| digits.parse::<usize>().ok()?.checked_mul(1 << (10 * power)));
    size.filter(|size| (SMALLEST..=LARGEST).contains(size)).ok_or_else(|| "expected a size from 1M to 128G".to_owned())
}

#[derive(Args, Clone)]
pub struct Input {
    /// Also look for imported modules under DIR
    #[arg(short, long, value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// A Koka source file
    pub file: PathBuf,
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
    /// Cranelift's intermediate form
    Clif,
    /// Machine instructions
    Asm,
}
