//! Whether the data support two regimes: the likelihood, the profiles, the test and its power.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREY, INK, Mark, Panel, RED};
use crate::sections::estimation::power::power;
use crate::text::numbers::{fixed, listing, p_value, percent, short};
use crate::text::wording::{
    Wording, at_bounds, floor_caveat, other_choice_of_dates, ratio_interval, spans,
};
use solowell_estimate::{Maximum, VARIANCE_FLOOR};
use solowell_infer::bootstrap::{LEVEL, Replicates, Test};
use solowell_infer::profile::{CUT, ProfilePoint};
use solowell_model::Model;
use solowell_study::stages::estimate::LikelihoodFit;
use solowell_study::stages::infer::Inferred;
use solowell_study::{Findings, Set};

/// The smallest γ/γ_c in the profile's figure.
const LEAST_RATIO_SHOWN: f64 = 0.1;
/// The profile's figure reaches at least this γ/γ_c, and otherwise ends soon after the interval
/// does.
const LEAST_RANGE_SHOWN: f64 = 3.0;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let fit = findings.estimated.likelihood.as_ref()?;
    let mut section = Section::new("regimes", "The test: one regime or two?");
    let echoes = spans(findings.data.series.first, &fit.echoes)
        .map(|dates| format!(", or {dates}, which the filter predicts from them"));
    let excluded = findings.excluded().map(|dates| {
        format!(
            " It leaves out every term that reads {dates}{}; the trend and J use the whole sample.",
            echoes.unwrap_or_default()
        )
    });
    section.say(format!(
        "Three observations fix the model's state, so it has an exact likelihood, here with {} \
         terms and α held at {}.{}",
        fit.terms,
        short(fit.maxima.overall.theta.alpha),
        excluded.unwrap_or_default()
    ));
    maxima(findings, fit, &mut section);
    let Some(inferred) = &findings.inferred else {
        section.say(
            "The test of one regime against two is switched off in this run: set infer.enabled to \
             run it.",
        );
        return Some(section);
    };
    if [&inferred.likelihood_profile, &inferred.objective_profile]
        .iter()
        .all(|profile| profile.iter().any(|point| point.value.is_some()))
        || findings.saving.is_none()
    {
        section.figure(profiles(findings, inferred));
    } else {
        section.say("There is no profile in γ/γ_c, since γ_c does not exist at the best fit.");
    }
    if let Some(test) = &inferred.test {
        describe_test(findings, test, &mut section);
    }
    power(findings, inferred, &mut section);
    Some(section)
}

/// The test's result, beside that on the other choice of dates.
pub(crate) fn headline(findings: &Findings) -> Option<String> {
    findings.inferred.as_ref().zip(findings.estimated.fitted)?;
    if findings.data.series.is_coarsely_rounded() {
        return Some(
            "The bootstrap test gives no verdict, since the series is rounded too coarsely."
                .to_owned(),
        );
    }
    let opening = format!(
        "Within {}, and taking the trend as known, a bootstrap test",
        findings.model()
    );
    let Some(p) = findings.p_value() else {
        return Some(
            "The bootstrap test gives no verdict, for want of a sound fit without two regimes."
                .to_owned(),
        );
    };
    let own = format!("{opening} {}", outcome(findings, p));
    let other = findings.inferred.as_ref()?.other_dates.as_ref();
    let Some((other, other_p)) = other.and_then(|other| Some((other, other.p_value?))) else {
        return Some(own + ".");
    };
    let own_dates = findings
        .excluded()
        .map_or("with all dates kept".to_owned(), |dates| {
            format!("without {dates}")
        });
    let caveat =
        floor_caveat(findings, &other.on_floor).map(|caveat| format!(", but that {caveat}"));
    Some(format!(
        "{own} {own_dates}. {} it {}{}.",
        other_choice_of_dates(findings, other),
        outcome(findings, other_p),
        caveat.unwrap_or_default()
    ))
}

/// What a test with the p-value `p` finds, as words to follow "the test".
fn outcome(findings: &Findings, p: f64) -> String {
    let fewer = findings.fewer_regimes().trim_end_matches(" regime");
    let finding = if p <= LEVEL {
        "favours two regimes over"
    } else {
        "cannot tell two regimes from"
    };
    format!("{finding} {fewer} (p-value {})", p_value(p))
}

