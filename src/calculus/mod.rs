//! The rings in which the solutions live, and the one integrator that serves them all.

mod compact;
mod harmonic;
mod integrator;
mod series;

pub use compact::{Compact, undo_d};
pub use harmonic::Harmonic;
pub use integrator::{Ring, antiderivative};
pub use series::{Series, Waves};
