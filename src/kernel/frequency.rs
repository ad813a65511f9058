//! The frequency solution: the inner orders from a table, and the outer solution matched to its end.
//!
//! Some inner integrals have no closed form, and their Taylor series cancel badly, so the table is made by
//! integrating the order-by-order equations.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::common::{Complex, Error, Mode, Scaled};
use super::lanes::{Evaluate, Lanes, SCRATCH};
use super::outer::{ORDERS, Outer, Series};
use super::panel::{NODES, Panel, Samples, interpolate};

/// The earliest switch to the outer solution, and the step between the places tried.
const SWITCH: (f64, f64) = (4.0, 0.5);
/// The table ends here, where a series through this power of 1/x is good to about 1e-12.
const MATCH: (f64, usize) = (7.0, 20);

/// Which of the frequency equation's solutions to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Region {
    /// Both in print; for numbers, whichever is better at each point.
    #[default]
    Auto,
    /// The series for κ|x| ≪ 1.
    Inner,
    /// The solution for |x| ≫ 1.
    Outer,
}

/// For each power of ln x from the highest, the coefficients in 1/x from the highest.
type Horner = Vec<Vec<[f64; 2]>>;

#[derive(Clone, Debug)]
pub struct Frequency {
    /// What x, the value and the derivative are multiplied by.
    scales: [f64; 3],
    /// The root of the factor that the mode numbers share.
    root: f64,
    switch: f64,
    waves: BTreeMap<i32, Complex>,
    /// For each panel, the Chebyshev series of ω/x − 1 and of ω′ − 1.
    table: Vec<[Samples; 2]>,
    orders: Outer,
    /// M and (1 + δ) M, through the depth asked for.
    mean: [Horner; 2],
    /// Each j > 0, with Uⱼ and (δ − 1) Uⱼ.
    harmonics: Vec<(f64, [Horner; 2])>,
}

/// The forcing's derivatives at w, each over its factorial.
fn jets(waves: &BTreeMap<i32, Complex>, w: f64, order: usize) -> [f64; ORDERS] {
    let (mut jets, first) = ([0.0; ORDERS], Complex::cis(w));
    let (mut last, mut wave) = (0, Complex::ONE);
    for (&n, &z) in waves {
        (last, wave) = (n, if n == last + 1 { wave * first } else { Complex::cis(f64::from(n) * w) });
        let mut term = z * wave * 2.0;
        for (j, jet) in (1..).zip(&mut jets[..order]) {
            *jet += term.re;
            term = term * Complex::imaginary(f64::from(n) / f64::from(j));
        }
    }
    jets
}

/// The next order of the forcing, where the orders before it are `earlier`.
fn force(jets: &[f64; ORDERS], x: f64, earlier: &[f64]) -> f64 {
    let (order, mut series) = (earlier.len(), [0.0; ORDERS]);
    for j in (0..=order).rev() {
        for m in (1..=order - j).rev() {
            series[m] = x * (1..=m).map(|l| earlier[l - 1] * series[m - l]).sum::<f64>();
        }
        series[0] = jets[j];
    }
    series[order]
}

/// The same at many places. With many modes, it pays to sum them over one period only, and to interpolate there.
fn many_jets(waves: &BTreeMap<i32, Complex>, order: usize) -> impl Fn(f64) -> [f64; ORDERS] + '_ {
    let count = if waves.len() > 16 { 3 * waves.keys().next_back().copied().unwrap_or(1) } else { 0 };
    let (panel, width) = (Panel::new(), TAU / f64::from(count));
    let series = |start: i32| -> Vec<Samples> {
        let jets = panel.nodes.map(|node| jets(waves, (f64::from(start) + node) * width, order));
        (0..order).map(|j| panel.coefficients(&jets.map(|own| own[j]))).collect()
    };
    let period: Vec<Vec<Samples>> = (0..count).map(series).collect();
    move |w| {
        if period.is_empty() {
            return jets(waves, w, order);
        }
        let series = &period[(w / width) as usize % period.len()];
        from_fn(|j| series.get(j).map_or(0.0, |own| interpolate(own, (w / width).fract())))
    }
}

