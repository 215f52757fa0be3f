//! The estimators and tests, against an independent NumPy and statsmodels computation.

use solowell_detrend::{States, Trend};
use solowell_estimate::cycles::{Cycles, turning_points};
use solowell_estimate::inference::{Procedure, bootstrap, curvature, diagnostics, outlook, profile, trials};
use solowell_estimate::rivals::{forecasts, in_sample};
use solowell_estimate::{Bounds, EstimateError, Likelihood, Matching, Sample, Stop};
use solowell_model::{Model, Parameter, State, Theta};
use solowell_montecarlo::engine::{Plan, Silent, Stream};
use solowell_montecarlo::studies::Context;
use solowell_montecarlo::{Kernel, Simulation};
use std::sync::LazyLock;

const YEAR_2020: [usize; 4] = [120, 121, 122, 123];
static PAPERS: LazyLock<Simulation> = LazyLock::new(Simulation::default);

/// The first `n` quarters from 1990.
fn gdp(n: usize) -> Vec<f64> {
    let rows = include_str!("../../../data/GDPC1.csv").lines().skip_while(|line| !line.starts_with("1990"));
    rows.take(n).map(|line| line.split_once(',').unwrap().1.parse().unwrap()).collect()
}

fn sample(n: usize) -> Sample {
    Sample::new(&gdp(n), Trend::Linear, 4).unwrap()
}

fn table_1() -> Model {
    Theta::TABLE_1.check().unwrap()
}

fn procedure<'a>(sample: &'a Sample, excluded: &'a [usize]) -> Procedure<'a> {
    Procedure {
        sample,
        bounds: Bounds::default(),
        alpha: 0.33,
        excluded,
        context: Context { simulation: &PAPERS, per_year: 4, seed: 1, progress: &Silent },
    }
}

fn simulated(model: &Model, steps: usize) -> Sample {
    let k = Kernel::new(model).record(Plan { stream: Stream::new(5), burn_in: 400, steps });
    let levels: Vec<f64> =
        k.iter().enumerate().map(|(n, row)| (0.005 * n as f64).exp() * row[0].powf(model.alpha)).collect();
    Sample::new(&levels, Trend::Linear, 4).unwrap()
}

fn fixing(parameters: &[Parameter], at: &Theta) -> Bounds {
    parameters.iter().fold(Bounds::default(), |bounds, &parameter| {
        bounds.with(parameter, at.get(parameter), at.get(parameter)).unwrap()
    })
}

#[track_caller]
fn near(got: impl Into<Option<f64>>, want: f64, tolerance: f64) {
    let got = got.into().unwrap();
    assert!((got - want).abs() <= tolerance, "{got} is not within {tolerance} of {want}");
}

#[test]
fn j_at_table_1_matches_the_reference() {
    let objective = Matching::default().objective(&sample(144), &table_1(), 1).unwrap();
    near(objective.j1, 0.00082955, 1e-8);
    near(objective.j2, 0.0091, 1e-3);
    near(objective.j3, 0.0279, 3e-4);
    near(objective.j4, 0.121, 2e-3);
}

#[test]
fn the_fit_beats_table_1_on_unseen_shocks_and_keeps_to_its_constraints() {
    let (sample, mut matching) = (sample(144), Matching::default());
    (matching.starts, matching.evaluations) = (2, 500);
    let fit = matching.fit(&sample, &fixing(&[Parameter::Alpha], &Theta::TABLE_1), &Theta::TABLE_1, 1).unwrap();
    assert!(matching.objective(&sample, &fit.theta, 99).unwrap().total <= 0.045);
    assert_eq!((fit.theta.alpha, fit.starts[0].from), (0.33, Theta::TABLE_1));
    assert!(fit.starts.iter().all(|start| start.evaluations < 600));
    let states = States::reconstruct(&fit.theta, &sample.decomposition().cycle);
    assert!(states.p.iter().all(|p| (0.001..=0.999).contains(&(p / fit.theta.eta()))));
}

