//! The layouts of R, pandas and statistical offices, in which a cell means what its neighbours say.

use crate::*;

const ROMAN: [&str; 4] = ["I", "II", "III", "IV"];

/// A workbook of one sheet, whose cells are given as XML. Style 1 is a date.
fn workbook(rows: impl Iterator<Item = Vec<String>>, from_1904: bool) -> Vec<u8> {
    let rows: String = rows
        .map(|cells| format!("<row>{}</row>", cells.concat()))
        .collect();
    let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    let book = format!(
        r#"<workbook xmlns:r="r"><workbookPr date1904="{}"/><sheets><sheet name="Data" r:id="a"/></sheets></workbook>"#,
        u8::from(from_1904)
    );
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: String, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let root = link(format!("{kind}/officeDocument"), "xl/workbook.xml");
    let links = link(format!("{kind}/worksheet"), "worksheets/sheet1.xml");
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    let parts = [
        ("_rels/.rels", root.as_bytes()),
        ("xl/workbook.xml", book.as_bytes()),
        ("xl/_rels/workbook.xml.rels", links.as_bytes()),
        ("xl/styles.xml", styles.as_bytes()),
        ("xl/worksheets/sheet1.xml", sheet.as_bytes()),
    ];
    zipped(&parts, zip::CompressionMethod::Stored)
}

fn words(texts: &[&str]) -> Vec<String> {
    let cell = |text: &&str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    texts.iter().map(cell).collect()
}

/// Swaps the rows and the columns of a file with commas.
fn turned(file: &str) -> String {
    let rows: Vec<Vec<&str>> = file.lines().map(|line| line.split(',').collect()).collect();
    let width = rows.iter().map(Vec::len).max().unwrap();
    let line = |at: usize| {
        let cells: Vec<&str> = rows.iter().map(|row| *row.get(at).unwrap_or(&"")).collect();
        cells.join(",") + "\n"
    };
    (0..width).map(line).collect()
}

/// `label` in the first row of its block, and nothing in the others.
fn once(label: impl ToString, is_first: bool) -> String {
    if is_first {
        label.to_string()
    } else {
        String::new()
    }
}

