//! The equations, integrated numerically. This shares no code and no formula with the series.
//!
//! To cross from the far past, the modes are switched on and off smoothly, far out where they only ripple. Outside
//! that window the solution is unforced. What the window misses of the ripples' mean effect is a series in its
//! width, and several widths take it away.

use ivp::prelude::*;
use rayon::prelude::*;

use crate::kernel::system::{Factor, Start, Unknown};
use crate::{Error, ErrorKind, Mode, Model, Result};

const MOST_STEPS: usize = 5_000_000;
/// The half-widths of the windows, in the standard time, for mode 1 at small amplitudes.
const WINDOWS: [f64; 8] = [12.0, 14.0, 16.0, 18.0, 20.0, 22.0, 24.0, 26.0];
/// A window is shut at this multiple of its half-width.
pub const SHUT: f64 = 13.0 / 7.0;

fn failed() -> Error {
    Error::new(ErrorKind::NotConverged, "the numerical integration did not reach every x", "use a smaller range of x")
}

/// The equations in the time √|c| x, for the difference from a polynomial. That stays small, and keeps its digits.
#[derive(Clone)]
struct Departure<'a> {
    model: &'a Model,
    rate: f64,
    /// Where the polynomial has the state `start`, in the user's units.
    origin: f64,
    start: Vec<f64>,
    /// What each column's departure is measured in.
    units: Vec<f64>,
    window: f64,
}

/// For each column, the size that its unknown's terms give it.
pub fn sizes(model: &Model) -> Vec<f64> {
    let rate = model.constant().abs().sqrt();
    let factor = |own: &Factor| match own {
        Factor::Time => 1.0 / rate,
        Factor::Slope => rate,
        Factor::Quantity(at) => (model.numbers.unknowns[*at].constant / rate).abs(),
    };
    let columns = model.numbers.unknowns.iter().flat_map(|own| {
        let drift =
            own.drift.iter().map(|term| term.mode.amplitude.abs() * term.factors.iter().map(factor).product::<f64>());
        let size: f64 = own.modes.iter().map(|mode| mode.amplitude.abs()).chain(drift).sum();
        (1..=own.primes as i32).rev().map(move |times| size / rate.powi(times))
    });
    columns.collect()
}

fn modes(model: &Model) -> impl Iterator<Item = &Mode> {
    let all = model.numbers.unknowns.iter();
    all.flat_map(|own| own.modes.iter().chain(own.drift.iter().map(|term| &term.mode))).filter(|mode| mode.n > 0)
}

pub fn highest(model: &Model) -> f64 {
    modes(model).map(|mode| mode.n).max().unwrap_or(1).into()
}

impl<'a> Departure<'a> {
    fn new(model: &'a Model, origin: f64, start: Vec<f64>) -> Self {
        let rate = model.constant().abs().sqrt();
        let natural = [rate.powi(model.rules().time_power), rate].into_iter().chain(std::iter::repeat(f64::MAX));
        let unit = |(size, natural): (f64, f64)| if size > 0.0 { size.min(natural) } else { 1.0 };
        let units = sizes(model).into_iter().zip(natural).map(unit).collect();
        Self { model, rate, origin, start, units, window: f64::INFINITY }
    }

    /// An unknown, or with `primes` 1 its slope. It comes after its first column.
    fn value(&self, x: f64, departure: &[f64], (first, own): (usize, &Unknown), primes: usize) -> f64 {
        let (elapsed, column, last) = (x - self.origin, first + primes, first + own.primes - 1);
        let gain = own.constant * elapsed;
        let polynomial = if column == last { gain } else { elapsed * (self.start[last] + gain / 2.0) };
        self.start[column] + polynomial + departure[column] * self.units[column]
    }

    fn state(&self, x: f64, departure: &[f64]) -> Vec<f64> {
        let unknowns = self.model.numbers.placed();
        unknowns.flat_map(|own| (0..own.1.primes).map(move |primes| self.value(x, departure, own, primes))).collect()
    }

