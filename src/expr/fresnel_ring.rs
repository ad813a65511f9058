//! The ring of explicit harmonics: normal forms in the time, powers of one chirp E = exp(i u x²), and Fresnel tails.

use rustc_hash::FxHashMap;

use crate::algebra::integrator::{Ring, Step, antiderivative};
use crate::algebra::number::ratio;
use crate::algebra::{Monomial, Poly, Var};
use crate::expr::normal::{Normal, TURN};
use crate::{Binder, Error, Expr, Node, Result};

pub struct FresnelRing {
    pub normal: Normal,
    time: String,
    /// The derivative of each generator met so far.
    rates: FxHashMap<Var, Option<Poly>>,
    chirp: Option<Var>,
    /// Some part that depends on the time in a way that the integrator has no rule for.
    foreign: Option<Expr>,
}

/// Whether the polynomial is one term: a number times this power of the time.
fn is_number_times_time(poly: &Poly, power: i32) -> bool {
    let is_number =
        |factor: &(Var, i32)| matches!(factor.0, Var::Root(_) | Var::RootPi) || *factor == (Var::Time, power);
    matches!(poly.numerators(), [(term, _)] if term.exponent(Var::Time) == power && term.factors().iter().all(is_number))
}

impl FresnelRing {
    /// The ring for positive times.
    pub fn new(time: &str) -> Self {
        let normal = Normal::new(time, 1);
        Self { normal, time: time.to_owned(), rates: FxHashMap::default(), chirp: None, foreign: None }
    }

    pub fn poly(&mut self, expr: &Expr) -> Result<Poly> {
        let poly = self.normal.poly(expr)?;
        self.learn(&poly)?;
        Ok(poly)
    }

    /// Finds the derivative of every generator in the polynomial, and of those in the derivatives.
    pub fn learn(&mut self, poly: &Poly) -> Result<()> {
        for &(var, exponent) in poly.monomials().flat_map(Monomial::factors) {
            if !self.rates.contains_key(&var) {
                self.rates.insert(var, None);
                let rate = self.find_rate(var)?;
                rate.iter().try_for_each(|rate| self.learn(rate))?;
                self.rates.insert(var, rate);
            }
            if exponent < 0 && (var == Var::Time || self.degree(var) > 0) {
                self.foreign = Some(self.normal.real(&Poly::var(var)).pow(-1));
            }
        }
        Ok(())
    }

    fn find_rate(&mut self, var: Var) -> Result<Option<Poly>> {
        let (Var::Atom(index) | Var::Angle(index)) = var else { return Ok((var == Var::Time).then(Poly::one)) };
        let expr = self.normal.expr(index).clone();
        if !expr.depends_on(&self.time) {
            return Ok(None);
        }
        let slope = self.normal.poly(&expr.differentiate(&self.time)?)?;
        let (rate, is_native) = if matches!(var, Var::Angle(_)) {
            let is_chirp = is_number_times_time(&slope, 1) && *self.chirp.get_or_insert(var) == var;
            (slope * Poly::term(Monomial::power(var, 1).shifted(Var::I, 1), ratio(1, TURN)), is_chirp)
        } else if let Some((argument, sign)) = self.normal.as_fresnel(index) {
            let angle = &argument * &argument * Poly::power(Var::RootPi, 2).scaled(ratio(sign, 2));
            (slope * self.normal.turn(&angle), is_number_times_time(&argument, 1))
        } else if matches!(expr.node(), Node::Bound(Binder::Integral(..), ..)) {
            (slope, false)
        } else {
            // Its derivatives might go on bringing new atoms for ever, and nothing will be asked of them.
            (Poly::zero(), false)
        };
        if !is_native {
            self.foreign = Some(expr);
        }
        Ok(Some(rate))
    }

    pub fn unsupported(&self, part: &Expr) -> Error {
        let x = &self.time;
        let mend = format!(
            "it takes polynomials in {x}, in sin and cos of multiples of one u*{x}^2, and in C and S of multiples of {x}"
        );
        Error::unsupported(format!("the integrator has no rule for {part} here"), mend)
    }

    /// An antiderivative without a constant term in this ring.
    pub fn integrate(&mut self, integrand: &Poly) -> Result<Poly> {
        match &self.foreign {
            Some(part) => Err(self.unsupported(part)),
            None => antiderivative(self, integrand),
        }
    }

    /// The value at time 0, from above.
    pub fn at_zero(&self, poly: &Poly) -> Poly {
        poly.filter(|term| term.exponent(Var::Time) == 0).substitute(|var, exponent| match var {
            _ if self.rate(var).is_none() => None,
            Var::Atom(index) => {
                let tail = |(_, sign)| (Poly::one() + Poly::var(Var::I).scaled(sign)).scaled(ratio(-1, 2));
                // The only other atoms that vary are integrals from 0.
                Some(self.normal.as_fresnel(index).map_or(Poly::zero(), tail).pow(exponent.unsigned_abs()))
            }
            _ => Some(Poly::one()),
        })
    }

    fn chirp_of(&self, term: &Monomial) -> Option<(Var, i32)> {
        self.chirp.map(|chirp| (chirp, term.exponent(chirp))).filter(|&(_, steps)| steps != 0)
    }
}

impl Ring for FresnelRing {
    fn rate(&self, var: Var) -> Option<&Poly> {
        self.rates.get(&var)?.as_ref()
    }

    fn degree(&self, var: Var) -> i32 {
        i32::from(matches!(var, Var::Atom(_)) && self.rate(var).is_some())
    }

    fn step(&self, term: &Monomial) -> Step {
        let power = term.exponent(Var::Time);
        let Some((chirp, steps)) = self.chirp_of(term) else {
            return Step::Add(Poly::term(term.clone().shifted(Var::Time, 1), ratio(1, power + 1)));
        };
        match self.rate(chirp).and_then(Poly::reciprocal).filter(|_| power > 0) {
            Some(per_rate) => Step::Add(Poly::term(term.clone().shifted(chirp, 1), ratio(1, steps)) * per_rate),
            None => Step::SetAside,
        }
    }

    /// ∫ exp(±i π c² x²/2) dx is H(c x)/c, or its conjugate.
    fn primitive(&mut self, term: &Monomial) -> Result<Poly> {
        let Some((chirp @ Var::Angle(index), steps)) = self.chirp_of(term) else { return Ok(Poly::zero()) };
        let (time, angle) = (Expr::symbol(&self.time), self.normal.expr(index).clone());
        let c = (angle.clone() * Expr::ratio(2 * steps.abs(), TURN) / (Expr::pi() * time.pow(2))).sqrt();
        let argument = self.normal.poly(&(c.clone() * time))?;
        if !is_number_times_time(&argument, 1) {
            return Err(self.unsupported(&angle));
        }
        let tail = self.normal.fresnel(&argument, steps.signum());
        self.learn(&tail)?;
        Ok(Poly::term(term.clone().shifted(chirp, -steps), 1) * tail * self.normal.poly(&c.pow(-1))?)
    }
}
