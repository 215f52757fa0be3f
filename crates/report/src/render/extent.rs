//! The choice between a whole report and its HTML pages alone.

/// How much of a report to write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// Every page, figure and table.
    Full,
    /// The self-contained pages and their numbers, without the figures' and tables' own files.
    Brief,
}
