//! The sampler on models whose marginal likelihood and posterior have a closed form.

use solowell_numerics::lanes::{LANES, Row, Width};
use solowell_numerics::smc::{Fit, Law, Pooled, Prior, Run, Target, mix, run};
use solowell_numerics::stats::{Moments, normal_cdf};
use solowell_numerics::tasks::Stream;
use std::f64::consts::TAU;

/// A target with a scalar likelihood, which returns its logarithm or, as an error, a constraint
/// violation.
struct ScalarTarget<F>(Vec<Prior>, F);

impl<F: Fn(&[f64]) -> Result<f64, f64> + Sync> Target for ScalarTarget<F> {
    fn priors(&self) -> &[Prior] {
        &self.0
    }

    fn fit(&self, values: &[Row]) -> Fit {
        let fits: [_; LANES] =
            std::array::from_fn(|i| self.1(&values.iter().map(|row| row[i]).collect::<Vec<_>>()));
        Fit {
            log_likelihood: fits.map(|fit| fit.unwrap_or(f64::NAN)),
            violation: fits.map(|fit| fit.err().unwrap_or(0.0)),
        }
    }
}

const STANDARD: Law = Law::Normal { mean: 0.0, sd: 1.0 };

fn runs(target: &dyn Target, count: usize, seed: u64) -> Vec<Run> {
    (0..count)
        .map(|index| run(target, 128, 2000, Stream::new(seed).nth(index)))
        .collect()
}

fn ln_normal(x: f64, variance: f64) -> f64 {
    -0.5 * ((TAU * variance).ln() + x * x / variance)
}

fn moments(runs: &[Run], dimension: usize) -> Moments {
    let draws = mix(&runs.iter().collect::<Vec<_>>(), 2000, Stream::new(9));
    Moments::of(
        &draws.iter().map(|draw| draw[dimension]).collect::<Vec<_>>(),
        0,
    )
}

#[track_caller]
fn assert_marginal_likelihood(runs: &[Run], exact: f64) {
    let Pooled {
        log_evidence,
        error,
    } = Pooled::of(runs).unwrap();
    assert!(
        (log_evidence - exact).abs() < 4.0 * error && error < 0.15,
        "{log_evidence} ± {error}, not {exact}"
    );
}

#[test]
fn normal_means_have_their_conjugate_marginal_likelihood_and_posterior() {
    let seen = [2.5, -1.0, 0.3, 4.0];
    let likelihood = |x: &[f64]| {
        Ok(x.iter()
            .zip(seen)
            .map(|(x, y)| ln_normal(y - x, 0.01))
            .sum())
    };
    let runs = runs(
        &ScalarTarget(vec![Prior::of(STANDARD); 4], likelihood),
        8,
        1,
    );
    assert_marginal_likelihood(&runs, seen.iter().map(|&y| ln_normal(y, 1.01)).sum());
    let Moments { mean, sd, .. } = moments(&runs, 3);
    assert!(
        (mean - 4.0 / 1.01).abs() < 0.01 && (sd - (0.01f64 / 1.01).sqrt()).abs() < 0.007,
        "{mean} {sd}"
    );
}

#[test]
fn every_kind_of_prior_has_its_closed_form() {
    // The data are 30 successes in 40 trials under a flat prior, and then normal observations of a
    // half-normal and of a logarithm.
    let priors = vec![
        Prior::of(Law::Uniform {
            low: 0.0,
            high: 1.0,
        }),
        Prior::of(Law::HalfNormal { scale: -1.0 }),
        Prior::of_logarithm(STANDARD),
    ];
    let likelihood = |x: &[f64]| {
        Ok(30.0 * x[0].ln()
            + 10.0 * (1.0 - x[0]).ln()
            + ln_normal(0.5 - x[1], 0.25)
            + ln_normal(1.0 - x[2].ln(), 0.04))
    };
    let beta = libm::lgamma(31.0) + libm::lgamma(11.0) - libm::lgamma(42.0);
    let half = ln_normal(0.5, 1.25) + (2.0 * normal_cdf(-0.4 / 0.2f64.sqrt())).ln();
    let runs = runs(&ScalarTarget(priors.clone(), likelihood), 8, 2);
    assert_marginal_likelihood(&runs, beta + half + ln_normal(1.0, 1.04));
    assert!((moments(&runs, 0).mean - 31.0 / 42.0).abs() < 0.006);
    for prior in priors
        .into_iter()
        .chain([Prior::of(Law::HalfNormal { scale: 2.0 })])
    {
        let point = prior.quantile(0.3);
        let mut generator = Stream::new(3).generator();
        let below = (0..10_000)
            .filter(|_| prior.sample(&mut generator) < point)
            .count();
        assert!(
            (prior.cdf(point) - 0.3).abs() < 1e-9 && below.abs_diff(3000) < 150,
            "{prior:?}"
        );
    }
}

