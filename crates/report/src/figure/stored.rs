//! A figure that was stored, to be drawn again at another width or in grey. Its layout is a JSON
//! file, and its points are in its table.

use super::{Figure, Layer, Panel, WIDE};
use std::str::FromStr;

/// The narrowest and the widest figure, in millimetres.
const WIDTHS: (f64, f64) = (70.0, 500.0);
const MILLIMETRES_PER_INCH: f64 = 25.4;
const PIXELS_PER_INCH: f64 = 96.0;
/// Each unit of length, with the number in an inch.
const UNITS: [(&str, f64); 5] = [
    ("mm", MILLIMETRES_PER_INCH),
    ("cm", 2.54),
    ("in", 1.0),
    ("pt", 72.0),
    ("px", PIXELS_PER_INCH),
];

/// The width of a figure, written like 85mm, 8.5cm, 3.3in or 240pt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FigureWidth {
    pixels: f64,
}

impl FromStr for FigureWidth {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let in_inches = |(unit, per_inch): (&str, f64)| {
            let number: f64 = text
                .trim()
                .to_lowercase()
                .strip_suffix(unit)?
                .trim()
                .parse()
                .ok()?;
            Some(number / per_inch)
        };
        let inches = UNITS.into_iter().find_map(in_inches);
        let inches = inches
            .ok_or("a width is a number with its unit, such as 85mm, 8.5cm, 3.3in or 240pt")?;
        let (narrowest, widest) = WIDTHS;
        if !(narrowest - 1e-9..=widest + 1e-9).contains(&(inches * MILLIMETRES_PER_INCH)) {
            return Err(format!(
                "a width must be between {narrowest}mm and {widest}mm, for its text to fit and be read"
            ));
        }
        Ok(Self {
            pixels: inches * PIXELS_PER_INCH,
        })
    }
}

/// A figure of a report, restored from its files.
pub struct Drawing(pub(super) Figure);

impl Figure {
    /// All but the figure's points, as the text of `figures/NAME.json`.
    pub fn layout(&self) -> String {
        serde_json::json!(self).to_string() + "\n"
    }
}

impl Drawing {
    /// Joins a `layout` with the x, y and z of each row of its table, in which NaN is a missing
    /// value. Returns `None` if the two are damaged, or do not belong together.
    pub fn restore(layout: &[u8], mut rows: &[[f64; 3]]) -> Option<Self> {
        let mut figure: Figure = serde_json::from_slice(layout).ok()?;
        let mut fill = |layers: &mut Vec<Layer>| {
            for layer in layers {
                layer.fill(rows.split_off(..layer.points.len())?);
            }
            Some(())
        };
        for Panel { layers, inset, .. } in &mut figure.panels {
            fill(layers)?;
            if let Some(inset) = inset {
                inset.inset = None;
                fill(&mut inset.layers)?;
            }
        }
        let is_drawable = figure.columns > 0 && (60.0..=1e5).contains(&figure.panel_height);
        (rows.is_empty() && is_drawable).then_some(Self(figure))
    }

    /// The same figure in grey.
    #[must_use]
    pub fn in_grey(self) -> Self {
        Self(self.0.in_grey())
    }

    /// Lays the figure out for a `width`, by default that of a page.
    pub fn svg(&self, width: Option<FigureWidth>) -> String {
        self.0.svg(width.map_or(WIDE, |width| width.pixels))
    }
}

/// A colour, as its red, green and blue.
pub(super) mod colour {
    use plotters::style::RGBColor;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(colour: &RGBColor, serializer: S) -> Result<S::Ok, S::Error> {
        [colour.0, colour.1, colour.2].serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<RGBColor, D::Error> {
        let [red, green, blue] = Deserialize::deserialize(deserializer)?;
        Ok(RGBColor(red, green, blue))
    }
}

/// A list of colours.
pub(super) mod colours {
    use plotters::style::RGBColor;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct One(#[serde(with = "super::colour")] RGBColor);

    pub fn serialize<S: Serializer>(
        colours: &[RGBColor],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(colours.iter().copied().map(One))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<RGBColor>, D::Error> {
        Ok(Vec::<One>::deserialize(deserializer)?
            .into_iter()
            .map(|one| one.0)
            .collect())
    }
}

/// A layer's points, as their number.
pub(super) mod count {
    use crate::figure::Point;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    /// No layer of ours is longer, and a damaged file must not exhaust the memory.
    const MOST_POINTS: usize = 4_000_000;

    pub fn serialize<S: Serializer>(points: &[Point], serializer: S) -> Result<S::Ok, S::Error> {
        points.len().serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Point>, D::Error> {
        match usize::deserialize(deserializer)? {
            count @ ..=MOST_POINTS => Ok(vec![(0.0, 0.0); count]),
            _ => Err(D::Error::custom("too many points")),
        }
    }
}
