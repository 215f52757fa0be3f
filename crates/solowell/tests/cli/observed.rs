//! The implied states against measured ones.

use crate::Desk;
use serde_json::json;

const SHARES: &str = include_str!("../../../../data/oecd_investment_share.csv");

#[test]
fn the_reference_values_come_from_a_users_file_and_from_the_embedded_capital() {
    let desk = Desk::new();
    let fraction = |line: &str| {
        let fields: Vec<&str> = line.split(',').collect();
        format!(
            "{},{}\n",
            fields[0],
            fields[1].parse::<f64>().unwrap() / 100.0
        )
    };
    desk.write(
        "data/share.csv",
        SHARES
            .lines()
            .skip(1)
            .take(100)
            .map(fraction)
            .collect::<String>(),
    );
    desk.write(
        "data/own.toml",
        "extends = '../given.toml'\nobserved.investment_share = { file = 'share.csv' }",
    );
    desk.ok("reproduce data/own.toml --out run");
    let observed = &desk.json("run/results.json")["observed"];
    for (pointer, want, tolerance) in [
        ("/investment_share/n", 100.0, 0.0),
        ("/investment_share/mean", 21.5, 0.005),
        ("/investment_share/implied_mean", 40.84, 0.005),
        ("/investment_share/implied_sd", 3.21, 0.02),
        ("/investment_share/implied_change_sd", 1.92, 0.015),
        ("/investment_share/correlation", 0.718, 5e-4),
        ("/capital/n", 30.0, 0.0),
        ("/capital/sd", 0.029, 0.001),
        // From NumPy, with both sides about their own line over the same years.
        ("/capital/implied_sd", 0.1172, 1e-4),
        ("/capital/correlation", 0.8366, 1e-4),
        ("/capital_output/given", 0.26, 0.005),
        ("/capital_output/measured", 3.58, 0.005),
    ] {
        let got = observed.pointer(pointer).unwrap().as_f64().unwrap();
        assert!((got - want).abs() <= tolerance, "{pointer}: {got}");
    }
    let page = desk.markdown("run");
    assert!(
        [
            "read as a fraction",
            "share averages 41%, and the measured one 22%",
            "capital stock swings 4.0 times as far",
            "averaged over whole years",
            "no causal estimate"
        ]
        .iter()
        .all(|words| page.contains(words))
    );

    desk.write("data/share.csv", "1990,20\n1991,21\n");
    desk.run("report data/own.toml --out run")
        .has(1, &["share.csv has changed"]);
}

#[test]
fn what_cannot_be_compared_is_said_and_nothing_is_assumed_of_a_users_series() {
    let desk = Desk::new();
    let words = |settings| desk.words("given.toml", settings, &[]);
    let early = words(json!({ "sample": { "from": 1950, "to": 1990 } }));
    assert!(early.markdown().contains("does not overlap the sample"));
    assert_eq!(early.results["observed"]["capital"]["n"], 41);

    desk.write("mine.csv", crate::made_up(4, 304));
    let file = desk.path("mine.csv");
    assert!(words(json!({ "data.file": file })).results["observed"].is_null());
    let beside_japan = words(json!({ "data.file": file, "observed.investment_share": "Japan" }));
    assert_eq!(
        beside_japan.results["observed"]["investment_share"]["first"],
        "1995Q1"
    );

    desk.write("shares.csv", SHARES);
    for (flags, status, words) in [
        ("observed.investment_share=FRA", 2, "embedded only for USA"),
        ("observed.capital.column=K", 2, "set observed.capital.file"),
        ("observed.investment_share=mine.csv", 1, "no share"),
        (
            "observed.investment_share=shares.csv",
            1,
            "choose one with observed.investment_share.column",
        ),
    ] {
        desk.run(&format!("ingest --set {flags}"))
            .has(status, &[words]);
    }
}
