//! Many series on one page.

use crate::{Desk, made_up};
use serde_json::{Value, json};

fn names(results: &Value, key: &str) -> Vec<String> {
    results[key]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| one["name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn a_country_has_the_reference_evidence_in_a_panel_and_alone() {
    let desk = Desk::new();
    desk.run("panel --column USA,Chile --out both").has(
        0,
        &[
            "cannot tell whether there are two regimes in",
            "as independent",
        ],
    );
    assert!(
        desk.read("both/README.md")
            .contains("the priors alone already make it longer")
    );
    let results = desk.json("both/results.json");
    assert_eq!(names(&results, "series"), ["CHL", "USA"]);
    assert_eq!(
        [&results["series"][0]["first"], &results["series"][1]["n"]],
        [&json!("1951"), &json!(70)]
    );
    let evidence = &results["series"][1]["evidence"];
    assert!((evidence["answer"]["two_regimes"].as_f64().unwrap() - 0.58).abs() < 0.06);
    desk.run("panel --column USA,Chile --out both --check --threads 2")
        .has(0, &["match"]);

    let flags = "--from 1950 --to 2019 --set evidence.particles=128 --set evidence.runs=8";
    desk.run(&format!(
        "evidence quick.toml --country usa {flags} --out one"
    ))
    .has(0, &["annual, 1950 to 2019"]);
    let alone = &desk.json("one/results.json")["evidence"];
    for key in ["answer", "models", "stories"] {
        assert_eq!(alone[key], evidence[key], "{key}");
    }
    desk.run("reproduce --country Atlantis")
        .has(2, &["data.country", "AUS, AUT"]);
}

#[test]
fn a_doubt_about_a_series_is_printed_and_stands_beside_its_answer() {
    let desk = Desk::new();
    let jump = "The series rises by 25% in 2015 and does not return";
    for command in [
        "panel quick.toml --column IRL",
        "reproduce quick.toml --country IRL --set infer.enabled=false",
    ] {
        let folder = &command[..5];
        desk.run(&format!("{command} --from 1950 --to 2019 --out {folder}"))
            .has(0, &[jump]);
        let page = desk.read(&format!("{folder}/README.md"));
        let findings = page.split("\n## ").nth(1).unwrap();
        // A panel may have many warnings, so its findings point to a table of them.
        let beside = if folder == "panel" {
            "one warning"
        } else {
            jump
        };
        assert!(
            findings.starts_with("Findings") && findings.contains(beside) && page.contains(jump),
            "{findings}"
        );
    }
}

#[test]
fn each_series_of_a_long_file_has_its_longest_run_or_its_reason() {
    let desk = Desk::new();
    let rows = |area: &str, count: usize| -> String {
        made_up(1, count)
            .lines()
            .skip(1)
            .map(|line| format!("{area},GDP,{line}\n{area},Wages,{line}1\n"))
            .collect()
    };
    let broken = rows("<b>Gap", 70).replace("GDP,1955-01-01,1", "GDP,1955-01-01,x");
    let negative = rows("Debt", 50).replace("GDP,1960-01-01,", "GDP,1960-01-01,-");
    desk.write(
        "long.csv",
        format!(
            "area,what,date,value\n{}{broken}{}{negative}",
            rows("Whole", 60),
            rows("Short", 20)
        ),
    );
    let flags = "--data long.csv --set evidence.runs=2 --set evidence.particles=64 --out run";
    desk.run(&format!("panel {flags} --column GDP --from 1900 --to 2015"))
        .has(
            0,
            &[
                "could not be compared on 2 more",
                "The data of <b>Gap and Whole overlap",
            ],
        );

    let results = desk.json("run/results.json");
    assert_eq!(
        [names(&results, "series"), names(&results, "skipped")],
        [["Whole", "<b>Gap"], ["Short", "Debt"]]
    );
    assert_eq!(
        [
            &results["series"][1]["first"],
            &results["series"][1]["last"]
        ],
        ["1956", "2015"]
    );
    let page = desk.read("run/index.html");
    assert!(
        page.contains("at least 40")
            && page.contains("must be positive")
            && !page.contains("<b>Gap")
    );
    assert!(
        desk.read("run/tables/stories.csv")
            .contains("Whole,1950,2009,60")
            && desk.path("run/tables/stories.tex").exists()
    );

    let before = desk.snapshot("run");
    desk.run(&format!("panel {flags} --column Short"))
        .has(1, &["could be compared on no series", "at least 40"]);
    desk.assert_holds("run", &before);
}
