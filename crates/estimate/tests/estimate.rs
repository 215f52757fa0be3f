//! The estimators, against an independent NumPy computation.

mod common;

use common::*;
use solowell_detrend::{States, Trend};
use solowell_estimate::{Bounds, EstimateError, Likelihood, Matching, Sample, Stop};
use solowell_model::{Parameter, Theta};

#[test]
fn j_at_table_1_matches_the_reference() {
    let objective = Matching::default().objective(&sample(144), &table_1(), 1).unwrap();
    near(objective.j1, 0.00082955, 1e-8);
    near(objective.j2, 0.0091, 1e-3);
    near(objective.j3, 0.0279, 3e-4);
    near(objective.j4, 0.121, 2e-3);
}

#[test]
fn the_fit_beats_table_1_on_unseen_shocks_and_keeps_to_its_constraints() {
    let (sample, mut matching) = (sample(144), Matching::default());
    (matching.starts, matching.evaluations) = (2, 500);
    let fit = matching.fit(&sample, &fixing(&[Parameter::Alpha], &Theta::TABLE_1), &Theta::TABLE_1, 1).unwrap();
    assert!(matching.objective(&sample, &fit.theta, 99).unwrap().total <= 0.045);
    assert_eq!((fit.theta.alpha, fit.starts[0].from), (0.33, Theta::TABLE_1));
    assert!(fit.starts.iter().all(|start| start.evaluations < 600));
    let states = States::reconstruct(&fit.theta, &sample.decomposition().cycle);
    assert!(states.p.iter().all(|p| (0.001..=0.999).contains(&(p / fit.theta.eta()))));
}

#[test]
fn with_everything_fixed_the_fit_is_that_point_or_infeasible() {
    let mut matching = Matching::default();
    (matching.starts, matching.fresh_steps) = (1, 100_000);
    let fit = matching.fit(&sample(144), &fixing(&Parameter::ALL, &Theta::TABLE_1), &Theta::TABLE_1, 1).unwrap();
    assert_eq!((*fit.theta, fit.starts[0].stop, fit.starts[0].evaluations), (Theta::TABLE_1, Stop::Converged, 1));
    let sluggish = Theta::TABLE_1.with(Parameter::Mu, 0.05);
    assert_eq!(
        matching.fit(&sample(144), &fixing(&Parameter::ALL, &sluggish), &sluggish, 1).unwrap_err(),
        EstimateError::Infeasible
    );
}

#[test]
fn the_maxima_reach_the_reference_and_2020_makes_them_degenerate() {
    let maximise = |n: usize, excluded: &[usize]| {
        Likelihood::new(&sample(n), 0.33, excluded).unwrap().maximise(&Bounds::default()).unwrap()
    };
    let before = maximise(120, &YEAR_2020);
    assert!(before.overall.value >= 446.74 && before.overall.value < 447.0 && !before.overall.degenerate);
    assert!(before.monostable.is_some_and(|fit| fit.value >= 446.57 && fit.theta.gamma_ratio() <= 1.0 + 1e-9));
    let through = maximise(144, &[]);
    near(through.overall.value, 474.0, 0.1);
    assert!(through.overall.degenerate && through.likelihood_ratio().is_none());
    assert!(!maximise(144, &YEAR_2020).overall.degenerate);
}

#[test]
fn the_vector_likelihood_is_the_sum_of_the_scalar_terms_that_remain() {
    let model = table_1().with(Parameter::Sigma, 0.1).check().unwrap();
    let (sample, excluded) = (simulated(&model, 700), [0, 50, 51, 699]);
    let k = solowell_detrend::capital(&sample.decomposition().cycle, 0.33);
    let term = |n: usize| {
        let state = model.state_after([k[n - 3], k[n - 2], k[n - 1]]);
        let z = (k[n] - model.forecast(state)) / model.forecast_sd(state);
        -z * z / 2.0 - (model.forecast_sd(state) * std::f64::consts::TAU.sqrt()).ln() + (k[n] / 0.33).ln()
    };
    let slow: f64 = (4..699).filter(|n| !(50..55).contains(n)).map(term).sum();
    near(Likelihood::new(&sample, 0.33, &excluded).unwrap().at(&model), slow, 1e-8);
}

#[test]
fn series_without_a_cycle_and_impossible_bounds_are_refused() {
    let refusal = |levels: Vec<f64>| Sample::new(&levels, Trend::Linear, 4).unwrap_err();
    assert_eq!(refusal(vec![5.0; 80]), EstimateError::Constant);
    assert_eq!(refusal((0..80).map(|n| 1.01f64.powi(n)).collect()), EstimateError::NoCycle);
    assert_eq!(refusal(gdp(39)), EstimateError::TooShort(39));
    assert!(matches!(Bounds::default().with(Parameter::Mu, 0.5, 0.2), Err(EstimateError::ReversedBounds { .. })));
    assert!(matches!(Bounds::default().with(Parameter::S1, 0.99, 0.99), Err(EstimateError::SavingBounds { .. })));
}
