//! Exact numbers and sparse polynomials.

mod accumulator;
pub mod integrator;
mod monomial;
pub mod number;
mod packed;
mod poly;

pub use accumulator::Accumulator;
pub use monomial::{Monomial, Var};
pub use poly::Poly;
