//! The answer for one series in a few sentences, on the scale of `docs/evidence.md`.

use crate::text::numbers::{chance_in_words, count, fixed, listing, p_value, rounded};
use solowell_evidence::{
    Answer, Evidence, FamilyKind, LeftOut, MISFIT_LEVEL, ModelId, Models, Noise, TrendModel,
};

/// A Bayes factor between this and its inverse means that the data cannot tell.
pub(crate) const SEPARATING_ODDS: f64 = 3.0;
/// The least Bayes factor for each of Kass and Raftery's (1995) words.
const SCALE: [(f64, &str); 3] = [
    (150.0, "very strong"),
    (20.0, "strong"),
    (SEPARATING_ODDS, "positive"),
];
/// A sample of up to this many years seldom shows even clear regimes; the trials measure that.
const SHORT_SAMPLE_YEARS: f64 = 50.0;
/// A Bayes factor is printed only between this and its inverse.
const LARGEST_FACTOR: f64 = 1e4;

/// What the data say of two regimes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    For,
    /// The data favour two regimes, but show too few switches to tell them from a one-off shift.
    ForOrOneShift,
    Against,
    CannotTell,
    /// No model describes the series.
    NoVerdict,
    /// The saving rule has no two regimes to test.
    RuledOut,
}

impl Finding {
    pub fn of(answer: &Answer) -> Self {
        match answer.bayes_factor {
            _ if !answer.fits => Self::NoVerdict,
            None => Self::RuledOut,
            Some(factor) if factor >= SEPARATING_ODDS && answer.has_recurred() => Self::For,
            Some(factor) if factor >= SEPARATING_ODDS => Self::ForOrOneShift,
            Some(factor) if factor <= 1.0 / SEPARATING_ODDS => Self::Against,
            Some(_) => Self::CannotTell,
        }
    }

    /// The finding in a few words, for a table.
    pub fn label(self) -> &'static str {
        match self {
            Self::For => "for two",
            Self::ForOrOneShift => "for two, or one shift",
            Self::Against => "against two",
            Self::CannotTell => "cannot tell",
            Self::NoVerdict => "no model fits",
            Self::RuledOut => "the rule has none",
        }
    }
}

/// Whether the data cannot tell, and the sample is so short that they seldom could.
pub(crate) fn is_too_short_to_tell(answer: &Answer) -> bool {
    Finding::of(answer) == Finding::CannotTell && answer.years <= SHORT_SAMPLE_YEARS
}

/// The answer, in words that a non-specialist can repeat.
pub fn verdict(evidence: &Evidence) -> String {
    sentences(evidence).join(" ")
}

/// The answer, with the finding first. A run that version 0.1 stored has none.
pub(crate) fn sentences(evidence: &Evidence) -> Vec<String> {
    match &evidence.answer {
        Some(answer) => {
            let mut sentences = of_answer(answer, assumptions(evidence));
            sentences.extend(unsettled(&evidence.models, answer));
            sentences
        }
        None if evidence.models.is_empty() => Vec::new(),
        None => vec![
            "No model can have produced these data, so there is no verdict on regimes.".to_owned(),
        ],
    }
}

fn of_answer(answer: &Answer, assumptions: String) -> Vec<String> {
    if !answer.fits {
        return misfit(answer);
    }
    let mut sentences = vec![regimes(answer), assumptions];
    if is_too_short_to_tell(answer) {
        sentences.push(format!(
            "Even clear regimes are seldom found in only {} years.",
            fixed(answer.years, 0)
        ));
    }
    if Finding::of(answer) != Finding::Against {
        sentences.extend(recurrence(answer));
    }
    sentences.extend(trend(answer));
    if answer.best.family().kind == FamilyKind::MarkovSwitching {
        sentences.push(
            "The best model is Markov switching in growth, whose recessions are not the paper's \
             regimes."
                .to_owned(),
        );
    }
    sentences
}

/// A warning that the sampler's runs disagree by enough to matter, if they do. It is about the
/// probability, so an answer that gives none has no such warning.
pub(crate) fn unsettled(models: &Models, answer: &Answer) -> Option<String> {
    let name = |model: &ModelId| format!("\"{}\"", model.name());
    let names = Vec::from_iter(models.unsettled().iter().map(name));
    (answer.fits && !names.is_empty()).then(|| {
        format!(
            "The sampler's runs disagree on {}, so the probability may be off by more than its \
             sampling error: raise evidence.particles.",
            listing(names)
        )
    })
}

