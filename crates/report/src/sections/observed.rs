//! The implied saving rate and capital against measured ones.

use super::{CAPITAL, colour_of};
use crate::document::{Section, row};
use crate::figure::{Axis, Figure, GREEN, GREY, INK, Mark, Panel};
use crate::numbers::{ABSENT, digits, fixed, listing};
use crate::wording::Wording;
use serde_json::{Value, json};
use solowell_numerics::stats::linspace;
use solowell_study::observed::{Comparison, Observed, Path, SavingCurve};
use solowell_study::{Findings, Set};

/// From this correlation on, two series are said to move together.
const TOGETHER: f64 = 0.5;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let observed = findings.observed.as_ref()?;
    let mut section = Section::new("observed", "Saving and capital, as measured");
    let compared = [
        ("The investment share", &observed.investment_share),
        ("Capital", &observed.capital),
    ];
    let how: String = compared
        .iter()
        .filter_map(|(name, one)| Some(alignment(findings, name, one.as_ref()?)))
        .collect();
    section.say(format!(
        "The model is fitted to output alone, but it also implies investment and capital, and \
         both are measured.{how}"
    ));
    section.list(observed.notes.clone());

    let panels = [
        observed
            .investment_share
            .as_ref()
            .map(|share| over_time("Investment share", "Per cent of output", share, 1.0)),
        observed
            .capital
            .as_ref()
            .map(|capital| over_time("Capital", "Deviation from a line, log %", capital, 100.0)),
    ];
    let caption =
        "What the model implies, over what is measured. The implied investment share is s/η.";
    section
        .figure(Figure::new("observed", caption, panels.into_iter().flatten()).laid_out(2, 240.0));
    table(findings, observed, &mut section);
    if let Some((curve, share)) = observed
        .saving_curve
        .as_ref()
        .zip(observed.investment_share.as_ref())
    {
        section.figure(saving_curve(findings, curve, share));
        section.say(steepness(curve));
    }
    if let Some(ratios) = &observed.capital_output {
        let implied = ratios
            .implied
            .iter()
            .map(|(set, ratio)| format!("{} at the {} set", digits(*ratio, 2), word(set)));
        let measured = ratios.measured.map_or(
            "For the measured ratio, set observed.output".to_owned(),
            |ratio| format!("Measured over the same years, it is {}", digits(ratio, 3)),
        );
        section.say(format!(
            "μ is also the rate at which capital wears out, so it fixes the ratio of capital to a \
             year's output: the middle saving rate over a year's μ, or {}. {measured}.",
            listing(implied)
        ));
    }
    Some(section)
}

fn word(set: Set) -> &'static str {
    if set == Set::Given { "given" } else { "fitted" }
}

/// A sentence on the periods over which a measured series is compared.
fn alignment(findings: &Findings, name: &str, compared: &Comparison) -> String {
    let common = compared.first.frequency();
    let own = findings.data.series.first.frequency();
    let averaged = match (own == common, compared.measured_from.frequency() == common) {
        (true, true) => String::new(),
        (false, _) => format!(
            ", with the implied values averaged over whole {}s",
            common.unit()
        ),
        (_, false) => format!(
            ", with the measured values averaged over whole {}s",
            common.unit()
        ),
    };
    format!(
        " {name} is compared from {} to {}{averaged} ({}).",
        compared.first,
        compared.last(),
        compared.credit.trim_end_matches('.')
    )
}

fn over_time(title: &str, label: &str, compared: &Comparison, unit: f64) -> Panel {
    let points = |path: &Path| -> Vec<(f64, f64)> {
        path.values
            .iter()
            .enumerate()
            .map(|(at, value)| (compared.first.plus(at).year(), unit * value))
            .collect()
    };
    let implied = |panel: Panel, (set, path): (Set, &Path)| {
        panel.line(
            format!("implied, {}", word(set)),
            colour_of(set),
            points(path),
        )
    };
    compared
        .implied
        .iter()
        .fold(
            Panel::new(title, Axis::whole(""), Axis::robust(label)),
            implied,
        )
        .line("measured", INK, points(&compared.measured))
}

