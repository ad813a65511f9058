//! The coefficient of one product of amplitudes, as a polynomial in real waves and blocks.
//!
//! Left out, because they are the same for every term: 2⁻ᵏ, and for the phase equation 1/n for each amplitude.

use std::cmp::Ordering;
use std::rc::Rc;

use dashu_int::IBig;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Combination, Factor, Powers, Substitution};
use crate::Equation;
use crate::algebra::{Accumulator, Monomial, Poly, Var};

/// With the angle J w − δ: a wave is cos or sin of it, and a block is Re or Im of exp(−iδ)(C + i sgn(J) S).
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub is_block: bool,
    /// J, in the units of the mode numbers. In an open sum: how many indices each class has in it.
    pub harmonic: Combination,
    /// δ, in the phases. In an open sum the indices say it.
    pub phase: Combination,
    pub is_imaginary: bool,
    /// A power of J that is still to be multiplied in, because J is not a number.
    pub power: u32,
}

pub struct Expanded {
    pub poly: Poly,
    pub atoms: IndexSet<Atom, FxBuildHasher>,
}

/// `Var::ModePower(class · POWERS_PER_CLASS + j)` is the j-th power of a mode number. A class is twice the mode, plus one for −n.
pub const POWERS_PER_CLASS: u32 = 64;

/// How many amplitudes of each of the product's modes.
type Counts = SmallVec<[u8; 8]>;

/// How often one mode enters with +n, with −n and with its constant.
type Uses = [u8; 3];

struct Task<'a> {
    substitution: &'a Substitution,
    powers: &'a Powers,
    atoms: IndexSet<Atom, FxBuildHasher>,
    products: FxHashMap<(&'a [usize], Counts), Rc<Poly>>,
}

pub fn expand(substitution: &Substitution, powers: &Powers) -> Expanded {
    let mut task = Task { substitution, powers, atoms: IndexSet::default(), products: FxHashMap::default() };
    let counts: Counts = powers.iter().map(|power| power.1).collect();
    let mut sum = Accumulator::default();
    let grade: usize =
        powers.iter().map(|&(mode, count)| substitution.modes.sources[mode].grade * usize::from(count)).sum();
    for row in substitution.rows.iter().filter(|row| row.order == counts.iter().sum() && row.grade == grade) {
        let product = task.multiply(&row.factors, &counts);
        sum.add_multiple(&row.outside, row.coefficient.numerator(), row.coefficient.denominator(), &product);
    }
    Expanded { poly: sum.finish(), atoms: task.atoms }
}

/// Calls `visit` with every way to take `size` amplitudes out of `counts`.
fn each_share(counts: &[u8], size: u8, share: &mut Counts, visit: &mut impl FnMut(&Counts)) {
    let Some((&first, rest)) = counts.split_first() else { return visit(share) };
    for taken in size.saturating_sub(rest.iter().sum())..=first.min(size) {
        share.push(taken);
        each_share(rest, size - taken, share, visit);
        share.pop();
    }
}

fn add_to(combination: &mut Combination, (what, multiple): (u32, i32), times: i32) {
    match combination.binary_search_by_key(&what, |entry| entry.0) {
        _ if times == 0 => {}
        Ok(at) if combination[at].1 == -multiple * times => drop(combination.remove(at)),
        Ok(at) => combination[at].1 += multiple * times,
        Err(at) => combination.insert(at, (what, multiple * times)),
    }
}

impl<'a> Task<'a> {
    fn product(&mut self, factors: &'a [usize], counts: &Counts) -> Rc<Poly> {
        let key = (factors, counts.clone());
        if let Some(cache) = self.products.get(&key) {
            return cache.clone();
        }
        let product = Rc::new(self.multiply(factors, counts));
        self.products.insert(key, product.clone());
        product
    }

    fn multiply(&mut self, factors: &'a [usize], counts: &Counts) -> Poly {
        let mut sum = Accumulator::default();
        match factors {
            [] => return Poly::one(),
            [only] => self.each_use(&self.substitution.factors[*only], counts, &mut SmallVec::new(), &mut sum),
            [first, ..] => {
                each_share(counts, self.substitution.factors[*first].order, &mut Counts::new(), &mut |share| {
                    let left = counts.iter().zip(share).map(|(count, taken)| count - taken).collect();
                    sum.add_product(&self.product(&factors[..1], share), &self.product(&factors[1..], &left));
                })
            }
        }
        sum.finish()
    }

    /// Adds the factor's terms for every way of using the amplitudes.
    fn each_use(&mut self, factor: &Factor, counts: &[u8], uses: &mut SmallVec<[Uses; 8]>, sum: &mut Accumulator) {
        let Some(&count) = counts.get(uses.len()) else { return self.add_use(factor, uses, sum) };
        let source = &self.substitution.modes.sources[self.powers[uses.len()].0];
        let has_constant = self.substitution.modes.equation == Equation::Phase
            && self.substitution.modes.origin.is_none()
            && !source.is_driven
            && (source.phase.is_some() || source.quarters % 2 == 1);
        for constant in 0..=if has_constant { count } else { 0 } {
            for minus in 0..=count - constant {
                uses.push([count - constant - minus, minus, constant]);
                self.each_use(factor, counts, uses, sum);
                uses.pop();
            }
        }
    }

