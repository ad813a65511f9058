//! Checks the printed formulas themselves, so that a slip in any stage before them would show.

mod all_orders;
mod outer;
mod plain;
mod start;
mod whole;

use std::collections::HashMap;

use super::{Setting, drift, jump};
use crate::algebra::integrator::Ring;
use crate::algebra::{Poly, Var};
use crate::expr::fresnel_ring::FresnelRing;
use crate::expr::normal::Normal;
use crate::solve::Derivation;
use crate::solve::check::{Explicit, ensure};
use crate::system::{Factor, Forcing, Only, Start, System};
use crate::{
    Binder, Constant, Document, Equation, Error, ErrorKind, Expr, Node, Options, Region, Result, Shift, limits,
};

/// What a check proved, and what is printed beside that and was not looked at.
///
/// ```
/// let problem: cornu::Problem = "phi'' = 1 + lambda*cos(phi)".parse()?;
/// let coverage = problem.solve(&cornu::Options::order(4))?.check()?;
/// assert!(coverage.omitted.is_empty() && coverage.to_string().contains("sigma_k"));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Coverage {
    /// What was proved.
    pub covered: Vec<String>,
    /// What was not.
    pub omitted: Vec<String>,
}

impl std::fmt::Display for Coverage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.covered.join("; "))?;
        if self.omitted.is_empty() { Ok(()) } else { write!(f, ". Not checked: {}", self.omitted.join("; ")) }
    }
}

fn derive(system: &System, options: &Options) -> Result<Document> {
    super::document(system, options, &Derivation::new(system.equation, options.order, system.unknowns.len()))
}

pub fn check(system: &System, options: &Options) -> Result<Coverage> {
    let refuse = |cause: &str, mend: &str| Err(Error::new(ErrorKind::Unsupported, cause, mend));
    if !system.is_explicit() {
        return refuse("the exact check needs explicit mode numbers", "list the modes");
    }
    if options.is_all {
        let mut coverage = check(system, &Options::order(all_orders::ORDER).only_jump())?;
        let subject = plain::with_plain_coefficients(system).unwrap_or_else(|| system.clone());
        coverage.covered[0].insert_str(0, &format!("through order {}, ", all_orders::ORDER));
        all_orders::check(&Setting::new(&subject, options), &derive(&subject, options)?, &mut coverage)?;
        return Ok(coverage);
    }
    if options.only == Only::Sigma && options.shift == Some(Shift::Exact) {
        return refuse(
            "a sum to all orders cannot be checked order by order",
            "use a finite order, or compare the numbers by verifying",
        );
    }
    // The second route is in explicit harmonics and derives the whole solution, whatever is printed.
    let mut heavy = Options::order(options.order).max_terms(limits::TERMS / 100);
    heavy.region = if system.equation == Equation::Frequency { Region::Inner } else { Region::Auto };
    if options.region != Region::Outer
        && heavy.check(system.equation).and_then(|()| super::estimate::check(system, &heavy)).is_err()
    {
        return Err(limits::exceeded("this is over the limit of the exact check", "check a lower order"));
    }
    let (stand_in, mut coverage) = (plain::with_plain_coefficients(system), Coverage::default());
    let subject = stand_in.as_ref().unwrap_or(system);
    let (document, setting) = (derive(subject, options)?, Setting::new(subject, options));
    let mut printed = Printed::new(&setting, &document);
    match system.equation {
        Equation::Phase if system.has_drift() && options.only != Only::Jump => printed.drift(&mut coverage)?,
        Equation::Phase => printed.phase(&mut coverage)?,
        Equation::Frequency => {
            if options.region != Region::Outer {
                printed.inner(&mut coverage)?;
            }
            if options.region != Region::Inner {
                outer::check(&setting, &document, &mut coverage)?;
            }
        }
    }
    if system.equation == Equation::Phase && !system.has_drift() {
        start::check(&setting, &document, &mut coverage)?;
    }
    if stand_in.is_some() {
        coverage.covered.push("these with a symbol for each coefficient that is more than a product of symbols".into());
    }
    if options.only == Only::Everything {
        let document = if stand_in.is_some() { derive(system, options)? } else { document.clone() };
        whole::check(&Setting::new(system, options), &document, &mut coverage)?;
    }
    Ok(coverage)
}

/// Reads a document's formulas into explicit harmonics.
struct Printed<'a> {
    setting: &'a Setting<'a>,
    document: Document,
    /// The compact form's derivatives and tails, worked out.
    worked: HashMap<Expr, Expr>,
}

impl<'a> Printed<'a> {
    fn new(setting: &'a Setting<'a>, document: &Document) -> Self {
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
        self.series(|k| setting.weighted(k, Expr::call(&setting.name(stem, format!("{label}{k}")), [y.clone()])))
    }

