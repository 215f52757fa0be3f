//! The test, the intervals, the rivals and the outlook, against an independent NumPy and statsmodels computation.

#[path = "../../estimate/tests/common/mod.rs"]
mod common;

use common::*;
use solowell_detrend::{States, Trend};
use solowell_estimate::{Bounds, Likelihood, Sample};
use solowell_infer::dating::{Cycles, turning_points};
use solowell_infer::rivals::{forecasts, in_sample};
use solowell_infer::{Procedure, bootstrap, curvature, diagnostics, outlook, profile, trials};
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
        context: Context { simulation: &PAPERS, per_year: 4, seed: 1, progress: &Silent },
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
        fits[2..]
            .iter()
            .zip(rivals)
            .zip([1e-6, 1e-6, 1e-3])
            .for_each(|((fit, want), tolerance)| near(fit.log_likelihood, want, tolerance));
        near(fits[3].bic, 4.0 * (terms as f64).ln() - 2.0 * rivals[1], 1e-5);
    }
}

#[test]
fn the_test_keeps_one_regime_on_us_data_and_rejects_it_on_plainly_bistable_data() {
    // It must be long: the error of a fitted trend can exceed the distance between the wells.
    let bistable = table_1().with(Parameter::Gamma, 80.0).with(Parameter::Sigma, 0.16).check().unwrap();
    for (sample, rejects) in [(sample(120), false), (simulated(&bistable, 6000), true)] {
        let procedure = procedure(&sample, &[]);
        let test = bootstrap::test(
            procedure,
            &procedure.likelihood(&sample).unwrap().maximise(&procedure.bounds).unwrap(),
            49,
        )
        .unwrap();
        assert_eq!(test.replicates.used + test.replicates.lost(), 49);
        assert_eq!(test.p_value.unwrap() <= 0.05, rejects, "{test:?}");
    }
}

#[test]
fn the_profile_is_flat_and_peaks_at_the_maximum() {
    let sample = sample(120);
    let (procedure, likelihood) = (procedure(&sample, &[]), Likelihood::new(&sample, 0.33, &[]).unwrap());
    let maxima = likelihood.maximise(&procedure.bounds).unwrap();
    let values: Vec<f64> =
        profile::of_likelihood(procedure, &likelihood, &maxima).iter().map(|point| point.value.unwrap()).collect();
    near(values.iter().copied().fold(0.0, f64::max), maxima.overall.value, 0.02);
    assert!(values.iter().all(|&value| value > 446.0));
    assert!(
        curvature::curvature(&likelihood, &procedure.bounds, &maxima.overall)
            .is_some_and(|found| found.standard_errors.is_none() && found.directions[0].flat)
    );
}

#[test]
fn sigma_alone_has_the_standard_error_and_interval_of_a_normal_scale() {
    let sample = sample(120);
    let procedure = Procedure { bounds: fixing(&Parameter::ALL[..7], &Theta::TABLE_1), ..procedure(&sample, &[]) };
    let likelihood = procedure.likelihood(&sample).unwrap();
    let maxima = likelihood.maximise(&procedure.bounds).unwrap();
    let error = maxima.overall.theta.sigma / (2.0 * 117.0f64).sqrt();
    near(
        curvature::curvature(&likelihood, &procedure.bounds, &maxima.overall).unwrap().standard_errors.unwrap()[0].1,
        error,
        1e-7,
    );
    let interval = bootstrap::intervals(procedure, &maxima, 199).unwrap().parameters[0].1;
    near((interval.high.unwrap() - interval.low.unwrap()) / (3.92 * error), 1.0, 0.2);
}

#[test]
fn the_identified_combinations_come_back_from_long_samples() {
    let (sample, truth) = (sample(144), table_1().with(Parameter::Sigma, 0.12).check().unwrap());
    let recovery = trials::recoveries(procedure(&sample, &[]), &truth, 2_000, 8).trend_known;
    assert_eq!(recovery.replicates.used, 8);
    for quantity in recovery.quantities.iter().filter(|quantity| quantity.combination) {
        near(quantity.median.unwrap() / quantity.truth, 1.0, 0.06);
    }
}

#[test]
fn the_test_rarely_rejects_a_true_null_and_mostly_rejects_a_plainly_false_one() {
    let sample = sample(144);
    let rate = |gamma: f64, multiple: usize| {
        let truth = table_1().with(Parameter::Gamma, gamma).with(Parameter::Sigma, 0.14).check().unwrap();
        trials::rejections(procedure(&sample, &[]), &truth, multiple, if multiple == 1 { 100 } else { 40 }, "trial")
            .rate
            .unwrap()
    };
    assert!(rate(10.0, 1) < 0.15);
    assert!(rate(35.0, 32) > 0.7);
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
        forecasts::out_of_sample(procedure(&Sample::new(levels, Trend::Linear, 4).unwrap(), excluded))
    };
    let ln_y: Vec<f64> = levels.iter().map(|level| level.ln()).collect();
    let error =
        |known: usize| ln_y[known + 3] - ln_y[known - 1] - 4.0 * (ln_y[known - 1] - ln_y[2]) / (known - 3) as f64;
    let year = &scores(&levels, &[])[1];
    assert_eq!((year.steps, year.forecasts, year.failed), (4, 38, 0));
    near(year.scores[1].rmse, ((41..79).map(|known| error(known).powi(2)).sum::<f64>() / 38.0).sqrt(), 1e-12);

    let mut changed = levels.clone();
    changed[81] *= 1.5;
    assert_eq!(format!("{:?}", scores(&levels, &[81])), format!("{:?}", scores(&changed, &[81])));
}

#[test]
fn turning_points_find_the_known_recessions_and_a_sine_waves_period() {
    let dates: Vec<(usize, bool)> = turning_points(&gdp(124), 4).iter().map(|turn| (turn.at, turn.peak)).collect();
    // 1990Q3 to 1991Q1, 2008Q2 to 2009Q2, and 2019Q4 to 2020Q2.
    assert_eq!(dates, [(2, true), (4, false), (73, true), (77, false), (119, true), (121, false)]);
    let wave: Vec<f64> = (0..600).map(|month| (f64::from(month) * std::f64::consts::TAU / 48.0).sin()).collect();
    let cycles = Cycles::of(&[turning_points(&wave, 12)], 12);
    assert_eq!((cycles.expansions.median, cycles.contractions.mean), (Some(24.0), Some(24.0)));
}

#[test]
fn the_outlook_starts_from_the_gaussian_forecast() {
    let (sample, model) = (sample(144), table_1());
    let outlook = outlook::outlook(procedure(&sample, &[]).context, &sample, &model);
    let (parts, states) = (sample.decomposition(), States::reconstruct(&model, &sample.decomposition().cycle));
    let last = State::new(states.k[143], states.s[143], states.p[143]);
    for (point, z) in [(outlook.fan[0].p5, -1.645), (outlook.fan[0].median, 0.0), (outlook.fan[0].p95, 1.645)] {
        let want =
            (parts.b0 + parts.b1 * 145.0 / 4.0).exp() * (model.forecast(last) + z * model.forecast_sd(last)).powf(0.33);
        near(point / want, 1.0, 1e-3);
    }
    assert_eq!(outlook.upper_regime, Some(false));
    assert!(outlook.switch_probability.is_sorted() && outlook.switch_probability[0] > 0.0);
}