    /// The departure at each time, all on one side of `from` and in order.
    fn solve(&self, from: f64, departure: &[f64], times: &[f64], tolerance: f64) -> Result<Vec<Vec<f64>>> {
        let (kind, end) = (self.model.rules(), times[times.len() - 1]);
        let start = if kind.primes == 2 { self.start[1] / self.rate } else { 0.0 };
        let speed = |t: f64| (start + self.model.constant().signum() * (t - self.origin * self.rate)).abs();
        let fastest = highest(self.model)
            * f64::from(kind.chirp)
            * (speed(from).max(speed(end)) + 2.0 * self.model.strength().sqrt() + 1.0);
        if fastest * (end - from).abs() > MOST_STEPS as f64 / 2.0 {
            return Err(failed());
        }
        // Left to itself, the integrator steps over a weak, fast mode.
        let problem =
            Ivp::first_order(self, from, end, departure).method(Method::DOP853).rtol(tolerance).atol(tolerance);
        let problem = problem.max_step(if self.window > 0.0 { 2.0 / fastest } else { 1.0 }).max_steps(MOST_STEPS);
        let solution = problem.t_eval(times.to_vec()).solve().map_err(|_| failed())?;
        // Running out of steps is not an `Err`.
        let is_whole = solution.status == Status::Success && solution.y.len() == times.len();
        if is_whole { Ok(solution.y) } else { Err(failed()) }
    }
}

impl FirstOrderSystem for Departure<'_> {
    fn derivative(&self, t: f64, departure: &[f64], change: &mut [f64]) {
        crate::threads::checkpoint();
        let (x, system) = (t / self.rate, &self.model.numbers);
        let of =
            |unknown, primes| system.placed().nth(unknown).map_or(0.0, |own| self.value(x, departure, own, primes));
        let angle = of(0, 0) * x.powi(self.model.rules().time_power);
        let open = if self.window.is_finite() {
            libm::erfc(7.0 * ((t.abs() + 1e-300) / self.window - 1.0)) / 2.0
        } else {
            1.0
        };
        let mode = |mode: &Mode| {
            mode.amplitude * if mode.n == 0 { 1.0 } else { open * (f64::from(mode.n) * angle - mode.phase).cos() }
        };
        let factor = |own: &Factor| match *own {
            Factor::Time => x,
            Factor::Slope => of(0, 1),
            Factor::Quantity(at) => of(at, 0),
        };
        for (first, own) in system.placed() {
            let drift =
                own.drift.iter().map(|term| mode(&term.mode) * term.factors.iter().map(factor).product::<f64>());
            let last = first + own.primes - 1;
            change[first] = departure[last] * self.units[last] / (self.units[first] * self.rate);
            change[last] = own.modes.iter().map(mode).chain(drift).sum::<f64>() / (self.units[last] * self.rate);
        }
    }
}

/// The state at each x, and for each column how uncertain the start leaves it.
pub fn states(model: &Model, x: &[f64], tolerance: f64) -> Result<(Vec<Vec<f64>>, Vec<f64>)> {
    if !x.iter().all(|x| x.is_finite()) {
        return Err(Error::value("a point to integrate to is not finite", "leave it out"));
    }
    let (system, doubts) = match &model.numbers.start {
        Start::At(time, state) => (Departure::new(model, *time, state.clone()), vec![0.0; state.len()]),
        Start::Papers(state) => (Departure::new(model, 0.0, state.clone()), vec![0.0; state.len()]),
        Start::Incoming(phase) => {
            passage(model, *phase, tolerance).map(|own| (Departure::new(model, 0.0, own.middle), own.middle_doubts))?
        }
    };
    let (from, mut states) = (system.origin * system.rate, vec![system.start.clone(); x.len()]);
    // Each side is integrated on its own, so that the solution's symmetry is checked and not assumed.
    for side in [1.0, -1.0] {
        let time = |at: usize| x[at] * system.rate;
        let mut places: Vec<usize> = (0..x.len()).filter(|&at| (time(at) - from) * side > 1e-200).collect();
        places.sort_by(|&a, &b| (side * x[a]).total_cmp(&(side * x[b])));
        let repeats = || places.chunk_by(|&a, &b| time(a) == time(b));
        let times: Vec<f64> = repeats().map(|same| time(same[0])).collect();
        if times.is_empty() {
            continue;
        }
        for (same, departure) in repeats().zip(&system.solve(from, &vec![0.0; doubts.len()], &times, tolerance)?) {
            same.iter().for_each(|&at| states[at] = system.state(x[at], departure));
        }
    }
    Ok((states, doubts))
}

