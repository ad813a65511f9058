//! The phase solution from its compact form: φ = y²/2 + Σ ρₖ(y, gⱼ, Tₖ), at y = |x| + √π σ.
//!
//! With E = exp(i y²/2), gⱼ is a sum over the modes' Eⁿ, and Tₖ is a sum of Eʲ W(√j y) over the harmonics of gᵏ. So one
//! sine and cosine, and one W for each harmonic, serve all the terms.

use std::f64::consts::PI;

use super::common::{Complex, Error, Mode, Scaled};
use super::lanes::{Evaluate, Lanes, SCRATCH};
use super::shift::exact_shift;
use super::tail::{Points, Tail};

/// Beyond this y the oscillations are below the rounding of y²/2 and of y.
const FARTHEST: f64 = 1.5e8;

/// A coefficient and its factors: 0 is y, 2j + 1 is gⱼ and 2k is Tₖ.
pub type Term<'a> = (f64, &'a [u8]);

/// The terms of one ρₖ, and those of its derivative.
pub type Order<'a> = [&'a [Term<'a>]; 2];

/// Which σ shifts the argument of each ρₖ in the phase solution of order N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shift {
    /// σ cut at order N − k. The default in print.
    Paper,
    /// σ through order N everywhere. The default for numbers.
    Common,
    /// The all-orders σ everywhere.
    Exact,
}

#[derive(Clone, Debug)]
struct Harmonic {
    j: f64,
    /// Whether the harmonic before it is j − 1.
    follows: bool,
    tail: Tail,
    /// What Eʲ adds to each gⱼ, and what Eʲ W adds to each Tₖ, by factor.
    jets: Vec<(usize, Complex)>,
    moments: Vec<(usize, Complex)>,
}

/// The orders that share one shift.
#[derive(Clone, Debug)]
struct Pass {
    shift: f64,
    order: usize,
    /// The value's, and the derivative's.
    terms: [Terms; 2],
}

/// Each term's coefficient and number of factors, and all the factors.
type Terms = (Vec<(f64, usize)>, Vec<u8>);

#[derive(Clone, Debug)]
pub struct Phase {
    rate: f64,
    sign: f64,
    sigma: f64,
    /// The coefficient of y².
    parabola: f64,
    /// Each gⱼ and Tₖ before any harmonic is added. Only g₀ has a constant.
    constants: Vec<f64>,
    harmonics: Vec<Harmonic>,
    moments_at_zero: Vec<f64>,
    passes: Vec<Pass>,
}

/// The harmonics of g¹ to g^order. Each list runs from −k·highest to k·highest.
fn powers(g: &[(i32, Complex)], highest: usize, order: usize) -> Vec<Vec<Complex>> {
    let mut powers = vec![vec![Complex::ONE]];
    for k in 0..order {
        let mut next = vec![Complex::ZERO; powers[k].len() + 2 * highest];
        for (at, &earlier) in powers[k].iter().enumerate().filter(|(_, value)| **value != Complex::ZERO) {
            g.iter().for_each(|&(n, wave)| next[at + (highest as i32 + n) as usize] += earlier * wave);
        }
        powers.push(next);
    }
    powers.split_off(1)
}

impl Phase {
    pub fn new(constant: f64, modes: &[Mode], shift: Shift, orders: &[Order]) -> Result<Self, Error> {
        let (scaled, order) = (Scaled::new(constant, modes)?, orders.len());
        let mut waves = scaled.waves();
        waves.iter_mut().for_each(|(&n, wave)| *wave = *wave * Complex::imaginary(-1.0 / f64::from(n)));
        let offset = -2.0 * waves.values().map(|wave| wave.re).sum::<f64>();
        let mut g = vec![(0, Complex::ONE * offset)];
        g.extend(waves.iter().flat_map(|(&n, &wave)| [(n, wave), (-n, wave.conj())]));
        let highest = waves.keys().next_back().map_or(0, |&n| n as usize);
        let powers = powers(&g, highest, order);

        let (mut harmonics, mut moments_at_zero) = (Vec::<Harmonic>::new(), vec![0.0; order]);
        for j in 1..=order * highest {
            let (size, mut derivative) = (j as f64, Complex::ONE * 2.0);
            let (mut jets, mut moments) = (Vec::new(), Vec::new());
            for (k, power) in (1..).zip(&powers) {
                jets.extend(waves.get(&(j as i32)).map(|&wave| (2 * k - 1, derivative * wave)));
                derivative = derivative * Complex::imaginary(size);
                if let Some(&harmonic) = power.get(k * highest + j).filter(|harmonic| **harmonic != Complex::ZERO) {
                    let weight = derivative * harmonic * size.sqrt().recip();
                    moments_at_zero[k - 1] += (weight.re - weight.im) * PI.sqrt() / 2.0;
                    moments.push((2 * k, weight));
                }
            }
            if !moments.is_empty() {
                let follows = harmonics.last().is_some_and(|last| last.j + 1.0 == size);
                harmonics.push(Harmonic { j: size, follows, tail: Tail::new(size), jets, moments });
            }
        }

        // √π σ through each order, from 0: order k adds −(−1)ᵏ Tₖ(0)/k!.
        let (mut shifts, mut weight) = (vec![0.0], -1.0);
        for (k, moment) in (1..).zip(&moments_at_zero) {
            weight /= -(k as f64);
            shifts.push(shifts[k - 1] + weight * moment);
        }
        let sigma = if shift == Shift::Exact { exact_shift(&scaled.modes)? * PI.sqrt() } else { shifts[order] };
        let constants = (0..2 * order).map(|at| if at == 0 { offset } else { 0.0 }).collect();
        let passes = match shift {
            Shift::Paper => (1..=order).map(|k| Pass::new(shifts[order - k], k, &orders[k - 1..k])).collect(),
            Shift::Common | Shift::Exact => vec![Pass::new(sigma, order, orders)],
        };
        let Scaled { rate, sign, .. } = scaled;
        Ok(Self { rate, sign, sigma, parabola: 0.5, constants, harmonics, moments_at_zero, passes })
    }

