//! The data frames that a Rust user can ask for are the tables that a run writes.

use solowell::polars::prelude::{DataFrame, DataType, ParquetReader, SerReader};
use solowell::{Config, Embedded};
use std::fs::File;
use std::path::Path;

fn saved(folder: &str, name: &str) -> DataFrame {
    let report = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../reports/paper");
    let file = File::open(report.join(folder).join(format!("{name}.parquet"))).unwrap();
    ParquetReader::new(file).finish().unwrap()
}

#[test]
fn the_frames_of_a_study_in_memory_are_the_files_of_the_same_run() {
    let mut config = Config::default();
    config.sample.from = Some("1990Q1".parse().unwrap());
    config.sample.to = Some("2025Q4".parse().unwrap());
    config.estimate.enabled = false;
    config.simulate.simulation.years = 500;
    config.simulate.density_years = Some(10_000);
    let findings = config
        .check()
        .unwrap()
        .run(&Embedded::Gdpc1.series())
        .unwrap();

    let tables = solowell::tables(&findings).unwrap();
    assert_eq!(
        tables.keys().collect::<Vec<_>>(),
        ["cycle", "series", "states"]
    );
    for (name, frame) in &tables {
        assert!(frame.equals_missing(&saved("tables", name)), "{name}");
    }
    let dates = tables["series"].column("date").unwrap();
    assert_eq!(dates.dtype(), &DataType::Date);
    assert_eq!(dates.get(1).unwrap().to_string(), "1990-04-01");

    let figures = solowell::figure_tables(&findings).unwrap();
    assert!(figures["output"].equals_missing(&saved("figures", "output")));
}
