//! Many layouts of one made-up series must read as the clean file does; faults must be named.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use solowell_ingest::{Period, Selection, Series, read};
use std::io::{Cursor, Write};

const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// Year, quarter and level, from 1990Q1 to 2004Q4. The levels cross 1,000.
fn quarters() -> impl DoubleEndedIterator<Item = (usize, usize, f64)> {
    (0..60).map(|n| (1990 + n / 4, n % 4 + 1, 900.25 + (7 * n + n * n % 5) as f64))
}

fn lines(line: impl Fn(usize, usize, f64) -> String) -> String {
    quarters().map(|(year, quarter, level)| line(year, quarter, level) + "\n").collect()
}

fn clean() -> String {
    "date,GDP\n".to_owned() + &lines(|y, q, v| format!("{y}-{:02}-01,{v}", 3 * q - 2))
}

fn grouped(level: f64, thousands: &str, mark: &str) -> String {
    let text = level.to_string().replace('.', mark);
    if level < 1000.0 { text } else { format!("{}{thousands}{}", &text[..1], &text[1..]) }
}

fn selecting(change: impl FnOnce(&mut Selection)) -> Selection {
    let mut selection = Selection::default();
    change(&mut selection);
    selection
}

fn column(name: &str) -> Selection {
    selecting(|selection| selection.column = Some(name.to_owned()))
}

#[track_caller]
fn same_as_clean(file: impl AsRef<[u8]>, selection: &Selection) -> Series {
    let start: String = String::from_utf8_lossy(file.as_ref()).chars().take(120).collect();
    let series = read(file.as_ref(), selection).unwrap_or_else(|error| panic!("{error}\n{start}"));
    assert_eq!(
        (series.first.to_string(), &series.values),
        ("1990Q1".to_owned(), &quarters().map(|row| row.2).collect()),
        "{start}"
    );
    series
}

