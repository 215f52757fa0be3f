//! Each model's likelihood, in its plain form and in lanes.

use crate::{ALPHA, flat_priors, gdp, model_named, settings};
use solowell_evidence::{BayesianModel, ModelId, ModelKind, Noise, OutputSample};
use solowell_model::{SavingSettings, Theta};
use solowell_numerics::lanes::{LANES, Row};
use solowell_numerics::smc::Target;
use solowell_numerics::stats::{Moments, bisect};
use solowell_numerics::tasks::Stream;
use std::f64::consts::{PI, TAU};

const NOISES: [Noise; 3] = [Noise::Normal, Noise::Robust, Noise::Clustered];

/// The log-likelihood in lanes, or `None` where the model cannot have produced the data.
fn log_likelihood(model: &BayesianModel, parameters: &[f64]) -> Option<f64> {
    let rows: Vec<Row> = parameters.iter().map(|&value| [value; LANES]).collect();
    let fit = model.fit(&rows);
    (fit.violation[0] == 0.0).then_some(fit.log_likelihood[0])
}

/// The parameters at which the reference values were computed.
fn reference_point(id: ModelId, model: &BayesianModel) -> Vec<f64> {
    let has_cycle = id.family().cycle.is_some();
    let value = |name: &String| match name.as_str() {
        "tau" => 0.005,
        "growth" => 0.026,
        "cycle" => -0.04,
        "tails" => 0.2,
        "drift" => -0.5,
        "clustering" => 0.1,
        "cluster_years" => 3.0,
        "gamma_ratio" => 1.2,
        "d" => 0.15,
        "saving" => 0.3,
        "mu" => 0.4,
        "beta" => 0.5,
        "a" => 1.1,
        "one_minus_r1" => 0.02,
        "r1" => 0.3,
        "r2" if has_cycle => -0.3,
        "r2" => 0.2,
        "break_size" => -0.01,
        "break_date" => 0.6,
        "permanent_share" => 0.5,
        "growth_gain" => 0.05,
        "recession_gap" => 0.04,
        "expansion_years" => 6.0,
        "recession_years" => 1.5,
        other => panic!("{other} has no reference value"),
    };
    model.parameter_names().iter().map(value).collect()
}

#[test]
fn each_model_has_its_reference_value_at_a_point() {
    let sample = gdp(1990, 2025);
    for (key, noise, want) in [
        ("steady_two", Noise::Robust, 509.883913),
        ("steady_linear", Noise::Robust, 509.533400),
        ("break_two", Noise::Robust, 509.823166),
        ("break_linear", Noise::Robust, 509.771651),
        ("moving_two", Noise::Robust, 510.161975),
        ("moving_linear", Noise::Robust, 513.113612),
        ("moving_two", Noise::Clustered, 513.842297),
        ("unit_root", Noise::Robust, 513.523003),
        ("markov_switching", Noise::Robust, 504.773619),
        ("markov_switching", Noise::Clustered, 506.461276),
    ] {
        let model = BayesianModel::new(model_named(key), &sample, &settings(noise));
        let point = reference_point(model_named(key), &model);
        for got in [model.log_likelihood(&point), log_likelihood(&model, &point)] {
            assert!(
                (got.unwrap() - want).abs() < 1e-6,
                "{key}, {noise:?}: {got:?}"
            );
        }
    }
}

