//! What the posterior implies, and what becomes of series that the models cannot describe.

use crate::{ALPHA, compare, flat_priors, gdp, settings};
use serde_json::json;
use solowell_evidence::{Evidence, Noise, OutputSample, TrendModel};
use solowell_model::Theta;
use solowell_montecarlo::Simulation;

#[test]
fn priors_narrowed_to_table_1_imply_its_dwell_times_and_its_trend() {
    let theta = Theta::TABLE_1;
    let mut settings = flat_priors(Noise::Normal);
    settings.trends = vec![TrendModel::Steady];
    let priors = &mut settings.priors;
    let about = |value: f64| (value - 1e-6, value + 1e-6);
    priors.tau.median =
        2.0 * ALPHA * theta.mu * theta.beta * theta.sigma * (theta.eta() - 1.0).sqrt();
    priors.tau.log_sd = 1e-6;
    priors.gamma_ratio_log_sd = 1e-6;
    priors.growth.mean = 0.0246;
    priors.growth.sd = 1e-6;
    priors.cycle.mean = -0.03;
    priors.cycle.sd = 1e-6;
    priors.d = about(theta.reach());
    priors.saving = about(1.0 / theta.eta());
    priors.mu = about(theta.mu);
    priors.beta = about(theta.beta);
    priors.a = about(theta.a);
    let sample = gdp(1990, 2019);
    let implied = compare(&sample, 4, &settings).implied.unwrap();

    let at_threshold = theta
        .with(solowell_model::Parameter::Gamma, theta.gamma_c())
        .check()
        .unwrap();
    let long_run =
        Simulation::default().run(&solowell_montecarlo::Kernel::new(&at_threshold), 4, 2);
    assert!(
        (implied.median_dwell.lower.median.unwrap()
            - long_run.dwell.lower.all_paths.median.unwrap())
        .abs()
            <= 0.25
    );
    assert!(implied.modes.two < 0.02 && implied.modes.one > 0.5);
    let trend = |n: usize| sample.ln_y()[2] + 0.03 + 0.0246 * (n as f64 - 2.0) / 4.0;
    assert!((implied.trend[119].median.ln() - trend(119)).abs() < 1e-4);
    for (n, &lower) in implied.lower_regime.iter().enumerate() {
        let k = ((sample.ln_y()[n] - trend(n)) / ALPHA).exp();
        assert!(
            (k > 0.949 || lower == 1.0) && (k < 1.051 || lower == 0.0),
            "{n}"
        );
    }
    assert!((implied.outlook.fan[19].median.ln() - trend(139)).abs() < 0.01);
}

/// JSON stores a number that is not finite as null, which does not read back as a number.
#[test]
fn a_series_that_overflows_a_model_gets_finite_results_that_can_be_stored() {
    let mut quick = settings(Noise::Clustered);
    quick.particles = 64;
    quick.runs = 2;
    quick.assumptions = true;
    let faults: [fn(f64) -> f64; 3] = [
        |n| if n == 20.0 { 600.0 } else { 0.0 },
        |n| 300.0 * (n * 2.0).sin(),
        |n| if n == 39.0 { -600.0 } else { 0.0 },
    ];
    for fault in faults {
        let ln_y: Vec<f64> = (0..40)
            .map(f64::from)
            .map(|n| 0.005 * n + 0.007 * (n * n).sin() + fault(n))
            .collect();
        let found = compare(&OutputSample::new(&ln_y, 4, ALPHA, &[]).unwrap(), 4, &quick);
        let stored: Evidence = serde_json::from_value(json!(found)).unwrap();
        assert!((stored.models.probability_of(|_| true) - 1.0).abs() < 1e-9);
        assert_eq!(stored.answer.unwrap().two_regimes, 0.0);
    }
}
