//! An equation with a number for everything.

use super::{Evaluator, OrderReport, Tables, evaluator, reference, verify};
use crate::{Equation, Mode, Options, Result, kernel};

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

    /// Derives the solution and prepares it for evaluation.
    ///
    /// # Errors
    /// If the options do not suit the equation, or the exact shift is asked for and does not exist.
    pub fn evaluator(&self, options: &Options) -> Result<Evaluator> {
        evaluator::new(self, &Tables::new(self.equation, options.order), options)
    }

    /// The term of order k alone at each x, with its amplitudes: ρₖ without a shift, or ϖₖ.
    ///
    /// # Errors
    /// If the order is 0 or over its limit.
    pub fn term(&self, k: usize, x: &[f64]) -> Result<Vec<f64>> {
        evaluator::term(self, k, x)
    }

    /// The solution at each x, by numerical integration (DOP853) to the given tolerance per step.
    ///
    /// # Errors
    /// If a point is not finite, or is too far out to reach.
    pub fn integrate_numerically(&self, x: &[f64], tolerance: f64) -> Result<Vec<f64>> {
        reference::integrate(self, x, tolerance)
    }

    /// Compares each order up to the options' with a numerical integration at the points `x`.
    ///
    /// # Errors
    /// Those of [`Model::evaluator`] and [`Model::integrate_numerically`].
    pub fn verify(&self, options: &Options, x: &[f64]) -> Result<Vec<OrderReport>> {
        let tables = Tables::new(self.equation, options.order);
        self.verify_with(options, x, |model, options| {
            let mut values = vec![0.0; x.len()];
            evaluator::new(model, &tables, options)?.values(x, &mut values);
            Ok(values)
        })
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
        verify::verify(self, options, x, solution)
    }
}
