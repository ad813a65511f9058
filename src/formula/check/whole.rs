//! Checks that the whole solution puts the single terms together rightly, and in the user's variables.

use super::Coverage;
use crate::formula::{Setting, drift};
use crate::solve::check::ensure;
use crate::system::Forcing;
use crate::{Document, Equation, Error, Expr, Node, Region, Result, Shift};

fn same(a: &Expr, b: &Expr) -> Result<bool> {
    Ok(a == b || a.is_identical_to(b)?)
}

/// The standard equation must become the typed one when the unknown is `scale` times its own, in `rate` times the time.
fn check_change_of_variables(setting: &Setting) -> Result<()> {
    let (system, kind) = (setting.system, setting.system.equation.kind());
    let (own, unknown) = (system.resonant(), Expr::symbol(&system.resonant().name));
    let angle = setting.scaled_time().pow(kind.time_power) * &unknown / &setting.scale;
    let typed = system.equation.angle(&system.time, &own.name);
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

pub fn check(setting: &Setting, document: &Document, coverage: &mut Coverage) -> Result<()> {
    let (system, order, x) = (setting.system, setting.options.order, &setting.time);
    let mut compare = |left: Expr, expected: &dyn Fn(&Expr) -> Result<Expr>| {
        let definition = document.definitions.iter().find(|own| *own.left() == left);
        let right = definition.ok_or_else(|| Error::check_failed(format!("{left} is not defined")))?.right();
        coverage.covered.push(format!("how {left} is put together"));
        ensure(same(&right, &expected(&right)?)?, format!("{left} is put together wrongly"))
    };
    check_change_of_variables(setting)?;
    let name = &system.resonant().name;
    if system.has_drift() {
        let state = drift::state(system)?;
        for ((unknown, own), column) in system.unknowns.iter().enumerate().zip(system.first_columns()) {
            let unforced = state[column..column + own.primes]
                .iter()
                .rev()
                .try_fold(own.constant.clone(), |rate, start| Ok::<_, Error>(rate.integrate(&system.time)? + start));
            let change = Expr::sum((1..=order).map(|k| drift::term(setting, unknown, k, setting.scaled_time())));
            compare(setting.solution(&own.name, order), &|_| {
                Ok(unforced.clone()? + &change * if unknown == 0 { setting.scale.clone() } else { 1.into() })
            })?;
        }
    } else if system.equation == Equation::Phase {
        compare(setting.solution(name, order), &|right| phase(setting, right))?;
    } else if setting.options.region != Region::Outer {
        let is_compact = setting.is_compact();
        let term = |k: usize| {
            Expr::call(&setting.name("varpi", k), [&setting.rate * x])
                * setting.amplitude.pow(if is_compact { 0 } else { k as i32 })
        };
        compare(setting.solution(name, "inner"), &|_| {
            Ok(&setting.scale * (&setting.rate * x + Expr::sum((1..=order).map(term))))
        })?;
    }
    Ok(())
}

/// What the whole should be, with each ρₖ at its printed argument if that is shifted through order N − k at least.
fn phase(setting: &Setting, printed: &Expr) -> Result<Expr> {
    let (order, root_pi, is_signed) =
        (setting.options.order, Expr::pi().sqrt(), setting.incoming.is_none() && !setting.is_compact());
    let sigma = |k: usize| match k {
        _ if setting.options.shift == Some(Shift::Exact) => Expr::symbol(&setting.fresh.name("sigma")),
        0 => 0.into(),
        _ => Expr::symbol(&setting.name("sigma", k)),
    };
    let turning =
        setting.incoming.as_ref().map_or(0.into(), |_| Expr::symbol(&setting.unique(&setting.system.time, "star")));
    let y = |k: usize| match is_signed {
        true => setting.scaled_time() + Expr::plus_minus() * &root_pi * sigma(k),
        false => &setting.rate * (&setting.time - &turning).abs() + &root_pi * sigma(k),
    };
    let mut sum = vec![y(order).pow(2) / 2];
    for k in 1..=order {
        let (name, found) = (setting.name("rho", k), std::cell::RefCell::new(0.into()));
        printed.any(&|part| matches!(part.node(), Node::Call(own, at) if *own == name && found.replace(at[0].clone()).is_zero()));
        let argument: Expr = found.into_inner();
        let is_shifted =
            (order - k..=order).any(|through| same(&argument, &setting.in_variable(y(through))).unwrap_or(false));
        ensure(is_shifted, format!("{name} has the wrong argument"))?;
        sum.push(setting.amplitude.pow(k as i32) * Expr::call(&name, [argument]));
    }
    Ok(setting.incoming.clone().unwrap_or(0.into()) + &setting.scale * Expr::sum(sum))
}
