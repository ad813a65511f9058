//! The ρₖ in closed form, for orders at which the driver's products take too long.
//!
//! With p = φ′, the first integral reads p = y + F(p), where F = Σ (−1)ᵏ Tₖ/k!. A constant added to F is as good as one
//! added to y, so φ = Σ Aᵣ Fʳ/r!, where Aᵣ is the r-th derivative of φ at a point where F vanishes. The Aᵣ hold no
//! moments: A₀ = y²/2 + Σ (−1)ⁿ Dⁿ⁻¹(g₀ⁿ)/n!, A₁ = y, and Aᵣ₊₁ = Aᵣ′/(1 − F′). So a ρₖ has no like terms to collect.

use dashu_ratio::RBig;
use rayon::prelude::*;

use super::compact::{Compact, d};
use super::{shift, weight};

use crate::algebra::integrator::Ring;
use crate::algebra::number::ratio;
use crate::algebra::{Monomial, Poly, Var};
use crate::system::Rules;

/// Up to this order, the terms come from the driver.
pub const DRIVER_ORDER: usize = 16;

/// Order n of Aᵣ, at `[r][n]`.
pub fn coefficients(rules: &'static Rules, order: usize) -> Vec<Vec<Poly>> {
    let ring = Compact::new(rules, order, false);
    let value = |n: usize| match n {
        0 => Poly::power(Var::Time, 2).scaled(ratio(1, 2)),
        _ => (1..n).fold(Poly::power(Var::Jet(0), n as i32), |own, _| d(&own)).scaled(-weight(n)),
    };
    let slope = |n: usize| if n == 0 { Poly::var(Var::Time) } else { Poly::zero() };

    let rates: Vec<Poly> = (1..order).map(|k| -ring.derivative(&shift(k))).collect();
    let mut reciprocal = vec![Poly::one()];
    (2..order).for_each(|_| reciprocal.push(Poly::convolved(&rates, &reciprocal, 1)));

    let mut all: Vec<Vec<Poly>> = vec![(0..=order).map(value).collect(), (0..order).map(slope).collect()];
    for r in 2..=order {
        let derivatives: Vec<Poly> = all[r - 1][..=order - r].par_iter().map(|own| ring.derivative(own)).collect();
        let orders = (0..derivatives.len()).into_par_iter().with_max_len(1);
        all.push(orders.map(|n| Poly::convolved(&reciprocal, &derivatives[..=n], 1)).collect());
    }
    all
}

/// The terms of Fʳ/r! through an order, each after its own order, sorted by monomial.
pub fn moments(r: usize, order: usize) -> Vec<(usize, Monomial, RBig)> {
    let mut terms = vec![(0, Monomial::one(), RBig::ONE)];
    for left in (0..r).rev() {
        let longer = terms.iter().flat_map(|(taken, term, coefficient)| {
            let lowest = if let Some(&(Var::Moment(k), _)) = term.factors().last() { k as usize } else { 1 };
            (lowest..=(order - taken) / (left + 1)).map(move |k| {
                let term = term.clone().shifted(Var::Moment(k as u32), 1);
                let repeats = term.exponent(Var::Moment(k as u32));
                (taken + k, term, -weight(k) * coefficient / RBig::from(repeats))
            })
        });
        terms = longer.collect();
    }
    terms.sort_unstable_by(|a, b| a.1.cmp(&b.1));
    terms
}

/// The ρₖ, multiplied out.
pub fn terms(rules: &'static Rules, order: usize) -> Vec<Poly> {
    let coefficients = coefficients(rules, order);
    let term = |k: usize| {
        let products = (0..=k).flat_map(|r| moments(r, k).into_iter().map(move |own| (r, own)));
        products.map(|(r, (taken, term, weight))| &Poly::term(term, weight) * &coefficients[r][k - taken]).sum()
    };
    (1..order + 1).into_par_iter().with_max_len(1).map(term).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_form_is_what_the_driver_derives() {
        let rules = crate::Equation::Phase.rules();
        let driven = super::super::driver::terms(&mut Compact::new(rules, 12, false), 12).unwrap();
        assert!(terms(rules, 12) == driven);
    }
}
