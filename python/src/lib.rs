//! `cornu._core`: the library's public API, as plain handles. The package beside it gives them their Python manners.

mod formulas;
mod guard;
mod numbers;
mod options;
mod points;
mod problem;
mod tree;

#[pyo3::pymodule]
mod _core {
    use std::ffi::OsString;

    use cornu::{Expr, Node, Values};
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::formulas::{Document, Expression};
    use crate::guard::{Failure, quickly};
    #[pymodule_export]
    use crate::numbers::{Crossing, Evaluator, Model};
    #[pymodule_export]
    use crate::problem::{Problem, Solution, Table};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const INPUT_BYTES: usize = cornu::limits::INPUT_BYTES;

    /// Runs the command line, and gives its exit status.
    #[pyfunction]
    fn run(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
        py.detach(|| quickly(|| Ok(cornu::cli::run(&arguments))))
    }

    /// The text of a file in any encoding that cornu reads.
    #[pyfunction]
    fn decode(data: &[u8]) -> PyResult<String> {
        quickly(|| Ok(cornu::decode(data)?))
    }

    /// The value of an expression such as `pi/4`.
    #[pyfunction]
    fn number(text: &str) -> PyResult<f64> {
        quickly(|| Ok(text.parse::<Expr>()?.evaluate(&Values::new())?))
    }

    /// The plain spelling of a symbol, such as `lambda_1` for λ₁.
    #[pyfunction]
    fn symbol(text: &str) -> PyResult<String> {
        quickly(|| match text.parse::<Expr>() {
            Ok(symbol) if matches!(symbol.node(), Node::Symbol(..)) => Ok(crate::tree::flat_name(&symbol)),
            _ => Err(Failure::value(format!("{text:?} cannot name a symbol"), "use a name such as lambda or psi_2")),
        })
    }
}
