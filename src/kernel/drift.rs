//! The solution near a resonance that drifts, from the order-by-order equations.
//!
//! Its integrals have no closed form, so they are tabulated, out from the turning point and as far as is asked.

use std::sync::{Arc, Mutex, PoisonError};

use super::common::{Complex, Error};
use super::lanes::Lanes;
use super::pieces::{Nodes, Pieces, Rule, apply, end, integral};
use super::system::{Drift, Factor, Start, System, Units};

const MOST_PANELS: usize = 200_000;

/// One side of the turning point, in |x|.
#[derive(Debug)]
struct Side {
    /// The sum of the orders from the first, for each column of the state.
    table: Pieces,
    /// Each of those orders at the table's end.
    ends: Vec<Vec<f64>>,
}

#[derive(Clone, Debug)]
pub struct Drifting {
    /// With every mode among the terms that drift.
    standard: System,
    units: Units,
    start: Vec<f64>,
    order: usize,
    /// The highest harmonic.
    highest: f64,
    sides: Arc<[Mutex<Side>; 2]>,
}

fn product(a: &[Nodes], b: &[Nodes]) -> Vec<Nodes> {
    (0..a.len()).map(|k| (0..=k).fold(Lanes::all(0.0), |sum, m| sum + a[m] * b[k - m])).collect()
}

impl Drifting {
    pub fn new(system: &System, order: usize) -> Result<Self, Error> {
        let (mut standard, units) = system.standard()?;
        let start = match &standard.start {
            Start::Papers(state) => state.clone(),
            Start::At(time, state) if *time == 0.0 && state[1] == 0.0 => state.clone(),
            _ => return Err(Error::DriftStart),
        };
        for own in &mut standard.unknowns {
            own.drift.extend(own.modes.drain(..).map(|mode| Drift { mode, factors: Vec::new() }));
        }
        let highest = standard.unknowns.iter().flat_map(|own| &own.drift).map(|term| term.mode.n).fold(1, u32::max);
        let side = || Mutex::new(Side { table: Pieces::new(start.len()), ends: vec![vec![0.0; order]; start.len()] });
        Ok(Self {
            sides: Arc::new([side(), side()]),
            standard,
            units,
            start,
            order,
            highest: f64::from(highest) * order as f64,
        })
    }

    /// The unforced solution, column by column.
    fn zeroth<const L: usize>(&self, x: Lanes<L, false>) -> impl Iterator<Item = Lanes<L, false>> + '_ {
        self.standard.placed().flat_map(move |(column, own)| {
            let slope = self.start[column + own.primes - 1];
            [x * (x * (own.constant / 2.0) + slope) + self.start[column], x * own.constant + slope]
                .into_iter()
                .skip(2 - own.primes)
        })
    }

    /// Order k of a term, from each column's orders below k.
    fn force(&self, Drift { mode, factors }: &Drift, k: usize, x: Nodes, orders: &[Vec<Nodes>]) -> Nodes {
        let Some(last) = k.checked_sub(factors.len() + usize::from(mode.n > 0)) else { return Lanes::all(0.0) };
        let (n, zero) = (f64::from(mode.n), Lanes::all(0.0));
        let first = orders[0][0].0.map(|phase| Complex::cis(n * phase - mode.phase) * mode.amplitude);
        let (mut cos, mut sin) = (vec![Lanes(first.map(|z| z.re))], vec![Lanes(first.map(|z| z.im))]);
        // With P = exp(i n δ), the orders obey m Pₘ = i n Σ l δₗ Pₘ₋ₗ.
        for m in 1..=last {
            let turned = |own: &[Nodes]| {
                (1..=m).fold(zero, |sum, l| sum + orders[0][l] * own[m - l] * (n * l as f64 / m as f64))
            };
            let next = (turned(&sin) * -1.0, turned(&cos));
            cos.push(next.0);
            sin.push(next.1);
        }
        let times = |series: Vec<Nodes>, factor: &Factor| match *factor {
            Factor::Time => series.into_iter().map(|own| own * x).collect(),
            Factor::Slope => product(&series, &orders[1]),
            Factor::Quantity(at) => {
                product(&series, &orders[self.standard.unknowns[..at].iter().map(|own| own.primes).sum::<usize>()])
            }
        };
        factors.iter().fold(cos, times)[last]
    }

    fn extend(&self, side: &mut Side, sign: f64) {
        let (rule, start) = (Rule::get(), side.table.end());
        let width = (start + 3.0 / (self.highest * (start + 2.0))) - start;
        let (x, step) = ((rule.nodes * width + start) * sign, sign * width);
        let mut orders: Vec<Vec<Nodes>> = self.zeroth(x).map(|own| vec![own]).collect();
        let mut sums = vec![rule.series(&Lanes::all(0.0)); orders.len()];
        for k in 1..=self.order {
            for (column, own) in self.standard.placed() {
                let force = own.drift.iter().fold(Lanes::all(0.0), |sum, term| sum + self.force(term, k, x, &orders));
                let (mut series, mut line) = (rule.series(&force), Lanes::all(0.0));
                for (times, column) in (column..column + own.primes).rev().enumerate() {
                    let before = side.ends[column][k - 1];
                    orders[column]
                        .push(apply(&rule.integrals[times], &force) * step.powi(times as i32 + 1) + line + before);
                    (series, line) = (integral(&series, step, before), rule.nodes * (step * before));
                    side.ends[column][k - 1] = end(&series);
                    sums[column].iter_mut().zip(series).for_each(|(sum, own)| *sum += own);
                }
            }
        }
        side.table.push(start + width, &sums);
    }

    /// The |x| beyond which the state is NaN.
    pub fn reach(&self) -> f64 {
        ((6.0 * MOST_PANELS as f64 / self.highest).sqrt() - 3.0) / self.units.rate
    }

    /// Fills as many columns of the state as `out` has.
    pub fn state(&self, x: f64, out: &mut [f64]) {
        if x.is_nan() || x.abs() > self.reach() {
            return out.fill(f64::NAN);
        }
        let time = x * self.units.rate;
        let mut side = self.sides[usize::from(time < 0.0)].lock().unwrap_or_else(PoisonError::into_inner);
        while side.table.end() <= time.abs() {
            self.extend(&mut side, if time < 0.0 { -1.0 } else { 1.0 });
        }
        for (column, (out, zeroth)) in out.iter_mut().zip(self.zeroth(Lanes([time]))).enumerate() {
            let change = if time == 0.0 { 0.0 } else { side.table.at(column, time.abs()) };
            *out = (zeroth.0[0] + change) * self.units.columns[column];
        }
    }
}
