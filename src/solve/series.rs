//! Truncated series of the frequency equation's orders: about 0 in xᵖ, and for large x in xᵖ lnᵠx exp(i j x²).

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::driver::{Expansion, Orders, Products};
use crate::Result;
use crate::algebra::integrator::{Ring, Step, antiderivative};
use crate::algebra::number::{factorial, pow, ratio};
use crate::algebra::{Accumulator, Monomial, Poly, Var};

/// A forcing as Σ zⱼ exp(i j w): each harmonic j, of either sign, with its zⱼ. An amplitude that counts as
/// order d has `Var::Grade` to the power d − 1.
pub type Waves = BTreeMap<i32, Poly>;

pub struct Truncated {
    waves: Waves,
    is_taylor: bool,
    /// Taylor: the highest power kept. Large x: order k keeps the powers from k − length up.
    length: i32,
    /// The order being integrated.
    order: usize,
    rates: [Poly; 3],
}

impl Truncated {
    pub fn taylor(waves: &Waves, degree: usize) -> Self {
        Self { is_taylor: true, ..Self::large_x(waves, 0, degree) }
    }

    /// Right through 1/x^depth at every order up to the given one. Each order loses a power of x.
    pub fn large_x(waves: &Waves, order: usize, depth: usize) -> Self {
        let wave_rate = Poly::term(Monomial::power(Var::Wave, 1).shifted(Var::Time, 1).shifted(Var::I, 1), 2);
        let rates = [Poly::one(), Poly::power(Var::Time, -1), wave_rate];
        Self { waves: waves.clone(), is_taylor: false, length: (depth + order) as i32, order: 0, rates }
    }

    /// The powers of x that are kept in a quantity of this order.
    pub fn kept(&self, order: usize) -> RangeInclusive<i32> {
        if self.is_taylor { 0..=self.length } else { order as i32 - self.length..=i32::MAX }
    }

    /// The j-th derivative of the forcing, at x².
    pub fn jet(&self, j: usize) -> Poly {
        let i_to = |power: usize| Poly::var(Var::I).pow(power as u32 % 4);
        let wave = |n: i32| {
            if !self.is_taylor {
                return Poly::power(Var::Wave, n);
            }
            let term = |m: i32| {
                Poly::power(Var::Time, 2 * m).scaled(pow(&n.into(), m) / factorial(m as usize)) * i_to(m as usize)
            };
            (0..=self.length / 2).map(term).sum()
        };
        self.waves.iter().map(|(&n, z)| z.scaled(pow(&n.into(), j as i32)) * i_to(j) * wave(n)).sum()
    }
}

impl Ring for Truncated {
    fn rate(&self, var: Var) -> Option<&Poly> {
        [Var::Time, Var::Log, Var::Wave].iter().position(|&own| own == var).map(|at| &self.rates[at])
    }

    fn ranks(&self, var: Var) -> bool {
        var == Var::Log
    }

    fn step(&self, term: &Monomial) -> Step {
        let (power, harmonic) = (term.exponent(Var::Time), term.exponent(Var::Wave));
        let raised = term.clone().shifted(Var::Time, 1);
        Step::Add(match (harmonic, power) {
            _ if !self.kept(self.order.saturating_sub(1)).contains(&power) => return Step::Drop,
            (0, -1) => Poly::term(raised.shifted(Var::Log, 1), ratio(1, term.exponent(Var::Log) + 1)),
            (0, _) => Poly::term(raised, ratio(1, power + 1)),
            _ => Poly::term(term.clone().shifted(Var::Time, -1), ratio(-1, 2 * harmonic)) * Poly::var(Var::I),
        })
    }
}

impl Products for Truncated {
    type Term = Poly;

    fn one(&self) -> Poly {
        Poly::one()
    }

    fn dot(&self, pairs: &[(&Poly, &Poly)], order: usize, divisor: usize) -> Poly {
        let mut sum = Accumulator::default();
        pairs.iter().for_each(|(a, b)| sum.add_truncated_product(a, b, Var::Time, &self.kept(order)));
        sum.divided(divisor).finish()
    }
}

impl Expansion for Truncated {
    fn jets(&self, _: usize, order: usize, count: usize, _: &Orders<Poly>) -> Vec<Poly> {
        let jets = (0..count).map(|j| self.jet(j).part(Var::Grade, order as i32 - 1));
        jets.take_while(|jet| !jet.is_zero() || self.is_taylor).collect()
    }

    /// At large x each order has a free constant, which only matching can fix.
    fn integrate(&mut self, _: usize, force: &Poly, order: usize) -> Result<Poly> {
        self.order = order;
        let integral = antiderivative(self, force)?;
        Ok(if self.is_taylor { integral } else { integral + Poly::var(Var::Constant(order as u32)) })
    }

    fn displacement(&self, term: &Poly) -> Poly {
        term * &Poly::var(Var::Time)
    }
}
