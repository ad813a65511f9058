//! The public types that tie the layers together.

mod problem;
mod solution;

pub use problem::{Problem, Term};
pub use solution::Solution;
