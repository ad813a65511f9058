//! Recognises one of the two equations.

use dashu_int::ops::Abs;

use super::linear::{self, Index, Piece, Term, outside};
use super::{Equation, Forcing, System};
use crate::algebra::number::{is_negative, to_i32};
use crate::syntax::{self, Ast, Kind, Lowering, Reading, Span, Unknown};
use crate::{Constant, Error, ErrorKind, Expr, Node, Result, limits};

const FORMS: &str = "cornu solves phi'' = 1 + lambda*cos(phi) and omega' = 1 + kappa*cos(x*omega), with any modes";

pub fn system(text: &str) -> Result<System> {
    limits::check_size(text.len())?;
    syntax::read(text, Reading::Equation, |statement| recognise(text, statement))
}

fn recognise(text: &str, statement: syntax::Statement) -> Result<System> {
    let whole = statement.sides[0].span.start..statement.sides[statement.sides.len() - 1].span.end;
    let [left, right] = &statement.sides[..] else {
        let cause = if statement.sides.len() == 1 { "there is no `=`" } else { "there is more than one `=`" };
        return Err(Error::new(ErrorKind::Syntax, cause, FORMS).at(&whole));
    };
    let unknown =
        statement.unknown.ok_or_else(|| outside(&whole, "no name is primed, so there is no unknown", FORMS))?;
    [left, right].into_iter().try_for_each(check_definite)?;

    let mut lowering = Lowering::new(text.len(), Reading::Equation);
    let mut terms = linear::terms(&mut lowering, left, &unknown.name)?;
    terms.iter_mut().for_each(|term| term.coefficient = -term.coefficient.clone());
    terms.extend(linear::terms(&mut lowering, right, &unknown.name)?);

    let (equation, leading) = derivative(&lowering, &terms, &unknown.name, &whole)?;
    let time = time(equation, &unknown, &terms, &lowering)?;
    if lowering.variables.contains(&time) {
        let mend = format!("rename the index, or write a phase as psi[{time}] and not {}[{time}]", unknown.name);
        return Err(outside(&whole, format!("{time} is both the time and an index"), mend));
    }
    let (mut constants, mut modes, mut sum) = (Vec::new(), Vec::new(), None);
    for term in terms {
        if term.coefficient.depends_on(&time) {
            let what = if matches!(term.piece, Piece::Wave { .. }) { "amplitude" } else { "term" };
            return Err(outside(&term.span, format!("this {what} depends on the time {time}"), "it must be constant"));
        }
        let coefficient = term.coefficient.clone() / leading.clone();
        match &term.piece {
            Piece::One => constants.push(coefficient),
            Piece::Unknown(_) => {}
            Piece::Wave { index, .. } => {
                if modes.is_empty() {
                    sum.clone_from(index);
                }
                modes.push(forcing(equation, &time, coefficient, &term, &sum)?);
            }
        }
    }
    limits::check_mode_count(modes.len())?;
    if modes.is_empty() {
        return Err(outside(&whole, format!("no cos or sin depends on {}", unknown.name), FORMS));
    }
    let constant = lowering.sum(constants, &whole)?;
    if constant.is_zero() || constant.evaluate(&crate::Values::new()).is_ok_and(|value| value == 0.0) {
        return Err(outside(
            &whole,
            "the constant term is zero, so nothing drives the passage through resonance",
            FORMS,
        ));
    }
    modes.sort_by_key(|mode| mode.number.as_number().and_then(to_i32).unwrap_or(i32::MAX));
    lowering.symbols.shift_remove(&time);
    check_parameters(&lowering, &unknown)?;
    let parameters = lowering.symbols.into_values().map(|(symbol, _)| symbol).collect();
    Ok(System {
        source: syntax::without_comments(text),
        equation,
        unknown: unknown.name,
        time,
        constant,
        modes,
        sum,
        parameters,
    })
}

/// Refuses ±, infinities and sums that have no one value.
fn check_definite(side: &Ast) -> Result<()> {
    let is_open = |range: &syntax::Range| match range {
        syntax::Range::Sum(_, to) => matches!(to.kind, Kind::Constant(Constant::Infinity)),
        _ => true,
    };
    let indefinite = side.find(&|part| match &part.kind {
        Kind::Constant(Constant::PlusMinus) => true,
        Kind::Bound(range, ..) => is_open(range) && !part.has_unknown,
        _ => false,
    });
    indefinite
        .map_or(Ok(()), |part| Err(outside(&part.span, "this has no one value", "use a sign, or a sum with bounds")))
}

/// Which equation it is, and what multiplies the derivative once that stands alone on the left.
fn derivative(lowering: &Lowering, terms: &[Term], unknown: &str, whole: &Span) -> Result<(Equation, Expr)> {
    let (mut equation, mut leading) = (None, Vec::new());
    for term in terms {
        let own = match term.piece {
            Piece::Unknown(0) => {
                return Err(outside(&term.span, format!("{unknown} stands outside cos and sin"), FORMS));
            }
            Piece::Unknown(1) => Equation::Frequency,
            Piece::Unknown(2) => Equation::Phase,
            Piece::Unknown(_) => return Err(outside(&term.span, "this derivative is above the second", FORMS)),
            _ => continue,
        };
        if *equation.get_or_insert(own) != own {
            return Err(outside(&term.span, "the equation has both a first and a second derivative", FORMS));
        }
        leading.push(-term.coefficient.clone());
    }
    let leading = lowering.sum(leading, whole)?;
    let equation = equation.filter(|_| !leading.is_zero());
    Ok((equation.ok_or_else(|| outside(whole, "the derivative cancels", FORMS))?, leading))
}

