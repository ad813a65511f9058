//! Systems that drift, in explicit harmonics: polynomials in x, E = exp(i x²/2) and the integrals Gₖ of Eᵏ.
//!
//! Term t of the system has the coefficient `Var::Constant(t)`, and exp(−i · its phase) is `Var::Angle(t)`.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::compact::Named;
use super::driver::{self, Expansion, Orders, Untruncated};
use crate::algebra::integrator::{Ring, Step, antiderivative};
use crate::algebra::number::{pow, ratio};
use crate::algebra::{Monomial, Poly, Var};
use crate::system::Factor;
use crate::{Result, limits};

const MOST_TERMS: usize = 300_000;

/// A coefficient times factors, and times a mode unless `n` is 0.
#[derive(Clone, Debug)]
pub struct DriftTerm {
    pub unknown: usize,
    pub factors: Vec<Factor>,
    pub n: u32,
}

impl DriftTerm {
    pub fn order(&self) -> usize {
        self.factors.len() + usize::from(self.n > 0)
    }
}

/// A standard system without its numbers. A driven unknown's constant is a term too.
#[derive(Clone, Debug)]
pub struct Shape {
    pub primes: Vec<usize>,
    pub terms: Vec<DriftTerm>,
}

impl Shape {
    /// The generator for a quantity's value at the start.
    pub fn start(&self, unknown: usize) -> Var {
        Var::Constant((self.terms.len() + unknown) as u32)
    }

    /// A product's order in the modes, and in the drift.
    pub fn orders(&self, product: &Monomial) -> (usize, usize) {
        let terms = product.factors().iter().filter_map(|&(var, count)| match var {
            Var::Constant(t) => Some((self.terms.get(t as usize)?, count as usize)),
            _ => None,
        });
        terms.fold((0, 0), |sum, (term, count)| {
            (sum.0 + count * usize::from(term.n > 0), sum.1 + count * term.factors.len())
        })
    }
}

/// Gₖ.
fn fresnel(k: i32) -> Var {
    Var::Moment(2 * k.unsigned_abs() + u32::from(k < 0))
}

/// The k of Gₖ.
pub fn harmonic_of(var: Var) -> Option<i32> {
    if let Var::Moment(index) = var { Some((index / 2) as i32 * if index % 2 == 0 { 1 } else { -1 }) } else { None }
}

struct Chirp<'a> {
    shape: &'a Shape,
    /// Whether the Gₖ run from the far past, for the jump, and not from 0.
    is_incoming: bool,
    /// The unknowns whose start is not 0.
    started: &'a [usize],
    rates: FxHashMap<Var, Poly>,
    named: Vec<Named>,
}

impl<'a> Chirp<'a> {
    fn new(shape: &'a Shape, is_incoming: bool, started: &'a [usize]) -> Self {
        let wave_rate = Poly::term(Monomial::power(Var::Wave, 1).shifted(Var::Time, 1).shifted(Var::I, 1), 1);
        let rates = [(Var::Time, Poly::one()), (Var::Wave, wave_rate)].into_iter().collect();
        Self { shape, is_incoming, started, rates, named: Vec::new() }
    }

    /// One order of a factor.
    fn factor(&self, factor: Factor, order: usize, so_far: &Orders<Poly>) -> Poly {
        match (factor, order) {
            (Factor::Time | Factor::Slope, 0) => Poly::var(Var::Time),
            (Factor::Time, _) => Poly::zero(),
            (Factor::Slope, _) => self.derivative(&so_far[0][order - 1]),
            (Factor::Quantity(unknown), 0) => {
                let constants =
                    (0..).zip(&self.shape.terms).filter(|(_, term)| term.unknown == unknown && term.order() == 0);
                let start = self.started.contains(&unknown).then(|| Poly::var(self.shape.start(unknown)));
                constants.map(|(t, _)| Poly::var(Var::Constant(t)) * Poly::var(Var::Time)).chain(start).sum()
            }
            (Factor::Quantity(unknown), _) => so_far[unknown][order - 1].clone(),
        }
    }