pub(crate) fn summary(findings: &Findings) -> Option<String> {
    let mut sentences = vec![headline(findings)?];
    if let Some(test) = &findings.inferred.as_ref()?.test
        && findings
            .p_value()
            .is_some_and(|p| p <= LEVEL && test.p_value_range.high > LEVEL)
    {
        sentences.push(format!(
            "This sets aside {} replicates that gave no statistic; had they all exceeded it, the \
             p-value would be {}.",
            test.replicates.lost(),
            p_value(test.p_value_range.high)
        ));
    }
    if findings.inferred.as_ref()?.other_dates.is_none() {
        sentences.extend(
            findings
                .excluded()
                .map(|dates| format!("The likelihood leaves out {dates}.")),
        );
    }
    sentences.extend(on_floor(findings));
    Some(sentences.join(" "))
}

/// A sentence on how many replicates gave a statistic.
pub(crate) fn replicates_used(replicates: &Replicates) -> String {
    match replicates.lost() {
        0 if replicates.used == 1 => "The one replicate is used.".to_owned(),
        0 => format!("All {} replicates are used.", replicates.used),
        lost => format!(
            "Of {} replicates, {lost} gave no sound fit and are set aside.",
            replicates.used + lost
        ),
    }
}

/// A sentence that names the dates on the variance floor, in either maximum.
fn on_floor(findings: &Findings) -> Option<String> {
    let maxima = &findings.estimated.likelihood.as_ref()?.maxima;
    let dates = spans(findings.detrended.first, &maxima.on_floor())?;
    Some(format!(
        "The fit puts the variance on its floor after {dates}, so the test leans on what happened \
         then."
    ))
}

fn maxima(findings: &Findings, fit: &LikelihoodFit, section: &mut Section) {
    let maximum = |name: &str, maximum: &Maximum| {
        let binding = at_bounds(&maximum.at_bounds, Some(&maximum.theta));
        let bounds =
            (!binding.is_empty()).then(|| format!("at the bounds of {}", listing(binding)));
        let floor = spans(findings.detrended.first, &maximum.on_floor)
            .map(|dates| format!("on the floor in {dates}"));
        let degenerate = maximum
            .degenerate
            .then(|| "degenerate: a variance vanishes".to_owned());
        let notes: Vec<String> = [degenerate, bounds, floor].into_iter().flatten().collect();
        row![
            name,
            fixed(maximum.value, 2),
            fixed(maximum.theta.gamma_ratio(), 2),
            notes.join("; ")
        ]
    };
    let given = findings.detrended.given.map(|given| {
        row![
            findings.name(Set::Given),
            fixed(fit.given, 2),
            fixed(given.gamma_ratio(), 2),
            if fit.given.is_none() {
                "cannot have produced the data"
            } else {
                ""
            }
        ]
    });
    let rows = given
        .into_iter()
        .chain([maximum("Maximum", &fit.maxima.overall)])
        .chain(
            fit.maxima
                .monostable
                .iter()
                .map(|best| maximum(&format!("Maximum with {}", null_hypothesis(findings)), best)),
        );
    let of = if findings.detrended.is_filter {
        "the filtered cycle"
    } else {
        "log output"
    };
    let caption = format!(
        "The log-likelihood of {of}. The variance vanishes as the implied p nears its limits, so \
         in a search it counts as at least {} of its value on trend. Otherwise one date could \
         decide the maximum.",
        percent(VARIANCE_FLOOR)
    );
    section.table(
        "likelihood",
        caption,
        headings!["Parameters", "Log-likelihood", "γ/γ_c", "Note"],
        rows,
    );
}

fn null_hypothesis(findings: &Findings) -> &'static str {
    if findings.saving.is_some() {
        findings.fewer_regimes()
    } else {
        "γ ≤ γ_c"
    }
}

