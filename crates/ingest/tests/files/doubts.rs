//! A series that cannot be output is named as such, and real output is not.

use crate::*;

const GDP: &str = include_str!("../../../../data/GDPC1.csv");
const PRODUCTION: &str = include_str!("../../../../data/INDPRO.csv");
const QUARTERLY: &str = include_str!("../../../../data/oecd_real_gdp.csv");
const ANNUAL: &str = include_str!("../../../../data/pwt_real_gdp.csv");

/// US real GDP from 1960 to 2019.
fn gdp() -> Vec<f64> {
    reading(GDP, &Selection::default()).1[52..292].to_vec()
}

fn warnings(first: &str, values: &[f64]) -> String {
    let series = Series::new("y", first.parse().unwrap(), values).unwrap();
    series.warnings.concat()
}

fn repeated(values: &[f64], times: usize) -> Vec<f64> {
    values
        .iter()
        .step_by(times)
        .flat_map(|&value| vec![value; times])
        .collect()
}

#[test]
fn of_the_embedded_series_only_ireland_draws_a_warning() {
    let mut warned = Vec::new();
    let mut count = 0;
    for file in [GDP, PRODUCTION, QUARTERLY, ANNUAL] {
        let sheets = Sheets::decode(file.as_bytes()).unwrap();
        for one in sheets.read_all(&Selection::default()).unwrap() {
            count += 1;
            for warning in one.series.unwrap().warnings {
                warned.push(format!("{}: {warning}", one.name));
            }
        }
    }
    assert_eq!((count, warned.len()), (27, 1), "{warned:?}");
    assert!(warned[0].starts_with("IRL: The series rises by 25% in 2015"));
    for window in gdp().windows(40) {
        assert_eq!(warnings("1960Q1", window), "");
    }
}

#[test]
fn values_repeated_within_each_year_or_quarter_are_refused_wherever_the_year_starts() {
    for (first, times, words) in [
        ("1960Q1", 4, "each year"),
        ("1960-01", 12, "each year"),
        ("1960-01", 3, "each quarter"),
    ] {
        for skipped in 0..times {
            let values = &repeated(&gdp(), times)[skipped..];
            let error = Series::new("y", first.parse().unwrap(), values)
                .unwrap_err()
                .to_string();
            assert!(
                error.contains("repeats") && error.contains(words),
                "{error}"
            );
        }
    }
    let partly = [&repeated(&gdp()[..40], 4), &gdp()[40..]].concat();
    assert!(warnings("1960Q1", &partly).contains("each year from 1960Q1 to 1969Q4"));
}

#[test]
fn interpolated_values_draw_a_warning_even_when_rounded() {
    let knots: Vec<f64> = gdp().into_iter().step_by(4).collect();
    let straight = |[_, a, b, _]: [f64; 4], t: f64| a + t * (b - a);
    let geometric = |[_, a, b, _]: [f64; 4], t: f64| a * (b / a).powf(t);
    let b_spline = |[a, b, c, d]: [f64; 4], t: f64| {
        let weight = |u: f64| (4.0 - 6.0 * u * u + 3.0 * u.powi(3)) / 6.0;
        (a * (1.0 - t).powi(3) + d * t.powi(3)) / 6.0 + b * weight(t) + c * weight(1.0 - t)
    };
    let curves: [fn([f64; 4], f64) -> f64; 3] = [straight, geometric, b_spline];
    for curve in curves {
        for (first, steps) in [("1960Q1", 4), ("1960-01", 3), ("1960-01", 12)] {
            let values: Vec<f64> = knots
                .array_windows()
                .flat_map(|&near| {
                    (0..steps).map(move |step| curve(near, f64::from(step) / f64::from(steps)))
                })
                .map(|value| (10.0 * value).round() / 10.0)
                .collect();
            assert!(
                warnings(first, &values).contains("interpolated"),
                "{first} {steps}"
            );
        }
    }
}

#[test]
fn positive_growth_rates_and_scaled_logarithms_draw_a_warning() {
    let gdp = gdp();
    let rates: Vec<f64> = gdp
        .windows(5)
        .map(|year| 6.0 + 100.0 * (year[4] / year[0] - 1.0))
        .collect();
    assert!(warnings("1961Q1", &rates).contains("growth rates"));
    for scale in [0.1, 1.0, 1e6] {
        let logarithms: Vec<f64> = gdp
            .iter()
            .map(|level| 100.0 * (scale * level).ln())
            .collect();
        assert!(warnings("1960Q1", &logarithms).contains("100 times a logarithm"));
    }
    for scale in [0.001, 0.1] {
        let levels: Vec<f64> = gdp.iter().map(|level| scale * level).collect();
        assert_eq!(warnings("1960Q1", &levels), "");
    }
}

