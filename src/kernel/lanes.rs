//! Arithmetic on many points at once, and the choice of instructions at run time.
//!
//! The code is written once, on short arrays. It is inlined into one function per instruction set, and there the
//! compiler turns the arrays into vector registers. A point's result never depends on its neighbours.

use std::ops::{Add, Mul, Sub};

/// `L` numbers; `FMA` says whether multiplying and adding is one instruction.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes<const L: usize, const FMA: bool>(pub [f64; L]);

/// The Taylor coefficients of cos and of sin(t)/t in t², from the highest down, which are exact to rounding to π/4.
const TAYLOR: [[f64; 2]; 9] = {
    let (mut table, mut k, mut term) = ([[0.0; 2]; 9], 0, 1.0);
    while k < 9 {
        table[8 - k] = [term, term / (2 * k + 1) as f64];
        term /= -(((2 * k + 1) * (2 * k + 2)) as f64);
        k += 1;
    }
    table
};

/// Adding this and taking it away again rounds to a whole number.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

#[allow(clippy::needless_range_loop)]
impl<const L: usize, const FMA: bool> Lanes<L, FMA> {
    #[inline(always)]
    pub fn all(value: f64) -> Self {
        Self([value; L])
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        for at in 0..L {
            self.0[at] = f(self.0[at], other.0[at]);
        }
        self
    }

    #[inline(always)]
    pub fn map(self, f: impl Fn(f64) -> f64) -> Self {
        self.zip(self, |value, _| f(value))
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(mut self, factor: Self, term: Self) -> Self {
        for at in 0..L {
            let (a, b, c) = (self.0[at], factor.0[at], term.0[at]);
            self.0[at] = if FMA { a.mul_add(b, c) } else { a * b + c };
        }
        self
    }

    /// `below` where `self < edge`, and `above` elsewhere.
    #[inline(always)]
    pub fn choose(mut self, edge: f64, below: Self, above: Self) -> Self {
        for at in 0..L {
            self.0[at] = if self.0[at] < edge { below.0[at] } else { above.0[at] };
        }
        self
    }

    /// The least and the greatest, where none is NaN.
    #[inline(always)]
    pub fn range(self) -> (f64, f64) {
        let (mut least, mut greatest, mut half) = (self.0, self.0, L / 2);
        while half > 0 {
            for at in 0..half {
                least[at] = if least[at] < least[at + half] { least[at] } else { least[at + half] };
                greatest[at] = if greatest[at] > greatest[at + half] { greatest[at] } else { greatest[at + half] };
            }
            half /= 2;
        }
        (least[0], greatest[0])
    }

    /// Two polynomials at once, with their coefficients from the highest power down.
    #[inline(always)]
    pub fn horner(self, coefficients: &[[f64; 2]]) -> [Self; 2] {
        let mut values = [Self::all(coefficients[0][0]), Self::all(coefficients[0][1])];
        for &[first, second] in &coefficients[1..] {
            values = [values[0].mul_add(self, Self::all(first)), values[1].mul_add(self, Self::all(second))];
        }
        values
    }

    /// The distance to the nearest whole number, for sizes below 2⁵¹.
    #[inline(always)]
    pub fn fraction(self) -> Self {
        self.map(|value| value - ((value + ROUNDER) - ROUNDER))
    }

    /// The fraction of `self * count`, without the rounding of the product where that can be avoided.
    #[inline(always)]
    pub fn multiple(self, count: f64) -> Self {
        self.mul_add(Self::all(count), self.map(|value| ROUNDER - (value * count + ROUNDER)))
    }

    /// The cosine and sine of a fraction of a turn.
    #[inline(always)]
    pub fn cos_sin(self) -> [Self; 2] {
        let quarters = self * 4.0;
        let angle = quarters.fraction() * std::f64::consts::FRAC_PI_2;
        let [mut cos, sinc] = (angle * angle).horner(&TAYLOR);
        let mut sin = sinc * angle;
        for at in 0..L {
            // The sum's lowest bits count the quarter turns.
            let count = (quarters.0[at] + ROUNDER).to_bits();
            let (c, s) = (cos.0[at].to_bits(), sin.0[at].to_bits());
            // An odd count swaps the two. Written with `if`, this loop would not be vectorised.
            let swap = (c ^ s) & (count & 1).wrapping_neg();
            cos.0[at] = f64::from_bits(c ^ swap ^ ((count.wrapping_add(1) & 2) << 62));
            sin.0[at] = f64::from_bits(s ^ swap ^ ((count & 2) << 62));
        }
        [cos, sin]
    }

    /// The product of two complex numbers.
    #[inline(always)]
    pub fn times([a, b]: [Self; 2], [c, d]: [Self; 2]) -> [Self; 2] {
        [a.mul_add(c, (b * d).map(|value| -value)), a.mul_add(d, b * c)]
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<const L: usize, const FMA: bool> $trait for Lanes<L, FMA> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }

        impl<const L: usize, const FMA: bool> $trait<f64> for Lanes<L, FMA> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.zip(Self::all(other), f64::$method)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

/// The numbers of scratch space that a solution may use for each point.
pub const SCRATCH: usize = 54;

/// A solution that can be evaluated on lanes.
pub trait Evaluate {
    /// The value, or else the derivative. Implementations must be `#[inline(always)]`.
    fn on<const L: usize, const FMA: bool>(
        &self,
        x: Lanes<L, FMA>,
        derivative: bool,
        scratch: &mut [Lanes<L, FMA>; SCRATCH],
    ) -> Lanes<L, FMA>;
}

/// A set of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Instructions {
    Portable,
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    Avx2,
    Avx512,
}

const PORTABLE_FMA: bool = cfg!(any(target_arch = "aarch64", target_feature = "fma"));

/// Evaluates with the best instructions that the processor has, up to `widest`.
pub fn evaluate(solution: &impl Evaluate, x: &[f64], out: &mut [f64], derivative: bool, widest: Instructions) {
    assert_eq!(x.len(), out.len(), "x and out must have the same length");
    #[cfg(target_arch = "x86_64")]
    if widest >= Instructions::Avx2 && is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        #[target_feature(enable = "avx512f,avx512dq,avx2,fma")]
        fn avx512(solution: &impl Evaluate, x: &[f64], out: &mut [f64], derivative: bool) {
            grouped::<32, true>(solution, x, out, derivative);
        }
        #[target_feature(enable = "avx2,fma")]
        fn avx2(solution: &impl Evaluate, x: &[f64], out: &mut [f64], derivative: bool) {
            grouped::<16, true>(solution, x, out, derivative);
        }
        #[target_feature(enable = "avx2,fma")]
        fn singly(solution: &impl Evaluate, x: &[f64], out: &mut [f64], derivative: bool) {
            in_order::<1, true>(solution, x, out, derivative, &mut [Lanes::all(0.0); SCRATCH]);
        }
        let has_avx512 = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq");
        // SAFETY: the processor was just found to have the features that each function asks for.
        return unsafe {
            match widest {
                _ if x.len() < 4 => singly(solution, x, out, derivative),
                Instructions::Avx512 if has_avx512 => avx512(solution, x, out, derivative),
                _ => avx2(solution, x, out, derivative),
            }
        };
    }
    let _ = widest;
    if x.len() < 4 {
        in_order::<1, PORTABLE_FMA>(solution, x, out, derivative, &mut [Lanes::all(0.0); SCRATCH]);
    } else {
        grouped::<8, PORTABLE_FMA>(solution, x, out, derivative);
    }
}

