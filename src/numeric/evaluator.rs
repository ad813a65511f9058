//! The solution in numbers, through the same kernel as generated code.

use crate::kernel::drift::Drifting;
use crate::kernel::exact::Exact;
use crate::kernel::frequency::{self, Frequency};
use crate::kernel::lanes::{Instructions, evaluate};
use crate::kernel::passage::{Branch, Passage};
use crate::kernel::phase::{self, Phase};
use crate::kernel::series::Series;
use crate::kernel::system::Start;
use crate::solve::Derivation;
use crate::{Equation, Error, ErrorKind, Model, Options, Region, Result, Shift};

#[derive(Clone, Debug)]
enum Kernel {
    Phase(Phase),
    Frequency(Box<Frequency>),
    Exact(Box<Passage<Exact>>),
    Series(Box<Passage<Series>>),
    Drifting(Drifting),
}

/// A solution in numbers, in the user's own variables. NaN gives NaN.
///
/// ```
/// use cornu::{Options, Problem, Values};
///
/// let problem: Problem = "phi'' = 1 + 2*cos(phi); E' = sin(phi); phi(-5) = 1; phi'(-5) = -6".parse()?;
/// let evaluator = problem.model(&Values::new(), None)?.evaluator(&Options::all_orders())?;
/// let state = evaluator.state(-5.0);
/// assert!((state[1] + 6.0).abs() < 1e-12 && state[2].abs() < 1e-12);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Evaluator {
    kernel: Kernel,
    widest: Instructions,
    columns: usize,
}

pub fn new(model: &Model, derivation: &Derivation, options: &Options) -> Result<Evaluator> {
    options.check_numeric(model.equation())?;
    let (system, order) = (&model.numbers, options.order);
    let shift = match options.numeric_shift() {
        Shift::Paper => phase::Shift::Paper,
        Shift::Common => phase::Shift::Common,
        Shift::Exact => phase::Shift::Exact,
    };
    let region = match options.region {
        Region::Auto => frequency::Region::Auto,
        Region::Inner => frequency::Region::Inner,
        Region::Outer => frequency::Region::Outer,
    };
    let kernel = match model.equation() {
        Equation::Frequency => Kernel::Frequency(
            Frequency::new(model.constant(), model.modes(), order, options.numeric_depth(), region)?.into(),
        ),
        Equation::Phase if model.has_drift() => {
            options.check_drift().and_then(|()| Ok(Kernel::Drifting(Drifting::new(system, order)?)))?
        }
        Equation::Phase if options.is_all => Kernel::Exact(Passage::exact(system)?.into()),
        Equation::Phase if model.is_papers() => Kernel::Phase(derivation.tables()?.lend(
            order,
            |_| true,
            |orders, _| Phase::new(model.constant(), model.modes(), shift, orders),
        )?),
        Equation::Phase if shift == phase::Shift::Exact && !matches!(system.start, Start::Papers(_)) => {
            return Err(no_exact_shift());
        }
        Equation::Phase => Kernel::Series(
            derivation
                .tables()?
                .lend(order, |_| true, |orders, driven| Passage::series(system, shift, orders, driven))?
                .into(),
        ),
    };
    Ok(Evaluator { kernel, widest: Instructions::Avx512, columns: system.unknowns.iter().map(|own| own.primes).sum() })
}

pub fn no_exact_shift() -> Error {
    Error::new(
        ErrorKind::Unsupported,
        "Shift::Exact is for the paper's start",
        "use Options::all_orders, or another shift",
    )
}

pub fn term(model: &Model, k: usize, x: &[f64]) -> Result<Vec<f64>> {
    Options::order(k).check(model.equation())?;
    if model.equation() == Equation::Phase {
        // With the paper's shift, the highest order has none.
        let kernel = model
            .derivation(k)
            .tables()?
            .lend(
                k,
                |order| order == k,
                |orders, _| Phase::new(model.constant(), model.modes(), phase::Shift::Paper, orders),
            )?
            .without_parabola();
        let term = Evaluator { kernel: Kernel::Phase(kernel), widest: Instructions::Avx512, columns: 2 };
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
            Kernel::Exact(kernel) => evaluate(&**kernel, x, out, derivative, self.widest),
            Kernel::Series(_) | Kernel::Drifting(_) => {
                assert_eq!(x.len(), out.len(), "x and out must have the same length");
                for (&x, out) in x.iter().zip(out) {
                    let mut state = [0.0; 2];
                    self.fill(x, &mut state);
                    *out = state[usize::from(derivative)];
                }
            }
        }
    }

    /// Fills the first two columns of the state, or all.
    fn fill(&self, x: f64, state: &mut [f64]) {
        match &self.kernel {
            Kernel::Series(kernel) => return kernel.state(x, state),
            Kernel::Drifting(kernel) => return kernel.state(x, state),
            Kernel::Exact(kernel) if state.len() > 2 => kernel.state(x, state),
            _ => {}
        }
        state.iter_mut().zip([false, true]).for_each(|(own, derivative)| *own = self.one(x, derivative));
    }

    /// The value at `x` of each of [`Problem::columns`](crate::Problem::columns).
    pub fn state(&self, x: f64) -> Vec<f64> {
        let mut state = vec![0.0; self.columns];
        self.fill(x, &mut state);
        state
    }

    /// Each of those columns at many points.
    pub fn states(&self, x: &[f64]) -> Vec<Vec<f64>> {
        let mut columns = vec![vec![0.0; x.len()]; self.columns];
        if self.columns <= 2 && !matches!(self.kernel, Kernel::Series(_) | Kernel::Drifting(_)) {
            columns.iter_mut().zip([false, true]).for_each(|(column, derivative)| self.evaluate(x, column, derivative));
            return columns;
        }
        let mut state = vec![0.0; self.columns];
        for (at, &x) in x.iter().enumerate() {
            self.fill(x, &mut state);
            columns.iter_mut().zip(&state).for_each(|(column, &value)| column[at] = value);
        }
        columns
    }

    /// Why the solution to all orders may be far less accurate than rounding, if it may.
    pub fn warning(&self) -> Option<String> {
        if let Kernel::Exact(kernel) = &self.kernel {
            super::warning::of_separatrix(kernel.branch.slowest)
        } else {
            None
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
    /// the outer constant a for the frequency equation. With drift there is none, and this is NaN.
    pub fn shift(&self) -> f64 {
        match &self.kernel {
            Kernel::Phase(kernel) => kernel.sigma(),
            Kernel::Frequency(kernel) => kernel.offset(),
            Kernel::Exact(kernel) => kernel.branch.shift() / std::f64::consts::PI.sqrt(),
            Kernel::Series(kernel) => kernel.branch.shift() / std::f64::consts::PI.sqrt(),
            Kernel::Drifting(_) => f64::NAN,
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
