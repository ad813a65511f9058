//! The outer constants beyond the third, as polynomials in the amplitudes with numeric coefficients.
//!
//! The order-by-order equations are integrated on a grid, with one function for each product of amplitudes and phase
//! factors. Where the grid ends, the large-x series must agree, and that fixes its constant.

use std::collections::BTreeMap;

use dashu_int::ops::Gcd;
use num_complex::Complex64;

use super::driver::{self, Expansion, Orders, Products};
use crate::Result;
use crate::algebra::number::to_f64;
use crate::algebra::{Monomial, Poly, Var};
use crate::expr::normal::Normal;
use crate::kernel::{NODES, Panel};
use crate::solve::series::Waves;

/// Through this power of 1/x the series is good to rounding at both ends of the grid.
pub const DEPTH: usize = 27;
/// Two runs, which share no node. Rounding grows with x, so they end as early as the series allows. For each:
/// where the grid ends for mode 1, and the most phase that one panel spans.
const RUNS: [(f64, f64); 2] = [(7.5, 2.0), (8.0, 1.0)];
const PANELS_AT_ONCE: usize = 16;

/// The coefficient of each product of symbols.
type Numeric = BTreeMap<Monomial, Complex64>;

/// A coefficient, and a bound on its error.
pub type Measured = BTreeMap<Monomial, (Complex64, f64)>;

/// The constants of orders 1 to `order`.
pub fn constants(normal: &Normal, waves: &Waves, order: usize) -> Result<Vec<Measured>> {
    let series = super::frequency::large_x(waves, order, DEPTH)?;
    let series: Vec<_> = series.iter().map(|term| by_series_factor(normal, term)).collect();
    let waves: Vec<(f64, Numeric)> = waves.iter().map(|(&n, z)| (n.into(), numeric(normal, z))).collect();
    let (first, second) = rayon::join(|| run(&waves, &series, RUNS[0]), || run(&waves, &series, RUNS[1]));
    let compare = |(first, second): (Numeric, Numeric)| {
        let differences =
            first.iter().map(|(term, value)| (value - second.get(term).copied().unwrap_or_default()).norm());
        let largest = first.values().map(|value| value.norm()).fold(0.0, f64::max);
        // One difference can be small by chance, so each coefficient also takes a share of the worst.
        let floor = 1e-14 * largest + 0.1 * differences.clone().fold(0.0, f64::max);
        first.iter().zip(differences).map(|((term, &value), gap)| (term.clone(), (value, 4.0 * gap + floor))).collect()
    };
    Ok(first?.into_iter().zip(second?).map(compare).collect())
}

/// How many grid points the two runs have between them, at most.
pub fn grid_points(numbers: &[i32], order: usize) -> f64 {
    let numbers: Vec<f64> = numbers.iter().map(|&n| n.into()).collect();
    RUNS.iter().map(|&run| (layout(&numbers, order, run).1 * NODES) as f64).sum()
}

/// The width and number of the panels. The width is a power of two, so that the squares of their ends are exact.
fn layout(numbers: &[f64], order: usize, (reach, span): (f64, f64)) -> (f64, usize) {
    let slowest = numbers.iter().fold(0, |common: u32, n| common.gcd(n.abs() as u32));
    let fastest = order as f64 * numbers.iter().copied().fold(1.0, f64::max);
    let end = reach / f64::from(slowest).sqrt();
    let width = (span / (fastest * end)).log2().floor().exp2();
    (width, ((end / width) as usize).div_ceil(PANELS_AT_ONCE) * PANELS_AT_ONCE)
}

fn numeric(normal: &Normal, poly: &Poly) -> Numeric {
    let (mut sum, mut known) = (Numeric::new(), rustc_hash::FxHashMap::default());
    for (term, coefficient) in poly.terms() {
        let (mut symbols, mut value) = (Monomial::one(), Complex64::from(to_f64(&coefficient)));
        for &(var, exponent) in term.factors() {
            match *known.entry((var, exponent)).or_insert_with(|| normal.numeric(var, exponent)) {
                Some(factor) => value *= factor,
                None => symbols = symbols.shifted(var, exponent),
            }
        }
        *sum.entry(symbols).or_default() += value;
    }
    sum
}

/// For each product of constants, the coefficient of each xᵖ lnᵠx Waveʲ.
type Split = Vec<(Monomial, Vec<(Monomial, Numeric)>)>;

fn by_series_factor(normal: &Normal, poly: &Poly) -> Split {
    let in_x = |poly: Poly| {
        let parts = poly.collect_by(|var| matches!(var, Var::Time | Var::Log | Var::Wave));
        parts.into_iter().map(|(factor, coefficient)| (factor, numeric(normal, &coefficient))).collect()
    };
    poly.collect_by(|var| matches!(var, Var::Constant(_))).into_iter().map(|(key, poly)| (key, in_x(poly))).collect()
}

fn product(a: &Numeric, b: &Numeric) -> Numeric {
    let mut product = Numeric::new();
    for ((left, x), (right, y)) in itertools::iproduct!(a, b) {
        *product.entry(left.times(right).0).or_default() += x * y;
    }
    product
}