    fn product(&self, factors: &[Factor], order: usize, so_far: &Orders<Poly>) -> Poly {
        let Some((&first, rest)) = factors.split_first() else { return Poly::constant(i32::from(order == 0)) };
        let own = (0..=order).filter(|&own| own == order || !rest.is_empty());
        own.map(|own| self.factor(first, own, so_far) * self.product(rest, order - own, so_far)).sum()
    }

    fn name(&mut self, named: Named) -> Poly {
        let known = self.named.iter().position(|own| own.integrand == named.integrand);
        let at = known.unwrap_or_else(|| {
            self.rates.insert(Var::Named(self.named.len() as u32), named.integrand.clone());
            self.named.push(named);
            self.named.len() - 1
        });
        Poly::var(Var::Named(at as u32))
    }
}

impl Ring for Chirp<'_> {
    fn rate(&self, var: Var) -> Option<&Poly> {
        self.rates.get(&var)
    }

    fn degree(&self, var: Var) -> i32 {
        match var {
            Var::Named(m) => self.named[m as usize].degree,
            _ => i32::from(harmonic_of(var).is_some()),
        }
    }

    fn step(&self, term: &Monomial) -> Step {
        match (term.exponent(Var::Wave), term.exponent(Var::Time)) {
            (0, power) => Step::Add(Poly::term(term.clone().shifted(Var::Time, 1), ratio(1, power + 1))),
            (_, 0) => Step::SetAside,
            (k, _) => Step::Add(Poly::term(term.clone().shifted(Var::Time, -1), ratio(-1, k)) * Poly::var(Var::I)),
        }
    }

    fn primitive(&mut self, term: &Monomial) -> Result<Poly> {
        let k = term.exponent(Var::Wave);
        self.rates.insert(fresnel(k), Poly::power(Var::Wave, k));
        Ok(Poly::term(term.clone().shifted(Var::Wave, -k).shifted(fresnel(k), 1), 1))
    }

    /// For the jump these are all Eᵏ Gₗ, whose integral is Gₖ Gₗ/2 and a part that is the same at both ends.
    fn unclosed(&mut self, terms: Poly, degree: i32) -> Result<Poly> {
        if !self.is_incoming {
            let (named, factor) = Named::of(&terms, degree);
            return Ok(self.name(named).scaled(factor));
        }
        let mut parts = Vec::new();
        for (own, coefficient) in terms.collect_by(|var| var == Var::Wave || harmonic_of(var).is_some()) {
            let (k, l) =
                (own.exponent(Var::Wave), own.factors().iter().find_map(|factor| harmonic_of(factor.0)).unwrap_or(0));
            let product = |k: i32, l: i32| Poly::power(Var::Wave, k) * Poly::var(fresnel(l));
            let integrand = product(k.min(l), k.max(l)) - product(k.max(l), k.min(l));
            let odd = if k == l {
                Poly::zero()
            } else {
                self.name(Named::of(&integrand, 1).0).scaled(Named::of(&integrand, 1).1 * ratio((l - k).signum(), 1))
            };
            parts.push((Poly::var(fresnel(k)) * Poly::var(fresnel(l)) + odd) * coefficient.scaled(ratio(1, 2)));
        }
        Ok(parts.iter().sum())
    }
}

impl Untruncated for Chirp<'_> {}

