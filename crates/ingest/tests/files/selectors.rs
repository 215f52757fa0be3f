//! Every `--column` that is offered selects exactly its series.

use crate::*;
use std::collections::BTreeSet;

/// Names that collide, hold commas, or look like positions, frequencies and each other.
const NAMES: [&str; 14] = [
    "GDP",
    "gdp",
    "GDP, real",
    "real",
    "a,b",
    "a",
    "b",
    "#2",
    "quarterly",
    "it's $5",
    "Korea, Rep.",
    "-x",
    "value",
    "x \"y\"",
];

/// Series `id` starts at its own level, so a reading shows which one it is.
fn level(id: usize, n: usize) -> f64 {
    1000.5 * (id + 1) as f64 + (7 * n + n * n % 5) as f64
}

fn field(name: usize) -> String {
    format!("\"{}\"", NAMES[name].replace('"', "\"\""))
}

/// A file of tables below each other, each with the same columns and labels; and how many series it
/// has.
fn file(columns: &[usize], labels: &BTreeSet<(usize, usize)>, titles: &[usize]) -> (String, usize) {
    let mut text = String::new();
    let mut count = 0;
    for &title in titles {
        let names: Vec<String> = columns.iter().map(|&name| field(name)).collect();
        text += &format!(
            "\n{}\ndate,area,measure,{}\n",
            field(title),
            names.join(",")
        );
        for &(area, measure) in labels {
            for n in 0..12 {
                let values: Vec<String> = (0..columns.len())
                    .map(|at| level(count + at, n).to_string())
                    .collect();
                text += &format!(
                    "{}Q{},{},{},{}\n",
                    1990 + n / 4,
                    n % 4 + 1,
                    field(area),
                    field(measure),
                    values.join(",")
                );
            }
            count += columns.len();
        }
    }
    (text, count)
}

fn selected(file: &str, selector: &str) -> usize {
    let (first, values) = reading(file, &column(selector));
    let id = (values[0] / 1000.5) as usize - 1;
    assert_eq!(
        (first.as_str(), values),
        ("1990Q1", (0..12).map(|n| level(id, n)).collect())
    );
    id
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_list_has_every_series_once_and_each_offer_selects_its_own(
        columns in prop::collection::vec(0..NAMES.len(), 1..4),
        labels in prop::collection::btree_set((0..NAMES.len(), 0..NAMES.len()), 1..4),
        titles in prop::collection::vec(0..NAMES.len(), 1..3),
    ) {
        let (file, count) = file(&columns, &labels, &titles);
        let listed = Sheets::decode(file.as_bytes())
            .unwrap()
            .list(&Selection::default())
            .unwrap();
        let ids: Vec<usize> = listed
            .iter()
            .map(|series| selected(&file, &series.column))
            .collect();
        prop_assert_eq!(ids, (0..count).collect::<Vec<_>>(), "{:?}", listed);
        if let Err(error) = read(file.as_bytes(), &Selection::default()) {
            prop_assert!(
                listed
                    .iter()
                    .take(12)
                    .all(|series| error.to_string().contains(&series.quoted_column())),
                "{error}"
            );
        }
    }
}

#[test]
fn the_list_gives_spans_and_is_narrowed_by_a_name_or_a_part_of_one() {
    let file = "date,Real GDP,Nominal GDP,Wages\n".to_owned()
        + &lines(|y, q, v| {
            format!(
                "{y}Q{q},{v},{},{}",
                2.0 * v,
                if y == 1992 { "".into() } else { v.to_string() }
            )
        });
    let list = |wanted: &str| {
        Sheets::decode(file.as_bytes())
            .unwrap()
            .list(&column(wanted))
    };
    assert_eq!(
        list("gdp")
            .unwrap()
            .iter()
            .map(|series| &series.name)
            .collect::<Vec<_>>(),
        ["Real GDP", "Nominal GDP"]
    );
    let wages = &list("wages").unwrap()[0];
    assert_eq!(
        [wages.first.to_string(), wages.last.to_string()],
        ["1990Q1", "2004Q4"]
    );
    assert_eq!(
        wages.remark.as_deref(),
        Some("unbroken from 1993Q1 to 2004Q4")
    );
    assert!(
        list("prices")
            .unwrap_err()
            .to_string()
            .contains("\"Wages\"")
    );
}
