//! A phase system in numbers, and its change to the units in which the constant term is 1.

use super::common::{Error, Mode, Scaled, check_finite};

/// A factor that changes during the crossing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Factor {
    Time,
    /// The resonant phase's derivative.
    Slope,
    /// An unknown with one prime, by its place in the system.
    Quantity(usize),
}

/// A mode times factors. Mode number 0, with phase 0, stands for the amplitude alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Drift {
    pub mode: Mode,
    pub factors: Vec<Factor>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Unknown {
    pub primes: usize,
    pub constant: f64,
    pub modes: Vec<Mode>,
    pub drift: Vec<Drift>,
}

/// A state lists each unknown, and after one with two primes its slope.
#[derive(Clone, Debug, PartialEq)]
pub enum Start {
    /// A time and the state there.
    At(f64, Vec<f64>),
    /// The same at time 0, where the resonant phase and its slope are 0. Its series are the paper's.
    Papers(Vec<f64>),
    /// The phase with which the unforced solution reaches resonance, at time 0.
    Incoming(f64),
}

/// The resonant phase comes first.
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    pub unknowns: Vec<Unknown>,
    pub start: Start,
}

/// What takes the standard system's numbers to the user's.
#[derive(Clone, Debug)]
pub struct Units {
    /// The standard time over the user's.
    pub rate: f64,
    /// A factor for each column of the state.
    pub columns: Vec<f64>,
}

impl System {
    /// Each unknown, with its first column in the state.
    pub fn placed(&self) -> impl Iterator<Item = (usize, &Unknown)> {
        self.unknowns.iter().scan(0, |next, own| Some((std::mem::replace(next, *next + own.primes), own)))
    }

    pub fn standard(&self) -> Result<(System, Units), Error> {
        let Scaled { rate, sign, .. } = Scaled::new(self.unknowns[0].constant, &self.unknowns[0].modes)?;
        let (mut columns, mut unknowns) = (Vec::new(), Vec::new());
        for (at, own) in self.unknowns.iter().enumerate() {
            let unit = if at == 0 { sign } else { 1.0 };
            columns.extend([unit, unit * rate].iter().take(own.primes));
            let divisor = if own.primes == 2 { unit * self.unknowns[0].constant.abs() } else { rate };
            let scaled = |mode: &Mode, factor: f64| Mode {
                n: mode.n,
                amplitude: mode.amplitude * factor / divisor,
                phase: sign * mode.phase,
            };
            let drift = own.drift.iter().map(|term| {
                let factors = term.factors.iter().map(|factor| match factor {
                    Factor::Time => 1.0 / rate,
                    Factor::Slope => sign * rate,
                    Factor::Quantity(_) => 1.0,
                });
                Drift { mode: scaled(&term.mode, factors.product()), factors: term.factors.clone() }
            });
            let (modes, drift): (Vec<Mode>, Vec<Drift>) =
                (own.modes.iter().map(|mode| scaled(mode, 1.0)).collect(), drift.collect());
            Scaled::new(1.0, &modes)?;
            drift.iter().try_for_each(|term| check_finite(&[term.mode.amplitude, term.mode.phase]))?;
            check_finite(&[own.constant / divisor])?;
            unknowns.push(Unknown { primes: own.primes, constant: own.constant / divisor, modes, drift });
        }
        let scaled = |state: &[f64]| {
            let state: Vec<f64> = state.iter().zip(&columns).map(|(value, unit)| value / unit).collect();
            check_finite(&state).map(|()| state)
        };
        let start = match &self.start {
            Start::At(time, state) => {
                check_finite(&[time * rate]).and(scaled(state)).map(|state| Start::At(time * rate, state))?
            }
            Start::Papers(state) => Start::Papers(scaled(state)?),
            Start::Incoming(phase) => Start::Incoming(scaled(&[*phase])?[0]),
        };
        Ok((System { unknowns, start }, Units { rate, columns }))
    }
}
