//! An exact check of printed formulas, by a route that does not pass through the compact form.
//!
//! The phase equation is solved again in explicit harmonics, and σ found from the initial condition. For both
//! equations the printed terms are put back into the equation, whose cosine is expanded by another recurrence.

use super::driver::{self, Exact, Expansion, Orders, Powers};

use crate::algebra::integrator::Ring;
use crate::algebra::number::{pow, ratio};
use crate::algebra::{Poly, Var};
use crate::expr::fresnel_ring::FresnelRing;
use crate::system::Forcing;
use crate::{Equation, Error, Expr, Result};

/// An equation with explicit modes, in explicit harmonics.
pub struct Explicit {
    ring: FresnelRing,
    equation: Equation,
    /// Each harmonic j with its term zⱼ exp(i j w) of the forcing.
    waves: Vec<(i32, Poly)>,
}

fn ensure(holds: bool, what: String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::check_failed(what)) }
}

impl Explicit {
    pub fn new(equation: Equation, time: &str, modes: &[Forcing]) -> Result<Self> {
        let mut ring = FresnelRing::new(time);
        let mut waves = Vec::new();
        for (j, z) in super::frequency::waves(&mut ring.normal, modes)? {
            let wave = z * ring.normal.turn(&Poly::power(Var::Time, 2).scaled(ratio(j * equation.kind().chirp, 2)));
            ring.learn(&wave)?;
            waves.push((j, wave));
        }
        ring.learn(&Poly::var(Var::Time))?;
        Ok(Self { ring, equation, waves })
    }

    fn polys(&mut self, exprs: &[Expr]) -> Result<Vec<Poly>> {
        exprs.iter().map(|expr| self.ring.poly(expr)).collect()
    }

    /// Checks the orders of Φ(y) − y²/2 and of σ.
    pub fn check_phase(&mut self, rho: &[Expr], sigma: &[Expr]) -> Result<()> {
        let derived = driver::terms(self, rho.len())?;
        let (rho, sigma) = (self.polys(rho)?, self.polys(sigma)?);
        self.check_residual(&rho)?;
        for (k, (printed, derived)) in (1..).zip(rho.iter().zip(&derived)) {
            ensure(printed == derived, format!("rho_{k} differs from the derivation in explicit harmonics"))?;
        }
        for (k, (printed, start)) in (1..).zip(sigma.iter().zip(self.start(&derived)?)) {
            ensure(
                printed * &Poly::var(Var::RootPi) == start,
                format!("order {k} of sigma misses the initial condition"),
            )?;
        }
        Ok(())
    }

    /// Checks the orders of the inner solution.
    pub fn check_frequency(&mut self, varpi: &[Expr]) -> Result<()> {
        let varpi = self.polys(varpi)?;
        ensure(
            varpi.iter().all(|term| self.ring.at_zero(term).is_zero()),
            "the inner solution does not start at 0".into(),
        )?;
        self.check_residual(&varpi)
    }

    /// With P = exp(i j δ), the orders obey m Pₘ = i j Σₖ k δₖ Pₘ₋ₖ.
    fn check_residual(&self, terms: &[Poly]) -> Result<()> {
        let weighted: Vec<Poly> =
            (1..).zip(terms).map(|(k, term)| self.displacement(term).scaled(k) * Poly::var(Var::I)).collect();
        let mut forces = vec![Poly::zero(); terms.len()];
        for (j, wave) in &self.waves {
            let mut orders = vec![wave.clone()];
            for m in 1..terms.len() {
                let pairs: Vec<_> = weighted.iter().zip(orders.iter().rev()).collect();
                orders.push(Poly::dot(&pairs, m).scaled(*j));
            }
            forces.iter_mut().zip(&orders).for_each(|(force, part)| *force = &*force + part);
        }
        (1..).zip(terms.iter().zip(&forces)).try_for_each(|(k, (term, force))| {
            let left = (0..self.equation.kind().primes).fold(term.clone(), |term, _| self.ring.derivative(&term));
            ensure(left == *force, format!("the residual at order {k} is not zero"))
        })
    }