fn gcd(a: i32, b: i32) -> i32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The table, and each order's value at its end.
fn tabulate(waves: &BTreeMap<i32, Complex>, order: usize) -> (Vec<[Samples; 2]>, [f64; ORDERS]) {
    let fastest = order as f64 * waves.keys().next_back().map_or(1.0, |&n| n.into());
    let count = (fastest * MATCH.0 * MATCH.0 / 2.0).ceil();
    let (panel, width, mut ends) = (Panel::new(), MATCH.0 / count, [0.0; ORDERS]);
    let jets = many_jets(waves, order);
    let table = (0..count as u32).map(|start| {
        let x = panel.nodes.map(|node| (f64::from(start) + node) * width);
        let jets = x.map(|x| jets(x * x));
        let (mut values, mut slopes) = ([[0.0; ORDERS]; NODES], [0.0; NODES]);
        for k in 0..order {
            let forces = from_fn(|at| force(&jets[at], x[at], &values[at][..k]));
            let (integrals, total) = panel.integrate(&forces);
            for at in 0..NODES {
                values[at][k] = ends[k] + width * integrals[at];
                slopes[at] += forces[at];
            }
            ends[k] += width * total;
        }
        [panel.coefficients(&from_fn(|at| values[at].iter().sum::<f64>() / x[at])), panel.coefficients(&slopes)]
    });
    (table.collect(), ends)
}

/// The sum of the orders through 1/x^(count − 1), and (δ + plus) applied to that.
fn summed<'a>(orders: impl Iterator<Item = &'a Series>, logs: usize, count: usize, plus: f64) -> [Horner; 2] {
    let mut sum = Series { logs, terms: vec![Complex::ZERO; count * logs] };
    orders.for_each(|series| sum.add(series, Complex::ONE));
    [sum.clone(), sum.euler(plus)].map(|series| {
        let of_log = |q: usize| {
            series.terms.iter().skip(q).step_by(logs).rev().map(|term| [term.re, term.im]).collect::<Vec<_>>()
        };
        (0..logs).rev().map(of_log).skip_while(|terms| terms.iter().all(|term| *term == [0.0; 2])).collect()
    })
}

#[inline(always)]
fn evaluate<const L: usize, const FMA: bool>(
    series: &Horner,
    inverse: Lanes<L, FMA>,
    log: Lanes<L, FMA>,
) -> [Lanes<L, FMA>; 2] {
    let mut sum = [Lanes::all(0.0); 2];
    for coefficients in series {
        let [re, im] = inverse.horner(coefficients);
        sum = [sum[0].mul_add(log, re), sum[1].mul_add(log, im)];
    }
    sum
}

impl Frequency {
    pub fn new(constant: f64, modes: &[Mode], order: usize, depth: usize, region: Region) -> Result<Self, Error> {
        let scaled = Scaled::new(constant, modes)?;
        // A factor n that all the mode numbers share is one more change of scale, by √n.
        let waves = scaled.waves();
        let common = waves.keys().copied().fold(0, gcd);
        let waves: BTreeMap<_, _> = waves.into_iter().map(|(n, z)| (n / common, z)).collect();
        let root = f64::from(common.max(1)).sqrt();

        let (table, ends) = tabulate(&waves, order);
        let orders = Outer::new(&waves, MATCH.1.max(depth + 1), MATCH.0, &ends[..order]);
        let logs = orders.mean[0].logs;
        let numbers = orders.harmonics[order - 1].range(1..).map(|(&j, _)| j);
        let harmonic =
            |j: i32| (j.into(), summed(orders.harmonics.iter().filter_map(|order| order.get(&j)), logs, depth, -1.0));
        let mut solution = Self {
            scales: [scaled.rate * root, scaled.sign * scaled.rate / root, constant],
            switch: 0.0,
            mean: summed(orders.mean.iter(), logs, depth + 2, 1.0),
            harmonics: numbers.map(harmonic).collect(),
            root,
            waves,
            table,
            orders,
        };
        solution.switch = match region {
            Region::Auto => solution.best_switch(),
            Region::Inner => f64::INFINITY,
            Region::Outer => 0.0,
        };
        Ok(solution)
    }

