//! The exact residual of the outer solution, for positive times and any constants aₖ.
//!
//! Printed coefficients mix their orders, and a residual cannot see the last two powers of 1/x. So the equation is
//! derived again with a marker in its amplitudes, and two powers deeper. That must leave no residual, and without
//! the marker and those powers it must be what is printed.

use super::Coverage;
use crate::algebra::{Poly, Var};
use crate::expr::normal::Normal;
use crate::formula::{Setting, outer};
use crate::solve::check::{Force, ensure, expanded};
use crate::system::{Forcing, Small, System};
use crate::{Document, Error, Expr, Options, Result};

const MARKER: &str = ".marker";
const ANGLE: &str = ".angle";

/// Ω, and ω − Ω with x Ω as a variable of its own, in the standard equation. Each aₖ holds all its amplitudes.
fn parts(setting: &Setting, document: &Document, marker: &Expr) -> Result<[Expr; 2]> {
    let (x, mut free) = (&setting.time, document.clone());
    let constants: Vec<String> = (1..=setting.options.order).map(|k| setting.name("a", k)).collect();
    free.definitions.retain(|own| !constants.iter().any(|name| name == own.name()));
    let call = |at: Expr| Expr::call(&setting.fresh.name("Omega"), [at]);
    let mean = free.expand(&call(x.clone()))?;
    free.definitions.retain(|own| *own.left() != call(x.clone()));
    let whole = free.expand(&setting.solution(&setting.system.resonant().name, "outer"))? / &setting.scale;
    let over_x = Expr::symbol(ANGLE) / x;
    let rest = whole.substitute(&setting.system.time, &(x / &setting.rate)).replace(&call(x.clone()), &over_x) - over_x;
    let own = |(k, name): (i32, &'_ String)| Expr::symbol(name) * (marker / &setting.amplitude).pow(k);
    let values: Vec<_> = constants.iter().map(String::as_str).zip((1..).zip(&constants).map(own)).collect();
    Ok([mean, rest].map(|part| part.substitute_all(&values)))
}

pub fn check(setting: &Setting, document: &Document, coverage: &mut Coverage) -> Result<()> {
    let (system, order, depth) = (setting.system, setting.options.order, setting.options.printed_depth() as i32);
    let (marker, time) = (Expr::symbol(MARKER), &system.time);
    let mut marked = System { small: Some(Small { names: vec![MARKER.into()], cut: Vec::new() }), ..system.clone() };
    marked.parameters.push(marker.clone());
    marked.unknowns[0].constant = 1.into();
    let mark = |mode: Forcing| Forcing { amplitude: &mode.amplitude * marker.pow(mode.grade as i32), ..mode };
    marked.unknowns[0].modes = system.standard_modes(0).into_iter().map(mark).collect();
    let options = Options::order(order).depth(depth as usize + 2);
    let (marked, mut deeper) = (Setting::new(&marked, &options), Document::default());
    outer::define(&marked, &mut deeper)?;
    let [mean, rest] = parts(&marked, &deeper, &marker)?;

    let mut normal = Normal::new(time, 1);
    let counter =
        normal.poly(&marker)?.sorted()[0].0.factors().first().ok_or_else(|| Error::check_failed("no marker"))?.0;
    let through = |poly: Poly, depth: i32| poly.filter(|term| term.exponent(Var::Time) >= -depth);
    let speed = (&setting.time * &mean).differentiate(time)?;
    let slope = normal
        .poly(&(mean.differentiate(time)? + rest.differentiate(time)? + rest.differentiate(ANGLE)? * speed - 1))?;
    let (angle, mut forces) = (normal.poly(&Expr::symbol(ANGLE))?, Vec::new());
    for mode in system.standard_modes(0) {
        for (harmonic, z) in crate::solve::frequency::waves(&mut normal, &[Forcing { grade: 1, ..mode.clone() }])? {
            forces.push(Force {
                harmonic,
                wave: z * normal.turn(&angle.scaled(harmonic)),
                order: mode.grade,
                factors: Vec::new(),
            });
        }
    }
    let displacement = normal.poly(&(&setting.time * &rest))?;
    let delta: Vec<Poly> = (1..=order as i32).map(|k| displacement.part(counter, k)).collect();
    for (k, force) in (0..).zip([vec![Poly::zero()], expanded(&forces, &delta, |_| Vec::new())].concat()) {
        ensure(
            through(slope.part(counter, k) - force, depth + 1).is_zero(),
            format!("the outer residual at order {k} is not zero"),
        )?;
    }
    for (printed, deeper) in parts(setting, document, &1.into())?.iter().zip([mean, rest]) {
        let deeper = through(normal.poly(&deeper.substitute(MARKER, &1.into()))?, depth);
        let difference = normal.poly(printed)? - deeper;
        ensure(normal.reduced(difference).is_zero(), "the outer solution is not the one that leaves no residual")?;
    }
    coverage.covered.push("the outer solution for positive times, by its residual".into());
    coverage.omitted.push("the values of the constants a_k".into());
    Ok(())
}
