//! The work of the paper's run, stage by stage. A change that moves a count should mean to.

use solowell_numerics::tasks::Silent;
use solowell_numerics::work::Work;
use solowell_study::Config;
use solowell_study::shipped::Embedded;
use solowell_study::stages::Stages;
use solowell_study::stages::ingest::Ingested;

const KINDS: [Work; 4] = [
    Work::Steps,
    Work::Objectives,
    Work::Likelihoods,
    Work::Particles,
];

fn counting<T>(stage: &str, expected: [f64; 4], work: impl FnOnce() -> T) -> T {
    let before = KINDS.map(Work::done);
    let result = work();
    let done: Vec<f64> = KINDS
        .iter()
        .zip(before)
        .map(|(kind, before)| (kind.done() - before) as f64)
        .collect();
    let is_near = done
        .iter()
        .zip(expected)
        .all(|(done, expected)| (done - expected).abs() <= 0.1 * expected);
    assert!(
        is_near,
        "{stage} took {done:?} of {KINDS:?}, and not {expected:?}"
    );
    result
}

#[test]
fn each_stage_of_the_papers_run_does_about_so_much_work() {
    let mut config = Config::default();
    config.sample.from = "1990Q1".parse().ok();
    config.sample.to = "2025Q4".parse().ok();
    config.likelihood.exclude = vec!["2020".parse().unwrap()];
    config.infer.enabled = true;
    let data = Ingested::from_memory(&config, &Embedded::Gdpc1.series()).unwrap();
    let study = config.check().unwrap();
    rayon::ThreadPoolBuilder::new()
        .build()
        .unwrap()
        .install(|| {
            let stages = Stages::new(&study, &data, &Silent).unwrap();
            let detrended = stages.detrend().unwrap();
            let estimated = counting("estimate", [445e6, 2_460.0, 195.0, 0.0], || {
                stages.estimate(&detrended).unwrap()
            });
            counting("simulate", [380e6, 0.0, 0.0, 0.0], || {
                stages.simulate(&detrended, &estimated)
            });
            counting("infer", [192e6, 0.0, 170e3, 13.9e6], || {
                stages.infer(&detrended, &estimated).unwrap()
            });
        });
}
