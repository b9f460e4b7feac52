//! Times programs under Tancho and its peers, checks each result, and prints tables. docs/performance.md has the method.

mod chart;
#[path = "../../tests/common/mod.rs"]
mod common;
mod measure;
mod programs;
mod report;
mod start;

use std::path::{Path, PathBuf};

use clap::Parser;
use programs::{Peer, Program};
use report::Row;

const EDIT: &str = "start/edit-to-output";

#[derive(Parser)]
struct Options {
    /// Time only the programs whose names have this
    #[arg(default_value = "")]
    filter: String,
    /// Other programs, as JSON lines with `name`, `path`, `arguments` and `stdout`
    #[arg(long, value_name = "FILE")]
    suite: Vec<PathBuf>,
    /// A folder of executables that have the programs' names, such as FOLDER/plain/lists
    #[arg(long, value_name = "NAME=FOLDER", value_parser = ready_peer)]
    peer: Vec<Peer>,
    /// Draw the ratios to the first three peers, as SVG
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    rounds: u8,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn ready_peer(text: &str) -> Result<Peer, &'static str> {
    text.split_once('=').map(|(name, folder)| Peer::Ready(name.to_owned(), folder.into())).ok_or("it has no `=`")
}

fn row(program: &Program, peers: &[Peer], rounds: usize, scratch: &Path) -> Row {
    let theirs = peers.iter().filter(|_| !program.name.starts_with("start/"));
    let (names, mut commands): (Vec<String>, Vec<_>) =
        theirs.filter_map(|peer| Some((peer.name().to_owned(), peer.command(program, scratch)?))).unzip();
    commands.insert(0, programs::tancho(&program.path));
    commands.iter_mut().for_each(|command| _ = command.args(&program.arguments));
    let mut measures = measure::best_in_turn(&mut commands, &program.expected, rounds);
    Row { name: program.name.clone(), ours: measures.remove(0), peers: names.into_iter().zip(measures).collect() }
}

fn main() {
    let (options, scratch) = (Options::parse(), common::Project::new());
    let mut peers = options.peer;
    peers.extend((!peers.iter().any(|peer| peer.name() == Peer::Koka.name())).then_some(Peer::Koka));
    let charted: Vec<String> = peers.iter().map(|peer| peer.name().to_owned()).collect();
    peers.extend([Peer::C, Peer::OneCore]);

    let listed = options.suite.iter().flat_map(|suite| programs::listed(suite));
    let mut programs: Vec<Program> = listed.chain(programs::own()).collect();
    programs.extend([1000, 10_000].map(|length| start::chain(scratch.path(), length)));
    programs.retain(|program| program.name.contains(&options.filter));
    let mut rows = Vec::new();
    for program in &programs {
        eprintln!("{}", program.name);
        rows.push(row(program, &peers, options.rounds.into(), scratch.path()));
    }
    if EDIT.contains(&options.filter) {
        let (ours, koka) = start::edit(scratch.path());
        let peers = koka.map(|theirs| (Peer::Koka.name().to_owned(), theirs)).into_iter().collect();
        rows.push(Row { name: EDIT.to_owned(), ours, peers });
    }

    rows.chunk_by(|a, b| a.group() == b.group()).for_each(|group| println!("{}", report::table(group)));
    if let Some(file) = options.chart {
        std::fs::write(file, chart::draw(&rows, &charted.iter().map(String::as_str).collect::<Vec<&str>>())).unwrap();
    }
}
