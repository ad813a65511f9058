//! The solution far from the resonance, to all orders in the amplitudes. With θ = y²/2 and v = 1/y²,
//!
//! ```text
//! φ − φ₀ = θ + Σ Pₘ(θ) vᵐ,    its slope = y + y Σ Qₘ vᵐ,    j = Σ Rₘ vᵐ/y,    ∫ j = L ln y + Σ Sₘ vᵐ.
//! ```
//!
//! The first integral gives each Pₘ from those before it, and its mean is whatever lets the next one be periodic.

use std::f64::consts::PI;

use super::common::Complex;
use super::lanes::Lanes;
use super::periodic::{Grid, Periodic};

/// The highest power of v.
pub const TERMS: usize = 10;
/// Beyond this y the oscillations are below the rounding of y²/2 and of y.
const FARTHEST: f64 = 1.5e8;

/// For each power of v from the zeroth, its harmonics in θ from the zeroth.
pub type Spectra = Vec<Vec<Complex>>;

/// A series in v with periodic coefficients, without the terms that do not count.
#[derive(Clone, Debug)]
pub struct Asymptotic {
    /// Each harmonic, with its coefficients from the highest power of v down.
    harmonics: Vec<(f64, Vec<[f64; 2]>)>,
}

impl Asymptotic {
    /// For use from `y` out, where terms below `least` are left off.
    pub fn new(spectra: &[Vec<Complex>], y: f64, least: f64) -> Self {
        let floors: Vec<f64> = (0..spectra.len() as i32).map(|m| least * (y * y).powi(m)).collect();
        let harmonic = |j: usize| {
            let last = (0..spectra.len()).rfind(|&m| spectra[m][j].re.abs().max(spectra[m][j].im.abs()) > floors[m])?;
            Some((j as f64, spectra[..=last].iter().rev().map(|own| [own[j].re, own[j].im]).collect()))
        };
        Self { harmonics: (0..spectra[0].len()).filter_map(harmonic).collect() }
    }

    pub fn at(&self, y: f64) -> f64 {
        self.on(Lanes::<1, false>([y])).0[0]
    }

    #[inline(always)]
    pub fn on<const L: usize, const FMA: bool>(&self, y: Lanes<L, FMA>) -> Lanes<L, FMA> {
        let square = y.choose(FARTHEST, y * y, Lanes::all(FARTHEST * FARTHEST));
        let (v, turns) = ((y * y).map(f64::recip), (square * (0.25 / PI)).fraction());
        let (first, mut sum) = (turns.cos_sin(), Lanes::all(0.0));
        let (mut last, mut wave) = (0.0, [Lanes::all(1.0), Lanes::all(0.0)]);
        for (j, coefficients) in &self.harmonics {
            if *j == last + 1.0 {
                wave = Lanes::times(wave, first);
            } else if *j > 0.0 {
                wave = turns.multiple(*j).cos_sin();
            }
            let [re, im] = v.horner(coefficients);
            (last, sum) = (*j, wave[0].mul_add(re, sum) - wave[1] * im);
        }
        sum
    }
}

/// What has no mean and this derivative, apart from the derivative's own mean.
fn undo_d(harmonics: impl Iterator<Item = Complex>) -> Vec<Complex> {
    harmonics.enumerate().map(|(j, z)| z * Complex::imaginary(if j == 0 { 0.0 } else { -1.0 / j as f64 })).collect()
}

fn add_product(sum: &mut [f64], a: &[f64], b: &[f64], factor: f64) {
    sum.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += a * b * factor);
}

/// The Sₘ and L that go with the Rₘ.
pub fn integrated(r: &Spectra) -> (Spectra, f64) {
    let mut s = vec![vec![Complex::ZERO; r[0].len()]];
    for (m, r) in r.iter().enumerate() {
        if m > 0 {
            s[m][0] = r[0] * (-0.5 / m as f64);
        }
        s.push(undo_d(r.iter().zip(&s[m]).map(|(&r, &s)| r + s * (2 * m) as f64)));
    }
    s.pop();
    (s, r[0][0].re)
}

