//! Configs and a run folder that a release wrote still open, and still yield all that they did.

use crate::shared_runs::OF_LEAST;
use crate::{Desk, Snapshot};
use serde_json::{Value, json};
use solowell_numerics::tasks::Silent;
use solowell_study::stages::Stages;
use std::fs;
use std::path::Path;

const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");
/// These have no --out, since the same flags must lead to the same folder as they did.
const ARGUMENTS: &str = "configs/every-study.toml --to 2019Q4";
const FOLDER: &str = "reports/every-study-fa1cef40";
const RULE_ARGUMENTS: &str = "configs/own-rule.toml --set seed=2";
const RULE_FOLDER: &str = "reports/own-rule-2f571338";

/// Returns a scratch folder with the configs of one release, and the contents of one of its
/// archives.
fn with_release(release: &str, archive: &str) -> Desk {
    let desk = Desk::new();
    for config in fs::read_dir(format!("{RELEASED}/{release}/configs"))
        .unwrap()
        .map(Result::unwrap)
    {
        desk.write(
            &format!("configs/{}", config.file_name().display()),
            fs::read(config.path()).unwrap(),
        );
    }
    let archive = fs::File::open(format!("{RELEASED}/{release}/{archive}")).unwrap();
    zip::ZipArchive::new(archive)
        .unwrap()
        .extract(desk.path(""))
        .unwrap();
    desk
}

fn with_released_run() -> Desk {
    with_release("format-1", "run.zip")
}

/// Returns the keys of `old` that `new` lacks, or at which it holds another kind of value.
fn lost_keys(place: &str, old: &Value, new: Option<&Value>) -> Vec<String> {
    match (old, new) {
        (Value::Null, Some(_)) => Vec::new(),
        // These flat priors were defaults, and are now null unless a config sets them.
        (_, Some(Value::Null))
            if place.ends_with(".priors.mu") || place.ends_with(".priors.cycle_r1") =>
        {
            Vec::new()
        }
        (Value::Object(old), Some(new @ Value::Object(_))) => old
            .iter()
            .flat_map(|(key, old)| lost_keys(&format!("{place}.{key}"), old, new.get(key)))
            .collect(),
        (Value::Array(old), Some(Value::Array(new))) => {
            let mut lost = Vec::new();
            for (at, old) in old.iter().enumerate() {
                if old["id"].is_string() {
                    let same = new.iter().find(|new| new["id"] == old["id"]);
                    lost.extend(lost_keys(&format!("{place}[{}]", old["id"]), old, same));
                } else if at < new.len() {
                    lost.extend(lost_keys(&format!("{place}[{at}]"), old, new.get(at)));
                }
            }
            lost
        }
        // A number may cease to exist when a result moves; a whole study may not.
        (Value::Number(_), Some(Value::Null)) => Vec::new(),
        (old, Some(new)) if std::mem::discriminant(old) == std::mem::discriminant(new) => {
            Vec::new()
        }
        _ => vec![place.to_owned()],
    }
}

fn columns(path: &Path, bytes: &[u8]) -> Vec<String> {
    match path.extension().unwrap().to_str().unwrap() {
        "csv" => csv::Reader::from_reader(bytes)
            .headers()
            .unwrap()
            .iter()
            .map(str::to_owned)
            .collect(),
        "parquet" => crate::tables::names_and_types(bytes),
        _ => Vec::new(),
    }
}

/// The stages, last first, each with the tables that it has written in any release.
const STAGES: [(&str, &[&str]); 5] = [
    ("infer", &["posterior"]),
    ("simulate", &[]),
    ("estimate", &["states_fitted"]),
    ("detrend", &["cycle", "states"]),
    ("ingest", &["series"]),
];

