//! Every series gets an answer, and the report says it fairly.

use crate::papers_run::OF_THE_PAPER;
use crate::shared_runs::{OF_EVIDENCE, WITH_EVIDENCE};
use crate::{Desk, made_up, tables};
use serde_json::{Value, json};
use solowell_study::Stage::{Estimate, Infer, Simulate};

const STORIES: [&str; 5] = [
    "two_regimes",
    "one_regime",
    "stationary",
    "growth_break",
    "unit_root",
];

fn probabilities(evidence: &Value) -> [f64; 5] {
    STORIES.map(|story| evidence["stories"][story]["probability"].as_f64().unwrap())
}

/// With the levels from 1960Q1 on multiplied by `factor`, for so many quarters.
fn broken(factor: f64, quarters: usize) -> String {
    let change = |(row, line): (usize, &str)| match line.split_once(',').unwrap() {
        (date, level) if (41..41 + quarters).contains(&row) => {
            format!("{date},{}\n", factor * level.parse::<f64>().unwrap())
        }
        _ => format!("{line}\n"),
    };
    made_up(4, 80).lines().enumerate().map(change).collect()
}

#[test]
fn the_answer_is_the_first_finding_and_the_draws_are_a_table() {
    let desk = Desk::with_run(&OF_THE_PAPER.files);
    let evidence = &desk.json("run/results.json")["evidence"];
    let verdict = evidence["verdict"].as_str().unwrap();
    let said = OF_THE_PAPER
        .printed
        .split_whitespace()
        .filter(|word| *word != "-")
        .collect::<Vec<_>>()
        .join(" ");
    assert!(
        said.contains(verdict.split_inclusive("%.").next().unwrap()),
        "{said}"
    );
    assert!(!verdict.contains("spell"), "{verdict}");
    for words in [
        "cannot tell whether there are two regimes",
        "a moving trend, lets large shocks cluster, and leaves out 2020.",
    ] {
        assert!(verdict.contains(words), "{verdict}");
    }
    assert_eq!(evidence["noise"], json!("clustered"));
    let models = evidence["models"].as_object().unwrap();
    let total = |key: &str, cycle: Option<&str>| -> f64 {
        let chosen = models
            .values()
            .filter(|model| cycle.is_none_or(|cycle| model["cycle"] == cycle));
        chosen.map(|model| model[key].as_f64().unwrap()).sum()
    };
    assert!(
        (total("prior", Some("two")) - 0.5).abs() + (total("probability", None) - 1.0).abs()
            < 1e-12
    );
    assert!(
        (total("probability", Some("two")) - evidence["answer"]["two_regimes"].as_f64().unwrap())
            .abs()
            < 1e-12
    );
    assert!((models["unit_root"]["prior"].as_f64().unwrap() - 1.0 / 24.0).abs() < 1e-12);
    assert!(!desk.html("run").contains("table-stories"));

    assert!(
        desk.read("run/results.json").len() < 100_000,
        "the draws belong in their table alone"
    );
    let draws = std::fs::read(desk.path("run/tables/posterior.parquet")).unwrap();
    let column = |name: &str| tables::numbers(&draws, name);
    let ratio = column("gamma_ratio");
    let gamma = column("gamma");
    let s1 = column("s1");
    let s2 = column("s2");
    let alpha = column("alpha");
    for at in 0..ratio.len() {
        assert!(
            (gamma[at] * (s2[at] - s1[at]) / (s1[at] + s2[at]) / (2.0 - 2.0 * alpha[at])
                - ratio[at])
                .abs()
                < 1e-9
        );
    }
    let median = evidence["posterior"]["gamma_ratio"]["median"]
        .as_f64()
        .unwrap();
    assert!(
        ratio
            .iter()
            .filter(|&&ratio| ratio < median)
            .count()
            .abs_diff(1000)
            < 5
    );
}

#[test]
fn switching_the_evidence_off_removes_its_results_and_its_draws() {
    let desk = Desk::with_run(&OF_EVIDENCE);
    assert!(desk.path("run/tables/posterior.parquet").exists());
    for stage in ["infer", "report"] {
        desk.ok(&format!(
            "{stage} {WITH_EVIDENCE} --out run --set evidence.enabled=false"
        ));
    }
    assert!(
        desk.json("run/results.json")["evidence"].is_null()
            && !desk.path("run/tables/posterior.parquet").exists()
    );
}

