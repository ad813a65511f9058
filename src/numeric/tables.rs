//! The derived terms as tables of doubles, made once for any number of values.

use std::sync::OnceLock;

use crate::algebra::integrator::Ring;
use crate::algebra::number::to_f64;
use crate::algebra::{Poly, Var};
use crate::kernel::phase::{self, Phase};
use crate::solve::{CompactSolution, Derivation};
use crate::{Equation, Model, Result, Shift};

pub struct Tables {
    pub derivation: Derivation,
    phase: OnceLock<PhaseTerms>,
}

impl Tables {
    pub fn new(equation: Equation, order: usize) -> Self {
        Self { derivation: Derivation::new(equation, order), phase: OnceLock::new() }
    }

    pub fn phase(&self) -> Result<&PhaseTerms> {
        let solution = self.derivation.compact()?;
        Ok(self.phase.get_or_init(|| PhaseTerms::new(solution)))
    }
}

/// A coefficient and its factors, as the kernel numbers them.
pub type Term = (f64, Vec<u8>);

/// The terms of each ρₖ and of its derivative.
pub struct PhaseTerms(pub Vec<[Vec<Term>; 2]>);

impl PhaseTerms {
    fn new(solution: &CompactSolution) -> Self {
        let factor = |&(var, count): &(Var, i32)| {
            let factor = match var {
                Var::Jet(j) => 2 * j + 1,
                Var::Moment(k) => 2 * k,
                _ => 0,
            };
            std::iter::repeat_n(factor as u8, count as usize)
        };
        let terms = |poly: &Poly| {
            poly.sorted()
                .iter()
                .map(|(term, c)| (to_f64(c), term.factors().iter().flat_map(factor).collect()))
                .collect()
        };
        Self(solution.terms.iter().map(|rho| [terms(rho), terms(&solution.ring.derivative(rho))]).collect())
    }

    /// The kernel through an order, with the terms of those that pass the test.
    pub fn kernel(&self, model: &Model, order: usize, shift: Shift, keep: impl Fn(usize) -> bool) -> Result<Phase> {
        let borrowed = (1..=order).zip(&self.0).map(|(k, parts)| {
            parts.each_ref().map(|terms| {
                terms.iter().filter(|_| keep(k)).map(|(c, factors)| (*c, &factors[..])).collect::<Vec<_>>()
            })
        });
        let borrowed: Vec<_> = borrowed.collect();
        let orders: Vec<phase::Order> = borrowed.iter().map(|[value, slope]| [&value[..], &slope[..]]).collect();
        let shift = match shift {
            Shift::Paper => phase::Shift::Paper,
            Shift::Common => phase::Shift::Common,
            Shift::Exact => phase::Shift::Exact,
        };
        Ok(Phase::new(model.constant(), model.modes(), shift, &orders)?)
    }
}
