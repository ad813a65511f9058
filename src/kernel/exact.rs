//! The nonlinear solution itself: a table from the turning point out, matched to the far series.

use std::f64::consts::TAU;

use super::common::Error;
use super::far::{self, Asymptotic, Far};
use super::lanes::{Evaluate, Lanes, SCRATCH};
use super::panel::NODES;
use super::passage::{Branch, Passage};
use super::periodic::Periodic;
use super::pieces::{Chebyshev, Nodes, Pieces, Rule, apply, end, integral};
use super::system::System;

const MOST_PANELS: usize = 1 << 20;
/// The most that a panel's last two coefficients may be of a forcing. Those left out are far smaller again.
const TOLERANCE: f64 = 4e-12;

#[derive(Clone, Debug)]
struct Driven {
    half_jump: f64,
    series: Asymptotic,
    /// The integral's series and logarithm, and what its table lacks to meet them.
    integral: (Asymptotic, f64, f64),
}

#[derive(Clone, Debug)]
pub struct Exact {
    forcing: Periodic,
    /// φ − φ₀, its slope, and for each driven quantity the second integral of its forcing and the first.
    table: Pieces,
    shift: f64,
    /// The series of δ and of δ′/y.
    far: [Asymptotic; 2],
    driven: Vec<Driven>,
    /// The least of φ′² + φ″² on the way, which a separatrix makes 0.
    pub slowest: f64,
}

/// The largest root of w + g(w). A bound on the curvature gives steps from the right that cannot pass it.
fn turning_point(forcing: &Periodic) -> f64 {
    let (g, curvature) = (forcing.integral(), forcing.derivative().size());
    let mut w = g.size();
    for _ in 0..10_000_000 {
        let (height, slope) = (w + g.at(w), 1.0 + forcing.at(w));
        let root = (slope * slope + 2.0 * curvature * height).sqrt();
        let step = if slope > 0.0 { 2.0 * height / (slope + root) } else { (root - slope) / curvature };
        if height <= 0.0 || w - step >= w || step.is_nan() {
            break;
        }
        w -= step;
    }
    w
}

/// The integration so far.
struct March<'a> {
    forcings: &'a [Periodic],
    table: Pieces,
    /// The table's columns at its end.
    state: Vec<f64>,
    /// φ − φ₀ in turns, less whole ones, so that it keeps its digits.
    turns: f64,
    /// φ − φ₀ − t²/2 and its slope, which keep theirs however weak the modes are.
    departure: [f64; 2],
    slowest: f64,
}

