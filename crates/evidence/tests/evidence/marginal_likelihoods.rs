//! The marginal likelihoods, and the answer that follows from them.

use crate::{ALPHA, annual_gdp, compare, flat_priors, gdp, model_named, settings};
use solowell_evidence::{
    BayesianModel, EvidenceSummary, ModelKind, Noise, OutputSample, Quantity, SamplerRuns,
    TrendModel,
};
use solowell_numerics::smc;
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};

/// Checks the default comparison against the reference's log marginal likelihoods, its
/// probabilities of two regimes and of each trend, and its bound on the spell.
fn assert_reference(
    sample: &OutputSample,
    per_year: usize,
    logs: [f64; 11],
    probabilities: [f64; 4],
    bound: f64,
) {
    let found = compare(sample, per_year, &settings(Noise::Clustered));
    assert_eq!(found.models.len(), logs.len());
    for ((model, result), want) in found.models.iter().zip(logs) {
        let got = result.evidence.log_evidence.unwrap();
        assert!((got - want).abs() < 0.5, "{model:?}: {got}, not {want}");
    }
    let answer = found.answer.unwrap();
    let got = [answer.two_regimes]
        .into_iter()
        .chain(answer.trend.values().copied());
    assert!(
        got.zip(probabilities)
            .all(|(got, want)| (got - want).abs() < 0.06),
        "{answer:?}"
    );
    assert!(answer.fits && answer.error <= 0.03, "{answer:?}");
    assert!(
        (answer.bayes_factor.unwrap() * (1.0 - answer.two_regimes) - answer.two_regimes).abs()
            < 1e-12
    );
    assert!((answer.given_spell.unwrap() - 6.9045).abs() < 0.02);

    let spell = answer.mean_spell.unwrap();
    let ratio = spell.checks.unwrap().formula_over_simulation.unwrap();
    assert!((spell.low / bound - 1.0).abs() < 0.25, "{}", spell.low);
    assert!(ratio.low > 0.7 && ratio.high < 1.4, "{ratio:?}");

    // Within the paper's model, each trend's share of the draws is its share of the evidence.
    let evidence_of = |trend: TrendModel| {
        let maps = found
            .models
            .iter()
            .filter(|(model, _)| model.is_map() && model.trend() == trend);
        maps.map(|(_, result)| (result.evidence.log_evidence.unwrap() - logs[0]).exp())
            .sum::<f64>()
    };
    let total: f64 = TrendModel::ALL.map(evidence_of).iter().sum();
    let draws = &found.trend_draws;
    for (kind, share) in draws
        .kinds
        .iter()
        .zip(&draws.values[&Quantity::PermanentShare])
    {
        assert_eq!(*kind == TrendModel::Moving, share.is_some());
    }
    let moving = draws
        .kinds
        .iter()
        .filter(|&&kind| kind == TrendModel::Moving)
        .count();
    assert!((moving as f64 / 2000.0 - evidence_of(TrendModel::Moving) / total).abs() < 0.005);
}

#[test]
fn the_papers_sample_has_the_reference_answer() {
    let logs = [
        504.01, 502.63, 506.19, 506.60, 504.60, 506.72, 508.71, 508.60, 508.84, 506.87, 506.55,
    ];
    assert_reference(&gdp(1990, 2025), 4, logs, [0.61, 0.03, 0.10, 0.88], 30.0);
}

#[test]
fn the_postwar_sample_has_the_reference_answer() {
    let logs = [
        1049.94, 1045.60, 1049.18, 1052.80, 1052.28, 1052.88, 1054.30, 1054.88, 1054.57, 1053.89,
        1052.33,
    ];
    assert_reference(&gdp(1947, 2025), 4, logs, [0.52, 0.01, 0.17, 0.82], 11.0);
}

#[test]
fn the_annual_sample_has_the_reference_answer() {
    let logs = [
        161.06, 159.46, 161.02, 162.12, 162.16, 162.67, 163.42, 163.45, 163.48, 161.23, 160.43,
    ];
    assert_reference(&annual_gdp(), 1, logs, [0.58, 0.06, 0.28, 0.66], 16.0);
}

