//! Each accumulator against the slow, obvious method.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use solowell_model::{Side, Theta};
use solowell_montecarlo::engine::{Band, Histogram, Modes, Plan, Pooled, Spells, Tally};
use solowell_montecarlo::{DwellRule, Kernel};
use solowell_numerics::lanes::{LANES, Normals, Row};
use solowell_numerics::stats::{mean, quantile, sorted};
use solowell_numerics::tasks::Stream;

const BAND: Band = Band {
    lower: 0.95,
    upper: 1.05,
};

fn paths(seed: u64, steps: usize) -> Vec<Row> {
    Kernel::new(&Theta::TABLE_1.check().unwrap()).record(Plan {
        stream: Stream::new(seed),
        burn_in: 20,
        steps,
    })
}

/// Labels every date, cuts the labels into runs, and drops the first and the last run.
fn slow_spells(path: &[f64], rule: DwellRule, side: Side) -> Vec<f64> {
    let mut labels: Vec<Option<Side>> = Vec::new();
    for &k in path {
        labels.push(
            BAND.side(k).or(labels
                .last()
                .copied()
                .flatten()
                .filter(|_| rule == DwellRule::Hysteresis)),
        );
    }
    labels.retain(|label| label.is_some() || rule == DwellRule::Strict);
    let runs: Vec<&[Option<Side>]> = labels.chunk_by(|left, right| left == right).collect();
    let inner = runs.iter().take(runs.len().saturating_sub(1)).skip(1);
    sorted(
        inner
            .filter(|run| run[0] == Some(side))
            .map(|run| run.len() as f64),
    )
}

proptest! {
    #![proptest_config(Config {
        cases: 24, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn spells_are_the_runs_of_labelled_dates(
        seed: u64,
        steps in 1..600usize,
        block in 1..40usize,
        strict: bool,
    ) {
        let rows = paths(seed, steps);
        let rule = if strict {
            DwellRule::Strict
        } else {
            DwellRule::Hysteresis
        };
        let mut spells = Spells::new(BAND, rule, 1);
        for rows in rows.chunks(block) {
            spells.add(rows);
        }
        for (lane, side) in (0..LANES).flat_map(|lane| Side::BOTH.map(|side| (lane, side))) {
            let slow = slow_spells(
                &rows.iter().map(|row| row[lane]).collect::<Vec<_>>(),
                rule,
                side,
            );
            let tally = &spells.groups[lane][side];
            let fast: Vec<f64> = tally
                .lengths()
                .flat_map(|(length, n)| vec![length as f64; n as usize])
                .collect();
            prop_assert_eq!(&fast, &slow);
            prop_assert_eq!(
                tally.quantile(0.9),
                (!slow.is_empty()).then(|| quantile(&slow, 0.9))
            );
        }
    }

    #[test]
    fn pooled_moments_are_those_of_the_definition(
        seed: u64,
        steps in 30..200usize,
        lags in 1..23usize,
    ) {
        let rows = paths(seed, steps);
        let mut pooled = Pooled::new(lags);
        pooled.add(&rows);
        let moments = pooled.moments();
        let values = rows.as_flattened();
        let centre = mean(values);
        let products = |lag: usize| -> Vec<f64> {
            values
                .iter()
                .zip(&values[lag * LANES..])
                .map(|(x, y)| (x - centre) * (y - centre))
                .collect()
        };
        let variance = products(0).iter().sum::<f64>() / (values.len() - 1) as f64;
        prop_assert!(
            (moments.mean - centre).abs() < 1e-12 && (moments.sd - variance.sqrt()).abs() < 1e-12
        );
        for lag in 1..=lags {
            prop_assert!((moments.acf[lag - 1] - mean(&products(lag)) / variance).abs() < 1e-11);
        }
    }

    #[test]
    fn the_histogram_counts_what_falls_in_each_bin(seed: u64, bins in 1..200usize) {
        let rows = paths(seed, 50);
        let mut histogram = Histogram::new(0.8, 1.2, bins);
        let width = 0.4 / bins as f64;
        histogram.add(&rows);
        for (centre, density) in histogram.density().curve {
            let inside = rows
                .as_flattened()
                .iter()
                .filter(|&&k| (k - centre).abs() < width / 2.0)
                .count();
            prop_assert!((density * width * 50.0 * LANES as f64 - inside as f64).abs() < 1e-6);
        }
    }
}

#[test]
fn a_normal_mixture_has_two_modes_only_when_its_means_are_over_two_deviations_apart() {
    for (apart, modes) in [(0.0, 1), (1.9, 1), (2.4, 2), (5.0, 2)] {
        let mut rows = vec![[0.0; LANES]; 8000];
        let mut histogram = Histogram::new(-5.0, 10.0, 100);
        Normals::new(Stream::new(1)).fill(&mut rows);
        for value in rows.iter_mut().step_by(2).flatten() {
            *value += apart;
        }
        histogram.add(&rows);
        assert_eq!(histogram.density().modes.len(), modes, "{apart}");
    }
}

#[test]
fn a_geometric_law_gives_back_its_exit_rate_and_long_spells_keep_their_length() {
    let mut tally = Tally::default();
    for length in 1..=16u64 {
        (0..1 << (16 - length)).for_each(|_| tally.record(length));
    }
    assert!((tally.exit_rate(2, 6).unwrap() - 2f64.ln()).abs() < 1e-3);
    tally.record(123_456_789);
    assert!((tally.quantile(1.0).unwrap() / 123_456_789.0 - 1.0).abs() < 5e-4);
}

#[test]
fn the_median_with_unfinished_spells_is_that_of_a_geometric_law() {
    // Each path changes sides with probability 1/200 a step, so the median spell is 139 steps.
    let mut normals = Normals::new(Stream::new(1));
    let mut shocks = [[0.0; LANES]];
    let mut medians = Vec::new();
    for _ in 0..200 {
        let mut spells = Spells::new(BAND, DwellRule::Hysteresis, LANES).from_the_middle();
        let mut k = [0.5; LANES];
        for step in 0..250 {
            normals.fill(&mut shocks);
            (0..LANES)
                .filter(|&lane| shocks[0][lane] > 2.5758)
                .for_each(|lane| k[lane] = 2.0 - k[lane]);
            spells.add(&[k]);
            assert!(step != 20 || spells.median_with_unfinished(Side::Lower).is_none());
        }
        medians.push(spells.median_with_unfinished(Side::Lower).unwrap_or(250) as f64);
    }
    assert!((quantile(&sorted(medians), 0.5) - 139.0).abs() < 7.0);
}

#[test]
fn a_flat_shoulder_leaves_the_number_of_modes_undecided() {
    let modes = |gap: f64| {
        let mut rows = vec![[0.0; LANES]; 4000];
        let mut histogram = Histogram::new(-4.0, 4.0 + gap, 32);
        Normals::new(Stream::new(2)).fill(&mut rows);
        for x in rows.iter_mut().step_by(3).flatten() {
            *x += gap;
        }
        histogram.add(&rows);
        histogram.modes()
    };
    // With weights 2/3 and 1/3, a second mode appears from a gap of 2.63.
    assert_eq!(
        [0.0, 1.0, 2.65, 4.0].map(modes),
        [Modes::One, Modes::One, Modes::Undecided, Modes::Several(2)]
    );
}
