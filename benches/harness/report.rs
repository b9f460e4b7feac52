//! The results, as a table in Markdown for each group.

use crate::measure::Measure;

pub struct Row {
    pub name: String,
    pub ours: Measure,
    /// By the peers' names.
    pub peers: Vec<(String, Measure)>,
}

impl Row {
    pub fn group(&self) -> &str {
        self.name.split('/').next().unwrap_or_default()
    }

    pub fn own_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    fn of(&self, peer: &str) -> Option<Measure> {
        self.peers.iter().find(|(name, _)| name == peer).map(|(_, measure)| *measure)
    }

    /// How many times as fast Tancho is.
    pub fn ratio(&self, peer: &str) -> Option<f64> {
        self.of(peer).map(|theirs| theirs.seconds / self.ours.seconds)
    }
}

/// The rows are those of one group.
pub fn table(rows: &[Row]) -> String {
    let mut peers: Vec<&str> = Vec::new();
    for (name, _) in rows.iter().flat_map(|row| &row.peers) {
        peers.extend((!peers.contains(&name.as_str())).then_some(name.as_str()));
    }
    let line = |first: String, cells: &dyn Fn(&str) -> String| {
        format!("| {first} |{}\n", peers.iter().map(|peer| format!(" {} |", cells(peer))).collect::<String>())
    };
    let mut text = line(format!("{} | Tancho s | MiB", rows[0].group()), &|peer| format!("{peer} s | MiB | Ratio"));
    text += &line("--- | --: | --:".to_owned(), &|_| "--: | --: | --:".to_owned());
    for row in rows {
        let shown = |measure: Measure| format!("{:.3} | {:.0}", measure.seconds, measure.mebibytes);
        let cells = |peer: &str| match row.of(peer).zip(row.ratio(peer)) {
            Some((theirs, ratio)) => format!("{} | {ratio:.2}", shown(theirs)),
            None => "| |".to_owned(),
        };
        text += &line(format!("{} | {}", row.own_name(), shown(row.ours)), &cells);
    }
    let mean = |peer: &str| {
        let logarithms: Vec<f64> = rows.iter().filter_map(|row| row.ratio(peer)).map(f64::ln).collect();
        format!("| | **{:.2}**", (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
    };
    if !peers.is_empty() && rows.iter().filter(|row| !row.peers.is_empty()).count() > 1 {
        text += &line("**Geometric mean** | |".to_owned(), &mean);
    }
    text
}
