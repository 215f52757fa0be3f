//! The check of growth, as a test: its size where the model is true, and its power where not.

use solowell_evidence::Dates;
use solowell_infer::growth::{Comparison, Growth, check};
use solowell_model::{Parameter, State, Theta};
use solowell_montecarlo::studies::Context;
use solowell_montecarlo::{Kernel, Simulation};
use solowell_numerics::tasks::Silent;

/// The number of 40 samples from `truth` in which Table 1 misses any statistic.
fn misses(truth: Theta) -> usize {
    let simulation = Simulation::default();
    let kernel = Kernel::new(&Theta::TABLE_1.check().unwrap());
    let trend = [0.006; 60];
    let paths = Kernel::new(&truth.check().unwrap()).trace(State::BALANCED, 461, 40, 7);
    let is_missed = |(seed, path): &(u64, Vec<State>)| {
        let changes = path[400..461]
            .array_windows()
            .map(|[before, now]| 0.006 + truth.alpha * (now.k / before.k).ln());
        let growth = Growth {
            output: &Vec::from_iter(changes),
            trend: &trend,
            excluded: &[20, 21],
        };
        let context = Context {
            simulation: &simulation,
            per_year: 4,
            seed: *seed,
            progress: &Silent,
        };
        check(context, &kernel, growth)
            .unwrap()
            .on(Dates::WithoutExcluded)
            .any(Comparison::misses)
    };
    (100..).zip(paths).filter(is_missed).count()
}

#[test]
fn true_parameters_seldom_miss_and_half_the_noise_always_does() {
    assert!(misses(Theta::TABLE_1) <= 5);
    assert_eq!(misses(Theta::TABLE_1.with(Parameter::Sigma, 0.095)), 40);
}
