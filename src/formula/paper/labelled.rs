//! From waves and blocks to an expression, for mode numbers that are symbols or the indices of an open sum.
//!
//! A sum of mode numbers J may be negative or zero. A block then holds sgn(J), and its coefficient a positive power
//! of |J|, so no case needs separate treatment.

use std::collections::HashMap;
use std::iter::repeat_n;

use dashu_ratio::RBig;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::expand::POWERS_PER_CLASS;
use super::order::Expanded;
use super::uses::{Angle, Atom};
use super::{Amplitudes, Modes, Substitution};
use crate::algebra::number::{content, is_negative, pow, ratio};
use crate::algebra::{Monomial, Var};
use crate::{Binder, Expr, Function};

/// The indices of an open sum that a term has not used yet, for each of its modes.
#[derive(Clone)]
struct Labels<'a> {
    own: &'a str,
    unused: IndexMap<usize, &'a [String]>,
}

impl<'a> Labels<'a> {
    fn new(substitution: &'a Substitution, powers: &Amplitudes) -> Self {
        let (own, mut names) = substitution.modes.indices.as_ref().map_or(("", &[][..]), |(own, names)| (own, names));
        let share = |&(mode, count): &(usize, u8)| {
            let count = if substitution.modes.sources[mode].is_summed { count.into() } else { 0 };
            (mode, names.split_off(..count).unwrap_or_default())
        };
        Self { own, unused: powers.iter().map(share).collect() }
    }

    /// The mode's next index. Listed modes have none.
    fn take(&mut self, mode: usize) -> Option<&'a str> {
        self.unused.get_mut(&mode)?.split_off_first().map(String::as_str)
    }

    /// A part of a mode, written with an index.
    fn with(&self, part: &Expr, index: Option<&str>) -> Expr {
        index.map_or_else(|| part.clone(), |index| part.substitute(self.own, &Expr::symbol(index)))
    }
}

/// An index in an atom, with its class: twice its mode, plus one if it enters with a minus.
/// A listed mode beside an open sum has no index.
type Labelled<'a> = (u32, Option<&'a str>);

/// An atom with its indices, and what it brings to the coefficient.
struct Written {
    expr: Expr,
    /// J is a number times this sum of mode numbers, whose terms have no common factor.
    sum: Expr,
    /// The powers that the coefficient takes: of that number, of the sum's sign, and twice that of its size.
    powers: (Expr, u32, i32),
}

fn is_positive(sum: &Expr) -> bool {
    sum.terms().iter().all(|term| !is_negative(term.split_coefficient().0))
}

impl Written {
    fn new(substitution: &Substitution, labels: &Labels, (atom, angle): (Atom, &Angle), indices: &[Labelled]) -> Self {
        let modes = &substitution.modes;
        let total = |part: fn(&Modes, usize) -> Expr| {
            let signed = |&(class, index): &Labelled| {
                labels.with(&part(modes, class as usize / 2), index).distribute(&(1 - 2 * (class % 2) as i32).into())
            };
            Expr::sum(indices.iter().map(signed))
        };
        let (j, delta) = if modes.is_open() {
            (total(Modes::number), total(Modes::own_delta))
        } else {
            let multiples = angle.harmonic.iter().map(|&(unit, count)| &modes.units[unit as usize] * count);
            (Expr::sum(multiples), modes.delta(&angle.phase))
        };
        let number =
            if j.is_zero() { RBig::ONE } else { content(j.terms().iter().map(|term| term.split_coefficient().0)) };
        let sum = j.positive_first().distribute(&pow(&number, -1).into());
        let (size, sign) =
            if is_positive(&sum) { (sum.clone(), 1.into()) } else { (sum.abs(), Function::Sgn.of(sum.clone())) };
        // A block takes the sign of Jᵏ inside, where it may cancel the sign that S has.
        let signs = if atom.power.is_multiple_of(2) { [1.into(), sign] } else { [sign, 1.into()] };
        let harmonic = substitution.harmonic(&(&sum * number.clone()), &(size * number.clone()), signs);
        let halves = 2 * i32::from(atom.power) - i32::from(atom.is_block);
        let powers =
            (Expr::from(number).pow(ratio(halves, 2)), if atom.is_block { 0 } else { atom.power.into() }, halves);
        Self { expr: substitution.atom(atom, &harmonic, &delta, &j), sum, powers }
    }
}

/// sgn(sum)^signs · |sum|^(halves/2).
fn power_of_sum(sum: &Expr, signs: u32, halves: i32) -> Expr {
    if is_positive(sum) || (halves % 2 == 0 && (halves / 2 - signs as i32) % 2 == 0) {
        return sum.pow(ratio(halves, 2));
    }
    sum.abs().pow(ratio(halves, 2)) * Function::Sgn.of(sum.clone()).pow(signs as i32 % 2)
}

struct Labeller<'a> {
    substitution: &'a Substitution,
    expanded: &'a Expanded<'a>,
    labels: Labels<'a>,
    written: HashMap<(usize, Vec<Labelled<'a>>), Written>,
}

