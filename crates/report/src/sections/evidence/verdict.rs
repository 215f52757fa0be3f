//! The answer for one series in two or three sentences, on the scale of `docs/evidence.md`.

use crate::text::numbers::{Number, chance, count, fixed, listing, p_value, rounded};
use solowell_evidence::{
    Answer, Evidence, FamilyKind, LONGEST_MEASURED_YEARS, MISFIT_LEVEL, SpellPosterior, TrendModel,
    Variation,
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

/// The answer, in words that a non-specialist can repeat.
pub fn verdict(evidence: &Evidence) -> String {
    sentences(evidence).join(" ")
}

/// The answer in two or three sentences. A run that version 0.1 stored has none.
pub(crate) fn sentences(evidence: &Evidence) -> Vec<String> {
    match &evidence.answer {
        Some(answer) => of_answer(answer),
        None if evidence.models.is_empty() => Vec::new(),
        None => vec![
            "No model can have produced these data, so there is no verdict on regimes.".to_owned(),
        ],
    }
}

pub(crate) fn of_answer(answer: &Answer) -> Vec<String> {
    if !answer.fits {
        return misfit(answer);
    }
    let mut sentences = vec![regimes(answer)];
    sentences.extend(
        answer
            .mean_spell
            .as_ref()
            .map(|spell| spells(answer, spell)),
    );
    sentences.push(trend_and_fit(answer));
    sentences
}

fn misfit(answer: &Answer) -> Vec<String> {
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
        None if answer.years <= SHORT_SAMPLE_YEARS => format!(
            "cannot tell whether there are {subject}, as is to be expected of only {} years",
            fixed(answer.years, 0)
        ),
        None => format!("cannot tell whether there are {subject}"),
    };
    format!(
        "These data {finding}: from even odds, the probability is {} (Bayes factor {}; sampling \
         error {} points).",
        chance(answer.two_regimes),
        bayes_factor(factor),
        fixed(100.0 * answer.error, 1)
    )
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

/// A mean spell in years to two significant digits, up to the longest that can be checked.
pub(crate) fn spell_years(years: impl Into<Option<f64>>) -> Number {
    Number::printed_by(years, |years| {
        if years >= LONGEST_MEASURED_YEARS {
            format!("{}+", count(LONGEST_MEASURED_YEARS as usize))
        } else {
            rounded(years, 2).to_string()
        }
    })
}

/// Whose spells the posterior's are set beside, as a possessive.
pub(crate) fn whose_spells(answer: &Answer) -> &'static str {
    if answer.given_is_table_1 {
        "the paper's"
    } else {
        "the given model's"
    }
}

/// The lower bound on the spell before the data, if that alone rules out the given set's spell.
pub(crate) fn prior_bound_beyond_given(answer: &Answer) -> Option<f64> {
    let prior_low = answer.mean_spell.as_ref()?.checks.as_ref()?.prior_low?;
    (prior_low > answer.given_spell?).then_some(prior_low)
}

/// The sentence on how long two regimes would last, and whether they recurred.
fn spells(answer: &Answer, spell: &SpellPosterior) -> String {
    let error = match spell.error.filter(|_| spell.low < LONGEST_MEASURED_YEARS) {
        Some(error) => format!(" (sampling error {})", rounded(error, 1)),
        None => String::new(),
    };
    let bound = format!(
        "{} years{error}",
        spell_years(spell.low).to_string().trim_end_matches('+')
    );
    let whose = whose_spells(answer);
    let mut sentence =
        format!("If there are two, their spells very probably average more than {bound}");
    if let Some(given) = answer.given_spell {
        let given_years = spell_years(given);
        sentence += &if spell.low > given {
            format!(", where {whose} average {given_years}")
        } else {
            format!(", which allows {whose} {given_years}")
        };
    }
    if let Some(prior_low) =
        prior_bound_beyond_given(answer).filter(|_| answer.allows_given_spell() == Some(false))
    {
        sentence += &format!(
            ", though the priors alone already give a bound of {}",
            spell_years(prior_low)
        );
    }
    match answer.switches {
        Some(_) if !answer.has_recurred() => {
            sentence
                + "; and they did not recur in the sample, so a one-off shift in level would look \
                   the same."
        }
        Some(switches) => format!(
            "{sentence}; output switched between them about {} times in the sample.",
            fixed(switches, 0)
        ),
        None => sentence + ".",
    }
}