    /// The inner error grows with x, and the error from the outer depth falls. So the switch moves out for as long
    /// as that brings the two solutions clearly closer, which it does at small amplitudes and high orders.
    fn best_switch(&self) -> f64 {
        let gap = |from: f64| {
            let x: Samples = from_fn(|at| from + SWITCH.1 * at as f64 / NODES as f64);
            let outer = self.outer(Lanes::<NODES, false>(x), false).0;
            x.iter().zip(outer).map(|(&x, outer)| (self.inner(x, false) - outer).abs()).fold(0.0, f64::max)
        };
        let mut switch = SWITCH.0;
        while switch + SWITCH.1 < MATCH.0 && gap(switch + SWITCH.1) < 0.7 * gap(switch) {
            switch += SWITCH.1;
        }
        switch
    }

    /// The standard equation's constant a: what Ω has besides its slope, its logarithms and its decaying terms.
    pub fn offset(&self) -> f64 {
        let in_logs = |order: &Series| {
            order.terms[order.logs..2 * order.logs].iter().rev().fold(0.0, |sum, term| sum * self.root.ln() + term.re)
        };
        self.orders.mean.iter().map(in_logs).sum::<f64>() / self.root
    }

    /// ω/x − 1 or ω′ − 1, for x ≥ 0.
    fn inner(&self, x: f64, derivative: bool) -> f64 {
        let position = x / MATCH.0 * self.table.len() as f64;
        if let Some(panel) = self.table.get(position as usize) {
            return interpolate(&panel[usize::from(derivative)], position.fract());
        }
        let (order, terms) = (self.orders.mean.len(), self.orders.expanded(x));
        if !derivative {
            return terms.iter().sum::<f64>() / x;
        }
        let jets = jets(&self.waves, x * x, order);
        (0..order).map(|k| force(&jets, x, &terms[..k])).sum()
    }

    /// The same from the outer solution.
    #[inline(always)]
    fn outer<const L: usize, const FMA: bool>(&self, x: Lanes<L, FMA>, derivative: bool) -> Lanes<L, FMA> {
        // Only the slope is left long before x² overflows.
        let x = x.choose(1e100, x, Lanes::all(1e100));
        let (inverse, log) = (x.map(f64::recip), if self.orders.mean.len() > 2 { x.map(f64::ln) } else { x });
        let mean = evaluate(&self.mean[0], inverse, log)[0];
        let turns = x * x * (mean + 1.0) * TAU.recip();
        let turns = turns.map(f64::abs).choose(2e15, turns.fraction(), Lanes::all(0.0));
        let slope = if derivative { evaluate(&self.mean[1], inverse, log)[0] } else { mean };

        let (first, speed) = (turns.cos_sin(), slope + mean + 2.0);
        let (mut last, mut wave) = (0.0, [Lanes::all(1.0), Lanes::all(0.0)]);
        let mut sum = Lanes::all(0.0);
        for (j, [series, changed]) in &self.harmonics {
            (last, wave) =
                (*j, if *j == last + 1.0 { Lanes::times(wave, first) } else { turns.multiple(*j).cos_sin() });
            let [re, im] = Lanes::times(wave, evaluate(series, inverse, log));
            sum = sum
                + if derivative {
                    Lanes::times(wave, evaluate(changed, inverse, log))[0] * inverse * inverse - speed * im * *j
                } else {
                    re * inverse * inverse
                };
        }
        sum.mul_add(Lanes::all(2.0), slope)
    }
}

impl Evaluate for Frequency {
    #[inline(always)]
    fn on<const L: usize, const FMA: bool>(
        &self,
        x: Lanes<L, FMA>,
        derivative: bool,
        _: &mut [Lanes<L, FMA>; SCRATCH],
    ) -> Lanes<L, FMA> {
        let time = x * self.scales[0];
        let size = time.map(f64::abs);
        let mut change =
            if size.0.iter().any(|&size| size >= self.switch) { self.outer(size, derivative) } else { size };
        for (change, &size) in change.0.iter_mut().zip(&size.0) {
            if size < self.switch || size.is_nan() {
                *change = self.inner(size, derivative);
            }
        }
        if derivative { (change + 1.0) * self.scales[2] } else { (change + 1.0) * time * self.scales[1] }
    }
}
