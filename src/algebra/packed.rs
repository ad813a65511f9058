//! Large products with each monomial packed into one integer, so that multiplying two is an addition.

use std::collections::BTreeMap;

use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::number::lcm;
use super::{Monomial, Poly, Var};

/// Packing pays only if each term takes part in this many products.
const LEAST_USES: usize = 3;

/// Where each generator's exponent starts.
struct Layout(Vec<(Var, u32)>);

impl Layout {
    /// `None` unless the exponents are positive, plainly add, and fit.
    fn new(pairs: &[(&Poly, &Poly)]) -> Option<Self> {
        let mut highest = FxHashMap::<Var, i32>::default();
        for &(var, exponent) in
            pairs.iter().flat_map(|&(a, b)| [a, b]).flat_map(Poly::monomials).flat_map(Monomial::factors)
        {
            if exponent < 0 || matches!(var, Var::I | Var::Root(_)) {
                return None;
            }
            let own = highest.entry(var).or_default();
            *own = exponent.max(*own);
        }
        let mut used = 0;
        let place = |(var, highest): (Var, i32)| {
            let next = used + highest.ilog2() + 2;
            (var, std::mem::replace(&mut used, next))
        };
        let places = highest.into_iter().collect::<BTreeMap<_, _>>().into_iter().map(place).collect();
        (used <= u128::BITS).then_some(Self(places))
    }

    fn pack(&self, monomial: &Monomial) -> u128 {
        let start = |var: Var| self.0[self.0.partition_point(|own| own.0 < var)].1;
        monomial.factors().iter().map(|&(var, exponent)| (exponent as u128) << start(var)).sum()
    }

    fn unpack(&self, mut packed: u128) -> Monomial {
        let mut monomial = Monomial::one();
        while packed != 0 {
            let at = self.0.partition_point(|own| own.1 <= packed.trailing_zeros());
            let above = self.0.get(at).map_or(0, |next| packed >> next.1 << next.1);
            let (var, start) = self.0[at - 1];
            (monomial, packed) = (monomial.shifted(var, ((packed - above) >> start) as i32), above);
        }
        monomial
    }
}

/// Σ a·b / divisor, if packing is possible and pays.
pub fn dot(pairs: &[(&Poly, &Poly)], divisor: usize) -> Option<Poly> {
    let count = |of: fn(usize, usize) -> usize| pairs.iter().map(|(a, b)| of(a.len(), b.len())).sum::<usize>();
    let layout = (count(|a, b| a * b) > LEAST_USES * count(|a, b| a + b)).then(|| Layout::new(pairs))??;
    let denominator = pairs.iter().fold(UBig::ONE, |all, (a, b)| lcm(&all, &(a.denominator() * b.denominator())));
    let mut sum = FxHashMap::<u128, IBig>::default();
    for (a, b) in pairs {
        crate::threads::checkpoint();
        let scale = &denominator / (a.denominator() * b.denominator());
        let packed: Vec<_> = b.numerators().iter().map(|(term, numerator)| (layout.pack(term), numerator)).collect();
        for (term, numerator) in a.numerators() {
            let (term, numerator) = (layout.pack(term), numerator * &scale);
            packed.iter().for_each(|&(other, factor)| *sum.entry(term + other).or_default() += &numerator * factor);
        }
    }
    let terms = sum.into_iter().filter(|term| !term.1.is_zero()).map(|(term, own)| (layout.unpack(term), own));
    Some(Poly::reduced(terms.collect(), denominator * divisor))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::number::ratio;

    #[test]
    fn packed_products_are_the_plain_ones() {
        let sum = |last: Poly| (Poly::var(Var::Time).scaled(ratio(2, 3)) + Poly::power(Var::Jet(4), 7) + last).pow(5);
        let (a, b) = (sum(Poly::one()), sum(-Poly::var(Var::Moment(2))));
        assert_eq!(dot(&[(&a, &b), (&b, &b)], 7).unwrap(), (&a * &b + &b * &b).scaled(ratio(1, 7)));
        let wide = (0..70).map(|j| Poly::var(Var::Jet(j))).sum();
        for other in [sum(Poly::var(Var::I)), sum(Poly::power(Var::Log, -1)), wide] {
            assert!(dot(&[(&a, &other)], 1).is_none());
        }
    }
}
