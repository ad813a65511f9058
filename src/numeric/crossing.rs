//! The jumps in numbers.

use std::collections::BTreeMap;

use super::Model;
use crate::algebra::number::to_f64;
use crate::algebra::{Poly, Var};
use crate::kernel::common::Complex;
use crate::kernel::crossing::{self, at_phase};
use crate::kernel::passage::Passage;
use crate::kernel::system::{Start, System};
use crate::solve::Derivation;
use crate::solve::drift::{DriftTerm, Shape};
use crate::{Error, Mode, Options, Result};

/// The outgoing unforced solution less the incoming one, both taken when the incoming one reaches resonance.
///
/// ```
/// use cornu::{Options, Problem, Values};
///
/// let problem: Problem = "phi'' = 1; E' = cos(phi)".parse()?;
/// let crossing = problem.model(&Values::new(), None)?.crossing(&Options::all_orders())?;
/// assert_eq!(problem.columns(), ["phi", "dphi", "E"]);
/// assert!((crossing.jump(0.0).changes[2] - std::f64::consts::PI.sqrt()).abs() < 1e-14);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Jump {
    /// The jump of each of [`Problem::columns`](crate::Problem::columns).
    pub changes: Vec<f64>,
    /// Why they may be far less accurate than rounding, if they may.
    pub warning: Option<String>,
}

/// The jumps of one model, for any incoming phase.
///
/// ```
/// use cornu::{Options, Problem, Values};
///
/// let problem: Problem = "phi'' = 1 + 0.01*x + 0.1*cos(phi)".parse()?;
/// let crossing = problem.model(&Values::new(), None)?.crossing(&Options::order(3))?;
/// let parts: f64 = crossing.budget(0.5)?.iter().map(|(_, _, changes)| changes[1]).sum();
/// assert!((parts - crossing.jump(0.5).changes[1]).abs() < 1e-15);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Crossing {
    model: Model,
    order: Option<usize>,
    kernel: crossing::Crossing,
    /// For each order in the modes and in the drift, each column's harmonics in the incoming phase.
    drift: BTreeMap<(usize, usize), Vec<Vec<Complex>>>,
}

/// The terms in the order of `System::standard_terms`, which lets formulas and numbers share one derivation.
fn terms(standard: &System) -> (Shape, Vec<Mode>) {
    let (mut terms, mut modes) = (Vec::new(), Vec::new());
    for (unknown, own) in standard.unknowns.iter().enumerate() {
        let constant = (unknown > 0).then_some((Mode { n: 0, amplitude: own.constant, phase: 0.0 }, Vec::new()));
        let drift = own.drift.iter().map(|term| (term.mode, term.factors.clone()));
        for (mode, factors) in constant.into_iter().chain(own.modes.iter().map(|&mode| (mode, Vec::new()))).chain(drift)
        {
            terms.push(DriftTerm { unknown, factors, n: mode.n });
            modes.push(mode);
        }
    }
    (Shape { primes: standard.unknowns.iter().map(|own| own.primes).collect(), terms }, modes)
}

/// A term's harmonic in the standard incoming phase, and its value at phase 0.
fn value(term: &crate::algebra::Monomial, modes: &[Mode]) -> (i32, Complex) {
    term.factors().iter().fold((0, Complex::ONE), |(harmonic, value), &(var, count)| match var {
        Var::I => (harmonic, value * Complex::imaginary(1.0)),
        Var::Root(prime) => (harmonic, value * f64::from(prime).sqrt()),
        Var::RootPi => (harmonic, value * std::f64::consts::PI.sqrt().powi(count)),
        Var::Constant(t) => (harmonic, value * modes[t as usize].amplitude.powi(count)),
        Var::Angle(t) => (
            harmonic + count * modes[t as usize].n as i32,
            value * Complex::cis(-f64::from(count) * modes[t as usize].phase),
        ),
        _ => (harmonic, value),
    })
}

