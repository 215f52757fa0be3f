//! Exit times, linked economies and expectations, from a config to the report.

use crate::Desk;
use crate::in_memory::Report;
use crate::rules::near;
use serde_json::json;
use solowell::{SavingSettings, Theta};
use solowell_report::Extent;
use solowell_study::Stage::{Estimate, Infer, Simulate};

const SECTORS: &str =
    "Shares of value added\n,farms,mills,shops\nfarms,,0.3,0.1\nshops,0,0,0\nmills,0.05,0.2,0.2\n";

#[test]
fn the_formula_stands_beside_simulation_wherever_spells_are_shown() {
    let desk = Desk::new();
    desk.write(
        "exit.toml",
        "extends = 'quick.toml'\nexit_times.sigmas = [0.05, 0.03, 0.001]\nescape = { enabled = \
         true, steps = 4e6, sigmas = [0.1] }\nsweep = { enabled = true, parameters = ['beta'], \
         from = [0.05], to = [0.6], cells = [3], steps = 2e6 }",
    );
    let report = desk.words("exit.toml", json!({}), &[Simulate]);
    let dynamics = &report.results["dynamics"];
    near(
        &dynamics["exit_times"]["by_sigma"][0]["formula"][0],
        96.46,
        0.1,
    );
    near(
        &dynamics["exit_times"]["by_sigma"][1]["formula"][1],
        2893.0,
        10.0,
    );
    let point = &dynamics["escape"]["points"][0];
    near(
        &point["formula"][0],
        point["mean_dwell"][0].as_f64().unwrap(),
        1.0,
    );
    near(
        &dynamics["sweep"]["formula_where_trusted"]["worst"],
        1.0,
        0.15,
    );
    assert_eq!(dynamics["sweep"]["formula_elsewhere"]["worst_at"][0], 0.05);
    assert!(report.file("replication.md").contains("figures/well.svg"));
    assert!(report.file("appendix.md").contains("1e100"));
}

#[test]
fn the_g20_moves_together_far_less_than_its_data() {
    let desk = Desk::new();
    let settings = json!({ "enabled": true, "strengths": [0], "contagion_paths": 20_000 });
    let report = desk.words("given.toml", json!({ "linked": settings }), &[Simulate]);
    let linked = &report.results["dynamics"]["linked"];
    let names = linked["names"].as_array().unwrap();
    let place = |name: &str| names.iter().position(|own| own == name).unwrap();
    assert_eq!(linked["mean_spell"].as_array().unwrap().len(), 19);
    near(
        &linked["correlation"][place("USA")][place("CAN")],
        0.24,
        0.02,
    );
    near(
        &linked["correlation"][place("MEX")][place("USA")],
        0.32,
        0.02,
    );
    near(&linked["by_strength"][0]["correlation"], 0.0, 0.003);
    near(&linked["by_strength"][1]["correlation"], 0.04, 0.007);
    near(&linked["comovement"]["measured"], 0.52, 0.005);
    near(&linked["comovement"]["simulated"], 0.01, 0.007);
    near(
        &linked["comovement"]["closing_shock_correlation"],
        0.52,
        0.03,
    );
    assert!(
        report
            .markdown()
            .contains("does not represent the OECD's views")
    );
}

#[test]
fn a_users_table_is_matched_by_name_and_a_change_to_it_makes_the_stage_stale() {
    let desk = Desk::new();
    desk.write("study/sectors.csv", SECTORS);
    desk.write(
        "study/own.toml",
        "extends = '../given.toml'\nlinked = { enabled = true, weights = 'sectors.csv', years = \
         500, contagion_paths = 640 }",
    );
    desk.ok("reproduce study/own.toml --out run");
    let linked = &desk.json("run/results.json")["dynamics"]["linked"];
    assert_eq!(linked["names"], json!(["farms", "shops", "mills"]));
    near(&linked["openness"][2], 0.25, 1e-12);
    assert!(linked["correlation"][0][2].as_f64() > linked["correlation"][0][1].as_f64());
    assert!(linked["comovement"].is_null());
    desk.write("study/sectors.csv", SECTORS.replace("0.3", "0.4"));
    desk.run("report study/own.toml --out run")
        .has(1, &["stale", "linked.shares"]);
}

#[test]
fn a_fault_in_a_table_of_shares_is_named_by_its_cell() {
    let desk = Desk::new();
    for (from, to, words) in [
        ("0.3", "-0.3", "row \"farms\", column \"mills\" is -0.3"),
        (
            "0.3",
            "",
            "row 3 (\"farms\"), column 3 (\"mills\") is missing",
        ),
        ("0.3", "30%", "column 3 (\"mills\") is \"30%\""),
        ("0.3", "0.95", "row \"farms\" sums to 1.05"),
        (
            "\nshops",
            "\nshop",
            "row 4 is named \"shop\", but no column is",
        ),
        ("\nshops", "\nfarms", "rows 3 and 4 are both named"),
        ("\nshops,0,0,0", "", "column 4 is named \"shops\""),
        (
            SECTORS,
            "0,0.1,0.2\n0.1,0,0.3\n0.2,0.3,0\n",
            "row 1, column 2 is 0.1",
        ),
    ] {
        desk.write("w.csv", SECTORS.replace(from, to));
        desk.run("ingest quick.toml --set linked.enabled=true --set linked.weights=w.csv")
            .has(2, &["w.csv", words]);
    }
}

