//! The formulas of the quantities that the resonant phase drives.

use super::{Setting, jump, phase};
use crate::algebra::Poly;
use crate::system::{Forcing, Start};
use crate::{Binder, Constant, Document, Expr, Function};

/// `column` is the unknown's first in the state.
pub fn define(setting: &Setting, terms: &[Poly], (unknown, column): (usize, usize), document: &mut Document) {
    let (own, order, x) = (&setting.system.unknowns[unknown], setting.options.order, &setting.time);
    let term = |k: usize, at: &Expr| setting.call("j", format!("{}_{k}", own.name), at);
    for (k, right) in (1..).zip(setting.written(unknown, terms, false)) {
        document.define_order(k, &term(k, &setting.variable()), right);
    }
    let all = |at: &Expr| Expr::sum((1..=order).map(|k| setting.weighted(k, term(k, at))));
    let function = |stem: &str, at: &Expr| setting.call(stem, &own.name, at);
    let half_jump = jump::symbol(setting, column + own.primes - 1, None) / 2;
    let (elapsed, argument) = (x - setting.turning(), phase::argument(setting, &setting.sigma(order)));
    document.define(&function("W", x), Function::Sgn.of(elapsed.clone()) * (&half_jump + all(&argument)));

    // Each is what it adds up from the forcing, and a line that makes it meet the start.
    let (from, state) = match &setting.system.start {
        Start::At(time, state) => (time.clone(), state[column..column + own.primes].to_vec()),
        _ => (0.into(), vec![0.into(); own.primes]),
    };
    let (is_incoming, since) = (matches!(setting.system.start, Start::Incoming(_)), x - &from);
    let is_at_turning_point = setting.system.start.is_papers();
    let slope = match (is_incoming, is_at_turning_point) {
        (true, _) => half_jump.clone(),
        (_, true) => state[own.primes - 1].clone(),
        _ => &state[own.primes - 1] - function("W", &from),
    };
    let once = &slope + &own.constant * &since + function("W", x);
    if own.primes == 1 {
        return document.define(&setting.solution(&own.name, order), once);
    }
    let t = setting.fresh.variable("t");
    let per_y = setting.in_variable(1.into());
    let integral = |to: Expr, less: Expr| {
        Expr::bound(Binder::Integral(0.into(), to), &t, all(&Expr::symbol(&t)) - less) / &per_y / &setting.rate
    };
    document.define(&function("V", x), &half_jump * elapsed.abs() + integral(argument, 0.into()));
    let value = if is_incoming {
        let (log, y) = (setting.symbol("L", &own.name), Expr::symbol(&t) / &per_y);
        document.define(&log, logarithm(setting, unknown));
        let words = "Far from the resonance {} holds {} times the logarithm of the rescaled time on both sides, \
            which is no part of the unforced solution.";
        document.note(words, [Expr::symbol(&own.name), &log / &setting.rate]);
        -integral(Constant::Infinity.into(), log * &y / (y.pow(2) + 1)) - &half_jump * setting.turning()
    } else {
        &state[0] - function("V", &from)
    };
    let unforced = value + slope * &since + &own.constant * since.pow(2) / 2;
    document.define(&setting.solution(&own.name, order), unforced + function("V", x));
    let slope = setting.solution(&format!("d{}", own.name), order);
    document.alias(&slope, format!("{}_{order}'", own.name));
    document.define(&slope, once);
}

/// The mean of g h, to which only equal mode numbers add.
fn logarithm(setting: &Setting, unknown: usize) -> Expr {
    let index = setting.system.sum.as_ref().map_or("", |sum| &sum.0);
    let pair = |(g, h): (&Forcing, &Forcing)| {
        let number = if g.is_summed { &h.number } else { &g.number };
        let mean = &g.amplitude * &h.amplitude * (&h.phase - &g.phase).sin() / (number * 2);
        let mean = match (g.is_summed, h.is_summed) {
            _ if g.grade + h.grade > setting.options.order => 0.into(),
            (true, true) => Expr::bound(Binder::OpenSum, index, mean),
            (false, false) if g.number != h.number => 0.into(),
            _ => mean.substitute(index, number),
        };
        setting.weighted(g.grade + h.grade, mean)
    };
    Expr::sum(itertools::iproduct!(&setting.modes[0], &setting.modes[unknown]).map(pair))
}
