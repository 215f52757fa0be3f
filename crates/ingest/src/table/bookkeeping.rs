//! Columns of numbers that are no real series: constants, row indices and codes for the dates.

use super::Cell;
use super::timeline::SEVERAL;
use super::view::SeriesView;
use crate::Period;

/// The beginnings of the names under which pandas stores a row index.
const STORED_INDEX_NAMES: [&str; 3] = ["__index_level_", "unnamed: 0", "level_0"];
/// Names that a series may have too. They mark a row index only to the left of the dates.
const INDEX_NAMES: [&str; 8] = [
    "index",
    "x",
    "...1",
    "row",
    "rownames",
    "row.names",
    "obs",
    "id",
];

/// The ways in which a number can stand for a period, given its year and month.
const DATE_CODES: [fn(i32, i32) -> i32; 5] = [
    |year, _| year,
    |_, month| month,
    |_, month| (month + 2) / 3,
    |year, month| year % 100 * 100 + month,
    |year, month| year % 100 * 10 + (month + 2) / 3,
];

/// Whether the column is a constant, a counter, a stored row index or a code for the dates.
pub(super) fn is_bookkeeping(view: &SeriesView) -> bool {
    let values = || {
        view.cells()
            .filter_map(|(period, cell)| Some((period, cell?.text().parse::<f64>().ok()?)))
    };
    if values().nth(2).is_none() {
        return false;
    }
    let steps_by = |step: f64| {
        values()
            .zip(values().skip(1))
            .all(|((_, before), (_, now))| now - before == step)
    };
    // A few rising values may be a real series, unless they start as a count does.
    let could_count = view.is_long
        || values().nth(SEVERAL).is_some()
        || values().next().is_some_and(|(_, first)| first <= 1.0);
    let is_coded = |code: fn(i32, i32) -> i32| {
        values().all(|(period, value): (Period, f64)| {
            let months = period.first_month();
            value == f64::from(code(months / 12, months % 12 + 1))
        })
    };
    steps_by(0.0)
        || (could_count && steps_by(1.0))
        || DATE_CODES.into_iter().any(is_coded)
        || (is_headed_as_an_index(view) && values().all(|(_, value)| value.fract() == 0.0))
}

/// Whether the column has the name and place that pandas or R gives to a row index.
fn is_headed_as_an_index(view: &SeriesView) -> bool {
    let block = view.block;
    let dates = block.timeline.columns[0];
    let precedes_dates = view.numbers.index < dates;
    match view.numbers.name.as_deref().map(str::to_lowercase) {
        Some(name) => {
            STORED_INDEX_NAMES.iter().any(|own| name.starts_with(own))
                || (precedes_dates && INDEX_NAMES.contains(&name.as_str()))
        }
        None => {
            let mut above_dates = block.table.columns[&dates].range(..block.rows[0].0);
            precedes_dates && above_dates.any(|(_, cell)| Cell::is_word(cell))
        }
    }
}
