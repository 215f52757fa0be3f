//! A saving rule in the config, from the equilibria to the evidence.

use crate::in_memory::Report;
use crate::{Desk, Outcome};
use serde_json::{Value, json};
use solowell::{Kernel, SavingSettings, State, Theta};
use solowell_report::Extent;
use solowell_study::Stage::{Estimate, Infer, Simulate};

const POLICY: &str = r#"
extends = "quick.toml"
sample.to = 2019
observed.enabled = true
evidence.trends = ["steady"]
[saving]
rule = "1 + d*tanh(gamma*(k-1)/2) - phi*(k-1)"
parameters.phi = { value = 0.2, bounds = [0, 1] }
"#;
const DYNAMICS: &str = r#"
continuous = { enabled = true, years = 20 }
escape = { enabled = true, steps = 100_000 }
sweep = { enabled = true, parameters = ["phi"], from = [0], to = [0.5], cells = [6], steps = 400_000 }
tipping = { enabled = true, parameter = "phi", from = 0.5, to = 0, ramp_years = [100], paths = 64 }
"#;

#[track_caller]
pub fn near(got: &Value, want: f64, tolerance: f64) {
    assert!(
        (got.as_f64().unwrap() - want).abs() <= tolerance,
        "{got} is not within {tolerance} of {want}"
    );
}

#[test]
fn a_policy_rule_gives_the_reference_values_in_every_study() {
    let desk = Desk::new();
    desk.write("policy.toml", format!("{DYNAMICS}{POLICY}"));
    desk.run("reproduce policy.toml --out run")
        .has(0, &["two regimes, then one regime from 0.2454"]);
    let results = desk.json("run/results.json");
    let given = &results["given"];
    let dynamics = &results["dynamics"];
    assert_eq!(
        (&given["saving"], given["theta"].as_object().unwrap().len()),
        (&json!({ "phi": 0.2 }), 8)
    );
    near(&given["gamma_c"], 19.637143, 1e-6);
    near(&given["stationary"]["sd"], 0.1156, 0.002);
    near(
        &given["bifurcations"]["thresholds"][0]["balanced_growth"][0],
        0.245316,
        1e-6,
    );
    near(&results["likelihood"]["given"], 359.626722, 1e-6);
    near(&results["fitted"]["saving"]["phi"], 0.5, 0.5);
    assert!(
        results["likelihood"]["max"].as_f64() > Some(446.8),
        "the paper's rule is a special case"
    );
    near(
        &dynamics["tipping"][0]["crossing_year"],
        100.0 * (1.0 - 0.245316 / 0.5),
        1e-3,
    );
    assert!(
        dynamics["tipping"][0]["committed"].as_u64() > Some(48)
            && dynamics["sweep"]["cells_with_two_wells"] == 3
    );
    near(&dynamics["continuous"]["map"]["sd"], 0.1156, 0.01);
    assert!(results["evidence"]["posterior"]["phi"]["high"].as_f64() < Some(1.0));
    assert!(
        results["claims"]
            .as_array()
            .unwrap()
            .iter()
            .all(|claim| claim["verdict"] == "not_judged")
    );
    let page = desk.markdown("run");
    assert!(
        ["paper's model", "2(1−α)/d", "pitchfork is"]
            .iter()
            .all(|words| !page.contains(words))
    );

    for stage in [
        "ingest", "detrend", "estimate", "simulate", "infer", "report",
    ] {
        let mut command = desk.command(&format!("{stage} policy.toml --out staged --threads 3"));
        Outcome::of(command.env("SOLOWELL_VECTORS", "avx2")).has(0, &[]);
    }
    desk.assert_holds("staged", &desk.snapshot("run"));
    desk.run("report policy.toml --out run --set saving.parameters.phi=0.3")
        .has(1, &["stale", "phi.value"]);
}

#[test]
fn the_papers_rule_as_a_formula_finds_what_the_built_in_one_does() {
    let desk = Desk::new();
    let run = |rule: &str| {
        let settings = json!({ "sample.to": 2019, "evidence.runs": 8, "saving.rule": rule });
        let mut findings = desk.findings("quick.toml", settings.clone(), &[Estimate, Simulate]);
        findings.inferred = desk.findings("quick.toml", settings, &[Infer]).inferred;
        Report::of(&findings, Extent::Words).results
    };
    let built_in = run("");
    let written = run("1 + d*tanh(gamma*(k-1)/2)");
    for (key, tolerance) in [
        ("/given/gamma_fold", 1e-5),
        ("/given/objective/total", 1e-9),
        ("/likelihood/given", 1e-8),
        ("/likelihood/max", 0.02),
        ("/likelihood/max_monostable", 0.02),
        ("/evidence/stories/two_regimes/log_evidence", 0.5),
        ("/evidence/stories/one_regime/log_evidence", 0.5),
    ] {
        near(
            written.pointer(key).unwrap(),
            built_in.pointer(key).unwrap().as_f64().unwrap(),
            tolerance,
        );
    }
    for model in ["steady_two", "break_one", "moving_two"] {
        let log_evidence = |models: &Value| models[model]["log_evidence"].as_f64().unwrap();
        let want = log_evidence(&built_in["evidence"]["models"]);
        assert!(
            (log_evidence(&written["evidence"]["models"]) - want).abs() < 0.8,
            "{model}"
        );
        assert!(
            (log_evidence(&written["evidence"]["against_paper"]["paper_models"]) - want).abs()
                < 0.3,
            "{model}"
        );
    }

    let saving = SavingSettings::new("1 + d*tanh(gamma*(k-1)/2)")
        .parse()
        .unwrap();
    let model = Theta::TABLE_1.check().unwrap();
    let trace = |theta: Theta| {
        Kernel::new(&theta.check().unwrap())
            .trace(State::BALANCED, 20, 64, 1)
            .concat()
    };
    assert!(
        trace(model.with_saving(saving))
            .iter()
            .zip(trace(*model))
            .all(|(x, y)| (x.k - y.k).abs() < 1e-12)
    );
}

