//! Interpolation and integration on [0, 1], through Chebyshev nodes.

use std::array::from_fn;
use std::f64::consts::PI;

/// Enough for four radians of a wave, to rounding.
pub const NODES: usize = 16;

pub type Samples = [f64; NODES];

pub struct Panel {
    pub nodes: Samples,
    /// Chebyshev's polynomials at the nodes, by degree.
    basis: [Samples; NODES],
    /// The weights of the integral from 0 to each node, and to 1.
    weights: [Samples; NODES + 1],
}

fn dot(a: &Samples, b: &Samples) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Panel {
    pub fn new() -> Self {
        let angles: Samples = from_fn(|at| PI * (1.0 - (at as f64 + 0.5) / NODES as f64));
        let basis = from_fn(|degree| angles.map(|angle| (degree as f64 * angle).cos()));
        let mut panel =
            Self { nodes: angles.map(|angle| (angle / 2.0).cos().powi(2)), basis, weights: [[0.0; NODES]; NODES + 1] };
        // The integral of cos(kθ), where the position is (1 + cos θ)/2.
        let primitive = |k: f64, angle: f64| {
            let wave = |k: f64| if k == 0.0 { 0.0 } else { (k * angle).cos() / k };
            (wave(k + 1.0) - wave(k - 1.0)) / 4.0
        };
        panel.weights = from_fn(|end| {
            let angle = angles.get(end).copied().unwrap_or(0.0);
            let integrals: Samples = from_fn(|k| primitive(k as f64, angle) - primitive(k as f64, PI));
            from_fn(|node| dot(&integrals, &panel.coefficients(&from_fn(|at| f64::from(at == node)))))
        });
        panel
    }

    /// The Chebyshev coefficients of the polynomial through the samples.
    pub fn coefficients(&self, samples: &Samples) -> Samples {
        from_fn(|degree| dot(&self.basis[degree], samples) * if degree == 0 { 1.0 } else { 2.0 } / NODES as f64)
    }

    /// The integral from 0 to each node, and to 1.
    pub fn integrate(&self, samples: &Samples) -> (Samples, f64) {
        (from_fn(|end| dot(&self.weights[end], samples)), dot(&self.weights[NODES], samples))
    }
}

/// A Chebyshev series at a position in [0, 1], by Clenshaw's recurrence.
pub fn interpolate(coefficients: &Samples, position: f64) -> f64 {
    let t = 2.0 * position - 1.0;
    let (next, after) =
        coefficients[1..].iter().rev().fold((0.0, 0.0), |(next, after), c| (2.0 * t * next + (c - after), next));
    t * next + (coefficients[0] - after)
}
