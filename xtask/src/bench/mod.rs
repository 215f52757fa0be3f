//! solowell and its peers on the same work, in one run. A ratio is printed only if both sides agree
//! on the result.

mod evidence;
mod ours;
mod peers;
mod reading;
mod runs;
mod timing;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};
use ours::{JOB_PATHS, STEP_PATHS, STEP_ROWS};
use peers::Peers;
use runs::Runs;
use solowell_numerics::lanes::{LANES, Width};
use std::process::Command;
use timing::{Timing, fastest, fastest_of_few, verdict};

/// Both estimators get ever more evaluations, until they reach this J on fresh shocks.
const TARGET_J: f64 = 0.04;
const BUDGETS: [usize; 7] = [25, 50, 100, 200, 400, 800, 1600];

#[derive(Parser)]
#[command(
    name = "cargo xtask bench",
    about = "Times solowell against its peers, and against another commit"
)]
pub struct Options {
    /// Run only these parts. Without any, all run but `studies`, `browser` and `build`
    #[arg(value_enum)]
    parts: Vec<Part>,
    /// Set `run`, `studies` and `build` against this commit, which is built for the purpose
    #[arg(long, value_name = "COMMIT")]
    against: Option<String>,
    /// Steps in the whole Monte Carlo job
    #[arg(
        long,
        default_value_t = 1_000_000_000,
        value_parser = clap::value_parser!(u64).range(100_000_000..)
    )]
    steps: u64,
    /// Run only our job, on this many threads, so that its memory can be measured
    #[arg(long, hide = true)]
    child: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Step,
    Linked,
    Job,
    Estimation,
    Evidence,
    Reading,
    Scaling,
    Run,
    Studies,
    Browser,
    Build,
}

pub fn run(options: &Options) -> Result<()> {
    let steps = options.steps as usize;
    if let Some(threads) = options.child {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()?;
        println!(
            "{}",
            serde_json::to_string(&pool.install(|| ours::job(steps))?)?
        );
        return Ok(());
    }
    let wants = |part: Part| options.parts.is_empty() || options.parts.contains(&part);
    let peers = Peers::new()?;
    let runs = Runs::new(options.against.as_deref())?;
    let threads = rayon::current_num_threads();
    println!(
        "{}, {threads} threads, vector widths {:?}",
        ours::proc_field("cpuinfo", "model name").unwrap_or_default(),
        Width::available()
    );
    let mut agree = true;
    if wants(Part::Step) {
        agree &= step(&peers)?;
    }
    if wants(Part::Linked) {
        linked()?;
    }
    if wants(Part::Job) {
        agree &= job(&peers, steps, threads)?;
    }
    if wants(Part::Estimation) {
        estimation(&peers, threads)?;
    }
    if wants(Part::Evidence) {
        agree &= evidence::run(&peers, threads)?;
    }
    if wants(Part::Reading) {
        agree &= reading::run(&peers)?;
    }
    if wants(Part::Scaling) {
        scaling(steps)?;
    }
    if options.parts.contains(&Part::Build) {
        runs.first_build()?;
    }
    if wants(Part::Run) {
        runs.default_run()?;
    }
    if options.parts.contains(&Part::Studies) {
        runs.studies()?;
    }
    if options.parts.contains(&Part::Browser) {
        agree &= runs.browser()?;
    }
    ensure!(
        agree,
        "a peer's statistics disagree with ours, so its time means nothing"
    );
    Ok(())
}