    /// The value becomes the sum of the ρₖ alone, which y²/2 would swamp.
    pub fn without_parabola(self) -> Self {
        Self { parabola: 0.0, ..self }
    }

    pub fn sigma(&self) -> f64 {
        self.sigma / PI.sqrt()
    }

    /// Fills in y, the gⱼ and the Tₖ.
    #[inline(always)]
    fn factors<const L: usize, const FMA: bool>(
        &self,
        time: Lanes<L, FMA>,
        &Pass { shift, order, .. }: &Pass,
        factors: &mut [Lanes<L, FMA>; SCRATCH],
    ) {
        let y = time + shift;
        let y = y.choose(FARTHEST, y, Lanes::all(FARTHEST));
        let size = y.map(f64::abs);
        let mut points = Points::new(size);
        let turns = (size * size * (0.25 / PI)).fraction();
        factors[0] = y;
        for (factor, &constant) in factors[1..].iter_mut().zip(&self.constants) {
            *factor = Lanes::all(constant);
        }
        // The terms cancel at large y only because they all come from this one rounded E.
        let first = turns.cos_sin();
        let mut wave = first;
        for harmonic in &self.harmonics {
            if harmonic.follows {
                wave = Lanes::times(wave, first);
            } else if harmonic.j > 1.0 {
                wave = turns.multiple(harmonic.j).cos_sin();
            }
            if harmonic.moments[0].0 > 2 * order {
                continue;
            }
            add_real_parts(factors, &harmonic.jets, wave);
            add_real_parts(factors, &harmonic.moments, Lanes::times(wave, harmonic.tail.at(&mut points)));
        }
        // A negative shift makes y negative near x = 0, by no more than itself. Tₖ − Tₖ(0) is odd.
        if points.range.0 <= -shift {
            for (k, &at_zero) in (1..).zip(&self.moments_at_zero) {
                factors[2 * k] = y.choose(0.0, Lanes::all(2.0 * at_zero) - factors[2 * k], factors[2 * k]);
            }
        }
    }
}

#[inline(always)]
fn add_real_parts<const L: usize, const FMA: bool>(
    factors: &mut [Lanes<L, FMA>; SCRATCH],
    weights: &[(usize, Complex)],
    [re, im]: [Lanes<L, FMA>; 2],
) {
    for &(at, weight) in weights {
        factors[at] = re.mul_add(Lanes::all(weight.re), im.mul_add(Lanes::all(-weight.im), factors[at]));
    }
}

impl Pass {
    fn new(shift: f64, order: usize, orders: &[Order]) -> Self {
        // The smallest terms come first, so that they are not lost.
        let flattened = |part: usize| {
            let terms = || orders.iter().rev().flat_map(move |order| order[part]);
            (terms().map(|term| (term.0, term.1.len())).collect(), terms().flat_map(|term| term.1).copied().collect())
        };
        Self { shift, order, terms: [flattened(0), flattened(1)] }
    }
}

impl Evaluate for Phase {
    #[inline(always)]
    fn on<const L: usize, const FMA: bool>(
        &self,
        x: Lanes<L, FMA>,
        derivative: bool,
        factors: &mut [Lanes<L, FMA>; SCRATCH],
    ) -> Lanes<L, FMA> {
        let time = x.map(f64::abs) * self.rate;
        let mut sum = Lanes::all(0.0);
        for pass in &self.passes {
            self.factors(time, pass, factors);
            let (terms, all) = &pass.terms[usize::from(derivative)];
            let mut unused = &all[..];
            for &(coefficient, count) in terms {
                let own;
                (own, unused) = unused.split_at(count);
                let mut product = factors[usize::from(own[0])];
                for &factor in &own[1..] {
                    product = product * factors[usize::from(factor)];
                }
                sum = product.mul_add(Lanes::all(coefficient), sum);
            }
        }
        let y = time + self.sigma;
        if derivative {
            let scale = self.sign * self.rate;
            (y + sum) * x.choose(0.0, Lanes::all(-scale), Lanes::all(scale))
        } else {
            y.mul_add(y * self.parabola, sum) * self.sign
        }
    }
}