#[track_caller]
fn refused(file: impl AsRef<[u8]>, selection: &Selection, words: &[&str]) {
    let message = read(file.as_ref(), selection).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn zipped(entries: &[(&str, &[u8])], method: zip::CompressionMethod) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn every_way_of_writing_a_date_with_every_delimiter() {
    let styles: [fn(usize, usize) -> String; 20] = [
        |y, q| format!("{y}Q{q}"),
        |y, q| format!("{y}-Q{q}"),
        |y, q| format!("{y} q{q}"),
        |y, q| format!("Q{q} {y}"),
        |y, q| format!("{q}Q{:02}", y % 100),
        |y, q| format!("{y}:{q}"),
        |y, q| format!("{y}:{q:02}"),
        |y, q| format!("{y}.{q}"),
        |y, q| format!("{y}-{}", ["I", "II", "III", "IV"][q - 1]),
        |y, q| format!("{y}M{:02}", 3 * q - 2),
        |y, q| format!("1/{}/{y}", 3 * q - 2),
        |y, q| format!("{}/1/{:02}", 3 * q - 2, y % 100),
        |y, q| format!("{}.{:02}.{y}", [31, 30, 30, 31][q - 1], 3 * q),
        |y, q| format!("{}-{:02}", MONTHS[3 * q - 3], y % 100),
        |y, q| format!("01-{}-{y}", MONTHS[3 * q - 3]),
        |y, q| format!("{y}-{:02}-01T00:00:00Z", 3 * q - 2),
        |y, q| format!("{y}{:02}01", 3 * q - 2),
        |y, q| format!("{y}{q}"),
        |y, q| {
            (32874 + 365 * (y - 1990) + (y - 1989) / 4 + [0, 90, 181, 273][q - 1] + usize::from(y % 4 == 0 && q > 1))
                .to_string()
        },
        |y, q| format!("{}", y as f64 + (q - 1) as f64 / 4.0),
    ];
    for (style, delimiter) in
        styles.into_iter().flat_map(|style| [",", ";", "\t", "|", "   "].map(|delimiter| (style, delimiter)))
    {
        let rows = lines(|y, q, v| format!("{}{delimiter}{v}", style(y, q)));
        assert_eq!(same_as_clean(format!("date{delimiter}GDP\n{rows}"), &Selection::default()).name, "GDP");
        same_as_clean(rows, &Selection::default());
    }
}

#[test]
fn every_encoding_and_line_ending() {
    let text = clean().replace("GDP", "PIB réel €");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let files = [
        format!("\u{feff}{text}").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
    ];
    files.iter().for_each(|file| assert_eq!(same_as_clean(file, &Selection::default()).name, "PIB réel €"));
}

#[test]
fn decimal_marks_thousands_separators_and_flags() {
    for (thousands, mark) in [(".", ","), ("", ","), (" ", ","), ("\u{a0}", ","), (",", "."), ("'", ".")] {
        same_as_clean(lines(|y, q, v| format!("{y}Q{q};{}", grouped(v, thousands, mark))), &Selection::default());
        same_as_clean(lines(|y, q, v| format!("{y}Q{q},\"{}\"", grouped(v, thousands, mark))), &Selection::default());
    }
    same_as_clean(lines(|y, q, v| format!("{y}Q{q}\t{v}{}", if y > 2003 { " p" } else { "" })), &Selection::default());
    let values = |file: &str, selection: &Selection| {
        read(file.as_bytes(), selection).map(|series| (series.values, series.warnings.len())).unwrap()
    };
    assert_eq!(values("1990;998\n1991;1.002\n1992;1.010\n", &Selection::default()), (vec![998.0, 1002.0, 1010.0], 0));
    assert_eq!(values("1990;1,002\n1991;1,010\n", &Selection::default()), (vec![1.002, 1.01], 1));
    assert_eq!(
        values("1990;1,002\n1991;1,010\n", &selecting(|s| s.decimal_comma = Some(false))),
        (vec![1002.0, 1010.0], 0)
    );
    let unquoted = "date,GDP\n".to_owned() + &lines(|y, q, v| format!("{y}Q{q},{}", grouped(v, ",", ".")));
    [Selection::default(), column("GDP")]
        .iter()
        .for_each(|selection| refused(&unquoted, selection, &["more fields", "quotation"]));
}

#[test]
fn titles_footers_order_and_bookkeeping_columns() {
    let rows = lines(|y, q, v| format!("{y}Q{q},{v}"));
    let newest_first: String = rows.lines().rev().map(|line| format!("{line}\n\n")).collect();
    let files = [
        format!("Output, in millions\nUpdated,2024-01-15\n\n,GDP\n{newest_first}Source: us, 2024\n"),
        format!("year,quarter,GDP\n{}", lines(|y, q, v| format!("{y},{q},{v}"))),
        format!(
            "year,quarter,GDP\n{}",
            lines(|y, q, v| format!("{},Q{q},{v}", if q == 1 { y.to_string() } else { String::new() }))
        ),
        format!(
            ",updated,date,year,scale,GDP\n{}",
            lines(|y, q, v| format!("{},2024-01-15,{y}Q{q},{y},6,{v}", 4 * (y - 1990) + q))
        ),
        format!("date,GDP\n{}{rows}", (1985..2005).map(|year| format!("{year},4000\n")).collect::<String>()),
        format!(
            "{{\"data\": [{}{{}}]}}",
            lines(|y, q, v| format!(
                "{{\"realtime_start\": \"2024-01-01\", \"date\": \"{y}Q{q}\", \"GDP\": \"{v}\"}},"
            ))
        ),
    ];
    files.iter().for_each(|file| assert_eq!(same_as_clean(file, &Selection::default()).name, "GDP"));
    assert!(same_as_clean(&files[4], &Selection::default()).notes[0].contains("quarterly rows are used"));
}

#[test]
fn periods_that_run_across() {
    let across =
        |cell: fn(usize, usize, f64) -> String| quarters().map(|(y, q, v)| cell(y, q, v)).collect::<Vec<_>>().join(",");
    let (years, parts) = (across(|y, _, _| y.to_string()), across(|_, q, _| format!("Q{q}")));
    let file = format!(
        "A table\nLine,,{years}\nLine,,{parts}\n1,\"  Output\",{}\n2,Wages,{}\n",
        across(|_, _, v| v.to_string()),
        across(|_, _, v| (v / 2.0).to_string())
    );
    same_as_clean(&file, &column("output"));
    refused(&file, &Selection::default(), &["\"Output\", \"Wages\"", "--column"]);
}

#[test]
fn workbooks_with_their_data_on_a_later_sheet() {
    for file in [&include_bytes!("fixtures/two_sheets.xlsx")[..], include_bytes!("fixtures/two_sheets.xls")] {
        assert_eq!(same_as_clean(file, &Selection::default()).name, "GDP");
        refused(&file[..file.len() / 2], &Selection::default(), &["damaged"]);
    }
}

#[test]
fn a_long_table_needs_a_label() {
    let file = "area,measure,date,value\n".to_owned()
        + &lines(|y, q, v| format!("AA,real,{y}Q{q},{v}\nBB,real,{y}Q{q},{}\nAA,nominal,{y}Q{q},{}", v + 1.0, v + 2.0));
    refused(&file, &Selection::default(), &["long table", "--column", "\"AA\""]);
    refused(&file, &column("AA"), &["long table", "\"nominal\""]);
    assert_eq!(same_as_clean(&file, &column("AA,real")).name, "AA, real");
}

#[test]
fn faults_are_refused_by_date_unless_they_are_outside_the_sample() {
    let with_row = |row: &str| clean().replace("1995-04-01,1048.25\n", row);
    let later = selecting(|selection| selection.from = "1995Q3".parse().ok());
    for (row, words) in [
        ("", ["gap at 1995Q2", "--to 1995Q1"]),
        ("1995-04-01,.\n", ["gap at 1995Q2", "--from 1995Q3"]),
        ("1995-04-01,1048\n1995-04-01,1049\n", ["1995Q2 is repeated", "rows 23 and 24"]),
        ("1995-04-01,0\n", ["1995Q2", "positive"]),
        ("1995-04-01,-5\n", ["1995Q2", "positive"]),
        ("1995-04-01,inf\n", ["row 23", "not a number"]),
        ("1995-04-01,1e999\n", ["row 23", "not a number"]),
    ] {
        refused(with_row(row), &Selection::default(), &words);
        assert_eq!(read(with_row(row).as_bytes(), &later).unwrap().values.len(), 38);
    }
    refused(with_row("1995-04-01,\"1048\n"), &Selection::default(), &["line 23", "quotation"]);
    refused(
        clean(),
        &selecting(|selection| selection.to = "2005".parse().ok()),
        &["2005Q4", "outside the data", "2004Q4"],
    );
    refused(clean() + "2005-01-01,13O0\n", &Selection::default(), &["2005Q1", "not a number"]);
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
    refused(lines(|y, q, v| format!("{y}Q{q},{:.2}", 2.0 + 3.0 * v.sin())), &none, &["growth rates", "levels"]);
    refused(lines(|y, q, v| format!("{y}Q{q},{:.2}", 6.0 + 3.0 * v.sin())), &none, &["growth rates"]);
    refused((1..29).map(|day| format!("2020-02-{day:02},{}\n", 50 + day)).collect::<String>(), &none, &["daily"]);
    refused(lines(|y, q, v| format!("{y}-{:02}-01,{v}", if q < 3 { 1 } else { 7 })), &none, &["6 months apart"]);
    refused("<!DOCTYPE html><p>1990,1", &none, &["web page"]);
    refused(" \n", &none, &["empty"]);
    refused("a,b\n1,2\n", &none, &["no periods"]);
    refused(r#"{"count": 9, "observations": [{"date": "1990-01-01", "value": "1"}]}"#, &none, &["one page"]);
    refused(vec![b'1'; (64 << 20) + 1], &none, &["64 MiB"]);
    refused(
        zipped(&[("xl/workbook.xml", &vec![0; (64 << 20) + 1])], zip::CompressionMethod::DEFLATE),
        &none,
        &["64 MiB once unpacked"],
    );
    refused(zipped(&[("a.csv", b"1")], zip::CompressionMethod::STORE), &none, &["ZIP", "unpack"]);
}

#[test]
fn seasons_draw_a_warning_and_months_average_to_whole_quarters() {
    assert!(same_as_clean(clean(), &Selection::default()).warnings.is_empty());
    let seasonal = lines(|y, q, v| format!("{y}Q{q},{}", if q == 4 { 1.1 * v } else { v }));
    assert!(read(seasonal.as_bytes(), &Selection::default()).unwrap().warnings[0].contains("not seasonally adjusted"));

    let months: String = (2..=10).map(|month| format!("1990M{month:02},{}\n", 100 + month)).collect();
    let series = read(months.as_bytes(), &selecting(|selection| selection.average_to_quarters = true)).unwrap();
    assert_eq!((series.first.to_string(), series.values), ("1990Q2".to_owned(), vec![105.0, 108.0]));
    let annual = read(b"1/4/1990,5\n1/4/1991,6\n", &Selection::default()).unwrap();
    assert!(annual.first.to_string() == "1990" && annual.notes[0].contains("ambiguous"));
}

#[test]
fn periods_know_their_first_day() {
    let day = |text: &str| text.parse::<Period>().unwrap().first_day();
    assert_eq!(["1970", "1947Q1", "2000-03", "2025Q4"].map(day), [0, -8401, 11017, 20362]);
}

proptest! {
    #![proptest_config(Config {
        cases: 600, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn damage_is_refused_or_leaves_all_but_its_own_rows_intact(at in 0..1000usize, junk in "[0-9,;\"\n./Q é-]{1,4}") {
        let mut file = clean();
        file.insert_str(at, &junk);
        if let Ok(series) = read(file.as_bytes(), &Selection::default()) {
            let truth = |(at, value): &(usize, &f64)| {
                let period = series.first.plus(*at).to_string();
                quarters().any(|(year, quarter, level)| period == format!("{year}Q{quarter}") && level == **value)
            };
            prop_assert!(series.values.iter().enumerate().filter(|entry| !truth(entry)).count() <= 1, "{series:?}");
        }
    }
}
