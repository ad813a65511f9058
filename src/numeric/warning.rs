//! Where numbers cannot be trusted.

use super::reference;
use crate::kernel::system::{Factor, Start};
use crate::{Mode, Model, Options, Region};

pub fn of_amplitudes(model: &Model, order: usize) -> Option<String> {
    let has_exact = model.rules().has_first_integral() && !model.has_drift();
    why_too_large(model, order)
        .map(|why| if has_exact { format!("{why}; Options::all_orders gives the nonlinear solution") } else { why })
}

fn why_too_large(model: &Model, order: usize) -> Option<String> {
    let strength = model.strength();
    if model.is_strong() {
        return Some("the resonance is strong: the right side reaches zero, and the series does not apply".into());
    }
    if strength > 0.3 {
        let why = format!("the amplitudes add up to {strength:.3} of the constant term, too large to trust the series");
        return Some(why);
    }
    // The other modes move the phase of mode n by n times their size, and the series expands in that too.
    let size = |mode: &Mode| (mode.amplitude / model.constant()).abs() / f64::from(mode.n);
    let wobble: f64 = model.modes().iter().map(size).sum();
    let neglected = |mode: &Mode| (1..=order).fold(1.0, |term, k| term * f64::from(mode.n) * wobble / k as f64);
    let is_spoiled = |modes: &[Mode]| {
        let whole: f64 = modes.iter().map(size).sum();
        let is_too_high =
            |mode: &&Mode| f64::from(mode.n) * wobble > 1.0 && size(mode) * neglected(mode) > 0.01 * whole;
        modes.iter().find(is_too_high).map(|mode| mode.n)
    };
    let spoiled = model.numbers.unknowns.iter().find_map(|own| is_spoiled(&own.modes));
    let too_high =
        spoiled.map(|n| format!("the amplitudes are too large for a mode as high as {n} to trust the series"));
    too_high.or((drift_reach(model) < 2.0).then(|| "the drift is too large to trust the series".to_owned()))
}

pub fn of_separatrix(slowest: f64) -> Option<String> {
    let lost = (f64::EPSILON / slowest).min(1.0);
    (lost > 2e-12).then(|| {
        format!("the solution passes near a separatrix, where rounding the inputs may move it by {lost:.0e} or so")
    })
}

/// The standard time at which the first order has moved the highest mode by half a radian.
fn drift_reach(model: &Model) -> f64 {
    let Some((standard, _)) = model.numbers.standard().ok().filter(|_| model.has_drift()) else { return f64::INFINITY };
    let start = |at: usize| match (&standard.start, standard.placed().nth(at)) {
        (Start::At(_, state) | Start::Papers(state), Some((column, _))) => state[column].abs(),
        _ => 0.0,
    };
    let drifted = |t: f64| {
        let factor = |own: &Factor| {
            if let Factor::Quantity(at) = *own { start(at) + standard.unknowns[at].constant.abs() * t } else { t }
        };
        let drift = standard.unknowns[0].drift.iter().map(|term| {
            term.mode.amplitude.abs()
                * term.factors.iter().map(factor).product::<f64>()
                * if term.mode.n == 0 { t * t / 6.0 } else { 1.0 / t }
        });
        drift.sum::<f64>()
    };
    // The modes' own kick moves the phase too, but the resonance itself lasts until 2 whatever that is.
    let kicked = |t: f64| if t > 2.0 { 0.9 * model.strength() * t } else { 0.0 };
    let mut times = (0..700).map(|step| 1.02f64.powi(step));
    times.find(|&t| reference::highest(model) * (drifted(t) + kicked(t)) > 0.5).unwrap_or(f64::INFINITY)
}

pub fn of_range(model: &Model, options: &Options, from: f64, to: f64) -> Option<String> {
    let rate = model.constant().abs().sqrt();
    let lowest = f64::from(model.modes().iter().map(|mode| mode.n).min().unwrap_or(1));
    let (nearest, farthest) = (rate * from.abs().min(to.abs()), rate * from.abs().max(to.abs()));
    let leaves = match options.region {
        Region::Inner => model.strength() * farthest > 1.0,
        Region::Outer => from * to <= 0.0 || lowest.sqrt() * nearest < 2.5,
        Region::Auto => false,
    };
    if leaves && model.rules().has_regions {
        let why = "some x lie outside the region that was asked for, where its solution is far off; use Region::Auto";
        return Some(why.into());
    }
    let reach = drift_reach(model);
    (farthest > reach).then(|| {
        let reach: f64 = format!("{:.1e}", reach / rate).parse().unwrap_or(0.0);
        format!("with drift the series holds only for |x| below about {reach:?}, and some x lie beyond")
    })
}

pub fn range(model: &Model, options: &Options) -> (f64, f64) {
    let rate = model.constant().abs().sqrt();
    let (from, to) = match (model.rules().has_regions, options.region) {
        (true, Region::Inner) => (-4.0, 4.0),
        (true, Region::Outer) => (4.0, 12.0),
        _ => (-drift_reach(model).min(10.0), drift_reach(model).min(10.0)),
    };
    // Left unforced, a start turns when its slope is used up.
    let centre =
        if let Start::At(time, state) = &model.numbers.start { time - state[1] / model.constant() } else { 0.0 };
    (centre + from / rate, centre + to / rate)
}
