//! Constructors. They fold numbers, collect like terms and reduce roots, and otherwise keep the order given.

use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use dashu_ratio::RBig;
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::{Binder, Constant, Expr, Node};
use crate::algebra::number::{self, bits, content, is_negative, ratio, split_root, to_i32};

/// A power of a number with more bits than this stays a power.
const LARGEST_POWER_BITS: usize = 1 << 20;

impl Expr {
    /// A symbol.
    pub fn symbol(name: &str) -> Expr {
        Expr::raw(Node::Symbol(name.to_owned(), None))
    }

    pub(crate) fn indexed(name: &str, index: Expr) -> Expr {
        Expr::raw(Node::Symbol(name.to_owned(), Some(index)))
    }

    pub(crate) fn call(name: &str, arguments: impl Into<Vec<Expr>>) -> Expr {
        Expr::raw(Node::Call(name.to_owned(), arguments.into()))
    }

    pub(crate) fn bound(binder: Binder, variable: &str, body: Expr) -> Expr {
        match body.split_coefficient().0 {
            coefficient if coefficient.is_zero() => body,
            coefficient if is_negative(coefficient) => -Expr::bound(binder, variable, -body),
            _ => Expr::raw(Node::Bound(binder, variable.to_owned(), body)),
        }
    }

    pub(crate) fn pi() -> Expr {
        Constant::Pi.into()
    }

    pub(crate) fn plus_minus() -> Expr {
        Constant::PlusMinus.into()
    }

    pub(crate) fn ratio(numerator: i32, denominator: i32) -> Expr {
        ratio(numerator, denominator).into()
    }

    /// A sum of terms that are known to be unlike and not zero.
    pub(crate) fn sum_of_unlike(mut terms: Vec<Expr>) -> Expr {
        if terms.len() > 1 { Expr::raw(Node::Sum(terms)) } else { terms.pop().unwrap_or_else(|| 0.into()) }
    }

    /// A product of factors that are known to be unlike, in order, and not numbers.
    pub(crate) fn product_of_unlike(coefficient: RBig, mut factors: Vec<Expr>) -> Expr {
        if coefficient.is_zero() || factors.is_empty() {
            return coefficient.into();
        }
        if !coefficient.is_one() {
            factors.insert(0, coefficient.into());
        }
        if factors.len() == 1 { factors.swap_remove(0) } else { Expr::raw(Node::Product(factors)) }
    }

