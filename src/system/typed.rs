//! The right sides as they were typed, for numbers that owe nothing to the expansion in small symbols.

use super::complex::{exponent_of, is_complex};
use super::{System, Unknown};
use crate::kernel::periodic::Grid;
use crate::syntax::{self, Ast, Lowering, Range, Reading, Statements, Syntax};
use crate::{Constant, Error, Expr, Function, Mode, Result, Values, limits};

const ANGLE: &str = ".angle";

/// What may be left beyond the last mode, or of an imaginary part, relative to the largest sample.
const ROUNDING: f64 = 1e-12;

/// The real and the imaginary part of an unknown's right side, as functions of the angle.
pub fn right_side(system: &System, own: &Unknown) -> Result<[Expr; 2]> {
    let highest = format!("{}{}", own.name, "'".repeat(own.primes));
    let residual = syntax::read(&system.source, Reading::Equation, |statements| {
        let is_highest = |part: &Ast| match part.kind {
            Syntax::Unknown(at, primes) => statements.unknowns[at].name == own.name && primes == own.primes,
            _ => false,
        };
        let sides = statements.equations.iter().find(|sides| sides.iter().any(|side| side.find(&is_highest).is_some()));
        let sides = sides.ok_or_else(|| Error::check_failed("an equation is lost"))?;
        let mut lowering = Lowering::new(system.source.len(), Reading::Equation);
        let [left, right] = [&sides[0], &sides[1]].map(|side| parts(&mut lowering, &statements, side));
        left.and_then(|[a, b]| right.map(|[c, d]| [a - c, b - d]))
    })?;
    let divisor = -residual[0].differentiate(&highest)?;
    let resonant = Expr::symbol(ANGLE) / Expr::symbol(&system.time).pow(system.rules.time_power);
    let solved = |part: Expr| part.substitute(&highest, &0.into()) / &divisor;
    let side = residual.map(|part| solved(part).substitute(&system.resonant().name, &resonant));
    check_steady(system, &side[0]).map(|()| side)
}

/// The reader has seen only the terms that the expansion keeps. A later one may still drift.
fn check_steady(system: &System, side: &Expr) -> Result<()> {
    let is_constant = |symbol: &Expr| system.parameters.iter().any(|own| own.key() == symbol.key());
    let Some(symbol) = side.free_symbols().into_iter().find(|own| !own.is_symbol(ANGLE) && !is_constant(own)) else {
        return Ok(());
    };
    let cause =
        format!("a term of higher order drifts with {symbol}, and with drift orders do not count small symbols");
    Err(Error::unsupported(cause, "remove it, or expand the right side yourself and leave out Problem::with_small"))
}

/// The constant and the modes of a right side, to rounding.
pub fn sampled([real, imaginary]: &[Expr; 2], values: &Values) -> Result<(f64, Vec<Mode>)> {
    // A sparse function can look smooth on a coarse grid, so the first one is already fine.
    let grid = Grid::new(2 * limits::MODES as usize);
    let samples = |part: &Expr| {
        let angle = |at: usize| std::f64::consts::TAU * at as f64 / grid.roots.len() as f64;
        (0..grid.roots.len())
            .map(|at| part.evaluate(&values.clone().with(ANGLE, angle(at))))
            .collect::<Result<Vec<_>>>()
    };
    let real = samples(real)?;
    let (harmonics, size) = (grid.harmonics(&real), real.iter().fold(0.0, |most: f64, own| most.max(own.abs())));
    let (kept, beyond) = harmonics.split_at(limits::MODES as usize + 1);
    if !size.is_finite() || !beyond.iter().all(|z| z.norm() <= ROUNDING * size) {
        let cause = "for these values the right side is not finite, or its modes do not fall to rounding level";
        return Err(Error::value(cause, "use other values of the small symbols"));
    }
    if !samples(imaginary)?.iter().all(|own| own.abs() <= ROUNDING * size) {
        let mend = "add its conjugate, or end the sum with + c.c.";
        return Err(Error::new(crate::ErrorKind::Equation, "a term of higher order is not real", mend));
    }
    // What lies beyond the last mode shows how much of each harmonic is rounding.
    let least = beyond.iter().fold(f64::EPSILON * size, |most, z| most.max(4.0 * z.norm()));
    let modes = (0..).zip(kept).skip(1).filter(|(_, z)| z.norm() > least);
    Ok((kept[0].re, modes.map(|(n, z)| Mode { n, amplitude: z.norm(), phase: -z.im.atan2(z.re) }).collect()))
}

/// The real and the imaginary part.
fn parts(lowering: &mut Lowering, statements: &Statements, ast: &Ast) -> Result<[Expr; 2]> {
    let real = |value: Expr| Ok([value, 0.into()]);
    let times = |[a, b]: [Expr; 2], [c, d]: [Expr; 2]| [&a * &c - &b * &d, a * d + b * c];
    if let Some(exponent) = exponent_of(ast) {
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
                if is_complex(term) {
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
            let (from, to) = match &**range {
                Range::Sum(from, to) if !matches!(to.kind, Syntax::Constant(Constant::Infinity)) => (from, to),
                _ => {
                    let cause = "numbers for this system need its right sides sampled, and an open sum cannot be";
                    return Err(Error::unsupported(cause, "give the sum bounds").at(&ast.span));
                }
            };
            lowering.indices(from, to)?.try_fold([Expr::from(0), 0.into()], |sum, n| {
                let own = lowering.within(index, Some(n), |inner| parts(inner, statements, body))?;
                Ok([0, 1].map(|at| &sum[at] + &own[at]))
            })
        }
        _ => Err(Error::check_failed("a term that was expanded cannot be evaluated")),
    }
}
