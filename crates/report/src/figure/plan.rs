//! A figure as plain shapes, for another library to draw.

use super::canvas::Stroke;
use super::svg::{UNITS_PER_PIXEL, hexadecimal};
use super::{Axis, Drawing, Layer, Look, Mark, Panel};
use plotters::style::{Color, RGBColor};
use serde_json::{Value, json};

impl Drawing {
    /// The panels with their fitted axes and their layers. A value that is not finite is null.
    pub fn plan(&self) -> Value {
        json!({
            "columns": self.0.columns,
            "panel_height": self.0.panel_height,
            "panels": self.0.panels.iter().map(of_panel).collect::<Value>(),
        })
    }
}

fn in_hexadecimal(colour: &RGBColor) -> String {
    hexadecimal(colour.to_backend_color())
}

fn of_panel(panel: &Panel) -> Value {
    let [x, y] = panel.scales();
    let of_axis = |axis: &Axis, ends: [f64; 2]| {
        json!({
            "label": axis.label,
            "ends": ends,
            "is_log": axis.is_log,
            "is_whole": axis.is_whole,
            "names": axis.names,
        })
    };
    json!({
        "title": panel.title,
        "x": of_axis(&panel.x, x.ends()),
        "y": of_axis(&panel.y, y.ends()),
        "is_square": panel.is_square,
        "layers": panel.layers.iter().map(of_layer).collect::<Value>(),
        "inset": panel.inset.as_deref().map(of_panel),
        "colour_bar": panel.colour_bar.as_ref().map(|bar| {
            json!({ "colours": Vec::from_iter(bar.colours.iter().map(in_hexadecimal)), "ticks": bar.ticks })
        }),
    })
}

fn of_layer(layer: &Layer) -> Value {
    let (kind, stroke) = match layer.mark {
        Mark::Line => ("line", Stroke::Line),
        Mark::Dashed => ("line", Stroke::Dashed),
        Mark::Vertical => ("vertical", Stroke::Rule),
        Mark::Horizontal => ("horizontal", Stroke::Rule),
        Mark::Dots => ("dots", Stroke::Line),
        Mark::Rings => ("rings", Stroke::Line),
        Mark::Band(_) => ("band", Stroke::Line),
        Mark::Columns => ("columns", Stroke::Line),
        Mark::Stripe => ("stripes", Stroke::Line),
        Mark::Bars(_) | Mark::Beams(..) | Mark::Cells(..) | Mark::Tile { .. } => {
            ("rectangles", Stroke::Line)
        }
    };
    let dashes = stroke.dashes(layer.look).unwrap_or_default();
    json!({
        "kind": kind,
        "label": layer.label.trim(),
        "is_listed": !layer.label.starts_with(' '),
        "colour": in_hexadecimal(&layer.colour),
        "dashes": Vec::from_iter(dashes.iter().map(|&length| f64::from(length) / UNITS_PER_PIXEL)),
        "marker": match layer.look {
            Look::Usual => "o",
            Look::Second => "s",
            Look::Third => "^",
            Look::Fourth => "D",
        },
        "points": layer.points,
        "corners": matches!(kind, "band" | "rectangles").then(|| layer.extent()),
        "text": match &layer.mark {
            Mark::Tile { text, .. } => Some(text),
            _ => None,
        },
    })
}