/// The sentence that names the trends, the shocks and the dates of the comparison.
fn assumptions(evidence: &Evidence) -> String {
    let has = |trend: &TrendModel| evidence.models.keys().any(|model| model.trend() == *trend);
    let trends: Vec<&str> = TrendModel::ALL
        .into_iter()
        .filter(has)
        .map(TrendModel::phrase)
        .collect();
    let mut clauses = vec![match trends[..] {
        [only] => format!("assumes {only}"),
        [_, _, _] => "allows a steady, a broken or a moving trend".to_owned(),
        _ => format!("allows {}", trends.join(" or ")),
    }];
    clauses.push(
        match evidence.noise {
            Noise::Normal => "takes shocks to be normal",
            Noise::Robust => "lets shocks have fat tails",
            _ => "lets large shocks cluster",
        }
        .to_owned(),
    );
    clauses.extend(evidence.left_out.map(|left_out| match left_out {
        LeftOut::Nothing => "keeps every date".to_owned(),
        LeftOut::Year2020 => "leaves out 2020".to_owned(),
        LeftOut::Other => "leaves out the excluded dates".to_owned(),
    }));
    let last = clauses.pop().unwrap_or_default();
    format!(
        "Our comparison of models {}, and {last}.",
        clauses.join(", ")
    )
}

fn misfit(answer: &Answer) -> Vec<String> {
    if answer.is_coarsely_rounded {
        return vec![
            "This series is rounded too coarsely for a verdict on regimes.".to_owned(),
            "Many of its changes are equal, and a model can gain by matching those alone."
                .to_owned(),
        ];
    }
    let fault = match answer.residuals {
        Some(check) if check.scores < MISFIT_LEVEL => format!(
            "has errors that can be predicted (Ljung-Box p {})",
            p_value(check.scores)
        ),
        Some(check) => format!(
            "has errors whose size can be predicted (Ljung-Box p {})",
            p_value(check.squares)
        ),
        None => "has errors that cannot be tested".to_owned(),
    };
    vec![
        "No model describes this series, so there is no verdict on regimes.".to_owned(),
        format!(
            "Even the most probable one {fault}: look for a seasonal pattern, interpolated \
             values, a misprint, or more change in volatility than evidence.noise allows."
        ),
    ]
}

/// The sentence on whether there are two regimes.
fn regimes(answer: &Answer) -> String {
    let Some(factor) = answer.bayes_factor else {
        return "This saving rule cannot have two regimes, so their probability is 0.".to_owned();
    };
    if answer.mean_spell.is_none() {
        return "The model with two regimes cannot have produced these data, so their probability \
                is 0."
            .to_owned();
    }
    let subject = "two regimes, a lasting boom and a lasting slump";
    let strength = SCALE
        .iter()
        .find(|(least, _)| factor.max(1.0 / factor) >= *least);
    let finding = match strength {
        Some((_, strength)) if factor > 1.0 && !answer.has_recurred() => {
            format!("give {strength} evidence for {subject}, or else for a one-off shift in level")
        }
        Some((_, strength)) if factor > 1.0 => format!("give {strength} evidence for {subject}"),
        Some((_, strength)) => format!("give {strength} evidence against {subject}"),
        None => format!("cannot tell whether there are {subject}"),
    };
    format!(
        "These data {finding}: from even odds, the probability is {}.",
        chance_in_words(answer.two_regimes)
    )
}

/// A sentence on the Bayes factor and the sampling error, if the answer is a verdict.
pub(crate) fn precision(evidence: &Evidence) -> Option<String> {
    let answer = evidence.answer.as_ref().filter(|answer| answer.fits)?;
    Some(format!(
        "The Bayes factor for two regimes is {}, and their probability has a sampling error of {} \
         points.",
        bayes_factor(answer.bayes_factor?),
        fixed(100.0 * answer.error, 1)
    ))
}

pub(crate) fn bayes_factor(factor: f64) -> String {
    let limit = count(LARGEST_FACTOR as usize);
    if factor > LARGEST_FACTOR {
        format!("above {limit}")
    } else if factor < 1.0 / LARGEST_FACTOR {
        format!("below 1/{limit}")
    } else {
        rounded(factor, 2).to_string()
    }
}

/// Sentences on how often output would have switched between two regimes.
fn recurrence(answer: &Answer) -> Vec<String> {
    let Some(switches) = answer.switches else {
        return Vec::new();
    };
    let opening = format!("If there are two regimes, output {}", switched(switches));
    if answer.has_recurred() {
        return vec![format!("{opening}.")];
    }
    let mut sentences = vec![format!(
        "{opening}, so a one-off shift in level would look the same."
    )];
    if let Some(about_steady) = answer
        .switches_about_steady_trend
        .filter(|&count| count >= 2.0)
    {
        sentences.push(format!(
            "About a steady trend, which is the paper's, it {}.",
            switched(about_steady)
        ));
    }
    sentences
}

fn switched(median: f64) -> String {
    match median as usize {
        0 => "probably never switched between them".to_owned(),
        1 => "switched about once".to_owned(),
        2 => "switched about twice".to_owned(),
        times => format!("switched about {times} times"),
    }
}

