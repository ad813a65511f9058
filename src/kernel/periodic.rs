//! Periodic functions, as their harmonics and as samples.

use std::f64::consts::TAU;

use super::common::{Complex, Mode};
use super::lanes::Lanes;

/// Σ Re(z exp(i n w)), by rising n.
#[derive(Clone, Debug)]
pub struct Periodic(pub Vec<(u32, Complex)>);

impl Periodic {
    /// The modes as a function of the angle less `origin`.
    pub fn new(modes: &[Mode], origin: f64) -> Self {
        let mut waves = std::collections::BTreeMap::<u32, Complex>::new();
        // Reducing the origin first keeps a large one from being rounded again for each n.
        let origin = if origin.abs() > TAU { origin.sin().atan2(origin.cos()) } else { origin };
        for mode in modes.iter().filter(|mode| mode.amplitude != 0.0) {
            let wave = Complex::cis(f64::from(mode.n) * origin) * Complex::cis(-mode.phase);
            *waves.entry(mode.n).or_default() += wave * mode.amplitude;
        }
        Self(waves.into_iter().collect())
    }

    pub fn derivative(&self) -> Self {
        Self(self.0.iter().map(|&(n, z)| (n, z * Complex::imaginary(n.into()))).collect())
    }

    /// The integral without a mean.
    pub fn integral(&self) -> Self {
        Self(self.0.iter().map(|&(n, z)| (n, z * Complex::imaginary(-1.0 / f64::from(n)))).collect())
    }

    pub fn highest(&self) -> usize {
        self.0.last().map_or(0, |wave| wave.0 as usize)
    }

    /// A bound on the function's size.
    pub fn size(&self) -> f64 {
        self.0.iter().map(|wave| wave.1.norm()).sum()
    }

    pub fn at(&self, w: f64) -> f64 {
        self.0.iter().map(|&(n, z)| (z * Complex::cis(f64::from(n) * w)).re).sum()
    }

    /// At fractions of a turn.
    #[inline(always)]
    pub fn on<const L: usize>(&self, turns: Lanes<L, false>) -> Lanes<L, false> {
        let first = turns.cos_sin();
        let (mut last, mut wave, mut sum) = (1, first, Lanes::all(0.0));
        for &(n, z) in &self.0 {
            wave = match n - last {
                0 => wave,
                1 => Lanes::times(wave, first),
                _ => turns.multiple(n.into()).cos_sin(),
            };
            (last, sum) = (n, sum + wave[0] * z.re - wave[1] * z.im);
        }
        sum
    }
}

/// Evenly spaced angles, a power of two in number.
pub struct Grid {
    pub roots: Vec<Complex>,
}

impl Grid {
    /// One that tells harmonics apart up to `highest`.
    pub fn new(highest: usize) -> Self {
        let count = (2 * highest + 1).next_power_of_two().max(4);
        let quarter = (0..count / 4).map(|at| Complex::cis(TAU * at as f64 / count as f64));
        let mut roots: Vec<Complex> = quarter.collect();
        (0..3 * count / 4).for_each(|at| roots.push(roots[at] * Complex::imaginary(1.0)));
        Self { roots }
    }

    pub fn sample(&self, function: &Periodic) -> Vec<f64> {
        let mask = self.roots.len() - 1;
        (0..=mask)
            .map(|at| function.0.iter().map(|&(n, z)| (z * self.roots[(n as usize * at) & mask]).re).sum())
            .collect()
    }

    /// The cⱼ, from j = 0, for which the samples are Σ Re(cⱼ exp(i j w)).
    pub fn harmonics(&self, samples: &[f64]) -> Vec<Complex> {
        let (count, mut values) =
            (samples.len(), samples.iter().map(|&re| Complex { re, im: 0.0 }).collect::<Vec<_>>());
        self.transform(&mut values);
        values.truncate(count / 2);
        values.iter_mut().for_each(|value| *value = value.conj() * (2.0 / count as f64));
        values[0] = values[0] * 0.5;
        values
    }

    pub fn samples(&self, harmonics: &[Complex]) -> Vec<f64> {
        let mut values = harmonics.to_vec();
        values.resize(self.roots.len(), Complex::ZERO);
        self.transform(&mut values);
        values.iter().map(|value| value.re).collect()
    }

    /// Σₖ valueₖ exp(i j wₖ), by Cooley and Tukey.
    fn transform(&self, values: &mut [Complex]) {
        let count = values.len();
        for at in 0..count {
            let mirrored = at.reverse_bits() >> (usize::BITS - count.ilog2());
            if at < mirrored {
                values.swap(at, mirrored);
            }
        }
        for half in (0..count.ilog2()).map(|level| 1usize << level) {
            let stride = count >> half.ilog2() >> 1;
            for block in values.chunks_exact_mut(2 * half) {
                let (low, high) = block.split_at_mut(half);
                for (at, (low, high)) in low.iter_mut().zip(high).enumerate() {
                    let turned = *high * self.roots[at * stride];
                    (*low, *high) = (*low + turned, *low + turned * -1.0);
                }
            }
        }
    }
}

/// For k from 1 to `order`, the cⱼ from j = 0 for which Dᵏ⁻¹(gᵏ⁻¹ h)/(k − 1)! is Σ Re(cⱼ exp(i j w)). `offset` is
/// added to g.
pub fn moments(g: &Periodic, offset: f64, h: &Periodic, order: usize) -> Vec<Vec<Complex>> {
    let both = |own: &Periodic| -> Vec<(isize, Complex)> {
        own.0.iter().flat_map(|&(n, z)| [(n as isize, z * 0.5), (-(n as isize), z.conj() * 0.5)]).collect()
    };
    let (mut factor, mut product, mut all) = (both(h), vec![Complex::ONE], Vec::new());
    for k in 0..order {
        let reach = if k == 0 { h.highest() } else { g.highest() };
        let mut next = vec![Complex::ZERO; product.len() + 2 * reach];
        for (at, &earlier) in product.iter().enumerate().filter(|(_, value)| **value != Complex::ZERO) {
            factor.iter().for_each(|&(n, z)| next[(at + reach).wrapping_add_signed(n)] += earlier * z);
        }
        (product, factor) = (next, [both(g), vec![(0, Complex::ONE * offset)]].concat());
        let derived =
            |(j, &z): (usize, &Complex)| (1..=k).fold(z * 2.0, |z, m| z * Complex::imaginary(j as f64 / m as f64));
        all.push(product[product.len() / 2..].iter().enumerate().map(derived).collect());
    }
    all
}