#[test]
fn savers_who_look_ahead_give_the_reference_values() {
    let desk = Desk::new();
    let shipped = include_str!("../../../../configs/expectations.toml");
    desk.write(
        "ahead.toml",
        shipped.replace("paper.toml", "quick.toml")
            + "years = 2000\n[escape]\nenabled = true\nsteps = 100_000",
    );
    let findings = desk.findings("ahead.toml", json!({}), &[Estimate, Simulate]);
    let report = Report::of(&findings, Extent::Words);
    let onset = "no equilibrium is stable once savers look 12.1 quarters ahead";
    assert!(report.summary.contains(onset), "{}", report.summary);
    let results = &report.results;
    let study = &results["dynamics"]["expectations"];
    near(&study["onsets"][0]["at"], 11.5327, 1e-4);
    near(&study["none_stable_from"], 12.1428, 1e-4);
    for (horizon, spell, sd) in [
        (0.0, 7.05, 0.145),
        (2.0, 4.58, 0.141),
        (8.0, 2.92, 0.126),
        (12.0, 2.74, 0.122),
    ] {
        let all = study["by_horizon"].as_array().unwrap();
        let at = all.iter().find(|at| at["horizon"] == horizon).unwrap();
        near(&at["mean_spell"], spell, 0.025 * spell);
        near(&at["sd"], sd, 0.002);
    }
    assert!(results["given"]["spell_formula"].is_null());
    assert!(results["given"]["escape"]["lower"]["action"].as_f64() > Some(0.0));
    assert!(report.markdown().contains("are not rational ones"));

    let shorter = json!({ "sample.from": 2010, "evidence.trends": ["steady"] });
    let compared = desk.words("ahead.toml", shorter, &[Infer]);
    assert!(compared.results["evidence"]["posterior"]["h"].is_object());

    // The likelihood in lanes must be the sum of the plain one-step densities.
    let saving = SavingSettings::new(results["rule"].as_str().unwrap()).with("h", 4.0, None);
    let model = Theta::TABLE_1
        .with_saving(saving.parse().unwrap())
        .check()
        .unwrap();
    let cycle = findings.detrended.cycle.iter();
    let k: Vec<f64> = cycle.map(|x| (x / model.alpha).exp()).collect();
    let mut plain = 0.0;
    for n in (3..k.len()).filter(|n| !(120..127).contains(n)) {
        let state = model.state_after([k[n - 3], k[n - 2], k[n - 1]]);
        let sd = model.forecast_sd(state);
        let z = (k[n] - model.forecast(state)) / sd;
        plain += (k[n] / model.alpha / sd / std::f64::consts::TAU.sqrt()).ln() - z * z / 2.0;
    }
    near(&results["likelihood"]["given"], plain, 1e-7);
}

#[test]
fn the_study_of_expectations_needs_a_rule_with_a_horizon() {
    let desk = Desk::new();
    desk.run("ingest policy --set expectations.enabled=true")
        .has(2, &["reads dk or s"]);
    desk.run("ingest expectations --set expectations.parameter=phi")
        .has(2, &["not among saving.parameters"]);
}

#[test]
fn the_bounds_of_the_horizon_move_neither_its_onset_nor_its_cycle() {
    let desk = Desk::new();
    desk.write(
        "ahead.toml",
        "extends = 'expectations'\nexpectations.years = 10\nobserved.enabled = false",
    );
    let found = [16.0, 1e3, 1e9].map(|bound: f64| {
        let settings = json!({
            "saving.parameters.h.bounds": [0, bound],
            "simulate": { "years": 100, "burn_in_years": 10, "paths": 64, "density_years": 10_000 },
        });
        let report = desk.words("ahead.toml", settings, &[Simulate]);
        let study = &report.results["dynamics"]["expectations"];
        let onsets = study["onsets"].as_array().unwrap();
        assert_eq!(onsets.len(), 2, "{bound}: {study}");
        assert!(study["stable_again_from"].is_null(), "{bound}");
        ["/none_stable_from", "/first_cycle/period_steps"]
            .map(|key| study.pointer(key).unwrap().as_f64().unwrap())
    });
    for [from, period] in found {
        assert!(
            (from - 12.14).abs() < 0.005 && (period - found[0][1]).abs() < 0.01,
            "{found:?}"
        );
    }
}
