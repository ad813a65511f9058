//! The Fresnel tail W(z) = exp(−i z²/2) ∫ exp(i t²/2) dt, from z ≥ 0 to infinity.
//!
//! It is smooth and does not oscillate, and it has the relative accuracy that C − ½ by subtraction would lack.

use super::lanes::Lanes;
use super::tail_table::{NEAR, PIECES};

/// Points y ≥ 0, with what all the harmonics need of them.
pub struct Points<const L: usize, const FMA: bool> {
    y: Lanes<L, FMA>,
    /// 1/y, 1/y³ and 1/y⁴.
    inverse: [Lanes<L, FMA>; 3],
    /// The least and the greatest y.
    pub range: (f64, f64),
    /// The pieces that the least and the greatest point were in, for the last harmonic.
    pieces: (usize, usize),
}

impl<const L: usize, const FMA: bool> Points<L, FMA> {
    #[inline(always)]
    pub fn new(y: Lanes<L, FMA>) -> Self {
        let inverse = y.map(f64::recip);
        let square = inverse * inverse;
        Self { y, inverse: [inverse, square * inverse, square * square], range: y.range(), pieces: (0, 0) }
    }
}

/// W(√j y) for one harmonic j.
#[derive(Clone, Debug)]
pub struct Tail {
    root: f64,
    /// The y at which each piece starts, and infinity.
    edges: [f64; PIECES.len() + 1],
    /// The far pieces one after another, with the powers of √j taken in.
    far: Vec<[f64; 2]>,
}

/// Where each far piece starts in `Tail::far`.
const OFFSETS: [usize; PIECES.len() + 1] = {
    let (mut offsets, mut piece) = ([0; PIECES.len() + 1], NEAR);
    while piece < PIECES.len() {
        offsets[piece + 1] = offsets[piece] + PIECES[piece].1.len();
        piece += 1;
    }
    offsets
};

impl Tail {
    pub fn new(j: f64) -> Self {
        let (root, mut far) = (j.sqrt(), Vec::with_capacity(OFFSETS[PIECES.len()]));
        for (_, coefficients) in &PIECES[NEAR..] {
            let (start, mut scale) = (far.len(), 1.0 / root);
            for [p, q] in coefficients.iter().rev() {
                far.push([p * scale / j, q * scale]);
                scale /= j * j;
            }
            far[start..].reverse();
        }
        let edges = std::array::from_fn(|at| PIECES.get(at).map_or(f64::INFINITY, |piece| piece.0 / root));
        Self { root, edges, far }
    }

    /// The real and imaginary parts. The same points must meet the harmonics in rising order.
    #[inline(always)]
    pub fn at<const L: usize, const FMA: bool>(&self, points: &mut Points<L, FMA>) -> [Lanes<L, FMA>; 2] {
        let (mut first, mut last) = points.pieces;
        while points.range.0 >= self.edges[first + 1] {
            first += 1;
        }
        while points.range.1 >= self.edges[last + 1] {
            last += 1;
        }
        points.pieces = (first, last);
        let mut w = self.piece(first, points);
        for piece in first + 1..last + 1 {
            let ([re, im], edge) = (self.piece(piece, points), self.edges[piece]);
            w = [points.y.choose(edge, w[0], re), points.y.choose(edge, w[1], im)];
        }
        w
    }

    #[inline(always)]
    fn piece<const L: usize, const FMA: bool>(&self, piece: usize, points: &Points<L, FMA>) -> [Lanes<L, FMA>; 2] {
        if piece < NEAR {
            let (start, coefficients) = PIECES[piece];
            return points.y.mul_add(Lanes::all(self.root), Lanes::all(-0.5 - start)).horner(coefficients);
        }
        let [p, q] = points.inverse[2].horner(&self.far[OFFSETS[piece]..OFFSETS[piece + 1]]);
        [p * points.inverse[1], q * points.inverse[0]]
    }
}
