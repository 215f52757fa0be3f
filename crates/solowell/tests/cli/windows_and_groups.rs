//! Panels over time and over groups, and output per head.

use crate::{Desk, made_up};

#[test]
fn a_window_knows_nothing_of_later_data() {
    let desk = Desk::new();
    let first = made_up(1, 52);
    // From 1996 on, the other series is a thousand times as large, which also draws a warning.
    let changed =
        |(at, line): (usize, &str)| format!("{line}{}\n", if at > 46 { "e3" } else { "" });
    desk.write("a/mine.csv", &first);
    desk.write(
        "b/mine.csv",
        first.lines().enumerate().map(changed).collect::<String>(),
    );
    let run = |folder: &str| {
        desk.ok(&format!(
            "panel quick.toml --data {folder}/mine.csv --from 1950 --to 2001 --expanding 1985 --every 5 --out {folder}/run"
        ));
        desk.json(&format!("{folder}/run/results.json"))
    };
    let (a, b) = (run("a"), run("b"));
    assert_eq!(a["skipped"][0]["name"], "1985");
    for (at, last) in ["1990", "1995"].into_iter().enumerate() {
        assert_eq!(a["series"][at]["last"], last);
        assert_eq!(a["series"][at], b["series"][at]);
    }
    assert_ne!(a["series"][2]["evidence"], b["series"][2]["evidence"]);
    assert!(a["share_with_two_regimes"].is_null());
    assert_eq!(desk.read("a/run/README.md").matches("vintage").count(), 1);

    let level = |line: &str| line.split_once(',').unwrap().1.parse::<f64>().unwrap();
    let levels: Vec<f64> = first.lines().skip(1).map(level).collect();
    let actual = a["forecasts"][0]["actual"].as_f64().unwrap();
    assert!((actual - 100.0 * (levels[41] / levels[40]).ln()).abs() < 1e-9);
}

#[test]
fn rolling_windows_have_one_length_and_impossible_ones_are_refused() {
    let desk = Desk::new();
    let panel = "panel quick.toml --country FRA --from 1950 --to 2019 --out run";
    desk.ok(&format!("{panel} --rolling 50 --every 20"));
    let series = &desk.json("run/results.json")["series"];
    assert_eq!(
        [&series[0]["first"], &series[1]["first"], &series[1]["last"]],
        ["1950", "1970", "2019"]
    );
    desk.run(&format!("{panel} --rolling 90"))
        .has(1, &["90 years", "1950 to 2019"]);
    desk.run(&format!("{panel} --every 2"))
        .has(2, &["only to windows"]);
}

/// A long table of one made-up series for each area, with its population and its group.
fn areas(group_of: impl Fn(&str, usize) -> &'static str) -> String {
    let mut file = "area,class,date,output,people\n".to_owned();
    for (place, area) in ["Aland", "Borduria", "Carpania", "Dorne"]
        .into_iter()
        .enumerate()
    {
        for (at, line) in made_up(1, 45).lines().skip(1).enumerate() {
            let people = 10.0 + 0.1 * ((at * at * (place + 2)) as f64).sin();
            file += &format!("{area},{},{line},{people}\n", group_of(area, at));
        }
    }
    file
}

#[test]
fn a_series_in_two_groups_or_none_is_named_and_the_rest_are_pooled() {
    let desk = Desk::new();
    let group_of = |area: &str, at: usize| match area {
        "Aland" => "poor",
        "Carpania" if at < 20 => "poor",
        "Dorne" => "",
        _ => "rich",
    };
    desk.write("all.csv", areas(group_of));
    let panel = "panel quick.toml --data all.csv --from 1950 --to 1994 --column output --per people --out run";
    desk.ok(&format!("{panel} --group-by class"));
    let groups = &desk.json("run/results.json")["groups"];
    assert_eq!([&groups[0]["name"], &groups[1]["name"]], ["poor", "rich"]);
    assert_eq!([&groups[0]["series"], &groups[1]["series"]], [1, 1]);
    let page = desk.read("run/README.md");
    assert!(
        page.contains("it has 2 values under")
            && page.contains("it has no value under")
            && page.contains("| Borduria |"),
        "{page}"
    );
    assert_eq!(page.matches("poverty trap").count(), 1);
    desk.run(&format!("{panel} --group-by region"))
        .has(1, &["no column is named", "region", "class"]);
}

#[test]
fn a_divisor_belongs_to_its_own_area_and_its_faults_are_named() {
    let desk = Desk::new();
    let file = areas(|_, _| "all");
    let ingest = |file: &str, per: &str| {
        desk.write("all.csv", file);
        desk.run(&format!(
            "ingest --data all.csv --column Borduria,output --per {per} --out run"
        ))
    };
    ingest(&file, "people").has(0, &[]);
    let row = file
        .lines()
        .find(|line| line.starts_with("Borduria,all,1953"))
        .unwrap();
    let fields: Vec<f64> = row
        .split(',')
        .filter_map(|field| field.parse().ok())
        .collect();
    let values = &desk.json("run/stages/ingest.json")["result"]["series"]["values"];
    assert!((values[3].as_f64().unwrap() - fields[0] / fields[1]).abs() < 1e-12);

    let (start, _) = row.rsplit_once(',').unwrap();
    for divisor in ["", "0"] {
        ingest(&file.replace(row, &format!("{start},{divisor}")), "people")
            .has(1, &["divisor", "people", "1953"]);
    }
    ingest(&file, "workers").has(1, &["nothing to divide by", "people"]);
}