impl Expansion for Chirp<'_> {
    fn unknowns(&self) -> usize {
        self.shape.primes.len()
    }

    fn jets(&self, unknown: usize, order: usize, count: usize, so_far: &Orders<Poly>) -> Vec<Poly> {
        let mut jets = vec![Vec::new(); count];
        for (t, term) in (0..)
            .zip(&self.shape.terms)
            .filter(|(_, term)| term.unknown == unknown && (1..=order).contains(&term.order()))
        {
            let factors = self.product(&term.factors, order - term.order(), so_far) * Poly::var(Var::Constant(t));
            for (j, jet) in (0..).zip(&mut jets).take(if term.n == 0 { 1 } else { count }) {
                let half = |sign: i32| {
                    let wave = Monomial::power(Var::Wave, sign * term.n as i32)
                        .shifted(Var::Angle(t), sign * i32::from(term.n > 0));
                    Poly::term(wave, pow(&(sign * term.n as i32).into(), j) * ratio(1, 2))
                };
                jet.push(&factors * &((half(1) + half(-1)) * Poly::var(Var::I).pow(j as u32 % 4)));
            }
        }
        jets.iter().map(|parts| parts.iter().sum()).collect()
    }

    fn integrate(&mut self, unknown: usize, force: &Poly, _: usize) -> Result<Poly> {
        if force.len() > MOST_TERMS {
            let cause = "with drift, this order is over the limit on size";
            return Err(limits::exceeded(cause, "use a lower order or fewer terms"));
        }
        // Three modes leave no room for drift by the third order, and their jump comes from the compact form.
        let force = force.filter(|term| !self.is_incoming || self.shape.orders(term).0 < 3);
        (0..self.shape.primes[unknown]).try_fold(force, |term, _| {
            let integral = antiderivative(self, &term)?;
            let vanishes = |var| matches!(var, Var::Time | Var::Moment(_) | Var::Named(_));
            let at_zero =
                integral.filter(|term| !self.is_incoming && !term.factors().iter().any(|factor| vanishes(factor.0)));
            Ok(integral - at_zero.substitute(|var, _| (var == Var::Wave).then(Poly::one)))
        })
    }

    fn displacement(&self, term: &Poly) -> Poly {
        term.clone()
    }
}

/// The solution from the turning point at x = 0.
pub struct DriftSolution {
    pub terms: Orders<Poly>,
    pub named: Vec<Named>,
    pub times: Vec<Duration>,
}

pub fn solution(shape: &Shape, started: &[usize], order: usize) -> Result<DriftSolution> {
    let mut ring = Chirp::new(shape, false, started);
    let (terms, times) = driver::orders(&mut ring, order)?;
    Ok(DriftSolution { terms, named: ring.named, times })
}

/// For each column of the state, what drift adds to each order of its jump.
///
/// The jump is the difference of the constant terms at the two ends. Only terms with a G differ there.
pub fn jumps(shape: &Shape, order: usize) -> Result<Orders<Poly>> {
    let mut ring = Chirp::new(shape, true, &[]);
    let terms = driver::orders(&mut ring, order)?.0;
    let limit = |k: i32| {
        let size = Poly::root(k.unsigned_abs()).scaled(ratio(1, k.abs())) * Poly::var(Var::RootPi);
        size * (Poly::one() + Poly::var(Var::I).scaled(k.signum()))
    };
    let jump = |term: &Poly| {
        let has = |term: &Monomial, test: fn(Var) -> bool| term.factors().iter().any(|factor| test(factor.0));
        let stays = |term: &Monomial| {
            has(term, |var| harmonic_of(var).is_some())
                && !has(term, |var| matches!(var, Var::Time | Var::Wave | Var::Named(_)))
        };
        let own = term.filter(|term| stays(term) && shape.orders(term).1 > 0);
        own.substitute(|var, count| Some(limit(harmonic_of(var)?).pow(count as u32)))
    };
    let columns = terms.iter().zip(&shape.primes).flat_map(|(terms, &primes)| {
        let slopes = (primes == 2).then(|| terms.iter().map(|term| jump(&ring.derivative(term))).collect());
        [terms.iter().map(jump).collect()].into_iter().chain(slopes)
    });
    Ok(columns.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_new_integral_has_the_right_derivative() {
        // φ″ = 1 + a cos φ + b cos 2φ + c φ′.
        let term = |factors: &[Factor], n| DriftTerm { unknown: 0, factors: factors.to_vec(), n };
        let shape = Shape { primes: vec![2], terms: vec![term(&[], 1), term(&[], 2), term(&[Factor::Slope], 0)] };
        let mut ring = Chirp::new(&shape, true, &[]);
        let integrand = Poly::power(Var::Wave, 1) * Poly::var(fresnel(-2))
            + Poly::power(Var::Wave, 2).scaled(3) * Poly::var(fresnel(1));
        driver::orders(&mut ring, 1).unwrap();
        let integral = antiderivative(&mut ring, &integrand).unwrap();
        assert_eq!((ring.derivative(&integral), ring.named.len()), (integrand, 2));
    }
}
