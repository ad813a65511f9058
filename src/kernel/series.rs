//! A system's solution to a finite order, from the compact form's terms. It is right rather than fast.

use std::f64::consts::PI;

use super::common::{Complex, Error};
use super::far::{self, Asymptotic, TERMS};
use super::lanes::Lanes;
use super::passage::{Branch, Passage};
use super::periodic::{Grid, Periodic, moments};
use super::phase::{Order, Shift, Term};
use super::pieces::{Pieces, Rule, end, integral};
use super::system::System;
use super::tail::{Points, Tail};

/// Added to the number of gⱼ or Tₖ, it gives that of Dʲ⁻¹h or Uₖ.
pub const DRIVEN: u8 = 128;
/// From this y out, the series of the Fresnel tails are exact to rounding.
const FAR: f64 = 14.0;

type Terms = Vec<(f64, Vec<u8>)>;

/// The factors that one forcing gives: g with its Tₖ, or the integral of h with its Uₖ.
#[derive(Clone, Debug)]
struct Family {
    jets: Vec<Periodic>,
    offset: f64,
    /// The harmonics of each tail's integrand.
    integrands: Vec<Periodic>,
    tails: Vec<(u32, Tail)>,
}

impl Family {
    fn new(g: &Periodic, offset: f64, forcing: &Periodic, is_resonant: bool, order: usize) -> Self {
        let mut factorial = 1.0;
        let integrand = |(k, own): (u32, Vec<Complex>)| {
            factorial *= f64::from(if is_resonant { k } else { (k - 1).max(1) });
            Periodic(
                (0..).zip(own).filter(|&(j, z)| j > 0 && z != Complex::ZERO).map(|(j, z)| (j, z * factorial)).collect(),
            )
        };
        let integrands: Vec<Periodic> = (1..).zip(moments(g, offset, forcing, order)).map(integrand).collect();
        let numbers: std::collections::BTreeSet<u32> =
            integrands.iter().flat_map(|own| &own.0).map(|wave| wave.0).collect();
        Self {
            jets: std::iter::successors(Some(forcing.integral()), |own| Some(own.derivative()))
                .take(order + 1)
                .collect(),
            offset: if is_resonant { offset } else { 0.0 },
            tails: numbers.into_iter().map(|j| (j, Tail::new(j.into()))).collect(),
            integrands,
        }
    }

    /// The tails from y to infinity, where exp(i y²/2) is exp(i `angle`).
    fn tails(&self, y: f64, angle: f64) -> Vec<f64> {
        let (mut points, mut sums) = (Points::new(Lanes::<1, false>([y.abs()])), vec![0.0; self.integrands.len()]);
        let mut unused: Vec<_> = self.integrands.iter().map(|own| own.0.iter().peekable()).collect();
        for (j, tail) in &self.tails {
            let [re, im] = tail.at(&mut points);
            let mut wave = Complex::cis(f64::from(*j) * angle) * Complex { re: re.0[0], im: im.0[0] };
            if y < 0.0 {
                wave = Complex { re: PI.sqrt(), im: PI.sqrt() } + wave * -1.0;
            }
            for (sum, unused) in sums.iter_mut().zip(&mut unused) {
                *sum += unused.next_if(|own| own.0 == *j).map_or(0.0, |own| (own.1 * wave).re / f64::from(*j).sqrt());
            }
        }
        sums
    }

    /// Σ (−1)ᵏ⁺¹ of the tails, each over the factorial of k less `lag`.
    fn alternating(&self, y: f64, lag: usize) -> Vec<f64> {
        let mut weight = -1.0;
        let term = |(k, tail): (usize, f64)| {
            weight /= -((k - lag).max(1) as f64);
            weight * tail
        };
        (1..).zip(self.tails(y, angle(y))).map(term).collect()
    }

