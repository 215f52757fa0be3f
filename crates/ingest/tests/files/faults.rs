//! What is wrong with a file is named.

use crate::*;

#[test]
fn faults_are_refused_by_date_unless_they_are_outside_the_sample() {
    let with_row = |row: &str| clean().replace("1995-04-01,1048.25\n", row);
    let later = selecting(|selection| selection.from = "1995Q3".parse().ok());
    for (row, words) in [
        ("", ["gap at 1995Q2", "38 observations"]),
        ("1995-04-01,.\n", ["gap at 1995Q2", "--from 1995Q3"]),
        (
            "1995-04-01,1048\n1995-04-01,1049\n",
            ["1995Q2 is repeated", "rows 23 and 24"],
        ),
        ("1995-04-01,0\n", ["1995Q2", "positive"]),
        ("1995-04-01,-5\n", ["1995Q2", "positive"]),
        ("1995-04-01,inf\n", ["row 23", "not a number"]),
        ("1995-04-01,1e999\n", ["row 23", "not a number"]),
    ] {
        refused(with_row(row), &Selection::default(), &words);
        assert_eq!(
            read(with_row(row).as_bytes(), &later).unwrap().values.len(),
            38
        );
    }
    refused(
        with_row("1995-04-01,\"1048\n"),
        &Selection::default(),
        &["line 23", "quotation"],
    );
    refused(
        clean(),
        &selecting(|selection| selection.to = "2005".parse().ok()),
        &["2005Q4", "outside the data", "2004Q4"],
    );
    refused(
        clean() + "2005-01-01,13O0\n",
        &Selection::default(),
        &["2005Q1", "not a number"],
    );
    let padded = clean().replace("GDP\n", "GDP\n1989-10-01,NA\n") + "2005-01-01,\n2005-04-01,.\n";
    assert_eq!(
        same_as_clean(padded, &Selection::default()).notes,
        [
            "Missing values at the start are trimmed: 1989Q4.",
            "Missing values at the end are trimmed: 2005Q1 to 2005Q2."
        ]
    );
}

#[test]
fn what_is_not_a_series_of_levels_is_named() {
    let none = Selection::default();
    refused(
        lines(|y, q, v| format!("{y}Q{q},{:.2}", 2.0 + 3.0 * v.sin())),
        &none,
        &["growth rates", "levels"],
    );
    refused(
        "date,%\n".to_owned() + &lines(|y, q, v| format!("{y}Q{q},{:.2}", 6.0 + 3.0 * v.sin())),
        &none,
        &["growth rates"],
    );
    refused(
        (1..29)
            .map(|day| format!("2020-02-{day:02},{}\n", 50 + day))
            .collect::<String>(),
        &none,
        &["daily"],
    );
    refused(
        lines(|y, q, v| format!("{y}-{:02}-01,{v}", if q < 3 { 1 } else { 7 })),
        &none,
        &["6 months apart"],
    );
    refused("<!DOCTYPE html><p>1990,1", &none, &["web page"]);
    refused(" \n", &none, &["empty"]);
    refused(
        "[".repeat(9_999) + &"]".repeat(9_999),
        &none,
        &["nested too deeply"],
    );
    refused("a,b\n1,2\n", &none, &["no periods"]);
    refused(
        r#"{"count": 9, "observations": [{"date": "1990-01-01", "value": "1"}]}"#,
        &none,
        &["one page"],
    );
    refused(vec![b'1'; (64 << 20) + 1], &none, &["64 MiB"]);
    refused(
        zipped(
            &[("xl/workbook.xml", &vec![0; (64 << 20) + 1])],
            zip::CompressionMethod::DEFLATE,
        ),
        &none,
        &["64 MiB once unpacked"],
    );
    refused(
        zipped(&[("a.pdf", b"1")], zip::CompressionMethod::STORE),
        &none,
        &["ZIP", "unpack"],
    );
}

