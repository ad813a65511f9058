//! Compact polynomials as they are, in jets and moments, and what those stand for.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Setting;
use super::grading::{Generators, grade_of, subscript, whole};
use crate::algebra::number::{pow, ratio};
use crate::algebra::{Monomial, Poly, Var};
use crate::document::Parts;
use crate::solve::closed;
use crate::solve::compact::integrand;
use crate::system::{Forcing, Only, Rules};
use crate::{Binder, Constant, Document, Expr};

/// Writes a polynomial, with `name` giving each generator: the jets alone first, then by rising degree in integrals.
pub fn write(poly: &Poly, name: impl Fn(Var) -> Expr) -> Parts {
    let key = |term: &Monomial| {
        let (integrals, rest) = term.split(|var| matches!(var, Var::Moment(_) | Var::DriveMoment(_) | Var::Named(_)));
        let degree: i32 = integrals.factors().iter().map(|factor| factor.1).sum();
        let jets: Vec<_> = rest.factors().iter().rev().copied().collect();
        let has_named = term.factors().iter().any(|factor| matches!(factor.0, Var::Named(_)));
        (has_named, degree, Reverse(term.exponent(Var::Time)), integrals, Reverse(jets))
    };
    let mut powers = FxHashMap::default();
    let mut power =
        |&(var, count): &(Var, i32)| powers.entry((var, count)).or_insert_with(|| name(var).pow(count)).clone();
    let terms = poly.terms().sorted_by_cached_key(|term| key(term.0));
    let terms = terms.map(|(term, c)| Expr::product_of_unlike(c, term.factors().iter().map(&mut power).collect()));
    Expr::sum_of_unlike(terms.collect()).into()
}

/// The same for each ρₖ from the closed form, with a part for each degree and power of y, made only as it is printed.
pub fn write_closed(
    rules: &'static Rules,
    order: usize,
    name: impl Fn(Var) -> Expr + Send + Sync + 'static,
) -> Vec<Parts> {
    let split = |poly: Poly| {
        let mut terms = poly.sorted();
        terms.sort_unstable_by(|a, b| b.0.factors().iter().rev().cmp(a.0.factors().iter().rev()));
        terms.into_iter().into_group_map_by(|term| term.0.exponent(Var::Time))
    };
    let split = |orders: Vec<Poly>| orders.into_iter().map(split).collect::<Vec<_>>();
    let coefficients: Vec<_> = closed::coefficients(rules, order).into_par_iter().with_max_len(1).map(split).collect();
    let shared = Arc::new((coefficients, name));
    let term = |k: usize| {
        let shared = shared.clone();
        let powers = |r: usize| shared.0[r][..=k - r].iter().flat_map(|own| own.keys().copied()).unique().sorted();
        let parts: Vec<(usize, i32)> = (0..=k).flat_map(|r| powers(r).rev().map(move |power| (r, power))).collect();
        Parts::new(parts.len(), move |at| {
            let ((coefficients, name), (r, power)) = (&*shared, parts[at]);
            let (mut powers, mut terms) = (FxHashMap::default(), Vec::new());
            for (taken, moments, weight) in closed::moments(r, k) {
                for (jets, coefficient) in coefficients[r][k - taken].get(&power).into_iter().flatten() {
                    let mut factors = Vec::with_capacity(1 + jets.factors().len() + moments.factors().len());
                    for &(var, count) in jets.factors().iter().chain(moments.factors()) {
                        factors.push(powers.entry((var, count)).or_insert_with(|| name(var).pow(count)).clone());
                    }
                    terms.push(Expr::product_of_unlike(coefficient * &weight, factors));
                }
            }
            Expr::sum_of_unlike(terms)
        })
    };
    (1..=order).map(term).collect()
}