fn profiles(findings: &Findings, inferred: &Inferred) -> Figure {
    let points = |profile: &[ProfilePoint]| {
        profile
            .iter()
            .filter_map(|point| Some((point.ratio, point.value?)))
            .collect::<Vec<_>>()
    };
    let ends = |profile: &[ProfilePoint]| {
        points(profile)
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), point| {
                (low.min(point.1), high.max(point.1))
            })
    };
    let given = findings
        .detrended
        .given
        .map(|given| given.gamma_ratio())
        .filter(|ratio| *ratio < 6.0);
    let panel = |title: &str, x: Axis, y: Axis, profile: &[ProfilePoint]| {
        let degenerate = profile
            .iter()
            .filter(|point| point.degenerate)
            .filter_map(|point| Some((point.ratio, point.value?)));
        Panel::new(title, x, y)
            .line("best fit", BLUE, points(profile))
            .with(Mark::Dots, " points", BLUE, points(profile))
            .with(Mark::Rings, "degenerate", INK, degenerate)
            .vertical("threshold", GREY, [1.0])
            .vertical(findings.name(Set::Given), RED, given)
    };
    let likelihood = ends(&inferred.likelihood_profile);
    let objective = ends(&inferred.objective_profile);
    let end = inferred
        .intervals
        .as_ref()
        .and_then(|intervals| intervals.gamma_ratio.high)
        .unwrap_or(0.0);
    let ratios = LEAST_RATIO_SHOWN..=LEAST_RANGE_SHOWN.max(1.4 * end);
    let shown: Vec<ProfilePoint> = inferred
        .likelihood_profile
        .iter()
        .filter(|point| ratios.contains(&point.ratio))
        .copied()
        .collect();
    let at_given = findings
        .estimated
        .evaluations
        .given
        .as_ref()
        .map(|evaluation| evaluation.objective.total);
    let panels = [
        panel(
            "Likelihood: higher is better",
            Axis::log("γ/γ_c"),
            "Log-likelihood".into(),
            &shown,
        )
        .horizontal("1.92 below the peak", INK, [likelihood.1 - CUT]),
        panel(
            "The paper's J: lower is better",
            Axis::from_zero("γ/γ_c"),
            Axis::from_zero("J"),
            &inferred.objective_profile,
        )
        .with(
            Mark::Dots,
            "J at the given parameters",
            RED,
            given.zip(at_given),
        ),
    ];
    let caption = format!(
        "The best fit at each γ/γ_c, with the other parameters re-optimised. Values whose \
         log-likelihood is above the level line are not ruled out. {} Over the range shown, J \
         lies between {} and {}.",
        inferred
            .intervals
            .as_ref()
            .map(ratio_interval)
            .unwrap_or_default(),
        fixed(objective.0, 3),
        fixed(objective.1, 3)
    );
    Figure::new("profiles", caption, panels)
}

fn describe_test(findings: &Findings, test: &Test, section: &mut Section) {
    let is_widened =
        |null: &Model| findings.saving.is_none() || (null.gamma_ratio() - 1.0).abs() < 1e-9;
    let null = match test.null.filter(is_widened) {
        Some(null) => format!(
            "the most persistent one-regime model that the data allow, with γ/γ_c = {} and d = {}",
            fixed(null.gamma_ratio(), 2),
            fixed(null.reach(), 2)
        ),
        None => format!("the best fit with {}", findings.fewer_regimes()),
    };
    let low = p_value(test.p_value_range.low).to_string();
    let high = p_value(test.p_value_range.high).to_string();
    let is_uncertain = test.statistic > 0.0 && low != high;
    let range = if is_uncertain {
        format!("; had the lost replicates counted, it would be between {low} and {high}")
    } else {
        String::new()
    };
    section.say(format!(
        "The likelihood-ratio statistic for {} is {}. Samples are drawn from {null}, and each is \
         detrended and fitted exactly as the data is. {} The p-value is {}{range}.",
        null_hypothesis(findings),
        fixed(test.statistic, 2),
        replicates_used(&test.replicates),
        test.p_value
            .map_or("absent".to_owned(), |p| p_value(p).to_string())
    ));
    let n = test.null_statistics.len() as f64;
    let steps = test
        .null_statistics
        .iter()
        .enumerate()
        .flat_map(|(rank, &statistic)| {
            [
                (statistic, 1.0 - rank as f64 / n),
                (statistic, 1.0 - (rank + 1) as f64 / n),
            ]
        });
    let panel = Panel::new(
        "",
        "Likelihood-ratio statistic",
        Axis::from_zero("Share at least as large"),
    )
    .horizontal(format!("{} level", percent(LEVEL)), GREY, [LEVEL])
    .line(
        format!("samples with {}", findings.fewer_regimes()),
        BLUE,
        steps,
    )
    .vertical("the data", RED, [test.statistic]);
    let caption = "The statistic when there are not two regimes. The test rejects if the data's \
                   line meets the curve below the level. A statistic of 0 means that the best fit \
                   does not have two.";
    section.figure(Figure::new("bootstrap", caption, [panel]).laid_out(1, 230.0));
}
