//! The jumps: the outgoing unforced solution less the incoming one.

use super::{Setting, compact, drift, paper};
use crate::algebra::Var;
use crate::document::Parts;
use crate::solve::{self, Derivation};
use crate::{Binder, Constant, Document, Expr, Result};

/// The jump of a column of the state, or the part of it that is of one order and without drift.
pub fn symbol(setting: &Setting, column: usize, order: Option<usize>) -> Expr {
    let name = &setting.system.columns()[column];
    Expr::symbol(&setting.unique("delta", order.map_or(name.clone(), |k| format!("{name}_{k}"))))
}

/// A jump's name for `Document::alias`.
fn alias(setting: &Setting, column: usize, subscript: &str) -> String {
    let mut names = setting.system.unknowns.iter().flat_map(|own| (0..own.primes).map(move |primes| (own, primes)));
    names.nth(column).map(|(own, primes)| format!("Δ{}{subscript}{}", own.name, "'".repeat(primes))).unwrap_or_default()
}

pub fn define(setting: &Setting, derivation: &Derivation, document: &mut Document) -> Result<()> {
    let (system, order) = (setting.system, setting.options.order);
    let mut totals = vec![Vec::new(); system.columns().len()];
    let mut add = |document: &mut Document, (column, k): (usize, usize), left: Expr, label: &str, right: Parts| {
        document.alias(&left, alias(setting, column, &format!("{label}_{k}")));
        document.define_order(k, &left, right);
        totals[column].push(left);
    };
    for (unknown, column) in system.first_columns().enumerate().filter(|_| !setting.options.is_all) {
        let column = column + system.unknowns[unknown].primes - 1;
        let unit = Expr::pi().sqrt() * 2 * if unknown == 0 { &setting.scale * &setting.rate } else { 1.into() };
        for (k, parts) in
            (1..).zip(setting.at_origin(unknown, if unknown == 0 { solve::shift } else { solve::half_jump }))
        {
            let (unit, is_compact) = (unit.clone(), setting.is_compact());
            let right = parts.map(move |part| if is_compact { part.distribute(&unit) } else { scaled(&unit, &part) });
            add(document, (column, k), symbol(setting, column, Some(k)), "", right);
        }
    }
    if system.has_drift() {
        for (column, k, right) in drift::jumps(setting, derivation)? {
            let left = Expr::symbol(&setting.unique("drift", format!("{}_{k}", system.columns()[column])));
            add(document, (column, k), left, "_drift", right.into());
        }
    }
    let all_orders = setting.options.is_all.then(|| to_all_orders(&setting.ungraded(), document));
    for (unknown, column) in system.first_columns().enumerate() {
        let last = column + system.unknowns[unknown].primes - 1;
        let mut define = |column: usize, right: Expr| {
            document.alias(&symbol(setting, column, None), alias(setting, column, ""));
            document.define(&symbol(setting, column, None), right + Expr::sum(totals[column].clone()));
        };
        define(last, all_orders.as_ref().map_or(0.into(), |all| all[unknown].clone()));
        if last > column {
            // The crossing is one kick at the turning point, which the unforced solution would have reached later.
            let pairs = itertools::iproduct!(1..order, 1..order)
                .filter(|(a, b)| a + b <= order)
                .map(|(a, b)| (Some(a), Some(b)));
            let pairs = pairs.chain(all_orders.is_some().then_some((None, None)));
            let products = pairs
                .map(|(a, b)| if last == 1 { (a.min(b), a.max(b)) } else { (a, b) })
                .map(|(a, b)| symbol(setting, last, a) * symbol(setting, 1, b));
            define(column, Expr::sum(products) / (&system.resonant().constant * 2));
        }
    }
    let words = "A jump is the outgoing unforced solution less the incoming one, \
        both taken when the incoming one reaches resonance";
    let with = if setting.incoming.is_some() { ", with the phase {}" } else { "" };
    document.note(&format!("{words}{with}."), setting.incoming.clone());
    if all_orders.is_none() {
        let without = if system.has_drift() { " The parts that hold drift are defined apart." } else { "" };
        document.note(&format!("A jump with a number is its part of that order alone.{without}"), []);
    }
    Ok(())
}

/// One term takes the unit into its own coefficient.
fn scaled(unit: &Expr, part: &Expr) -> Expr {
    if part.terms().len() > 1 { paper::times(unit, part) } else { unit * part }
}

/// Σⱼ 2 Re[(1 + i) Bⱼ] √(π/j), where Bⱼ is the mean of h exp(−i j (w + g)).
fn to_all_orders(setting: &Setting, document: &mut Document) -> Vec<Expr> {
    let (index, w) = (setting.fresh.variable("j"), setting.fresh.variable("w"));
    let (j, at) = (Expr::symbol(&index), Expr::symbol(&w));
    let angle = &j * (&at + compact::define_function(setting, 0, Var::Jet(0), document));
    let jump = |unknown: usize| {
        let h = setting.weighted(1, setting.jet(unknown, if unknown == 0 { Var::Jet(1) } else { Var::Drive(1) }, &at));
        let mean = Expr::bound(Binder::Integral(0.into(), Expr::pi() * 2), &w, h * (angle.cos() + angle.sin()));
        let sum =
            Expr::bound(Binder::Sum(1.into(), Constant::Infinity.into()), &index, mean / (Expr::pi() * &j).sqrt());
        if unknown == 0 { &setting.scale * &setting.rate * sum } else { sum }
    };
    document.note(
        "These sums hold to all orders while the right side of the resonant phase's equation never reaches zero.",
        [],
    );
    (0..setting.system.unknowns.len()).map(jump).collect()
}

/// The incoming phase that the start gives, from the first integral.
pub fn define_incoming(setting: &Setting, document: &mut Document) {
    let (system, Some(left)) = (setting.system, &setting.incoming) else { return };
    let right: Parts = match &system.start {
        crate::system::Start::Incoming(phase) if phase != left => phase.clone().into(),
        crate::system::Start::At(_, state) => {
            let integral = |mode: &crate::system::Forcing| {
                &mode.amplitude / &mode.number * (&mode.number * &state[0] - mode.cosine_phase()).sin()
            };
            let (g, constant) =
                (system.sum_over_modes(0, system.resonant().modes.iter().map(integral)), &system.resonant().constant);
            (&state[0] - state[1].pow(2) / (constant * 2) + g / constant).into()
        }
        _ => return,
    };
    document.define(left, right);
}
