//! A stimulus, from a config to its sentences.

use crate::Desk;
use crate::shared_runs::OF_EVERY_STUDY;
use serde_json::json;
use solowell_study::Stage::{Estimate, Simulate};

#[test]
fn the_papers_economy_gets_its_finding() {
    let settings = json!({ "stimulus.enabled": true });
    let report = Desk::new().words("given.toml", settings, &[Simulate]);
    let page = report.file("README.md");
    for words in [
        "raises the chance of the upper regime from 25% to 74% by its end",
        "raises the chance of the upper regime from 46% to 51%",
        "in 2 years is 1.7 points",
        "These are the model's answers",
    ] {
        assert!(page.contains(words), "{words}: {page}");
    }
}

#[test]
fn the_posterior_gives_a_range_for_the_response() {
    let desk = Desk::with_run(&OF_EVERY_STUDY);
    let page = desk.read("run/README.md");
    assert!(page.contains("measured against the mean investment share"));
    let posterior = &desk.json("run/results.json")["stimulus"]["posterior"];
    let at_end = |key: &str| posterior[key][7].as_f64().unwrap();
    assert!(0.0 < at_end("output_low") && at_end("output_low") < at_end("output_high"));
}

#[test]
fn the_sentences_follow_the_model_and_the_stimulus() {
    let desk = Desk::new();
    desk.write(
        "push.toml",
        "extends = 'bare.toml'\nobserved.enabled = true\n[stimulus]",
    );
    let against_saving = json!({
        "saving.rule": "1+d*tanh(gamma*(k-1)/2)-(k-1)/50",
        "stimulus": { "points": -3, "start": "upper" },
    });
    let annual = json!({
        "data.country": "FRA",
        "sample": { "from": 1950, "to": 2019 },
        "stimulus.years": 1.4,
    });
    for (settings, stage, words) in [
        (
            json!({ "model.gamma": 5 }),
            Simulate,
            "no other to escape to",
        ),
        (against_saving, Simulate, "lowers the chance"),
        (annual, Estimate, "rounded to whole years"),
    ] {
        let report = desk.words("push.toml", settings, &[stage]);
        let page = report.file("README.md");
        assert!(page.contains(words), "{words}: {page}");
    }
}

#[test]
fn an_impossible_stimulus_is_refused_with_the_way_out() {
    let desk = Desk::new();
    // The length of a step is known only from the data, so that fault is not the config's alone.
    for (setting, status, words) in [
        ("points=70", 2, ["stimulus.points", "keep it between"]),
        ("points=-45", 2, ["stimulus.points", "keep it between"]),
        ("years=0.1", 1, ["less than one step", "at least 0.25"]),
    ] {
        desk.run(&format!(
            "reproduce bare.toml --set stimulus.{setting} --out run"
        ))
        .has(status, &words);
        assert!(!desk.path("run").exists());
    }
}
