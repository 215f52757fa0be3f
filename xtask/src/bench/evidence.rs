//! The five marginal likelihoods on the paper's sample, estimated to the same error on every side.

use super::peers::Peers;
use super::{Timing, fastest, ours, verdict};
use anyhow::Result;
use solowell::Config;
use solowell_evidence::{
    BayesianModel, EvidenceSettings, ModelKind, Noise, OutputSample, evidence,
};
use solowell_montecarlo::Simulation;
use solowell_montecarlo::studies::Context;
use solowell_numerics::smc::{self, Pooled, Run};
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};
use std::time::Instant;

/// The number of runs that each side makes of each model. Their time and variance give the cost of
/// reaching [`ERROR`].
const RUNS: usize = 64;
const ERROR: f64 = 0.1;
const AGREEMENT: f64 = 0.6;
const TARGET: f64 = 5.0;
const YEAR_2020: [usize; 4] = [120, 121, 122, 123];

/// Times the marginal likelihoods, and returns whether every peer agrees with ours.
pub fn run(peers: &Peers, threads: usize) -> Result<bool> {
    let series = ours::papers_series()?;
    let ln_y: Vec<f64> = series.values.iter().map(|level| level.ln()).collect();
    let sample = OutputSample::new(&ln_y, 4, 0.33, &YEAR_2020)?;
    let own = time_to_error(&sample);
    println!(
        "\nFive log evidences to a standard error of {ERROR}, on {threads} threads: {:.2?}",
        own.statistics
    );
    println!("  solowell   {:7.2} s", own.seconds);

    let is_term =
        (0..ln_y.len()).map(|n| f64::from(u8::from(sample.terms().any(|term| term == n))));
    let file = peers.save("record.bin", ln_y.iter().copied().chain(is_term))?;
    let arguments = [
        file,
        RUNS.to_string(),
        ERROR.to_string(),
        threads.to_string(),
    ];
    let mut agree = true;
    for (name, script, package) in [
        ("Numba", "numba_sampler", "numba"),
        ("particles", "particles", "particles"),
    ] {
        let peer = peers.script(script, &[package], &arguments, false);
        let Ok(peer) = peer.inspect_err(|error| println!("  {name:10} skipped: {error:#}")) else {
            continue;
        };
        if peer
            .statistics
            .iter()
            .zip(&own.statistics)
            .all(|(theirs, ours)| (theirs - ours).abs() < AGREEMENT)
        {
            println!(
                "  {name:10} {:7.2} s  {}",
                peer.seconds,
                verdict(peer.seconds / own.seconds, Some(TARGET), true)
            );
        } else {
            println!("  {name:10} DISAGREES: {:.2?}", peer.statistics);
            agree = false;
        }
    }

    let context = Context {
        simulation: &Simulation::default(),
        per_year: 4,
        seed: 1,
        progress: &Silent,
    };
    let with_draws = fastest(|| {
        Ok(timed(|| {
            evidence(context, &sample, &EvidenceSettings::default())
        }))
    })?;
    let mut config = Config::default();
    config.infer.enabled = true;
    config.evidence.enabled = false;
    config.likelihood.exclude.push("2020".parse()?);
    let study = config.check()?;
    let rest = fastest(|| Ok(timed(|| study.run(&series))))?;
    println!(
        "  The default evidence with all that its draws imply takes {:.2} s. Against the rest of \
         the default run: {}",
        with_draws.seconds,
        verdict(with_draws.seconds / rest.seconds, None, false)
    );
    Ok(agree)
}

fn timed<T>(work: impl FnOnce() -> T) -> Timing {
    let start = Instant::now();
    std::hint::black_box(work());
    Timing {
        seconds: start.elapsed().as_secs_f64(),
        ..Timing::default()
    }
}

fn time_to_error(sample: &OutputSample) -> Timing {
    // These are the noise and the priors that the peers have.
    let mut settings = EvidenceSettings::default();
    settings.noise = Noise::Robust;
    settings.priors.mu = (0.01, 1.0);
    settings.priors.cycle_r1 = (0.0, 1.0);
    let mut timing = Timing::default();
    for kind in ModelKind::ALL {
        let model = BayesianModel::new(kind, sample, &settings);
        let start = Instant::now();
        let runs = map_tasks(&Silent, "", RUNS, |index| {
            smc::run(&model, settings.particles, 0, Stream::new(1).nth(index))
        });
        let seconds_a_run = start.elapsed().as_secs_f64() / RUNS as f64;
        let sd = Moments::of(&runs.iter().map(Run::log_evidence).collect::<Vec<f64>>(), 0).sd;
        timing.seconds += seconds_a_run * (sd / ERROR).powi(2);
        timing
            .statistics
            .push(Pooled::of(&runs).map_or(f64::NAN, |pooled| pooled.log_evidence));
    }
    timing
}