impl March<'_> {
    /// Each forcing's series on the next panel, by Picard's iteration.
    fn forces(&self, width: f64, forces: &mut Vec<Chebyshev>) -> Nodes {
        let (rule, forcing) = (Rule::get(), &self.forcings[0]);
        let time = rule.nodes * width;
        let free = time * (time * 0.5 + self.state[1]) * TAU.recip() + self.turns;
        let (mut moved, least) = (Lanes::all(0.0), 2e-16 / forcing.highest() as f64);
        let mut force = forcing.on(free);
        for _ in 0..40 {
            let next = apply(&rule.integrals[1], &force) * (width * width / TAU);
            if (next - std::mem::replace(&mut moved, next)).map(f64::abs).range().1 <= least {
                break;
            }
            force = forcing.on(free + moved);
        }
        forces.clear();
        forces.push(rule.series(&force));
        forces.extend(self.forcings[1..].iter().map(|own| rule.series(&own.on(free + moved))));
        force
    }

    fn advance(&mut self, width: f64, forces: &[Chebyshev], force: Nodes, columns: &mut Vec<Chebyshev>) {
        columns.clear();
        for (at, force) in forces.iter().enumerate() {
            let mut slope = integral(force, width, 0.0);
            if at == 0 {
                let [value, rate] = self.departure;
                self.departure = [value + rate * width + end(&integral(&slope, width, 0.0)), rate + end(&slope)];
                (slope[0], slope[1]) = (slope[0] + width / 2.0, slope[1] + width / 2.0);
            }
            slope[0] += self.state[2 * at + 1];
            let mut value = integral(&slope, width, 0.0);
            if at == 0 {
                let turns = self.turns + end(&value) / TAU;
                self.turns = turns - turns.round();
            }
            value[0] += self.state[2 * at];
            columns.extend([value, slope]);
        }
        let speed = self.state[1].min(end(&columns[1]));
        self.slowest = self.slowest.min(speed * speed + (force + 1.0).map(|own| own * own).range().0);
        self.state.iter_mut().zip(columns.iter()).for_each(|(state, column)| *state = end(column));
        self.table.push(self.table.end() + width, columns);
    }

    fn run(&mut self, until: f64) -> Result<(), Error> {
        let sizes: Vec<f64> = self.forcings.iter().map(|own| own.size().max(f64::MIN_POSITIVE)).collect();
        // Picard's iteration converges quickly on panels up to this wide.
        let widest = 1.5 / (0.5 + self.forcings[0].derivative().size()).sqrt();
        let (mut width, mut forces, mut columns) = (widest.min(1.0), Vec::new(), Vec::new());
        for _ in 0..MOST_PANELS {
            let (start, speed) = (self.table.end(), self.state[1]);
            width = (start + width) - start;
            let force = self.forces(width, &mut forces);
            let errors =
                forces.iter().zip(&sizes).map(|(own, size)| (own[NODES - 2].abs() + own[NODES - 1].abs()) / size);
            let error = errors.fold(1e-20, f64::max);
            if error <= TOLERANCE {
                self.advance(width, &forces, force, &mut columns);
                if self.state[1] <= 0.0 || self.slowest < f64::EPSILON {
                    return Err(Error::Separatrix);
                }
                if self.state[0] >= until {
                    return Ok(());
                }
            }
            let slowing = ((speed + width) / (self.state[1] + width)).min(1.0);
            width = widest.min(width * slowing * (0.3 * TOLERANCE / error).sqrt().sqrt().sqrt().sqrt().min(1.5));
        }
        Err(Error::TooStrong)
    }
}

impl Exact {
    /// `forcings` are those of the resonant phase and of each quantity, as functions of φ − φ₀.
    pub fn new(forcings: &[Periodic]) -> Result<Self, Error> {
        let (forcing, g) = (&forcings[0], forcings[0].integral());
        let far = Far::new(&g, forcings.iter().map(Periodic::highest).fold(1, usize::max));
        let driven: Vec<_> = forcings[1..].iter().map(|own| (far.driven(own), own.size())).collect();
        let reaches = driven.iter().map(|(r, size)| far::reach(r, *size));
        let reach = reaches.fold(far::reach(&far.p, g.size()), f64::max).max(0.1);
        if reach.is_nan() || reach * reach > 10.0 * MOST_PANELS as f64 {
            return Err(Error::TooStrong);
        }
        let (start, width) = (turning_point(forcing), 2 * forcings.len());
        let state = (0..width).map(|column| if column == 0 { start } else { 0.0 }).collect();
        let (table, turns) = (Pieces::new(width), start / TAU);
        let mut march = March {
            forcings,
            table,
            state,
            turns: turns - turns.round(),
            departure: [start, 0.0],
            slowest: f64::INFINITY,
        };
        march.run(reach * reach / 2.0 + g.size() / (reach * reach))?;

        // At the table's end t, y = t + shift solves y²/2 + δ(y) = t²/2 + the departure.
        let (t, delta) = (march.table.end(), Asymptotic::new(&far.p, reach, 1e-16 * g.size().min(1.0)));
        let (mut y, mut shift) = ((2.0 * march.state[0]).sqrt(), f64::NAN);
        for _ in 0..100 {
            let twice = 2.0 * (march.departure[0] - delta.at(y));
            let next = twice / ((2.0 * (march.state[0] - delta.at(y))).sqrt() + t);
            if next == std::mem::replace(&mut shift, next) {
                break;
            }
            y = t + shift;
        }
        let matched = |((r, size), ends): (&(far::Spectra, f64), &[f64])| {
            let ((s, log), least) = (far::integrated(r), 1e-16 * size.min(1.0));
            let (series, integral) = (Asymptotic::new(r, y, least), Asymptotic::new(&s, y, least));
            let half_jump = ends[1] - series.at(y) / y;
            let offset = half_jump * t + log * y.ln() + integral.at(y) - ends[0];
            Driven { half_jump, series, integral: (integral, log, offset) }
        };
        Ok(Self {
            forcing: forcing.clone(),
            driven: driven.iter().zip(march.state[2..].chunks(2)).map(matched).collect(),
            // Out there φ − φ₀ is near y²/2, and its slope near y.
            far: [
                Asymptotic::new(&far.p, y, 1e-15 * (y * y).clamp(1.0, 100.0)),
                Asymptotic::new(&far.q, y, 2e-15 / y.recip().max(1.0)),
            ],
            table: march.table,
            slowest: march.slowest,
            shift,
        })
    }

