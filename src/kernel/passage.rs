//! A whole passage through resonance, from one side of its turning point and a start.

use super::common::Error;
use super::periodic::Periodic;
use super::system::{Start, System, Units};

/// The solution after the turning point, in the standard time t since then.
pub trait Branch {
    /// y − t, which is √π σ.
    fn shift(&self) -> f64;
    fn half_jump(&self, quantity: usize) -> f64;
    /// φ − φ₀ and its slope.
    fn resonant(&self, t: f64) -> [f64; 2];
    /// The second integral of a quantity's forcing, which tends to a line through 0 plus L ln y, and the first.
    fn driven(&self, quantity: usize, t: f64) -> [f64; 2];
    /// When φ − φ₀ is w and the slope p.
    fn time_of(&self, w: f64, p: f64) -> Result<f64, Error>;
}

/// What a quantity adds to the integrals of its forcing: value + slope · s + constant · s²/2, at s after `origin`.
#[derive(Clone, Debug)]
struct Line {
    primes: usize,
    value: f64,
    slope: f64,
    constant: f64,
}

#[derive(Clone, Debug)]
pub struct Passage<B> {
    pub units: Units,
    /// φ₀ and the time of the turning point, in the standard units.
    pub phase: f64,
    pub turning: f64,
    pub branch: B,
    origin: f64,
    lines: Vec<Line>,
}

/// 0 at 0, so that a quantity has its own value at the turning point.
fn side(time: f64) -> f64 {
    if time == 0.0 { 0.0 } else { time.signum() }
}

impl<B: Branch> Passage<B> {
    /// `branch` takes the forcings as functions of φ − φ₀, and a constant to add to the first one's integral. That is
    /// 0, unless the paper's series are kept: they have φ₀ = 0, and expand in the constant instead.
    pub fn new(
        system: &System,
        keeps_papers: bool,
        branch: impl FnOnce(&[Periodic], f64) -> Result<B, Error>,
    ) -> Result<Self, Error> {
        let (standard, units) = system.standard()?;
        let g = Periodic::new(&standard.unknowns[0].modes, 0.0).integral();
        let (origin, state) = match &standard.start {
            Start::At(time, state) => (*time, Some(state)),
            Start::Papers(state) => (0.0, Some(state)),
            Start::Incoming(_) => (0.0, None),
        };
        // The first integral is φ − φ₀ = φ′²/2 − g(φ).
        let w = state.map_or(0.0, |state| state[1] * state[1] / 2.0 - g.at(state[0]));
        let (phase, offset) = match &standard.start {
            Start::Papers(_) if keeps_papers => (0.0, w),
            Start::At(_, state) | Start::Papers(state) => (state[0] - w, 0.0),
            Start::Incoming(phase) => (*phase, 0.0),
        };
        super::common::check_finite(&[phase])?;
        let forcings: Vec<Periodic> = standard.unknowns.iter().map(|own| Periodic::new(&own.modes, phase)).collect();
        let branch = branch(&forcings, offset)?;
        let since = match state {
            Some(state) => side(state[1]) * branch.time_of(w, state[1].abs())?,
            None => branch.shift(),
        };
        let line = |(quantity, (column, own)): (usize, (usize, &super::system::Unknown))| {
            let [value, slope] = match state {
                Some(state) => {
                    let [twice, once] = branch.driven(quantity, since.abs());
                    [state[column] - twice, state[column + own.primes - 1] - side(since) * once]
                }
                None => [branch.half_jump(quantity) * since, branch.half_jump(quantity)],
            };
            Line { primes: own.primes, value, slope, constant: own.constant }
        };
        let lines = standard.placed().skip(1).enumerate().map(line).collect();
        Ok(Self { units, phase, turning: origin - since, branch, origin, lines })
    }

    /// When and with which phase the incoming unforced solution reaches resonance, in the user's units.
    pub fn arrival(&self) -> [f64; 2] {
        [(self.turning + self.branch.shift()) / self.units.rate, self.phase * self.units.columns[0]]
    }

    /// Fills as many columns of the state as `out` has, which is at least two.
    pub fn state(&self, x: f64, out: &mut [f64]) {
        let (time, elapsed) = (x * self.units.rate - self.turning, x * self.units.rate - self.origin);
        let [w, p] = self.branch.resonant(time.abs());
        (out[0], out[1]) = (self.phase + w, if time < 0.0 { -p } else { p });
        let mut column = 2;
        for (quantity, line) in self.lines.iter().enumerate().take(out.len() - 2) {
            let [twice, once] = self.branch.driven(quantity, time.abs());
            out[column] = line.value + elapsed * (line.slope + line.constant * elapsed / 2.0) + twice;
            out[column + line.primes - 1] = line.slope + line.constant * elapsed + side(time) * once;
            column += line.primes;
        }
        out.iter_mut().zip(&self.units.columns).for_each(|(value, unit)| *value *= unit);
    }
}
