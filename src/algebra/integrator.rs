//! Integration by parts, from the highest term down.
//!
//! Terms such as cos·C cannot be integrated one by one. They are set aside, and those of one degree in the ring's
//! integrals must together be the derivative of a product of such integrals.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::accumulator::align;
use crate::algebra::number::ratio;
use crate::algebra::{Monomial, Poly, Var};
use crate::{Error, ErrorKind, Result};

/// What to do with the highest remaining term.
pub enum Step {
    /// Add this, whose derivative is the term and lower ones.
    Add(Poly),
    SetAside,
    /// The term lies beyond a series' truncation.
    Drop,
}

/// Polynomials with a derivative, and the rules for undoing it.
pub trait Ring {
    /// The derivative of a generator; `None` for a constant.
    fn rate(&self, var: Var) -> Option<&Poly>;

    fn step(&self, term: &Monomial) -> Step;

    /// What a generator adds to a term's degree: for an integral, one more than its integrand.
    fn degree(&self, _: Var) -> i32 {
        0
    }

    /// Whether a generator ranks terms of one degree and one power of the time. Of those that do, the last in `Var`
    /// counts first. Each step must leave only terms of a lower rank.
    fn ranks(&self, _: Var) -> bool {
        false
    }

    /// For a term set aside, its integrals times the integral of the rest.
    fn primitive(&mut self, _: &Monomial) -> Result<Poly> {
        Ok(Poly::zero())
    }

    /// The integral of terms that do not close.
    fn unclosed(&mut self, _terms: Poly, _degree: i32) -> Result<Poly> {
        let cause = "the integral has no closed form in powers, sines, cosines and Fresnel integrals";
        Err(Error::new(ErrorKind::NoClosedForm, cause, "keep it as integral(t = 0..x, ...)"))
    }

    fn derivative(&self, poly: &Poly) -> Poly {
        poly.derivative(|var| self.rate(var))
    }
}

/// A term's degree, its power of the time, and then its generators that the ring ranks.
type Rank = (i32, i32, SmallVec<[(Var, i32); 6]>);

/// Most additions meet a term that is already there, so only a new one is ranked. One denominator keeps every gcd out
/// of those additions.
struct Remainder {
    numerators: FxHashMap<Monomial, IBig>,
    denominator: UBig,
    /// Terms of one rank do not affect each other, so they may go in any order.
    ranked: BTreeMap<Rank, Vec<Monomial>>,
}

impl Remainder {
    fn add(&mut self, ring: &impl Ring, monomial: Monomial, numerator: IBig) {
        match self.numerators.entry(monomial) {
            Entry::Occupied(mut entry) => *entry.get_mut() += numerator,
            Entry::Vacant(entry) => {
                let factors = entry.key().factors().iter();
                let degree = factors.clone().map(|&(var, exponent)| ring.degree(var) * exponent).sum();
                let jets = factors.rev().filter(|factor| ring.ranks(factor.0)).copied().collect();
                let rank = (degree, entry.key().exponent(Var::Time), jets);
                self.ranked.entry(rank).or_default().push(entry.key().clone());
                entry.insert(numerator);
            }
        }
    }

    /// Takes away the derivative of a part, all but the term that it was made to cancel.
    fn subtract(&mut self, ring: &impl Ring, (part, coefficient): &(Monomial, RBig), cancelled: &Monomial) {
        for &(var, exponent) in part.factors() {
            let Some(rate) = ring.rate(var) else { continue };
            let own = coefficient.denominator() * rate.denominator();
            let scale = align(&mut self.numerators, &mut self.denominator, &own) * coefficient.numerator() * -exponent;
            let lowered = part.clone().shifted(var, -1);
            for (factor, numerator) in rate.numerators() {
                let (lower, square) = lowered.times(factor);
                if lower != *cancelled {
                    self.add(ring, lower, square.into_iter().fold(numerator * &scale, |a, b| a * b));
                }
            }
        }
    }

