//! Gaussian autoregressions with a constant, by least squares.

use super::normal::Normal;
use nalgebra::{DMatrix, DVector};

pub(super) struct Autoregression {
    /// The constant, followed by the coefficient of each lag.
    coefficients: Vec<f64>,
    variance: f64,
    pub log_likelihood: f64,
}

impl Autoregression {
    /// Regresses the `targets` of `values` on a constant and `order` lags. Returns `None` if the
    /// fit is exact or singular.
    pub fn fit(values: &[f64], targets: &[usize], order: usize) -> Option<Self> {
        let x = DMatrix::from_fn(targets.len(), order + 1, |row, lag| {
            if lag == 0 {
                1.0
            } else {
                values[targets[row] - lag]
            }
        });
        let y = DVector::from_fn(targets.len(), |row, _| values[targets[row]]);
        let coefficients = x.tr_mul(&x).cholesky()?.solve(&x.tr_mul(&y));
        let n = targets.len() as f64;
        let variance = (y - &x * &coefficients).norm_squared() / n;
        let log_likelihood = -n / 2.0 * (libm::log(std::f64::consts::TAU * variance) + 1.0);
        (variance > 1e-24).then(|| Self {
            coefficients: coefficients.iter().copied().collect(),
            variance,
            log_likelihood,
        })
    }

    /// The predictive distribution `steps` after the end of `history`. Its variance is σ² Σ ψⱼ²
    /// over the first `steps` impulse responses ψ (Hamilton 1994, section 4.2).
    pub fn forecast(&self, history: &[f64], steps: usize) -> Normal {
        let lagged = |path: &[f64]| -> f64 {
            self.coefficients[1..]
                .iter()
                .zip(path.iter().rev())
                .map(|(weight, x)| weight * x)
                .sum()
        };
        let mut path = history.to_vec();
        let mut response = vec![1.0];
        for _ in 0..steps {
            path.push(self.coefficients[0] + lagged(&path));
            response.push(lagged(&response));
        }
        let variance = self.variance * response[..steps].iter().map(|x| x * x).sum::<f64>();
        Normal {
            weight: 1.0,
            mean: path[path.len() - 1],
            sd: variance.sqrt(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ar1_forecast_matches_its_closed_form() {
        let fit = Autoregression {
            coefficients: vec![1.0, 0.5],
            variance: 4.0,
            log_likelihood: 0.0,
        };
        let forecast = fit.forecast(&[9.0, 6.0], 3);
        assert_eq!(forecast.mean, 2.0 + 4.0 / 8.0);
        assert_eq!(forecast.sd, 2.0 * (1.0f64 + 0.25 + 0.0625).sqrt());
    }
}
