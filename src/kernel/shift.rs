//! The all-orders shift, and whether it exists.
//!
//! The first integral gives the time as ∫ dφ/√(2(φ + g(φ))). Adding up its periods gives σ as minus the mean over w
//! of Hurwitz's ζ(½, (w + g(w))/2π). That equals the sum over Bⱼ, and unlike it stays quick near a strong resonance.

use std::f64::consts::{PI, TAU};

use super::common::{Error, Mode};

/// Whether 1 + Σ amplitude · cos(n w − phase) reaches zero.
pub fn is_strong(modes: &[Mode]) -> bool {
    const ZERO: f64 = 1e-14;
    if modes.iter().map(|mode| mode.amplitude.abs()).sum::<f64>() < 1.0 - ZERO {
        return false;
    }
    let force = |w: f64| {
        1.0 + modes.iter().map(|mode| mode.amplitude * (f64::from(mode.n) * w - mode.phase).cos()).sum::<f64>()
    };
    let count = 16 * modes.iter().map(|mode| mode.n as usize).max().unwrap_or(1);
    let step = TAU / count as f64;
    let samples: Vec<f64> = (0..count + 2).map(|at| force(at as f64 * step)).collect();
    let lowest_near = |at: usize| {
        let (mut from, mut to) = (at as f64 * step, (at + 2) as f64 * step);
        for _ in 0..50 {
            let (left, right) = ((2.0 * from + to) / 3.0, (from + 2.0 * to) / 3.0);
            (from, to) = if force(left) < force(right) { (from, right) } else { (left, to) };
        }
        force(from)
    };
    let dips = |at: usize| samples[at + 1] <= samples[at].min(samples[at + 2]) && lowest_near(at) <= ZERO;
    samples.iter().any(|&sample| sample <= ZERO) || (0..count).any(dips)
}

/// ζ(½, s + change) − ζ(½, s) by Euler and Maclaurin, with each difference taken without cancellation.
fn zeta_change(s: f64, change: f64) -> f64 {
    const TERMS: f64 = 12.0;
    const BERNOULLI: [f64; 6] = [1.0 / 6.0, -1.0 / 30.0, 1.0 / 42.0, -1.0 / 30.0, 5.0 / 66.0, -691.0 / 2730.0];
    let difference = |from: f64, power: f64| (from + s).powf(power) * (power * (change / (from + s)).ln_1p()).exp_m1();
    let mut sum: f64 = (0..TERMS as u32).map(|m| difference(m.into(), -0.5)).sum();
    sum += 0.5 * difference(TERMS, -0.5) - 2.0 * difference(TERMS, 0.5);
    let (mut weight, mut k) = (0.25, 2.0);
    for bernoulli in BERNOULLI {
        sum += bernoulli * weight * difference(TERMS, 0.5 - k);
        weight *= (k - 0.5) * (k + 0.5) / ((k + 1.0) * (k + 2.0));
        k += 2.0;
    }
    sum
}

/// σ to all orders, for the standard equation.
pub fn exact_shift(modes: &[Mode]) -> Result<f64, Error> {
    if is_strong(modes) {
        return Err(Error::StrongResonance);
    }
    // The tanh-sinh substitution removes the 1/√w at the start of the period.
    let integrand = |t: f64| {
        let growth = (PI * t.sinh()).exp();
        let s = growth / (1.0 + growth);
        let g = |mode: &Mode| {
            let (n, half) = (f64::from(mode.n), f64::from(mode.n) * PI * s);
            2.0 * mode.amplitude / n * half.sin() * (half - mode.phase).cos()
        };
        -zeta_change(s, modes.iter().map(g).sum::<f64>() / TAU) * PI * t.cosh() * s / (1.0 + growth)
    };
    const REACH: f64 = 4.5;
    let highest = modes.iter().map(|mode| mode.n).max().unwrap_or(1);
    let (mut count, mut mean) = (1u32, integrand(0.0));
    while count < 1 << 20 {
        let midpoints = (0..count).map(|at| (f64::from(at) + 0.5) * REACH / f64::from(count));
        let midpoints = midpoints.map(|t| integrand(t) + integrand(-t)).sum::<f64>() / f64::from(count);
        let gap = (midpoints - mean).abs();
        (count, mean) = (2 * count, (mean + midpoints) / 2.0);
        if count >= 64 * highest && gap * REACH < 2e-14 {
            return Ok(mean * REACH);
        }
    }
    Err(Error::NotConverged)
}
