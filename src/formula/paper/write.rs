//! Waves and blocks as expressions.

use dashu_ratio::RBig;
use itertools::Itertools;

use super::uses::Atom;
use super::{Combination, Modes, Place, Substitution};
use crate::algebra::Var;
use crate::formula::grading::subscript;
use crate::{Expr, Function};

/// The parts of an atom that depend on J alone.
pub struct HarmonicParts {
    /// J w.
    angle: Expr,
    /// C and S, less their limits where the equation takes tails, each with the sign that it takes in a block.
    fresnel: [[Expr; 2]; 2],
}

impl Modes {
    pub(super) fn delta(&self, phase: &Combination) -> Expr {
        Expr::sum(phase.iter().map(|&(at, count)| self.phases[at as usize].distribute(&count.into())))
    }

    pub(super) fn number(&self, mode: usize) -> Expr {
        &self.units[self.sources[mode].number.0 as usize] * self.sources[mode].number.1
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

impl Substitution {
    pub(super) fn harmonic(&self, j: &Expr, size: &Expr, [c, s]: [Expr; 2]) -> HarmonicParts {
        let Place::At { variable, is_signed, is_over_root_pi, .. } = &self.place else {
            return HarmonicParts { angle: 0.into(), fresnel: [[c, 1.into()], [s, 1.into()]] };
        };
        let rules = self.modes.rules;
        let angle = Expr::pi().pow(i32::from(*is_over_root_pi)) * Expr::ratio(rules.chirp, 2);
        let limit = if *is_signed { Expr::plus_minus() } else { 1.into() } * Expr::ratio(rules.has_tails.into(), 2);
        let argument = (size * &angle * 2 / Expr::pi()).sqrt() * variable;
        let fresnel = |function: Function| function.of(argument.clone()) - limit.clone();
        let fresnel = [[c, fresnel(Function::FresnelC)], [s, fresnel(Function::FresnelS)]];
        HarmonicParts { angle: angle * j.clone() * variable.pow(2), fresnel }
    }

    pub(super) fn atom(&self, atom: Atom, harmonic: &HarmonicParts, delta: &Expr, j: &Expr) -> Expr {
        let delta = self.modes.origin.iter().fold(delta.clone(), |delta, origin| delta - j.positive_first() * origin);
        let terms = delta.positive_first().terms().iter().filter(|term| !term.is_zero()).cloned().collect_vec();
        self.atom_of_terms(atom, harmonic, |sign| {
            terms.iter().map(|term| if sign < 0 { -term } else { term.clone() }).collect()
        })
    }

    /// The same from the terms of δ, positive first, times a sign.
    pub(super) fn atom_of_terms(
        &self,
        atom: Atom,
        harmonic: &HarmonicParts,
        delta: impl FnOnce(i32) -> Vec<Expr>,
    ) -> Expr {
        if !atom.is_block {
            let mut terms = delta(-1);
            let angle = if harmonic.angle.is_zero() {
                Expr::sum_of_unlike(terms).positive_first()
            } else {
                terms.insert(0, harmonic.angle.clone());
                Expr::sum_of_unlike(terms)
            };
            return if atom.is_imaginary { Function::Sin } else { Function::Cos }.of(angle);
        }
        let delta = Expr::sum_of_unlike(delta(1));
        let [c, s] = &harmonic.fresnel;
        let (first, second) = if atom.is_imaginary { (s, c) } else { (c, s) };
        let sign = if atom.is_imaginary { RBig::NEG_ONE } else { RBig::ONE };
        let mut terms = vec![
            Expr::concatenated([&first[0], &delta.cos(), &first[1]]),
            Expr::concatenated_with(sign, [&second[0], &delta.sin(), &second[1]]),
        ];
        terms.retain(|term| !term.is_zero());
        if self.modes.has_plain_phases { Expr::sum_of_unlike(terms) } else { Expr::sum(terms) }
    }

    /// What each block brings besides 1/√|J|: a sign, a power of ½, and a number under the root.
    pub(super) fn block_scale(&self) -> (i32, usize, u32) {
        match self.place {
            Place::Origin => (1, 1, 1),
            Place::At { .. } => (self.modes.rules.moment_sign(), 0, self.modes.rules.chirp.unsigned_abs()),
        }
    }

    /// The power of √π in a term with so many blocks and this power of the time.
    pub(super) fn root_pi_power(&self, blocks: i32, time: i32) -> i32 {
        match self.place {
            Place::Origin => blocks - 1,
            Place::At { is_over_root_pi, .. } => blocks + time * i32::from(is_over_root_pi),
        }
    }

    /// The time or a named integral.
    pub(super) fn outside(&self, var: Var) -> Expr {
        match (&self.place, var) {
            (Place::At { variable, named, .. }, Var::Named(_)) => {
                Expr::call(&format!("{named}_{}", subscript(var)), [variable.clone()])
            }
            (Place::At { variable, .. }, _) => variable.clone(),
            (Place::Origin, _) => 0.into(),
        }
    }
}
