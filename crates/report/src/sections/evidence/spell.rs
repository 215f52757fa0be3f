//! The posterior of the mean spell if there are two regimes, and how little it can be trusted.

use crate::document::Section;
use crate::figure::{Axis, Figure, GREY, INK, Mark, Panel, RED};
use crate::text::numbers::{Number, chance, count, digits, fixed, percent, rounded};
use solowell_evidence::{
    Answer, CapitalAssumption, Evidence, LONGEST_MEASURED_YEARS, SpellPosterior,
};

/// The heading of a column of 5% quantiles.
pub(crate) const QUANTILE_HEADING: &str = "Spell, 5% quantile";
/// The caveat that goes with the 5% quantile wherever it is given.
pub(crate) const NO_BOUND: &str = "That quantile is no confidence bound. The priors put most of their \
                                   weight on long spells, so it often exceeds the true spell of a \
                                   quiet economy.";

pub(crate) fn section(evidence: &Evidence) -> Option<Section> {
    let answer = evidence.answer.as_ref().filter(|answer| answer.fits)?;
    let spell = answer.mean_spell.as_ref()?;
    let mut section = Section::new("spells", "How long would two regimes last?");
    section.say_all(quantile(evidence, spell));
    section.say_if(overshoots(evidence));
    section.say_all(method(answer, spell));
    let caption = "The probability that the spells of two regimes average no more than so many \
                   years, before and after the data.";
    section.figure(Figure::new("spells", caption, panel(answer, spell)).laid_out(1, 250.0));
    Some(section)
}

/// A mean spell in years to two significant digits, up to the longest that can be checked.
pub(crate) fn spell_years(years: impl Into<Option<f64>>) -> Number {
    Number::printed_by(years, up_to_the_longest)
}

/// A low quantile of the mean spell. It is rounded down, so that it never claims a longer spell.
pub(crate) fn quantile_years(years: impl Into<Option<f64>>) -> Number {
    Number::printed_by(years, |years| {
        let last_digit = libm::exp10(libm::log10(years).floor() - 1.0);
        up_to_the_longest((years / last_digit + 1e-9).floor() * last_digit)
    })
}

fn up_to_the_longest(years: f64) -> String {
    if years >= LONGEST_MEASURED_YEARS {
        format!("{}+", count(LONGEST_MEASURED_YEARS as usize))
    } else {
        rounded(years, 2).to_string()
    }
}

/// Whose spells the posterior's are set beside, as a possessive.
pub(crate) fn whose_spells(answer: &Answer) -> &'static str {
    if answer.given_is_table_1 {
        "the paper's"
    } else {
        "the given model's"
    }
}

/// The 5% quantile of the spell before the data, if that alone exceeds the given set's spell.
pub(crate) fn prior_quantile_beyond_given(answer: &Answer) -> Option<f64> {
    let prior_low = answer.mean_spell.as_ref()?.checks.as_ref()?.prior_low?;
    (prior_low > answer.given_spell?).then_some(prior_low)
}

/// Sentences on the 5% quantile, beside the prior's and over the assumptions.
fn quantile(evidence: &Evidence, spell: &SpellPosterior) -> Vec<String> {
    let mut sentences = vec![format!(
        "If there are two regimes, the 5% posterior quantile of their mean spell is {} years.",
        quantile_years(spell.low)
    )];
    let free = evidence
        .assumptions
        .iter()
        .filter(|row| row.capital == CapitalAssumption::Free);
    let quantiles = free.filter_map(|row| row.spell_quantile);
    if let Some((shortest, longest)) = quantiles
        .clone()
        .reduce(f64::min)
        .zip(quantiles.reduce(f64::max))
    {
        sentences.push(format!(
            "Over the assumptions about the trend, the shocks and the dates, it runs from {} to {} years.",
            quantile_years(shortest),
            quantile_years(longest)
        ));
    }
    let prior_low = spell.checks.as_ref().and_then(|checks| checks.prior_low);
    sentences.extend(
        prior_low.map(|years| format!("The priors alone give {} years.", quantile_years(years))),
    );
    sentences.push(NO_BOUND.to_owned());
    sentences
}

