//! Exact numbers and sparse polynomials.

mod accumulator;
mod monomial;
pub mod number;
mod poly;

pub use accumulator::Accumulator;
pub use monomial::{Monomial, Var};
pub use poly::Poly;
