//! Parts a text into statements, and tells starts from equations.

use pest::iterators::{Pair, Pairs};

use super::respell::Respelt;
use super::spelling::{self, span_of};
use super::term::{Builder, first_name};
use super::{Ast, Reading, Rule, Span, error, outside_brackets};
use crate::{Result, limits};

/// A primed name.
#[derive(Clone, Debug)]
pub struct Primed {
    pub name: String,
    /// Its highest derivative anywhere.
    pub primes: usize,
    pub span: Span,
    /// Whether its derivative is written with dots.
    pub dotted: bool,
}

/// `phi'(time) = value`.
pub struct Given {
    pub unknown: usize,
    pub primes: usize,
    pub time: Option<Ast>,
    pub value: Ast,
    pub span: Span,
}

#[derive(Default)]
pub struct Statements {
    /// The sides of each `a = b = …`.
    pub equations: Vec<Vec<Ast>>,
    pub starts: Vec<Given>,
    pub unknowns: Vec<Primed>,
    /// The argument that the unknowns are written with, if any.
    pub time: Option<String>,
    pub warnings: Vec<String>,
}

/// Puts `;` between statements that a line's end or a comma parts. A statement may span lines, so the break is the
/// last one before the next `=`.
pub fn part(text: &mut Respelt) -> Result<()> {
    text.replace(&["\\;"], r"\\\\|\\;", |found| (&found[0] == "\\;").then(|| "\\,".to_owned()));
    let (first, last) = (text.text.len() - text.text.trim_start().len(), text.text.trim_end().len());
    let marks = outside_brackets(&text.text).map_err(|error| text.locate(error))?;
    // Mathematica's list of equations.
    if text.text[first..].starts_with('{') && text.text[..last].ends_with('}') && marks.iter().all(|mark| mark.1 != '=')
    {
        text.edit(vec![(first..first + 1, String::new()), (last - 1..last, String::new())]);
    }
    let (mut edits, mut breaks, mut after_equals) = (Vec::new(), Vec::new(), None);
    for (at, mark) in outside_brackets(&text.text).map_err(|error| text.locate(error))? {
        match mark {
            ';' => after_equals = None,
            '=' => {
                let has_name = |from: usize| text.text[from..at].replace("\\\\", "").contains(char::is_alphabetic);
                let end = after_equals.and_then(|_| breaks.iter().rfind(|&&end| has_name(end)));
                edits.extend(end.map(|&end| (end..end, ";".to_owned())));
                after_equals = Some(at);
            }
            _ => {
                breaks.push(if mark == ',' { at + 1 } else { at });
                continue;
            }
        }
        breaks.clear();
    }
    text.edit(edits);
    let layout = r"\s|\\\\|\\q?quad|&|\$|\\(?:label|tag)\{[^{}]*\}|\\nonumber|\\notag";
    text.rewrite(&[",", "."], &format!(r"([^\\])[,.]((?:{layout})*;)"), "${1}${2}");
    Ok(())
}

/// Finds the unknowns first, since `phi(x)` and `n(phi - psi)` read differently.
fn primed(pairs: &Pairs<Rule>) -> Result<Vec<Primed>> {
    let mut found: Vec<Primed> = Vec::new();
    let mut note = |pair: Pair<Rule>, ticks: usize| {
        let (span, (name, dots)) = (span_of(&pair), spelling::name(pair)?);
        let is_full = found.len() == limits::EQUATIONS;
        match found.iter_mut().find(|own| own.name == name) {
            Some(own) => own.primes = own.primes.max(dots + ticks),
            None if is_full => {
                let cause = format!("the unknowns are over the limit of {}", limits::EQUATIONS);
                return Err(limits::exceeded(cause, "use fewer").at(&span));
            }
            None => found.push(Primed { name, primes: dots + ticks, span, dotted: dots > 0 }),
        }
        Ok(())
    };
    for pair in pairs.clone().flatten() {
        if pair.as_rule() == Rule::name && pair.as_str().starts_with("\\d") && pair.as_str().contains("dot") {
            note(pair, 0)?;
        } else if pair.as_rule() == Rule::term {
            let items: Vec<_> = pair.into_inner().filter(|item| item.as_rule() != Rule::label).collect();
            let mut at = 0;
            for run in items.chunk_by(|a, b| a.as_rule() == Rule::prime && b.as_rule() == Rule::prime) {
                let name = match &items[..at] {
                    _ if run[0].as_rule() != Rule::prime => None,
                    [.., name, argument]
                        if name.as_rule() == Rule::name
                            && argument.as_rule() == Rule::group
                            && span_of(name).end == span_of(argument).start =>
                    {
                        Some(name.clone())
                    }
                    before => before.last().cloned().and_then(first_name),
                };
                name.map_or(Ok(()), |name| note(name, run.iter().cloned().map(spelling::ticks).sum()))?;
                at += run.len();
            }
        }
    }
    Ok(found)
}

