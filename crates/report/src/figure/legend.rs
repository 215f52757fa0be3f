//! Legends and colour bars. What several panels show is explained above them all, and the rest
//! above its own panel.

use super::canvas::{Canvas, Drawn, Marker, Pen, Stroke};
use super::label::{SMALLEST_TEXT, text_width};
use super::{ColourBar, GREY, Layer, Mark, Panel, Point};
use plotters::style::WHITE;
use plotters::style::text_anchor::HPos;
use std::mem::discriminant;

const TEXT: f64 = 12.0;
/// The height of one row of a legend.
const ROW: f64 = 18.0;
/// The width of the sample of a layer beside its label.
const KEY: f64 = 20.0;
/// The room that a colour bar takes at the right of its panel.
pub(super) const BAR_ROOM: f64 = 62.0;

/// The entries of a legend, each with its position from the legend's top left corner.
pub(super) struct Legend<'a>(Vec<(&'a Layer, Point)>);

/// The layers that have an entry in a legend.
fn listed(panels: &[Panel]) -> impl Iterator<Item = &Layer> + Clone {
    let layers = panels.iter().flat_map(|panel| &panel.layers);
    layers.filter(|layer| !layer.label.starts_with(' '))
}

/// Whether another panel explains this layer in the same way.
fn is_repeated(panels: &[Panel], layer: &Layer) -> bool {
    let has_it = |panel: &&Panel| panel.layers.iter().any(|other| other.label == layer.label);
    let is_alike = |other: &Layer| other.label != layer.label || other.colour == layer.colour;
    panels.iter().filter(has_it).count() > 1 && listed(panels).all(is_alike)
}

/// Whether one legend serves all the panels: they share an entry, and no key could mean two things.
fn have_one_legend(panels: &[Panel]) -> bool {
    let agree = |one: &Layer, other: &Layer| {
        let look_alike = one.colour == other.colour
            && one.look == other.look
            && discriminant(&one.mark) == discriminant(&other.mark);
        if one.label == other.label {
            one.colour == other.colour
        } else {
            !look_alike
        }
    };
    let mut distinct: Vec<&Layer> = Vec::new();
    for layer in listed(panels) {
        if !distinct.iter().all(|other| agree(layer, other)) {
            return panels.len() == 1;
        }
        if distinct.iter().all(|other| other.label != layer.label) {
            distinct.push(layer);
        }
    }
    panels.len() == 1 || distinct.iter().any(|layer| is_repeated(panels, layer))
}

impl<'a> Legend<'a> {
    /// The legend above all the panels, for the layers that they share.
    pub fn shared(panels: &'a [Panel], width: f64) -> Self {
        let is_only = have_one_legend(panels);
        Self::of(
            listed(panels).filter(|layer| is_only || is_repeated(panels, layer)),
            width,
        )
    }

    /// The legend above one panel, for its layers that the `shared` one lacks.
    pub fn own(panel: &'a Panel, shared: &Legend, width: f64) -> Self {
        let is_shared =
            |layer: &Layer| shared.0.iter().any(|(other, _)| other.label == layer.label);
        Self::of(
            listed(std::slice::from_ref(panel)).filter(|layer| !is_shared(layer)),
            width,
        )
    }

    /// Lays out one entry for each label, in rows of at most `width`.
    fn of(layers: impl Iterator<Item = &'a Layer>, width: f64) -> Self {
        let mut entries: Vec<(&Layer, Point)> = Vec::new();
        let mut at: Point = (0.0, ROW / 2.0);
        for layer in layers {
            if entries.iter().any(|(other, _)| other.label == layer.label) {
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

    pub fn draw(&self, canvas: &Canvas, (left, top): Point, right: f64) -> Drawn {
        for (layer, at) in &self.0 {
            let x = left + at.0;
            let y = top + at.1;
            let line = |stroke: Stroke| canvas.line((x, y), (x + KEY, y), layer.pen(), stroke);
            let marker = |marker: Marker| canvas.marker((x + KEY - 6.0, y), layer.pen(), marker);
            match layer.mark {
                Mark::Line => line(Stroke::Line)?,
                Mark::Dashed => line(Stroke::Dashed)?,
                Mark::Vertical | Mark::Horizontal => line(Stroke::Rule)?,
                Mark::Dots => marker(Marker::Dot)?,
                Mark::Rings => marker(Marker::Ring)?,
                _ => {
                    if layer.colour == WHITE {
                        canvas.rectangle((x + 3.0, y - 7.0), (x + KEY + 1.0, y + 7.0), GREY)?;
                    }
                    canvas.rectangle((x + 4.0, y - 6.0), (x + KEY, y + 6.0), layer.colour)?;
                }
            }
            // An entry that is too long for its row gets smaller text.
            let room = (right - x - KEY - 5.0) / text_width(&layer.label, 0.93);
            canvas.text(
                &layer.label,
                (x + KEY + 5.0, y),
                room.clamp(SMALLEST_TEXT, TEXT),
                HPos::Left,
            )?;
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
            canvas.line((right, y), (right + 3.0, y), Pen::INK, Stroke::Hair)?;
            canvas.text(label, (right + 5.0, y), 11.0, HPos::Left)?;
        }
        Ok(())
    }
}
