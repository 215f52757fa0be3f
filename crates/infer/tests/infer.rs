//! The test, the intervals, the rivals and the outlook, against an independent NumPy and
//! statsmodels computation.

#[path = "../../estimate/tests/common/mod.rs"]
mod common;

use common::*;
use solowell_detrend::{States, Trend};
use solowell_estimate::{Bounds, Likelihood, Sample};
use solowell_infer::dating::{Cycles, turning_points};
use solowell_infer::rivals::{forecasts, in_sample};
use solowell_infer::{
    Fitted, Procedure, bootstrap, curvature, diagnostics, outlook, profile, trials,
};
use solowell_model::{Parameter, State, Theta};
use solowell_montecarlo::Simulation;
use solowell_montecarlo::studies::Context;
use solowell_numerics::tasks::Silent;
use std::sync::LazyLock;

static PAPERS: LazyLock<Simulation> = LazyLock::new(Simulation::default);

fn procedure<'a>(sample: &'a Sample, excluded: &'a [usize]) -> Procedure<'a> {
    Procedure {
        sample,
        bounds: Bounds::default(),
        alpha: 0.33,
        excluded,
        context: Context {
            simulation: &PAPERS,
            per_year: 4,
            seed: 1,
            progress: &Silent,
        },
    }
}

#[test]
fn the_likelihood_and_its_rivals_match_the_reference() {
    for (n, terms, at_table_1, rivals) in [
        (120, 117, 361.809421, [436.557504, 446.962254, 453.849]),
        (144, 141, 306.170920, [436.147204, 437.090172, 523.957]),
    ] {
        let sample = sample(n);
        let likelihood = Likelihood::new(&sample, 0.33, &[]).unwrap();
        assert_eq!(likelihood.terms(), terms);
        near(likelihood.at(&table_1()), at_table_1, 1e-6);
        let fits = in_sample(
            &sample,
            &likelihood,
            &Bounds::default(),
            &likelihood.maximise(&Bounds::default()).unwrap().overall,
        );
        for ((fit, want), tolerance) in fits[2..].iter().zip(rivals).zip([1e-6, 1e-6, 1e-3]) {
            near(fit.log_likelihood, want, tolerance);
        }
        near(
            fits[3].bic,
            4.0 * (terms as f64).ln() - 2.0 * rivals[1],
            1e-5,
        );
    }
}

#[test]
fn the_test_keeps_one_regime_on_us_data_and_rejects_it_on_plainly_bistable_data() {
    // It must be long: the error of a fitted trend can exceed the distance between the wells.
    let bistable = table_1()
        .with(Parameter::Gamma, 80.0)
        .with(Parameter::Sigma, 0.16)
        .check()
        .unwrap();
    for (sample, rejects) in [(sample(120), false), (simulated(&bistable, 6000), true)] {
        let procedure = procedure(&sample, &[]);
        let test = bootstrap::test(procedure, &procedure.fit(&sample).unwrap(), 49).unwrap();
        assert_eq!(
            (test.replicates.used, test.p_value.unwrap() <= 0.05),
            (49, rejects),
            "{test:?}"
        );
    }
}

fn levels(file: &str, column: usize, count: usize) -> Vec<f64> {
    file.lines()
        .skip(1)
        .take(count)
        .map(|line| line.split(',').nth(column).unwrap().parse().unwrap())
        .collect()
}

#[test]
fn postwar_data_reject_one_regime_about_a_line_but_not_about_a_parabola() {
    let levels = levels(include_str!("../../../data/GDPC1.csv"), 1, 316);
    let [line, parabola] =
        [(Trend::Linear, 199), (Trend::Quadratic, 5)].map(|(trend, replicates)| {
            let sample = Sample::new(&levels, trend, 4).unwrap();
            let procedure = procedure(&sample, &[292, 293, 294, 295]);
            let fitted = procedure.fit(&sample).unwrap();
            (
                fitted.maxima.overall.theta.gamma_ratio(),
                bootstrap::test(procedure, &fitted, replicates).unwrap(),
            )
        });
    near(line.0, 1.52, 0.02);
    assert!(line.1.p_value.unwrap() <= 0.04 && line.1.replicates.used == 199);
    assert_eq!(
        (parabola.1.p_value, parabola.1.p_value_range.low),
        (Some(1.0), 1.0)
    );
}

#[test]
fn no_country_lacks_a_p_value_or_loses_a_replicate_and_spains_floor_is_named() {
    let file = include_str!("../../../data/oecd_real_gdp.csv");
    for (column, name) in file.lines().next().unwrap().split(',').enumerate().skip(1) {
        let sample = Sample::new(&levels(file, column, 124), Trend::Linear, 4).unwrap();
        let procedure = procedure(&sample, &[100, 101, 102, 103]);
        let fitted = procedure.fit(&sample).unwrap();
        assert_eq!(
            bootstrap::test(procedure, &fitted, 40)
                .unwrap()
                .replicates
                .used,
            40,
            "{name}"
        );
        // 2007Q2.
        assert_eq!(fitted.maxima.overall.on_floor.contains(&49), name == "ESP");
    }
}

