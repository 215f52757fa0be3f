//! Each kind of layer as a plotters series.

use super::axis::{Scale, Ticked};
use super::canvas::{Canvas, Drawn, Frame, Marker, Pen, Stroke};
use super::label::{SMALLEST_TEXT, text_width};
use super::svg::SvgBackend;
use super::{Layer, Mark, Point};
use crate::text::numbers::digits;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// A line with more points than this is drawn thin, so that its detail shows.
const LONG_SERIES: usize = 400;
/// A marker within this many CSS pixels of the one before would be hidden by it, and is left out.
const OVERLAP: f64 = 3.0;

const TILE_TEXT: f64 = 13.0;

/// A chart on which layers are drawn, with its place on the canvas.
pub(super) struct Plot<'a, 'b> {
    pub canvas: &'a Canvas<'b>,
    pub chart: ChartContext<'a, SvgBackend<'b>, Cartesian2d<Ticked<'a>, Ticked<'a>>>,
    pub frame: Frame,
    pub x: Scale<'a>,
    pub y: Scale<'a>,
}

impl Plot<'_, '_> {
    pub fn draw_layer(&mut self, layer: &Layer) -> Drawn {
        let Layer { points, colour, .. } = layer;
        let pen = layer.pen();
        let [left, right] = self.x.ends();
        let [bottom, top] = self.y.ends();
        match layer.mark {
            Mark::Line if points.len() > LONG_SERIES => self.lines(points, pen, Stroke::Hair),
            Mark::Line => self.lines(points, pen, Stroke::Line),
            Mark::Dashed => self.lines(points, pen, Stroke::Dashed),
            Mark::Dots => self.markers(points, pen, Marker::Dot),
            Mark::Rings => self.markers(points, pen, Marker::Ring),
            Mark::Bars(_) | Mark::Beams(..) => self.rectangles(layer.extent(), *colour),
            Mark::Band(_) => self.band(&layer.extent(), *colour),
            Mark::Cells(..) => self.cells(&layer.extent(), *colour),
            Mark::Tile { ref text, .. } => {
                self.rectangles(layer.extent(), *colour)?;
                points
                    .iter()
                    .try_for_each(|&point| self.tile_text(text, point))
            }
            Mark::Columns => self.rectangles(
                points.iter().map(|&(from, to)| [(from, bottom), (to, top)]),
                *colour,
            ),
            Mark::Stripe => self.rectangles(
                points.iter().map(|&(from, to)| [(left, from), (right, to)]),
                *colour,
            ),
            Mark::Vertical => self.rules(points.iter().map(|&(x, _)| [(x, top), (x, bottom)]), pen),
            Mark::Horizontal => {
                self.rules(points.iter().map(|&(_, y)| [(left, y), (right, y)]), pen)
            }
        }
    }

    /// Writes `text` on the tile at `point`, in two small lines if one does not fit.
    fn tile_text(&self, text: &str, point: Point) -> Drawn {
        let (x, y) = self.in_pixels(point);
        let room = 1.0 / self.x.per_pixel(self.frame.width());
        let is_narrow = room < text_width("<0.1% (8.3%)", TILE_TEXT);
        let Some((first, second)) = text.split_once(' ').filter(|_| is_narrow) else {
            return self.canvas.text(text, (x, y), TILE_TEXT, HPos::Center);
        };
        for (line, shift) in [(first, -0.55), (second, 0.55)] {
            let place = (x, y + shift * SMALLEST_TEXT);
            self.canvas.text(line, place, SMALLEST_TEXT, HPos::Center)?;
        }
        Ok(())
    }

    /// Writes the farthest value beyond each end of the vertical axis beside where it is drawn.
    pub fn name_outliers(&self, layers: &[Layer]) -> Drawn {
        let series = layers
            .iter()
            .filter(|layer| matches!(layer.mark, Mark::Line | Mark::Dashed | Mark::Dots));
        let outliers = series
            .flat_map(|layer| &layer.points)
            .filter(|point| self.y.cuts_off(point.1));
        for sign in [1.0, -1.0] {
            let beyond = outliers
                .clone()
                .filter(|point| sign * (self.y.share(point.1) - 0.5) > 0.0);
            let Some(&farthest) =
                beyond.max_by(|left, right| (sign * left.1).total_cmp(&(sign * right.1)))
            else {
                continue;
            };
            let (x, y) = self.in_pixels(farthest);
            let text = format!("to {}", digits(farthest.1, 2).to_string().replace('-', "−"));
            if self.x.share(farthest.0) > 0.5 {
                self.canvas
                    .text(&text, (x - 7.0, y + 6.0 * sign), 10.5, HPos::Right)?;
            } else {
                self.canvas
                    .text(&text, (x + 7.0, y + 6.0 * sign), 10.5, HPos::Left)?;
            }
        }
        Ok(())
    }