/// The unknown's argument, else x, else the only symbol that multiplies ω.
fn time(equation: Equation, unknown: &Unknown, terms: &[Term], lowering: &Lowering) -> Result<String> {
    let first_wave = terms.iter().find_map(|term| match &term.piece {
        Piece::Wave { rate, .. } => Some((rate, &term.span)),
        _ => None,
    });
    let name = &unknown.name;
    match (&unknown.argument, first_wave) {
        (Some(argument), _) => Ok(argument.clone()),
        (None, Some((rate, span))) if equation == Equation::Frequency && !rate.depends_on("x") => {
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
        _ => Ok(if name == "x" { "t" } else { "x" }.to_owned()),
    }
}

fn forcing(equation: Equation, time: &str, mut amplitude: Expr, term: &Term, sum: &Option<Index>) -> Result<Forcing> {
    let span = &term.span;
    let Piece::Wave { rate, phase, is_sine, index } = term.piece.clone() else { unreachable!("only waves are modes") };
    let (mut number, mut phase) = (if equation == Equation::Phase { rate } else { rate / Expr::symbol(time) }, phase);
    if number.depends_on(time) || phase.depends_on(time) {
        let form =
            if equation == Equation::Phase { "n*phi - phase".to_owned() } else { format!("n*{time}*omega - phase") };
        return Err(outside(
            span,
            format!("the time {time} is misplaced in this argument"),
            format!("it must be {form}"),
        ));
    }
    if is_negative(number.split_coefficient().0) {
        (number, phase) = (-number, phase.distribute(&(-1).into()));
        amplitude = if is_sine { -amplitude } else { amplitude };
    }
    // n*(phi - a - b) leaves a bracket in the phase.
    let unbracketed = phase.terms().iter().map(|term| match term.split_coefficient() {
        (scale, [bracket]) => bracket.distribute(&scale.clone().into()),
        _ => term.clone(),
    });
    let mut mode = Forcing { amplitude, number, phase: Expr::sum(unbracketed), is_sine };
    if [&mode.amplitude, &mode.phase].iter().any(|part| part.any(&|part| part.is(Constant::Infinity))) {
        return Err(outside(span, "this mode is not finite", "remove the infinity"));
    }
    match (index, sum) {
        (None, None) => check_mode_number(&mode.number, span)?,
        (Some((own, first)), Some((index, least))) if first == *least => {
            if mode.number != Expr::symbol(&own) {
                let mend = format!("write it with the mode number {own}, or give the sum bounds");
                return Err(outside(
                    span,
                    format!("the mode number {} is not the index of its open sum", mode.number),
                    mend,
                ));
            }
            for part in [&mut mode.amplitude, &mut mode.number, &mut mode.phase] {
                *part = part.substitute(&own, &Expr::symbol(index));
            }
        }
        (None, Some((index, _))) if mode.number.depends_on(index) => return Err(index_outside(index, span)),
        _ => {
            let cause = "an open sum stands beside modes that it does not cover";
            return Err(outside(span, cause, "let the sum hold all the modes, or give it bounds"));
        }
    }
    Ok(mode)
}

fn check_mode_number(number: &Expr, span: &Span) -> Result<()> {
    let (multiple, rest) = number.split_coefficient();
    let is_symbol = rest.is_empty() || matches!(rest, [symbol] if matches!(symbol.node(), Node::Symbol(..)));
    if multiple.is_zero() {
        return Err(outside(span, "the mode number is 0", "start at 1, and add this term to the constant yourself"));
    }
    if !multiple.denominator().is_one() || !is_symbol {
        let mend = "use a whole number or a symbol; rescaling the unknown makes fractions whole";
        return Err(outside(span, format!("the mode number {number} is not a whole number"), mend));
    }
    if multiple.clone().abs() > limits::MODES.into() {
        let cause = format!("the mode number {number} is over the limit of {}", limits::MODES);
        return Err(limits::exceeded(cause, "use a symbol for it, or rescale the unknown").at(span));
    }
    Ok(())
}

fn index_outside(index: &str, span: &Span) -> Error {
    let mend = format!("put the term inside sum({index}, ...), or use a plain name such as lambda_r");
    outside(span, format!("the index {index} is used outside a sum over it"), mend)
}

fn check_parameters(lowering: &Lowering, unknown: &Unknown) -> Result<()> {
    let indices = &lowering.variables;
    let mut printed = std::collections::HashMap::new();
    for (key, (symbol, span)) in &lowering.symbols {
        if let Some(twin) = printed.insert(crate::expr::latex::symbols::name(key), symbol) {
            return Err(outside(
                span,
                format!("{twin} and {symbol} would look alike in print"),
                "use one, or rename one",
            ));
        }
        match symbol.node() {
            Node::Symbol(_, Some(index)) if index.as_number().and_then(to_i32).is_none_or(|index| index < 0) => {
                let not_whole = outside(span, format!("the index {index} is not a whole number from 0 up"), "use one");
                return Err(if index.is_numeric() { not_whole } else { index_outside(&index.to_string(), span) });
            }
            Node::Symbol(name, None) if name == "t" && unknown.dotted && unknown.argument.is_none() => {
                let mend = format!("declare the time, as in {}''(t), or rename the parameter", unknown.name);
                return Err(outside(span, "t could be the time of the dots or a parameter", mend));
            }
            Node::Symbol(name, None) => {
                if let Some(index) = name.rsplit('_').next().filter(|last| indices.contains(*last)) {
                    return Err(index_outside(index, span));
                }
            }
            _ => {}
        }
    }
    Ok(())
}
