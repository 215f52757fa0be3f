//! The paper's central claim: that the estimate places the economy firmly in the bistable regime.
//!
//! The claim takes the paper's model and its steady trend for granted, so it is judged within them.

use super::{Judgement, Verdict};
use crate::text::numbers::{chance, listing, p_value, percent};
use crate::text::wording::{Wording, floor_caveat, other_choice_of_dates, ratio_interval};
use serde_json::json;
use solowell_infer::bootstrap::LEVEL;
use solowell_study::Findings;

/// The least probability of two regimes that counts as firm.
const FIRM_PROBABILITY: f64 = 1.0 - LEVEL;

/// The results by which the claim is judged, under one choice of dates.
#[derive(Clone, Copy)]
struct Support {
    probability: Option<f64>,
    p_value: Option<f64>,
}

/// One condition of the claim.
struct Condition {
    /// What was found, for the scorecard's column of our values.
    found: String,
    /// What is asked for, in the middle of a sentence.
    rule: String,
    holds: bool,
}

impl Support {
    fn of(findings: &Findings) -> Self {
        let within_model = |evidence: &solowell_evidence::Evidence| {
            evidence.weighing.two_regimes_within_model.unwrap_or(0.0)
        };
        Self {
            probability: findings.evidence().map(within_model),
            p_value: findings.p_value(),
        }
    }

    fn with_other_dates(findings: &Findings) -> Option<Self> {
        let other = findings.inferred.as_ref()?.other_dates.as_ref()?;
        Some(Self {
            probability: other.two_regimes_within_model,
            p_value: other.p_value,
        })
    }

    /// Each condition that can be tested, with its rule beside its test so that the two agree.
    fn conditions(self) -> Vec<Condition> {
        let on_probability = self.probability.map(|probability| Condition {
            found: format!("{} within the model", chance(probability)),
            rule: format!("a probability of at least {}", percent(FIRM_PROBABILITY)),
            holds: probability >= FIRM_PROBABILITY,
        });
        let on_test = self.p_value.map(|p| Condition {
            found: format!("p-value {}", p_value(p)),
            rule: format!("a p-value of at most {LEVEL}"),
            holds: p <= LEVEL,
        });
        on_probability.into_iter().chain(on_test).collect()
    }

    fn found(self) -> String {
        let found: Vec<String> = self
            .conditions()
            .into_iter()
            .map(|condition| condition.found)
            .collect();
        found.join("; ")
    }

    fn is_firm(self) -> bool {
        self.conditions().iter().all(|condition| condition.holds)
    }
}

/// Judges the claim on the run's own dates, and gives the results on the other choice beside them.
pub(super) fn bistable(findings: &Findings) -> Judgement {
    let inferred = findings
        .inferred
        .as_ref()
        .ok_or("The test is switched off: set infer.enabled.")?;
    let support = Support::of(findings);
    let conditions = support.conditions();
    if conditions.is_empty() {
        return Err("There is neither a test nor a probability of two regimes.");
    }
    let mut sentences = vec![format!(
        "With the paper's model and its steady trend taken for granted, we ask for {}.",
        listing(conditions.iter().map(|condition| &condition.rule))
    )];
    let mut ours = support.found();
    let own_floor = findings
        .estimated
        .likelihood
        .as_ref()
        .and_then(|fit| floor_caveat(findings, &fit.maxima.on_floor()));
    match findings.excluded() {
        Some(dates) => sentences.push(format!("We leave out {dates}, which the paper keeps.")),
        None => {
            sentences.extend(own_floor.map(|caveat| {
                format!("All dates are kept, as in the paper, but the test {caveat}.")
            }))
        }
    }
    if let Some((other, dates)) =
        Support::with_other_dates(findings).zip(inferred.other_dates.as_ref())
    {
        ours += &format!(
            ". {} {}",
            other_choice_of_dates(findings, dates),
            other.found()
        );
        let caveat = floor_caveat(findings, &dates.on_floor)
            .map(|caveat| format!(", but that test {caveat}"));
        sentences.push(format!(
            "{} the claim is {} ({}){}.",
            other_choice_of_dates(findings, dates),
            Verdict::of(other.is_firm(), false).words(),
            other.found(),
            caveat.unwrap_or_default()
        ));
    }
    let answer = findings
        .evidence()
        .and_then(|evidence| evidence.answer.as_ref());
    if let Some(answer) = answer.filter(|answer| answer.fits) {
        sentences.push(format!(
            "Among all the models, two regimes have {}.",
            chance(answer.two_regimes)
        ));
    }
    sentences.extend(inferred.intervals.as_ref().map(ratio_interval));
    Ok((
        json!(ours),
        Verdict::of(support.is_firm(), false),
        sentences.join(" "),
    ))
}

/// Names the choice of dates, if the other choice changes whether any condition of the claim holds.
pub(super) fn choice_of_dates(findings: &Findings) -> Option<String> {
    let own = Support::of(findings);
    let other = Support::with_other_dates(findings)?;
    let choice = findings
        .excluded()
        .map_or("keeping 2020".to_owned(), |dates| {
            format!("leaving out {dates}")
        });
    let rejects = |support: Support| support.p_value.map(|p| p <= LEVEL);
    if own.is_firm() != other.is_firm() {
        Some(choice)
    } else {
        (rejects(own) != rejects(other)).then(|| format!("{choice}, in part"))
    }
}
