//! The model's moments of k, after the same detrending as the data's.

use super::Matching;
use crate::{EstimateError, Sample};
use solowell_detrend::Detrender;
use solowell_model::Model;
use solowell_montecarlo::engine::{Paths, Pooled};
use solowell_montecarlo::{Kernel, exp};
use solowell_numerics::lanes::{Fma, LANES, Normals, Row, Rows, dispatch, ln};
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::Stream;
use solowell_numerics::work::Work;

/// Paths start at rest, half in each well, so a short burn-in serves a search. The fresh shocks
/// decide the result, so they get the paper's burn-in.
const SEARCH_BURN_IN_YEARS: usize = 64;
const FRESH_BURN_IN_YEARS: usize = 5_000;
/// A long path is filtered in blocks of this length, whose ends are then dropped.
const BLOCK_YEARS: usize = 256;
const EDGE_YEARS: usize = 8;

pub(super) struct Simulator<'a> {
    matching: &'a Matching,
    per_year: usize,
    lags: usize,
    block: usize,
    detrender: Option<Detrender>,
    /// The growth of ln Y in one step.
    growth: f64,
}

/// The common random numbers of a search, which are the same for every trial point.
pub(super) struct CommonShocks {
    burn_in: Rows,
    kept: Rows,
    stream: Stream,
}

impl<'a> Simulator<'a> {
    pub fn new(sample: &Sample, matching: &'a Matching) -> Result<Self, EstimateError> {
        let per_year = sample.per_year;
        let lags = matching.lag_count(sample)?;
        let block = if matching.finite_sample {
            sample.ln_y.len()
        } else {
            (BLOCK_YEARS * per_year).max(4 * lags)
        };
        let detrends = matching.finite_sample || sample.trend.is_filter();
        let detrender = detrends
            .then(|| Detrender::new(&sample.trend, block, per_year))
            .transpose()?;
        Ok(Self {
            matching,
            per_year,
            lags,
            block,
            detrender,
            growth: sample.parts.b1 / per_year as f64,
        })
    }

    /// Draws the common random numbers.
    pub fn draw(&self, stream: Stream) -> CommonShocks {
        let mut normals = Normals::new(stream);
        let blocks = (self.matching.search_years * self.per_year)
            .div_ceil(LANES * self.block)
            .max(1);
        let mut draw = |count: usize| {
            let mut rows = Rows::zeroed(count);
            normals.fill(&mut rows);
            rows
        };
        let burn_in = draw(SEARCH_BURN_IN_YEARS * self.per_year);
        let kept = draw(blocks * self.block);
        CommonShocks {
            burn_in,
            kept,
            stream,
        }
    }

    pub fn buffer(&self) -> Rows {
        Rows::zeroed(self.block)
    }

    /// Returns the model's moments on the common random numbers. `k` is a buffer for one block.
    pub fn common(&self, model: &Model, shocks: &CommonShocks, k: &mut [Row]) -> Moments {
        let kernel = Kernel::new(model);
        let mut paths = Paths::at_rest(model, shocks.stream);
        let mut sums = self.sums();
        Work::Objectives.add(1);
        kernel.advance(&mut paths, &shocks.burn_in, &mut [], &mut []);
        for shocks in shocks.kept.chunks(self.block) {
            kernel.advance(&mut paths, shocks, k, &mut []);
            self.accumulate(k, model.alpha, &mut sums);
        }
        sums.moments()
    }

    /// Returns the moments of each kernel, on shocks that no search has seen.
    pub fn fresh(&self, kernels: &[&Kernel], seed: u64) -> Vec<Moments> {
        self.long(kernels, Stream::new(seed).named("fresh"))
    }

    /// Returns the moments of each kernel from a long simulation, all on the same shocks.
    pub fn long(&self, kernels: &[&Kernel], stream: Stream) -> Vec<Moments> {
        let mut runs: Vec<(Paths, Sums)> = kernels
            .iter()
            .map(|kernel| (Paths::at_rest(kernel.model(), stream), self.sums()))
            .collect();
        let mut normals = Normals::new(stream);
        let mut shocks = self.buffer();
        let mut k = self.buffer();
        let burn_in = (FRESH_BURN_IN_YEARS * self.per_year).div_ceil(self.block);
        for block in 0..burn_in
            + self
                .matching
                .fresh_steps
                .div_ceil(LANES * self.block)
                .max(1)
        {
            normals.fill(&mut shocks);
            for (kernel, (paths, sums)) in kernels.iter().zip(&mut runs) {
                kernel.advance(paths, &shocks, &mut k, &mut []);
                if block >= burn_in {
                    self.accumulate(&mut k, kernel.model().alpha, sums);
                }
            }
        }
        runs.iter().map(|(_, sums)| sums.moments()).collect()
    }

    fn sums(&self) -> Sums {
        if self.matching.finite_sample {
            Sums::PerSample(0.0, vec![0.0; 2 + self.lags])
        } else {
            Sums::Pooled(Pooled::new(self.lags))
        }
    }