    /// Joins the points, breaking the line wherever one is not finite or is off the chart. plotters
    /// would draw such a point at the edge.
    fn lines(&mut self, points: &[Point], pen: Pen, stroke: Stroke) -> Drawn {
        let runs: Vec<&[Point]> = points
            .split(|&point| !self.shows(point))
            .filter(|run| run.len() > 1)
            .collect();
        self.canvas.stroked(stroke, pen, |style| {
            for run in runs {
                self.chart
                    .draw_series(LineSeries::new(run.iter().copied(), style))?;
            }
            Ok(())
        })
    }

    fn rules(&mut self, rules: impl Iterator<Item = [Point; 2]>, pen: Pen) -> Drawn {
        for ends in rules {
            self.lines(&ends, pen, Stroke::Rule)?;
        }
        Ok(())
    }

    fn markers(&mut self, points: &[Point], pen: Pen, marker: Marker) -> Drawn {
        let mut shown: Vec<Point> = points
            .iter()
            .copied()
            .filter(|&point| self.shows(point))
            .collect();
        shown.dedup_by(|next, last| {
            let next = self.in_pixels(*next);
            let last = self.in_pixels(*last);
            (next.0 - last.0).abs() + (next.1 - last.1).abs() < OVERLAP
        });
        for point in shown {
            self.canvas.marker(self.in_pixels(point), pen, marker)?;
        }
        Ok(())
    }

    /// Fills rectangles, each given by two opposite corners.
    fn rectangles(
        &mut self,
        corners: impl IntoIterator<Item = [Point; 2]>,
        colour: RGBColor,
    ) -> Drawn {
        self.chart.draw_series(
            corners
                .into_iter()
                .map(|corners| Rectangle::new(corners, colour.filled())),
        )?;
        Ok(())
    }

    /// Fills the area between the lower and the upper point at each x.
    fn band(&mut self, spans: &[[Point; 2]], colour: RGBColor) -> Drawn {
        let lower_edge = spans.iter().map(|&[lower, _]| lower);
        let upper_edge = spans.iter().rev().map(|&[_, upper]| upper);
        let outline: Vec<Point> = lower_edge.chain(upper_edge).collect();
        self.chart
            .draw_series([Polygon::new(outline, colour.filled())])?;
        Ok(())
    }

    /// Fills the cells of a map. Neighbours in a row become one rectangle, which is a little
    /// oversized to hide the seams.
    fn cells(&mut self, cells: &[[Point; 2]], colour: RGBColor) -> Drawn {
        let pixel_width = self.x.per_pixel(self.frame.width());
        let pixel_height = self.y.per_pixel(self.frame.height()).abs();
        let are_neighbours = |[start, end]: &[Point; 2], [next, _]: &[Point; 2]| {
            start.1 == next.1 && (end.0 - next.0).abs() < 0.01 * pixel_width
        };
        let mut rows = Vec::new();
        for run in cells.chunk_by(are_neighbours) {
            let [(left, bottom), _] = run[0];
            let [_, (right, top)] = run[run.len() - 1];
            rows.push([
                (left - 0.25 * pixel_width, bottom - 0.5 * pixel_height),
                (right + 0.25 * pixel_width, top + 0.5 * pixel_height),
            ]);
        }
        self.rectangles(rows, colour)
    }

    /// Whether the point is on the chart, to within half a pixel.
    fn shows(&self, point: Point) -> bool {
        let (x, y) = self.in_pixels(point);
        let Frame {
            left,
            top,
            right,
            bottom,
        } = self.frame;
        (left - 0.5..=right + 0.5).contains(&x) && (top - 0.5..=bottom + 0.5).contains(&y)
    }

    /// The position of a point on the canvas, in CSS pixels. It is NaN if the point is.
    fn in_pixels(&self, (x, y): Point) -> Point {
        let across = self.x.share(x) * self.frame.width();
        let up = self.y.held_share(y) * self.frame.height();
        (self.frame.left + across, self.frame.bottom - up)
    }
}

impl Layer {
    pub(super) fn pen(&self) -> Pen {
        Pen {
            colour: self.colour,
            look: self.look,
        }
    }

    /// For each point, two opposite corners of what is drawn for it. A coordinate that should not
    /// stretch its axis is NaN.
    pub(super) fn extent(&self) -> Vec<[Point; 2]> {
        let corners = |(at, &(x, y)): (usize, &Point)| match &self.mark {
            Mark::Bars(width) => [(x - width / 2.0, 0.0), (x + width / 2.0, y)],
            Mark::Beams(height, starts) => [(starts[at], y - height / 2.0), (x, y + height / 2.0)],
            Mark::Band(upper) => [(x, y), (x, upper[at])],
            Mark::Cells((width, height), _) => [
                (x - width / 2.0, y - height / 2.0),
                (x + width / 2.0, y + height / 2.0),
            ],
            Mark::Tile { .. } => [(x - 0.49, y - 0.45), (x + 0.49, y + 0.45)],
            Mark::Stripe => [(f64::NAN, x), (f64::NAN, y)],
            Mark::Columns => [(f64::NAN, f64::NAN); 2],
            _ => [(x, y); 2],
        };
        self.points.iter().enumerate().map(corners).collect()
    }
}
