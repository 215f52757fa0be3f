//! Where the dates and the values stand.

use crate::*;

#[test]
fn titles_footers_order_and_bookkeeping_columns() {
    let rows = lines(|y, q, v| format!("{y}Q{q},{v}"));
    let newest_first: String = rows
        .lines()
        .rev()
        .map(|line| format!("{line}\n\n"))
        .collect();
    let files = [
        format!(
            "Output, in millions\nUpdated,2024-01-15\n\n,GDP\n{newest_first}Source: us, 2024\n"
        ),
        format!(
            "year,quarter,GDP\n{}",
            lines(|y, q, v| format!("{y},{q},{v}"))
        ),
        format!(
            "year,quarter,GDP\n{}",
            lines(|y, q, v| format!(
                "{},Q{q},{v}",
                if q == 1 { y.to_string() } else { String::new() }
            ))
        ),
        format!(
            ",updated,date,year,scale,GDP\n{}",
            lines(|y, q, v| format!("{},2024-01-15,{y}Q{q},{y},6,{v}", 4 * (y - 1990) + q))
        ),
        format!(
            "date,GDP\n{}{rows}",
            (1985..2005)
                .map(|year| format!("{year},4000\n"))
                .collect::<String>()
        ),
        format!(
            "{{\"data\": [{}{{}}]}}",
            lines(|y, q, v| format!(
                "{{\"realtime_start\": \"2024-01-01\", \"date\": \"{y}Q{q}\", \"GDP\": \"{v}\"}},"
            ))
        ),
    ];
    for file in files.iter() {
        assert_eq!(same_as_clean(file, &Selection::default()).name, "GDP");
    }
    assert!(
        same_as_clean(&files[4], &Selection::default()).notes[0]
            .contains("quarterly rows are used")
    );
}

#[test]
fn periods_that_run_across() {
    let across = |cell: fn(usize, usize, f64) -> String| {
        quarters()
            .map(|(y, q, v)| cell(y, q, v))
            .collect::<Vec<_>>()
            .join(",")
    };
    let years = across(|y, _, _| y.to_string());
    let parts = across(|_, q, _| format!("Q{q}"));
    let file = format!(
        "A table\nLine,,{years}\nLine,,{parts}\n1,\"  Output\",{}\n2,Wages,{}\n",
        across(|_, _, v| v.to_string()),
        across(|_, _, v| (v / 2.0).to_string())
    );
    same_as_clean(&file, &column("output"));
    refused(
        &file,
        &Selection::default(),
        &["\"Output\", \"Wages\"", "--column"],
    );
}

#[test]
fn a_long_table_needs_a_label() {
    let file = "area,measure,date,value\n".to_owned()
        + &lines(|y, q, v| {
            format!(
                "AA,real,{y}Q{q},{v}\nBB,real,{y}Q{q},{}\nAA,nominal,{y}Q{q},{}",
                v + 1.0,
                v + 2.0
            )
        });
    refused(
        &file,
        &Selection::default(),
        &["long table", "--column", "\"AA,real\""],
    );
    refused(&file, &column("AA"), &["long table", "\"AA,nominal\""]);
    assert_eq!(same_as_clean(&file, &column("AA,real")).name, "AA, real");
}

fn annual_rows() -> Vec<String> {
    years()
        .map(|(year, level)| format!("{year},{level}"))
        .collect()
}

#[test]
fn tables_beside_each_other_keep_their_own_dates() {
    for between in [",", ",,"] {
        let left = annual_rows()
            .into_iter()
            .chain(std::iter::repeat(",".to_owned()));
        let rows: String = left
            .zip(quarters())
            .map(|(left, (y, q, v))| format!("{left}{between}{y}Q{q},{v}\n"))
            .collect();
        let file = format!("Annual,{between}Quarterly,\n,GDP{between},GDP\n{rows}");
        assert_eq!(reading(&file, &column("#2")), annual());
        assert_eq!(reading(&file, &column("annual,GDP")), annual());
        assert!(
            same_as_clean(&file, &Selection::default())
                .notes
                .concat()
                .contains("Another table")
        );
    }
    let shifted = lines(|y, q, v| format!("{}Q{q},{},{y}Q{q},{v}", y - 5, v + 1.0));
    same_as_clean(format!("date,US,date,DE\n{shifted}"), &column("DE"));
}

