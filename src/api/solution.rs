//! The typed solution, which stands between solving and every output.

use crate::generate::Recipe;
use crate::kinds::{self, Kind};
use crate::solve::Derivation;
use crate::system::{Only, System};
use crate::{
    Coverage, Crossing, Document, Error, ErrorKind, Evaluator, Expr, Language, Model, Options, Result, Shift, Table,
    Values, formula, generate,
};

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
    kind: &'static Kind,
    system: System,
    options: Options,
    derivation: Derivation,
}

impl Solution {
    pub(crate) fn new(system: &System, options: &Options) -> Result<Self> {
        options.check(system.rules)?;
        system.has_drift().then(|| options.check_drift()).transpose()?;
        (!system.start.is_papers() && options.only != Only::Jump).then(|| options.check_other_start()).transpose()?;
        let system = if options.is_all {
            system.uncut().unwrap_or_else(|| system.clone())
        } else {
            system.at_least(options.order)?
        };
        let derivation = Derivation::new(system.rules, options.order, system.unknowns.len());
        Ok(Self { kind: kinds::of(&system), system, options: options.clone(), derivation })
    }

    /// Formulas and code to all orders need the whole right sides as modes.
    fn whole(&self) -> Result<&System> {
        if self.options.is_all && self.system.small.is_some() {
            let cause = "the expansion in the small symbols is cut, so it does not hold to all orders";
            return Err(Error::unsupported(cause, "use a finite order, or ask for numbers"));
        }
        Ok(&self.system)
    }

    /// The formulas, as for [`Problem::derive`](crate::Problem::derive).
    ///
    /// # Errors
    /// If they would be over a limit, or there are none for these options.
    pub fn document(&self) -> Result<Document> {
        let mut document = self.kind.formulas.document(self.whole()?, &self.options, &self.derivation)?;
        match Model::typed(&self.system, &Values::new(), None) {
            Ok(model) if self.options.is_all && model.is_strong() => {
                let cause =
                    "the resonance is strong: the right side reaches zero, so the sums for the jumps do not hold";
                return Err(Error::new(
                    ErrorKind::StrongResonance,
                    cause,
                    "ask for them as numbers, which hold all the same",
                ));
            }
            Ok(model) if !self.options.is_all => document.warnings.extend(model.warning(self.options.order)),
            _ => {}
        }
        Ok(document)
    }

    /// The resonant unknown's terms by order from the first: each ρₖ or ϖₖ as it is printed, with the definitions
    /// that it uses written out.
    ///
    /// # Errors
    /// Those of [`Solution::document`].
    pub fn terms(&self) -> Result<Vec<Expr>> {
        self.kind.formulas.terms(self.whole()?, &self.options, &self.document()?)
    }

    /// Each order of the shift σ alone, with its amplitudes.
    ///
    /// # Errors
    /// For the frequency equation, and with drift.
    pub fn shifts(&self) -> Result<Vec<Expr>> {
        let options = self.options.clone().only_sigma();
        options.check(self.system.rules)?;
        self.system.has_drift().then(|| options.check_drift()).transpose()?;
        formula::shifts(self.whole()?, &options)
    }

    /// Proves the formulas in exact arithmetic, by a second route, and says which of them that covered.
    ///
    /// # Errors
    /// [`ErrorKind::CheckFailed`] if anything differs; otherwise if the modes are not explicit or too many.
    pub fn check(&self) -> Result<Coverage> {
        self.options.is_all.then(|| self.document()).transpose()?;
        formula::check::check(&self.kind.formulas, self.whole()?, &self.options)
    }

    /// The source of an evaluator, as for [`Problem::generate`](crate::Problem::generate).
    ///
    /// # Errors
    /// If the language has no evaluator for these options.
    pub fn generate(&self, language: Language) -> Result<String> {
        let (system, options) = (self.whole()?, &self.options);
        options.check_numeric(system.rules)?;
        // Numbers that have no solution are refused now, and not when the code runs.
        let is_exact = options.only != Only::Jump && (options.is_all || options.shift == Some(Shift::Exact));
        if is_exact && !system.is_open() && system.parameters.is_empty() {
            Model::as_cut(system, &Values::new(), None)?.evaluator(&Options { order: 1, ..options.clone() })?;
        }
        let recipe = match options.only {
            Only::Jump => Recipe::default(),
            _ => (self.kind.recipe)(system, &self.derivation, options)?,
        };
        generate::source(system, &recipe, language, options)
    }

    /// What is solved, in numbers.
    ///
    /// # Errors
    /// Those of [`Problem::bind`](crate::Problem::bind).
    pub fn model(&self, values: &Values, table: Option<&Table>) -> Result<Model> {
        let bind = if self.options.is_all { Model::typed } else { Model::as_cut };
        bind(&self.system, values, table)
    }

    /// The solution in numbers, for these values.
    ///
    /// # Errors
    /// Those of [`Solution::model`] and [`Model::evaluator`].
    pub fn evaluator(&self, values: &Values, table: Option<&Table>) -> Result<Evaluator> {
        Evaluator::new(&self.model(values, table)?, &self.derivation, &self.options)
    }

    /// The jumps in numbers, for these values.
    ///
    /// # Errors
    /// Those of [`Solution::model`] and [`Model::crossing`].
    pub fn crossing(&self, values: &Values, table: Option<&Table>) -> Result<Crossing> {
        Crossing::new(self.model(values, table)?, &self.derivation, &self.options)
    }
}
