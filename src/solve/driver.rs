//! The order-by-order algorithm, for any system and in any ring.
//!
//! The forcing's argument is its unperturbed value plus a displacement δ = δ₁ + δ₂ + …, so a forcing is Σⱼ jetⱼ δʲ/j!.
//! Its order k needs only the orders below k, and integrating it gives the next term.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::Result;
use crate::algebra::Poly;

/// Arithmetic on the orders of a series.
pub trait Products: Sync {
    type Term: Send + Sync;

    fn one(&self) -> Self::Term;

    /// Σ a·b / divisor, where each product is of at most the given order in the displacement.
    fn dot(&self, pairs: &[(&Self::Term, &Self::Term)], order: usize, divisor: usize) -> Self::Term;
}

/// A ring of polynomials in which nothing is dropped.
pub trait Untruncated: Sync {}

impl<R: Untruncated> Products for R {
    type Term = Poly;

    fn one(&self) -> Poly {
        Poly::one()
    }

    fn dot(&self, pairs: &[(&Poly, &Poly)], _: usize, divisor: usize) -> Poly {
        Poly::dot(pairs, divisor)
    }
}

/// Each unknown's terms, from order 1.
pub type Orders<T> = Vec<Vec<T>>;

/// A system, written in one ring. Unknown 0 is the one in the forcing's argument.
pub trait Expansion: Products {
    fn unknowns(&self) -> usize {
        1
    }

    /// The first `count` derivatives, from the zeroth, of the part of a forcing that is of this order before δ is put
    /// in. Factors that drift are taken from the orders so far. Those left off the end are zero.
    fn jets(&self, unknown: usize, order: usize, count: usize, so_far: &Orders<Self::Term>) -> Vec<Self::Term>;

    /// The term that a force of this order gives rise to.
    fn integrate(&mut self, unknown: usize, force: &Self::Term, order: usize) -> Result<Self::Term>;

    /// What a term adds to the forcing's argument.
    fn displacement(&self, term: &Self::Term) -> Self::Term;
}

/// The solution through `order`, and the time that each order took.
pub fn orders<E: Expansion>(system: &mut E, order: usize) -> Result<(Orders<E::Term>, Vec<Duration>)> {
    let mut terms: Orders<_> = (0..system.unknowns()).map(|_| Vec::new()).collect();
    let mut jets: Orders<Vec<_>> = terms.iter().map(|_| Vec::new()).collect();
    let (one, mut powers, mut times) = (system.one(), Powers::default(), Vec::new());
    for k in 1..=order {
        let start = Instant::now();
        if k > 1 {
            powers.push(system, system.displacement(&terms[0][k - 2]));
        }
        for (unknown, jets) in jets.iter_mut().enumerate() {
            jets.push(system.jets(unknown, k, order - k + 1, &terms));
            let displaced = (1..k).flat_map(|own| jets[own - 1].iter().skip(1).zip(powers.at(k - own)));
            let pairs: Vec<_> = displaced.chain(jets[k - 1].first().map(|jet| (jet, &one))).collect();
            let force = system.dot(&pairs, k - 1, 1);
            terms[unknown].push(system.integrate(unknown, &force, k)?);
        }
        times.push(start.elapsed());
    }
    Ok((terms, times))
}

/// The terms of a single equation.
pub fn terms<E: Expansion>(equation: &mut E, order: usize) -> Result<Vec<E::Term>> {
    Ok(orders(equation, order)?.0.swap_remove(0))
}

/// The orders of δʲ/j!.
pub struct Powers<T>(Vec<Vec<T>>);

impl<T> Default for Powers<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Send + Sync> Powers<T> {
    /// Order m of δʲ/j!, for j from 1 to m.
    pub fn at(&self, m: usize) -> &[T] {
        &self.0[m - 1]
    }

    /// Takes in the next order of δ.
    pub fn push(&mut self, ring: &impl Products<Term = T>, displacement: T) {
        let m = self.0.len() + 1;
        let power = |j: usize| {
            let pairs: Vec<_> = (1..=m + 1 - j).map(|i| (&self.at(i)[0], &self.at(m - i)[j - 2])).collect();
            ring.dot(&pairs, m, j)
        };
        let higher: Vec<T> = (2..m + 1).into_par_iter().map(power).collect();
        self.0.push(std::iter::once(displacement).chain(higher).collect());
    }
}