#[test]
fn the_stated_error_is_about_the_spread_of_the_probability_over_seeds() {
    let sample = gdp(2008, 2019);
    let mut quick = settings(Noise::Robust);
    quick.particles = 64;
    quick.runs = 4;
    quick.trends = vec![TrendModel::Moving];
    let answers: Vec<_> = (0..12)
        .map(|seed| EvidenceSummary::of(&sample, &quick, seed).answer.unwrap())
        .collect();
    let actual = Moments::of(
        &Vec::from_iter(answers.iter().map(|answer| answer.two_regimes)),
        0,
    )
    .sd;
    let stated = (answers
        .iter()
        .map(|answer| answer.error.powi(2))
        .sum::<f64>()
        / 12.0)
        .sqrt();
    assert!((0.5..2.0).contains(&(actual / stated)), "{actual} {stated}");
}

#[test]
fn flat_priors_about_a_steady_trend_give_the_references_for_the_five_models() {
    for (sample, per_year, noise, logs, within, ratio) in [
        (
            gdp(1990, 2025),
            4,
            Noise::Robust,
            [504.27, 502.56, 503.20, 503.31, 506.68],
            0.85,
            [0.89, 1.21, 2.4],
        ),
        (
            gdp(1990, 2025),
            4,
            Noise::Normal,
            [498.92, 498.19, 499.47, 499.83, 503.60],
            0.68,
            [0.64, 1.11, 2.0],
        ),
        (
            gdp(1947, 2025),
            4,
            Noise::Robust,
            [1047.73, 1044.29, 1045.17, 1048.34, 1051.21],
            0.97,
            [1.02, 1.21, 1.6],
        ),
        (
            gdp(1947, 2025),
            4,
            Noise::Normal,
            [1027.29, 1026.99, 1011.71, 1013.66, 1016.07],
            0.57,
            [0.40, 1.09, 3.1],
        ),
        (
            annual_gdp(),
            1,
            Noise::Robust,
            [160.60, 159.00, 158.57, 161.42, 160.60],
            0.83,
            [0.68, 1.53, 3.5],
        ),
    ] {
        let mut settings = flat_priors(noise);
        settings.trends = vec![TrendModel::Steady];
        let found = compare(&sample, per_year, &settings);
        for (result, want) in found.weighing.stories.values().zip(logs) {
            assert!(
                (result.log_evidence.unwrap() - want).abs() < 0.6 && result.error.unwrap() < 0.25,
                "{result:?}"
            );
        }
        assert!(
            (ModelKind::ALL
                .map(|kind| found.weighing.probability(kind))
                .iter()
                .sum::<f64>()
                - 1.0)
                .abs()
                < 1e-12
        );
        assert!((found.weighing.two_regimes_within_model.unwrap() - within).abs() < 0.07);
        let spread = found.posterior[&Quantity::GammaRatio];
        let draws = &found.draws[&Quantity::GammaRatio];
        for (got, want) in [spread.low, spread.median, spread.high]
            .into_iter()
            .zip(ratio)
        {
            assert!((got / want - 1.0).abs() < 0.17, "{spread:?}");
        }
        let above = draws.iter().filter(|&&ratio| ratio > 1.0).count() as f64 / draws.len() as f64;
        assert!((above - found.weighing.two_regimes_within_model.unwrap()).abs() < 0.002);
    }
}

#[test]
fn an_excluded_observation_moves_nothing() {
    let mut quick = settings(Noise::Clustered);
    quick.particles = 64;
    quick.runs = 1;
    let mut ln_y = gdp(1990, 1999).ln_y().to_vec();
    let models = |ln_y: &[f64]| {
        let sample = OutputSample::new(ln_y, 4, ALPHA, &[20]).unwrap();
        SamplerRuns::of(&sample, &quick, 0, Stream::new(1), &Silent).models()
    };
    let before = models(&ln_y);
    ln_y[20] -= 2.0;
    for (before, after) in before.values().zip(models(&ln_y).values()) {
        assert!(
            (before.evidence.log_evidence.unwrap() - after.evidence.log_evidence.unwrap()).abs()
                < 1e-6
        );
    }
}

