//! A report that is put together, but not yet rendered.

use crate::document::Document;
use crate::render::{Extent, Pages, pages};
use serde_json::Value;

pub(crate) struct Draft {
    pub document: Document,
    /// The contents of `results.json`.
    pub results: Value,
    /// The findings in a few sentences.
    pub summary: Vec<String>,
}

impl Draft {
    pub fn render(self, extent: Extent) -> Pages {
        pages(&self.document, &self.results, self.summary, extent)
    }
}
