//! The equations in the compact ring and as series.

use super::driver::{Expansion, Products};
use crate::algebra::number::ratio;
use crate::algebra::{Accumulator, Poly, Var};
use crate::calculus::{Compact, Series, antiderivative};
use crate::{Equation, Result};

/// Products of polynomials, with nothing dropped.
pub fn exact_dot(pairs: &[(&Poly, &Poly)], divisor: usize) -> Poly {
    let mut sum = Accumulator::default();
    pairs.iter().for_each(|(a, b)| sum.add_product(a, b));
    sum.finish().scaled(ratio(1, divisor))
}

impl Equation {
    /// What a term of the solution adds to the forcing's argument, which is φ or x ω.
    pub(super) fn displacement(self, term: &Poly) -> Poly {
        if self == Equation::Phase { term.clone() } else { term * &Poly::var(Var::Time) }
    }
}

impl Products for Compact {
    type Term = Poly;

    fn dot(&self, pairs: &[(&Poly, &Poly)], _: usize, divisor: usize) -> Poly {
        exact_dot(pairs, divisor)
    }
}

impl Expansion for Compact {
    /// The phase equation's forcing is Dg, and the frequency equation's is f.
    fn jet(&self, j: usize) -> Poly {
        Poly::var(Var::Jet(j as u32 + u32::from(self.equation == Equation::Phase)))
    }

    fn integrate(&mut self, force: &Poly, _: usize) -> Result<Poly> {
        let once = antiderivative(self, force)?;
        if self.equation == Equation::Phase { antiderivative(self, &once) } else { Ok(once) }
    }

    fn displacement(&self, term: &Poly) -> Poly {
        self.equation.displacement(term)
    }
}

impl Products for Series {
    type Term = Poly;

    fn dot(&self, pairs: &[(&Poly, &Poly)], order: usize, divisor: usize) -> Poly {
        let mut sum = Accumulator::default();
        pairs.iter().for_each(|(a, b)| sum.add_truncated_product(a, b, Var::Time, &self.kept(order)));
        sum.finish().scaled(ratio(1, divisor))
    }
}

impl Expansion for Series {
    fn jet(&self, j: usize) -> Poly {
        Series::jet(self, j)
    }

    /// At large x each order has a free constant, which only matching can fix.
    fn integrate(&mut self, force: &Poly, order: usize) -> Result<Poly> {
        self.order = order;
        let integral = antiderivative(self, force)?;
        Ok(if self.is_taylor { integral } else { integral + Poly::var(Var::Constant(order as u32)) })
    }

    fn displacement(&self, term: &Poly) -> Poly {
        Equation::Frequency.displacement(term)
    }
}
