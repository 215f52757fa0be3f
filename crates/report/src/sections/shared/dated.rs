//! Panels with the series' dates across them.

use crate::figure::{Axis, BLUE, GREY, Mark, Panel, RED, tint};
use solowell_ingest::Series;
use solowell_numerics::stats::Fan;
use solowell_study::stages::ingest::Ingested;
use std::ops::Range;

/// Makes a panel with dates across it, and with the NBER's recessions shaded for a US series.
pub(crate) fn dated(data: &Ingested, title: &str, y: impl Into<Axis>) -> Panel {
    let series = &data.series;
    dated_between(
        data,
        series.first.year()..series.last().plus(1).year(),
        title,
        y,
    )
}

/// Does as [`dated`] does, over these `years`.
pub(crate) fn dated_between(
    data: &Ingested,
    years: Range<f64>,
    title: &str,
    y: impl Into<Axis>,
) -> Panel {
    let last = data.series.last().year().min(years.end);
    let spans = data
        .recessions()
        .map(|recession| (recession.peak.year(), recession.trough.year()))
        .filter(|&(peak, trough)| trough > years.start && peak < last);
    Panel::new(title, Axis::whole("").between(years.start, years.end), y).with(
        Mark::Columns,
        "NBER recession",
        tint(GREY, 0.25),
        spans,
    )
}

/// Draws `series` over the median and the middle 90% of its posterior `trend`, in multiples of
/// `unit`.
pub(crate) fn with_posterior_trend(
    panel: Panel,
    series: &Series,
    trend: &[Fan],
    unit: f64,
) -> Panel {
    let years = || (0..).map(|at| series.first.plus(at).year());
    let band = trend.iter().map(|fan| fan.p5 / unit..fan.p95 / unit);
    let median = trend.iter().map(|fan| fan.median / unit);
    let levels = series.values.iter().map(|level| level / unit);
    panel
        .band("middle 90%", tint(RED, 0.25), years().zip(band))
        .with(Mark::Dashed, "trend", RED, years().zip(median))
        .line("data", BLUE, years().zip(levels))
}

/// The series' units, short enough for an axis.
pub(crate) fn units(data: &Ingested) -> String {
    data.source
        .units
        .clone()
        .filter(|units| units.chars().count() <= 44)
        .unwrap_or_else(|| "Output, in the series' own units".to_owned())
}
