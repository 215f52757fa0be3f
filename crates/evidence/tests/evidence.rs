//! The five stories, against an independent NumPy and Numba computation and against their own
//! simulations.

use rand::RngExt;
use solowell_evidence::{
    BayesianModel, Evidence, EvidenceSettings, FIRST_PREDICTED, ModelKind, Noise, OutputSample,
    Quantity, SamplerRuns, evidence,
};
use solowell_model::Theta;
use solowell_montecarlo::Simulation;
use solowell_montecarlo::studies::Context;
use solowell_numerics::lanes::{LANES, Row, Width};
use solowell_numerics::smc::{self, Target};
use solowell_numerics::stats::{Moments, bisect};
use solowell_numerics::tasks::{Silent, Stream, map_tasks};

const ALPHA: f64 = 0.33;

fn logs(file: &str, from: &str, count: usize) -> Vec<f64> {
    let rows = file
        .lines()
        .skip_while(|line| !line.starts_with(from))
        .take(count);
    rows.map(|line| {
        line.rsplit(',')
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
            .ln()
    })
    .collect()
}

/// US real GDP from this year to the end of another, without 2020.
fn gdp(from: usize, to: usize) -> OutputSample {
    let ln_y = logs(
        include_str!("../../../data/GDPC1.csv"),
        &from.to_string(),
        4 * (to + 1 - from),
    );
    OutputSample::new(
        &ln_y,
        4,
        ALPHA,
        &[0, 1, 2, 3].map(|quarter| 4 * (2020 - from) + quarter),
    )
    .unwrap()
}

fn settings(noise: Noise) -> EvidenceSettings {
    let mut settings = EvidenceSettings::default();
    settings.noise = noise;
    settings
}

fn weigh(sample: &OutputSample, per_year: usize, settings: &EvidenceSettings) -> Evidence {
    evidence(
        Context {
            simulation: &Simulation::default(),
            per_year,
            seed: 1,
            progress: &Silent,
        },
        sample,
        settings,
    )
}

/// `None` where the story cannot have produced the data.
fn log_likelihood(model: &BayesianModel, parameters: &[f64]) -> Option<f64> {
    let fit = model.fit(
        &parameters
            .iter()
            .map(|&value| [value; LANES])
            .collect::<Vec<Row>>(),
    );
    (fit.shortfall[0] == 0.0).then_some(fit.log_likelihood[0])
}

#[test]
fn each_story_has_its_reference_value_at_a_point() {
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
            &BayesianModel::new(kind, &sample, &settings(noise)),
            &parameters,
        )
        .unwrap();
        assert!((got - want).abs() < 1e-6, "{kind:?}: {got}");
    }
}

/// Finds the shock that gives each observation by the story's plain equation, and changes
/// variables.
fn slow_log_likelihood(
    model: &BayesianModel,
    sample: &OutputSample,
    parameters: &[f64],
) -> Option<f64> {
    let tau = parameters[0];
    let nu = 1.0 / parameters[2];
    let drift = parameters[3];
    let ln_y = sample.ln_y();
    let mut sum = 0.0;
    for n in sample.terms() {
        let next = |shock: f64| model.next(sample, parameters, n, shock);
        let inside = (-200..=200)
            .map(|step| f64::from(step) * 0.005)
            .find(|&shock| next(shock).is_some())?;
        let shock = bisect(-50.0, 50.0, |shock| {
            next(shock).map_or(shock > inside, |y| y >= ln_y[n])
        });
        let slope = (next(shock + 1e-7)? - next(shock - 1e-7)?) / 2e-7;
        let scale = tau * (drift * (n as f64 / (ln_y.len() - 1) as f64 - 0.5)).exp();
        let peak = libm::lgamma(nu / 2.0 + 0.5)
            - libm::lgamma(nu / 2.0)
            - (nu * std::f64::consts::PI).ln() / 2.0;
        sum +=
            peak - (nu + 1.0) / 2.0 * ((shock / scale).powi(2) / nu).ln_1p() - (scale * slope).ln();
    }
    Some(sum)
}

#[test]
fn the_vector_likelihoods_are_the_densities_of_the_plain_equations() {
    let sample = gdp(2005, 2025);
    let mut generator = Stream::new(1).generator();
    let mut impossible = 0;
    for kind in ModelKind::ALL {
        let model = BayesianModel::new(kind, &sample, &settings(Noise::Robust));
        for _ in 0..12 {
            let parameters: Vec<f64> = model
                .priors()
                .iter()
                .map(|prior| prior.sample(&mut generator))
                .collect();
            match (
                log_likelihood(&model, &parameters),
                slow_log_likelihood(&model, &sample, &parameters),
            ) {
                (Some(fast), Some(slow)) => {
                    assert!((fast - slow).abs() < 1e-4, "{kind:?}: {fast} and {slow}")
                }
                (None, None) => impossible += 1,
                both => panic!("{kind:?}: {both:?}"),
            }
        }
    }
    assert!((1..12).contains(&impossible));
}

