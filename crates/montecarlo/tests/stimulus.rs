//! The response to a stimulus, against reference values and the linearised map.

use solowell_model::{Model, Parameter, Side, Theta};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::studies::stimulus::{Economy, Stimulus, contrasts};
use solowell_numerics::tasks::Stream;

fn papers() -> Model {
    Theta::TABLE_1.check().unwrap()
}

fn two_years_of(points: f64, start: Side) -> Stimulus {
    Stimulus {
        points,
        steps: 8,
        start,
        per_year: 4,
    }
}

#[track_caller]
fn assert_at_years(found: &[f64], expected: [f64; 4], tolerance: f64) {
    for (years, expected) in [1, 2, 5, 10].into_iter().zip(expected) {
        let found = found[4 * years - 1];
        assert!((found - expected).abs() < tolerance, "{years}: {found}");
    }
}

#[test]
fn three_points_for_two_years_have_the_reference_response() {
    let kernel = Kernel::new(&papers());
    let economy = Economy::new(&kernel, None);
    let from = |start| economy.response(two_years_of(3.0, start), 40, 1 << 17, Stream::new(1));
    let lower = from(Side::Lower);
    assert_at_years(&lower.output, [3.07, 5.42, 2.37, 0.57], 0.03);
    assert_at_years(&lower.upper, [0.461, 0.736, 0.609, 0.512], 0.006);
    assert_at_years(&lower.upper_without, [0.154, 0.249, 0.385, 0.457], 0.006);
    assert_at_years(&from(Side::Upper).output, [2.54, 4.21, 1.58, 0.38], 0.03);
}

#[test]
fn the_least_stimulus_has_the_reference_sizes_and_one_regime_has_none() {
    let stimulus = two_years_of(3.0, Side::Lower);
    let of = |model: &Model| contrasts(model, &Kernel::new, None, stimulus, Stream::new(1));
    let least = of(&papers()).least;
    for (years, points) in [(1.0, 3.222), (2.0, 1.717), (5.0, 0.826), (50.0, 0.348)] {
        let found = least.iter().find(|least| least.years == years).unwrap();
        assert!((found.points.unwrap() - points).abs() < 6e-4, "{found:?}");
    }
    let one = of(&Theta::TABLE_1.with(Parameter::Gamma, 5.0).check().unwrap());
    assert_eq!((one.regimes, one.least.len(), one.cases.len()), (1, 0, 2));
}

/// About a state of rest k, with s = p = k^(1 − α), the deviations follow
/// dp′ = (1 − a)dp + a(G′dk + push), ds′ = (1 − β)ds + βdp′ and
/// dk′ = (1 − μ + μα)dk + μk^α·ds′.
#[test]
fn a_tiny_stimulus_without_noise_has_the_linearised_response() {
    let model = Theta::TABLE_1.with(Parameter::Sigma, 0.0).check().unwrap();
    let Theta {
        alpha, mu, beta, a, ..
    } = *model;
    let kernel = Kernel::new(&model);
    for start in Side::BOTH {
        let points = 1e-5;
        let stimulus = two_years_of(points, start);
        let found = Economy::new(&kernel, None).response(stimulus, 60, 64, Stream::new(1));
        let k = model.outermost()[start];
        let slope = (model.target(k + 1e-6) - model.target(k - 1e-6)) / 2e-6;
        let (mut dk, mut ds, mut dp) = (0.0, 0.0, 0.0);
        for (step, found) in found.output.iter().enumerate() {
            let push = if step < 8 {
                model.eta() * points / 100.0
            } else {
                0.0
            };
            dp = (1.0 - a) * dp + a * (slope * dk + push);
            ds = (1.0 - beta) * ds + beta * dp;
            dk = (1.0 - mu + mu * alpha) * dk + mu * libm::pow(k, alpha) * ds;
            let expected = 100.0 * alpha * dk / k;
            assert!(
                (found - expected).abs() < 1e-3 * points,
                "{step}: {found} {expected}"
            );
        }
    }
}
