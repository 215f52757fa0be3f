//! The paper's central claim: that the estimate places the economy firmly in the bistable regime.
//!
//! It is judged by the probability of two regimes. The bootstrap test cannot judge it, since that
//! test seldom rejects one regime even when Table 1 is true.

use super::{Judgement, Verdict};
use crate::text::numbers::{chance, chance_in_words, p_value, percent};
use crate::text::wording::{Wording, ratio_interval};
use serde_json::json;
use solowell_evidence::CapitalAssumption;
use solowell_study::Findings;

/// The least probability of two regimes that counts as firm.
const FIRM: f64 = 0.95;

pub(super) fn bistable(findings: &Findings) -> Judgement {
    let rows = findings
        .evidence()
        .map_or(&[][..], |evidence| &evidence.assumptions);
    let probabilities: Vec<f64> = rows
        .iter()
        .filter(|row| row.capital == CapitalAssumption::Free)
        .map(|row| row.two_regimes)
        .collect();
    let [papers, others @ ..] = &probabilities[..] else {
        return without_assumptions(findings);
    };
    let lowest = others.iter().copied().fold(1.0, f64::min);
    let highest = others.iter().copied().fold(0.0, f64::max);
    let mut sentences = vec![format!(
        "With the paper's steady trend, its normal shocks and all its dates, two regimes have {}. \
         We count the claim as reproduced if they keep {} under each other assumption, and as not \
         reproduced if they have {} or less under the paper's own.",
        chance_in_words(*papers),
        percent(FIRM),
        percent(1.0 - FIRM)
    )];
    sentences.extend(bootstrap_test(findings));
    sentences.extend(
        findings
            .inferred
            .iter()
            .flat_map(|inferred| &inferred.intervals)
            .map(ratio_interval),
    );
    let ours = format!(
        "{} under its assumptions; {} to {} under others",
        chance_in_words(*papers),
        chance(lowest),
        chance(highest)
    );
    Ok((json!(ours), verdict(*papers, lowest), sentences.join(" ")))
}

/// What a run can say if it did not compare the models under the paper's own assumptions.
fn without_assumptions(findings: &Findings) -> Judgement {
    let needs = "A verdict needs the comparison of models under the paper's own assumptions: run \
                 `infer` with evidence.enabled and evidence.assumptions.";
    let answer = findings
        .evidence()
        .and_then(|evidence| evidence.answer.as_ref());
    let mut found = Vec::new();
    found.extend(answer.map(|answer| {
        format!(
            "{} under our assumptions",
            chance_in_words(answer.two_regimes)
        )
    }));
    found.extend(
        findings
            .p_value()
            .map(|p| format!("p-value {}", p_value(p))),
    );
    if found.is_empty() {
        return Err(needs);
    }
    Ok((
        json!(found.join("; ")),
        Verdict::NotJudged,
        needs.to_owned(),
    ))
}

fn verdict(under_papers_assumptions: f64, lowest_under_others: f64) -> Verdict {
    if under_papers_assumptions.min(lowest_under_others) >= FIRM {
        Verdict::Reproduced
    } else if under_papers_assumptions <= 1.0 - FIRM {
        Verdict::NotReproduced
    } else {
        Verdict::NotJudged
    }
}

/// Why the bootstrap test does not count, with its power if the run measured that.
fn bootstrap_test(findings: &Findings) -> Option<String> {
    let p = p_value(findings.p_value()?);
    let observations = findings.data.series.values.len();
    let mut at_this_length = findings
        .inferred
        .as_ref()?
        .power
        .iter()
        .filter(|power| power.observations == observations);
    let power = match at_this_length
        .find_map(|power| power.rate)
        .filter(|_| findings.given_is_table_1())
    {
        Some(rate) => format!("rejects one regime in only {} of samples", percent(rate)),
        None => "seldom rejects one regime in samples".to_owned(),
    };
    Some(format!(
        "The bootstrap test (p-value {p}) does not count, since it {power} from Table 1."
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_true_claim_is_not_failed_for_want_of_power() {
        assert_eq!(verdict(0.999, 0.97), Verdict::Reproduced);
        assert_eq!(verdict(0.999, 0.006), Verdict::NotJudged);
        assert_eq!(verdict(0.5, 0.5), Verdict::NotJudged);
        assert_eq!(verdict(0.02, 0.6), Verdict::NotReproduced);
    }
}
