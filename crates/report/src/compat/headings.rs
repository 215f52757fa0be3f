//! The headings that earlier releases gave to sections and to columns.

use crate::document::{Block, Document, Page};
use crate::sections::evidence::spell::QUANTILE_HEADING;

/// Keeps the anchors of renamed sections, and the released headings of CSV files.
pub(crate) fn keep_released(document: &mut Document) {
    document.former_titles = vec![
        (Page::Appendix, "The evidence"),
        (Page::Appendix, "If the paper's model is right"),
        (Page::Appendix, "If the model is right"),
    ];
    for block in document.blocks_mut() {
        if let Block::Table(table) = block {
            let released = |heading: &String| heading.replace(QUANTILE_HEADING, "Spells exceed");
            table.csv_header = Some(table.header.iter().map(released).collect());
        }
    }
}
