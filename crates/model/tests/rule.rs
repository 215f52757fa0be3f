//! Rules written as formulas, against closed forms, the built-in rule and their own plain
//! evaluation.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use solowell_model::rule::{EquilibriumCount, Evaluator};
use solowell_model::{Model, Parameter, SavingSettings, Theta};
use solowell_numerics::lanes::{LANES, Width};

const PAPERS: &str = "1 + d*tanh(gamma*(k-1)/2)";

fn with_rule(theta: Theta, settings: &SavingSettings) -> Model {
    theta
        .with_saving(settings.parse().unwrap())
        .check()
        .unwrap()
}

fn model(rule: &str) -> Model {
    with_rule(Theta::TABLE_1, &SavingSettings::new(rule))
}

fn policy(phi: f64) -> Model {
    with_rule(
        Theta::TABLE_1,
        &SavingSettings::new(&format!("{PAPERS} - phi*(k-1)")).with("phi", phi, None),
    )
}

fn roots(model: &Model) -> Vec<f64> {
    model.equilibria().iter().map(|at| at.k).collect()
}

#[track_caller]
fn near(got: &[f64], want: &[f64], tolerance: f64) {
    assert!(
        got.len() == want.len()
            && got
                .iter()
                .zip(want)
                .all(|(x, y)| (x - y).abs() <= tolerance),
        "{got:?} {want:?}"
    );
}

#[test]
fn signs_mean_what_they_mean_in_mathematics() {
    for (rule, value) in [
        ("3 + -k^2", 0.75),
        ("k/3/2", 0.25),
        ("3/k/2", 1.0),
        ("2^k^2/4", 2f64.powf(2.25) / 4.0),
        ("2**-k", 2f64.powf(-1.5)),
        ("3 - k - 1", 0.5),
        ("2 + (1-k)^3.0 + (-2)^(k-2.5)", 1.375),
        ("1e-1*k + .5", 0.65),
        ("max(0.2, min(k, 1.2, 9), 1)", 1.2),
        ("if(k >= 1.5, 1, 2)", 1.0),
        ("k < 1 ? 0.1 : k < 2 ? 0.2 : 0.3", 0.2),
        ("1 + (k > 1)*abs(ln(sqrt(exp(-k))))", 1.75),
        ("eta*s2 - d", 1.0),
    ] {
        near(&[model(rule).target(1.5)], &[value], 1e-14);
    }
}

#[test]
fn the_policy_rule_has_the_reference_values() {
    near(&[policy(0.2).gamma_c()], &[19.637143], 1e-6);
    near(&roots(&policy(0.2)), &[0.963423226, 1.0, 1.040410828], 1e-9);
    assert!(policy(0.245315).is_past_threshold() && !policy(0.245317).is_past_threshold());
    let stored: Model = serde_json::from_value(serde_json::json!(policy(0.2))).unwrap();
    assert!(stored == policy(0.2) && stored != policy(0.3));
}

#[test]
fn roots_that_a_grid_would_miss_and_the_escapes_are_the_papers() {
    let close = model(PAPERS)
        .with(Parameter::Gamma, 15.11747)
        .check()
        .unwrap();
    near(
        &roots(&close),
        &roots(&close.with_saving(None).check().unwrap()),
        1e-8,
    );
    assert_eq!(close.regimes(), 2);
    near(
        &model(PAPERS).escapes().map(|escape| escape.unwrap().action),
        &[0.00435818, 0.00475501],
        1e-7,
    );
}

