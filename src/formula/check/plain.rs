//! Symbols in place of coefficients whose powers the normal form might not recognise, such as a cube root.

use dashu_ratio::RBig;

use crate::algebra::number::to_i32;
use crate::expr::normal::TURN;
use crate::system::{Forcing, Start, System};
use crate::{Constant, Expr};

fn is_product(expr: &Expr) -> bool {
    let is_plain =
        |factor: &Expr| factor.split_power().0.symbol_name().is_some() && factor.split_power().1.denominator().is_one();
    expr.split_coefficient().1.iter().all(is_plain)
}

fn is_plain_angle(angle: &Expr) -> bool {
    angle.terms().iter().all(|term| {
        let (multiple, parts) = match term.split_coefficient() {
            (multiple, [pi]) if pi.is(Constant::Pi) => (multiple, 12),
            (multiple, rest) if rest.len() <= 1 && rest.iter().all(|own| own.symbol_name().is_some()) => {
                (multiple, TURN)
            }
            _ => return false,
        };
        to_i32(&(multiple * RBig::from(parts))).is_some_and(|steps| steps.abs() < 10_000)
    })
}

/// `None` if the system is plain as it stands.
pub fn with_plain_coefficients(system: &System) -> Option<System> {
    let (fresh, mut plain, mut added) = (system.fresh(), system.clone(), Vec::new());
    let mut stand_in = |part: &mut Expr, is_plain: bool| {
        if !is_plain {
            *part = Expr::symbol(&format!("{}_{}", fresh.name("alpha"), added.len()));
            added.push(part.clone());
        }
    };
    let is_small = |factor: &Expr| {
        system.small.iter().flat_map(|own| &own.names).any(|name| factor.split_power().0.is_symbol(name))
    };
    let (sign, size) = system.scale();
    let has_plain_root = size.sqrt().factors().iter().filter_map(Expr::as_root).all(|root| root < 10_000u32.into());
    let is_plain_constant = is_product(&size)
        && has_plain_root
        && size.split_coefficient().1.len() <= 1
        && size.free_symbols().iter().all(|own| size.factors().contains(own));
    if !is_plain_constant {
        plain.unknowns[0].constant = sign.into();
    }
    for (at, own) in plain.unknowns.iter_mut().enumerate() {
        let is_plain = at == 0 || is_product(&own.constant);
        stand_in(&mut own.constant, is_plain);
        for term in own.drift.iter_mut().filter(|term| term.mode.is_none()) {
            let is_plain = is_product(&term.coefficient);
            stand_in(&mut term.coefficient, is_plain);
        }
        for Forcing { amplitude, phase, .. } in
            own.modes.iter_mut().chain(own.drift.iter_mut().filter_map(|term| term.mode.as_mut()))
        {
            // An amplitude keeps its small symbols, which give its order.
            let (small, mut rest) = amplitude.split_factors(is_small);
            if !is_product(&rest) {
                stand_in(&mut rest, false);
                *amplitude = small * rest;
            }
            let is_plain = is_plain_angle(phase);
            stand_in(phase, is_plain);
        }
    }
    if let (Start::At(_, state), true) = (&mut plain.start, system.has_drift()) {
        for value in state {
            let is_plain = is_product(value) && is_plain_angle(value);
            stand_in(value, is_plain);
        }
    }
    plain.parameters.extend_from_slice(&added);
    (!added.is_empty() || !is_plain_constant).then_some(plain)
}
