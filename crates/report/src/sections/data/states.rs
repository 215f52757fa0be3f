//! The series, its trend, and the states and shocks that it implies.

use crate::document::Section;
use crate::figure::{Axis, BLUE, Figure, GREY, INK, Mark, Panel, RED};
use crate::sections::shared::dated::{dated, units};
use crate::sections::shared::style::colour_of;
use crate::text::numbers::fixed;
use crate::text::wording::Wording;
use solowell_detrend::States;
use solowell_estimate::Evaluation;
use solowell_study::Findings;
use solowell_study::Set;
use solowell_study::Sets;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let mut section = Section::new("data", "The states that the data imply");
    section.figure(output(findings));
    section.figure(states(findings));

    let panels = findings
        .estimated
        .evaluations
        .iter()
        .map(|(set, evaluation)| autocorrelations(findings, set, evaluation));
    section.figure(Figure::new(
        "autocorrelations",
        "Autocorrelations of k in the data and in the model. The gap between dots and line is the \
         term J4.",
        panels,
    ));
    Some(section)
}

/// The autocorrelations of k in the data and in the model, at one parameter set.
fn autocorrelations(findings: &Findings, set: Set, evaluation: &Evaluation) -> Panel {
    let name = findings.name(set);
    let colour = colour_of(set);
    let by_lag = |acf: &[f64]| {
        [1.0]
            .iter()
            .chain(acf)
            .enumerate()
            .map(|(lag, &value)| (lag as f64 / findings.per_year(), value))
            .collect::<Vec<_>>()
    };
    let data = by_lag(&evaluation.data_moments.acf);
    let model = by_lag(&evaluation.model_moments.acf);
    Panel::new(name, "Lag, years", "Autocorrelation of k")
        .horizontal(" zero", GREY, [0.0])
        .with(Mark::Dots, "data", INK, data)
        .line(format!("model: {name}"), colour, model)
}

fn output(findings: &Findings) -> Figure {
    let series = &findings.data.series;
    let detrended = &findings.detrended;
    let levels = series
        .values
        .iter()
        .enumerate()
        .map(|(at, &value)| (series.first.plus(at).year(), value));
    let cycle = || {
        detrended
            .cycle
            .iter()
            .enumerate()
            .map(|(at, &deviation)| (detrended.first.plus(at).year(), deviation))
    };
    let trend = cycle()
        .zip(&series.values[series.values.len() - detrended.cycle.len()..])
        .map(|((year, deviation), level)| (year, level / libm::exp(deviation)));
    let panels = [
        dated(
            &findings.data,
            "Level, on a logarithmic scale",
            Axis::log(units(&findings.data)),
        )
        .line("data", BLUE, levels)
        .with(Mark::Dashed, "trend", RED, trend),
        dated(&findings.data, "Cycle", "Deviation from trend, log %")
            .horizontal(" zero", GREY, [0.0])
            .line(
                "data",
                BLUE,
                cycle().map(|(year, deviation)| (year, 100.0 * deviation)),
            ),
    ];
    let slope = match fixed(100.0 * detrended.b1.abs(), 2).to_string().as_str() {
        "0.00" => "is flat".to_owned(),
        size if detrended.b1 > 0.0 => format!("rises by {size}% a year"),
        size => format!("falls by {size}% a year"),
    };
    let caption = format!(
        "{}, {} to {}, and its trend ({}). A least-squares line through its logarithm {slope}. \
         The deviation below is all that the model sees.",
        findings.data.source.title,
        series.first,
        series.last(),
        detrended.trend
    );
    Figure::new("output", caption, panels).laid_out(1, 245.0)
}

fn states(findings: &Findings) -> Figure {
    let sets = Sets {
        given: findings.detrended.states.as_ref(),
        fitted: findings.estimated.states.as_ref(),
    };
    let panel = |label: &str, pick: fn(&States, usize) -> Option<f64>| {
        sets.iter().fold(
            dated(&findings.data, "", Axis::robust(label)),
            |panel, (set, states)| {
                let points = (0..states.k.len()).map(|at| {
                    (
                        findings.detrended.first.plus(at).year(),
                        pick(states, at).unwrap_or(f64::NAN),
                    )
                });
                panel.line(findings.name(set), colour_of(set), points)
            },
        )
    };
    let panels = [
        panel("Capital k", |states, at| Some(states.k[at])),
        panel("Saving rate s", |states, at| Some(states.s[at])),
        panel("Fast variable p", |states, at| Some(states.p[at])),
        panel("Shock ε, in s.d.", |states, at| states.eps[at]),
    ];
    let caption = "The states that the data imply, from the model's equations solved backwards; \
                   k, s and p are 1 on trend. If the model were right, the shocks would be \
                   independent standard normals.";
    Figure::new("states", caption, panels).laid_out(1, 150.0)
}
