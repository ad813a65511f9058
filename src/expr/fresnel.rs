//! The Fresnel integrals in numbers.

use std::f64::consts::PI;

use crate::kernel::lanes::Lanes;
use crate::kernel::tail::{Points, Tail};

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
