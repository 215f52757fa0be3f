//! The long run and the studies, against closed forms and an independent NumPy implementation.

use solowell_model::{Integrator, Model, Parameter, Side, Sides, State, Theta};
use solowell_montecarlo::engine::{Histogram, Plan};
use solowell_montecarlo::studies::densities::{densities, stationary_densities};
use solowell_montecarlo::studies::escape::{EscapeSettings, arrhenius};
use solowell_montecarlo::studies::skeleton::Skeleton;
use solowell_montecarlo::studies::sweep::{SweepSettings, sweep};
use solowell_montecarlo::studies::tipping::{TippingSettings, tipping};
use solowell_montecarlo::studies::{Context, rounding::rounding_ranges};
use solowell_montecarlo::{Kernel, Simulation};
use solowell_numerics::lanes::{LANES, Normals};
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::{Silent, Stream};
use std::sync::LazyLock;

static PAPERS: LazyLock<Simulation> = LazyLock::new(Simulation::default);

fn context() -> Context<'static> {
    Context {
        simulation: &PAPERS,
        per_year: 4,
        seed: 1,
        progress: &Silent,
    }
}

fn with(parameter: Parameter, value: f64) -> Model {
    Theta::TABLE_1.with(parameter, value).check().unwrap()
}

fn table_1() -> Model {
    Theta::TABLE_1.check().unwrap()
}

fn normals(count: usize) -> Vec<f64> {
    let mut rows = vec![[0.0; LANES]; count / LANES];
    Normals::new(Stream::new(8)).fill(&mut rows);
    rows.into_flattened()
}

#[track_caller]
fn near(got: impl Into<Option<f64>>, want: f64, tolerance: f64) {
    let got = got.into().unwrap();
    assert!(
        (got - want).abs() <= tolerance,
        "{got} is not within {tolerance} of {want}"
    );
}

#[test]
fn the_long_run_at_table_1_matches_the_reference() {
    let run = PAPERS.run(&Kernel::new(&table_1()), 4, 1);
    near(run.stationary.mean, 0.9976, 3e-4);
    near(run.stationary.sd, 0.1452, 2e-4);
    near(run.clamp_rate, 6e-5, 5e-6);
    let reference = [
        [5.0, 16.75, 7.29],
        [4.75, 15.25, 6.74],
        [1.0, 6.0, 2.28],
        [1.0, 5.75, 2.17],
    ];
    for (dwell, [median, p90, mean]) in run
        .dwell
        .sides()
        .into_iter()
        .chain(run.dwell_other_rule.sides())
        .zip(reference)
    {
        near(dwell.all_paths.median, median, 0.25);
        near(dwell.all_paths.p90, p90, 0.25);
        near(dwell.all_paths.mean, mean, 0.03);
    }
    // The reference is the share that exits in a quarter, times four.
    for (dwell, rate) in run.dwell.sides().into_iter().zip([0.136, 0.148]) {
        near(
            dwell
                .all_paths
                .exit_rate
                .map(|rate| -4.0 * (-rate / 4.0).exp_m1()),
            rate,
            0.002,
        );
    }
    near(run.dwell.lower.all_paths.p90_range.unwrap().low, 16.0, 0.25);
    near(
        run.dwell.lower.all_paths.p90_range.unwrap().high,
        17.4,
        0.25,
    );
}

#[test]
fn the_first_path_is_unbiased_across_seeds() {
    let mut simulation = Simulation::default();
    simulation.paths = 1;
    simulation.years = 5_000;
    simulation.burn_in_years = 50;
    let means: Vec<f64> = (0..60)
        .map(|seed| {
            simulation
                .run(&Kernel::new(&table_1()), 4, seed)
                .dwell
                .lower
                .mean
                .unwrap()
        })
        .collect();
    near(Moments::of(&means, 0).mean, 7.29, 0.15);
}

#[test]
fn rounding_widens_the_ranges_as_in_the_reference() {
    let Sides { lower, upper } = rounding_ranges(context(), &table_1());
    for (range, [low, high]) in [lower.median, lower.p90, upper.median, upper.p90]
        .into_iter()
        .zip([[4.25, 5.75], [14.2, 19.8], [4.0, 5.3], [13.25, 18.0]])
    {
        near(range.unwrap().low, low, 0.3);
        near(range.unwrap().high, high, 0.3);
    }
}

