//! The figures, scorecard and pages of a solowell report. This crate draws what it is handed: it
//! simulates nothing and touches no file.
//!
//! ```
//! let model = solowell_model::Theta::TABLE_1.check()?;
//! let svg = solowell_report::bifurcation_diagram(&model);
//! assert!(svg.starts_with("<svg") && svg.contains("unstable"));
//! # Ok::<(), solowell_model::ParameterError>(())
//! ```

mod answers;
mod article;
mod claims;
mod compare;
mod document;
mod escape;
mod explorer;
mod figure;
mod five_models;
mod numbers;
mod panel;
mod quick_answer;
mod render;
mod results;
mod sections;
mod verdict;
mod wording;

use solowell_model::Model;
use solowell_montecarlo::studies::skeleton::Skeleton;

/// The paper's Figure 1 at any parameters, as SVG.
pub fn bifurcation_diagram(model: &Model) -> String {
    sections::bifurcation::diagram(model, &Skeleton::of(model), "").svg(figure::WIDE)
}

/// Whole reports, as files in memory.
pub mod pages {
    pub use crate::article::report;
    pub use crate::compare::{Compared, comparison};
    pub use crate::figure::FrameColumn;
    pub use crate::panel::{panel, results as panel_results};
    pub use crate::quick_answer::QuickAnswer;
    pub use crate::render::{Content, Extent, Pages};
    pub use crate::results::evidence_results;
    pub use crate::verdict::verdict;
}
