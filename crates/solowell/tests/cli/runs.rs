//! Runs that succeed.

use crate::papers_run::OF_THE_PAPER;
use crate::shared_runs::{OF_EVERY_STUDY, OF_LEAST, WITH_STIMULUS};
use crate::{Desk, Outcome, made_up, tables};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use solowell_study::Stage::{Estimate, Infer, Simulate};
use std::path::Path;

fn near(value: &Value, want: f64, tolerance: f64) -> bool {
    value
        .as_f64()
        .is_some_and(|value| (value - want).abs() <= tolerance)
}

fn verdict<'a>(results: &'a Value, id: &str) -> &'a Value {
    &results["claims"]
        .as_array()
        .unwrap()
        .iter()
        .find(|claim| claim["id"] == id)
        .unwrap()["verdict"]
}

#[test]
fn the_default_run_gives_the_reference_values() {
    let desk = Desk::with_run(&OF_THE_PAPER.files);
    let said = &OF_THE_PAPER.printed;
    for words in [
        "cannot tell whether there are two regimes",
        "simulations replicate, but its account of US output does not hold up",
    ] {
        assert!(said.replace("\n  ", " ").contains(words), "{said}");
    }
    assert!(
        said.is_ascii()
            && said.lines().all(|line| line.len() <= 80)
            && said.matches(".\n").count() == 4
    );
    crate::sentences::assert_the_papers(&desk.markdown("run"));
    crate::checks::assert_the_papers(&desk);
    let results = desk.json("run/results.json");
    assert_eq!(
        [
            &results["format"],
            &results["sample"]["first"],
            &results["sample"]["n"]
        ],
        [&json!(1), &json!("1990Q1"), &json!(144)]
    );
    for (pointer, want, tolerance) in [
        ("/trend/b0", 9.2421337679, 1e-9),
        ("/trend/b1", 0.0237785436, 1e-9),
        ("/given/gamma_c", 15.122857, 1e-6),
        ("/given/gamma_fold", 15.117468955, 1e-8),
        ("/given/equilibria/0/k", 0.898429916229, 1e-11),
        ("/given/objective/total", 0.159, 0.002),
        ("/given/stationary/sd", 0.1452, 3e-4),
        ("/given/dwell/lower/median", 5.0, 0.25),
        ("/given/escape/upper/action", 0.00475501, 1e-8),
        ("/cycles/nber/expansions/median", 51.5, 0.0),
        ("/cycles/nber/contractions/median", 10.0, 0.0),
        ("/cycles/postwar/data/expansions/median", 48.0, 0.0),
        ("/cycles/postwar/data/contractions/median", 6.0, 0.0),
        ("/controls/diffusion/0/median", 10.0, 0.75),
        ("/controls/one_regime/0/skewness", 2.0, 0.1),
    ] {
        assert!(
            near(results.pointer(pointer).unwrap(), want, tolerance),
            "{pointer}"
        );
    }
    assert!(results["fitted"]["objective"]["total"].as_f64().unwrap() <= 0.045);
    assert_eq!(
        ["gamma_c", "dwell_upper_median", "symmetric_pitchfork"].map(|id| verdict(&results, id)),
        ["reproduced", "within_rounding", "not_reproduced"]
    );

    assert_eq!(verdict(&results, "p_stays_inside"), "reproduced");
    assert_eq!(verdict(&results, "firmly_bistable"), "not_judged");
    for id in [
        "postwar_cycles",
        "metastable_signatures",
        "rare_transitions",
        "map_approximates_diffusion",
    ] {
        assert_eq!(verdict(&results, id), "not_reproduced", "{id}");
    }
    let page = desk.markdown("run");
    for words in [
        "expansions match, contractions differ",
        "does not settle the number of regimes",
        "last of five on BIC",
        "cannot tell two regimes from one",
        "48 months is just inside",
    ] {
        assert!(page.contains(words), "{words}");
    }

    let files = &OF_THE_PAPER.files;
    let parameters = &files[Path::new("numbers/parameters.parquet")];
    let fitted = tables::numbers(parameters, "Fitted");
    for name in ["s1", "s2"] {
        assert!(
            fitted.contains(&results["fitted"]["theta"][name].as_f64().unwrap()),
            "{name}"
        );
    }
    let probabilities = tables::numbers(&files[Path::new("numbers/models.parquet")], "Probability");
    assert!((probabilities.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    let manifest = desk.json("run/manifest.json");
    for (path, bytes) in files
        .iter()
        .filter(|(path, _)| !path.ends_with("manifest.json"))
    {
        assert_eq!(
            manifest["files"][path.to_str().unwrap()],
            format!("{:x}", Sha256::digest(bytes)),
            "{path:?}"
        );
        if path.extension().unwrap() == "svg" {
            assert!(bytes.len() < 200_000 && files.contains_key(&path.with_extension("parquet")));
        }
    }
}

#[test]
fn reproduce_without_arguments_is_the_papers_run_in_its_folder() {
    let desk = Desk::new();
    desk.run("reproduce --check")
        .has(1, &["there is no report in reports/paper to check"]);
    desk.ok(
        "reproduce --set estimate.enabled=false --set infer.enabled=false --set simulate.years=200 \
         --set simulate.burn_in_years=10 --set simulate.density_years=10000 --out run",
    );
    let papers = Desk::with_run(&OF_THE_PAPER.files);
    assert_eq!(
        desk.json("run/stages/detrend.json")["result"],
        papers.json("run/stages/detrend.json")["result"]
    );
}

#[test]
fn the_papers_figures_and_scorecard_lead_only_on_the_papers_data() {
    let desk = Desk::with_run(&OF_THE_PAPER.files);
    let settings = json!({ "data.embedded": "DEU", "sample.from": 1995 });
    let germany = desk.drawn("quick.toml", settings, &[Estimate, Simulate]);
    for (page, leads) in [
        (desk.read("run/replication.html").as_str(), true),
        (germany.file("replication.html"), false),
    ] {
        let place = |text: &str| page.find(text);
        let figure = |number: usize| place(&format!("<b>The paper&#x27;s Figure {number}."));
        let [model, table] = ["<math", "id=\"table-parameters"].map(place);
        assert!(model.is_some() && model < table);
        let papers = [
            figure(1),
            figure(2),
            figure(3),
            figure(4),
            figure(5),
            figure(6),
            place("id=\"table-scorecard"),
        ];
        assert!(papers.is_sorted() && papers.iter().all(|at| at.is_some() == leads));
        assert!(!leads || (figure(2) < table && table < figure(3)));
    }
}

#[test]
fn a_table_whose_headings_repeat_is_also_written_with_distinct_ones() {
    let desk = Desk::with_run(&OF_LEAST);
    let [plain, distinct] =
        ["csv", "distinct.csv"].map(|kind| desk.read(&format!("run/tables/dwell.{kind}")));
    assert!(plain.contains("Median,95% range,") && distinct.contains("Median,Median: 95% range,"));
    assert!(plain.lines().skip(1).eq(distinct.lines().skip(1)));
}

#[test]
fn stages_run_alone_and_any_threads_or_vectors_give_the_same_bytes() {
    let desk = Desk::new();
    for stage in [
        "ingest", "detrend", "estimate", "simulate", "infer", "report",
    ] {
        Outcome::of(
            desk.command(&format!("{stage} {WITH_STIMULUS} --out staged --threads 1"))
                .env("SOLOWELL_VECTORS", "avx2"),
        )
        .has(0, &[]);
    }
    desk.assert_holds("staged", &OF_EVERY_STUDY);
    desk.ok(&format!("detrend {WITH_STIMULUS} --out staged"));
    desk.assert_holds("staged", &OF_EVERY_STUDY);
}

/// Without vectors the fused multiply-add is a function call, so these runs are kept tiny. The
/// search for the least J simulates centuries, and so is made on annual data.
#[test]
fn a_processor_without_vectors_gives_the_same_bytes() {
    let desk = Desk::new();
    desk.write(
        "small.toml",
        "extends = 'quick.toml'\ninfer.enabled = false\ntrend.kind = 'hp'\n\
         estimate = { evaluations = 10, fixed = { beta = 0.6, a = 1.2 } }\nsimulate.years = 200",
    );
    for vectors in ["avx512", "portable"] {
        let run = |arguments: &str, folder: &str| {
            let mut command = desk.command(&format!("{arguments} --out {vectors}/{folder}"));
            Outcome::of(command.env("SOLOWELL_VECTORS", vectors)).has(0, &[]);
        };
        run(
            "reproduce small.toml --from 2010 --set estimate.method=likelihood",
            "quarterly",
        );
        for stage in ["ingest", "detrend", "estimate"] {
            run(
                &format!("{stage} small.toml --country USA --from 1975 --to 2019"),
                "annual",
            );
        }
    }
    desk.assert_holds("portable", &desk.snapshot("avx512"));
}

#[test]
fn what_does_not_exist_is_null_and_the_report_says_so() {
    let desk = Desk::new();
    let smaller = "sample.from = 2005\ninfer.trials = 0\nevidence.enabled = false";
    desk.write("most.toml", format!("extends = 'all.toml'\n{smaller}"));
    // Forecasts out of sample never read the given set.
    let given =
        |key: &str, value: f64| json!({ "model": { key: value }, "infer.out_of_sample": false });
    let mut slow = given("mu", 0.1);
    slow["escape.enabled"] = json!(false);
    let held = json!({
        "estimate.fixed": { "gamma": 90, "s1": 0.3, "s2": 0.4 },
        "escape.enabled": false,
    });
    for (settings, null, words) in [
        (
            given("sigma", 0.0),
            "/given/dwell/lower/median",
            "without noise",
        ),
        (
            given("gamma", 5.0),
            "/given/escape",
            "The escape study is absent",
        ),
        (
            given("sigma", 0.001),
            "/given/dwell/upper/p90",
            "No spell finished",
        ),
        (slow, "/likelihood/given", "leaves (0, η) in"),
        (held, "/likelihood/p_value", "gives no verdict"),
    ] {
        let report = desk.drawn("most.toml", settings.clone(), &[Estimate, Simulate, Infer]);
        let page = report.html();
        assert_eq!(
            report.results.pointer(null),
            Some(&Value::Null),
            "{settings}"
        );
        assert!(page.contains(words) && !page.contains("NaN"), "{settings}");
        assert_eq!(
            verdict(&report.results, "gamma_c") == "not_judged",
            settings["model"].is_object()
        );
    }
}

#[test]
fn the_findings_name_a_date_on_the_floor_a_poor_fits_cause_and_a_rescaled_sets_difference() {
    let desk = Desk::new();
    for (settings, stages, words) in [
        (
            json!({ "likelihood.exclude": [] }),
            &[Estimate, Infer][..],
            "and 2020Q3, so the test leans on",
        ),
        (
            json!({ "sample": { "from": 1984, "to": 2007 } }),
            &[Estimate, Simulate],
            "autocorrelations turn negative, to -0.48",
        ),
        (
            json!({ "data.embedded": "INDPRO", "sample": { "from": 2005, "to": 2019 } }),
            &[Simulate],
            "it is another process",
        ),
        (
            json!({ "trend.kind": "hamilton" }),
            &[Estimate, Infer],
            "or 2022Q1 to 2023Q3, which the filter predicts from them",
        ),
    ] {
        let page = desk.words("bare.toml", settings, stages).markdown();
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn a_long_run_that_rests_on_clamps_or_on_a_filtered_fit_says_so() {
    let desk = Desk::with_run(&OF_THE_PAPER.files);
    let settings = json!({ "trend.kind": "hp", "model.sigma": 0.6 });
    let doubtful = desk.words("quick.toml", settings, &[Estimate, Simulate]);
    for caution in [
        "The filter hides the level of k",
        "take p out of its range and are clamped",
    ] {
        assert!(doubtful.markdown().contains(caution), "{caution}");
        assert!(!desk.markdown("run").contains(caution), "{caution}");
    }
}

#[test]
fn every_frequency_and_trend_runs_on_a_users_file() {
    let desk = Desk::new();
    let run = |per_year: usize, count: usize, flags: &str| {
        desk.write("data/mine.csv", made_up(per_year, count));
        desk.write(
            "data/study.toml",
            "extends = '../bare.toml'\ndata.file = 'mine.csv'\nsample = { from = '', to = '' }",
        );
        desk.ok(&format!("reproduce data/study.toml --out run {flags}"));
        desk.json("run/results.json")
    };
    let annual = run(1, 60, "--set trend.kind=quadratic");
    assert!(
        annual["given"].is_null()
            && annual["sample"]["last"] == "2009"
            && annual["notes"].to_string().contains("left out")
    );
    let monthly = run(
        12,
        240,
        "--set trend.kind=hamilton --set estimate.finite_sample=true",
    );
    assert!(
        near(&monthly["given"]["theta"]["a"], 1.42 / 3.0, 1e-12)
            && near(
                &monthly["given"]["theta"]["sigma"],
                0.19 / 3f64.sqrt(),
                1e-12
            )
    );
    assert_eq!(
        monthly["given"]["data_moments"]["acf"]
            .as_array()
            .unwrap()
            .len(),
        60
    );
    let averaged = run(
        12,
        240,
        "--set data.average_to_quarters=true --set trend.kind=breaks --set trend.breaks=1960 \
         --set estimate.method=likelihood",
    );
    assert!(
        averaged["sample"]["n"] == 80
            && averaged["fitted"]["theta"] == averaged["likelihood"]["maxima"]["overall"]["theta"]
    );
    assert!(!desk.read("run/manifest.json").contains("data/mine"));
}

#[test]
fn flags_never_land_on_a_shipped_report_and_our_parquet_reads_back() {
    let desk = Desk::new();
    desk.run("ingest --from 2000").has(
        0,
        &[
            "quarterly, 2000Q1 to 2025Q4, 104 observations",
            "reports/paper-",
        ],
    );
    desk.write("paper.csv", made_up(4, 50));
    desk.run("ingest --data paper.csv")
        .has(0, &["\"output\"", "1950Q1 to 1962Q2"]);
    assert!(!desk.path("reports/paper").exists());
    desk.ok("ingest --data paper.csv --out first");
    desk.ok("ingest --data first/tables/series.parquet --out second");
    assert_eq!(
        desk.snapshot("first/tables"),
        desk.snapshot("second/tables")
    );
}

#[test]
fn init_writes_the_papers_settings_and_never_overwrites() {
    let desk = Desk::new();
    desk.ok("init mine.toml");
    let config = |name: &str| {
        desk.ok(&format!("ingest {name} --out run --set name=same"));
        desk.json("run/manifest.json")["config"].clone()
    };
    assert_eq!(config("mine.toml"), config("paper"));
    desk.run("init quick.toml")
        .has(1, &["quick.toml", "exists"]);
}

#[test]
fn a_variant_replaces_the_map_and_is_neutral_by_default() {
    let desk = Desk::new();
    let dwell = |settings: Value| {
        let findings = desk.findings("given.toml", settings, &[Simulate]);
        json!(findings.simulated.sets.given.unwrap().long_run.dwell)
    };
    let paper = dwell(json!({}));
    assert_eq!(dwell(json!({ "model.variant": "asymmetric" })), paper);
    let deeper = dwell(json!({ "model.variant": "asymmetric", "asymmetric.reach_above": 2 }));
    let mean = |dwell: &Value| dwell["upper"]["all_paths"]["mean"].as_f64().unwrap();
    assert!(mean(&deeper) > mean(&paper));
}

#[test]
fn compare_keeps_the_other_runs_when_one_fails() {
    let desk = Desk::new();
    desk.write(
        "early.toml",
        "extends = 'staged.toml'\nsample = { from = 2005, to = 2019 }",
    );
    desk.write("broken.toml", "extends = 'bare.toml'\nsample.to = 2050");
    desk.run(
        "compare staged.toml broken.toml early.toml absent.toml --set infer.enabled=false --out all",
    )
    .has(1, &["broken, absent", "outside the data"]);
    let results = desk.json("all/results.json");
    assert_eq!(
        results["runs"][1]["theta"],
        desk.json("all/runs/early/results.json")["fitted"]["theta"]
    );
    assert_eq!(
        [
            &results["runs"][1]["sample"]["n"],
            &results["failed"][0]["name"]
        ],
        [&json!(60), &json!("broken")]
    );
    assert!(
        desk.read("all/index.html")
            .contains("runs/staged/index.html")
    );
}