    /// The sum of the terms.
    pub fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
        let terms: Vec<Expr> = terms.into_iter().collect();
        let mut like: IndexMap<&[Expr], RBig, FxBuildHasher> = IndexMap::default();
        for term in terms.iter().flat_map(Expr::terms).filter(|term| !term.is_zero()) {
            let (coefficient, rest) = term.split_coefficient();
            *like.entry(rest).or_insert(RBig::ZERO) += coefficient;
        }
        let collected = like.into_iter().filter(|(_, coefficient)| !coefficient.is_zero());
        let collected: Vec<_> = collected.map(|(rest, c)| Expr::product_of_unlike(c, rest.to_vec())).collect();
        // 2(a + b) − (a + b) leaves a sum inside the sum.
        if collected.len() > 1 && collected.iter().any(|term| term.terms().len() > 1) {
            return Expr::sum(collected);
        }
        Expr::sum_of_unlike(collected)
    }

    /// The product of the factors.
    pub fn product(factors: impl IntoIterator<Item = Expr>) -> Expr {
        let factors: Vec<Expr> = factors.into_iter().collect();
        let (mut coefficient, mut radicand) = (RBig::ONE, UBig::ONE);
        let mut like: IndexMap<&Expr, (RBig, Option<&Expr>), FxBuildHasher> = IndexMap::default();
        for factor in factors.iter().flat_map(Expr::factors) {
            let (base, exponent) = factor.split_power();
            match (factor.as_number(), factor.as_root()) {
                (Some(number), _) if coefficient.is_one() => coefficient.clone_from(number),
                (Some(number), _) => coefficient *= number,
                (_, Some(number)) => radicand *= number,
                _ => drop(
                    like.entry(base)
                        .and_modify(|(total, alone)| (*total, *alone) = (&*total + exponent, None))
                        .or_insert((exponent.clone(), Some(factor))),
                ),
            }
        }
        let (outside, inside) = split_root(&radicand);
        let coefficient = if outside.is_one() { coefficient } else { coefficient * outside };
        let root = (!inside.is_one()).then(|| Expr::raw(Node::Power(RBig::from(inside).into(), Expr::ratio(1, 2))));
        let powers = like.into_iter().map(|(base, (total, alone))| alone.cloned().unwrap_or_else(|| base.pow(total)));
        let mut merged: Vec<Expr> = root.into_iter().chain(powers).collect();
        if merged.iter().any(|factor| matches!(factor.node(), Node::Number(_) | Node::Product(_))) {
            return Expr::product(merged.into_iter().chain([coefficient.into()]));
        }
        merged.sort_by_key(|factor| match factor.split_power().0.node() {
            Node::Constant(Constant::PlusMinus) => 0,
            Node::Number(_) | Node::Decimal(_) => 1,
            Node::Constant(_) => 2,
            _ => 3,
        });
        Expr::product_of_unlike(coefficient, merged)
    }

    /// The n of √n.
    pub(crate) fn as_root(&self) -> Option<UBig> {
        let (base, exponent) = self.split_power();
        let is_half = exponent.numerator().is_one() && *exponent.denominator() == UBig::from(2u8);
        let base = base.as_number().filter(|base| is_half && base.denominator().is_one())?;
        UBig::try_from(base.numerator().clone()).ok()
    }

    /// This expression to a power.
    pub fn pow(&self, exponent: impl Into<Expr>) -> Expr {
        let exponent = exponent.into();
        let unchanged = || Expr::raw(Node::Power(self.clone(), exponent.clone()));
        let Some(power) = exponent.as_number() else { return if self.is_one() { self.clone() } else { unchanged() } };
        let whole = power.denominator().is_one();
        match self.node() {
            _ if power.is_zero() => 1.into(),
            _ if power.is_one() => self.clone(),
            Node::Number(base) => number_power(base, power).unwrap_or_else(unchanged),
            Node::Constant(Constant::PlusMinus) if whole => self.pow((power.numerator() % 2i32).abs()),
            Node::Power(base, inner) if inner.as_number().is_some() && (whole || base.is_positive()) => {
                base.pow(inner.clone() * exponent)
            }
            Node::Product(factors) if whole => Expr::product(factors.iter().map(|factor| factor.pow(exponent.clone()))),
            Node::Product(factors) if factors.iter().any(Expr::is_positive) => {
                let (positive, others): (Vec<_>, Vec<_>) = factors.iter().cloned().partition(Expr::is_positive);
                let bases = positive.into_iter().chain([Expr::product(others)]);
                Expr::product(bases.map(|base| base.pow(exponent.clone())))
            }
            _ => unchanged(),
        }
    }

    fn is_positive(&self) -> bool {
        let base = self.split_power().0;
        base.is(Constant::Pi) || base.as_number().is_some_and(|number| *number > RBig::ZERO)
    }

    /// The square root.
    pub fn sqrt(&self) -> Expr {
        self.pow(ratio(1, 2))
    }

    /// Multiplies each term by `factor`.
    pub(crate) fn distribute(&self, factor: &Expr) -> Expr {
        Expr::sum(self.terms().iter().map(|term| factor * term))
    }

    /// The same sum with its positive terms first.
    pub(crate) fn positive_first(&self) -> Expr {
        let mut terms = self.terms().to_vec();
        terms.sort_by_key(|term| is_negative(term.split_coefficient().0));
        Expr::sum_of_unlike(terms)
    }

    /// A sum that starts with a minus, as minus a bracket.
    pub(crate) fn with_sign_outside(&self) -> Expr {
        if is_negative(self.terms()[0].split_coefficient().0) { -self.distribute(&(-1).into()) } else { self.clone() }
    }

    /// A product whose factors are known to share no base.
    pub(crate) fn concatenated<'a>(factors: impl IntoIterator<Item = &'a Expr>) -> Expr {
        Expr::concatenated_with(RBig::ONE, factors)
    }

    pub(crate) fn concatenated_with<'a>(coefficient: RBig, factors: impl IntoIterator<Item = &'a Expr>) -> Expr {
        let factors = factors.into_iter();
        let mut product = Concatenation::new(coefficient, factors.size_hint().0);
        factors.for_each(|factor| product.push(factor));
        product.finish()
    }

    /// The product of the factors that pass the test, and that of the others.
    pub(crate) fn split_factors(&self, test: impl Fn(&Expr) -> bool) -> (Expr, Expr) {
        let (passed, others): (Vec<_>, Vec<_>) = self.factors().iter().partition(|factor| test(factor));
        (Expr::concatenated(passed), Expr::concatenated(others))
    }

    /// Takes the first term's sign, and all that the terms share, outside a bracket.
    pub(crate) fn factored(&self) -> Expr {
        let Node::Sum(terms) = self.node() else { return self.clone() };
        // A root that most terms have goes outside too, as √2 does from √6 + 3√2 + √2 π.
        let roots = terms.iter().map(|term| term.factors().iter().find_map(Expr::as_root)).counts();
        let rational = roots.get(&None).copied().unwrap_or(0).max(1);
        if let Some((Some(root), _)) = roots.into_iter().find(|(_, count)| 2 * count > terms.len() && *count > rational)
        {
            let root = Expr::from(RBig::from(root)).sqrt();
            return self.distribute(&root.pow(-1)).factored() * root;
        }
        let number = content(terms.iter().map(|term| term.split_coefficient().0));
        let (first_coefficient, first_factors) = terms[0].split_coefficient();
        let shared = first_factors.iter().filter_map(|factor| {
            let base = factor.split_power().0;
            let power_in = |term: &Expr| {
                let mut powers = term.split_coefficient().1.iter().map(Expr::split_power);
                powers.find(|power| power.0 == base).map(|power| power.1.clone())
            };
            let least = terms.iter().map(power_in).collect::<Option<Vec<_>>>()?.into_iter().min()?;
            Some(base.pow(least))
        });
        let number = if is_negative(first_coefficient) { -number } else { number };
        let common = Expr::product(shared.chain([number.into()]));
        let bracket = self.distribute(&common.pow(-1));
        common * bracket
    }
}