/// Reports on what a release stored, and then runs each stage on it.
///
/// The stages run last first, so that each reads files that the release wrote. A stage's own files
/// are deleted before it runs, so in the end every file is today's. `smaller` makes inference
/// quicker, once its stored result has been read.
fn assert_each_stage_runs(desk: &Desk, arguments: &str, folder: &str, smaller: &str) {
    let released = desk.snapshot(folder);
    desk.run(&format!("report {arguments}")).has(0, &[folder]);
    let mut checked = desk.snapshot(folder);
    assert_nothing_lost(&released, &checked, "after report");

    let arguments =
        format!("{arguments} --out {folder} --set evidence.assumptions=false {smaller}");
    for (stage, tables) in STAGES {
        let file = format!("stages/{stage}.json");
        let checksum = || desk.json(&format!("{folder}/{file}"))["sha256"].take();
        let released_result = checksum();
        let tables = tables.iter().map(|name| format!("tables/{name}.parquet"));
        for path in tables.chain([file.clone()]) {
            if released.contains_key(Path::new(&path)) {
                fs::remove_file(desk.path(folder).join(path)).unwrap();
            }
        }
        desk.run(&format!("{stage} {arguments}")).has(0, &[folder]);
        // A result that is the same as the release's would only give the last report again.
        if checksum() != released_result {
            desk.ok(&format!("report {arguments}"));
        }
        let now = desk.snapshot(folder);
        for (path, old) in &released {
            if now.get(path) != checked.get(path) {
                assert_file_kept(path, old, now.get(path), &format!("after {stage}"));
            }
        }
        checked = now;
    }
}

#[test]
fn a_whole_run_takes_over_a_folder_of_each_release() {
    for (release, folder) in [
        ("format-1", FOLDER),
        ("f3f12d8", RULE_FOLDER),
        ("3e99fa3", "reports/small-456c3f41"),
    ] {
        let desk = with_release(release, "run.zip");
        desk.ok(&format!("reproduce least.toml --out {folder}"));
        desk.assert_holds(folder, &OF_LEAST);
    }
}

#[test]
fn each_stage_runs_from_a_folder_of_the_first_release_and_keeps_every_file_key_and_column() {
    let smaller = "--set evidence.particles=64 --set evidence.runs=2 --set evidence.trends=steady \
                   --set infer.trials=20 --set infer.recovery_years=50";
    assert_each_stage_runs(&with_released_run(), ARGUMENTS, FOLDER, smaller);
}

#[test]
fn each_stage_runs_from_a_folder_of_f3f12d8() {
    let desk = with_release("f3f12d8", "run.zip");
    let smaller = "--set evidence.variations=normal_noise --set evidence.trends=steady";
    assert_each_stage_runs(&desk, RULE_ARGUMENTS, RULE_FOLDER, smaller);
}

#[test]
fn each_stage_runs_from_the_folders_of_3e99fa3() {
    for (archive, config, folder) in [
        ("run.zip", "small", "reports/small-456c3f41"),
        (
            "extensions.zip",
            "every-extension",
            "reports/every-extension-ee84d339",
        ),
    ] {
        let desk = with_release("3e99fa3", archive);
        let arguments = format!("configs/{config}.toml --set seed=2");
        assert_each_stage_runs(&desk, &arguments, folder, "");
    }
}

#[test]
fn a_released_run_with_a_saving_rule_opens_with_its_stored_evidence() {
    let desk = with_release("f3f12d8", "run.zip");
    let path = format!("{RULE_FOLDER}/results.json");
    let released = desk.json(&path);
    let words = [
        "evidence.answer, evidence.models",
        "An earlier version compared five models",
    ];
    desk.run(&format!("report {RULE_ARGUMENTS}")).has(0, &words);
    let now = desk.json(&path);
    for key in [
        "stories",
        "posterior",
        "against_paper",
        "sensitivity",
        "trials",
    ] {
        assert!(!released["evidence"][key].is_null(), "{key}");
        assert_eq!(now["evidence"][key], released["evidence"][key], "{key}");
    }
}

#[test]
fn a_released_panel_is_renewed_in_its_folder_and_keeps_every_file_key_and_column() {
    for (release, arguments, folder) in [
        (
            "f3f12d8",
            "configs/own-rule.toml",
            "reports/own-rule-panel-e429df80",
        ),
        (
            "3e99fa3",
            "configs/small.toml --to 2019",
            "reports/small-panel-75f4473b",
        ),
    ] {
        let desk = with_release(release, "panel.zip");
        let released = desk.snapshot(folder);
        desk.run(&format!(
            "panel {arguments} --column USA,CHL,IRL --from 1960"
        ))
        .has(0, &[folder]);
        assert_nothing_lost(&released, &desk.snapshot(folder), release);
    }
}

#[track_caller]
fn assert_nothing_lost(released: &Snapshot, now: &Snapshot, case: &str) {
    assert!(!released.is_empty());
    for (path, old) in released {
        assert_file_kept(path, old, now.get(path), case);
    }
}

