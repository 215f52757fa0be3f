//! A figure as data: panels of layers. One renderer draws them all, so they share one style, and
//! the table beside a figure is exactly what it plots.

mod axis;
mod canvas;
mod draw;
mod legend;

pub(crate) use axis::Axis;
use plotters::style::RGBColor;
use solowell_numerics::stats::Fan;

/// Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
pub(crate) const BLUE: RGBColor = RGBColor(0, 114, 178);
pub(crate) const RED: RGBColor = RGBColor(213, 94, 0);
pub(crate) const GREEN: RGBColor = RGBColor(0, 158, 115);
pub(crate) const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub(crate) const PURPLE: RGBColor = RGBColor(204, 121, 167);
pub(crate) const INK: RGBColor = RGBColor(34, 34, 34);
pub(crate) const GREY: RGBColor = RGBColor(125, 125, 125);
pub(crate) const SERIES: [RGBColor; 5] = [BLUE, RED, GREEN, PURPLE, ORANGE];

/// Widths in CSS pixels: for a page, and for a phone, where panels stack.
pub(crate) const WIDE: f64 = 760.0;
pub(crate) const NARROW: f64 = 360.0;

pub(crate) type Point = (f64, f64);

#[derive(Clone)]
pub(crate) struct Figure {
    pub id: &'static str,
    /// Its number in the paper.
    pub number: Option<usize>,
    pub caption: String,
    pub panels: Vec<Panel>,
    pub columns: usize,
    pub panel_height: f64,
}

#[derive(Clone)]
pub(crate) struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub layers: Vec<Layer>,
    /// Drawn in the upper left corner, which the data must leave free.
    pub inset: Option<Box<Panel>>,
    /// Whether a unit is as long on one axis as on the other.
    pub is_square: bool,
    pub colour_bar: Option<ColourBar>,
}

/// Steps of equal height, from the bottom up.
#[derive(Clone)]
pub(crate) struct ColourBar {
    pub colours: Vec<RGBColor>,
    /// Each at so many steps from the bottom.
    pub ticks: Vec<(f64, String)>,
}

#[derive(Clone)]
pub(crate) struct Layer {
    /// Its entry in the legend, unless it starts with a space.
    pub label: String,
    pub colour: RGBColor,
    pub mark: Mark,
    /// A point that is not finite breaks a line.
    pub points: Vec<Point>,
}

#[derive(Clone)]
pub(crate) enum Mark {
    Line,
    Dashed,
    Dots,
    Rings,
    /// Centred on x, with this width.
    Bars(f64),
    /// Centred on y with this height, from the matching value here across to x.
    Beams(f64, Vec<f64>),
    /// Between each y and the matching value here.
    Band(Vec<f64>),
    /// Each point is two values of x, shaded from top to bottom.
    Columns,
    /// Each point is two values of y, shaded from side to side.
    Stripe,
    /// A line across the panel at each x, or at each y.
    Vertical,
    Horizontal,
    /// Rectangles of this size, with the value that each stands for.
    Cells(Point, Vec<f64>),
}

/// One column of a table for Parquet.
pub enum FrameColumn {
    /// Strings.
    Text(Vec<String>),
    /// Doubles, or nulls.
    Numbers(Vec<Option<f64>>),
    /// Since 1970-01-01.
    Days(Vec<i32>),
}

impl Figure {
    /// Two panels to a row.
    pub fn new(id: &'static str, caption: impl Into<String>, panels: impl IntoIterator<Item = Panel>) -> Self {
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
        Self { number: Some(number), ..self }
    }

    pub fn laid_out(self, columns: usize, panel_height: f64) -> Self {
        Self { columns, panel_height, ..self }
    }

    /// The plotted values, one row for each point.
    pub fn frame(&self) -> Vec<(&'static str, FrameColumn)> {
        let (mut names, mut numbers) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new(), Vec::new()]);
        for panel in self.panels.iter().flat_map(|panel| [panel].into_iter().chain(panel.inset.as_deref())) {
            for (layer, (at, &(x, y))) in
                panel.layers.iter().flat_map(|layer| layer.points.iter().enumerate().map(move |point| (layer, point)))
            {
                let row = match &layer.mark {
                    Mark::Band(more) | Mark::Cells(_, more) | Mark::Beams(_, more) => [x, y, more[at]],
                    Mark::Columns => [x, f64::NAN, y],
                    Mark::Stripe => [f64::NAN, x, y],
                    _ => [x, y, f64::NAN],
                };
                names[0].push(if panel.title.is_empty() { panel.y.label.clone() } else { panel.title.clone() });
                names[1].push(layer.label.trim().to_owned());
                numbers.iter_mut().zip(row).for_each(|(column, value)| column.push(value.is_finite().then_some(value)));
            }
        }
        let columns = names.into_iter().map(FrameColumn::Text).chain(numbers.into_iter().map(FrameColumn::Numbers));
        ["panel", "series", "x", "y", "z"].into_iter().zip(columns).collect()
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

    pub fn with(
        mut self,
        mark: Mark,
        label: impl Into<String>,
        colour: RGBColor,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        let layer = Layer { label: label.into(), colour, mark, points: points.into_iter().collect() };
        self.layers.extend((!layer.points.is_empty()).then_some(layer));
        self
    }

    pub fn line(self, label: impl Into<String>, colour: RGBColor, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(Mark::Line, label, colour, points)
    }

    pub fn vertical(self, label: impl Into<String>, colour: RGBColor, x: impl IntoIterator<Item = f64>) -> Self {
        self.with(Mark::Vertical, label, colour, x.into_iter().map(|x| (x, f64::NAN)))
    }

    pub fn horizontal(self, label: impl Into<String>, colour: RGBColor, y: impl IntoIterator<Item = f64>) -> Self {
        self.with(Mark::Horizontal, label, colour, y.into_iter().map(|y| (f64::NAN, y)))
    }

    /// The middle 90% and 50% at each x.
    pub fn bands(self, colour: RGBColor, points: &[(f64, Fan)]) -> Self {
        self.band("90% of paths", tint(colour, 0.18), points.iter().map(|(x, fan)| (*x, fan.p5..fan.p95))).band(
            "50% of paths",
            tint(colour, 0.42),
            points.iter().map(|(x, fan)| (*x, fan.p25..fan.p75)),
        )
    }

    pub fn band(self, label: &str, colour: RGBColor, spans: impl Iterator<Item = (f64, std::ops::Range<f64>)>) -> Self {
        let (lower, upper): (Vec<Point>, Vec<f64>) = spans.map(|(x, span)| ((x, span.start), span.end)).unzip();
        self.with(Mark::Band(upper), label, colour, lower)
    }
}

/// `strength` of the way from white to the colour.
pub(crate) fn tint(RGBColor(red, green, blue): RGBColor, strength: f64) -> RGBColor {
    let mix = |channel: u8| (255.0 - strength * f64::from(255 - channel)).round() as u8;
    RGBColor(mix(red), mix(green), mix(blue))
}