#[test]
fn k_is_faintly_bimodal_at_table_1_and_s_only_with_less_noise() {
    let all = densities(context(), &table_1(), &Kernel::new, None);
    assert_eq!(
        all.iter()
            .map(|law| (law.k.modes.len(), law.s.modes.len()))
            .collect::<Vec<_>>(),
        [(1, 1), (1, 1), (2, 1)]
    );
    for (k, height) in [(0.89, 2.44), (1.02, 2.07), (1.08, 2.10)] {
        near(
            all[2]
                .k
                .curve
                .iter()
                .find(|point| point.0 > k - 0.005)
                .unwrap()
                .1,
            height,
            0.015,
        );
    }
    assert_eq!(
        densities(
            context(),
            &with(Parameter::Sigma, 0.05),
            &Kernel::new,
            Some(1_000_000)
        )[2]
        .s
        .modes
        .len(),
        2
    );
}

#[test]
fn the_faint_mode_is_found_on_five_seeds_and_no_other() {
    for seed in 1..=5 {
        let all = densities(
            Context { seed, ..context() },
            &table_1(),
            &Kernel::new,
            Some(500_000),
        );
        let modes: Vec<_> = all
            .iter()
            .map(|law| (law.k.modes.len(), law.s.modes.len()))
            .collect();
        assert_eq!(modes, [(1, 1), (1, 1), (2, 1)], "{seed}");
    }
}

/// A count over 16 million years finds this mode.
#[test]
fn a_peak_in_doubt_gets_more_years_unless_they_are_set() {
    let model = with(Parameter::Gamma, 19.8);
    let modes = |seed, years| {
        let context = Context { seed, ..context() };
        let [k, _] = stationary_densities(context, &Kernel::new(&model), years);
        k.modes.len()
    };
    let missed = (1..=5)
        .find(|&seed| modes(seed, Some(1_000_000)) == 1)
        .unwrap();
    assert_eq!(modes(missed, None), 2);
}

/// The strongest noise is clamped in one step of ten.
#[test]
fn an_averaged_density_is_the_counted_one() {
    for sigma in [0.02, 0.19, 0.6] {
        let model = with(Parameter::Sigma, sigma)
            .with(Parameter::Gamma, 7.0)
            .check()
            .unwrap();
        let [k, s] = stationary_densities(context(), &Kernel::new(&model), Some(500_000));
        let mut counts = [&k, &s].map(|density| {
            let first = density.curve[0].0;
            let half = (density.curve[1].0 - density.curve[0].0) / 2.0;
            Histogram::new(first - half, first + 239.0 * half, 120)
        });
        Kernel::new(&model).run(
            Plan {
                stream: Stream::new(9),
                burn_in: 400,
                steps: 200_000,
            },
            &mut |k, s| {
                counts[0].add(k);
                counts[1].add(s);
            },
        );
        for (averaged, counted) in [k, s].iter().zip(counts.map(|counts| counts.density())) {
            let gaps = averaged
                .curve
                .iter()
                .zip(&counted.curve)
                .map(|(one, other)| (one.1 - other.1).abs());
            assert!(gaps.fold(0.0, f64::max) < 0.012 * counted.peak(), "{sigma}");
        }
    }
}

#[test]
fn without_noise_there_are_no_spells_and_no_densities() {
    let mut simulation = Simulation::default();
    simulation.years = 100;
    simulation.paths = 1;
    let run = simulation.run(&Kernel::new(&with(Parameter::Sigma, 0.0)), 4, 1);
    assert_eq!(
        (
            run.dwell.lower.n,
            run.dwell.lower.median,
            run.dwell.lower.unfinished
        ),
        (0, None, 1)
    );
    assert!(
        densities(
            context(),
            &with(Parameter::Sigma, 0.0),
            &Kernel::new,
            Some(1_000)
        )
        .is_empty()
    );
}

#[test]
fn mean_dwell_at_small_noise_matches_the_reference_and_the_action() {
    let settings = EscapeSettings {
        enabled: true,
        sigmas: vec![0.05, 0.04, 0.035],
        steps: 60_000_000,
    };
    let study = arrhenius(
        context(),
        &table_1(),
        &Skeleton::of(&table_1()).escape.unwrap(),
        &settings,
    );
    for (point, reference) in
        study
            .points
            .iter()
            .zip([[102.5, 109.0], [286.0, 327.0], [669.0, 820.0]])
    {
        for (side, years) in Side::BOTH.into_iter().zip(reference) {
            near(point.mean_dwell.unwrap()[side] / years, 1.0, 0.04);
        }
    }
    near(study.points[1].slope.unwrap().lower / 0.00435818, 1.0, 0.1);
    assert!(
        study.flips[0].enough.last().unwrap() > &1.05
            && study.flips[0].short.last().unwrap() < &0.95
    );
}

