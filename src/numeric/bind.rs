//! Putting numbers into a system.

use itertools::Itertools;

use crate::error::nearest;
use crate::system::{Forcing, LISTED, System};
use crate::{Error, ErrorKind, Expr, Mode, Model, Result, Values};

pub fn bind(system: &System, values: &Values, modes: Option<&[Mode]>) -> Result<Model> {
    check_values(system, values)?;
    let error = |cause: &str, mend: &str| Err(Error::new(ErrorKind::Value, cause, mend));
    let modes = match (&system.sum, modes) {
        (None, None) => system.modes.iter().map(|mode| numbers(mode, values)).collect::<Result<Vec<_>>>()?,
        (None, Some(_)) => {
            return error("a list of modes was given, but the equation has no open sum", "leave it out");
        }
        (Some(_), None) => {
            system.slots()?;
            return error(
                "the open sum needs its modes",
                "pass them as `modes`, or give it bounds as in sum(n = 1..20, ...)",
            );
        }
        (Some((_, first)), Some(modes)) => {
            if modes.iter().any(|mode| (1..*first).contains(&mode.n)) {
                return error(&format!("the sum starts at {first}, but a lower mode is listed"), "start the sum at 1");
            }
            let (term, [n, amplitude, phase]) = (system.listed_mode()?, LISTED);
            let given = |mode: &Mode| {
                values.clone().with(n, mode.n.into()).with(amplitude, mode.amplitude).with(phase, mode.phase)
            };
            modes.iter().map(|mode| numbers(&term, &given(mode))).collect::<Result<_>>()?
        }
    };
    Model::new(system.equation, system.constant.evaluate(values)?, &modes)
}

fn check_values(system: &System, values: &Values) -> Result<()> {
    let keys: indexmap::IndexSet<String> = system.parameters.iter().map(Expr::key).collect();
    if let Some(unknown) = values.keys().find(|&key| !keys.contains(key)) {
        let mend = match nearest(unknown, keys.iter().map(String::as_str)) {
            Some(name) => format!("did you mean `{name}`?"),
            None if keys.is_empty() => "it has no parameters".to_owned(),
            None => format!("its parameters are {}", system.parameters.iter().join(", ")),
        };
        return Err(Error::new(ErrorKind::Value, format!("the equation has no parameter `{unknown}`"), mend));
    }
    if let Some(key) = keys.iter().find(|key| values.get(key).is_some_and(|value| !value.is_finite())) {
        return Err(Error::new(ErrorKind::Value, format!("the value of {key} is not finite"), "give a finite one"));
    }
    let missing: Vec<_> = system.parameters.iter().filter(|symbol| values.get(&symbol.key()).is_none()).collect();
    missing.first().map_or(Ok(()), |first| {
        let cause = format!("a value is needed for {}", missing.iter().join(", "));
        Err(Error::new(ErrorKind::Value, cause, format!("give each as in Values::with(\"{first}\", 0.1)")))
    })
}

fn numbers(mode: &Forcing, values: &Values) -> Result<Mode> {
    let n = mode.number.evaluate(values)?;
    if n.fract() != 0.0 || n < 0.0 {
        let cause = format!("the mode number {} is {n}", mode.number);
        return Err(Error::new(ErrorKind::Value, cause, "use a whole number from 1 up"));
    }
    Ok(Mode { n: n as u32, amplitude: mode.amplitude.evaluate(values)?, phase: mode.cosine_phase().evaluate(values)? })
}
