//! The implied saving rate and capital against measured ones.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, Figure, INK, Panel};
use crate::sections::data::saving_slope;
use crate::sections::shared::style::colour_of;
use crate::text::numbers::{digits, fixed, listing};
use crate::text::wording::{Wording, excluded_briefly};
use serde_json::{Value, json};
use solowell_study::observed::{Comparison, Observed, Path, SavingCurve};
use solowell_study::{Findings, Set};

/// The model adds to the timing of a series if its correlation exceeds that of output by this much.
const BETTER_CORRELATION: f64 = 0.1;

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

    let share = observed
        .investment_share
        .as_ref()
        .map(|share| at_known_levels(findings, share));
    let panels = [
        share
            .as_ref()
            .map(|share| over_time("Investment share", "Per cent of output", share, 1.0)),
        observed
            .capital
            .as_ref()
            .map(|capital| over_time("Capital", "Deviation from a line, log %", capital, 100.0)),
    ];
    let has_free_level =
        findings.estimated.fitted.is_some() && !findings.has_chosen_saving_level(Set::Fitted);
    let scaling = if has_free_level && share.is_some() {
        " Output hardly determines the level of saving, so the fitted share is scaled to the \
         measured mean."
    } else {
        ""
    };
    let caption = format!(
        "What the model implies, over what is measured. The implied investment share is \
         s/η.{scaling}"
    );
    section
        .figure(Figure::new("observed", caption, panels.into_iter().flatten()).laid_out(2, 240.0));
    table(findings, [&share, &observed.capital], scaling, &mut section);
    if let Some((curve, share)) = observed
        .saving_curve
        .as_ref()
        .zip(observed.investment_share.as_ref())
    {
        section.figure(saving_slope::figure(findings, curve, share));
        section.say(saving_slope::paragraph(findings, curve));
    }
    let has_level = |set: Set| findings.has_chosen_saving_level(set);
    if let Some(ratios) = &observed.capital_output
        && ratios.implied.iter().any(|(set, _)| has_level(set))
    {
        let implied = ratios
            .implied
            .iter()
            .filter(|(set, _)| has_level(*set))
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
    Some(section.led_by(summary(findings)))
}

