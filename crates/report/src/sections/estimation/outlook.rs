//! What the model implies from the last observation on.

use crate::document::{Cell, Part, Section, headings, row};
use crate::figure::{Axis, Figure};
use crate::sections::shared::dated::units;
use crate::sections::shared::fan::{fan_panel, recent};
use crate::text::numbers::{chance, fixed, percent};
use crate::text::wording::Wording;
use solowell_infer::outlook::HORIZON_YEARS;
use solowell_numerics::stats::Fan;
use solowell_study::Findings;

const POSTERIOR: &str = "Posterior";

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let series = &findings.data.series;
    let outlooks = &findings.inferred.as_ref()?.outlook;
    let sets = || {
        outlooks
            .iter()
            .map(|(set, outlook)| (findings.name(set), outlook))
    };
    let implied = findings
        .evidence()
        .and_then(|evidence| evidence.implied.as_ref());
    let mut fans: Vec<(&str, &[Fan])> = sets()
        .map(|(name, outlook)| (name, &outlook.fan[..]))
        .collect();
    fans.extend(implied.map(|implied| (POSTERIOR, &implied.outlook.fan[..])));
    if fans.is_empty() {
        return None;
    }
    let mut section = Section::new("outlook", "The model's outlook");
    let uncertain = implied.map(|implied| {
        format!(
            " The posterior's version draws the parameters, the trend and the noise anew {} \
             times, so it carries their uncertainty, though not that of the model itself.",
            implied.simulated_draws
        )
    });
    section.say(format!(
        "This is what the model implies from {}, not a forecast that we endorse. At one parameter \
         set, it takes the trend and the parameters as known.{}",
        series.last(),
        uncertain.unwrap_or_default()
    ));

    let rows = sets().map(|(name, outlook)| {
        let regime = outlook
            .upper_regime
            .map_or("neither yet", |upper| if upper { "upper" } else { "lower" });
        let since = outlook.since.map(|at| findings.detrended.first.plus(at));
        row![name, fixed(outlook.k, 3), regime, since]
            .into_iter()
            .chain(
                outlook
                    .switch_probability
                    .map(|chance| percent(chance).into()),
            )
            .collect()
    });
    let drawn = implied.map(|implied| {
        let regime = Cell::Phrase(vec![
            Part::value(
                "chance of lower",
                chance(implied.lower_regime.last().copied()),
            ),
            Part::words(" lower"),
        ]);
        let start = row![
            POSTERIOR,
            fixed(implied.outlook.k, 3),
            regime,
            Cell::Period(None)
        ];
        start
            .into_iter()
            .chain(
                implied
                    .outlook
                    .switch_probability
                    .map(|chance| percent(chance).into()),
            )
            .collect()
    });
    let header = headings!["Set", "k now", "Regime", "Since"]
        .into_iter()
        .chain(HORIZON_YEARS.map(|years| {
            format!(
                "Switch within {years} {}",
                if years == 1 { "year" } else { "years" }
            )
        }));
    section.table(
        "outlook",
        "The current regime, by the last threshold that k crossed, and the model's probability of \
         crossing the other one.",
        header.collect(),
        rows.chain(drawn),
    );

    section.figure(fan_figure(findings, &fans));
    Some(section)
}

/// The figure of recent output and its outlook, with one panel for each of the named `fans`.
fn fan_figure(findings: &Findings, fans: &[(&str, &[Fan])]) -> Figure {
    let series = &findings.data.series;
    let reach = fans
        .iter()
        .flat_map(|(_, fan)| fan.iter().flat_map(|fan| [fan.p5, fan.p95]))
        .chain(recent(series).map(|point| point.1));
    let (low, high) = reach.fold((f64::MAX, f64::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    let margin = 0.04 * (high - low);
    let y = Axis::from(units(&findings.data)).between(low - margin, high + margin);
    let panels = fans
        .iter()
        .map(|&(name, fan)| fan_panel(name, series, fan, y.clone()));
    let figure = Figure::new(
        "outlook",
        "Output as the model implies it, with the trend continued. At one parameter set the bands \
         reflect future shocks only.",
        panels,
    );
    figure.laid_out(fans.len(), 270.0)
}
