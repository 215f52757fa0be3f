//! The arrangement of a figure's panels, with their titles, legends and colour bars.

use super::canvas::{Canvas, Drawn, Frame, render};
use super::chart::{Gutters, TICK_TEXT};
use super::label::{Label, text_width};
use super::legend::{BAR_ROOM, Legend};
use super::{Figure, Panel};
use plotters::style::text_anchor::HPos;

/// The space above the legend that all panels share.
const TOP_MARGIN: f64 = 3.0;
/// The space at the right of a chart, into which its last tick's label may reach.
const RIGHT_MARGIN: f64 = 18.0;

/// One column of more panels than this would not fit a page.
const MOST_STACKED: usize = 6;

/// Where one panel goes in a figure.
struct Cell<'a> {
    frame: Frame,
    /// The area in which the data are drawn.
    plot: Frame,
    /// Where the title and the legend start, across.
    indent: f64,
    /// Where the legend starts, down.
    legend_top: f64,
    legend: Legend<'a>,
    title: Label,
    x_label: Label,
    y_label: Label,
}

impl Figure {
    /// Draws the figure as an SVG document that is `width` CSS pixels wide.
    pub fn svg(&self, width: f64) -> String {
        let shared = Legend::shared(&self.panels, width - 8.0);
        let top = shared.height() + TOP_MARGIN;
        let cells = self.cells(width, top, &shared);
        let height = cells.last().map_or(top, |cell| cell.frame.bottom);
        let first_sentence = self
            .caption
            .split_inclusive(". ")
            .next()
            .unwrap_or_default();
        render(width, height, first_sentence.trim(), |canvas| {
            shared.draw(canvas, (8.0, TOP_MARGIN), width)?;
            for (panel, cell) in self.panels.iter().zip(&cells) {
                draw_panel(canvas, panel, cell)?;
            }
            Ok(())
        })
    }

    /// The number of columns and the height of a panel. Panels stack where a row has no room.
    fn grid(&self, width: f64) -> (usize, f64) {
        let has_names = self.panels.iter().any(|panel| panel.y.has_names());
        let narrowest = match self.columns {
            _ if has_names => 300.0,
            0..=2 => 260.0,
            3 if self.panels.len() <= MOST_STACKED => 200.0,
            _ => 150.0,
        };
        let mut columns = self.columns.min((width / narrowest) as usize).max(1);
        // The rows of a grid of three have a meaning, which two columns would jumble.
        if self.columns == 3 && columns == 2 && self.panels.len() <= MOST_STACKED {
            columns = 1;
        }
        // Names need their height whatever the width, and a circle needs a square.
        let cell_width = width / columns as f64;
        let tallest = if has_names || columns == self.columns && columns > 1 {
            f64::MAX
        } else if columns > 1 {
            cell_width.max(170.0)
        } else if self
            .panels
            .iter()
            .any(|panel| panel.is_square || panel.inset.is_some())
        {
            0.95 * cell_width
        } else {
            (0.72 * cell_width).max(200.0)
        };
        (columns, self.panel_height.min(tallest))
    }

    /// Places the panels in rows, from `top` down.
    fn cells<'a>(&'a self, width: f64, mut top: f64, shared: &Legend) -> Vec<Cell<'a>> {
        let (columns, panel_height) = self.grid(width);
        let cell_width = width / columns as f64;
        let y_label = |panel: &Panel| Label::fitted(&panel.y.label, panel_height - 18.0);
        let own_gutter = |panel: &Panel| panel.gutter() + y_label(panel).further_lines();
        let mut gutters: Vec<f64> = self.panels.iter().map(own_gutter).collect();
        // Stacked panels share their left edge, unless names would leave the others no room.
        let widest = gutters.iter().copied().fold(0.0, f64::max);
        if columns == 1 && widest < 0.3 * width {
            gutters.fill(widest);
        }
        let mut cells = Vec::new();
        for row in self.panels.chunks(columns) {
            let first = cells.len();
            for (column, panel) in row.iter().enumerate() {
                let left = column as f64 * cell_width;
                let frame = Frame {
                    left,
                    top,
                    right: left + cell_width,
                    bottom: top + panel_height,
                };
                cells.push(Cell::new(
                    panel,
                    frame,
                    gutters[first + column],
                    y_label(panel),
                    shared,
                ));
            }
            top = align(&mut cells[first..]);
        }
        cells
    }
}

