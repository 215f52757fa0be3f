//! Whether the data support two regimes: the likelihood, the profiles, the test and its power.

use crate::document::{Section, row};
use crate::figure::{Axis, BLUE, Figure, GREY, INK, Mark, Panel, RED};
use crate::numbers::{ABSENT, count, digits, fixed, listing, p_value, percent, short};
use crate::wording::Wording;
use solowell_estimate::Maximum;
use solowell_infer::bootstrap::{LEVEL, Replicates, Test};
use solowell_infer::profile::ProfilePoint;
use solowell_infer::trials::Rejections;
use solowell_study::stages::estimate::LikelihoodFit;
use solowell_study::stages::infer::Inferred;
use solowell_study::{Findings, Set};

/// The power that a study is usually designed to have.
const ADEQUATE_POWER: f64 = 0.8;

pub(super) fn section(findings: &Findings) -> Option<Section> {
    let fit = findings.estimated.likelihood.as_ref()?;
    let mut section = Section::new("regimes", "One regime or two?");
    let excluded = findings
        .excluded()
        .map(|dates| format!(" It leaves out every term that reads {dates}; the trend and J use the whole sample."));
    section.say(format!(
        "Three observations fix the model's state, so it has an exact likelihood, here with {} terms and α held at \
         {}.{}",
        fit.terms,
        short(fit.maxima.overall.theta.alpha),
        excluded.unwrap_or_default()
    ));
    maxima(findings, fit, &mut section);
    let Some(inferred) = &findings.inferred else {
        section.say("The test of one regime against two is switched off in this run: set infer.enabled to run it.");
        return Some(section);
    };
    section.figure(profiles(findings, inferred));
    if let Some(test) = &inferred.test {
        describe_test(test, &mut section);
    }
    power(findings, inferred, &mut section);
    Some(section)
}

pub(super) fn fate(replicates: &Replicates) -> String {
    format!(
        "Of {} replicates, {} are used, {} had a degenerate maximum and {} failed.",
        replicates.used + replicates.lost(),
        replicates.used,
        replicates.degenerate,
        replicates.failed
    )
}

fn maxima(findings: &Findings, fit: &LikelihoodFit, section: &mut Section) {
    let maximum = |name: &str, maximum: &Maximum| {
        let bounds = (!maximum.at_bounds.is_empty()).then(|| {
            format!("at the bounds of {}", listing(maximum.at_bounds.iter().map(|parameter| parameter.symbol())))
        });
        let notes: Vec<String> =
            maximum.degenerate.then(|| "degenerate".to_owned()).into_iter().chain(bounds).collect();
        row![name, fixed(maximum.value, 2), fixed(maximum.theta.gamma_ratio(), 2), notes.join("; ")]
    };
    let given = findings.detrended.given.map(|given| {
        row![
            findings.name(Set::Given),
            fixed(fit.given, 2),
            fixed(given.gamma_ratio(), 2),
            if fit.given.is_none() { "cannot have produced the data" } else { "" }
        ]
    });
    let rows = given
        .into_iter()
        .chain([maximum("Maximum", &fit.maxima.overall)])
        .chain(fit.maxima.monostable.iter().map(|best| maximum("Maximum with γ ≤ γ_c", best)));
    let caption = "The log-likelihood of log output. A maximum is degenerate if it puts an implied p at its limit, \
                   where the variance vanishes; no verdict is drawn from one.";
    section.table("likelihood", caption, row!["Parameters", "Log-likelihood", "γ/γ_c", "Note"], rows);
}

fn profiles(findings: &Findings, inferred: &Inferred) -> Figure {
    let points = |profile: &[ProfilePoint]| {
        profile.iter().filter_map(|point| Some((point.ratio, point.value?))).collect::<Vec<_>>()
    };
    let ends = |profile: &[ProfilePoint]| {
        points(profile)
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), point| (low.min(point.1), high.max(point.1)))
    };
    let given = findings.detrended.given.map(|given| given.gamma_ratio()).filter(|ratio| *ratio < 6.0);
    let panel = |title: &str, y: Axis, profile: &[ProfilePoint]| {
        let degenerate =
            profile.iter().filter(|point| point.degenerate).filter_map(|point| Some((point.ratio, point.value?)));
        Panel::new(title, Axis::from_zero("γ/γ_c"), y)
            .line("best fit", BLUE, points(profile))
            .with(Mark::Dots, " points", BLUE, points(profile))
            .with(Mark::Rings, "degenerate", INK, degenerate)
            .vertical("threshold", GREY, [1.0])
            .vertical(findings.name(Set::Given), RED, given)
    };
    let (likelihood, objective) = (ends(&inferred.likelihood_profile), ends(&inferred.objective_profile));
    let at_given = findings.estimated.evaluations.given.as_ref().map(|evaluation| evaluation.objective.total);
    let panels = [
        // Half the 95% point of a χ² with one degree of freedom.
        panel("Likelihood: higher is better", "Log-likelihood".into(), &inferred.likelihood_profile).horizontal(
            "1.92 below the peak",
            INK,
            [likelihood.1 - 1.92],
        ),
        panel("The paper's J: lower is better", Axis::from_zero("J"), &inferred.objective_profile).with(
            Mark::Dots,
            "J at the given set itself",
            RED,
            given.zip(at_given),
        ),
    ];
    let caption = format!(
        "The best fit at each γ/γ_c, with the other parameters re-optimised. Over this range the log-likelihood moves \
         by {}, where 1.92 is the usual mark of significance, and J lies between {} and {}.",
        fixed(likelihood.1 - likelihood.0, 2),
        fixed(objective.0, 3),
        fixed(objective.1, 3)
    );
    Figure::new("profiles", caption, panels)
}

