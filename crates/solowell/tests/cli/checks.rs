//! The checks that need no prior, the table of assumptions, and the page that leads with them.

use crate::Desk;
use serde_json::{Value, json};
use solowell::{Kernel, State, Theta};
use solowell_study::Stage::{Estimate, Infer, Simulate};

#[track_caller]
fn assert_near(value: &Value, want: f64, tolerance: f64) {
    assert!(
        (value.as_f64().unwrap() - want).abs() <= tolerance,
        "{value} is not {want}"
    );
}

/// Checks the default run against an independent NumPy computation.
pub(crate) fn assert_the_papers(desk: &Desk) {
    let results = desk.json("run/results.json");
    assert_growth(&results["checks"]["growth"]);
    assert_capital(&results["checks"]["capital"]);
    assert_assumptions(&results["evidence"]);
    assert_is_short_and_plain(&desk.read("run/README.md"));
}

fn assert_growth(growth: &Value) {
    for (row, want) in [1.109, 0.112, -0.134, 0.574, 0.101, 0.347]
        .into_iter()
        .enumerate()
    {
        assert_eq!(growth[row]["parameters"], "given");
        assert_eq!(
            growth[row]["dates"],
            if row < 3 { "all" } else { "without_excluded" }
        );
        assert_near(&growth[row]["data"], want, 1.5e-3);
    }
    for (row, band) in [[1.52, 1.76, 2.02], [0.31, 0.36, 0.41], [-0.28, -0.11, 0.07]]
        .into_iter()
        .enumerate()
    {
        for (key, want) in ["low", "median", "high"].into_iter().zip(band) {
            assert_near(&growth[row][key], want, 0.02);
        }
        assert_eq!(growth[row]["p_value"].as_f64().unwrap() < 0.01, row < 2);
    }
    assert_eq!(growth[11]["parameters"], "fitted");
}

fn assert_capital(capital: &Value) {
    let wanted = [
        [0.0518, 0.038, 0.098, 0.231],
        [0.0795, 0.055, 0.138, 0.3177],
        [0.1762, 0.101, 0.244, 0.542],
        [1.5436, 0.155, 0.526, 0.735],
    ];
    for (row, wants) in wanted.into_iter().enumerate() {
        let keys = [
            "/turnover",
            "/explained/period",
            "/explained/year",
            "/explained/five_years",
        ];
        for (key, want) in keys.into_iter().zip(wants) {
            assert_near(
                capital["by_depreciation"][row].pointer(key).unwrap(),
                want,
                6e-4,
            );
        }
    }
    assert_eq!(
        capital["explained"],
        capital["by_depreciation"][1]["explained"]
    );
    let needed = &capital["needed_share"];
    for (reading, low, high) in [
        ("measured", 17.2, 24.0),
        ("at_measured_turnover", -73.1, 68.9),
        ("at_model_turnover", 18.5, 26.3),
    ] {
        assert_near(&needed[reading]["low"], low, 0.06);
        assert_near(&needed[reading]["high"], high, 0.06);
        assert_eq!(needed[reading]["periods"], 119);
    }
    assert_eq!(needed["at_measured_turnover"]["negative"], 11);
}

/// The values 0.705, 0.19 and 0.615 are from our own runs with 2,048 particles.
fn assert_assumptions(evidence: &Value) {
    let rows = evidence["assumptions"].as_array().unwrap();
    let wanted = [
        ("steady", "normal", "all", "free", 1.0),
        ("any", "normal", "all", "free", 0.006),
        ("steady", "clustered", "all", "free", 0.12),
        ("steady", "normal", "without_excluded", "free", 0.023),
        ("any", "clustered", "all", "free", 0.705),
        ("any", "normal", "without_excluded", "free", 0.026),
        ("steady", "clustered", "without_excluded", "free", 0.19),
        ("any", "clustered", "without_excluded", "free", 0.615),
        ("any", "clustered", "without_excluded", "measured", 0.04),
    ];
    assert_eq!(rows.len(), wanted.len());
    for (row, (trend, noise, dates, capital, probability)) in rows.iter().zip(wanted) {
        assert_eq!(
            json!([row["trend"], row["noise"], row["dates"], row["capital"]]),
            json!([trend, noise, dates, capital])
        );
        assert_near(&row["two_regimes"], probability, 0.04);
    }
    assert_eq!(rows[7]["two_regimes"], evidence["answer"]["two_regimes"]);
    assert_eq!(
        rows[7]["spell_quantile"],
        evidence["answer"]["mean_spell"]["low"]
    );
}

