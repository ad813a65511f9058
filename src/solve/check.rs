//! A system in explicit harmonics, to check printed formulas by a route that does not pass through the compact form.

use super::driver::{self, Expansion, Orders, Powers, Untruncated};
use crate::algebra::integrator::Ring;
use crate::algebra::number::{pow, ratio};
use crate::algebra::{Poly, Var};
use crate::expr::fresnel_ring::FresnelRing;
use crate::system::{Factor, Forcing, Rules};
use crate::{Error, Expr, Result};

/// One harmonic of a forcing, zⱼ exp(i j w), times factors that drift. j may be 0.
pub struct Force {
    pub harmonic: i32,
    pub wave: Poly,
    pub order: usize,
    pub factors: Vec<Factor>,
}

pub fn ensure(holds: bool, what: impl Into<String>) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::check_failed(what)) }
}

/// Order k of a forcing for k from 1, given the orders of δ from 1 and those of each factor from 0.
///
/// The driver expands in powers of δ. Here P = exp(i j δ) has its orders from m Pₘ = i j Σₗ l δₗ Pₘ₋ₗ.
pub fn expanded(forces: &[Force], delta: &[Poly], factor: impl Fn(Factor) -> Vec<Poly>) -> Vec<Poly> {
    let weighted: Vec<Poly> = (1..).zip(delta).map(|(l, term)| term.scaled(l) * Poly::var(Var::I)).collect();

    let mut sums = vec![Poly::zero(); delta.len()];
    for force in forces.iter().filter(|force| force.order <= delta.len()) {
        let mut orders = vec![force.wave.clone()];
        (1..=delta.len() - force.order)
            .for_each(|m| orders.push(Poly::convolved(&weighted, &orders, m).scaled(force.harmonic)));
        for own in force.factors.iter().map(|&own| factor(own)) {
            orders = (1..=orders.len()).map(|count| Poly::convolved(&own, &orders[..count], 1)).collect();
        }
        sums[force.order - 1..].iter_mut().zip(&orders).for_each(|(sum, part)| *sum = &*sum + part);
    }
    sums
}

pub struct Explicit {
    pub ring: FresnelRing,
    rules: &'static Rules,
    /// Each unknown's forcing.
    pub forces: Vec<Vec<Force>>,
    /// Whether ρ₁ takes the constant that makes g(0) vanish, as it does for the paper's start.
    is_papers: bool,
}

impl Explicit {
    pub fn new(rules: &'static Rules, time: &str, is_papers: bool) -> Result<Self> {
        let mut ring = FresnelRing::new(time);
        ring.learn(&Poly::var(Var::Time))?;
        Ok(Self { ring, rules, forces: Vec::new(), is_papers })
    }

    /// Adds an unknown, with the modes of its forcing and the factors of each. Mode number 0 stands for none.
    pub fn push(&mut self, terms: impl IntoIterator<Item = (Forcing, Vec<Factor>)>) -> Result<()> {
        let mut forces = Vec::new();
        for (mode, factors) in terms {
            let order = mode.grade + factors.len();
            for (harmonic, z) in super::frequency::waves(&mut self.ring.normal, &[Forcing { grade: 1, ..mode }])? {
                let angle = Poly::power(Var::Time, 2).scaled(ratio(harmonic * self.rules.chirp, 2));
                let wave = z * self.ring.normal.turn(&angle);
                self.ring.learn(&wave)?;
                forces.push(Force { harmonic, wave, order, factors: factors.clone() });
            }
        }
        self.forces.push(forces);
        Ok(())
    }

    pub fn polys(&mut self, exprs: &[Expr]) -> Result<Vec<Poly>> {
        exprs.iter().map(|expr| self.ring.poly(expr)).collect()
    }

    /// Names the first order at which two series differ.
    pub fn compare(&self, a: &[Poly], b: &[Poly], what: &str) -> Result<()> {
        let differs = a.iter().zip(b).position(|(a, b)| !self.ring.normal.reduced(a - b).is_zero());
        ensure(differs.is_none() && a.len() == b.len(), format!("{what} at order {}", differs.unwrap_or(0) + 1))
    }

