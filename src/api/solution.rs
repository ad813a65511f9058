//! The typed solution, which stands between solving and every output.

use crate::numeric::{self, Tables};
use crate::system::System;
use crate::{Document, Evaluator, Language, Mode, Options, Result, Values, formula, generate};

/// A problem, solved to one order. Each piece is derived once, when an output first needs it.
///
/// ```
/// use cornu::{Options, Problem, Values};
///
/// let solution = "phi'' = 1 + lambda*cos(phi)".parse::<Problem>()?.solve(&Options::order(8))?;
/// for lambda in [0.05, 0.1] {
///     let phi = solution.evaluator(&Values::new().with("lambda", lambda), None)?;
///     assert!(phi.value(2.0) > 2.0);
/// }
/// # Ok::<(), cornu::Error>(())
/// ```
pub struct Solution {
    system: System,
    options: Options,
    tables: Tables,
}

impl Solution {
    pub(crate) fn new(system: System, options: &Options) -> Result<Self> {
        options.check(system.equation)?;
        Ok(Self { tables: Tables::new(system.equation, options.order), system, options: options.clone() })
    }

    /// The formulas, as for [`Problem::derive`](crate::Problem::derive).
    pub fn document(&self) -> Result<Document> {
        formula::document(&self.system, &self.options, &self.tables.derivation)
    }

    /// The source of an evaluator, as for [`Problem::generate`](crate::Problem::generate).
    pub fn generate(&self, language: Language) -> Result<String> {
        generate::source(&self.system, &self.tables, language, &self.options)
    }

    /// The solution in numbers, for these values.
    pub fn evaluator(&self, values: &Values, modes: Option<&[Mode]>) -> Result<Evaluator> {
        numeric::evaluator::new(&numeric::bind(&self.system, values, modes)?, &self.tables, &self.options)
    }
}
