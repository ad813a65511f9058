//! A problem with a number for everything.

use std::sync::Arc;

use super::{Crossing, Evaluator, OrderReport, reference, verify, warning};
use crate::kernel::system::{self as numbers, Start, Unknown};
use crate::solve::Derivation;
use crate::system::{Rules, System, Table, bind};
use crate::{Equation, Mode, Options, Result, Values, kernel, kinds};

/// A problem in numbers. The resonant unknown has `constant + Σ amplitude · cos(n · angle − phase)` on its right side.
///
/// ```
/// use cornu::{Equation, Mode, Model, Options};
///
/// let model = Model::new(Equation::Phase, 1.0, &[Mode { n: 1, amplitude: 2.0, phase: 0.0 }])?;
/// assert!(model.is_strong());
/// assert!(model.evaluator(&Options::all_orders())?.value(3.0) > 4.5);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    equation: Equation,
    pub(crate) numbers: numbers::System,
    /// With small symbols, what the numbers came from. Series take it cut at their order.
    source: Option<Arc<(System, Values, Option<Table>)>>,
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        (self.equation, &self.numbers) == (other.equation, &other.numbers)
    }
}

impl Model {
    /// One equation from its numbers.
    ///
    /// # Errors
    /// If the constant is zero, a value is not finite, or a mode number is outside 1 to 1000.
    pub fn new(equation: Equation, constant: f64, modes: &[Mode]) -> Result<Self> {
        kernel::Scaled::new(constant, modes)?;
        let unknown = Unknown { primes: equation.rules().primes, constant, modes: modes.to_vec(), drift: Vec::new() };
        let start = Start::Papers(vec![0.0; unknown.primes]);
        Ok(Self { equation, numbers: numbers::System { unknowns: vec![unknown], start }, source: None })
    }

    pub(crate) fn typed(system: &System, values: &Values, table: Option<&Table>) -> Result<Self> {
        let source = system.small.as_ref().map(|_| Arc::new((system.clone(), values.clone(), table.cloned())));
        Ok(Self { equation: kinds::of(system).equation, numbers: bind::bind_typed(system, values, table)?, source })
    }

    /// A system that is already cut at the order wanted.
    pub(crate) fn as_cut(system: &System, values: &Values, table: Option<&Table>) -> Result<Self> {
        Ok(Self { equation: kinds::of(system).equation, numbers: bind::bind(system, values, table)?, source: None })
    }