#[test]
fn the_five_models_keep_their_order_of_parameters_and_their_reference_values() {
    let sample = gdp(1990, 2019);
    let theta = Theta::TABLE_1;
    let line = [
        ALPHA * theta.mu * theta.beta * theta.sigma * (theta.eta() - 1.0).sqrt(),
        0.0246244840948,
    ];
    let map = [
        -0.0322192287588,
        theta.gamma_ratio(),
        theta.reach(),
        1.0 / theta.eta(),
        theta.mu,
        theta.beta,
        theta.a,
    ];
    let shared = [0.005, 0.024];
    let robust = [0.2, -0.5];
    for (kind, noise, parameters, want) in [
        (
            ModelKind::TwoRegimes,
            Noise::Normal,
            [&line[..], &map].concat(),
            361.809421,
        ),
        (
            ModelKind::TwoRegimes,
            Noise::Robust,
            [&line[..], &robust, &map].concat(),
            355.963511,
        ),
        (
            ModelKind::UnitRoot,
            Noise::Robust,
            [shared, robust, [0.4, 0.2]].concat(),
            450.185077,
        ),
        (
            ModelKind::Stationary,
            Noise::Robust,
            [&shared[..], &robust, &[-0.04, 0.98, -0.3]].concat(),
            449.423026,
        ),
        (
            ModelKind::GrowthBreak,
            Noise::Robust,
            [&shared[..], &robust, &[-0.04, 0.98, -0.3, -0.01, 0.6]].concat(),
            439.462177,
        ),
    ] {
        let got = log_likelihood(
            &BayesianModel::new(kind, &sample, &flat_priors(noise)),
            &parameters,
        )
        .unwrap();
        assert!((got - want).abs() < 1e-6, "{kind:?}: {got}");
    }
}

#[test]
fn the_likelihood_in_lanes_is_the_plain_one_under_every_noise_and_a_rule_of_ones_own() {
    let policy = SavingSettings::new("1 + d*tanh(gamma*(k+dk-1)/2) - phi*(s-1)").with(
        "phi",
        0.2,
        Some((0.0, 0.5)),
    );
    let mut generator = Stream::new(1).generator();
    let mut impossible = 0;
    for sample in [
        gdp(2005, 2025),
        gdp(2005, 2025).with_saving(policy.parse().unwrap()),
    ] {
        for (id, noise) in ModelId::all().flat_map(|id| NOISES.map(|noise| (id, noise))) {
            let model = BayesianModel::new(id, &sample, &settings(noise));
            let draws: [Vec<f64>; LANES] =
                std::array::from_fn(|_| model.draw_from_prior(&mut generator));
            let rows: Vec<Row> = (0..draws[0].len())
                .map(|at| draws.each_ref().map(|draw| draw[at]))
                .collect();
            let fit = model.fit(&rows);
            let mut compared = 0;
            for (lane, draw) in draws.iter().enumerate() {
                let plain = model.log_likelihood(draw);
                assert_eq!(
                    plain.is_some(),
                    fit.violation[lane] == 0.0,
                    "{id:?} {draw:?}"
                );
                impossible += usize::from(plain.is_none());
                // An unstable trend gives errors beyond those that the lanes tell apart.
                if let Some(plain) = plain.filter(|&plain| plain > -2e3) {
                    let fast = fit.log_likelihood[lane];
                    assert!(
                        (fast - plain).abs() < 1e-5,
                        "{id:?}, {noise:?}: {fast} and {plain}"
                    );
                    compared += 1;
                }
            }
            assert!(compared >= 3, "{id:?}, {noise:?}");
        }
    }
    assert!(impossible > 0);
}

/// Finds the error that gives each observation by the model's forward equation, and changes
/// variables. The noise is clustered, and starts with τ, g, 1/ν, λ, κ and D.
fn density_of_the_simulator(
    model: &BayesianModel,
    sample: &OutputSample,
    parameters: &[f64],
) -> f64 {
    let [tau, _, tails, drift, clustering, years] = *parameters.first_chunk().unwrap();
    let nu = 1.0 / tails;
    let peak = libm::lgamma(nu / 2.0 + 0.5) - libm::lgamma(nu / 2.0) - (nu * PI).ln() / 2.0;
    let ln_y = sample.ln_y();
    let mut log_volatility = 0.0;
    let mut sum = 0.0;
    for n in 0..ln_y.len() {
        let mut score = 0.0;
        if sample.terms().any(|term| term == n) {
            let next = |error: f64| model.next(sample, parameters, n, error);
            let error = bisect(-0.1, 0.1, |error| {
                next(error).map_or(error > 0.0, |y| y >= ln_y[n])
            });
            let slope = (next(error + 1e-6).unwrap() - next(error - 1e-6).unwrap()) / 2e-6;
            let position = n as f64 / (ln_y.len() - 1) as f64 - 0.5;
            let scale = tau * (drift * position + log_volatility).exp();
            let square = (error / scale).powi(2);
            sum += peak - (nu + 1.0) / 2.0 * (square / nu).ln_1p() - (scale * slope).ln();
            score = (nu + 1.0) * square / (nu + square) - 1.0;
        }
        log_volatility = (-0.25 / years).exp() * log_volatility + clustering * score;
    }
    sum
}

