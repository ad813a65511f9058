//! From waves and blocks to an expression, for mode numbers that are numbers.

use std::cmp::Reverse;

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::expand::{Atom, Expanded};
use super::{Combination, Modes, Place, Plan, Powers};
use crate::algebra::number::{ratio, split_root};
use crate::algebra::{Monomial, Var};
use crate::{Equation, Expr, Function};

/// The parts of an atom that depend on J alone.
pub struct Harmonic {
    /// J w.
    angle: Expr,
    /// C and S, less their limits where the equation takes tails, each with the sign that it takes in a block.
    fresnel: [[Expr; 2]; 2],
}

/// The parts of an atom that depend on δ alone.
pub struct Phase {
    negated: Vec<Expr>,
    cos: Expr,
    sin: Expr,
}

impl Phase {
    pub fn new(delta: &Expr) -> Self {
        let delta = delta.positive_first();
        let negated = delta.terms().iter().filter(|term| !term.is_zero()).map(|term| -term.clone()).collect();
        Self { negated, cos: delta.clone().cos(), sin: delta.sin() }
    }
}

impl Modes {
    pub(super) fn delta(&self, phase: &Combination) -> Expr {
        let terms = phase.iter().map(|&(at, count)| (&self.phases[at as usize], count));
        if self.has_plain_phases() {
            let term = |(phase, count): (&Expr, i32)| Expr::product_of_unlike(count.into(), vec![phase.clone()]);
            return Expr::sum_of_unlike(terms.map(term).collect());
        }
        Expr::sum(terms.map(|(phase, count)| phase.distribute(&count.into())))
    }

    /// A mode's phase, less its quarter turns.
    pub(super) fn own_delta(&self, mode: usize) -> Expr {
        self.delta(&self.sources[mode].phase.into_iter().collect())
    }

    pub(super) fn sine(&self, mode: usize) -> Expr {
        match self.sources[mode].quarters {
            0 => self.own_delta(mode).sin(),
            quarters => (self.own_delta(mode) + Expr::pi() * Expr::ratio(quarters, 2)).sin(),
        }
    }
}

impl Plan {
    pub(super) fn harmonic(&self, j: &Expr, size: &Expr, [c, s]: [Expr; 2]) -> Harmonic {
        let Place::At { variable, .. } = &self.place else {
            return Harmonic { angle: 0.into(), fresnel: [[c, 1.into()], [s, 1.into()]] };
        };
        let (angle, scale, limit) = match self.modes.equation {
            Equation::Phase => (Expr::pi() / 2, size.sqrt(), Expr::plus_minus() / 2),
            Equation::Frequency => (1.into(), (size.clone() * 2 / Expr::pi()).sqrt(), 0.into()),
        };
        let argument = scale * variable.clone();
        let fresnel = |function: Function| function.of(argument.clone()) - limit.clone();
        let fresnel = [[c, fresnel(Function::FresnelC)], [s, fresnel(Function::FresnelS)]];
        Harmonic { angle: angle * j.clone() * variable.pow(2), fresnel }
    }

    pub(super) fn atom(&self, atom: &Atom, harmonic: &Harmonic, phase: &Phase) -> Expr {
        let unlike = |terms: Vec<Expr>| Expr::sum_of_unlike(terms.into_iter().filter(|term| !term.is_zero()).collect());
        if !atom.is_block {
            let angle = unlike([&harmonic.angle].into_iter().chain(&phase.negated).cloned().collect());
            let angle = if harmonic.angle.is_zero() { angle.positive_first() } else { angle };
            return if atom.is_imaginary { angle.sin() } else { angle.cos() };
        }
        let [c, s] = &harmonic.fresnel;
        let (first, second) = if atom.is_imaginary { (s, c) } else { (c, s) };
        let second = Expr::concatenated([&second[0], &phase.sin, &second[1]]);
        let terms = vec![
            Expr::concatenated([&first[0], &phase.cos, &first[1]]),
            if atom.is_imaginary { -second } else { second },
        ];
        if self.modes.has_plain_phases() { unlike(terms) } else { Expr::sum(terms) }
    }

