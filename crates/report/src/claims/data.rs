//! Claims about the model and US data.

use super::spells::{SAME_DURATION, agree};
use super::{Judgement, MEDIAN_DWELL, Verdict};
use crate::text::numbers::{digits, fixed, percent, short};
use serde_json::json;

use solowell_model::Sides;
use solowell_study::Findings;
use solowell_study::stages::simulate::SetRun;

/// Two values of J within this count as equal. J differs by about a tenth of it from one set of
/// fresh shocks to another.
const SAME_OBJECTIVE: f64 = 0.005;

/// Judges whether Table 1 minimises J.
pub(super) fn minimiser(findings: &Findings) -> Judgement {
    let estimated = &findings.estimated;
    let search = estimated
        .search
        .as_ref()
        .filter(|_| !findings.config.estimate.matching.finite_sample)
        .ok_or("This run does not minimise the paper's J.")?;
    let given = estimated
        .evaluations
        .given
        .as_ref()
        .ok_or("J was not evaluated at Table 1.")?
        .objective
        .total;
    let best = search.objective.total;
    let nearby = estimated.objective_within_rounding;
    let is_minimal = |value: f64| value <= best + SAME_OBJECTIVE;
    let evidence = format!(
        "J is {} at Table 1, {} at best within its rounding, and {} at our fit. The paper does \
         not state its lags; we match {} years.",
        digits(given, 3),
        digits(nearby, 3),
        digits(best, 3),
        short(findings.config.estimate.matching.lag_years)
    );
    Ok((
        json!(format!("{} times our J", digits(given / best, 2))),
        Verdict::of(is_minimal(given), nearby.is_some_and(is_minimal)),
        evidence,
    ))
}

/// Judges the claim that durations match postwar cycles. The paper likens its spells above trend to
/// expansions, and those below to contractions.
pub(super) fn postwar(findings: &Findings, set: &SetRun) -> Judgement {
    let nber = findings
        .simulated
        .nber_cycles
        .ok_or("The NBER's dates are switched off.")?;
    let actual = Sides {
        lower: nber.contractions.median,
        upper: nber.expansions.median,
    };
    let actual = actual.both().ok_or("The NBER dates no cycle.")?;
    let paper = MEDIAN_DWELL.map(|years| 12.0 * years);
    let ours = set
        .long_run
        .dwell
        .pooled()
        .map(|side| fixed(side.median.map(|years| 12.0 * years), 0));
    let evidence = format!(
        "The paper's median expansion of {} months stands against the NBER's {}, and its \
         contraction of {} against {}. We allow {}; our own medians are {} and {}. Time below \
         trend is not a recession, so the section on business cycles also dates both sides alike.",
        short(paper.upper),
        short(actual.upper),
        short(paper.lower),
        short(actual.lower),
        percent(SAME_DURATION),
        ours.upper,
        ours.lower
    );
    let expansions = agree(paper.upper, actual.upper);
    let contractions = agree(paper.lower, actual.lower);
    let words = match (expansions, contractions) {
        (true, true) => "both match",
        (true, false) => "expansions match, contractions differ",
        (false, true) => "contractions match, expansions differ",
        (false, false) => "both differ",
    };
    Ok((
        json!(words),
        Verdict::of(expansions && contractions, false),
        evidence,
    ))
}
