//! What to derive.

use super::Rules;
use crate::{Error, Region, Result, Shift, limits};

/// How the terms are written.
///
/// ```
/// let problem: cornu::Problem = "phi'' = 1 + a*cos(phi)".parse()?;
/// let formulas = problem.derive(&cornu::Options::order(1).form(cornu::Form::Compact))?;
/// assert!(formulas.to_string().contains("rho_1(y) = -g_0 - y*T_1"));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Fresnel integrals, sines and cosines, as the paper prints them.
    #[default]
    Paper,
    /// In g and T, or f and F, with their definitions: the same for any modes.
    Compact,
}

/// Which formulas to derive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Only {
    Everything,
    Sigma,
    Jump,
}

/// The order and the other choices, for formulas, generated code and numbers alike.
///
/// ```
/// use cornu::{Form, Options};
///
/// let options = Options::order(6).form(Form::Compact);
/// # assert_ne!(options, Options::default());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) order: usize,
    pub(crate) form: Form,
    pub(crate) shift: Option<Shift>,
    pub(crate) region: Region,
    pub(crate) depth: Option<usize>,
    pub(crate) only: Only,
    /// The nonlinear solution itself, whatever `order` says.
    pub(crate) is_all: bool,
    pub(crate) max_terms: u64,
}

impl Default for Options {
    /// The third order, where the paper stops.
    fn default() -> Self {
        Self::order(3)
    }
}

impl Options {
    /// Through this order in the amplitudes.
    pub fn order(order: usize) -> Self {
        let (form, region, only) = (Form::default(), Region::default(), Only::Everything);
        Self { order, form, shift: None, region, depth: None, only, is_all: false, max_terms: limits::TERMS }
    }

    /// The nonlinear phase equation itself: for numbers, generated Rust and the formulas of the jumps.
    pub fn all_orders() -> Self {
        Self { is_all: true, ..Self::order(1) }
    }

    /// The order, or `None` for all orders.
    pub fn finite_order(&self) -> Option<usize> {
        (!self.is_all).then_some(self.order)
    }

    /// The same choices at another order.
    #[must_use]
    pub fn with_order(self, order: usize) -> Self {
        Self { order, is_all: false, ..self }
    }

    /// How the terms are written.
    #[must_use]
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Phase equation: which shift to use.
    #[must_use]
    pub fn shift(self, shift: Shift) -> Self {
        Self { shift: Some(shift), ..self }
    }

    /// Phase equation: derive the shift alone.
    #[must_use]
    pub fn only_sigma(self) -> Self {
        Self { only: Only::Sigma, ..self }
    }

    /// Phase equation: derive the jumps alone, in the incoming phase `phi_0`.
    #[must_use]
    pub fn only_jump(self) -> Self {
        Self { only: Only::Jump, ..self }
    }

    /// Frequency equation: which solution to use.
    #[must_use]
    pub fn region(self, region: Region) -> Self {
        Self { region, ..self }
    }

    /// Frequency equation: keep the outer solution through 1/x^depth. The default is 2 in print and 9 for numbers.
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Refuse a derivation that is estimated to have more terms than this.
    #[must_use]
    pub fn max_terms(self, max_terms: u64) -> Self {
        Self { max_terms, ..self }
    }

    /// The choices behind a solution in numbers, for a result to state.
    #[cfg(feature = "plot")]
    pub(crate) fn describe(&self, rules: &Rules, has_drift: bool) -> String {
        match (rules.has_regions, has_drift) {
            _ if self.is_all => "all orders".to_owned(),
            (_, true) => "with drift".to_owned(),
            (false, _) => format!("shift {:?}", self.numeric_shift()).to_lowercase(),
            (true, _) => format!("region {:?}", self.region).to_lowercase(),
        }
    }

    /// Through this order, and without any outer solution.
    pub(crate) fn inner(rules: &Rules, order: usize) -> Self {
        Self::order(order).region(if rules.has_regions { Region::Inner } else { Region::Auto })
    }

    /// Does the work if this region is wanted.
    pub(crate) fn within(&self, region: Region, work: impl FnOnce() -> Result<()>) -> Result<()> {
        if [Region::Auto, region].contains(&self.region) { work() } else { Ok(()) }
    }

    pub(crate) fn printed_depth(&self) -> usize {
        self.depth.unwrap_or(2)
    }

    pub(crate) fn numeric_depth(&self) -> usize {
        self.depth.unwrap_or(9)
    }

    pub(crate) fn numeric_shift(&self) -> Shift {
        self.shift.unwrap_or(Shift::Common)
    }

    pub(crate) fn check(&self, rules: &Rules) -> Result<()> {
        let (regions, integral) = ((rules.has_regions, "frequency"), (rules.has_first_integral(), "phase"));
        let given = [
            (self.region != Region::Auto, "Options::region", regions),
            (self.depth.is_some(), "Options::depth", regions),
            (self.shift.is_some(), "Options::shift", integral),
            (self.only == Only::Sigma, "Options::only_sigma", integral),
            (self.only == Only::Jump, "Options::only_jump", integral),
            (self.is_all, "Options::all_orders", integral),
        ];
        if let Some((_, option, (_, name))) = given.into_iter().find(|&(is_given, _, (suits, _))| is_given && !suits) {
            return Err(Error::unsupported(format!("{option} is for the {name} equation"), "leave it out"));
        }
        let (most, mend) = match self.only {
            Only::Sigma => (limits::SIGMA_ORDER, "use a lower one, or Shift::Exact for all orders"),
            Only::Jump => (limits::SIGMA_ORDER, "use a lower one, or Options::all_orders"),
            Only::Everything => rules.highest_order,
        };
        if self.order == 0 {
            return Err(Error::value("order 0 has nothing to derive", "use an order from 1 up"));
        }
        limits::check("order", self.order, most, mend)?;
        limits::check("depth", self.numeric_depth(), limits::DEPTH, "use a lower one")
    }

    /// What any start but the paper's cannot have.
    pub(crate) fn check_other_start(&self) -> Result<()> {
        if self.shift == Some(Shift::Exact) && !self.is_all {
            let mend = "use Options::all_orders, or another shift";
            return Err(Error::unsupported("Shift::Exact is for the paper's start", mend));
        }
        Ok(())
    }

    /// What a system with drift cannot have.
    pub(crate) fn check_drift(&self) -> Result<()> {
        let (cause, mend) = match self.only {
            _ if self.is_all => {
                ("with drift there is no first integral, and so no solution to all orders", "use order 3")
            }
            Only::Jump if self.order > limits::DRIFT_JUMP_ORDER => (
                "with drift, the jumps past the third order hold integrals whose limits are not known",
                "use order 3; Crossing::budget shows what the last order adds",
            ),
            _ if self.order > limits::DRIFT_ORDER => {
                let cause = format!("order {} is over the limit of {} with drift", self.order, limits::DRIFT_ORDER);
                return Err(limits::exceeded(cause, "use a lower one"));
            }
            Only::Sigma => {
                ("with drift the solution is not one shifted function, so it has no shift", "use Options::only_jump")
            }
            _ => return Ok(()),
        };
        Err(Error::unsupported(cause, mend))
    }

    pub(crate) fn check_numeric(&self, rules: &Rules) -> Result<()> {
        if self.only == Only::Sigma {
            let mend = "leave it out: an evaluator gives the shift as sigma()";
            return Err(Error::unsupported("Options::only_sigma is for text and LaTeX", mend));
        }
        self.check(rules)
    }
}
