//! The eleven marginal likelihoods on the paper's sample, by the same sampler on both sides.

use super::peers::Peers;
use super::{Timing, ours, verdict};
use anyhow::Result;
use solowell_evidence::{
    BayesianModel, EvidenceSettings, ModelId, OutputSample, Precision, SamplerRuns,
};
use solowell_numerics::lanes::{Row, Width};
use solowell_numerics::smc::{self, Fit, Pooled, Prior, Target};
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};
use std::time::Instant;

/// The number of runs that each side makes of each model. Their time and variance give the cost of
/// reaching [`ERROR`].
const RUNS: usize = 32;
/// The standard error of the probability of two regimes.
const ERROR: f64 = 0.01;
/// The two sides' log marginal likelihoods must be this close.
const AGREEMENT: f64 = 0.6;
const TARGET: f64 = 12.0;
const YEAR_2020: [usize; 4] = [120, 121, 122, 123];

/// Times the marginal likelihoods, and returns whether the peer agrees with ours.
pub fn run(peers: &Peers, threads: usize) -> Result<bool> {
    let series = ours::papers_series()?;
    let ln_y: Vec<f64> = series.values.iter().map(|level| level.ln()).collect();
    let sample = OutputSample::new(&ln_y, 4, 0.33, &YEAR_2020)?;
    let sensitivities = sensitivities(&sample);
    // The target is for AVX2, which most processors have.
    Width::Avx2.limit();
    let own: Vec<Timing> = ModelId::all().map(|id| time_runs(id, &sample)).collect();
    Width::Avx512.limit();
    println!(
        "\nEleven marginal likelihoods, to an error of {ERROR} in the answer, on {threads} threads"
    );
    println!(
        "  solowell   {:7.2} s  {:.2?}",
        time_to_error(&own, &sensitivities),
        pooled(&own)
    );

    let is_term = (0..ln_y.len()).map(|n| f64::from(sample.terms().any(|term| term == n)));
    let file = peers.save("sample.bin", ln_y.iter().copied().chain(is_term))?;
    let arguments = [file, RUNS.to_string(), threads.to_string()];
    let peer: Vec<Timing> = match peers.script("numba_sampler", &["numba"], &arguments, false) {
        Ok(peer) => peer,
        Err(error) => {
            println!("  Numba      skipped: {error:#}");
            return Ok(true);
        }
    };
    let mut pairs = pooled(&peer).into_iter().zip(pooled(&own));
    if !pairs.all(|(theirs, ours)| (theirs - ours).abs() < AGREEMENT) {
        println!("  Numba      DISAGREES: {:.2?}", pooled(&peer));
        return Ok(false);
    }
    let seconds = time_to_error(&peer, &sensitivities);
    println!(
        "  Numba      {seconds:7.2} s  {}",
        verdict(
            seconds / time_to_error(&own, &sensitivities),
            Some(TARGET),
            true
        )
    );
    let one_run_each = |models: &[Timing]| models.iter().map(|model| model.seconds).sum::<f64>();
    println!(
        "  one run of each model {}",
        verdict(one_run_each(&peer) / one_run_each(&own), None, true)
    );
    Ok(true)
}

/// A model as a run samples it, but without the reparameterisations, which the peer lacks.
struct InSinglePrecision<'a>(BayesianModel<'a>);

impl Target for InSinglePrecision<'_> {
    fn priors(&self) -> &[Prior] {
        self.0.priors()
    }

    fn fit(&self, values: &[Row]) -> Fit {
        self.0.fit_with(Precision::Single, values)
    }
}

/// Times one run of a model, and gives each run's log marginal likelihood as its statistics.
fn time_runs(id: ModelId, sample: &OutputSample) -> Timing {
    let settings = EvidenceSettings::default();
    let model = InSinglePrecision(BayesianModel::new(id, sample, &settings));
    let start = Instant::now();
    let statistics = map_tasks(&Silent, "", RUNS, |index| {
        smc::run(&model, settings.particles, 0, Stream::new(1).nth(index)).log_evidence()
    });
    Timing {
        seconds: start.elapsed().as_secs_f64() / RUNS as f64,
        statistics,
        peak_kilobytes: None,
    }
}

fn pooled(models: &[Timing]) -> Vec<f64> {
    let of = |model: &Timing| {
        Pooled::of_logs(&model.statistics).map_or(f64::NAN, |pooled| pooled.log_evidence)
    };
    models.iter().map(of).collect()
}

/// For each model, |∂P/∂ln Z|, where P is the probability of two regimes.
fn sensitivities(sample: &OutputSample) -> Vec<f64> {
    let models = SamplerRuns::of(
        sample,
        &EvidenceSettings::default(),
        0,
        Stream::new(2),
        &Silent,
    )
    .models();
    let two_regimes = models.probability_of(ModelId::has_two_regimes);
    let sensitivity = |id: ModelId| {
        models[&id].evidence.probability * (f64::from(id.has_two_regimes()) - two_regimes).abs()
    };
    ModelId::all().map(sensitivity).collect()
}

/// The least time in which the answer reaches [`ERROR`]. With Neyman's allocation of runs, that is
/// (Σ sensitivity·sd·√seconds)²/error².
fn time_to_error(models: &[Timing], sensitivities: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (model, sensitivity) in models.iter().zip(sensitivities) {
        sum += sensitivity * Moments::of(&model.statistics, 0).sd * model.seconds.sqrt();
    }
    (sum / ERROR).powi(2)
}
