//! One panel as a plotters chart: its grid, its series, its axes and any inset.

use super::axis::Scale;
use super::canvas::{Canvas, Drawn, Frame, Stroke, font, units};
use super::label::{SMALLEST_TEXT, text_width};
use super::series::Plot;
use super::{GREY, INK, Mark, Panel, Point, tint};
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// The size in CSS pixels of a tick's label.
pub(super) const TICK_TEXT: f64 = 11.5;
/// The width of a chart beside names, in a journal's column.
const NARROWEST_CHART: f64 = 170.0;
const MOST_Y_TICKS: usize = 7;

/// The room for the axes around the area in which a chart's data are drawn.
#[derive(Clone, Copy)]
pub(super) struct Gutters {
    pub left: f64,
    pub below: f64,
}

impl Panel {
    /// Draws the data within `frame`, and the axes in the `gutters` around it.
    pub(super) fn draw_chart(
        &self,
        canvas: &Canvas,
        frame: Frame,
        gutters: Gutters,
        tick_text: f64,
    ) -> Drawn {
        let [x, y] = self.scales_within(frame);
        let label_width = x.widest_label(5, tick_text).max(24.0);
        let x_ticks = ((frame.width() / (label_width + 14.0)) as usize)
            .clamp(2, 10)
            .max(self.x.names.len());
        let y_ticks = ((frame.height() / 22.0) as usize).clamp(2, MOST_Y_TICKS);

        let x_labels = x.with_ticks(x_ticks);
        let area = canvas.part(Frame {
            left: frame.left - gutters.left,
            bottom: frame.bottom + gutters.below,
            ..frame
        });
        let chart = ChartBuilder::on(&area)
            .x_label_area_size(units(gutters.below))
            .y_label_area_size(units(gutters.left))
            .build_cartesian_2d(x.with_ticks(x_ticks), y.with_ticks(y_ticks))?;
        let mut plot = Plot {
            canvas,
            chart,
            frame,
            x,
            y,
        };

        // The grid goes under the data and the axes go over it, so the mesh is drawn in two parts.
        plot.chart
            .configure_mesh()
            .disable_axes()
            .disable_x_mesh()
            .bold_line_style(Stroke::Hair.style(tint(GREY, 0.16)))
            .draw()?;
        for layer in &self.layers {
            plot.draw_layer(layer)?;
        }
        plot.name_outliers(&self.layers)?;
        plot.chart
            .configure_mesh()
            .disable_mesh()
            .axis_style(Stroke::Hair.style(INK))
            .set_all_tick_mark_size(units(3.5))
            .label_style(font(tick_text))
            .x_label_formatter(&|value| {
                if self.has_upward_names() {
                    String::new()
                } else {
                    x_labels.format_ext(value)
                }
            })
            .draw()?;
        let names = self.x.names.iter().filter(|_| self.has_upward_names());
        for (column, name) in names.enumerate() {
            let across = frame.left + x.share(column as f64) * frame.width();
            canvas.upward_text(
                name,
                (across, frame.bottom + 6.0),
                self.names_size(frame.width()),
                HPos::Right,
            )?;
        }
        match &self.inset {
            Some(inset) => inset.draw_inset(canvas, frame),
            None => Ok(()),
        }
    }

    /// Whether the names of the columns are too many or too long to stand side by side.
    fn has_upward_names(&self) -> bool {
        let widths = self.x.names.iter().map(|name| text_width(name, TICK_TEXT));
        widths.fold(0.0, f64::max) * self.x.names.len() as f64 > NARROWEST_CHART
    }

    /// The size at which the names of the columns fit side by side in `width`.
    fn names_size(&self, width: f64) -> f64 {
        (width / self.x.names.len() as f64).clamp(SMALLEST_TEXT, TICK_TEXT)
    }

    /// The room below the chart for the labels of its ticks.
    pub(super) fn tick_room(&self) -> f64 {
        let names = self
            .x
            .names
            .iter()
            .filter(|_| self.has_upward_names())
            .map(|name| 0.9 * text_width(name, TICK_TEXT) + 12.0);
        names.fold(26.0, f64::max)
    }