/// Prints one peer's line, and returns whether its statistics are within `tolerance` of ours.
fn against(
    ours: &Timing,
    name: &str,
    peer: Result<Timing>,
    steps: usize,
    tolerance: f64,
    target: Option<f64>,
) -> bool {
    let Ok(peer) = peer.inspect_err(|error| println!("  {name:10} skipped: {error:#}")) else {
        return true;
    };
    let close = |(theirs, ours): (&f64, &f64)| (theirs / ours - 1.0).abs() <= tolerance;
    let agrees = peer.statistics.len() == ours.statistics.len()
        && peer.statistics.iter().zip(&ours.statistics).all(close);
    let result = if agrees {
        verdict(peer.seconds / ours.seconds, target, true)
    } else {
        format!("DISAGREES: {:?}", peer.statistics)
    };
    println!(
        "  {name:10} {:7.2} ns a step  {result}",
        1e9 * peer.seconds / steps as f64
    );
    agrees
}

fn step(peers: &Peers) -> Result<bool> {
    const PASSES: usize = 200;
    let shocks = ours::ready_shocks();
    let steps = PASSES * STEP_PATHS * STEP_ROWS;
    let by_row = (0..STEP_ROWS).flat_map(|row| shocks.iter().flat_map(move |batch| batch[row]));
    let file = peers.save("shocks.bin", by_row)?;
    let arguments = [
        "step".to_owned(),
        file,
        STEP_PATHS.to_string(),
        PASSES.to_string(),
    ];
    let widths = Width::available();
    let mut agree = true;
    for (rank, &width) in widths
        .iter()
        .rev()
        .filter(|&&width| width != Width::Portable || widths.len() == 1)
        .enumerate()
    {
        width.limit();
        let own = fastest(|| ours::steps(&shocks, PASSES, false))?;
        let nanoseconds = 1e9 * own.seconds / steps as f64;
        let (arithmetic, dividing) = ours::floors();
        println!(
            "\nModel steps with ready shocks, one core, {width:?}. Mean and s.d. of the final k: \
             {:.6?}",
            own.statistics
        );
        println!(
            "  solowell   {nanoseconds:7.2} ns a step; its multiplications alone would take \
             {arithmetic:.2}, and its root and divisions {dividing:.2}"
        );
        let is_avx2 = width == Width::Avx2;
        println!(
            "  over floor {:18}  {}",
            "",
            verdict(
                nanoseconds / arithmetic.max(dividing),
                is_avx2.then_some(2.0),
                false
            )
        );
        let formula = fastest(|| ours::steps(&shocks, PASSES, true))?;
        println!(
            "  as formula {:7.2} ns a step  {}",
            1e9 * formula.seconds / steps as f64,
            verdict(formula.seconds / own.seconds, Some(2.0), false)
        );
        agree &= formula
            .statistics
            .iter()
            .zip(&own.statistics)
            .all(|(one, other)| (one - other).abs() < 1e-9);
        agree &= against(
            &own,
            "C",
            peers.c(&arguments, rank > 0),
            steps,
            1e-6,
            Some(if is_avx2 { 2.5 } else { 1.5 }),
        );
        let (jax, numba) = if is_avx2 {
            (Some(4.0), None)
        } else {
            (Some(5.0), Some(12.0))
        };
        for (name, target) in [("JAX", jax), ("Numba", numba), ("NumPy", None)] {
            agree &= against(
                &own,
                name,
                peers.python(name, &arguments, rank > 0),
                steps,
                1e-6,
                target,
            );
        }
    }
    Width::Avx512.limit();
    Ok(agree)
}

fn linked() -> Result<()> {
    const PASSES: usize = 200;
    let shocks = ours::ready_shocks();
    let alone = fastest(|| ours::steps(&shocks, PASSES, false))?;
    let alone = 1e9 * alone.seconds / (PASSES * STEP_PATHS * STEP_ROWS) as f64;
    let links = solowell_study::linked::links(&Default::default()).map_err(anyhow::Error::msg)?;
    let linked = fastest(|| ours::linked_steps(&links, PASSES))?;
    let linked = 1e9 * linked.seconds / (PASSES * STEP_ROWS * LANES * links.names().len()) as f64;
    println!("\nOne economy's step with ready shocks, on one core");
    println!("  alone      {alone:7.2} ns a step");
    println!(
        "  in the G20 {linked:7.2} ns a step  {}",
        verdict(linked / alone, Some(3.0), false)
    );
    Ok(())
}

