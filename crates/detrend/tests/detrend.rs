//! Trends and states against `reference/`, an independent NumPy and statsmodels computation on
//! US real GDP, 1990Q1 to 2025Q4.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use solowell_detrend::{Detrender, States, Trend, TrendError};
use solowell_model::{Parameter, State, Theta};
use solowell_numerics::stats::Moments;

const CYCLES: &str = include_str!("reference/cycles.csv");
const STATES: &str = include_str!("reference/states.csv");

fn column(table: &str, index: usize) -> Vec<Option<f64>> {
    table
        .lines()
        .skip(1)
        .map(|line| line.split(',').nth(index).unwrap().parse().ok())
        .collect()
}

fn ln_gdp() -> Vec<f64> {
    let levels = column(include_str!("../../../data/GDPC1.csv"), 1);
    levels[172..316]
        .iter()
        .map(|level| level.unwrap().ln())
        .collect()
}

fn cycle(trend: &Trend, ln_y: &[f64]) -> Vec<f64> {
    Detrender::new(trend, ln_y.len(), 4)
        .unwrap()
        .split(ln_y)
        .unwrap()
        .cycle
}

#[track_caller]
fn assert_matches(got: Vec<Option<f64>>, want: Vec<Option<f64>>) {
    assert_eq!(got.len(), want.len());
    for (got, want) in got.into_iter().zip(want) {
        assert_eq!(got.is_some(), want.is_some());
        assert!(
            (got.unwrap_or(0.0) - want.unwrap_or(0.0)).abs() < 1e-9,
            "{got:?} is not {want:?}"
        );
    }
}

#[test]
fn four_trends_match_statsmodels() {
    for (i, trend) in [
        Trend::Linear,
        Trend::Quadratic,
        Trend::usual_hodrick_prescott(4),
        Trend::Hamilton,
    ]
    .iter()
    .enumerate()
    {
        let cycle = cycle(trend, &ln_gdp());
        let padded =
            std::iter::repeat_n(None, 144 - cycle.len()).chain(cycle.into_iter().map(Some));
        assert_matches(padded.collect(), column(CYCLES, i + 1));
    }
}

#[test]
fn states_and_moments_match_numpy() {
    let parts = Detrender::new(&Trend::Linear, 144, 4)
        .unwrap()
        .split(&ln_gdp())
        .unwrap();
    assert_matches(
        vec![Some(parts.b0), Some(parts.b1)],
        vec![Some(9.2421337679), Some(0.0237785436)],
    );
    let states = States::reconstruct(&Theta::TABLE_1.check().unwrap(), &parts.cycle);
    let moments = Moments::of(&states.k, 20);
    let got = [
        moments.mean,
        moments.sd,
        moments.acf[0],
        moments.acf[3],
        moments.acf[19],
    ];
    for (got, want) in got
        .iter()
        .zip([1.00661329, 0.11732614, 0.96564905, 0.88043045, 0.25773473])
    {
        assert!((got - want).abs() < 1e-8);
    }
    for (i, values) in [states.k, states.s, states.p].into_iter().enumerate() {
        assert_matches(
            values.into_iter().map(Some).collect(),
            column(STATES, i + 1),
        );
    }
    assert_matches(states.eps, column(STATES, 4));
    assert_matches(states.forecast, column(STATES, 5));
}

#[test]
fn a_shock_is_absent_exactly_after_p_leaves_its_interval() {
    let model = Theta::TABLE_1.with(Parameter::Beta, 0.3).check().unwrap();
    let states = States::reconstruct(&model, &cycle(&Trend::Linear, &ln_gdp()));
    assert!(states.eps.contains(&None));
    for (p, next_shock) in states.p.iter().zip(&states.eps[1..]) {
        assert_eq!(next_shock.is_some(), *p > 0.0 && *p < model.eta());
    }
}

#[test]
fn a_broken_line_is_its_own_trend_and_misplaced_breaks_are_refused() {
    let kinked: Vec<f64> = (0..60)
        .map(|t| 0.01 * f64::from(t) - 0.007 * f64::from(t - 25).max(0.0))
        .collect();
    assert!(
        cycle(&Trend::Breaks(vec![25]), &kinked)
            .iter()
            .all(|x| x.abs() < 1e-13)
    );
    assert!(
        cycle(&Trend::Breaks(vec![26]), &kinked)
            .iter()
            .any(|x| x.abs() > 1e-3)
    );
    for breaks in [vec![0], vec![59], vec![9, 9]] {
        assert_eq!(
            Detrender::new(&Trend::Breaks(breaks), 60, 4).unwrap_err(),
            TrendError::Break
        );
    }
}

#[test]
fn an_exact_line_has_no_cycle_under_any_trend() {
    for slope in [0.0, 0.005] {
        let line: Vec<f64> = (0..80).map(|t| 7.0 + slope * f64::from(t)).collect();
        for trend in [
            Trend::Linear,
            Trend::Quadratic,
            Trend::usual_hodrick_prescott(4),
            Trend::Hamilton,
        ] {
            assert!(
                cycle(&trend, &line).iter().all(|x| x.abs() < 1e-10),
                "{trend:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::with_cases(64)
    })]

    #[test]
    fn simulating_then_reconstructing_returns_the_shocks(
        shocks in prop::collection::vec(-2.0..2.0f64, 60),
        mu in 0.1..1.0,
        beta in 0.1..1.0,
        gamma in 0.0..60.0,
    ) {
        let theta = Theta::TABLE_1
            .with(Parameter::Mu, mu)
            .with(Parameter::Beta, beta)
            .with(Parameter::Gamma, gamma);
        let model = theta.with(Parameter::Sigma, 0.1).check().unwrap();
        let mut state = State::BALANCED;
        let mut cycle = vec![0.0];
        for &shock in &shocks {
            state = model.step(state, shock);
            cycle.push(model.alpha * state.k.ln());
        }
        let recovered = States::reconstruct(&model, &cycle).eps;
        prop_assert!(
            recovered[1..]
                .iter()
                .zip(&shocks)
                .all(|(got, want)| (got.unwrap() - want).abs() < 1e-9)
        );
    }
}