#[test]
fn each_likelihood_is_the_density_of_its_models_simulator() {
    let sample = gdp(2014, 2025);
    for id in ModelId::all().filter(|id| id.key() != "markov_switching") {
        let model = BayesianModel::new(id, &sample, &settings(Noise::Clustered));
        let point = reference_point(id, &model);
        let slow = density_of_the_simulator(&model, &sample, &point);
        let plain = model.log_likelihood(&point).unwrap();
        assert!((plain - slow).abs() < 1e-5, "{id:?}: {plain} and {slow}");
    }
}

/// The score of a correct likelihood has mean 0 over the samples that its model simulates.
#[test]
fn the_score_of_each_parameter_has_mean_zero_on_the_models_own_samples() {
    let start = gdp(1990, 1999);
    let settings = settings(Noise::Clustered);
    for id in ModelId::all() {
        let source = BayesianModel::new(id, &start, &settings);
        let point = reference_point(id, &source);
        let samples: Vec<OutputSample> = (0..200)
            .filter_map(|seed| source.simulate(&point, 40, Stream::new(seed)))
            .collect();
        for (at, name) in source.parameter_names().iter().enumerate() {
            let score = |sample: &OutputSample| {
                let model = BayesianModel::new(id, sample, &settings);
                let mut moved = point.clone();
                moved[at] *= 1.0 + 1e-5;
                (model.log_likelihood(&moved).unwrap() - model.log_likelihood(&point).unwrap())
                    / 1e-5
            };
            let Moments { mean, sd, .. } =
                Moments::of(&Vec::from_iter(samples.iter().map(score)), 0);
            assert!(
                mean.abs() < 4.0 * sd / (samples.len() as f64).sqrt(),
                "{id:?}, {name}: {mean} ± {sd}"
            );
        }
    }
}

#[test]
fn hamiltons_filter_agrees_with_the_backward_recursion() {
    let sample = gdp(1990, 1999);
    let id = model_named("markov_switching");
    let model = BayesianModel::new(id, &sample, &settings(Noise::Normal));
    let entry = 1.0 - (-0.25f64 / 6.0).exp();
    let exit = 1.0 - (-0.25f64 / 1.5).exp();
    let ergodic = entry / (entry + exit);
    let excess = |n: usize| sample.ln_y()[n] - sample.ln_y()[n - 1] - 0.026 / 4.0;
    let density = |n: usize, state: usize| {
        let mean = 0.24 * excess(n - 1) + 0.2 * excess(n - 2) + (ergodic - state as f64) * 0.01;
        (-0.5 * ((excess(n) - mean) / 0.005).powi(2)).exp() / (0.005 * TAU.sqrt())
    };
    // The backward recursion sums over the same paths as the filter does, in the opposite order.
    let mut after = [1.0, 1.0];
    for n in (3..40).rev() {
        let from = |to: [f64; 2]| {
            (0..2)
                .map(|state| to[state] * density(n, state) * after[state])
                .sum()
        };
        after = [from([1.0 - entry, entry]), from([exit, 1.0 - exit])];
    }
    let total: f64 = (1.0 - ergodic) * after[0] + ergodic * after[1];
    assert!(
        (model.log_likelihood(&reference_point(id, &model)).unwrap() - total.ln()).abs() < 1e-9
    );
}