fn run(waves: &[(f64, Numeric)], series: &[Split], settings: (f64, f64)) -> Result<Vec<Numeric>> {
    let order = series.len();
    let (width, panels) = layout(&waves.iter().map(|wave| wave.0).collect::<Vec<_>>(), order, settings);
    let mut grid = Panels { waves, panel: Panel::new(), width, first: 0, ends: vec![BTreeMap::new(); order] };
    while grid.first < panels {
        driver::orders(&mut grid, order)?;
        grid.first += PANELS_AT_ONCE;
    }
    let x = width * panels as f64;
    let mut constants: Vec<Numeric> = Vec::new();
    for (ends, series) in grid.ends.iter().zip(series) {
        let mut constant: Numeric = ends.iter().map(|(term, end)| (term.clone(), end.value + end.lost)).collect();
        let own = Monomial::power(Var::Constant(constants.len() as u32 + 1), 1);
        for (earlier, parts) in series.iter().filter(|(earlier, _)| *earlier != own) {
            let mut value = Numeric::new();
            for (factor, coefficient) in parts {
                let size = x.powi(factor.exponent(Var::Time)) * x.ln().powi(factor.exponent(Var::Log));
                let factor = Complex64::from_polar(size, f64::from(factor.exponent(Var::Wave)) * x * x);
                coefficient.iter().for_each(|(term, c)| *value.entry(term.clone()).or_default() += c * factor);
            }
            for (k, earlier_constant) in (1..).zip(&constants) {
                value =
                    (0..earlier.exponent(Var::Constant(k))).fold(value, |value, _| product(&value, earlier_constant));
            }
            value.into_iter().for_each(|(term, value)| *constant.entry(term).or_default() -= value);
        }
        constants.push(constant);
    }
    Ok(constants)
}

/// A running sum that keeps what rounding takes from it.
#[derive(Clone, Copy, Default)]
struct Compensated {
    value: Complex64,
    lost: Complex64,
}

impl Compensated {
    fn add(&mut self, term: Complex64) {
        let (term, before) = (term + self.lost, self.value);
        self.value += term;
        self.lost = term - (self.value - before);
    }
}

/// The equation on a run of panels.
struct Panels<'a> {
    waves: &'a [(f64, Numeric)],
    panel: Panel,
    width: f64,
    first: usize,
    /// Each order's value where the panels so far end.
    ends: Vec<BTreeMap<Monomial, Compensated>>,
}

impl Panels<'_> {
    /// Each node, as the start of its panel and the distance from there.
    fn nodes(&self) -> impl Iterator<Item = (f64, f64)> {
        let starts = (self.first..self.first + PANELS_AT_ONCE).map(|panel| panel as f64 * self.width);
        starts.flat_map(|start| self.panel.nodes.map(|node| (start, node * self.width)))
    }

    fn jet(&self, j: usize, order: i32) -> Sampled {
        let mut sum = Sampled::new();
        for (n, z) in self.waves {
            let wave =
                |(start, step)| Complex64::cis(n * start * start) * Complex64::cis(n * step * (2.0 * start + step));
            let wave: Vec<Complex64> = self.nodes().map(wave).collect();
            for (term, z) in z.iter().filter(|(term, _)| term.exponent(Var::Grade) == order - 1) {
                let factor = z * Complex64::new(0.0, *n).powi(j as i32);
                let total = sum.entry(term.clone().shifted(Var::Grade, 1 - order)).or_insert_with(zeros);
                total.iter_mut().zip(&wave).for_each(|(total, wave)| *total += factor * wave);
            }
        }
        sum
    }
}

/// Each product of symbols, with its coefficient at the nodes.
type Sampled = BTreeMap<Monomial, Vec<Complex64>>;

fn zeros() -> Vec<Complex64> {
    vec![Complex64::ZERO; PANELS_AT_ONCE * NODES]
}

impl Products for Panels<'_> {
    type Term = Sampled;

    fn one(&self) -> Sampled {
        [(Monomial::one(), vec![Complex64::ONE; PANELS_AT_ONCE * NODES])].into()
    }

    fn dot(&self, pairs: &[(&Self::Term, &Self::Term)], _: usize, divisor: usize) -> Self::Term {
        let mut sum = Self::Term::new();
        for ((left, a), (right, b)) in pairs.iter().flat_map(|&(a, b)| itertools::iproduct!(a, b)) {
            let total = sum.entry(left.times(right).0).or_insert_with(zeros);
            total.iter_mut().zip(a.iter().zip(b)).for_each(|(total, (a, b))| *total += a * b);
        }
        sum.values_mut().flatten().for_each(|value| *value /= divisor as f64);
        sum
    }
}

impl Expansion for Panels<'_> {
    fn jets(&self, _: usize, order: usize, count: usize, _: &Orders<Sampled>) -> Vec<Sampled> {
        let is_there =
            self.waves.iter().flat_map(|wave| wave.1.keys()).any(|term| term.exponent(Var::Grade) + 1 == order as i32);
        (0..count).filter(|_| is_there).map(|j| self.jet(j, order as i32)).collect()
    }

    fn integrate(&mut self, _: usize, force: &Self::Term, order: usize) -> Result<Self::Term> {
        let mut integral = force.clone();
        for (term, values) in &mut integral {
            let end = self.ends[order - 1].entry(term.clone()).or_default();
            for values in values.chunks_exact_mut(NODES) {
                let (re, re_total) = self.panel.integrate(&std::array::from_fn(|at| values[at].re));
                let (im, im_total) = self.panel.integrate(&std::array::from_fn(|at| values[at].im));
                for (at, value) in values.iter_mut().enumerate() {
                    *value = end.value + Complex64::new(re[at], im[at]) * self.width;
                }
                end.add(Complex64::new(re_total, im_total) * self.width);
            }
        }
        Ok(integral)
    }

    fn displacement(&self, term: &Self::Term) -> Self::Term {
        let times_x =
            |values: &[Complex64]| values.iter().zip(self.nodes()).map(|(value, x)| value * (x.0 + x.1)).collect();
        term.iter().map(|(term, values)| (term.clone(), times_x(values))).collect()
    }
}