    pub(crate) fn rules(&self) -> &'static Rules {
        self.equation.rules()
    }

    /// How many numbers a state has.
    pub(super) fn columns(&self) -> usize {
        self.numbers.unknowns.iter().map(|own| own.primes).sum()
    }

    pub(super) fn derivation(&self, order: usize) -> Derivation {
        Derivation::new(self.rules(), order, self.numbers.unknowns.len())
    }

    /// What a series with these options solves.
    pub(crate) fn cut(&self, options: &Options) -> Result<Self> {
        match self.source.as_deref().filter(|_| !options.is_all) {
            Some((system, values, table)) => {
                Self::as_cut(&system.at_least(options.order)?, values, table.as_ref()).map(|cut| self.started(cut))
            }
            None => Ok(Self { source: None, ..self.clone() }),
        }
    }

    /// Another model from this one's start, which is not expanded in the small symbols and so is not scaled with them.
    fn started(&self, mut other: Self) -> Self {
        other.numbers.start = self.numbers.start.clone();
        other
    }

    /// The same without its modes. From the far past, it starts with its incoming phase.
    #[cfg(feature = "plot")]
    pub(crate) fn unforced(&self) -> Self {
        let mut unforced = Self { source: None, ..self.clone() };
        for own in &mut unforced.numbers.unknowns {
            own.modes.clear();
            own.drift.retain(|term| term.mode.n == 0);
        }
        if let Start::Incoming(phase) = self.numbers.start {
            unforced.numbers.start =
                Start::At(0.0, (0..self.columns()).map(|column| if column == 0 { phase } else { 0.0 }).collect());
        }
        unforced
    }

    /// Which of the two equations the resonant unknown obeys.
    pub fn equation(&self) -> Equation {
        self.equation
    }

    /// Its constant term.
    pub fn constant(&self) -> f64 {
        self.numbers.unknowns[0].constant
    }

    /// Its modes, apart from any that drift.
    pub fn modes(&self) -> &[Mode] {
        &self.numbers.unknowns[0].modes
    }

    /// Whether any term holds the time, a slope or a driven quantity.
    pub fn has_drift(&self) -> bool {
        self.numbers.unknowns.iter().any(|own| !own.drift.is_empty())
    }

    /// Whether this is one equation, without drift and from the paper's start.
    pub fn is_papers(&self) -> bool {
        self.numbers.unknowns.len() == 1 && matches!(self.numbers.start, Start::Papers(_)) && !self.has_drift()
    }

    /// The same model with each term multiplied by `factor` once for each order that it counts as.
    ///
    /// # Errors
    /// If an amplitude stops being finite.
    pub fn scaled(&self, factor: f64) -> Result<Self> {
        if let Some((system, values, table)) = self.source.as_deref() {
            let names = system.small.iter().flat_map(|small| &small.names);
            let values =
                names.fold(values.clone(), |all, name| all.with(name, values.get(name).unwrap_or(0.0) * factor));
            return Self::typed(system, &values, table.as_ref()).map(|scaled| self.started(scaled));
        }
        let mut scaled = self.clone();
        for own in &mut scaled.numbers.unknowns {
            own.modes = bind::scaled(&own.modes, factor);
            own.drift.iter_mut().for_each(|term| {
                term.mode.amplitude *= factor.powi(term.factors.len() as i32 + i32::from(term.mode.n > 0))
            });
        }
        scaled.numbers.standard()?;
        Ok(scaled)
    }

    /// The sum of the amplitudes' sizes, relative to the constant term.
    pub fn strength(&self) -> f64 {
        bind::strength(&self.numbers.unknowns[0])
    }

    /// Whether the right side reaches zero, so that the resonance may be sustained.
    pub fn is_strong(&self) -> bool {
        kernel::Scaled::new(self.constant(), self.modes()).is_ok_and(|scaled| kernel::is_strong(&scaled.modes))
    }

    /// Why the series cannot be trusted at this order, if it cannot.
    pub fn warning(&self, order: usize) -> Option<String> {
        warning::of_amplitudes(self, order)
    }

    /// Why a solution with these options cannot be trusted somewhere from `from` to `to`, if it cannot.
    pub fn range_warning(&self, options: &Options, from: f64, to: f64) -> Option<String> {
        warning::of_range(self, options, from, to)
    }

    /// The times between which there is something to see, and a solution with these options holds.
    pub fn range(&self, options: &Options) -> (f64, f64) {
        warning::range(self, options)
    }

    /// Derives the solution and prepares it for evaluation. For many models, use a [`Solution`](crate::Solution).
    ///
    /// # Errors
    /// If the options do not suit the equation, the exact shift is asked for and does not exist, or the start is
    /// trapped.
    pub fn evaluator(&self, options: &Options) -> Result<Evaluator> {
        Evaluator::new(&self.cut(options)?, &self.derivation(options.order), options)
    }

    /// Prepares the jumps, for any incoming phase.
    ///
    /// # Errors
    /// If the options do not suit the equation.
    pub fn crossing(&self, options: &Options) -> Result<Crossing> {
        Crossing::new(self.cut(options)?, &self.derivation(options.order), options)
    }

    /// The term of order k in the amplitudes alone at each x: ρₖ without a shift for the paper's start, or ϖₖ.
    ///
    /// # Errors
    /// If the order is 0 or over its limit.
    pub fn term(&self, k: usize, x: &[f64]) -> Result<Vec<f64>> {
        Options::order(k).check(self.rules())?;
        (self.equation.kind().term)(&self.numbers, k, x)
    }

    /// The resonant unknown at each x, by numerical integration (DOP853) to the given tolerance per step.
    ///
    /// # Errors
    /// If a point is not finite, or is too far out to reach.
    pub fn integrate_numerically(&self, x: &[f64], tolerance: f64) -> Result<Vec<f64>> {
        Ok(self.integrate_states(x, tolerance)?.iter().map(|state| state[0]).collect())
    }

    /// The same for the whole state.
    ///
    /// # Errors
    /// As for [`Model::integrate_numerically`].
    pub fn integrate_states(&self, x: &[f64], tolerance: f64) -> Result<Vec<Vec<f64>>> {
        Ok(reference::states(self, x, tolerance)?.0)
    }

    /// The jumps of the state at an incoming phase, by numerical integration through the resonance.
    ///
    /// # Errors
    /// For the frequency equation, or if the integration fails.
    pub fn integrate_jumps(&self, incoming: f64) -> Result<Vec<f64>> {
        Options::all_orders().check(self.rules())?;
        Ok(reference::passage(self, incoming, 1e-15)?.jumps)
    }

    /// Compares each order up to the options' with a numerical integration at the points `x`.
    ///
    /// # Errors
    /// Those of [`Model::evaluator`] and [`Model::integrate_numerically`].
    pub fn verify(&self, options: &Options, x: &[f64]) -> Result<Vec<OrderReport>> {
        verify::solution(self, options, x)
    }

    /// The same for any solution. `solution` gets this model with scaled amplitudes and the options at one order,
    /// and gives the values at `x`.
    ///
    /// # Errors
    /// Those of `solution` and of [`Model::integrate_numerically`].
    pub fn verify_with(
        &self,
        options: &Options,
        x: &[f64],
        solution: impl Fn(&Model, &Options) -> Result<Vec<f64>> + Sync,
    ) -> Result<Vec<OrderReport>> {
        let states =
            |model: &Model, options: &Options| Ok(solution(model, options)?.iter().map(|&own| vec![own]).collect());
        verify::states(self, options, x, states, Ok)
    }

    /// The same for the jumps, at the model's own incoming phase.
    ///
    /// # Errors
    /// Those of [`Model::crossing`] and [`Model::integrate_jumps`].
    pub fn verify_jumps(&self, options: &Options) -> Result<Vec<OrderReport>> {
        verify::jumps(self, options)
    }
}
