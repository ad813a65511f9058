//! Names that could mean two things. They are refused, or the reading is told.

use std::collections::HashMap;

use super::complex::{exponent_of, is_complex};
use super::term::outside;
use super::{Unknown, modes};
use crate::algebra::number::to_i32;
use crate::syntax::{Ast, Lowering, Span, Statements, Syntax};
use crate::{Error, Expr, Node, Result};

fn any_part(statements: &Statements, test: impl Fn(&Ast) -> bool) -> bool {
    statements.equations.iter().flatten().any(|side| side.find(&test).is_some())
}

pub fn check_small(small: &[String], is_parameter: impl Fn(&str) -> bool) -> Result<()> {
    let Some(name) = small.iter().find(|name| !is_parameter(name)) else { return Ok(()) };
    let mend = "name symbols that its amplitudes hold, other than those that an open sum indexes";
    Err(Error::value(format!("the equation has no parameter `{name}` to be small"), mend))
}

/// A slip in a small symbol's name would otherwise be blamed on the terms. Indexed names are known only later.
pub fn check_small_is_written(small: &[String], statements: &Statements) -> Result<()> {
    check_small(small, |name| name.contains('_') || any_part(statements, |part| part.as_name() == Some(name)))
}

pub fn check_time(
    time: &str,
    lowering: &Lowering,
    statements: &Statements,
    resonant: usize,
    span: &Span,
) -> Result<()> {
    let name = &statements.unknowns[resonant].name;
    if let Some(own) = statements.unknowns.iter().find(|own| own.name == time) {
        let mend = format!("declare another time, as in {name}''(s), or rename the unknown");
        return Err(outside(&own.span, format!("{time} is both the time and an unknown"), mend));
    }
    if lowering.variables.contains(time) {
        let mend = format!("rename the index, or write a phase as psi[{time}] and not {name}[{time}]");
        return Err(outside(span, format!("{time} is both the time and an index"), mend));
    }
    Ok(())
}

pub fn check_parameters(lowering: &Lowering, statements: &Statements, resonant: usize) -> Result<()> {
    let (unknown, indices) = (&statements.unknowns[resonant], &lowering.variables);
    let mut printed = HashMap::new();
    for (key, (symbol, span)) in &lowering.symbols {
        if let Some(twin) = printed.insert(crate::expr::latex::symbols::indexed_name(key, None).source, symbol) {
            let cause = format!("{twin} and {symbol} would look alike in print");
            return Err(outside(span, cause, "use one, or rename one"));
        }
        match symbol.node() {
            Node::Symbol(_, Some(index)) if !index.is_numeric() => {
                return Err(modes::index_outside(&index.to_string(), span));
            }
            Node::Symbol(_, Some(index)) if index.as_number().and_then(to_i32).is_none_or(|index| index < 0) => {
                return Err(outside(span, format!("the index {index} is not a whole number from 0 up"), "use one"));
            }
            Node::Symbol(name, None) if name == "t" && unknown.dotted && statements.time.is_none() => {
                let mend = format!("declare the time, as in {}''(t), or rename the parameter", unknown.name);
                return Err(outside(span, "t could be the time of the dots or a parameter", mend));
            }
            Node::Symbol(name, None) if lowering.imaginary.as_ref() == Some(name) => {
                return Err(not_imaginary(name, span));
            }
            Node::Symbol(name, None) => {
                if let Some(index) = name.rsplit('_').next().filter(|last| indices.contains(*last)) {
                    return Err(modes::index_outside(index, span));
                }
            }
            _ => {}
        }
    }
    // A slope's column and definitions are named with a d before the unknown.
    let is_slope =
        |name: &str| statements.unknowns.iter().any(|own| own.primes == 2 && name.strip_prefix('d') == Some(&own.name));
    match statements.unknowns.iter().find(|own| is_slope(&own.name)) {
        Some(own) => Err(outside(&own.span, format!("{} is also the name of a slope", own.name), "rename it")),
        None => Ok(()),
    }
}

pub fn not_imaginary(name: &str, span: &Span) -> Error {
    let cause = format!("{name} is imaginary only in an exponential of the unknown, and would be real here");
    outside(span, cause, "write this term with cos and sin, or rename the parameter")
}

/// The warning for a coefficient that holds a usual name of the time, where none is declared.
pub fn second_time(time: &str, statements: &Statements, unknowns: &[Unknown]) -> Option<String> {
    let holds = |own: &Unknown, name: &str| {
        own.constant.depends_on(name) || own.modes.iter().any(|mode| mode.amplitude.depends_on(name))
    };
    let could_be_time = |name: &&str| statements.time.is_none() && unknowns.iter().any(|own| holds(own, name));
    let (name, unknown) = (["t", "tau"].into_iter().find(could_be_time)?, &unknowns[0].name);
    Some(format!(
        "{name} is taken as a parameter, and {time} as the time; for the time {name}, write {unknown}''({name})"
    ))
}

/// The warning for a parameter e or E with a power that could be meant as an exponential.
pub fn real_base(parameters: &[Expr], statements: &Statements) -> Option<String> {
    let has_power = |name: &str, test: &dyn Fn(&Ast, &Ast) -> bool| {
        any_part(statements, |part| match &part.kind {
            Syntax::Power(base, exponent) => base.as_name() == Some(name) && test(part, exponent),
            _ => false,
        })
    };
    let is_both = |name: &&str| {
        has_power(name, &|power, _| exponent_of(power).is_some())
            && has_power(name, &|power, exponent| !is_complex(power) && !matches!(exponent.kind, Syntax::Number(_)))
    };
    let bases = || ["e", "E"].into_iter().filter(|name| parameters.iter().any(|own| own.is_symbol(name)));
    if let Some(name) = bases().find(is_both) {
        return Some(format!(
            "{name} is the base of exp under an exponent with the unknown, and elsewhere a parameter; write exp"
        ));
    }
    let name = bases().find(|name| has_power(name, &|power, exponent| !is_complex(power) && is_decay(exponent)))?;
    Some(format!("{name} is taken as a parameter, also under a negative exponent; for the exponential, write exp"))
}

/// Whether an exponent is like -a or -n/2, which suits an exponential better than an eccentricity.
fn is_decay(exponent: &Ast) -> bool {
    let Syntax::Multiply(factors) = &exponent.kind else { return false };
    matches!(&factors[0].kind, Syntax::Number(sign) if to_i32(sign) == Some(-1))
        && exponent.find(&|part| part.as_name().is_some()).is_some()
}

/// The warning for a parameter in Mathematica's notation that would be a constant there.
pub fn wolfram_constant(parameters: &[Expr], source: &str) -> Option<String> {
    let is_wolfram = ["Cos[", "Sin[", "Exp["].iter().any(|call| source.contains(call));
    let name = ["E", "I"].into_iter().find(|name| is_wolfram && parameters.iter().any(|own| own.is_symbol(name)))?;
    let mend = if name == "E" { "write Exp[1] for that" } else { "amplitudes and phases are real" };
    Some(format!("{name} is taken as a parameter, and not as Mathematica's constant; {mend}"))
}
