//! The layout of a figure, and the drawing of each mark.

use super::axis::Scale;
use super::canvas::{Canvas, Stroke, svg, text_width};
use super::legend::{BAR_ROOM, Legend};
use super::{Figure, GREY, INK, Layer, Mark, NARROW, Panel, Point, tint};
use crate::numbers::digits;
use plotters::style::FontTransform::{None as Level, Rotate270};
use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};

const TEXT: f64 = 13.0;
const SMALL: f64 = 11.5;

#[derive(Clone, Copy)]
struct Area {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

impl Figure {
    pub fn svg(&self, width: f64) -> String {
        let (columns, height) = match self.columns {
            _ if width > NARROW => (self.columns, self.panel_height),
            4.. => (2, self.panel_height),
            _ if self.panels.iter().any(|panel| panel.y.has_names()) => (1, self.panel_height),
            _ => (1, self.panel_height.min(300.0)),
        };
        let (shared, cell) = (Legend::shared(&self.panels, width - 8.0), width / columns as f64);
        // Stacked panels share their left edge.
        let widest = self.panels.iter().map(Panel::gutter).fold(0.0, f64::max);
        let gutter = |panel: &Panel| if columns == 1 { widest } else { panel.gutter() };
        let own = |panel| Legend::own(panel, &self.panels, cell - gutter(panel));
        let legends_in = |row| <[Panel]>::iter(row).map(|panel| own(panel).height()).fold(0.0, f64::max);
        let total =
            shared.height() + 3.0 + self.panels.chunks(columns).map(|row| height + legends_in(row)).sum::<f64>();
        let summary = self.caption.split_inclusive(". ").next().unwrap_or_default().trim();
        svg(width, total, summary, |canvas| {
            shared.draw(canvas, (8.0, 3.0));
            let mut top = shared.height() + 3.0;
            for row in self.panels.chunks(columns) {
                let legends = legends_in(row);
                for (index, panel) in row.iter().enumerate() {
                    let left = index as f64 * cell;
                    let frame = Area { left, top, right: left + cell, bottom: top + legends + height };
                    panel.draw_framed(canvas, frame, gutter(panel), &own(panel), legends);
                }
                top += legends + height;
            }
        })
    }
}

fn fitting(text: &str, room: f64) -> f64 {
    (room / text_width(text, 0.92)).clamp(6.0, TEXT)
}

impl Panel {
    /// With its title, its legend in a strip of this height, its axes' labels and its colour bar.
    fn draw_framed(&self, canvas: &Canvas, frame: Area, gutter: f64, legend: &Legend, strip: f64) {
        let heading = if self.title.is_empty() { 10.0 } else { 28.0 };
        let area = Area {
            left: frame.left + gutter,
            top: frame.top + heading + strip,
            right: frame.right - 18.0 - if self.colour_bar.is_some() { BAR_ROOM } else { 0.0 },
            bottom: frame.bottom - if self.x.label.is_empty() { 26.0 } else { 46.0 },
        };
        self.draw(canvas, area, SMALL);
        legend.draw(canvas, (area.left, frame.top + heading - 4.0));
        if let Some(bar) = &self.colour_bar {
            bar.draw(canvas, area.right + 12.0, area.top, area.bottom);
        }
        let (room, centre) = (area.right + 14.0 - area.left, (area.left + area.right) / 2.0);
        canvas.text(&self.title, (area.left, frame.top + 15.0), fitting(&self.title, room), HPos::Left, Level);
        canvas.text(&self.x.label, (centre, area.bottom + 32.0), fitting(&self.x.label, room), HPos::Center, Level);
        let (middle, room) = ((area.top + area.bottom) / 2.0, area.bottom - area.top + 2.0 * heading);
        canvas.text(&self.y.label, (frame.left + 11.0, middle), fitting(&self.y.label, room), HPos::Center, Rotate270);
    }

    /// The furthest value beyond each end of the axis, written beside where it is drawn.
    fn name_outliers(&self, canvas: &Canvas, y: &Scale, place: &dyn Fn(Point) -> Point, middle: f64) {
        let series = self.layers.iter().filter(|layer| matches!(layer.mark, Mark::Line | Mark::Dashed | Mark::Dots));
        let points = || series.clone().flat_map(|layer| &layer.points).filter(|point| y.cuts_off(point.1));
        for (sign, inset) in [(1.0, 6.0), (-1.0, -6.0)] {
            let beyond = points().filter(|point| sign * (y.share(point.1) - 0.5) > 0.0);
            if let Some(&furthest) = beyond.max_by(|left, right| (sign * left.1).total_cmp(&(sign * right.1))) {
                let (at, text) = (place(furthest), format!("to {}", digits(furthest.1, 2).replace('-', "−")));
                let (shift, anchor) = if at.0 > middle { (-7.0, HPos::Right) } else { (7.0, HPos::Left) };
                canvas.text(&text, (at.0 + shift, at.1 + inset), 10.5, anchor, Level);
            }
        }
    }