#[test]
fn any_number_of_equilibria_with_kinks_jumps_and_limits() {
    let stable = |rule: &str| {
        model(rule)
            .equilibria()
            .iter()
            .map(|at| at.stable)
            .collect::<Vec<bool>>()
    };
    let dead_band = "1 + 2*d*tanh(40*(k - max(0.95, min(k, 1.05))))";
    assert_eq!(stable(dead_band), [true, false, true, false, true]);
    let exits = model(dead_band).exits().unwrap();
    assert!(
        exits.lower.saddle < 0.95
            && exits.upper.saddle > 1.05
            && model(dead_band).gamma_c().is_nan()
    );

    // Beyond a jump, the equilibria solve k^(1−α) = 1 ± d.
    let d = Theta::TABLE_1.reach();
    let sign = model("1 + d*((k > 1) - (k < 1))");
    near(
        &roots(&sign),
        &[(1.0 - d).powf(1.0 / 0.67), 1.0, (1.0 + d).powf(1.0 / 0.67)],
        1e-12,
    );
    assert_eq!(sign.regimes(), 2);
    assert_eq!(stable("1 + 2*d*(k > 1.1)"), [true, true]);
    near(
        &[model("1 + 2*d*(k > 1.1)").wells().unwrap().saddle],
        &[1.1],
        1e-12,
    );

    assert_eq!(stable("1 + d*tanh(gamma*max(k-1, 0)/2)"), [false, true]);
    assert_eq!(stable("1"), [true]);
    assert_eq!(
        stable("1 - 6*(k-1)"),
        [false],
        "leaning too hard makes the map oscillate"
    );
    near(
        &roots(&model("1 + 2*(k-1)")),
        &[0.0, 1.0, Theta::TABLE_1.eta().powf(1.0 / 0.67)],
        1e-7,
    );
    near(
        &[model("1 + d*tanh(sqrt(gamma)*(k-1))").gamma_c()],
        &[(0.67 / d).powi(2)],
        1e-9,
    );
}

#[test]
fn a_fault_is_named_with_its_place() {
    let fault = |settings: SavingSettings| match settings.parse() {
        Ok(saving) => Theta::TABLE_1
            .with_saving(saving)
            .check()
            .unwrap()
            .check_rule_throughout()
            .unwrap_err()
            .to_string(),
        Err(error) => error.to_string(),
    };
    for (rule, words) in [
        (
            "1 + * k",
            "character 5: a number, a name or an opening bracket is needed here, but there is \
             '*'\n  1 + * k\n      ^",
        ),
        (
            "1 + (k",
            "character 7: \")\" is needed here, but the rule ends",
        ),
        ("k)", "closes nothing"),
        ("2k", "character 2: an operator"),
        ("1 + gama*(k-1)", "did you mean gamma?"),
        ("1 + γ*(k-1)", "did you mean gamma?"),
        ("1 + tan(k-1)", "did you mean tanh?"),
        ("exp(k, 1)", "exp takes one argument"),
        ("0 < k < 2", "cannot be chained"),
        ("1e999", "no finite number"),
        ("1.2.3", "no finite number"),
        (&("(".repeat(400) + "1"), "nesting"),
        (&("-".repeat(400) + "1"), "nesting"),
        (&"1+".repeat(501), "limit is 1000"),
        ("k + 0.5", "is 1.5 at k = 1"),
        ("k*gamma/20.66", "at k = 1 when gamma = 20.45"),
        ("1 + sqrt(k - 0.5) - sqrt(0.5)", "not finite at k = 0.49"),
        ("1 + 0.01*(k-1)/(k-1.234)^2", "not finite at k = 1.234"),
        ("1 + 0.01*(k-1)/(k*k-2)", "not finite at k = 1.414"),
    ] {
        let message = fault(SavingSettings::new(rule));
        assert!(message.contains(words), "{rule}: {message}");
    }
    let linear = || SavingSettings::new("1 + x*(k-1)");
    for (settings, words) in [
        (
            linear().with("x", 2.0, Some((0.0, 1.0))),
            "outside its bounds",
        ),
        (
            linear().with("x", 0.5, Some((1.0, 0.0))),
            "smaller one first",
        ),
        (
            linear().with("x", 0.5, None).with("y", 0.5, None),
            "y is not used",
        ),
        (linear().with("beta", 0.5, None), "choose another"),
        (linear().with("<b>", 0.5, None), "another name"),
        (
            (0..9).fold(linear(), |settings, n| {
                settings.with(&format!("x{n}"), 0.0, None)
            }),
            "limit is 8",
        ),
        (
            SavingSettings::new("k + x").with("x", 0.0, Some((0.0, 1.0))),
            "when x = 0.001",
        ),
    ] {
        assert!(fault(settings).contains(words), "{words}");
    }
    for sound in [
        "1 + ln(k)/9",
        "1/k",
        "if(k > 0.5, sqrt(2*k - 1), 0)",
        "2*exp(999*(k-1))/(1 + exp(999*(k-1)))",
    ] {
        assert_eq!(model(sound).check_rule_throughout(), Ok(()), "{sound}");
    }
}

