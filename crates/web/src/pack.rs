//! Packs the compiled engine, the scripts and the styles into one page: `pack ENGINE.wasm PAGE.html`.

use anyhow::{Context, Result, ensure};
use flate2::{Compression, write::GzEncoder};
use std::io::Write;
use wasm_bindgen_cli_support::Bindgen;

/// The page must fit in an email.
const LARGEST_PAGE: usize = 5_000_000;

/// The page's modules, each after those that it imports.
const SCRIPTS: [&str; 8] = [
    include_str!("../page/dom.js"),
    include_str!("../page/advice.js"),
    include_str!("../page/engine.js"),
    include_str!("../page/choice.js"),
    include_str!("../page/excerpts.js"),
    include_str!("../page/reader.js"),
    include_str!("../page/analysis.js"),
    include_str!("../page/main.js"),
];
const STYLES: [&str; 2] = [
    include_str!("../../report/src/render/page.css"),
    include_str!("../page/page.css"),
];

fn main() -> Result<()> {
    let mut arguments = std::env::args_os().skip(1);
    let usage = "give the engine's file, and then the page's";
    let engine_path = arguments.next().context(usage)?;
    let page_path = arguments.next().context(usage)?;

    let mut bound = Bindgen::new()
        .input_path(engine_path)
        .no_modules(true)?
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate_output()?;
    let worker = format!("{}\n{}", bound.js(), include_str!("../page/worker.js"));
    let engine = bound.wasm_mut().emit_wasm();
    let notices = include_str!("../../python/NOTICES.txt").to_owned()
        + include_str!("../../../data/SOURCES.md");

    let page = include_str!("../page/page.html")
        .replace("{{ version }}", env!("CARGO_PKG_VERSION"))
        .replace("{{ styles }}", &STYLES.concat())
        .replace("{{ script }}", &joined(&SCRIPTS))
        .replace("{{ worker }}", &packed(worker.as_bytes())?)
        .replace("{{ notices }}", &packed(notices.as_bytes())?)
        .replace("{{ engine }}", &packed(&engine)?);
    std::fs::write(&page_path, &page)?;
    println!("{}: {:.2} MB", page_path.display(), page.len() as f64 / 1e6);
    ensure!(
        page.len() <= LARGEST_PAGE,
        "the page is larger than {LARGEST_PAGE} bytes"
    );
    Ok(())
}

/// Joins modules into one, since a page that is opened from a file cannot import.
fn joined(scripts: &[&str]) -> String {
    let mut joined = String::new();
    for line in scripts.iter().flat_map(|script| script.lines()) {
        if !line.starts_with("import ") {
            joined += line.strip_prefix("export ").unwrap_or(line);
            joined.push('\n');
        }
    }
    joined
}

/// Compresses bytes with gzip, which browsers can undo, and writes them as text.
///
/// Each four bytes become five digits in base 85, which is a sixteenth shorter than Base64. The
/// digits are the characters from "(" on, with "~" in place of "<", which could end the element. The
/// text starts with the number of bytes. `unpacked` in `dom.js` reads it.
fn packed(bytes: &[u8]) -> Result<String> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes)?;
    let mut compressed = encoder.finish()?;
    let mut text = format!("{} ", compressed.len());
    compressed.resize(compressed.len().next_multiple_of(4), 0);
    for &word in compressed.as_chunks::<4>().0 {
        for place in (0..5).rev() {
            let digit = u32::from_be_bytes(word) / 85_u32.pow(place) % 85;
            let character = char::from(b'(' + digit as u8);
            text.push(if character == '<' { '~' } else { character });
        }
    }
    Ok(text)
}
