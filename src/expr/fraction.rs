//! How a term is set, in text and LaTeX alike: a sign, a fraction of small factors, and then brackets and functions.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use smallvec::SmallVec;

use crate::algebra::number::is_negative;
use crate::{Constant, Expr, Node};

#[derive(Clone, Copy, PartialEq)]
pub struct Sign {
    pub is_double: bool,
    pub is_negative: bool,
}

impl Sign {
    pub fn is_plus(self) -> bool {
        !self.is_double && !self.is_negative
    }

    /// The one of +, −, ± and ∓ that it is, in some spelling.
    pub fn spelt(self, spellings: [&str; 4]) -> &str {
        spellings[2 * usize::from(self.is_double) + usize::from(self.is_negative)]
    }
}

/// A base, and the exponent whose size it is raised to.
pub type Power<'a> = (&'a Expr, &'a RBig);

/// One side of the fraction line.
#[derive(Default)]
pub struct Side<'a> {
    pub number: UBig,
    /// Bases that share one root sign.
    pub under_root: SmallVec<[&'a Expr; 3]>,
    pub powers: SmallVec<[Power<'a>; 4]>,
}

pub struct Fraction<'a> {
    pub sign: Sign,
    pub above: Side<'a>,
    pub below: Side<'a>,
    pub after: SmallVec<[Power<'a>; 6]>,
}

pub fn is_root(exponent: &RBig) -> bool {
    *exponent.denominator() == UBig::from(2u8) && is_unit(exponent.numerator())
}

pub fn is_first_power(exponent: &RBig) -> bool {
    exponent.denominator().is_one() && is_unit(exponent.numerator())
}

pub fn is_unit(number: &IBig) -> bool {
    number.is_one() || *number == IBig::NEG_ONE
}

pub fn is_constant(base: &Expr) -> bool {
    matches!(base.node(), Node::Number(_) | Node::Constant(_) | Node::Decimal(_))
}

/// A sum such as 3√3 − 1 or n + m, which sits well above a fraction line.
pub fn is_short_sum(base: &Expr) -> bool {
    let is_plain = |term: &Expr| {
        let is_small = |(base, exponent): Power| {
            !is_negative(exponent) && (is_constant(base) || matches!(base.node(), Node::Symbol(..)))
        };
        term.split_coefficient().0.denominator().is_one() && term.factors().iter().map(Expr::split_power).all(is_small)
    };
    matches!(base.node(), Node::Sum(terms) if terms.len() <= 8 && terms.iter().all(is_plain))
}

/// The factors above the line and those after the fraction, if they come in that order and [`Fraction`] would keep it.
/// `is_bracket` can vouch that a sum is no short one.
pub fn in_place(factors: &[Expr], is_bracket: impl Fn(&Expr) -> bool) -> Option<(&[Expr], &[Expr])> {
    let is_above = |(at, factor): &(usize, &Expr)| match factor.node() {
        Node::Power(base, exponent)
            if is_tight(base) && !matches!(base.node(), Node::Function(..) | Node::Call(..)) =>
        {
            exponent.as_number().is_some_and(|exponent| !is_negative(exponent) && (*at == 0 || !is_root(exponent)))
        }
        node => matches!(node, Node::Symbol(..) | Node::Constant(Constant::Pi)),
    };
    let is_after = |factor: &Expr| match factor.node() {
        Node::Sum(_) => is_bracket(factor) || !is_short_sum(factor),
        node => matches!(node, Node::Function(..)),
    };
    let (above, after) = factors.split_at(factors.iter().enumerate().take_while(is_above).count());
    after.iter().all(is_after).then_some((above, after))
}

impl<'a> Side<'a> {
    fn push(&mut self, (base, exponent): Power<'a>) {
        // √2 √π √r is √(2πr), but two symbols keep their own roots: each might be negative.
        let takes_symbol = self.under_root.last().is_some_and(|last| is_constant(last));
        if is_root(exponent) && (is_constant(base) || (takes_symbol && matches!(base.node(), Node::Symbol(..)))) {
            self.under_root.push(base);
        } else {
            self.powers.push((base, exponent));
        }
    }

    pub fn count(&self) -> usize {
        usize::from(!self.number.is_one()) + usize::from(!self.under_root.is_empty()) + self.powers.len()
    }
}

impl<'a> Fraction<'a> {
    pub fn new(term: &'a Expr) -> Self {
        let (coefficient, factors) = term.split_coefficient();
        let side = |number| Side { number, ..Side::default() };
        let (mut above, mut below) =
            (side(coefficient.numerator().unsigned_abs()), side(coefficient.denominator().clone()));
        let (mut after, mut is_double) = (SmallVec::new(), false);
        for factor in factors {
            let (base, exponent) = factor.split_power();
            match base.node() {
                _ if factor.is(Constant::PlusMinus) => is_double = true,
                _ if is_negative(exponent) => below.push((base, exponent)),
                Node::Symbol(..) | Node::Power(..) => above.push((base, exponent)),
                _ if is_constant(base) || !exponent.denominator().is_one() => above.push((base, exponent)),
                _ if !is_short_sum(base) => after.push((base, exponent)),
                _ if !base.is_numeric() => above.push((base, exponent)),
                _ => {
                    let at = above.powers.iter().take_while(|power| is_constant(power.0)).count();
                    above.powers.insert(at, (base, exponent));
                }
            }
        }
        Self { sign: Sign { is_double, is_negative: is_negative(coefficient) }, above, below, after }
    }
}

/// Whether a base can take an exponent without brackets.
pub fn is_tight(base: &Expr) -> bool {
    match base.node() {
        Node::Number(number) => number.denominator().is_one() && !is_negative(number),
        Node::Constant(constant) => *constant != Constant::PlusMinus,
        Node::Symbol(..) | Node::Function(..) | Node::Call(..) => true,
        _ => false,
    }
}

/// The indices of directly nested open sums, and what stands inside them all.
pub fn open_sums(mut expr: &Expr) -> (Vec<&str>, &Expr) {
    let mut indices = Vec::new();
    while let Node::Bound(crate::Binder::OpenSum, index, body) = expr.node() {
        indices.push(index.as_str());
        expr = body;
    }
    (indices, expr)
}
