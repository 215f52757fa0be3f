//! The parts of a likelihood that depend on no parameter, computed once for a series.

/// The statistics of a sample that every evaluation of a likelihood needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Precomputed {
    /// The factors of each step, from the first observation to the last.
    pub factors: Vec<Factors>,
    /// Each observation's robustness weight. It is 1 unless the observation's term reads an
    /// outlier, and falls with the outlier's size.
    pub robustness_weights: Vec<f64>,
    /// The number of terms.
    pub terms: f64,
    /// The sum of the terms' positions in the sample.
    pub positions: f64,
    /// The sum over the terms of ln(k′/k^α), for a flat trend through the anchor.
    pub capital: f64,
    /// The amount by which one unit of trend growth lowers `capital`.
    pub capital_per_growth: f64,
}

/// The factors by which one step's change in output multiplies k and k^−α.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factors {
    pub k: f64,
    pub per_output: f64,
}
