//! The solution in numbers, through the same kernel as generated code.

use super::Tables;
use crate::kernel::frequency::{self, Frequency};
use crate::kernel::lanes::{Instructions, evaluate};
use crate::kernel::phase::Phase;
use crate::{Equation, Model, Options, Region, Result, Shift};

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

pub fn new(model: &Model, tables: &Tables, options: &Options) -> Result<Evaluator> {
    options.check_numeric(model.equation())?;
    let kernel = if model.equation() == Equation::Phase {
        Kernel::Phase(tables.phase()?.kernel(model, options.order, options.numeric_shift(), |_| true)?)
    } else {
        let region = match options.region {
            Region::Auto => frequency::Region::Auto,
            Region::Inner => frequency::Region::Inner,
            Region::Outer => frequency::Region::Outer,
        };
        Kernel::Frequency(
            Frequency::new(model.constant(), model.modes(), options.order, options.numeric_depth(), region)?.into(),
        )
    };
    Ok(Evaluator { kernel, widest: Instructions::Avx512 })
}

pub fn term(model: &Model, k: usize, x: &[f64]) -> Result<Vec<f64>> {
    Options::order(k).check(model.equation())?;
    if model.equation() == Equation::Phase {
        // With the paper's shift, the highest order has none.
        let kernel = Tables::new(Equation::Phase, k)
            .phase()?
            .kernel(model, k, Shift::Paper, |order| order == k)?
            .without_parabola();
        let term = Evaluator { kernel: Kernel::Phase(kernel), widest: Instructions::Avx512 };
        return Ok(x.iter().map(|&x| term.value(x)).collect());
    }
    // At amplitudes near 1 the orders are alike in size, so their difference keeps its digits.
    let size = model.strength().max(1e-300).log2().round().exp2();
    let inner =
        |factor: f64, order: usize| model.scaled(factor)?.evaluator(&Options::order(order).region(Region::Inner));
    let (with, without) = (inner(1.0 / size, k)?, if k == 1 { inner(0.0, 1)? } else { inner(1.0 / size, k - 1)? });
    Ok(x.iter().map(|&x| (with.value(x) - without.value(x)) * size.powi(k as i32)).collect())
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