#[test]
fn the_log_evidences_and_the_posterior_are_the_references() {
    let annual = OutputSample::new(
        &logs(include_str!("../../../data/pwt_real_gdp.csv"), "1950", 70),
        1,
        ALPHA,
        &[],
    )
    .unwrap();
    for (sample, per_year, noise, logs, within, ratio) in [
        (
            gdp(1990, 2025),
            4,
            Noise::Robust,
            [504.27, 502.56, 503.20, 503.31, 506.68],
            0.85,
            [0.89, 1.21, 2.4],
        ),
        (
            gdp(1990, 2025),
            4,
            Noise::Normal,
            [498.92, 498.19, 499.47, 499.83, 503.60],
            0.68,
            [0.64, 1.11, 2.0],
        ),
        (
            gdp(1947, 2025),
            4,
            Noise::Robust,
            [1047.73, 1044.29, 1045.17, 1048.34, 1051.21],
            0.97,
            [1.02, 1.21, 1.6],
        ),
        (
            gdp(1947, 2025),
            4,
            Noise::Normal,
            [1027.29, 1026.99, 1011.71, 1013.66, 1016.07],
            0.57,
            [0.40, 1.09, 3.1],
        ),
        (
            annual,
            1,
            Noise::Robust,
            [160.60, 159.00, 158.57, 161.42, 160.60],
            0.83,
            [0.68, 1.53, 3.5],
        ),
    ] {
        let found = weigh(&sample, per_year, &settings(noise));
        for (weight, want) in found.weighing.stories.values().zip(logs) {
            assert!(
                (weight.log_evidence.unwrap() - want).abs() < 0.6 && weight.error.unwrap() < 0.25,
                "{weight:?}"
            );
        }
        assert!(
            (ModelKind::ALL
                .map(|kind| found.weighing.probability(kind))
                .iter()
                .sum::<f64>()
                - 1.0)
                .abs()
                < 1e-12
        );
        assert!((found.weighing.two_regimes_within_model.unwrap() - within).abs() < 0.07);
        let spread = found.posterior[&Quantity::GammaRatio];
        let draws = &found.draws[&Quantity::GammaRatio];
        for (got, want) in [spread.low, spread.median, spread.high]
            .into_iter()
            .zip(ratio)
        {
            assert!((got / want - 1.0).abs() < 0.17, "{spread:?}");
        }
        let above = draws.iter().filter(|&&ratio| ratio > 1.0).count() as f64 / draws.len() as f64;
        assert!((above - found.weighing.two_regimes_within_model.unwrap()).abs() < 0.002);
    }
}

