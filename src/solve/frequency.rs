//! The frequency equation's series for explicit modes, and their regrouping into the outer solution.

use super::driver::{self, Expansion, Powers, Products};
use super::series::{Truncated, Waves};
use crate::algebra::number::{pow, ratio, to_i32};
use crate::algebra::{Poly, Var};
use crate::expr::normal::Normal;
use crate::system::Forcing;
use crate::{Error, Result};

/// The harmonics of explicit modes, which are cosines.
pub fn waves(normal: &mut Normal, modes: &[Forcing]) -> Result<Waves> {
    let mut waves = Waves::new();
    for mode in modes {
        let n =
            mode.number.as_number().and_then(to_i32).ok_or_else(|| Error::check_failed("a mode is not explicit"))?;
        // A bracket in an amplitude stays one, instead of being multiplied out.
        let factors = mode.amplitude.factors().iter().map(|factor| match factor.split_power() {
            (base, power) if base.terms().len() > 1 => match to_i32(power) {
                Some(power) => Ok(normal.opaque(base).substitute(|var, _| Some(Poly::power(var, power)))),
                None => Ok(normal.opaque(factor)),
            },
            _ if factor.any(&|part| matches!(part.node(), crate::Node::Function(..))) => Ok(normal.opaque(factor)),
            _ => normal.poly(factor),
        });
        let half = factors.collect::<Result<Vec<_>>>()?.into_iter().fold(Poly::constant(ratio(1, 2)), |a, b| a * b);
        let (half, phase) = (half * Poly::power(Var::Grade, mode.grade as i32 - 1), normal.angle(&mode.phase)?);
        for sign in [1, -1] {
            let z = waves.entry(sign * n).or_insert_with(Poly::zero);
            *z = &*z + &(&half * &normal.turn(&phase.scaled(-sign)));
        }
    }
    Ok(waves)
}

/// Each order's Taylor series, through x^degree.
pub fn taylor(waves: &Waves, order: usize, degree: usize) -> Result<Vec<Poly>> {
    let terms = driver::terms(&mut Truncated::taylor(waves, degree), order)?;
    Ok(terms.iter().map(|term| term.filter(|term| term.exponent(Var::Time) <= degree as i32)).collect())
}

/// Each order's series for large positive x, through 1/x^depth.
pub fn large_x(waves: &Waves, order: usize, depth: usize) -> Result<Vec<Poly>> {
    let terms = driver::terms(&mut Truncated::large_x(waves, order, depth), order)?;
    Ok(terms.iter().map(|term| through(term, depth)).collect())
}

fn through(poly: &Poly, depth: usize) -> Poly {
    poly.filter(|term| term.exponent(Var::Time) >= -(depth as i32))
}

/// ω = Ω + Σ Aⱼ exp(i j x Ω), order by order.
pub struct Regrouped {
    /// The orders of Ω − x.
    pub mean: Vec<Poly>,
    /// The orders of Σ Aⱼ Waveʲ over positive j.
    pub amplitudes: Vec<Poly>,
}

/// Regroups the large-x series: Aⱼ is its j-th harmonic times exp(−i j (x Ω − x²)).
pub fn outer(waves: &Waves, order: usize, depth: usize) -> Result<Regrouped> {
    let mut ring = Truncated::large_x(waves, order, depth);
    let terms = driver::terms(&mut ring, order)?;
    let harmonics = |test: fn(i32) -> bool| -> Vec<Poly> {
        terms.iter().map(|term| term.filter(|term| test(term.exponent(Var::Wave)))).collect()
    };
    let (mean, oscillating) = (harmonics(|j| j == 0), harmonics(|j| j > 0));
    let mut drift = Powers::default();
    mean[..order - 1].iter().for_each(|term| drift.push(&ring, ring.displacement(term)));

    let amplitude = |k: usize| {
        let turned = |m: usize, power: i32| {
            let factor = |j: i32| Poly::power(Var::Wave, j).scaled(pow(&(-j).into(), power));
            oscillating[k - m - 1].substitute(|var, j| (var == Var::Wave).then(|| factor(j)))
                * Poly::var(Var::I).pow(power as u32)
        };
        let factors: Vec<_> =
            (1..k).flat_map(|m| (1..).zip(drift.at(m)).map(move |(power, drift)| (turned(m, power), drift))).collect();
        let pairs: Vec<_> = factors.iter().map(|(turned, drift)| (turned, *drift)).collect();
        let amplitude = through(&(&oscillating[k - 1] + &ring.dot(&pairs, order, 1)), depth);
        if amplitude.monomials().any(|term| term.exponent(Var::Time) >= 0) {
            return Err(Error::check_failed("a growing term did not cancel in the outer solution"));
        }
        Ok(amplitude)
    };
    let amplitudes = (1..=order).map(amplitude).collect::<Result<_>>()?;
    Ok(Regrouped { mean: mean.iter().map(|term| through(term, depth)).collect(), amplitudes })
}
