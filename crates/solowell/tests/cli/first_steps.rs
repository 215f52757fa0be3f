//! The tutorial, the quick answer, output for programs, and figures for a paper.

use crate::{Desk, made_up};
use serde_json::Value;

const TUTORIAL: &str = include_str!("../../../../docs/tutorial.md");

/// Runs a command, and parses all of its stdout.
pub fn json_of(desk: &Desk, arguments: &str) -> Value {
    let output = desk.command(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn the_tutorial_leads_to_its_sentence_its_figure_and_its_table() {
    let desk = Desk::new();
    desk.write("GDPC1.csv", include_str!("../../../../data/GDPC1.csv"));
    let commands = TUTORIAL
        .lines()
        .filter_map(|line| line.strip_prefix("solowell "));
    let printed: Vec<String> = commands.map(|command| desk.ok(command)).collect();
    let quoted: Vec<&str> = TUTORIAL
        .lines()
        .filter_map(|line| line.strip_prefix("> "))
        .collect();
    assert!(!quoted.is_empty() && printed.len() == 3);
    assert!(
        printed[1].replace("\n  ", " ").contains(&quoted.join(" ")),
        "{}",
        printed[1]
    );
    assert!(
        std::fs::read(desk.path("paper/answer.pdf"))
            .unwrap()
            .starts_with(b"%PDF")
    );
    assert!(desk.read("answer/tables/models.tex").contains("tabular"));
    desk.run("figures answer well")
        .has(2, &["choose among answer, forecast, models, spells"]);
    desk.run("figures paper")
        .has(1, &["there is no report in paper"]);
}

#[test]
fn the_quick_answer_is_the_runs_and_another_series_leaves_out_the_paper() {
    let desk = Desk::new();
    let flags = "quick.toml --country FRA --from 1950 --to 2019";
    let before = desk.snapshot("");
    let quick = json_of(&desk, &format!("evidence {flags} --json"));
    desk.run(&format!("evidence {flags}")).has(
        0,
        &[
            "from even odds",
            "Log marginal likelihood",
            "Markov switching",
        ],
    );
    desk.assert_holds("", &before);

    desk.ok(&format!("reproduce {flags} --out run"));
    let results = desk.json("run/results.json");
    assert_eq!(
        (&quick["evidence"], &quick["sample"]),
        (&results["evidence"], &results["sample"])
    );
    desk.run(&format!("evidence {flags} --out run"))
        .has(1, &["another command's results"]);

    desk.ok(
        "reproduce quick.toml --set data.embedded=JPN --set infer.enabled=false --from 1995 --out \
         japan",
    );
    let page = desk.markdown("japan");
    for words in ["replication of", "corecard", "The paper's Figure"] {
        assert!(!page.contains(words), "{words}");
    }
    assert!(
        ["tables/scorecard.csv", "figures/bifurcation.svg"]
            .iter()
            .all(|file| desk.path("japan").join(file).is_file())
    );
}

#[test]
fn a_program_gets_nothing_but_json() {
    let desk = Desk::new();
    desk.write("mine.csv", made_up(1, 45));
    let listed = json_of(&desk, "list --data mine.csv --json");
    assert_eq!(
        (&listed[0]["column"], &listed[0]["last"]),
        (&"output".into(), &"1994".into())
    );
    let panel = json_of(
        &desk,
        "panel quick.toml --column FRA --out run --from 1975 --to 2019 --json",
    );
    assert_eq!(panel, desk.json("run/results.json"));
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Desk::new()
            .run(&format!("completions {shell}"))
            .has(0, &["evidence", "json"]);
    }
}
