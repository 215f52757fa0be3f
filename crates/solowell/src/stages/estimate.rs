//! Stage 3: the fitted set, by the paper's objective or by the likelihood.

use super::{Inputs, detrend};
use crate::config::Method;
use crate::console::Console;
use crate::folder::Files;
use anyhow::{Context, Result};
use solowell_estimate::inference::Procedure;
use solowell_estimate::{Bounds, EstimateError, Likelihood};
use solowell_model::{Model, Parameter, Theta};
use solowell_report::findings::{Estimated, LikelihoodFit};

/// Table 1 is printed to two decimals.
const ROUNDING: f64 = 0.005;

pub(crate) fn run(inputs: Inputs, files: &mut Files) -> Result<Estimated> {
    let Inputs { config, context, sample, detrended, .. } = inputs;
    let matching = &config.estimate.matching;
    let evaluate = |model: Option<Model>| {
        let evaluation =
            model.map(|model| matching.evaluate(sample, &config.kernel(&model, config.model.variant), context.seed));
        evaluation.transpose().context("estimate.lag_years")
    };
    let at_given = evaluate(detrended.given)?;
    let mut estimated = if config.estimate.enabled { fit(inputs)? } else { Estimated::default() };
    estimated.evaluations = [at_given, evaluate(estimated.fitted)?];
    estimated.states = estimated
        .fitted
        .map(|model| detrend::states(&model, &detrended.cycle, detrended.first, "tables/states_fitted.parquet", files))
        .transpose()?;
    Ok(estimated)
}

fn fit(inputs: Inputs) -> Result<Estimated> {
    let Inputs { config, context, sample, detrended, .. } = inputs;
    let (excluded, matching) = (inputs.excluded(), &config.estimate.matching);
    let procedure = inputs.procedure(&excluded)?;
    let likelihood = likelihood(procedure, detrended.given);
    let mut fixed: Vec<Parameter> = Parameter::ALL
        .into_iter()
        .filter(|&parameter| procedure.bounds.range(parameter).0 == procedure.bounds.range(parameter).1)
        .collect();

    if config.estimate.method == Method::Likelihood {
        let likelihood = likelihood.context("the likelihood has no maximum")?;
        let best = likelihood.maxima.overall.clone();
        fixed.extend((!fixed.contains(&Parameter::Alpha)).then_some(Parameter::Alpha));
        return Ok(Estimated {
            fitted: Some(best.theta),
            at_bounds: best.at_bounds,
            fixed,
            likelihood: Some(likelihood),
            ..Estimated::default()
        });
    }
    let start = detrended.given.map_or(config.model.theta, |given| *given);
    let search = matching
        .fit_reporting(sample, &procedure.bounds, &start, context.seed, context.progress)
        .context("J has no minimum")?;
    Ok(Estimated {
        fitted: Some(search.theta),
        at_bounds: search.at_bounds.clone(),
        fixed,
        search: Some(search),
        objective_within_rounding: (start == Theta::TABLE_1).then(|| best_within_rounding(inputs)).flatten(),
        notes: likelihood.as_ref().err().map(|error| format!("There is no likelihood: {error}.")).into_iter().collect(),
        likelihood: likelihood.ok(),
        ..Estimated::default()
    })
}

fn likelihood(procedure: Procedure, given: Option<Model>) -> Result<LikelihoodFit, EstimateError> {
    let likelihood = procedure.likelihood(procedure.sample)?;
    Ok(LikelihoodFit {
        terms: likelihood.terms(),
        excluded: procedure.excluded.to_vec(),
        given: given
            .and_then(|given| Likelihood::new(procedure.sample, given.alpha, procedure.excluded).ok()?.at(&given)),
        maxima: likelihood.maximise(&procedure.bounds)?,
    })
}

fn best_within_rounding(Inputs { config, context, sample, .. }: Inputs) -> Option<f64> {
    let around = |bounds: Bounds, parameter: Parameter| {
        bounds.with(parameter, Theta::TABLE_1.get(parameter) - ROUNDING, Theta::TABLE_1.get(parameter) + ROUNDING)
    };
    let bounds = Parameter::ALL.into_iter().try_fold(Bounds::default(), around).ok()?;
    let mut matching = config.estimate.matching.clone();
    (matching.starts, matching.evaluations) = (2, matching.evaluations / 3 + 1);
    Some(matching.fit(sample, &bounds, &Theta::TABLE_1, context.seed).ok()?.objective.total)
}

pub(crate) fn describe(estimated: &Estimated, console: &Console) {
    let values =
        |model: Model| Parameter::ALL.map(|parameter| format!("{parameter} = {:.5}", model.get(parameter))).join(", ");
    console.say(
        estimated
            .fitted
            .map_or("Estimation is switched off.".to_owned(), |model| format!("Fitted: {}.", values(model))),
    );
    if !estimated.at_bounds.is_empty() {
        console.say(format!(
            "At a bound: {}.",
            estimated.at_bounds.iter().map(Parameter::to_string).collect::<Vec<String>>().join(", ")
        ));
    }
    for (name, evaluation) in ["given", "fitted"].into_iter().zip(&estimated.evaluations) {
        evaluation
            .iter()
            .for_each(|evaluation| console.say(format!("J at the {name} set: {:.4}.", evaluation.objective.total)));
    }
    console.notes(&estimated.notes);
}
