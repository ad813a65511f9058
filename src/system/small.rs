//! Expanding terms in the small symbols.

use super::term::{Summand, outside};
use super::terms::Reader;
use crate::syntax::Span;
use crate::{Error, Expr, Function, Node, Result};

impl Reader<'_> {
    pub fn not_small(&self, what: &str, span: &Span) -> Error {
        let cause = format!("{what} is not small in {}", self.small.join(" and "));
        outside(span, cause, "give it a factor of a small symbol")
    }

    /// Amplitudes are divided by the resonant constant term, so it must be of degree 0 for theirs to be their order.
    pub fn check_constant(&self, constant: &Expr, span: &Span) -> Result<()> {
        let at_zero = match constant.series(self.small, 0) {
            Ok(parts) => parts[0].clone(),
            Err(_) => self.small.iter().fold(constant.clone(), |own, name| own.substitute(name, &0.into())),
        };
        let is_infinite = |part: &Expr| match part.node() {
            Node::Power(argument, _) | Node::Function(Function::Ln, argument) => argument.is_zero(),
            _ => false,
        };
        if self.small.is_empty() || !(at_zero.is_zero() || at_zero.any(&is_infinite)) {
            return Ok(());
        }
        let names = self.small.join(" and ");
        let cause = format!("the constant term {constant} is zero or infinite in the limit of small {names}");
        Err(outside(span, cause, "give it a symbol of its own, since orders compare the modes with it"))
    }

    /// Splits each term that stands as typed into one for each degree that is kept.
    pub fn graded(&mut self, terms: Vec<Summand>) -> Result<Vec<Summand>> {
        let mut graded = Vec::new();
        for term in terms {
            if term.degree.is_some() || self.small.iter().all(|name| !term.coefficient.depends_on(name)) {
                graded.push(Summand { degree: term.degree.or(Some(0)), ..term });
                continue;
            }
            self.lowering.charge(self.order, &term.span)?;
            let index = term.wave.as_ref().and_then(|wave| wave.index.as_ref());
            let is_by_index = |part: &Expr| match (part.node(), index) {
                (Node::Power(base, power), Some((index, _))) => {
                    power.depends_on(index) && self.small.iter().any(|name| base.is_symbol(name))
                }
                _ => false,
            };
            if term.coefficient.any(&is_by_index) {
                let cause = "the order of this term depends on the index of its open sum";
                return Err(outside(&term.span, cause, "give the sum bounds that reach the order"));
            }
            let parts = term.coefficient.series(self.small, self.order).map_err(|error| error.at(&term.span))?;
            self.is_cut |= !(&term.coefficient - Expr::sum(parts.clone())).expand().is_ok_and(|rest| rest.is_zero());
            let part = |(degree, coefficient)| Summand { coefficient, degree: Some(degree), ..term.clone() };
            graded.extend(parts.into_iter().enumerate().filter(|(_, part)| !part.is_zero()).map(part));
        }
        Ok(graded)
    }

    /// cos(A + s) is cos A cos s − sin A sin s, where A is linear in the unknown and s is small.
    pub fn trigonometric(&mut self, argument: Vec<Summand>, is_sine: bool, span: &Span) -> Result<Vec<Summand>> {
        let (wave, step) = self.wave(argument.clone(), is_sine, span)?;
        if step.is_empty() {
            return Ok(vec![wave]);
        }
        let (partner, z) =
            (self.wave(argument, !is_sine, span)?.0.scaled(if is_sine { 1 } else { -1 }), Expr::symbol(".z"));
        let (cos, sin) = (self.function_of(&z.cos(), step.clone(), span)?, self.function_of(&z.sin(), step, span)?);
        Ok([self.multiply(vec![wave.upright()], cos, span)?, self.multiply(vec![partner.upright()], sin, span)?]
            .concat())
    }

    /// The Taylor series of a function of `.z`, about the part of its argument that is of degree 0.
    pub fn function_of(&mut self, function: &Expr, argument: Vec<Summand>, span: &Span) -> Result<Vec<Summand>> {
        if let Some(term) = argument.iter().find(|term| !term.factors.is_empty()) {
            let name = &self.unknowns[term.factors[0].0].name;
            let mend = "write a mode with cos and sin, and a factor that drifts as a whole power";
            return Err(outside(span, format!("{name} stands outside cos and sin here"), mend));
        }
        let is_analytic = !matches!(function.node(), Node::Function(Function::Abs | Function::Sgn, _));
        let (centre, step): (Vec<_>, Vec<_>) =
            self.graded(argument)?.into_iter().partition(|term| term.degree == Some(0));
        if let Some(term) = centre.iter().find(|term| !term.is_constant() || term.is_imaginary) {
            if self.small.is_empty() {
                let mend = "name a small symbol with Problem::with_small, to expand in it";
                return Err(outside(span, "this is no polynomial in sines and cosines", mend));
            }
            return Err(self.not_small("this part of an argument or a divisor", &term.span));
        }
        let centre = Expr::sum(centre.into_iter().map(|term| term.coefficient));
        if !function.has_series_at(&centre) {
            let mend = "check its value where they vanish, and cancel any common factor";
            return Err(outside(span, "this has no real Taylor series in the small symbols", mend));
        }
        if !is_analytic && step.iter().any(|term| term.is_imaginary) {
            return Err(outside(span, "abs and sgn are read only of real values", "write this with cos and sin"));
        }
        self.is_cut |= !step.is_empty();
        let (mut sum, mut power) = (Vec::new(), vec![Summand::constant(1.into(), span)]);
        for coefficient in function.taylor_coefficients(&centre, if step.is_empty() { 0 } else { self.order })? {
            sum.extend(self.multiply(vec![Summand::constant(coefficient, span)], power.clone(), span)?);
            power = self.multiply(power, step.clone(), span)?;
        }
        super::term::collected(sum)
    }
}