    /// φ − φ₀ or its slope, at times from the turning point.
    #[inline(always)]
    fn phase<const L: usize, const FMA: bool>(&self, t: Lanes<L, FMA>, derivative: bool) -> Lanes<L, FMA> {
        let end = self.table.end();
        let inside = t.choose(end, t, Lanes::all(end));
        let (least, greatest) = inside.range();
        let near = if least < end { self.table.on(usize::from(derivative), inside) } else { t };
        if greatest < end {
            return near;
        }
        let y = t + self.shift;
        let small = self.far[usize::from(derivative)].on(y);
        t.choose(end, near, if derivative { y * (small + 1.0) } else { y.mul_add(y * 0.5, small) })
    }
}

impl Branch for Exact {
    fn shift(&self) -> f64 {
        self.shift
    }

    fn half_jump(&self, quantity: usize) -> f64 {
        self.driven[quantity].half_jump
    }

    fn resonant(&self, t: f64) -> [f64; 2] {
        [false, true].map(|derivative| self.phase(Lanes::<1, false>([t]), derivative).0[0])
    }

    fn driven(&self, quantity: usize, t: f64) -> [f64; 2] {
        let (Driven { half_jump, series, integral: (integral, log, offset) }, y) =
            (&self.driven[quantity], t + self.shift);
        if t < self.table.end() {
            return [self.table.at(2 * quantity + 2, t) + offset, self.table.at(2 * quantity + 3, t)];
        }
        [half_jump * t + log * y.ln() + integral.at(y), half_jump + series.at(y) / y]
    }

    fn time_of(&self, w: f64, p: f64) -> Result<f64, Error> {
        // Any other root of w + g(w) bounds a loop, at a distance that rounding alone does not give.
        if w < self.resonant(0.0)[0] - 1e-7 {
            return Err(Error::Trapped);
        }
        let (mut early, mut late) = (0.0, self.table.end().max(p + (2.0 * w.abs()).sqrt() - self.shift));
        for _ in 0..80 {
            let middle = (early + late) / 2.0;
            (early, late) = if self.resonant(middle)[0] < w { (middle, late) } else { (early, middle) };
        }
        // Near the turning point the phase hardly moves, and the slope tells the time.
        let closer = |t: f64, _| {
            let [own, slope] = self.resonant(t);
            let force = 1.0 + self.forcing.at(own);
            (t + ((w - own) * slope + (p - slope) * force) / (slope * slope + force * force)).max(0.0)
        };
        Ok(if p == 0.0 { 0.0 } else { (0..3).fold(late, closer) })
    }
}

impl Passage<Exact> {
    pub fn exact(system: &System) -> Result<Self, Error> {
        Self::new(system, false, |forcings, _| Exact::new(forcings))
    }
}

impl Evaluate for Passage<Exact> {
    #[inline(always)]
    fn on<const L: usize, const FMA: bool>(
        &self,
        x: Lanes<L, FMA>,
        derivative: bool,
        _: &mut [Lanes<L, FMA>; SCRATCH],
    ) -> Lanes<L, FMA> {
        let time = x * self.units.rate - self.turning;
        let own = self.branch.phase(time.map(f64::abs), derivative);
        let unit = self.units.columns[usize::from(derivative)];
        if derivative { own * time.choose(0.0, Lanes::all(-unit), Lanes::all(unit)) } else { (own + self.phase) * unit }
    }
}
