//! Stage 5: whether the data support two regimes, and how well the model does against its rivals.

use super::Inputs;
use crate::config::Method;
use crate::console::Console;
use anyhow::Result;
use solowell_detrend::States;
use solowell_estimate::inference::{bootstrap, curvature, diagnostics, outlook, profile, trials};
use solowell_estimate::rivals::{self, forecasts};
use solowell_model::Theta;
use solowell_report::findings::{Estimated, Inferred};

pub(crate) fn run(inputs: Inputs, estimated: &Estimated) -> Result<Inferred> {
    let Inputs { config, context, sample, detrended, .. } = inputs;
    let (settings, sets, excluded) = (&config.infer, [detrended.given, estimated.fitted], inputs.excluded());
    let procedure = inputs.procedure(&excluded)?;
    let outlook = sets.map(|model| model.map(|model| outlook::outlook(context, sample, &model)));
    // The estimate stage has noted why there is no likelihood.
    let Some(maxima) = estimated.likelihood.as_ref().map(|fit| &fit.maxima) else {
        return Ok(Inferred { outlook, ..Inferred::default() });
    };

    let likelihood = procedure.likelihood(sample)?;
    let maximum = Some(maxima.overall.theta).filter(|_| config.estimate.method != Method::Likelihood);
    let starts: Vec<Theta> = sets.iter().flatten().map(|model| **model).collect();
    let null = maxima.monostable.as_ref().filter(|fit| !fit.degenerate && settings.trials > 0);
    // The trials hold α, so their truth must have that α.
    let truth = detrended.given.filter(|given| given.sigma > 0.0 && given.alpha == procedure.alpha);
    let lengths = settings.power_lengths.iter().filter(|_| settings.trials > 0);
    Ok(Inferred {
        likelihood_profile: profile::of_likelihood(procedure, &likelihood, maxima),
        objective_profile: profile::of_objective(procedure, &config.estimate.matching, &starts)?,
        test: bootstrap::test(procedure, maxima, settings.replicates),
        intervals: bootstrap::intervals(procedure, maxima, settings.replicates),
        curvature: curvature::curvature(&likelihood, &procedure.bounds, &maxima.overall),
        diagnostics: [sets[0], sets[1], maximum]
            .map(|model| diagnostics::diagnostics(&likelihood, &States::reconstruct(&model?, &detrended.cycle))),
        rivals: rivals::in_sample(sample, &likelihood, &procedure.bounds, &maxima.overall),
        outlook,
        size: null.map(|null| trials::rejections(procedure, &null.theta, 1, settings.trials, "size")),
        power: lengths
            .filter_map(|&multiple| Some(trials::rejections(procedure, &truth?, multiple, settings.trials, "power")))
            .collect(),
        recovery: truth.filter(|_| settings.recovery_trials > 0).map(|truth| {
            [true, false].map(|known| {
                trials::recovery(procedure, &truth, settings.recovery_years, settings.recovery_trials, known)
            })
        }),
        out_of_sample: if settings.out_of_sample { forecasts::out_of_sample(procedure) } else { Vec::new() },
        notes: notes(
            settings.trials > 0 && null.is_none(),
            settings.trials + settings.recovery_trials > 0 && truth.is_none(),
        ),
    })
}

fn notes(lacks_null: bool, lacks_truth: bool) -> Vec<String> {
    let notes = [
        (lacks_null, "The test's size is not measured: there is no sound one-regime fit to draw samples from."),
        (
            lacks_truth,
            "Power and recovery are not measured: they need a given set with noise, and with the α that the \
             likelihood holds.",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect()
}

pub(crate) fn describe(inferred: &Inferred, console: &Console) {
    console.say(match inferred.test.as_ref().and_then(|test| Some((test, test.p_value?))) {
        Some((test, p)) => format!(
            "The test of one regime has p = {p:.3}, from {} replicates; {} more were degenerate or failed.",
            test.replicates.used,
            test.replicates.lost()
        ),
        None => "The test gives no verdict: the likelihood's maximum is degenerate or absent.".to_owned(),
    });
    console.notes(&inferred.notes);
}
