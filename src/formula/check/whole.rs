//! Checks that the whole solution puts the single terms together rightly, and in the user's variables.

use super::{Coverage, require, right, same};
use crate::formula::{Setting, drift};
use crate::solve::check::ensure;
use crate::system::Forcing;
use crate::{Document, Error, Expr, Node, Result};

/// The standard equation must become the typed one when the unknown is `scale` times its own, in `rate` times the time.
pub fn check_change_of_variables(setting: &Setting) -> Result<()> {
    let (system, kind) = (setting.system, setting.system.rules);
    let (own, unknown) = (system.resonant(), Expr::symbol(&system.resonant().name));
    let angle = setting.scaled_time().pow(kind.time_power) * &unknown / &setting.scale;
    let typed = system.rules.angle(&system.time, &own.name);
    ensure(
        same(&(&setting.scale * setting.rate.pow(kind.primes as i32)), &own.constant)?,
        "the constant term is rescaled wrongly",
    )?;
    for (standard, mode) in system.standard_modes(0).iter().zip(&own.modes) {
        let wave = |mode: &Forcing, angle: &Expr| Forcing { amplitude: 1.into(), ..mode.clone() }.at(angle);
        let holds = same(&standard.amplitude, &(&mode.amplitude / &own.constant))?
            && same(&wave(standard, &angle), &wave(mode, &typed))?;
        ensure(holds, "a mode is rescaled wrongly")?;
    }
    Ok(())
}

fn compare(document: &Document, left: &Expr, expected: &Expr, coverage: &mut Coverage) -> Result<()> {
    coverage.covered.push(format!("how {left} is put together"));
    require(&right(document, left)?, expected, left)
}

pub fn drift(setting: &Setting, document: &Document, coverage: &mut Coverage) -> Result<()> {
    let (system, order, state) = (setting.system, setting.options.order, drift::state(setting.system)?);
    for ((unknown, own), column) in system.unknowns.iter().enumerate().zip(system.first_columns()) {
        let integral = |rate: Expr, start: &Expr| Ok::<_, Error>(rate.integrate(&system.time)? + start);
        let unforced = state[column..column + own.primes].iter().rev().try_fold(own.constant.clone(), integral)?;
        let change = Expr::sum((1..=order).map(|k| drift::term(setting, unknown, k, setting.scaled_time())));
        let expected = unforced + change * if unknown == 0 { setting.scale.clone() } else { 1.into() };
        compare(document, &setting.solution(&own.name, order), &expected, coverage)?;
    }
    Ok(())
}

pub fn inner(setting: &Setting, document: &Document, coverage: &mut Coverage) -> Result<()> {
    let (x, amplitude) = (&setting.rate * &setting.time, setting.amplitude.pow(i32::from(!setting.is_compact())));
    let term = |k: usize| setting.call("varpi", k, x.clone()) * amplitude.pow(k as i32);
    let expected = &setting.scale * (&x + Expr::sum((1..=setting.options.order).map(term)));
    compare(document, &setting.solution(&setting.system.resonant().name, "inner"), &expected, coverage)
}

/// Each ρₖ may stand at any argument that is shifted through order N − k at least.
pub fn phase(setting: &Setting, document: &Document, coverage: &mut Coverage) -> Result<()> {
    let left = setting.solution(&setting.system.resonant().name, setting.options.order);
    let printed = right(document, &left)?;
    let (order, root_pi) = (setting.options.order, Expr::pi().sqrt());
    let y = |k: usize| match setting.is_signed() {
        true => setting.scaled_time() + Expr::plus_minus() * &root_pi * setting.sigma(k),
        false => &setting.rate * (&setting.time - setting.turning()).abs() + &root_pi * setting.sigma(k),
    };
    let mut sum = vec![y(order).pow(2) / 2];
    for k in 1..=order {
        let name = setting.name("rho", k);
        let call = printed.parts().find(|part| matches!(part.node(), Node::Call(own, _) if *own == name));
        let argument = call.and_then(|call| call.children().next()).cloned().unwrap_or(0.into());
        let is_shifted =
            (order - k..=order).any(|through| same(&argument, &setting.in_variable(y(through))).unwrap_or(false));
        ensure(is_shifted, format!("{name} has the wrong argument"))?;
        sum.push(setting.amplitude.pow(k as i32) * Expr::call(&name, [argument]));
    }
    let expected = setting.incoming.clone().unwrap_or(0.into()) + &setting.scale * Expr::sum(sum);
    compare(document, &left, &expected, coverage)
}
