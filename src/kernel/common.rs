//! Modes, errors and complex numbers.

use std::collections::BTreeMap;
use std::ops::{Add, AddAssign, Mul};

/// The largest mode number.
pub const HIGHEST_MODE: u32 = 1000;

/// One term `amplitude * cos(n * angle - phase)` of the equation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    /// The mode number, from 1 to 1000.
    pub n: u32,
    /// The amplitude.
    pub amplitude: f64,
    /// The phase, in radians.
    pub phase: f64,
}

/// Why there is no solution for the given numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// This mode number is not from 1 to 1000.
    ModeNumber(u32),
    /// A parameter, an amplitude or a phase is infinite or NaN.
    NotFinite,
    /// The constant term is zero.
    ZeroConstant,
    /// The right side of the equation reaches zero, so the all-orders shift does not exist.
    StrongResonance,
    /// The all-orders shift did not converge.
    NotConverged,
    /// The start is inside a loop of the separatrix, so it never crosses the resonance.
    Trapped,
    /// The solution is on a separatrix, to within rounding.
    Separatrix,
    /// The amplitudes or the mode numbers are too large for the solution to be tabulated.
    TooStrong,
    /// With drift, the solution must start at time 0 with no slope.
    DriftStart,
}

impl Error {
    /// The cause, and the way to mend it.
    pub fn describe(self) -> (String, &'static str) {
        match self {
            Error::ModeNumber(n) => (format!("the mode number {n} is out of range"), "use one from 1 to 1000"),
            Error::NotFinite => ("a parameter, amplitude or phase is not finite".into(), "use finite values"),
            Error::ZeroConstant => ("the constant term is zero".into(), "use any other value"),
            Error::StrongResonance => (
                "the resonance is strong: the right side reaches zero, so there is no all-orders shift".into(),
                "use smaller amplitudes",
            ),
            Error::NotConverged => ("the all-orders shift has not converged".into(), "use smaller amplitudes"),
            Error::Trapped => (
                "this start is trapped: it swings inside the separatrix, and never crosses the resonance".into(),
                "start with a larger slope, or give the incoming phase",
            ),
            Error::Separatrix => (
                "the solution is on a separatrix, where it stays for ever".into(),
                "move the start or the incoming phase",
            ),
            Error::TooStrong => {
                ("the solution to all orders needs too long a table".into(), "use smaller amplitudes or lower modes")
            }
            Error::DriftStart => (
                "with drift the solution is a series about the turning point, so it needs a slope of 0 at time 0"
                    .into(),
                "start there; the incoming phase is for the jumps",
            ),
        }
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (cause, mend) = self.describe();
        write!(f, "{cause}; {mend}")
    }
}

impl std::error::Error for Error {}

pub fn check_finite(values: &[f64]) -> Result<(), Error> {
    if values.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Error::NotFinite) }
}

/// An equation with the constant term c, as the standard one with constant term 1 in the time √|c| x.
pub struct Scaled {
    /// √|c|.
    pub rate: f64,
    /// The sign of c.
    pub sign: f64,
    pub modes: Vec<Mode>,
}

impl Scaled {
    pub fn new(constant: f64, modes: &[Mode]) -> Result<Self, Error> {
        check_finite(&[constant])?;
        if constant == 0.0 {
            return Err(Error::ZeroConstant);
        }
        let sign = constant.signum();
        let scaled = |mode: &Mode| {
            let scaled = Mode { n: mode.n, amplitude: mode.amplitude / constant, phase: sign * mode.phase };
            check_finite(&[scaled.amplitude, scaled.phase])?;
            if (1..=HIGHEST_MODE).contains(&mode.n) { Ok(scaled) } else { Err(Error::ModeNumber(mode.n)) }
        };
        Ok(Self { rate: constant.abs().sqrt(), sign, modes: modes.iter().map(scaled).collect::<Result<_, _>>()? })
    }

    /// The forcing as Σ zₙ exp(i n w) and its conjugate: each n that is there, with its zₙ.
    pub fn waves(&self) -> BTreeMap<i32, Complex> {
        let mut waves = BTreeMap::new();
        for mode in self.modes.iter().filter(|mode| mode.amplitude != 0.0) {
            *waves.entry(mode.n as i32).or_default() += Complex::cis(-mode.phase) * (mode.amplitude / 2.0);
        }
        waves
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Complex {
    pub re: f64,
    pub im: f64,
}

impl Complex {
    pub const ZERO: Self = Self { re: 0.0, im: 0.0 };
    pub const ONE: Self = Self { re: 1.0, im: 0.0 };

    pub fn imaginary(im: f64) -> Self {
        Self { re: 0.0, im }
    }

    pub fn cis(angle: f64) -> Self {
        let (im, re) = angle.sin_cos();
        Self { re, im }
    }

    pub fn norm(self) -> f64 {
        self.re.hypot(self.im)
    }

    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }
}

impl Add for Complex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl AddAssign for Complex {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Complex {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl Mul<f64> for Complex {
    type Output = Self;
    fn mul(self, other: f64) -> Self {
        Self { re: self.re * other, im: self.im * other }
    }
}