#[test]
fn with_k_frozen_p_follows_the_beta_law() {
    let model = with(Parameter::Sigma, 0.9);
    let integrator = Integrator::new(&model, 0.05).unwrap();
    let g = model.target(1.04) / model.eta();
    let mut p = 1.0;
    let shares: Vec<f64> = normals(1 << 21)
        .into_iter()
        .map(|shock| {
            p = integrator.step_p(1.04, p, shock);
            p / model.eta()
        })
        .collect();
    assert!(
        shares
            .iter()
            .all(|share| (1e-12..1.0 - 1e-12).contains(share))
    );
    let total = 2.0 * model.a / (model.sigma * model.sigma);
    let mut moment = 1.0;
    for order in 0..4 {
        moment *= (g * total + f64::from(order)) / (total + f64::from(order));
        near(
            shares
                .iter()
                .map(|share| share.powi(order + 1))
                .sum::<f64>()
                / shares.len() as f64
                / moment,
            1.0,
            0.01,
        );
    }
}

#[test]
fn the_integrator_converges_to_eulers_method_on_a_fine_grid() {
    const FINE: usize = 1 << 14;
    let model = table_1();
    let start = State::new(1.03, 0.98, 1.1);
    let fine = model.rescaled(1.0 / FINE as f64).check().unwrap();
    let error = |steps: usize| {
        let integrator = Integrator::new(&model, 1.0 / steps as f64).unwrap();
        let along = |shocks: &[f64]| {
            let coarse = shocks
                .chunks(FINE / steps)
                .map(|part| part.iter().sum::<f64>() / (part.len() as f64).sqrt());
            (coarse
                .fold(start, |state, shock| integrator.step(state, shock))
                .p
                - shocks
                    .iter()
                    .fold(start, |state, &shock| fine.step(state, shock))
                    .p)
                .abs()
        };
        normals(40 * FINE).chunks(FINE).map(along).sum::<f64>() / 40.0
    };
    let errors = [2, 8, 32].map(error);
    assert!(
        errors[1] < errors[0] / 2.5 && errors[2] < errors[1] / 2.5 && errors[2] < 3e-3,
        "{errors:?}"
    );
}

#[test]
fn a_sweep_finds_the_threshold_hides_a_regime_in_noise_and_marks_rare_escapes() {
    let settings = SweepSettings {
        from: vec![5.0, 0.02],
        to: vec![20.66, 0.36],
        cells: vec![2, 5],
        ..SweepSettings::default()
    };
    let map = sweep(context(), &table_1(), &settings);
    assert!(
        !map.threshold.is_empty()
            && map
                .threshold
                .iter()
                .all(|point| (point.0 - 15.122857).abs() < 1e-6)
    );
    let at_table_1_gain: Vec<_> = map.cells.iter().skip(1).step_by(2).collect();
    // Row 2 is Table 1, whose second mode is real, and too faint for a run this short.
    let modes: Vec<_> = at_table_1_gain
        .iter()
        .map(|cell| (cell.modes, cell.undecided))
        .collect();
    assert_eq!(
        modes,
        [
            (None, false),
            (Some(2), false),
            (None, true),
            (Some(1), false),
            (Some(1), false)
        ]
    );
    assert_eq!((map.cells_undecided, map.cells_hidden_by_noise), (1, 2));
    assert_eq!(at_table_1_gain[0].median_dwell, None);
    near(at_table_1_gain[2].variance, 0.1452 * 0.1452, 5e-4);
    near(at_table_1_gain[2].median_dwell, 4.85, 0.2);
}

#[test]
fn paths_commit_past_the_threshold_and_overshoot_it_more_on_a_fast_ramp() {
    let ramps = tipping(
        context(),
        &table_1(),
        &TippingSettings {
            paths: 256,
            ..TippingSettings::default()
        },
    )
    .unwrap();
    let gains: Vec<f64> = ramps
        .iter()
        .map(|ramp| ramp.value_at_median.unwrap())
        .collect();
    assert!(
        gains[0] > gains[1] && gains[1] > gains[2] && gains[2] > 15.12,
        "{gains:?}"
    );
    near(ramps[1].crossing_year, 100.0 * 5.122857 / 20.0, 1e-4);
    let below = TippingSettings {
        from: 1.0,
        to: 5.0,
        paths: 64,
        ..TippingSettings::default()
    };
    assert!(
        tipping(context(), &table_1(), &below)
            .unwrap()
            .iter()
            .all(|ramp| ramp.committed == 0)
    );
}
