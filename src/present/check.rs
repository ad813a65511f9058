//! Checks the printed formulas themselves, so that a slip in any stage before them would show.

use dashu_ratio::RBig;

use super::Setting;
use crate::algebra::number::to_i32;
use crate::expr::normal::TURN;
use crate::problem::Forcing;
use crate::solve::check::Explicit;
use crate::{Constant, Equation, Error, ErrorKind, Expr, Node, Options, Problem, Region, Result};

impl Problem {
    /// Proves, in exact arithmetic, that the paper's form of the solution is right through this order.
    ///
    /// Put back into the equation, the formulas must leave no residual and meet the initial conditions. For the phase
    /// equation they must also equal a second derivation in explicit harmonics, which takes σ from the initial
    /// condition. For the frequency equation this covers the inner solution. It is much slower than deriving.
    ///
    /// # Errors
    /// [`ErrorKind::CheckFailed`] if anything differs; otherwise as for [`Problem::derive`], or if the modes are not
    /// explicit.
    pub fn check(&self, order: usize) -> Result<()> {
        if !self.is_explicit() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "the exact check needs explicit mode numbers",
                "list the modes",
            ));
        }
        let problem = self.with_plain_coefficients();
        let options = Options::order(order).max_terms(crate::limits::TERMS / 100);
        let options = if self.equation == Equation::Phase { options } else { options.region(Region::Inner) };
        let too_large = |error: Error| match error.kind() {
            ErrorKind::Limit => {
                crate::limits::exceeded("this is over the limit of the exact check", "check a lower order")
            }
            _ => error,
        };
        let (document, setting) = (problem.derive(&options).map_err(too_large)?, Setting::new(&problem, &options));
        let get = |stem: &str, k: usize| if k == 0 { Ok(0.into()) } else { document.get(&setting.name(stem, k)) };
        let terms =
            |stem: &str| (1..=order).map(|k| Ok(setting.weighted(k, get(stem, k)?))).collect::<Result<Vec<_>>>();
        let mut explicit = Explicit::new(self.equation, &self.time, &setting.standard)?;
        if self.equation == Equation::Frequency {
            return explicit.check_frequency(&terms("varpi")?);
        }
        let (x, y) = (setting.fresh.name("X"), setting.time.clone() / Expr::pi().sqrt());
        let rho: Vec<Expr> = terms("rho")?.iter().map(|term| term.substitute(&x, &y)).collect();
        let sigma = (1..=order).map(|k| Ok(get("sigma", k)? - get("sigma", k - 1)?));
        explicit.check_phase(&rho, &sigma.collect::<Result<Vec<_>>>()?)
    }

    /// The standard equation, with a new symbol for each amplitude or phase whose powers the normal form might not
    /// recognise, such as a cube root.
    fn with_plain_coefficients(&self) -> Problem {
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
        let (fresh, mut problem) = (self.fresh(), Problem { constant: 1.into(), ..self.clone() });
        let mut stand_in = |stem: &str, at: usize| {
            problem.parameters.push(Expr::symbol(&format!("{}_{at}", fresh.name(stem))));
            problem.parameters[problem.parameters.len() - 1].clone()
        };
        let modes = self.standard_modes().into_iter().enumerate().map(|(at, mode)| Forcing {
            amplitude: if is_symbols(mode.amplitude.split_coefficient().1) {
                mode.amplitude.clone()
            } else {
                stand_in("alpha", at)
            },
            phase: if mode.phase.terms().iter().all(is_plain_angle) {
                mode.phase.clone()
            } else {
                stand_in("beta", at)
            },
            ..mode
        });
        problem.modes = modes.collect();
        problem
    }
}
