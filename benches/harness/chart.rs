//! The results as an SVG: a line for each program, with a mark for each peer on a logarithmic scale.

use std::fmt::Write;

use crate::report::Row;

const WIDTH: f64 = 760.0;
const LINE: f64 = 16.0;
/// Where the scale starts and ends, and the ratios there. A mark beyond them stays at the end.
const SCALE: [f64; 2] = [170.0, WIDTH - 20.0];
const RATIOS: [f64; 2] = [0.25, 128.0];
/// A colour and a shape for each peer in turn, so that neither alone must tell them apart.
const MARKS: [(&str, &str); 3] = [
    ("#0072b2", "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0"),
    ("#e69f00", "m-4-4h8v8h-8z"),
    ("#009e73", "m0-5l5 9h-10z"),
];

fn place(ratio: f64) -> f64 {
    let share = (ratio.clamp(RATIOS[0], RATIOS[1]) / RATIOS[0]).ln() / (RATIOS[1] / RATIOS[0]).ln();
    SCALE[0] + share * (SCALE[1] - SCALE[0])
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x:.1}' y='{:.1}' {attributes}>{content}</text>\n", y + 4.0)
}

fn mark(x: f64, y: f64, (colour, shape): (&str, &str)) -> String {
    format!("<path d='M{x:.1} {y:.1}{shape}' fill='{colour}'/>\n")
}

/// It has the first three peers, and the programs that any of them has.
pub fn draw(rows: &[Row], peers: &[&str]) -> String {
    let marks = || peers.iter().copied().zip(MARKS);
    let rows: Vec<&Row> = rows.iter().filter(|row| marks().any(|(peer, _)| row.ratio(peer).is_some())).collect();
    let (mut front, mut y) =
        (text(10.0, LINE, "font-weight='bold'", "Times as fast as each peer, compilation included"), 3.0 * LINE);
    for (index, (peer, look)) in marks().enumerate() {
        let x = SCALE[1] - 80.0 * (marks().count() - index) as f64;
        front += &(mark(x, LINE, look) + &text(x + 10.0, LINE, "", peer));
    }
    for group in rows.chunk_by(|a, b| a.group() == b.group()) {
        y += LINE;
        front += &text(10.0, y, "font-weight='bold'", group[0].group());
        for row in group {
            y += LINE;
            front += &text(20.0, y, "", row.own_name());
            writeln!(front, "<path d='M{} {y}H{}' stroke='#8882'/>", SCALE[0], SCALE[1]).unwrap();
            front.extend(marks().filter_map(|(peer, look)| Some(mark(place(row.ratio(peer)?), y, look))));
        }
    }
    let (top, height) = (3.5 * LINE, y + 1.5 * LINE);
    let mut back = format!("<rect width='{WIDTH}' height='{height}' fill='white'/>\n");
    writeln!(back, "<path d='M{} {top}H{:.1}V{}H{0}z' fill='#fdeaea'/>", SCALE[0], place(1.0), y + LINE / 2.0).unwrap();
    for ratio in std::iter::successors(Some(RATIOS[0]), |ratio| Some(ratio * 2.0).filter(|next| *next <= RATIOS[1])) {
        let (x, colour) = (place(ratio), if ratio == 1.0 { "#222" } else { "#ddd" });
        writeln!(back, "<path d='M{x:.1} {top}V{}' stroke='{colour}'/>", y + LINE / 2.0).unwrap();
        back += &text(x, top - 0.75 * LINE, "text-anchor='middle'", &ratio.to_string());
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' width='{WIDTH}' font-family='sans-serif' \
         font-size='12' fill='#222'>\n{back}{front}</svg>\n"
    )
}
