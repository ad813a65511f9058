//! The frequency equation's outer solution for given numbers: ω = x (1 + M) + Σ Uⱼ exp(i j θ)/x, with θ = x² (1 + M).
//!
//! M and the Uⱼ are series in 1/x and ln x. With δ = x d/dx and Rⱼ the harmonics of the forcing at θ + Σ Uⱼ exp(i j θ),
//!
//! ```text
//! (1 + δ) M = R₀,        (δ − 1) Uⱼ/x² + i j (2 + (2 + δ) M) Uⱼ = Rⱼ.
//! ```
//!
//! These give each order from the ones before, except for M's coefficient of 1/x: the constant that matching fixes.

use std::collections::BTreeMap;

use super::common::Complex;

/// The highest order.
pub const ORDERS: usize = 10;

/// The coefficient of lnᵠx / xᵖ, at p · `logs` + q.
#[derive(Clone, Debug)]
pub struct Series {
    pub logs: usize,
    pub terms: Vec<Complex>,
}

type Harmonics = BTreeMap<i32, Series>;

impl Series {
    fn zero(&self) -> Self {
        Self { logs: self.logs, terms: vec![Complex::ZERO; self.terms.len()] }
    }

    pub fn add(&mut self, other: &Self, factor: Complex) {
        self.terms.iter_mut().zip(&other.terms).for_each(|(own, &other)| *own += other * factor);
    }

    fn add_product(&mut self, a: &Self, b: &Self, factor: Complex) {
        for (at, &left) in a.terms.iter().enumerate().filter(|(_, left)| **left != Complex::ZERO) {
            // An order's logarithms never add up to `logs`, so nothing spills into the next power.
            let left = left * factor;
            self.terms[at..].iter_mut().zip(&b.terms).for_each(|(own, &right)| *own += left * right);
        }
    }

    /// The coefficient at `at` of (δ + plus) applied to the series.
    fn euler_at(&self, at: usize, plus: f64) -> Complex {
        let (p, q) = (at / self.logs, at % self.logs);
        let from_log = if q + 1 < self.logs { self.terms[at + 1] * (q + 1) as f64 } else { Complex::ZERO };
        self.terms[at] * (plus - p as f64) + from_log
    }

    /// (δ + plus) applied to the series.
    pub fn euler(&self, plus: f64) -> Self {
        Self { logs: self.logs, terms: (0..self.terms.len()).map(|at| self.euler_at(at, plus)).collect() }
    }

    fn at(&self, x: f64, log: f64) -> Complex {
        let in_logs = |terms: &[Complex]| terms.iter().rev().fold(Complex::ZERO, |sum, &term| sum * log + term);
        self.terms.chunks(self.logs).rev().fold(Complex::ZERO, |sum, terms| sum * x.recip() + in_logs(terms))
    }
}

/// All three are real functions, so the harmonics below 0 are the conjugates of those above.
fn add_product(sum: &mut Harmonics, a: &Harmonics, b: &Harmonics, factor: f64) {
    let highest = |own: &Harmonics| own.keys().next_back().copied().unwrap_or(0);
    let mut products: Vec<Option<Series>> = vec![None; (highest(a) + highest(b) + 1) as usize];
    for (j, left) in a {
        for (k, right) in b.range(-j..) {
            let product = products[(j + k) as usize].get_or_insert_with(|| left.zero());
            product.add_product(left, right, Complex::ONE * factor);
        }
    }
    for (j, mut product) in (0..).zip(products).filter_map(|(j, own)| Some((j, own?))) {
        for j in [j, -j].into_iter().take(if j > 0 { 2 } else { 1 }) {
            sum.entry(j).or_insert_with(|| product.zero()).add(&product, Complex::ONE);
            product.terms.iter_mut().for_each(|term| *term = term.conj());
        }
    }
}

/// The orders of M and of the Uⱼ.
#[derive(Clone, Debug, Default)]
pub struct Outer {
    pub mean: Vec<Series>,
    pub harmonics: Vec<Harmonics>,
}

