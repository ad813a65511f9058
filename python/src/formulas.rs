//! Documents and expressions.

use std::io;

use cornu::{Expr, Format, Node};
use pyo3::prelude::*;

use crate::guard::{Failure, patiently};
use crate::options::choose;
use crate::tree;

#[pyclass(frozen, module = "cornu._core")]
pub struct Document(pub cornu::Document);

#[pymethods]
impl Document {
    /// Each definition's name, with the names of its arguments.
    fn signatures(&self) -> Vec<(String, Vec<String>)> {
        let arguments = |left: &Expr| match left.node() {
            Node::Call(_, arguments) => arguments.iter().map(Expr::to_string).collect(),
            Node::Symbol(_, index) => index.iter().map(Expr::to_string).collect(),
            _ => Vec::new(),
        };
        self.0.definitions().iter().map(|own| (own.name().to_owned(), arguments(own.left()))).collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn get(&self, py: Python<'_>, name: &str) -> PyResult<Expression> {
        patiently(py, || Ok(Expression(self.0.get(name)?)))
    }

    fn render(&self, py: Python<'_>, format: &str, standalone: bool, width: Option<f64>) -> PyResult<String> {
        patiently(py, || {
            let formats = [("text", Format::Text), ("latex", Format::Latex), ("wolfram", Format::Wolfram)];
            let format = match choose("format", format, &formats)? {
                Format::Latex if standalone => Format::StandaloneLatex,
                _ if standalone => return Err(Failure::value("standalone is for LaTeX", "leave it out")),
                format => format,
            };
            Ok(width.into_iter().try_fold(self.0.clone(), cornu::Document::with_width)?.render(format))
        })
    }

    /// The first bytes of the LaTeX, without working out the rest, and whether they are all of it.
    fn opening(&self, py: Python<'_>, size: usize) -> PyResult<(String, bool)> {
        patiently(py, || {
            let mut out = io::Cursor::new(vec![0; size].into_boxed_slice());
            let is_whole = self.0.write(Format::Latex, &mut out).is_ok();
            Ok((String::from_utf8_lossy(&out.get_ref()[..out.position() as usize]).into_owned(), is_whole))
        })
    }

    /// Each order with its terms and its seconds.
    fn stats(&self, py: Python<'_>) -> PyResult<Vec<(usize, usize, f64)>> {
        patiently(py, || {
            let stats = self.0.write(Format::Text, &mut io::sink()).map_err(PyErr::from)?;
            Ok(stats.iter().map(|own| (own.order, own.terms, own.time.as_secs_f64())).collect())
        })
    }
}

#[pyclass(frozen, module = "cornu._core")]
pub struct Expression(Expr);

#[pymethods]
impl Expression {
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        patiently(py, || Ok(self.0.to_string()))
    }

    fn latex(&self, py: Python<'_>) -> PyResult<String> {
        patiently(py, || Ok(self.0.to_latex()))
    }

    /// The LaTeX of about the first `size` nodes, with dots for the rest, and whether they are all of it.
    fn opening(&self, py: Python<'_>, size: usize) -> PyResult<(String, bool)> {
        patiently(py, || {
            let dots = Expr::symbol("cornuomits");
            let (latex, mark) = (tree::shortened(&self.0, &dots, &mut { size }).to_latex(), dots.to_latex());
            Ok((latex.replace(&mark, r"\cdots "), !latex.contains(&mark)))
        })
    }

    fn nodes(&self, py: Python<'_>, modes: Option<Vec<u32>>) -> PyResult<Vec<tree::Flat>> {
        patiently(py, || tree::flatten(&modes.map_or_else(|| self.0.clone(), |modes| self.0.over_modes(&modes))))
    }
}
