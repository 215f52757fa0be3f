//! `explore.html`: the model in the browser, as one page that loads nothing.
//!
//! The scripts are modules, so that they can be checked as they stand. The page gets them joined,
//! without their imports and exports, since a page that is opened from a file cannot import.

mod command;
mod rule;

use crate::sections::estimation::estimates::described;
use crate::text::numbers::short;
use crate::text::wording::Wording;
use minijinja::{Environment, Value as Markup, context};
use serde_json::{Value, json};
use solowell_evidence::Quantity;
use solowell_model::{AnyParameter, Parameter, Theta};
use solowell_montecarlo::DwellRule;
use solowell_study::{Findings, Set};

const PAPERS_RULE: &str = include_str!("rule.js");
const SCRIPTS: [&str; 9] = [
    include_str!("model.js"),
    include_str!("simulation.js"),
    include_str!("plot.js"),
    include_str!("playback.js"),
    include_str!("sliders.js"),
    include_str!("stimulus.js"),
    include_str!("views.js"),
    include_str!("well.js"),
    include_str!("main.js"),
];
const POSTERIOR_DRAWS: usize = 25;

pub(crate) fn page(findings: &Findings) -> String {
    let rule = findings
        .saving
        .map_or(PAPERS_RULE.to_owned(), |saving| rule::script(saving.rule));
    let lines = [rule.as_str()]
        .into_iter()
        .chain(SCRIPTS)
        .flat_map(str::lines)
        .filter(|line| !line.starts_with("import "));
    let script: String = lines
        .map(|line| format!("{}\n", line.strip_prefix("export ").unwrap_or(line)))
        .collect();
    let values = context! {
        title => findings.title(),
        rule => findings.saving.map(|saving| saving.rule.text()),
        variant => findings.variant(),
        has_well => findings.saving.is_none_or(|saving| saving.rule.reads_capital_alone()),
        unit => findings.data.series.first.frequency().unit(),
        given => if is_the_papers(findings) { "The paper's values" } else { "The config's values" },
        points => short(findings.config.stimulus.points).to_string(),
        years => short(findings.config.stimulus.years).to_string(),
        settings => Markup::from_safe_string(settings(findings).to_string().replace('<', "\\u003c")),
        script => Markup::from_safe_string(script),
    };
    // The template's name ends in .html, which switches on escaping.
    Environment::new()
        .render_named_str(
            "explore.html",
            &include_str!("page.html").replace('\r', ""),
            values,
        )
        .expect("the template is fixed, and every report renders it")
        + "\n"
}

/// The explorer's settings, as `Settings` in `main.js` describes them.
fn settings(findings: &Findings) -> Value {
    let start = findings
        .shown()
        .map_or(Theta::TABLE_1.with_saving(findings.saving), |(run, _)| {
            *run.theta
        });
    let names: Vec<AnyParameter> = start.parameters().collect();
    let values =
        |theta: &Theta| -> Vec<f64> { names.iter().map(|&name| theta.get(name)).collect() };
    let set = |set: Set| {
        findings
            .simulated
            .sets
            .get(set)
            .map(|run| values(&run.theta))
    };
    let given = set(Set::Given);
    let fitted = set(Set::Fitted);
    let posterior = draws(findings, &start, &names);
    let slider = |(place, &name): (usize, &AnyParameter)| {
        let shown = || {
            given
                .iter()
                .chain(&fitted)
                .chain(&posterior)
                .map(|values| values[place])
        };
        let (low, high) = usual_range(name, &start);
        json!({
            "name": name, "label": described(name),
            "notch": libm::exp10(libm::log10((high - low) / 45.0).floor()),
            "low": shown().fold(low, f64::min), "high": shown().fold(high, f64::max),
        })
    };
    let simulation = &findings.config.simulate.simulation;
    let presets = json!({
        "given": { "about": about_given(findings), "choices": Vec::from_iter(&given) },
        "fitted": {
            "about": if fitted.is_some() { "These values are fitted to this series." } else { "This run has no fitted values." },
            "choices": Vec::from_iter(&fitted),
        },
        "posterior": {
            "about": if posterior.is_empty() {
                "This run has no posterior draws."
            } else {
                "These values are one posterior draw for this series. Press again for another."
            },
            "choices": posterior,
        },
    });
    json!({
        "sliders": names.iter().enumerate().map(slider).collect::<Value>(),
        "start": values(&start),
        "presets": presets,
        "spells": {
            "perYear": findings.per_year(),
            "lower": simulation.lower_threshold,
            "upper": simulation.upper_threshold,
            "isStrict": simulation.dwell_rule == DwellRule::Strict,
        },
        "command": command::repeating(&findings.config),
    })
}

fn is_the_papers(findings: &Findings) -> bool {
    findings.config.model.theta == Theta::TABLE_1
}

/// Whose the given values are, or why there are none.
fn about_given(findings: &Findings) -> String {
    let unit = findings.data.series.first.frequency().unit();
    if findings.simulated.sets.given.is_none() {
        format!(
            "The given values are not used: they do not suit steps of a {unit}, or this series."
        )
    } else if !is_the_papers(findings) {
        "These values are those of the run's config.".to_owned()
    } else if findings.data.is_the_papers_sample() {
        "These values are the paper's, from its Table 1.".to_owned()
    } else {
        "These values are the paper's, for US output from 1990 to 2025, and not for this series."
            .to_owned()
    }
}

/// The range of a parameter's slider, before it is widened to hold the values that are shown.
fn usual_range(name: AnyParameter, start: &Theta) -> (f64, f64) {
    match name {
        AnyParameter::Paper(Parameter::Alpha) => (0.05, 0.7),
        AnyParameter::Paper(Parameter::Gamma) => (0.0, 60.0),
        AnyParameter::Paper(Parameter::A) => (0.01, 1.99),
        AnyParameter::Paper(Parameter::Sigma) => (0.0, 0.5),
        AnyParameter::Paper(_) => (0.01, 0.99),
        AnyParameter::Own(name) => {
            let mut own = start
                .saving()
                .into_iter()
                .flat_map(|saving| saving.parameters());
            let value = start.get(name);
            let reach = start.get(name).abs().max(1.0);
            own.find_map(|(own, _)| own.bounds.filter(|_| own.name == name))
                .unwrap_or((value - reach, value + reach))
        }
    }
}

/// The first few posterior draws, rounded to five digits.
fn draws(findings: &Findings, start: &Theta, names: &[AnyParameter]) -> Vec<Vec<f64>> {
    let Some(evidence) = findings
        .evidence()
        .filter(|evidence| !evidence.draws.is_empty())
    else {
        return Vec::new();
    };
    let value = |name: AnyParameter, draw: usize| {
        let Some(quantity) = Quantity::of_parameter(name) else {
            return evidence.alpha;
        };
        let drawn = evidence
            .draws
            .get(&quantity)
            .and_then(|draws| draws.get(draw));
        drawn
            .and_then(|value| format!("{value:.4e}").parse().ok())
            .unwrap_or(start.get(name))
    };
    (0..POSTERIOR_DRAWS)
        .map(|draw| names.iter().map(|&name| value(name, draw)).collect())
        .collect()
}
