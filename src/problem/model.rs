//! An equation with a number for everything.

use itertools::Itertools;

use super::{Equation, Forcing, Problem};
use crate::error::nearest;
use crate::numeric::kernel;
use crate::{Error, ErrorKind, Expr, Mode, Result, Values};

/// An equation in numbers: `constant + Σ amplitude · cos(n · angle − phase)` on its right side.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    equation: Equation,
    constant: f64,
    modes: Vec<Mode>,
}

impl Model {
    /// A model from its numbers.
    ///
    /// # Errors
    /// If the constant is zero, a value is not finite, or a mode number is outside 1 to 1000.
    pub fn new(equation: Equation, constant: f64, modes: &[Mode]) -> Result<Self> {
        kernel::Scaled::new(constant, modes)?;
        Ok(Self { equation, constant, modes: modes.to_vec() })
    }

    /// Which of the two equations this is.
    pub fn equation(&self) -> Equation {
        self.equation
    }

    /// The constant term.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The modes.
    pub fn modes(&self) -> &[Mode] {
        &self.modes
    }

    /// The same model with every amplitude multiplied by `factor`.
    ///
    /// # Errors
    /// If an amplitude stops being finite.
    pub fn scaled(&self, factor: f64) -> Result<Self> {
        let modes = self.modes.iter().map(|mode| Mode { amplitude: mode.amplitude * factor, ..*mode });
        Self::new(self.equation, self.constant, &modes.collect::<Vec<_>>())
    }

    /// The sum of the amplitudes' sizes, relative to the constant term.
    pub fn strength(&self) -> f64 {
        self.modes.iter().map(|mode| (mode.amplitude / self.constant).abs()).sum()
    }

    /// Whether the right side reaches zero, so that the resonance may be sustained.
    pub fn is_strong(&self) -> bool {
        kernel::Scaled::new(self.constant, &self.modes).is_ok_and(|scaled| kernel::is_strong(&scaled.modes))
    }

    /// Why the series cannot be trusted at this order, if it cannot.
    pub fn warning(&self, order: usize) -> Option<String> {
        let strength = self.strength();
        if self.is_strong() {
            return Some("the resonance is strong: the right side reaches zero, and the series does not apply".into());
        }
        if strength > 0.3 {
            return Some(format!(
                "the amplitudes add up to {strength:.3} of the constant term, too large to trust the series"
            ));
        }
        // The other modes move the phase of mode n by n times their size, and the series expands in that too.
        let size = |mode: &Mode| (mode.amplitude / self.constant).abs() / f64::from(mode.n);
        let wobble: f64 = self.modes.iter().map(size).sum();
        let neglected =
            |mode: &Mode| (1..=order).fold(size(mode), |term, k| term * f64::from(mode.n) * wobble / k as f64);
        let spoiled =
            self.modes.iter().find(|mode| f64::from(mode.n) * wobble > 1.0 && neglected(mode) > 0.01 * wobble)?;
        Some(format!("the amplitudes are too large for a mode as high as {} to trust the series", spoiled.n))
    }
}

/// Stand-ins for a listed mode's n, amplitude and phase. No user's name holds a dot.
pub(crate) const LISTED: [&str; 3] = [".n", ".amplitude", ".phase"];

/// The symbols of an open sum that take a listed mode's amplitude and phase.
pub(crate) struct Slots {
    pub amplitude: Expr,
    pub phase: Option<Expr>,
}

impl Problem {
    pub(crate) fn slots(&self) -> Result<Slots> {
        let mode = &self.modes[0];
        let (amplitudes, phases) = (self.indexed_in(&mode.amplitude), self.indexed_in(&mode.phase));
        if amplitudes.is_empty() {
            let mend =
                "give it bounds, as in sum(n = 1..20, ...), or an amplitude lambda[n] for a list of modes to fill";
            return Err(Error::new(ErrorKind::Value, "the open sum needs a mode count to be evaluated", mend));
        }
        if self.modes.len() > 1 || amplitudes.len() > 1 || phases.len() > 1 || amplitudes == phases {
            let cause = "a list of modes gives one amplitude and one phase for each n, and this sum needs others";
            let mend = "write it as sum(n, lambda[n]*cos(... - psi[n])), or give it bounds";
            return Err(Error::new(ErrorKind::Unsupported, cause, mend));
        }
        Ok(Slots { amplitude: amplitudes[0].clone(), phase: phases.first().cloned() })
    }

