//! A report's sentences stay true where the model is false, and on unusual data.

use crate::{Desk, made_up};
use serde_json::{Value, json};
use solowell_study::Stage::{Estimate, Infer, Simulate};

#[track_caller]
fn assert_says(page: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(page.contains(phrase), "{phrase}");
    }
}

fn number(results: &Value, pointer: &str) -> f64 {
    results
        .pointer(pointer)
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("{pointer}"))
}

/// Checks the page of the default run.
pub(crate) fn assert_the_papers(page: &str) {
    assert_says(
        page,
        &[
            "6 are not reproduced and 1 is left undecided",
            "over 99.9% under its assumptions",
            "once any one is dropped, and 2.6% to 72% once two or more are.",
            "The bootstrap test (p-value 1.00) does not count",
            "lying entirely on one side of the band, which gives 1.00",
            "swings 1.2 times as far as the measured one, relative to its mean and without 2020",
            "quantile of their mean spell is 28 years",
            "which is the paper's, it switched about twice",
            "With all dates kept, it favours two regimes over one (p-value 0.025)",
            "turns on a choice of ours: counting a spell until the other threshold is crossed",
            "Counting 4, it is third of five, 1.2 behind AR(2).",
            "put the implied p against its limit in 2020Q3",
            "| Investment share, % | Fitted | 124 | 21.51 |",
            "| γ, gain of the feedback | 20.66 | 94 |",
        ],
    );
}

#[test]
fn the_test_on_the_other_dates_is_that_of_a_run_with_those_dates() {
    let desk = Desk::new();
    desk.write("test.toml", "extends = 'bare.toml'\ninfer.replicates = 12");
    let [without, with] = [json!({}), json!({ "likelihood.exclude": [] })]
        .map(|settings| desk.words("test.toml", settings, &[Estimate, Infer]));
    assert_ne!(
        number(&without.results, "/likelihood/p_value"),
        number(&with.results, "/likelihood/p_value")
    );
    for (one, other) in [(&without, &with), (&with, &without)] {
        assert_eq!(
            number(&one.results, "/inference/other_dates/p_value"),
            number(&other.results, "/likelihood/p_value")
        );
    }
    assert_says(
        &with.markdown(),
        &["with all dates kept. Without 2020Q1 to 2020Q4, it cannot tell"],
    );
}

#[test]
fn correlations_and_the_slope_of_saving_are_not_taken_for_evidence_of_feedback() {
    let desk = Desk::new();
    let constant = desk.words(
        "quick.toml",
        json!({ "saving.rule": "1", "observed.enabled": true }),
        &[Estimate, Simulate],
    );
    assert_says(
        &constant.markdown(),
        &[
            "0.84 for capital, where detrended output alone has 0.84",
            "no evidence for the model",
        ],
    );

    desk.write("mine.csv", include_str!("fixtures/nofeedback.csv"));
    desk.write(
        "mine.toml",
        "extends = 'quick.toml'\ndata = { file = 'mine.csv', column = 'gdp' }\nsample = { from = \
         '', to = '' }\nobserved.investment_share = { file = 'mine.csv', column = 'share' }",
    );
    let report = desk.words(
        "mine.toml",
        json!({ "observed.enabled": true }),
        &[Estimate],
    );
    let page = report.markdown();
    assert!(
        page.contains("within both ranges, so it cannot tell them apart")
            && !page.contains("steep enough")
    );
    for (key, want) in [("simulated", 0.87), ("without_feedback", 1.13)] {
        let median = number(
            &report.results,
            &format!("/observed/saving_curve/{key}/median"),
        );
        assert!((median - want).abs() < 0.04, "{key}: {median}");
    }
}

