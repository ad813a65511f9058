//! Numbers: the kernel, the evaluator built on it, and the numerical integration that checks it.

mod evaluator;
pub(crate) mod kernel;
pub(crate) mod quadrature;
mod reference;
mod verify;

use std::f64::consts::PI;

pub use evaluator::Evaluator;
pub(crate) use evaluator::{PhaseTerms, Term};
use kernel::lanes::Lanes;
use kernel::tail::{Points, Tail};
pub use verify::{OrderReport, Outcome};

use crate::{Error, ErrorKind, limits};

// The kernel stands alone in generated code, so it has sizes of its own. They must hold all that the limits let in.
const _: () = assert!(
    kernel::common::HIGHEST_MODE == limits::MODES
        && kernel::outer::ORDERS >= limits::FREQUENCY_ORDER
        && kernel::lanes::SCRATCH > 2 * limits::ORDER + 1
);

impl From<kernel::common::Error> for Error {
    fn from(error: kernel::common::Error) -> Self {
        let kind = match error {
            kernel::common::Error::StrongResonance => ErrorKind::StrongResonance,
            kernel::common::Error::NotConverged => ErrorKind::NotConverged,
            kernel::common::Error::ModeNumber(1..) => ErrorKind::Limit,
            _ => ErrorKind::Value,
        };
        let (cause, mend) = error.describe();
        Error::new(kind, cause, mend)
    }
}

/// The real and imaginary parts of W(z) = exp(−i z²/2) ∫ exp(i t²/2) dt, taken from z to infinity, to 1e-15 of
/// its modulus. It is NaN unless z ≥ 0.
pub fn fresnel_tail(z: f64) -> (f64, f64) {
    static TAIL: std::sync::LazyLock<Tail> = std::sync::LazyLock::new(|| Tail::new(1.0));
    if z < 0.0 || z.is_nan() {
        return (f64::NAN, f64::NAN);
    }
    let [re, im] = TAIL.at(&mut Points::new(Lanes::<1, false>([z.abs().min(f64::MAX)])));
    (re.0[0], im.0[0])
}

/// C(z) and S(z).
pub(crate) fn fresnel(z: f64) -> (f64, f64) {
    // Near 0 the tail would cancel against its limit.
    if z.abs() < 0.5 {
        let (step, mut term, mut sums) = (PI * z * z / 2.0, z, [0.0; 2]);
        for k in 0..16 {
            sums[k % 2] += term / (2 * k + 1) as f64;
            term *= step / (k + 1) as f64 * if k % 2 == 0 { 1.0 } else { -1.0 };
        }
        return (sums[0], sums[1]);
    }
    let size = if z.abs() > 1e100 { 1e100 } else { z.abs() };
    let (re, im) = fresnel_tail(PI.sqrt() * size);
    let square = size * size;
    let (sin, cos) = (PI / 2.0 * (square % 4.0 + size.mul_add(size, -square) % 4.0)).sin_cos();
    let (c, s) = (0.5 - (re * cos - im * sin) / PI.sqrt(), 0.5 - (re * sin + im * cos) / PI.sqrt());
    (c.copysign(z), s.copysign(z))
}
