//! A problem, its tables and its solutions.

use std::sync::atomic::{AtomicBool, Ordering};

use cornu::{Expr, Language, Values};
use pyo3::prelude::*;

use crate::formulas::Document;
use crate::guard::{Failure, Result, patiently, quickly};
use crate::numbers::{Crossing, Evaluator, Model};
use crate::options::{Options, choose};

type Named = Vec<(String, f64)>;

fn values(named: &Named) -> Values {
    named.iter().fold(Values::new(), |values, (name, value)| values.with(name, *value))
}

#[pyclass(frozen, module = "cornu._core")]
pub struct Problem(pub cornu::Problem);

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python<'_>, text: &str, small: Vec<String>) -> PyResult<Self> {
        let small: Vec<&str> = small.iter().map(String::as_str).collect();
        patiently(py, || cornu::Problem::with_small(text, &small).map(Self).map_err(|own| Failure::within(&own, text)))
    }

    fn incoming(&self, py: Python<'_>, phase: &str) -> PyResult<Self> {
        patiently(py, || Ok(Self(self.0.incoming(phase.parse::<Expr>()?)?)))
    }

    fn text(&self) -> PyResult<String> {
        quickly(|| Ok(self.0.to_string()))
    }

    fn time(&self) -> &str {
        self.0.time()
    }

    fn columns(&self) -> Vec<String> {
        self.0.columns()
    }

    fn parameters(&self) -> Vec<String> {
        self.0.parameters().iter().map(crate::tree::flat_name).collect()
    }

    fn constant_parameters(&self) -> Vec<String> {
        self.0.constant().free_symbols().iter().map(crate::tree::flat_name).collect()
    }

    fn first_mode(&self) -> u32 {
        self.0.first_mode()
    }

    fn has_drift(&self) -> bool {
        self.0.has_drift()
    }

    fn warnings(&self) -> PyResult<Vec<String>> {
        quickly(|| Ok(self.0.warnings()))
    }

    fn table(&self, text: &str) -> PyResult<Table> {
        quickly(|| Ok(Table(self.0.table(text)?)))
    }

    fn solve(&self, py: Python<'_>, options: Options) -> PyResult<Solution> {
        patiently(py, || {
            Ok(Solution { solution: self.0.solve(&options.read()?)?, has_terms: false.into(), has_jumps: false.into() })
        })
    }

    fn bind(&self, py: Python<'_>, named: Named, table: Option<&Table>) -> PyResult<Model> {
        patiently(py, || Ok(Model(self.0.bind(&values(&named), table.map(|table| &table.0))?)))
    }
}

#[pyclass(frozen, module = "cornu._core")]
pub struct Table(cornu::Table);

#[pymethods]
impl Table {
    fn warnings(&self) -> Vec<String> {
        let empty = self.0.is_empty().then(|| "the table has no modes, so this is the unforced solution".to_owned());
        self.0.warnings().iter().cloned().chain(empty).collect()
    }
}

#[pyclass(frozen, module = "cornu._core")]
pub struct Solution {
    solution: cornu::Solution,
    has_terms: AtomicBool,
    has_jumps: AtomicBool,
}

/// Only the first binding derives. The later ones are spared the cost of starting threads.
fn bind<T: Send>(py: Python<'_>, is_derived: &AtomicBool, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    if is_derived.load(Ordering::Acquire) {
        return py.detach(|| quickly(work));
    }
    patiently(py, work).inspect(|_| is_derived.store(true, Ordering::Release))
}

#[pymethods]
impl Solution {
    fn document(&self, py: Python<'_>, names: Vec<String>) -> PyResult<Document> {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        patiently(py, || {
            let document = self.solution.document()?;
            Ok(Document(if names.is_empty() { document } else { document.only(&names)? }))
        })
    }

    fn check(&self, py: Python<'_>) -> PyResult<String> {
        patiently(py, || Ok(self.solution.check()?.to_string()))
    }

    fn generate(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let languages = [("rust", Language::Rust), ("python", Language::Python), ("c", Language::C)];
        patiently(py, || Ok(self.solution.generate(choose("format", format, &languages)?)?))
    }

    fn evaluator(&self, py: Python<'_>, named: Named, table: Option<&Table>) -> PyResult<(Model, Evaluator)> {
        let (values, table) = (values(&named), table.map(|table| &table.0));
        bind(py, &self.has_terms, || {
            Ok((Model(self.solution.model(&values, table)?), Evaluator(self.solution.evaluator(&values, table)?)))
        })
    }

    fn crossing(&self, py: Python<'_>, named: Named, table: Option<&Table>) -> PyResult<(Model, Crossing)> {
        let (values, table) = (values(&named), table.map(|table| &table.0));
        bind(py, &self.has_jumps, || {
            Ok((Model(self.solution.model(&values, table)?), Crossing(self.solution.crossing(&values, table)?)))
        })
    }
}
