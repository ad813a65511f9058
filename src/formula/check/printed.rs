//! Checks the single terms, the shifts and the jumps against a derivation in explicit harmonics.

use std::collections::HashMap;

use super::Coverage;
use crate::algebra::integrator::Ring;
use crate::algebra::{Poly, Var};
use crate::expr::fresnel_ring::FresnelRing;
use crate::expr::normal::Normal;
use crate::formula::{Setting, drift, jump};
use crate::solve::check::{Explicit, ensure};
use crate::system::{Factor, Forcing, Only, Start};
use crate::{Binder, Constant, Document, Expr, Node, Result, Shift};

/// Reads a document's formulas into explicit harmonics.
pub struct Printed<'a> {
    setting: &'a Setting<'a>,
    document: Document,
    /// The compact form's derivatives and tails, worked out.
    worked: HashMap<Expr, Expr>,
}

impl<'a> Printed<'a> {
    pub fn new(setting: &'a Setting<'a>, document: &Document) -> Self {
        let mut document = document.clone();
        document.definitions.retain(|own| Some(own.left()) != setting.incoming.as_ref());
        Self { setting, document, worked: HashMap::new() }
    }

    fn worked_out(&mut self, expr: &Expr) -> Result<Expr> {
        if !expr.any(&|part| matches!(part.node(), Node::Bound(..))) {
            return Ok(expr.clone());
        }
        if let Some(known) = self.worked.get(expr) {
            return Ok(known.clone());
        }
        let inner = expr.try_map_children(|child| self.worked_out(child))?;
        let worked = match inner.node() {
            Node::Bound(Binder::Derivative(point, times), variable, body) => {
                let mut ring = FresnelRing::new(variable);
                let poly = ring.poly(body)?;
                let derivative = (0..*times).fold(poly, |own, _| ring.derivative(&own));
                ring.normal.real(&derivative).substitute(variable, point)
            }
            Node::Bound(Binder::Integral(from, to), variable, body) if to.is(Constant::Infinity) => {
                let mut ring = FresnelRing::new(variable);
                let poly = ring.poly(body)?;
                let tail = -ring.integrate(&poly)?;
                ring.normal.real(&tail).substitute(variable, from)
            }
            // A sign may have come outside the binder.
            _ if inner != *expr
                && matches!(expr.node(), Node::Bound(..))
                && !matches!(inner.node(), Node::Bound(..)) =>
            {
                self.worked_out(&inner)?
            }
            _ => inner,
        };
        self.worked.insert(expr.clone(), worked.clone());
        Ok(worked)
    }

    /// Each order of a series, as a function of y.
    fn series(&mut self, name: impl Fn(usize) -> Expr) -> Result<Vec<Expr>> {
        (1..=self.setting.options.order)
            .map(|k| self.document.expand(&name(k)).and_then(|own| self.worked_out(&own)))
            .collect()
    }

    fn terms(&mut self, stem: &str, label: &str) -> Result<Vec<Expr>> {
        let (setting, y) = (self.setting, self.setting.in_variable(self.setting.time.clone()));
        self.series(|k| setting.weighted(k, setting.call(stem, format!("{label}{k}"), y.clone())))
    }

    fn explicit(&self) -> Result<Explicit> {
        let (setting, system) = (self.setting, self.setting.system);
        let mut explicit = Explicit::new(system.rules, &system.time, setting.incoming.is_none())?;
        for unknown in 0..system.unknowns.len() {
            let shifted = |mode: Forcing| Forcing {
                phase: setting.origin().iter().fold(mode.phase.clone(), |phase, origin| phase - &mode.number * origin),
                ..mode
            };
            explicit.push(system.standard_modes(unknown).into_iter().map(|mode| (shifted(mode), Vec::new())))?;
        }
        Ok(explicit)
    }