impl Crossing {
    pub(crate) fn new(model: Model, derivation: &Derivation, options: &Options) -> Result<Self> {
        if !model.rules().has_first_integral() {
            let mend = "use the phase equation, as in phi'' = 1 + lambda*cos(phi)";
            return Err(Error::unsupported("only the phase equation has jumps", mend));
        }
        let options = options.clone().only_jump();
        options.check(model.rules())?;
        let (order, mut drift) = ((!options.is_all).then_some(options.order), BTreeMap::new());
        if model.has_drift() {
            options.check_drift()?;
            let (standard, units) = model.numbers.standard()?;
            let ((shape, modes), sign) = (terms(&standard), units.columns[0]);
            for (column, orders) in derivation.drift_jumps(&shape)?.iter().enumerate() {
                for (term, coefficient) in orders.iter().take(options.order).flat_map(Poly::terms) {
                    let (harmonic, value) = value(term, &modes);
                    let harmonics: &mut Vec<_> = &mut drift
                        .entry(shape.orders(term))
                        .or_insert_with(|| vec![Vec::new(); units.columns.len()])[column];
                    let (at, is_mirrored) = (harmonic.unsigned_abs() as usize, f64::from(harmonic) * sign < 0.0);
                    harmonics.resize(harmonics.len().max(at + 1), Complex::ZERO);
                    harmonics[at] +=
                        if is_mirrored { value.conj() } else { value } * (to_f64(&coefficient) * units.columns[column]);
                }
            }
        }
        Ok(Self { kernel: crossing::Crossing::new(&model.numbers, order)?, model, order, drift })
    }

    fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.model.columns()]
    }

    /// The jumps at an incoming phase. They are NaN if that is not finite, or on a separatrix.
    pub fn jump(&self, incoming: f64) -> Jump {
        let mut changes = self.zeros();
        for columns in self.drift.values() {
            changes.iter_mut().zip(columns).for_each(|(change, own)| *change += at_phase(own, Complex::cis(incoming)));
        }
        let slowest = self.kernel.add_jumps(incoming, |_| true, &mut changes).filter(|_| incoming.is_finite());
        Jump { changes, warning: slowest.and_then(super::warning::of_separatrix) }
    }

    /// The parts of the jumps, each after its order in the modes and its order in the drift.
    ///
    /// # Errors
    /// To all orders, which has no parts.
    pub fn budget(&self, incoming: f64) -> Result<Vec<(usize, usize, Vec<f64>)>> {
        let order = self
            .order
            .ok_or_else(|| Error::unsupported("the jump to all orders has no parts", "use a finite order"))?;
        let pairs = (1..=order).flat_map(|total| {
            (0..if self.model.has_drift() { total } else { 1 }).map(move |drift| (total - drift, drift))
        });
        let part = |(modes, drift): (usize, usize)| {
            let mut changes = self.zeros();
            self.kernel.add_jumps(incoming, |k| drift == 0 && k == modes, &mut changes);
            changes
                .iter_mut()
                .zip(self.drift.get(&(modes, drift)).into_iter().flatten())
                .for_each(|(change, own)| *change += at_phase(own, Complex::cis(incoming)));
            (modes, drift, changes)
        };
        Ok(pairs.map(part).collect())
    }

    /// The time and the phase with which the model's own start reaches resonance, if left unforced from the far past.
    ///
    /// # Errors
    /// If the start is trapped, or the model drifts and has no incoming phase.
    pub fn arrival(&self) -> Result<(f64, f64)> {
        let mut resonant = self.model.numbers.clone();
        resonant.unknowns.truncate(1);
        let [time, phase] = match (&resonant.start, self.order) {
            (Start::Incoming(phase), _) => [0.0, *phase],
            _ if self.model.has_drift() => {
                let cause = "with drift there is no first integral to give a start's incoming phase";
                return Err(Error::unsupported(cause, "leave out any start, and use Problem::incoming"));
            }
            (_, None) => Passage::exact(&resonant)?.arrival(),
            (start, Some(order)) => {
                // The incoming phase is never expanded, so the paper's start counts as any other.
                resonant.start =
                    if let Start::Papers(state) = start { Start::At(0.0, state.clone()) } else { start.clone() };
                Passage::series(&resonant, crate::Shift::Common, &vec![[&[][..]; 2]; order], &[])?.arrival()
            }
        };
        if time.is_finite() {
            Ok((time + 0.0, phase + 0.0))
        } else {
            Err(crate::kernel::common::Error::NotFinite.into())
        }
    }
}
