//! The integrals and infinite sums in printed formulas, in numbers.

use std::sync::LazyLock;

use crate::kernel::{NODES, Panel};
use crate::{Error, ErrorKind, Result};

type Integrand<'a> = &'a mut dyn FnMut(f64) -> Result<f64>;

const MOST_PANELS: u32 = 1 << 14;
const MOST_TERMS: u32 = 2000;

fn not_converged(what: &str) -> Error {
    Error::new(ErrorKind::NotConverged, format!("{what} has not converged"), "use an evaluator for this solution")
}

/// Doubles the number of panels until the result stands still.
pub fn integral(from: f64, to: f64, f: Integrand) -> Result<f64> {
    static PANEL: LazyLock<Panel> = LazyLock::new(Panel::new);
    let (mut panels, mut last) = (1, f64::NAN);
    while panels <= MOST_PANELS {
        let (width, mut sum, mut largest) = ((to - from) / f64::from(panels), 0.0, 0f64);
        for start in 0..panels {
            let mut samples = [0.0; NODES];
            for (sample, node) in samples.iter_mut().zip(PANEL.nodes) {
                *sample = f(from + (f64::from(start) + node) * width)?;
                largest = largest.max(sample.abs());
            }
            sum += PANEL.integrate(&samples).1 * width;
        }
        if sum.is_nan() || (sum - last).abs() <= 1e-12 * largest * (to - from).abs() {
            return Ok(sum);
        }
        (panels, last) = (2 * panels, sum);
    }
    Err(not_converged("an integral"))
}

/// The integral of a chirp out to infinity. A smooth cut-off leaves almost nothing where the chirp is fast, and two
/// cut-offs must agree. A mean that falls as a power leaves a series in 1/edge, which Neville's scheme takes away.
pub fn chirp_tail(from: f64, f: Integrand) -> Result<f64> {
    let mut cut_at = |edge: f64| integral(from, edge + 20.0, &mut |t| Ok(f(t)? / (1.0 + (1.6 * (t - edge)).exp())));
    let (mut edges, mut limits) = (Vec::new(), Vec::<f64>::new());
    for step in 0..8 {
        let (edge, last) = (from.abs() + 20.0 + 4.0 * f64::from(step), limits.first().copied());
        limits.push(cut_at(edge)?);
        edges.push(edge);
        let is_near = |other: f64, own: f64| (other - own).abs() <= 1e-11 + 1e-9 * own.abs();
        if step == 1 && is_near(limits[0], limits[1]) {
            return Ok(limits[1]);
        }
        for at in (0..limits.len() - 1).rev() {
            limits[at] = (edge * limits[at + 1] - edges[at] * limits[at]) / (edge - edges[at]);
        }
        if last.is_some_and(|last| is_near(last, limits[0])) {
            return Ok(limits[0]);
        }
    }
    Err(not_converged("an integral to infinity"))
}

/// The sum of f(0), f(1), …, which ends once many terms in a row are negligible.
pub fn series(f: Integrand) -> Result<f64> {
    let (mut sum, mut quiet) = (0.0, 0);
    for count in 0..MOST_TERMS {
        let term = f(count.into())?;
        sum += term;
        // A term that is an integral has rounding noise, which grows with its index.
        quiet = if term.abs() <= 1e-14 * f64::from(count / 8).max(1.0) * sum.abs().max(1.0) { quiet + 1 } else { 0 };
        if quiet == 50 {
            return Ok(sum);
        }
    }
    Err(not_converged("an infinite sum"))
}
