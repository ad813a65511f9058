//! Compact polynomials as they are, in jets and moments.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Setting;
use crate::Expr;
use crate::algebra::number::{pow, ratio};
use crate::algebra::{Monomial, Poly, Var};
use crate::system::Forcing;

/// Writes a polynomial, with `name` giving each generator: the jets alone first, then by rising degree in integrals.
pub fn write(poly: &Poly, name: impl Fn(Var) -> Expr) -> Expr {
    let key = |term: &Monomial| {
        let (integrals, rest) = term.split(|var| matches!(var, Var::Moment(_) | Var::Named(_)));
        let degree: i32 = integrals.factors().iter().map(|factor| factor.1).sum();
        let jets: Vec<_> = rest.factors().iter().rev().copied().collect();
        (
            term.factors().iter().any(|factor| matches!(factor.0, Var::Named(_))),
            degree,
            Reverse(term.exponent(Var::Time)),
            integrals,
            Reverse(jets),
        )
    };
    let mut powers = rustc_hash::FxHashMap::default();
    let terms = poly.terms().sorted_by_cached_key(|term| key(term.0)).map(|(term, coefficient)| {
        let factors = term
            .factors()
            .iter()
            .map(|&(var, count)| powers.entry((var, count)).or_insert_with(|| name(var).pow(count)).clone());
        Expr::product_of_unlike(coefficient, factors.collect())
    });
    Expr::sum_of_unlike(terms.collect())
}

impl Setting<'_> {
    /// gⱼ or fⱼ at the given argument.
    pub(super) fn jet(&self, j: usize, at: &Expr) -> Expr {
        // g is the integral of the forcing that vanishes at 0.
        let derivatives = j as i32 - self.system.equation.kind().first_jet as i32;
        let term = |mode: &Forcing| {
            let angle = mode.number.clone() * at.clone() - mode.phase.clone();
            let wave = if derivatives % 2 == 0 { angle.cos() } else { angle.sin() };
            let wave = if derivatives < 0 { (wave + mode.phase.clone().sin()).positive_first() } else { wave };
            let sign = pow(&ratio(-1, 1), (derivatives + 1).div_euclid(2));
            Expr::product([sign.into(), mode.number.pow(derivatives), mode.amplitude.clone(), wave])
        };
        self.system.sum_over_modes(self.modes.iter().map(term))
    }
}
