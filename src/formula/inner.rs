//! The frequency equation's inner solution.

use indexmap::IndexSet;
use itertools::Itertools;

use super::grading::{Grading, grade_of, subscript, whole};
use super::paper::Place;
use super::{Setting, compact, phase};
use crate::algebra::{Monomial, Poly, Var};
use crate::document::Parts;
use crate::solve::CompactSolution;
use crate::system::System;
use crate::{Binder, Document, Expr, Result};

/// Whether it is known which sums of mode numbers vanish, as the paper's form needs: those integrate to x.
pub fn has_paper_form(system: &System) -> bool {
    !system.is_open() && system.all_modes().map(|mode| mode.number.split_coefficient().1).all_equal()
}

fn generators(poly: &Poly) -> impl Iterator<Item = Var> {
    poly.monomials().flat_map(Monomial::factors).map(|factor| factor.0).sorted().dedup()
}

pub fn define(setting: &Setting, solution: &CompactSolution, document: &mut Document) -> Result<()> {
    let (order, x, modes) = (setting.options.order, &setting.time, setting.paper(0));
    document.times.clone_from(&solution.times);
    let is_compact = setting.is_compact() || (!has_paper_form(setting.system) && order > 1);
    let grading = Grading::new(&setting.modes, 0, &solution.ring.named);
    let terms: Vec<_> = (1..=order).map(|k| grading.order(&solution.terms, k, is_compact)).collect();
    let integrand = |var: Var| match whole(var) {
        Var::Named(m) => grading.part(&solution.ring.named[m as usize].integrand, grade_of(var), is_compact),
        Var::Moment(k) => grading.part(&Poly::power(Var::Jet(0), k as i32), grade_of(var), true),
        _ => Poly::zero(),
    };
    // What each order needs that no earlier one did, with an integral after those in its integrand.
    let mut known = IndexSet::new();
    let needed = terms.iter().map(|term| {
        let (start, mut next) = (known.len(), generators(term).collect_vec());
        while let Some(var) = next.pop() {
            next.extend(if known.insert(var) { generators(&integrand(var)).collect_vec() } else { Vec::new() });
        }
        known[start..].iter().copied().sorted().collect_vec()
    });
    let needed = needed.collect_vec();

    let (t, named) = (setting.fresh.variable("t"), setting.fresh.name("I"));
    let paper = |poly: &Poly, k: usize, at: &Expr| {
        let (variable, named) = (at.clone(), named.clone());
        modes.expand(poly, k, Place::At { variable, named, is_signed: false, is_over_root_pi: false })
    };
    let generator = |var: Var, at: &Expr| match var {
        Var::Jet(_) => setting.call("f", subscript(var), at),
        Var::Moment(_) => setting.call("F", subscript(var), at),
        Var::Named(_) => setting.call("I", subscript(var), at),
        _ => at.clone(),
    };
    let write = |poly: &Poly, k: usize, at: &Expr| {
        if is_compact { compact::write(poly, |var| generator(var, at)) } else { paper(poly, k, at) }
    };
    let integral = |var: Var| {
        let integrand = integrand(var);
        let amplitudes = || integrand.monomials().next().map_or(0, |term| grading.count(term));
        let grade = if grade_of(var) > 0 { grade_of(var) } else { amplitudes() };
        let (integrand, x, t) = (write(&integrand, grade, &Expr::symbol(&t)), x.clone(), t.clone());
        Parts::new(1, move |_| Expr::bound(Binder::Integral(0.into(), x.clone()), &t, integrand.whole()))
    };
    for &var in needed.iter().flatten().sorted().filter(|_| is_compact) {
        let grade = grade_of(var).max(1);
        let right = match whole(var) {
            Var::Jet(_) => setting.weighted(grade, setting.jet(0, var, &x.pow(2))).into(),
            Var::Moment(1) => setting.weighted(grade, paper(&Poly::var(Var::Moment(1)), grade, x).whole()).into(),
            Var::Moment(_) => integral(var),
            _ => continue,
        };
        document.define(&generator(var, x), right);
    }
    for ((k, term), needed) in (1..).zip(&terms).zip(&needed) {
        for &var in needed.iter().filter(|var| matches!(var, Var::Named(_))) {
            document.define_order(k, &generator(var, x), integral(var));
        }
        document.define_order(k, &setting.call("varpi", k, x), write(term, k, x));
    }
    let term = |k: usize| {
        let term = setting.call("varpi", k, setting.scaled_time());
        if is_compact { term } else { setting.weighted(k, term) }
    };
    let whole = Expr::sum([setting.scaled_time()].into_iter().chain((1..=order).map(term)));
    document.define(&setting.solution(&setting.system.resonant().name, "inner"), &setting.scale * whole);
    document.note("The inner solution holds while the amplitudes times {} are small.", [x.abs()]);
    if known.iter().any(|var| matches!(var, Var::Named(_))) {
        document.note("The integrals {} have no closed form.", [setting.symbol("I", "m")]);
    }
    phase::note_fresnel(document);
    Ok(())
}
