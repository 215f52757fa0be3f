//! The estimators, against an independent NumPy computation.

mod common;

use common::*;
use solowell_detrend::{States, Trend};
use solowell_estimate::{
    Bounds, EstimateError, Held, Likelihood, Matching, Sample, Stop, VARIANCE_FLOOR,
};
use solowell_model::{Parameter, State, Theta};
use solowell_numerics::tasks::Silent;

#[test]
fn j_at_table_1_matches_the_reference() {
    let objective = Matching::default()
        .objective(&sample(144), &table_1(), 1)
        .unwrap();
    near(objective.j1, 0.00082955, 1e-8);
    near(objective.j2, 0.0091, 1e-3);
    near(objective.j3, 0.0279, 3e-4);
    near(objective.j4, 0.121, 2e-3);
}

#[test]
fn the_fit_beats_table_1_on_unseen_shocks_and_keeps_to_its_constraints() {
    let sample = sample(144);
    let mut matching = Matching::default();
    matching.starts = 2;
    matching.evaluations = 500;
    let fit = matching
        .fit(
            &sample,
            &fixing(&[Parameter::Alpha], &Theta::TABLE_1),
            &Theta::TABLE_1,
            1,
        )
        .unwrap();
    assert!(matching.objective(&sample, &fit.theta, 99).unwrap().total <= 0.045);
    assert_eq!(
        (fit.theta.alpha, fit.starts[0].from),
        (0.33, Theta::TABLE_1)
    );
    assert!(fit.starts.iter().all(|start| start.evaluations < 600));
    let states = States::reconstruct(&fit.theta, &sample.decomposition().cycle);
    assert!(
        states
            .p
            .iter()
            .all(|p| (0.001..=0.999).contains(&(p / fit.theta.eta())))
    );
}

#[test]
fn with_everything_fixed_the_fit_is_that_point_or_infeasible() {
    let mut matching = Matching::default();
    matching.starts = 1;
    matching.fresh_steps = 100_000;
    let fit = matching
        .fit(
            &sample(144),
            &fixing(&Parameter::ALL, &Theta::TABLE_1),
            &Theta::TABLE_1,
            1,
        )
        .unwrap();
    assert_eq!(
        (*fit.theta, fit.starts[0].stop, fit.starts[0].evaluations),
        (Theta::TABLE_1, Stop::Converged, 1)
    );
    let sluggish = Theta::TABLE_1.with(Parameter::Mu, 0.05);
    assert_eq!(
        matching
            .fit(
                &sample(144),
                &fixing(&Parameter::ALL, &sluggish),
                &sluggish,
                1
            )
            .unwrap_err(),
        EstimateError::Infeasible
    );
}

#[test]
fn the_maxima_reach_the_reference_and_2020_puts_them_on_the_floor() {
    let maximise = |n: usize, excluded: &[usize]| {
        Likelihood::new(&sample(n), 0.33, excluded)
            .unwrap()
            .maximise(&Bounds::default())
            .unwrap()
    };
    let before = maximise(120, &YEAR_2020);
    assert!(
        before.overall.value >= 446.74
            && before.overall.value < 447.0
            && before.overall.on_floor.is_empty()
    );
    near(
        Likelihood::new(&sample(120), 0.33, &[])
            .unwrap()
            .at(&before.overall.theta),
        before.overall.value,
        1e-9,
    );
    assert!(
        before
            .monostable
            .is_some_and(|fit| fit.value >= 446.57 && fit.theta.gamma_ratio() <= 1.0 + 1e-9)
    );
    let through = maximise(144, &[]);
    // Without the floor, the reference finds a spike of 474.0.
    assert!(
        (470.0..473.5).contains(&through.overall.value) && through.likelihood_ratio().is_some()
    );
    assert!(through.overall.on_floor.contains(&122));

    let model = through.overall.theta;
    let k = solowell_detrend::capital(&sample(144).decomposition().cycle, 0.33);
    let term = |n: usize| {
        let state = model.state_after([k[n - 3], k[n - 2], k[n - 1]]);
        let on_trend = model.forecast_sd(State::new(state.k, 1.0, 1.0));
        let sd = model
            .forecast_sd(state)
            .max(VARIANCE_FLOOR.sqrt() * on_trend);
        -((k[n] - model.forecast(state)) / sd).powi(2) / 2.0
            - (sd * std::f64::consts::TAU.sqrt()).ln()
            + (k[n] / 0.33).ln()
    };
    near((3..144).map(term).sum::<f64>(), through.overall.value, 1e-8);
}

