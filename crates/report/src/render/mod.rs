//! From a document to the files of a report.
//!
//! Invariant: each format prints the numbers and escapes the text itself, and adds no finding.

mod csv;
mod extent;
mod frame;
mod html;
mod latex;
mod markdown;

use crate::document::{Block, Document, Table};
use crate::figure::{Frame, WIDE};
pub use extent::Extent;
use std::collections::BTreeMap;

/// Each figure's SVG at the width of a page, by the figure's name.
type Drawings = BTreeMap<&'static str, String>;

/// What a file holds.
pub enum Content {
    /// UTF-8 text.
    Text(String),
    /// Named columns, to be stored as Parquet.
    Frame(Frame),
}

/// A report, not yet on disk.
pub struct Pages {
    /// The files, each with its path within the run's folder.
    pub files: Vec<(String, Content)>,
    /// The findings in a few sentences.
    pub summary: Vec<String>,
}

/// Renders a document in every format that `extent` asks for.
pub(crate) fn pages(
    document: &Document,
    results: &serde_json::Value,
    summary: Vec<String>,
    extent: Extent,
) -> Pages {
    let mut texts = vec![("results.json".to_owned(), format!("{results:#}\n"))];
    let drawings = match extent {
        Extent::Words => Drawings::new(),
        Extent::Brief | Extent::Full => wide_drawings(document),
    };
    for page in document.pages() {
        if extent != Extent::Words {
            let html = html::page(document, page, &drawings, extent);
            texts.push((page.html_file().to_owned(), html));
        }
        if extent != Extent::Brief {
            let markdown = markdown::page(document, page);
            texts.push((page.markdown_file().to_owned(), markdown));
        }
    }
    let mut frames = Vec::new();
    if extent == Extent::Brief {
        texts.extend(cited_tables(document, &texts));
    }
    if extent == Extent::Full {
        for block in document.blocks() {
            match block {
                Block::Figure(figure) => {
                    let drawing = drawings[figure.id].clone();
                    texts.push((format!("figures/{}.svg", figure.id), drawing));
                    texts.push((format!("figures/{}.json", figure.id), figure.layout()));
                    frames.push((
                        format!("figures/{}.parquet", figure.id),
                        Content::Frame(figure.frame()),
                    ));
                }
                Block::Table(table) => {
                    texts.push((format!("tables/{}.csv", table.id), as_released(table)));
                    if let Some(header) = table.distinct_header() {
                        texts.push((
                            format!("tables/{}.distinct.csv", table.id),
                            csv::csv(&header, table),
                        ));
                    }
                    texts.push((format!("tables/{}.tex", table.id), latex::latex(table)));
                    frames.push((
                        format!("numbers/{}.parquet", table.id),
                        Content::Frame(frame::frame(table)),
                    ));
                }
                _ => {}
            }
        }
    }
    Pages {
        files: texts
            .into_iter()
            .map(|(path, text)| (path, Content::Text(text)))
            .chain(frames)
            .collect(),
        summary,
    }
}

/// Draws each figure once, for its page and for its own file.
fn wide_drawings(document: &Document) -> Drawings {
    let mut drawings = Drawings::new();
    for block in document.blocks() {
        if let Block::Figure(figure) = block {
            drawings.insert(figure.id, figure.svg(WIDE));
        }
    }
    drawings
}

fn as_released(table: &Table) -> String {
    csv::csv(table.csv_header.as_ref().unwrap_or(&table.header), table)
}

/// The CSV files that any of `pages` names, which even a brief report must have.
fn cited_tables(document: &Document, pages: &[(String, String)]) -> Vec<(String, String)> {
    let mut cited = Vec::new();
    for block in document.blocks() {
        if let Block::Table(table) = block {
            let path = format!("tables/{}.csv", table.id);
            if pages.iter().any(|(_, page)| page.contains(&path)) {
                cited.push((path, as_released(table)));
            }
        }
    }
    cited
}