/// Asserts that the `new` contents of a file have every column and key of the `old`.
#[track_caller]
fn assert_file_kept(path: &Path, old: &[u8], new: Option<&Vec<u8>>, case: &str) {
    let new = new.unwrap_or_else(|| panic!("{case}: {path:?} is gone"));
    if new == old {
        return;
    }
    // Each column must keep its position too, since some readers count.
    assert!(
        columns(path, new).starts_with(&columns(path, old)),
        "{case}: {path:?} lost a column"
    );
    if path.extension().unwrap() == "json" {
        let parsed = |bytes: &[u8]| -> Value { str::from_utf8(bytes).unwrap().parse().unwrap() };
        assert_eq!(
            lost_keys("", &parsed(old), Some(&parsed(new))),
            [""; 0],
            "{case}: in {path:?}"
        );
    }
}

#[test]
fn a_missing_key_means_its_default_and_a_missing_study_is_reported_as_absent() {
    let desk = with_released_run();
    let path = format!("{FOLDER}/stages/simulate.json");
    let mut file = desk.json(&path);
    file["settings"]["tipping"]
        .as_object_mut()
        .unwrap()
        .remove("hold_years")
        .unwrap();
    file["result"]["dynamics"]
        .as_object_mut()
        .unwrap()
        .remove("sweep")
        .unwrap();
    file["sha256"] = solowell_study::sha256(file["result"].to_string().as_bytes()).into();
    desk.write(&path, file.to_string());

    desk.run(&format!("report {ARGUMENTS}")).has(
        0,
        &[
            "so they are absent",
            "dynamics.sweep",
            "Run `simulate` again",
        ],
    );
    assert!(desk.html(FOLDER).contains("dynamics.sweep"));
    assert!(desk.json(&format!("{FOLDER}/results.json"))["dynamics"]["sweep"].is_null());
    desk.run(&format!(
        "report {ARGUMENTS} --out {FOLDER} --set tipping.hold_years=9"
    ))
    .has(1, &["tipping.hold_years was 50 and is now 9"]);
}

#[test]
fn a_released_folder_lacks_the_evidence_whatever_its_settings_now_are() {
    let desk = with_released_run();
    let arguments = format!("{ARGUMENTS} --out {FOLDER} --set evidence.sensitivity=true");
    desk.run(&format!("report {arguments}"))
        .has(0, &["absent: evidence", "Run `infer` again"]);
    assert!(desk.json(&format!("{FOLDER}/results.json"))["evidence"].is_null());
}

/// Checks that a run with one setting changed is written to `folder`, and has that setting.
#[track_caller]
fn assert_leads_to(desk: &Desk, key: &str, value: Value, folder: &str) {
    desk.ok(&format!("ingest --set {key}={value}"));
    let manifest = desk.json(&format!("reports/{folder}/manifest.json"));
    let pointer = format!("/config/{}", key.replace('.', "/"));
    assert_eq!(manifest.pointer(&pointer), Some(&value));
}

#[test]
fn a_folder_made_with_the_former_default_for_densities_is_found_and_is_not_stale() {
    let desk = with_released_run();
    assert_leads_to(&desk, "seed", json!(2), "paper-fc068547");
    assert_leads_to(
        &desk,
        "simulate.density_years",
        json!(1_000_000),
        "paper-c13fb84e",
    );
    for path in ["simulate", "infer"].map(|stage| format!("{FOLDER}/stages/{stage}.json")) {
        let mut file = desk.json(&path);
        file["settings"]["simulate"]["density_years"] = 16_000_000.into();
        desk.write(&path, file.to_string());
    }
    desk.ok(&format!(
        "report {ARGUMENTS} --out {FOLDER} --set simulate.density_years="
    ));
    desk.run(&format!("report {ARGUMENTS}"))
        .has(1, &["density_years was 16000000 and is now 50000"]);
}