    fn scales(&self) -> [Scale<'_>; 2] {
        let corners: Vec<Point> = self.layers.iter().flat_map(Layer::extent).collect();
        let is_map = self.layers.iter().any(|layer| matches!(layer.mark, Mark::Cells(..)));
        let margin = |usual: f64| if is_map { 0.0 } else { usual };
        [
            self.x.fit(corners.iter().map(|point| point.0), margin(0.025)),
            self.y.fit(corners.iter().map(|point| point.1), margin(0.06)),
        ]
    }

    /// The room that the vertical axis needs for its labels.
    fn gutter(&self) -> f64 {
        let widest = self.scales()[1].ticks(7).iter().map(|(_, label)| text_width(label, SMALL)).fold(20.0, f64::max);
        widest + if self.y.label.is_empty() { 12.0 } else { 34.0 }
    }

    fn draw(&self, canvas: &Canvas, area: Area, text: f64) {
        let ([mut x, mut y], width, height) = (self.scales(), area.right - area.left, area.bottom - area.top);
        if self.is_square {
            let excess = (y.high - y.low) / height / ((x.high - x.low) / width);
            x.stretch(excess.max(1.0));
            y.stretch((1.0 / excess).max(1.0));
        }
        let place = |point: Point| (area.left + x.share(point.0) * width, area.bottom - y.held_share(point.1) * height);
        let label_width = x.ticks(5).iter().map(|(_, label)| text_width(label, text)).fold(24.0, f64::max);
        for (value, label) in x.ticks(((width / (label_width + 14.0)) as usize).clamp(2, 10)) {
            let at = place((value, 1.0)).0;
            canvas.path([(at, area.bottom), (at, area.bottom + 4.0)], GREY, Stroke::Hair);
            canvas.text(&label, (at, area.bottom + 14.0), text, HPos::Center, Level);
        }
        for (value, label) in y.ticks(((height / 22.0) as usize).clamp(2, 7)) {
            let at = place((1.0, value)).1;
            canvas.path([(area.left - 4.0, at), (area.right, at)], tint(GREY, 0.16), Stroke::Hair);
            canvas.text(&label, (area.left - 7.0, at), text, HPos::Right, Level);
        }
        for layer in &self.layers {
            layer.draw(canvas, area, &place);
        }
        self.name_outliers(canvas, &y, &place, (area.left + area.right) / 2.0);
        canvas.path([(area.left, area.top), (area.left, area.bottom), (area.right, area.bottom)], INK, Stroke::Hair);

        if let Some(inset) = &self.inset {
            let frame = Area {
                left: area.left + 4.0,
                top: area.top,
                right: area.left + 0.47 * width,
                bottom: area.top + 0.45 * height,
            };
            canvas.rectangle((frame.left, frame.top - 1.0), (frame.right, frame.bottom), WHITE);
            let inner = Area {
                left: frame.left + inset.gutter() - 4.0,
                top: frame.top + 20.0,
                right: frame.right - 14.0,
                bottom: frame.bottom - 22.0,
            };
            inset.draw(canvas, inner, 10.0);
            canvas.text(&inset.title, (inner.left, frame.top + 8.0), SMALL, HPos::Left, Level);
        }
    }
}

impl Layer {
    /// The points that the axes must reach.
    fn extent(&self) -> Vec<Point> {
        let around = |(at, &(x, y)): (usize, &Point)| match &self.mark {
            Mark::Bars(width) => [(x - width / 2.0, 0.0), (x + width / 2.0, y)],
            Mark::Beams(height, starts) => [(starts[at], y - height / 2.0), (x, y + height / 2.0)],
            Mark::Band(upper) => [(x, y), (x, upper[at])],
            Mark::Cells((width, height), _) => {
                [(x - width / 2.0, y - height / 2.0), (x + width / 2.0, y + height / 2.0)]
            }
            Mark::Stripe => [(f64::NAN, x), (f64::NAN, y)],
            Mark::Columns => [(f64::NAN, f64::NAN); 2],
            _ => [(x, y); 2],
        };
        self.points.iter().enumerate().flat_map(around).collect()
    }

