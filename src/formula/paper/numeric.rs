//! From waves and blocks to an expression, for mode numbers that are numbers. Long formulas spend their time here.

use dashu_int::UBig;
use dashu_int::ops::Gcd;
use dashu_ratio::RBig;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::order::{Expanded, Ordered};
use super::uses::{Angle, Atom};
use super::write::HarmonicParts;
use super::{Amplitudes, Place, Substitution, order_of};
use crate::algebra::Var;
use crate::algebra::number::{ratio, scaled_ratio, split_root};
use crate::expr::Concatenation;
use crate::{Expr, Node};

/// The J of a term's blocks, and its power of the time.
type Blocks = (SmallVec<[u32; 4]>, i32);

/// What stands in front of a term: a number, and the root and the powers of π and of the time that are not 1.
type Scale = (RBig, SmallVec<[Expr; 3]>);

/// What the parts of one formula have in common.
#[derive(Default)]
pub struct Cache {
    harmonics: FxHashMap<i32, HarmonicParts>,
    phases: FxHashMap<(u32, i32), Expr>,
    atoms: FxHashMap<u32, Expr>,
    scales: FxHashMap<Blocks, Scale>,
    /// The factors of the scales, each once, so that they stay in the processor's cache.
    factors: FxHashMap<Expr, Expr>,
    powers: FxHashMap<(Var, i32), Expr>,
}

fn harmonic(angle: &Angle) -> i32 {
    angle.harmonic.first().map_or(0, |entry| entry.1)
}

impl Cache {
    fn atom(&mut self, substitution: &Substitution, (atom, angle): (Atom, &Angle), order: u8) -> Expr {
        if let Some(written) = self.atoms.get(&atom.number()) {
            return written.clone();
        }
        let (modes, j) = (&substitution.modes, harmonic(angle));
        let new = || substitution.harmonic(&j.into(), &j.into(), [1.into(), 1.into()]);
        let parts = self.harmonics.entry(j).or_insert_with(new);
        let written = if modes.has_plain_phases && modes.origin.is_none() {
            substitution.atom_of_terms(atom, parts, |sign| {
                let mut terms = Vec::with_capacity(angle.phase.len() + 1);
                for is_positive in [true, false] {
                    for &(at, count) in angle.phase.iter().filter(|own| (own.1 > 0) == is_positive) {
                        let term = || modes.phases[at as usize].unshared() * (sign * count);
                        terms.push(self.phases.entry((at, sign * count)).or_insert_with(term).clone());
                    }
                }
                terms
            })
        } else {
            substitution.atom(atom, parts, &modes.delta(&angle.phase), &j.into())
        };
        if !angle.takes_all(order) {
            self.atoms.insert(atom.number(), written.clone());
        }
        written
    }

    fn power(&mut self, substitution: &Substitution, var: Var, exponent: i32) -> &Expr {
        self.powers.entry((var, exponent)).or_insert_with(|| match var {
            Var::Sine(mode) => substitution.modes.sine(mode as usize).pow(exponent),
            _ => substitution.outside(var).pow(exponent),
        })
    }

    fn scale(&mut self, substitution: &Substitution, blocks: Blocks) -> &Scale {
        self.scales.entry(blocks).or_insert_with_key(|(harmonics, time)| {
            let ((sign, halves, under_root), blocks) = (substitution.block_scale(), harmonics.len());
            let (mut outside, mut inside) = (UBig::ONE << (halves * blocks), UBig::ONE);
            for &j in harmonics {
                let (own_outside, own_inside) = split_root(&(j * under_root).into());
                let paired = (&inside).gcd(&own_inside);
                (outside, inside) = (outside * own_outside * &paired, inside * own_inside / paired.sqr());
            }
            let pi = Expr::pi().pow(ratio(substitution.root_pi_power(blocks as i32, *time), 2));
            let factors =
                [Expr::from(RBig::from(inside.clone())).sqrt(), pi, substitution.outside(Var::Time).pow(*time)];
            let whole = Expr::concatenated_with(ratio(sign.pow(blocks as u32), outside * inside), &factors);
            let (number, factors) = whole.split_coefficient();
            let once = |factor: &Expr| self.factors.entry(factor.clone()).or_insert_with_key(Expr::unshared).clone();
            (number.clone(), factors.iter().map(once).collect())
        })
    }
}