/// The sentence on the trend, and on the most probable model.
fn trend_and_fit(answer: &Answer) -> String {
    let mut trends: Vec<(TrendModel, f64)> = answer
        .trend
        .iter()
        .map(|(&trend, &probability)| (trend, probability))
        .collect();
    trends.retain(|(_, probability)| *probability > 0.0);
    trends.sort_by(|left, right| right.1.total_cmp(&left.1));
    let trend = match trends[..] {
        [(only, _)] => format!("Only {} has any probability", only.phrase()),
        _ => {
            let shares = trends.iter().map(|(trend, probability)| {
                format!("{} for {}", chance(*probability), trend.phrase())
            });
            format!("The probability is {}", listing(shares))
        }
    };
    let best = if answer.best.family().kind == FamilyKind::MarkovSwitching {
        "the best model, which passes a test of its errors, is Markov switching in growth, whose \
         recessions are not the paper's regimes"
    } else {
        "the best model passes a test of its errors"
    };
    format!("{trend}; {best}.")
}

/// A sentence on the range of the answer over the changed assumptions, if any were tried.
pub(crate) fn sensitivity(evidence: &Evidence) -> Option<String> {
    let answer_of =
        |variation: &Variation| Some((variation.change.phrase(), variation.answer.clone()?));
    let mut answers: Vec<(&str, Answer)> =
        evidence.sensitivity.iter().filter_map(answer_of).collect();
    let changes = answers.len();
    answers.push(("the usual assumptions", evidence.answer.clone()?));
    let misfits: Vec<&str> = answers
        .iter()
        .filter(|(_, answer)| !answer.fits)
        .map(|(name, _)| *name)
        .collect();
    answers.retain(|(_, answer)| answer.fits);
    answers.sort_by(|left, right| left.1.two_regimes.total_cmp(&right.1.two_regimes));
    let (lowest, highest) = answers
        .first()
        .zip(answers.last())
        .filter(|_| changes > 0)?;

    let mut sentence = format!(
        "Over {changes} {} of assumption, the probability of two regimes runs from {} with {} to \
         {} with {}",
        if changes == 1 { "change" } else { "changes" },
        chance(lowest.1.two_regimes),
        lowest.0,
        chance(highest.1.two_regimes),
        highest.0
    );
    let bounds = || {
        answers
            .iter()
            .filter_map(|(_, answer)| Some(answer.mean_spell.as_ref()?.low))
    };
    if let Some((shortest, longest)) = bounds().reduce(f64::min).zip(bounds().reduce(f64::max)) {
        sentence += &format!(
            ", and the bound on their spells from {} to {} years",
            spell_years(shortest),
            spell_years(longest)
        );
    }
    if !misfits.is_empty() {
        sentence += &format!("; with {}, no model fits", listing(misfits));
    }
    Some(sentence + ".")
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn said(changes: Value) -> String {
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
        of_answer(&serde_json::from_value(answer).unwrap()).join(" ")
    }

    #[test]
    fn each_point_of_the_answer_has_its_words() {
        let spell = |low: f64, prior_low: f64| {
            let checks = json!({ "prior_low": prior_low, "curve": [] });
            json!({
                "mean_spell": {
                    "low": low,
                    "median": 1e6,
                    "high": 1e6,
                    "simulated": 0.0,
                    "checks": checks,
                },
            })
        };
        for (changes, words) in [
            (
                json!({}),
                "expected of only 36 years: from even odds, the probability is 60%",
            ),
            (
                json!({}),
                "more than 29 years (sampling error 2), where the paper's average 6.9;",
            ),
            (json!({}), "a one-off shift in level would look the same"),
            (
                json!({}),
                "87% for a moving trend, 10% for a break in growth and 3% for a steady",
            ),
            (json!({ "years": 79.0 }), "a lasting slump: from even odds"),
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
                json!({ "bayes_factor": 0.0 }),
                "Bayes factor below 1/10,000",
            ),
            (
                json!({ "bayes_factor": null }),
                "This saving rule cannot have two regimes",
            ),
            (
                json!({ "mean_spell": null }),
                "cannot have produced these data",
            ),
            (json!({ "switches": 5.0 }), "about 5 times"),
            (
                json!({ "best": "markov_switching" }),
                "are not the paper's regimes",
            ),
            (spell(5.0, 13.0), "5.0 years, which allows the paper's 6.9;"),
            (
                spell(16.0, 13.0),
                "the priors alone already give a bound of 13",
            ),
            (
                spell(4e5, 5.0),
                "more than 1,000 years, where the paper's average 6.9;",
            ),
        ] {
            let text = said(changes);
            assert!(text.contains(words), "{text}");
        }
        let misfit = said(json!({ "fits": false, "two_regimes": 1.0 }));
        assert!(
            misfit.contains("whose size can be predicted") && !misfit.contains('%'),
            "{misfit}"
        );
    }
}