#[test]
fn with_a_statistic_of_0_the_p_value_is_1_whatever_is_lost() {
    // Bounds this tight fit the data, but not every sample drawn from the fit.
    let sample = sample(120);
    let tight = Theta::TABLE_1
        .with(Parameter::Gamma, 5.0)
        .with(Parameter::Sigma, 0.3);
    let procedure = Procedure {
        bounds: fixing(&Parameter::ALL, &tight),
        ..procedure(&sample, &[])
    };
    let test = bootstrap::test(procedure, &procedure.fit(&sample).unwrap(), 40).unwrap();
    assert!(test.statistic == 0.0 && test.replicates.lost() > 0);
    assert_eq!([test.p_value_range.low, test.p_value_range.high], [1.0; 2]);
}

#[test]
fn intervals_follow_the_profile_to_its_end_and_hold_their_estimates() {
    let sample = sample(144);
    let procedure = procedure(&sample, &YEAR_2020);
    let fitted = procedure.fit(&sample).unwrap();
    let profile::Profiles {
        of_ratio,
        intervals,
    } = profile::profiles(procedure, &fitted);
    let ratio = intervals.gamma_ratio;
    assert!(ratio.open_below && !ratio.open_above && intervals.gamma_binds);
    near(ratio.high, 12.0, 0.5);
    let below_peak = |ratio: f64| {
        fitted.maxima.overall.value
            - of_ratio
                .iter()
                .find(|point| point.ratio == ratio)
                .unwrap()
                .value
                .unwrap()
    };
    near(below_peak(ratio.high.unwrap()), 1.92, 0.02);
    near(below_peak(3.0), 0.25, 0.05);
    for estimate in intervals
        .parameters
        .iter()
        .map(|pair| pair.1)
        .chain([ratio])
        .chain(intervals.median_dwell)
    {
        assert!(
            estimate.low <= estimate.value && estimate.value <= estimate.high,
            "{estimate:?}"
        );
    }
}

#[test]
fn under_a_filter_only_models_of_the_cycle_have_a_bic() {
    let sample = Sample::new(&gdp(120), Trend::HodrickPrescott(1600.0), 4).unwrap();
    let fitted = procedure(&sample, &[]).fit(&sample).unwrap();
    let rivals = in_sample(
        &sample,
        &fitted.likelihood,
        &Bounds::default(),
        &fitted.maxima.overall,
    );
    assert!(
        rivals
            .iter()
            .all(|rival| rival.bic.is_some() == rival.on_cycle)
    );
}

#[test]
fn the_profile_is_flat_and_peaks_at_the_maximum() {
    let sample = sample(120);
    let procedure = procedure(&sample, &[]);
    let fitted = procedure.fit(&sample).unwrap();
    let profile = profile::profiles(procedure, &fitted).of_ratio;
    let Fitted { likelihood, maxima } = fitted;
    let values: Vec<f64> = profile
        .iter()
        .filter(|point| point.ratio <= 3.0)
        .map(|point| point.value.unwrap())
        .collect();
    near(
        values.iter().copied().fold(0.0, f64::max),
        maxima.overall.value,
        0.02,
    );
    assert!(values.iter().all(|&value| value > 446.0));
    assert!(
        curvature::curvature(&likelihood, &procedure.bounds, &maxima.overall)
            .is_some_and(|found| found.standard_errors.is_none() && found.directions[0].flat)
    );
}

#[test]
fn sigma_alone_has_the_standard_error_and_interval_of_a_normal_scale() {
    let sample = sample(120);
    let procedure = Procedure {
        bounds: fixing(&Parameter::ALL[..7], &Theta::TABLE_1),
        ..procedure(&sample, &[])
    };
    let fitted = procedure.fit(&sample).unwrap();
    let Fitted { likelihood, maxima } = &fitted;
    let error = maxima.overall.theta.sigma / (2.0 * 117.0f64).sqrt();
    near(
        curvature::curvature(likelihood, &procedure.bounds, &maxima.overall)
            .unwrap()
            .standard_errors
            .unwrap()[0]
            .1,
        error,
        1e-7,
    );
    let interval = profile::profiles(procedure, &fitted).intervals.parameters[0].1;
    for end in [interval.low, interval.high] {
        let ratio = interval.value.unwrap() / end.unwrap();
        near(
            117.0 * ((ratio * ratio - 1.0) / 2.0 - ratio.ln()),
            1.92,
            0.03,
        );
    }
}

#[test]
fn the_identified_combinations_come_back_from_long_samples() {
    let sample = sample(144);
    let truth = table_1().with(Parameter::Sigma, 0.12).check().unwrap();
    let recovery = trials::recoveries(procedure(&sample, &[]), &truth, 2_000, 8).trend_known;
    assert_eq!(recovery.replicates.used, 8);
    for quantity in recovery
        .quantities
        .iter()
        .filter(|quantity| quantity.combination)
    {
        near(quantity.median.unwrap() / quantity.truth, 1.0, 0.06);
    }
}

