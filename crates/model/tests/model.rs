//! The model against an independent NumPy computation, closed forms and slow obvious methods.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use solowell_model::{Dimensioned, Integrator, Model, Parameter, State, Theta};

fn at_gamma(gamma: f64) -> Model {
    Theta::TABLE_1
        .with(Parameter::Gamma, gamma)
        .check()
        .unwrap()
}

fn table_1() -> Model {
    Theta::TABLE_1.check().unwrap()
}

#[track_caller]
fn assert_close(got: impl IntoIterator<Item = f64>, want: &[f64], tolerance: f64) {
    let got: Vec<f64> = got.into_iter().collect();
    assert_eq!(got.len(), want.len(), "{got:?}");
    assert!(
        got.iter().zip(want).all(|(x, y)| (x - y).abs() < tolerance),
        "{got:?} is not {want:?}"
    );
}

#[test]
fn five_steps_match_numpy() {
    let mut state = State::BALANCED;
    let path = [1.0, -0.5, 2.0, 0.0, -1.5].map(|shock| {
        state = table_1().step(state, shock);
        state.k
    });
    assert_close(
        path,
        &[
            1.051825599033,
            1.025381390308,
            1.136022478808,
            1.123929539763,
            1.059055583707,
        ],
        1e-12,
    );
}

#[test]
fn equilibria_and_fold_match_numpy() {
    let roots = |gamma| at_gamma(gamma).equilibria().into_iter().map(|root| root.k);
    assert_close(roots(20.66), &[0.898429916229, 1.0, 1.108890292658], 1e-11);
    assert_close(roots(15.12), &[1.0, 1.001359052, 1.007281242], 1e-9);
    assert_close(roots(15.117), &[1.0], 1e-15);
    assert_eq!(roots(table_1().gamma_c()).count(), 2);
    let fold = table_1().fold();
    assert_close([fold.gamma, fold.k], &[15.117468955, 1.004320576], 1e-8);
    for gamma in [15.12, 20.66] {
        let stable: Vec<bool> = at_gamma(gamma)
            .equilibria()
            .iter()
            .map(|root| root.stable)
            .collect();
        assert_eq!(stable, [true, false, true]);
    }
}

#[test]
fn eigenvalues_match_numpy() {
    let model = table_1();
    let wells = model.wells().unwrap();
    let real = |k| model.eigenvalues(k).map(|value| value.re);
    assert_close(real(1.0), &[1.08261739, 0.32404933, -0.37480196], 1e-8);
    assert_close(
        real(wells.lower),
        &[0.88438051, 0.37023447, -0.40157989],
        1e-8,
    );
    assert_close(
        real(wells.upper),
        &[0.87804586, 0.37209966, -0.40244960],
        1e-8,
    );
    let printed = model.eigenvalues_as_printed(1.0);
    assert_close(
        [printed[0].re, printed[1].re, printed[1].im],
        &[1.05278208, -0.15369104, 0.35154716],
        1e-8,
    );
}

#[test]
fn escape_actions_match_numpy() {
    assert_close(
        table_1().escapes().map(|escape| escape.unwrap().action),
        &[0.00435818, 0.00475501],
        1e-8,
    );
    assert!(at_gamma(10.0).escapes().iter().all(Option::is_none));
}

#[test]
fn the_flipping_shock_is_the_threshold_found_by_stepping() {
    let model = table_1();
    let wells = model.wells().unwrap();
    for (well, impulse) in [wells.lower, wells.upper]
        .into_iter()
        .zip(model.flipping_impulses())
    {
        let end = |factor: f64| {
            let kicked = model.step(
                model.resting_state(well),
                factor * impulse.unwrap() / model.sigma,
            );
            (0..2000).fold(kicked, |state, _| model.step(state, 0.0)).k
        };
        assert_close(
            [end(0.999), end(1.001)],
            &[well, wells.lower + wells.upper - well],
            1e-9,
        );
    }
}

#[test]
fn invalid_parameters_are_named() {
    for parameter in Parameter::ALL {
        for value in [-0.1, f64::NAN, f64::INFINITY] {
            let message = Theta::TABLE_1
                .with(parameter, value)
                .check()
                .unwrap_err()
                .to_string();
            assert!(message.starts_with(&format!("{parameter} is")), "{message}");
        }
    }
    assert!(
        Theta::TABLE_1
            .with(Parameter::S1, 0.5)
            .check()
            .unwrap_err()
            .to_string()
            .contains("below s2")
    );
}