fn job(peers: &Peers, steps: usize, threads: usize) -> Result<bool> {
    let own = fastest_of_few(|| ours::job(steps))?;
    println!(
        "\nThe whole job, {steps:.0e} steps on {threads} threads. Mean, s.d., share in the band, \
         mean dwells: {:.4?}",
        own.statistics
    );
    println!(
        "  solowell   {:7.2} ns a step",
        1e9 * own.seconds / steps as f64
    );
    let arguments = [
        "job".to_owned(),
        JOB_PATHS.to_string(),
        (steps / JOB_PATHS).to_string(),
        threads.to_string(),
    ];
    let mut agree = against(
        &own,
        "C",
        fastest_of_few(|| peers.c(&arguments, false)),
        steps,
        0.01,
        Some(1.5),
    );
    for name in ["JAX", "Numba", "NumPy"] {
        let peer = fastest_of_few(|| peers.python(name, &arguments, false));
        agree &= against(&own, name, peer, steps, 0.01, Some(1.5));
    }
    Ok(agree)
}

fn estimation(peers: &Peers, threads: usize) -> Result<()> {
    let problem = ours::Estimation::new()?;
    println!(
        "\nThe paper's estimation from the same starts, on {threads} threads, to J ≤ {TARGET_J} \
         on fresh shocks"
    );
    let first_to_reach = |name: &str, fit: &dyn Fn(usize) -> Result<Timing>| -> Result<f64> {
        for evaluations in BUDGETS {
            let objective = problem.judge(&fit(evaluations)?.statistics)?;
            if objective <= TARGET_J {
                let timing = fastest_of_few(|| fit(evaluations))?;
                println!(
                    "  {name:10} {:7.2} s, J = {objective:.4} with {evaluations} evaluations a \
                     start",
                    timing.seconds
                );
                return Ok(timing.seconds);
            }
        }
        anyhow::bail!("{name} did not reach the target")
    };
    let own = first_to_reach("solowell", &|evaluations| problem.fit(evaluations))?;
    let cycle = peers.save("cycle.bin", problem.cycle())?;
    let starts = peers.save("starts.bin", problem.starts()?)?;
    let peer = |evaluations: usize| {
        peers.python(
            "SciPy",
            &[
                cycle.clone(),
                starts.clone(),
                evaluations.to_string(),
                threads.to_string(),
            ],
            false,
        )
    };
    match first_to_reach("SciPy", &peer) {
        Ok(seconds) => println!("  ratio      {}", verdict(seconds / own, Some(30.0), true)),
        Err(error) => println!("  SciPy with Numba skipped: {error:#}"),
    }
    Ok(())
}

fn scaling(steps: usize) -> Result<()> {
    let child = |steps: usize, threads: usize| {
        fastest(|| {
            peers::timing(Command::new(std::env::current_exe()?).args([
                "bench",
                "--steps",
                &steps.to_string(),
                "--child",
                &threads.to_string(),
            ]))
        })
    };
    let short = (steps / 10).max(100_000_000);
    let one = child(10 * short, 1)?;
    let two = child(10 * short, 2)?;
    let tenth = child(short, 2)?;
    println!("\nScaling of the whole job");
    println!(
        "  two threads against one        {}",
        verdict(one.seconds / two.seconds, Some(1.8), true)
    );
    println!(
        "  ten times the steps, in time   {}",
        verdict(two.seconds / tenth.seconds, Some(11.0), false)
    );
    match two.peak_kilobytes.zip(tenth.peak_kilobytes) {
        Some((long, short)) => println!(
            "  ten times the steps, in memory {}",
            verdict(long / short, Some(1.1), false)
        ),
        None => println!("  memory skipped: this system does not report its peak"),
    }
    Ok(())
}
