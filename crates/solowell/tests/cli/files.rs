//! Users' files and configs, where the command line adds to the reader.

use crate::{Desk, made_up};
use solowell_study::Stage::{Estimate, Simulate};

#[test]
fn parquet_with_periods_decimals_small_integers_and_zones() {
    let desk = Desk::new();
    for file in [
        &include_bytes!("fixtures/periods.parquet")[..],
        include_bytes!("fixtures/decimals.parquet"),
        include_bytes!("fixtures/ends_in_utc.parquet"),
    ] {
        desk.write("file", file);
        desk.run("ingest --data file --out run")
            .has(0, &["\"GDP\"", "quarterly, 1990Q1 to 1991Q4"]);
        assert_eq!(
            desk.json("run/stages/ingest.json")["result"]["series"]["values"][7],
            953.25
        );
    }
    desk.write("file", include_bytes!("fixtures/tokyo.parquet"));
    desk.run("ingest --data file --column GDP --out run")
        .has(0, &["quarterly, 1990Q1 to 1991Q4"]);
    assert_eq!(
        desk.json("run/stages/ingest.json")["result"]["series"]["values"][7],
        110.5
    );
}

#[test]
fn a_column_that_cannot_be_decoded_is_no_reason_to_pick_another() {
    let desk = Desk::new();
    desk.write("file", include_bytes!("fixtures/lists.parquet"));
    desk.run("ingest --data file")
        .has(1, &["cannot be decoded", "lists", "--column \"GDP\""]);
    desk.run("ingest --data file --column GDP")
        .has(0, &["left out: lists."]);
}

#[test]
fn a_small_parquet_file_of_gigabytes_of_text_is_refused_in_words() {
    let desk = Desk::new();
    desk.write("file", include_bytes!("fixtures/one_long_text.parquet"));
    desk.run("ingest --data file").has(1, &["no periods"]);
}

#[test]
fn list_gives_a_line_for_each_series() {
    let desk = Desk::new();
    desk.write(
        "file",
        "area,year,GDP,pop\nAA,1990,10,5\nAA,1991,12,7\nBB,1990,20,8\nBB,1991,23,11\n",
    );
    let listed = desk.ok("list --data file");
    let names: Vec<&str> = listed
        .lines()
        .map(|line| line.split("  ").next().unwrap())
        .collect();
    assert_eq!(names, ["AA, GDP", "AA, pop", "BB, GDP", "BB, pop"]);
    let narrowed = "BB, GDP  annual, 1990 to 1991  --column \"BB,GDP\"\nBB, pop  annual, 1990 to \
                    1991  --column \"BB,pop\"\n";
    assert_eq!(desk.ok("list --data file --column BB"), narrowed);
    desk.run("ingest --data file --column BB,GDP --out run")
        .has(0, &["\"BB, GDP\""]);
    assert_eq!(
        desk.json("run/stages/ingest.json")["result"]["series"]["values"],
        serde_json::json!([20.0, 23.0])
    );
}

#[test]
fn configs_are_read_as_windows_saves_them() {
    let desk = Desk::new();
    let text = "name = 'Études'\r\n";
    desk.write(
        "wide.toml",
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>(),
    );
    desk.write(
        "narrow.toml",
        text.chars().map(|c| c as u8).collect::<Vec<u8>>(),
    );
    for name in ["wide", "narrow"] {
        desk.ok(&format!("ingest {name}.toml --out run"));
        assert_eq!(desk.json("run/manifest.json")["config"]["name"], "Études");
    }
}

#[test]
fn a_config_that_is_too_deep_or_too_long_is_refused_by_its_line() {
    let desk = Desk::new();
    let nested = "{a.b.c.d.e = ".repeat(70) + "1" + &"}".repeat(70);
    for line in [
        "a.".repeat(5_000) + "a = 1",
        format!("a = {nested}"),
        "a".repeat(500_000) + " = 1",
    ] {
        desk.write("odd.toml", format!("seed = 1\n{line}\n"));
        desk.run("ingest odd.toml").has(2, &["odd.toml", "line 2"]);
    }
}

#[test]
fn the_shortest_lag_years_mean_one_lag() {
    let desk = Desk::new();
    desk.write("annual.csv", made_up(1, 76));
    let settings = serde_json::json!({
        "data.file": desk.path("annual.csv"),
        "sample.from": 1950,
        "estimate.lag_years": 0.25,
    });
    let results = desk
        .drawn("quick.toml", settings, &[Estimate, Simulate])
        .results;
    assert_eq!(
        results["fitted"]["data_moments"]["acf"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}

#[cfg(unix)]
#[test]
fn init_leaves_no_file_when_it_cannot_write_all_of_it() {
    let desk = Desk::new();
    let script = format!(
        "trap '' XFSZ; ulimit -f 0; exec '{}' init mine.toml",
        env!("CARGO_BIN_EXE_solowell")
    );
    crate::Outcome::of(
        std::process::Command::new("sh")
            .args(["-c", &script])
            .current_dir(desk.path("")),
    )
    .has(1, &["cannot write mine.toml", "free some space"]);
    assert!(!desk.path("mine.toml").exists());
}