#[test]
fn no_known_point_beats_the_fit_and_a_flat_objective_settles_nothing() {
    let sample = sample(144);
    let bounds = Bounds::default();
    let mut matching = Matching::default();
    matching.starts = 1;
    matching.evaluations = 150;
    matching.search_years = 2000;
    matching.fresh_steps = 500_000;
    let mut fit = matching.fit(&sample, &bounds, &Theta::TABLE_1, 1).unwrap();
    let first = fit.objective.total;
    matching
        .challenge(&mut fit, &sample, &bounds, &[], 1, &Silent)
        .unwrap();
    assert!(
        fit.objective.total < first
            && fit
                .profile
                .iter()
                .all(|held| held.objective.unwrap().total >= fit.objective.total)
    );
    assert_eq!(
        matching.objective(&sample, &fit.theta, 1).unwrap(),
        fit.objective
    );
    let flatness = fit.flatness();
    for held in &fit.profile {
        let is_near = held.objective.unwrap().total <= fit.objective.total + 0.01;
        assert!(!is_near || (flatness.low - 1e-9..=flatness.high + 1e-9).contains(&held.ratio));
    }
    let settles = |low, high| settles_between(&fit, low, high);
    assert!(settles(0.1, 0.75) && settles(1.25, 3.0) && !settles(0.1, 1.0) && !settles(0.75, 1.25));

    // A better point counts only inside the bounds.
    matching.evaluations = 10;
    for (bounds, wins) in [
        (bounds, true),
        (fixing(&[Parameter::Beta], &Theta::TABLE_1), false),
    ] {
        let mut poor = matching.fit(&sample, &bounds, &Theta::TABLE_1, 1).unwrap();
        matching
            .challenge(&mut poor, &sample, &bounds, &[fit.theta], 1, &Silent)
            .unwrap();
        assert!(
            (poor.objective.total <= fit.objective.total) == wins && bounds.contains(&poor.theta)
        );
    }
}

#[test]
fn under_hamiltons_filter_table_1_fits_its_own_data() {
    let levels: Vec<f64> = simulated(&table_1(), 2400)
        .ln_y()
        .iter()
        .map(|ln_y| ln_y.exp())
        .collect();
    let sample = Sample::new(&levels, Trend::Hamilton, 4).unwrap();
    let mut matching = Matching::default();
    let filtered = States::reconstruct(&table_1(), &sample.decomposition().cycle);
    assert!(filtered.p.iter().any(|&p| p < 0.0 || p > table_1().eta()));
    matching.starts = 1;
    matching.fresh_steps = 500_000;
    let fit = matching
        .fit(
            &sample,
            &fixing(&Parameter::ALL, &Theta::TABLE_1),
            &Theta::TABLE_1,
            1,
        )
        .unwrap();
    assert!(fit.objective.total < 0.1);
}

#[test]
fn an_excluded_year_does_not_return_through_hamiltons_lags() {
    let likelihood = |factor: f64| {
        let mut levels = gdp(144);
        levels[121] *= factor;
        Likelihood::new(
            &Sample::new(&levels, Trend::Hamilton, 4).unwrap(),
            0.33,
            &YEAR_2020,
        )
        .unwrap()
    };
    // A changed date moves the regression's coefficients a little, and the regressors that hold it
    // in full.
    let plain = likelihood(1.0);
    let changed = likelihood(0.95);
    let moved = |at: usize| 0.33 * (changed.k()[at] / plain.k()[at]).ln().abs() > 0.012;
    assert!(
        (0..plain.k().len())
            .filter(|&at| moved(at))
            .any(|at| at + 11 >= 128)
    );
    assert!(plain.targets().iter().all(|&n| !(n - 3..=n).any(moved)));
    assert_eq!(plain.terms(), 144 - 11 - 3 - 7 - 10);
}

