//! From waves and blocks to an expression, for mode numbers that are symbols or the indices of an open sum.
//!
//! A sum of mode numbers J may be negative or zero. A block then holds sgn(J), and its coefficient a positive power
//! of |J|, so no case needs separate treatment.

use dashu_ratio::RBig;
use indexmap::IndexMap;

use super::expand::{Atom, Expanded, SLOT};
use super::write::Phase;
use super::{Plan, Powers};
use crate::algebra::number::{content, is_negative, pow, ratio};
use crate::algebra::{Monomial, Var};
use crate::{Binder, Equation, Expr, Function};

/// The indices of an open sum that a term has not used yet, for each of its modes.
struct Labels<'a> {
    plan: &'a Plan,
    unused: IndexMap<usize, std::slice::Iter<'a, String>>,
}

impl<'a> Labels<'a> {
    fn new(plan: &'a Plan, powers: &Powers) -> Self {
        let mut names = plan.modes.indices.as_ref().map_or(&[][..], |(_, names)| names);
        let share =
            |&(mode, count): &(usize, u8)| (mode, names.split_off(..usize::from(count)).unwrap_or_default().iter());
        Self { plan, unused: powers.iter().map(share).collect() }
    }

    /// The mode's next index, and a part of the mode written with it.
    fn take(&mut self, mode: usize, part: &Expr) -> (Expr, Expr) {
        let (Some((own, _)), Some(name)) = (&self.plan.modes.indices, self.unused[&mode].next()) else {
            return (0.into(), part.clone());
        };
        let index = Expr::symbol(name);
        (index.clone(), part.substitute(own, &index))
    }
}

/// One term, with the factors that hold mode numbers kept apart from the rest.
#[derive(Default)]
struct Term {
    weights: Vec<Expr>,
    /// For each sum of mode numbers without a common factor: the power of its sign, and twice that of its size.
    sums: IndexMap<Expr, (u32, i32)>,
    rest: Vec<Expr>,
}

fn is_positive(sum: &Expr) -> bool {
    sum.terms().iter().all(|term| !is_negative(term.split_coefficient().0))
}

impl Term {
    fn add_atom(&mut self, plan: &Plan, atom: &Atom, j: Expr, delta: &Expr) {
        let common =
            if j.is_zero() { RBig::ONE } else { content(j.terms().iter().map(|term| term.split_coefficient().0)) };
        let sum = j.distribute(&pow(&common, -1).into());
        let (size, sign) = if is_positive(&sum) {
            (sum.clone(), 1.into())
        } else {
            (sum.clone().abs(), Function::Sgn.of(sum.clone()))
        };
        let halves = 2 * atom.power as i32 - i32::from(atom.is_block);
        self.weights.push(Expr::from(common.clone()).pow(ratio(halves, 2)));
        let powers = self.sums.entry(sum.clone()).or_default();
        // A block takes the sign of Jᵏ inside, where it may cancel the sign that S has.
        *powers = (powers.0 + if atom.is_block { 0 } else { atom.power }, powers.1 + halves);
        let signs = if atom.power.is_multiple_of(2) { [1.into(), sign] } else { [sign, 1.into()] };
        let harmonic = plan.harmonic(&(sum * common.clone()), &(size * common), signs);
        self.rest.push(plan.atom(atom, &harmonic, &Phase::new(delta)));
    }

    fn weight(self) -> Expr {
        let sums = self.sums.into_iter().map(|(sum, (signs, halves))| {
            if is_positive(&sum) || (halves % 2 == 0 && (halves / 2 - signs as i32) % 2 == 0) {
                return sum.pow(ratio(halves, 2));
            }
            sum.clone().abs().pow(ratio(halves, 2)) * Function::Sgn.of(sum).pow(signs as i32 % 2)
        });
        Expr::product(self.weights.into_iter().chain(sums))
    }
}

