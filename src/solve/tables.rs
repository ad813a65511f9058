//! The derived terms as tables of doubles, made once for any number of values.

use std::ops::RangeInclusive;

use super::CompactSolution;
use crate::algebra::integrator::Ring;
use crate::algebra::number::to_f64;
use crate::algebra::{Monomial, Poly, Var};
use crate::kernel::phase::{self, Order};
use crate::kernel::series::DRIVEN;

/// A coefficient and its factors, as the kernel numbers them.
pub type Term = (f64, Vec<u8>);

pub struct PhaseTerms {
    /// The terms of each ρₖ and of its derivative.
    pub orders: Vec<[Vec<Term>; 2]>,
    /// Those of each jₖ.
    pub driven: Vec<Vec<Term>>,
}

impl PhaseTerms {
    pub fn new(solution: &CompactSolution) -> Self {
        let factor = |&(var, count): &(Var, i32)| {
            let factor = match var {
                Var::Jet(j) => 2 * j as u8 + 1,
                Var::Moment(k) => 2 * k as u8,
                Var::Drive(j) => DRIVEN + 2 * j as u8 + 1,
                Var::DriveMoment(k) => DRIVEN + 2 * k as u8,
                _ => 0,
            };
            std::iter::repeat_n(factor, count as usize)
        };
        let term = |(term, c): &(Monomial, _)| (to_f64(c), term.factors().iter().flat_map(factor).collect());
        let terms = |poly: &Poly| poly.sorted().iter().map(term).collect();
        let orders = solution.terms.iter().map(|rho| [terms(rho), terms(&solution.ring.derivative(rho))]).collect();
        Self { orders, driven: solution.driven.iter().map(terms).collect() }
    }

    /// Lends the tables as the kernel takes them, with the terms of the orders below these left out.
    pub fn lend<T>(&self, kept: RangeInclusive<usize>, to: impl FnOnce(&[Order], &[&[phase::Term]]) -> T) -> T {
        let order = *kept.end();
        let borrowed = |k: usize, terms| -> Vec<phase::Term> {
            <[Term]>::iter(terms).filter(|_| kept.contains(&k)).map(|(c, factors)| (*c, &factors[..])).collect()
        };
        let orders: Vec<_> =
            (1..=order).zip(&self.orders).map(|(k, parts)| parts.each_ref().map(|terms| borrowed(k, terms))).collect();
        let driven: Vec<_> = (1..=order).zip(&self.driven).map(|(k, terms)| borrowed(k, terms)).collect();
        let orders: Vec<Order> = orders.iter().map(|[value, slope]| [&value[..], &slope[..]]).collect();
        to(&orders, &driven.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }
}
