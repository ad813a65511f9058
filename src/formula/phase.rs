//! The phase equation's formulas: the shifts, the oscillating terms, and the whole.

use std::time::Duration;

use super::paper::{Modes, Place};
use super::{Setting, compact};
use crate::algebra::Var;
use crate::document::{Definition, Parts};
use crate::expr::BESSEL;
use crate::kernel;
use crate::{Binder, Constant, Document, Expr, Form, Model, Result, Shift, Values, solve};

/// With one amplitude, σ is written in full up to this order. Otherwise each order adds to the one before.
const FULL_SIGMA: usize = 4;

pub fn define(setting: &Setting, derivation: &solve::Derivation, document: &mut Document) -> Result<()> {
    let (options, order) = (setting.options, setting.options.order);
    let (shift, is_compact) = (options.shift.unwrap_or(Shift::Paper), options.form == Form::Compact);
    let solution = (!options.only_sigma).then(|| derivation.compact()).transpose()?;
    document.times = solution.as_ref().map_or(vec![Duration::ZERO; order], |solution| solution.times.clone());
    let modes = Modes::new(setting.system, &setting.modes, order);
    let variable = Expr::symbol(&setting.fresh.name(if is_compact { "y" } else { "X" }));

    if is_compact && (shift != Shift::Exact || solution.is_some()) {
        define_generators(setting, &variable, document);
    }
    if shift == Shift::Exact {
        define_exact_shift(setting, is_compact && solution.is_some(), document)?;
    } else {
        let own = |k: usize| -> Parts {
            if is_compact {
                let at_zero = compact::write(&solve::shift(k), |_| Expr::call(&setting.name("T", k), [0.into()]));
                return (at_zero / Expr::pi().sqrt()).into();
            }
            let amplitude = setting.amplitude.pow(k as i32);
            modes.expand(&solve::shift(k), Place::Origin).map(move |part| super::paper::times(&amplitude, &part))
        };
        for k in 1..=order {
            let terms = own(k);
            let right = match k {
                1 => terms,
                _ if terms.count == 1 && k <= FULL_SIGMA && !setting.system.is_open() => {
                    Expr::sum((1..=k).map(|k| own(k).whole())).into()
                }
                _ => terms.after(sigma(setting, k - 1)),
            };
            let definition = Definition::new(sigma(setting, k), right);
            document.definitions.push(if options.only_sigma { definition.of_order(k) } else { definition });
        }
        let k = Expr::symbol(&setting.name("sigma", "k"));
        document.note("{} is the shift through order {}.", [k, Expr::symbol("k")]);
    }
    let Some(solution) = solution else { return Ok(()) };
    for (k, term) in (1..).zip(&solution.terms) {
        let name = |var| match var {
            Var::Jet(j) => Expr::symbol(&setting.name("g", j)),
            Var::Moment(k) => Expr::symbol(&setting.name("T", k)),
            _ => variable.clone(),
        };
        let place = Place::At { variable: variable.clone(), named: String::new() };
        let right = if is_compact { compact::write(term, name).into() } else { modes.expand(term, place) };
        document
            .definitions
            .push(Definition::new(Expr::call(&setting.name("rho", k), [variable.clone()]), right).of_order(k));
    }
    define_whole(setting, shift, document);
    Ok(())
}

fn sigma(setting: &Setting, k: usize) -> Expr {
    if k == 0 { 0.into() } else { Expr::symbol(&setting.name("sigma", k)) }
}

fn exact_sigma(setting: &Setting) -> Expr {
    Expr::symbol(&setting.fresh.name("sigma"))
}

fn define_whole(setting: &Setting, shift: Shift, document: &mut Document) {
    let (order, root_pi) = (setting.options.order, Expr::pi().sqrt());
    let is_compact = setting.options.form == Form::Compact;
    let argument = |k: usize| {
        let sigma = match shift {
            Shift::Paper => sigma(setting, order - k),
            Shift::Common => sigma(setting, order),
            Shift::Exact => exact_sigma(setting),
        };
        if is_compact {
            setting.scaled_time.substitute(&setting.system.time, &setting.time.clone().abs()) + root_pi.clone() * sigma
        } else {
            setting.scaled_time.clone() / root_pi.clone() + Expr::plus_minus() * sigma
        }
    };
    let parabola = argument(0).pow(2) / 2 * if is_compact { 1.into() } else { Expr::pi() };
    let terms = (1..=order).map(|k| setting.weighted(k, Expr::call(&setting.name("rho", k), [argument(k)])));
    document.define(&setting.solution(order), setting.unscaled(Expr::sum([parabola].into_iter().chain(terms))));

    let (rho, k) = (Expr::symbol(&setting.name("rho", "k")), Expr::symbol("k"));
    match shift {
        Shift::Paper => {
            document.note("Shift: paper, so {} takes the shift through order {}.", [rho, Expr::from(order as i32) - k])
        }
        Shift::Common => document.note("Shift: common, so every term takes {}.", [sigma(setting, order)]),
        Shift::Exact => document.note("Shift: exact, so every term takes {}.", [exact_sigma(setting)]),
    }
    if !is_compact {
        note_signs(setting, document);
        note_fresnel(document);
    }
}

