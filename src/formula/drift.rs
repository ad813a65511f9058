//! The formulas of a system that drifts.

use std::time::Duration;

use indexmap::IndexMap;
use itertools::Itertools;

use super::{Setting, constants, phase};
use crate::algebra::number::{ratio, to_i32};
use crate::algebra::{Poly, Var};
use crate::expr::normal::Normal;
use crate::kernel::common::Error::DriftStart;
use crate::solve::Derivation;
use crate::solve::drift::{self, DriftTerm, Shape, harmonic_of};
use crate::system::{Forcing, Start, System};
use crate::{Binder, Document, Error, Expr, Function, Result};

/// What the generators of the drift ring stand for.
struct Meanings {
    shape: Shape,
    modes: Vec<Forcing>,
    /// Each unknown's value at the start.
    starts: Vec<Expr>,
}

impl Meanings {
    fn new(setting: &Setting, origin: &Expr, state: &[Expr]) -> Self {
        let (system, mut modes, mut terms) = (setting.system, Vec::new(), Vec::new());
        for (unknown, mode, factors) in system.standard_terms(origin) {
            terms.push(DriftTerm { unknown, factors, n: mode.number.as_number().and_then(to_i32).unwrap_or(0) as u32 });
            modes.push(mode);
        }
        let starts = system.first_columns().filter_map(|column| state.get(column).cloned()).collect();
        Self { shape: Shape { primes: system.unknowns.iter().map(|own| own.primes).collect(), terms }, modes, starts }
    }

    /// The polynomial's real part, in the time `at`.
    fn real(&self, setting: &Setting, poly: &Poly, at: &str) -> Result<Expr> {
        let (mut normal, x) = (Normal::new(at, 1), Expr::symbol(at));
        let phases = self.modes.iter().map(|mode| normal.angle(&mode.phase)).collect::<Result<Vec<_>>>()?;
        // Gₖ is √(π/k) (C + i S), and here C and S take the places of Gₖ and of G₋ₖ.
        let poly = poly.substitute(|var, count| match (var, harmonic_of(var)) {
            (Var::Angle(t), _) => Some(normal.turn(&phases[t as usize].scaled(-count))),
            (_, Some(k)) => {
                let [c, s] = [0, 1].map(|part| Poly::var(Var::Moment(2 * k.unsigned_abs() + part)));
                let size = Poly::root(k.unsigned_abs()).scaled(ratio(1, k.abs())) * Poly::var(Var::RootPi);
                Some((size * (c + s * Poly::var(Var::I).scaled(k.signum()))).pow(count as u32))
            }
            _ => None,
        });
        let name = |var: Var| match (var, harmonic_of(var)) {
            (Var::Constant(t), _) => self
                .modes
                .get(t as usize)
                .map_or_else(|| self.starts[t as usize - self.modes.len()].clone(), |mode| mode.amplitude.clone()),
            (Var::Named(m), _) => setting.call("I", m + 1, x.clone()),
            (_, Some(k)) => if k > 0 { Function::FresnelC } else { Function::FresnelS }
                .of((Expr::from(k.abs()) / Expr::pi()).sqrt() * &x),
            _ => x.pow(2) / 2,
        };
        Ok(normal.real_with(&poly, &name))
    }
}

/// What drift adds to the jump of each column at each order, where it adds anything.
pub fn jumps(setting: &Setting, derivation: &Derivation) -> Result<Vec<(usize, usize, Expr)>> {
    if matches!(setting.system.start, Start::At(..)) {
        let cause = "with drift there is no first integral to give a start's incoming phase";
        return Err(Error::unsupported(cause, "leave out the start, and use Problem::incoming"));
    }
    let (terms, mut all) = (Meanings::new(setting, &setting.incoming.clone().unwrap_or(0.into()), &[]), Vec::new());
    let units = setting.system.unknowns.iter().enumerate().flat_map(|(at, own)| {
        (0..own.primes as i32)
            .map(move |primes| setting.rate.pow(primes) * if at == 0 { setting.scale.clone() } else { 1.into() })
    });
    for ((column, orders), unit) in derivation.drift_jumps(&terms.shape)?.iter().enumerate().zip(units) {
        for (k, poly) in (1..).zip(orders).filter(|(_, poly)| !poly.is_zero()) {
            let real = terms.real(setting, poly, &setting.system.time)?.distribute(&unit);
            all.push((column, k, by_wave(&constants::by_angle(&real), &terms)));
        }
    }
    Ok(all)
}

