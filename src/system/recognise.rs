//! From statements to a system.

use itertools::Itertools;

use super::term::{Index, Summand, collected, outside, two_phases};
use super::terms::Reader;
use super::{Drift, Factor, Rules, Small, System, Unknown, modes, names, start};
use crate::algebra::number::to_i32;
use crate::syntax::{self, Ast, Lowering, Reading, Span, Statements, Syntax};
use crate::{Constant, Error, ErrorKind, Expr, Node, Result, limits};

pub const FORMS: &str = "cornu solves phi'' = 1 + lambda*cos(phi) and omega' = 1 + kappa*cos(x*omega), with any modes";

pub const NO_MODE_YET: &str = "none is of this order: use a higher one";

type Kinds<'a> = &'a [&'static Rules];

/// One equation, as the terms to the right of its highest derivative.
struct Solved {
    unknown: usize,
    terms: Vec<Summand>,
    is_cut: bool,
    span: Span,
}

/// Reads a system of one of these kinds. With small symbols, it is expanded through `order` in them.
pub fn system(text: &str, kinds: Kinds, small: &[String], order: usize) -> Result<System> {
    limits::check_size(text.len())?;
    syntax::read(text, Reading::Equation, |statements| recognise(text, &statements, kinds, small, order))
}

fn recognise(text: &str, statements: &Statements, kinds: Kinds, small: &[String], order: usize) -> Result<System> {
    names::check_small_is_written(small, statements)?;
    let (symbols, lowering) =
        (small.iter().map(String::as_str).collect_vec(), Lowering::new(text.len(), Reading::Equation));
    let mut reader = Reader { lowering, unknowns: &statements.unknowns, small: &symbols, order, is_cut: false };
    let mut all = statements.equations.iter().map(|sides| solved(&mut reader, sides)).collect::<Result<Vec<_>>>()?;
    let resonant = resonant(&reader, &all)?;
    all.sort_by_key(|own| own.unknown != resonant);
    let rules = kinds.iter().find(|own| own.primes == statements.unknowns[resonant].primes);
    let rules = *rules.ok_or_else(|| outside(&all[0].span, "no equation has this derivative", FORMS))?;
    if let Some(span) = all.get(1).map(|own| &own.span).or(statements.starts.first().map(|start| &start.span)) {
        let mend = "write the phase equation, as in phi'' = 1 + lambda*cos(phi)";
        rules.check_first_integral("it drives nothing and starts only at 0", mend).map_err(|error| error.at(span))?;
    }
    let time = time(rules, statements, &all[0], &reader.lowering)?;
    names::check_time(&time, &reader.lowering, statements, resonant, &all[0].span)?;
    let (places, mut sum) = (all.iter().map(|own| own.unknown).collect_vec(), None);
    let unknowns =
        all.iter().map(|own| unknown(&mut reader, own, rules, &time, &places, &mut sum)).collect::<Result<Vec<_>>>()?;
    let constant = &unknowns[0].constant;
    if constant.is_zero() || constant.evaluate(&crate::Values::new()).is_ok_and(|value| value == 0.0) {
        let cause = "the constant term is zero, so nothing drives the passage through resonance";
        return Err(outside(&all[0].span, cause, FORMS));
    }
    reader.check_constant(constant, &all[0].span)?;
    let start = start::read(&mut reader.lowering, &statements.starts, &places, &unknowns, &time)?;
    reader.lowering.symbols.shift_remove(&time);
    names::check_parameters(&reader.lowering, statements, resonant)?;
    let parameters = reader.lowering.symbols.values().map(|(symbol, _)| symbol.clone()).collect_vec();
    names::check_small(small, |name| parameters.iter().any(|own| own.is_symbol(name)))?;
    let second_time = names::second_time(&time, statements, &unknowns).filter(|_| rules.time_power == 0);
    let source = syntax::without_comments(text);
    let constant = names::real_base(&parameters, statements).or_else(|| names::wolfram_constant(&parameters, &source));
    let warnings = statements.warnings.iter().cloned().chain(second_time).chain(constant).collect();
    let small = (!small.is_empty())
        .then(|| Small { names: small.to_vec(), cut: all.iter().positions(|own| own.is_cut).collect() });
    let system = System { source, rules, time, unknowns, sum, start, parameters, small, warnings };
    system.check_drift().map_err(|error| error.at(&all[0].span))?;
    Ok(system)
}

fn solved(reader: &mut Reader, sides: &[Ast]) -> Result<Solved> {
    let span = sides[0].span.start..sides[sides.len() - 1].span.end;
    let [left, right] = sides else {
        let cause = if sides.len() == 1 { "there is no `=`" } else { "there is more than one `=`" };
        return Err(Error::new(ErrorKind::Syntax, cause, FORMS).at(&span));
    };
    if reader.unknowns.is_empty() {
        return Err(outside(&span, "no name is primed, so there is no unknown", FORMS));
    }
    [left, right].into_iter().try_for_each(check_definite)?;
    let mut terms = reader.terms(left)?;
    terms.iter_mut().for_each(|term| term.coefficient = -&term.coefficient);
    terms.extend(reader.terms(right)?);

    let is_highest = |&(unknown, primes): &(usize, usize)| primes == reader.unknowns[unknown].primes;
    let (leading, mut terms): (Vec<_>, Vec<_>) =
        terms.into_iter().partition(|term| term.factors.iter().any(is_highest));
    let first = leading.first().ok_or_else(|| outside(&span, "this is neither an equation nor a start", FORMS))?;
    if let Some(term) =
        leading.iter().find(|term| term.factors.len() > 1 || term.wave.is_some() || term.factors != first.factors)
    {
        let mend = "give each unknown one equation, with its highest derivative times a constant";
        return Err(outside(&term.span, "a highest derivative cannot stand here", mend));
    }
    let (unknown, primes) = first.factors[0];
    if primes > 2 {
        return Err(outside(&first.span, "this derivative is above the second", FORMS));
    }
    let divisor = reader.lowering.sum(leading.iter().map(|term| -&term.coefficient).collect(), &span)?;
    if divisor.is_zero() {
        return Err(outside(&span, "the derivative cancels", FORMS));
    }
    let (plain, made): (Vec<_>, Vec<_>) =
        terms.drain(..).partition(|term| term.degree.is_none() || reader.small.is_empty());
    for term in plain.iter().map(|term| term.scaled(divisor.pow(-1))) {
        terms.extend(if term.is_constant() || reader.small.is_empty() {
            vec![term]
        } else {
            reader.graded(vec![term])?
        });
    }
    for term in made {
        let place = term.span.clone();
        terms.extend(reader.multiply(vec![Summand::constant(divisor.pow(-1), &place)], vec![term], &place)?);
    }
    let terms = collected(terms.into_iter().map(Summand::upright).collect())?;
    if let Some(term) = terms.iter().find(|term| term.is_imaginary) {
        if let Some(name) = &reader.lowering.imaginary
            && let Some((_, span)) = reader.lowering.symbols.get(name)
        {
            return Err(names::not_imaginary(name, span));
        }
        return Err(outside(&term.span, "this term is not real", "add its conjugate, or end the sum with + c.c."));
    }
    Ok(Solved { unknown, terms, span, is_cut: std::mem::take(&mut reader.is_cut) })
}

/// Refuses ±, infinities and sums that have no one value.
pub fn check_definite(side: &Ast) -> Result<()> {
    let is_open = |range: &syntax::Range| match range {
        syntax::Range::Sum(_, to) => matches!(to.kind, Syntax::Constant(Constant::Infinity)),
        _ => true,
    };
    let indefinite = side.find(&|part| match &part.kind {
        Syntax::Constant(Constant::PlusMinus) => true,
        Syntax::Bound(range, ..) => is_open(range) && !part.has_unknown,
        _ => false,
    });
    let is_infinite = |part: &Ast| matches!(part.kind, Syntax::Constant(Constant::Infinity));
    let holds_infinity = |part: &Ast| match &part.kind {
        Syntax::Bound(_, _, body) => is_infinite(body),
        _ => part.children().into_iter().any(is_infinite),
    };
    if let Some(part) = side.find(&holds_infinity).or(is_infinite(side).then_some(side)) {
        let mend = "remove the infinity; to start in the far past, give an incoming phase";
        return Err(outside(&part.span, "this is not finite", mend));
    }
    indefinite
        .map_or(Ok(()), |part| Err(outside(&part.span, "this has no one value", "use a sign, or a sum with bounds")))
}

/// The unknown inside the cosines, once each unknown is found to have one equation.
fn resonant(reader: &Reader, all: &[Solved]) -> Result<usize> {
    if let Some(again) = all.iter().duplicates_by(|own| own.unknown).next() {
        let cause = format!("{} is defined twice", reader.unknowns[again.unknown].name);
        return Err(outside(&again.span, cause, "keep one equation, or add up their right sides"));
    }
    if let Some((_, own)) = (0..).zip(reader.unknowns).find(|(at, _)| all.iter().all(|own| own.unknown != *at)) {
        let cause = format!("{} is primed, but has no equation", own.name);
        return Err(outside(&own.span, cause, "add one, or remove the prime"));
    }
    let mut waves =
        all.iter().flat_map(|own| &own.terms).filter_map(|term| Some((term.wave.as_ref()?.unknown, &term.span)));
    let Some((first, _)) = waves.next() else {
        let cause = format!("no cos or sin depends on {}", reader.unknowns[all[0].unknown].name);
        return Err(outside(&all[0].span, cause, if all.iter().any(|own| own.is_cut) { NO_MODE_YET } else { FORMS }));
    };
    waves.find(|own| own.0 != first).map_or(Ok(first), |(_, span)| Err(two_phases(span)))
}

/// The unknown's argument, else x, else the only symbol that multiplies ω.
fn time(rules: &Rules, statements: &Statements, own: &Solved, lowering: &Lowering) -> Result<String> {
    let first_wave = own.terms.iter().find_map(|term| Some((&term.wave.as_ref()?.rate, &term.span)));
    let name = &statements.unknowns[own.unknown].name;
    match (&statements.time, first_wave) {
        (Some(argument), _) => Ok(argument.clone()),
        (None, Some((rate, span))) if rules.time_power > 0 && !rate.depends_on("x") => {
            let is_free =
                |factor: &&Expr| matches!(factor.node(), Node::Symbol(own, None) if lowering.symbols.contains_key(own));
            let symbols: Vec<String> = rate.factors().iter().filter(is_free).map(Expr::key).collect();
            match &symbols[..] {
                [] => Err(outside(span, format!("the time does not multiply {name} here"), FORMS)),
                [time] if time.len() > 2 || time.len() == 1 || !time.ends_with(['x', 't']) => Ok(time.clone()),
                [glued] => Err(outside(span, format!("`{glued}` could be one name or two"), "put * between two")),
                _ => {
                    let cause = format!("it is not clear which of {} is the time", symbols.join(" and "));
                    Err(outside(span, cause, format!("declare it, as in {name}'({})", symbols[symbols.len() - 1])))
                }
            }
        }
        _ => Ok(if statements.unknowns.iter().any(|own| own.name == "x") { "t" } else { "x" }.to_owned()),
    }
}

/// `places` lists the primed names in the order of the system's unknowns.
fn unknown(
    reader: &mut Reader,
    own: &Solved,
    rules: &Rules,
    time: &str,
    places: &[usize],
    sum: &mut Option<Index>,
) -> Result<Unknown> {
    let (mut constants, mut modes, mut drift) = (Vec::new(), Vec::new(), Vec::new());
    for term in &own.terms {
        let factor = |&(unknown, primes): &(usize, usize)| match (places.iter().position(|&own| own == unknown), primes)
        {
            (Some(0), 1) => Ok(Factor::Slope),
            (Some(place @ 1..), 0) if reader.unknowns[unknown].primes == 1 => Ok(Factor::Quantity(place)),
            (Some(0), _) => {
                Err(outside(&term.span, format!("{} stands outside cos and sin", reader.unknowns[unknown].name), FORMS))
            }
            _ => {
                let cause = format!("{} has two primes, so it cannot be a factor", reader.unknowns[unknown].name);
                Err(outside(
                    &term.span,
                    cause,
                    "factors may be the time, the resonant phase's slope and quantities with one prime",
                ))
            }
        };
        let factors = term.factors.iter().map(factor).collect::<Result<Vec<_>>>()?;
        for (power, coefficient) in powers_of_time(term, rules, time)? {
            let factors = [vec![Factor::Time; power], factors.clone()].concat();
            let mode =
                term.wave.as_ref().map(|wave| modes::forcing(rules, time, coefficient.clone(), wave, &term.span, sum));
            match (mode.transpose()?, factors.is_empty()) {
                (None, true) => constants.push(coefficient),
                (Some(mode), true) => modes.extend(modes::graded(reader, mode, term)?),
                (mode, false) => drift.push(Drift {
                    coefficient: mode.as_ref().map_or(coefficient, |mode| mode.amplitude.clone()),
                    factors,
                    mode,
                }),
            }
        }
    }
    limits::check_mode_count(modes.len())?;
    modes::check_one_kind(&modes, sum, &own.terms)?;
    modes.sort_by_key(|mode| (mode.number.as_number().and_then(to_i32).unwrap_or(i32::MAX), mode.grade));
    let (name, primes) = (reader.unknowns[own.unknown].name.clone(), reader.unknowns[own.unknown].primes);
    Ok(Unknown { name, primes, constant: reader.lowering.sum(constants, &own.span)?, modes, drift })
}

/// A coefficient as a polynomial in the time.
fn powers_of_time(term: &Summand, rules: &Rules, time: &str) -> Result<Vec<(usize, Expr)>> {
    if !term.coefficient.depends_on(time) {
        return Ok(vec![(0, term.coefficient.clone())]);
    }
    let refused = || {
        let what = if term.wave.is_some() { "amplitude" } else { "term" };
        let mend = if rules.has_first_integral() {
            "only its whole, positive powers may be factors"
        } else {
            "it must be constant"
        };
        outside(&term.span, format!("this {what} depends on the time {time}"), mend)
    };
    let mut powers = std::collections::BTreeMap::<usize, Vec<Expr>>::new();
    for part in term.coefficient.expand().map_err(|error| error.at(&term.span))?.terms() {
        let (varying, rest) = part.split_factors(|factor| factor.depends_on(time));
        let power = match varying.split_power() {
            _ if varying.is_one() => Some(0),
            (base, power) if base.is_symbol(time) && rules.has_first_integral() => {
                to_i32(power).and_then(|power| power.try_into().ok())
            }
            _ => None,
        };
        powers.entry(power.ok_or_else(refused)?).or_default().push(rest);
    }
    Ok(powers.into_iter().map(|(power, parts)| (power, Expr::sum(parts))).collect())
}
