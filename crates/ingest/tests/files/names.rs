//! A name belongs to the values beside it, and what is no series is not offered as one.

use crate::*;

fn listed(file: &str) -> Vec<String> {
    let sheets = Sheets::decode(file.as_bytes()).unwrap();
    let all = sheets.list(&Selection::default()).unwrap();
    all.into_iter().map(|series| series.name).collect()
}

fn panel(file: &[u8], names: &str) -> Result<Vec<String>, String> {
    let all = Sheets::decode(file).unwrap().read_all(&column(names));
    all.map(|all| all.into_iter().map(|one| one.name).collect())
        .map_err(|error| error.to_string())
}

fn yearly(line: impl Fn(usize, f64) -> String) -> String {
    years().map(|(y, v)| line(y, v) + "\n").collect()
}

/// A workbook whose main part has the name `main`, with a sheet for each text of comma-separated
/// cells.
fn workbook(main: &str, sheets: &[(&str, &str)]) -> Vec<u8> {
    let relationship = |id: usize, kind: &str, target: &str| {
        format!(
            "<Relationship Id='r{id}' Target='{target}' \
             Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}'/>"
        )
    };
    let target = main.replace('\\', "/");
    let (folder, file) = target.rsplit_once('/').unwrap();
    let mut parts = Vec::new();
    let mut names = String::new();
    let mut links = String::new();
    for (id, (name, text)) in sheets.iter().enumerate() {
        let cell = |text: &str| format!("<c t='inlineStr'><is><t>{text}</t></is></c>");
        let row = |line: &str| {
            format!(
                "<row>{}</row>",
                line.split(',').map(cell).collect::<String>()
            )
        };
        let rows: String = text.lines().map(row).collect();
        parts.push((
            format!("{folder}/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
        names += &format!("<sheet name='{name}' sheetId='{id}' r:id='r{id}'/>");
        links += &relationship(id, "worksheet", &format!("worksheets/{id}.xml"));
    }
    let root = relationship(0, "officeDocument", &target);
    parts.extend([
        (
            "_rels/.rels".to_owned(),
            format!("<Relationships>{root}</Relationships>"),
        ),
        (
            main.to_owned(),
            format!("<workbook><sheets>{names}</sheets></workbook>"),
        ),
        (
            format!("{folder}/_rels/{file}.rels"),
            format!("<Relationships>{links}</Relationships>"),
        ),
    ]);
    let entries: Vec<(&str, &[u8])> = parts
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_bytes()))
        .collect();
    zipped(&entries, zip::CompressionMethod::STORE)
}

#[test]
fn a_title_over_the_dates_names_the_values_beside_them() {
    for header in [
        "Prices,,,Output,\nYear,Amount,,Year,Amount\n",
        "Prices,,,Output,\n",
    ] {
        let file = header.to_owned() + &yearly(|y, v| format!("{y},{},,{y},{v}", v / 7.0));
        assert_eq!(reading(&file, &column("Output")), annual());
        assert_eq!(
            read(file.as_bytes(), &column("Output")).unwrap().name,
            "Output"
        );
        assert_eq!(listed(&file).len(), 2);
    }
    let values_first = ",Prices,,Output,,Wages\nAmount,Year,Amount,Year,Amount,Year\n".to_owned()
        + &yearly(|y, v| format!("{},{y},{v},{y},{},{y}", v / 7.0, v / 9.0));
    assert_eq!(reading(values_first, &column("Output")), annual());
    let alone = "Output,\nYear,Amount\n".to_owned() + &yearly(|y, v| format!("{y},{v}"));
    assert_eq!(reading(alone, &column("Output")), annual());
    let shared =
        "GDP,,\nYear,GDP,Prices\n".to_owned() + &yearly(|y, v| format!("{y},{v},{}", v / 7.0));
    assert_eq!(reading(shared, &column("GDP")), annual());
}

#[test]
fn each_download_on_a_sheet_keeps_its_own_code_and_a_date_in_its_heading_is_no_observation() {
    let file = "SPENDING,,OUTPUT,\nlin,Dollars,lin,Dollars\n1900-01-01,1990 to \
                2004,1900-01-01,1990 to 2004\ndate,value,date,value\n"
        .to_owned()
        + &lines(|y, q, v| format!("{y}-{0:02}-01,{1},{y}-{0:02}-01,{v}", 3 * q - 2, v / 5.0));
    assert_eq!(same_as_clean(&file, &column("OUTPUT")).name, "OUTPUT");
    assert_eq!(reading(&file, &column("SPENDING")).1[0], 900.25 / 5.0);
}

#[test]
fn a_row_index_or_a_code_for_the_dates_is_no_series() {
    let scattered = |y: usize, q: usize| 9 * (y - 1990) + 2 * q;
    for name in ["", "Unnamed: 0", "index", "rownames"] {
        let rows = lines(|y, q, v| format!("{},{y}Q{q},{v}", scattered(y, q)));
        same_as_clean(format!("{name},date,GDP\n{rows}"), &Selection::default());
    }
    type Code = fn(usize, usize) -> usize;
    let codes: [(&str, Code); 5] = [
        ("__index_level_0__", scattered),
        ("code", |y, q| 10 * y + q),
        ("code", |y, q| 100 * y + 3 * q),
        ("code", |y, q| y % 100 * 10 + q),
        ("count", |y, q| 4 * (y - 1960) + q),
    ];
    for (name, code) in codes {
        let file =
            format!("date,GDP,{name}\n") + &lines(|y, q, v| format!("{y}Q{q},{v},{}", code(y, q)));
        same_as_clean(&file, &Selection::default());
        assert_eq!(listed(&file), ["GDP"]);
    }
    let index = "date,GDP,index\n".to_owned()
        + &lines(|y, q, v| format!("{y}Q{q},{v},{}", scattered(y, q)));
    assert_eq!(listed(&index), ["GDP", "index"]);
    let copy = "date,GDP,t\n".to_owned() + &lines(|y, q, v| format!("{y}Q{q},{v},{y}{q}"));
    refused(copy, &column("t"), &["no column of numbers is named \"t\""]);
}

#[test]
fn a_series_is_named_for_what_it_is_and_its_unit_still_counts() {
    let with = |unit: &str| format!(",Output\n{unit}\n") + &lines(|y, q, v| format!("{y}Q{q},{v}"));
    for unit in [
        "Scale,Ones",
        "date,Billions of chained 2017 dollars",
        ",2015=100",
    ] {
        assert_eq!(
            same_as_clean(with(unit), &Selection::default()).name,
            "Output"
        );
    }
    let rates = ",Output\nUnit,Percent change\n".to_owned()
        + &lines(|y, q, v| format!("{y}Q{q},{}", v / 400.0));
    refused(rates, &Selection::default(), &["growth rates"]);
}

#[test]
fn a_panel_completes_a_name_and_blames_the_one_that_fails() {
    let file = "year,Chad,\"Korea, South\",Niger,Nigeria\n".to_owned()
        + &yearly(|y, v| format!("{y},{v},{},{},{}", v + 1.0, v + 2.0, v + 3.0));
    let panel = |names: &str| panel(file.as_bytes(), names);
    assert_eq!(
        panel("Chad,Niger,Korea").unwrap(),
        ["Chad", "Korea, South", "Niger"]
    );
    assert!(
        panel("Chad,Niger,Kenya")
            .unwrap_err()
            .contains("named \"Kenya\"")
    );
    assert!(
        panel("Chad,Nig")
            .unwrap_err()
            .contains("\"Nig\" starts several names")
    );
}

#[test]
fn a_series_on_two_sheets_counts_once() {
    let long = "country,year,gdp\n".to_owned()
        + &yearly(|y, v| format!("Chad,{y},{v}"))
        + &yearly(|y, v| format!("Mali,{y},{}", 2.0 * v));
    let wide =
        "year,Mali,Togo\n".to_owned() + &yearly(|y, v| format!("{y},{},{}", 2.0 * v, 3.0 * v));
    let file = workbook("xl/workbook.xml", &[("All", &long), ("gdp", &wide)]);
    assert_eq!(
        panel(&file, "gdp").unwrap(),
        ["All, Chad", "All, Mali", "Togo"]
    );
}

#[test]
fn a_workbooks_main_part_may_have_any_name() {
    for main in [
        "xl/workbook.xml",
        "xl/Workbook.xml",
        "xl\\workbook.xml",
        "xl/workbook2.xml",
        "book/main.xml",
    ] {
        same_as_clean(workbook(main, &[("Data", &clean())]), &Selection::default());
    }
}

#[test]
fn the_list_is_never_empty() {
    let twice = "year,GDP\n".to_owned() + &yearly(|y, v| format!("{y},{v}\n{y},{}", v + 1.0));
    let all = Sheets::decode(twice.as_bytes())
        .unwrap()
        .list(&Selection::default())
        .unwrap();
    assert_eq!(all[0].remark.as_deref(), Some("every period is repeated"));
    let with_points = Sheets::decode(clean().as_bytes()).unwrap();
    let commas = selecting(|selection| selection.decimal_comma = Some(true));
    assert!(
        with_points
            .list(&commas)
            .unwrap_err()
            .to_string()
            .contains("data.decimal")
    );
}
