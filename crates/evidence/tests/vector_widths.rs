//! A limit on the width of vectors holds for a whole process, and would slow every test that ran
//! beside this one. So it has a program to itself.

use solowell_evidence::{EvidenceSettings, OutputSample, SamplerRuns};
use solowell_numerics::lanes::Width;
use solowell_numerics::tasks::{Silent, Stream};

#[test]
fn any_width_gives_the_same_bits() {
    let mut ln_y = Vec::new();
    for line in include_str!("../../../data/GDPC1.csv").lines() {
        if line.starts_with("199") {
            let (_, level) = line.split_once(',').unwrap();
            ln_y.push(level.parse::<f64>().unwrap().ln());
        }
    }
    let sample = OutputSample::new(&ln_y, 4, 0.33, &[20]).unwrap();
    let mut settings = EvidenceSettings::default();
    settings.particles = 64;
    settings.runs = 1;

    let models_at = |width: Width| {
        width.limit();
        let runs = SamplerRuns::of(&sample, &settings, 0, Stream::new(1), &Silent);
        format!("{:?}", runs.models())
    };
    let found: Vec<String> = Width::available().into_iter().map(models_at).collect();
    assert!(found[0].contains("log_evidence: Some("));
    for models in &found[1..] {
        assert_eq!(*models, found[0]);
    }
}