#[test]
fn the_configs_trend_plays_no_part_and_every_frequency_gets_an_answer() {
    let desk = Desk::new();
    for (per_year, count) in [(1, 60), (12, 96)] {
        desk.write("mine.csv", made_up(per_year, count));
        desk.write(
            "mine.toml",
            "extends = 'quick.toml'\ndata.file = 'mine.csv'\nsample = { from = '', to = '' }",
        );
        let report = desk.drawn("mine.toml", json!({ "trend.kind": "hamilton" }), &[Infer]);
        let filtered = &report.results["evidence"];
        let line = &crate::first_steps::json_of(&desk, "evidence mine.toml --json")["evidence"];
        for key in ["answer", "models", "stories", "posterior"] {
            assert_eq!(line[key], filtered[key], "{key}");
        }
        assert!((probabilities(line).iter().sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn a_model_that_cannot_have_produced_the_data_gets_0_and_names_the_dates() {
    let desk = Desk::new();
    desk.write(
        "mine.toml",
        "extends = 'quick.toml'\ndata.file = 'mine.csv'\nsample = { from = '', to = '' }",
    );
    for (factor, quarters) in [(50.0, 1), (1e3, 40), (1e-200, 1)] {
        desk.write("mine.csv", broken(factor, quarters));
        desk.run("reproduce mine.toml --out run").has(0, &[]);
        let results = desk.json("run/results.json");
        let page = desk.html("run");
        let evidence = &results["evidence"];
        let story = &results["evidence"]["stories"]["two_regimes"];
        assert!(story["log_evidence"].is_null() && evidence["two_regimes_within_model"].is_null());
        assert!(
            probabilities(evidence)[..2] == [0.0; 2]
                && (probabilities(evidence).iter().sum::<f64>() - 1.0).abs() < 1e-12
        );
        assert!(
            story["impossible_at"].to_string().contains("1960Q"),
            "{story}"
        );
        assert!(
            page.contains("cannot have produced these data")
                && page.contains("The nearest fail in")
                && page.contains("not fitted")
                && !page.contains("NaN")
        );
        desk.ok("report mine.toml --out run");
    }
    desk.run("reproduce mine.toml --out run --set evidence.enabled=false")
        .has(1, &["1960Q1", "change of units"]);

    let settings = json!({ "likelihood.exclude": ["1995..2025"] });
    let report = desk.words("quick.toml", settings, &[Estimate, Simulate, Infer]);
    assert!(
        report
            .markdown()
            .contains("The models are not compared: only 17 likelihood terms remain")
    );
}

#[test]
fn a_changed_assumption_agrees_with_a_run_that_makes_it_and_overlapping_runs_are_named() {
    let desk = Desk::new();
    desk.write(
        "varied.toml",
        "extends = 'quick.toml'\nsample.from = 2010\n[evidence]\nsensitivity = true\nvariations = ['normal_noise', \
         'with_2020', 'without_2020']",
    );
    desk.write(
        "normal.toml",
        "extends = 'quick.toml'\nsample.from = 2010\nevidence.noise = 'normal'",
    );
    desk.write(
        "annual.toml",
        "extends = 'quick.toml'\ndata.country = 'FRA'\nsample = { from = '', to = '' }",
    );
    let words = [
        "Run varied: Over 2 changes of assumption, the probability of two regimes runs from",
        "The data of normal and varied overlap",
        "annual in annual; quarterly in varied and normal",
    ];
    let said = desk
        .run("compare varied.toml normal.toml annual.toml --set evidence.trends=steady --out all")
        .has(0, &words);
    assert!(!said.contains("of 3"), "{said}");
    let varied = &desk.json("all/runs/varied/results.json")["evidence"]["sensitivity"];
    let normal = &desk.json("all/results.json")["runs"][1]["evidence"];
    assert_eq!(varied[0]["stories"], normal["stories"]);
    assert_eq!(
        varied[0]["answer"]["two_regimes"],
        normal["answer"]["two_regimes"]
    );
    assert_eq!(varied[1]["change"], "with_2020");
    assert_eq!(desk.read("all/tables/answers.csv").lines().count(), 4);
}

#[test]
fn a_seasonal_series_gets_no_verdict_and_one_drop_in_level_is_not_passed_off_as_regimes() {
    let desk = Desk::new();
    desk.write("mine.csv", include_str!("fixtures/no_regimes.csv"));
    let run = |column: &str, words: &[&str]| {
        desk.run(&format!(
            "evidence quick.toml --data mine.csv --column {column} --from 1980 --to 2019 --out run"
        ))
        .has(0, words)
    };
    assert!(
        !run("seasonal", &["no verdict on regimes", "seasonal pattern"]).contains("evidence for")
    );
    assert_eq!(
        desk.json("run/results.json")["evidence"]["answer"]["fits"],
        false
    );
    run(
        "one_drop",
        &["a one-off shift in level would look the same"],
    );
}

#[test]
fn the_trends_can_be_chosen_and_the_five_models_stay() {
    let desk = Desk::new();
    desk.ok("evidence quick.toml --country FRA --from 1975 --to 2019 --out run --set evidence.trends=break");
    let evidence = &desk.json("run/results.json")["evidence"];
    let names: Vec<&String> = evidence["models"].as_object().unwrap().keys().collect();
    assert_eq!(names, ["break_two", "break_one", "break_linear"]);
    assert!(
        probabilities(evidence)
            .iter()
            .all(|&probability| probability > 0.0)
    );
    desk.run("reproduce --set evidence.trends=[]")
        .has(2, &["evidence.trends is empty"]);
}

#[test]
fn a_coarsely_rounded_series_gets_no_verdict_and_is_told_why() {
    let desk = Desk::new();
    let rounded = |line: &str| {
        let (date, level) = line.split_once(',').unwrap();
        format!("{date},{:.0}\n", level.parse::<f64>().unwrap() / 193.0)
    };
    let lines = include_str!("../../../../data/GDPC1.csv").lines().skip(1);
    desk.write("mine.csv", lines.map(rounded).collect::<String>());
    let words = [
        "rounded too coarsely for a verdict",
        "changes are exactly 0",
        "more digits",
    ];
    let said = desk
        .run("evidence quick.toml --data mine.csv --from 1990 --to 2025 --out run")
        .has(0, &words);
    assert!(!said.contains("evidence against"), "{said}");
    assert_eq!(
        desk.json("run/results.json")["evidence"]["answer"]["fits"],
        false
    );
}

#[test]
fn a_model_that_the_users_prior_rules_out_is_not_blamed_on_the_series() {
    let flags = "--set evidence.priors.mu=[0.001,0.002] --set evidence.priors.beta=[0.001,0.002] --set evidence.trends=steady";
    let said = Desk::new()
        .run(&format!("evidence quick.toml {flags}"))
        .has(0, &["sets its own evidence.priors"]);
    assert!(!said.contains("Check the series"), "{said}");
}
