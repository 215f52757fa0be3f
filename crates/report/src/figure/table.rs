//! The values that a figure plots, as a table.

use super::{Figure, Mark};

/// One column of a table for Parquet.
pub enum FrameColumn {
    /// A column of text.
    Text(Vec<String>),
    /// A column of numbers, any of which may be missing.
    Numbers(Vec<Option<f64>>),
    /// A column of dates, as days since 1970-01-01.
    Days(Vec<i32>),
}

impl Figure {
    /// The plotted values, with one row for each point. `z` is the other end of a band, bar or
    /// shaded span, or the value of a cell.
    pub fn frame(&self) -> Vec<(&'static str, FrameColumn)> {
        let mut panel_names = Vec::new();
        let mut series_names = Vec::new();
        let mut rows: Vec<[f64; 3]> = Vec::new();
        let with_insets = self
            .panels
            .iter()
            .flat_map(|panel| [panel].into_iter().chain(panel.inset.as_deref()));
        for panel in with_insets {
            let name = if panel.title.is_empty() {
                &panel.y.label
            } else {
                &panel.title
            };
            for layer in &panel.layers {
                for (at, &(x, y)) in layer.points.iter().enumerate() {
                    panel_names.push(name.clone());
                    series_names.push(layer.label.trim().to_owned());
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
            ("panel", FrameColumn::Text(panel_names)),
            ("series", FrameColumn::Text(series_names)),
            ("x", numbers(0)),
            ("y", numbers(1)),
            ("z", numbers(2)),
        ]
    }
}
