//! Orders in a small parameter, from orders in the amplitudes.
//!
//! An amplitude may count as several orders. A generator that holds amplitudes is then split into its parts of each
//! order, and a part has that order in the high bits of its index.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::algebra::{Accumulator, Monomial, Poly, Var};
use crate::solve::compact::Named;
use crate::system::Forcing;

const STEP: u32 = 1 << 16;

/// Generators of one kind, by their index.
pub type Generators = fn(u32) -> Var;

/// A generator's family and its index there.
fn parts(var: Var) -> Option<(Generators, u32)> {
    match var {
        Var::Jet(index) => Some((Var::Jet, index)),
        Var::Drive(index) => Some((Var::Drive, index)),
        Var::Moment(index) => Some((Var::Moment, index)),
        Var::DriveMoment(index) => Some((Var::DriveMoment, index)),
        Var::Named(index) => Some((Var::Named, index)),
        _ => None,
    }
}

/// The order of a part, or 0 for a generator that is not split.
pub fn grade_of(var: Var) -> usize {
    parts(var).map_or(0, |(_, index)| (index / STEP) as usize)
}

/// The generator that this is a part of.
pub fn whole(var: Var) -> Var {
    parts(var).map_or(var, |(family, index)| family(index % STEP))
}

/// As it is printed: named integrals count from 1, and h's jets from h itself.
pub fn subscript(var: Var) -> String {
    let index = match whole(var) {
        Var::Named(m) => m + 1,
        Var::Drive(j) => j.saturating_sub(1),
        other => parts(other).map_or(0, |own| own.1),
    };
    if grade_of(var) == 0 { index.to_string() } else { format!("{index}_{}", grade_of(var)) }
}

pub struct Grading<'a> {
    /// The grades among the resonant modes, and among the driven ones.
    grades: [BTreeSet<usize>; 2],
    /// Whether every amplitude of the system is of first order. Unknowns share generators, so all or none are split.
    pub is_plain: bool,
    named: &'a [Named],
}

impl<'a> Grading<'a> {
    /// For the resonant phase and one unknown, from the modes of all.
    pub fn new(modes: &[Vec<Forcing>], unknown: usize, named: &'a [Named]) -> Self {
        let grades = [0, unknown].map(|at| modes[at].iter().map(|mode| mode.grade).collect());
        Self { grades, is_plain: modes.iter().flatten().all(|mode| mode.grade == 1), named }
    }

    /// The number of amplitudes in a product.
    pub fn count(&self, product: &Monomial) -> usize {
        let own = |var: Var| match var {
            Var::Jet(_) | Var::Drive(_) => 1,
            Var::Moment(k) | Var::DriveMoment(k) => k as usize,
            Var::Named(m) => self.named[m as usize].integrand.monomials().next().map_or(0, |term| self.count(term)),
            _ => 0,
        };
        product.factors().iter().map(|&(var, power)| own(var) * power as usize).sum()
    }

    /// A generator as the sum of its parts up to an order, each times that power of `Var::Grade`.
    fn split(&self, var: Var, order: usize) -> Option<Poly> {
        let (family, index) = parts(var)?;
        let is_driven = matches!(var, Var::Drive(_) | Var::DriveMoment(_));
        let grades = (0..self.count(&Monomial::power(var, 1))).fold(BTreeSet::from([0]), |sums, at| {
            let own = &self.grades[usize::from(is_driven && at == 0)];
            itertools::iproduct!(sums, own).map(|(sum, own)| sum + own).filter(|&sum| sum <= order).collect()
        });
        let part =
            |grade: usize| Poly::var(family(index + STEP * grade as u32)) * Poly::power(Var::Grade, grade as i32);
        Some(grades.into_iter().map(part).sum())
    }

    /// Order k of a series in the amplitudes. For the paper's form only named integrals are split, and it is left to
    /// `Modes::expand` to keep the products of amplitudes that are of this order.
    pub fn order<'p>(&self, terms: &'p [Poly], k: usize, is_compact: bool) -> Cow<'p, Poly> {
        if self.is_plain {
            Cow::Borrowed(&terms[k - 1])
        } else {
            Cow::Owned(self.part(&terms[..k].iter().sum(), k, is_compact))
        }
    }

    /// The same for one polynomial. A `grade` of 0 is that of a generator that is not split.
    pub fn part(&self, poly: &Poly, grade: usize, is_compact: bool) -> Poly {
        if grade == 0 {
            return poly.clone();
        }
        let term = |(term, coefficient): (&Monomial, crate::Rational)| {
            let factors = term.factors().iter().flat_map(|&(var, count)| std::iter::repeat_n(var, count as usize));
            factors.fold(Poly::constant(coefficient), |product, var| {
                let own = self.split(var, grade).filter(|_| is_compact || matches!(var, Var::Named(_)));
                let mut next = Accumulator::default();
                next.add_truncated_product(&product, &own.unwrap_or(Poly::var(var)), Var::Grade, &(0..=grade as i32));
                next.finish()
            })
        };
        let split: Poly = poly.terms().map(term).sum();
        if is_compact {
            split.part(Var::Grade, grade as i32)
        } else {
            split.substitute(|var, _| (var == Var::Grade).then(Poly::one))
        }
    }

    /// A generator's parts through an order, or itself if none is split.
    pub fn members(&self, var: Var, order: usize) -> Vec<Var> {
        let split = self.split(var, order).filter(|_| !self.is_plain);
        split.map_or(vec![var], |split| split.sorted().iter().map(|term| term.0.factors()[0].0).collect())
    }
}