/// The state at time 0 and the jumps, each with an estimate of its error.
pub struct Crossed {
    middle: Vec<f64>,
    middle_doubts: Vec<f64>,
    pub jumps: Vec<f64>,
    pub doubts: Vec<f64>,
}

/// The half-width of the widest window.
pub fn widest(model: &Model) -> f64 {
    let lowest = f64::from(modes(model).map(|mode| mode.n).min().unwrap_or(1));
    WINDOWS[WINDOWS.len() - 1] * (1.0 / lowest.sqrt()).max(model.strength().sqrt())
}

pub fn passage(model: &Model, incoming: f64, tolerance: f64) -> Result<Crossed> {
    let count = sizes(model).len();
    let system =
        Departure::new(model, 0.0, (0..count).map(|column| if column == 0 { incoming } else { 0.0 }).collect());
    let widths = WINDOWS.map(|width| width * widest(model) / WINDOWS[WINDOWS.len() - 1]);
    let cross = |&window: &f64| {
        let (edge, unforced) = (SHUT * window, Departure { window: 0.0, ..system.clone() });
        let before = unforced.solve(0.0, &vec![0.0; count], &[-edge], tolerance)?;
        let through = Departure { window, ..system.clone() }.solve(-edge, &before[0], &[0.0, edge], tolerance)?;
        Ok([through[0].clone(), unforced.solve(edge, &through[1], &[0.0], tolerance)?.swap_remove(0)])
    };
    let runs = widths.par_iter().map(cross).collect::<Result<Vec<_>>>()?;
    // A driven phase holds L ln|x| far out. A window turns that into L ln|x| less L times this.
    let steps = (0..4000).map(|at| (f64::from(at) + 0.5) / 2000.0);
    let lost = steps
        .map(|u| ((libm::erfc(7.0 * (u - 1.0)) / 2.0).powi(2) - (-(2.0 * u).powi(8)).exp()) / u / 2000.0)
        .sum::<f64>();
    let lost = lost - 0.5772156649015329 / 8.0 - std::f64::consts::LN_2 - 1.0;
    let limit = |stage: usize, column: usize| {
        let is_phase =
            stage == 0 && model.numbers.placed().skip(1).any(|(first, own)| first == column && own.primes == 2);
        let growing = |width: f64| if model.has_drift() { Some(width) } else { is_phase.then(|| width.ln() + lost) };
        let [all, fewer] = [0, 1]
            .map(|from| constant_term(&widths[from..], runs[from..].iter().map(|run| run[stage][column]), growing));
        (all * system.units[column], (all - fewer).abs() * system.units[column])
    };
    let [(middle, middle_doubts), (jumps, doubts)]: [(Vec<f64>, Vec<f64>); 2] =
        [0, 1].map(|stage| (0..count).map(|column| limit(stage, column)).unzip());
    Ok(Crossed {
        middle: middle.iter().zip(&system.start).map(|(own, start)| own + start).collect(),
        middle_doubts,
        jumps,
        doubts,
    })
}

/// The constant in a fit through the values, by it, powers of 1/width and perhaps one growing function.
fn constant_term(widths: &[f64], values: impl Iterator<Item = f64>, growing: impl Fn(f64) -> Option<f64>) -> f64 {
    let row = |(&width, value): (&f64, f64)| -> Vec<f64> {
        let powers = (1..).map(|power| (widths[0] / width).powi(power));
        growing(width).into_iter().chain(powers).take(widths.len() - 1).chain([1.0, value]).collect()
    };
    let mut rows: Vec<Vec<f64>> = widths.iter().zip(values).map(row).collect();
    for at in 0..widths.len() - 1 {
        let pivot = rows[at].clone();
        for row in &mut rows[at + 1..] {
            let factor = row[at] / pivot[at];
            row.iter_mut().zip(&pivot).for_each(|(own, pivot)| *own -= factor * pivot);
        }
    }
    rows[widths.len() - 1][widths.len()] / rows[widths.len() - 1][widths.len() - 1]
}
