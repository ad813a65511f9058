//! The kinds of equation, and all that the mathematics needs to know of each.

use crate::{Expr, limits};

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

pub(crate) struct Kind {
    pub name: &'static str,
    /// What the unknown is usually called.
    pub unknown: &'static str,
    pub primes: usize,
    /// The forcing's argument is the unknown times this power of the time.
    pub time_power: i32,
    /// At lowest order that argument is this times half the square of the time.
    pub chirp: i32,
    /// The forcing is this derivative of the function whose jets the compact form is in: Dg, or f itself.
    pub first_jet: u32,
    pub highest_order: usize,
}

const PHASE: Kind = Kind {
    name: "phase",
    unknown: "phi",
    primes: 2,
    time_power: 0,
    chirp: 1,
    first_jet: 1,
    highest_order: limits::ORDER,
};
const FREQUENCY: Kind = Kind {
    name: "frequency",
    unknown: "omega",
    primes: 1,
    time_power: 1,
    chirp: 2,
    first_jet: 0,
    highest_order: limits::FREQUENCY_ORDER,
};

impl Equation {
    pub(crate) fn kind(self) -> &'static Kind {
        match self {
            Equation::Phase => &PHASE,
            Equation::Frequency => &FREQUENCY,
        }
    }

    /// The argument of mode 1.
    pub(crate) fn angle(self, time: &str, unknown: &str) -> Expr {
        Expr::symbol(time).pow(self.kind().time_power) * Expr::symbol(unknown)
    }
}
