//! The arrangement of a figure's panels, with their titles, legends and colour bars.

use super::canvas::{Canvas, Drawn, Frame, render};
use super::chart::{Gutters, TICK_TEXT, fitting};
use super::legend::{BAR_ROOM, Legend};
use super::{Figure, NARROW, Panel};
use plotters::style::text_anchor::HPos;

/// The space above the legend that all panels share.
const TOP_MARGIN: f64 = 3.0;

/// Where one panel goes in a figure.
struct Cell<'a> {
    frame: Frame,
    /// The room at the left for the vertical axis.
    gutter: f64,
    legend: Legend<'a>,
    /// The height of the tallest legend in this row of panels.
    legend_height: f64,
}

impl Figure {
    /// Draws the figure as an SVG document that is `width` CSS pixels wide.
    pub fn svg(&self, width: f64) -> String {
        let shared = Legend::shared(&self.panels, width - 8.0);
        let top = shared.height() + TOP_MARGIN;
        let cells = self.cells(width, top);
        let height = cells.last().map_or(top, |cell| cell.frame.bottom);
        let first_sentence = self
            .caption
            .split_inclusive(". ")
            .next()
            .unwrap_or_default();
        render(width, height, first_sentence.trim(), |canvas| {
            shared.draw(canvas, (8.0, TOP_MARGIN))?;
            for (panel, cell) in self.panels.iter().zip(&cells) {
                draw_panel(canvas, panel, cell)?;
            }
            Ok(())
        })
    }

    /// The number of columns and the height of a panel. On a phone, panels stack.
    fn grid(&self, width: f64) -> (usize, f64) {
        if width > NARROW {
            (self.columns, self.panel_height)
        } else if self.columns >= 4 {
            (2, self.panel_height)
        } else if self.panels.iter().any(|panel| panel.y.has_names()) {
            (1, self.panel_height)
        } else {
            (1, self.panel_height.min(300.0))
        }
    }

    /// Places the panels in rows, from `top` down.
    fn cells(&self, width: f64, mut top: f64) -> Vec<Cell<'_>> {
        let (columns, panel_height) = self.grid(width);
        let cell_width = width / columns as f64;
        // Stacked panels share their left edge.
        let widest = self.panels.iter().map(Panel::gutter).fold(0.0, f64::max);
        let gutter = |panel: &Panel| if columns == 1 { widest } else { panel.gutter() };
        let mut cells = Vec::new();
        for row in self.panels.chunks(columns) {
            let legends: Vec<Legend> = row
                .iter()
                .map(|panel| Legend::own(panel, &self.panels, cell_width - gutter(panel)))
                .collect();
            let legend_height = legends.iter().map(Legend::height).fold(0.0, f64::max);
            let bottom = top + legend_height + panel_height;
            for (column, (panel, legend)) in row.iter().zip(legends).enumerate() {
                let left = column as f64 * cell_width;
                let frame = Frame {
                    left,
                    top,
                    right: left + cell_width,
                    bottom,
                };
                cells.push(Cell {
                    frame,
                    gutter: gutter(panel),
                    legend,
                    legend_height,
                });
            }
            top = bottom;
        }
        cells
    }
}

/// Draws a panel's chart, with its title and its legend above it and any colour bar beside it.
fn draw_panel(canvas: &Canvas, panel: &Panel, cell: &Cell) -> Drawn {
    let heading = if panel.title.is_empty() { 10.0 } else { 28.0 };
    let below = if panel.x.label.is_empty() { 26.0 } else { 46.0 };
    let beside = if panel.colour_bar.is_some() {
        BAR_ROOM
    } else {
        0.0
    };
    let plot = Frame {
        left: cell.frame.left + cell.gutter,
        top: cell.frame.top + heading + cell.legend_height,
        right: cell.frame.right - 18.0 - beside,
        bottom: cell.frame.bottom - below,
    };
    let gutters = Gutters {
        left: cell.gutter - 4.0,
        below: below - 7.0,
        overhang: heading,
    };
    panel.draw_chart(canvas, plot, gutters, TICK_TEXT)?;
    cell.legend
        .draw(canvas, (plot.left, cell.frame.top + heading - 4.0))?;
    if let Some(bar) = &panel.colour_bar {
        bar.draw(canvas, plot.right + 12.0, plot.top, plot.bottom)?;
    }
    let title_size = fitting(&panel.title, plot.width() + 14.0);
    canvas.text(
        &panel.title,
        (plot.left, cell.frame.top + 15.0),
        title_size,
        HPos::Left,
    )
}
