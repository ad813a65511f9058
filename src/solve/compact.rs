//! The rings that do not depend on the modes.
//!
//! Phase: ℚ[y, gⱼ, Tₖ] with gⱼ′ = y gⱼ₊₁ and Tₖ′ = −Dᵏ(g₀ᵏ), where D raises a jet's index.
//! A driven quantity adds the jets of h, and Uₖ′ = −Dᵏ⁻¹(g₀ᵏ⁻¹ h).
//! Frequency: ℚ[x, fⱼ, Fₖ, Iₘ] with fⱼ′ = 2x fⱼ₊₁ and Fₖ′ = f₀ᵏ, where the Iₘ are named as they arise.

use dashu_ratio::RBig;

use super::driver::{Expansion, Orders, Untruncated};
use crate::algebra::integrator::{Ring, Step, antiderivative};
use crate::algebra::number::{content, is_negative, ratio};
use crate::algebra::{Accumulator, Monomial, Poly, Var};
use crate::system::Rules;
use crate::{Error, Result};

/// An integral from 0 that has no closed form.
#[derive(Clone)]
pub struct Named {
    pub integrand: Poly,
    pub degree: i32,
}

impl Named {
    /// The integral of terms of one degree, as one with no common factor and that factor.
    pub fn of(terms: &Poly, degree: i32) -> (Self, RBig) {
        let sorted = terms.sorted();
        let size = content(sorted.iter().map(|term| &term.1));
        let factor = if is_negative(&sorted[0].1) { -size } else { size };
        (Self { integrand: terms.scaled(ratio(1, 1) / &factor), degree: degree + 1 }, factor)
    }
}

pub struct Compact {
    pub rules: &'static Rules,
    pub named: Vec<Named>,
    is_driven: bool,
    one: Poly,
    /// The derivatives of the jets and the moments, and then of those of h.
    rates: [Vec<Poly>; 4],
}

pub fn is_jet(var: Var) -> bool {
    matches!(var, Var::Jet(_) | Var::Drive(_))
}

/// The jet so many derivatives on.
fn moved(jet: Var, by: i32) -> Option<Var> {
    match jet {
        Var::Jet(j) => j.checked_add_signed(by).map(Var::Jet),
        Var::Drive(j) => j.checked_add_signed(by).map(Var::Drive),
        _ => None,
    }
}

/// D, the derivative by the forcing's own argument.
pub fn d(poly: &Poly) -> Poly {
    let raised = poly.numerators().iter().flat_map(|(term, numerator)| {
        let raise = move |&(var, count): &(Var, i32)| {
            Some((term.clone().shifted(var, -1).shifted(moved(var, 1)?, 1), numerator * count))
        };
        term.factors().iter().filter_map(raise)
    });
    raised.collect::<Accumulator>().finish().scaled(ratio(1, poly.denominator().clone()))
}

fn highest_jet(term: &Monomial) -> Option<(Var, i32)> {
    term.factors().iter().rev().find(|factor| is_jet(factor.0)).copied()
}

/// The term that has this one as the highest of its D, if there is one.
fn lowered(term: &Monomial) -> Option<Poly> {
    let (jet, 1) = highest_jet(term)? else { return None };
    let lower = moved(jet, -1)?;
    let lowered = term.clone().shifted(jet, -1).shifted(lower, 1);
    let power = lowered.exponent(lower);
    Some(Poly::term(lowered, ratio(1, power)))
}

/// What stands under the derivatives in a moment's integrand, and how many they are.
pub fn integrand(rules: &Rules, moment: Var) -> Option<(Monomial, u32)> {
    match moment {
        Var::Moment(k) => Some((Monomial::power(Var::Jet(0), k as i32), k * rules.first_jet)),
        Var::DriveMoment(k) => Some((Monomial::power(Var::Jet(0), k as i32 - 1).shifted(Var::Drive(1), 1), k - 1)),
        _ => None,
    }
}

/// The polynomial in jets whose D is the given one, if there is one.
pub fn undo_d(poly: &Poly) -> Option<Poly> {
    let (mut left, mut found) = (poly.clone(), Vec::new());
    while let Some(top) = left.monomials().max_by(|a, b| a.factors().iter().rev().cmp(b.factors().iter().rev())) {
        let part = lowered(top)?.scaled(left.coefficient(top));
        left = left - d(&part);
        found.push(part);
    }
    Some(found.iter().sum())
}

