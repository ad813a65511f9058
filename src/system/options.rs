//! What to derive.

use crate::{Equation, Error, ErrorKind, Result, limits};

/// How the terms are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Fresnel integrals, sines and cosines, as the paper prints them.
    #[default]
    Paper,
    /// In g and T, or f and F, with their definitions: the same for any modes.
    Compact,
}

/// Which σ shifts the argument of each ρₖ in the phase solution of order N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shift {
    /// σ cut at order N − k. The default in print.
    Paper,
    /// σ through order N everywhere. The default for numbers.
    Common,
    /// The all-orders σ everywhere.
    Exact,
}

/// Which of the frequency equation's solutions to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Region {
    /// Both in print; for numbers, whichever is better at each point.
    #[default]
    Auto,
    /// The series for κ|x| ≪ 1.
    Inner,
    /// The solution for |x| ≫ 1.
    Outer,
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
    pub(crate) only_sigma: bool,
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
        let (form, region) = (Form::default(), Region::default());
        Self { order, form, shift: None, region, depth: None, only_sigma: false, max_terms: limits::TERMS }
    }

    /// The same choices at another order.
    #[must_use]
    pub fn with_order(self, order: usize) -> Self {
        Self { order, ..self }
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
        Self { only_sigma: true, ..self }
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

    pub(crate) fn printed_depth(&self) -> usize {
        self.depth.unwrap_or(2)
    }

    pub(crate) fn numeric_depth(&self) -> usize {
        self.depth.unwrap_or(9)
    }

    pub(crate) fn numeric_shift(&self) -> Shift {
        self.shift.unwrap_or(Shift::Common)
    }

    pub(crate) fn check(&self, equation: Equation) -> Result<()> {
        let (stray, other) = match equation {
            Equation::Phase => (
                [(self.region != Region::Auto, "Options::region"), (self.depth.is_some(), "Options::depth")],
                Equation::Frequency,
            ),
            Equation::Frequency => {
                ([(self.shift.is_some(), "Options::shift"), (self.only_sigma, "Options::only_sigma")], Equation::Phase)
            }
        };
        if let Some((_, option)) = stray.into_iter().find(|&(given, _)| given) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("{option} is for the {} equation", other.kind().name),
                "leave it out",
            ));
        }
        let (most, mend) = match equation {
            Equation::Phase if self.only_sigma => {
                (limits::SIGMA_ORDER, "use a lower one, or Shift::Exact for all orders")
            }
            Equation::Phase => {
                (equation.kind().highest_order, "use a lower one; Options::only_sigma reaches order 200")
            }
            Equation::Frequency => {
                (equation.kind().highest_order, "use a lower one: this equation's constants lose digits beyond it")
            }
        };
        if self.order == 0 {
            return Err(Error::new(ErrorKind::Value, "order 0 has nothing to derive", "use an order from 1 up"));
        }
        if self.order > most {
            return Err(limits::exceeded(format!("order {} is over the limit of {most}", self.order), mend));
        }
        match self.depth {
            Some(depth) if depth > limits::DEPTH => Err(limits::exceeded(
                format!("depth {depth} is over the limit of {}", limits::DEPTH),
                "use a lower one",
            )),
            _ => Ok(()),
        }
    }

    pub(crate) fn check_numeric(&self, equation: Equation) -> Result<()> {
        if self.only_sigma {
            let mend = "leave it out: an evaluator gives the shift as sigma()";
            return Err(Error::new(ErrorKind::Unsupported, "Options::only_sigma is for text and LaTeX", mend));
        }
        self.check(equation)
    }
}
