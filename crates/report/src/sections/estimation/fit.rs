//! The fitted set in words: what it settles, and what it does not.

use crate::text::numbers::{digits, fixed, listing};
use crate::text::wording::{Wording, at_bounds, ratio_interval, regimes_counted, spans};
use solowell_estimate::{Evaluation, Fit, P_LIMIT};
use solowell_infer::profile::CUT;
use solowell_study::stages::simulate::SetRun;
use solowell_study::{Findings, Sets};

/// Above this, J says that the model misses the data's moments.
const HIGH_OBJECTIVE: f64 = 0.1;
/// An autocorrelation below this has turned negative by more than simulation could explain.
const NEGATIVE: f64 = -0.05;

/// An implied p/η that is this close to 0 or 1 lies against the limit that a fit must keep.
const AGAINST_THE_LIMIT: f64 = 2.0 * P_LIMIT;

/// The number of regimes in words, such as "one regime".
pub(crate) fn regimes(set: &SetRun) -> String {
    let equilibria = &set.skeleton.equilibria;
    let count = equilibria.iter().filter(|at| at.is_regime()).count();
    if equilibria.iter().any(|at| at.at_limit) {
        format!(
            "{}, apart from where saving is held at a limit",
            regimes_counted(count)
        )
    } else if equilibria.iter().any(|at| at.at_jump && at.stable) {
        format!(
            "{}, counting a trap at the rule's jump",
            regimes_counted(count)
        )
    } else if count == 0 {
        "no stable equilibrium".to_owned()
    } else {
        regimes_counted(count)
    }
}

/// Whether all that fits about as well has the fitted set's number of regimes. False if that is
/// unknown.
pub(crate) fn settles_regimes(findings: &Findings) -> bool {
    if let Some(search) = &findings.estimated.search {
        return search.settles_regimes();
    }
    if findings.saving.is_some() {
        return findings
            .estimated
            .likelihood
            .as_ref()
            .and_then(|fit| fit.maxima.likelihood_ratio())
            > Some(2.0 * CUT);
    }
    let interval = findings
        .inferred
        .as_ref()
        .and_then(|inferred| inferred.intervals.as_ref());
    interval.is_some_and(|intervals| {
        intervals.gamma_ratio.low > Some(1.0) || intervals.gamma_ratio.high <= Some(1.0)
    })
}

/// The values of γ/γ_c that J cannot tell apart.
pub(crate) fn flat_range(search: &Fit) -> Option<String> {
    let flatness = Some(search.flatness()).filter(|flatness| flatness.low.is_finite())?;
    let low = fixed(flatness.low, 1).to_string();
    let high = fixed(flatness.high, 1).to_string();
    let ratios = if low == high {
        format!("only near γ/γ_c = {low}")
    } else {
        format!("for γ/γ_c from {low} to {high}")
    };
    Some(format!(
        "J is within {} of its minimum {ratios}",
        fixed(flatness.margin, 2)
    ))
}

/// One sentence on the fitted set, with no symbol in it.
pub(crate) fn headline(findings: &Findings, set: &SetRun) -> String {
    let method = if findings.by_likelihood() {
        "maximum likelihood"
    } else {
        "the paper's method"
    };
    if settles_regimes(findings) {
        format!(
            "Fitted to this sample by {method}, the model has {}.",
            regimes(set)
        )
    } else {
        format!("Fitting this sample by {method} does not settle the number of regimes.")
    }
}

pub(crate) fn summary(findings: &Findings, set: &SetRun) -> String {
    let estimated = &findings.estimated;
    let mut sentences = vec![headline(findings, set)];
    match &estimated.search {
        Some(search) => sentences.extend(flat_range(search).map(|range| range + ".")),
        None => sentences.extend(
            findings
                .inferred
                .iter()
                .flat_map(|found| &found.intervals)
                .map(ratio_interval),
        ),
    }

    let Sets { given, fitted } = estimated
        .evaluations
        .map(|evaluation| digits(evaluation.objective.total, 2));
    let at = if findings.given_is_table_1() {
        "the paper's parameters"
    } else {
        "the given parameters"
    };
    let against = given
        .map(|given| format!(", against {given} at {at}"))
        .unwrap_or_default();
    sentences.extend(fitted.map(|fitted| format!("At the fit, J is {fitted}{against}.")));
    if estimated.search.is_some() {
        sentences.extend(
            estimated
                .evaluations
                .fitted
                .as_ref()
                .and_then(|fit| why_high(fit, findings.per_year())),
        );
    }
    let binding = at_bounds(&estimated.at_bounds, Some(&set.theta));
    if !binding.is_empty() {
        sentences.push(format!(
            "The fit lies on the bounds of {}.",
            listing(binding)
        ));
    }
    sentences.extend(on_the_limit_of_p(findings));
    sentences.join(" ")
}

/// A sentence on the dates at which the fitted set's implied p lies against its limit, if any does.
pub(crate) fn on_the_limit_of_p(findings: &Findings) -> Option<String> {
    let eta = findings.estimated.fitted?.eta();
    let p = &findings.estimated.states.as_ref()?.p;
    let distance = |at: usize| (p[at] / eta).min(1.0 - p[at] / eta);
    let places: Vec<usize> = (0..p.len())
        .filter(|&at| (0.0..AGAINST_THE_LIMIT).contains(&distance(at)))
        .collect();
    Some(format!(
        "The fitted parameters put the implied p against its limit in {}. The model allows almost \
         no noise there, which inflates the next implied shock.",
        spans(findings.detrended.first, &places)?
    ))
}

fn why_high(
    Evaluation {
        objective,
        data_moments,
        model_moments,
    }: &Evaluation,
    per_year: f64,
) -> Option<String> {
    if objective.total <= HIGH_OBJECTIVE {
        return None;
    }
    let (lag, lowest) = data_moments
        .acf
        .iter()
        .enumerate()
        .min_by(|left, right| left.1.total_cmp(right.1))?;
    let models = model_moments.acf.iter().copied().fold(f64::MAX, f64::min);
    if 2.0 * objective.j4 > objective.total && *lowest < NEGATIVE && models > NEGATIVE {
        return Some(format!(
            "It stays high because the data's autocorrelations turn negative, to {} after {} \
             years, and the model's do not.",
            fixed(*lowest, 2),
            fixed((lag + 1) as f64 / per_year, 1)
        ));
    }
    let terms = [
        ("forecasts", objective.j1),
        ("mean", objective.j2),
        ("spread", objective.j3),
        ("autocorrelations", objective.j4),
    ];
    let (name, term) = terms
        .into_iter()
        .max_by(|left, right| left.1.total_cmp(&right.1))?;
    Some(format!(
        "That is high, and {} of it comes from missing the data's {name}.",
        digits(term, 2)
    ))
}
