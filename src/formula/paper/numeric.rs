//! From waves and blocks to an expression, for mode numbers that are numbers. Long formulas spend their time here.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::uses::{Angle, Atom};
use super::write::{Expanded, HarmonicParts, Ordered};
use super::{Place, Powers, Substitution};
use crate::algebra::Var;
use crate::algebra::number::{ratio, split_root};
use crate::{Expr, Node};

/// What the parts of one formula have in common.
#[derive(Default)]
pub struct Cache {
    harmonics: FxHashMap<i32, HarmonicParts>,
    atoms: FxHashMap<u32, Written>,
    roots: FxHashMap<UBig, Expr>,
    powers: FxHashMap<(Var, i32), Expr>,
}

/// An atom, with √J as `outside · √inside` if it is a block.
#[derive(Clone)]
struct Written {
    expr: Expr,
    root: Option<(u32, u32)>,
}

impl Cache {
    fn atom(&mut self, substitution: &Substitution, (atom, angle): (Atom, &Angle), order: i32) -> Written {
        if let Some(written) = self.atoms.get(&atom.number()) {
            return written.clone();
        }
        let j = angle.harmonic.first().map_or(0, |entry| entry.1);
        let small = |n: UBig| u32::try_from(n).unwrap_or(1);
        let root = atom.is_block.then(|| split_root(&(j.unsigned_abs() * substitution.block_scale().2).into()));
        let root = root.map(|(outside, inside)| (small(outside), small(inside)));
        let harmonic = self
            .harmonics
            .entry(j)
            .or_insert_with(|| substitution.harmonic(&j.into(), &j.into(), [1.into(), 1.into()]));
        let expr = substitution.atom(atom, harmonic, &substitution.modes.delta(&angle.phase), &j.into());
        let written = Written { expr, root };
        // An angle that takes all of a part's amplitudes is in no other part.
        if angle.phase.iter().map(|entry| entry.1.abs()).sum::<i32>() < order {
            self.atoms.insert(atom.number(), written.clone());
        }
        written
    }

    fn power(&mut self, substitution: &Substitution, var: Var, exponent: i32) -> Expr {
        let make = || match var {
            Var::RootPi => Expr::pi().pow(ratio(exponent, 2)),
            Var::Sine(mode) => substitution.modes.sine(mode as usize).pow(exponent),
            _ => substitution.outside(var).pow(exponent),
        };
        self.powers.entry((var, exponent)).or_insert_with(make).clone()
    }
}

/// `numerator / denominator`, over the roots of the blocks: a rational, and what stays under a root above the line.
fn coefficient(mut numerator: IBig, mut denominator: UBig, roots: impl Iterator<Item = (u32, u32)>) -> (RBig, UBig) {
    let mut radicand = UBig::ONE;
    for (outside, inside) in roots {
        // 1/√J is √inside/(outside · inside), and equal primes under the root pair off.
        let paired = (&radicand % inside).gcd(inside);
        if paired > 1 {
            radicand /= paired;
            numerator *= paired;
        }
        radicand *= inside / paired;
        denominator *= outside * inside;
    }
    (RBig::from_parts(numerator, denominator), radicand)
}

pub fn write(substitution: &Substitution, powers: &Powers, expanded: &Expanded, cache: &mut Cache) -> Expr {
    let (modes, (sign, halves, _)) = (&substitution.modes, substitution.block_scale());
    let per_amplitude = |mode: usize| 2 * modes.sources[mode].number.1.pow(modes.equation.kind().first_jet);
    let divisors = powers.iter().map(|&(mode, count)| UBig::from(per_amplitude(mode).unsigned_abs()).pow(count.into()));
    let denominator = divisors.product::<UBig>() * &substitution.denominator;

    let order = powers.iter().map(|power| i32::from(power.1)).sum();
    let atoms: Vec<Written> = expanded.atoms.iter().map(|&atom| cache.atom(substitution, atom, order)).collect();
    let mut atom_powers: FxHashMap<(usize, i32), Expr> = FxHashMap::default();
    // Exact values such as cos(π/3) can make factors, and then terms, alike. So can blocks at the origin that share δ.
    let has_own_phases =
        || powers.iter().map(|power| modes.sources[power.0].phase.map(|phase| phase.0)).chain([None]).all_unique();
    let is_plain = modes.has_plain_phases() && (!matches!(substitution.place, Place::Origin) || has_own_phases());

    let term = |&(term, numerator, ref own): &Ordered| {
        let roots =
            || own.iter().flat_map(|&(at, count)| std::iter::repeat_n(atoms[at].root, count as usize).flatten());
        let blocks = roots().count();
        let numerator = if sign < 0 && blocks % 2 == 1 { -numerator } else { numerator.clone() };
        let (coefficient, radicand) = coefficient(numerator, &denominator << (halves * blocks), roots());

        let mut factors: SmallVec<[Expr; 12]> = SmallVec::new();
        factors
            .push(cache.roots.entry(radicand).or_insert_with_key(|n| Expr::from(RBig::from(n.clone())).sqrt()).clone());
        factors.push(cache.power(
            substitution,
            Var::RootPi,
            substitution.root_pi_power(blocks as i32, term.exponent(Var::Time)),
        ));
        for &(var, exponent) in term.factors().iter().filter(|factor| matches!(factor.0, Var::Time | Var::Sine(_))) {
            factors.push(cache.power(substitution, var, exponent));
        }
        for &(at, count) in own {
            let atom = &atoms[at].expr;
            factors.push(
                if count == 1 { atom } else { atom_powers.entry((at, count)).or_insert_with(|| atom.pow(count)) }
                    .clone(),
            );
        }
        for &(var, exponent) in term.factors().iter().filter(|factor| matches!(factor.0, Var::Named(_))) {
            factors.push(cache.power(substitution, var, exponent));
        }
        if is_plain {
            Expr::concatenated_with(coefficient, &factors)
        } else {
            Expr::product(factors.into_iter().chain([coefficient.into()]))
        }
    };
    let terms = expanded.terms.iter().map(term);
    match (is_plain, &substitution.place) {
        (true, Place::At { .. }) => Expr::sum_of_unlike(terms.collect()),
        // At the origin, a block with the coefficient 1 needs no bracket.
        (true, Place::Origin) => Expr::sum_of_unlike(terms.flat_map(|term| term.terms().to_vec()).collect()),
        (false, _) => Expr::sum(terms.map(multiplied_out)),
    }
}

/// Multiplies out a bracket of exact values, such as cos(π/3) + sin(π/3) gives, so that its terms can be collected.
fn multiplied_out(term: Expr) -> Expr {
    let is_exact = |factor: &&Expr| {
        factor.terms().len() > 1
            && factor.is_numeric()
            && !factor.any(&|part| matches!(part.node(), Node::Function(..)))
    };
    match term.factors().iter().find(is_exact) {
        Some(bracket) => bracket.distribute(&(term.clone() / bracket.clone())),
        None => term,
    }
}
