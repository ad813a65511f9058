//! An open sum, as the term that each listed mode fills.

use super::{Forcing, System};
use crate::{Error, ErrorKind, Expr, Result};

/// Stand-ins for a listed mode's n, amplitude and phase. No user's name holds a dot.
pub const LISTED: [&str; 3] = [".n", ".amplitude", ".phase"];

/// The symbols of an open sum that take a listed mode's amplitude and phase.
pub struct Slots {
    pub amplitude: Expr,
    pub phase: Option<Expr>,
}

impl System {
    pub fn slots(&self) -> Result<Slots> {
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
    pub fn listed_mode(&self) -> Result<Forcing> {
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
}