pub fn build<'i>(text: &'i str, reading: Reading, is_latex: bool, pairs: Pairs<'i, Rule>) -> Result<Statements> {
    let unknowns = if reading == Reading::Definition { Vec::new() } else { primed(&pairs)? };
    let (mut builder, mut all) = (Builder::new(text, reading, is_latex, unknowns), Statements::default());
    let statements: Vec<_> = pairs.filter(|pair| pair.as_rule() == Rule::statement).collect();
    for statement in &statements {
        if reading == Reading::Equation {
            all.warnings.extend(builder.check_labels(statement)?);
        }
        let sides: Vec<_> = statement.clone().into_inner().collect();
        let lefts = sides[..sides.len() - 1].iter().filter(|_| statements.len() > 1 && !builder.unknowns.is_empty());
        let lefts: Vec<_> = lefts.cloned().collect();
        let starts = lefts.into_iter().map(|left| start(&mut builder, left, &sides[sides.len() - 1]));
        match starts.collect::<Result<Option<Vec<_>>>>()?.filter(|starts| !starts.is_empty()) {
            Some(starts) => all.starts.extend(starts),
            None => all.equations.push(sides.into_iter().map(|side| builder.expression(side)).collect::<Result<_>>()?),
        }
    }
    if let Some((span, time)) = builder.doubtful_time.zip(builder.time.as_ref()).filter(|own| own.1 != "x") {
        let mend = format!("declare the time as in phi''({time}), or use a parameter for the value at a fixed time");
        return Err(error(&span, format!("{time} could be the time or one fixed time"), mend));
    }
    Ok(Statements { unknowns: builder.unknowns, time: builder.time, ..all })
}

/// A statement is a start when its name has an equation of higher order.
fn start<'i>(builder: &mut Builder<'i>, left: Pair<'i, Rule>, value: &Pair<'i, Rule>) -> Result<Option<Given>> {
    let (span, terms) = (span_of(&left), left.into_inner().collect::<Vec<_>>());
    let items: Vec<_> = terms.iter().cloned().flat_map(Pair::into_inner).collect();
    let of = |rule: Rule| items.iter().filter(move |item| item.as_rule() == rule).cloned();
    let is_bare = of(Rule::prime).count() + of(Rule::group).count().min(1) + 1 == items.len();
    if terms.len() > 1 || !is_bare || items[0].as_rule() != Rule::name {
        return Ok(None);
    }
    let (name, dots) = spelling::name(items[0].clone())?;
    let primes = dots + of(Rule::prime).map(spelling::ticks).sum::<usize>();
    let time = of(Rule::group).next();
    match builder.unknown(&name).filter(|&unknown| primes < builder.unknowns[unknown].primes) {
        Some(unknown) => {
            let time = time.map(|time| builder.group(time)).transpose()?;
            Ok(Some(Given { unknown, primes, time, value: builder.expression(value.clone())?, span }))
        }
        None if time.clone().and_then(first_name).is_some_and(|inner| builder.unknown(inner.as_str()).is_some()) => {
            Ok(None)
        }
        None if time.as_ref().is_some_and(|time| time.as_str().contains("'")) => Ok(None),
        None if primes == 0 || time.is_some_and(|time| first_name(time).is_none()) => {
            let cause = format!("this gives a start, but {name} has no equation of higher order");
            Err(error(
                &span,
                cause,
                "remove it, or add the equation; give a parameter its value when you ask for numbers",
            ))
        }
        None => Ok(None),
    }
}
