//! What is to be solved: unknowns, their graded terms, a start and a scale.

mod equation;
mod linear;
mod listed;
mod options;
mod recognise;

use std::fmt;

pub use equation::Equation;
pub use listed::LISTED;
pub use options::{Form, Options, Region, Shift};
pub use recognise::system as read;

use crate::algebra::number::is_negative;
use crate::expr::names::Fresh;
use crate::{Binder, Expr, Node, Values};

/// One term `amplitude · cos(number · angle − phase)`, or the same with a sine.
#[derive(Clone, Debug, PartialEq)]
pub struct Forcing {
    pub amplitude: Expr,
    /// A whole number, or a whole multiple of a symbol.
    pub number: Expr,
    pub phase: Expr,
    pub is_sine: bool,
}

impl Forcing {
    /// The phase that the term has as a cosine.
    pub fn cosine_phase(&self) -> Expr {
        if self.is_sine { self.phase.clone() + Expr::pi() / 2 } else { self.phase.clone() }
    }

    /// `amplitude · cos(number · angle − phase)`.
    pub fn at(&self, angle: &Expr) -> Expr {
        let argument = self.number.clone() * angle.clone() - self.phase.clone();
        self.amplitude.clone() * if self.is_sine { argument.sin() } else { argument.cos() }
    }
}

/// An equation that cornu can solve.
#[derive(Clone, Debug)]
pub struct System {
    /// As it was written, less its comments.
    pub source: String,
    pub equation: Equation,
    pub unknown: String,
    pub time: String,
    pub constant: Expr,
    /// By rising mode number. Under an open sum, each stands for all values of the index.
    pub modes: Vec<Forcing>,
    /// The open sum's index and least mode number.
    pub sum: Option<linear::Index>,
    pub parameters: Vec<Expr>,
}

impl System {
    /// Whether the modes are an open sum, to be given later as a list.
    pub fn is_open(&self) -> bool {
        self.sum.is_some()
    }

    /// Whether every mode number is a number.
    pub fn is_explicit(&self) -> bool {
        self.modes.iter().all(|mode| mode.number.as_number().is_some())
    }

    /// The sign and the size of the constant term. A symbol counts as positive.
    pub fn scale(&self) -> (i32, Expr) {
        let negative = match self.constant.evaluate(&Values::new()) {
            Ok(value) => value < 0.0,
            Err(_) => self.constant.terms().iter().all(|term| is_negative(term.split_coefficient().0)),
        };
        let sign = if negative { -1 } else { 1 };
        (sign, self.constant.distribute(&sign.into()))
    }

    /// The modes once the constant term is scaled to 1, all as cosines.
    pub fn standard_modes(&self) -> Vec<Forcing> {
        let sign = Expr::from(self.scale().0);
        let standard = |mode: &Forcing| Forcing {
            amplitude: mode.amplitude.clone() / self.constant.clone(),
            number: mode.number.clone(),
            phase: mode.cosine_phase().distribute(&sign),
            is_sine: false,
        };
        self.modes.iter().map(standard).collect()
    }

    /// Adds up one term per mode, under the open sum if there is one.
    pub fn sum_over_modes(&self, terms: impl IntoIterator<Item = Expr>) -> Expr {
        let total = Expr::sum(terms);
        self.sum.iter().fold(total, |total, (index, _)| Expr::bound(Binder::OpenSum, index, total))
    }

    /// The symbols that an open sum's index selects, in one part of a mode.
    pub fn indexed_in(&self, part: &Expr) -> Vec<Expr> {
        let is_indexed = |part: &Expr| matches!((part.node(), &self.sum), (Node::Symbol(_, Some(_)), Some((index, _))) if part.depends_on(index));
        part.free_symbols().into_iter().filter(is_indexed).collect()
    }

    /// Names for the solution's own symbols.
    pub fn fresh(&self) -> Fresh {
        let indexed =
            self.modes.iter().flat_map(|mode| [&mode.amplitude, &mode.phase]).flat_map(|part| self.indexed_in(part));
        let names: Vec<String> = indexed
            .chain(self.parameters.iter().cloned())
            .map(|symbol| match symbol.node() {
                Node::Symbol(name, _) => name.clone(),
                _ => String::new(),
            })
            .collect();
        Fresh::avoiding(
            names.iter().chain([&self.unknown, &self.time]).map(String::as_str),
            self.sum.clone().map(|(index, _)| index),
        )
    }

    /// The time, where the unknown must be written with it.
    pub fn declared_time(&self) -> Option<&str> {
        (self.time != "x").then_some(&self.time)
    }

    /// All that stands to the right of the derivative.
    pub fn right_side(&self) -> Expr {
        let angle = self.equation.angle(&self.time, &self.unknown);
        let modes = self.modes.iter().map(|mode| mode.at(&angle));
        let modes = match &self.sum {
            Some((index, first @ 2..)) => {
                let range = Binder::Sum(crate::Rational::from(*first).into(), crate::Constant::Infinity.into());
                Expr::bound(range, index, Expr::sum(modes))
            }
            _ => self.sum_over_modes(modes),
        };
        self.constant.clone() + modes
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let argument = self.declared_time().map(|time| format!("({time})")).unwrap_or_default();
        write!(f, "{}{}{argument} = {}", self.unknown, "'".repeat(self.equation.kind().primes), self.right_side())
    }
}