fn table(findings: &Findings, observed: &Observed, section: &mut Section) {
    let mut rows = Vec::new();
    for (name, compared, unit) in [
        ("Investment share, %", &observed.investment_share, 1.0),
        ("Capital, log %", &observed.capital, 100.0),
    ] {
        let Some(compared) = compared else { continue };
        let implied = compared
            .implied
            .iter()
            .map(|(set, path)| (findings.name(set), path, fixed(path.correlation, 2)));
        for (whose, path, correlation) in [("Measured", &compared.measured, ABSENT.to_owned())]
            .into_iter()
            .chain(implied)
        {
            let mean = fixed(unit * path.mean, 2);
            let sd = fixed(unit * path.sd, 2);
            let change = fixed(unit * path.change_sd, 2);
            rows.push(row![
                name,
                whose,
                path.values.len(),
                mean,
                sd,
                change,
                correlation
            ]);
        }
    }
    let caption = "Levels and sizes on the same periods, and each implied series' correlation \
                   with the measured one.";
    let header = row![
        "Series",
        "Source",
        "Periods",
        "Mean",
        "Standard deviation",
        "S.d. of changes",
        "Correlation"
    ];
    section.table("observed", caption, header, rows);
}

fn saving_curve(findings: &Findings, curve: &SavingCurve, share: &Comparison) -> Figure {
    let middle = share.measured.mean;
    let at = findings.shown().map_or("", |(_, at)| at);
    let from = curve.k.iter().copied().fold(f64::MAX, f64::min);
    let to = curve.k.iter().copied().fold(0.0, f64::max);
    let along = |height: &dyn Fn(f64) -> f64| {
        linspace(from, to, 81)
            .map(|k| (k, middle * height(k)))
            .collect::<Vec<_>>()
    };
    let set = if findings.detrended.given.is_some() {
        Set::Given
    } else {
        Set::Fitted
    };
    let panel = Panel::new("", CAPITAL, "Investment share, %")
        .with(
            Mark::Dots,
            "measured",
            GREY,
            curve
                .k
                .iter()
                .copied()
                .zip(share.measured.values.iter().copied()),
        )
        .line("least-squares line", GREEN, along(&|k| curve.line.at(k)))
        .line(
            "the model's saving curve",
            colour_of(set),
            along(&|k| curve.model.target(k)),
        )
        .with(
            Mark::Dashed,
            "break-even",
            INK,
            along(&|k| libm::pow(k, 1.0 - curve.model.alpha)),
        );
    let caption = format!(
        "The measured investment share against the capital that output implies, at {at}. The \
         model's curves are scaled to the measured mean, so that only their shape is on trial."
    );
    Figure::new("observed_saving", caption, [panel]).laid_out(1, 280.0)
}

/// A paragraph that sets the measured slope of saving against the break-even slope 1 − α.
fn steepness(
    SavingCurve {
        model,
        line,
        models_slope,
        ..
    }: &SavingCurve,
) -> String {
    let threshold = 1.0 - model.alpha;
    let verdict = if line.low > threshold {
        "is steep enough for two regimes"
    } else if line.high < threshold {
        "is on average not steep enough for two regimes"
    } else {
        "may or may not be steep enough for two regimes"
    };
    let fairness = if *models_slope < threshold && model.regimes() >= 2 {
        " But a line understates the centre of an S: through the model's own curve, which has two \
         regimes, it has a slope of only"
    } else {
        " The same line through the model's own curve has a slope of"
    };
    format!(
        "Relative to its mean, the measured share has a slope in k of {} (95% interval {} to {}, \
         allowing for serial correlation). Break-even has 1 − α = {}, so saving \
         {verdict}.{fairness} {}. Investment also moves output, so this is no causal estimate.",
        fixed(line.slope, 2),
        fixed(line.low, 2),
        fixed(line.high, 2),
        fixed(threshold, 2),
        fixed(*models_slope, 2)
    )
}