    /// What each block brings besides 1/√|J|: a sign, a power of ½, and a number under the root.
    pub(super) fn block_scale(&self) -> (i32, usize, u32) {
        match (&self.place, self.modes.equation) {
            (Place::Origin, _) => (1, 1, 1),
            (_, Equation::Phase) => (-1, 0, 1),
            (_, Equation::Frequency) => (1, 0, 2),
        }
    }

    /// The power of √π in a term with so many blocks and this power of the time.
    pub(super) fn root_pi_power(&self, blocks: i32, time: i32) -> i32 {
        match (&self.place, self.modes.equation) {
            (Place::Origin, _) => blocks - 1,
            (_, Equation::Phase) => blocks + time,
            (_, Equation::Frequency) => blocks,
        }
    }

    /// The time or a named integral.
    pub(super) fn outside(&self, var: Var) -> Expr {
        match (&self.place, var) {
            (Place::At { variable, named }, Var::Named(m)) => {
                Expr::call(&format!("{named}_{}", m + 1), [variable.clone()])
            }
            (Place::At { variable, .. }, _) => variable.clone(),
            (Place::Origin, _) => 0.into(),
        }
    }

    /// The terms in the paper's order: most Fresnel factors first, constants last. Each comes with its atoms, the
    /// wave first, in an order that does not depend on how they were found.
    pub(super) fn ordered<'a>(
        &self,
        expanded: &'a Expanded,
    ) -> Vec<(&'a Monomial, &'a IBig, SmallVec<[(usize, i32); 6]>)> {
        let key = |atom: &'a Atom| {
            let size: i32 = atom.harmonic.iter().map(|entry| entry.1.abs()).sum();
            let size = if matches!(self.place, Place::Origin) { -size } else { size };
            (atom.is_block, atom.harmonic.is_empty(), size, atom)
        };
        let by_rank: Vec<usize> =
            (0..expanded.atoms.len()).sorted_by_cached_key(|&at| key(&expanded.atoms[at])).collect();
        let mut ranks = vec![0; by_rank.len()];
        by_rank.iter().enumerate().for_each(|(rank, &at)| ranks[at] = rank as u32);
        let first_block = expanded.atoms.iter().filter(|atom| !atom.is_block).count() as u32;

        let keyed = expanded.poly.numerators().iter().map(|(term, numerator)| {
            let (mut atoms, mut others) = (SmallVec::<[(u32, i32); 6]>::new(), SmallVec::<[(Var, i32); 2]>::new());
            for &(var, count) in term.factors() {
                match var {
                    Var::Atom(at) => atoms.push((ranks[at as usize], count)),
                    Var::Time => {}
                    _ => others.push((var, count)),
                }
            }
            // Blocks decide before the wave does.
            atoms.sort_unstable_by_key(|&(rank, _)| (rank < first_block, rank));
            let blocks: i32 = atoms.iter().filter(|atom| atom.0 >= first_block).map(|atom| atom.1).sum();
            ((Reverse((blocks, term.exponent(Var::Time))), atoms.is_empty(), atoms, others), term, numerator)
        });
        let mut keyed: Vec<_> = keyed.collect();
        let mut order: Vec<u32> = (0..keyed.len() as u32).collect();
        order.sort_unstable_by(|&a, &b| keyed[a as usize].0.cmp(&keyed[b as usize].0));
        let finish = |at: u32| {
            let ((_, _, atoms, _), term, numerator) = &mut keyed[at as usize];
            atoms.sort_unstable();
            (*term, *numerator, atoms.iter().map(|&(rank, count)| (by_rank[rank as usize], count)).collect())
        };
        order.into_iter().map(finish).collect()
    }
}