    /// The degree and the terms of the highest rank, without those that have cancelled.
    fn pop(&mut self) -> Option<(i32, Vec<(Monomial, RBig)>)> {
        let ((degree, ..), terms) = self.ranked.pop_last()?;
        let terms = terms.iter().filter_map(|term| self.numerators.remove_entry(term)).filter(|term| !term.1.is_zero());
        Some((degree, terms.map(|(term, own)| (term, RBig::from_parts(own, self.denominator.clone()))).collect()))
    }
}

/// An antiderivative without a constant term.
pub fn antiderivative(ring: &mut impl Ring, integrand: &Poly) -> Result<Poly> {
    let denominator = integrand.denominator().clone();
    let mut remainder = Remainder { numerators: FxHashMap::default(), denominator, ranked: BTreeMap::new() };
    integrand.numerators().iter().for_each(|(term, numerator)| remainder.add(ring, term.clone(), numerator.clone()));
    let (mut found, mut aside) = (Vec::new(), Vec::new());
    while let Some((degree, terms)) = remainder.pop() {
        crate::threads::checkpoint();
        for (term, coefficient) in terms {
            match ring.step(&term) {
                Step::Add(parts) => {
                    for part in parts.terms().map(|(part, own)| (part.clone(), own * &coefficient)) {
                        remainder.subtract(ring, &part, &term);
                        found.push(part);
                    }
                }
                Step::SetAside => aside.push((term, coefficient)),
                Step::Drop => {}
            }
        }
        if remainder.ranked.last_key_value().is_none_or(|(next, _)| next.0 < degree) && !aside.is_empty() {
            found.extend(close(ring, aside.drain(..).collect(), degree)?.sorted());
        }
    }
    Ok(found.into_iter().collect())
}

/// By Euler's theorem on homogeneous functions, there is one candidate.
fn close(ring: &mut impl Ring, terms: Poly, degree: i32) -> Result<Poly> {
    let primitives = terms.terms().map(|(term, coefficient)| Ok(ring.primitive(term)?.scaled(coefficient)));
    let candidate = primitives.collect::<Result<Vec<_>>>()?.iter().sum::<Poly>().scaled(ratio(1, degree + 1));
    if ring.derivative(&candidate) == terms { Ok(candidate) } else { ring.unclosed(terms, degree) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Polynomials in x, a wave w with w′ = x w, and its integral G.
    struct Gaussian([Poly; 3]);

    impl Ring for Gaussian {
        fn rate(&self, var: Var) -> Option<&Poly> {
            [Var::Time, Var::Wave, Var::Moment(1)].iter().position(|&own| own == var).map(|at| &self.0[at])
        }

        fn degree(&self, var: Var) -> i32 {
            i32::from(var == Var::Moment(1))
        }

        fn step(&self, term: &Monomial) -> Step {
            match (term.exponent(Var::Time), term.exponent(Var::Wave)) {
                (power, 0) => Step::Add(Poly::term(term.clone().shifted(Var::Time, 1), ratio(1, power + 1))),
                (0, _) => Step::SetAside,
                (_, waves) => Step::Add(Poly::term(term.clone().shifted(Var::Time, -1), ratio(1, waves))),
            }
        }

        fn primitive(&mut self, term: &Monomial) -> Result<Poly> {
            Ok(Poly::term(term.clone().shifted(Var::Wave, -1).shifted(Var::Moment(1), 1), 1))
        }
    }

    #[test]
    fn integrates_by_parts_or_says_that_it_cannot() {
        let [x, w, g] = [Var::Time, Var::Wave, Var::Moment(1)].map(Poly::var);
        let mut ring = Gaussian([Poly::one(), &x * &w, w.clone()]);
        for integral in [&x * &w - g.clone(), &x * &g - w.clone(), g.pow(3) + x.pow(2) * w.pow(2) * g] {
            let integrand = ring.derivative(&integral);
            assert_eq!(antiderivative(&mut ring, &integrand).unwrap(), integral);
        }
        assert_eq!(antiderivative(&mut ring, &w.pow(2)).unwrap_err().kind(), ErrorKind::NoClosedForm);
    }
}
