//! Small pieces of exact arithmetic.

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;
use itertools::Itertools;

pub fn ratio(numerator: impl Into<IBig>, denominator: impl Into<IBig>) -> RBig {
    RBig::from_parts_signed(numerator.into(), denominator.into())
}

/// `scale · numerator / denominator`, in machine integers where they are sure not to overflow.
#[allow(clippy::useless_conversion, reason = "a double word has 64 bits on a 32-bit target")]
pub fn scaled_ratio(numerator: &IBig, denominator: &UBig, scale: &RBig) -> RBig {
    let small = || {
        let top = i128::from(i64::try_from(numerator).ok()?) * i128::from(i64::try_from(scale.numerator()).ok()?);
        let bottom =
            u128::from(u64::try_from(denominator).ok()?) * u128::from(u64::try_from(scale.denominator()).ok()?);
        Some(RBig::from_parts_const((top < 0).into(), top.unsigned_abs().try_into().ok()?, bottom.try_into().ok()?))
    };
    small().unwrap_or_else(|| RBig::from_parts(numerator * scale.numerator(), denominator * scale.denominator()))
}

/// `value · base^exponent`.
pub fn times_power(value: IBig, base: i32, exponent: u32) -> IBig {
    match i64::from(base).checked_pow(exponent) {
        Some(1) => value,
        Some(power) => value * power,
        None => value * IBig::from(base).pow(exponent as usize),
    }
}

pub fn factorial(n: usize) -> IBig {
    (1..=n).map(IBig::from).product()
}

pub fn lcm(a: &UBig, b: &UBig) -> UBig {
    if a == b { a.clone() } else { a / a.gcd(b) * b }
}

pub fn is_negative(value: &RBig) -> bool {
    value.numerator().sign() == Sign::Negative
}

pub fn to_f64(value: &RBig) -> f64 {
    value.to_f64().value()
}

pub fn to_i32(value: &RBig) -> Option<i32> {
    value.denominator().is_one().then(|| i32::try_from(value.numerator()).ok()).flatten()
}

/// The bits of the numerator or of the denominator, whichever has more.
pub fn bits(value: &RBig) -> usize {
    value.numerator().unsigned_abs().bit_len().max(value.denominator().bit_len())
}

/// An integer power; the base must not be zero if the exponent is negative.
pub fn pow(base: &RBig, exponent: i32) -> RBig {
    let size = exponent.unsigned_abs() as usize;
    let (top, bottom) = (base.numerator().pow(size), base.denominator().pow(size));
    if exponent < 0 { ratio(bottom, top) } else { ratio(top, bottom) }
}

/// The largest positive rational that divides all the values, which must not be zero.
pub fn content<'a>(values: impl IntoIterator<Item = &'a RBig>) -> RBig {
    let (top, bottom) = values.into_iter().fold((UBig::ZERO, UBig::ONE), |(top, bottom), value| {
        (top.gcd(value.numerator().unsigned_abs()), lcm(&bottom, value.denominator()))
    });
    ratio(top, bottom)
}

/// The prime factors of n ≥ 1, with repeats.
pub fn prime_factors(mut n: u32) -> Vec<u32> {
    let (mut primes, mut trial) = (Vec::new(), 2);
    while trial <= n / trial {
        if n.is_multiple_of(trial) {
            primes.push(trial);
            n /= trial;
        } else {
            trial += 1;
        }
    }
    primes.extend((n > 1).then_some(n));
    primes
}

/// Writes √n as `outside · √inside`. Beyond 2³², a large prime's square may stay inside.
pub fn split_root(n: &UBig) -> (UBig, UBig) {
    if let Ok(small) = u32::try_from(n) {
        let counts = prime_factors(small).into_iter().dedup_with_count();
        let outside: u32 = counts.map(|(count, prime)| prime.pow(count as u32 / 2)).product();
        return (outside.into(), (small / (outside * outside)).into());
    }
    let (mut outside, mut inside) = (UBig::ONE, n.clone());
    for trial in 2..1000u32 {
        while &inside % (trial * trial) == 0 {
            outside *= trial;
            inside /= trial * trial;
        }
    }
    let root = inside.nth_root(2);
    if root.sqr() == inside { (outside * root, UBig::ONE) } else { (outside, inside) }
}
