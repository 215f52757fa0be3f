//! Single precision against double.

use crate::{ALPHA, gdp, model_named, settings};
use solowell_evidence::{BayesianModel, ModelId, Noise, OutputSample, Precision};
use solowell_numerics::lanes::{LANES, Normals, Row, Rows};
use solowell_numerics::smc::Target;
use solowell_numerics::stats::log_sum_exp;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};

/// A series whose logarithm starts at `level`, and has this `growth` and this `noise` in each
/// quarter. A shock halves in 14 quarters.
fn series(quarters: usize, level: f64, growth: f64, noise: f64) -> OutputSample {
    let mut shocks = Rows::zeroed(quarters.div_ceil(LANES));
    Normals::new(Stream::new(4)).fill(&mut shocks);
    let mut cycle = 0.0;
    let mut ln_y = Vec::new();
    for (n, shock) in shocks.as_flattened()[..quarters].iter().enumerate() {
        cycle = 0.95 * cycle + noise * shock;
        ln_y.push(level + growth * n as f64 + cycle);
    }
    OutputSample::new(&ln_y, 4, ALPHA, &[]).unwrap()
}

/// The log marginal likelihood in double precision less that in single, from all of `draws`.
fn shift(model: &BayesianModel, draws: &[Vec<f64>]) -> f64 {
    let mut differences = Vec::new();
    for draws in draws.chunks(LANES) {
        let row = |parameter: usize| -> Row { std::array::from_fn(|lane| draws[lane][parameter]) };
        let values = Vec::from_iter((0..model.priors().len()).map(row));
        let [single, double] = [Precision::Single, Precision::Double]
            .map(|precision| model.fit_with(precision, &values).log_likelihood);
        differences.extend((0..LANES).map(|lane| double[lane] - single[lane]));
    }
    log_sum_exp(&differences) - (differences.len() as f64).ln()
}

/// The smallest sampling error of a log marginal likelihood is about 0.01.
#[test]
fn rounding_moves_no_marginal_likelihood_by_a_tenth_of_its_error() {
    let all = Vec::from_iter(ModelId::all());
    let few = [
        "steady_one",
        "moving_two",
        "steady_linear",
        "markov_switching",
    ]
    .map(model_named);
    let mut cases = Vec::new();
    for (name, sample, models) in [
        ("US", gdp(1990, 2025), &all[..]),
        ("long", series(1440, 9.0, 0.005, 0.007), &few),
        ("quiet", series(80, 9.0, 0.005, 1e-4), &few),
        ("huge and fast", series(80, 600.0, 0.03, 0.03), &few),
    ] {
        cases.extend(models.iter().map(|&id| (name, sample.clone(), id)));
    }
    let fell_back = map_tasks(&Silent, "", cases.len(), |at| {
        let (name, sample, id) = &cases[at];
        let model = BayesianModel::new(*id, sample, &settings(Noise::Clustered));
        let single = model.run_with(Precision::Single, LANES, 1024, Stream::new(1));
        let Some(correction) = model.rounding_correction(single.draws()) else {
            assert_ne!(*name, "US");
            return true;
        };
        let left = shift(&model, single.draws()) - correction;
        assert!(left.abs() < 0.001, "{name}, {id:?}: {left}");
        false
    });
    assert!(fell_back.iter().filter(|&&it_did| it_did).count() <= 2);
}

#[test]
fn a_series_that_is_too_quiet_for_single_precision_is_run_in_double() {
    let sample = series(48, 9.0, 0.005, 1e-6);
    let mut settings = settings(Noise::Normal);
    settings.priors.tau.median = 1e-5;
    let model = BayesianModel::new(model_named("steady_one"), &sample, &settings);
    let stream = Stream::new(1);
    let [single, double] = [Precision::Single, Precision::Double]
        .map(|precision| model.run_with(precision, LANES, LANES, stream));
    assert_eq!(model.rounding_correction(single.draws()), None);
    let run = model.run(LANES, LANES, stream);
    assert_eq!(run.log_evidence(), double.log_evidence());
    assert_eq!(run.draws(), double.draws());
}
