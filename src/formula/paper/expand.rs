//! The coefficient of one product of amplitudes, as a polynomial in real waves and blocks.
//!
//! Left out, because they are the same for every term: the rows' denominator, 2⁻ᵏ, and for the phase equation 1/n for
//! each amplitude.

use std::sync::Arc;

use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::uses::{Angles, Atom, Counts, Use, uses};
use super::{Amplitudes, Factors, JetFactor, Modes, Substitution, order_of};
use crate::algebra::number::times_power;
use crate::algebra::{Accumulator, Monomial, Poly, Var};

/// `Var::ModePower(class · POWERS_PER_CLASS + j)` is the j-th power of a mode number. A class is twice the mode, plus
/// one for −n.
pub const POWERS_PER_CLASS: u32 = 64;

/// What the parts of one formula share: λ₁λ₂λ₃ and λ₁λ₂λ₄ both need the factors that take λ₁λ₂.
#[derive(Default)]
pub struct Shared {
    pub angles: Angles,
    /// How many of the angles the products may refer to.
    settled: usize,
    products: FxHashMap<(Factors, Amplitudes), Arc<Poly>>,
    /// How many terms the products have.
    pub terms: usize,
}

/// A monomial with a whole coefficient.
type Scale<'a> = (&'a Monomial, &'a IBig);

pub fn expand(substitution: &Substitution, powers: &Amplitudes, shared: &mut Shared) -> Poly {
    let modes = &substitution.modes;
    let order = order_of(powers);
    let grade: usize = powers.iter().map(|&(mode, count)| modes.sources[mode].grade * usize::from(count)).sum();
    let rows = || substitution.rows.iter().filter(|row| row.order == order && row.grade == grade);
    let mut sum = Accumulator::default();
    // Room for a part of order 3, of which many modes give thousands.
    sum.reserve(48);
    // Products come first, so that the angles after theirs can be forgotten.
    for row in rows().filter(|row| row.factors.len() != 1) {
        shared.add_product(substitution, &row.factors, powers, (&row.outside, row.coefficient.numerator()), &mut sum);
    }
    shared.settled = shared.angles.len();
    let uses = uses(modes, powers, &mut shared.angles);
    for row in rows().filter(|row| row.factors.len() == 1) {
        let factor = &substitution.factors[row.factors[0] as usize];
        add_factor(modes, factor, &uses, (&row.outside, row.coefficient.numerator()), &mut sum);
    }
    sum.finish()
}

/// Calls `visit` with every way to split the amplitudes into `size` of them and the rest.
fn each_share(
    powers: &[(usize, u8)],
    size: u8,
    shares: &mut [Amplitudes; 2],
    visit: &mut impl FnMut(&[Amplitudes; 2]),
) {
    let Some((&(mode, count), rest)) = powers.split_first() else { return visit(shares) };
    let lengths = shares.each_ref().map(Amplitudes::len);
    for taken in size.saturating_sub(order_of(rest))..=count.min(size) {
        for (share, count) in shares.iter_mut().zip([taken, count - taken]).filter(|own| own.1 > 0) {
            share.push((mode, count));
        }
        each_share(rest, size - taken, shares, visit);
        shares.iter_mut().zip(lengths).for_each(|(share, length)| share.truncate(length));
    }
}

impl Shared {
    /// Drops the newest angles while they belong to the last part alone, which keeps the table small.
    pub fn forget_part(&mut self, order: u8) {
        while self.angles.len() > self.settled && self.angles.last().is_some_and(|angle| angle.takes_all(order)) {
            self.angles.pop();
        }
    }

    fn product(&mut self, substitution: &Substitution, factors: &[u32], powers: &Amplitudes) -> Arc<Poly> {
        let key = (Factors::from_slice(factors), Amplitudes::from_slice(powers));
        if let Some(known) = self.products.get(&key) {
            return known.clone();
        }
        let (modes, one, mut sum) = (&substitution.modes, (&Monomial::one(), &IBig::ONE), Accumulator::default());
        match *factors {
            [only] => {
                let uses = uses(modes, powers, &mut self.angles);
                add_factor(modes, &substitution.factors[only as usize], &uses, one, &mut sum);
            }
            _ => self.add_product(substitution, factors, powers, one, &mut sum),
        }
        let product = Arc::new(sum.finish());
        self.terms += product.len();
        self.products.insert(key, product.clone());
        product
    }

