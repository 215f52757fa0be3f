//! The config reference and the stages' lists of sections, against the config itself.

use super::leaves;
use serde_json::json;
use solowell_numerics::limits::Limits;
use solowell_study::{Config, Stage};

const REFERENCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/config.md");

/// Each row of the reference is: key, default, range, meaning.
#[test]
fn the_config_reference_lists_every_key_with_its_default_and_range() {
    let reference = std::fs::read_to_string(REFERENCE).unwrap();
    let ranges = Limits::of(&Config::default()).ranges;
    let rows = reference.lines().filter(|line| line.starts_with("| `"));
    let documented: Vec<Vec<String>> = rows
        .map(|line| {
            line.split('|')
                .skip(1)
                .take(3)
                .map(|cell| cell.trim().trim_matches('`').to_owned())
                .collect()
        })
        .collect();
    let actual = leaves("", &json!(Config::default()))
        .into_iter()
        .map(|(key, default)| {
            let range = ranges.iter().find(|(known, _)| *known == key);
            let range = range.map(|(_, range)| format!("{} to {}", range.start(), range.end()));
            let default = if default.is_null() {
                "none".to_owned()
            } else {
                default.to_string().replace(',', ", ")
            };
            vec![key, default, range.unwrap_or_default()]
        });
    assert_eq!(documented, actual.collect::<Vec<_>>());
    assert_eq!(
        documented.iter().filter(|row| !row[2].is_empty()).count(),
        ranges.len()
    );
}

#[test]
fn every_section_that_moves_a_result_can_make_a_stage_stale() {
    let config = json!(Config::default());
    let read = [Stage::Simulate.sections(), Stage::Infer.sections()].concat();
    let unread: Vec<_> = config
        .as_object()
        .unwrap()
        .keys()
        .filter(|key| !read.contains(&key.as_str()))
        .collect();
    // The stimulus is computed with the report, and a panel has no stages.
    assert_eq!(unread, ["name", "title", "fred", "stimulus", "panel"]);
}

#[test]
fn the_papers_settings_are_those_of_its_shipped_config() {
    let job = super::Job::load(None, &Default::default()).unwrap();
    let mut papers = Config::papers();
    papers.name = Some("paper".to_owned());
    assert_eq!(json!(job.study.config()), json!(papers));
}
