//! The frequency equation's inner solution.

use itertools::Itertools;

use super::paper::{Modes, Place};
use super::{Setting, compact, phase};
use crate::algebra::{Monomial, Poly, Var};
use crate::document::{Definition, Parts};
use crate::solve::CompactSolution;
use crate::system::System;
use crate::{Binder, Document, Expr, Form, Result};

/// Whether it is known which sums of mode numbers vanish, as the paper's form needs: those integrate to x.
pub fn has_paper_form(system: &System) -> bool {
    !system.is_open() && system.modes.iter().map(|mode| mode.number.split_coefficient().1).all_equal()
}

pub fn define(setting: &Setting, solution: &CompactSolution, document: &mut Document) -> Result<()> {
    let (order, x) = (setting.options.order, &setting.time);

    document.times.clone_from(&solution.times);
    let modes = Modes::new(setting.system, &setting.modes, order);
    let (t, named) = (setting.fresh.variable("t"), setting.fresh.name("I"));
    let integral = |integrand: Expr| Expr::bound(Binder::Integral(0.into(), x.clone()), &t, integrand);
    let paper = |poly: &Poly, at: &Expr| modes.expand(poly, Place::At { variable: at.clone(), named: named.clone() });
    let generator = |var: Var, at: &Expr| {
        let name = match var {
            Var::Jet(j) => setting.name("f", j),
            Var::Moment(k) => setting.name("F", k),
            Var::Named(m) => setting.name("I", m + 1),
            _ => return at.clone(),
        };
        Expr::call(&name, [at.clone()])
    };
    let is_compact = setting.options.form == Form::Compact || (!has_paper_form(setting.system) && order > 1);
    let write = |poly: &Poly, at: &Expr| -> Parts {
        if is_compact { compact::write(poly, |var| generator(var, at)).into() } else { paper(poly, at) }
    };

    if is_compact {
        let polys = solution.terms.iter().chain(solution.ring.named.iter().map(|named| &named.integrand));
        let vars = polys.flat_map(Poly::monomials).flat_map(Monomial::factors).map(|factor| factor.0);
        for var in vars.chain([Var::Jet(0)]).sorted().dedup() {
            match var {
                Var::Jet(j) => {
                    document.define(&generator(var, x), setting.weighted(1, setting.jet(j as usize, &x.pow(2))))
                }
                Var::Moment(1) => {
                    document.define(&generator(var, x), setting.weighted(1, paper(&Poly::var(var), x).whole()))
                }
                Var::Moment(k) => document
                    .define(&generator(var, x), integral(generator(Var::Jet(0), &Expr::symbol(&t)).pow(k as i32))),
                _ => {}
            }
        }
    }
    let mut defined = 0;
    for (k, term) in (1..).zip(&solution.terms) {
        let is_used = |m: &usize| term.monomials().any(|term| term.exponent(Var::Named(*m as u32)) > 0);
        let needed = (0..solution.ring.named.len()).rfind(is_used).map_or(defined, |last| defined.max(last + 1));
        for m in std::mem::replace(&mut defined, needed)..needed {
            let (integrand, (x, t)) =
                (write(&solution.ring.named[m].integrand, &Expr::symbol(&t)), (x.clone(), t.clone()));
            let left = generator(Var::Named(m as u32), &x);
            let right =
                Parts::new(1, move |_| Expr::bound(Binder::Integral(0.into(), x.clone()), &t, integrand.whole()));
            document.definitions.push(Definition::new(left, right).of_order(k));
        }
        document
            .definitions
            .push(Definition::new(Expr::call(&setting.name("varpi", k), [x.clone()]), write(term, x)).of_order(k));
    }
    let term = |k: usize| {
        let term = Expr::call(&setting.name("varpi", k), [setting.scaled_time.clone()]);
        if is_compact { term } else { setting.weighted(k, term) }
    };
    let whole = Expr::sum([setting.scaled_time.clone()].into_iter().chain((1..=order).map(term)));
    document.define(&setting.solution("inner"), setting.unscaled(whole));
    document.note("The inner solution holds while the amplitudes times {} are small.", [x.clone().abs()]);
    if defined > 0 {
        document.note("The integrals {} have no closed form.", [Expr::symbol(&setting.name("I", "m"))]);
    }
    phase::note_fresnel(document);
    Ok(())
}
