//! The colours of a map: its values fall into classes, and each class has one colour.

use super::colours::{BLUE, RED, tint};
use super::{ColourBar, Mark, Panel, Point};
use crate::text::numbers::{Number, digits, short};
use plotters::style::RGBColor;
use solowell_numerics::stats::{quantile, significant, sorted};
use std::ops::Range;

/// Seven even steps of the viridis scale, from light to dark.
pub(crate) const SHADES: [RGBColor; 7] = [
    RGBColor(253, 231, 37),
    RGBColor(144, 215, 67),
    RGBColor(53, 183, 121),
    RGBColor(33, 145, 140),
    RGBColor(49, 104, 142),
    RGBColor(68, 57, 131),
    RGBColor(68, 1, 84),
];

/// The classes of a map in increasing order, with the labels of its colour bar.
pub(crate) struct Classes {
    classes: Vec<Class>,
    ticks: Vec<(f64, String)>,
}

struct Class {
    label: String,
    colour: RGBColor,
    values: Range<f64>,
}

impl Classes {
    /// Classes that hold about as many of `values` each.
    pub fn of_quantiles(values: impl Iterator<Item = f64>) -> Self {
        let values = sorted(values);
        let inner = if values.is_empty() {
            0..0
        } else {
            1..SHADES.len()
        };
        let mut breaks: Vec<f64> = inner
            .map(|step| significant(quantile(&values, step as f64 / SHADES.len() as f64), 2))
            .collect();
        breaks.dedup();
        Self::between(&breaks, &SHADES, |value| digits(value, 2))
    }

    /// Classes in the usual shades, with up to six `breaks` between them.
    pub fn of_breaks(breaks: &[f64]) -> Self {
        Self::between(breaks, &SHADES, short)
    }

    /// Classes for a ratio, in blue below 1 and in red above.
    pub fn of_ratios() -> Self {
        let colours = [
            BLUE,
            tint(BLUE, 0.6),
            tint(BLUE, 0.3),
            RGBColor(250, 245, 215),
            tint(RED, 0.3),
            tint(RED, 0.6),
            RED,
        ];
        Self::between(&[0.5, 0.8, 0.9, 1.1, 1.25, 2.0], &colours, short)
    }

    /// Classes for a count of one, two, or more.
    pub fn of_counts() -> Self {
        let class = |label: &str, shade: usize, values: Range<f64>| Class {
            label: label.to_owned(),
            colour: SHADES[shade],
            values,
        };
        Self {
            classes: vec![
                class("1", 0, 0.0..1.5),
                class("2", 4, 1.5..2.5),
                class("3 or more", 6, 2.5..f64::MAX),
            ],
            ticks: vec![
                (0.5, "1".to_owned()),
                (1.5, "2".to_owned()),
                (2.5, "3+".to_owned()),
            ],
        }
    }

    fn between(breaks: &[f64], colours: &[RGBColor], format: fn(f64) -> Number) -> Self {
        let class = |index: usize| {
            let from = index.checked_sub(1).map(|before| breaks[before]);
            let to = breaks.get(index).copied();
            let label = match (from.map(format), to.map(format)) {
                (Some(from), Some(to)) => format!("{from} to {to}"),
                (Some(from), None) => format!("{from} or more"),
                (None, to) => format!("below {}", to.map(|to| to.to_string()).unwrap_or_default()),
            };
            Class {
                label,
                colour: colours[index],
                values: from.unwrap_or(f64::MIN)..to.unwrap_or(f64::MAX),
            }
        };
        let tick = |(index, &value): (usize, &f64)| (index as f64 + 1.0, format(value).to_string());
        Self {
            classes: (0..=breaks.len()).map(class).collect(),
            ticks: breaks.iter().enumerate().map(tick).collect(),
        }
    }
}

impl Panel {
    /// Adds a rectangle of this `size` for each of `cells`, which are points with their values, and
    /// a colour bar.
    pub fn shaded(mut self, cells: &[(Point, f64)], size: Point, classes: Classes) -> Self {
        self.colour_bar = Some(ColourBar {
            colours: classes.classes.iter().map(|class| class.colour).collect(),
            ticks: classes.ticks,
        });
        for class in classes.classes {
            let members = cells
                .iter()
                .filter(|(_, value)| class.values.contains(value));
            let (points, values): (Vec<Point>, Vec<f64>) = members.copied().unzip();
            self = self.with(
                Mark::Cells(size, values),
                format!(" {}", class.label),
                class.colour,
                points,
            );
        }
        self
    }
}