    fn explicit(&self) -> Result<Explicit> {
        let (setting, system) = (self.setting, self.setting.system);
        let mut explicit = Explicit::new(system.equation, &system.time, setting.incoming.is_none())?;
        for unknown in 0..system.unknowns.len() {
            let shifted = |mode: Forcing| Forcing {
                phase: setting.origin().iter().fold(mode.phase.clone(), |phase, origin| phase - &mode.number * origin),
                ..mode
            };
            explicit.push(system.standard_modes(unknown).into_iter().map(|mode| (shifted(mode), Vec::new())))?;
        }
        Ok(explicit)
    }

    fn phase(&mut self, coverage: &mut Coverage) -> Result<()> {
        let (setting, system, only) = (self.setting, self.setting.system, self.setting.options.only);
        let mut explicit = self.explicit()?;
        let derived = explicit.derive(setting.options.order)?;
        let mut shift = Vec::new();
        for k in 1..=derived[0].len() {
            shift.push(-explicit.shifted(&explicit.derivatives(&derived[0][..k], 1), &shift, true).swap_remove(k - 1));
        }
        explicit.check_turning_point(&derived[0], &shift)?;

        if only != Only::Jump && setting.options.shift != Some(Shift::Exact) {
            let sigma = |k: usize| if k == 0 { 0.into() } else { Expr::symbol(&setting.name("sigma", k)) };
            let printed = explicit.polys(&self.series(|k| (sigma(k) - sigma(k - 1)) * Expr::pi().sqrt())?)?;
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
            explicit
                .check_residual(unknown, &printed, if unknown == 0 { 2 } else { 1 }, &derived[0], |_| Vec::new())?;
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
            explicit.compare(
                &explicit.shifted(&printed, &slopes, false),
                &negated,
                "F does not give y back from the slope",
            )?;
            coverage.covered.push("each F_k, by inverting the slope".into());
        }
        if only == Only::Jump || (only == Only::Everything && !system.is_papers()) {
            self.jumps(&mut explicit, &derived, &shift)?;
            coverage.covered.push(format!(
                "the jumps{}, against those read off a second derivation",
                if system.has_drift() { " without drift" } else { "" }
            ));
            coverage.omitted.extend(system.has_drift().then(|| "what drift adds to the jumps".to_owned()));
        }
        Ok(())
    }

