//! The values that a figure plots, as a table.

use super::{Figure, Layer, Mark, Panel};

/// The named columns of a table for Parquet.
pub type Frame = Vec<(String, FrameColumn)>;

/// One column of a table for Parquet. Any of its values may be missing.
#[derive(Debug, PartialEq)]
pub enum FrameColumn {
    /// A column of text.
    Text(Vec<Option<String>>),
    /// A column of numbers.
    Numbers(Vec<Option<f64>>),
    /// A column of whole numbers.
    Counts(Vec<Option<i64>>),
    /// A column of dates, as days since the start of 1970.
    Days(Vec<i32>),
}

impl Layer {
    /// Takes the layer's points from its `rows` of the table, which undoes [`Figure::frame`].
    pub(super) fn fill(&mut self, rows: &[[f64; 3]]) {
        let point = |&[x, y, z]: &[f64; 3]| match self.mark {
            Mark::Columns => (x, z),
            Mark::Stripe => (y, z),
            _ => (x, y),
        };
        self.points = rows.iter().map(point).collect();
        match &mut self.mark {
            Mark::Band(z) | Mark::Cells(_, z) | Mark::Beams(_, z) => {
                *z = rows.iter().map(|row| row[2]).collect()
            }
            Mark::Tile { value, .. } => *value = rows.first().map_or(f64::NAN, |row| row[2]),
            _ => {}
        }
    }
}

impl Figure {
    /// Each panel, followed by its inset.
    pub(super) fn with_insets(&self) -> impl Iterator<Item = &Panel> {
        self.panels
            .iter()
            .flat_map(|panel| [panel].into_iter().chain(panel.inset.as_deref()))
    }

    /// The plotted values, with one row for each point. `z` is the other end of a band, bar or
    /// shaded span, or the value of a cell.
    pub fn frame(&self) -> Frame {
        let mut panel_names = Vec::new();
        let mut series_names = Vec::new();
        let mut rows: Vec<[f64; 3]> = Vec::new();
        for panel in self.with_insets() {
            let name = if panel.title.is_empty() {
                &panel.y.label
            } else {
                &panel.title
            };
            for layer in &panel.layers {
                for (at, &(x, y)) in layer.points.iter().enumerate() {
                    panel_names.push(Some(name.clone()));
                    series_names.push(Some(layer.label.trim().to_owned()));
                    rows.push(match &layer.mark {
                        Mark::Band(z) | Mark::Cells(_, z) | Mark::Beams(_, z) => [x, y, z[at]],
                        Mark::Tile { value, .. } => [x, y, *value],
                        Mark::Columns => [x, f64::NAN, y],
                        Mark::Stripe => [f64::NAN, x, y],
                        _ => [x, y, f64::NAN],
                    });
                }
            }
        }
        let numbers = |column: usize| {
            FrameColumn::Numbers(
                rows.iter()
                    .map(|row| row[column].is_finite().then_some(row[column]))
                    .collect(),
            )
        };
        vec![
            ("panel".to_owned(), FrameColumn::Text(panel_names)),
            ("series".to_owned(), FrameColumn::Text(series_names)),
            ("x".to_owned(), numbers(0)),
            ("y".to_owned(), numbers(1)),
            ("z".to_owned(), numbers(2)),
        ]
    }
}
