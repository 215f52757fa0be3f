//! The figures, scorecard and pages of a solowell report. This crate draws what it is handed: it
//! simulates nothing and touches no file.
//!
//! The folders are layers, in the order below. Each imports only from those before it.
//!
//! ```
//! let model = solowell_model::Theta::TABLE_1.check()?;
//! let svg = solowell_report::bifurcation_diagram(&model);
//! assert!(svg.starts_with("<svg") && svg.contains("unstable"));
//! # Ok::<(), solowell_model::ParameterError>(())
//! ```

mod text;

mod figure;

mod document;

mod render;

mod claims;

mod sections;

mod pages;

mod compat;

mod reports;

pub use figure::{Drawing, FigureWidth, Frame, FrameColumn};
pub use pages::compare::Compared;
pub use pages::excerpts;
pub use pages::quick_answer::QuickAnswer;
pub use render::{Content, Extent, Pages};
pub use reports::{compared_run, comparison, panel, report};
pub use sections::evidence::verdict::verdict;

use solowell_model::Model;
use solowell_montecarlo::studies::skeleton::Skeleton;

/// The paper's Figure 1 at any parameters, as SVG.
pub fn bifurcation_diagram(model: &Model) -> String {
    sections::dynamics::bifurcation::diagram(model, &Skeleton::of(model), "").svg(figure::WIDE)
}