#[test]
fn with_everything_fixed_the_fit_is_that_point_or_infeasible() {
    let mut matching = Matching::default();
    (matching.starts, matching.fresh_steps) = (1, 100_000);
    let fit = matching.fit(&sample(144), &fixing(&Parameter::ALL, &Theta::TABLE_1), &Theta::TABLE_1, 1).unwrap();
    assert_eq!((*fit.theta, fit.starts[0].stop, fit.starts[0].evaluations), (Theta::TABLE_1, Stop::Converged, 1));
    let sluggish = Theta::TABLE_1.with(Parameter::Mu, 0.05);
    assert_eq!(
        matching.fit(&sample(144), &fixing(&Parameter::ALL, &sluggish), &sluggish, 1).unwrap_err(),
        EstimateError::Infeasible
    );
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
fn the_maxima_reach_the_reference_and_2020_makes_them_degenerate() {
    let maximise = |n: usize, excluded: &[usize]| {
        Likelihood::new(&sample(n), 0.33, excluded).unwrap().maximise(&Bounds::default()).unwrap()
    };
    let before = maximise(120, &YEAR_2020);
    assert!(before.overall.value >= 446.74 && before.overall.value < 447.0 && !before.overall.degenerate);
    assert!(before.monostable.is_some_and(|fit| fit.value >= 446.57 && fit.theta.gamma_ratio() <= 1.0 + 1e-9));
    let through = maximise(144, &[]);
    near(through.overall.value, 474.0, 0.1);
    assert!(through.overall.degenerate && through.likelihood_ratio().is_none());
    assert!(!maximise(144, &YEAR_2020).overall.degenerate);
}

#[test]
fn the_vector_likelihood_is_the_sum_of_the_scalar_terms_that_remain() {
    let model = table_1().with(Parameter::Sigma, 0.1).check().unwrap();
    let (sample, excluded) = (simulated(&model, 700), [0, 50, 51, 699]);
    let k = solowell_detrend::capital(&sample.decomposition().cycle, 0.33);
    let term = |n: usize| {
        let state = model.state_after([k[n - 3], k[n - 2], k[n - 1]]);
        let z = (k[n] - model.forecast(state)) / model.forecast_sd(state);
        -z * z / 2.0 - (model.forecast_sd(state) * std::f64::consts::TAU.sqrt()).ln() + (k[n] / 0.33).ln()
    };
    let slow: f64 = (4..699).filter(|n| !(50..55).contains(n)).map(term).sum();
    near(Likelihood::new(&sample, 0.33, &excluded).unwrap().at(&model), slow, 1e-8);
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
    let recovery = trials::recovery(procedure(&sample, &[]), &truth, 2_000, 8, true);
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
    for (point, z) in [(0, -1.645), (2, 0.0), (4, 1.645)] {
        let want =
            (parts.b0 + parts.b1 * 145.0 / 4.0).exp() * (model.forecast(last) + z * model.forecast_sd(last)).powf(0.33);
        near(outlook.fan[0][point] / want, 1.0, 1e-3);
    }
    assert_eq!(outlook.upper_regime, Some(false));
    assert!(outlook.switch_probability.is_sorted() && outlook.switch_probability[0] > 0.0);
}

#[test]
fn series_without_a_cycle_and_impossible_bounds_are_refused() {
    let refusal = |levels: Vec<f64>| Sample::new(&levels, Trend::Linear, 4).unwrap_err();
    assert_eq!(refusal(vec![5.0; 80]), EstimateError::Constant);
    assert_eq!(refusal((0..80).map(|n| 1.01f64.powi(n)).collect()), EstimateError::NoCycle);
    assert_eq!(refusal(gdp(39)), EstimateError::TooShort(39));
    assert!(matches!(Bounds::default().with(Parameter::Mu, 0.5, 0.2), Err(EstimateError::ReversedBounds { .. })));
    assert!(matches!(Bounds::default().with(Parameter::S1, 0.99, 0.99), Err(EstimateError::SavingBounds { .. })));
}
