//! The rings that do not depend on the modes.
//!
//! Phase: ℚ[y, gⱼ, Tₖ] with gⱼ′ = y gⱼ₊₁ and Tₖ′ = −Dᵏ(g₀ᵏ), where D raises a jet's index.
//! Frequency: ℚ[x, fⱼ, Fₖ, Iₘ] with fⱼ′ = 2x fⱼ₊₁ and Fₖ′ = f₀ᵏ, where the Iₘ are named as they arise.

use super::driver::{Exact, Expansion, Orders};
use crate::algebra::integrator::{Ring, Step, antiderivative};
use crate::algebra::number::{content, is_negative, ratio};
use crate::algebra::{Monomial, Poly, Var};
use crate::{Equation, Error, Result};

/// An integral from 0 that has no closed form.
#[derive(Clone)]
pub struct Named {
    pub integrand: Poly,
    degree: i32,
}

pub struct Compact {
    pub equation: Equation,
    pub named: Vec<Named>,
    one: Poly,
    jet_rates: Vec<Poly>,
    moment_rates: Vec<Poly>,
}

/// D, the derivative by the forcing's own argument.
fn d(poly: &Poly) -> Poly {
    let highest = poly.monomials().filter_map(highest_jet).map(|(j, _)| j).max().unwrap_or(0);
    let raised: Vec<Poly> = (1..=highest + 1).map(|j| Poly::var(Var::Jet(j))).collect();
    poly.derivative(|var| if let Var::Jet(j) = var { raised.get(j as usize) } else { None })
}

fn highest_jet(term: &Monomial) -> Option<(u32, i32)> {
    term.factors()
        .iter()
        .rev()
        .find_map(|&(var, exponent)| if let Var::Jet(j) = var { Some((j, exponent)) } else { None })
}

/// The term that has this one as the highest of its D, if there is one.
fn lowered(term: &Monomial) -> Option<Poly> {
    let (j @ 1.., 1) = highest_jet(term)? else { return None };
    let lowered = term.clone().shifted(Var::Jet(j), -1).shifted(Var::Jet(j - 1), 1);
    let power = lowered.exponent(Var::Jet(j - 1));
    Some(Poly::term(lowered, ratio(1, power)))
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
    pub fn new(equation: Equation, order: usize) -> Self {
        let order = order as u32;
        let speed = Poly::var(Var::Time).scaled(equation.kind().chirp);
        let moment_rate = |k: u32| {
            let power = Poly::var(Var::Jet(0)).pow(k);
            if equation == Equation::Phase { -(0..k).fold(power, |poly, _| d(&poly)) } else { power }
        };
        Self {
            equation,
            named: Vec::new(),
            one: Poly::one(),
            jet_rates: (1..=order + 3).map(|j| &speed * &Poly::var(Var::Jet(j))).collect(),
            moment_rates: (0..=order).map(moment_rate).collect(),
        }
    }
}

impl Ring for Compact {
    fn rate(&self, var: Var) -> Option<&Poly> {
        match var {
            Var::Time => Some(&self.one),
            Var::Jet(j) => Some(&self.jet_rates[j as usize]),
            Var::Moment(k) => Some(&self.moment_rates[k as usize]),
            Var::Named(m) => Some(&self.named[m as usize].integrand),
            _ => None,
        }
    }

    fn degree(&self, var: Var) -> i32 {
        match var {
            Var::Moment(_) => 1,
            Var::Named(m) => self.named[m as usize].degree,
            _ => 0,
        }
    }

    fn step(&self, term: &Monomial) -> Step {
        let power = term.exponent(Var::Time);
        if highest_jet(term).is_none() {
            return Step::Add(Poly::term(term.clone().shifted(Var::Time, 1), ratio(1, power + 1)));
        }
        let undone = (power > 0).then(|| lowered(&term.clone().shifted(Var::Time, -1))).flatten();
        undone.map_or(Step::SetAside, |part| Step::Add(part.scaled(ratio(1, self.equation.kind().chirp))))
    }

    /// Each moment is recognised by the highest term of its derivative.
    fn primitive(&mut self, term: &Monomial) -> Result<Poly> {
        let (jets, integrals) = term.split(|var| matches!(var, Var::Jet(_) | Var::Time));
        let k: i32 = jets.factors().iter().map(|factor| factor.1).sum();
        let lowest = Monomial::power(Var::Jet(0), k);
        let (highest, factor) = match self.equation {
            Equation::Phase => (lowest.shifted(Var::Jet(0), -1).shifted(Var::Jet(k as u32), 1), ratio(-1, k)),
            Equation::Frequency => (lowest, ratio(1, 1)),
        };
        Ok(if jets == highest { Poly::term(integrals.shifted(Var::Moment(k as u32), 1), factor) } else { Poly::zero() })
    }

    fn unclosed(&mut self, terms: Poly, degree: i32) -> Result<Poly> {
        if self.equation == Equation::Phase {
            return Err(Error::check_failed("an integral of the phase equation did not close"));
        }
        let sorted = terms.sorted();
        let size = content(sorted.iter().map(|term| &term.1));
        let factor = if is_negative(&sorted[0].1) { -size } else { size };
        self.named.push(Named { integrand: terms.scaled(ratio(1, 1) / &factor), degree: degree + 1 });
        Ok(Poly::var(Var::Named(self.named.len() as u32 - 1)).scaled(factor))
    }
}

impl Exact for Compact {}

impl Expansion for Compact {
    fn one(&self) -> Poly {
        Poly::one()
    }

    fn jets(&self, _: usize, order: usize, count: usize, _: &Orders<Poly>) -> Vec<Poly> {
        let jets = (self.equation.kind().first_jet..).map(|j| Poly::var(Var::Jet(j)));
        jets.take(if order == 1 { count } else { 0 }).collect()
    }

    fn integrate(&mut self, _: usize, force: &Poly, _: usize) -> Result<Poly> {
        (0..self.equation.kind().primes).try_fold(force.clone(), |term, _| antiderivative(self, &term))
    }

    fn displacement(&self, term: &Poly) -> Poly {
        term * &Poly::power(Var::Time, self.equation.kind().time_power)
    }
}