impl Compact {
    pub fn new(rules: &'static Rules, order: usize, is_driven: bool) -> Self {
        let speed = Poly::var(Var::Time).scaled(rules.chirp);
        let jets = |jet: fn(u32) -> Var| (1..=order as u32 + 3).map(|j| &speed * &Poly::var(jet(j))).collect();

        let rate = |(under, times)| (0..times).fold(Poly::term(under, rules.moment_sign()), |poly, _| d(&poly));
        let moments = |moment: fn(u32) -> Var, order: usize| {
            (1..=order as u32).filter_map(|k| integrand(rules, moment(k))).map(rate).collect()
        };
        let driven = moments(Var::DriveMoment, if is_driven { order } else { 0 });
        let rates = [jets(Var::Jet), moments(Var::Moment, order), jets(Var::Drive), driven];
        Self { rules, named: Vec::new(), is_driven, one: Poly::one(), rates }
    }
}

impl Ring for Compact {
    fn rate(&self, var: Var) -> Option<&Poly> {
        match var {
            Var::Time => Some(&self.one),
            Var::Jet(j) => Some(&self.rates[0][j as usize]),
            Var::Moment(k) => Some(&self.rates[1][k as usize - 1]),
            Var::Drive(j) => Some(&self.rates[2][j as usize]),
            Var::DriveMoment(k) => Some(&self.rates[3][k as usize - 1]),
            Var::Named(m) => Some(&self.named[m as usize].integrand),
            _ => None,
        }
    }

    fn degree(&self, var: Var) -> i32 {
        match var {
            Var::Moment(_) | Var::DriveMoment(_) => 1,
            Var::Named(m) => self.named[m as usize].degree,
            _ => 0,
        }
    }

    fn ranks(&self, var: Var) -> bool {
        is_jet(var)
    }

    fn step(&self, term: &Monomial) -> Step {
        let power = term.exponent(Var::Time);
        if highest_jet(term).is_none() {
            return Step::Add(Poly::term(term.clone().shifted(Var::Time, 1), ratio(1, power + 1)));
        }
        let undone = (power > 0).then(|| lowered(&term.clone().shifted(Var::Time, -1))).flatten();
        undone.map_or(Step::SetAside, |part| Step::Add(part.scaled(ratio(1, self.rules.chirp))))
    }

    /// Each moment is recognised by the highest term of its derivative.
    fn primitive(&mut self, term: &Monomial) -> Result<Poly> {
        let (jets, integrals) = term.split(|var| is_jet(var) || var == Var::Time);
        let k: i32 = jets.factors().iter().map(|factor| factor.1).sum();
        let others = Monomial::power(Var::Jet(0), k - 1);
        let derivatives = k as u32 * self.rules.first_jet;
        let (highest, moment, repeats) = match highest_jet(&jets) {
            Some((Var::Drive(_), _)) => (Var::Drive(k as u32), Var::DriveMoment(k as u32), 1),
            _ => (Var::Jet(derivatives), Var::Moment(k as u32), if derivatives > 0 { k } else { 1 }),
        };
        Ok(if jets == others.shifted(highest, 1) {
            Poly::term(integrals.shifted(moment, 1), ratio(self.rules.moment_sign(), repeats))
        } else {
            Poly::zero()
        })
    }

    fn unclosed(&mut self, terms: Poly, degree: i32) -> Result<Poly> {
        if self.rules.has_first_integral() {
            return Err(Error::check_failed("an integral did not close, in spite of the first integral"));
        }
        let (named, factor) = Named::of(&terms, degree);
        self.named.push(named);
        Ok(Poly::var(Var::Named(self.named.len() as u32 - 1)).scaled(factor))
    }
}

impl Untruncated for Compact {}

impl Expansion for Compact {
    fn unknowns(&self) -> usize {
        1 + usize::from(self.is_driven)
    }

    fn jets(&self, unknown: usize, order: usize, count: usize, _: &Orders<Poly>) -> Vec<Poly> {
        let jets = (self.rules.first_jet..).map(|j| Poly::var(if unknown == 0 { Var::Jet(j) } else { Var::Drive(j) }));
        jets.take(if order == 1 { count } else { 0 }).collect()
    }

    fn integrate(&mut self, unknown: usize, force: &Poly, _: usize) -> Result<Poly> {
        (0..if unknown == 0 { self.rules.primes } else { 1 })
            .try_fold(force.clone(), |term, _| antiderivative(self, &term))
    }

    fn displacement(&self, term: &Poly) -> Poly {
        term * &Poly::power(Var::Time, self.rules.time_power)
    }
}
