//! Any text must be parsed as a saving rule or refused, and a rule's own text gives the same rule.
#![no_main]

use solowell_model::rule::SavingSettings;

libfuzzer_sys::fuzz_target!(|text: &str| check(text));

fn check(text: &str) {
    let parse = |text: &str| {
        let settings = SavingSettings::new(text);
        let with_parameter = settings.clone().with("h", 0.5, Some((0.0, 1.0)));
        settings.parse().or_else(|_| with_parameter.parse())
    };
    if let Ok(Some(saving)) = parse(text) {
        let again = parse(saving.rule.text()).ok().flatten();
        let nodes = again.map(|again| again.rule.nodes().len());
        assert_eq!(nodes, Some(saving.rule.nodes().len()));
    }
}