    /// y, and then by turns the jets and the tails.
    fn factors(&self, y: f64) -> Vec<f64> {
        let y = y.min(1.5e8);
        let (mut factors, mut tails) = (vec![y], self.tails(y, angle(y)).into_iter());
        self.jets.iter().for_each(|jet| factors.extend([jet.at(angle(y)), tails.next().unwrap_or(0.0)]));
        factors[1] += self.offset;
        factors
    }

    /// The same at a point of the grid, as series in v, with each tail times y.
    fn far_factors(&self, angle: f64) -> Vec<[f64; TERMS + 1]> {
        let constant = |value: f64| std::array::from_fn(|m| if m == 0 { value } else { 0.0 });
        let mut factors = vec![constant(1.0)];
        for (at, jet) in self.jets.iter().enumerate() {
            let mut tail = [0.0; TERMS + 1];
            for &(j, z) in self.integrands.get(at).iter().flat_map(|own| &own.0) {
                let mut term = z * Complex::cis(f64::from(j) * angle) * Complex::imaginary(1.0 / f64::from(j));
                for (m, own) in (0..).zip(&mut tail) {
                    *own += term.re;
                    term = term * Complex::imaginary(-f64::from(2 * m + 1) / f64::from(j));
                }
            }
            factors.extend([constant(jet.at(angle) + if at == 0 { self.offset } else { 0.0 }), tail]);
        }
        factors
    }
}

/// y²/2 less whole turns. The terms cancel at large y only because they all take this one rounded angle.
fn angle(y: f64) -> f64 {
    let turns = y * y * (0.25 / PI);
    (turns - turns.round()) * 2.0 * PI
}

fn pick<T: Copy>(factors: [&[T]; 2], factor: u8) -> T {
    factors[usize::from(factor / DRIVEN)][usize::from(factor % DRIVEN)]
}

fn sum(terms: &Terms, factors: [&[f64]; 2]) -> f64 {
    terms
        .iter()
        .rev()
        .map(|(coefficient, own)| own.iter().fold(*coefficient, |all, &own| all * pick(factors, own)))
        .sum()
}

/// The integral of Σ jₖ: a table from the turning point, what it lacks to meet the far series, that series, and L.
type Integral = (Pieces, f64, Asymptotic, f64);

#[derive(Clone, Debug)]
pub struct Series {
    resonant: Family,
    /// Each quantity's factors, half its jump, and the integral if it has two primes.
    quantities: Vec<(Family, f64, Option<Integral>)>,
    shift: f64,
    /// Each ρₖ's shift, its terms and those of its derivative.
    orders: Vec<(f64, [Terms; 2])>,
    driven: Terms,
}

impl Series {
    fn oscillation(&self, family: &Family, y: f64) -> f64 {
        sum(&self.driven, [&self.resonant.factors(y), &family.factors(y)])
    }

    fn integrate(&self, family: &Family) -> Integral {
        let highest = family
            .tails
            .last()
            .map_or(1, |own| own.0)
            .max((self.orders.len() * self.resonant.jets[0].highest()) as u32);
        let (mut table, mut value, rule) = (Pieces::new(1), 0.0, Rule::get());
        while table.count() == 0 || table.end() + self.shift < FAR {
            let (start, y) = (table.end(), table.end() + self.shift);
            let width = (start + 3.0 / (f64::from(highest) * (y.abs() + 2.0))) - start;
            let series = integral(
                &rule.series(&rule.nodes.map(|node| self.oscillation(family, y + node * width))),
                width,
                value,
            );
            value = end(&series);
            table.push(start + width, &[series]);
        }
        let grid = Grid::new(highest as usize);
        let mut samples = vec![vec![0.0; grid.roots.len()]; TERMS + 1];
        for at in 0..grid.roots.len() {
            let factors =
                [&self.resonant, family].map(|own| own.far_factors(2.0 * PI * at as f64 / grid.roots.len() as f64));
            for (coefficient, own) in &self.driven {
                let mut product = factors[0][0].map(|one| one * coefficient);
                for factor in own.iter().map(|&own| pick([&factors[0], &factors[1]], own)) {
                    product = std::array::from_fn(|m| (0..=m).map(|l| product[l] * factor[m - l]).sum());
                }
                // Each tail brings 1/y, and a term has more tails than factors y.
                let inverse: isize = own.iter().map(|&own| if own == 0 { -1 } else { isize::from(own % 2 == 0) }).sum();
                samples[inverse as usize / 2..].iter_mut().zip(product).for_each(|(samples, own)| samples[at] += own);
            }
        }
        let ((s, log), y) =
            (far::integrated(&samples.iter().map(|own| grid.harmonics(own)).collect()), table.end() + self.shift);
        let series = Asymptotic::new(&s, y, 0.0);
        (table, log * y.ln() + series.at(y) - value, series, log)
    }
}

