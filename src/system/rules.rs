//! What reading and the algebra need to know of a kind of equation.

use crate::{Error, ErrorKind, Expr, Result};

#[derive(Debug, PartialEq)]
pub struct Rules {
    pub name: &'static str,
    /// What the unknown is usually called.
    pub unknown: &'static str,
    /// The unknown's primes, by which the kind is recognised.
    pub primes: usize,
    /// The forcing's argument is the unknown times this power of the time.
    pub time_power: i32,
    /// At lowest order that argument is this times half the square of the time.
    pub chirp: i32,
    /// The forcing is this derivative of the function whose jets the compact form is in: Dg, or f itself.
    pub first_jet: u32,
    /// Whether the compact form's moments are integrals to infinity, and not from 0.
    pub has_tails: bool,
    /// Whether there is an inner and an outer solution, and not one for all times.
    pub has_regions: bool,
    /// The highest order, and what to tell someone who asks for more.
    pub highest_order: (usize, &'static str),
}

impl Rules {
    /// The argument of mode 1.
    pub fn angle(&self, time: &str, unknown: &str) -> Expr {
        Expr::symbol(time).pow(self.time_power) * Expr::symbol(unknown)
    }

    /// The shift, other starts, driven quantities, drift and the jumps all rest on one.
    pub fn has_first_integral(&self) -> bool {
        self.primes == 2 && self.time_power == 0
    }

    /// Refuses what needs a first integral, unless there is one.
    pub fn check_first_integral(&self, consequence: &str, mend: &str) -> Result<()> {
        let cause =
            format!("the {} equation holds the time itself, and has no first integral, so {consequence}", self.name);
        if self.has_first_integral() { Ok(()) } else { Err(Error::new(ErrorKind::Equation, cause, mend)) }
    }

    /// Tails fall by their integrands.
    pub fn moment_sign(&self) -> i32 {
        if self.has_tails { -1 } else { 1 }
    }
}