/// The sentence on the most probable trend, if more than one has any probability.
fn trend(answer: &Answer) -> Option<String> {
    let possible = answer
        .trend
        .iter()
        .filter(|(_, probability)| **probability > 0.0);
    possible.clone().nth(1)?;
    let (trend, &probability) = possible.max_by(|left, right| left.1.total_cmp(right.1))?;
    let meaning = if *trend == TrendModel::Moving {
        ", which keeps part of each shock,"
    } else {
        ""
    };
    Some(format!(
        "Of the trends, {}{meaning} is the most probable, at {}.",
        trend.phrase(),
        chance_in_words(probability)
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn answer(changes: Value) -> Answer {
        let mut answer = json!({
            "two_regimes": 0.6,
            "error": 0.012,
            "bayes_factor": 1.5,
            "trend": { "steady": 0.03, "break": 0.1, "moving": 0.87 },
            "mean_spell": {
                "low": 29.3,
                "median": 500.0,
                "high": 1e6,
                "error": 2.2,
                "simulated": 0.3,
            },
            "switches": 1.0,
            "fits": true,
            "best": "moving_two",
            "residuals": { "scores": 0.5, "squares": 1e-5, "lags": 8 },
            "given_spell": 6.9,
            "given_is_table_1": true,
            "threshold": 0.016,
            "years": 36.0,
        });
        for (key, value) in changes.as_object().unwrap() {
            answer[key] = value.clone();
        }
        serde_json::from_value(answer).unwrap()
    }

    fn said(changes: Value) -> String {
        of_answer(&answer(changes), String::new()).join(" ")
    }

    #[test]
    fn runs_that_disagree_draw_a_warning_only_if_that_can_move_the_answer() {
        let models = |probability: f64, error: f64| -> Models {
            let model = |probability: f64, error: f64| {
                json!({ "trend": "break", "prior": 0.5, "log_evidence": probability.ln(),
                        "error": error, "probability": probability, "impossible_at": [] })
            };
            let models = json!({
                "break_two": model(probability, error),
                "break_linear": model(1.0 - probability, 0.05),
            });
            serde_json::from_value(models).unwrap()
        };
        let warning =
            |probability, error| unsettled(&models(probability, error), &answer(json!({})));
        assert!(
            warning(0.3, 0.4)
                .unwrap()
                .contains("disagree on \"Two regimes about a break in growth\", so")
        );
        let misfit = answer(json!({ "fits": false }));
        assert_eq!(unsettled(&models(0.3, 0.4), &misfit), None);
        assert!(warning(0.001, 3.0).is_some());
        assert!(warning(0.3, 1e3).is_some());
        assert_eq!(warning(0.3, 0.15), None);
        assert_eq!(warning(0.001, 0.4), None);
        assert_eq!(warning(0.999, 3.0), None);
    }

    #[test]
    fn each_point_of_the_answer_has_its_words() {
        for (changes, words) in [
            (
                json!({}),
                "cannot tell whether there are two regimes, a lasting",
            ),
            (json!({}), "from even odds, the probability is 60%."),
            (json!({}), "seldom found in only 36 years"),
            (
                json!({}),
                "switched about once, so a one-off shift in level would look the same",
            ),
            (
                json!({ "switches_about_steady_trend": 2.0 }),
                "which is the paper's, it switched about twice",
            ),
            (json!({}), "each shock, is the most probable, at 87%"),
            (json!({ "bayes_factor": 3.0 }), "positive evidence for two"),
            (
                json!({ "bayes_factor": 30.0 }),
                "or else for a one-off shift",
            ),
            (
                json!({ "bayes_factor": 30.0, "switches": 2.0 }),
                "slump: from even odds",
            ),
            (
                json!({ "bayes_factor": 0.04 }),
                "give strong evidence against two",
            ),
            (json!({ "bayes_factor": 1e300 }), "very strong evidence for"),
            (
                json!({ "bayes_factor": null }),
                "This saving rule cannot have two regimes",
            ),
            (
                json!({ "mean_spell": null }),
                "cannot have produced these data",
            ),
            (json!({ "switches": 5.0 }), "about 5 times."),
            (
                json!({ "best": "markov_switching" }),
                "are not the paper's regimes",
            ),
        ] {
            let text = said(changes);
            assert!(text.contains(words), "{text}");
        }
        assert!(!said(json!({ "years": 79.0 })).contains("seldom"));
        assert_eq!(bayes_factor(0.0), "below 1/10,000");
        let misfit = said(json!({ "fits": false, "two_regimes": 1.0 }));
        assert!(
            misfit.contains("whose size can be predicted") && !misfit.contains('%'),
            "{misfit}"
        );
    }
}