/// The references integrate the trend's three coefficients in closed form, and the rest on a grid,
/// in NumPy. Tempering alone is too low here, since its particles lag as they close in on the date.
#[test]
fn a_sharp_break_in_a_quiet_series_gets_its_whole_evidence() {
    for (noise, want) in [(0.001, 185.68), (0.0003, 222.71)] {
        let at = |n: f64| (0.01 * n - 0.04 * (n - 20.0).max(0.0)) / 4.0 + noise * (n * n).sin();
        let sample = OutputSample::new(
            &(0..40).map(f64::from).map(at).collect::<Vec<f64>>(),
            4,
            ALPHA,
            &[],
        )
        .unwrap();
        let model =
            BayesianModel::new(ModelKind::GrowthBreak, &sample, &flat_priors(Noise::Normal));
        let runs = map_tasks(&Silent, "", 4, |run| {
            model.run(128, 0, Stream::new(1).nth(run))
        });
        let got = smc::Pooled::of(&runs).unwrap().log_evidence;
        assert!(
            (got - want).abs() < 0.08,
            "noise {noise}: {got} against {want}"
        );
    }
}

/// The difference has a standard error of 0.04. Proposals that are fitted to the particles that they
/// move would leave the small runs 0.28 too low.
#[test]
fn small_runs_are_as_high_on_average_as_large_ones() {
    let sample = gdp(2008, 2019);
    let model = BayesianModel::new(
        model_named("moving_two"),
        &sample,
        &settings(Noise::Clustered),
    );
    let pooled = |particles: usize, runs: usize| {
        let runs = map_tasks(&Silent, "", runs, |run| {
            model.run(particles, 0, Stream::new(particles as u64).nth(run))
        });
        smc::Pooled::of(&runs).unwrap().log_evidence
    };
    let (small, large) = (pooled(128, 64), pooled(2048, 4));
    assert!((small - large).abs() < 0.13, "{small} against {large}");
}

#[test]
fn a_broken_trend_has_the_same_evidence_in_its_mean_growth() {
    let sample = gdp(2008, 2019);
    let mut settings = settings(Noise::Normal);
    settings.priors.growth.sd = 0.01;
    let model = BayesianModel::new(model_named("break_one"), &sample, &settings);
    let pooled = |run: &(dyn Fn(Stream) -> smc::Run + Sync)| {
        let runs = map_tasks(&Silent, "", 16, |index| run(Stream::new(1).nth(index)));
        smc::Pooled::of(&runs).unwrap().log_evidence
    };
    let reparameterised = pooled(&|stream| model.run(128, 0, stream));
    let plain = pooled(&|stream| smc::run(&model, 128, 0, stream));
    assert!(
        (reparameterised - plain).abs() < 0.15,
        "{reparameterised} against {plain}"
    );
}

#[test]
fn a_jump_or_a_misprint_does_not_mislead_the_search_for_a_trend() {
    let sample = |fault: fn(f64) -> f64| {
        let ln_y: Vec<f64> = (0..80)
            .map(f64::from)
            .map(|n| 0.005 * n + 0.007 * (n * n).sin() + fault(n))
            .collect();
        OutputSample::new(&ln_y, 4, ALPHA, &[]).unwrap()
    };
    let jump = sample(|n| if n > 30.0 { 0.5 } else { 0.0 });
    let misprint = sample(|n| if n == 30.0 { 2.3 } else { 0.0 });
    let pooled = |run: &(dyn Fn(Stream) -> smc::Run + Sync)| {
        smc::Pooled::of(&map_tasks(&Silent, "", 8, |index| {
            run(Stream::new(1).nth(index))
        }))
        .unwrap()
    };
    for kind in [ModelKind::Stationary, ModelKind::GrowthBreak] {
        let model = BayesianModel::new(kind, &jump, &flat_priors(Noise::Robust));
        let reparameterised = pooled(&|stream| model.run(128, 0, stream));
        let plain = pooled(&|stream| smc::run(&model, 512, 0, stream));
        assert!(
            (reparameterised.log_evidence - plain.log_evidence).abs() < 0.25,
            "{kind:?}: {reparameterised:?} against {plain:?}"
        );

        let model = BayesianModel::new(kind, &misprint, &flat_priors(Noise::Robust));
        let reparameterised = pooled(&|stream| model.run(128, 0, stream));
        assert!(
            reparameterised.error < 0.25,
            "{kind:?}: {reparameterised:?}"
        );
    }
}