#[test]
fn a_limit_cycle_is_named_with_its_bifurcation_and_its_period() {
    let desk = Desk::new();
    for (rates, words) in [
        (
            "mu = 0.1, beta = 0.1, a = 0.1, gamma = 400",
            [
                "Neimark-Sacker bifurcation at γ = 145.8",
                "a period of 9.2 years and with k between 0.983 and 1.017",
            ],
        ),
        (
            "mu = 1, beta = 1, a = 1, gamma = 40",
            ["flip bifurcation at γ = 30.02", "a period of 0.50 years"],
        ),
    ] {
        desk.write(
            "mine.toml",
            format!(
                "extends = 'given.toml'\nmodel = {{ {rates}, sigma = \
                 0.005 }}\nsaving.rule = '1 - d*tanh(gamma*(k-1)/2)'"
            ),
        );
        let page = desk.drawn("mine.toml", json!({}), &[Simulate]).html();
        assert_says(&page, &words);
        assert!(
            page.contains("has no stable equilibrium")
                && !page.contains("stable to unstable")
                && !page.contains("has one regime")
        );
    }
}

/// Once the bounds cover all that fits, the marginal likelihood falls in proportion to their width.
/// What fits is a small part of the wider prior, so it takes many particles to find it.
#[test]
fn ten_times_wider_bounds_cost_a_rule_a_factor_of_ten() {
    let desk = Desk::new();
    let [narrow, wide] = [10, 100].map(|bound| {
        desk.write(
            "mine.toml",
            format!(
                "extends = 'quick.toml'\nsample = {{ from = 2010, to = 2019 }}\nevidence.trends = \
                 ['steady']\n[saving]\nrule = '1 + d*tanh(gamma*(k-1)/2) - \
                 phi*(k-1)'\nparameters.phi = {{ value = 0.2, bounds = [0, {bound}] }}"
            ),
        );
        let settings = json!({ "evidence": { "particles": 256, "noise": "normal" } });
        let report = desk.words("mine.toml", settings, &[Infer]);
        assert_says(&report.summary, &["in place of even odds"]);
        assert!(number(&report.results, "/evidence/against_paper/error") < 1.0);
        number(&report.results, "/evidence/against_paper/log_bayes_factor")
    });
    assert!((narrow - wide - 10f64.ln()).abs() < 0.5, "{narrow} {wide}");
}

#[test]
fn a_shrinking_economy_falls_and_a_panel_of_one_is_not_counted() {
    let desk = Desk::new();
    let inverted = |line: &str| match line
        .split_once(',')
        .map(|(date, level)| (date, level.parse::<f64>()))
    {
        Some((date, Ok(level))) => format!("{date},{}\n", 1e4 / level),
        _ => format!("{line}\n"),
    };
    desk.write(
        "mine.csv",
        made_up(1, 50).lines().map(inverted).collect::<String>(),
    );
    desk.write(
        "mine.toml",
        "extends = 'quick.toml'\ntitle = 'My study'\nsample = { from = '', to = '' }",
    );
    let settings = json!({ "data.file": desk.path("mine.csv") });
    let page = desk
        .words("mine.toml", settings, &[Estimate, Simulate, Infer])
        .markdown();
    assert!(page.starts_with("# My study") && page.contains("falls by") && !page.contains("by -"));

    let said = desk.ok("panel mine.toml --data mine.csv --out one");
    assert!(
        said.contains("in output") && !said.contains(" of 1 ") && !said.contains("share of"),
        "{said}"
    );
    desk.ok("ingest extended --data mine.csv --from 1950 --to 1999 --out shipped");
    assert!(desk.json("shipped/manifest.json")["config"]["title"].is_null());
}

#[test]
fn a_failed_config_leaves_no_folder_on_the_page_whatever_its_name() {
    let desk = Desk::new();
    desk.write("my secret, too/bad.toml", "model.mu = 7");
    desk.write(
        "my secret, too/lost.toml",
        "data.file = 'no such place/gdp.csv'",
    );
    let mut command = desk.command("compare least.toml --out all");
    command.args(
        [
            "my secret, too/bad.toml",
            "my secret, too/lost.toml",
            "other secret/none.toml",
        ]
        .map(|path| desk.path(path)),
    );
    assert_eq!(command.output().unwrap().status.code(), Some(1));
    for file in ["index.html", "README.md", "results.json"] {
        let text = desk.read(&format!("all/{file}"));
        assert_says(&text, &["bad.toml", "gdp.csv", "none.toml"]);
        assert!(
            !text.contains("secret") && !text.contains("no such place"),
            "{file}"
        );
    }
}
