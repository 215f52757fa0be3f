//! How far the answer rests on its assumptions, and what the method can detect.

use crate::document::{Cell, Section, headings, row};
use crate::sections::evidence::spell::{QUANTILE_HEADING, quantile_years, spell_years};
use crate::sections::evidence::verdict::Finding;
use crate::text::numbers::{chance, count, fixed, listing, percent, short};
use solowell_evidence::{Answer, CONFIDENT, Evidence, RegimeTrial, STRETCH, TrendModel, Variation};
use solowell_study::Findings;

/// Sentences on the range of the answer over the changed assumptions, if any were tried.
pub(crate) fn range_over_changes(evidence: &Evidence) -> Option<String> {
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
            ". The 5% quantile of their mean spell runs from {} to {} years",
            quantile_years(shortest),
            quantile_years(longest)
        );
    }
    if !misfits.is_empty() {
        sentence += &format!(". With {}, no model fits", listing(misfits));
    }
    Some(sentence + ".")
}

/// The answer under each change of assumption.
pub(crate) fn sensitivity(findings: &Findings) -> Option<Section> {
    let evidence = findings.evidence()?;
    let mut rows = vec![answer_row("None".to_owned(), evidence.answer.as_ref()?)];
    for variation in &evidence.sensitivity {
        let name = format!("With {}", variation.change.phrase());
        rows.extend(
            variation
                .answer
                .as_ref()
                .map(|answer| answer_row(name, answer)),
        );
    }
    if rows.len() == 1 {
        return None;
    }
    let mut section = Section::new("sensitivity", "Other assumptions");
    section.say_if(range_over_changes(evidence));
    let caption = format!(
        "The answer with one assumption changed: the probability of two regimes with its sampling \
         error in points, the 5% quantile of their mean spell in years, and the \
         probability of a moving trend. A wider or narrower prior has {} times or 1/{} of the \
         spread, as far as its limits allow; for persistence, the slowest cycle is {} times \
         slower or faster.",
        short(STRETCH),
        short(STRETCH),
        short(STRETCH * STRETCH)
    );
    let header = headings![
        "Change",
        "Finding",
        "Two regimes",
        "Error",
        QUANTILE_HEADING,
        "Moving trend"
    ];
    section.table("assumptions", caption, header, rows);
    Some(section)
}

fn answer_row(name: String, answer: &Answer) -> Vec<Cell> {
    let bound = answer.mean_spell.as_ref().map(|spell| spell.low);
    row![
        name,
        Finding::of(answer).label(),
        chance(answer.two_regimes),
        fixed(100.0 * answer.error, 1),
        quantile_years(bound),
        chance(answer.trend[&TrendModel::Moving])
    ]
}

/// How often two regimes are found on simulated samples.
pub(crate) fn trials(findings: &Findings) -> Option<Section> {
    let trials = &findings.evidence()?.regime_trials;
    let mut section = Section::new("trials", "What the method can see");
    let by_length = trials.chunk_by(|left, right| left.years == right.years);
    let sentences: Vec<String> = by_length.map(rates).collect();
    section.say(format!(
        "We simulate series whose truth is known, and count a claim of two regimes when they get \
         {} and the best model fits. {}",
        percent(CONFIDENT),
        sentences.join(" ")
    ));
    let rows = trials.iter().map(|trial| {
        row![
            format!(
                "{}{}",
                trial.truth,
                if trial.is_outside { " †" } else { "" }
            ),
            if trial.has_two_regimes { "yes" } else { "no" },
            trial.years,
            trial.samples,
            chance(trial.median_probability),
            trial.claimed,
            trial.denied,
            trial.no_verdict,
            quantile_years(trial.median_spell_bound),
            trial.given_spell_ruled_out,
            spell_years(trial.true_spell),
            fixed(trial.quantile_too_high.map(|count| count as f64), 0)
        ]
    });
    let caption = format!(
        "The method on simulated samples, with one small run of the sampler for each model. A \
         dagger marks a truth that is none of the models. After the median probability of two \
         regimes come the numbers of samples in which they get {} or more, {} or less, or no \
         verdict. Then come the median of the spell's quantile, in years; the number in which that \
         quantile exceeds the spell of the given parameters; the true mean spell, by simulation; \
         and the number in which the quantile exceeds that.",
        percent(CONFIDENT),
        percent(1.0 - CONFIDENT),
    );
    let header = headings![
        "Truth",
        "Two regimes",
        "Years",
        "Samples",
        "Median",
        "Claimed",
        "Denied",
        "No verdict",
        QUANTILE_HEADING,
        "Ruled out",
        "True spell",
        "Too high"
    ];
    section.table("regime_trials", caption, header, rows);
    (!trials.is_empty()).then_some(section)
}

/// A sentence on the claims of two regimes, over `trials` of one length.
fn rates(trials: &[RegimeTrial]) -> String {
    let out_of = |has_two_regimes: bool, counted: fn(&RegimeTrial) -> usize| {
        let chosen = || {
            trials
                .iter()
                .filter(|trial| trial.has_two_regimes == has_two_regimes)
        };
        let samples: usize = chosen().map(|trial| trial.samples).sum();
        format!(
            "{} of {}",
            count(chosen().map(counted).sum()),
            count(samples)
        )
    };
    let without_regimes = trials.iter().filter(|trial| !trial.has_two_regimes);
    let warned = match without_regimes
        .map(|trial| trial.claimed_without_recurrence)
        .sum()
    {
        0usize => String::new(),
        warned => format!(
            " ({} of these with a warning of a one-off shift)",
            count(warned)
        ),
    };
    format!(
        "With {} years, they are claimed in {} samples that have them, and in {} that do \
         not{warned}; they are wrongly denied in {}.",
        trials[0].years,
        out_of(true, |trial| trial.claimed),
        out_of(false, |trial| trial.claimed),
        out_of(true, |trial| trial.denied)
    )
}