#[test]
fn priors_narrowed_to_table_1_imply_its_dwell_times_and_its_trend() {
    let theta = Theta::TABLE_1;
    let mut settings = settings(Noise::Normal);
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
    let implied = weigh(&sample, 4, &settings).implied.unwrap();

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

#[test]
fn an_excluded_observation_moves_nothing_and_any_width_gives_the_same_bits() {
    let mut quick = settings(Noise::Robust);
    quick.particles = 64;
    quick.runs = 2;
    let mut ln_y = gdp(1990, 2001).ln_y().to_vec();
    let comparison = |ln_y: &[f64]| {
        SamplerRuns::of(
            &OutputSample::new(ln_y, 4, ALPHA, &[20]).unwrap(),
            &quick,
            0,
            Stream::new(1),
            &Silent,
        )
        .comparison()
    };
    let before = comparison(&ln_y);
    for width in Width::available() {
        width.limit();
        assert_eq!(format!("{before:?}"), format!("{:?}", comparison(&ln_y)));
    }
    ln_y[20] -= 2.0;
    for (before, after) in before
        .stories
        .values()
        .zip(comparison(&ln_y).stories.values())
    {
        assert!((before.log_evidence.unwrap() - after.log_evidence.unwrap()).abs() < 1e-6);
    }
}

/// The references integrate the trend's three coefficients in closed form, and the rest on a grid,
/// in NumPy.
#[test]
fn a_sharp_break_in_a_quiet_series_gets_its_whole_evidence() {
    for (noise, want) in [(0.001, 185.68), (0.0003, 222.71)] {
        let at = |n: f64| (0.01 * n - 0.04 * (n - 20.0).max(0.0)) / 4.0 + noise * (n * n).sin();
        let sample = OutputSample::new(
            &(0..40).map(f64::from).map(at).collect::<Vec<f64>>(),
            4,
            ALPHA,
            &[],
        )
        .unwrap();
        let model = BayesianModel::new(ModelKind::GrowthBreak, &sample, &settings(Noise::Normal));
        let runs = map_tasks(&Silent, "", 8, |run| {
            model.run(128, 0, Stream::new(1).nth(run))
        });
        let got = smc::Pooled::of(&runs).unwrap().log_evidence;
        assert!(
            (got - want).abs() < 0.4,
            "noise {noise}: {got} against {want}"
        );
    }
}

#[test]
fn a_jump_or_a_misprint_does_not_mislead_the_search_for_a_trend() {
    let sample = |fault: fn(f64) -> f64| {
        let ln_y: Vec<f64> = (0..80)
            .map(f64::from)
            .map(|n| 0.005 * n + 0.007 * (n * n).sin() + fault(n))
            .collect();
        OutputSample::new(&ln_y, 4, ALPHA, &[]).unwrap()
    };
    let jump = sample(|n| if n > 30.0 { 0.5 } else { 0.0 });
    let misprint = sample(|n| if n == 30.0 { 2.3 } else { 0.0 });
    let pooled = |run: &(dyn Fn(Stream) -> smc::Run + Sync)| {
        smc::Pooled::of(&map_tasks(&Silent, "", 8, |index| {
            run(Stream::new(1).nth(index))
        }))
        .unwrap()
    };
    for kind in [ModelKind::Stationary, ModelKind::GrowthBreak] {
        let model = BayesianModel::new(kind, &jump, &settings(Noise::Robust));
        let guided = pooled(&|stream| model.run(128, 0, stream));
        let plain = pooled(&|stream| smc::run(&model, 512, 0, stream));
        assert!(
            (guided.log_evidence - plain.log_evidence).abs() < 0.25,
            "{kind:?}: {guided:?} against {plain:?}"
        );

        let model = BayesianModel::new(kind, &misprint, &settings(Noise::Robust));
        let guided = pooled(&|stream| model.run(128, 0, stream));
        assert!(guided.error < 0.25, "{kind:?}: {guided:?}");
    }
}

/// Simulation-based calibration (Talts and others 2018): a truth drawn from the prior has a uniform
/// rank among the posterior draws that its own data give. So has its likelihood, which is more
/// searching.
fn calibrate(samples: usize, particles: usize) {
    let start = gdp(1990, 1999);
    for (kind, noise) in ModelKind::ALL
        .into_iter()
        .flat_map(|kind| [(kind, Noise::Robust), (kind, Noise::Normal)])
    {
        let settings = settings(noise);
        let stream = Stream::new(2).nth(kind as usize).nth(noise as usize);
        let ranks = map_tasks(&Silent, "", samples, |index| {
            let source = BayesianModel::new(kind, &start, &settings);
            let mut generator = stream.nth(index).generator();
            let (truth, sample) = loop {
                let truth: Vec<f64> = source
                    .priors()
                    .iter()
                    .map(|prior| prior.sample(&mut generator))
                    .collect();
                if let Some(sample) = source.simulate(
                    &truth,
                    FIRST_PREDICTED + 30,
                    Stream::new(generator.random()),
                ) {
                    break (truth, sample);
                }
            };
            let model = BayesianModel::new(kind, &sample, &settings);
            let run = model.run(particles, 40, stream.nth(index).named("run"));
            let with_fit = |draw: &[f64]| [draw, &[log_likelihood(&model, draw).unwrap()]].concat();
            let truth = with_fit(&truth);
            let draws: Vec<_> = run.draws().iter().map(|draw| with_fit(draw)).collect();
            let rank = |at: usize| {
                (draws.iter().filter(|draw| draw[at] < truth[at]).count() as f64 + 0.5) / 41.0
            };
            (0..truth.len()).map(rank).collect::<Vec<f64>>()
        });
        for at in 0..ranks[0].len() {
            let Moments { mean, sd, .. } =
                Moments::of(&ranks.iter().map(|ranks| ranks[at]).collect::<Vec<_>>(), 0);
            // A uniform has variance 1/12, and its squared deviations have variance 1/180.
            let scores = [
                (mean - 0.5) * 12f64.sqrt(),
                (sd * sd - 1.0 / 12.0) * 180f64.sqrt(),
            ];
            let worst = scores[0].abs().max(scores[1].abs()) * (samples as f64).sqrt();
            assert!(
                worst < 4.0,
                "{kind:?}, {noise:?}, parameter {at}: mean rank {mean}, deviation {sd}"
            );
        }
    }
}

#[test]
fn the_posterior_is_calibrated() {
    calibrate(100, LANES);
}

#[test]
#[ignore = "takes minutes"]
fn the_posterior_is_calibrated_on_many_samples() {
    // So many samples can see the bias of a run with 64 particles. The default pools 1,024.
    calibrate(3000, 256);
}