#[test]
fn the_test_rarely_rejects_a_true_null_and_mostly_rejects_a_plainly_false_one() {
    let sample = sample(144);
    let truth = |gamma: f64| {
        table_1()
            .with(Parameter::Gamma, gamma)
            .with(Parameter::Sigma, 0.14)
            .check()
            .unwrap()
    };
    let size = trials::size(procedure(&sample, &[]), &truth(15.0), 200);
    assert!(
        (0.005..0.09).contains(&size.rate_over_all.unwrap()) && size.replicates.used == 200,
        "{size:?}"
    );
    let power = trials::power(procedure(&sample, &[]), &truth(35.0), 32, 40);
    assert!(power.rate_over_all.unwrap() > 0.7, "{power:?}");
}

#[test]
fn the_shocks_at_table_1_are_too_small_before_2020_and_huge_in_it() {
    let shocks = |n: usize| {
        let sample = sample(n);
        diagnostics::diagnostics(
            &Likelihood::new(&sample, 0.33, &YEAR_2020).unwrap(),
            &States::reconstruct(&table_1(), &sample.decomposition().cycle),
        )
        .unwrap()
    };
    near(shocks(120).variance.sqrt(), 0.35, 0.02);
    assert_eq!(shocks(144).largest[0].0, 122);
    near(shocks(144).largest[0].1, 15.5, 0.05);
}

#[test]
fn out_of_sample_scores_match_a_random_walk_by_hand_and_never_see_the_future() {
    let levels = gdp(82);
    let scores = |levels: &[f64], excluded: &[usize]| {
        forecasts::out_of_sample(procedure(
            &Sample::new(levels, Trend::Linear, 4).unwrap(),
            excluded,
        ))
    };
    let ln_y: Vec<f64> = levels.iter().map(|level| level.ln()).collect();
    let error = |known: usize| {
        ln_y[known + 3] - ln_y[known - 1] - 4.0 * (ln_y[known - 1] - ln_y[2]) / (known - 3) as f64
    };
    let year = &scores(&levels, &[])[1];
    assert_eq!((year.steps, year.forecasts, year.failed), (4, 38, 0));
    near(
        year.scores[1].rmse,
        ((41..79).map(|known| error(known).powi(2)).sum::<f64>() / 38.0).sqrt(),
        1e-12,
    );

    // If no forecast sees the last observation, moving it by δ moves one error by δ and no other,
    // so the sum of squared errors has the second difference 2δ².
    let [lower, middle, higher] = [-0.1f64, 0.0, 0.1].map(|change| {
        let mut changed = levels.clone();
        changed[81] *= change.exp();
        scores(&changed, &[])
    });
    for (horizon, model) in (0..2).flat_map(|horizon| (0..5).map(move |model| (horizon, model))) {
        let squares = |all: &[forecasts::Horizon]| {
            all[horizon].forecasts as f64 * all[horizon].scores[model].rmse.powi(2)
        };
        near(
            squares(&lower) + squares(&higher) - 2.0 * squares(&middle),
            0.02,
            1e-12,
        );
    }
}

#[test]
fn turning_points_find_the_known_recessions_and_a_sine_waves_period() {
    let dates: Vec<(usize, bool)> = turning_points(&gdp(144), 4)
        .iter()
        .map(|turn| (turn.at, turn.peak))
        .collect();
    // 1990Q3 to 1991Q1, 2008Q2 to 2009Q2, and 2019Q4 to 2020Q2. Later data exceed the local peak of
    // 2021Q4.
    assert_eq!(
        dates,
        [
            (2, true),
            (4, false),
            (73, true),
            (77, false),
            (119, true),
            (121, false)
        ]
    );
    let backwards: Vec<f64> = gdp(144).into_iter().rev().map(|level| -level).collect();
    assert_eq!(turning_points(&backwards, 4)[0].at, 143 - 121);
    let wave: Vec<f64> = (0..600)
        .map(|month| (f64::from(month) * std::f64::consts::TAU / 48.0).sin())
        .collect();
    let cycles = Cycles::of(&[turning_points(&wave, 12)], 12);
    assert_eq!(
        (cycles.expansions.median, cycles.contractions.mean),
        (Some(24.0), Some(24.0))
    );
}

#[test]
fn the_outlook_starts_from_the_gaussian_forecast() {
    let sample = sample(144);
    let model = table_1();
    let outlook = outlook::outlook(procedure(&sample, &[]).context, &sample, &model);
    let parts = sample.decomposition();
    let states = States::reconstruct(&model, &sample.decomposition().cycle);
    let last = State::new(states.k[143], states.s[143], states.p[143]);
    for (point, z) in [
        (outlook.fan[0].p5, -1.645),
        (outlook.fan[0].median, 0.0),
        (outlook.fan[0].p95, 1.645),
    ] {
        let want = (parts.b0 + parts.b1 * 145.0 / 4.0).exp()
            * (model.forecast(last) + z * model.forecast_sd(last)).powf(0.33);
        near(point / want, 1.0, 1e-3);
    }
    assert_eq!(outlook.upper_regime, Some(false));
    assert!(outlook.switch_probability.is_sorted() && outlook.switch_probability[0] > 0.0);
}
