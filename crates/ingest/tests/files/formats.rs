//! Encodings, numbers, containers and other programs' formats.

use crate::*;

#[test]
fn every_encoding_and_line_ending() {
    let text = clean().replace("GDP", "PIB réel €");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(to_bytes)
            .collect::<Vec<u8>>()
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
    for file in files.iter() {
        assert_eq!(
            same_as_clean(file, &Selection::default()).name,
            "PIB réel €"
        );
    }
}

#[test]
fn decimal_marks_thousands_separators_and_flags() {
    for (thousands, mark) in [
        (".", ","),
        ("", ","),
        (" ", ","),
        ("\u{a0}", ","),
        (",", "."),
        ("'", "."),
    ] {
        same_as_clean(
            lines(|y, q, v| format!("{y}Q{q};{}", grouped(v, thousands, mark))),
            &Selection::default(),
        );
        same_as_clean(
            lines(|y, q, v| format!("{y}Q{q},\"{}\"", grouped(v, thousands, mark))),
            &Selection::default(),
        );
    }
    same_as_clean(
        lines(|y, q, v| format!("{y}Q{q}\t{v}{}", if y > 2003 { " p" } else { "" })),
        &Selection::default(),
    );
    let values = |file: &str, selection: &Selection| {
        read(file.as_bytes(), selection)
            .map(|series| (series.values, series.warnings.len()))
            .unwrap()
    };
    assert_eq!(
        values("1990;998\n1991;1.002\n1992;1.010\n", &Selection::default()),
        (vec![998.0, 1002.0, 1010.0], 0)
    );
    assert_eq!(
        values("1990;1,002\n1991;1,010\n", &Selection::default()),
        (vec![1.002, 1.01], 1)
    );
    assert_eq!(
        values(
            "1990;1,002\n1991;1,010\n",
            &selecting(|s| s.decimal_comma = Some(false))
        ),
        (vec![1002.0, 1010.0], 0)
    );
    let unquoted =
        "date,GDP\n".to_owned() + &lines(|y, q, v| format!("{y}Q{q},{}", grouped(v, ",", ".")));
    [Selection::default(), column("GDP")]
        .iter()
        .for_each(|selection| refused(&unquoted, selection, &["more fields", "quotation"]));
}

#[test]
fn workbooks_with_their_data_on_a_later_sheet() {
    for file in [
        &include_bytes!("fixtures/two_sheets.xlsx")[..],
        include_bytes!("fixtures/two_sheets.xls"),
    ] {
        assert_eq!(same_as_clean(file, &Selection::default()).name, "GDP");
        refused(&file[..file.len() / 2], &Selection::default(), &["damaged"]);
    }
}

#[test]
fn legacy_encodings_are_recognised() {
    for (encoding, name) in [
        (
            encoding_rs::SHIFT_JIS,
            "国内総生産（支出側）の実質季節調整系列",
        ),
        (encoding_rs::GBK, "国内生产总值当季值（亿元）"),
        (encoding_rs::EUC_KR, "국내총생산 실질 계절조정"),
        (encoding_rs::WINDOWS_1251, "Валовой внутренний продукт"),
    ] {
        let file = encoding
            .encode(&clean().replace("GDP", name))
            .0
            .into_owned();
        assert_eq!(same_as_clean(file, &Selection::default()).name, name);
    }
}

#[test]
fn eurostats_flags_and_indian_grouping_are_numbers() {
    for flag in [" u", " f", " bep", " (r)", " [p]"] {
        same_as_clean(
            lines(|y, q, v| format!("{y}Q{q}\t{v}{}", if y > 2002 { flag } else { "" })),
            &Selection::default(),
        );
    }
    let file = "1990,\"98,765\"\n1991,\"1,08,420\"\n1992,\"1,23,456.5\"\n";
    assert_eq!(
        reading(file, &Selection::default()).1,
        [98_765.0, 108_420.0, 123_456.5]
    );
}

