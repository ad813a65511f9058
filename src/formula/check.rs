//! Checks the printed formulas themselves, so that a slip in any stage before them would show.

use dashu_ratio::RBig;

use super::Setting;
use crate::algebra::number::to_i32;
use crate::expr::normal::TURN;
use crate::solve::Derivation;
use crate::solve::check::Explicit;
use crate::system::Forcing;
use crate::system::System;
use crate::{Constant, Equation, Error, ErrorKind, Expr, Node, Options, Region, Result};

pub fn check(typed: &System, order: usize) -> Result<()> {
    if !typed.is_explicit() {
        return Err(Error::new(
            ErrorKind::Unsupported,
            "the exact check needs explicit mode numbers",
            "list the modes",
        ));
    }
    let system = with_plain_coefficients(typed);
    let options = Options::order(order).max_terms(crate::limits::TERMS / 100);
    let options = if typed.equation == Equation::Phase { options } else { options.region(Region::Inner) };
    options.check(typed.equation)?;
    let too_large = |error: Error| match error.kind() {
        ErrorKind::Limit => crate::limits::exceeded("this is over the limit of the exact check", "check a lower order"),
        _ => error,
    };
    let (document, setting) = (
        super::document(&system, &options, &Derivation::new(typed.equation, order)).map_err(too_large)?,
        Setting::new(&system, &options),
    );
    let get = |stem: &str, k: usize| if k == 0 { Ok(0.into()) } else { document.get(&setting.name(stem, k)) };
    let terms = |stem: &str| (1..=order).map(|k| Ok(setting.weighted(k, get(stem, k)?))).collect::<Result<Vec<_>>>();
    let mut explicit = Explicit::new(typed.equation, &typed.time, &setting.standard)?;
    if typed.equation == Equation::Frequency {
        return explicit.check_frequency(&terms("varpi")?);
    }
    let (x, y) = (setting.fresh.name("X"), setting.time.clone() / Expr::pi().sqrt());
    let rho: Vec<Expr> = terms("rho")?.iter().map(|term| term.substitute(&x, &y)).collect();
    let sigma = (1..=order).map(|k| Ok(get("sigma", k)? - get("sigma", k - 1)?));
    explicit.check_phase(&rho, &sigma.collect::<Result<Vec<_>>>()?)
}

/// The standard equation, with a new symbol for each amplitude or phase whose powers the normal form might not
/// recognise, such as a cube root.
fn with_plain_coefficients(typed: &System) -> System {
    let is_symbols = |factors: &[Expr]| factors.iter().all(|factor| matches!(factor.node(), Node::Symbol(..)));
    let is_plain_angle = |term: &Expr| {
        let (multiple, rest) = term.split_coefficient();
        let parts = if matches!(rest, [pi] if pi.is(Constant::Pi)) {
            12
        } else if is_symbols(rest) && rest.len() <= 1 {
            TURN
        } else {
            return false;
        };
        to_i32(&(multiple * RBig::from(parts))).is_some_and(|steps| steps.abs() < 10_000)
    };
    let (fresh, mut system) = (typed.fresh(), System { constant: 1.into(), ..typed.clone() });
    let mut stand_in = |stem: &str, at: usize| {
        system.parameters.push(Expr::symbol(&format!("{}_{at}", fresh.name(stem))));
        system.parameters[system.parameters.len() - 1].clone()
    };
    let modes = typed.standard_modes().into_iter().enumerate().map(|(at, mode)| Forcing {
        amplitude: if is_symbols(mode.amplitude.split_coefficient().1) {
            mode.amplitude.clone()
        } else {
            stand_in("alpha", at)
        },
        phase: if mode.phase.terms().iter().all(is_plain_angle) { mode.phase.clone() } else { stand_in("beta", at) },
        ..mode
    });
    system.modes = modes.collect();
    system
}