/// Writes each wave once, after the sum of the coefficients that share it.
fn by_wave(jump: &Expr, terms: &Meanings) -> Expr {
    let is_wave = |part: &Expr| matches!(part.node(), crate::Node::Function(Function::Cos | Function::Sin, _));
    let is_coefficient = |factor: &Expr| terms.modes.iter().any(|mode| mode.amplitude.factors().contains(factor));
    let mut groups: IndexMap<Expr, Vec<Expr>> = IndexMap::new();
    for term in jump.terms() {
        let (wave, rest) = term.split_factors(|factor| factor.any(&is_wave) && !is_coefficient(factor));
        groups.entry(wave).or_default().push(rest);
    }
    let group = |(wave, own): (Expr, Vec<Expr>)| {
        let is_shared =
            |factor: &Expr| factor.as_number().is_none() && own.iter().all(|term| term.factors().contains(factor));
        let shared = Expr::product(own[0].factors().iter().filter(|factor| is_shared(factor)).cloned());
        let rest = Expr::sum(own.iter().map(|term| term / &shared));
        shared * rest.factored() * wave
    };
    Expr::sum(groups.into_iter().map(group))
}

/// The start's state, which must be at the turning point and at time 0.
pub fn state(system: &System) -> Result<Vec<Expr>> {
    match &system.start {
        Start::Unwritten => Ok(vec![0.into(); system.columns().len()]),
        Start::At(time, state) if time.is_zero() && state[1].is_zero() => Ok(state.clone()),
        _ => Err(DriftStart.into()),
    }
}

/// An unknown's term of one order.
pub fn term(setting: &Setting, unknown: usize, k: usize, at: Expr) -> Expr {
    setting.call("u", format!("{}_{k}", setting.system.unknowns[unknown].name), at)
}

pub fn define(setting: &Setting, document: &mut Document) -> Result<()> {
    let (system, order, x, state) = (setting.system, setting.options.order, &setting.time, state(setting.system)?);
    let terms = Meanings::new(setting, &state[0], &state);
    let solution =
        drift::solution(&terms.shape, &terms.starts.iter().positions(|start| !start.is_zero()).collect_vec(), order)?;
    document.times = solution.times.iter().copied().chain(std::iter::repeat(Duration::ZERO)).take(order).collect();
    let varies = |factor: &Expr, at: &str| {
        factor.depends_on(at) || factor.any(&|part| matches!(part.node(), crate::Node::Call(..)))
    };
    let written = |poly: &Poly, at: &str| {
        Ok::<_, Error>(constants::grouped_by(&terms.real(setting, poly, at)?, |factor| !varies(factor, at)))
    };
    let t = setting.fresh.variable("t");
    for (m, named) in (1..).zip(&solution.named) {
        let right = Expr::bound(Binder::Integral(0.into(), x.clone()), &t, written(&named.integrand, &t)?);
        document.define(&setting.call("I", m, x.clone()), right);
    }
    for ((unknown, own), column) in system.unknowns.iter().enumerate().zip(system.first_columns()) {
        for (k, poly) in (1..).zip(&solution.terms[unknown]) {
            document.define_order(k, &term(setting, unknown, k, x.clone()), written(poly, &system.time)?);
        }
        let line = (0..own.primes).map(|primes| &state[column + primes] * x.pow(primes as i32));
        let unforced = Expr::sum(line) + &own.constant * x.pow(own.primes as i32) / own.primes as i32;
        let change = Expr::sum((1..=order).map(|k| term(setting, unknown, k, setting.scaled_time())));
        document.define(
            &setting.solution(&own.name, order),
            unforced + if unknown == 0 { change.distribute(&setting.scale) } else { change },
        );
    }
    document.note("The series holds near the resonance only, because powers of {} grow.", [x.clone()]);
    if !solution.named.is_empty() {
        document.note("The integrals {} have no closed form.", [setting.symbol("I", "m")]);
    }
    phase::note_fresnel(document);
    Ok(())
}
