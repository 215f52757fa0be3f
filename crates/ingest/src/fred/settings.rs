//! The `[fred]` section of a config.

use serde::{Deserialize, Serialize};
use solowell_numerics::limits::{Limited, Limits};

/// Where FRED is, and how long to wait for it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fred {
    /// The address of the API, which is used with a key.
    pub api_url: String,
    /// The address of the site, which is used without a key.
    pub graph_url: String,
    /// The address of the archive of vintages, which is used without a key.
    pub alfred_url: String,
    /// The deadline for one request, from connecting to its last byte.
    pub timeout_seconds: f64,
    /// The number of further attempts after a transport fault, a 429 or a 5xx.
    pub retries: usize,
}

impl Default for Fred {
    fn default() -> Self {
        Self {
            api_url: "https://api.stlouisfed.org".to_owned(),
            graph_url: "https://fred.stlouisfed.org".to_owned(),
            alfred_url: "https://alfred.stlouisfed.org".to_owned(),
            timeout_seconds: 15.0,
            retries: 2,
        }
    }
}

impl Limited for Fred {
    fn limit(&self, limits: &mut Limits) {
        limits.range("fred.timeout_seconds", self.timeout_seconds, 0.01..=600.0);
        limits.range("fred.retries", self.retries, 0.0..=10.0);
    }
}