#[test]
fn the_vector_likelihood_is_the_sum_of_the_scalar_terms_that_remain() {
    let model = table_1().with(Parameter::Sigma, 0.1).check().unwrap();
    let sample = simulated(&model, 700);
    let excluded = [0, 50, 51, 699];
    let k = solowell_detrend::capital(&sample.decomposition().cycle, 0.33);
    let term = |n: usize| {
        let state = model.state_after([k[n - 3], k[n - 2], k[n - 1]]);
        let z = (k[n] - model.forecast(state)) / model.forecast_sd(state);
        -z * z / 2.0 - (model.forecast_sd(state) * std::f64::consts::TAU.sqrt()).ln()
            + (k[n] / 0.33).ln()
    };
    let slow: f64 = (4..699).filter(|n| !(50..55).contains(n)).map(term).sum();
    near(
        Likelihood::new(&sample, 0.33, &excluded)
            .unwrap()
            .at(&model),
        slow,
        1e-8,
    );
}

#[test]
fn series_without_a_cycle_and_impossible_bounds_are_refused() {
    let refusal = |levels: Vec<f64>| Sample::new(&levels, Trend::Linear, 4).unwrap_err();
    assert_eq!(refusal(vec![5.0; 80]), EstimateError::Constant);
    assert_eq!(
        refusal((0..80).map(|n| 1.01f64.powi(n)).collect()),
        EstimateError::NoCycle
    );
    assert_eq!(refusal(gdp(39)), EstimateError::TooShort(39));
    assert!(matches!(
        Bounds::default().with(Parameter::Mu, 0.5, 0.2),
        Err(EstimateError::ReversedBounds { .. })
    ));
    assert!(matches!(
        Bounds::default().with(Parameter::S1, 0.99, 0.99),
        Err(EstimateError::SavingBounds { .. })
    ));
}

/// Returns whether J would settle the number of regimes if just these two values of γ/γ_c fitted
/// equally well.
fn settles_between(fit: &solowell_estimate::Fit, low: f64, high: f64) -> bool {
    let at = |ratio: f64| {
        fit.theta
            .with(Parameter::Gamma, ratio * fit.theta.gamma_c())
            .check()
            .unwrap()
    };
    let mut narrow = fit.clone();
    narrow.starts.clear();
    narrow.theta = at(low);
    narrow.profile = vec![Held {
        ratio: high,
        theta: Some(at(high)),
        objective: Some(fit.objective),
    }];
    narrow.settles_regimes()
}

#[test]
fn the_search_for_a_formula_finds_the_maxima_that_scoring_finds() {
    let saving = solowell_model::SavingSettings::new("1 + d*tanh(gamma*(k-1)/2)")
        .parse()
        .unwrap();
    let as_formula = Bounds::default().for_rule_of(&Theta::TABLE_1.with_saving(saving));
    let truth = Theta::TABLE_1
        .with(Parameter::Gamma, 15.0)
        .with(Parameter::Sigma, 0.05)
        .check()
        .unwrap();
    let ln_y = |n: usize| (0.005 * n as f64 + 0.01 * ((n * n) as f64).sin()).exp();
    let template = Sample::new(&Vec::from_iter((0..144).map(ln_y)), Trend::Linear, 4).unwrap();
    for index in 0..40 {
        let stream = solowell_numerics::tasks::Stream::new(5).nth(index);
        let sample = template.simulated(&truth, 1, stream).unwrap();
        let likelihood = Likelihood::new(&sample, 0.33, &[]).unwrap();
        let scored = likelihood.maximise(&Bounds::default()).unwrap();
        let searched = likelihood.maximise(&as_formula).unwrap();
        assert!(
            searched.overall.value > scored.overall.value - 0.02,
            "{index}"
        );
        assert!(
            searched.monostable.unwrap().value > scored.monostable.unwrap().value - 0.02,
            "{index}"
        );
    }
}