impl<'a> Cell<'a> {
    /// A cell with room for one line of each label, and for no legend.
    fn new(panel: &'a Panel, frame: Frame, gutter: f64, y_label: Label, shared: &Legend) -> Self {
        let heading = if panel.title.is_empty() { 10.0 } else { 28.0 };
        let below = panel.tick_room() + if panel.x.label.is_empty() { 0.0 } else { 20.0 };
        let beside = if panel.colour_bar.is_some() {
            BAR_ROOM - 10.0
        } else {
            0.0
        };
        let plot = Frame {
            left: frame.left + gutter,
            top: frame.top + heading,
            right: frame.right - RIGHT_MARGIN - beside,
            bottom: frame.bottom - below,
        };
        // Beside long names, the words above the chart start at the edge of the cell.
        let indent = if gutter > 0.4 * frame.width() {
            frame.left + 8.0
        } else {
            plot.left
        };
        let x_room = (plot.width() + 2.0 * (frame.right - plot.right).min(gutter)) - 8.0;
        Self {
            frame,
            plot,
            indent,
            legend_top: plot.top - 4.0,
            legend: Legend::own(panel, shared, frame.right - indent),
            title: Label::fitted(&panel.title, frame.right - indent - 4.0),
            x_label: Label::fitted(&panel.x.label, x_room),
            y_label,
        }
    }
}

/// Makes room in every cell of a `row` for its tallest title, legend and label, and returns the
/// bottom of the row.
fn align(row: &mut [Cell]) -> f64 {
    let tallest = |height: fn(&Cell) -> f64| row.iter().map(height).fold(0.0, f64::max);
    let titles = tallest(|cell| cell.title.further_lines());
    let legends = tallest(|cell| cell.legend.height());
    let labels = tallest(|cell| cell.x_label.further_lines());
    for cell in row.iter_mut() {
        cell.legend_top += titles;
        cell.plot.top += titles + legends;
        cell.plot.bottom += titles + legends;
        cell.frame.bottom += titles + legends + labels;
    }
    row[0].frame.bottom
}

/// Draws a panel's chart, with its title and its legend above it and any colour bar beside it.
fn draw_panel(canvas: &Canvas, panel: &Panel, cell: &Cell) -> Drawn {
    let Cell { frame, plot, .. } = *cell;
    let gutters = Gutters {
        left: plot.left - frame.left - 4.0,
        below: 19.0,
    };
    panel.draw_chart(canvas, plot, gutters, TICK_TEXT)?;
    cell.legend
        .draw(canvas, (cell.indent, cell.legend_top), frame.right)?;
    if let Some(bar) = &panel.colour_bar {
        bar.draw(canvas, plot.right + 12.0, plot.top, plot.bottom)?;
    }
    canvas.label(&cell.title, (cell.indent, frame.top + 15.0), HPos::Left)?;
    let middle = (plot.left + plot.right) / 2.0;
    canvas.label(
        &cell.x_label,
        (middle, plot.bottom + panel.tick_room() + 6.0),
        HPos::Center,
    )?;

    // A long label leaves the middle of the axis, so that it stays within its cell.
    let longest = cell
        .y_label
        .lines
        .iter()
        .map(|line| text_width(line, 0.92 * cell.y_label.size));
    let reach = longest.fold(0.0, f64::max) / 2.0;
    let height = ((plot.top + plot.bottom) / 2.0)
        .max(frame.top + reach)
        .min(frame.bottom - reach);
    for (line, text) in cell.y_label.lines.iter().enumerate() {
        let across = frame.left + 11.0 + line as f64 * cell.y_label.leading();
        canvas.upward_text(text, (across, height), cell.y_label.size, HPos::Center)?;
    }
    Ok(())
}
