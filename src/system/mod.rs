//! What is to be solved: unknowns, their graded terms, a start and a scale.

pub mod bind;
mod complex;
mod listed;
mod modes;
mod names;
mod options;
mod recognise;
mod rules;
mod small;
mod standard;
mod start;
mod term;
mod terms;
mod typed;
mod write;

use itertools::Itertools;
pub use listed::{LISTED, Table};
pub use options::{Form, Only, Options};
pub use recognise::system as read;
pub use rules::Rules;
pub use start::Start;

use crate::algebra::number::is_negative;
use crate::expr::names::Fresh;
pub use crate::kernel::system::Factor;
use crate::{Binder, Error, Expr, Node, Result, limits};

/// One term `amplitude · cos(number · angle − phase)`, or the same with a sine.
#[derive(Clone, Debug, PartialEq)]
pub struct Forcing {
    pub amplitude: Expr,
    /// A whole number, or a whole multiple of a symbol.
    pub number: Expr,
    pub phase: Expr,
    pub is_sine: bool,
    /// Whether it stands for all values of an open sum's index.
    pub is_summed: bool,
    /// The order that its amplitude counts as.
    pub grade: usize,
}

impl Forcing {
    /// The phase that the term has as a cosine.
    pub fn cosine_phase(&self) -> Expr {
        if self.is_sine { &self.phase + Expr::pi() / 2 } else { self.phase.clone() }
    }

    /// `amplitude · cos(number · angle − phase)`.
    pub fn at(&self, angle: &Expr) -> Expr {
        let argument = &self.number * angle - &self.phase;
        &self.amplitude * if self.is_sine { argument.sin() } else { argument.cos() }
    }
}

/// A term with factors that change during the crossing. Each counts one order, and so does the mode.
#[derive(Clone, Debug)]
pub struct Drift {
    pub coefficient: Expr,
    pub factors: Vec<Factor>,
    /// Its amplitude is the coefficient.
    pub mode: Option<Forcing>,
}

/// An unknown, and what its highest derivative equals.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub name: String,
    pub primes: usize,
    pub constant: Expr,
    /// By rising mode number.
    pub modes: Vec<Forcing>,
    pub drift: Vec<Drift>,
}

impl Unknown {
    pub fn is_open(&self) -> bool {
        self.modes.iter().any(|mode| mode.is_summed)
    }
}

/// The first system from this order up that is not refused for having no mode yet.
pub fn first_with_modes(order: usize, read: impl Fn(usize) -> Result<System>) -> Result<System> {
    match read(order) {
        Err(error) if error.mend() == recognise::NO_MODE_YET && order < limits::ORDER => {
            first_with_modes(order + 1, read)
        }
        result => result,
    }
}

/// The symbols that count as first order in place of the amplitudes.
#[derive(Clone, Debug)]
pub struct Small {
    pub names: Vec<String>,
    /// The unknowns in whose equations the expansion left anything out.
    pub cut: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct System {
    /// As it was written, less its comments.
    pub source: String,
    pub rules: &'static Rules,
    pub time: String,
    /// The resonant one, and then those that it drives.
    pub unknowns: Vec<Unknown>,
    /// The open sums' index and least mode number.
    pub sum: Option<term::Index>,
    pub start: Start,
    pub parameters: Vec<Expr>,
    pub small: Option<Small>,
    pub warnings: Vec<String>,
}

impl System {
    pub fn resonant(&self) -> &Unknown {
        &self.unknowns[0]
    }

    pub fn is_open(&self) -> bool {
        self.sum.is_some()
    }

    pub fn has_drift(&self) -> bool {
        self.unknowns.iter().any(|own| !own.drift.is_empty())
    }

    /// Whether this is one equation from the paper's start.
    pub fn is_papers(&self) -> bool {
        self.unknowns.len() == 1 && self.start.is_papers() && !self.has_drift()
    }

    /// Every mode, those that drift among them.
    pub fn all_modes(&self) -> impl Iterator<Item = &Forcing> {
        self.unknowns
            .iter()
            .flat_map(|own| own.modes.iter().chain(own.drift.iter().filter_map(|term| term.mode.as_ref())))
    }

    /// Whether every mode number is a number.
    pub fn is_explicit(&self) -> bool {
        self.all_modes().all(|mode| mode.number.as_number().is_some())
    }

    /// The names in the state: each unknown, and after one with two primes its slope.
    pub fn columns(&self) -> Vec<String> {
        self.unknowns
            .iter()
            .flat_map(|own| [own.name.clone(), format!("d{}", own.name)].into_iter().take(own.primes))
            .collect()
    }

    /// Where each unknown is in the state.
    pub fn first_columns(&self) -> impl Iterator<Item = usize> {
        self.unknowns.iter().scan(0, |next, own| Some(std::mem::replace(next, *next + own.primes)))
    }