#[test]
fn every_layout_of_pandas_json() {
    let joined = |item: fn(i64, f64) -> String| {
        let time = |y, q| {
            86_400_000 * i64::from(format!("{y}Q{q}").parse::<Period>().unwrap().first_day())
        };
        quarters()
            .map(|(y, q, v)| item(time(y, q), v))
            .collect::<Vec<_>>()
            .join(",")
    };
    let keyed = joined(|t, v| format!("\"{t}\":{v}"));
    let index = joined(|t, _| t.to_string());
    let records = joined(|t, v| format!("{{\"date\":{t},\"GDP\":{v}}}"));
    for file in [
        format!("{{\"GDP\":{{{keyed}}}}}"),
        format!("{{{keyed}}}"),
        format!("{{{}}}", joined(|t, v| format!("\"{t}\":{{\"GDP\":{v}}}"))),
        format!("[{records}]"),
        records.replace("},{", "}\n{"),
        format!(
            "{{\"columns\":[\"GDP\"],\"index\":[{index}],\"data\":[{}]}}",
            joined(|_, v| format!("[{v}]"))
        ),
        format!(
            "{{\"name\":\"GDP\",\"index\":[{index}],\"data\":[{}]}}",
            joined(|_, v| v.to_string())
        ),
        format!(
            "{{\"schema\":{{\"fields\":[{{\"name\":\"date\"}},{{\"name\":\"GDP\"}}]}},\"data\":\
             [{records}]}}"
        ),
        format!("[{}]", joined(|t, v| format!("[{t},{v}]"))),
    ] {
        same_as_clean(file, &Selection::default());
    }
}

#[test]
fn an_archive_with_one_table_is_that_table() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(clean().as_bytes()).unwrap();
    let gzip = gzip.finish().unwrap();
    let table = clean().into_bytes();
    same_as_clean(&gzip, &Selection::default());
    refused(&gzip[..gzip.len() / 2], &Selection::default(), &["damaged"]);
    let zip = |entries: &[(&str, &[u8])]| zipped(entries, zip::CompressionMethod::DEFLATE);
    same_as_clean(
        zip(&[
            ("Metadata_Country.csv", b"a,b"),
            ("README.txt", b"a"),
            ("a.csv", &table),
        ]),
        &Selection::default(),
    );
    refused(
        zip(&[("a.csv", &table), ("b.csv", &table)]),
        &Selection::default(),
        &["2 tables", "unpack"],
    );
}

#[test]
fn stata_opendocument_and_a_workbook_that_counts_from_1904() {
    for file in [
        &include_bytes!("fixtures/quarters.ods")[..],
        include_bytes!("fixtures/from_1904.xlsx"),
        include_bytes!("fixtures/stata_114.dta"),
    ] {
        assert_eq!(same_as_clean(file, &Selection::default()).name, "GDP");
        refused(&file[..file.len() / 2], &Selection::default(), &["damaged"]);
    }
    assert_eq!(
        same_as_clean(include_bytes!("fixtures/stata_118.dta"), &column("Süd")).name,
        "Süd, GDP"
    );
}

#[test]
fn a_stata_label_that_claims_gigabytes_is_damage() {
    let file = [
        &include_bytes!("fixtures/stata_114.dta")[..],
        &[0xff, 0xff, 0xff, 0x7f],
        &[b'a'; 40],
    ]
    .concat();
    refused(file, &Selection::default(), &["Stata file is damaged"]);
}

#[test]
fn a_binary_workbook() {
    let record = |kind: u16, parts: &[&[u8]]| {
        let head = if kind < 128 {
            vec![kind as u8]
        } else {
            vec![kind as u8 | 128, (kind >> 7) as u8]
        };
        [head, vec![parts.concat().len() as u8], parts.concat()].concat()
    };
    let text = |text: &str| -> Vec<u8> {
        (text.len() as u32)
            .to_le_bytes()
            .into_iter()
            .chain(text.encode_utf16().flat_map(u16::to_le_bytes))
            .collect()
    };
    let book = [
        record(0x9c, &[&[0; 8], &text("rId1"), &text("Data")]),
        record(0x90, &[]),
        record(0x84, &[]),
    ]
    .concat();
    let mut sheet = [
        record(0x81, &[]),
        record(0x94, &[&[0; 16]]),
        record(0x91, &[]),
    ]
    .concat();
    for (row, (y, q, v)) in quarters().enumerate() {
        sheet.extend(record(0, &[&(row as u32).to_le_bytes(), &[0; 13]]));
        sheet.extend(record(6, &[&[0; 8], &text(&format!("{y}Q{q}"))]));
        sheet.extend(record(5, &[&1u64.to_le_bytes(), &v.to_le_bytes()]));
    }
    sheet.extend(record(0x92, &[]));
    let links = br#"<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>"#;
    let entries = [
        ("xl/workbook.bin", &book[..]),
        ("xl/_rels/workbook.bin.rels", links),
        ("xl/worksheets/sheet1.bin", &sheet),
    ];
    same_as_clean(
        zipped(&entries, zip::CompressionMethod::STORE),
        &Selection::default(),
    );
}
