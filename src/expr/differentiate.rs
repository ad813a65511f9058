//! Differentiation.

use super::{BESSEL, Binder, Expr, Function, Node, names};
use crate::{Error, Result};

/// The symbol to differentiate by.
#[derive(Clone, Copy)]
struct By<'a> {
    name: &'a str,
    /// Its stem and index, if it is one that a sum may run through, as `lambda[2]` is.
    member: Option<(&'a str, &'a Expr)>,
}

impl Expr {
    /// The derivative with respect to a symbol. `±` and `sgn` count as constants. By `lambda[2]`, an open sum is taken
    /// to have a mode 2.
    ///
    /// # Errors
    /// If the symbol stands in a call, which [`Document::expand`](crate::Document::expand) removes, or in the
    /// bound of a sum.
    pub fn differentiate(&self, name: &str) -> Result<Expr> {
        let key = names::key(name);
        let member = key.rsplit_once('_').and_then(|(stem, index)| match index.parse::<i32>() {
            Ok(number) => Some((stem, Expr::from(number))),
            Err(_) => name.ends_with(']').then(|| (stem, Expr::symbol(index))),
        });
        self.derivative(By { name, member: member.as_ref().map(|(stem, index)| (*stem, index)) })
    }

    fn derivative(&self, by: By) -> Result<Expr> {
        let name = by.name;
        let holds_member = |(stem, _)| self.any(&|part| part.index_under(stem).is_some());
        if !self.depends_on(name) && !by.member.is_some_and(holds_member) {
            return Ok(0.into());
        }
        let d = |expr: &Expr| expr.derivative(by);
        Ok(match self.node() {
            Node::Symbol(..) if self.is_symbol(name) => 1.into(),
            Node::Symbol(..) if !self.depends_on(name) => 0.into(),
            Node::Call(function, arguments)
                if function == BESSEL && arguments.len() == 2 && d(&arguments[0])?.is_zero() =>
            {
                let bessel = |step: i32| Expr::call(BESSEL, [arguments[0].clone() + step, arguments[1].clone()]);
                d(&arguments[1])? * (bessel(-1) - bessel(1)) / 2
            }
            Node::Bound(Binder::OpenSum | Binder::Sum(..), variable, _)
                if by.member.is_some_and(|own| own.1.is_symbol(variable)) =>
            {
                // A value that holds the index makes the sum rename its own.
                let free = by.member.map_or(0.into(), |own| own.1.clone());
                d(&self.substitute(".free", &free))?
            }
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
                exponent * base.pow(exponent - 1) * d(base)? + self * base.ln() * d(exponent)?
            }
            Node::Function(function, argument) => d(argument)? * function.slope(argument),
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
                    Binder::Sum(..) | Binder::OpenSum => inside + self.own_term(by, binder, variable, body)?,
                }
            }
            _ => return Err(self.no_derivative(name)),
        })
    }

    /// The index, if this is an indexed symbol with that stem.
    fn index_under(&self, stem: &str) -> Option<&Expr> {
        match self.node() {
            Node::Symbol(own, index) if own == stem => index.as_ref(),
            _ => None,
        }
    }

    /// What the one term of a sum adds in which the sum's index is that of the symbol.
    fn own_term(&self, by: By, binder: &Binder, variable: &str, body: &Expr) -> Result<Expr> {
        let Some((stem, index)) = by.member else { return Ok(0.into()) };
        let is_computed =
            |part: &Expr| part.index_under(stem).is_some_and(|at| at.depends_on(variable) && !at.is_symbol(variable));
        let is_within = match binder {
            Binder::Sum(from, to) if to.is(super::Constant::Infinity) => {
                from.as_number().zip(index.as_number()).map(|(from, index)| from <= index)
            }
            Binder::Sum(..) => None,
            _ => Some(true),
        };
        match is_within.filter(|_| !body.any(&is_computed)) {
            Some(true) => Ok(body
                .derivative(By { name: &format!("{stem}[{variable}]"), member: None })?
                .substitute(variable, index)),
            Some(false) => Ok(0.into()),
            None => Err(self.no_derivative(by.name)),
        }
    }

    fn no_derivative(&self, name: &str) -> Error {
        let cause = format!("the derivative by {name} is not known for {self}");
        Error::unsupported(cause, "replace calls by their definitions; indices have no derivative")
    }
}

impl Function {
    fn slope(self, z: &Expr) -> Expr {
        match self {
            Function::Sin => z.cos(),
            Function::Cos => -z.sin(),
            Function::Tan => z.cos().pow(-2),
            Function::Atan => (z.pow(2) + 1).pow(-1),
            Function::Exp => z.exp(),
            Function::Ln => z.pow(-1),
            Function::Abs => z.abs() / z,
            Function::Sgn => 0.into(),
            Function::FresnelC => (Expr::pi() * z.pow(2) / 2).cos(),
            Function::FresnelS => (Expr::pi() * z.pow(2) / 2).sin(),
        }
    }
}