/// Asserts that a page of findings is short, has no Greek symbol, and says no sentence twice.
#[track_caller]
fn assert_is_short_and_plain(page: &str) {
    let is_word = |word: &&str| word.contains(char::is_alphanumeric);
    let words = page
        .replace("<a id", "")
        .split_whitespace()
        .filter(is_word)
        .count();
    assert!(
        words <= 1_200 && page.matches("![").count() <= 5,
        "{words} words"
    );
    assert!(!page.contains(|letter| ('α'..='ω').contains(&letter)));
    assert_eq!(page.matches("\n- ").count(), 3);
    let prose = page
        .lines()
        .filter(|line| !line.starts_with(['|', '*', '!', '#']) && !line.is_empty());
    let mut sentences: Vec<&str> = prose
        .flat_map(|line| line.split(". "))
        .map(|text| text.trim_matches(['-', ' ', '.']))
        .collect();
    sentences.sort_unstable();
    assert_eq!(
        sentences.array_windows().find(|[one, next]| one == next),
        None
    );
}

/// A config for 120 years of output and investment from Table 1, about a trend that grows by `growth`
/// a quarter.
fn with_model_economy(growth: f64) -> Desk {
    let model = Theta::TABLE_1.check().unwrap();
    let path = Kernel::new(&model)
        .trace(State::BALANCED, 880, 1, 3)
        .remove(0);
    let mut file = "date,gdp,share\n".to_owned();
    for (n, state) in path[400..880].iter().enumerate() {
        let output = 100.0 * (growth * n as f64).exp() * state.k.powf(model.alpha);
        file += &format!(
            "{}Q{},{output},{}\n",
            1890 + n / 4,
            1 + n % 4,
            100.0 * state.s / model.eta()
        );
    }
    let desk = Desk::new();
    desk.write("mine.csv", file);
    desk.write(
        "mine.toml",
        "extends = 'quick.toml'\ndata = { file = 'mine.csv', column = 'gdp' }\nsample = { from = \
         '', to = '' }\n[observed]\nenabled = true\n\
         investment_share = { file = 'mine.csv', column = 'share' }",
    );
    desk
}

#[test]
fn both_checks_favour_the_model_on_an_economy_that_it_made() {
    let growth = 0.006;
    let desk = with_model_economy(growth);
    let settings = json!({ "evidence.assumptions": true, "infer.replicates": 1 });
    let report = desk.words("mine.toml", settings, &[Estimate, Simulate, Infer]);
    let page = report.file("README.md");
    assert_is_short_and_plain(page);
    for words in [
        "At the paper's parameters, the model matches the volatility of growth, how often output falls and the persistence of growth.",
        "It can, if it is as short-lived as the paper's.",
        "about as widely as it did",
        "The data prefer normal shocks and a steady trend.",
    ] {
        assert!(page.contains(words), "{words}\n{page}");
    }
    let results = &report.results;
    assert!(
        results["checks"]["capital"]["explained"]["year"]
            .as_f64()
            .unwrap()
            < 0.4
    );
    assert_eq!(
        results["evidence"]["assumptions"].as_array().unwrap().len(),
        5
    );

    let depreciation = 4.0 * (1.0 - (1.0 - Theta::TABLE_1.mu) * growth.exp());
    let settings = json!({ "observed.depreciation": depreciation });
    let report = desk.words("mine.toml", settings, &[]);
    let explained = &report.results["checks"]["capital"]["explained"];
    for horizon in ["period", "year", "five_years"] {
        assert_near(&explained[horizon], 1.0, 0.01);
    }
    assert!(report.file("README.md").contains("It can. "));
}

#[test]
fn without_a_share_one_line_says_how_to_supply_one() {
    let desk = Desk::new();
    desk.write("mine.csv", crate::made_up(4, 304));
    let settings = json!({ "data.file": desk.path("mine.csv") });
    let report = desk.words("given.toml", settings, &[]);
    assert!(report.results["checks"]["capital"].is_null());
    assert!(
        report
            .file("README.md")
            .contains("name a file that has it in observed.investment\\_share.file")
    );
    desk.run("ingest --set observed.depreciation=5")
        .has(2, &["observed.depreciation"]);
}
