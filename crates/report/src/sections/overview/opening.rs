//! The point of a report in three sentences, and the terms that the rest of its first page needs.

use crate::claims::{Claim, Verdict, is_the_papers};
use crate::document::Section;
use crate::sections::data::growth;
use crate::sections::dynamics::long_run;
use crate::sections::estimation::fit;
use crate::sections::evidence::{assumptions, verdict};
use crate::sections::extensions::{expectations, linked, rule, stimulus};
use crate::text::wording::{PAPER, Wording};
use solowell_model::Theta;
use solowell_study::Findings;
use solowell_study::stages::ingest::Ingested;

const OPENING_SENTENCES: usize = 3;
/// The claims that say what the paper's simulations show at its own parameters.
const SIMULATION_CLAIMS: [&str; 8] = [
    "bimodal_k",
    "unimodal_s",
    "dwell_lower_median",
    "dwell_upper_median",
    "dwell_lower_p90",
    "dwell_upper_p90",
    "right_skew",
    "exponential_tails",
];

/// The sentences that open the report. What a config asks for beyond the usual comes first.
pub(crate) fn point(findings: &Findings, claims: &[Claim]) -> Vec<String> {
    let mut sentences = Vec::new();
    sentences.extend(stimulus::headline(findings));
    sentences.extend(linked::headlines(findings));
    sentences.extend(expectations::headline(findings));
    sentences.extend(rule::headlines(findings).into_iter().take(1));
    sentences.extend(on_the_paper(findings, claims).or_else(|| on_regimes(findings)));
    sentences.extend(growth::headline(findings));
    sentences.extend(assumptions::headline(findings));
    sentences.extend(on_regimes(findings));
    sentences.extend(long_run::headline(findings));
    let mut distinct: Vec<String> = Vec::new();
    for sentence in sentences {
        if distinct.len() < OPENING_SENTENCES && !distinct.contains(&sentence) {
            distinct.push(sentence);
        }
    }
    distinct
}

/// The best answer that the run has on the number of regimes.
pub(crate) fn on_regimes(findings: &Findings) -> Option<String> {
    let answer = findings
        .evidence()
        .and_then(|evidence| verdict::sentences(evidence).into_iter().next());
    answer.or_else(|| {
        Some(fit::headline(
            findings,
            findings.simulated.sets.fitted.as_ref()?,
        ))
    })
}

/// The findings of whatever the config asks for beyond the usual.
pub(crate) fn on_extensions(findings: &Findings) -> Vec<String> {
    let mut sentences = linked::headlines(findings);
    sentences.extend(expectations::headline(findings));
    sentences.extend(rule::headlines(findings));
    let model = &findings.config.model;
    if findings.saving.is_none() && (model.theta != Theta::TABLE_1 || model.variant.is_some()) {
        sentences.extend(long_run::headline(findings));
    }
    sentences
}

/// One sentence on the paper's simulations and on its account of US output, if the run can judge
/// both.
fn on_the_paper(findings: &Findings, claims: &[Claim]) -> Option<String> {
    let verdict_on = |id: &str| {
        claims
            .iter()
            .find(|claim| claim.id == id)
            .map(|claim| claim.verdict)
    };
    let verdicts = SIMULATION_CLAIMS.map(verdict_on);
    if !is_the_papers(findings) || verdicts.contains(&Some(Verdict::NotJudged)) {
        return None;
    }
    let simulations_hold = !verdicts.contains(&Some(Verdict::NotReproduced));
    let bistable = verdict_on("firmly_bistable")?;
    let account_fails = growth::given_set_misses(findings)? || bistable == Verdict::NotReproduced;
    Some(on_simulations_and_account(
        simulations_hold,
        if account_fails {
            Verdict::NotReproduced
        } else {
            bistable
        },
    ))
}

fn on_simulations_and_account(simulations_hold: bool, account: Verdict) -> String {
    let simulations = if simulations_hold {
        "replicate"
    } else {
        "do not all replicate"
    };
    let (says, holds) = match account {
        Verdict::NotReproduced => ("does not hold up", false),
        Verdict::NotJudged => ("can be neither confirmed nor rejected", false),
        Verdict::Reproduced | Verdict::WithinRounding => ("holds up", true),
    };
    let conjunction = if holds == simulations_hold {
        "and"
    } else {
        "but"
    };
    format!("The paper's simulations {simulations}, {conjunction} its account of US output {says}.")
}

/// The line under the title. Only a run on the paper's series is a replication.
pub(crate) fn subtitle(data: &Ingested) -> String {
    if data.is_the_papers_sample() {
        format!("An independent replication of {PAPER}")
    } else {
        format!("This series, tested for two regimes with the model of {PAPER}")
    }
}

/// The `point`, with any warnings about the series.
pub(crate) fn section(data: &Ingested, point: &[String]) -> Section {
    let mut section = Section::new("findings", "Findings");
    section.list(point.to_vec());
    for warning in &data.series.warnings {
        section.say(format!("Warning: {warning}"));
    }
    section
}

/// A paragraph on the model and its parameter sets, in no symbols.
pub(crate) fn terms(findings: &Findings) -> Vec<String> {
    let mut sentences = vec![
        "In the paper, the trend of output is steady: it grows at a constant rate.",
        "People save more when capital is above trend.",
        "If they respond strongly enough, the economy has two regimes: stable paths above and \
         below trend, between which shocks push it.",
        "A spell is one stay in a regime.",
    ];
    if findings.saving.is_some() {
        sentences.push("Here they follow another rule.");
    }
    if findings.given_is_table_1() {
        sentences.push("The paper's parameters are those of its Table 1.");
    } else if findings.detrended.given.is_some() {
        sentences.push("The given parameters are those of the config.");
    }
    if findings.estimated.fitted.is_some() {
        sentences.push("The fitted parameters are our estimates from this series.");
    }
    sentences.into_iter().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sentence_on_the_paper_follows_both_verdicts() {
        for (simulations_hold, account, words) in [
            (
                true,
                Verdict::NotReproduced,
                "simulations replicate, but its account of US output does not hold up.",
            ),
            (
                true,
                Verdict::Reproduced,
                "simulations replicate, and its account of US output holds up.",
            ),
            (
                true,
                Verdict::NotJudged,
                "can be neither confirmed nor rejected.",
            ),
            (false, Verdict::Reproduced, "do not all replicate, but its"),
        ] {
            let sentence = on_simulations_and_account(simulations_hold, account);
            assert!(sentence.contains(words), "{sentence}");
        }
    }
}
