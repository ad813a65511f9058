//! Putting numbers into a system.

use itertools::Itertools;

use super::{Forcing, LISTED, Start, System, Table, typed};
use crate::error::nearest;
use crate::kernel::system as numbers;
use crate::{Error, Expr, Mode, Result, Values};

fn error<T>(cause: impl Into<String>, mend: &str) -> Result<T> {
    Err(Error::value(cause, mend))
}

/// The system as it stands, which with small symbols is cut at some order.
pub fn bind(system: &System, values: &Values, table: Option<&Table>) -> Result<numbers::System> {
    check_values(system, values)?;
    let mut summed = summed(system, values, table)?;
    let unknown = |(at, own): (usize, &super::Unknown)| {
        let listed = own.modes.iter().filter(|mode| !mode.is_summed).map(|mode| numbers(mode, values));
        let drift = own.drift.iter().map(|term| {
            let plain = || Ok(Mode { n: 0, amplitude: term.coefficient.evaluate(values)?, phase: 0.0 });
            Ok(numbers::Drift {
                mode: term.mode.as_ref().map_or_else(plain, |mode| numbers(mode, values))?,
                factors: term.factors.clone(),
            })
        });
        let modes = listed.chain(summed[at].drain(..).map(Ok)).collect::<Result<_>>()?;
        Ok(numbers::Unknown {
            primes: own.primes,
            constant: own.constant.evaluate(values)?,
            modes,
            drift: drift.collect::<Result<_>>()?,
        })
    };
    let unknowns = system.unknowns.iter().enumerate().map(unknown).collect::<Result<_>>()?;
    let all = |state: &[Expr]| state.iter().map(|value| value.evaluate(values)).collect::<Result<_>>();
    let start = match &system.start {
        Start::Unwritten => numbers::Start::Papers(vec![0.0; system.unknowns.iter().map(|own| own.primes).sum()]),
        Start::At(_, state) if system.start.is_papers() => numbers::Start::Papers(all(state)?),
        Start::At(time, state) => numbers::Start::At(time.evaluate(values)?, all(state)?),
        Start::Incoming(phase) => numbers::Start::Incoming(phase.evaluate(values)?),
    };
    let bound = numbers::System { unknowns, start };
    bound.standard()?;
    Ok(bound)
}

/// The system as it was typed. If only small symbols let it be read, its modes come from sampling its right sides.
pub fn bind_typed(system: &System, values: &Values, table: Option<&Table>) -> Result<numbers::System> {
    let mut bound = bind(system, values, table)?;
    let Some(small) = system.small.as_ref().filter(|small| !small.cut.is_empty()) else { return Ok(bound) };
    if let Some(plain) = system.uncut() {
        return bind(&plain, values, table);
    }
    for &at in &small.cut {
        let (side, own) = (typed::right_side(system, &system.unknowns[at])?, &mut bound.unknowns[at]);
        (own.constant, own.modes) = typed::sampled(&side, values)?;
    }
    Ok(bound)
}

/// Each unknown's modes from the table.
fn summed(system: &System, values: &Values, table: Option<&Table>) -> Result<Vec<Vec<Mode>>> {
    let mut all = vec![Vec::new(); system.unknowns.len()];
    let ((index, first), table) = match (&system.sum, table) {
        (None, None) => return Ok(all),
        (None, Some(_)) => return error("a list of modes was given, but the equation has no open sum", "leave it out"),
        (Some(_), None) => {
            system.indexed_names().is_empty().then(|| system.sums()).transpose()?;
            let mend = "pass them as `modes`, or give it bounds as in sum(n = 1..20, ...)";
            return error("the open sum needs its modes", mend);
        }
        (Some(sum), Some(table)) => (sum, table),
    };
    if table.numbers.iter().any(|n| (1..*first).contains(n)) {
        return error(format!("the sum starts at {first}, but a lower mode is listed"), "start the sum at 1");
    }
    if let Some((name, _)) = table.columns.iter().find(|(_, column)| column.len() != table.numbers.len()) {
        return error(format!("the column {name} has another length than the mode numbers"), "give one value for each");
    }
    let terms: Vec<(usize, Forcing)> = if table.is_of_modes() {
        system.only_sum().map(|sum| sum.modes.into_iter().map(|mode| (sum.unknown, mode)).collect())?
    } else {
        let names = system.indexed_names();
        if !names.iter().sorted().eq(table.columns.keys().sorted()) {
            return error(format!("the open sums need the columns {}", names.join(", ")), "give those and no others");
        }
        let summed = |(at, own): (usize, &super::Unknown)| {
            own.modes.iter().filter(|mode| mode.is_summed).map(|mode| (at, mode.clone())).collect_vec()
        };
        system.unknowns.iter().enumerate().flat_map(summed).collect()
    };
    for (row, &n) in table.numbers.iter().enumerate() {
        let key = |name: &str| if table.is_of_modes() { name.to_owned() } else { format!("{name}_{n}") };
        let given = values.clone().with(if table.is_of_modes() { LISTED[0] } else { index }, n.into());
        let given = table.columns.iter().fold(given, |given, (name, column)| given.with(&key(name), column[row]));
        for (at, term) in &terms {
            all[*at].push(numbers(term, &given)?);
        }
    }
    Ok(all)
}

fn check_values(system: &System, values: &Values) -> Result<()> {
    let keys: indexmap::IndexSet<String> = system.parameters.iter().map(Expr::key).collect();
    if let Some(unknown) = values.keys().find(|&key| !keys.contains(key)) {
        let mend = match nearest(unknown, keys.iter().map(String::as_str)) {
            Some(name) => format!("did you mean `{name}`?"),
            None if keys.is_empty() => "it has no parameters".to_owned(),
            None => format!("its parameters are {}", system.parameters.iter().join(", ")),
        };
        return Err(Error::value(format!("the equation has no parameter `{unknown}`"), mend));
    }
    if let Some(key) = keys.iter().find(|key| values.get(key).is_some_and(|value| !value.is_finite())) {
        return Err(Error::value(format!("the value of {key} is not finite"), "give a finite one"));
    }
    let missing: Vec<_> = system.parameters.iter().filter(|symbol| values.get(&symbol.key()).is_none()).collect();
    missing.first().map_or(Ok(()), |first| {
        let cause = format!("a value is needed for {}", missing.iter().join(", "));
        Err(Error::value(cause, format!("give each as in Values::with(\"{first}\", 0.1)")))
    })
}

fn numbers(mode: &Forcing, values: &Values) -> Result<Mode> {
    let n = mode.number.evaluate(values)?;
    if n.fract() != 0.0 || n < 0.0 {
        let cause = format!("the mode number {} is {n}", mode.number);
        return Err(Error::value(cause, "use a whole number from 1 up"));
    }
    Ok(Mode { n: n as u32, amplitude: mode.amplitude.evaluate(values)?, phase: mode.cosine_phase().evaluate(values)? })
}

/// The modes with their amplitudes multiplied by a factor.
pub fn scaled(modes: &[Mode], factor: f64) -> Vec<Mode> {
    modes.iter().map(|mode| Mode { amplitude: mode.amplitude * factor, ..*mode }).collect()
}

/// The sum of the amplitudes' sizes, relative to the constant term.
pub fn strength(own: &numbers::Unknown) -> f64 {
    own.modes.iter().map(|mode| (mode.amplitude / own.constant).abs()).sum()
}