#[test]
fn flags_for_the_evidence_lead_to_the_folders_that_they_did() {
    let desk = Desk::new();
    assert_leads_to(&desk, "evidence.runs", json!(4), "paper-3ee44c03");
    assert_leads_to(&desk, "evidence.noise", json!("normal"), "paper-20e2dea8");
    assert_leads_to(
        &desk,
        "evidence.priors.mu",
        json!([0.1, 1.0]),
        "paper-fbf90e4d",
    );
    // These were once the defaults, and now each makes a run of its own.
    desk.ok("ingest --set evidence.noise=robust");
    desk.ok("ingest --set evidence.priors.mu=[0.01,1]");
    let mut settings = Vec::new();
    for folder in fs::read_dir(desk.path("reports")).unwrap() {
        let manifest = desk.json(&format!(
            "reports/{}/manifest.json",
            folder.unwrap().file_name().display()
        ));
        let evidence = &manifest["config"]["evidence"];
        settings.push(format!(
            "{} {} {}",
            evidence["runs"], evidence["noise"], evidence["priors"]["mu"]
        ));
    }
    settings.sort();
    assert_eq!(
        settings,
        [
            r#"4 "clustered" null"#,
            r#"8 "clustered" [0.01,1.0]"#,
            r#"8 "clustered" [0.1,1.0]"#,
            r#"8 "normal" null"#,
            r#"8 "robust" null"#
        ]
    );
    assert!(!desk.path("reports/paper").exists());
}

#[test]
fn a_former_default_that_was_chosen_today_makes_a_stage_stale() {
    let desk = Desk::new();
    let arguments =
        "quick.toml --out run --country FRA --from 1975 --to 2019 --set evidence.trends=steady";
    for (stage, _) in STAGES.iter().rev() {
        desk.ok(&format!("{stage} {arguments} --set evidence.noise=robust"));
    }
    desk.run(&format!("report {arguments}"))
        .has(1, &["evidence.noise was \"robust\""]);
}

/// Returns the keys of the numbers and switches in a config that the resolved config does not hold.
/// Text is left out, since dates and names are stored in one of the forms that a config may use.
fn unread_settings(place: &str, written: &Value, read: &Value) -> Vec<String> {
    match written {
        Value::Object(table) => table
            .iter()
            .flat_map(|(key, value)| unread_settings(&format!("{place}.{key}"), value, &read[key]))
            .collect(),
        Value::Number(number) if !read.is_string() && number.as_f64() != read.as_f64() => {
            vec![place.to_owned()]
        }
        Value::Bool(_) if written != read => vec![place.to_owned()],
        _ => Vec::new(),
    }
}

#[test]
fn every_released_config_opens_with_the_settings_that_it_states() {
    for release in ["format-1", "f3f12d8", "3e99fa3"] {
        let desk = with_release(release, "run.zip");
        for config in desk
            .snapshot("configs")
            .keys()
            .map(|name| name.display().to_string())
        {
            let offline = if config.starts_with("fred") {
                json!({ "data.embedded": "GDPC1" })
            } else {
                json!({})
            };
            let (study, data) = desk.open(&format!("configs/{config}"), offline);
            Stages::new(&study, &data, &Silent)
                .unwrap()
                .detrend()
                .unwrap();
            let written: toml::Table = desk.read(&format!("configs/{config}")).parse().unwrap();
            assert_eq!(
                unread_settings("", &json!(written), &json!(study.config())),
                [""; 0],
                "{release}, {config}"
            );
        }
    }
}

#[test]
fn every_anchor_of_a_released_page_still_leads_somewhere() {
    let desk = with_release("3e99fa3", "extensions.zip");
    let folder = "reports/every-extension-ee84d339";
    let [html, markdown] =
        ["index.html", "README.md"].map(|page| desk.read(&format!("{folder}/{page}")));
    desk.ok("report configs/every-extension.toml --set seed=2");

    let first_page = desk.read(&format!("{folder}/index.html"));
    let ids: Vec<&str> = html
        .split(" id=")
        .skip(1)
        .map(|rest| rest.split(['>', ' ']).next().unwrap())
        .collect();
    assert!(ids.len() > 50);
    for id in ids {
        assert_eq!(first_page.matches(&format!(" id={id}")).count(), 1, "{id}");
    }

    let first_page = desk.read(&format!("{folder}/README.md"));
    for heading in markdown.lines().filter(|line| line.starts_with("##")) {
        let title = heading.trim_start_matches(['#', ' ']);
        let slug = title
            .to_lowercase()
            .replace(['\'', ',', ':', '?'], "")
            .replace(' ', "-");
        assert!(
            first_page.contains(&format!("## {title}\n"))
                || first_page.contains(&format!("id=\"{slug}\"")),
            "{title}"
        );
    }
}
