//! The floor plan that ARCHITECTURE.md describes.

mod imports;

use imports::{Names, Sources, imports, sources};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const ARCHITECTURE: &str = include_str!("../../../ARCHITECTURE.md");
const LAYERED: [&str; 2] = ["evidence", "report"];

fn source_folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../crates/{name}/src"))
}

/// Each import between two modules of one folder that is part of a circle. A folder counts as one
/// module, and may use what the folders around it define.
fn circles(sources: &Sources) -> Vec<String> {
    let mut siblings: BTreeSet<(Names, Names)> = BTreeSet::new();
    for (from, to) in imports(sources) {
        let shared = from
            .iter()
            .zip(&to)
            .take_while(|(one, other)| one == other)
            .count();
        if shared < from.len().min(to.len()) {
            siblings.insert((from[..=shared].to_vec(), to[..=shared].to_vec()));
        }
    }
    let leads_to = |start: &Names, goal: &Names| {
        let mut seen = BTreeSet::from([start]);
        let mut waiting = vec![start];
        while let Some(module) = waiting.pop() {
            let next = siblings.iter().filter(|(from, _)| from == module);
            waiting.extend(next.map(|(_, to)| to).filter(|to| seen.insert(to)));
        }
        seen.contains(goal)
    };
    let circular = siblings.iter().filter(|(from, to)| leads_to(to, from));
    circular
        .map(|(from, to)| format!("{} uses {}", from.join("::"), to.join("::")))
        .collect()
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut found = circles(&sources(&source_folder("../xtask")));
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../crates")).unwrap() {
        let folder = entry.unwrap().path().join("src");
        let name = folder.parent().unwrap().file_name().unwrap().display();
        found.extend(
            circles(&sources(&folder))
                .iter()
                .map(|import| format!("{name}: {import}")),
        );
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_circle_is_found_through_a_re_export_a_list_and_a_macro() {
    let crate_with = |last: &str| -> Sources {
        [
            ("", "pub use c::Thing as Other;"),
            ("a", "use crate::{b::{self, inner::f}, Other};"),
            ("b", ""),
            ("b inner", "fn f(x: crate::Other) {}"),
            ("c", last),
        ]
        .map(|(module, source)| {
            (
                module.split_whitespace().map(String::from).collect(),
                source.into(),
            )
        })
        .into()
    };
    assert_eq!(
        circles(&crate_with("/// [`crate::a`]\nstruct Thing;")),
        [""; 0]
    );
    assert_eq!(
        circles(&crate_with("fn g() { format!(\"{}\", super::a::h()); }")),
        ["a uses b", "a uses c", "b uses c", "c uses a"]
    );
}

/// The folders of a crate, in the order of its table in ARCHITECTURE.md.
fn layers(name: &str) -> Vec<&'static str> {
    let (_, table) = ARCHITECTURE
        .split_once(&format!("| Layer of `{name}` |"))
        .unwrap();
    let rows = table
        .lines()
        .skip(2)
        .map_while(|row| row.strip_prefix("| `"));
    rows.map(|row| row.split_once("/`").unwrap().0).collect()
}

#[test]
fn each_layer_states_its_invariant_and_imports_only_from_those_above_it() {
    for name in LAYERED {
        let layers = layers(name);
        let sources = sources(&source_folder(name));
        let depth = |module: &Names| {
            let place = layers
                .iter()
                .position(|layer| module.first().is_some_and(|top| top == layer));
            place.unwrap_or(layers.len())
        };
        for layer in &layers {
            assert!(
                sources[&vec![layer.to_string()]].contains("//! Invariant: "),
                "{layer}"
            );
        }
        let loose: Vec<&Names> = sources
            .keys()
            .filter(|module| depth(module) == layers.len())
            .collect();
        assert!(loose.len() <= 3, "{name} has the loose files {loose:?}");
        for (from, to) in imports(&sources) {
            assert!(depth(&to) <= depth(&from), "{name}: {from:?} uses {to:?}");
        }
    }
}

#[test]
fn few_files_outside_compat_know_the_five_models() {
    let words = [
        "ModelKind",
        "ModelComparison",
        ".weighing",
        "five_models",
        "compat::",
        "\"stories\"",
    ];
    for name in ["evidence", "study", "report", "solowell"] {
        let mut knowing = sources(&source_folder(name));
        knowing.retain(|module, source| {
            !module.starts_with(&["compat".to_owned()])
                && words.iter().any(|word| source.contains(word))
        });
        assert!(knowing.len() <= 3, "{name}: {:?}", knowing.keys());
    }
}
