//! The library gives what the command line does.

use crate::Desk;
use crate::shared_runs::OF_EVIDENCE;
use serde_json::json;
use solowell::{Config, Embedded, Kernel, Series, State, StudyError, Theta};

#[test]
fn a_series_in_memory_gives_the_command_lines_results() {
    let desk = Desk::with_run(&OF_EVIDENCE);
    let config: Config =
        serde_json::from_value(desk.json("run/manifest.json")["config"].clone()).unwrap();
    let findings = config
        .check()
        .unwrap()
        .run(&Embedded::Gdpc1.series())
        .unwrap();
    assert_eq!(
        json!(findings.p_value().unwrap()),
        desk.json("run/results.json")["likelihood"]["p_value"]
    );
    assert_eq!(
        json!(findings.simulated),
        desk.json("run/stages/simulate.json")["result"]
    );
    assert_eq!(
        json!(findings.inferred),
        desk.json("run/stages/infer.json")["result"]
    );
}

#[test]
fn bad_settings_and_series_are_refused_as_on_the_command_line() {
    let mut config = Config::default();
    config.tipping.paths = 0;
    assert!(
        config
            .check()
            .unwrap_err()
            .to_string()
            .starts_with("tipping.paths is 0")
    );

    let series = |values: &[f64]| Series::new("mine", "2000".parse().unwrap(), values);
    assert_eq!(
        series(&[f64::NAN, 1.0, 2.0]).unwrap().first.to_string(),
        "2001"
    );
    for (values, words) in [
        ([1.0, f64::NAN, 2.0], "gap at 2001"),
        ([1.0, -1.0, 2.0], "positive"),
        ([f64::NAN; 3], "no numbers"),
    ] {
        assert!(series(&values).unwrap_err().to_string().contains(words));
    }
    for at in 0..3 {
        let mut values = [1.0; 3];
        values[at] = f64::INFINITY;
        assert!(
            series(&values)
                .unwrap_err()
                .to_string()
                .contains("not a number")
        );
    }
    let short = Config::default()
        .check()
        .unwrap()
        .run(&series(&[1.0, 2.0]).unwrap());
    assert!(matches!(short, Err(StudyError::Estimate { .. })));
}

#[test]
fn a_traced_path_obeys_the_equations_and_ignores_how_many_others_there_are() {
    let model = Theta::TABLE_1.check().unwrap();
    let trace = |paths: usize| Kernel::new(&model).trace(State::BALANCED, 200, paths, 7);
    let many = trace(70);
    assert!(trace(2)[1] == many[1] && many[1] != many[65]);
    for [before, after] in many[69].array_windows() {
        let shock = model.implied_impulse(*before, *after) / model.sigma;
        assert!((model.step(*before, shock).k - after.k).abs() < 1e-12 && shock.abs() < 6.0);
    }
}