pub fn note_signs(setting: &Setting, document: &mut Document) {
    document.note("Upper signs are for {} >= 0.", [setting.time.clone()]);
}

pub fn note_fresnel(document: &mut Document) {
    let (z, square) = (Expr::symbol("z"), Expr::pi() * Expr::symbol("z").pow(2) / 2);
    let math =
        [crate::Function::FresnelC.of(z.clone()), crate::Function::FresnelS.of(z), square.clone().cos(), square.sin()];
    document.note("{} and {} are the integrals from 0 of {} and {}.", math);
}

fn define_g(setting: &Setting, document: &mut Document) -> (String, Expr) {
    let w = setting.fresh.variable("w");
    let g = Expr::call(&setting.fresh.name("g"), [Expr::symbol(&w)]);
    document.define(&g, setting.weighted(1, setting.jet(0, &Expr::symbol(&w))));
    (w, g)
}

fn define_generators(setting: &Setting, y: &Expr, document: &mut Document) {
    let (w, g) = define_g(setting, document);
    let t = setting.fresh.variable("t");
    for j in (0..setting.options.order).filter(|_| !setting.options.only_sigma) {
        document.define(&Expr::call(&setting.name("g", j), [y.clone()]), setting.jet(j, &(y.pow(2) / 2)));
    }
    for k in 1..=setting.options.order {
        let derivative = Expr::bound(Binder::Derivative(Expr::symbol(&t).pow(2) / 2, k as u32), &w, g.pow(k as i32));
        let tail = Expr::bound(Binder::Integral(y.clone(), Constant::Infinity.into()), &t, derivative);
        document.define(&Expr::call(&setting.name("T", k), [y.clone()]), tail);
    }
    if !setting.options.only_sigma {
        let names = [setting.name("g", "j"), setting.name("T", "k")].map(|name| Expr::symbol(&name));
        document.note("Without an argument, {} and {} are taken at {}.", names.into_iter().chain([y.clone()]));
    }
}

/// σ = −Σ Re[(1 + i) Bⱼ]/√j, where Bⱼ is the mean of exp(−i j (w + g)); for one mode without a phase, a Bessel function.
fn define_exact_shift(setting: &Setting, has_g: bool, document: &mut Document) -> Result<()> {
    let index = setting.fresh.variable("j");
    let j = Expr::symbol(&index);
    let series = |term: Expr| Expr::bound(Binder::Sum(1.into(), Constant::Infinity.into()), &index, term / j.sqrt());
    let right = match &setting.standard[..] {
        [mode] if mode.phase.is_zero() && !setting.system.is_open() => {
            let bessel = Expr::call(BESSEL, [j.clone(), j.clone() * mode.amplitude.clone()]);
            series(Expr::from(-1).pow(j.clone() + 1) * bessel) / mode.number.sqrt()
        }
        _ => {
            let w = setting.fresh.variable("w");
            let g = if has_g {
                Expr::call(&setting.fresh.name("g"), [Expr::symbol(&w)])
            } else {
                define_g(setting, document).1
            };
            let angle = j.clone() * (Expr::symbol(&w) + g);
            let mean = Expr::bound(Binder::Integral(0.into(), Expr::pi() * 2), &w, angle.clone().cos() + angle.sin());
            -series(mean) / (Expr::pi() * 2)
        }
    };
    document.define(&exact_sigma(setting), right);
    document.note(
        "{} is the shift to all orders. It exists while the right side of the equation never reaches zero.",
        [exact_sigma(setting)],
    );
    if let Ok(model) = crate::numeric::bind(setting.system, &Values::new(), None) {
        let (value, decimals) = measured_shift(&model)?;
        document.note(&format!("To {decimals} decimals, {{}} is {value:.decimals$}."), [exact_sigma(setting)]);
    }
    Ok(())
}

/// The all-orders σ and its sure decimals. Near a strong resonance, σ magnifies the rounding of the amplitudes.
fn measured_shift(model: &Model) -> Result<(f64, usize)> {
    let shift = |model: &Model| kernel::exact_shift(&kernel::Scaled::new(model.constant(), model.modes())?.modes);
    let value = shift(model)?;
    // Where σ only just converges, a close neighbour may not.
    let slope = |step: f64| Some((value - shift(&model.scaled(1.0 - step).ok()?).ok()?).abs() / step);
    let slope = [1e-7, 1e-6, 1e-5, 1e-4].into_iter().find_map(slope).ok_or(kernel::common::Error::NotConverged)?;
    Ok((value, (-(slope * f64::EPSILON).log10()).min(13.0) as usize))
}
