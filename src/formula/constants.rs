//! The outer constants as expressions: amplitudes outside, and cos δ ± sin δ kept together.

use indexmap::IndexMap;
use itertools::Itertools;

use crate::algebra::{Monomial, Poly, Var};
use crate::expr::names::stem;
use crate::expr::normal::Normal;
use crate::solve::matching::Measured;
use crate::{Expr, Function, Node};

fn is_wave(factor: &Expr) -> bool {
    matches!(factor.node(), Node::Function(Function::Cos | Function::Sin, _))
}

fn is_amplitude(factor: &Expr) -> bool {
    !factor.is_numeric() && !is_wave(factor)
}

/// Collects terms by their product of amplitudes.
fn by_amplitude(sum: &Expr, is_amplitude: impl Fn(&Expr) -> bool) -> IndexMap<Expr, Vec<Expr>> {
    let mut groups: IndexMap<Expr, Vec<Expr>> = IndexMap::new();
    for term in sum.terms().iter().filter(|term| !term.is_zero()) {
        let (amplitudes, rest) = term.split_factors(&is_amplitude);
        groups.entry(amplitudes).or_default().push(rest);
    }
    groups
}

/// A coefficient of the outer solution, with each product of amplitudes taken outside its terms.
pub fn grouped(sum: &Expr, constant_stem: &str) -> Expr {
    grouped_by(sum, |factor| factor.split_power().0.symbol_name().map(stem) != Some(constant_stem))
}

/// A sum with each product of the amplitudes that pass the test taken outside its terms.
pub fn grouped_by(sum: &Expr, test: impl Fn(&Expr) -> bool) -> Expr {
    let groups = by_amplitude(sum, |factor| is_amplitude(factor) && test(factor));
    let group = |(amplitude, terms): (Expr, Vec<Expr>)| {
        let terms = Expr::sum(terms);
        if amplitude.is_one() { terms } else { amplitude * terms.factored() }
    };
    Expr::sum(groups.into_iter().map(group))
}

/// A constant, by its products of amplitudes and then by its angles.
pub fn by_angle(constant: &Expr) -> Expr {
    let group = |(amplitude, terms): (Expr, Vec<Expr>)| {
        let mut by_angle: IndexMap<Expr, [Vec<Expr>; 2]> = IndexMap::new();
        for term in terms {
            let (wave, rest) = term.split_factors(is_wave);
            match wave.node() {
                Node::Function(function, angle) => {
                    by_angle.entry(angle.clone()).or_default()[usize::from(*function == Function::Sin)].push(rest)
                }
                _ => by_angle.entry(0.into()).or_default()[0].push(term),
            }
        }
        let harmonics =
            by_angle.into_iter().map(|(angle, [cos, sin])| harmonic(&angle, &Expr::sum(cos), &Expr::sum(sin)));
        amplitude * Expr::sum(harmonics)
    };
    Expr::sum(by_amplitude(constant, is_amplitude).into_iter().map(group))
}

/// `cos · cos δ + sin · sin δ`, or the same in cos δ ± sin δ, whichever is shorter.
fn harmonic(angle: &Expr, cos: &Expr, sin: &Expr) -> Expr {
    let half = Expr::ratio(1, 2);
    let (plus, minus) = ((cos + sin).distribute(&half), (cos - sin).distribute(&half));
    let length = |sum: &Expr| if sum.is_zero() { 0 } else { sum.terms().len() };
    let (c, s) = (angle.cos(), angle.sin());
    let term = |coefficient: &Expr, wave: Expr| coefficient.positive_first().factored() * wave;
    if length(&plus) + length(&minus) < length(cos) + length(sin) {
        term(&plus, &c + &s) + term(&minus, c - s)
    } else {
        term(cos, c) + term(sin, s)
    }
}

/// A matched constant, each coefficient to the digits that are sure.
pub fn numeric(normal: &mut Normal, constant: &Measured) -> Expr {
    let mut terms = Vec::new();
    let order = |term: &Monomial| {
        let (turns, amplitudes) = term.split(|var| matches!(var, Var::Angle(_)));
        (amplitudes.factors().iter().map(|&(var, exponent)| (var, -exponent)).collect::<Vec<_>>(), turns)
    };
    for (term, &(value, error)) in constant.iter().sorted_by_cached_key(|(term, _)| order(term)) {
        // Of two conjugate terms one is printed, doubled.
        let copies = match term.factors().iter().find(|factor| matches!(factor.0, Var::Angle(_))) {
            Some(turn) if turn.1 < 0 => continue,
            Some(_) => 2.0,
            None => 1.0,
        };
        for (part, unit) in [(value.re, Poly::one()), (value.im, Poly::var(Var::I))] {
            let digits = decimal(copies * part.abs(), copies * error).map(|digits| Expr::raw(Node::Decimal(digits)));
            let wave = normal.real(&(Poly::term(term.clone(), if part < 0.0 { -1 } else { 1 }) * unit));
            terms.extend(digits.map(|digits| digits * wave));
        }
    }
    let groups = by_amplitude(&Expr::sum_of_unlike(terms), is_amplitude);
    Expr::sum(groups.into_iter().map(|(amplitude, terms)| amplitude * Expr::sum(terms)))
}

/// The value to ten digits, or to as many near that as round the same way all across its error.
fn decimal(value: f64, error: f64) -> Option<String> {
    let rounded = |value: f64, digits: usize| format!("{value:.*e}", digits - 1);
    let is_sure = |digits: &usize| value > error && rounded(value - error, *digits) == rounded(value + error, *digits);
    let digits = [10, 11, 12, 9, 8, 7, 6, 5, 4, 3, 2, 1].into_iter().find(is_sure)?;
    let scientific = rounded(value, digits);
    match scientific.split_once('e')?.1.parse::<i32>().ok()? {
        exponent @ -4..=0 => Some(format!("{value:.*}", (digits as i32 - 1 - exponent) as usize)),
        exponent @ 1..=3 if digits > 4 => Some(format!("{value:.*}", digits - 1 - exponent as usize)),
        _ => Some(scientific),
    }
}

#[cfg(test)]
mod tests {
    use super::decimal;

    #[test]
    fn shows_only_digits_that_the_error_leaves_sure() {
        assert_eq!(decimal(0.083_152_868_139, 1e-14).unwrap(), "0.08315286814");
        assert_eq!(decimal(0.083_152_868_139, 1e-7).unwrap(), "0.083153");
        assert_eq!(decimal(1.234_567_890_5e-7, 1e-20).unwrap(), "1.2345678905e-7");
        assert_eq!(decimal(1e-15, 1e-14), None);
    }
}