    fn add_product(
        &mut self,
        substitution: &Substitution,
        factors: &[u32],
        powers: &Amplitudes,
        scale: Scale,
        sum: &mut Accumulator,
    ) {
        crate::threads::checkpoint();
        let Some((&first, rest)) = factors.split_first() else { return sum.add_term(scale.0.clone(), scale.1.clone()) };
        let size = substitution.factors[first as usize].order;
        each_share(powers, size, &mut Default::default(), &mut |[taken, left]| {
            let (first, rest) = (self.product(substitution, &[first], taken), self.product(substitution, rest, left));
            for (monomial, numerator) in first.numerators() {
                sum.add_multiple(&monomial.times(scale.0).0, &(numerator * scale.1), &UBig::ONE, &rest);
            }
        });
    }
}

/// Adds the factor's terms for every way of using the amplitudes.
fn add_factor(modes: &Modes, factor: &JetFactor, uses: &[Use], (outside, coefficient): Scale, sum: &mut Accumulator) {
    // Each derivative brings an i.
    let derivatives = factor.derivatives + factor.terms[0].0.iter().map(|jet| jet.0).sum::<u32>();
    for own in uses.iter().filter(|own| own.oscillates || factor.derivatives == 0) {
        // Re(iᵗ X) is Re X, −Im X, −Re X and Im X in turn.
        let turns = (derivatives as i32 + own.turns).rem_euclid(4);
        let (is_imaginary, is_block) = (turns % 2 == 1, factor.is_integral && own.oscillates);
        if is_imaginary && own.angle.is_none() {
            continue;
        }
        let mut weight = times_power(coefficient * &own.weight, own.harmonic.unwrap_or(1), factor.derivatives);
        if matches!(turns, 1 | 2) {
            weight = -weight;
        }
        // The integral of a constant is the time.
        let mut monomial = outside.clone();
        monomial.shift(Var::Time, i32::from(factor.is_integral && !is_block));
        if let Some(angle) = own.angle {
            let power = if modes.is_symbolic() { factor.derivatives as u8 } else { 0 };
            monomial.shift(Var::Atom(Atom { angle, is_block, is_imaginary, power }.number()), 1);
        }
        own.sines.iter().for_each(|&(sine, count)| monomial.shift(Var::Sine(sine), count));
        if factor.is_power {
            sum.add_term(monomial, weight);
            continue;
        }
        let mut counts = own.counts.clone();
        for (jets, coefficient) in &factor.terms {
            // Each use of the amplitudes is as likely as another to fall to a jet.
            let choices: IBig = (0..jets.len()).map(|taken| IBig::from(usize::from(factor.order) - taken)).product();
            assign_jets(modes, jets, &mut counts, (&weight * coefficient, &choices), &monomial, sum);
        }
    }
}

/// Gives the uses to the jets. One of index j > 0 takes a ±n and brings (±n)ʲ; the rest go in any order.
fn assign_jets(
    modes: &Modes,
    jets: &[(u32, bool)],
    uses: &mut [Counts],
    (weight, choices): (IBig, &IBig),
    monomial: &Monomial,
    sum: &mut Accumulator,
) {
    let Some((&(j, of_h), later)) = jets.split_first() else {
        // A driven mode comes last, and g₀ cannot take it.
        if uses.last().is_none_or(|&(mode, counts)| !modes.sources[mode].is_driven || counts == [0; 3]) {
            sum.add_term(monomial.clone(), weight / choices);
        }
        return;
    };
    for (at, side) in itertools::iproduct!(0..uses.len(), 0..2) {
        let (mode, counts) = uses[at];
        if counts[side] == 0 || modes.sources[mode].is_driven != of_h {
            continue;
        }
        let (unit, multiple) = modes.sources[mode].number;
        let weight = times_power(&weight * counts[side], if side == 0 { multiple } else { -multiple }, j);
        let (slot, exponent) = match unit {
            0 => (0, 0),
            _ if modes.is_open() => ((2 * mode + side) as u32 * POWERS_PER_CLASS + j, 1),
            _ => (unit, j as i32),
        };
        uses[at].1[side] -= 1;
        let monomial = monomial.clone().shifted(Var::ModePower(slot), exponent);
        assign_jets(modes, later, uses, (weight, choices), &monomial, sum);
        uses[at].1[side] += 1;
    }
}
