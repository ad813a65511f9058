//! One term of an equation's side, and products of such terms.

use indexmap::IndexMap;

use crate::algebra::number::is_negative;
use crate::syntax::Span;
use crate::{Error, ErrorKind, Expr, Result};

/// An open sum's index, and the least mode number it allows.
pub type Index = (String, u32);

/// cos(rate · unknown − phase), or the sine.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Wave {
    pub unknown: usize,
    pub rate: Expr,
    pub phase: Expr,
    pub is_sine: bool,
    pub index: Option<Index>,
}

/// A coefficient, times unknowns and their derivatives, times at most one wave.
#[derive(Clone)]
pub struct Summand {
    pub coefficient: Expr,
    /// Each factor's unknown and its primes, sorted.
    pub factors: Vec<(usize, usize)>,
    pub wave: Option<Wave>,
    pub is_imaginary: bool,
    /// For a term that an expansion made, its degree in the small symbols. One that stands as typed has none.
    pub degree: Option<usize>,
    pub span: Span,
}

pub fn outside(span: &Span, cause: impl Into<String>, mend: impl Into<String>) -> Error {
    Error::new(ErrorKind::Equation, cause, mend).at(span)
}

pub fn two_phases(span: &Span) -> Error {
    outside(
        span,
        "a second unknown stands inside cos and sin",
        "cornu solves for one resonant phase; drive the others by it",
    )
}

fn negated(sum: &Expr) -> Expr {
    sum.distribute(&(-1).into())
}

impl Summand {
    pub fn constant(coefficient: Expr, span: &Span) -> Self {
        Self { coefficient, factors: Vec::new(), wave: None, is_imaginary: false, degree: None, span: span.clone() }
    }

    pub fn is_constant(&self) -> bool {
        self.factors.is_empty() && self.wave.is_none()
    }

    pub fn scaled(&self, factor: impl Into<Expr>) -> Self {
        Self { coefficient: &self.coefficient * factor, ..self.clone() }
    }

    /// With a positive rate, so that a wave and its mirror image are like terms.
    pub fn upright(mut self) -> Self {
        if let Some(wave) = self.wave.as_mut().filter(|wave| is_negative(wave.rate.split_coefficient().0)) {
            (wave.rate, wave.phase) = (-&wave.rate, negated(&wave.phase));
            self.coefficient = if wave.is_sine { -self.coefficient } else { self.coefficient };
        }
        self
    }

    /// Two waves give one at the sum of their arguments and one at the difference.
    pub fn times(&self, other: &Self, span: &Span) -> Result<Vec<Self>> {
        let mut factors = [&self.factors[..], &other.factors[..]].concat();
        factors.sort_unstable();
        let sign = if self.is_imaginary && other.is_imaginary { -1 } else { 1 };
        let product = Self {
            coefficient: Expr::product([self.coefficient.clone(), other.coefficient.clone(), sign.into()]),
            factors,
            wave: self.wave.clone().or_else(|| other.wave.clone()),
            is_imaginary: self.is_imaginary != other.is_imaginary,
            degree: self.degree.zip(other.degree).map(|(a, b)| a + b),
            span: span.clone(),
        };
        let (Some(a), Some(b)) = (&self.wave, &other.wave) else { return Ok(vec![product]) };
        if a.unknown != b.unknown {
            return Err(two_phases(&other.span));
        }
        if a.index.is_some() || b.index.is_some() {
            return Err(outside(span, "an open sum is multiplied by another mode", "give the sum bounds"));
        }
        let combined = |side: i32| {
            let (rate, phase) = (&a.rate + &b.rate * side, (&a.phase + b.phase.distribute(&side.into())).expand()?);
            let sign = match (a.is_sine, b.is_sine) {
                (false, true) => side,
                (true, true) => -side,
                _ => 1,
            };
            let (half, is_sine) = (product.scaled(Expr::ratio(sign, 2)), a.is_sine != b.is_sine);
            Ok(match rate.is_zero() {
                true => Self { wave: None, ..half.scaled(if is_sine { -phase.sin() } else { phase.cos() }) },
                false => Self { wave: Some(Wave { rate, phase, is_sine, ..a.clone() }), ..half }.upright(),
            })
        };
        [1, -1].into_iter().map(combined).collect()
    }
}

/// Adds up like terms among those that an expansion made, and drops those that cancel.
pub fn collected(terms: Vec<Summand>) -> Result<Vec<Summand>> {
    let mut like: IndexMap<_, (Summand, Vec<Expr>)> = IndexMap::new();
    for (at, term) in terms.into_iter().enumerate() {
        let key = (term.degree.ok_or(at), term.factors.clone(), term.wave.clone(), term.is_imaginary);
        like.entry(key).or_insert((term.clone(), Vec::new())).1.push(term.coefficient);
    }
    let mut collected = Vec::new();
    for (term, parts) in like.into_values() {
        let coefficient = if parts.len() > 1 { Expr::sum(parts).expand()? } else { term.coefficient.clone() };
        collected.extend((term.degree.is_none() || !coefficient.is_zero()).then_some(Summand { coefficient, ..term }));
    }
    Ok(collected)
}