pub struct Far {
    grid: Grid,
    /// The coefficient of vᵐ in δʲ/j!, at [m − 1][j − 1], where δ = Σ Pₘ vᵐ.
    powers: Vec<Vec<Vec<f64>>>,
    pub p: Spectra,
    pub q: Spectra,
}

impl Far {
    /// `highest` is the highest mode number of all the unknowns.
    pub fn new(g: &Periodic, highest: usize) -> Self {
        let grid = Grid::new((TERMS + 1) * highest);
        let (count, zero) = (grid.roots.len(), vec![Complex::ZERO; grid.roots.len() / 2]);
        let mut far = Self { grid, powers: Vec::new(), p: vec![zero.clone()], q: vec![zero] };
        let jets = far.jets(g);
        let (mut slopes, mut rate) = (vec![jets[0].clone()], jets[0].clone());
        for m in 1..=TERMS {
            let mut own = undo_d(far.grid.harmonics(&rate).into_iter());
            let mut row = vec![far.grid.samples(&own)];
            for j in 2..=m {
                let mut power = vec![0.0; count];
                (1..=m + 1 - j).for_each(|i| {
                    add_product(&mut power, &far.powers[i - 1][0], &far.powers[m - i - 1][j - 2], 1.0 / j as f64)
                });
                row.push(power);
            }
            far.powers.push(row);
            // Qₘ₊₁ − Pₘ is the coefficient of vᵐ in g(θ + δ) − δ′²/2.
            let mut rest = far.composed(&jets, m);
            slopes.iter().zip(slopes.iter().rev()).for_each(|(a, b)| add_product(&mut rest, a, b, -0.5));
            let mean = -rest.iter().sum::<f64>() / (count * (2 * m + 1)) as f64;
            own[0].re = mean;
            for (at, own) in far.powers[m - 1][0].iter_mut().enumerate() {
                *own += mean;
                rest[at] += jets[1][at] * mean + *own;
                rate[at] = rest[at] + (2 * m) as f64 * *own;
            }
            slopes.push(rest);
            let slope = |(j, (&own, &before)): (usize, (&Complex, &Complex))| {
                own * Complex::imaginary(j as f64) + before * (2.0 - 2.0 * m as f64)
            };
            far.q.push(own.iter().zip(&far.p[m - 1]).enumerate().map(slope).collect());
            far.p.push(own);
        }
        far
    }

    fn jets(&self, function: &Periodic) -> Vec<Vec<f64>> {
        let derivatives = std::iter::successors(Some(function.clone()), |own| Some(own.derivative()));
        derivatives.take(TERMS + 1).map(|own| self.grid.sample(&own)).collect()
    }

    /// The coefficient of vᵐ in a function of θ + δ, for m from 1.
    fn composed(&self, jets: &[Vec<f64>], m: usize) -> Vec<f64> {
        let mut sum = vec![0.0; jets[0].len()];
        jets[1..].iter().zip(&self.powers[m - 1]).for_each(|(jet, power)| add_product(&mut sum, jet, power, 1.0));
        sum
    }

    /// The Rₘ of a quantity that h drives.
    pub fn driven(&self, h: &Periodic) -> Spectra {
        let jets = self.jets(h);
        let mut r = vec![undo_d(self.grid.harmonics(&jets[0]).into_iter())];
        for m in 1..=TERMS {
            let (own, odd) = (self.grid.harmonics(&self.composed(&jets, m)), (2 * m - 1) as f64);
            r[m - 1][0] = own[0] * (-1.0 / odd);
            r.push(undo_d(own.iter().zip(&r[m - 1]).map(|(&own, &before)| own + before * odd)));
        }
        r
    }
}

/// The y from which the last two terms of a series are negligible beside `size`.
pub fn reach(spectra: &Spectra, size: f64) -> f64 {
    let from = |m: usize, share: f64| {
        let bound: f64 = spectra[m].iter().map(|z| z.re.abs() + z.im.abs()).sum();
        (bound / (share * size.clamp(f64::MIN_POSITIVE, 1.0))).powf(0.5 / m as f64)
    };
    from(TERMS, 3e-14).max(from(TERMS - 1, 1e-12))
}
