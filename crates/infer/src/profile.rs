//! The best fit at each γ/γ_c, with everything else re-optimised.

use crate::Procedure;
use serde::{Deserialize, Serialize};
use solowell_estimate::{EstimateError, Likelihood, Matching, Maxima, Maximum};
use solowell_model::Theta;
use solowell_numerics::stats::sorted;
use solowell_numerics::tasks::map_tasks;

const RATIOS: [f64; 8] = [0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0];
/// The likelihood is cheap enough for a finer grid.
const MORE_RATIOS: [f64; 10] = [0.125, 0.375, 0.625, 0.875, 1.125, 1.375, 1.75, 2.25, 2.5, 2.75];

/// The value is `None` where the bounds exclude the ratio.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ProfilePoint {
    /// γ/γ_c.
    pub ratio: f64,
    /// The best log-likelihood or J found there.
    pub value: Option<f64>,
    /// Whether that fit owes its height to a vanishing variance.
    pub degenerate: bool,
}

/// The highest log-likelihood on a grid of γ/γ_c.
pub fn of_likelihood(procedure: Procedure, likelihood: &Likelihood, maxima: &Maxima) -> Vec<ProfilePoint> {
    let near: Vec<Theta> = maxima.monostable.iter().chain([&maxima.overall]).map(|fit| *fit.theta).collect();
    let best = Some(maxima.overall.theta.gamma_ratio()).filter(|ratio| (0.125..3.0).contains(ratio));
    let ratios = sorted(RATIOS.into_iter().chain(MORE_RATIOS).chain(best));
    let pass = |near: &[Theta]| {
        map_tasks(procedure.context.progress, "likelihood profile", ratios.len(), |index| {
            likelihood.at_ratio(&procedure.bounds, ratios[index], near)
        })
    };
    // A second pass from all the first one's ends keeps a local maximum from denting the curve.
    let ends: Vec<Theta> = pass(&near).iter().flatten().map(|fit| *fit.theta).collect();
    let point = |(&ratio, fit): (&f64, Option<Maximum>)| ProfilePoint {
        ratio,
        value: fit.as_ref().map(|fit| fit.value),
        degenerate: fit.is_some_and(|fit| fit.degenerate),
    };
    ratios.iter().zip(pass(&ends)).map(point).collect()
}

/// The lowest J on a grid of γ/γ_c, searched for from each of `starts`.
pub fn of_objective(
    procedure: Procedure,
    matching: &Matching,
    starts: &[Theta],
) -> Result<Vec<ProfilePoint>, EstimateError> {
    let Procedure { sample, bounds, context, .. } = procedure;
    let values = matching.profile(sample, &bounds, starts, &RATIOS, context.seed, context.progress)?;
    Ok(RATIOS.into_iter().zip(values).map(|(ratio, value)| ProfilePoint { ratio, value, degenerate: false }).collect())
}
