//! Sparse Laurent polynomials with rational coefficients.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::number::{lcm, prime_factors};
use super::{Accumulator, Monomial, Var};

/// Distinct monomials in no particular order, with integer numerators over one denominator.
#[derive(Clone, Debug)]
pub struct Poly {
    numerators: Vec<(Monomial, IBig)>,
    denominator: UBig,
}

impl Poly {
    /// From distinct monomials with non-zero numerators.
    pub(super) fn reduced(mut numerators: Vec<(Monomial, IBig)>, mut denominator: UBig) -> Self {
        let mut common = denominator.clone();
        for (_, numerator) in &numerators {
            if common.is_one() {
                break;
            }
            common = common.gcd(numerator.unsigned_abs());
        }
        if !common.is_one() {
            numerators.iter_mut().for_each(|term| term.1 /= &common);
            denominator /= common;
        }
        Self { numerators, denominator }
    }

    pub fn zero() -> Self {
        Self { numerators: Vec::new(), denominator: UBig::ONE }
    }

    pub fn one() -> Self {
        Self::constant(1)
    }

    pub fn constant(value: impl Into<RBig>) -> Self {
        Self::term(Monomial::one(), value)
    }

    pub fn var(var: Var) -> Self {
        Self::power(var, 1)
    }

    pub fn power(var: Var, exponent: i32) -> Self {
        Self::term(Monomial::power(var, exponent), 1)
    }

    pub fn term(monomial: Monomial, coefficient: impl Into<RBig>) -> Self {
        let (numerator, denominator) = coefficient.into().into_parts();
        if numerator.is_zero() { Self::zero() } else { Self { numerators: vec![(monomial, numerator)], denominator } }
    }

    /// √n in lowest terms.
    pub fn root(n: u32) -> Self {
        if n == 0 {
            return Self::zero();
        }
        prime_factors(n).into_iter().fold(Self::one(), |root, prime| root * Self::var(Var::Root(prime)))
    }

    pub fn numerators(&self) -> &[(Monomial, IBig)] {
        &self.numerators
    }

    pub fn denominator(&self) -> &UBig {
        &self.denominator
    }

    pub fn len(&self) -> usize {
        self.numerators.len()
    }

    pub fn is_zero(&self) -> bool {
        self.numerators.is_empty()
    }

    pub fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.numerators.iter().map(|term| &term.0)
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, RBig)> {
        self.numerators.iter().map(|(monomial, n)| (monomial, RBig::from_parts(n.clone(), self.denominator.clone())))
    }

    /// The terms in the order of their monomials: equal polynomials give equal lists.
    pub fn sorted(&self) -> Vec<(Monomial, RBig)> {
        let mut terms: Vec<_> = self.terms().map(|(monomial, c)| (monomial.clone(), c)).collect();
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        terms
    }

    pub fn coefficient(&self, monomial: &Monomial) -> RBig {
        let found = self.numerators.iter().find(|term| term.0 == *monomial);
        found.map_or(RBig::ZERO, |term| RBig::from_parts(term.1.clone(), self.denominator.clone()))
    }

    pub fn as_rational(&self) -> Option<RBig> {
        self.monomials().all(Monomial::is_one).then(|| self.coefficient(&Monomial::one()))
    }

    pub fn scaled(&self, factor: impl Into<RBig>) -> Self {
        let (numerator, denominator) = factor.into().into_parts();
        if numerator.is_zero() {
            return Self::zero();
        }
        let terms = self.numerators.iter().map(|(monomial, n)| (monomial.clone(), n * &numerator));
        Self::reduced(terms.collect(), denominator * &self.denominator)
    }

    pub fn filter(&self, keep: impl Fn(&Monomial) -> bool) -> Self {
        Self::reduced(self.numerators.iter().filter(|term| keep(&term.0)).cloned().collect(), self.denominator.clone())
    }

    /// The coefficient of one power of a generator.
    pub fn part(&self, var: Var, exponent: i32) -> Self {
        let terms = self.numerators.iter().filter(|term| term.0.exponent(var) == exponent);
        let lowered = terms.map(|(term, n)| (term.clone().shifted(var, -exponent), n.clone()));
        Self::reduced(lowered.collect(), self.denominator.clone())
    }

    /// The coefficient of each product of the generators that pass the test.
    pub fn collect_by(&self, test: impl Fn(Var) -> bool) -> BTreeMap<Monomial, Self> {
        let mut groups: BTreeMap<Monomial, Vec<_>> = BTreeMap::new();
        for (monomial, numerator) in &self.numerators {
            let (key, rest) = monomial.split(&test);
            groups.entry(key).or_default().push((rest, numerator.clone()));
        }
        groups.into_iter().map(|(key, terms)| (key, Self::reduced(terms, self.denominator.clone()))).collect()
    }

    /// Replaces each power `var^exponent` for which `value` has an answer.
    pub fn substitute(&self, mut value: impl FnMut(Var, i32) -> Option<Self>) -> Self {
        let mut known: FxHashMap<(Var, i32), Option<Self>> = FxHashMap::default();
        let mut sum = Accumulator::default();
        for (monomial, numerator) in &self.numerators {
            let (mut kept, mut product) = (Monomial::one(), Self::one());
            for &(var, exponent) in monomial.factors() {
                match known.entry((var, exponent)).or_insert_with(|| value(var, exponent)) {
                    Some(value) => product = &product * &*value,
                    None => kept = kept.shifted(var, exponent),
                }
            }
            sum.add_multiple(&kept, numerator, &self.denominator, &product);
        }
        sum.finish()
    }

    /// The derivative, given that of each generator that has one.
    pub fn derivative<'a>(&self, rate: impl Fn(Var) -> Option<&'a Self>) -> Self {
        let mut sum = Accumulator::default();
        for (monomial, numerator) in &self.numerators {
            for &(var, exponent) in monomial.factors() {
                if let Some(rate) = rate(var) {
                    let lowered = monomial.clone().shifted(var, -1);
                    sum.add_multiple(&lowered, &(numerator * exponent), &self.denominator, rate);
                }
            }
        }
        sum.finish()
    }

    /// Σ a·b / divisor.
    pub fn dot(pairs: &[(&Poly, &Poly)], divisor: usize) -> Poly {
        super::packed::dot(pairs, divisor).unwrap_or_else(|| {
            let mut sum = Accumulator::default();
            pairs.iter().for_each(|(a, b)| sum.add_product(a, b));
            sum.divided(divisor).finish()
        })
    }

    /// The highest order of the product of two series that `b` reaches, over `divisor`.
    pub fn convolved(a: &[Poly], b: &[Poly], divisor: usize) -> Poly {
        Poly::dot(&a.iter().zip(b.iter().rev()).collect::<Vec<_>>(), divisor)
    }

    pub fn pow(&self, exponent: u32) -> Self {
        (0..exponent).fold(Self::one(), |product, _| &product * self)
    }

    /// The reciprocal of a single term, or of a sum of a few square roots.
    pub fn reciprocal(&self) -> Option<Self> {
        if let [(monomial, numerator)] = &self.numerators[..] {
            let (monomial, divisor) = monomial.reciprocal();
            return Some(Self::term(monomial, RBig::from(self.denominator.clone()) / (numerator * divisor)));
        }
        let vars = || self.monomials().flat_map(Monomial::factors).map(|factor| factor.0);
        let root = vars().next().filter(|_| self.len() <= 16 && vars().all(|var| matches!(var, Var::Root(_))))?;
        // Multiplying by the conjugate removes one root from the denominator.
        let conjugate = self.substitute(|var, _| (var == root).then(|| -Self::var(root)));
        Some((self * &conjugate).reciprocal()? * conjugate)
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && (self - other).is_zero()
    }
}