fn any_formula() -> impl Strategy<Value = String> {
    let leaf =
        prop::sample::select(&["k", "(k-1)", "(1-k)", "d", "alpha", "0.5", "2", "3", "0"][..])
            .prop_map(str::to_owned);
    leaf.prop_recursive(3, 12, 3, |inner| {
        let forms = &[
            "(X+Y)",
            "(X-Y)",
            "(X*Y)",
            "(X/Y)",
            "(X^Y)",
            "(-X)",
            "exp(X)",
            "ln(X)",
            "sqrt(X)",
            "tanh(X)",
            "abs(X)",
            "min(X,Y)",
            "max(X,Y)",
            "if(k<0.9,X,Y)",
        ][..];
        (prop::sample::select(forms), inner.clone(), inner)
            .prop_map(|(form, x, y)| form.replace('X', &x).replace('Y', &y))
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 500,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_lanes_match_the_plain_evaluation_with_the_same_bits_at_every_width(
        formula in any_formula(),
    ) {
        let model = model(&format!("1 + tanh({formula})/2"));
        let k = std::array::from_fn(|lane| 0.213 + lane as f64 / 37.0);
        let at_width = |width: Width| {
            width.limit();
            let mut targets = [0.0; LANES];
            Evaluator::of(&model).unwrap().targets(&k, &mut targets);
            targets
        };
        let all: Vec<[f64; LANES]> = Width::available().into_iter().map(at_width).collect();
        prop_assert!(all.iter().all(|targets| *targets == all[0]));
        for (k, target) in k.into_iter().zip(all[0]) {
            prop_assert!(
                (target - model.target(k)).abs() < 1e-9,
                "at {k}: {target} against {}",
                model.target(k)
            );
        }
    }

    #[test]
    fn the_papers_rule_as_a_formula_has_the_papers_structure(
        alpha in 0.1..0.7,
        s1 in 0.1..0.42,
        ratio in 0.1..5.0,
    ) {
        let theta = Theta::TABLE_1
            .with(Parameter::Alpha, alpha)
            .with(Parameter::S1, s1);
        let built_in = theta
            .with(Parameter::Gamma, ratio * theta.gamma_c())
            .check()
            .unwrap();
        let written = with_rule(*built_in, &SavingSettings::new(PAPERS));
        near(&roots(&written), &roots(&built_in), 1e-9);
        near(
            &[written.gamma_ratio(), written.eigenvalues(1.0)[0].re],
            &[ratio, built_in.eigenvalues(1.0)[0].re],
            1e-9,
        );
    }

    #[test]
    fn the_quick_count_is_the_exact_one(
        below in 0.0..3.0,
        above in 0.0..3.0,
        phi in -0.3..1.0,
        a in 0.1..1.99,
    ) {
        let rule =
            SavingSettings::new("1 + d*tanh(gamma*if(k<1, below, above)*(k-1)/2) - phi*(k-1)");
        let rule = rule
            .with("below", below, None)
            .with("above", above, None)
            .with("phi", phi, None);
        let model = with_rule(Theta::TABLE_1.with(Parameter::A, a), &rule);
        let count = EquilibriumCount::of(&model).unwrap();
        prop_assert!(count.is_bistable == (model.regimes() >= 2) || count.margin < 0.002);
    }

    #[test]
    fn no_text_makes_the_parser_panic(
        text in "[-k0-9.eE+*/^(),<>=?: γ\n]{0,12}|(if|min|exp)\\([k,1 )(]{0,8}",
    ) {
        if let Err(error) = SavingSettings::new(&text).parse() {
            prop_assert!(error.to_string().starts_with("saving.rule, at character"));
        }
    }
}

#[test]
fn brackets_may_be_nested_as_deep_as_the_manual_says_whatever_is_inside_them() {
    for (open, inside) in [("(", "1"), ("-(", "-k^-2"), ("abs(", "k < 1 ? 1 : k")] {
        let rule = |depth: usize| {
            SavingSettings::new(&format!(
                "{}{inside}{}",
                open.repeat(depth),
                ")".repeat(depth)
            ))
            .parse()
        };
        assert!(rule(40).is_ok(), "{open}");
        assert!(rule(41).unwrap_err().to_string().contains("40 levels"));
    }
}

#[test]
fn an_equilibrium_at_a_limit_of_saving_is_listed_and_is_no_regime() {
    for (rule, at_limit, regimes) in [
        ("1 + 0.64*(k-1)", vec![false, false, true], 1),
        ("1 + 2*(k-1)", vec![true, false, true], 0),
        ("max(0.5, 1 + 2*(k-1))", vec![false, false, true], 1),
        (
            "max(0.05, min(1.5, 1 + 2*(k-1)))",
            vec![false, false, false],
            2,
        ),
    ] {
        let model = model(rule);
        let listed: Vec<bool> = model.equilibria().iter().map(|at| at.at_limit).collect();
        assert_eq!((listed, model.regimes()), (at_limit, regimes), "{rule}");
        assert_eq!(model.counts_as_bistable(), regimes == 2, "{rule}");
        assert_eq!(model.wells().is_some(), regimes == 2, "{rule}");
    }
}

#[test]
fn a_jump_that_holds_a_path_is_a_regime() {
    let trapped = model("1 + d*tanh(gamma*(k-1)/2) + if(k<0.95, 0.05, 0)");
    let lowest = trapped.equilibria()[0];
    assert!(lowest.at_jump && lowest.stable && (lowest.k - 0.95).abs() < 1e-12);
    assert!(trapped.regimes() == 2 && trapped.counts_as_bistable());
    let mut state = trapped.resting_state(0.9);
    for _ in 0..10_000 {
        state = trapped.step(state, 0.0);
    }
    assert!((state.k - 0.95).abs() < 0.02);

    // So large a jump throws the path over the saddle.
    let thrown = model("1 + d*tanh(gamma*(k-1)/2) + if(k<0.95, 0.9, 0)");
    assert!(thrown.equilibria()[0].at_jump && thrown.regimes() == 1);
    assert_eq!(model("1 + if(k<1, 0.1, 0) - if(k>1, 0.1, 0)").regimes(), 1);
}

/// As all the rates shrink together, the map tends to one flow, whose stability they do not move.
#[test]
fn stability_and_the_eigenvalues_hold_at_the_slowest_rates() {
    let at_rate = |model: Model, rate: f64| {
        let slow = model
            .with(Parameter::Mu, rate)
            .with(Parameter::Beta, rate)
            .with(Parameter::A, rate);
        slow.check().unwrap()
    };
    for papers in [
        Theta::TABLE_1.check().unwrap(),
        model("1 + d*tanh(gamma*(k-1)/2) + 0*k"),
    ] {
        let growth = |rate: f64| (at_rate(papers, rate).eigenvalues(1.0)[0].re - 1.0) / rate;
        for rate in [1e-4, 1e-5, 3e-6, 1e-6] {
            let slow = at_rate(papers, rate);
            let stable: Vec<bool> = slow.equilibria().iter().map(|at| at.stable).collect();
            assert_eq!(stable, [true, false, true], "{rate}");
            assert!(slow.counts_as_bistable());
            assert!((growth(rate) / growth(1e-3) - 1.0).abs() < 1e-3);
        }
    }
}
