//! An equation as it was read.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::system::{self, System};
use crate::{
    Document, Equation, Error, Expr, Language, Mode, Model, Options, Result, Solution, Table, Values, formula, kinds,
};

/// An equation that cornu can solve. Parse it from any of the spellings in `docs/equations.md`; it prints in the
/// plain one.
///
/// ```
/// let problem: cornu::Problem = r"\ddot\phi = 1 + \lambda\sin 2\phi".parse()?;
/// assert_eq!(problem.to_string(), "phi'' = 1 + lambda*sin(2*phi)");
/// assert_eq!(problem.modes()[0].phase.to_string(), "pi/2");
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    system: System,
}

/// One mode of a [`Problem`], `amplitude * cos(number * angle - phase)`, in its symbols.
///
/// ```
/// let problem: cornu::Problem = "phi'' = 1 + a*cos(3*phi)".parse()?;
/// assert_eq!(problem.modes()[0].number, 3.into());
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// The mode number, or the index of an open sum.
    pub number: Expr,
    /// The amplitude.
    pub amplitude: Expr,
    /// The phase.
    pub phase: Expr,
}

impl Problem {
    /// Reads a problem whose orders count powers of these symbols, and not amplitudes. Its right sides are expanded in
    /// them, so they may be any smooth functions of sines and cosines.
    ///
    /// ```
    /// use cornu::{Options, Problem};
    ///
    /// let problem = Problem::with_small("phi'' = 1 + e*cos(phi) + e^2*cos(2*phi)", &["e"])?;
    /// assert_eq!(problem.derive(&Options::order(2))?.get("sigma_2")?.to_string(), "e/2");
    /// # Ok::<(), cornu::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of parsing, or if a mode is not small in the symbols.
    pub fn with_small(text: &str, small: &[&str]) -> Result<Self> {
        let small: Vec<String> = small
            .iter()
            .map(|name| crate::expr::names::key(&crate::syntax::plain_name(name.trim())))
            .unique()
            .collect();
        Ok(Self { system: system::first_with_modes(3, |order| kinds::read(text, &small, order))? })
    }

    /// The same problem from the far past: left unforced, it would reach resonance at time 0 with this phase.
    ///
    /// # Errors
    /// If it has a start of its own, or is the frequency equation.
    pub fn incoming(&self, phase: impl Into<Expr>) -> Result<Self> {
        Ok(Self { system: self.system.incoming(&phase.into())? })
    }

    /// The names in a state: each unknown, and after one with two primes its slope, such as `dphi`.
    pub fn columns(&self) -> Vec<String> {
        self.system.columns()
    }

    /// What in the reading may not be as it was meant.
    pub fn warnings(&self) -> Vec<String> {
        self.system.warnings()
    }

    /// Which of the two equations this is.
    pub fn equation(&self) -> Equation {
        kinds::of(&self.system).equation
    }

    /// The name of the resonant unknown.
    pub fn unknown(&self) -> &str {
        &self.system.resonant().name
    }

    /// The name of the independent variable.
    pub fn time(&self) -> &str {
        &self.system.time
    }

    /// The symbols that need values, as they first appear. Those of an open sum's modes are not among them.
    pub fn parameters(&self) -> &[Expr] {
        &self.system.parameters
    }

    /// Whether the modes are an open sum, to be given later as a list.
    pub fn is_open(&self) -> bool {
        self.system.is_open()
    }

    /// Whether any term holds the time, a slope or a driven quantity.
    pub fn has_drift(&self) -> bool {
        self.system.has_drift()
    }

    /// Whether the equation as it prints leaves out terms of higher order in the small symbols.
    #[cfg(feature = "cli")]
    pub(crate) fn is_cut(&self) -> bool {
        self.system.small.as_ref().is_some_and(|small| !small.cut.is_empty())
    }

    /// The resonant unknown's constant term.
    pub fn constant(&self) -> &Expr {
        &self.system.resonant().constant
    }

    /// The least mode number that an open sum runs over: 1, unless it is written to start higher.
    pub fn first_mode(&self) -> u32 {
        self.system.sum.as_ref().map_or(1, |sum| sum.1)
    }

