//! The choice between a whole report and a part of it.

/// How much of a report to write. Each has `results.json`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// Every page, figure and table.
    Full,
    /// The self-contained pages, without the figures' and tables' own files.
    Brief,
    /// The Markdown pages alone, for which no figure is drawn.
    Words,
}
