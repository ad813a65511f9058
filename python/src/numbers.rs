//! Problems with their values put in.

use cornu::{OrderReport, Show};
use pyo3::prelude::*;

use crate::guard::{patiently, quickly};
use crate::options::{Options, choose};
use crate::points::{Columns, Points, in_blocks};
use crate::problem::Problem;

/// Enough points to fill the vector kernel, and few enough that the slowest kernel still answers Ctrl-C.
const BLOCK: usize = 4096;
const BLOCK_OF_JUMPS: usize = 64;

/// The order, the error, its power, the verdict and whether that is a success.
type Row = (usize, f64, Option<f64>, String, bool);

fn rows(reports: Vec<OrderReport>) -> Vec<Row> {
    let row = |own: OrderReport| (own.order, own.error, own.power, own.outcome.to_string(), own.outcome.is_success());
    reports.into_iter().map(row).collect()
}

#[pyclass(frozen, module = "cornu._core")]
pub struct Model(pub cornu::Model);

#[pymethods]
impl Model {
    fn is_papers(&self) -> bool {
        self.0.is_papers()
    }

    fn warning(&self, order: usize) -> PyResult<Option<String>> {
        quickly(|| Ok(self.0.warning(order.min(cornu::limits::ORDER))))
    }

    fn range(&self, options: Options) -> PyResult<(f64, f64)> {
        quickly(|| Ok(self.0.range(&options.read()?)))
    }

    fn range_warning(&self, options: Options, low: f64, high: f64) -> PyResult<Option<String>> {
        quickly(|| Ok(self.0.range_warning(&options.read()?, low, high)))
    }

    fn verify(&self, py: Python<'_>, options: Options, x: Vec<f64>) -> PyResult<Vec<Row>> {
        patiently(py, || Ok(rows(self.0.verify(&options.read()?, &x)?)))
    }

    fn verify_jumps(&self, py: Python<'_>, options: Options) -> PyResult<Vec<Row>> {
        patiently(py, || Ok(rows(self.0.verify_jumps(&options.read()?)?)))
    }

    fn plot(&self, py: Python<'_>, problem: &Problem, options: Options, show: &str, x: Vec<f64>) -> PyResult<String> {
        let pictures = [
            ("solution", Show::Solution),
            ("terms", Show::Terms),
            ("errors", Show::Errors),
            ("shift", Show::Shift),
            ("jump", Show::Jump),
        ];
        patiently(py, || Ok(cornu::plot(&problem.0, &self.0, &options.read()?, choose("show", show, &pictures)?, &x)?))
    }
}

#[pyclass(frozen, module = "cornu._core")]
pub struct Evaluator(pub cornu::Evaluator);

#[pymethods]
impl Evaluator {
    fn value(&self, x: f64) -> PyResult<f64> {
        quickly(|| Ok(self.0.value(x)))
    }

    fn derivative(&self, x: f64) -> PyResult<f64> {
        quickly(|| Ok(self.0.derivative(x)))
    }

    fn state(&self, x: f64) -> PyResult<Vec<f64>> {
        quickly(|| Ok(self.0.state(x)))
    }

    fn values(&self, x: Points<'_>, out: Columns<'_>) -> PyResult<()> {
        in_blocks(x, out, BLOCK, |x, out| self.0.values(x, out[0]))
    }

    fn derivatives(&self, x: Points<'_>, out: Columns<'_>) -> PyResult<()> {
        in_blocks(x, out, BLOCK, |x, out| self.0.derivatives(x, out[0]))
    }

    fn states(&self, x: Points<'_>, out: Columns<'_>) -> PyResult<()> {
        in_blocks(x, out, BLOCK, |x, out| {
            out.iter_mut().zip(self.0.states(x)).for_each(|(out, column)| out.copy_from_slice(&column));
        })
    }

    fn shift(&self) -> PyResult<f64> {
        quickly(|| Ok(self.0.shift()))
    }

    fn warning(&self) -> Option<String> {
        self.0.warning()
    }
}

#[pyclass(frozen, module = "cornu._core")]
pub struct Crossing(pub cornu::Crossing);

#[pymethods]
impl Crossing {
    fn arrival(&self, py: Python<'_>) -> PyResult<(f64, f64)> {
        py.detach(|| quickly(|| Ok(self.0.arrival()?)))
    }

    /// A row for the time 0 and this phase, and any warning.
    fn jump(&self, phase: f64) -> PyResult<(Vec<f64>, Option<String>)> {
        quickly(|| Ok(self.0.jump(phase))).map(|jump| ([&[0.0, phase][..], &jump.changes].concat(), jump.warning))
    }

    /// Fills in the jumps, and gives the first warning.
    fn jumps(&self, phases: Points<'_>, out: Columns<'_>) -> PyResult<Option<String>> {
        let mut first = None;
        in_blocks(phases, out, BLOCK_OF_JUMPS, |phases, out| {
            for (at, &phase) in phases.iter().enumerate() {
                let jump = self.0.jump(phase);
                out.iter_mut().zip(jump.changes).for_each(|(column, change)| column[at] = change);
                if let (None, Some(warning)) = (&first, jump.warning) {
                    first = Some(format!("at the phase {phase}, and perhaps at later ones, {warning}"));
                }
            }
        })?;
        Ok(first)
    }

    fn budget(&self, phase: f64) -> PyResult<Vec<(usize, usize, Vec<f64>)>> {
        quickly(|| Ok(self.0.budget(phase)?))
    }
}