fn term(plan: &Plan, powers: &Powers, expanded: &Expanded, monomial: &Monomial, atoms: &[(usize, i32)]) -> Term {
    let modes = &plan.modes;
    let (mut term, mut labels) = (Term::default(), Labels::new(plan, powers));
    // The wave's indices by class, for the jets' powers to go to.
    let mut in_wave: IndexMap<u32, Vec<Expr>> = IndexMap::new();
    for atom in atoms.iter().flat_map(|&(at, count)| std::iter::repeat_n(&expanded.atoms[at], count as usize)) {
        let (mut j, mut delta) = (Vec::new(), vec![modes.delta(&atom.phase)]);
        for &(what, count) in &atom.harmonic {
            if !modes.is_open() {
                j.push(modes.units[what as usize].clone() * count);
                continue;
            }
            let (mode, sign) = (what as usize / 2, Expr::from(if what % 2 == 0 { 1 } else { -1 }));
            for _ in 0..count {
                let (index, phase) = labels.take(mode, &modes.own_delta(mode));
                if !atom.is_block {
                    in_wave.entry(what).or_default().insert(0, index.clone());
                }
                j.push(sign.clone() * index);
                delta.push(phase.distribute(&sign));
            }
        }
        term.add_atom(plan, atom, Expr::sum(j).positive_first(), &Expr::sum(delta));
    }
    let mut before = Vec::new();
    for &(var, count) in monomial.factors().iter().rev() {
        match var {
            Var::Atom(_) => {}
            Var::Slot(unit) if !modes.is_open() => term.weights.push(modes.units[unit as usize].pow(count)),
            Var::Slot(slot) => {
                let indices = (0..count).filter_map(|_| in_wave[&(slot / SLOT)].pop());
                term.weights.extend(indices.map(|index| index.pow((slot % SLOT) as i32)));
            }
            Var::Sine(mode) => before.extend(
                (0..count)
                    .rev()
                    .map(|_| labels.take(mode as usize, &modes.sine(mode as usize)).1)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev(),
            ),
            Var::Named(_) => term.rest.push(plan.outside(var).pow(count)),
            _ => before.push(plan.outside(var).pow(count)),
        }
    }
    term.rest.splice(..0, before.into_iter().rev());
    term
}

pub fn write(plan: &Plan, powers: &Powers, expanded: Expanded) -> Expr {
    let modes = &plan.modes;
    let mut labels = Labels::new(plan, powers);
    let (mut indices, mut outside, mut inside) =
        (Vec::new(), Vec::new(), vec![Expr::from(ratio(1, expanded.poly.denominator().clone()))]);
    for mode in powers.iter().flat_map(|&(mode, count)| std::iter::repeat_n(mode, count.into())) {
        let source = &modes.sources[mode];
        let per_number = i32::from(modes.equation == Equation::Phase);
        inside.push(Expr::ratio(1, 2));
        if modes.is_open() {
            let (index, amplitude) = labels.take(mode, &source.amplitude);
            outside.extend([amplitude, index.pow(-per_number)]);
            indices.push(index);
        } else {
            inside.push((modes.units[source.number.0 as usize].clone() * source.number.1).pow(-per_number));
        }
    }
    let (sign, halves, under_root) = plan.block_scale();
    let (inside, per_block) =
        (Expr::product(inside), Expr::ratio(sign, 1 << halves) / Expr::from(under_root as i32).sqrt());

    let mut like: IndexMap<Expr, Vec<Expr>> = IndexMap::new();
    for (monomial, numerator, atoms) in plan.ordered(&expanded) {
        let mut term = term(plan, powers, &expanded, monomial, &atoms);
        let blocks: i32 = atoms.iter().filter(|(at, _)| expanded.atoms[*at].is_block).map(|atom| atom.1).sum();
        let pi = Expr::pi().pow(ratio(plan.root_pi_power(blocks, monomial.exponent(Var::Time)), 2));
        let rest = Expr::product(std::mem::take(&mut term.rest));
        let (scale, rest) = rest.split_coefficient();
        term.weights.splice(..0, [(scale * numerator).into(), inside.clone(), per_block.pow(blocks), pi]);
        like.entry(Expr::concatenated(rest)).or_default().push(term.weight());
    }
    let bracket = Expr::sum(like.into_iter().map(|(rest, weights)| {
        let weight = Expr::sum(weights);
        // With nothing beside it, a long weight is better left as terms of the bracket.
        if rest.is_one() && weight.factored().factors().len() <= 2 { weight } else { weight.factored() * rest }
    }));
    let body = super::times(&Expr::product(outside), &bracket);
    indices.iter().rev().fold(body, |body, index| Expr::bound(Binder::OpenSum, &index.key(), body))
}
