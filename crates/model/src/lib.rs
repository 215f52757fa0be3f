//! The stochastic Solow model of Yuan, Brannan, Abebe and Tesfay (arXiv:2606.17946):
//! its parameters, its equations in scalar form, and what follows from them without simulation.
//!
//! ```
//! use solowell_model::{Parameter, State, Theta};
//!
//! let model = Theta::TABLE_1.check()?;
//! assert!((model.gamma_c() - 15.122857).abs() < 1e-6);
//! assert_eq!(model.equilibria().len(), 3);
//! assert!(model.step(State::BALANCED, 1.0).k > 1.05);
//!
//! let weak_feedback = Theta::TABLE_1.with(Parameter::Gamma, 10.0).check()?;
//! assert_eq!(weak_feedback.equilibria().len(), 1);
//! # Ok::<(), solowell_model::ParameterError>(())
//! ```

mod characteristic;
mod continuous;
mod diffusion;
mod equations;
mod equilibria;
mod escape;
mod names;
mod oscillation;
mod parameter;
pub mod rule;
mod saving;
mod sides;
mod stability;
mod theta;

pub use characteristic::Eigenvalue;
pub use continuous::{Dimensioned, Integrator};
pub use diffusion::{Diffusion, Kramers, MeanSpells};
pub use equations::{P_MARGIN, State};
pub use equilibria::{Equilibrium, Exit, Fold, Wells};
pub use escape::Escape;
pub use names::{AnyParameter, OwnName};
pub use oscillation::{LimitCycle, Oscillation};
pub use parameter::{Parameter, ParameterError};
pub use saving::{RuleError, Saving, SavingSettings};
pub use sides::{Side, Sides};
pub use theta::{Model, Theta};
