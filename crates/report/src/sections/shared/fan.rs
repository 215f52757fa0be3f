//! A fan chart: recent output, and the spread of its outlook.

use crate::figure::{Axis, BLUE, INK, Panel, Point};
use solowell_ingest::Series;
use solowell_numerics::stats::Fan;

const HISTORY_YEARS: f64 = 10.0;

/// The last years of `series`, as years and values.
pub(crate) fn recent(series: &Series) -> impl Iterator<Item = Point> {
    let dated = (0..)
        .map(|at| series.first.plus(at).year())
        .zip(series.values.iter().copied());
    dated.filter(|&(year, _)| year >= series.last().year() - HISTORY_YEARS)
}

/// Draws the `fan` of each step after the end of `series`.
pub(crate) fn fan_panel(title: &str, series: &Series, fan: &[Fan], y: Axis) -> Panel {
    let now = Fan::of(series.values.last().copied());
    let years = (0..).map(|step| series.last().plus(step).year());
    let fan: Vec<(f64, Fan)> = years
        .zip([now].into_iter().chain(fan.iter().copied()))
        .collect();
    Panel::new(title, Axis::whole(""), y)
        .line("data", INK, recent(series))
        .bands(BLUE, &fan)
        .line(
            "median",
            BLUE,
            fan.iter().map(|(year, points)| (*year, points.median)),
        )
}
