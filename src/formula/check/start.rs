//! Checks that the turning point, the incoming phase and the driven quantities meet the start.

use super::{Coverage, require, right};
use crate::formula::{Setting, jump};
use crate::system::{Only, Start};
use crate::{Binder, Document, Expr, Function, Result};

struct Check<'a> {
    setting: &'a Setting<'a>,
    document: &'a Document,
    turning: Expr,
    /// √π σ.
    shift: Expr,
}

pub fn check(setting: &Setting, document: &Document, coverage: &mut Coverage) -> Result<()> {
    let (system, options) = (setting.system, setting.options);
    let check = Check {
        setting,
        document,
        turning: setting.turning(),
        shift: Expr::pi().sqrt() * setting.sigma(options.order),
    };
    if let (Start::At(_, state), Some(phase)) = (&system.start, &setting.incoming) {
        check.incoming(phase, state)?;
        coverage.covered.push(format!("{phase}, by the first integral"));
    }
    if options.only != Only::Everything {
        return Ok(());
    }
    if setting.incoming.is_some() {
        check.turning_point()?;
        coverage.covered.push(format!("how {} is put together", check.turning));
    }
    system.first_columns().enumerate().skip(1).try_for_each(|(unknown, column)| check.driven(unknown, column, coverage))
}

impl Check<'_> {
    /// φ′²/2 is the work that the forcing has done since φ₀. A mode's integral is itself, a quarter period before.
    fn incoming(&self, phase: &Expr, state: &[Expr]) -> Result<()> {
        let own = self.setting.system.resonant();
        let modes = own.modes.iter().map(|mode| mode.at(&(&state[0] - Expr::pi() / 2 / &mode.number)) / &mode.number);
        let work = &own.constant * (&state[0] - right(self.document, phase)?) + Expr::sum(modes);
        require(&work, &(state[1].pow(2) / 2), phase)
    }

    /// At the start y is p + Σ Fₖ(p); from the far past, y is the standard time itself once that is negative.
    fn turning_point(&self) -> Result<()> {
        let (setting, printed) = (self.setting, right(self.document, &self.turning)?);
        let Start::At(time, state) = &setting.system.start else {
            return require(&(printed * &setting.rate), &-&self.shift, &self.turning);
        };
        let p = state[1].abs() / &setting.rate;
        let term = |k| setting.weighted(k, setting.call("F", k, setting.in_variable(p.clone())));
        let y = &p + Expr::sum((1..=setting.options.order).map(term));
        let side = if state[1].is_zero() { 0.into() } else { Function::Sgn.of(state[1].clone()) * &setting.scale };
        require(&((time - printed) * &setting.rate), &(side * (y - &self.shift)), &self.turning)
    }

    /// W is odd about the turning point and V is its integral. What is left of the whole must be unforced.
    fn driven(&self, unknown: usize, column: usize, coverage: &mut Coverage) -> Result<()> {
        let (setting, system, x) = (self.setting, self.setting.system, &self.setting.time);
        let (own, order, elapsed) = (&system.unknowns[unknown], setting.options.order, x - &self.turning);
        let function = |stem: &str, at: &Expr| setting.call(stem, &own.name, at);
        let term = |k, at: &Expr| setting.weighted(k, setting.call("j", format!("{}_{k}", own.name), at));
        let terms = |at: &Expr| Expr::sum((1..=order).map(|k| term(k, at)));
        let half = jump::symbol(setting, column + own.primes - 1, None) / 2;
        let y = setting.in_variable(&setting.rate * elapsed.abs()) + setting.in_variable(self.shift.clone());
        let (w, v, whole) = (function("W", x), function("V", x), setting.solution(&own.name, order));
        require(&right(self.document, &w)?, &(Function::Sgn.of(elapsed.clone()) * (&half + terms(&y))), &w)?;

        let once = if own.primes == 1 { whole.clone() } else { setting.solution(&format!("d{}", own.name), order) };
        let line = right(self.document, &once)?.replace(&w, &0.into());
        require(&right(self.document, &once)?, &(&line + &w), &once)?;
        let (from, state) = match &system.start {
            Start::At(time, state) => (time.clone(), state[column..column + own.primes].to_vec()),
            _ => (0.into(), vec![0.into(); own.primes]),
        };
        // W is 0 at the turning point, and −Δ/2 in the far past.
        let at_start = match &system.start {
            Start::Incoming(_) => -&half,
            start if start.is_papers() => 0.into(),
            _ => function("W", &from),
        };
        let slope = &state[own.primes - 1] - at_start;
        require(&line, &(&slope + &own.constant * (x - &from)), &once)?;
        coverage.covered.push(format!("how {whole} is put together"));
        if own.primes == 1 {
            return Ok(());
        }
        let t = setting.fresh.variable("t");
        let integral = Expr::bound(Binder::Integral(0.into(), y), &t, terms(&Expr::symbol(&t)));
        let expected = half * elapsed.abs() + integral / setting.in_variable(setting.rate.clone());
        require(&right(self.document, &v)?, &expected, &v)?;
        let unforced = right(self.document, &whole)? - &v;
        let value = unforced.substitute(&system.time, &from);
        require(&unforced, &(&value + slope * (x - &from) + &own.constant * (x - &from).pow(2) / 2), &whole)?;
        if matches!(system.start, Start::Incoming(_)) {
            coverage.omitted.push(format!("the constant term of {whole}"));
            return Ok(());
        }
        require(&(value + function("V", &from)), &state[0], &whole)
    }
}