/// The investment shares, with the fitted one scaled to the measured mean unless its level was
/// held.
fn at_known_levels(findings: &Findings, share: &Comparison) -> Comparison {
    let mut share = share.clone();
    if let Some(fitted) = &mut share.implied.fitted
        && !findings.has_chosen_saving_level(Set::Fitted)
    {
        let factor = share.measured.mean / fitted.mean;
        for value in fitted.values.iter_mut().chain([
            &mut fitted.mean,
            &mut fitted.sd,
            &mut fitted.change_sd,
        ]) {
            *value *= factor;
        }
    }
    share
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

fn table(
    findings: &Findings,
    [share, capital]: [&Option<Comparison>; 2],
    scaling: &str,
    section: &mut Section,
) {
    let mut rows = Vec::new();
    for (name, compared, unit) in [
        ("Investment share, %", share, 1.0),
        ("Capital, log %", capital, 100.0),
    ] {
        let Some(compared) = compared else { continue };
        let implied = compared
            .implied
            .iter()
            .map(|(set, path)| (findings.name(set), path, fixed(path.correlation, 2)));
        for (whose, path, correlation) in [("Measured", &compared.measured, fixed(None, 2))]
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
        let periods = compared.output.values.len();
        let correlation = fixed(compared.output.correlation, 2);
        rows.push(row![
            name,
            "Detrended output",
            periods,
            fixed(None, 2),
            fixed(None, 2),
            fixed(None, 2),
            correlation
        ]);
    }
    let caption = format!(
        "Levels and sizes on the same periods, and each series' correlation with the measured \
         one. Detrended output needs no model.{scaling}"
    );
    let header = headings![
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

/// A paragraph on the measured series, at the given set or else the fitted one.
fn summary(findings: &Findings) -> Option<String> {
    let observed = findings.observed.as_ref()?;
    let (set, _) = findings.simulated.sets.iter().next()?;
    let mut clauses = Vec::new();
    let mut adds_timing = false;
    for (name, compared) in [
        ("the investment share", &observed.investment_share),
        ("capital", &observed.capital),
    ] {
        let Some((compared, path)) = compared
            .as_ref()
            .and_then(|one| Some((one, one.implied.get(set)?)))
        else {
            continue;
        };
        let without_excluded = |path: &Path| {
            path.correlation_without_excluded
                .unwrap_or(path.correlation)
        };
        let own = without_excluded(path);
        let outputs = without_excluded(&compared.output);
        let dates = findings
            .excluded()
            .filter(|_| path.correlation_without_excluded.is_some());
        adds_timing |= own > outputs.max(0.0) + BETTER_CORRELATION;
        clauses.push(format!(
            "{} for {name}{}, where detrended output alone has {}",
            fixed(own, 2),
            dates
                .map(|dates| format!(" without {dates}"))
                .unwrap_or_default(),
            fixed(outputs, 2)
        ));
    }
    let sizes = sizes(findings)?;
    if clauses.is_empty() {
        return Some(sizes);
    }
    let finding = if adds_timing {
        "So the equation for capital, under any saving rule, adds something to the timing."
    } else {
        "So the timing is no evidence for the model."
    };
    Some(format!(
        "{sizes} The correlation of implied with measured is {}. {finding}",
        clauses.join("; and ")
    ))
}

/// Sentences on the sizes of the implied series, which are what the model adds to output.
fn sizes(findings: &Findings) -> Option<String> {
    let observed = findings.observed.as_ref()?;
    let (set, _) = findings.simulated.sets.iter().next()?;
    let at = findings.parameters(set);
    let mut sentences = Vec::new();
    if let Some(share) = &observed.investment_share
        && let Some(implied) = share.implied.get(set)
    {
        let without = excluded_briefly(findings)
            .filter(|_| implied.correlation_without_excluded.is_some())
            .map(|dates| format!(" and without {dates}"));
        let swing = share.relative_swing(implied, &findings.config.likelihood.exclude);
        sentences.extend(swing.map(|swing| {
            format!(
                "At {at}, the model's investment share swings {} times as far as the measured \
                 one, relative to its mean{}.",
                digits(swing, 2),
                without.unwrap_or_default()
            )
        }));
        if findings.has_chosen_saving_level(set) {
            sentences.push(format!(
                "The model's share averages {}%, and the measured one {}%.",
                fixed(implied.mean, 0),
                fixed(share.measured.mean, 0)
            ));
        }
    }
    if let Some(capital) = &observed.capital
        && let Some(implied) = capital.implied.get(set)
    {
        sentences.push(format!(
            "At {at}, the model's capital stock swings {} times as far as the measured one.",
            digits(implied.sd / capital.measured.sd, 2)
        ));
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

/// The comparisons as `results.json` has them. Each `implied_` key is at the given set, or else the
/// fitted one.
pub(crate) fn results(observed: &Observed) -> Value {
    let implied = |path: &Path| {
        json!({
            "implied_mean": path.mean,
            "implied_sd": path.sd,
            "implied_change_sd": path.change_sd,
            "correlation": path.correlation,
            "correlation_without_excluded": path.correlation_without_excluded,
        })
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
        all["output_correlation"] = json!(compared.output.correlation);
        all["output_correlation_without_excluded"] =
            json!(compared.output.correlation_without_excluded);
        all["fitted"] = json!(compared.implied.fitted.as_ref().map(implied));
        all
    };
    let saving_curve = |curve: &SavingCurve| {
        json!({
            "slope": curve.line.slope,
            "low": curve.line.low,
            "high": curve.line.high,
            "threshold": 1.0 - curve.model.alpha,
            "models_slope": curve.models_slope,
            "simulated": curve.simulated,
            "without_feedback": curve.without_feedback,
        })
    };
    json!({
        "investment_share": observed.investment_share.as_ref().map(compared),
        "capital": observed.capital.as_ref().map(compared),
        "saving_curve": observed.saving_curve.as_ref().map(saving_curve),
        "capital_output": observed.capital_output.as_ref().map(|ratios| json!({
            "measured": ratios.measured,
            "given": ratios.implied.given,
            "fitted": ratios.implied.fitted,
        })),
        "notes": observed.notes,
    })
}
