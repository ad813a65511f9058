//! The solution in numbers, through the same kernel as generated code.

use super::kernel::frequency::{self, Frequency};
use super::kernel::lanes::{Instructions, evaluate};
use super::kernel::phase::{self, Phase};
use crate::algebra::number::to_f64;
use crate::algebra::{Poly, Var};
use crate::calculus::Ring;
use crate::{Equation, Model, Options, Region, Result, Shift, solve};

/// A coefficient and its factors, as the kernel numbers them.
pub type Term = (f64, Vec<u8>);

/// The terms of each ρₖ and of its derivative.
pub struct PhaseTerms(pub Vec<[Vec<Term>; 2]>);

impl PhaseTerms {
    pub fn derive(order: usize) -> Result<Self> {
        let solution = solve::compact(Equation::Phase, order)?;
        let factor = |&(var, count): &(Var, i32)| {
            let factor = match var {
                Var::Jet(j) => 2 * j + 1,
                Var::Moment(k) => 2 * k,
                _ => 0,
            };
            std::iter::repeat_n(factor as u8, count as usize)
        };
        let terms = |poly: &Poly| {
            poly.sorted()
                .iter()
                .map(|(term, c)| (to_f64(c), term.factors().iter().flat_map(factor).collect()))
                .collect()
        };
        Ok(Self(solution.terms.iter().map(|rho| [terms(rho), terms(&solution.ring.derivative(rho))]).collect()))
    }

    /// The kernel for the orders that pass the test.
    fn kernel(&self, model: &Model, shift: Shift, keep: impl Fn(usize) -> bool) -> Result<Phase> {
        let borrowed = (1..).zip(&self.0).map(|(k, parts)| {
            parts.each_ref().map(|terms| {
                terms.iter().filter(|_| keep(k)).map(|(c, factors)| (*c, &factors[..])).collect::<Vec<_>>()
            })
        });
        let borrowed: Vec<_> = borrowed.collect();
        let orders: Vec<phase::Order> = borrowed.iter().map(|[value, slope]| [&value[..], &slope[..]]).collect();
        let shift = match shift {
            Shift::Paper => phase::Shift::Paper,
            Shift::Common => phase::Shift::Common,
            Shift::Exact => phase::Shift::Exact,
        };
        Ok(Phase::new(model.constant(), model.modes(), shift, &orders)?)
    }
}

#[derive(Clone, Debug)]
enum Kernel {
    Phase(Phase),
    Frequency(Box<Frequency>),
}

/// A solution in numbers, in the user's own variables. NaN gives NaN.
#[derive(Clone, Debug)]
pub struct Evaluator {
    kernel: Kernel,
    widest: Instructions,
}

impl Model {
    /// Derives the solution and prepares it for evaluation.
    ///
    /// # Errors
    /// If the options do not suit the equation, or the exact shift is asked for and does not exist.
    pub fn evaluator(&self, options: &Options) -> Result<Evaluator> {
        options.check_numeric(self.equation())?;
        let kernel = if self.equation() == Equation::Phase {
            Kernel::Phase(PhaseTerms::derive(options.order)?.kernel(self, options.numeric_shift(), |_| true)?)
        } else {
            let region = match options.region {
                Region::Auto => frequency::Region::Auto,
                Region::Inner => frequency::Region::Inner,
                Region::Outer => frequency::Region::Outer,
            };
            Kernel::Frequency(
                Frequency::new(self.constant(), self.modes(), options.order, options.numeric_depth(), region)?.into(),
            )
        };
        Ok(Evaluator { kernel, widest: Instructions::Avx512 })
    }

    /// The term of order k alone at each x, with its amplitudes: ρₖ without a shift, or ϖₖ.
    ///
    /// # Errors
    /// If the order is 0 or over its limit.
    pub fn term(&self, k: usize, x: &[f64]) -> Result<Vec<f64>> {
        Options::order(k).check(self.equation())?;
        if self.equation() == Equation::Phase {
            // With the paper's shift, the highest order has none.
            let kernel = PhaseTerms::derive(k)?.kernel(self, Shift::Paper, |order| order == k)?.without_parabola();
            let term = Evaluator { kernel: Kernel::Phase(kernel), widest: Instructions::Avx512 };
            return Ok(x.iter().map(|&x| term.value(x)).collect());
        }
        // At amplitudes near 1 the orders are alike in size, so their difference keeps its digits.
        let size = self.strength().max(1e-300).log2().round().exp2();
        let inner =
            |factor: f64, order: usize| self.scaled(factor)?.evaluator(&Options::order(order).region(Region::Inner));
        let (with, without) = (inner(1.0 / size, k)?, if k == 1 { inner(0.0, 1)? } else { inner(1.0 / size, k - 1)? });
        Ok(x.iter().map(|&x| (with.value(x) - without.value(x)) * size.powi(k as i32)).collect())
    }
}

impl Evaluator {
    fn evaluate(&self, x: &[f64], out: &mut [f64], derivative: bool) {
        match &self.kernel {
            Kernel::Phase(kernel) => evaluate(kernel, x, out, derivative, self.widest),
            Kernel::Frequency(kernel) => evaluate(&**kernel, x, out, derivative, self.widest),
        }
    }

    fn one(&self, x: f64, derivative: bool) -> f64 {
        let mut out = [0.0];
        self.evaluate(&[x], &mut out, derivative);
        out[0]
    }

    /// φ(x) or ω(x).
    pub fn value(&self, x: f64) -> f64 {
        self.one(x, false)
    }

    /// φ′(x) or ω′(x).
    pub fn derivative(&self, x: f64) -> f64 {
        self.one(x, true)
    }

    /// The values at many points, in any order: the fast way.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn values(&self, x: &[f64], out: &mut [f64]) {
        self.evaluate(x, out, false);
    }

    /// The derivatives at many points.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn derivatives(&self, x: &[f64], out: &mut [f64]) {
        self.evaluate(x, out, true);
    }

    /// The standard equation's shift: σ for the phase equation, through the order or exact as the options say, and
    /// the outer constant a for the frequency equation.
    pub fn shift(&self) -> f64 {
        match &self.kernel {
            Kernel::Phase(kernel) => kernel.sigma(),
            Kernel::Frequency(kernel) => kernel.offset(),
        }
    }

    /// The same evaluator with no vector instructions chosen at run time, so that processors of one architecture all
    /// round alike.
    #[must_use]
    pub fn portable(self) -> Self {
        Self { widest: Instructions::Portable, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Mode;

    #[test]
    fn narrower_vectors_give_the_same_bits() {
        let modes = [Mode { n: 1, amplitude: -0.1, phase: 0.3 }, Mode { n: 7, amplitude: 0.01, phase: 2.0 }];
        let x: Vec<f64> = (0..2500).map(|at| f64::from(at * 7919 % 2500) / 50.0 - 25.0).collect();
        for equation in [Equation::Phase, Equation::Frequency] {
            let widest = Model::new(equation, 1.0, &modes).unwrap().evaluator(&Options::order(4)).unwrap();
            let mut out = vec![0.0; x.len()];
            Evaluator { widest: Instructions::Avx2, ..widest.clone() }.values(&x, &mut out);
            assert!(x.iter().zip(&out).all(|(&x, &value)| widest.value(x) == value));
        }
    }
}
