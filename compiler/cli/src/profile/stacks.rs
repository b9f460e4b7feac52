//! From the addresses of samples to the functions of the source.
//!
//! The library stands in a stack only as the one function that the user's code called last, so `main`, `list/map`, `parse`,
//! `string/split`, `(+)` becomes `main`, `parse`, `string/split`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{AddAssign, Range};

use tancho_codegen::Positions;
use tancho_runtime::profile::{Cost, Sample};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Function<'a> {
    pub module: &'a str,
    pub name: &'a str,
    is_library: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Costs {
    /// In nanoseconds. The collector's share is part of it.
    pub time: u64,
    pub collecting: u64,
    pub bytes: u64,
}

impl AddAssign for Costs {
    fn add_assign(&mut self, other: Costs) {
        *self = Costs {
            time: self.time + other.time,
            collecting: self.collecting + other.collecting,
            bytes: self.bytes + other.bytes,
        };
    }
}

/// What was spent with each chain of functions, outermost first.
pub struct Stacks<'a>(BTreeMap<Vec<Function<'a>>, Costs>);

impl std::fmt::Display for Function<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.pad(&if self.module.is_empty() {
            self.name.to_owned()
        } else {
            format!("{}/{}", self.module, self.name)
        })
    }
}

fn chain<'a>(sample: &Sample, code: &Range<usize>, positions: &'a Positions) -> Vec<Function<'a>> {
    let offsets =
        sample.callers.iter().rev().filter(|address| code.contains(address)).map(|address| address - code.start);
    let (mut chain, mut last_name, mut is_users_code) = (Vec::new(), "", false);
    for (position, name) in offsets.filter_map(|offset| positions.at(offset as u32)) {
        let origins = position.chain().into_iter().rev().map(|location| &*location.origin);
        let written = origins.filter(|origin| !origin.definition.starts_with('@'));
        chain.extend(written.map(|origin| Function {
            module: origin.module,
            name: &origin.definition,
            is_library: origin.is_library,
        }));
        (last_name, is_users_code) = (name, position.is_users());
    }
    let called = chain.iter().rposition(|function| !function.is_library).map_or(0, |last| last + 1);
    // What was inlined into the user's code counts as that, unless the runtime does its work.
    let leaf = chain.get(called).copied().filter(|_| sample.cost == Cost::Runtime || !is_users_code);
    chain.retain(|function| !function.is_library);
    chain.extend(leaf);
    if chain.is_empty() {
        chain.push(Function { module: "", name: last_name.split(' ').next().unwrap_or_default(), is_library: true });
    }
    chain
}

impl<'a> Stacks<'a> {
    pub fn of(samples: &[Sample], code: Range<usize>, positions: &'a Positions) -> Stacks<'a> {
        let mut stacks: BTreeMap<_, Costs> = BTreeMap::new();
        for sample @ Sample { cost, amount, .. } in samples {
            *stacks.entry(chain(sample, &code, positions)).or_default() += match cost {
                Cost::Code | Cost::Runtime => Costs { time: *amount, ..Costs::default() },
                Cost::Collector => Costs { time: *amount, collecting: *amount, bytes: 0 },
                Cost::Bytes => Costs { bytes: *amount, ..Costs::default() },
            };
        }
        Stacks(stacks)
    }

    pub fn total(&self) -> Costs {
        let mut total = Costs::default();
        self.0.values().for_each(|costs| total += *costs);
        total
    }

    /// For each function its own costs, and those with all that it called.
    pub fn by_function(&self) -> BTreeMap<Function<'a>, [Costs; 2]> {
        let mut functions: BTreeMap<_, [Costs; 2]> = BTreeMap::new();
        for (chain, costs) in &self.0 {
            chain.last().into_iter().for_each(|last| functions.entry(*last).or_default()[0] += *costs);
            BTreeSet::from_iter(chain).into_iter().for_each(|each| functions.entry(*each).or_default()[1] += *costs);
        }
        functions
    }

    /// Lines such as `main;walk 1200`, in microseconds. A function stands once, and once more if it is the innermost.
    pub fn folded(&self) -> Vec<String> {
        let lines = self.0.iter().flat_map(|(chain, costs)| {
            let mut seen = BTreeSet::new();
            let mut shown: Vec<&Function> =
                chain.iter().filter(|function| seen.insert(*function)).chain(chain.last()).collect();
            shown.dedup();
            let names: Vec<String> =
                shown.iter().map(|function| function.to_string().replace([';', '\n'], " ")).collect();
            let parts = [("", costs.time - costs.collecting), (";(collector)", costs.collecting)];
            let line = move |(end, time): (&str, u64)| format!("{}{end} {}", names.join(";"), time.div_ceil(1000));
            parts.into_iter().filter(|(_, time)| *time > 0).map(line)
        });
        lines.collect()
    }
}