pub fn write(plan: &Plan, powers: &Powers, expanded: Expanded) -> Expr {
    let modes = &plan.modes;
    let (sign, halves, under_root) = plan.block_scale();
    let per_amplitude =
        |mode: usize| if modes.equation == Equation::Phase { 2 * modes.sources[mode].number.1 } else { 2 };
    let divisors = powers.iter().map(|&(mode, count)| UBig::from(per_amplitude(mode).unsigned_abs()).pow(count.into()));
    let denominator = divisors.product::<UBig>() * expanded.poly.denominator();

    let mut phases: FxHashMap<&Combination, Phase> = FxHashMap::default();
    let atoms: Vec<(Expr, (UBig, UBig))> = (expanded.atoms.iter())
        .map(|atom| {
            let j = atom.harmonic.first().map_or(0, |entry| entry.1);
            let phase = phases.entry(&atom.phase).or_insert_with(|| Phase::new(&modes.delta(&atom.phase)));
            let harmonic = plan.harmonic(&j.into(), &j.into(), [1.into(), 1.into()]);
            (plan.atom(atom, &harmonic, phase), split_root(&(j.unsigned_abs() * under_root).into()))
        })
        .collect();

    let mut roots: FxHashMap<UBig, Expr> = FxHashMap::default();
    let mut known: FxHashMap<(Var, i32), Expr> = FxHashMap::default();
    let mut power = |var: Var, exponent: i32| {
        let make = || match var {
            Var::RootPi => Expr::pi().pow(ratio(exponent, 2)),
            Var::Atom(at) => atoms[at as usize].0.pow(exponent),
            Var::Sine(mode) => modes.sine(mode as usize).pow(exponent),
            _ => plan.outside(var).pow(exponent),
        };
        known.entry((var, exponent)).or_insert_with(make).clone()
    };
    let is_plain = modes.has_plain_phases() && !matches!(plan.place, Place::Origin);
    let terms = plan.ordered(&expanded).into_iter().map(|(term, numerator, own)| {
        let (mut numerator, mut denominator, mut radicand, mut blocks) =
            (numerator.clone(), denominator.clone(), UBig::ONE, 0);
        for &(at, count) in own.iter().filter(|(at, _)| expanded.atoms[*at].is_block) {
            // 1/√J is √inside/(outside · inside), and equal primes under the root pair off.
            let (outside, inside) = &atoms[at].1;
            for _ in 0..count {
                let paired = (&radicand).gcd(inside);
                radicand = radicand * inside / paired.sqr();
                numerator *= paired;
                denominator *= outside * inside;
            }
            blocks += count;
        }
        let coefficient =
            RBig::from_parts(numerator * sign.pow(blocks as u32), denominator << (halves * blocks as usize));
        let root = roots.entry(radicand).or_insert_with_key(|radicand| Expr::from(RBig::from(radicand.clone())).sqrt());
        let mut factors: SmallVec<[Expr; 10]> = SmallVec::new();
        factors.extend([root.clone(), power(Var::RootPi, plan.root_pi_power(blocks, term.exponent(Var::Time)))]);
        let (named, before): (SmallVec<[_; 4]>, SmallVec<[_; 4]>) = term
            .factors()
            .iter()
            .copied()
            .filter(|factor| !matches!(factor.0, Var::Atom(_)))
            .partition(|factor| matches!(factor.0, Var::Named(_)));
        let own = own.iter().map(|&(at, count)| (Var::Atom(at as u32), count));
        factors.extend(before.into_iter().chain(own).chain(named).map(|(var, exponent)| power(var, exponent)));
        if is_plain {
            Expr::concatenated_with(coefficient, &factors)
        } else {
            Expr::product(factors.into_iter().chain([coefficient.into()]))
        }
    });
    if is_plain { Expr::sum_of_unlike(terms.collect()) } else { Expr::sum(terms) }
}
