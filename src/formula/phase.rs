//! The phase equation's formulas: the shifts, the oscillating terms, and the whole.

use std::collections::HashMap;
use std::time::Duration;

use super::{Setting, compact, driven, jump};
use crate::algebra::{Poly, Var};
use crate::document::Parts;
use crate::expr::BESSEL;
use crate::solve::{self, Derivation};
use crate::system::{Only, Start, bind};
use crate::{Binder, Constant, Document, Expr, Function, Result, Shift, Values, kernel};

/// With one amplitude, σ is written in full up to this order. Otherwise each order adds to the one before.
const FULL_SIGMA: usize = 3;

/// The variable of the single terms with a shift, where it grows on both sides of the turning point.
pub fn argument(setting: &Setting, sigma: &Expr) -> Expr {
    setting.in_variable(&setting.rate * (&setting.time - setting.turning()).abs())
        + setting.in_variable(Expr::pi().sqrt()) * sigma
}

pub fn define(setting: &Setting, derivation: &Derivation, document: &mut Document) -> Result<()> {
    let (system, options) = (setting.system, setting.options);
    let is_whole = options.only == Only::Everything;
    jump::define_incoming(setting, document);
    let is_exact = options.shift == Some(Shift::Exact) && options.only != Only::Jump;
    if setting.is_compact() && !options.is_all && (!is_exact || is_whole) {
        let count = if options.only == Only::Sigma { 1 } else { system.unknowns.len() };
        (0..count).for_each(|unknown| compact::define_generators(setting, unknown, document));
    }
    match options.only {
        Only::Jump => return jump::define(setting, derivation, document),
        _ if is_exact => define_exact_shift(setting, document)?,
        _ => define_shifts(setting, document),
    }
    if !is_whole {
        return Ok(());
    }
    for (k, right) in (1..).zip(terms(setting, derivation, document)?) {
        document.define_order(k, &setting.call("rho", k, setting.variable()), right);
    }
    if setting.incoming.is_some() {
        define_turning_point(setting, document);
    }
    define_whole(setting, document);
    if !system.is_papers() {
        jump::define(setting, derivation, document)?;
    }
    for place in system.first_columns().enumerate().skip(1) {
        driven::define(setting, &derivation.compact()?.driven, place, document);
    }
    Ok(())
}

/// The ρₖ as they are printed.
fn terms(setting: &Setting, derivation: &Derivation, document: &mut Document) -> Result<Vec<Parts>> {
    let (order, is_single) = (setting.options.order, setting.system.unknowns.len() == 1);
    if order > solve::closed::DRIVER_ORDER && is_single && setting.is_compact() && setting.grading(0).is_plain {
        let vars = (0..=order as u32).flat_map(|j| [Var::Jet(j), Var::Moment(j)]).chain([Var::Time]);
        let names: HashMap<Var, String> = vars.map(|var| (var, setting.generator(0, var, None).key())).collect();
        document.times = vec![Duration::ZERO; order];
        return Ok(compact::write_closed(setting.system.rules, order, move |var| Expr::symbol(&names[&var])));
    }
    let solution = derivation.compact()?;
    document.times.clone_from(&solution.times);
    Ok(setting.written(0, &solution.terms, setting.is_signed()))
}

fn define_shifts(setting: &Setting, document: &mut Document) {
    let orders = setting.at_origin(0, solve::shift);
    for (k, own) in (1..).zip(&orders) {
        let right = match k {
            1 => own.clone(),
            _ if own.count == 1 && k <= FULL_SIGMA && !setting.system.is_open() => {
                Expr::sum(orders[..k].iter().map(|own| own.whole())).into()
            }
            _ => own.clone().after(setting.sigma(k - 1)),
        };
        match setting.options.only {
            Only::Sigma => document.define_order(k, &setting.sigma(k), right),
            _ => document.define(&setting.sigma(k), right),
        }
    }
    document.note("{} is the shift through order {}.", [setting.symbol("sigma", "k"), Expr::symbol("k")]);
}

/// The first integral gives y from the slope p, as p + Σ Fₖ(p), and that tells how far the start is from turning.
fn define_turning_point(setting: &Setting, document: &mut Document) {
    let (order, shift) = (setting.options.order, Expr::pi().sqrt() * setting.sigma(setting.options.order));
    let right = match &setting.system.start {
        Start::At(time, state) if state[1].is_zero() => time.clone(),
        Start::At(time, state) => {
            let term = |k: usize, at: Expr| setting.call("F", k, at);
            let terms: Vec<Poly> = (1..=order).map(solve::shift).collect();
            for (k, right) in (1..).zip(setting.written(0, &terms, false)) {
                document.define(&term(k, setting.variable()), right);
            }
            let p = state[1].abs() / &setting.rate;
            let y = &p + Expr::sum((1..=order).map(|k| setting.weighted(k, term(k, setting.in_variable(p.clone())))));
            time - Function::Sgn.of(state[1].clone()) * &setting.scale * (y - shift) / &setting.rate
        }
        _ => -shift / &setting.rate,
    };
    document.define(&setting.turning(), right);
    let words = "The solution turns at {}. Its incoming phase {} is not expanded in the amplitudes.";
    document.note(words, [setting.turning()].into_iter().chain(setting.incoming.clone()));
}

