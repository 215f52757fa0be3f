//! The stories' probabilities as sentences, on the fixed scale of `docs/evidence.md`.

use crate::figure::{BLUE, GREEN, ORANGE, PURPLE, RED};
use crate::numbers::{chance, listing};
use crate::wording::{capitalised, model_named};
use plotters::style::RGBColor;
use solowell_infer::evidence::{Change, Evidence, Story, Weighing};

/// A story that is not this many times as probable as another is not separated from it.
pub(crate) const SEPARATING_ODDS: f64 = 3.0;
/// The least probability of the leader for each form of words.
const SCALE: [(f64, &str); 4] =
    [(0.99, "point decisively to"), (0.9, "strongly favour"), (0.75, "favour"), (0.0, "lean towards")];

pub(crate) fn colour(story: Story) -> RGBColor {
    [RED, ORANGE, GREEN, PURPLE, BLUE][story as usize % 5]
}

/// The leader, and the stories that the data do not separate from it.
pub(crate) fn contenders(weighing: &Weighing) -> Vec<Story> {
    let least = weighing.probability(weighing.leader()) / SEPARATING_ODDS;
    weighing.ranking().iter().filter(|ranked| ranked.weight.probability > least).map(|ranked| ranked.story).collect()
}

/// What follows "these data".
fn lead(weighing: &Weighing) -> String {
    let named = |story: Story| format!("{} ({})", story.words().phrase, chance(weighing.probability(story)));
    match contenders(weighing)[..] {
        [leader] => {
            let step = SCALE.iter().find(|(least, _)| weighing.probability(leader) >= *least);
            format!("{} {}", step.map_or("", |(_, words)| words), named(leader))
        }
        ref several => format!("cannot separate {}", listing(several.iter().copied().map(named))),
    }
}

/// The probability within the model, which must never stand without the one among all stories.
pub(crate) fn both_probabilities(weighing: &Weighing) -> String {
    let model = model_named(weighing.has_own_rule());
    match weighing.two_regimes_within_model {
        Some(within) => format!(
            "Two regimes have a probability of {} among all five, and of {} if {model} is taken for granted.",
            chance(weighing.probability(Story::TwoRegimes)),
            chance(within)
        ),
        None => format!("{} cannot have produced these data, with one regime or two.", capitalised(model)),
    }
}

/// The answer, in words that a non-specialist can repeat.
pub fn verdict(weighing: &Weighing) -> String {
    in_two_sentences(weighing).join(" ")
}

pub(crate) fn in_two_sentences(weighing: &Weighing) -> [String; 2] {
    let meaning = match contenders(weighing)[..] {
        [Story::UnitRoot] => ": shocks are permanent, with no trend to return to",
        [Story::GrowthBreak] => ": shocks fade, but the trend bent once",
        [Story::Stationary] => ": shocks fade, with no need for saving feedback",
        _ => "",
    };
    let close: Vec<&str> = weighing.within_error_of_leader().iter().map(|story| story.words().phrase).collect();
    let doubt = (!close.is_empty()).then(|| {
        format!("; the sampler's own error could put {} first, unless evidence.particles is raised", close.join(" or "))
    });
    [
        format!("Among five stories, these data {}{meaning}{}.", lead(weighing), doubt.unwrap_or_default()),
        both_probabilities(weighing).replacen("regimes have", "regimes, a lasting boom and a lasting slump, have", 1),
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

/// Under which other assumptions another story leads, if any does.
pub(crate) fn flips(evidence: &Evidence) -> Option<String> {
    let flipped = evidence.sensitivity.iter().filter(|other| other.weighing.leader() != evidence.weighing.leader());
    let clauses: Vec<String> = flipped
        .map(|other| format!("under {}: the data then {}", name_of(other.change), lead(&other.weighing)))
        .collect();
    (!clauses.is_empty()).then(|| format!("The answer flips {}.", clauses.join("; and ")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Map, json};

    fn weighing(probabilities: [f64; 5], error: f64) -> Weighing {
        let mut stories = Map::new();
        for (story, p) in Story::ALL.into_iter().zip(probabilities) {
            let weight = json!({ "log_evidence": p.ln(), "error": error, "probability": p, "impossible_at": [] });
            stories.insert(json!(story).as_str().unwrap().to_owned(), weight);
        }
        let within = probabilities[0] / (probabilities[0] + probabilities[1]);
        serde_json::from_value(json!({ "stories": stories, "two_regimes_within_model": within })).unwrap()
    }

    #[test]
    fn each_step_of_the_scale_has_its_words() {
        for (probabilities, words) in [
            ([0.9995, 0.0001, 0.0001, 0.0001, 0.0002], "point decisively to two regimes (>99%)"),
            (
                [0.0002, 0.0298, 0.02, 0.92, 0.03],
                "strongly favour a break in growth (92%): shocks fade, but the trend bent once. Two regimes, a lasting \
                 boom",
            ),
            (
                [0.08, 0.02, 0.02, 0.03, 0.85],
                "favour a unit root (85%): shocks are permanent, with no trend to return to. Two regimes, a lasting \
                 boom and a lasting slump, have a probability of 8% among all five, and of 80% if",
            ),
            ([0.1, 0.1, 0.6, 0.1, 0.1], "lean towards a steady trend (60%)"),
            ([0.24, 0.04, 0.01, 0.01, 0.7], "cannot separate a unit root (70%) and two regimes (24%)."),
            ([0.0, 0.0, 0.1, 0.1, 0.8], "cannot have produced these data"),
        ] {
            let sentence = verdict(&weighing(probabilities, 0.05));
            assert!(sentence.contains(words) && !sentence.contains("own error"), "{sentence}");
        }
    }

    #[test]
    fn an_error_that_could_change_the_leader_is_said() {
        let probabilities = [0.3, 0.1, 0.05, 0.05, 0.5];
        assert!(!verdict(&weighing(probabilities, 0.1)).contains("own error"));
        assert!(verdict(&weighing(probabilities, 0.15)).contains("could put two regimes first"));
    }
}
