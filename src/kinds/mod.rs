//! The kinds of equation. Each has one file here with all that sets it apart, and no other layer names one.

mod frequency;
mod phase;
mod solver;

pub use solver::Solver;

use crate::formula::Formulas;
use crate::generate::Recipe;
use crate::kernel::system::System as Numbers;
use crate::solve::Derivation;
use crate::system::{self, Rules, System};
use crate::{Options, Result};

/// The two equations of the passage through resonance.
///
/// ```
/// let problem: cornu::Problem = "omega' = 1 + kappa*cos(x*omega)".parse()?;
/// assert_eq!(problem.equation(), cornu::Equation::Frequency);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equation {
    /// φ″ = c + Σ λₙ cos(n φ − ψₙ), with φ(0) = φ′(0) = 0.
    Phase,
    /// ω′ = c + Σ κₙ cos(n x ω − χₙ), with ω(0) = 0.
    Frequency,
}

/// In the order of [`Equation`].
static KINDS: [&Kind; 2] = [&phase::KIND, &frequency::KIND];

pub struct Kind {
    pub equation: Equation,
    pub rules: Rules,
    pub formulas: Formulas,
    /// What plots call a term and the shift.
    #[cfg(feature = "plot")]
    pub symbols: [&'static str; 2],
    pub solver: fn(&Numbers, &Derivation, &Options) -> Result<Solver>,
    /// One equation's term of one order alone, at some points.
    pub term: fn(&Numbers, usize, &[f64]) -> Result<Vec<f64>>,
    pub recipe: for<'a> fn(&System, &'a Derivation, &Options) -> Result<Recipe<'a>>,
}

impl Equation {
    pub(crate) fn kind(self) -> &'static Kind {
        KINDS[self as usize]
    }

    pub(crate) fn rules(self) -> &'static Rules {
        &self.kind().rules
    }
}

/// Reads a system of any kind. With small symbols, it is expanded through `order` in them.
pub fn read(text: &str, small: &[String], order: usize) -> Result<System> {
    system::read(text, &KINDS.map(|kind| &kind.rules), small, order)
}

pub fn of(system: &System) -> &'static Kind {
    KINDS.into_iter().find(|kind| kind.rules == *system.rules).expect("every system is read as one of the kinds")
}
