//! Multiplying out, and Taylor series.

use super::{Binder, Expr, Function, Node, Values};
use crate::algebra::number::{is_negative, to_i32};
use crate::{Error, Result, limits};

/// The most products of terms in one multiplication.
const MOST_PRODUCTS: usize = 100_000;

fn multiplied(a: &Expr, b: &Expr) -> Result<Expr> {
    if a.terms().len() * b.terms().len() > MOST_PRODUCTS {
        return Err(limits::exceeded("multiplied out, this is over the limit on size", "use a lower order or power"));
    }
    Ok(Expr::sum(itertools::iproduct!(a.terms(), b.terms()).map(|(a, b)| in_order(&(a * b)))))
}

/// A product with its factors in one order, so that a b and b a are like terms.
fn in_order(term: &Expr) -> Expr {
    let mut factors = term.factors().to_vec();
    factors.sort_by_cached_key(|factor| factor.split_power().0.to_string());
    Expr::product(factors)
}

fn cauchy(a: &[Expr], b: &[Expr]) -> Result<Vec<Expr>> {
    let order = |k: usize| Ok(Expr::sum((0..=k).map(|m| multiplied(&a[m], &b[k - m])).collect::<Result<Vec<_>>>()?));
    (0..a.len()).map(order).collect()
}

impl Expr {
    /// The expression with its products and whole powers of sums multiplied out.
    ///
    /// ```
    /// let square: cornu::Expr = "(a + b)^2".parse()?;
    /// assert_eq!(square.expand()?.to_string(), "a^2 + 2*a*b + b^2");
    /// # Ok::<(), cornu::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the result would be too large.
    pub fn expand(&self) -> Result<Expr> {
        let (base, exponent) = self.split_power();
        match (self.node(), to_i32(exponent)) {
            (Node::Sum(terms), _) => Ok(Expr::sum(terms.iter().map(Expr::expand).collect::<Result<Vec<_>>>()?)),
            (Node::Product(factors), _) => {
                factors.iter().try_fold(1.into(), |all, own| multiplied(&all, &own.expand()?))
            }
            (_, Some(count @ 2..)) => {
                base.expand().and_then(|base| (0..count).try_fold(1.into(), |all, _| multiplied(&all, &base)))
            }
            _ => Ok(self.clone()),
        }
    }

    /// The parts of total degree 0 to `order` in the named symbols, about zero. Each holds its powers of them.
    ///
    /// ```
    /// let expr: cornu::Expr = "a/(1 + e)".parse()?;
    /// assert_eq!(expr.series(&["e"], 2)?[2].to_string(), "a*e^2");
    /// assert_eq!(expr.coefficient("e", 3)?.to_string(), "-a");
    /// # Ok::<(), cornu::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no real Taylor series, as for `sqrt(e)`, or it would be too large.
    pub fn series(&self, names: &[&str], order: usize) -> Result<Vec<Expr>> {
        let only =
            |k: usize, value: &Expr| (0..=order).map(|m| if m == k { value.clone() } else { 0.into() }).collect();
        let varies = |part: &Expr| names.iter().any(|name| part.depends_on(name));
        let is_named = |part: &Expr| names.iter().any(|name| part.is_symbol(name));
        let none = || {
            let cause = format!("{self} has no real Taylor series in {} about 0", names.join(" and "));
            Error::unsupported(cause, "use whole, positive powers of a small symbol")
        };
        let z = Expr::symbol(".z");
        let (outside, inside) = match self.node() {
            _ if !varies(self) => return Ok(only(0, self)),
            _ if is_named(self) => return Ok(only(1, self)),
            Node::Sum(terms) => {
                let terms = terms.iter().map(|term| term.series(names, order)).collect::<Result<Vec<_>>>()?;
                return Ok((0..=order).map(|k| Expr::sum(terms.iter().map(|term| term[k].clone()))).collect());
            }
            Node::Product(_) => {
                // A divisor, as in (1 − √(1 − e²))/e, cancels against the series of the rest.
                let (divisor, rest) =
                    self.split_factors(|own| is_named(own.split_power().0) && is_negative(own.split_power().1));
                let powers = divisor.factors().iter().filter(|own| varies(own)).map(|own| to_i32(own.split_power().1));
                let lost = powers.sum::<Option<i32>>().ok_or_else(none)?.unsigned_abs() as usize;
                let one = Expr::from(1).series(names, order + lost)?;
                let all =
                    rest.factors().iter().try_fold(one, |all, own| cauchy(&all, &own.series(names, order + lost)?))?;
                let kept = all[lost..].iter().map(|part| multiplied(part, &divisor)).collect::<Result<Vec<_>>>()?;
                let has_pole = |part: &Expr| is_named(part.split_power().0) && is_negative(part.split_power().1);
                let cancels = all[..lost].iter().all(Expr::is_zero) && !kept.iter().any(|part| part.any(&has_pole));
                return if cancels { Ok(kept) } else { Err(none()) };
            }
            Node::Power(base, exponent) if varies(exponent) => (z.exp(), exponent * base.ln()),
            Node::Power(base, exponent) => (z.pow(exponent), base.clone()),
            Node::Function(function, argument) => (function.of(z), argument.clone()),
            Node::Bound(binder, variable, body)
                if !names.contains(&variable.as_str()) && !names.iter().any(|name| binder.depends_on(name)) =>
            {
                let bound = |part: Expr| Expr::bound(Binder::clone(binder), variable, part);
                return Ok(body.series(names, order)?.into_iter().map(bound).collect());
            }
            _ => return Err(none()),
        };
        let mut step = inside.series(names, order)?;
        let centre = std::mem::replace(&mut step[0], 0.into());
        if !outside.has_series_at(&centre) {
            return Err(none());
        }
        let (mut power, mut sum): (Vec<Expr>, Vec<Expr>) = (only(0, &1.into()), only(0, &0.into()));
        for coefficient in outside.taylor_coefficients(&centre, order)? {
            for (sum, power) in sum.iter_mut().zip(&power) {
                *sum = &*sum + multiplied(&coefficient, power)?;
            }
            power = cauchy(&power, &step)?;
        }
        Ok(sum)
    }

    /// The coefficient of one power of a symbol, in the Taylor series about zero.
    ///
    /// # Errors
    /// Those of [`Expr::series`].
    pub fn coefficient(&self, name: &str, power: usize) -> Result<Expr> {
        Ok(self.series(&[name], power)?[power].substitute(name, &1.into()))
    }

    /// Whether a power or a function of the stand-in `.z` is real and smooth at a point.
    pub(crate) fn has_series_at(&self, centre: &Expr) -> bool {
        match self.node() {
            _ if !centre.is_zero() => {
                !self.substitute(".z", centre).evaluate(&Values::new()).is_ok_and(|value| !value.is_finite())
            }
            Node::Power(_, exponent) => exponent.as_number().and_then(to_i32).is_some_and(|power| power >= 0),
            node => !matches!(node, Node::Function(Function::Ln | Function::Abs | Function::Sgn, _)),
        }
    }

    /// Of a function of the stand-in `.z`, about a point.
    pub(crate) fn taylor_coefficients(&self, centre: &Expr, order: usize) -> Result<Vec<Expr>> {
        let (mut derivative, mut coefficients) = (self.clone(), Vec::new());
        for j in 1..=order as i32 + 1 {
            coefficients.push(derivative.substitute(".z", centre));
            derivative = (derivative.differentiate(".z")? / j).expand()?;
        }
        Ok(coefficients)
    }
}
