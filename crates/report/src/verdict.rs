//! The posterior model probabilities as sentences, on the fixed scale of `docs/evidence.md`.

use crate::figure::{BLUE, GREEN, ORANGE, PURPLE, RED};
use crate::numbers::{chance, listing};
use crate::wording::{capitalised, model_named};
use plotters::style::RGBColor;
use solowell_evidence::{Change, Evidence, ModelComparison, ModelKind};

/// A model is separated from another only if it is this many times as probable.
pub(crate) const SEPARATING_ODDS: f64 = 3.0;
/// The least probability of the leader for each form of words.
const SCALE: [(f64, &str); 4] = [
    (0.99, "point decisively to"),
    (0.9, "strongly favour"),
    (0.75, "favour"),
    (0.0, "lean towards"),
];

pub(crate) fn colour(kind: ModelKind) -> RGBColor {
    [RED, ORANGE, GREEN, PURPLE, BLUE][kind as usize % 5]
}

/// The leading model, and the models that the data do not separate from it.
pub(crate) fn contenders(comparison: &ModelComparison) -> Vec<ModelKind> {
    let least = comparison.probability(comparison.leader()) / SEPARATING_ODDS;
    comparison
        .ranking()
        .iter()
        .filter(|ranked| ranked.weight.probability > least)
        .map(|ranked| ranked.story)
        .collect()
}

/// The verdict on the leading models, as the words that follow "these data".
fn lead(comparison: &ModelComparison) -> String {
    let named = |kind: ModelKind| {
        format!(
            "{} ({})",
            kind.words().phrase,
            chance(comparison.probability(kind))
        )
    };
    match contenders(comparison)[..] {
        [leader] => {
            let step = SCALE
                .iter()
                .find(|(least, _)| comparison.probability(leader) >= *least);
            format!("{} {}", step.map_or("", |(_, words)| words), named(leader))
        }
        ref several => format!(
            "cannot separate {}",
            listing(several.iter().copied().map(named))
        ),
    }
}

/// A sentence with the probability of two regimes among all models and within the paper's. The
/// second must never stand without the first.
pub(crate) fn both_probabilities(comparison: &ModelComparison) -> String {
    let model = model_named(comparison.has_own_rule());
    match comparison.two_regimes_within_model {
        Some(within) => format!(
            "Two regimes have a probability of {} among all five, and of {} if {model} is taken \
             for granted.",
            chance(comparison.probability(ModelKind::TwoRegimes)),
            chance(within)
        ),
        None => format!(
            "{} cannot have produced these data, with one regime or two.",
            capitalised(model)
        ),
    }
}

/// The answer, in words that a non-specialist can repeat.
pub fn verdict(comparison: &ModelComparison) -> String {
    in_two_sentences(comparison).join(" ")
}

pub(crate) fn in_two_sentences(comparison: &ModelComparison) -> [String; 2] {
    let meaning = match contenders(comparison)[..] {
        [ModelKind::UnitRoot] => ": shocks are permanent, with no trend to return to",
        [ModelKind::GrowthBreak] => ": shocks fade, but the trend bent once",
        [ModelKind::Stationary] => ": shocks fade, with no need for saving feedback",
        _ => "",
    };
    let close: Vec<&str> = comparison
        .within_error_of_leader()
        .iter()
        .map(|kind| kind.words().phrase)
        .collect();
    let doubt = (!close.is_empty()).then(|| {
        format!(
            "; the sampler's own error could put {} first, unless evidence.particles is raised",
            close.join(" or ")
        )
    });
    [
        format!(
            "Among five stories, these data {}{meaning}{}.",
            lead(comparison),
            doubt.unwrap_or_default()
        ),
        both_probabilities(comparison).replacen(
            "regimes have",
            "regimes, a lasting boom and a lasting slump, have",
            1,
        ),
    ]
}

pub(crate) fn name_of(change: Change) -> &'static str {
    match change {
        Change::NormalNoise => "normal noise",
        Change::RobustNoise => "robust noise",
        Change::WiderPriors => "wider priors",
        Change::NarrowerPriors => "narrower priors",
    }
}

/// A sentence on the changed assumptions under which another model leads, if any does.
pub(crate) fn flips(evidence: &Evidence) -> Option<String> {
    let flipped = evidence
        .sensitivity
        .iter()
        .filter(|other| other.weighing.leader() != evidence.weighing.leader());
    let clauses: Vec<String> = flipped
        .map(|other| {
            format!(
                "under {}: the data then {}",
                name_of(other.change),
                lead(&other.weighing)
            )
        })
        .collect();
    (!clauses.is_empty()).then(|| format!("The answer flips {}.", clauses.join("; and ")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Map, json};

    fn comparison(probabilities: [f64; 5], error: f64) -> ModelComparison {
        let mut stories = Map::new();
        for (kind, p) in ModelKind::ALL.into_iter().zip(probabilities) {
            let weight = json!({
                "log_evidence": p.ln(),
                "error": error,
                "probability": p,
                "impossible_at": [],
            });
            stories.insert(json!(kind).as_str().unwrap().to_owned(), weight);
        }
        let within = probabilities[0] / (probabilities[0] + probabilities[1]);
        serde_json::from_value(json!({ "stories": stories, "two_regimes_within_model": within }))
            .unwrap()
    }

    #[test]
    fn each_step_of_the_scale_has_its_words() {
        for (probabilities, words) in [
            (
                [0.9995, 0.0001, 0.0001, 0.0001, 0.0002],
                "point decisively to two regimes (>99%)",
            ),
            (
                [0.0002, 0.0298, 0.02, 0.92, 0.03],
                "strongly favour a break in growth (92%): shocks fade, but the trend bent once. \
                 Two regimes, a lasting boom",
            ),
            (
                [0.08, 0.02, 0.02, 0.03, 0.85],
                "favour a unit root (85%): shocks are permanent, with no trend to return to. Two \
                 regimes, a lasting boom and a lasting slump, have a probability of 8% among all \
                 five, and of 80% if",
            ),
            (
                [0.1, 0.1, 0.6, 0.1, 0.1],
                "lean towards a steady trend (60%)",
            ),
            (
                [0.24, 0.04, 0.01, 0.01, 0.7],
                "cannot separate a unit root (70%) and two regimes (24%).",
            ),
            ([0.0, 0.0, 0.1, 0.1, 0.8], "cannot have produced these data"),
        ] {
            let sentence = verdict(&comparison(probabilities, 0.05));
            assert!(
                sentence.contains(words) && !sentence.contains("own error"),
                "{sentence}"
            );
        }
    }

    #[test]
    fn an_error_that_could_change_the_leader_is_said() {
        let probabilities = [0.3, 0.1, 0.05, 0.05, 0.5];
        assert!(!verdict(&comparison(probabilities, 0.1)).contains("own error"));
        assert!(verdict(&comparison(probabilities, 0.15)).contains("could put two regimes first"));
    }
}
