//! Figures for a journal, and the files that pages name.

use crate::Desk;
use crate::shared_runs::OF_EVERY_STUDY;
use std::path::Path;

/// The texts that follow each `opening` in `text`, up to the next `closing`.
fn enclosed<'a>(text: &'a str, opening: &'a str, closing: char) -> impl Iterator<Item = &'a str> {
    let pieces = text.split(opening).skip(1);
    pieces.map(move |piece| piece.split(closing).next().unwrap())
}

#[test]
fn every_figure_is_laid_out_for_its_width_with_legible_text_and_no_colour() {
    let desk = Desk::with_run(&OF_EVERY_STUDY);
    let originals = desk.snapshot("run/figures");
    let count = originals
        .keys()
        .filter(|path| path.extension().unwrap() == "svg")
        .count();
    for millimetres in [85.0, 170.0] {
        desk.ok(&format!(
            "figures run --width {millimetres}mm --grey --format svg --out paper"
        ));
        let figures = desk.snapshot("paper");
        assert_eq!(figures.len(), count);
        for (name, bytes) in figures {
            let svg = String::from_utf8(bytes).unwrap();
            let number = |text: &str| text.parse::<f64>().unwrap();
            let pixels = number(enclosed(&svg, " width=\"", '"').next().unwrap());
            assert!((pixels / 96.0 * 25.4 - millimetres).abs() < 0.3, "{name:?}");
            let units = number(enclosed(&svg, "viewBox=\"0 0 ", ' ').next().unwrap());
            let sizes = enclosed(&svg, "font-size=\"", '"').filter_map(|size| size.parse().ok());
            let smallest = sizes.reduce(f64::min).unwrap();
            assert!(smallest / units * pixels * 0.75 >= 7.0, "{name:?}");
            for colour in enclosed(&svg, "=\"#", '"').filter(|colour| colour.len() == 6) {
                assert_eq!(colour, colour[..2].repeat(3), "{name:?}");
            }
        }
    }
    desk.run("figures run --width 5mm").has(2, &["mm"]);
}

#[test]
fn every_file_that_a_committed_page_names_exists() {
    let reports = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../reports");
    let mut named = 0;
    // An absolute path replaces the desk's own.
    for (path, bytes) in Desk::new().snapshot(reports.to_str().unwrap()) {
        if !path
            .extension()
            .is_some_and(|kind| kind == "html" || kind == "md")
        {
            continue;
        }
        let page = String::from_utf8(bytes).unwrap();
        let links = enclosed(&page, "href=\"", '"').chain(enclosed(&page, "](", ')'));
        let is_file = |word: &&str| {
            ["tables/", "figures/", "numbers/"]
                .iter()
                .any(|folder| word.starts_with(folder))
        };
        let words = page.split(|c: char| !c.is_alphanumeric() && !"/._-".contains(c));
        let mentions = words.map(|word| word.trim_end_matches('.')).filter(is_file);
        let is_explorer = path.ends_with("explore.html");
        for name in links.filter(|_| !is_explorer).chain(mentions) {
            let file = name.split('#').next().unwrap();
            if !file.is_empty() && !file.contains(':') {
                let target = reports.join(&path).with_file_name(file);
                assert!(target.exists(), "{} names {file}", path.display());
                named += 1;
            }
        }
    }
    assert!(named > 100);
}
