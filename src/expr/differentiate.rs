//! Differentiation.

use super::{Binder, Expr, Function, Node};
use crate::{Error, ErrorKind, Result};

impl Expr {
    /// The derivative with respect to a symbol. `±` and `sgn` count as constants.
    ///
    /// # Errors
    /// If the symbol stands in a call, which [`Document::expand`](crate::Document::expand) removes, or in the
    /// bound of a sum.
    pub fn differentiate(&self, name: &str) -> Result<Expr> {
        if !self.depends_on(name) {
            return Ok(0.into());
        }
        let d = |expr: &Expr| expr.differentiate(name);
        Ok(match self.node() {
            Node::Symbol(..) if self.is_symbol(name) => 1.into(),
            Node::Sum(terms) => Expr::sum(terms.iter().map(d).collect::<Result<Vec<_>>>()?),
            Node::Product(factors) => {
                let term = |at: usize| {
                    let mut factors = factors.clone();
                    factors[at] = d(&factors[at])?;
                    Ok(Expr::product(factors))
                };
                Expr::sum((0..factors.len()).map(term).collect::<Result<Vec<_>>>()?)
            }
            Node::Power(base, exponent) => {
                exponent.clone() * base.pow(exponent.clone() - 1) * d(base)?
                    + self.clone() * base.clone().ln() * d(exponent)?
            }
            Node::Function(function, argument) => d(argument)? * function.slope(argument.clone()),
            Node::Bound(binder, variable, body) => {
                let inside = if variable == name { 0.into() } else { Expr::bound(binder.clone(), variable, d(body)?) };
                let edge = |limit: &Expr| Ok::<_, Error>(body.substitute(variable, limit) * d(limit)?);
                match binder {
                    Binder::Integral(from, to) => inside + edge(to)? - edge(from)?,
                    Binder::Derivative(point, times) => {
                        let next = Binder::Derivative(point.clone(), times.saturating_add(1));
                        inside + d(point)? * Expr::bound(next, variable, body.clone())
                    }
                    Binder::Sum(from, to) if from.depends_on(name) || to.depends_on(name) => {
                        return Err(self.no_derivative(name));
                    }
                    Binder::Sum(..) | Binder::OpenSum => inside,
                }
            }
            _ => return Err(self.no_derivative(name)),
        })
    }

    fn no_derivative(&self, name: &str) -> Error {
        let cause = format!("the derivative by {name} is not known for {self}");
        Error::new(ErrorKind::Unsupported, cause, "replace calls by their definitions; indices have no derivative")
    }
}

impl Function {
    fn slope(self, z: Expr) -> Expr {
        match self {
            Function::Sin => z.cos(),
            Function::Cos => -z.sin(),
            Function::Tan => z.cos().pow(-2),
            Function::Atan => (z.pow(2) + 1).pow(-1),
            Function::Exp => Function::Exp.of(z),
            Function::Ln => z.pow(-1),
            Function::Abs => z.clone().abs() / z,
            Function::Sgn => 0.into(),
            Function::FresnelC => (Expr::pi() * z.pow(2) / 2).cos(),
            Function::FresnelS => (Expr::pi() * z.pow(2) / 2).sin(),
        }
    }
}
