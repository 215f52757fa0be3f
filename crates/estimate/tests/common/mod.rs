//! Samples and helpers, shared with the tests of the infer crate.

use solowell_detrend::Trend;
use solowell_estimate::{Bounds, Sample};
use solowell_model::{Model, Parameter, Theta};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::Plan;
use solowell_numerics::tasks::Stream;

pub const YEAR_2020: [usize; 4] = [120, 121, 122, 123];

/// Returns the first `n` quarters of US real GDP from 1990.
pub fn gdp(n: usize) -> Vec<f64> {
    let rows = include_str!("../../../../data/GDPC1.csv")
        .lines()
        .skip_while(|line| !line.starts_with("1990"));
    rows.take(n)
        .map(|line| line.split_once(',').unwrap().1.parse().unwrap())
        .collect()
}

pub fn sample(n: usize) -> Sample {
    Sample::new(&gdp(n), Trend::Linear, 4).unwrap()
}

pub fn table_1() -> Model {
    Theta::TABLE_1.check().unwrap()
}

pub fn simulated(model: &Model, steps: usize) -> Sample {
    let k = Kernel::new(model).record(Plan {
        stream: Stream::new(5),
        burn_in: 400,
        steps,
    });
    let levels: Vec<f64> = k
        .iter()
        .enumerate()
        .map(|(n, row)| (0.005 * n as f64).exp() * row[0].powf(model.alpha))
        .collect();
    Sample::new(&levels, Trend::Linear, 4).unwrap()
}

pub fn fixing(parameters: &[Parameter], at: &Theta) -> Bounds {
    parameters
        .iter()
        .fold(Bounds::default(), |bounds, &parameter| {
            bounds
                .with(parameter, at.get(parameter), at.get(parameter))
                .unwrap()
        })
}

#[track_caller]
pub fn near(got: impl Into<Option<f64>>, want: f64, tolerance: f64) {
    let got = got.into().unwrap();
    assert!(
        (got - want).abs() <= tolerance,
        "{got} is not within {tolerance} of {want}"
    );
}
