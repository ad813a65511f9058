//! The solutions, as exact polynomials.

pub mod check;
pub mod compact;
pub mod constants;
mod driver;
pub mod frequency;
mod logarithms;
pub mod matching;
pub mod series;

use std::sync::OnceLock;
use std::time::Duration;

use compact::Compact;

use crate::algebra::number::{factorial, ratio};
use crate::algebra::{Poly, Var};
use crate::{Equation, Result};

/// All that is derived for one kind of equation and one order. Each piece is made once, when it is first needed.
pub struct Derivation {
    equation: Equation,
    order: usize,
    compact: OnceLock<Result<CompactSolution>>,
}

impl Derivation {
    pub fn new(equation: Equation, order: usize) -> Self {
        Self { equation, order, compact: OnceLock::new() }
    }

    pub fn compact(&self) -> Result<&CompactSolution> {
        once(&self.compact, || compact(self.equation, self.order))
    }
}

/// The work is done outside the lock: a thread that waits for its own parallel work may be given more that asks.
fn once<T>(cell: &OnceLock<Result<T>>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    let made = match cell.get() {
        Some(made) => made,
        None => {
            let made = make();
            cell.get_or_init(|| made)
        }
    };
    made.as_ref().map_err(Clone::clone)
}

/// The solution for any modes.
pub struct CompactSolution {
    pub ring: Compact,
    /// ρₖ or ϖₖ, from k = 1.
    pub terms: Vec<Poly>,
    /// What each took to derive.
    pub times: Vec<Duration>,
}

fn compact(equation: Equation, order: usize) -> Result<CompactSolution> {
    let mut ring = Compact::new(equation, order);
    let (mut terms, times) = driver::orders(&mut ring, order)?;
    Ok(CompactSolution { ring, terms: terms.swap_remove(0), times })
}

/// Order k of √π σ, to be taken at y = 0.
///
/// φ′²/2 = φ + g(φ) is a first integral. Inverting it gives y = p − Σ (−1)ᵏ Tₖ(p)/k! with p = φ′, and p starts at 0.
pub fn shift(k: usize) -> Poly {
    Poly::var(Var::Moment(k as u32)).scaled(ratio(if k.is_multiple_of(2) { -1 } else { 1 }, factorial(k)))
}
