//! Complex exponentials of an unknown, and their conjugates.

use super::term::{Summand, outside};
use super::terms::Reader;
use crate::syntax::{Ast, IMAGINARY, Span, Syntax};
use crate::{Expr, Function, Result};

/// The exponent, if this is an exponential of an unknown.
pub fn exponent_of(ast: &Ast) -> Option<&Ast> {
    match &ast.kind {
        Syntax::Function(Function::Exp, exponent) => Some(&**exponent),
        Syntax::Power(base, exponent) if matches!(base.as_name(), Some("e" | "E")) => Some(&**exponent),
        _ => None,
    }
    .filter(|exponent| exponent.has_unknown)
}

/// Whether a `c.c.` after this term covers it: whether it holds an exp(i …) that no `c.c.` of its own has made real.
pub fn is_complex(ast: &Ast) -> bool {
    let has_i = |exponent: &Ast| exponent.find(&|part| matches!(part.as_name(), Some("i" | "I"))).is_some();
    let mut open = ast.children().into_iter().rev().take_while(|part| !matches!(part.kind, Syntax::Conjugate));
    exponent_of(ast).is_some_and(has_i) || open.any(is_complex)
}

/// The reciprocal of a divisor that has exponentials for factors, as Mathematica writes `a/(2*E^(I*phi))`.
pub fn inverted(divisor: &Ast) -> Ast {
    let new = |kind: Syntax| Ast::new(kind, divisor.span.clone());
    new(match (exponent_of(divisor), &divisor.kind) {
        (Some(exponent), _) => {
            let negated = new(Syntax::Multiply(vec![Ast::number(-1, &divisor.span), exponent.clone()]));
            Syntax::Function(Function::Exp, negated.into())
        }
        (_, Syntax::Multiply(factors)) => Syntax::Multiply(factors.iter().map(inverted).collect()),
        _ => Syntax::Reciprocal(divisor.clone().into()),
    })
}

pub fn has_exponential_factor(ast: &Ast) -> bool {
    exponent_of(ast).is_some() || matches!(&ast.kind, Syntax::Multiply(all) if all.iter().any(has_exponential_factor))
}

impl Reader<'_> {
    /// exp(i A + s) is (cos A + i sin A) exp(s).
    pub fn exponential(&mut self, exponent: &Ast, span: &Span) -> Result<Vec<Summand>> {
        let outer = std::mem::replace(&mut self.lowering.is_complex, true);
        let terms = self.terms(exponent);
        self.lowering.is_complex = outer;
        let (mut angle, mut real) = (Vec::new(), Vec::new());
        for term in terms? {
            let parts = term.coefficient.series(&[IMAGINARY], 2).map_err(|error| error.at(&term.span))?;
            let [own, imaginary] =
                [0, 1].map(|k| Summand { coefficient: parts[k].substitute(IMAGINARY, &1.into()), ..term.clone() });
            let is_linear = term.coefficient.differentiate(IMAGINARY).is_ok_and(|slope| !slope.depends_on(IMAGINARY));
            if !is_linear || term.is_imaginary || (!term.factors.is_empty() && !own.coefficient.is_zero()) {
                return Err(outside(
                    &term.span,
                    "the unknown must stand in this exponent times i",
                    "write it as in exp(2*i*phi)",
                ));
            }
            angle.extend(Some(imaginary).filter(|term| !term.coefficient.is_zero()));
            real.extend(Some(own).filter(|term| !term.coefficient.is_zero()));
        }
        let mut turned = self.trigonometric(angle.clone(), false, span)?;
        turned.extend(
            self.trigonometric(angle, true, span)?.into_iter().map(|term| Summand { is_imaginary: true, ..term }),
        );
        let size = self.function_of(&Expr::symbol(".z").exp(), real, span)?;
        self.multiply(size, turned.into_iter().map(Summand::upright).collect(), span)
    }
}