impl FromIterator<(Monomial, RBig)> for Poly {
    fn from_iter<T: IntoIterator<Item = (Monomial, RBig)>>(terms: T) -> Self {
        let terms: Vec<_> = terms.into_iter().collect();
        let denominator = terms.iter().fold(UBig::ONE, |common, term| lcm(&common, term.1.denominator()));
        let widen = |(monomial, c): (Monomial, RBig)| (monomial, c.numerator() * (&denominator / c.denominator()));
        let whole = terms.into_iter().map(widen).collect::<Accumulator>().finish();
        Self::reduced(whole.numerators, denominator)
    }
}

impl<P: std::borrow::Borrow<Poly>> std::iter::Sum<P> for Poly {
    fn sum<T: Iterator<Item = P>>(polys: T) -> Self {
        let mut sum = Accumulator::default();
        polys.for_each(|poly| sum.add(poly.borrow()));
        sum.finish()
    }
}

impl Neg for Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        self.scaled(-1)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl $trait for &Poly {
            type Output = Poly;
            fn $method(self, $b: &Poly) -> Poly {
                let $a = self;
                $body
            }
        }
        impl $trait for Poly {
            type Output = Poly;
            fn $method(self, other: Poly) -> Poly {
                (&self).$method(&other)
            }
        }
    };
}

operator!(Add, add, |a, b| [a, b].into_iter().sum());
operator!(Sub, sub, |a, b| [a, &b.scaled(-1)].into_iter().sum());
operator!(Mul, mul, |a, b| {
    let mut product = Accumulator::default();
    product.add_product(a, b);
    product.finish()
});

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::number::ratio;

    #[test]
    fn roots_and_i_obey_their_relations() {
        let i = Poly::var(Var::I);
        assert_eq!(&i * &i, Poly::constant(-1));
        assert_eq!(Poly::root(12) * Poly::root(6), Poly::root(2).scaled(6));
        for number in [Poly::root(2) + Poly::root(3).scaled(ratio(2, 5)) + Poly::one(), i * Poly::root(5).scaled(3)] {
            assert_eq!(number.reciprocal().unwrap() * number, Poly::one());
        }
    }

    #[test]
    fn sums_share_one_denominator_in_lowest_terms() {
        let x = Poly::var(Var::Time);
        let sum = Poly::dot(&[(&x.scaled(ratio(1, 6)), &x), (&x.scaled(ratio(1, 3)), &x)], 5);
        assert_eq!((sum.numerators()[0].1.clone(), sum.denominator().clone()), (1.into(), 10u8.into()));
        assert!((&x * &Poly::power(Var::Time, -1) - Poly::one()).is_zero());
    }

    #[test]
    fn the_derivative_follows_the_chain_rule() {
        let (wave, rate) = (Poly::var(Var::Wave), Poly::var(Var::Time).scaled(ratio(1, 2)));
        let derivative = wave.pow(3).derivative(|var| (var == Var::Wave).then_some(&rate));
        assert_eq!(derivative, (wave.pow(2) * rate).scaled(3));
    }
}
