//! The series of one order of the frequency equation's inner solution.

use super::{Setting, estimate, outer};
use crate::algebra::{Poly, Var};
use crate::expr::normal::Normal;
use crate::solve::frequency;
use crate::system::System;
use crate::{Error, Expr, Options, Result};

pub fn taylor_series(system: &System, k: usize, degree: usize) -> Result<Expr> {
    let options = series_options(system, k, degree)?;
    let mut normal = Normal::new(&system.time, 1);
    let waves = frequency::waves(&mut normal, &Setting::new(system, &options).modes[0])?;
    let term = &frequency::taylor(&waves, k, degree)?[k - 1];
    let by_power = term.collect_by(|var| var == Var::Time);
    Ok(Expr::sum(by_power.into_iter().map(|(power, c)| normal.real(&c) * normal.real(&Poly::term(power, 1)))))
}

pub fn large_x_series(system: &System, k: usize, depth: usize) -> Result<Expr> {
    let options = series_options(system, k, depth)?;
    let mut normal = Normal::new(&system.time, 1);
    let setting = Setting::new(system, &options);
    let waves = frequency::waves(&mut normal, &setting.modes[0])?;
    let (constants, x) = (outer::matched_constants(&setting, &mut normal, &waves, k)?, &setting.time);
    let name = |var| match var {
        Var::Constant(k) => Expr::plus_minus() * &constants[k as usize - 1],
        Var::Log => x.abs().ln(),
        _ => x.pow(2),
    };
    let by_power = frequency::large_x(&waves, k, depth)?[k - 1].collect_by(|var| var == Var::Time);
    let mut by_power: Vec<_> = by_power.into_iter().map(|(power, c)| (power.exponent(Var::Time), c)).collect();
    by_power.sort_by_key(|(power, _)| -power);
    Ok(Expr::sum(by_power.into_iter().map(|(power, c)| normal.real_with(&c, &name) * x.pow(power))))
}

fn series_options(system: &System, k: usize, length: usize) -> Result<Options> {
    if !system.rules.has_regions || !system.is_explicit() {
        let cause = "series are for the frequency equation with explicit modes";
        return Err(Error::unsupported(cause, "list the modes"));
    }
    let options = Options::order(k);
    options.check(system.rules)?;
    estimate::refuse_over(estimate::outer(system, k, length), &options, "use a lower order or a shorter series")?;
    Ok(options)
}
