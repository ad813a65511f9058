//! The outer constants a₁, a₂ and a₃, exactly: the constant terms, at large x, of the inner solution's compact form.
//!
//! With rₖ = √(−i k) and the tails Gₖ = ∫ₓ^∞ Eᵏ dt of E = exp(i x²), so that Gₖ(0) = √π/(2rₖ):
//!
//! ```text
//! ∫₀^∞ Eᵃ G_b dx     = arctan(r_a/(r_b + r_{a+b}))/(r_a r_b)
//! ∫₀ˣ  E⁻ᵇ G_b dt    → (ln x + ln 2r_b + γ/2)/(2r_b²)
//! ∫₀^∞ Eᵃ G_b G_c dx = √π arctan(r_a/(r_b + r_c + r_{a+b+c}))/(2 r_a r_b r_c)
//! ```

use std::collections::HashMap;

use itertools::iproduct;

use super::logarithms::{Logarithms, quotient};
use super::series::{Truncated, Waves};
use crate::algebra::integrator::antiderivative;
use crate::algebra::number::ratio;
use crate::algebra::{Accumulator, Monomial, Poly, Var};
use crate::expr::normal::Normal;
use crate::system::Rules;
use crate::{Constant, Error, Expr, Result};

/// The highest order whose constant has a closed form.
pub const EXACT_ORDER: usize = 3;

/// The constants of orders 1 to `order`, or to 3 if that is less.
pub fn exact(rules: &'static Rules, normal: &mut Normal, waves: &Waves, order: usize) -> Result<Vec<Poly>> {
    let super::CompactSolution { ring, terms, .. } = super::compact(rules, order.min(EXACT_ORDER), false)?;
    let mut series = Truncated::large_x(waves, 0, EXACT_ORDER);
    let mut values = HashMap::new();
    for k in 1..=terms.len() as u32 {
        let power = series.jet(0).pow(k);
        let constant = power.substitute(|var, j| (var == Var::Wave).then(|| tail_at_zero(j)));
        let constant = constant - power.filter(|term| term.exponent(Var::Wave) == 0);
        // The highest moment stands alone, so only its constant counts.
        let rest = if k as usize == terms.len() { Poly::zero() } else { antiderivative(&mut series, &power)? };
        values.insert(Var::Moment(k), constant + rest);
        values.insert(Var::Jet(k - 1), series.jet(k as usize - 1));
    }
    for (m, named) in (0..).zip(&ring.named) {
        if named.integrand != Poly::var(Var::Jet(1)) * Poly::power(Var::Moment(1), 2) {
            return Err(Error::check_failed("an integral of the third order is not the one with a known constant"));
        }
        values.insert(Var::Named(m), named_constant(normal, waves)?);
    }
    let varies = |var| matches!(var, Var::Time | Var::Log | Var::Wave);
    let constant = |term: &Poly| {
        let expanded = term.substitute(|var, power| values.get(&var).map(|value| value.pow(power.unsigned_abs())));
        expanded.collect_by(varies).remove(&Monomial::one()).unwrap_or_else(Poly::zero)
    };
    let by_count: Vec<Poly> = terms.iter().map(constant).collect();
    // A product of m amplitudes is of order m and what their grades add.
    Ok((0..by_count.len()).map(|k| (0..=k).map(|m| by_count[m].part(Var::Grade, (k - m) as i32)).sum()).collect())
}

fn i() -> Poly {
    Poly::var(Var::I)
}

/// Gₖ(0) = √π/(2rₖ), for k ≠ 0.
fn tail_at_zero(k: i32) -> Poly {
    let root = Poly::root(2 * k.unsigned_abs()).scaled(ratio(1, 4 * k.abs()));
    root * Poly::var(Var::RootPi) * (Poly::one() + i().scaled(k.signum()))
}

/// A polynomial with the real part of the constant term of ∫₀ˣ f₁F₁² dt, where F₁ = Σ z_b (G_b(0) − G_b).
fn named_constant(normal: &mut Normal, waves: &Waves) -> Result<Poly> {
    let (mut sum, mut pairs) = (Accumulator::default(), HashMap::new());
    let logarithms = &mut Logarithms::default();
    let quarter_pi = Poly::power(Var::RootPi, 2).scaled(ratio(1, 4));
    // Negative a give the conjugates, and b and c play the same part.
    for (&a, z_a) in waves.range(1..) {
        for &b in waves.keys() {
            let angle = if a + b == 0 { logarithmic(normal, a) } else { arctan(normal, logarithms, a, &[b, a + b]) };
            pairs.insert(b, angle?);
        }
        for ((&b, z_b), (&c, z_c)) in iproduct!(waves, waves).filter(|(b, c)| b.0 <= c.0) {
            let angles = &quarter_pi - &pairs[&b] - (&pairs[&c] - &arctan(normal, logarithms, a, &[b, c, a + b + c])?);
            // √π/(2 r_a r_b r_c) is 4/π times the three tails at 0.
            let scale = tail_at_zero(a) * tail_at_zero(b) * tail_at_zero(c) * Poly::power(Var::RootPi, -2);
            let weight = (z_a * z_b * (z_c * &scale) * i()).scaled(a * if b == c { 8 } else { 16 });
            sum.add_product(&weight, &angles);
        }
    }
    Ok(sum.finish())
}

/// What stands in for the arctangent when b = −a: (r_a/r_b)(ln 2r_b + γ/2)/2, with r_a/r_b = −i.
fn logarithmic(normal: &mut Normal, a: i32) -> Result<Poly> {
    let real = normal.poly(&((Expr::from(4 * a).ln() + Constant::EulerGamma) / 2))?;
    let imaginary = Poly::power(Var::RootPi, 2).scaled(ratio(1, 4));
    Ok((real + i() * imaginary) * i().scaled(ratio(-1, 2)))
}

/// arctan(r_a / Σ rₖ) for a > 0, in real functions. Its argument is √a/(p + i q), and lies in the unit disc.
fn arctan(normal: &mut Normal, logarithms: &mut Logarithms, a: i32, others: &[i32]) -> Result<Poly> {
    let roots =
        |sign: i32| others.iter().filter(|&&k| k * sign > 0).map(|k| Poly::root(k.unsigned_abs())).sum::<Poly>();
    let (root, p, q) = (Poly::root(a.unsigned_abs()), roots(1), roots(-1));
    let (norm, twice) = (&p * &p + &q * &q, root.scaled(2));
    let real = logarithms.angle(normal, &(&twice * &p), &(&norm - &Poly::constant(a)))?;
    let (middle, offset) = (norm + Poly::constant(a), twice * q);
    let imaginary = logarithms.ln(normal, &quotient(&(&middle + &offset), &(middle - offset))?)?;
    Ok(real.scaled(ratio(1, 2)) - (imaginary * i()).scaled(ratio(1, 4)))
}
