//! The solutions, as exact polynomials.

pub mod check;
pub mod closed;
pub mod compact;
pub mod constants;
pub mod drift;
mod driver;
pub mod frequency;
mod logarithms;
pub mod matching;
pub mod series;
pub mod tables;

use std::sync::OnceLock;
use std::time::Duration;

use compact::Compact;
use dashu_ratio::RBig;
use tables::PhaseTerms;

use crate::Result;
use crate::algebra::number::{factorial, ratio};
use crate::algebra::{Poly, Var};
use crate::system::Rules;

/// All that is derived for one kind of equation and one order. Each piece is made once, when it is first needed.
pub struct Derivation {
    rules: &'static Rules,
    order: usize,
    is_driven: bool,
    compact: OnceLock<Result<CompactSolution>>,
    drift_jumps: OnceLock<Result<Vec<Vec<Poly>>>>,
    tables: OnceLock<Result<PhaseTerms>>,
}

impl Derivation {
    pub fn new(rules: &'static Rules, order: usize, unknowns: usize) -> Self {
        let (compact, drift_jumps, tables) = Default::default();
        Self { rules, order, is_driven: unknowns > 1, compact, drift_jumps, tables }
    }

    /// The shape must be the same at every call.
    pub fn drift_jumps(&self, shape: &drift::Shape) -> Result<&Vec<Vec<Poly>>> {
        once(&self.drift_jumps, || drift::jumps(shape, self.order.min(crate::limits::DRIFT_JUMP_ORDER)))
    }

    pub fn compact(&self) -> Result<&CompactSolution> {
        once(&self.compact, || compact(self.rules, self.order, self.is_driven))
    }

    pub fn tables(&self) -> Result<&PhaseTerms> {
        once(&self.tables, || self.compact().map(PhaseTerms::new))
    }
}

/// The work is done outside the lock: a thread that waits for its own parallel work may be given more that asks.
fn once<T>(cell: &OnceLock<Result<T>>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    let made = cell.get().unwrap_or_else(|| {
        let made = make();
        cell.get_or_init(|| made)
    });
    made.as_ref().map_err(Clone::clone)
}

/// The solution for any modes.
pub struct CompactSolution {
    pub ring: Compact,
    /// ρₖ or ϖₖ, from k = 1.
    pub terms: Vec<Poly>,
    /// The jₖ of a driven quantity, if there is one.
    pub driven: Vec<Poly>,
    /// What each took to derive.
    pub times: Vec<Duration>,
}

fn compact(rules: &'static Rules, order: usize, is_driven: bool) -> Result<CompactSolution> {
    let mut ring = Compact::new(rules, order, is_driven);
    if rules.has_first_integral() && order > closed::DRIVER_ORDER && !is_driven {
        let (terms, times) = (closed::terms(rules, order), vec![Duration::ZERO; order]);
        return Ok(CompactSolution { ring, terms, driven: Vec::new(), times });
    }
    let (mut terms, times) = driver::orders(&mut ring, order)?;
    Ok(CompactSolution { ring, terms: terms.swap_remove(0), driven: terms.pop().unwrap_or_default(), times })
}

/// −(−1)ᵏ/k!.
fn weight(k: usize) -> RBig {
    ratio(if k.is_multiple_of(2) { -1 } else { 1 }, factorial(k))
}

/// Order k of √π σ, to be taken at y = 0.
///
/// φ′²/2 = φ + g(φ) is a first integral. Inverting it gives y = p − Σ (−1)ᵏ Tₖ(p)/k! with p = φ′, and p starts at 0.
pub fn shift(k: usize) -> Poly {
    Poly::var(Var::Moment(k as u32)).scaled(weight(k))
}

/// Order k of half a driven quantity's jump, at y = 0. The same inversion gives Σ jₖ = Σ (−1)ᵏ Uₖ(p)/(k − 1)!.
pub fn half_jump(k: usize) -> Poly {
    Poly::var(Var::DriveMoment(k as u32)).scaled(-weight(k - 1))
}
