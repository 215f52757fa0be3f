//! The table of shares that a config chooses: its own, or the G20's.

use crate::shipped::embed;
use solowell_montecarlo::Links;
use solowell_montecarlo::studies::linked::{EMBEDDED_TABLE, LinkedSettings};

/// Each row has an economy's sales to each economy, then to the rest of the world (ROW), then its
/// value added.
const G20_TRADE: &str = embed!("data/oecd_g20_trade_2019.csv");
/// The credit to print wherever the G20's table is used.
pub const CREDIT: &str = "Source: summed from OECD (2023), Inter-Country Input-Output Tables. \
                          This is an adaptation, and does not represent the OECD's views.";

/// Checks and returns the table that `settings` choose.
pub fn links(settings: &LinkedSettings) -> Result<Links, String> {
    if !settings.names.is_empty() || !settings.shares.is_empty() {
        let place = match settings.weights.as_str() {
            EMBEDDED_TABLE => "linked.names and linked.shares".to_owned(),
            file => format!("linked.weights, {file}"),
        };
        return Links::new(settings.names.clone(), settings.shares.clone())
            .map_err(|fault| format!("{place}: {fault}"));
    }
    if settings.weights != EMBEDDED_TABLE {
        return Err(format!(
            "linked.weights is {:?}, but the library reads no file; set linked.names and \
             linked.shares, or use \"{EMBEDDED_TABLE}\"",
            settings.weights
        ));
    }
    Ok(g20().expect("a test reads the embedded table"))
}

/// The G20's sales to one another as shares of value added, without the rest of the world.
fn g20() -> Option<Links> {
    let rows: Vec<&str> = G20_TRADE
        .lines()
        .skip(1)
        .filter(|line| !line.starts_with("ROW,"))
        .collect();
    let count = rows.len();
    let mut names = Vec::new();
    let mut shares = Vec::new();
    for line in rows {
        let (name, cells) = line.split_once(',')?;
        let numbers: Vec<f64> = cells
            .split(',')
            .map(|cell| cell.parse().ok())
            .collect::<Option<_>>()?;
        let value_added = numbers.last()?;
        names.push(name.to_owned());
        shares.push(
            numbers[..count]
                .iter()
                .map(|sales| sales / value_added)
                .collect(),
        );
    }
    Links::new(names, shares).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_columns_follow_the_rows_and_canada_sells_a_fifth_of_its_output_to_the_us() {
        let links = g20().unwrap();
        let header = format!("exporter,{},ROW,value_added", links.names().join(","));
        assert_eq!(G20_TRADE.lines().next().unwrap(), header);
        let place = |name: &str| links.names().iter().position(|own| own == name).unwrap();
        assert_eq!(links.names().len(), 19);
        assert_eq!(
            links.shares()[place("CAN")][place("USA")],
            319_222.0 / 1_626_596.0
        );
    }
}
