//! The models against an independent NumPy and Numba computation, against their own simulators, and
//! against closed forms.

mod calibration;
mod likelihoods;
mod marginal_likelihoods;
mod posterior;
mod precision;

use solowell_evidence::{Evidence, EvidenceSettings, ModelId, Noise, OutputSample, evidence};
use solowell_montecarlo::Simulation;
use solowell_montecarlo::studies::Context;
use solowell_numerics::tasks::Silent;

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
        include_str!("../../../../data/GDPC1.csv"),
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

/// Annual US real GDP from 1950 to 2019.
fn annual_gdp() -> OutputSample {
    let ln_y = logs(
        include_str!("../../../../data/pwt_real_gdp.csv"),
        "1950",
        70,
    );
    OutputSample::new(&ln_y, 1, ALPHA, &[]).unwrap()
}

/// The default settings with this `noise`, and without the table of assumptions.
fn settings(noise: Noise) -> EvidenceSettings {
    let mut settings = EvidenceSettings::default();
    settings.noise = noise;
    settings.assumptions = false;
    settings
}

/// The settings with the flat priors on persistence that version 0.1 had.
fn flat_priors(noise: Noise) -> EvidenceSettings {
    let mut settings = settings(noise);
    settings.priors.mu = (0.01, 1.0);
    settings.priors.cycle_r1 = (0.0, 1.0);
    settings
}

fn model_named(key: &str) -> ModelId {
    ModelId::named(key).unwrap()
}

fn compare(sample: &OutputSample, per_year: usize, settings: &EvidenceSettings) -> Evidence {
    let context = Context {
        simulation: &Simulation::default(),
        per_year,
        seed: 1,
        progress: &Silent,
    };
    evidence(context, sample, settings)
}
