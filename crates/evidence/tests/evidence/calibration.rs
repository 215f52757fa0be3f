//! Simulation-based calibration (Talts and others 2018): a truth drawn from the prior has a uniform
//! rank among the posterior draws that its own data give. So has its likelihood, which is more
//! searching.

use crate::{gdp, settings};
use rand::RngExt;
use solowell_evidence::{BayesianModel, FIRST_PREDICTED, ModelId, Noise};

use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};

const DRAWS: usize = 40;

/// The rank of each true parameter, and of the true likelihood, on one simulated sample.
fn ranks(id: ModelId, noise: Noise, stream: Stream) -> Vec<f64> {
    let start = gdp(1990, 1999);
    let source = BayesianModel::new(id, &start, &settings(noise));
    let mut generator = stream.generator();
    let (truth, sample) = loop {
        let truth = source.draw_from_prior(&mut generator);
        let stream = Stream::new(generator.random());
        if let Some(sample) = source.simulate(&truth, FIRST_PREDICTED + 30, stream) {
            break (truth, sample);
        }
    };
    let model = BayesianModel::new(id, &sample, &settings(noise));
    let run = model.run(settings(noise).particles, DRAWS, stream.named("run"));
    let with_likelihood = |draw: &[f64]| [draw, &[model.log_likelihood(draw).unwrap()]].concat();
    let truth = with_likelihood(&truth);
    let draws: Vec<_> = run
        .draws()
        .iter()
        .map(|draw| with_likelihood(draw))
        .collect();
    let rank = |at: usize| {
        let below = draws.iter().filter(|draw| draw[at] < truth[at]).count();
        (below as f64 + 0.5) / (DRAWS + 1) as f64
    };
    (0..truth.len()).map(rank).collect()
}

/// Checks the ranks on this many `samples`, and returns the mean rank of the likelihood.
fn calibrate(id: ModelId, noise: Noise, samples: usize) -> f64 {
    let stream = Stream::new(2).named(id.key()).nth(noise as usize);
    let ranks = map_tasks(&Silent, "", samples, |index| {
        ranks(id, noise, stream.nth(index))
    });
    for at in 0..ranks[0].len() {
        let Moments { mean, sd, .. } =
            Moments::of(&Vec::from_iter(ranks.iter().map(|ranks| ranks[at])), 0);
        // A uniform has variance 1/12, and its squared deviations have variance 1/180.
        let mean_score = (mean - 0.5) * 12f64.sqrt();
        let variance_score = (sd * sd - 1.0 / 12.0) * 180f64.sqrt();
        let worst = mean_score.abs().max(variance_score.abs()) * (samples as f64).sqrt();
        assert!(
            worst < 4.0,
            "{id:?}, {noise:?}, parameter {at}: mean rank {mean}, deviation {sd}"
        );
    }
    ranks.iter().filter_map(|ranks| ranks.last()).sum::<f64>() / samples as f64
}

/// The noises take turns, so that each trend and each cycle meets the clustered one and another.
#[test]
fn the_posterior_is_calibrated() {
    let noises = [
        Noise::Clustered,
        Noise::Robust,
        Noise::Clustered,
        Noise::Normal,
    ];
    for (id, noise) in ModelId::all().zip(noises.into_iter().cycle()) {
        calibrate(id, noise, 200);
    }
}

#[test]
#[ignore = "takes some minutes"]
fn the_posterior_is_calibrated_on_many_samples() {
    for id in ModelId::all() {
        let ranks = [Noise::Clustered, Noise::Robust, Noise::Normal]
            .map(|noise| calibrate(id, noise, 1000));
        let mean = ranks.iter().sum::<f64>() / 3.0;
        println!(
            "{}: the likelihood's mean rank is {mean:.3}, from {ranks:.3?}",
            id.key()
        );
    }
}