#[test]
fn seasons_draw_a_warning_and_months_average_to_whole_quarters() {
    assert!(
        same_as_clean(clean(), &Selection::default())
            .warnings
            .is_empty()
    );
    let seasonal = lines(|y, q, v| format!("{y}Q{q},{}", if q == 4 { 1.1 * v } else { v }));
    assert!(
        read(seasonal.as_bytes(), &Selection::default())
            .unwrap()
            .warnings[0]
            .contains("not seasonally adjusted")
    );

    let months: String = (2..=10)
        .map(|month| format!("1990M{month:02},{}\n", 100 + month))
        .collect();
    let series = read(
        months.as_bytes(),
        &selecting(|selection| selection.average_to_quarters = true),
    )
    .unwrap();
    assert_eq!(
        (series.first.to_string(), series.values),
        ("1990Q2".to_owned(), vec![105.0, 108.0])
    );
    let annual = read(b"1/4/1990,5\n1/4/1991,6\n", &Selection::default()).unwrap();
    assert!(annual.first.to_string() == "1990" && annual.notes[0].contains("ambiguous"));
}

#[test]
fn no_number_is_dropped_quietly() {
    let garbled = clean().replace("2004-10-01", "last one");
    refused(
        &garbled,
        &Selection::default(),
        &["row 61", "\"last one\"", "--to 2004Q3"],
    );
    assert_eq!(
        reading(
            &garbled,
            &selecting(|selection| selection.to = "2004Q3".parse().ok())
        )
        .1
        .len(),
        59
    );
    refused(
        clean().replace("1990-01-01", "19900"),
        &Selection::default(),
        &["row 2", "--from 1990Q2"],
    );
    let first_quarters = lines(|y, q, v| {
        if q == 1 {
            format!("{y},{v}")
        } else {
            format!("then,{v}")
        }
    });
    refused(
        first_quarters,
        &Selection::default(),
        &["row 2", "\"then\""],
    );
    let summed = same_as_clean(clean() + "Total,66000\n", &Selection::default());
    assert!(summed.notes.concat().contains("row 62"));
}

#[test]
fn a_gap_is_answered_with_the_longest_unbroken_run() {
    let file = clean()
        .replace("1991-01-01", "#")
        .replace("1993-01-01", "#")
        .replace("2003-01-01", "#");
    let file: String = file
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| format!("{line}\n"))
        .collect();
    refused(
        file,
        &Selection::default(),
        &[
            "gap at 1991Q1",
            "39 observations, with --from 1993Q2 --to 2002Q4",
        ],
    );
}

#[test]
fn logarithms_and_a_year_on_year_index_draw_a_warning() {
    let warnings = |level: fn(f64) -> f64| {
        read(
            lines(|y, q, v| format!("{y}Q{q},{}", level(v))).as_bytes(),
            &Selection::default(),
        )
        .unwrap()
        .warnings
    };
    assert!(warnings(f64::ln).concat().contains("logarithms"));
    assert!(
        warnings(|v| 103.0 + 2.5 * (v / 20.0).sin())
            .concat()
            .contains("year-on-year")
    );
    assert!(warnings(|v| v / 100.0).is_empty() && warnings(|v| v / 10.0).is_empty());
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn damage_is_refused_or_leaves_all_but_its_own_rows_intact(
        at in 0..1000usize,
        junk in "[0-9,;\"\n./Q é-]{1,4}",
    ) {
        let mut file = clean();
        file.insert_str(at, &junk);
        if let Ok(series) = read(file.as_bytes(), &Selection::default()) {
            let truth = |(at, value): &(usize, &f64)| {
                let period = series.first.plus(*at).to_string();
                quarters().any(|(year, quarter, level)| {
                    period == format!("{year}Q{quarter}") && level == **value
                })
            };
            prop_assert!(
                series
                    .values
                    .iter()
                    .enumerate()
                    .filter(|entry| !truth(entry))
                    .count()
                    <= 1,
                "{series:?}"
            );
        }
    }
}