    /// The room that the vertical axis needs for its labels.
    pub(super) fn gutter(&self) -> f64 {
        let [_, y] = self.scales();
        let for_label = if self.y.label.is_empty() { 12.0 } else { 34.0 };
        y.widest_label(MOST_Y_TICKS, TICK_TEXT).max(20.0) + for_label
    }

    /// Draws this panel small, over the upper left corner of the chart in `outer`.
    fn draw_inset(&self, canvas: &Canvas, outer: Frame) -> Drawn {
        let left = outer.left + 4.0;
        let right = outer.left + 0.47 * outer.width();
        let bottom = outer.top + 0.45 * outer.height();
        canvas.rectangle((left, outer.top - 1.0), (right, bottom), WHITE)?;
        let gutters = Gutters {
            left: self.gutter() - 4.0,
            below: 22.0,
        };
        let frame = Frame {
            left: left + gutters.left,
            top: outer.top + 20.0,
            right: right - 14.0,
            bottom: bottom - gutters.below,
        };
        self.draw_chart(canvas, frame, gutters, 10.0)?;
        let size = ((right - left) / text_width(&self.title, 0.92)).clamp(SMALLEST_TEXT, TICK_TEXT);
        let start = frame
            .left
            .min(right - 0.92 * text_width(&self.title, size))
            .max(left);
        canvas.text(&self.title, (start, outer.top + 8.0), size, HPos::Left)
    }

    /// Fits the horizontal and the vertical axis to the layers. A map has no margin around its
    /// cells.
    pub(super) fn scales(&self) -> [Scale<'_>; 2] {
        let mut corners: Vec<Point> = Vec::new();
        for layer in &self.layers {
            corners.extend_from_slice(layer.extent().as_flattened());
        }
        let is_map = self
            .layers
            .iter()
            .any(|layer| matches!(layer.mark, Mark::Cells(..)));
        let margin = |usual: f64| if is_map { 0.0 } else { usual };
        let x = self
            .x
            .fit(corners.iter().map(|point| point.0), margin(0.025));
        let y = self
            .y
            .fit(corners.iter().map(|point| point.1), margin(0.06));
        [x, y]
    }

    /// Fits the axes, and widens one of them if a unit must be as long on both within `frame`.
    fn scales_within(&self, frame: Frame) -> [Scale<'_>; 2] {
        let [mut x, mut y] = self.scales();
        if self.is_square {
            let excess = y.per_pixel(frame.height()) / x.per_pixel(frame.width());
            x.stretch(excess.max(1.0));
            y.stretch((1.0 / excess).max(1.0));
        }
        [x, y]
    }
}

#[cfg(test)]
mod tests {
    use crate::figure::{Axis, BLUE, Figure, Mark, Panel, WIDE};

    #[test]
    fn an_outlier_is_named_and_a_shaded_span_of_dates_is_not_one() {
        let points = (0..100).map(|at| {
            (
                1950.0 + at as f64,
                if at == 50 { -40.0 } else { (at % 3) as f64 },
            )
        });
        let panel =
            Panel::new("", "", Axis::robust("y")).with(Mark::Columns, "", BLUE, [(1960.0, 1961.0)]);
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
                let panel = Panel::new("", "x", y).line(
                    "<a & b>",
                    BLUE,
                    values.map(|value| (value, value)),
                );
                let svg = Figure::new("test", "", [panel]).svg(WIDE);
                assert!(
                    svg.contains("&lt;a &amp; b&gt;") && !svg.contains("NaN"),
                    "{values:?}"
                );
                let y_labels = svg
                    .lines()
                    .filter(|group| group.contains("text-anchor=\"end\""));
                assert!(
                    y_labels.flat_map(|group| group.matches("<text")).count() >= 2,
                    "{values:?}"
                );
            }
        }
    }
}