    fn draw(&self, canvas: &Canvas, area: Area, place: &dyn Fn(Point) -> Point) {
        let is_inside = |(x, y): &Point| {
            (area.left - 0.5..=area.right + 0.5).contains(x) && (area.top - 0.5..=area.bottom + 0.5).contains(y)
        };
        let confine = |(x, y): Point| (x.max(area.left).min(area.right), y.max(area.top).min(area.bottom));
        let fill = |corner: Point, opposite: Point, colour: RGBColor| {
            let (corner, opposite) = (confine(corner), confine(opposite));
            if corner.0 != opposite.0 && corner.1 != opposite.1 {
                canvas.rectangle(corner, opposite, colour);
            }
        };
        let (placed, corners): (Vec<Point>, Vec<Point>) =
            (self.points.iter().map(|&point| place(point)).collect(), self.extent().into_iter().map(place).collect());
        let rule = |ends: [Point; 2]| ends.iter().all(is_inside).then(|| canvas.path(ends, self.colour, Stroke::Rule));
        match &self.mark {
            Mark::Line | Mark::Dashed => {
                let solid = if placed.len() > 400 { Stroke::Hair } else { Stroke::Line };
                let stroke = if matches!(self.mark, Mark::Dashed) { Stroke::Dashed } else { solid };
                for run in placed.split(|point| !is_inside(point)).filter(|run| run.len() > 1) {
                    canvas.path(run.iter().copied(), self.colour, stroke);
                }
            }
            Mark::Dots | Mark::Rings => {
                // Dots that would cover each other are drawn once.
                let mut shown: Vec<Point> = placed.into_iter().filter(is_inside).collect();
                shown.dedup_by(|next, last| (next.0 - last.0).abs() + (next.1 - last.1).abs() < 3.0);
                shown
                    .into_iter()
                    .for_each(|centre| canvas.circle(centre, self.colour, matches!(self.mark, Mark::Dots)));
            }
            Mark::Bars(_) | Mark::Beams(..) => corners.chunks(2).for_each(|ends| fill(ends[0], ends[1], self.colour)),
            Mark::Band(_) => {
                let edge = |side: usize| corners.iter().skip(side).step_by(2).copied().map(confine);
                canvas.polygon(edge(0).chain(edge(1).rev()), self.colour);
            }
            Mark::Columns => self.points.iter().for_each(|&(from, to)| {
                fill((place((from, 1.0)).0, area.top), (place((to, 1.0)).0, area.bottom), self.colour)
            }),
            Mark::Stripe => {
                corners.chunks(2).for_each(|ends| fill((area.left, ends[0].1), (area.right, ends[1].1), self.colour))
            }
            Mark::Vertical => placed.iter().for_each(|&(x, _)| _ = rule([(x, area.top), (x, area.bottom)])),
            Mark::Horizontal => placed.iter().for_each(|&(_, y)| _ = rule([(area.left, y), (area.right, y)])),
            Mark::Cells(..) => {
                // Neighbours in a row become one rectangle, a little oversized to hide the seams.
                let touch = |left: &[Point; 2], right: &[Point; 2]| {
                    left[0].1 == right[0].1 && (left[1].0 - right[0].0).abs() < 0.01
                };
                for run in corners.as_chunks::<2>().0.chunk_by(touch) {
                    let (start, end) = (run[0][0], run[run.len() - 1][1]);
                    fill((start.0 - 0.25, start.1 + 0.5), (end.0 + 0.25, end.1 - 0.5), self.colour);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::figure::{Axis, BLUE, Figure, Mark, Panel, WIDE};

    #[test]
    fn an_outlier_is_named_and_a_shaded_span_of_dates_is_not_one() {
        let points = (0..100).map(|at| (1950.0 + at as f64, if at == 50 { -40.0 } else { (at % 3) as f64 }));
        let panel = Panel::new("", "", Axis::robust("y")).with(Mark::Columns, "", BLUE, [(1960.0, 1961.0)]);
        let svg = Figure::new("test", "", [panel.line("", BLUE, points)]).svg(WIDE);
        assert!(svg.contains("to −40") && !svg.contains("to 1961"));
    }

    #[test]
    fn any_values_give_a_figure_with_labelled_axes() {
        for values in [
            [f64::NAN; 3],
            [f64::INFINITY, 1.0, 2.0],
            [5.0; 3],
            [0.0; 3],
            [1.0, 1.0 + 1e-15, 1.0],
            [1e-300, 1.0, 1e290],
            [1.01, 1.02, 1.03],
        ] {
            for y in [Axis::from("y"), Axis::log("y"), Axis::from_zero("y")] {
                let panel = Panel::new("", "x", y).line("<a & b>", BLUE, values.map(|value| (value, value)));
                let svg = Figure::new("test", "", [panel]).svg(WIDE);
                assert!(svg.contains("&lt;a &amp; b&gt;") && !svg.contains("NaN"), "{values:?}");
                assert!(svg.matches("text-anchor=\"end\"").count() >= 2, "{values:?}");
            }
        }
    }
}