fn describe_test(test: &Test, section: &mut Section) {
    section.say(format!(
        "The likelihood-ratio statistic for γ ≤ γ_c is {}. Samples are drawn from the best one-regime fit, and each \
         is detrended and fitted exactly as the data is. {} The p-value is {}; had the lost replicates all fallen on \
         one side, it would be between {} and {}.",
        fixed(test.statistic, 2),
        fate(&test.replicates),
        test.p_value.map_or("absent".to_owned(), p_value),
        p_value(test.p_value_range.low),
        p_value(test.p_value_range.high)
    ));
    let n = test.null_statistics.len() as f64;
    let steps =
        test.null_statistics.iter().enumerate().flat_map(|(rank, &statistic)| {
            [(statistic, 1.0 - rank as f64 / n), (statistic, 1.0 - (rank + 1) as f64 / n)]
        });
    let panel = Panel::new("", "Likelihood-ratio statistic", Axis::from_zero("Share at least as large"))
        .horizontal(format!("{} level", percent(LEVEL)), GREY, [LEVEL])
        .line("samples with one regime", BLUE, steps)
        .vertical("the data", RED, [test.statistic]);
    let caption = "The statistic when one regime is true. The test rejects if the data's line meets the curve below \
                   the level. A statistic of 0 means that the best fit has one regime.";
    section.figure(Figure::new("bootstrap", caption, [panel]).laid_out(1, 230.0));
}

fn power(findings: &Findings, inferred: &Inferred, section: &mut Section) {
    let line = |truth: &str, trial: &Rejections| {
        let error = trial.standard_error.map_or(ABSENT.to_owned(), |error| fixed(100.0 * error, 1));
        row![
            truth,
            short(trial.years),
            percent(trial.rate),
            error,
            percent(trial.rate_over_all),
            trial.replicates.used,
            trial.replicates.degenerate,
            trial.replicates.failed,
            trial.bootstrap.lost()
        ]
    };
    let rows = inferred
        .size
        .iter()
        .map(|trial| line("One regime (size)", trial))
        .chain(inferred.power.iter().map(|trial| line(findings.name(Set::Given), trial)));
    let header = row![
        "Truth",
        "Years",
        "Rejects",
        "S.e., points",
        "Rejects, of all",
        "Used",
        "Degenerate",
        "Failed",
        "Bootstraps lost"
    ];
    let caption = format!(
        "How often the test rejects at the {} level on simulated data: first among the samples that give a verdict, \
         then among all. Each sample adds one bootstrap replicate to a common critical value (Giacomini, Politis and \
         White 2013). \
         That value is noisy too, which the standard error leaves out.",
        percent(LEVEL)
    );
    section.table("power", caption, header, rows);
    if let Some(size) = inferred.size.as_ref().and_then(|size| size.rate) {
        section.say(format!(
            "When one regime is true, the test wrongly rejects it in {} of samples, against its nominal {}.",
            percent(size),
            percent(LEVEL)
        ));
    }
    let Some((first, last)) = inferred.power.first().zip(inferred.power.last()) else { return };
    let needed = match inferred.power.iter().find(|trial| trial.rate.is_some_and(|rate| rate >= ADEQUATE_POWER)) {
        Some(trial) => format!(
            "The first length tried at which that reaches {} is {} years.",
            percent(ADEQUATE_POWER),
            count(trial.years as usize)
        ),
        None => format!(
            "With {} years, the last length tried, it would do so in {}.",
            count(last.years as usize),
            percent(last.rate)
        ),
    };
    section.say(format!(
        "If the given set were true, the test would reject one regime in {} of samples of {} years. {needed}",
        percent(first.rate),
        digits(first.years, 2)
    ));
    let curve = |pick: fn(&Rejections) -> Option<f64>| {
        inferred.power.iter().filter_map(move |trial| Some((trial.years, 100.0 * pick(trial)?)))
    };
    let panel = Panel::new("", Axis::log("Years of data"), Axis::from("Rejections, %").between(0.0, 102.0))
        .horizontal(format!("{} power", percent(ADEQUATE_POWER)), GREY, [100.0 * ADEQUATE_POWER])
        .line("of samples with a verdict", BLUE, curve(|trial| trial.rate))
        .with(Mark::Dots, " points", BLUE, curve(|trial| trial.rate))
        .with(Mark::Dashed, "of all samples", RED, curve(|trial| trial.rate_over_all));
    section.figure(
        Figure::new(
            "power",
            "The power of the test if the given set were true. Read off how much data it would take.",
            [panel],
        )
        .laid_out(1, 250.0),
    );
}
