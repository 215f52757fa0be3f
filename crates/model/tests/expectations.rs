//! Rules that read s and dk, against reference values and against differences of the map itself.

use nalgebra::Matrix3;
use rand::RngExt;
use solowell_model::rule::{EquilibriumCount, Evaluator};
use solowell_model::{Diffusion, Integrator, Model, SavingSettings, State, Theta};
use solowell_numerics::lanes::LANES;
use solowell_numerics::stats::bisect;
use solowell_numerics::tasks::Stream;

const LOOKING_AHEAD: &str = "1 + d*tanh(gamma*(k + h*dk - 1)/2)";
const WITH_HABIT: &str = "1 + d*tanh(gamma*(k + h*dk - 1)/2) - 0.1*(s - 1)*k";

fn model(rule: &str, h: f64) -> Model {
    let saving = SavingSettings::new(rule).with("h", h, None);
    Theta::TABLE_1
        .with_saving(saving.parse().unwrap())
        .check()
        .unwrap()
}

#[test]
fn foresight_moves_the_eigenvalues_but_not_the_equilibria() {
    let paper = Theta::TABLE_1.check().unwrap();
    for (h, want) in [
        (2.0, [(0.850432, 0.0), (0.483107, 0.0), (-0.320041, 0.0)]),
        (
            8.0,
            [
                (0.834430, 0.243960),
                (0.834430, -0.243960),
                (-0.173975, 0.0),
            ],
        ),
    ] {
        let model = model(LOOKING_AHEAD, h);
        assert!((model.gamma_c() - paper.gamma_c()).abs() < 1e-9);
        for (own, papers) in model.equilibria().iter().zip(paper.equilibria()) {
            assert!((own.k - papers.k).abs() < 1e-9);
        }
        for (got, (re, im)) in model.eigenvalues(model.equilibria()[0].k).iter().zip(want) {
            assert!(
                (got.re - re).abs() < 1e-6 && (got.im - im).abs() < 1e-6,
                "{got:?}"
            );
        }
        assert!(Diffusion::of(&model).is_none());
    }
}

#[test]
fn the_regimes_give_way_to_a_cycle_at_the_reference_horizons() {
    for (left, want) in [(1, 11.5327), (0, 12.1428)] {
        let onset = bisect(8.0, 16.0, |h| model(LOOKING_AHEAD, h).regimes() <= left);
        assert!((onset - want).abs() < 1e-4, "{onset}");
    }
    let cycle = model(LOOKING_AHEAD, 12.0).limit_cycle().unwrap();
    assert!((cycle.period_steps / 4.0 - 10.0).abs() < 0.2);
    assert!((cycle.low - 0.887).abs() < 1e-3 && (cycle.high - 1.119).abs() < 1e-3);
}

#[test]
fn the_eigenvalues_are_those_of_the_maps_own_differences() {
    let mut generator = Stream::new(1).generator();
    for _ in 0..40 {
        let model = model(WITH_HABIT, generator.random_range(0.0..20.0));
        for root in model.equilibria() {
            let rest = model.resting_state(root.k);
            let nudged = |column: usize, by: f64| {
                let mut state = [rest.k, rest.s, rest.p];
                state[column] += by;
                let next = model.step(State::new(state[0], state[1], state[2]), 0.0);
                [next.k, next.s, next.p]
            };
            let jacobian = Matrix3::from_fn(|row, column| {
                (nudged(column, 1e-6)[row] - nudged(column, -1e-6)[row]) / 2e-6
            });
            let values = model.eigenvalues(root.k);
            let sum: f64 = values.iter().map(|value| value.re).sum();
            let squares: f64 = values
                .iter()
                .map(|value| value.re * value.re - value.im * value.im)
                .sum();
            assert!((sum - jacobian.trace()).abs() < 1e-6);
            assert!((squares - (jacobian * jacobian).trace()).abs() < 1e-6);
        }
    }
}

#[test]
fn the_quick_count_sees_the_loss_of_stability() {
    for (h, is_bistable) in [(0.0, true), (10.5, true), (12.5, false), (16.0, false)] {
        let count = EquilibriumCount::of(&model(LOOKING_AHEAD, h)).unwrap();
        assert_eq!(count.is_bistable, is_bistable, "{h}");
    }
}

#[test]
fn the_lanes_read_the_same_state_as_the_plain_forms() {
    let model = model(WITH_HABIT, 6.0);
    let mut k = std::array::from_fn(|lane| 0.8 + lane as f64 / 160.0);
    let mut s = std::array::from_fn(|lane| 0.9 + (lane % 7) as f64 / 30.0);
    let mut evaluator = Evaluator::of(&model).unwrap();
    let mut at_rest = [0.0; LANES];
    let mut away = [0.0; LANES];
    evaluator.targets(&k, &mut at_rest);
    evaluator.targets_at(&k, &s, &mut away);
    let integrator = Integrator::new(&model, 0.25).unwrap();
    let mut plain = Vec::new();
    for lane in 0..LANES {
        assert!((at_rest[lane] - model.target(k[lane])).abs() < 1e-10);
        assert!((away[lane] - model.target_at(k[lane], s[lane])).abs() < 1e-10);
        plain.push(integrator.step(State::new(k[lane], s[lane], 1.0), 0.5));
    }
    let mut p = [1.0; LANES];
    integrator.advance(
        [&mut k, &mut s, &mut p],
        Some(&mut evaluator),
        &[[0.5; LANES]],
    );
    assert!(
        plain
            .iter()
            .zip(p)
            .all(|(plain, p)| (plain.p - p).abs() < 1e-9)
    );
}

#[test]
fn a_parameter_named_s_or_dk_keeps_its_meaning() {
    let settings = SavingSettings::new("1 + s*(k-1) + dk*(k-1)^2")
        .with("s", 0.5, None)
        .with("dk", 2.0, None);
    let model = Theta::TABLE_1
        .with_saving(settings.parse().unwrap())
        .check()
        .unwrap();
    assert!(model.saving_reads_capital_alone());
    assert_eq!(model.target_at(1.5, 0.2), 1.75);
}

#[test]
fn a_rule_must_be_finite_at_every_saving_rate() {
    for rule in ["1 + h*ln(2*s - 1)", "1 + h*dk/(s - 2)"] {
        let error = model(rule, 0.1).check_rule().unwrap_err().to_string();
        assert!(error.contains("not finite"), "{error}");
    }
    let error = model("1 + h*sqrt(max(dk, -1) + 0.05) - h*sqrt(0.05)", 0.1)
        .check_rule()
        .unwrap_err();
    assert!(
        error.to_string().contains("at k = 1 and s = 0.8"),
        "{error}"
    );
    model(WITH_HABIT, 4.0).check_rule_throughout().unwrap();
}
