//! The jumps across a resonance without drift, for any incoming phase.
//!
//! The incoming phase enters only as exp(i j φ₀), so one set of harmonics serves them all. Near and past a strong
//! resonance the harmonics do not converge, and each phase has its own solution worked out.

use std::f64::consts::PI;

use super::common::{Complex, Error, check_finite};
use super::exact::Exact;
use super::passage::Branch;
use super::periodic::{Grid, Periodic, moments};
use super::system::{System, Units};

/// Up to this sum of amplitudes, the harmonics to all orders are tried.
const WEAK: f64 = 0.7;

/// For each unknown, the harmonics in φ₀ of the jump of its slope, or of itself if it has one prime.
type Kicks = Vec<Vec<Complex>>;

#[derive(Clone, Debug)]
pub struct Crossing {
    standard: System,
    units: Units,
    /// By order, or one for all orders; none if they do not converge.
    kicks: Vec<Kicks>,
    is_all: bool,
}

/// From the harmonics of an integrand in θ = y²/2 to those of its integral over all y.
fn over_the_chirp(harmonics: &[Complex], sign: f64) -> Vec<Complex> {
    let root = |j: usize| if j == 0 { 0.0 } else { sign * (PI / j as f64).sqrt() };
    harmonics.iter().enumerate().map(|(j, &z)| z * Complex { re: root(j), im: root(j) }).collect()
}

/// Twice the means of h exp(−i j (w + g)), until they are below rounding.
fn to_all_orders(forcings: &[Periodic]) -> Option<Kicks> {
    let (g, highest) = (forcings[0].integral(), forcings.iter().map(Periodic::highest).fold(1, usize::max));
    let mut reach = (16 * highest).max(31);
    while reach < 1 << 13 && forcings[0].size() < WEAK {
        let grid = Grid::new(reach);
        let first: Vec<Complex> =
            grid.sample(&g).iter().zip(&grid.roots).map(|(&g, &root)| (root * Complex::cis(g)).conj()).collect();
        let samples: Vec<(Vec<f64>, f64)> = forcings.iter().map(|own| (grid.sample(own), own.size())).collect();
        let (mut waves, mut kicks, mut quiet) = (first.clone(), vec![vec![Complex::ZERO]; forcings.len()], 0);
        for j in 1..first.len() / 2 {
            quiet += 1;
            for ((samples, size), kick) in samples.iter().zip(&mut kicks) {
                let mean = samples.iter().zip(&waves).fold(Complex::ZERO, |sum, (&h, &wave)| sum + wave * h)
                    * (2.0 / first.len() as f64);
                quiet = if mean.re.abs() + mean.im.abs() > 2e-15 * (j as f64).sqrt() * size { 0 } else { quiet };
                kick.push(mean);
            }
            if quiet > highest {
                return Some(kicks.iter().map(|own| over_the_chirp(own, 1.0)).collect());
            }
            waves.iter_mut().zip(&first).for_each(|(wave, &first)| *wave = *wave * first);
        }
        reach = first.len() - 1;
    }
    None
}

/// Σ Re(cⱼ exp(i j φ₀)), where `turn` is exp(i φ₀).
pub fn at_phase(harmonics: &[Complex], turn: Complex) -> f64 {
    harmonics.iter().rev().fold(Complex::ZERO, |sum, &own| sum * turn + own).re
}

impl Crossing {
    /// Through an order, or to all. The start and any drift play no part.
    pub fn new(system: &System, order: Option<usize>) -> Result<Self, Error> {
        let (standard, units) = system.standard()?;
        let forcings: Vec<Periodic> = standard.unknowns.iter().map(|own| Periodic::new(&own.modes, 0.0)).collect();
        let kicks: Vec<Kicks> = match order {
            None => to_all_orders(&forcings).into_iter().collect(),
            Some(order) => {
                let all: Vec<_> =
                    forcings.iter().map(|own| moments(&forcings[0].integral(), 0.0, own, order)).collect();
                (0..order)
                    .map(|k| {
                        all.iter().map(|own| over_the_chirp(&own[k], if k % 2 == 0 { 1.0 } else { -1.0 })).collect()
                    })
                    .collect()
            }
        };
        kicks.iter().flatten().flatten().try_for_each(|z| check_finite(&[z.re, z.im]))?;
        Ok(Self { standard, units, kicks, is_all: order.is_none() })
    }

    /// Adds the jumps of the state that are of the orders that `keep` passes, and gives the least of φ′² + φ″² on the
    /// way if the solution was worked out. All orders count as order 1. On a separatrix the jumps are NaN.
    pub fn add_jumps(&self, phase: f64, keep: impl Fn(usize) -> bool, out: &mut [f64]) -> Option<f64> {
        let (phase, count, mut slowest) = (phase * self.units.columns[0], self.standard.unknowns.len(), None);
        let turn = Complex::cis(phase);
        // A trajectory code calls this often, so the usual few kicks stay on the stack.
        let (total, mut few) = (self.kicks.len().max(1) * count, [0.0; 32]);
        let mut many = vec![0.0; if total > few.len() { total } else { 0 }];
        let kicks = few.get_mut(..total).unwrap_or(&mut many);
        kicks.iter_mut().zip(self.kicks.iter().flatten()).for_each(|(kick, own)| *kick = at_phase(own, turn));
        if self.kicks.is_empty() {
            let forcings: Vec<Periodic> =
                self.standard.unknowns.iter().map(|own| Periodic::new(&own.modes, phase)).collect();
            let exact = check_finite(&[phase]).and_then(|()| Exact::new(&forcings)).ok();
            let half = |at: usize, own: &Exact| if at == 0 { own.shift() } else { own.half_jump(at - 1) };
            (0..count).for_each(|at| kicks[at] = exact.as_ref().map_or(f64::NAN, |own| 2.0 * half(at, own)));
            slowest = Some(exact.map_or(0.0, |own| own.slowest));
        }
        let (order, kick) = (kicks.len() / count, |k: usize, at: usize| kicks[(k - 1) * count + at]);
        for (at, (column, own)) in self.standard.placed().enumerate() {
            let last = column + own.primes - 1;
            for k in (1..=order).rev().filter(|&k| keep(k)) {
                out[last] += kick(k, at) * self.units.columns[last];
                // The crossing is one kick at the turning point, which comes Δφ′/2 before the unforced one.
                let product = if self.is_all {
                    kick(1, at) * kick(1, 0)
                } else {
                    (1..k).map(|m| kick(m, at) * kick(k - m, 0)).sum()
                };
                out[column] += if own.primes == 2 { product / 2.0 * self.units.columns[column] } else { 0.0 };
            }
        }
        slowest
    }
}
