//! Picking one series from a long table of 400,000 rows.

use super::peers::Peers;
use super::{Timing, fastest, verdict};
use anyhow::Result;
use solowell_ingest::Selection;
use std::fmt::Write;
use std::time::Instant;

const COUNTRIES: usize = 200;
const VARIABLES: usize = 10;
const QUARTERS: usize = 200;
const WANTED: [&str; 2] = ["C100", "var3"];
const TARGET: f64 = 5.0;

/// Times the reader, and returns whether pandas finds the same series.
pub fn run(peers: &Peers) -> Result<bool> {
    let path = peers.save_bytes("long.csv", long_table()?.as_bytes())?;
    let mut selection = Selection::default();
    selection.column = Some(WANTED.join(","));
    let own = fastest(|| {
        let start = Instant::now();
        let values = solowell_ingest::read(&std::fs::read(&path)?, &selection)?.values;
        Ok(Timing {
            seconds: start.elapsed().as_secs_f64(),
            statistics: vec![values.len() as f64, values.iter().sum()],
            peak_kilobytes: None,
        })
    })?;
    println!(
        "\nOne series from a long CSV file of {} rows",
        COUNTRIES * VARIABLES * QUARTERS
    );
    println!("  solowell   {:7.2} s", own.seconds);
    let arguments = [path, WANTED[0].to_owned(), WANTED[1].to_owned()];
    let peer = peers.python("pandas", &arguments, false);
    let Ok(peer) = peer.inspect_err(|error| println!("  pandas     skipped: {error:#}")) else {
        return Ok(true);
    };
    let mut pairs = peer.statistics.iter().zip(&own.statistics);
    if !pairs.all(|(theirs, ours)| (theirs / ours - 1.0).abs() < 1e-9) {
        println!("  pandas     DISAGREES: {:?}", peer.statistics);
        return Ok(false);
    }
    println!(
        "  pandas     {:7.2} s  ours over it {}",
        peer.seconds,
        verdict(own.seconds / peer.seconds, Some(TARGET), false)
    );
    Ok(true)
}

fn long_table() -> Result<String> {
    let mut text = "country,variable,unit,date,value\n".to_owned();
    for row in 0..COUNTRIES * VARIABLES * QUARTERS {
        let quarter = row % QUARTERS;
        let series = row / QUARTERS;
        let value = 1000.0 * (0.005 * quarter as f64 + 0.02 * (row as f64).powi(2).sin()).exp();
        writeln!(
            text,
            "C{:03},var{},Millions,{}Q{},{value:.3}",
            series / VARIABLES,
            series % VARIABLES,
            1970 + quarter / 4,
            1 + quarter % 4
        )?;
    }
    Ok(text)
}
