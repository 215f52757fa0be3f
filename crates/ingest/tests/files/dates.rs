//! Ways of writing dates.

use crate::*;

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
            (32874
                + 365 * (y - 1990)
                + (y - 1989) / 4
                + [0, 90, 181, 273][q - 1]
                + usize::from(y % 4 == 0 && q > 1))
            .to_string()
        },
        |y, q| format!("{}", y as f64 + (q - 1) as f64 / 4.0),
    ];
    for (style, delimiter) in styles
        .into_iter()
        .flat_map(|style| [",", ";", "\t", "|", "   "].map(|delimiter| (style, delimiter)))
    {
        let rows = lines(|y, q, v| format!("{}{delimiter}{v}", style(y, q)));
        assert_eq!(
            same_as_clean(format!("date{delimiter}GDP\n{rows}"), &Selection::default()).name,
            "GDP"
        );
        same_as_clean(rows, &Selection::default());
    }
}

#[test]
fn periods_know_their_first_day() {
    let day = |text: &str| text.parse::<Period>().unwrap().first_day();
    assert_eq!(
        ["1970", "1947Q1", "2000-03", "2025Q4"].map(day),
        [0, -8401, 11017, 20362]
    );
}

#[test]
fn quarters_in_other_languages_and_as_ranges_of_months() {
    let styles: [fn(usize, usize) -> String; 17] = [
        |y, q| format!("{q}. Quartal {y}"),
        |y, q| format!("{y} {q}. Vj"),
        |y, q| format!("{y}-T{q}"),
        |y, q| format!("{q}{} trimestre {y}", if q == 1 { "er" } else { "e" }),
        |y, q| format!("{q}º trimestre {y}"),
        |y, q| format!("{y} {q}e kwartaal"),
        |y, q| format!("{y}K{q}"),
        |y, q| format!("{} квартал {y}", ["I", "II", "III", "IV"][q - 1]),
        |y, q| format!("{y}年第{}季度", ["一", "二", "三", "四"][q - 1]),
        |y, q| format!("{y}年{}-{}月期", 3 * q - 2, 3 * q),
        |y, q| format!("{y}년 {q}분기"),
        |y, q| format!("{y} {q}/4"),
        |y, q| format!("{}-{} {y}", MONTHS[3 * q - 3], MONTHS[3 * q - 1]),
        |y, q| {
            format!(
                "{}{}- {}.",
                if q == 1 {
                    format!("{y}/ ")
                } else {
                    String::new()
                },
                3 * q - 2,
                3 * q
            )
        },
        |y, q| format!("{y}Q{q} [YR{y}Q{q}]"),
        |y, q| format!("{y} Q{q}{}", if y > 2003 { " (p)" } else { "" }),
        |y, q| format!("{y}Q{q}{}", if y > 2003 { "*" } else { "" }),
    ];
    for style in styles {
        same_as_clean(
            format!(
                "when;GDP\n{}",
                lines(|y, q, v| format!("{};{v}", style(y, q)))
            ),
            &Selection::default(),
        );
    }
}

#[test]
fn marks_on_the_last_years_cut_nothing_off() {
    for mark in [
        " 1)",
        "¹",
        "*",
        "p",
        " (p)",
        " [note 3]",
        " 2/",
        " (provisional)",
        "1",
        " 1",
        " r",
        "e",
    ] {
        let line = |(year, level): (usize, f64)| {
            format!("{year}{},{level}\n", if year > 1996 { mark } else { "" })
        };
        assert_eq!(
            reading(years().map(line).collect::<String>(), &Selection::default()),
            annual(),
            "{mark}"
        );
    }
}

#[test]
fn fiscal_years_are_named_for_their_start() {
    let styles: [fn(usize) -> String; 5] = [
        |y| format!("{y}-{:02}", (y + 1) % 100),
        |y| format!("{y}/{}", y + 1),
        |y| format!("FY{y}"),
        |y| format!("FY {y}"),
        |y| format!("{y}年度"),
    ];
    for style in styles {
        let file: String = years()
            .map(|(year, level)| format!("{},{level}\n", style(year)))
            .collect();
        assert_eq!(reading(&file, &Selection::default()), annual(), "{file}");
        assert!(read(file.as_bytes(), &Selection::default()).unwrap().notes[0].contains("fiscal"));
    }
}

fn first_day(year: usize, quarter: usize) -> i64 {
    format!("{year}Q{quarter}")
        .parse::<Period>()
        .unwrap()
        .first_day()
        .into()
}