/// Writes quarterly `levels` from the year `first` in one layout, beside other series. Returns the
/// file and the selector of the levels.
fn laid_out(layout: usize, first: usize, levels: &[f64], marked: usize) -> (String, &'static str) {
    let rows = |line: &dyn Fn(usize, usize, usize, f64) -> String| -> String {
        let row = |(n, &level): (usize, &f64)| line(n, first + n / 4, n % 4 + 1, level) + "\n";
        levels.iter().enumerate().map(row).collect()
    };
    let footnoted = |year: usize, gap: &str| {
        if year == first + marked {
            format!("{year}{gap}{}", 1 + marked % 9)
        } else {
            year.to_string()
        }
    };
    let countries =
        |block: &dyn Fn(&str, f64) -> String| block("Aland", 3.0) + &block("Borduria", 1.0);
    match layout {
        0..=2 => {
            let table = rows(&|n, y, q, v| {
                format!("\"{}\"|\"{y} Q{q}\"|{}|{v}|{}", n + 1, v / 2.0, v / 4.0)
            });
            let file = format!("\"date\"|\"real cons\"|\"gdp\"|\"inv\"\n{table}");
            (file.replace('|', [" ", "\t", ","][layout]), "gdp")
        }
        3 => {
            let table = rows(&|_, y, q, v| format!("{y}Q{q} {} {v} {}", v / 2.0, v / 4.0));
            (format!("# From R\n\ncons gdp inv\n{table}# End\n"), "gdp")
        }
        4 => {
            let block = |name: &str, scale: f64| {
                rows(&|n, y, q, v| format!("{},{y}Q{q},{}", once(name, n == 0), scale * v))
            };
            (
                format!("country,date,gdp\n{}", countries(&block)),
                "Borduria",
            )
        }
        5 => {
            let block = |name: &str, scale: f64| {
                rows(&|n, y, q, v| {
                    format!(
                        "{},{},Q{q},{}",
                        once(name, n == 0),
                        once(y, q == 1),
                        scale * v
                    )
                })
            };
            (
                format!("country,year,quarter,gdp\n{}", countries(&block)),
                "Borduria",
            )
        }
        6 => {
            let table = rows(&|_, y, q, v| format!("{y}Q{q},Aland,{}\n,Borduria,{v}", 3.0 * v));
            (format!("date,country,gdp\n{table}"), "Borduria")
        }
        7 => {
            let table =
                rows(&|_, y, q, v| format!("{y}Q{q},{},{},{},{v}", 2.0 * v, 3.0 * v, 4.0 * v));
            (
                format!(",Aland,,Borduria,\n,Nominal,Real,Nominal,Real\n{table}"),
                "Borduria,Real",
            )
        }
        8 => {
            let year = |(n, own): (usize, &[f64])| {
                let block = |scale: f64| {
                    own.iter()
                        .map(|v| format!(",{}", scale * v))
                        .collect::<String>()
                };
                format!(
                    "{},{}{},{}{}\n",
                    first + n,
                    own[0],
                    block(2.0),
                    own[1],
                    block(1.0)
                )
            };
            let table: String = levels.chunks(4).enumerate().map(year).collect();
            let header = "Year,Value,,,,,Volume\n,Total,By quarter,,,,Total,By quarter\n,,I,II,III,IV,,I,II,III,IV";
            (format!("{header}\n{table}"), "Volume,quarterly")
        }
        9 | 10 => {
            let gap = [" ", ""][layout - 9];
            let table = rows(&|_, y, q, v| {
                format!("{},{},{v}", once(footnoted(y, gap), q == 1), ROMAN[q - 1])
            });
            (format!("year,quarter,gdp\n{table}"), "gdp")
        }
        _ => {
            let gap = [" ", ""][layout - 11];
            let table =
                rows(&|_, y, q, v| format!("{}Q{q},{v}", once(footnoted(y, gap) + ",\n", q == 1)));
            (format!("period,gdp\n{table}"), "gdp")
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_series_written_in_any_layout_is_read_back(
        layout in 0..13usize,
        first in 1900..2000usize,
        years in 9..20usize,
        marked in 0..9usize,
        is_turned in any::<bool>(),
        steps in prop::collection::vec(1..90u32, 80),
    ) {
        let level = |total: &mut u32, step: &u32| {
            *total += step;
            Some(f64::from(*total) + 0.5)
        };
        let levels: Vec<f64> = steps[..4 * years].iter().scan(5000, level).collect();
        let (mut file, selector) = laid_out(layout, first, &levels, marked);
        if is_turned && layout > 3 {
            file = turned(&file);
        }
        prop_assert_eq!(reading(&file, &column(selector)), (format!("{first}Q1"), levels), "{}", file);
    }
}

#[test]
fn a_field_too_many_at_the_end_of_each_row_does_not_move_the_header() {
    let flagged = lines(|y, q, v| format!("{y}Q{q};{v};{};p", 2.0 * v));
    same_as_clean(format!("Zeit;BIP;Konsum\n{flagged}"), &column("BIP"));
    let split = lines(|y, q, v| format!("{},{y}Q{q},1,{v}", 4 * y + q));
    refused(
        format!("id,date,GDP\n{split}"),
        &column("GDP"),
        &["more fields"],
    );
}

#[test]
fn a_heading_merged_across_a_level_and_its_growth_means_the_level() {
    let rows = lines(|y, q, v| format!("{y}Q{q},{v},{0},{1},{0}", q as f64 - 2.5, 2.0 * v));
    let file = format!(",GDP,,Prices,\n,Level,Change,Level,Change\n{rows}");
    same_as_clean(file, &column("GDP"));
}

#[test]
fn a_country_merged_down_its_rows_does_not_choose_among_its_columns() {
    let block = |name: &str| -> String {
        let row = |(year, level): (usize, f64)| {
            let restless = 0.25 + 0.1 * (year * year % 7) as f64;
            format!("{},{year},{restless},{level}\n", once(name, year == 1970))
        };
        years().map(row).collect()
    };
    let file = format!(
        "country,year,gdp,pop\n{}{}",
        block("Aland"),
        block("Borduria")
    );
    refused(&file, &column("Borduria"), &["gdp", "pop", "choose one"]);
    assert_eq!(reading(&file, &column("Borduria,pop")), annual());
}

#[test]
fn the_numbers_of_lines_are_no_months_or_quarters() {
    for count in [4, 12, 15] {
        let across =
            |cell: &dyn Fn((usize, f64)) -> String| years().map(cell).collect::<Vec<_>>().join(",");
        let mut file = format!("Line,,{}\n", across(&|(year, _)| year.to_string()));
        for line in 1..=count {
            let values = across(&|(_, level)| (level * line as f64).to_string());
            file += &format!(
                "{line},Use {},{values}\n",
                char::from(b'A' + line as u8 - 1)
            );
        }
        let listed = Sheets::decode(file.as_bytes())
            .unwrap()
            .list(&Selection::default());
        assert_eq!(listed.unwrap().len(), count);
        assert_eq!(reading(&file, &column("Use A")), annual());
        refused(&file, &Selection::default(), &["Use A"]);
    }
}

#[test]
fn small_and_restless_levels_are_read_with_a_warning_unless_called_rates() {
    let level = |year: usize| 0.25 + 0.1 * (year * year % 7) as f64;
    let rows: String = (1980..2020)
        .map(|year| format!("{year},{}\n", level(year)))
        .collect();
    let series = read(
        format!("year,GDP\n{rows}").as_bytes(),
        &Selection::default(),
    )
    .unwrap();
    assert!(series.warnings.concat().contains("look like growth rates"));
    refused(
        format!("year,GDP growth\n{rows}"),
        &Selection::default(),
        &["growth rates"],
    );
}

#[test]
fn a_workbook_may_count_days_backwards_from_its_origin() {
    for (from_1904, origin) in [(false, (1899, 12, 30)), (true, (1904, 1, 1))] {
        let day = |(year, month, day)| chrono::NaiveDate::from_ymd_opt(year, month, day).unwrap();
        let rows = years().map(|(year, level)| {
            let days = (day((year as i32 - 90, 7, 1)) - day(origin)).num_days();
            vec![format!(
                r#"<c s="1"><v>{days}</v></c><c><v>{level}</v></c>"#
            )]
        });
        let expected = ("1880".to_owned(), annual().1);
        assert_eq!(
            reading(workbook(rows, from_1904), &Selection::default()),
            expected
        );
    }
}

#[test]
fn a_swap_of_day_and_month_is_named_and_daily_data_is_not_taken_for_one() {
    let quarterly = lines(|y, q, v| format!("{y}-01-{:02},{v}", 3 * q - 2));
    let monthly = lines(|y, q, v| format!("{}-01-{:02},{v}", 1327 + y / 3, 4 * (y % 3) + q));
    for file in [quarterly, monthly] {
        refused(file, &Selection::default(), &["swapped"]);
    }
    let daily = lines(|y, q, v| format!("2001-{:02}-{:02},{v}", y % 3 + 1, (y - 1990) / 3 * 4 + q));
    refused(daily, &Selection::default(), &["daily"]);
}

#[test]
fn dynare_marks_its_years_with_a_letter() {
    for letter in ['Y', 'y', 'A'] {
        let file: String = years()
            .map(|(year, level)| format!("{year}{letter},{level}\n"))
            .collect();
        assert_eq!(reading(file, &Selection::default()), annual());
    }
}

#[test]
fn the_order_of_two_digit_years_gives_their_centuries() {
    for first in [1926, 1925, 1919, 1801] {
        let levels: Vec<f64> = (first..2025).map(|year| f64::from(year) * 7.5).collect();
        let row = |(year, level): (i32, &f64)| format!("12/31/{:02},{level}\n", year % 100);
        let mut rows: Vec<String> = (first..).zip(&levels).map(row).collect();
        for _ in 0..2 {
            let expected = (first.to_string(), levels.clone());
            assert_eq!(reading(rows.concat(), &Selection::default()), expected);
            rows.reverse();
        }
    }
}

#[test]
fn formulas_without_values_are_named() {
    let file = |saved: &dyn Fn(f64) -> String| {
        let rows = years().map(|(year, level)| {
            vec![format!(
                "<c><v>{year}</v></c><c><v>{level}</v></c><c><f>B2</f>{}</c>",
                saved(level)
            )]
        });
        workbook(
            [words(&["year", "nominal", "real"])]
                .into_iter()
                .chain(rows),
            false,
        )
    };
    for saved in ["", "<v></v>", "<v>0</v>"] {
        let file = file(&|_| saved.to_owned());
        refused(
            &file,
            &column("real"),
            &["formulas", "row 2, column 3", "recalculate"],
        );
        assert!(
            read(&file, &column("nominal"))
                .unwrap()
                .warnings
                .concat()
                .contains("formulas")
        );
    }
    let computed = read(&file(&|level| format!("<v>{level}</v>")), &column("real")).unwrap();
    assert_eq!(
        (computed.values, computed.warnings),
        (annual().1, Vec::new())
    );
    let text = lines(|y, q, _| format!("{y}Q{q},=B2/C2"));
    refused(text, &Selection::default(), &["formulas"]);
}