/// A product in the making, of factors that are known to share no base.
pub struct Concatenation(RBig, Vec<Expr>);

impl Concatenation {
    pub fn new(coefficient: RBig, factors: usize) -> Self {
        Self(coefficient, Vec::with_capacity(factors + 1))
    }

    #[inline(always)]
    pub fn push(&mut self, factor: &Expr) {
        match factor.node() {
            Node::Number(_) | Node::Product(_) => self.merge(factor),
            _ => self.1.push(factor.clone()),
        }
    }

    fn merge(&mut self, factor: &Expr) {
        match factor.node() {
            Node::Number(number) if number.is_one() => {}
            Node::Number(number) if self.0.is_one() => self.0.clone_from(number),
            Node::Number(number) => self.0 *= number,
            _ => factor.factors().iter().for_each(|factor| self.push(factor)),
        }
    }

    pub fn finish(self) -> Expr {
        Expr::product_of_unlike(self.0, self.1)
    }
}

fn number_power(base: &RBig, power: &RBig) -> Option<Expr> {
    if base.is_one() || (base.is_zero() && !is_negative(power)) {
        return Some(base.clone().into());
    }
    let top = to_i32(&power.numerator().clone().into())?;
    let degree = usize::try_from(power.denominator()).ok()?;
    let too_large = bits(base).saturating_mul(top.unsigned_abs() as usize) > LARGEST_POWER_BITS;
    if base.is_zero() || too_large || (degree > 1 && is_negative(base)) {
        return None;
    }
    match degree {
        1 => Some(number::pow(base, top).into()),
        2 => {
            let (outside, inside) = split_root(&(base.numerator().unsigned_abs() * base.denominator()));
            let coefficient = number::pow(base, top.div_euclid(2)) * ratio(outside, base.denominator().clone());
            let root = (!inside.is_one()).then(|| Expr::raw(Node::Power(RBig::from(inside).into(), Expr::ratio(1, 2))));
            Some(Expr::product_of_unlike(coefficient, root.into_iter().collect()))
        }
        _ if degree > bits(base) => None,
        _ => {
            let root = ratio(base.numerator().unsigned_abs().nth_root(degree), base.denominator().nth_root(degree));
            (number::pow(&root, i32::try_from(degree).ok()?) == *base).then(|| number::pow(&root, top).into())
        }
    }
}