impl<'a> Labeller<'a> {
    /// A term's factors that hold only mode numbers, and its other factors.
    fn term(&mut self, monomial: &Monomial, atoms: &[(usize, i32)]) -> (Vec<Expr>, Vec<Expr>) {
        let (substitution, modes, mut labels) = (self.substitution, &self.substitution.modes, self.labels.clone());
        let (mut weights, mut factors, mut in_wave) = (Vec::new(), Vec::new(), Vec::new());
        let mut sums: IndexMap<Expr, (u32, i32)> = IndexMap::new();
        for at in atoms.iter().flat_map(|&(at, count)| repeat_n(at, count as usize)) {
            let (atom, angle) = self.expanded.atoms[at];
            let classes = angle.harmonic.iter().filter(|_| modes.is_open());
            let classes = classes.flat_map(|&(class, count)| repeat_n(class, count as usize));
            let indices: Vec<Labelled> = classes.map(|class| (class, labels.take(class as usize / 2))).collect();
            if !atom.is_block {
                in_wave.clone_from(&indices);
            }
            let new = |(_, indices): &(_, Vec<_>)| Written::new(substitution, &labels, (atom, angle), indices);
            let written = self.written.entry((at, indices)).or_insert_with_key(new);
            let powers = sums.entry(written.sum.clone()).or_default();
            *powers = (powers.0 + written.powers.1, powers.1 + written.powers.2);
            weights.push(written.powers.0.clone());
            factors.push(written.expr.clone());
        }
        let mut before = Vec::new();
        for var in monomial.factors().iter().flat_map(|&(var, count)| repeat_n(var, count as usize)) {
            match var {
                Var::Atom(_) => {}
                Var::ModePower(unit) if !modes.is_open() => weights.push(modes.units[unit as usize].clone()),
                // Each jet's power goes to one of the wave's indices of its class. A driven mode has only one index.
                Var::ModePower(slot) => {
                    let (class, mode) = (slot / POWERS_PER_CLASS, (slot / POWERS_PER_CLASS / 2) as usize);
                    let taken = match in_wave.iter().position(|index| index.0 == class) {
                        Some(at) => in_wave.remove(at).1,
                        None => self.labels.clone().take(mode),
                    };
                    let unit = &modes.units[modes.sources[mode].number.0 as usize];
                    weights.push(labels.with(unit, taken).pow((slot % POWERS_PER_CLASS) as i32));
                }
                Var::Sine(mode) => {
                    let index = labels.take(mode as usize);
                    before.push(labels.with(&modes.sine(mode as usize), index));
                }
                Var::Named(_) => factors.push(substitution.outside(var)),
                _ => before.push(substitution.outside(var)),
            }
        }
        weights.extend(sums.iter().map(|(sum, &(signs, halves))| power_of_sum(sum, signs, halves)));
        (weights, [before, factors].concat())
    }
}

pub fn write(substitution: &Substitution, powers: &Amplitudes, expanded: &Expanded) -> Expr {
    let modes = &substitution.modes;
    let mut labels = Labels::new(substitution, powers);
    let (mut indices, mut outside, mut inside) =
        (Vec::new(), Vec::new(), vec![Expr::from(ratio(1, substitution.denominator.clone()))]);
    for mode in powers.iter().flat_map(|&(mode, count)| std::iter::repeat_n(mode, count.into())) {
        let source = &modes.sources[mode];
        let per_number = modes.rules.first_jet as i32;
        inside.push(Expr::ratio(1, 2));
        match labels.take(mode) {
            Some(index) => {
                outside.extend([labels.with(&source.amplitude, Some(index)), Expr::symbol(index).pow(-per_number)]);
                indices.push(index);
            }
            None => {
                outside.extend(modes.is_open().then(|| source.amplitude.clone()));
                inside.push(modes.number(mode).pow(-per_number));
            }
        }
    }
    let (sign, halves, under_root) = substitution.block_scale();
    let (inside, per_block) =
        (Expr::product(inside), Expr::ratio(sign, 1 << halves) / Expr::from(under_root as i32).sqrt());

    let mut writer =
        Labeller { substitution, expanded, labels: Labels::new(substitution, powers), written: HashMap::new() };
    let mut like: IndexMap<Expr, Vec<Expr>, FxBuildHasher> = IndexMap::default();
    for &(monomial, numerator, ref atoms) in &expanded.terms {
        let (weights, factors) = writer.term(monomial, atoms);
        let blocks: i32 = atoms.iter().filter(|(at, _)| expanded.atoms[*at].0.is_block).map(|atom| atom.1).sum();
        let pi = Expr::pi().pow(ratio(substitution.root_pi_power(blocks, monomial.exponent(Var::Time)), 2));
        let rest = Expr::product(factors);
        let (scale, rest) = rest.split_coefficient();
        let numbers = [(scale * numerator).into(), inside.clone(), per_block.pow(blocks), pi];
        like.entry(Expr::concatenated(rest)).or_default().push(Expr::product(numbers.into_iter().chain(weights)));
    }
    let bracket = Expr::sum(like.into_iter().map(|(rest, weights)| {
        let weight = Expr::sum(weights);
        // With nothing beside it, a long weight is better left as terms of the bracket.
        if rest.is_one() && weight.factored().factors().len() <= 2 { weight } else { weight.factored() * rest }
    }));
    let body = super::times(&Expr::product(outside), &bracket);
    indices.iter().rev().fold(body, |body, index| Expr::bound(Binder::OpenSum, index, body))
}