    pub fn phase(&mut self, coverage: &mut Coverage) -> Result<()> {
        let (setting, system, only) = (self.setting, self.setting.system, self.setting.options.only);
        let mut explicit = self.explicit()?;
        let derived = explicit.derive(setting.options.order)?;
        let mut shift = Vec::new();
        for k in 1..=derived[0].len() {
            shift.push(-explicit.shifted(&explicit.derivatives(&derived[0][..k], 1), &shift, true).swap_remove(k - 1));
        }
        explicit.check_turning_point(&derived[0], &shift)?;

        if only != Only::Jump && setting.options.shift != Some(Shift::Exact) {
            let printed =
                explicit.polys(&self.series(|k| (setting.sigma(k) - setting.sigma(k - 1)) * Expr::pi().sqrt())?)?;
            explicit.compare(&printed, &shift, "sigma misses the turning point")?;
            coverage.covered.push("each sigma_k, against the turning point of a second derivation".into());
        } else if only != Only::Jump {
            coverage.omitted.push("the all-orders sigma".into());
        }
        for (unknown, own) in system.unknowns.iter().enumerate().filter(|_| only == Only::Everything) {
            let printed =
                if unknown == 0 { self.terms("rho", "")? } else { self.terms("j", &format!("{}_", own.name))? };
            printed.iter().try_for_each(|term| check_even(term, &system.time))?;
            let printed = explicit.polys(&printed)?;
            let times = if unknown == 0 { 2 } else { 1 };
            explicit.check_residual(unknown, &printed, times, &derived[0], |_| Vec::new())?;
            explicit.compare(
                &printed,
                &derived[unknown],
                "a term differs from the derivation in explicit harmonics",
            )?;
            let name = if unknown == 0 { "rho_k".to_owned() } else { format!("j_{}_k", own.name) };
            coverage.covered.push(format!("each {name}, by its residual and a second derivation"));
        }
        if only == Only::Everything && matches!(&system.start, Start::At(_, state) if !state[1].is_zero()) {
            let (printed, slopes) = (explicit.polys(&self.terms("F", "")?)?, explicit.derivatives(&derived[0], 1));
            let negated: Vec<Poly> = slopes.iter().map(|own| own.scaled(-1)).collect();
            let inverted = explicit.shifted(&printed, &slopes, false);
            explicit.compare(&inverted, &negated, "F does not give y back from the slope")?;
            coverage.covered.push("each F_k, by inverting the slope".into());
        }
        if only == Only::Jump || (only == Only::Everything && !system.is_papers()) {
            self.jumps(&mut explicit, &derived, &shift)?;
            let without = if system.has_drift() { " without drift" } else { "" };
            coverage.covered.push(format!("the jumps{without}, against those read off a second derivation"));
            coverage.omitted.extend(system.has_drift().then(|| "what drift adds to the jumps".to_owned()));
        }
        Ok(())
    }

    /// A quantity has half its jump behind it at the turning point, and the line that leaves it gives the rest.
    fn jumps(&mut self, explicit: &mut Explicit, derived: &[Vec<Poly>], shift: &[Poly]) -> Result<()> {
        let (setting, order) = (self.setting, shift.len());
        self.document.definitions.retain(|own| !own.name().starts_with("drift"));
        let is_drift = |own: &Expr| own.key().starts_with("drift") && !setting.system.parameters.contains(own);
        let used = self.document.definitions.iter().flat_map(|own| own.right().free_symbols());
        let drift: Vec<Expr> = used.filter(is_drift).collect();
        let without_drift = |own: Expr| drift.iter().fold(own, |own, part| own.substitute(&part.key(), &0.into()));
        for (unknown, column) in setting.system.first_columns().enumerate() {
            let last = column + setting.system.unknowns[unknown].primes - 1;
            let half = if unknown == 0 {
                shift.to_vec()
            } else {
                explicit.shifted(&derived[unknown], shift, true).into_iter().map(|own| -own).collect()
            };
            let unit = if unknown == 0 { &setting.scale * &setting.rate } else { 1.into() };
            let printed = explicit.polys(&self.series(|k| jump::symbol(setting, last, Some(k)) / &unit / 2)?)?;
            explicit.compare(&printed, &half, "a jump differs from the one read off the solution")?;

            let products = itertools::iproduct!(0..order, 0..order)
                .filter(|(a, b)| a + b + 2 <= order)
                .map(|(a, b)| &half[a] * &shift[b]);
            let totals =
                [(last, &unit * 2, half.iter().sum::<Poly>()), (column, &unit * 2 / &setting.rate, products.sum())];
            for (column, unit, expected) in totals.into_iter().take(last - column + 1) {
                let total = without_drift(self.document.expand(&jump::symbol(setting, column, None))?);
                let printed = explicit.polys(&[self.worked_out(&total)? / unit])?;
                explicit.compare(&printed, &[expected], "a jump is not the sum of its orders")?;
            }
        }
        Ok(())
    }

