//! The order-by-order algorithm, for both equations and in any ring.
//!
//! The forcing's argument is its unperturbed value plus a displacement δ = δ₁ + δ₂ + …, so the forcing is
//! Σⱼ jetⱼ δʲ/j!. Its order k needs only the orders of δ below k, and integrating it gives the next term.

use rayon::prelude::*;

use crate::Result;

/// Arithmetic on the orders of a series in the amplitudes.
pub trait Products: Sync {
    type Term: Send + Sync;

    /// Σ a·b / divisor, where each product is of the given order in the displacement.
    fn dot(&self, pairs: &[(&Self::Term, &Self::Term)], order: usize, divisor: usize) -> Self::Term;
}

/// An equation, written in one ring.
pub trait Expansion: Products {
    /// The j-th derivative of the forcing, at its unperturbed argument.
    fn jet(&self, j: usize) -> Self::Term;

    /// The term that a force of this order gives rise to.
    fn integrate(&mut self, force: &Self::Term, order: usize) -> Result<Self::Term>;

    /// What a term adds to the forcing's argument.
    fn displacement(&self, term: &Self::Term) -> Self::Term;
}

/// The solution's terms of orders 1 to `order`.
pub fn orders<E: Expansion>(equation: &mut E, order: usize) -> Result<Vec<E::Term>> {
    reporting_orders(equation, order, || ())
}

/// The same, calling `done` after each order.
pub fn reporting_orders<E: Expansion>(equation: &mut E, order: usize, mut done: impl FnMut()) -> Result<Vec<E::Term>> {
    let jets: Vec<_> = (0..order).map(|j| equation.jet(j)).collect();
    let mut terms = vec![equation.integrate(&jets[0], 1)?];
    let mut powers = Powers::default();
    for k in 1..order {
        done();
        powers.push(equation, equation.displacement(&terms[k - 1]));
        let force = equation.dot(&jets[1..].iter().zip(powers.at(k)).collect::<Vec<_>>(), k, 1);
        terms.push(equation.integrate(&force, k + 1)?);
    }
    done();
    Ok(terms)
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