    /// A quantity has half its jump behind it at the turning point, and the line that leaves it gives the rest.
    fn jumps(&mut self, explicit: &mut Explicit, derived: &[Vec<Poly>], shift: &[Poly]) -> Result<()> {
        let (setting, order) = (self.setting, shift.len());
        self.document.definitions.retain(|own| !own.name().starts_with("drift"));
        let drift: Vec<Expr> = self
            .document
            .definitions
            .iter()
            .flat_map(|own| own.right().free_symbols())
            .filter(|own| own.key().starts_with("drift") && !setting.system.parameters.contains(own))
            .collect();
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

    fn inner(&mut self, coverage: &mut Coverage) -> Result<()> {
        let (setting, mut explicit) = (self.setting, self.explicit()?);
        let printed = explicit.polys(
            &self.series(|k| setting.weighted(k, Expr::call(&setting.name("varpi", k), [setting.time.clone()])))?,
        )?;
        ensure(
            printed.iter().all(|term| explicit.ring.at_zero(term).is_zero()),
            "the inner solution does not start at 0",
        )?;
        explicit.check_residual(0, &printed, 1, &printed, |_| Vec::new())?;
        coverage.covered.push("each varpi_k, by its residual and its start".into());
        Ok(())
    }

    fn drift(&mut self, coverage: &mut Coverage) -> Result<()> {
        let (setting, system, state) = (self.setting, self.setting.system, drift::state(self.setting.system)?);
        let (mut explicit, terms) =
            (Explicit::new(system.equation, &system.time, false)?, system.standard_terms(&state[0]));
        let mut orders = Vec::new();
        for (unknown, column) in system.first_columns().enumerate() {
            let own = terms.iter().filter(|term| term.0 == unknown).map(|term| (term.1.clone(), term.2.clone()));
            let (constants, own): (Vec<_>, Vec<_>) = own.partition(|(mode, factors)| mode.grade + factors.len() == 0);
            explicit.push(own)?;
            let zeroth = &state[column] + Expr::sum(constants.iter().map(|own| &own.0.amplitude * &setting.time));
            orders.push(explicit.polys(
                &[vec![zeroth], self.series(|k| drift::term(setting, unknown, k, setting.time.clone()))?].concat(),
            )?);
        }
        let (time, slopes) = (Poly::var(Var::Time), explicit.derivatives(&orders[0][1..], 1));
        let factor = |factor: Factor| match factor {
            Factor::Time => [vec![time.clone()], vec![Poly::zero(); slopes.len()]].concat(),
            Factor::Slope => [vec![time.clone()], slopes.clone()].concat(),
            Factor::Quantity(unknown) => orders[unknown].clone(),
        };
        for (unknown, own) in system.unknowns.iter().enumerate() {
            explicit.check_residual(unknown, &orders[unknown][1..], own.primes, &orders[0][1..], factor)?;
            let starts = (0..own.primes).flat_map(|times| explicit.derivatives(&orders[unknown][1..], times));
            starts
                .into_iter()
                .try_for_each(|term| ensure(explicit.ring.at_zero(&term).is_zero(), "a term does not start at 0"))?;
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the check still passes with the last `from` in one printed definition changed.
    fn passes(equation: &str, options: &Options, name: &str, from: &str, to: &str) -> bool {
        let system = crate::system::read(equation, &[], 0).unwrap();
        let (setting, mut document) = (Setting::new(&system, options), derive(&system, options).unwrap());
        let definition = document.definitions.iter_mut().find(|own| own.name() == name).unwrap();
        let text = definition.right().to_string();
        let at = text.rfind(from).unwrap_or_else(|| panic!("{text}"));
        definition.right = format!("{}{to}{}", &text[..at], &text[at + from.len()..]).parse::<Expr>().unwrap().into();
        let (mut printed, coverage) = (Printed::new(&setting, &document), &mut Coverage::default());
        let terms = match system.equation {
            _ if options.is_all => return all_orders::check(&setting, &document, coverage).is_ok(),
            Equation::Phase if system.has_drift() => printed.drift(coverage),
            Equation::Phase => printed.phase(coverage).and_then(|()| start::check(&setting, &document, coverage)),
            Equation::Frequency => printed.inner(coverage).and_then(|()| outer::check(&setting, &document, coverage)),
        };
        terms.and_then(|()| whole::check(&setting, &document, coverage)).is_ok()
    }

    #[test]
    fn a_wrong_formula_fails() {
        let (phase, frequency) = ("phi'' = -4 + a*cos(phi)", "omega' = 4 + k*cos(x*omega)");
        let (system, drift) =
            ("phi'' = 1 + a*cos(phi); q'' = b*sin(phi); phi(1) = 1; phi'(1) = 2", "phi'' = 1 + b*x + a*cos(phi)");
        let (paper, compact) = (Options::order(3), Options::order(3).form(crate::Form::Compact));
        let all = Options::all_orders().only_jump();
        for (equation, options, name, from, to) in [
            (phase, &paper, "rho_1", "- sin", "+ sin"),
            (phase, &paper, "rho_2", "∓", "-"),
            (phase, &paper, "rho_3", "X", "X + 0*1) + (X"),
            (phase, &paper, "sigma_2", "sqrt(2)", "sqrt(3)"),
            (phase, &paper, "phi_3", "sigma_2", "sigma_1"),
            (phase, &paper, "phi_3", "2*x", "4*x"),
            (phase, &paper, "phi_3", "a^2", "a"),
            (phase, &compact, "rho_3", "T_2", "T_1"),
            (phase, &compact, "T_2", "2, g", "1, g"),
            (phase, &compact, "g_1", "cos", "sin"),
            (frequency, &paper, "varpi_3", "I_1(x)", "2*I_1(x)"),
            (frequency, &paper, "omega_inner", "varpi_3", "varpi_2"),
            (frequency, &paper, "d_2", "a_1", "a_2"),
            (frequency, &paper, "l", "a_1", "2*a_1"),
            (frequency, &paper, "omega_outer", "sin", "cos"),
            (system, &paper, "j_q_2", "C(", "S("),
            (system, &paper, "F_2", "C(", "S("),
            (system, &paper, "delta_dq_3", "cos", "sin"),
            (system, &paper, "delta_q", "delta_dq_2", "delta_dq_3"),
            (system, &paper, "phi_0", "a*sin", "2*a*sin"),
            (system, &paper, "x_star", "F_3", "F_2"),
            (system, &paper, "W_q", "sigma_3", "sigma_1"),
            (system, &paper, "V_q", "delta_dq/2", "delta_dq"),
            (system, &paper, "q_3", "V_q(1)", "V_q(0)"),
            (system, &paper, "dq_3", "W_q(1)", "2*W_q(1)"),
            (system, &all, "delta_dq", "+ sin", "- sin"),
            (system, &all, "delta_q", "delta_dphi", "delta_dq"),
            (drift, &paper, "u_phi_2", "C(", "S("),
            (drift, &paper, "phi_3", "u_phi_3", "u_phi_2"),
        ] {
            assert!(passes(equation, options, name, from, from), "{name}");
            assert!(!passes(equation, options, name, from, to), "{name}: {from}");
        }
    }
}