    /// The angle of these uses, and whether it is the one of a conjugate pair that is kept.
    fn angle(&self, uses: &[Uses]) -> (Combination, Combination, Ordering) {
        let modes = &self.substitution.modes;
        let (mut harmonic, mut phase) = (Combination::new(), Combination::new());
        let net = |uses: &Uses| i32::from(uses[0]) - i32::from(uses[1]);
        for (&(mode, _), uses) in self.powers.iter().zip(uses) {
            if modes.is_open() {
                add_to(&mut harmonic, (2 * mode as u32, 1), uses[0].into());
                add_to(&mut harmonic, (2 * mode as u32 + 1, 1), uses[1].into());
            } else {
                add_to(&mut harmonic, modes.sources[mode].number, net(uses));
                modes.sources[mode].phase.into_iter().for_each(|own| add_to(&mut phase, own, net(uses)));
            }
        }
        let leading = if modes.is_open() {
            std::iter::once(uses.iter().map(net).sum()).chain(uses.iter().map(net)).find(|&net| net != 0)
        } else {
            harmonic.iter().chain(&phase).map(|entry| entry.1).next()
        };
        (harmonic, phase, leading.unwrap_or(0).cmp(&0))
    }

    fn add_use(&mut self, factor: &Factor, uses: &mut [Uses], sum: &mut Accumulator) {
        let modes = &self.substitution.modes;
        let (harmonic, phase, side) = self.angle(uses);
        if side.is_lt() || (harmonic.is_empty() && factor.derivatives > 0) {
            return;
        }
        let (mut weight, mut monomial) = (IBig::from(if side.is_gt() { 2 } else { 1 }), Monomial::one());
        // Each derivative brings an i, each quarter turn a −i, and each factor of g a ∓i.
        let mut turns = (factor.derivatives + factor.terms[0].0.iter().map(|jet| jet.0).sum::<u32>()) as i32;
        for (&(mode, _), &[plus, minus, constant]) in self.powers.iter().zip(uses.iter()) {
            let source = &modes.sources[mode];
            turns -= (i32::from(plus) - i32::from(minus)) * (source.quarters + modes.equation.kind().first_jet as i32);
            weight <<= usize::from(constant);
            match source.phase {
                Some(_) => monomial = monomial.shifted(Var::Sine(self.sine_of(mode)), constant.into()),
                None => turns += (source.quarters - 1) * i32::from(constant),
            }
        }
        if let ([(_, j)], false) = (&harmonic[..], modes.is_symbolic()) {
            weight *= IBig::from(*j).pow(factor.derivatives as usize);
        }
        // Re(iᵗ X) is Re X, −Im X, −Re X and Im X in turn.
        let (is_imaginary, is_block) = (turns % 2 != 0, factor.is_integral && !harmonic.is_empty());
        if matches!(turns.rem_euclid(4), 1 | 2) {
            weight = -weight;
        }
        // The integral of a constant is the time.
        monomial = monomial.shifted(Var::Time, i32::from(factor.is_integral && !is_block));
        if !harmonic.is_empty() || !phase.is_empty() {
            let power = if modes.is_symbolic() { factor.derivatives } else { 0 };
            let at = self.atoms.insert_full(Atom { is_block, harmonic, phase, is_imaginary, power }).0;
            monomial = monomial.shifted(Var::Atom(at as u32), 1);
        } else if is_imaginary {
            return;
        }
        for (jets, coefficient) in &factor.terms {
            self.assign_jets(jets, uses, &weight * coefficient, &monomial, sum);
        }
    }

    /// Modes with one phase share its sine, except in an open sum, where each use has its own index.
    fn sine_of(&self, mode: usize) -> u32 {
        let sources = &self.substitution.modes.sources;
        let same = |other: &usize| {
            (sources[*other].phase, sources[*other].quarters) == (sources[mode].phase, sources[mode].quarters)
        };
        let first = self.powers.iter().map(|power| power.0).find(same).filter(|_| !self.substitution.modes.is_open());
        first.unwrap_or(mode) as u32
    }

    /// Gives the uses to the jets. One of index j > 0 takes a ±n and brings (±n)ʲ; the rest go in any order.
    fn assign_jets(
        &self,
        jets: &[(u32, bool)],
        uses: &mut [Uses],
        weight: IBig,
        monomial: &Monomial,
        sum: &mut Accumulator,
    ) {
        let modes = &self.substitution.modes;
        let is_driven = |at: usize| modes.sources[self.powers[at].0].is_driven;
        let Some((&(j, of_h), later)) = jets.split_first() else {
            // A driven mode comes last, and g₀ cannot take it.
            if is_driven(uses.len() - 1) && uses[uses.len() - 1] != [0; 3] {
                return;
            }
            let counts = || uses.iter().flatten().map(|&count| usize::from(count));
            let repeats: IBig = counts().filter(|&count| count > 1).map(|count| &modes.factorials[count]).product();
            return sum.add_term(monomial.clone(), weight * (&modes.factorials[counts().sum::<usize>()] / repeats));
        };
        for (at, side) in itertools::iproduct!(0..uses.len(), 0..2) {
            if uses[at][side] == 0 || is_driven(at) != of_h {
                continue;
            }
            let mode = self.powers[at].0;
            let (unit, multiple) = modes.sources[mode].number;
            let weight = &weight * IBig::from(if side == 0 { multiple } else { -multiple }).pow(j as usize);
            uses[at][side] -= 1;
            match unit {
                0 => self.assign_jets(later, uses, weight, monomial, sum),
                _ => {
                    let (slot, exponent) = if modes.is_open() {
                        ((2 * mode + side) as u32 * POWERS_PER_CLASS + j, 1)
                    } else {
                        (unit, j as i32)
                    };
                    self.assign_jets(
                        later,
                        uses,
                        weight,
                        &monomial.clone().shifted(Var::ModePower(slot), exponent),
                        sum,
                    );
                }
            }
            uses[at][side] += 1;
        }
    }
}