impl Outer {
    /// Through 1/x^`powers`, and matched to the inner orders, which are `inner` at `x`.
    pub fn new(waves: &BTreeMap<i32, Complex>, powers: usize, x: f64, inner: &[f64]) -> Self {
        let logs = inner.len().div_ceil(2);
        let zero = Series { logs, terms: vec![Complex::ZERO; (powers + 1) * logs] };
        let jet = |j: usize| {
            let both = waves.iter().flat_map(|(&n, &z)| [(n, z), (-n, z.conj())]);
            let series = |(n, z): (i32, Complex)| {
                let mut series = zero.clone();
                series.terms[0] = (0..j).fold(z, |z, _| z * Complex::imaginary(n.into()));
                (n, series)
            };
            both.map(series).collect::<Harmonics>()
        };
        let mut outer = Self::default();
        // Order m of Uʲ/j!, at [m − 1][j − 1].
        let mut table: Vec<Vec<Harmonics>> = Vec::new();
        for (m, inner) in inner.iter().enumerate() {
            let mut force = if m == 0 { jet(0) } else { Harmonics::new() };
            if m > 0 {
                let mut row = vec![Harmonics::new(); m];
                row[0].clone_from(&outer.harmonics[m - 1]);
                for (j, power) in (1..).zip(&mut row) {
                    for i in (1..=m + 1 - j).filter(|_| j > 1) {
                        add_product(power, &table[i - 1][0], &table[m - i - 1][j - 2], 1.0 / j as f64);
                    }
                    add_product(&mut force, &jet(j), power, 1.0);
                }
                table.push(row);
            }
            outer.solve(force, &zero);
            outer.mean[m].terms[logs].re = inner - outer.expanded(x)[m];
        }
        outer
    }

    /// Adds the next order, with its constant left at zero.
    fn solve(&mut self, mut force: Harmonics, zero: &Series) {
        let (logs, steady) = (zero.logs, force.remove(&0).unwrap_or_else(|| zero.clone()));
        let mut mean = zero.clone();
        for at in (0..mean.terms.len()).rev() {
            let (p, q) = (at / logs, at % logs);
            mean.terms[at] = match p {
                1 if q == 0 => Complex::ZERO,
                1 => steady.terms[at - 1] * (1.0 / q as f64),
                _ => (steady.terms[at] + mean.euler_at(at, 1.0) * -1.0) * (1.0 / (1.0 - p as f64)),
            };
        }
        for (earlier, harmonics) in self.mean.iter().zip(self.harmonics.iter().rev()) {
            let speed = earlier.euler(2.0);
            for (&j, series) in harmonics {
                let own = force.entry(j).or_insert_with(|| zero.clone());
                own.add_product(&speed, series, Complex::imaginary(-f64::from(j)));
            }
        }
        for (&j, series) in &mut force {
            for at in 0..series.terms.len() {
                let lower = if at >= 2 * logs { series.euler_at(at - 2 * logs, -1.0) } else { Complex::ZERO };
                series.terms[at] = (series.terms[at] + lower * -1.0) * Complex::imaginary(-0.5 / f64::from(j));
            }
        }
        self.mean.push(mean);
        self.harmonics.push(force);
    }

    /// The solution expanded again in the amplitudes: the inner orders, at large x.
    pub fn expanded(&self, x: f64) -> [f64; ORDERS] {
        let (order, log) = (self.mean.len(), x.ln());
        let mut orders = [0.0; ORDERS];
        orders.iter_mut().zip(&self.mean).for_each(|(own, mean)| *own = x * mean.at(x, log).re);
        let mean = orders;
        for (k, harmonics) in self.harmonics.iter().enumerate() {
            for (&j, series) in harmonics.range(1..) {
                // The orders of P = exp(i j x Ω) obey m Pₘ = i j x Σ l Ωₗ Pₘ₋ₗ.
                let mut wave = [series.at(x, log) * Complex::cis(f64::from(j) * x * x) * (2.0 / x); ORDERS];
                for m in 1..order - k {
                    let sum = (1..=m).fold(Complex::ZERO, |sum, l| sum + wave[m - l] * (l as f64 * mean[l - 1]));
                    wave[m] = sum * Complex::imaginary(f64::from(j) * x / m as f64);
                }
                orders[k..order].iter_mut().zip(wave).for_each(|(own, wave)| *own += wave.re);
            }
        }
        orders
    }
}