#[test]
fn counts_of_periods_and_of_seconds() {
    let stata = lines(|y, q, v| format!("{},{v}", 4 * (y - 1960) + q - 1));
    same_as_clean(format!("qdate,GDP\n{stata}"), &Selection::default());
    refused(
        format!("n,GDP\n{stata}"),
        &Selection::default(),
        &["no periods", "qdate"],
    );
    for per_second in [1, 1_000, 1_000_000, 1_000_000_000] {
        for zone in [0, -3600, 5 * 3600] {
            let time = |y, q| (86_400 * first_day(y, q) + zone) * per_second;
            same_as_clean(
                lines(|y, q, v| format!("{},{v}", time(y, q))),
                &Selection::default(),
            );
        }
    }
}

#[test]
fn a_timestamp_belongs_to_its_own_zone() {
    let last = |y: usize, q: usize| format!("{y}-{:02}-{}", 3 * q, [31, 30, 30, 31][q - 1]);
    let eve = |y: usize, q: usize| {
        if q == 1 {
            last(y - 1, 4)
        } else {
            last(y, q - 1)
        }
    };
    let files = [
        lines(|y, q, v| format!("{y}-{:02}-01T00:00:00+13:00,{v}", 3 * q - 2)),
        lines(|y, q, v| format!("{}T23:59:59.999Z,{v}", last(y, q))),
        lines(|y, q, v| format!("{} 00:00:00+00:00,{v}", last(y, q))),
        lines(|y, q, v| format!("{}T23:00:00-05:00,{v}", last(y, q))),
        lines(|y, q, v| format!("{}T{}:00:00Z,{v}", eve(y, q), if q == 1 { 23 } else { 22 })),
    ];
    let noted = files.map(|file| !same_as_clean(file, &Selection::default()).notes.is_empty());
    assert_eq!(noted, [false, false, false, false, true]);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_number_whose_date_is_garbled_is_read_or_named(
        date in "[0-9]{0,4}[-/. Q年月(\\[]?[0-9IVa-z¹é四]{0,4}[)\\]:*]?[0-9:TZ]{0,6}",
        is_last in any::<bool>(),
    ) {
        let row = if is_last { "2004-10-01" } else { "1990-01-01" };
        match read(
            clean().replace(row, &date).as_bytes(),
            &Selection::default(),
        ) {
            Ok(series) if series.values.len() < 60 => {
                prop_assert!(
                    series.notes.iter().any(|note| note.contains("Left out")),
                    "{date}: {series:?}"
                );
            }
            Ok(series) => prop_assert_eq!(series.values.len(), 60),
            Err(error) => prop_assert!(
                error.to_string().contains(char::is_numeric),
                "{date}: {error}"
            ),
        }
    }
}

#[test]
fn a_year_and_a_quarter_may_be_floats() {
    let file = "year,quarter,GDP\n".to_owned() + &lines(|y, q, v| format!("{y}.0,{q}.0,{v}"));
    same_as_clean(file, &Selection::default());
}

#[test]
fn months_may_be_hundredths_of_the_year_or_have_a_flag_glued_on() {
    let levels: Vec<f64> = quarters().map(|row| row.2).collect();
    let dates: [fn(usize, usize) -> String; 4] = [
        |year, month| ((100 * year + month) as f64 / 100.0).to_string(),
        |year, month| format!("{year}.{month:02}"),
        |year, month| format!("{year},{}{}", MONTHS[month - 1], ["", "P"][year % 2]),
        |year, month| format!("{}{} {year}", MONTHS[month - 1], ["", "p"][year % 2]),
    ];
    for date in dates {
        let line =
            |(n, level): (usize, &f64)| format!("{},{level}\n", date(2000 + n / 12, n % 12 + 1));
        let file: String = levels.iter().enumerate().map(line).collect();
        assert_eq!(
            reading(file, &Selection::default()),
            ("2000-01".to_owned(), levels.clone())
        );
    }
}

#[test]
fn a_heading_may_be_a_label_and_a_period() {
    let headings: [fn(&str, usize, usize) -> String; 4] = [
        |label, y, q| format!("{label} (2015 prices) {y}K{q}"),
        |label, y, q| format!("{label} Q{q} {y}"),
        |label, y, q| format!("{label}_{y}q{q}"),
        |label, y, q| format!("{y}Q{q} {label}"),
    ];
    for heading in headings {
        let across = |label: &str| lines(|y, q, _| heading(label, y, q)).replace('\n', ";");
        let values = |scale: f64| lines(|_, _, v| (scale * v).to_string()).replace('\n', ";");
        let one = format!("item;{}\nGDP;{}\n", across("Volume"), values(1.0));
        same_as_clean(one, &Selection::default());
        let two = format!(
            "item;{}{}\nGDP;{}{}\n",
            across("Nominal"),
            across("Volume"),
            values(2.0),
            values(1.0)
        );
        let listed = Sheets::decode(two.as_bytes())
            .unwrap()
            .list(&column("Volume"))
            .unwrap();
        same_as_clean(two, &column(&listed[0].column));
    }
}
