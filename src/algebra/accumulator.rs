//! Sums of products of polynomials. One shared denominator keeps every gcd out of the inner loop.

use std::collections::hash_map::Entry;
use std::ops::RangeInclusive;

use dashu_int::ops::{DivRem, Gcd};
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::{Monomial, Poly, Var};

pub struct Accumulator {
    numerators: FxHashMap<Monomial, IBig>,
    denominator: UBig,
}

impl Default for Accumulator {
    fn default() -> Self {
        Self { numerators: FxHashMap::default(), denominator: UBig::ONE }
    }
}

/// Widens the denominator that some numerators share to hold another, and returns the quotient of the two.
pub fn align(numerators: &mut FxHashMap<Monomial, IBig>, shared: &mut UBig, other: &UBig) -> IBig {
    let (quotient, remainder) = (&*shared).div_rem(other);
    if remainder.is_zero() {
        return quotient.into();
    }
    let missing = other / other.gcd(&*shared);
    numerators.values_mut().for_each(|numerator| *numerator *= &missing);
    *shared *= missing;
    (&*shared / other).into()
}

impl Accumulator {
    fn align(&mut self, denominator: &UBig) -> IBig {
        align(&mut self.numerators, &mut self.denominator, denominator)
    }

    fn insert(&mut self, monomial: Monomial, numerator: IBig) {
        match self.numerators.entry(monomial) {
            Entry::Occupied(mut entry) => *entry.get_mut() += numerator,
            Entry::Vacant(entry) => drop(entry.insert(numerator)),
        }
    }

    fn insert_product(&mut self, left: &Monomial, scale: &IBig, (right, numerator): &(Monomial, IBig)) {
        let (monomial, scalar) = left.times(right);
        let product = scale * numerator;
        self.insert(monomial, scalar.into_iter().fold(product, |product, scalar| product * scalar));
    }

    pub fn reserve(&mut self, terms: usize) {
        self.numerators.reserve(terms);
    }

    /// Adds a whole multiple of a monomial.
    pub fn add_term(&mut self, monomial: Monomial, multiple: IBig) {
        self.insert(monomial, if self.denominator.is_one() { multiple } else { multiple * &self.denominator });
    }

    pub fn add(&mut self, poly: &Poly) {
        self.add_multiple(&Monomial::one(), &IBig::ONE, &UBig::ONE, poly);
    }

    /// Adds `monomial · numerator / denominator · poly`.
    pub fn add_multiple(&mut self, monomial: &Monomial, numerator: &IBig, denominator: &UBig, poly: &Poly) {
        let scale = self.align(&(denominator * poly.denominator())) * numerator;
        poly.numerators().iter().for_each(|term| self.insert_product(monomial, &scale, term));
    }

    pub fn add_product(&mut self, a: &Poly, b: &Poly) {
        crate::threads::checkpoint();
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let scale = self.align(&(a.denominator() * b.denominator()));
        self.numerators.reserve(long.len().saturating_sub(self.numerators.len()));
        for (monomial, numerator) in short.numerators() {
            let scale = &scale * numerator;
            long.numerators().iter().for_each(|term| self.insert_product(monomial, &scale, term));
        }
    }

    /// Adds those terms of the product whose power of `var` lies in `kept`, without forming the others.
    pub fn add_truncated_product(&mut self, a: &Poly, b: &Poly, var: Var, kept: &RangeInclusive<i32>) {
        crate::threads::checkpoint();
        let scale = self.align(&(a.denominator() * b.denominator()));
        let powers: Vec<i32> = b.numerators().iter().map(|term| term.0.exponent(var)).collect();
        for (monomial, numerator) in a.numerators() {
            let (scale, power) = (&scale * numerator, monomial.exponent(var));
            for (term, _) in b.numerators().iter().zip(&powers).filter(|(_, other)| kept.contains(&(power + *other))) {
                self.insert_product(monomial, &scale, term);
            }
        }
    }

    pub fn divided(self, divisor: usize) -> Self {
        Self { denominator: self.denominator * divisor, ..self }
    }

    pub fn finish(self) -> Poly {
        Poly::reduced(self.numerators.into_iter().filter(|term| !term.1.is_zero()).collect(), self.denominator)
    }
}

impl FromIterator<(Monomial, IBig)> for Accumulator {
    fn from_iter<T: IntoIterator<Item = (Monomial, IBig)>>(terms: T) -> Self {
        let (mut sum, terms) = (Self::default(), terms.into_iter());
        sum.reserve(terms.size_hint().0);
        terms.for_each(|(monomial, numerator)| sum.insert(monomial, numerator));
        sum
    }
}