    /// The orders of the y at which Φ′ vanishes. Φ must then vanish there by itself.
    fn start(&self, rho: &[Poly]) -> Result<Vec<Poly>> {
        let order = rho.len();
        let at_zero = |(k, term): (usize, &Poly)| -> Vec<Poly> {
            let derivatives = std::iter::successors(Some(term.clone()), |term| Some(self.ring.derivative(term)));
            derivatives.take(order - k + 1).map(|derivative| self.ring.at_zero(&derivative)).collect()
        };
        let taylor: Vec<Vec<Poly>> = rho.iter().enumerate().map(at_zero).collect();
        let (mut powers, mut start) = (Powers::default(), Vec::new());
        for k in 1..=order {
            // Order k of Σρ, or of its derivative, at the start.
            let sum = |derivative: usize, powers: &Powers<Poly>| {
                let pairs: Vec<_> =
                    (1..k).flat_map(|m| taylor[k - m - 1][derivative + 1..].iter().zip(powers.at(m))).collect();
                &taylor[k - 1][derivative] + &Poly::dot(&pairs, 1)
            };
            start.push(-sum(1, &powers));
            powers.push(self, start[k - 1].clone());
            let parabola = powers.at(k).get(1).cloned().unwrap_or_else(Poly::zero);
            ensure((sum(0, &powers) + parabola).is_zero(), format!("the solution does not start at 0 at order {k}"))?;
        }
        Ok(start)
    }

    /// The j-th derivative of the forcing by its argument; for j = −1, its integral without a constant.
    fn derivative_of_forcing(&self, j: i32) -> Poly {
        let sum: Poly = self.waves.iter().map(|(n, wave)| wave.scaled(pow(&(*n).into(), j))).sum();
        sum * Poly::var(Var::I).pow(j.rem_euclid(4).unsigned_abs())
    }
}

impl Exact for Explicit {}

impl Expansion for Explicit {
    fn one(&self) -> Poly {
        Poly::one()
    }

    fn jets(&self, _: usize, order: usize, count: usize, _: &Orders<Poly>) -> Vec<Poly> {
        (0..count).filter(|_| order == 1).map(|j| self.derivative_of_forcing(j as i32)).collect()
    }

    /// Integrates twice, for the phase equation. Only ρ₁ takes a constant: the one that makes g(0) vanish.
    fn integrate(&mut self, _: usize, force: &Poly, order: usize) -> Result<Poly> {
        let once = self.ring.integrate(force)?;
        let twice = self.ring.integrate(&once)?;
        Ok(if order == 1 { twice + self.ring.at_zero(&self.derivative_of_forcing(-1)) } else { twice })
    }

    fn displacement(&self, term: &Poly) -> Poly {
        term * &Poly::power(Var::Time, self.equation.kind().time_power)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    fn exprs(texts: &[&str]) -> Vec<Expr> {
        texts.iter().map(|text| text.parse().unwrap()).collect()
    }

    fn unit_mode(equation: Equation) -> Explicit {
        let mode = Forcing { amplitude: 1.into(), number: 1.into(), phase: 0.into(), is_sine: false };
        Explicit::new(equation, "y", &[mode]).unwrap()
    }

    #[test]
    fn a_wrong_formula_fails() {
        let rho = "sqrt(pi)*y*(C(y/sqrt(pi)) - 1/2) - sin(y^2/2)";
        let phase = |rho: &str, sigma: &str| unit_mode(Equation::Phase).check_phase(&exprs(&[rho]), &exprs(&[sigma]));
        assert_eq!(phase(rho, "1/2"), Ok(()));
        // The last two leave no residual.
        for (rho, sigma) in [(&rho.replace("- sin", "+ sin")[..], "1/2"), (&format!("{rho} + y"), "1/2"), (rho, "1/3")]
        {
            assert_eq!(phase(rho, sigma).unwrap_err().kind(), ErrorKind::CheckFailed);
        }
        let frequency = |varpi: &str| unit_mode(Equation::Frequency).check_frequency(&exprs(&[varpi])).is_ok();
        assert!(frequency("sqrt(pi/2)*C(sqrt(2/pi)*y)"));
        assert!(!frequency("sqrt(pi/2)*S(sqrt(2/pi)*y)") && !frequency("1 + sqrt(pi/2)*C(sqrt(2/pi)*y)"));
    }
}