    pub fn inner(&mut self, coverage: &mut Coverage) -> Result<()> {
        let (setting, mut explicit) = (self.setting, self.explicit()?);
        let printed =
            explicit.polys(&self.series(|k| setting.weighted(k, setting.call("varpi", k, setting.time.clone())))?)?;
        let starts_at_zero = printed.iter().all(|term| explicit.ring.at_zero(term).is_zero());
        ensure(starts_at_zero, "the inner solution does not start at 0")?;
        explicit.check_residual(0, &printed, 1, &printed, |_| Vec::new())?;
        coverage.covered.push("each varpi_k, by its residual and its start".into());
        Ok(())
    }

    pub fn drift(&mut self, coverage: &mut Coverage) -> Result<()> {
        let (setting, system, state) = (self.setting, self.setting.system, drift::state(self.setting.system)?);
        let (mut explicit, terms) =
            (Explicit::new(system.rules, &system.time, false)?, system.standard_terms(&state[0]));
        let mut orders = Vec::new();
        for (unknown, column) in system.first_columns().enumerate() {
            let own = terms.iter().filter(|term| term.0 == unknown).map(|term| (term.1.clone(), term.2.clone()));
            let (constants, own): (Vec<_>, Vec<_>) = own.partition(|(mode, factors)| mode.grade + factors.len() == 0);
            explicit.push(own)?;
            let zeroth = &state[column] + Expr::sum(constants.iter().map(|own| &own.0.amplitude * &setting.time));
            let higher = self.series(|k| drift::term(setting, unknown, k, setting.time.clone()))?;
            orders.push(explicit.polys(&[vec![zeroth], higher].concat())?);
        }
        let (time, slopes) = (Poly::var(Var::Time), explicit.derivatives(&orders[0][1..], 1));
        let factor = |factor: Factor| match factor {
            Factor::Time => [vec![time.clone()], vec![Poly::zero(); slopes.len()]].concat(),
            Factor::Slope => [vec![time.clone()], slopes.clone()].concat(),
            Factor::Quantity(unknown) => orders[unknown].clone(),
        };
        for (unknown, own) in system.unknowns.iter().enumerate() {
            explicit.check_residual(unknown, &orders[unknown][1..], own.primes, &orders[0][1..], factor)?;
            let mut state = (0..own.primes).flat_map(|times| explicit.derivatives(&orders[unknown][1..], times));
            ensure(state.all(|term| explicit.ring.at_zero(&term).is_zero()), "a term does not start at 0")?;
        }
        coverage.covered.push("each unknown's u_k, by its residual and its start".into());
        Ok(())
    }
}

/// With its lower signs, a term must be what it is with its upper ones at −x.
fn check_even(term: &Expr, time: &str) -> Result<()> {
    let sign = Expr::plus_minus();
    if !term.any(&|part| *part == sign) {
        return Ok(());
    }
    let (mut normal, mirrored) =
        (Normal::new(time, -1), term.replace(&sign, &1.into()).substitute(time, &-Expr::symbol(time)));
    ensure(normal.poly(term)? == normal.poly(&mirrored)?, "a term is not even")
}
