//! The vector kernel against the scalar equations, and its shocks against rand_distr.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand_distr::{Distribution, StandardNormal};
use solowell_model::{Model, Parameter, State, Theta};
use solowell_montecarlo::engine::{Paths, Plan};
use solowell_montecarlo::studies::variants::{Asymmetric, Volatility};
use solowell_montecarlo::{Kernel, Simulation};
use solowell_numerics::lanes::{LANES, Normals, Row, Width};
use solowell_numerics::stats::{Moments, mean, sorted};
use solowell_numerics::tasks::Stream;

fn table_1() -> Model {
    Theta::TABLE_1.check().unwrap()
}

fn normals(seed: u64, rows: usize) -> Vec<Row> {
    let mut shocks = vec![[0.0; LANES]; rows];
    Normals::new(Stream::new(seed)).fill(&mut shocks);
    shocks
}

prop_compose! {
    fn any_model()(
        alpha in 0.01..0.95,
        s2 in 0.001..1.0,
        share in 0.0..0.999,
        mu in 1e-6..=1.0,
        ln_gamma in -5.0..20.0f64,
        beta in 1e-6..=1.0,
        a in 1e-6..2.0,
        ln_sigma in -8.0..4.5f64,
    ) -> Model {
        let values = [alpha, share * s2, s2, mu, ln_gamma.exp(), beta, a, ln_sigma.exp()];
        Theta::from_fn(|parameter| values[parameter as usize]).check().unwrap()
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 400, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn every_step_matches_the_scalar_equations(
        model in any_model(),
        seed: u64,
        spread in 0.0..1.7f64,
    ) {
        let kernel = Kernel::new(&model);
        let shocks = normals(seed, 41);
        let start = |lane: usize| State::new((spread * spread * shocks[40][lane]).exp(), 1.0, 1.0);
        let mut paths = Paths::new(Stream::new(0), start);
        for row in shocks[..40].chunks(1) {
            let before = paths.clone();
            kernel.advance(&mut paths, row, &mut [], &mut []);
            for (lane, &shock) in row[0].iter().enumerate() {
                let got = paths.state(lane);
                let want = model.step(before.state(lane), shock);
                for (got, want) in [(got.k, want.k), (got.s, want.s), (got.p, want.p)] {
                    prop_assert!(
                        (got - want).abs() <= 1e-12 * want.abs().max(1.0),
                        "{got} against {want}"
                    );
                }
                prop_assert!(got.k > 0.0);
            }
        }
    }

    #[test]
    fn neutral_volatility_gives_the_papers_bits(model in any_model(), seed: u64) {
        let plan = Plan {
            stream: Stream::new(seed),
            burn_in: 5,
            steps: 40,
        };
        let paper = Kernel::new(&model).record(plan);

        prop_assert_eq!(
            &paper,
            &Kernel::with_variant(&model, Volatility::default()).record(plan)
        );
    }
}

#[test]
fn asymmetric_saving_is_the_scalar_model_with_each_sides_parameters() {
    let variant = Asymmetric {
        enabled: true,
        gain_below: 0.5,
        gain_above: 2.0,
        reach_below: 2.0,
        reach_above: 1.0,
    };
    let start = |lane: usize| State::new(0.8 + lane as f64 / 150.0, 1.02, 0.97);
    let mut paths = Paths::new(Stream::new(0), start);
    let shocks = normals(1, 1);
    Kernel::new(
        &table_1()
            .with_saving(variant.rule().parse().unwrap())
            .check()
            .unwrap(),
    )
    .advance(&mut paths, &shocks, &mut [], &mut []);
    let below = table_1()
        .with(Parameter::Gamma, 10.33)
        .with(Parameter::S1, 0.325)
        .with(Parameter::S2, 0.465);
    for (lane, &shock) in shocks[0].iter().enumerate() {
        let side = if start(lane).k < 1.0 {
            below
        } else {
            table_1().with(Parameter::Gamma, 41.32)
        };
        assert!((paths.k[lane] - side.check().unwrap().step(start(lane), shock).k).abs() < 1e-12);
    }
}

#[test]
fn stochastic_volatility_gives_shocks_the_lognormal_variance() {
    let model = table_1().with(Parameter::Sigma, 0.01).check().unwrap();
    let kernel = Kernel::with_variant(
        &model,
        Volatility {
            enabled: true,
            persistence: 0.6,
            sd: 0.4,
        },
    );
    let k = kernel.record(Plan {
        stream: Stream::new(2),
        burn_in: 50,
        steps: 4000,
    });
    let square = |rows: &[Row], lane: usize| {
        let before = model.state_after([rows[0][lane], rows[1][lane], rows[2][lane]]);
        (model.implied_impulse(before, model.implied_state(before, rows[3][lane])) / model.sigma)
            .powi(2)
    };
    let squares: Vec<f64> = k
        .windows(4)
        .flat_map(|rows| (0..LANES).map(move |lane| square(rows, lane)))
        .collect();
    assert!((mean(&squares) / (2.0 * 0.16f64).exp() - 1.0).abs() < 0.02);
}

#[test]
fn every_vector_width_and_thread_count_gives_the_same_bits() {
    let mut simulation = Simulation::default();
    simulation.years = 300;
    simulation.burn_in_years = 10;
    simulation.paths = 200;
    // So much noise that k leaves the range of the fast power.
    let kernel = Kernel::new(&table_1().with(Parameter::Sigma, 0.4).check().unwrap());
    let runs: Vec<String> = Width::available()
        .into_iter()
        .flat_map(|width| [(width, 1), (width, 3)])
        .map(|(width, threads)| {
            width.limit();
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            format!("{:?}", pool.install(|| simulation.run(&kernel, 4, 9)))
        })
        .collect();
    assert!(runs.iter().all(|run| *run == runs[0]));
    assert_ne!(runs[0], format!("{:?}", simulation.run(&kernel, 4, 10)));
}

#[test]
fn lane_normals_have_rand_distrs_moments_tails_and_law() {
    let ours = normals(3, 1 << 15).into_flattened();
    let theirs: Vec<f64> = StandardNormal
        .sample_iter(Stream::new(4).generator())
        .take(ours.len())
        .collect();
    let statistics: [fn(f64) -> f64; 7] = [
        |x| x,
        |x| x * x,
        |x| x.powi(3),
        |x| x.powi(4),
        |x| f64::from(x > 3.0),
        |x| f64::from(x < -3.0),
        |x| f64::from(x.abs() > 4.0),
    ];
    for (which, statistic) in statistics.into_iter().enumerate() {
        let ours = Moments::of(&ours.iter().copied().map(statistic).collect::<Vec<_>>(), 0);
        let theirs = Moments::of(
            &theirs.iter().copied().map(statistic).collect::<Vec<_>>(),
            0,
        );
        assert!(
            (ours.mean - theirs.mean).abs() < 4.0 * theirs.sd * (2.0 / f64::from(1 << 21)).sqrt(),
            "statistic {which}"
        );
    }
    // Kolmogorov and Smirnov's test at the 0.1% level.
    let sample = sorted(ours[..1 << 18].iter().copied());
    let distance = |(rank, x): (usize, &f64)| {
        (libm::erfc(-x / 2f64.sqrt()) / 2.0 - rank as f64 / sample.len() as f64).abs()
    };
    assert!(sample.iter().enumerate().map(distance).fold(0.0, f64::max) < 1.95 / 512.0);
}

#[test]
fn lanes_are_independent_of_each_other_and_of_their_past() {
    let rows = normals(5, 4097);
    for (first, second) in
        (0..LANES).flat_map(|first| (0..=first).map(move |second| (first, second)))
    {
        // Box-Muller's pairs share a radius, so the squares are tested too.
        for transform in [|x: f64| x, |x: f64| (x * x - 1.0) / 2f64.sqrt()] {
            let lag = usize::from(first == second);
            let products = (0..4096)
                .map(|row| transform(rows[row][first]) * transform(rows[row + lag][second]));
            assert!(
                products.sum::<f64>().abs() < 5.0 * 64.0,
                "lanes {first} and {second}"
            );
        }
    }
}