    /// The resonant unknown's modes, by rising number.
    pub fn modes(&self) -> Vec<Term> {
        let modes = self.system.resonant().modes.iter();
        modes
            .map(|mode| Term {
                number: mode.number.clone(),
                amplitude: mode.amplitude.clone(),
                phase: mode.cosine_phase(),
            })
            .collect()
    }

    /// The solution, from which formulas, code and numbers all come without deriving again.
    ///
    /// # Errors
    /// If the options do not suit the equation.
    pub fn solve(&self, options: &Options) -> Result<Solution> {
        Solution::new(&self.system, options)
    }

    /// Solves the equation order by order.
    ///
    /// The phase equation defines `sigma_k`, `rho_k` and the whole solution, such as `phi_3`. The frequency equation
    /// defines `varpi_k`, `omega_inner`, the outer constants and `omega_outer`. Long formulas are worked out as they
    /// are written or asked for.
    ///
    /// # Errors
    /// If the options do not suit the equation, or the result would be over a limit.
    pub fn derive(&self, options: &Options) -> Result<Document> {
        self.solve(options)?.document()
    }

    /// The source of an evaluator for this equation. `docs/evaluators.md` gives its API.
    ///
    /// # Errors
    /// If the options do not suit the equation, an open sum cannot take a list of modes, or the equation's own
    /// numbers have no solution.
    pub fn generate(&self, language: Language, options: &Options) -> Result<String> {
        self.solve(options)?.generate(language)
    }

    /// Puts in numbers: `values` for the parameters and, for an open sum, its `modes`.
    ///
    /// # Errors
    /// If a value is missing, unknown or unusable, or if modes are given exactly when the sum is not open.
    pub fn model(&self, values: &Values, modes: Option<&[Mode]>) -> Result<Model> {
        self.bind(values, modes.map(Table::from).as_ref())
    }

    /// The same with a table, which can fill any open sums.
    ///
    /// # Errors
    /// As for [`Problem::model`], or if the table lacks a column.
    pub fn bind(&self, values: &Values, table: Option<&Table>) -> Result<Model> {
        Model::typed(&self.system, values, table)
    }

    /// Reads a table for this problem's open sums. `docs/equations.md` lists its forms.
    ///
    /// # Errors
    /// Names the row and column of a cell that is empty or bad, and refuses a header that it does not understand.
    pub fn table(&self, text: &str) -> Result<Table> {
        self.system.table(text)
    }

    /// Proves, in exact arithmetic, that the paper's form of the solution is right through this order.
    ///
    /// Put back into the equation, the formulas must leave no residual and meet the initial conditions. For the phase
    /// equation they must also equal a second derivation in explicit harmonics, which takes σ from the initial
    /// condition. For the frequency equation this covers the inner solution. It is much slower than deriving.
    ///
    /// # Errors
    /// [`CheckFailed`](crate::ErrorKind::CheckFailed) if anything differs; otherwise as for [`Problem::derive`], or if
    /// the modes are not explicit.
    pub fn check(&self, order: usize) -> Result<()> {
        self.solve(&Options::inner(self.system.rules, order))?.check().map(drop)
    }

    /// The Taylor series of the frequency equation's `varpi_k`, as [`Problem::derive`] defines it, through `x^degree`.
    ///
    /// # Errors
    /// Unless this is the frequency equation with explicit modes, or if the series is over a limit.
    pub fn taylor_series(&self, k: usize, degree: usize) -> Result<Expr> {
        formula::series::taylor_series(&self.system, k, degree)
    }

    /// The series of the frequency equation's `varpi_k` for large |x|, through `1/x^depth`, with its matched
    /// constants written out.
    ///
    /// # Errors
    /// Unless this is the frequency equation with explicit modes, or if the series is over a limit.
    pub fn large_x_series(&self, k: usize, depth: usize) -> Result<Expr> {
        formula::series::large_x_series(&self.system, k, depth)
    }
}

impl FromStr for Problem {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self { system: kinds::read(text, &[], 0)? })
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.system.fmt(f)
    }
}
