//! The solutions, as exact polynomials.

pub mod check;
pub mod constants;
mod driver;
pub mod frequency;
mod logarithms;
pub mod matching;
mod rings;

use std::time::{Duration, Instant};

use crate::algebra::number::{factorial, ratio};
use crate::algebra::{Poly, Var};
use crate::calculus::Compact;
use crate::{Equation, Result};

/// The solution for any modes.
pub struct CompactSolution {
    pub ring: Compact,
    /// ρₖ or ϖₖ, from k = 1.
    pub terms: Vec<Poly>,
    /// What each took to derive.
    pub times: Vec<Duration>,
}

pub fn compact(equation: Equation, order: usize) -> Result<CompactSolution> {
    let (mut ring, mut times, mut last) = (Compact::new(equation, order), Vec::new(), Instant::now());
    let lap = || times.push(std::mem::replace(&mut last, Instant::now()).elapsed());
    let terms = driver::reporting_orders(&mut ring, order, lap)?;
    Ok(CompactSolution { ring, terms, times })
}

/// Order k of √π σ, to be taken at y = 0.
///
/// φ′²/2 = φ + g(φ) is a first integral. Inverting it gives y = p − Σ (−1)ᵏ Tₖ(p)/k! with p = φ′, and p starts at 0.
pub fn shift(k: usize) -> Poly {
    Poly::var(Var::Moment(k as u32)).scaled(ratio(if k.is_multiple_of(2) { -1 } else { 1 }, factorial(k)))
}