#[test]
fn two_distant_modes_get_their_weights() {
    let likelihood = |x: &[f64]| {
        Ok((0.8 * ln_normal(x[0] - 1.0, 0.003).exp()
            + 0.2 * ln_normal(x[0] + 1.0, 0.003).exp()
            + 1e-300)
            .ln())
    };
    let runs = runs(
        &ScalarTarget(vec![Prior::of(STANDARD); 3], likelihood),
        8,
        3,
    );
    assert_marginal_likelihood(&runs, ln_normal(1.0, 1.003));
    assert!((moments(&runs, 0).mean - 0.6).abs() < 0.06);
}

#[test]
fn a_corner_that_no_prior_draw_reaches_is_found_and_an_empty_one_is_not() {
    let beyond = |edge: f64| {
        move |x: &[f64]| {
            if x[0] > edge {
                Ok(0.0)
            } else {
                Err(edge - x[0])
            }
        }
    };
    assert_marginal_likelihood(
        &runs(
            &ScalarTarget(vec![Prior::of(STANDARD); 2], beyond(5.5)),
            32,
            4,
        ),
        normal_cdf(-5.5).ln(),
    );

    let never = runs(
        &ScalarTarget(
            vec![Prior::of(Law::Uniform {
                low: 0.0,
                high: 1.0,
            })],
            beyond(2.0),
        ),
        2,
        5,
    );
    assert!(
        Pooled::of(&never).is_none()
            && matches!(&never[0], Run::Impossible { nearest } if nearest[0] > 0.99)
    );
    assert!(
        Pooled::of(&runs(
            &ScalarTarget(vec![Prior::of(STANDARD)], |_: &[f64]| Ok(f64::NAN)),
            2,
            6
        ))
        .is_none()
    );
}

#[test]
fn the_stated_error_is_the_spread_of_the_estimate() {
    let target = ScalarTarget(vec![Prior::of(STANDARD); 2], |x: &[f64]| {
        Ok(ln_normal(2.0 - x[0], 0.01) + ln_normal(x[1], 0.01))
    });
    let exact = ln_normal(2.0, 1.01) + ln_normal(0.0, 1.01);
    let pooled: Vec<Pooled> = (0..30)
        .map(|seed| Pooled::of(&runs(&target, 4, 100 + seed)).unwrap())
        .collect();
    let stated: f64 = pooled.iter().map(|pooled| pooled.error.powi(2)).sum();
    let actual: f64 = pooled
        .iter()
        .map(|pooled| (pooled.log_evidence - exact).powi(2))
        .sum();
    assert!(
        (0.7..1.4).contains(&(actual / stated).sqrt()),
        "{actual} {stated}"
    );
}

#[test]
fn any_threads_and_any_width_give_the_same_bits() {
    let priors = vec![
        Prior::of(Law::Uniform {
            low: 0.0,
            high: 1.0,
        }),
        Prior::of_logarithm(Law::HalfNormal { scale: 1.0 }),
    ];
    let target = ScalarTarget(priors, |x: &[f64]| Ok(ln_normal(2.0 - x[0] * x[1], 0.01)));
    let outcome = |width: Width, threads: usize| {
        width.limit();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        format!(
            "{:?}",
            pool.install(|| run(&target, 256, 50, Stream::new(7)))
        )
    };
    // The threads vary on their own, so that a processor with one vector width still has something
    // to compare.
    let expected = outcome(Width::Portable, 1);
    assert!(expected.starts_with("Finished"));
    for width in Width::available() {
        for threads in [2, 3] {
            assert_eq!(
                outcome(width, threads),
                expected,
                "{width:?} on {threads} threads"
            );
        }
    }
}

#[test]
fn one_run_far_below_the_others_is_a_small_error_and_one_far_above_a_large_one() {
    let error = |odd: f64| Pooled::of_logs(&[0.0, 0.1, -0.1, 0.0, odd]).unwrap().error;
    assert!(error(-400.0) < 0.3 && error(10.0) > 5.0);
}
