//! Every series gets an answer, and the report says it fairly.

use crate::{Desk, made_up, tables};

use serde_json::{Value, json};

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
    let desk = Desk::new();
    let said = desk.ok("reproduce quick.toml --out run --set evidence.runs=8");
    let evidence = &desk.json("run/results.json")["evidence"];
    assert!(
        said.lines()
            .find(|line| line.starts_with("- "))
            .unwrap()
            .contains("favour a unit root"),
        "{said}"
    );
    let verdict = evidence["verdict"].as_str().unwrap();
    for text in [
        verdict,
        &said.split_whitespace().collect::<Vec<_>>().join(" "),
    ] {
        assert!(
            text.contains("among all five") && text.contains("taken for granted"),
            "{text}"
        );
    }
    assert_eq!(evidence["noise"], json!("robust"));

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

    desk.ok("infer quick.toml --out run --set evidence.enabled=false");
    desk.ok("report quick.toml --out run --set evidence.enabled=false");
    assert!(
        desk.json("run/results.json")["evidence"].is_null()
            && !desk.path("run/tables/posterior.parquet").exists()
    );
}

#[test]
fn the_configs_trend_plays_no_part_and_every_frequency_gets_an_answer() {
    let desk = Desk::new();
    for (per_year, count) in [(1, 60), (12, 120)] {
        desk.write("mine.csv", made_up(per_year, count));
        desk.write(
            "mine.toml",
            "extends = 'quick.toml'\ndata.file = 'mine.csv'\nsample = { from = '', to = '' }",
        );
        let [line, filtered] = ["linear", "hamilton"].map(|kind| {
            desk.ok(&format!(
                "reproduce mine.toml --out run --set trend.kind={kind}"
            ));
            desk.json("run/results.json")["evidence"].clone()
        });
        assert!(line == filtered && (probabilities(&line).iter().sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn a_story_that_cannot_have_produced_the_data_gets_0_and_names_the_dates() {
    let desk = Desk::new();
    desk.write(
        "mine.toml",
        "extends = 'quick.toml'\ndata.file = 'mine.csv'\nsample = { from = '', to = '' }",
    );
    for (factor, quarters) in [(50.0, 1), (1e3, 40), (1e-200, 1)] {
        desk.write("mine.csv", broken(factor, quarters));
        desk.run("reproduce mine.toml --out run")
            .has(0, &["cannot have produced these data"]);
        let results = desk.json("run/results.json");
        let page = desk.read("run/index.html");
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
            page.contains("The nearest fail in")
                && page.contains("not fitted")
                && !page.contains("NaN")
        );
        desk.ok("report mine.toml --out run");
    }
    desk.run("reproduce mine.toml --out run --set evidence.enabled=false")
        .has(1, &["1960Q1", "change of units"]);

    desk.run("reproduce quick.toml --out run --set likelihood.exclude=1995..2025")
        .has(0, &[]);
    assert!(
        desk.read("run/index.html")
            .contains("The stories are not weighed: only 17 likelihood terms remain")
    );
}

#[test]
fn the_postwar_answer_flips_under_normal_noise_and_compare_shows_it() {
    let desk = Desk::new();
    desk.write(
        "long.toml",
        "extends = 'quick.toml'\nsample.from = 1947\nevidence.sensitivity = true",
    );
    desk.write(
        "normal.toml",
        "extends = 'quick.toml'\nsample.from = 1947\nevidence.noise = 'normal'",
    );
    desk.run("compare long.toml normal.toml --out all")
        .has(0, &["Run long: The answer flips under normal noise"]);
    let varied = &desk.json("all/runs/long/results.json")["evidence"]["sensitivity"][0];
    assert_eq!(
        varied["stories"],
        desk.json("all/results.json")["runs"][1]["evidence"]["stories"]
    );
    assert!(probabilities(varied)[..2].iter().sum::<f64>() > 0.99);
    assert_eq!(desk.read("all/tables/stories.csv").lines().count(), 3);
}
