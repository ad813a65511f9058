//! Expanding terms in the small symbols.

use super::term::{Summand, outside};
use super::terms::Reader;
use crate::syntax::Span;
use crate::{Error, Expr, Result};

impl Reader<'_> {
    pub fn not_small(&self, span: &Span) -> Error {
        match self.small {
            [] => outside(
                span,
                "this is no polynomial in sines and cosines",
                "name a small symbol with Problem::with_small, to expand in it",
            ),
            names => outside(
                span,
                format!("this term is not small in {}", names.join(" and ")),
                "give it a factor of a small symbol",
            ),
        }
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
            return Err(outside(span, format!("{name} stands outside cos and sin here"), "only its whole powers may"));
        }
        let (centre, step): (Vec<_>, Vec<_>) =
            self.graded(argument)?.into_iter().partition(|term| term.degree == Some(0));
        if let Some(term) = centre.iter().find(|term| !term.is_constant() || term.is_imaginary) {
            return Err(self.not_small(if self.small.is_empty() { span } else { &term.span }));
        }
        let centre = Expr::sum(centre.into_iter().map(|term| term.coefficient));
        let is_real = |value: &Expr| !value.evaluate(&crate::Values::new()).is_ok_and(|value| !value.is_finite());
        if (centre.is_zero() && !function.is_smooth_at_zero()) || !is_real(&function.substitute(".z", &centre)) {
            return Err(outside(
                span,
                "this has no real Taylor series in the small symbols",
                "check its value where they vanish",
            ));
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