/// One sentence on the measured series, at the given set or else the fitted one.
pub(crate) fn summary(findings: &Findings) -> Option<String> {
    sentence(findings, true)
}

/// The sentence of [`summary`] without its correlations.
pub(super) fn headline(findings: &Findings) -> Option<String> {
    sentence(findings, false)
}

/// How the implied series relate to the measured ones. The correlations are quoted if `in_full` is
/// set.
fn sentence(findings: &Findings, in_full: bool) -> Option<String> {
    let observed = findings.observed.as_ref()?;
    let (set, _) = findings.simulated.sets.iter().next()?;

    let share = observed.investment_share.as_ref().and_then(|share| {
        let path = share.implied.get(set)?;
        Some(format!(
            "investment share {}, and averages {}% against {}%",
            comovement(findings, path, in_full),
            fixed(path.mean, 0),
            fixed(share.measured.mean, 0)
        ))
    });
    let capital = observed.capital.as_ref().and_then(|capital| {
        let path = capital.implied.get(set)?;
        Some(format!(
            "capital stock {}, and swings {} times as far",
            comovement(findings, path, in_full),
            digits(path.sd / capital.measured.sd, 2)
        ))
    });
    let parts: Vec<String> = share.into_iter().chain(capital).collect();
    if parts.is_empty() {
        return observed.notes.last().cloned();
    }
    Some(format!(
        "At the {} parameters, the model's {}.",
        if findings.given_is_table_1() {
            "paper's"
        } else {
            word(set)
        },
        parts.join("; its ")
    ))
}

/// How an implied series moves against the measured one, in words.
fn comovement(findings: &Findings, path: &Path, in_full: bool) -> String {
    let words = match path
        .correlation_without_excluded
        .unwrap_or(path.correlation)
    {
        correlation if correlation >= TOGETHER => "moves with",
        correlation if correlation <= -TOGETHER => "moves against",
        _ => "is only loosely related to",
    };
    if !in_full {
        return format!("{words} the measured one");
    }
    let without = path.correlation_without_excluded.zip(findings.excluded());
    let without = without
        .map(|(correlation, dates)| format!(", or {} without {dates}", fixed(correlation, 2)));
    format!(
        "{words} the measured one (correlation {}{})",
        fixed(path.correlation, 2),
        without.unwrap_or_default()
    )
}

/// The comparisons as `results.json` has them. Each `implied_` key is at the given set, or else the
/// fitted one.
pub(crate) fn results(observed: &Observed) -> Value {
    let implied = |path: &Path| {
        json!({
            "implied_mean": path.mean, "implied_sd": path.sd,
            "implied_change_sd": path.change_sd, "correlation": path.correlation,
            "correlation_without_excluded": path.correlation_without_excluded })
    };
    let compared = |compared: &Comparison| {
        let Path {
            values,
            mean,
            sd,
            change_sd,
            ..
        } = &compared.measured;
        let mut all = json!({
            "first": compared.first, "last": compared.last(), "n": values.len(),
            "mean": mean, "sd": sd, "change_sd": change_sd,
        });
        let shown = compared
            .implied
            .iter()
            .next()
            .map(|(_, path)| implied(path))
            .unwrap_or_default();
        for (key, value) in shown.as_object().into_iter().flatten() {
            all[key] = value.clone();
        }
        all["fitted"] = json!(compared.implied.fitted.as_ref().map(implied));
        all
    };
    json!({
        "investment_share": observed.investment_share.as_ref().map(compared),
        "capital": observed.capital.as_ref().map(compared),
        "saving_curve": observed.saving_curve.as_ref().map(
            |SavingCurve {
                 model,
                 line,
                 models_slope,
                 ..
             }| {
                json!({
                    "slope": line.slope, "low": line.low, "high": line.high,
                    "threshold": 1.0 - model.alpha, "models_slope": models_slope,
                })
            },
        ),
        "capital_output": observed.capital_output.as_ref().map(|ratios| json!({
            "measured": ratios.measured,
            "given": ratios.implied.given,
            "fitted": ratios.implied.fitted,
        })),
        "notes": observed.notes,
    })
}