#[test]
fn asymmetric_saving_without_feedback_has_one_regime_and_no_critical_gain() {
    let desk = Desk::new();
    let settings = json!({
        "model.variant": "asymmetric",
        "asymmetric": { "gain_below": 0, "gain_above": 0 },
        "sample.from": 2005,
        "infer.replicates": 12,
        "evidence.trends": ["steady"],
    });
    let report = desk.drawn("quick.toml", settings, &[Estimate, Simulate, Infer]);
    assert!(
        ["has one regime;", "</sub> does not exist"]
            .iter()
            .all(|words| report.html().contains(words))
    );
    let results = report.results;
    assert!(results["given"]["gamma_c"].is_null() && results["given"]["bistable"] == false);
    assert_eq!(
        results["evidence"]["stories"]["two_regimes"]["probability"],
        0.0
    );
    assert_eq!(results["likelihood"]["p_value"], 1.0);
}

#[test]
fn a_folder_that_holds_the_papers_rule_under_asymmetric_saving_is_put_right() {
    let desk = Desk::new();
    let arguments =
        "least.toml --out run --set model.variant=asymmetric --set asymmetric.gain_above=0";
    desk.ok(&format!("reproduce {arguments}"));
    let whole = desk.json("run/results.json");
    for (stage, theta) in [
        ("detrend", "/result/given"),
        ("simulate", "/result/sets/0/theta"),
    ] {
        let mut file = desk.json(&format!("run/stages/{stage}.json"));
        file.pointer_mut(theta)
            .unwrap()
            .as_object_mut()
            .unwrap()
            .remove("saving")
            .unwrap();
        file["sha256"] = solowell_study::sha256(file["result"].to_string().as_bytes()).into();
        desk.write(&format!("run/stages/{stage}.json"), file.to_string());
    }
    desk.ok(&format!("report {arguments}"));
    assert_eq!(desk.json("run/results.json"), whole);
}

#[test]
fn a_target_outside_its_limits_is_held_and_counted_and_a_formula_stays_text() {
    let desk = Desk::new();
    let rule =
        "rule = '1 + if(k<a, tau, 0)*(1-k)'\nparameters.tau = { value = 8, bounds = [0, 8] }";
    desk.write(
        "steep.toml",
        format!("extends = 'quick.toml'\nsample.from = 2010\n[saving]\n{rule}"),
    );
    let settings = json!({ "evidence.trends": ["steady"] });
    let report = desk.drawn("steep.toml", settings, &[Estimate, Simulate, Infer]);
    let page = report.html();
    assert!(page.contains("is held inside") && page.contains("The rule has no gain γ"));
    let results = &report.results;
    assert!(results["given"]["held_rate"].as_f64() > Some(0.01));
    assert!(results["evidence"]["posterior"]["saving.tau"].is_object());
    assert!(page.contains("if(k&lt;a") && !page.contains("if(k<a"));
}

#[test]
fn mistakes_in_a_rule_are_wrong_calls() {
    let desk = Desk::new();
    desk.write("policy.toml", POLICY);
    for (flags, words) in [
        ("--set saving.rule=1+pih*(k-1)", "did you mean phi?"),
        ("--set saving.parameters.phi=", "unknown name phi"),
        ("--set saving.parameters.ph=1", "ph is not used"),
        ("--set saving.parameters.phi.bound=1", "a value and bounds"),
        ("--set saving.parameters.phi.bounds=1", "[low, high]"),
        ("--set saving.rule=1+phi*ln(2*k-1)", "not finite at k = 0.5"),
        ("--set model.variant=asymmetric", "remove one"),
        (
            "--set tipping.enabled=true --set tipping.parameter=psi",
            "sigma, phi",
        ),
    ] {
        desk.run(&format!("ingest policy.toml {flags}"))
            .has(2, &[words]);
    }
    desk.ok("ingest policy.toml --set saving.rule=");
}

#[test]
fn a_linear_rule_has_no_second_regime_at_the_ceiling_on_saving() {
    let desk = Desk::new();
    desk.write(
        "linear.toml",
        "extends = 'quick.toml'\nsample.from = 2010\nsaving.rule = '1 + b*(k-1)'\nsaving.parameters.b = { value = 0.64, bounds = [0, 0.66] }",
    );
    let settings = json!({ "evidence.trends": ["steady"] });
    let report = desk.drawn("linear.toml", settings, &[Simulate, Infer]);
    assert!(report.summary.contains("cannot have two regimes"));
    assert_eq!(report.results["given"]["bistable"], false);
    assert!(
        report
            .html()
            .contains("(saving held at a limit; no regime)")
    );
}