#[test]
fn a_jump_draws_a_warning_only_if_it_lasts() {
    let shifted = |factor: f64, end: usize| {
        let mut values = gdp();
        for value in &mut values[120..end] {
            *value *= factor;
        }
        warnings("1960Q1", &values)
    };
    assert!(shifted(0.7, 240).contains("falls by 29% in 1990Q1"));
    assert!(shifted(1.2, 240).contains("rises by 21% in 1990Q1"));
    assert_eq!(shifted(0.8, 122), "");
}

#[test]
fn marked_estimates_are_noted_with_the_flag_that_leaves_them_out() {
    let down = |header: &str, line: &dyn Fn(usize, f64, bool) -> String| {
        header.to_owned()
            + &years()
                .map(|(y, v)| line(y, v, y > 1996) + "\n")
                .collect::<String>()
    };
    let mark = |is_marked: bool, mark: &'static str| if is_marked { mark } else { "" };
    let across = |cell: fn((usize, f64)) -> String| years().map(cell).collect::<Vec<_>>().join(",");
    let files = [
        down("year,GDP\n", &|y, v, is| {
            format!("{y}{},{v}", mark(is, "F"))
        }),
        down("year,GDP\n", &|y, v, is| {
            format!("{y}{},{v}", mark(is, " (forecast)"))
        }),
        down("year,GDP\n", &|y, v, is| {
            format!("{y},{v}{}", mark(is, " e"))
        }),
        down("year,GDP,status\n", &|y, v, is| {
            format!("{y},{v},{}", if is { "E" } else { "A" })
        }),
        down("year,GDP,LATEST_ACTUAL_ANNUAL_DATA\n", &|y, v, _| {
            format!("{y},{v},1996")
        }),
        format!(
            "Subject,{},Estimates Start After\nGDP,{},1996\n",
            across(|(y, _)| y.to_string()),
            across(|(_, v)| v.to_string())
        ),
    ];
    let doubts = |file: &str, selection: &Selection| {
        read(file.as_bytes(), selection).unwrap().warnings.concat()
    };
    let earlier = selecting(|selection| selection.to = "1996".parse().ok());
    for file in &files {
        let said = doubts(file, &Selection::default());
        assert!(
            said.contains("1997 to 1999 as estimated") && said.contains("--to 1996"),
            "{file}"
        );
        assert!(!doubts(file, &earlier).contains("estimated"));
    }
    let unmarked = [
        down("year,sex,GDP\n", &|y, v, _| format!("{y},F,{v}")),
        down("year,GDP\n", &|y, v, _| format!("{y},{v:e}")),
        down("year,GDP,CPI,CPI_FLAG\n", &|y, v, is| {
            format!("{y},{v},{v},{}", mark(is, "e"))
        }),
    ];
    for file in &unmarked {
        assert!(
            !doubts(file, &column("GDP")).contains("estimated"),
            "{file}"
        );
    }
}

#[test]
fn a_slump_with_a_rebound_is_no_change_of_base_and_a_jump_is_quoted_briefly() {
    let warning = |after: [f64; 3]| {
        let mut growth: Vec<f64> = (0..60)
            .map(|n| 0.06 + 0.03 * f64::from(n * n).sin())
            .collect();
        growth.splice(20..24, [-0.21].into_iter().chain(after));
        let levels = growth.iter().scan(100.0, |level, rate| {
            *level *= rate.exp();
            Some(*level)
        });
        warnings("1950", &levels.collect::<Vec<f64>>())
    };
    assert_eq!(warning([0.06, 0.11, 0.10]), "");
    assert!(warning([0.06; 3]).contains("change of base"));

    let mut values = gdp();
    values[99] = 1e3 / 3.0 * values[98].round();
    let said = warnings("1960Q1", &values);
    assert!(
        said.contains("jumps from") && said.split(' ').all(|word| word.len() < 12),
        "{said}"
    );
}

#[test]
fn coarse_rounding_draws_a_warning_in_any_units_and_one_decimal_does_not() {
    let values = gdp();
    let rounded = |first: f64, unit: f64| -> Vec<f64> {
        values
            .iter()
            .map(|value| (value / values[0] * first).round() * unit)
            .collect()
    };
    for unit in [1.0, 0.1, 1e9 / 7.0] {
        assert!(
            warnings("1960Q1", &rounded(30.0, unit)).contains("coarsely rounded"),
            "{unit}"
        );
    }
    assert_eq!(warnings("1960Q1", &rounded(1_000.0, 0.1)), "");
}
