//! Numbers: a system with its values, evaluators for it, and the numerical integration that checks them.

mod crossing;
mod evaluator;
mod model;
mod reference;
mod verify;
mod warning;

pub use crossing::{Crossing, Jump};
pub use evaluator::Evaluator;
pub use model::Model;
pub use verify::{OrderReport, Outcome};
