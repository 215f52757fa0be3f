//! Turns a report's SVG figure into PDF or PNG, which pdflatex and word processors can include.
//!
//! Text is set in Helvetica, Arial or Liberation Sans if the system has one, and otherwise in the
//! Noto Sans that is built in. Other scripts need a font of the system's. A PDF holds the letters
//! as outlines, so it needs no font.

mod fonts;

use fonts::{FONTS, with_fallbacks};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::Database;
use resvg::usvg::{ImageHrefResolver, Options, Tree, WriteOptions};
use std::collections::BTreeSet;
use std::sync::Arc;
use svg2pdf::{ConversionOptions, PageOptions};

/// The number of CSS pixels in an inch.
const PIXELS_PER_INCH: f32 = 96.0;
/// A PNG has this many dots for each CSS pixel, which is 384 to the inch.
const PNG_SCALE: f32 = 4.0;
/// No figure of a report is wider or taller than this many CSS pixels.
const LONGEST_SIDE: f32 = 10_000.0;

/// Why a figure cannot be converted.
#[derive(Debug, thiserror::Error)]
#[error("the figure cannot be converted ({0}); write its report again")]
pub struct ExportError(String);

impl ExportError {
    fn of(cause: impl std::fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

/// A converted figure.
pub struct Converted {
    /// The contents of its file.
    pub bytes: Vec<u8>,
    /// The characters that no font has, which are drawn as boxes.
    pub missing: BTreeSet<char>,
}

/// Converts `svg` to a PDF of one page, which is as large as the figure.
pub fn pdf(svg: &str) -> Result<Converted, ExportError> {
    let (svg, missing) = with_fallbacks(svg, &FONTS);
    // Writing the tree out again turns its text into paths.
    let outlined = parse(&svg, &FONTS)?.to_string(&WriteOptions::default());
    let page = PageOptions {
        dpi: PIXELS_PER_INCH,
    };
    let bytes = svg2pdf::to_pdf(
        &parse(&outlined, &FONTS)?,
        ConversionOptions::default(),
        page,
    )
    .map_err(ExportError::of)?;
    Ok(Converted { bytes, missing })
}

/// Converts `svg` to a PNG that is fine enough for print.
pub fn png(svg: &str) -> Result<Converted, ExportError> {
    let (svg, missing) = with_fallbacks(svg, &FONTS);
    let bytes = render(&parse(&svg, &FONTS)?)?
        .encode_png()
        .map_err(ExportError::of)?;
    Ok(Converted { bytes, missing })
}

fn render(tree: &Tree) -> Result<Pixmap, ExportError> {
    let dots = |pixels: f32| (pixels * PNG_SCALE).round() as u32;
    let mut image = Pixmap::new(dots(tree.size().width()), dots(tree.size().height()))
        .ok_or_else(|| ExportError::of("it has no size"))?;
    resvg::render(
        tree,
        Transform::from_scale(PNG_SCALE, PNG_SCALE),
        &mut image.as_mut(),
    );
    Ok(image)
}

fn parse(svg: &str, fonts: &Arc<Database>) -> Result<Tree, ExportError> {
    let options = Options {
        fontdb: Arc::clone(fonts),
        // Our figures refer to no other file, so none is ever read.
        image_href_resolver: ImageHrefResolver {
            resolve_string: Box::new(|_, _| None),
            ..ImageHrefResolver::default()
        },
        ..Options::default()
    };
    let tree = Tree::from_str(svg, &options).map_err(ExportError::of)?;
    if tree.size().width().max(tree.size().height()) > LONGEST_SIDE {
        return Err(ExportError::of("it is far larger than any of ours"));
    }
    Ok(tree)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn figure(text: &str) -> String {
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='96' height='48' \
             font-family='Helvetica, Arial, sans-serif'><text x='9' y='30'>{text}</text></svg>"
        )
    }

    #[test]
    fn each_symbol_has_a_glyph_of_its_own_on_a_system_without_fonts() {
        let fonts = Arc::new(fonts::built_in());
        let drawn = |letter: char| {
            render(&parse(&figure(&letter.to_string()), &fonts).unwrap())
                .unwrap()
                .take()
        };
        // The first has no glyph in any font, and the second no ink.
        let mut seen = vec![drawn('\u{e9ff}'), drawn(' ')];
        for letter in "αβγεηλμρστ−±²…".chars() {
            assert!(!seen.contains(&drawn(letter)), "{letter}");
            seen.push(drawn(letter));
        }
    }

    #[test]
    fn a_pdf_has_the_figures_size_and_its_letters() {
        let with_text = pdf(&figure("γσ")).unwrap().bytes;
        assert!(String::from_utf8_lossy(&with_text).contains("/MediaBox [0 0 72 36]"));
        assert!(with_text.len() > pdf(&figure("")).unwrap().bytes.len() + 200);
        assert!(png("<svg").is_err());
    }
}
