//! Formats each file under `files/`.

fn main() {
    let formatted = |_: &str, text: &str| tancho_format::format(text).map_err(|failure| format!("{failure:?}"));
    tancho_filetests::run(env!("CARGO_MANIFEST_DIR"), ["style"], formatted)
}