    pub fn derivatives(&self, terms: &[Poly], times: usize) -> Vec<Poly> {
        terms.iter().map(|term| (0..times).fold(term.clone(), |term, _| self.ring.derivative(&term))).collect()
    }

    /// Requires that `terms`, differentiated so many times, are an unknown's forcing along the solution `resonant`.
    pub fn check_residual(
        &self,
        unknown: usize,
        terms: &[Poly],
        times: usize,
        resonant: &[Poly],
        factor: impl Fn(Factor) -> Vec<Poly>,
    ) -> Result<()> {
        let delta: Vec<Poly> = resonant.iter().map(|term| self.displacement(term)).collect();
        let forcing = expanded(&self.forces[unknown], &delta, factor);
        self.compare(&self.derivatives(terms, times), &forcing, "the residual is not zero")
    }

    /// The ρₖ, and then each quantity's jₖ.
    pub fn derive(&mut self, order: usize) -> Result<Orders<Poly>> {
        Ok(driver::orders(self, order)?.0)
    }

    /// The orders of Σ terms at y + Σ shift, or with `at_zero` at Σ shift alone. Order k needs the shift below k.
    pub fn shifted(&self, terms: &[Poly], shift: &[Poly], at_zero: bool) -> Vec<Poly> {
        let taylor = |(k, term): (usize, &Poly)| -> Vec<Poly> {
            let derivatives = std::iter::successors(Some(term.clone()), |term| Some(self.ring.derivative(term)));
            derivatives.take(terms.len() - k).map(|own| if at_zero { self.ring.at_zero(&own) } else { own }).collect()
        };
        let (taylor, mut powers): (Vec<Vec<Poly>>, _) =
            (terms.iter().enumerate().map(taylor).collect(), Powers::default());
        shift[..terms.len() - 1].iter().for_each(|own| powers.push(self, own.clone()));
        let order = |k: usize| {
            let pairs: Vec<_> = (1..k).flat_map(|m| taylor[k - m - 1][1..].iter().zip(powers.at(m))).collect();
            &taylor[k - 1][0] + &Poly::dot(&pairs, 1)
        };
        (1..=terms.len()).map(order).collect()
    }

    /// Requires that the slope y + Σ ρₖ′ vanishes at y = Σ shift, and from the paper's start the value too.
    pub fn check_turning_point(&self, rho: &[Poly], shift: &[Poly]) -> Result<()> {
        let negated: Vec<Poly> = shift.iter().map(|own| own.scaled(-1)).collect();
        let slope = self.shifted(&self.derivatives(rho, 1), shift, true);
        self.compare(&slope, &negated, "the slope does not vanish at the turning point")?;
        if self.is_papers {
            let parabola: Vec<Poly> = (0..shift.len()).map(|k| Poly::convolved(&negated, &shift[..k], 2)).collect();
            self.compare(&self.shifted(rho, shift, true), &parabola, "the solution does not start at 0")?;
        }
        Ok(())
    }

    /// The j-th derivative, by its argument, of one order of a forcing; for j = −1, its integral without a constant.
    fn jet(&self, unknown: usize, order: usize, j: i32) -> Poly {
        let own = self.forces[unknown].iter().filter(|force| force.order == order);
        own.map(|force| force.wave.scaled(pow(&force.harmonic.into(), j))).sum::<Poly>()
            * Poly::var(Var::I).pow(j.rem_euclid(4).unsigned_abs())
    }
}

impl Untruncated for Explicit {}

impl Expansion for Explicit {
    fn unknowns(&self) -> usize {
        self.forces.len()
    }

    fn jets(&self, unknown: usize, order: usize, count: usize, _: &Orders<Poly>) -> Vec<Poly> {
        (0..count as i32).map(|j| self.jet(unknown, order, j)).collect()
    }

    fn integrate(&mut self, unknown: usize, force: &Poly, order: usize) -> Result<Poly> {
        let once = self.ring.integrate(force)?;
        if unknown > 0 {
            return Ok(once);
        }
        let constant = if self.is_papers { self.ring.at_zero(&self.jet(0, order, -1)) } else { Poly::zero() };
        Ok(self.ring.integrate(&once)? + constant)
    }

    fn displacement(&self, term: &Poly) -> Poly {
        term * &Poly::power(Var::Time, self.rules.time_power)
    }
}