    /// Detrends a block of simulated capital as the data was, and adds it to `sums`.
    fn accumulate(&self, k: &mut [Row], alpha: f64, sums: &mut Sums) {
        let mut kept = 0..k.len();
        if let Some(detrender) = &self.detrender {
            // This is ln Y/α, whose cycle is ln k̂. Only Hamilton's regression depends on the
            // growth.
            dispatch(
                #[inline(always)]
                || {
                    for (step, row) in k.iter_mut().enumerate() {
                        let line = self.growth / alpha * step as f64;
                        for value in row {
                            *value = line + ln(*value);
                        }
                    }
                    detrender.remove(k);
                    for value in k.as_flattened_mut() {
                        *value = exp(*value);
                    }
                },
            );
            let edge = EDGE_YEARS * self.per_year;
            kept = if self.matching.finite_sample {
                detrender.lost()..k.len()
            } else {
                edge..k.len() - edge
            };
        }
        match sums {
            Sums::Pooled(pooled) => pooled.add(&k[kept]),
            Sums::PerSample(count, totals) => {
                *count += LANES as f64;
                dispatch(
                    #[inline(always)]
                    || add_sample_moments(&mut k[kept], totals),
                );
            }
        }
    }
}

enum Sums {
    Pooled(Pooled),
    /// The moments are averaged over samples. The fields are the number of samples, and the totals
    /// of their means, standard deviations and autocorrelations.
    PerSample(f64, Vec<f64>),
}

impl Sums {
    fn moments(&self) -> Moments {
        match self {
            Self::Pooled(pooled) => pooled.moments(),
            Self::PerSample(count, totals) => {
                let acf = totals[2..].iter().map(|total| total / count).collect();
                Moments {
                    mean: totals[0] / count,
                    sd: totals[1] / count,
                    acf,
                }
            }
        }
    }
}

/// Adds the sample moments of each lane, as [`Moments::of`] defines them, to `totals`.
#[inline(always)]
fn add_sample_moments(rows: &mut [Row], totals: &mut [f64]) {
    let n = rows.len() as f64;
    let mut means = [0.0; LANES];
    let mut variances = [0.0; LANES];
    for row in rows.iter() {
        solowell_numerics::banded::add_scaled(&mut means, 1.0 / n, row);
    }
    for row in rows.iter_mut() {
        solowell_numerics::banded::add_scaled(row, -1.0, &means);
    }
    totals[0] += means.iter().sum::<f64>();
    for (lag, total) in totals[1..].iter_mut().enumerate() {
        let mut products = [0.0; LANES];
        for (now, later) in rows.iter().zip(&rows[lag..]) {
            for lane in 0..LANES {
                products[lane] = now[lane].fma(later[lane], products[lane]);
            }
        }
        if lag == 0 {
            variances = products.map(|sum| sum / (n - 1.0) + 1e-24);
            *total += variances
                .iter()
                .map(|variance| variance.sqrt())
                .sum::<f64>();
        } else {
            *total += products
                .iter()
                .zip(variances)
                .map(|(sum, variance)| sum / (n - lag as f64) / variance)
                .sum::<f64>();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use solowell_detrend::{Trend, capital};
    use solowell_model::Theta;
    use solowell_numerics::stats::mean;

    #[test]
    fn finite_sample_moments_are_the_average_of_samples_treated_as_data() {
        let model = Theta::TABLE_1.check().unwrap();
        let matching = Matching {
            finite_sample: true,
            search_years: 1,
            ..Matching::default()
        };
        for trend in [
            Trend::Linear,
            Trend::Breaks(vec![30]),
            Trend::HodrickPrescott(1600.0),
            Trend::Hamilton,
        ] {
            let sample = Sample::from_logs(
                (0..80).map(|n| (n as f64).sqrt()).collect(),
                trend.clone(),
                4,
            )
            .unwrap();
            let simulator = Simulator::new(&sample, &matching).unwrap();
            let shocks = simulator.draw(Stream::new(3));
            let fast = simulator.common(&model, &shocks, &mut simulator.buffer());

            let mut paths = Paths::at_rest(&model, shocks.stream);
            let mut k = simulator.buffer();
            Kernel::new(&model).advance(&mut paths, &shocks.burn_in, &mut [], &mut []);
            Kernel::new(&model).advance(&mut paths, &shocks.kept, &mut k, &mut []);
            let treated = |lane| {
                Sample::from_logs(sample.output_along(&k, lane, 0.33), trend.clone(), 4)
                    .unwrap()
                    .parts
                    .cycle
            };
            let slow: Vec<Moments> = (0..LANES)
                .map(|lane| Moments::of(&capital(&treated(lane), 0.33), 20))
                .collect();
            let average =
                |pick: fn(&Moments) -> f64| mean(&slow.iter().map(pick).collect::<Vec<_>>());
            assert!((fast.mean - average(|m| m.mean)).abs() < 1e-7, "{trend:?}");
            assert!((fast.sd - average(|m| m.sd)).abs() < 1e-7, "{trend:?}");
            assert!(
                (fast.acf[3] - average(|m| m.acf[3])).abs() < 1e-7,
                "{trend:?}"
            );
        }
    }
}
