//! The outlook for output, averaged over all the models.

use crate::document::{Section, Table, headings, row};
use crate::figure::{Axis, Figure};
use crate::sections::shared::fan::fan_panel;
use crate::text::numbers::{NumberRange, chance, chance_in_words, count, digits, fixed};
use serde_json::{Value, json};
use solowell_evidence::Forecast;
use solowell_ingest::Series;

/// The chance that output is lower in a year than at the last observation.
fn lower_in_a_year(series: &Series, forecast: &Forecast) -> f64 {
    forecast.chance_lower[series.first.frequency().per_year() - 1]
}

/// The finding, in one sentence.
pub(crate) fn headline(series: &Series, forecast: &Forecast) -> String {
    format!(
        "Averaged over the models, the chance that output is lower in {} than in {} is {}.",
        series.last().plus(series.first.frequency().per_year()),
        series.last(),
        chance_in_words(lower_in_a_year(series, forecast))
    )
}

/// The outlook from the end of `series`, whose values are in these `units`.
pub(crate) fn section(series: &Series, units: &str, forecast: &Forecast) -> Section {
    let mut section = Section::new("forecast", "The outlook for output");
    section.say_all([
        headline(series, forecast),
        format!(
            "The outlook rests on {} paths, which vary the model, the parameters and the shocks.",
            count(forecast.paths)
        ),
        "The models read nothing but this series.".to_owned(),
    ]);
    let panel = fan_panel("", series, &forecast.fan, Axis::from(units));
    let caption = "Output, and its outlook averaged over the models.";
    section.figure(Figure::new("forecast", caption, [panel]));
    section.add_table(table(series, forecast));
    section
}

/// Each quarter of the first year, where the data have quarters, and then each year.
pub(crate) fn table(series: &Series, forecast: &Forecast) -> Table {
    let per_year = series.first.frequency().per_year();
    let now = series.values[series.values.len() - 1];
    let is_shown = |ahead: &usize| {
        ahead.is_multiple_of(per_year)
            || (*ahead < per_year && (4 * ahead).is_multiple_of(per_year))
    };
    let rows = (1..=forecast.fan.len()).filter(is_shown).map(|ahead| {
        let fan = forecast.fan[ahead - 1];
        row![
            series.last().plus(ahead),
            digits(fan.median, 4),
            NumberRange {
                low: digits(fan.p5, 4),
                high: digits(fan.p95, 4),
            },
            fixed(100.0 * (fan.median / now - 1.0), 1),
            chance(forecast.chance_lower[ahead - 1]),
        ]
    });
    Table::new(
        "forecast",
        format!(
            "The median of output and its middle 90%. Growth and the chance are against {}.",
            series.last()
        ),
        headings![
            "Period",
            "Output",
            "Middle 90%",
            "Growth, %",
            "Chance of lower"
        ],
        rows,
    )
}

/// The outlook as `results.json` has it, with a date at each step.
pub(crate) fn results(series: &Series, forecast: &Forecast) -> Value {
    let steps = forecast.fan.iter().zip(&forecast.chance_lower).enumerate();
    let dated = steps.map(|(step, (fan, chance_lower))| {
        json!({
            "period": series.last().plus(step + 1),
            "low": fan.p5,
            "p25": fan.p25,
            "median": fan.median,
            "p75": fan.p75,
            "high": fan.p95,
            "chance_lower": chance_lower,
        })
    });
    json!({
        "paths": forecast.paths,
        "lower_in_a_year": lower_in_a_year(series, forecast),
        "periods": dated.collect::<Value>(),
    })
}
