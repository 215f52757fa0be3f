//! A plotters drawing area whose positions and sizes are given in CSS pixels.

use super::label::Label;
use super::svg::{self, Dashes, Elements, SvgBackend, UNITS_PER_PIXEL};
use super::{INK, Look, Point};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::cell::Cell;
use std::convert::Infallible;

/// The result of drawing with plotters.
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<Infallible>>;

/// The whole of a figure, on which its charts, titles and legends are drawn.
pub(super) struct Canvas<'a> {
    area: DrawingArea<SvgBackend<'a>, Shift>,
    dashes: &'a Cell<Option<Dashes>>,
}

/// A rectangle on the canvas, in CSS pixels from its top left corner.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

/// The colour and the look of a line or a marker.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub colour: RGBColor,
    pub look: Look,
}

impl Pen {
    pub const INK: Self = Self {
        colour: INK,
        look: Look::Usual,
    };
}

/// A kind of line.
#[derive(Clone, Copy)]
pub(super) enum Stroke {
    /// A thin line, for axes and for long series.
    Hair,
    /// A finely dashed line, for a reference value.
    Rule,
    /// A solid line, for a series.
    Line,
    /// A dashed line, for a series.
    Dashed,
}

/// A kind of point.
#[derive(Clone, Copy)]
pub(super) enum Marker {
    Dot,
    Ring,
}

/// Draws on a white canvas of `width` by `height` CSS pixels, and returns the SVG document.
pub(super) fn render(
    width: f64,
    height: f64,
    description: &str,
    draw: impl FnOnce(&Canvas) -> Drawn,
) -> String {
    let size = (units(width) as u32, units(height) as u32);
    let dashes = Cell::new(None);
    let mut elements = Elements::default();
    let backend = SvgBackend {
        elements: &mut elements,
        size,
        dashes: &dashes,
    };
    let canvas = Canvas {
        area: backend.into_drawing_area(),
        dashes: &dashes,
    };
    let drawn = canvas.area.fill(&WHITE).and_then(|()| draw(&canvas));
    drawn.expect("the backend writes to a string, which cannot fail");
    drop(canvas);
    svg::document(&elements, size, description)
}

impl<'a> Canvas<'a> {
    /// The part of the canvas within `frame`, on which a chart can be built.
    pub fn part(&self, frame: Frame) -> DrawingArea<SvgBackend<'a>, Shift> {
        let corner = position((frame.left, frame.top));
        self.area
            .clone()
            .shrink(corner, position((frame.width(), frame.height())))
    }

    /// Calls `draw` with the style of `stroke`, and with the backend set to its dashes.
    pub fn stroked(
        &self,
        stroke: Stroke,
        pen: Pen,
        draw: impl FnOnce(ShapeStyle) -> Drawn,
    ) -> Drawn {
        self.dashes.set(stroke.dashes(pen.look));
        let drawn = draw(stroke.style(pen.colour));
        self.dashes.set(None);
        drawn
    }

    pub fn line(&self, from: Point, to: Point, pen: Pen, stroke: Stroke) -> Drawn {
        let ends = [position(from), position(to)];
        self.stroked(stroke, pen, |style| {
            self.area.draw(&PathElement::new(ends, style))
        })
    }

    pub fn rectangle(&self, corner: Point, opposite: Point, colour: RGBColor) -> Drawn {
        self.area.draw(&Rectangle::new(
            [position(corner), position(opposite)],
            colour.filled(),
        ))
    }

    pub fn marker(&self, centre: Point, pen: Pen, marker: Marker) -> Drawn {
        let style = marker.style(pen.colour);
        let (x, y) = position(centre);
        // The corners are in tenths of the circle's radius.
        let corners: &[(i32, i32)] = match pen.look {
            Look::Usual => return self.area.draw(&Circle::new((x, y), marker.radius(), style)),
            Look::Second => &[(-9, -9), (9, -9), (9, 9), (-9, 9)],
            Look::Third => &[(0, -14), (12, 8), (-12, 8)],
            Look::Fourth => &[(0, -13), (13, 0), (0, 13), (-13, 0)],
        };
        let place = |&(across, down): &(i32, i32)| {
            (
                x + across * marker.radius() / 10,
                y + down * marker.radius() / 10,
            )
        };
        let outline: Vec<(i32, i32)> = corners.iter().chain(&corners[..2]).map(place).collect();
        match marker {
            Marker::Dot => self.area.draw(&Polygon::new(outline, style)),
            Marker::Ring => self.area.draw(&PathElement::new(outline, style)),
        }
    }

    /// Writes the lines of a label downwards, with the first centred on the height of `at`.
    pub fn label(&self, label: &Label, (x, y): Point, anchor: HPos) -> Drawn {
        for (line, text) in label.lines.iter().enumerate() {
            self.text(
                text,
                (x, y + line as f64 * label.leading()),
                label.size,
                anchor,
            )?;
        }
        Ok(())
    }

    /// Writes `text` so that it reads upwards, centred across on the point `at`.
    pub fn upward_text(&self, text: &str, at: Point, size: f64, anchor: HPos) -> Drawn {
        let style = font(size)
            .transform(FontTransform::Rotate270)
            .pos(Pos::new(anchor, VPos::Center));
        self.area.draw_text(text, &style, position(at))
    }

    /// Writes `text` with its vertical centre at the point `at`.
    pub fn text(&self, text: &str, at: Point, size: f64, anchor: HPos) -> Drawn {
        let style = font(size).pos(Pos::new(anchor, VPos::Center));
        self.area.draw_text(text, &style, position(at))
    }
}

impl Frame {
    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }
}

impl Stroke {
    pub fn style(self, colour: RGBColor) -> ShapeStyle {
        let width = match self {
            Self::Hair => 1.0,
            Self::Rule => 1.25,
            Self::Line => 1.5,
            Self::Dashed => 1.75,
        };
        colour.stroke_width(units(width) as u32)
    }

    pub fn dashes(self, look: Look) -> Option<Dashes> {
        match (look, self) {
            (Look::Usual, Self::Hair | Self::Line) => None,
            (Look::Usual, Self::Rule) => Some(&[14, 12]),
            (Look::Usual, Self::Dashed) => Some(&[26, 16]),
            (Look::Second, _) => Some(&[6, 8]),
            (Look::Third, _) => Some(&[30, 9, 6, 9]),
            (Look::Fourth, _) => Some(&[56, 14]),
        }
    }
}

impl Marker {
    /// The marker's radius, in the backend's units.
    pub fn radius(self) -> i32 {
        match self {
            Self::Dot => units(2.5),
            Self::Ring => units(4.5),
        }
    }

    pub fn style(self, colour: RGBColor) -> ShapeStyle {
        match self {
            Self::Dot => colour.filled(),
            Self::Ring => Stroke::Line.style(colour),
        }
    }
}

/// The style of text that is `size` CSS pixels tall.
pub(super) fn font(size: f64) -> TextStyle<'static> {
    ("sans-serif", f64::from(units(size)))
        .into_font()
        .color(&INK)
}

/// Converts CSS pixels to the backend's units.
pub(super) fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

fn position((x, y): Point) -> (i32, i32) {
    (units(x), units(y))
}
