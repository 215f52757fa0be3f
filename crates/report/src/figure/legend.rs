//! Legends and colour bars. What several panels show is explained above them all, and the rest
//! above its own panel.

use super::canvas::{Canvas, Drawn, Marker, Stroke, text_width};
use super::{ColourBar, INK, Layer, Mark, Panel, Point};

use plotters::style::text_anchor::HPos;

const TEXT: f64 = 12.0;
/// The height of one row of a legend.
const ROW: f64 = 18.0;
/// The width of the sample of a layer beside its label.
const KEY: f64 = 20.0;
/// The room that a colour bar takes at the right of its panel.
pub(super) const BAR_ROOM: f64 = 62.0;

/// The entries of a legend, each with its position from the legend's top left corner.
pub(super) struct Legend<'a>(Vec<(&'a Layer, Point)>);

/// Whether another panel explains this layer in the same way.
fn is_shared(panels: &[Panel], layer: &Layer) -> bool {
    let has_it = |panel: &&Panel| panel.layers.iter().any(|other| other.label == layer.label);
    let is_alike = |other: &Layer| other.label != layer.label || other.colour == layer.colour;
    panels.len() == 1
        || (panels.iter().filter(has_it).count() > 1
            && panels.iter().flat_map(|panel| &panel.layers).all(is_alike))
}

impl<'a> Legend<'a> {
    /// The legend above all the panels, for the layers that they share.
    pub fn shared(panels: &'a [Panel], width: f64) -> Self {
        Self::of(
            panels
                .iter()
                .flat_map(|panel| &panel.layers)
                .filter(|layer| is_shared(panels, layer)),
            width,
        )
    }

    /// The legend above one panel, for the layers that only it has.
    pub fn own(panel: &'a Panel, panels: &[Panel], width: f64) -> Self {
        Self::of(
            panel
                .layers
                .iter()
                .filter(|layer| !is_shared(panels, layer)),
            width,
        )
    }

    /// Lays out one entry for each label, in rows of at most `width`.
    fn of(layers: impl Iterator<Item = &'a Layer>, width: f64) -> Self {
        let mut entries: Vec<(&Layer, Point)> = Vec::new();
        let mut at: Point = (0.0, ROW / 2.0);
        for layer in layers {
            if layer.label.starts_with(' ')
                || entries.iter().any(|(other, _)| other.label == layer.label)
            {
                continue;
            }
            let needed = KEY + 5.0 + 0.93 * text_width(&layer.label, TEXT);
            if at.0 + needed > width && !entries.is_empty() {
                at = (0.0, at.1 + ROW);
            }
            entries.push((layer, at));
            at.0 += needed + 10.0;
        }
        Self(entries)
    }

    pub fn height(&self) -> f64 {
        self.0.last().map_or(0.0, |(_, at)| at.1 + ROW / 2.0)
    }

    pub fn draw(&self, canvas: &Canvas, (left, top): Point) -> Drawn {
        for (layer, at) in &self.0 {
            let x = left + at.0;
            let y = top + at.1;
            let line = |stroke: Stroke| canvas.line((x, y), (x + KEY, y), layer.colour, stroke);
            let marker = |marker: Marker| canvas.marker((x + KEY - 6.0, y), layer.colour, marker);
            match layer.mark {
                Mark::Line => line(Stroke::Line)?,
                Mark::Dashed => line(Stroke::Dashed)?,
                Mark::Vertical | Mark::Horizontal => line(Stroke::Rule)?,
                Mark::Dots => marker(Marker::Dot)?,
                Mark::Rings => marker(Marker::Ring)?,
                _ => canvas.rectangle((x + 4.0, y - 6.0), (x + KEY, y + 6.0), layer.colour)?,
            }
            canvas.text(&layer.label, (x + KEY + 5.0, y), TEXT, HPos::Left)?;
        }
        Ok(())
    }
}

impl ColourBar {
    pub(super) fn draw(&self, canvas: &Canvas, left: f64, top: f64, bottom: f64) -> Drawn {
        let right = left + 14.0;
        let height = |steps: f64| bottom + (top - bottom) * steps / self.colours.len() as f64;
        for (step, &colour) in self.colours.iter().enumerate() {
            canvas.rectangle(
                (left, height(step as f64 + 1.0)),
                (right, height(step as f64)),
                colour,
            )?;
        }
        for (steps, label) in &self.ticks {
            let y = height(*steps);
            canvas.line((right, y), (right + 3.0, y), INK, Stroke::Hair)?;
            canvas.text(label, (right + 5.0, y), 11.0, HPos::Left)?;
        }
        Ok(())
    }
}