fn define_whole(setting: &Setting, document: &mut Document) {
    let (order, shift) = (setting.options.order, setting.options.shift.unwrap_or(Shift::Paper));
    let at = |k: usize| match setting.sigma(if shift == Shift::Paper { order - k } else { order }) {
        sigma if setting.is_signed() => setting.in_variable(setting.scaled_time()) + Expr::plus_minus() * sigma,
        sigma => argument(setting, &sigma),
    };
    let parabola = at(0).pow(2) / 2 / setting.in_variable(1.into()).pow(2);
    let terms = (1..=order).map(|k| setting.weighted(k, setting.call("rho", k, at(k))));
    let whole =
        setting.incoming.clone().unwrap_or(0.into()) + &setting.scale * Expr::sum([parabola].into_iter().chain(terms));
    document.define(&setting.solution(&setting.system.resonant().name, order), whole);

    let (rho, through) = (setting.symbol("rho", "k"), Expr::from(order as i32) - Expr::symbol("k"));
    match shift {
        Shift::Paper => document.note("Shift: paper, so {} takes the shift through order {}.", [rho, through]),
        Shift::Common => document.note("Shift: common, so every term takes {}.", [setting.sigma(order)]),
        Shift::Exact => document.note("Shift: exact, so every term takes {}.", [setting.sigma(order)]),
    }
    if setting.is_signed() {
        note_signs(setting, document);
    }
    if !setting.is_compact() {
        note_fresnel(document);
    }
}

pub fn note_signs(setting: &Setting, document: &mut Document) {
    document.note("Upper signs are for {} >= 0.", [setting.time.clone()]);
}

pub fn note_fresnel(document: &mut Document) {
    let (z, square) = (Expr::symbol("z"), Expr::pi() * Expr::symbol("z").pow(2) / 2);
    let math = [Function::FresnelC.of(z.clone()), Function::FresnelS.of(z), square.cos(), square.sin()];
    document.note("{} and {} are the integrals from 0 of {} and {}.", math);
}

/// σ = −Σ Re[(1 + i) Bⱼ]/√j, where Bⱼ is the mean of exp(−i j (w + g)): a Bessel function for one mode with no phase.
fn define_exact_shift(setting: &Setting, document: &mut Document) -> Result<()> {
    let setting = &setting.ungraded();
    let index = setting.fresh.variable("j");
    let j = Expr::symbol(&index);
    let series = |term: Expr| Expr::bound(Binder::Sum(1.into(), Constant::Infinity.into()), &index, term / j.sqrt());
    let right = match &setting.system.standard_modes(0)[..] {
        [mode] if mode.phase.is_zero() && !mode.is_summed => {
            let bessel = Expr::call(BESSEL, [j.clone(), &j * &mode.amplitude]);
            series(Expr::from(-1).pow(&j + 1) * bessel) / mode.number.sqrt()
        }
        _ => {
            let w = setting.fresh.variable("w");
            let g = compact::define_function(setting, 0, Var::Jet(0), document);
            let angle = &j * (Expr::symbol(&w) + g);
            let mean = Expr::bound(Binder::Integral(0.into(), Expr::pi() * 2), &w, angle.cos() + angle.sin());
            -series(mean) / (Expr::pi() * 2)
        }
    };
    let sigma = setting.sigma(setting.options.order);
    document.define(&sigma, right);
    let words = "{} is the shift to all orders. It exists while the right side of the equation never reaches zero.";
    document.note(words, [sigma.clone()]);
    if let Ok(numbers) = bind::bind(setting.system, &Values::new(), None) {
        let (value, decimals) = measured_shift(&numbers.unknowns[0])?;
        document.note(&format!("To {decimals} decimals, {{}} is {value:.decimals$}."), [sigma]);
    }
    Ok(())
}

/// The all-orders σ and its sure decimals. Near a strong resonance, σ magnifies the rounding of the amplitudes.
fn measured_shift(own: &kernel::system::Unknown) -> Result<(f64, usize)> {
    let shift =
        |factor| kernel::exact_shift(&kernel::Scaled::new(own.constant, &bind::scaled(&own.modes, factor))?.modes);
    let value = shift(1.0)?;
    // Where σ only just converges, a close neighbour may not.
    let slope = |step: f64| Some((value - shift(1.0 - step).ok()?).abs() / step);
    let slope = [1e-7, 1e-6, 1e-5, 1e-4].into_iter().find_map(slope).ok_or(kernel::common::Error::NotConverged)?;
    Ok((value, (-(slope * f64::EPSILON).log10()).min(13.0) as usize))
}
