//! A map of one value for each pair of economies.

use super::spelt_out;
use crate::figure::{Axis, Classes, Figure, Panel, cut_short};
use solowell_montecarlo::studies::linked::Linked;

/// More economies than this cannot be labelled.
const MOST_SHOWN: usize = 24;

/// The words of one map.
pub(super) struct Titles<'a> {
    pub id: &'static str,
    pub panel: &'a str,
    pub columns: &'a str,
    pub caption: &'a str,
}

/// Draws `value` at each row and column off the diagonal, for the most open economies.
pub(super) fn figure(
    linked: &Linked,
    titles: &Titles,
    classes: Classes,
    value: impl Fn(usize, usize) -> f64,
) -> Figure {
    let mut shown: Vec<usize> = (0..linked.names.len()).collect();
    shown.sort_by(|&left, &right| linked.openness[right].total_cmp(&linked.openness[left]));
    shown.truncate(MOST_SHOWN);
    shown.sort_unstable();
    let names = spelt_out(&linked.names);
    let mut cells = Vec::new();
    let mut labels = Vec::new();
    for (y, &row) in shown.iter().enumerate() {
        labels.push(cut_short(&names[row]));
        for (x, &column) in shown.iter().enumerate().filter(|&(x, _)| x != y) {
            cells.push(((x as f64, y as f64), value(row, column)));
        }
    }
    let panel = Panel::new(
        titles.panel,
        Axis::named_across(titles.columns, labels.clone()),
        Axis::named(labels),
    )
    .shaded(&cells, (1.0, 1.0), classes);
    let mut caption = titles.caption.to_owned();
    if shown.len() < linked.names.len() {
        caption += &format!(
            " Only the {MOST_SHOWN} that sell most to the others are drawn; results.json has all."
        );
    }
    Figure::new(titles.id, caption, [panel]).laid_out(1, 160.0 + 16.0 * shown.len() as f64)
}