impl Passage<Series> {
    /// `driven` holds the terms of each jₖ.
    pub fn series(system: &System, shift: Shift, orders: &[Order], driven: &[&[Term]]) -> Result<Self, Error> {
        let owned = |terms: &[Term]| -> Terms { terms.iter().map(|term| (term.0, term.1.to_vec())).collect() };
        Self::new(system, true, |forcings, offset| {
            let (g, order) = (forcings[0].integral(), orders.len());
            let resonant = Family::new(&g, offset, &forcings[0], true, order);
            let parts = resonant.alternating(0.0, 0);
            let whole = match shift {
                Shift::Exact => super::shift::exact_shift(&system.standard()?.0.unknowns[0].modes)? * PI.sqrt(),
                _ => parts.iter().sum(),
            };
            let own = |k: usize| if shift == Shift::Paper { parts[..order - k].iter().sum() } else { whole };
            let orders = (1..).zip(orders).map(|(k, terms)| (own(k), terms.map(owned))).collect();
            let mut series =
                Series { resonant, quantities: Vec::new(), shift: whole, orders, driven: owned(&driven.concat()) };
            for (forcing, unknown) in forcings.iter().zip(&system.unknowns).skip(1) {
                let family = Family::new(&g, offset, forcing, false, order);
                let (half_jump, integral) =
                    (family.alternating(0.0, 1).iter().sum(), (unknown.primes == 2).then(|| series.integrate(&family)));
                series.quantities.push((family, half_jump, integral));
            }
            Ok(series)
        })
    }
}

impl Branch for Series {
    fn shift(&self) -> f64 {
        self.shift
    }

    fn half_jump(&self, quantity: usize) -> f64 {
        self.quantities[quantity].1
    }

    fn resonant(&self, t: f64) -> [f64; 2] {
        let (mut sums, y) = ([0.0; 2], t + self.shift);
        for same in self.orders.chunk_by(|a, b| a.0 == b.0).rev() {
            let factors = self.resonant.factors(t + same[0].0);
            same.iter()
                .rev()
                .for_each(|(_, terms)| sums = [0, 1].map(|at| sums[at] + sum(&terms[at], [&factors, &[]])));
        }
        [y * y / 2.0 + sums[0], y + sums[1]]
    }

    fn driven(&self, quantity: usize, t: f64) -> [f64; 2] {
        let ((family, half_jump, integral), y) = (&self.quantities[quantity], t + self.shift);
        let integral = integral.as_ref().map_or(0.0, |(table, offset, series, log)| match t < table.end() {
            true => table.at(0, t) + offset,
            false => log * y.ln() + series.at(y),
        });
        [half_jump * t + integral, half_jump + self.oscillation(family, y)]
    }

    /// Inverting the first integral gives y = p − Σ (−1)ᵏ Tₖ(p)/k!.
    fn time_of(&self, _: f64, p: f64) -> Result<f64, Error> {
        Ok(if p == 0.0 { 0.0 } else { p + self.resonant.alternating(p, 0).iter().sum::<f64>() - self.shift })
    }
}