impl Setting<'_> {
    /// A generator of the phase equation's ring, at an argument or bare.
    pub(super) fn generator(&self, unknown: usize, var: Var, at: Option<Expr>) -> Expr {
        let driven = || format!("{}_{}", self.system.unknowns[unknown].name, subscript(var));
        let name = match var {
            Var::Jet(_) => self.name("g", subscript(var)),
            Var::Moment(_) => self.name("T", subscript(var)),
            Var::Drive(_) => self.name("h", driven()),
            Var::DriveMoment(_) => self.name("U", driven()),
            _ => return self.variable(),
        };
        at.map_or_else(|| Expr::symbol(&name), |at| Expr::call(&name, [at]))
    }

    /// gⱼ, fⱼ or hⱼ at the given argument.
    pub(super) fn jet(&self, unknown: usize, var: Var, at: &Expr) -> Expr {
        let (Var::Jet(j) | Var::Drive(j)) = whole(var) else { return 0.into() };
        let (derivatives, unknown) =
            (j as i32 - self.system.rules.first_jet as i32, if matches!(var, Var::Jet(_)) { 0 } else { unknown });
        let term = |mode: &Forcing| {
            let angle =
                &mode.number * at + self.origin().map_or(0.into(), |origin| &mode.number * origin) - &mode.phase;
            let wave = if derivatives % 2 == 0 { angle.cos() } else { angle.sin() };
            // For the paper's start, g is the integral of the forcing that vanishes at 0.
            let has_constant = derivatives < 0 && self.incoming.is_none();
            let wave = if has_constant { (wave + mode.phase.sin()).positive_first() } else { wave };
            let sign = pow(&ratio(-1, 1), (derivatives + 1).div_euclid(2));
            Expr::product([sign.into(), mode.number.pow(derivatives), mode.amplitude.clone(), wave])
        };
        let modes = self.modes[unknown].iter().filter(|mode| [0, mode.grade].contains(&grade_of(var)));
        self.system.sum_over_modes(unknown, modes.map(term))
    }
}

/// g(w) or h(w), or its part of one order.
fn function(setting: &Setting, unknown: usize, var: Var) -> Expr {
    let grade = (grade_of(var) > 0).then(|| format!("part_{}", grade_of(var)));
    let name = match (var, grade) {
        (Var::Jet(_), None) => setting.fresh.name("g"),
        (Var::Jet(_), Some(grade)) => setting.name("g", grade),
        (_, grade) => {
            setting.name("h", [setting.system.unknowns[unknown].name.clone()].into_iter().chain(grade).join("_"))
        }
    };
    Expr::call(&name, [Expr::symbol(&setting.fresh.variable("w"))])
}

pub fn define_function(setting: &Setting, unknown: usize, var: Var, document: &mut Document) -> Expr {
    let (left, w) = (function(setting, unknown, var), Expr::symbol(&setting.fresh.variable("w")));
    if document.definitions.iter().all(|own| own.left != left) {
        document.define(&left, setting.weighted(1, setting.jet(unknown, var, &w)));
    }
    left
}

/// The jets and the moments of the resonant phase, or those of a driven quantity.
pub fn define_generators(setting: &Setting, unknown: usize, document: &mut Document) {
    let (y, order, grading) = (setting.variable(), setting.options.order, setting.grading(unknown));
    let (first, jet, moment): (u32, Generators, Generators) =
        if unknown == 0 { (0, Var::Jet, Var::Moment) } else { (1, Var::Drive, Var::DriveMoment) };
    for var in grading.members(jet(first), order) {
        define_function(setting, unknown, var, document);
    }
    let has_jets = setting.options.only == Only::Everything;
    for var in (first..first + order as u32).filter(|_| has_jets).flat_map(|j| grading.members(jet(j), order)) {
        document.define(&setting.generator(unknown, var, Some(y.clone())), setting.jet(unknown, var, &(y.pow(2) / 2)));
    }
    let (w, t) = (setting.fresh.variable("w"), setting.fresh.variable("t"));
    for var in (1..=order as u32).flat_map(|k| grading.members(moment(k), order)) {
        let Some((under, times)) = integrand(setting.system.rules, whole(var)) else { continue };
        let under = grading.part(&Poly::term(under, 1), grade_of(var), true);
        let under = write(&under, |var| function(setting, unknown, var)).whole();
        let at = Expr::symbol(&t).pow(2) / 2;
        let integrand =
            if times == 0 { under.substitute(&w, &at) } else { Expr::bound(Binder::Derivative(at, times), &w, under) };
        let tail = Expr::bound(Binder::Integral(y.clone(), Constant::Infinity.into()), &t, integrand);
        document.define(&setting.generator(unknown, var, Some(y.clone())), tail);
    }
    if has_jets && unknown == 0 {
        let names = [setting.name("g", "j"), setting.name("T", "k")].map(|name| Expr::symbol(&name));
        let others =
            if setting.system.unknowns.len() > 1 { ", and so are the h and U of each driven quantity" } else { "" };
        let words = format!("Without an argument, {{}} and {{}} are taken at {{}}{others}.");
        document.note(&words, names.into_iter().chain([y]));
    }
    if unknown == 0 && grading.members(jet(0), order) != [jet(0)] {
        document.note("A last subscript is the order of that part.", []);
    }
}