#[inline(always)]
fn in_order<const L: usize, const FMA: bool>(
    solution: &impl Evaluate,
    x: &[f64],
    out: &mut [f64],
    derivative: bool,
    scratch: &mut [Lanes<L, FMA>; SCRATCH],
) {
    for (x, out) in x.chunks(L).zip(out.chunks_mut(L)) {
        let points = <[f64; L]>::try_from(x).unwrap_or_else(|_| std::array::from_fn(|at| x[at.min(x.len() - 1)]));
        let values = solution.on(Lanes(points), derivative, scratch).0;
        match <&mut [f64; L]>::try_from(&mut *out) {
            Ok(whole) => *whole = values,
            Err(_) => out.copy_from_slice(&values[..x.len()]),
        }
    }
}

/// Points of different sizes take different polynomials, and lanes that mix them pay for all. So scattered points
/// are first put in order of size, a batch at a time.
#[inline(always)]
fn grouped<const L: usize, const FMA: bool>(solution: &impl Evaluate, x: &[f64], out: &mut [f64], derivative: bool) {
    const BATCH: usize = 1024;
    const SIZES: usize = 64;
    // Eight classes to the octave, from 1/4 to 64.
    let size = |x: f64| ((x.abs().to_bits() >> 49) as usize).saturating_sub(1021 * 8).min(SIZES - 1);
    let mut scratch = [Lanes::<L, FMA>::all(0.0); SCRATCH];
    let mut buffers = None;
    for (x, out) in x.chunks(BATCH).zip(out.chunks_mut(BATCH)) {
        let jumps = x.windows(2).step_by(BATCH / 8).filter(|pair| size(pair[0]).abs_diff(size(pair[1])) > 2).count();
        let mut sorted =
            if jumps > 1 { Some(buffers.get_or_insert(([0.0; BATCH], [0.0; BATCH], [0u16; BATCH]))) } else { None };
        let (points, values) = match &mut sorted {
            Some((points, values, places)) => {
                let mut starts = [0u16; SIZES + 1];
                x.iter().for_each(|&x| starts[size(x) + 1] += 1);
                (0..SIZES).for_each(|class| starts[class + 1] += starts[class]);
                for (&x, place) in x.iter().zip(places) {
                    *place = starts[size(x)];
                    points[usize::from(*place)] = x;
                    starts[size(x)] += 1;
                }
                (&points[..x.len()], &mut values[..x.len()])
            }
            None => (x, &mut *out),
        };
        in_order(solution, points, values, derivative, &mut scratch);
        if let Some((_, values, places)) = sorted {
            out.iter_mut().zip(places).for_each(|(out, place)| *out = values[usize::from(*place)]);
        }
    }
}