    /// The open sum's term, in the stand-ins of `LISTED`.
    pub(crate) fn listed_mode(&self) -> Result<Forcing> {
        let [n, amplitude, phase] = LISTED;
        let (slots, mode) = (self.slots()?, &self.modes[0]);
        let (index, amplitude_key, phase_key) =
            (mode.number.key(), slots.amplitude.to_string(), slots.phase.as_ref().map(Expr::to_string));
        let mut values = vec![(index.as_str(), Expr::symbol(n)), (amplitude_key.as_str(), Expr::symbol(amplitude))];
        values.extend(phase_key.as_deref().map(|key| (key, Expr::symbol(phase))));
        // A listed phase is never dropped: with no symbol to take it, it is added.
        let unclaimed = if slots.phase.is_some() { 0.into() } else { Expr::symbol(phase) };
        Ok(Forcing {
            amplitude: mode.amplitude.substitute_all(&values),
            number: Expr::symbol(n),
            phase: mode.cosine_phase().substitute_all(&values) + unclaimed,
            is_sine: false,
        })
    }

    /// Puts in numbers: `values` for the parameters and, for an open sum, its `modes`.
    ///
    /// # Errors
    /// If a value is missing, unknown or unusable, or if modes are given exactly when the sum is not open.
    pub fn model(&self, values: &Values, modes: Option<&[Mode]>) -> Result<Model> {
        self.check_values(values)?;
        let error = |cause: &str, mend: &str| Err(Error::new(ErrorKind::Value, cause, mend));
        let modes = match (&self.sum, modes) {
            (None, None) => self.modes.iter().map(|mode| numbers(mode, values)).collect::<Result<Vec<_>>>()?,
            (None, Some(_)) => {
                return error("a list of modes was given, but the equation has no open sum", "leave it out");
            }
            (Some(_), None) => {
                self.slots()?;
                return error(
                    "the open sum needs its modes",
                    "list them with --modes, or give it bounds as in sum(n = 1..20, ...)",
                );
            }
            (Some((_, first)), Some(modes)) => {
                if modes.iter().any(|mode| (1..*first).contains(&mode.n)) {
                    return error(
                        &format!("the sum starts at {first}, but a lower mode is listed"),
                        "start the sum at 1",
                    );
                }
                let (term, [n, amplitude, phase]) = (self.listed_mode()?, LISTED);
                let given = |mode: &Mode| {
                    values.clone().with(n, mode.n.into()).with(amplitude, mode.amplitude).with(phase, mode.phase)
                };
                modes.iter().map(|mode| numbers(&term, &given(mode))).collect::<Result<_>>()?
            }
        };
        Model::new(self.equation, self.constant.evaluate(values)?, &modes)
    }

    fn check_values(&self, values: &Values) -> Result<()> {
        let keys: indexmap::IndexSet<String> = self.parameters.iter().map(Expr::key).collect();
        if let Some(unknown) = values.keys().find(|&key| !keys.contains(key)) {
            let mend = match nearest(unknown, keys.iter().map(String::as_str)) {
                Some(name) => format!("did you mean `{name}`?"),
                None if keys.is_empty() => "it has no parameters".to_owned(),
                None => format!("its parameters are {}", self.parameters.iter().join(", ")),
            };
            return Err(Error::new(ErrorKind::Value, format!("the equation has no parameter `{unknown}`"), mend));
        }
        if let Some(key) = keys.iter().find(|key| values.get(key).is_some_and(|value| !value.is_finite())) {
            return Err(Error::new(ErrorKind::Value, format!("the value of {key} is not finite"), "give a finite one"));
        }
        let missing: Vec<_> = self.parameters.iter().filter(|symbol| values.get(&symbol.key()).is_none()).collect();
        missing.first().map_or(Ok(()), |first| {
            let cause = format!("a value is needed for {}", missing.iter().join(", "));
            Err(Error::new(ErrorKind::Value, cause, format!("give each as in --set {first}=0.1")))
        })
    }
}

fn numbers(mode: &Forcing, values: &Values) -> Result<Mode> {
    let n = mode.number.evaluate(values)?;
    if n.fract() != 0.0 || n < 0.0 {
        let cause = format!("the mode number {} is {n}", mode.number);
        return Err(Error::new(ErrorKind::Value, cause, "use a whole number from 1 up"));
    }
    Ok(Mode { n: n as u32, amplitude: mode.amplitude.evaluate(values)?, phase: mode.cosine_phase().evaluate(values)? })
}
