//! The standard system, whose resonant constant term is 1.

use super::{Factor, Forcing, System};
use crate::algebra::number::is_negative;
use crate::{Expr, Values};

impl System {
    /// The sign and the size of the constant term. A symbol counts as positive.
    pub fn scale(&self) -> (i32, Expr) {
        let constant = &self.resonant().constant;
        let at_zero =
            self.small.iter().flat_map(|small| &small.names).fold(Values::new(), |values, name| values.with(name, 0.0));
        let negative = match constant.evaluate(&at_zero) {
            Ok(value) if value != 0.0 && !value.is_nan() => value < 0.0,
            _ => constant.terms().iter().all(|term| is_negative(term.split_coefficient().0)),
        };
        let sign = if negative { -1 } else { 1 };
        (sign, constant.distribute(&sign.into()))
    }

    /// An unknown's modes in the rescaled time, all as cosines. Those of a driven one add up to its own change in the
    /// user's units, or to that of its slope.
    pub fn standard_modes(&self, unknown: usize) -> Vec<Forcing> {
        let (sign, size) = self.scale();
        let divisor = if unknown == 0 { self.resonant().constant.clone() } else { size.sqrt() };
        let standard = |mode: &Forcing| Forcing {
            amplitude: &mode.amplitude / &divisor,
            phase: mode.cosine_phase().distribute(&sign.into()),
            is_sine: false,
            ..mode.clone()
        };
        self.unknowns[unknown].modes.iter().map(standard).collect()
    }

    /// Every term of the standard system but the resonant constant, each with its unknown. They all count as drifting
    /// here, and one without a mode has mode number 0 and grade 0. `origin` is taken off the resonant phase.
    pub fn standard_terms(&self, origin: &Expr) -> Vec<(usize, Forcing, Vec<Factor>)> {
        let ((sign, size), mut terms) = (self.scale(), Vec::new());
        let plain = |amplitude: &Expr| Forcing {
            amplitude: amplitude.clone(),
            number: 0.into(),
            phase: 0.into(),
            is_sine: false,
            is_summed: false,
            grade: 0,
        };
        for (at, own) in self.unknowns.iter().enumerate() {
            let constant = (at > 0).then(|| (plain(&own.constant), Vec::new()));
            let drift = own
                .drift
                .iter()
                .map(|term| (term.mode.clone().unwrap_or_else(|| plain(&term.coefficient)), term.factors.clone()));
            for (mode, factors) in
                constant.into_iter().chain(own.modes.iter().map(|mode| (mode.clone(), Vec::new()))).chain(drift)
            {
                let count = |kind: Factor| factors.iter().filter(|&&own| own == kind).count() as i32;
                let signs = Expr::from(sign).pow(count(Factor::Slope) + i32::from(at == 0));

                let rates = size.pow(Expr::ratio(count(Factor::Slope) - count(Factor::Time) - own.primes as i32, 2));
                let phase = (mode.cosine_phase() - origin.distribute(&mode.number)).distribute(&sign.into());
                terms.push((
                    at,
                    Forcing { amplitude: &mode.amplitude * signs * rates, phase, is_sine: false, ..mode },
                    factors,
                ));
            }
        }
        terms
    }
}
