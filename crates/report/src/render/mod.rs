//! From a document to the files of a report.

mod csv;
mod html;
mod latex;
mod markdown;

use crate::document::{Block, Document};
use crate::figure::{FrameColumn, WIDE};

/// How much of a report to write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// Every page, figure and table.
    Full,
    /// The self-contained page and its numbers, without the figures' and tables' own files.
    Brief,
}

/// What a file holds.
pub enum Content {
    /// UTF-8 text.
    Text(String),
    /// Named columns, to be stored as Parquet.
    Frame(Vec<(&'static str, FrameColumn)>),
}

/// A report, not yet on disk.
pub struct Pages {
    /// By path within the run's folder.
    pub files: Vec<(String, Content)>,
    /// The findings in a few sentences.
    pub summary: Vec<String>,
}

pub(crate) fn pages(document: &Document, results: &serde_json::Value, summary: Vec<String>, extent: Extent) -> Pages {
    let mut texts = vec![
        ("index.html".to_owned(), html::page(document, extent)),
        ("results.json".to_owned(), format!("{results:#}\n")),
    ];
    let mut frames = Vec::new();
    if extent == Extent::Full {
        texts.push(("README.md".to_owned(), markdown::page(document)));
        for block in document.blocks() {
            match block {
                Block::Figure(figure) => {
                    texts.push((format!("figures/{}.svg", figure.id), figure.svg(WIDE)));
                    frames.push((format!("figures/{}.parquet", figure.id), Content::Frame(figure.frame())));
                }
                Block::Table(table) => {
                    texts.push((format!("tables/{}.csv", table.id), csv::csv(&table.header, table)));
                    if let Some(header) = csv::distinct_header(table) {
                        texts.push((format!("tables/{}.distinct.csv", table.id), csv::csv(&header, table)));
                    }
                    texts.push((format!("tables/{}.tex", table.id), latex::latex(table)));
                }
                _ => {}
            }
        }
    }
    Pages { files: texts.into_iter().map(|(path, text)| (path, Content::Text(text))).chain(frames).collect(), summary }
}

/// For HTML and SVG, in text or in an attribute.
pub(crate) fn escape_markup(text: &str) -> String {
    escape(text, |c| ["&amp;", "&lt;", "&gt;", "&quot;"].get("&<>\"".find(c)?).map(|entity| (*entity).to_owned()))
}

/// Replaces what `replacement` knows, and turns control characters into spaces.
fn escape(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    text.chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .map(|c| replacement(c).unwrap_or_else(|| c.to_string()))
        .collect()
}
