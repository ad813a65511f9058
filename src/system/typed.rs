//! The right sides as they were typed, for numbers that owe nothing to the expansion in small symbols.

use super::System;
use crate::syntax::{self, Ast, Lowering, Reading, Statements, Syntax};
use crate::{Error, Expr, Function, Result};

/// Each unknown's right side, as an expression in the symbols that `System::factor` and the unknowns' names give.
pub fn right_sides(system: &System) -> Result<Vec<Expr>> {
    syntax::read(&system.source, Reading::Equation, |statements| {
        let mut lowering = Lowering::new(system.source.len(), Reading::Equation);
        let residual = |sides: &Vec<Ast>| {
            let [left, right] = [&sides[0], &sides[1]].map(|side| parts(&mut lowering, &statements, side));
            Ok(&left?[0] - &right?[0])
        };
        let residuals = statements.equations.iter().map(residual).collect::<Result<Vec<_>>>()?;
        let solved = |own: &super::Unknown| {
            let highest = format!("{}{}", own.name, "'".repeat(own.primes));
            let residual = residuals.iter().find(|residual| residual.depends_on(&highest));
            let residual = residual.ok_or_else(|| Error::check_failed("an equation is lost"))?;
            Ok(-residual.substitute(&highest, &0.into()) / residual.differentiate(&highest)?)
        };
        system.unknowns.iter().map(solved).collect()
    })
}

/// The real and the imaginary part.
fn parts(lowering: &mut Lowering, statements: &Statements, ast: &Ast) -> Result<[Expr; 2]> {
    let real = |value: Expr| Ok([value, 0.into()]);
    let times = |[a, b]: [Expr; 2], [c, d]: [Expr; 2]| [&a * &c - &b * &d, a * d + b * c];
    if let Some(exponent) = super::terms::exponent_of(ast) {
        let outer = std::mem::replace(&mut lowering.is_complex, true);
        let exponent = parts(lowering, statements, exponent);
        lowering.is_complex = outer;
        let [exponent, _] = exponent?;
        let (size, angle) =
            (exponent.substitute(syntax::IMAGINARY, &0.into()).exp(), exponent.differentiate(syntax::IMAGINARY)?);
        return Ok([&size * angle.cos(), size * angle.sin()]);
    }
    let mut of = |part: &Ast| parts(lowering, statements, part);
    let only_real = |[value, imaginary]: [Expr; 2]| match imaginary.is_zero() {
        true => Ok(value),
        false => Err(Error::unsupported(
            "numbers for this function of a complex exponential are not known",
            "write it with cos and sin",
        )
        .at(&ast.span)),
    };
    match &ast.kind {
        _ if !ast.has_unknown => real(lowering.expr(ast)?),
        Syntax::Unknown(unknown, primes) => {
            real(Expr::symbol(&format!("{}{}", statements.unknowns[*unknown].name, "'".repeat(*primes))))
        }
        Syntax::Add(terms) => {
            let (mut sum, mut complex) = ([Expr::from(0), 0.into()], [Expr::from(0), 0.into()]);
            for term in terms {
                let own = match term.kind {
                    Syntax::Conjugate => {
                        [std::mem::replace(&mut complex[0], 0.into()), -std::mem::replace(&mut complex[1], 0.into())]
                    }
                    _ => of(term)?,
                };
                if term.find(&|inner| super::terms::exponent_of(inner).is_some()).is_some() {
                    complex = [0, 1].map(|at| &complex[at] + &own[at]);
                }
                sum = [0, 1].map(|at| &sum[at] + &own[at]);
            }
            Ok(sum)
        }
        Syntax::Multiply(factors) => factors.iter().try_fold([1.into(), 0.into()], |all, own| Ok(times(all, of(own)?))),
        Syntax::Reciprocal(divisor) => {
            of(divisor).map(|[a, b]| [a.clone(), -&b].map(|part| part / (a.pow(2) + b.pow(2))))
        }
        Syntax::Power(base, exponent) => {
            let (base, exponent) = (of(base)?, only_real(of(exponent)?)?);
            match exponent.as_number().and_then(crate::algebra::number::to_i32) {
                Some(count @ 1..) if !base[1].is_zero() => {
                    Ok((1..count).fold(base.clone(), |all, _| times(all, base.clone())))
                }
                _ => real(only_real(base)?.pow(exponent)),
            }
        }
        Syntax::Function(function, argument) => real(Function::of(*function, only_real(of(argument)?)?)),
        Syntax::Bound(range, index, body) => {
            let syntax::Range::Sum(from, to) = &**range else { return only_real([0.into(), 1.into()]).and_then(real) };
            lowering.indices(from, to)?.try_fold([Expr::from(0), 0.into()], |sum, n| {
                let own = lowering.within(index, Some(n), |inner| parts(inner, statements, body))?;
                Ok([0, 1].map(|at| &sum[at] + &own[at]))
            })
        }
        _ => Err(Error::check_failed("a term that was expanded cannot be evaluated")),
    }
}
