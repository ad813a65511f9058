//! Numerical values of expressions. This is for checking formulas; the evaluators in `numeric` are the fast way.

use std::collections::HashMap;
use std::f64::consts::PI;

use indexmap::IndexMap;

use super::fresnel::fresnel;
use super::{BESSEL, Binder, Constant, Expr, Function, Node, names, quadrature};
use crate::algebra::number::to_f64;
use crate::{Error, Result};

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
const MOST_TERMS: f64 = 1e6;

/// Values for symbols. `±` follows the sign of `x`, or of the symbol named by [`Values::with_time`].
///
/// ```
/// let values = cornu::Values::new().with("lambda[1]", 0.5);
/// assert_eq!("2*lambda_1".parse::<cornu::Expr>()?.evaluate(&values)?, 1.0);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Values {
    values: IndexMap<String, f64>,
    time: Option<String>,
}

impl Values {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a symbol, such as `lambda` or `psi[2]`, a value.
    pub fn with(mut self, name: &str, value: f64) -> Self {
        self.values.insert(names::key(name), value);
        self
    }

    /// Gives a symbol a value, and makes `±` follow its sign.
    pub fn with_time(mut self, name: &str, value: f64) -> Self {
        self.time = Some(names::key(name));
        self.with(name, value)
    }

    pub(crate) fn get(&self, key: &str) -> Option<f64> {
        self.values.get(key).copied()
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        self.values.keys().map(String::as_str)
    }
}

/// The given values, under the bound variables of the enclosing sums and integrals.
struct Scope<'a> {
    values: &'a Values,
    bound: Vec<(String, f64)>,
    /// Derivatives already taken, since an integral asks for each at many points.
    derivatives: HashMap<Expr, Expr>,
}

impl Expr {
    /// The value in double precision.
    ///
    /// # Errors
    /// If a symbol has no value, a sum is open, a call is not expanded, or a sum or integral does not converge.
    pub fn evaluate(&self, values: &Values) -> Result<f64> {
        Scope { values, bound: Vec::new(), derivatives: HashMap::new() }.value(self)
    }
}

impl Scope<'_> {
    fn given(&self, key: &str) -> Result<f64> {
        let missing = || Error::value(format!("{key} has no value"), "give it one");
        self.values.get(key).ok_or_else(missing)
    }

    fn value(&mut self, expr: &Expr) -> Result<f64> {
        Ok(match expr.node() {
            Node::Number(value) => to_f64(value),
            Node::Decimal(digits) => digits.parse().unwrap_or(f64::NAN),
            Node::Constant(Constant::Pi) => PI,
            Node::Constant(Constant::EulerGamma) => EULER_GAMMA,
            Node::Constant(Constant::Infinity) => f64::INFINITY,
            Node::Constant(Constant::PlusMinus) => {
                let time = self.given(self.values.time.as_deref().unwrap_or("x"))?;
                if time < 0.0 { -1.0 } else { 1.0 }
            }
            Node::Symbol(name, None) => match self.bound.iter().rfind(|bound| bound.0 == *name) {
                Some(bound) => bound.1,
                None => self.given(name)?,
            },
            Node::Symbol(name, Some(index)) => {
                let index = self.value(index)?;
                self.given(&format!("{name}_{index}"))?
            }
            Node::Sum(terms) => terms.iter().map(|term| self.value(term)).sum::<Result<f64>>()?,
            Node::Product(factors) => factors.iter().map(|factor| self.value(factor)).product::<Result<f64>>()?,
            Node::Power(base, exponent) => self.value(base)?.powf(self.value(exponent)?),
            Node::Function(function, argument) => function.value(self.value(argument)?),
            Node::Call(name, arguments) if name == BESSEL && arguments.len() == 2 => {
                let (order, z) = (self.value(&arguments[0])?, self.value(&arguments[1])?);
                let order = if order.fract() == 0.0 { order } else { f64::NAN };
                quadrature::integral(0.0, PI, &mut |t| Ok((order * t - z * t.sin()).cos() / PI))?
            }
            Node::Call(name, _) => {
                let cause = format!("the function {name} is not defined here");
                return Err(Error::value(cause, "expand the expression in its document first"));
            }
            Node::Bound(binder, variable, body) => self.bound_value(expr, binder, variable, body)?,
        })
    }

    fn value_at(&mut self, body: &Expr, variable: &str, at: f64) -> Result<f64> {
        self.bound.push((variable.to_owned(), at));
        let value = self.value(body);
        self.bound.pop();
        value
    }

    fn bound_value(&mut self, whole: &Expr, binder: &Binder, variable: &str, body: &Expr) -> Result<f64> {
        match binder {
            Binder::OpenSum => Err(Error::value(
                format!("the sum over {variable} is open, so it has no value"),
                format!("list its modes, or give it bounds as in sum({variable} = 1..10, ...)"),
            )),
            Binder::Sum(from, to) => {
                let (from, to) = (self.value(from)?, self.value(to)?);
                if to.is_infinite() {
                    return quadrature::series(&mut |count| self.value_at(body, variable, from + count));
                }
                if to - from > MOST_TERMS {
                    return Err(crate::limits::exceeded("the sum has over a million terms", "use smaller bounds"));
                }
                (0..(to - from + 1.0) as u32).map(|count| self.value_at(body, variable, from + f64::from(count))).sum()
            }
            Binder::Integral(from, to) => {
                let (from, to) = (self.value(from)?, self.value(to)?);
                let mut integrand = |t| self.value_at(body, variable, t);
                if to.is_infinite() {
                    quadrature::chirp_tail(from, &mut integrand)
                } else {
                    quadrature::integral(from, to, &mut integrand)
                }
            }
            Binder::Derivative(point, times) => {
                let point = self.value(point)?;
                if !self.derivatives.contains_key(whole) {
                    let derivative = (0..*times).try_fold(body.clone(), |expr, _| expr.differentiate(variable))?;
                    self.derivatives.insert(whole.clone(), derivative);
                }
                self.value_at(&self.derivatives[whole].clone(), variable, point)
            }
        }
    }
}

impl Function {
    fn value(self, z: f64) -> f64 {
        match self {
            Function::Sin => z.sin(),
            Function::Cos => z.cos(),
            Function::Tan => z.tan(),
            Function::Atan => z.atan(),
            Function::Exp => z.exp(),
            Function::Ln => z.ln(),
            Function::Abs => z.abs(),
            Function::Sgn if z == 0.0 => 0.0,
            Function::Sgn => z.signum(),
            Function::FresnelC => fresnel(z).0,
            Function::FresnelS => fresnel(z).1,
        }
    }
}