pub fn write(substitution: &Substitution, powers: &Amplitudes, expanded: &Expanded, cache: &mut Cache) -> Expr {
    let modes = &substitution.modes;
    let per_amplitude = |mode: usize| 2 * modes.sources[mode].number.1.pow(modes.rules.first_jet);
    let divisors = powers.iter().map(|&(mode, count)| UBig::from(per_amplitude(mode).unsigned_abs()).pow(count.into()));
    let denominator = divisors.product::<UBig>() * &substitution.denominator;

    let order = order_of(powers);
    let atoms: Vec<Expr> = expanded.atoms.iter().map(|&atom| cache.atom(substitution, atom, order)).collect();
    let mut atom_powers: FxHashMap<(usize, i32), Expr> = FxHashMap::default();
    // Exact values such as cos(π/3) can make factors, and then terms, alike. So can blocks at the origin that share δ.
    let has_own_phases =
        || powers.iter().map(|power| modes.sources[power.0].phase.map(|phase| phase.0)).chain([None]).all_unique();
    let is_plain = modes.has_plain_phases && (!matches!(substitution.place, Place::Origin) || has_own_phases());

    let term = |&(term, numerator, ref own): &Ordered| {
        let mut harmonics = SmallVec::new();
        for &(at, count) in own.iter().filter(|own| expanded.atoms[own.0].0.is_block) {
            (0..count).for_each(|_| harmonics.push(harmonic(expanded.atoms[at].1).unsigned_abs()));
        }
        let (scale, in_front) = cache.scale(substitution, (harmonics, term.exponent(Var::Time)));
        let coefficient = scaled_ratio(numerator, &denominator, scale);
        let mut product = Concatenation::new(coefficient, in_front.len() + term.factors().len());
        in_front.iter().for_each(|factor| product.push(factor));
        for &(var, exponent) in term.factors().iter().filter(|factor| matches!(factor.0, Var::Sine(_))) {
            product.push(cache.power(substitution, var, exponent));
        }
        for &(at, count) in own {
            product.push(match count {
                1 => &atoms[at],
                _ => atom_powers.entry((at, count)).or_insert_with(|| atoms[at].pow(count)),
            });
        }
        for &(var, exponent) in term.factors().iter().filter(|factor| matches!(factor.0, Var::Named(_))) {
            product.push(cache.power(substitution, var, exponent));
        }
        if is_plain { product.finish() } else { Expr::product([product.finish()]) }
    };
    let terms = expanded.terms.iter().map(term);
    match (is_plain, &substitution.place) {
        (true, Place::At { .. }) => Expr::sum_of_unlike(terms.collect()),
        // At the origin, a block with the coefficient 1 needs no bracket.
        (true, Place::Origin) => {
            let mut all = Vec::with_capacity(expanded.terms.len() + 1);
            terms.for_each(|term| all.extend_from_slice(term.terms()));
            Expr::sum_of_unlike(all)
        }
        (false, _) => Expr::sum(terms.map(multiplied_out)),
    }
}

/// Multiplies out a bracket of exact values, such as cos(π/3) + sin(π/3) gives, so that its terms can be collected.
fn multiplied_out(term: Expr) -> Expr {
    let has_function = |factor: &Expr| factor.any(&|part| matches!(part.node(), Node::Function(..)));
    match term.factors().iter().find(|own| own.terms().len() > 1 && own.is_numeric() && !has_function(own)) {
        Some(bracket) => bracket.distribute(&(&term / bracket)),
        None => term,
    }
}
