//! From a wave as it was read to a mode.

use dashu_int::ops::Abs;
use indexmap::IndexMap;

use super::term::{Index, Summand, Wave, outside};
use super::terms::Reader;
use super::{Forcing, Rules};
use crate::syntax::Span;
use crate::{Error, Expr, Node, Result, limits};

/// All open sums take the index of the first, which `sum` keeps.
pub fn forcing(
    rules: &Rules,
    time: &str,
    amplitude: Expr,
    wave: &Wave,
    span: &Span,
    sum: &mut Option<Index>,
) -> Result<Forcing> {
    let number = &wave.rate / Expr::symbol(time).pow(rules.time_power);
    if number.depends_on(time) || wave.phase.depends_on(time) {
        let mend = format!("it must be n*{} - phase", rules.angle(time, rules.unknown));
        return Err(outside(span, format!("the time {time} is misplaced in this argument"), mend));
    }
    // n*(phi - a - b) leaves a bracket in the phase.
    let unbracketed = wave.phase.terms().iter().map(|term| match term.split_coefficient() {
        (scale, [bracket]) => bracket.distribute(&scale.clone().into()),
        _ => term.clone(),
    });
    let (phase, is_sine, is_summed) = (Expr::sum(unbracketed), wave.is_sine, wave.index.is_some());
    let mut mode = Forcing { amplitude, number, phase, is_sine, is_summed, grade: 1 };
    let Some((own, first)) = &wave.index else {
        return check_mode_number(&mode.number, span).map(|()| mode);
    };
    let (index, least) = sum.get_or_insert((own.clone(), *first));
    if first != least {
        return Err(outside(span, "the open sums start at different mode numbers", "start them all at one"));
    }
    if mode.number != Expr::symbol(own) {
        let mend = format!("write it with the mode number {own}, or give the sum bounds");
        return Err(outside(span, format!("the mode number {} is not the index of its open sum", mode.number), mend));
    }
    for part in [&mut mode.amplitude, &mut mode.number, &mut mode.phase] {
        *part = part.substitute(own, &Expr::symbol(index));
    }
    Ok(mode)
}

/// With small symbols, one mode for each product of them in the amplitude.
pub fn graded(reader: &Reader, mode: Forcing, term: &Summand) -> Result<Vec<Forcing>> {
    let grade = match term.degree {
        _ if reader.small.is_empty() => return Ok(vec![mode]),
        Some(degree @ 1..) => degree,
        _ => return Err(reader.not_small("this term", &term.span)),
    };
    if let Some(name) = reader.small.iter().find(|name| mode.number.depends_on(name)) {
        return Err(outside(&term.span, format!("{name} is both small and a mode number"), "give each its own symbol"));
    }
    let mut parts: IndexMap<Expr, Vec<Expr>> = IndexMap::new();
    for part in mode.amplitude.expand()?.terms() {
        let (small, rest) = part.split_factors(|factor| reader.small.iter().any(|name| factor.depends_on(name)));
        parts.entry(small).or_default().push(rest);
    }
    Ok(parts
        .into_iter()
        .map(|(small, rest)| Forcing { amplitude: small * Expr::sum(rest), grade, ..mode.clone() })
        .collect())
}

/// An equation's modes are all listed, or all in its open sum.
pub fn check_one_kind(modes: &[Forcing], sum: &Option<Index>, terms: &[Summand]) -> Result<()> {
    let mut waves = terms.iter().filter_map(|term| Some((term.wave.as_ref()?, &term.span)));
    let is_open = waves.next().is_some_and(|(wave, _)| wave.index.is_some());
    match (waves.find(|(wave, _)| wave.index.is_some() != is_open), sum) {
        (Some((wave, span)), Some((index, _))) if wave.index.is_none() && wave.rate.depends_on(index) => {
            Err(index_outside(index, span))
        }
        (Some((_, span)), _) if !modes.is_empty() => {
            let cause = "an open sum stands beside modes that it does not cover";
            Err(outside(span, cause, "let the sum hold all the modes, or give it bounds"))
        }
        _ => Ok(()),
    }
}

fn check_mode_number(number: &Expr, span: &Span) -> Result<()> {
    let (multiple, rest) = number.split_coefficient();
    let is_symbol = rest.is_empty() || matches!(rest, [symbol] if matches!(symbol.node(), Node::Symbol(..)));
    if multiple.is_zero() {
        return Err(outside(span, "the mode number is 0", "start at 1, and add this term to the constant yourself"));
    }
    if !is_symbol && !number.is_numeric() {
        let cause = format!("the mode number {number} is not a whole multiple of one symbol");
        return Err(outside(span, cause, "use numbers, or one symbol for each mode"));
    }
    if !multiple.denominator().is_one() || !is_symbol {
        let mend = "use a whole number or a symbol; rescaling the unknown makes fractions whole";
        return Err(outside(span, format!("the mode number {number} is not a whole number"), mend));
    }
    if multiple.clone().abs() > limits::MODES.into() {
        let cause = format!("the mode number {number} is over the limit of {}", limits::MODES);
        return Err(limits::exceeded(cause, "use a symbol for it, or rescale the unknown").at(span));
    }
    Ok(())
}

pub fn index_outside(index: &str, span: &Span) -> Error {
    let mend = format!("put the term inside sum({index}, ...), or use a plain name such as lambda_r");
    outside(span, format!("the index {index} is used outside a sum over it"), mend)
}