/// A paragraph on how often the quantile exceeded the true spell in the trials, at each length.
fn overshoots(evidence: &Evidence) -> Option<String> {
    let mut sentences = Vec::new();
    for trials in evidence
        .regime_trials
        .chunk_by(|left, right| left.years == right.years)
    {
        let out_of = |is_quiet: bool| {
            let known = trials
                .iter()
                .filter(|trial| trial.is_quiet == is_quiet && trial.quantile_too_high.is_some());
            let samples: usize = known.clone().map(|trial| trial.samples).sum();
            let too_high: usize = known.filter_map(|trial| trial.quantile_too_high).sum();
            (samples > 0).then(|| format!("{} of {}", count(too_high), count(samples)))
        };
        sentences.extend(out_of(true).zip(out_of(false)).map(|(quiet, others)| {
            format!(
                "On simulated samples of {} years, the quantile exceeded the true spell in {quiet} \
                 from quiet economies. From more volatile ones, it did in {others}.",
                trials[0].years
            )
        }));
    }
    (!sentences.is_empty())
        .then(|| sentences.join(" ") + " A 95% bound would do so once in twenty.")
}

/// Sentences on what a spell is, how it is computed, and how it compares with the given set's.
fn method(answer: &Answer, spell: &SpellPosterior) -> Vec<String> {
    let mut sentences = vec![format!(
        "A spell runs from one side of the trend to the other, and a swing of less than {}% of \
         output beyond the trend is not counted.",
        digits(100.0 * answer.threshold, 2)
    )];
    let Some(checks) = &spell.checks else {
        return sentences;
    };
    if let (Some(given), Some(before), Some(after)) = (
        answer.given_spell,
        checks.prior_as_short_as_given,
        spell.as_short_as_given,
    ) {
        sentences.push(format!(
            "By that measure, {} spells average {} years.",
            whose_spells(answer),
            spell_years(given)
        ));
        sentences.push(format!(
            "A mean spell as short as that has a probability of {} before the data, and {} after.",
            rarely(before),
            rarely(after)
        ));
    }
    sentences.push(if spell.simulated == 1.0 {
        "The formula for the spell cannot be trusted for these draws, so it is simulated."
            .to_owned()
    } else {
        format!(
            "The spell comes from a formula, except in {} of the draws, where that cannot be \
             trusted and it is simulated.",
            percent(spell.simulated)
        )
    });
    sentences.extend(checks.formula_over_simulation.map(|ratio| {
        format!(
            "On the draws with the shortest spells, the formula gives {} to {} times the \
             simulated value, nine times in ten.",
            fixed(ratio.low, 2),
            fixed(ratio.high, 2)
        )
    }));
    sentences
}

/// A share of draws as a probability. A share of 0 shows only that the probability is small.
fn rarely(share: f64) -> String {
    if share < 0.005 {
        "under 0.5%".to_owned()
    } else {
        chance(share).to_string()
    }
}

/// The distribution function of the mean spell before and after the data, beside the given set's
/// spell.
fn panel(answer: &Answer, spell: &SpellPosterior) -> Option<Panel> {
    let curve = &spell.checks.as_ref()?.curve;
    let is_shown = |years: &f64| (1.0..LONGEST_MEASURED_YEARS).contains(years);
    let given = answer.given_spell.filter(is_shown);
    let given_label = given.map(|years| format!("{} {}", whose_spells(answer), spell_years(years)));
    let prior = curve
        .iter()
        .filter_map(|point| Some((point.years, 100.0 * point.prior?)));
    let posterior = curve
        .iter()
        .map(|point| (point.years, 100.0 * point.posterior));
    let quantile = Some(spell.low).filter(is_shown).map(|years| (years, 5.0));
    let x = Axis::log("Mean spell, years").between(1.0, LONGEST_MEASURED_YEARS);
    let y = Axis::from("Cumulative probability, %").between(-2.0, 100.0);
    Some(
        Panel::new("", x, y)
            .line("posterior", INK, posterior)
            .with(Mark::Dashed, "prior", GREY, prior)
            .vertical(given_label.unwrap_or_default(), RED, given)
            .with(Mark::Dots, "5% quantile", INK, quantile),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantile_is_never_rounded_up() {
        let printed =
            [29.9, 30.0, 9.99, 0.3, 999.9, 1e3, 4e5].map(|years| quantile_years(years).to_string());
        assert_eq!(
            printed,
            ["29", "30", "9.9", "0.30", "990", "1,000+", "1,000+"]
        );
    }
}