#[test]
fn tables_below_each_other_are_told_apart() {
    let real = lines(|y, q, v| format!("{y}Q{q},{v}"));
    let nominal = lines(|y, q, v| format!("{y}Q{q},{}", 2.0 * v));
    let titled = format!("Nominal\ndate,GDP\n{nominal}\nReal\ndate,GDP\n{real}");
    same_as_clean(&titled, &column("Real"));
    refused(&titled, &Selection::default(), &["Nominal", "Real"]);
    let mixed = format!(
        "year,Wages\n{}\n\nquarter,GDP\n{real}",
        annual_rows().join("\n")
    );
    same_as_clean(&mixed, &column("GDP"));
    assert_eq!(reading(&mixed, &column("Wages")), annual());
}

#[test]
fn rows_without_values_do_not_cut_a_long_table_apart() {
    let rows = |area: &str| {
        lines(|y, q, v| {
            format!(
                "{area},{y}Q{q},{}",
                if y < 1992 { "".into() } else { v.to_string() }
            )
        })
    };
    let file = format!("area,date,GDP\n{}{}", rows("AA"), rows("BB"));
    refused(
        file,
        &Selection::default(),
        &["long table", "\"AA\", \"BB\""],
    );
}

#[test]
fn a_row_of_values_that_look_like_years_does_not_turn_the_table() {
    let others = |from: usize| {
        (from..from + 99)
            .map(|value| value.to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    let rows = lines(|y, q, v| format!("{y}Q{q},{v},{}", others(v as usize + 1000)));
    same_as_clean(
        format!("date,GDP{}\n{rows}", ",other".repeat(99)),
        &column("GDP"),
    );
}

#[test]
fn a_quarterly_column_in_a_monthly_sheet() {
    for place in 0..3 {
        let month = |y: usize, q: usize, v: f64, at: usize| {
            format!(
                "{y}-{:02},{},{}",
                3 * q - 2 + at,
                v + at as f64,
                if at == place {
                    v.to_string()
                } else {
                    "".into()
                }
            )
        };
        let file = "date,IP,GDP\n".to_owned()
            + &lines(|y, q, v| [0, 1, 2].map(|at| month(y, q, v, at)).join("\n"));
        assert!(
            same_as_clean(&file, &column("GDP"))
                .notes
                .concat()
                .contains("one value a quarter")
        );
        assert_eq!(reading(&file, &column("IP")).1.len(), 180);
    }
}

#[test]
fn years_down_with_their_parts_across_are_one_series() {
    let levels: Vec<f64> = quarters().map(|row| row.2).collect();
    let block = |per_year: usize| -> String {
        let row = |values: &[f64]| {
            values
                .iter()
                .map(f64::to_string)
                .collect::<Vec<_>>()
                .join(",")
        };
        levels
            .chunks(per_year)
            .enumerate()
            .map(|(at, values)| format!("{},{}\n", 1990 + at, row(values)))
            .collect()
    };
    for header in [
        "Q1,Q2,Q3,Q4",
        "I,II,III,IV",
        "1,2,3,4",
        "Jan-Mar,Apr-Jun,Jul-Sep,Oct-Dec",
    ] {
        same_as_clean(
            format!("Year,{header}\n{}", block(4)),
            &Selection::default(),
        );
    }
    let months = format!("Year,{}\n{}", MONTHS.join(","), block(12));
    assert_eq!(
        reading(months, &Selection::default()),
        ("1990-01".to_owned(), levels)
    );
    let printed =
        "       Qtr1   Qtr2   Qtr3   Qtr4\n1990               100.5  101.5\n1991 102.5  103.5\n";
    assert_eq!(
        reading(printed, &Selection::default()),
        ("1990Q3".to_owned(), vec![100.5, 101.5, 102.5, 103.5])
    );
}

#[test]
fn a_word_in_a_notes_cell_does_not_make_levels_rates() {
    let across =
        |cell: fn((usize, f64)) -> String| years().map(cell).collect::<Vec<_>>().join("\t");
    let file = format!(
        "Subject\tNotes\t{}\nOutput\tSee also the growth rate\t{}\n",
        across(|row| row.0.to_string()),
        across(|row| row.1.to_string())
    );
    assert_eq!(reading(file, &Selection::default()), annual());
}
