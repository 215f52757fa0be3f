//! Legends and colour bars. What several panels show is explained above them all, and the rest above its own panel.

use super::canvas::{Canvas, Stroke, text_width};
use super::{ColourBar, INK, Layer, Mark, Panel, Point};
use plotters::style::FontTransform::None as Level;
use plotters::style::text_anchor::HPos;

const TEXT: f64 = 12.0;
const ROW: f64 = 18.0;
const KEY: f64 = 20.0;
/// The room that a colour bar takes at the right of its panel.
pub(super) const BAR_ROOM: f64 = 62.0;

/// Entries, placed from the legend's own top left corner.
pub(super) struct Legend<'a>(Vec<(&'a Layer, Point)>);

/// Whether another panel explains this layer in the same way.
fn is_shared(panels: &[Panel], layer: &Layer) -> bool {
    let has_it = |panel: &&Panel| panel.layers.iter().any(|other| other.label == layer.label);
    let is_alike = |other: &Layer| other.label != layer.label || other.colour == layer.colour;
    panels.len() == 1
        || (panels.iter().filter(has_it).count() > 1 && panels.iter().flat_map(|panel| &panel.layers).all(is_alike))
}

impl<'a> Legend<'a> {
    pub fn shared(panels: &'a [Panel], width: f64) -> Self {
        Self::of(panels.iter().flat_map(|panel| &panel.layers).filter(|layer| is_shared(panels, layer)), width)
    }

    pub fn own(panel: &'a Panel, panels: &[Panel], width: f64) -> Self {
        Self::of(panel.layers.iter().filter(|layer| !is_shared(panels, layer)), width)
    }

    fn of(layers: impl Iterator<Item = &'a Layer>, width: f64) -> Self {
        let (mut entries, mut at): (Vec<(&Layer, Point)>, Point) = (Vec::new(), (0.0, ROW / 2.0));
        for layer in layers {
            if layer.label.starts_with(' ') || entries.iter().any(|(other, _)| other.label == layer.label) {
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

    pub fn draw(&self, canvas: &Canvas, (left, top): Point) {
        for (layer, at) in &self.0 {
            let (x, y) = (left + at.0, top + at.1);
            let line = |stroke: Stroke| canvas.path([(x, y), (x + KEY, y)], layer.colour, stroke);
            match layer.mark {
                Mark::Line => line(Stroke::Line),
                Mark::Dashed => line(Stroke::Dashed),
                Mark::Vertical | Mark::Horizontal => line(Stroke::Rule),
                Mark::Dots | Mark::Rings => {
                    canvas.circle((x + KEY - 6.0, y), layer.colour, matches!(layer.mark, Mark::Dots))
                }
                _ => canvas.rectangle((x + 4.0, y - 6.0), (x + KEY, y + 6.0), layer.colour),
            }
            canvas.text(&layer.label, (x + KEY + 5.0, y), TEXT, HPos::Left, Level);
        }
    }
}

impl ColourBar {
    pub(super) fn draw(&self, canvas: &Canvas, left: f64, top: f64, bottom: f64) {
        let (right, height) = (left + 14.0, |steps: f64| bottom + (top - bottom) * steps / self.colours.len() as f64);
        for (step, &colour) in self.colours.iter().enumerate() {
            canvas.rectangle((left, height(step as f64 + 1.0)), (right, height(step as f64)), colour);
        }
        for (steps, label) in &self.ticks {
            canvas.path([(right, height(*steps)), (right + 3.0, height(*steps))], INK, Stroke::Hair);
            canvas.text(label, (right + 5.0, height(*steps)), 11.0, HPos::Left, Level);
        }
    }
}