    /// The same system, expanded through another order in its small symbols.
    pub fn at_order(&self, order: usize) -> Result<Self> {
        match &self.small {
            Some(small) => Ok(Self {
                start: self.start.clone(),
                parameters: self.parameters.clone(),
                ..read(&self.source, &[self.rules], &small.names, order)?
            }),
            None => Ok(self.clone()),
        }
    }

    /// The same without small symbols, if it can be read so and no term beyond the cut drifts.
    pub fn uncut(&self) -> Option<Self> {
        let plain = self.small.as_ref().and_then(|_| read(&self.source, &[self.rules], &[], 0).ok())?;
        (!plain.has_drift()).then(|| Self { start: self.start.clone(), parameters: self.parameters.clone(), ..plain })
    }

    /// The same through this order, or through the first that has a mode.
    pub fn at_least(&self, order: usize) -> Result<Self> {
        first_with_modes(order, |order| self.at_order(order))
    }

    /// What the reading leaves in doubt.
    pub fn warnings(&self) -> Vec<String> {
        let ungraded = self.unknowns.iter().filter(|_| self.small.is_none());
        let mixed = ungraded.filter_map(|own| self.mixed_powers(own)).take(1).map(|symbol| {
            format!(
                "the amplitudes hold different powers of {symbol}, and each counts as first order, so the higher \
                 powers in the result are incomplete; Problem::with_small counts orders in {symbol} instead"
            )
        });
        self.warnings.iter().cloned().chain(mixed).collect()
    }

    /// A parameter that an unknown's amplitudes hold to more than one positive power.
    fn mixed_powers(&self, own: &Unknown) -> Option<Expr> {
        let amplitudes = own.modes.iter().map(|mode| mode.amplitude.expand().unwrap_or(0.into())).collect_vec();
        let factors = || amplitudes.iter().flat_map(Expr::terms).flat_map(Expr::factors);
        let is_parameter = |base: &Expr| base.symbol_name().is_some() && self.parameters.contains(base);
        let powers = factors().map(Expr::split_power).filter(|(base, power)| is_parameter(base) && !is_negative(power));
        let summed = factors().filter_map(|factor| match (factor.node(), &self.sum) {
            (Node::Power(base, power), Some((index, _))) if is_parameter(base) && power.depends_on(index) => Some(base),
            _ => None,
        });
        powers.unique().map(|(base, _)| base).duplicates().chain(summed).next().cloned()
    }

    fn check_drift(&self) -> Result<()> {
        let terms: usize = self.unknowns.iter().map(|own| own.drift.len()).sum();
        let (cause, mend) = match terms {
            0 => return Ok(()),
            _ if terms > limits::DRIFT_TERMS => {
                let cause = format!("the terms that drift are over the limit of {}", limits::DRIFT_TERMS);
                return Err(limits::exceeded(cause, "use fewer"));
            }
            _ if !self.is_explicit() => (
                "with drift, the result depends on which mode numbers coincide",
                "list the modes with their numbers, or give the sum bounds",
            ),
            _ if self.small.is_some() => (
                "with drift, orders count the factors of a term, and not small symbols",
                "leave out Problem::with_small",
            ),
            _ => return Ok(()),
        };
        Err(Error::unsupported(cause, mend))
    }

    /// Adds up one term for each of an unknown's modes, under its open sum if it has one.
    pub fn sum_over_modes(&self, unknown: usize, terms: impl IntoIterator<Item = Expr>) -> Expr {
        let index = self.sum.iter().filter(|_| self.unknowns[unknown].is_open());
        index.fold(Expr::sum(terms), |total, (index, _)| Expr::bound(Binder::OpenSum, index, total))
    }

    /// The symbols that an open sum's index selects, in one part of a mode.
    pub fn indexed_in(&self, part: &Expr) -> Vec<Expr> {
        let index = self.sum.as_ref().map(|sum| &sum.0);
        let is_indexed = |own: &Expr| {
            matches!(own.node(), Node::Symbol(_, Some(_))) && index.is_some_and(|index| own.depends_on(index))
        };
        part.free_symbols().into_iter().filter(is_indexed).collect()
    }

    /// Those of all the open sums.
    pub fn indexed(&self) -> Vec<Expr> {
        let parts = self.all_modes().filter(|mode| mode.is_summed).flat_map(|mode| [&mode.amplitude, &mode.phase]);
        parts.flat_map(|part| self.indexed_in(part)).unique().collect()
    }

    /// Names for the solution's own symbols.
    pub fn fresh(&self) -> Fresh {
        let symbols = [self.indexed(), self.parameters.clone()].concat();
        let names = symbols.iter().filter_map(Expr::symbol_name);
        let own = self.unknowns.iter().map(|own| own.name.as_str()).chain([self.time.as_str()]);
        Fresh::avoiding(names.chain(own), self.sum.clone().map(|(index, _)| index))
    }
}
