//! A figure as data: panels of layers. One renderer draws them all, so they share one style, and
//! the table beside a figure is exactly what it plots.
//!
//! Invariant: a figure knows points and labels, and nothing of the economics.

mod axis;
mod canvas;
mod chart;
mod classes;
mod colours;
mod grey;
mod label;
mod layout;
mod legend;
mod plan;
mod series;
mod stored;
mod svg;
mod table;

pub(crate) use axis::{Axis, axis_of, cut_short};
pub(crate) use classes::{Classes, SHADES};
pub(crate) use colours::{BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SERIES, tint};
use plotters::style::RGBColor;
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::Fan;
pub use stored::{Drawing, FigureWidth};
pub use table::{Frame, FrameColumn};

/// The width of a figure on a page, in CSS pixels.
pub(crate) const WIDE: f64 = 760.0;
/// The width of a figure on a phone, where its panels stack.
pub(crate) const NARROW: f64 = 360.0;

pub(crate) type Point = (f64, f64);

/// It is stored without its points, which its table holds.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Figure {
    #[serde(skip)]
    pub id: &'static str,
    /// The figure's number in the paper, if it is one of the paper's.
    pub number: Option<usize>,
    pub caption: String,
    pub panels: Vec<Panel>,
    pub columns: usize,
    pub panel_height: f64,
}

/// One chart of a figure.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub layers: Vec<Layer>,
    /// A smaller panel in the upper left corner, which the data must leave free.
    pub inset: Option<Box<Panel>>,
    /// Whether a unit is as long on one axis as on the other.
    pub is_square: bool,
    pub colour_bar: Option<ColourBar>,
}

/// A key to the colours of a map, in steps of equal height from the bottom up.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ColourBar {
    #[serde(with = "stored::colours")]
    pub colours: Vec<RGBColor>,
    /// The labels, each with its number of steps from the bottom.
    pub ticks: Vec<(f64, String)>,
}

/// One series of a panel.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Layer {
    /// The layer's entry in the legend. A label that starts with a space is not listed.
    pub label: String,
    #[serde(with = "stored::colour")]
    pub colour: RGBColor,
    pub mark: Mark,
    #[serde(skip)]
    pub look: Look,
    /// The points to draw. One that is not finite breaks a line.
    #[serde(with = "stored::count")]
    pub points: Vec<Point>,
}

/// What tells a layer from others of its mark where there is no colour.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Look {
    /// A line as its mark says, or a circle.
    #[default]
    Usual,
    /// A dotted line, or a square.
    Second,
    /// Dashes and dots, or a triangle.
    Third,
    /// Long dashes, or a diamond.
    Fourth,
}

/// How a layer's points are drawn.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Mark {
    Line,
    Dashed,
    Dots,
    Rings,
    /// Vertical bars of this width, centred on x.
    Bars(f64),
    /// Horizontal bars of this height, centred on y. Each runs from its value in the list across to
    /// x.
    Beams(f64, #[serde(skip)] Vec<f64>),
    /// The area between each y and its value in the list.
    Band(#[serde(skip)] Vec<f64>),
    /// Each point is two values of x, shaded from top to bottom.
    Columns,
    /// Each point is two values of y, shaded from side to side.
    Stripe,
    /// A line down the panel at each x.
    Vertical,
    /// A line across the panel at each y.
    Horizontal,
    /// Rectangles of this size, with the value that each stands for.
    Cells(Point, #[serde(skip)] Vec<f64>),
    /// A rectangle that almost fills one unit about the point, with its value written on it.
    Tile {
        #[serde(skip)]
        value: f64,
        text: String,
    },
}

impl Figure {
    /// Makes a figure with two panels to a row.
    pub fn new(
        id: &'static str,
        caption: impl Into<String>,
        panels: impl IntoIterator<Item = Panel>,
    ) -> Self {
        let panels: Vec<Panel> = panels.into_iter().collect();
        Self {
            id,
            number: None,
            caption: caption.into(),
            columns: panels.len().clamp(1, 2),
            panels,
            panel_height: 270.0,
        }
    }

    pub fn numbered(self, number: usize) -> Self {
        Self {
            number: Some(number),
            ..self
        }
    }

    pub fn laid_out(self, columns: usize, panel_height: f64) -> Self {
        Self {
            columns,
            panel_height,
            ..self
        }
    }
}

impl Panel {
    pub fn new(title: impl Into<String>, x: impl Into<Axis>, y: impl Into<Axis>) -> Self {
        Self {
            title: title.into(),
            x: x.into(),
            y: y.into(),
            layers: Vec::new(),
            inset: None,
            is_square: false,
            colour_bar: None,
        }
    }

    /// Adds a layer, unless it has no points.
    pub fn with(
        mut self,
        mark: Mark,
        label: impl Into<String>,
        colour: RGBColor,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        let layer = Layer {
            label: label.into(),
            colour,
            mark,
            look: Look::Usual,
            points: points.into_iter().collect(),
        };
        self.layers
            .extend((!layer.points.is_empty()).then_some(layer));
        self
    }

    pub fn line(
        self,
        label: impl Into<String>,
        colour: RGBColor,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.with(Mark::Line, label, colour, points)
    }

    pub fn vertical(
        self,
        label: impl Into<String>,
        colour: RGBColor,
        x: impl IntoIterator<Item = f64>,
    ) -> Self {
        self.with(
            Mark::Vertical,
            label,
            colour,
            x.into_iter().map(|x| (x, f64::NAN)),
        )
    }

    pub fn horizontal(
        self,
        label: impl Into<String>,
        colour: RGBColor,
        y: impl IntoIterator<Item = f64>,
    ) -> Self {
        self.with(
            Mark::Horizontal,
            label,
            colour,
            y.into_iter().map(|y| (f64::NAN, y)),
        )
    }

    /// Shades the middle 90% and 50% at each x.
    pub fn bands(self, colour: RGBColor, points: &[(f64, Fan)]) -> Self {
        self.band(
            "90% of paths",
            tint(colour, 0.18),
            points.iter().map(|(x, fan)| (*x, fan.p5..fan.p95)),
        )
        .band(
            "50% of paths",
            tint(colour, 0.42),
            points.iter().map(|(x, fan)| (*x, fan.p25..fan.p75)),
        )
    }

    pub fn band(
        self,
        label: &str,
        colour: RGBColor,
        spans: impl Iterator<Item = (f64, std::ops::Range<f64>)>,
    ) -> Self {
        let (lower, upper): (Vec<Point>, Vec<f64>) =
            spans.map(|(x, span)| ((x, span.start), span.end)).unzip();
        self.with(Mark::Band(upper), label, colour, lower)
    }
}