#[test]
fn the_scaled_system_follows_euler_on_the_dimensioned_equations_at_second_order() {
    let model = Theta::TABLE_1.with(Parameter::Sigma, 0.0).check().unwrap();
    let form = Dimensioned::from_scaled(&model, 2.5).unwrap();
    assert_close([form.scaled().unwrap().gamma], &[model.gamma], 1e-12);

    let start = State::new(1.02, 0.9, 1.3);
    let t = form.theta;
    let dt = 1e-6;
    let State {
        mut k,
        mut s,
        mut p,
        ..
    } = form.unscale(start);
    for _ in 0..2_000_000 {
        let g = t.s1 + (t.s2 - t.s1) / (1.0 + (-t.gamma * (k - form.k_star())).exp());
        k = k + dt * (s * form.b * k.powf(t.alpha) - t.mu * k);
        s = s - dt * t.beta * (s - p);
        p = p - dt * t.a * (p - g);
    }
    let exact = form.scale(State::new(k, s, p)).k;
    let error = |steps: usize| {
        let integrator = Integrator::new(&model, 2.0 / steps as f64).unwrap();
        ((0..steps)
            .fold(start, |state, _| integrator.step(state, 0.0))
            .k
            - exact)
            .abs()
    };
    assert!(
        error(32) < 1e-4 && (3.5..4.5).contains(&(error(8) / error(16))),
        "{} {}",
        error(8),
        error(16)
    );
}

fn any_model() -> impl Strategy<Value = Model> {
    (
        0.05..0.9,
        0.01..0.9,
        0.01..1.0,
        0.01..1.0,
        0.1..100.0,
        0.01..1.0,
        0.01..1.99,
        0.001..1.0,
    )
        .prop_map(model_of)
}

/// Builds a model whose s2 lies the share `gap` of the way from s1 to 0.99.
fn model_of(
    (alpha, s1, gap, mu, gamma, beta, a, sigma): (f64, f64, f64, f64, f64, f64, f64, f64),
) -> Model {
    let values = [alpha, s1, s1 + gap * (0.99 - s1), mu, gamma, beta, a, sigma];
    Theta::from_fn(|parameter| values[parameter as usize])
        .check()
        .unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(100)
    })]

    #[test]
    fn equilibria_are_fixed_points_and_a_grid_finds_no_more(model in any_model()) {
        let roots = model.equilibria();
        for root in &roots {
            let next = model.step(model.resting_state(root.k), 0.0);
            prop_assert!((next.k / root.k - 1.0).abs() < 1e-9);
        }
        let above = |i: i32| {
            let k = ((f64::from(i) + 0.5) * 0.005).exp();
            model.target(k) > k.powf(1.0 - model.alpha)
        };
        prop_assert!((-4000..2000).filter(|&i| above(i) != above(i + 1)).count() <= roots.len());
    }

    #[test]
    fn the_action_is_at_most_that_of_one_flipping_shock(model in any_model()) {
        for (escape, impulse) in model.escapes().into_iter().zip(model.flipping_impulses()) {
            if let (Some(escape), Some(impulse)) = (escape, impulse) {
                prop_assert!(
                    escape.action <= impulse * impulse / 2.0 * 1.001,
                    "{} {impulse}",
                    escape.action
                );
            }
        }
    }

    #[test]
    fn the_integrator_keeps_p_inside_for_any_shock(
        model in any_model(),
        dt in 0.001..2.0f64,
        shock in -50.0..50.0f64,
    ) {
        if let Ok(integrator) = Integrator::new(&model, dt) {
            let p = (0..20)
                .fold(State::BALANCED, |state, _| integrator.step(state, shock))
                .p;
            prop_assert!(p > 0.0 && p < model.eta());
        }
    }
}

#[test]
fn the_integrator_in_lanes_is_the_plain_one() {
    let formula = solowell_model::SavingSettings::new("1 + d*tanh(gamma*(k-1)/2) - (k-1)/5")
        .parse()
        .unwrap();
    for saving in [None, formula] {
        let model = Theta::TABLE_1
            .with(Parameter::Sigma, 1.2)
            .with_saving(saving)
            .check()
            .unwrap();
        let integrator = Integrator::new(&model, 0.5).unwrap();
        let shock = |at: usize| 8.0 * ((at * at) as f64).sin();
        let increments: Vec<[f64; 64]> = (0..6)
            .map(|row| std::array::from_fn(|lane| shock(64 * row + lane)))
            .collect();
        let [mut k, mut s, mut p] = [[0.9; 64]; 3];
        integrator.advance(
            [&mut k, &mut s, &mut p],
            solowell_model::rule::Evaluator::of(&model).as_mut(),
            &increments,
        );
        for lane in 0..64 {
            let plain = increments
                .iter()
                .fold(State::new(0.9, 0.9, 0.9), |state, row| {
                    integrator.step(state, row[lane])
                });
            assert!(
                (plain.k - k[lane]).abs() + (plain.s - s[lane]).abs() + (plain.p - p[lane]).abs()
                    < 1e-10
            );
        }
    }
}
